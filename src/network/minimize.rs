//! Hopcroft's partition refinement, for deterministic automata that may lack some arcs.

use std::iter::repeat_n;

/// An arc between numbered states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Labelled {
    pub from: u32,
    pub label: u32,
    pub to: u32,
}

/// Its buffers serve one automaton after another.
#[derive(Default)]
pub(crate) struct Minimizer {
    incoming: Vec<Labelled>,
    first_incoming: Vec<usize>,
    entering: Vec<Labelled>,
    partition: Partition,
}

pub(super) fn refill<T>(buffer: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    buffer.clear();
    buffer.extend(items);
}

impl Minimizer {
    /// Gives each state a class, so that two states share one exactly when every string leads both
    /// to states of one colour, or leads both nowhere. Classes are numbered from 0 without gaps.
    pub fn equivalent_states(&mut self, colours: &[u32], arcs: &[Labelled]) -> &[u32] {
        let Self { incoming, first_incoming, entering, partition } = self;
        refill(incoming, arcs.iter().copied());
        incoming.sort_unstable_by_key(|arc| arc.to);
        refill(first_incoming, repeat_n(0, colours.len() + 1));
        arcs.iter().for_each(|arc| first_incoming[arc.to as usize + 1] += 1);
        (0..colours.len()).for_each(|state| first_incoming[state + 1] += first_incoming[state]);
        partition.start(colours);
        // Every block splits the others once. A split numbers the smaller half anew, so that half
        // gets its own turn and each arc is looked at O(log n) times.
        let mut splitter = 0;
        while splitter < partition.blocks.len() && partition.blocks.len() < colours.len() {
            entering.clear();
            let Block { start, end, .. } = partition.blocks[splitter];
            for &state in &partition.states[start..end] {
                let state = state as usize;
                entering.extend(&incoming[first_incoming[state]..first_incoming[state + 1]]);
            }
            entering.sort_unstable_by_key(|arc| arc.label);
            for same_label in entering.chunk_by(|a, b| a.label == b.label) {
                same_label.iter().for_each(|arc| partition.mark(arc.from));
                partition.split_marked();
            }
            splitter += 1;
        }
        &partition.block_of
    }
}

/// A range of [`Partition::states`], whose marked states come first.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    unmarked: usize,
    end: usize,
}

#[derive(Default)]
struct Partition {
    states: Vec<u32>,
    position: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    /// One block for each colour.
    fn start(&mut self, colours: &[u32]) {
        let Self { states, position, block_of, blocks, .. } = self;
        refill(states, 0..colours.len() as u32);
        states.sort_unstable_by_key(|&state| (colours[state as usize], state));
        refill(position, repeat_n(0, colours.len()));
        refill(block_of, repeat_n(0, colours.len()));
        blocks.clear();
        let mut start = 0;
        for group in states.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            for (offset, &state) in group.iter().enumerate() {
                position[state as usize] = start + offset;
                block_of[state as usize] = blocks.len() as u32;
            }
            blocks.push(Block { start, unmarked: start, end: start + group.len() });
            start += group.len();
        }
    }

    /// The automaton is deterministic, so no state is marked twice for one label.
    fn mark(&mut self, state: u32) {
        let index = self.block_of[state as usize];
        let block = &mut self.blocks[index as usize];
        if block.unmarked == block.start {
            self.touched.push(index);
        }
        let displaced = self.states[block.unmarked];
        self.states.swap(block.unmarked, self.position[state as usize]);
        self.position.swap(displaced as usize, state as usize);
        block.unmarked += 1;
    }

    fn split_marked(&mut self) {
        while let Some(index) = self.touched.pop() {
            let Block { start, unmarked, end } = self.blocks[index as usize];
            let block = |start, end| Block { start, unmarked: start, end };
            let (mut larger, mut smaller) = (block(start, unmarked), block(unmarked, end));
            if unmarked - start < end - unmarked {
                std::mem::swap(&mut larger, &mut smaller);
            }
            self.blocks[index as usize] = larger;
            if smaller.start < smaller.end {
                for &state in &self.states[smaller.start..smaller.end] {
                    self.block_of[state as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(smaller);
            }
        }
    }
}
