//! The sentential forms of a tree's leftmost or rightmost derivation.

use super::tree::{Label, Tree};

/// A sentential form, cut to a window round the rule that is expanded next.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub labels: Vec<Label>,
    /// Whether symbols are left out before and after the window.
    pub is_cut: [bool; 2],
}

/// Each form keeps at most `reach` symbols on either side of that rule, so that the whole
/// derivation stays linear in the size of the tree.
pub(crate) fn derivation(
    tree: &Tree,
    is_rightmost: bool,
    reach: usize,
) -> impl Iterator<Item = Form> {
    let ends = tree.ends();
    // The leaves that are passed, and the nodes to come with the nearest last.
    let mut done: Vec<Label> = Vec::new();
    let mut pending = if tree.nodes.is_empty() { Vec::new() } else { vec![0] };
    let mut is_over = pending.is_empty();
    std::iter::from_fn(move || {
        if is_over {
            return None;
        }
        let label = |index: usize| tree.nodes[index].label;
        while let Some(leaf) = pending.pop_if(|next| !matches!(label(*next), Label::Rule(_))) {
            done.push(label(leaf));
        }
        let is_whole = done.len() + pending.len() <= 2 * reach;
        let kept = |count: usize| if is_whole { count } else { count.min(reach) };
        let mut labels = done[done.len() - kept(done.len())..].to_vec();
        labels.extend(pending.iter().rev().take(kept(pending.len())).map(|&index| label(index)));
        let mut is_cut = [done.len(), pending.len()].map(|count| kept(count) < count);
        if is_rightmost {
            labels.reverse();
            is_cut.reverse();
        }
        match pending.pop() {
            Some(rule) => {
                let start = pending.len();
                pending.extend(Tree::children(&ends, rule));
                if !is_rightmost {
                    pending[start..].reverse();
                }
            }
            None => is_over = true,
        }
        Some(Form { labels, is_cut })
    })
}
