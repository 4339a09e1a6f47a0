//! The verdict on each line of a list of inputs.

use std::io::{self, Write};

use serde::Serialize;

use super::View;
use crate::render::{Document, Table, Text, clip, json};

/// Columns of an input in a table that is not CSV.
const INPUT_WIDTH: usize = 60;

/// The verdict on one line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The number of the line, from 1.
    pub line: usize,
    /// Its text.
    pub input: String,
    /// Whether it is a sentence; `None` if its parse passed a limit.
    pub accepted: Option<bool>,
    /// Where its first mistake starts, in characters from 1.
    pub column: Option<usize>,
    /// That mistake, or the limit.
    pub message: Option<String>,
}

impl Verdict {
    fn word(&self) -> &'static str {
        match self.accepted {
            Some(true) => "accepted",
            Some(false) => "rejected",
            None => "undecided",
        }
    }
}

#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct LinesView(pub Vec<Verdict>);

impl LinesView {
    /// One line for each input and nothing else, so that the two files can be set side by side.
    pub fn plain(&self) -> Document<'_> {
        let mut document = Document::default();
        for verdict in &self.0 {
            let input = if verdict.input.is_empty() { "ε" } else { &verdict.input };
            let mut line = format!("{}  {}", verdict.word(), clip(input, INPUT_WIDTH));
            match (verdict.column, &verdict.message) {
                (Some(column), Some(message)) => {
                    line += &format!("  ({}:{column}: {message})", verdict.line)
                }
                (None, Some(message)) => line += &format!("  ({message})"),
                (_, None) => {}
            }
            document.verdict(verdict.accepted == Some(true), line);
        }
        document
    }
}

impl View for LinesView {
    fn document(&self) -> Document<'_> {
        let mut table = Table::new(["Line", "Input", "Verdict", "Column", "Reason"]);
        for verdict in &self.0 {
            table.row([
                verdict.line.to_string().into(),
                verdict.input.as_str().into(),
                Text::from(verdict.word()).marked(verdict.accepted != Some(true)),
                verdict.column.map_or(String::new(), |column| column.to_string()).into(),
                verdict.message.clone().unwrap_or_default().into(),
            ]);
        }
        Document::of_table(table)
    }

    /// One object for each line.
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        for verdict in &self.0 {
            writeln!(out, "{}", json::to_string(verdict))?;
        }
        Ok(())
    }
}
