//! Syntax trees in brackets, on one line.

use crate::grammar::TerminalId;
use crate::parse::{Label, Tree};
use crate::render::{Names, clip};

/// A line that is longer than this is worth shortening, and one wider than that is cut.
const LONG: usize = 140;
const WIDEST: usize = 1000;

/// Two trees on a line each. Long ones lose their chains of single children, if they still differ.
pub(super) fn bracketed_pair(
    names: &Names,
    sentence: &[TerminalId],
    trees: [&Tree; 2],
) -> Vec<String> {
    let full = trees.map(|tree| bracketed(names, sentence, tree));
    let compact = trees.map(|tree| bracketed(names, sentence, &tree.compact()));
    let shown = if full[0].len() > LONG && compact[0] != compact[1] { compact } else { full };
    shown.iter().map(|line| clip(line, WIDEST)).collect()
}

/// `E⟨T⟨a⟩ + T⟨a⟩⟩`.
fn bracketed(names: &Names, sentence: &[TerminalId], tree: &Tree) -> String {
    let mut out = String::new();
    let mut open = 0;
    let mut is_first_child = true;
    for node in tree.nodes() {
        let depth = node.depth as usize;
        out += &"⟩".repeat(open - depth);
        if !is_first_child || open > depth {
            out.push(' ');
        }
        is_first_child = matches!(node.label, Label::Rule(_));
        open = depth + usize::from(is_first_child);
        match node.label {
            Label::Rule(rule) => out += &format!("{}⟨", names.symbol(rule)),
            Label::Token(index) => out += names.terminal(names.leaf(sentence, index)),
            Label::Missing(_) | Label::Error => {}
        }
    }
    out + &"⟩".repeat(open)
}
