//! What each kind of picture shows. A kind makes a [`Graph`], and knows nothing of places.

mod calls;
mod machine;
mod pcfg;
mod pilot;
mod syntax;

use unicode_width::UnicodeWidthStr;

use super::{Arrangement, Graph, Shape};
use crate::analysis::Move;
use crate::grammar::{Symbol, visible};
use crate::network::StateId;
use crate::parse::Label;
use crate::render::{Names, Text, TreeLine};
pub(crate) use calls::calls;
pub(crate) use machine::machine;
pub(crate) use pcfg::pcfg;
pub(crate) use pilot::{compact_pilot, pilot};
pub(crate) use syntax::syntax;

/// Members of a set in a label, and the columns after which a label goes on in the next line.
const MOST_TOKENS: usize = 30;
const LABEL_WIDTH: usize = 26;

/// Whether a picture gives the answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// Without sets or verdicts, as a question shows it.
    Bare,
}

/// What the stepper knows a move by.
pub(crate) fn move_key(state: StateId, step: Move) -> String {
    step.arc().map_or_else(|| format!("r{}", state.index()), |arc| format!("a{}", arc.index()))
}

pub(crate) fn state_key(state: StateId) -> String {
    format!("s{}", state.index())
}

pub(crate) fn macro_state_key(state: usize) -> String {
    format!("m{state}")
}

/// The lines of a label, each with as many whole `pieces` as fit.
fn filled<'a>(pieces: impl IntoIterator<Item = &'a str>) -> Vec<Text> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut().filter(|line| line.width() + piece.width() <= LABEL_WIDTH) {
            Some(line) => line.push_str(piece),
            None => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

/// A list, broken after its commas.
fn wrapped(list: &str) -> Vec<Text> {
    filled(list.split_inclusive(", "))
}

/// A symbol with a shape of its own needs no quotes, unless it would not show.
pub(super) fn unquoted(names: &Names, symbol: Symbol) -> String {
    let name = names.grammar.name(symbol);
    if name.trim().len() < name.len() || name == "ε" {
        names.symbol(symbol)
    } else {
        visible(name).into_owned()
    }
}

/// A symbol alone on an arc. A comma would be lost against the line, and a terminal that is
/// spelled like a rule would be taken for it.
fn on_arc(names: &Names, symbol: Symbol) -> String {
    let name = names.grammar.name(symbol);
    if name == "," || names.is_rule(name) { names.symbol(symbol) } else { unquoted(names, symbol) }
}

pub(crate) fn tree(title: String, lines: &[TreeLine]) -> Graph {
    let mut graph = Graph::new(title, Arrangement::Tree);
    let mut above: Vec<usize> = Vec::new();
    for line in lines {
        let is_token = matches!(line.label, Label::Token(_)) && line.text != "ε";
        let shape = if is_token { Shape::Terminal } else { Shape::Bare };
        let node = graph.add(shape, vec![line.text.as_str().into()]);
        graph.nodes[node].is_marked = matches!(line.label, Label::Error | Label::Missing(_));
        above.truncate(line.depth);
        if let Some(&parent) = above.last() {
            graph.link(parent, node);
        }
        above.push(node);
    }
    graph
}
