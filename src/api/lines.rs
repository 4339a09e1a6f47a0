//! Recognizing each line of a text as an input of its own.

use std::io::{self, Write};

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::parse::{Input, Request};
use super::{Format, Host, Loaded, Output};
use crate::grammar::{Error, Source, Wording};
use crate::lexer::UNMATCHED;
use crate::parse::{Detail, ParseOptions, Parser};
use crate::render::narration::Narrator;
use crate::render::views::View;
use crate::render::views::lines::LinesView;
pub use crate::render::views::lines::Verdict;

/// A verdict for each line. Its JSON is one object for each.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Lines {
    view: LinesView,
}

/// Parses each line, by the method of `request`. An empty line is the empty input, and so is a line
/// with only `ε` if the grammar cannot read that character.
///
/// # Errors
/// The method cannot take the grammar, or the host has cancelled the job.
pub fn run(
    grammar: &Loaded,
    request: &Request,
    input: Input,
    host: &dyn Host,
) -> Result<Lines, Error> {
    let &Request { method, search, greedy, .. } = request;
    let options = ParseOptions { method, k: search.k, greedy, ..ParseOptions::default() };
    let analysis = grammar.analysis().clone();
    let parser = search.run(host, |budget| Parser::within(analysis, &options, budget))??;
    let wording = host.wording();
    let mut verdicts = Vec::new();
    for (text, line) in input.lines().zip(1..) {
        verdicts.push(verdict(&parser, text, line, &*wording));
        stop_if_cancelled(host)?;
    }
    Ok(Lines { view: LinesView(verdicts) })
}

fn verdict(parser: &Parser, text: &str, line: usize, wording: &dyn Wording) -> Verdict {
    let mut verdict =
        Verdict { line, input: text.to_owned(), accepted: None, column: None, message: None };
    let is_empty = text == "ε" && parser.lexer.tokens(text)[0].terminal == UNMATCHED;
    let source = Source::new("input", if is_empty { "" } else { text });
    match parser.parse_source(source, Detail::Nothing) {
        Ok(parse) => {
            verdict.accepted = Some(parse.is_accepted());
            if let Some(error) = parse.errors().first() {
                verdict.column = Some(parse.place(error.token).column);
                verdict.message = Some(Narrator::new(parser, &parse, wording).message(error));
            }
        }
        Err(limit) => verdict.message = Some(limit.to_string()),
    }
    verdict
}

impl Lines {
    /// In the order of the lines.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.view.0
    }

    /// Whether every line is a sentence; `None` if one of them is undecided.
    pub fn answer(&self) -> Option<bool> {
        self.verdicts().iter().try_fold(true, |all, verdict| Some(verdict.accepted? && all))
    }
}

impl Output for Lines {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text | Format::Terminal => format.write(&self.view.plain(), out),
            _ => self.view.write(format, out),
        }
    }
}
