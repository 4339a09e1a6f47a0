//! Two trees of one sentence, small enough to be compared.

use crate::parse::{Label, Tree};
use crate::render::{Document, TreeBlock, TreeLine};

/// A tree of more nodes than this is worth shortening, and one of more than that is cut.
const LARGE: usize = 24;
const LARGEST: usize = 120;

/// Adds the trees side by side. Large ones lose their chains of single children if they still
/// differ, and very large ones are cut round the place where they part.
pub(super) fn add_pair(document: &mut Document, trees: [&Tree; 2], text: &dyn Fn(Label) -> String) {
    let is_larger = |trees: [&Tree; 2], size| trees.iter().any(|tree| tree.nodes().len() > size);
    let mut notes = Vec::new();
    let mut shown = trees;
    let compact = trees.map(Tree::compact);
    if is_larger(shown, LARGE) && compact[0] != compact[1] && compact.each_ref() != trees {
        shown = compact.each_ref();
        notes.push("Rules with one child are left out.");
    }
    let parts = Tree::differing_parts(shown);
    if is_larger(shown, LARGEST) && parts.each_ref() != shown {
        shown = parts.each_ref();
        notes.push("Only the subtrees that differ are shown.");
    }
    document.tree_pair(shown.map(|tree| lines(tree, text)));
    if !notes.is_empty() {
        document.paragraph(notes.join(" "));
    }
}

fn lines(tree: &Tree, text: &dyn Fn(Label) -> String) -> Vec<TreeLine> {
    let block = TreeBlock { tree, text: Box::new(text) };
    let mut lines: Vec<TreeLine> = block.lines().take(LARGEST + 1).collect();
    if let Some(first_cut) = lines.get_mut(LARGEST) {
        first_cut.text = "… and the rest".to_owned();
    }
    lines
}
