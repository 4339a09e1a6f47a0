//! The data of each job, and the document that shows it.

pub(crate) mod check;
pub(crate) mod classes;
pub(crate) mod compare;
pub(crate) mod conflict;
pub(crate) mod construction;
pub(crate) mod exercise;
mod expression;
pub(crate) mod grade;
pub(crate) mod items;
pub(crate) mod lines;
pub(crate) mod ll1_table;
pub(crate) mod lr_table;
pub(crate) mod moves;
pub(crate) mod net;
pub(crate) mod parse;
pub(crate) mod pilot;
pub(crate) mod precedence;
pub(crate) mod productions;
pub(crate) mod reasons;
pub(crate) mod rewrite;
pub(crate) mod rounds;
pub(crate) mod sentences;
pub(crate) mod sets;
mod tree;
pub(crate) mod why;

use std::io::{self, Write};

use serde::Serialize;

use super::format::Format;
use super::{Document, Names, Text, count, json};
use crate::analysis::Analysis;
use crate::grammar::RuleId;

/// Past this many columns a grid is given as a list of its filled cells.
const MOST_COLUMNS: usize = 80;

/// The result of a job, ready to be given a format. Its `Serialize` is in [`json`].
pub(crate) trait View: Serialize + Sized {
    fn document(&self) -> Document<'_>;

    /// A view that holds syntax trees replaces this, since they can be too deep for serde.
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        json::write(self, out)
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Json => self.write_json(out),
            _ => format.write(&self.document(), out),
        }
    }
}

/// A cell of a parse table; one with several entries is a conflict.
fn table_cell(entries: &[String]) -> Text {
    let mark = if entries.len() > 1 { " !" } else { "" };
    Text::from(entries.join("/") + mark).marked(entries.len() > 1)
}

/// A verdict, with the number of rules that it is not about.
fn leaving_out(verdict: String, analysis: &Analysis) -> String {
    leaving_out_rules(verdict, analysis.unreachable().count())
}

fn leaving_out_rules(verdict: String, unreachable: usize) -> String {
    match unreachable {
        0 => verdict,
        some => format!("{verdict} (leaving out {})", count(some, "unreachable rule")),
    }
}

/// `A`, `A and B`, or `A, B, C and 5 more rules`.
fn some_rules(names: &Names, rules: &[RuleId]) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<String> = rules.iter().take(MOST).map(|&rule| names.symbol(rule)).collect();
    if rules.len() > MOST {
        shown.push(count(rules.len() - MOST, "more rule"));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

fn with_commas(items: impl IntoIterator<Item = Text>) -> Text {
    let mut list = Text::default();
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            list.push(", ");
        }
        list.append(&item);
    }
    list
}

fn yes_or_no(is_yes: bool) -> &'static str {
    if is_yes { "yes" } else { "no" }
}
