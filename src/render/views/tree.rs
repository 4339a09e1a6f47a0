//! Syntax trees as lines, as brackets and as JSON.

use serde_json::Value;

use crate::grammar::TerminalId;
use crate::parse::{Label, Tree};
use crate::render::{Names, TreeLine, clip};

/// The nodes, with a leaf `ε` under each rule that matched nothing.
pub(crate) fn lines(tree: &Tree, text: &dyn Fn(Label) -> String) -> Vec<TreeLine> {
    let mut lines = Vec::with_capacity(tree.nodes.len());
    for (index, node) in tree.nodes.iter().enumerate() {
        let (depth, label) = (node.depth as usize, node.label);
        lines.push(TreeLine { depth, text: text(label), label });
        if matches!(label, Label::Rule(_))
            && tree.nodes.get(index + 1).is_none_or(|next| next.depth <= node.depth)
        {
            lines.push(TreeLine {
                depth: depth + 1,
                text: "ε".to_owned(),
                label: Label::Token(u32::MAX),
            });
        }
    }
    lines
}

/// The terminal at a leaf of a tree of `sentence`; past its end, the end marker.
pub(super) fn leaf(names: &Names, sentence: &[TerminalId], index: u32) -> TerminalId {
    sentence.get(index as usize).copied().unwrap_or(names.grammar.end())
}

/// Walks a tree: `open` gives the text of a node and tells whether it has a list of children.
fn nested(
    tree: &Tree,
    separator: &str,
    close: &str,
    open: impl Fn(Label) -> (String, bool),
) -> String {
    let (mut out, mut depth, mut is_first) = (String::new(), 0, true);
    for node in &tree.nodes {
        is_first &= depth == node.depth;
        out += &close.repeat((depth - node.depth) as usize);
        let (text, has_children) = open(node.label);
        out.extend([if is_first { "" } else { separator }, &text]);
        (depth, is_first) = (node.depth + u32::from(has_children), has_children);
    }
    out + &close.repeat(depth as usize)
}

/// Two trees on a line each. Long ones lose their chains of single children, if they still differ.
pub(super) fn bracketed_pair(
    names: &Names,
    sentence: &[TerminalId],
    trees: [&Tree; 2],
) -> Vec<String> {
    let bracketed = |tree: &Tree| {
        nested(tree, " ", "⟩", |label| match label {
            Label::Rule(rule) => (format!("{}⟨", names.symbol(rule)), true),
            Label::Token(index) => (names.symbol(leaf(names, sentence, index)), false),
            Label::Missing(_) | Label::Error => (String::new(), false),
        })
    };
    let (full, compact) = (trees.map(bracketed), trees.map(|tree| bracketed(&tree.compact())));
    let shown = if full[0].len() > 140 && compact[0] != compact[1] { compact } else { full };
    shown.iter().map(|line| clip(line, 1000)).collect()
}

/// `token` gives the object for a leaf.
pub(super) fn json(names: &Names, tree: &Tree, token: &dyn Fn(u32) -> Value) -> String {
    nested(tree, ",", "]}", |label| match label {
        Label::Rule(rule) => (format!("{{\"rule\":{},\"children\":[", names.json(rule)), true),
        Label::Error => ("{\"error\":true,\"children\":[".to_owned(), true),
        Label::Missing(terminal) => {
            (format!("{{\"error\":true,\"missing\":{}}}", names.json(terminal)), false)
        }
        Label::Token(index) => (token(index).to_string(), false),
    })
}
