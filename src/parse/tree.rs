//! Syntax trees, stored flat so that no depth of nesting can overflow the stack.

use crate::grammar::{RuleId, TerminalId};

/// What a node of a [`Tree`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label {
    /// One use of a rule. It has no children if it matched the empty string.
    Rule(RuleId),
    /// The token of the input with this index; see [`Parse::token`](super::Parse::token).
    Token(u32),
    /// A token that error recovery assumed.
    Missing(TerminalId),
    /// A mistake. Its children are the tokens that error recovery skipped.
    Error,
}

/// A node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// What it stands for.
    pub label: Label,
    /// How many nodes are above it.
    pub depth: u32,
}

/// A syntax tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub(crate) nodes: Vec<Node>,
}

impl Tree {
    /// The nodes in preorder: a node's children are the later nodes one level deeper, up to the
    /// next node that is no deeper than itself.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// For each node, the index that follows its last descendant.
    pub(crate) fn ends(&self) -> Vec<usize> {
        let mut ends = vec![self.nodes.len(); self.nodes.len()];
        let mut open: Vec<usize> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            while let Some(closed) = open.pop_if(|last| self.nodes[*last].depth >= node.depth) {
                ends[closed] = index;
            }
            open.push(index);
        }
        ends
    }

    /// The children of `parent`, given [`Tree::ends`].
    pub(crate) fn children(ends: &[usize], parent: usize) -> impl Iterator<Item = usize> {
        let inside = move |index: usize| (index < ends[parent]).then_some(index);
        std::iter::successors(inside(parent + 1), move |&child| inside(ends[child]))
    }

    /// The smallest subtrees outside which two trees of one sentence are the same.
    pub(crate) fn differing_parts(trees: [&Self; 2]) -> [Self; 2] {
        let [first, second] = trees.map(|tree| &tree.nodes);
        let same_before = first.iter().zip(second).take_while(|(a, b)| a == b).count();
        let same_after =
            first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count();
        let ends = trees.map(Self::ends);
        // The last common node with nothing but the same nodes after its subtree.
        let holds_difference = |&root: &usize| {
            let after = first.len() - ends[0][root];
            after == second.len() - ends[1][root] && after <= same_after
        };
        let root = (0..same_before).rev().find(holds_difference).unwrap_or(0);
        [0, 1].map(|which| {
            let nodes = &trees[which].nodes[root..ends[which][root]];
            let lifted =
                nodes.iter().map(|node| Node { depth: node.depth - nodes[0].depth, ..*node });
            Self { nodes: lifted.collect() }
        })
    }

    /// The tree without the rules that have exactly one child.
    pub(crate) fn compact(&self) -> Self {
        let ends = self.ends();
        self.relabelled(|index, label| {
            let is_link = matches!(label, Label::Rule(_))
                && Self::children(&ends, index).take(2).count() == 1;
            (!is_link).then_some(label)
        })
    }

    /// The tree with a new label for the node at each index. A node that gets none is left out,
    /// and its children take its place.
    pub(crate) fn relabelled(&self, new_label: impl Fn(usize, Label) -> Option<Label>) -> Self {
        let mut kept_above: Vec<u32> = vec![0];
        let mut nodes = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            kept_above.truncate(node.depth as usize + 1);
            let depth = kept_above[node.depth as usize];
            let label = new_label(index, node.label);
            kept_above.push(depth + u32::from(label.is_some()));
            if let Some(label) = label {
                nodes.push(Node { label, depth });
            }
        }
        Self { nodes }
    }
}
