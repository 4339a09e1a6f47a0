//! What each command shows, as a document and as JSON.

pub(crate) mod check;
pub(crate) mod classes;
mod conflict;
pub(crate) mod ll1_table;
pub(crate) mod lr_table;
pub(crate) mod net;
pub(crate) mod parse;
pub(crate) mod rounds;
pub(crate) mod sentences;
pub(crate) mod sets;
pub(crate) mod tree;
pub(crate) mod why;

use serde_json::Value;

use super::{Document, count};
use crate::analysis::Analysis;

/// The result of a command, ready to be given a format.
pub(crate) trait View {
    fn document(&self) -> Document;

    /// One object on one line.
    fn json(&self) -> String;
}

/// Adds a member that is JSON text already. Trees are written that way, because a `Value` is
/// serialized and dropped by recursion.
fn with_member(mut object: String, name: &str, json: &str) -> String {
    object.pop();
    format!("{object},{}:{json}}}", Value::from(name))
}

/// A JSON array that is written one element at a time, so that a long one takes little memory.
fn array<T: std::fmt::Display>(elements: impl IntoIterator<Item = T>) -> String {
    let mut out = String::from("[");
    for (index, element) in elements.into_iter().enumerate() {
        out.extend([if index > 0 { "," } else { "" }, &element.to_string()]);
    }
    out + "]"
}

/// Past this many columns a grid is given as a list of its filled cells.
const MOST_COLUMNS: usize = 80;

/// A verdict, with the number of rules that it is not about.
fn leaving_out(verdict: String, analysis: &Analysis) -> String {
    match analysis.unreachable().count() {
        0 => verdict,
        some => format!("{verdict} (leaving out {})", count(some, "unreachable rule")),
    }
}
