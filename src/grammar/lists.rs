//! Many short lists in one allocation.

/// One list for each number below a count.
#[derive(Debug)]
pub(crate) struct Lists<T> {
    /// Where each list starts in `items`, and then where the last one ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Each entry is the number of a list and an item for it. The items keep their order.
    pub fn new(count: usize, entries: &[(u32, T)]) -> Self {
        let mut starts = vec![0; count + 1];
        for &(list, _) in entries {
            starts[list as usize] += 1;
        }
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        // Each list is filled from its end, which moves its mark from there to its start.
        let mut items: Vec<T> = entries.iter().map(|&(_, item)| item).collect();
        for &(list, item) in entries.iter().rev() {
            starts[list as usize] -= 1;
            items[starts[list as usize] as usize] = item;
        }
        Self { starts, items }
    }

    pub fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::Lists;

    #[test]
    fn each_list_has_its_items_in_order() {
        let lists = Lists::new(4, &[(2, 'a'), (0, 'b'), (2, 'c')]);
        let found: Vec<String> = (0..4).map(|list| lists.get(list).iter().collect()).collect();
        assert_eq!(found, ["b", "", "ac", ""]);
    }
}
