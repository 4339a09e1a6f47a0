//! Everything about a grammar as one HTML page.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::output::write_file;
use super::parse::Parsed;
use super::sections::{Plan, Sections};
use super::{Format, Host, Loaded, Messages, Output, Search, check};
use crate::analysis::Analysis;
use crate::grammar::Error;
use crate::render::page;
use crate::render::picture::Layouts;

/// The largest grammar whose further tables a report holds, the most rules that it draws, and the
/// largest LR automaton that it builds.
const MOST_PRODUCTIONS: usize = 400;
const MOST_RULES: usize = 2000;
const MOST_LR_STATES: usize = 10_000;

/// What the page is to hold.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Request<'a> {
    /// As for a check.
    pub search: Search,
    /// A parse by the same grammar. It gets a stepper if its
    /// [`steps`](super::parse::Request::steps) were recorded.
    pub parsed: Option<&'a Parsed>,
}

/// A page that needs no other file. It has HTML and JSON.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The page.
    pub html: String,
    /// Those of a check, which the page shows too.
    pub warnings: Messages,
}

/// Writes the page. A part that passes a limit is replaced by a note.
///
/// # Errors
/// The k is out of range, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Report, Error> {
    with_parse(grammar, &request.search, request.parsed.map(Ok), host)
}

/// The same, where a parse that could not be done has its reason shown on the page.
pub(super) fn with_parse(
    grammar: &Loaded,
    search: &Search,
    parsed: Option<Result<&Parsed, &Error>>,
    host: &dyn Host,
) -> Result<Report, Error> {
    let analysis = grammar.analysis();
    let lexer = parsed.and_then(Result::ok).map(|parsed| &*parsed.parser().lexer);
    let check = check::view(grammar, search, lexer, host)?;
    let is_small = production_count(analysis) <= MOST_PRODUCTIONS;
    let plan = Plan {
        rules: analysis.grammar().rules().take(MOST_RULES).collect(),
        most_lr_states: MOST_LR_STATES,
        is_live: false,
        wants: &|section| section.starts_open || is_small,
    };
    let results = Sections::gather(&check, parsed, &plan, &mut Layouts::for_page(), host)?;
    let file = Path::new(&grammar.file().name).file_name().unwrap_or_default();
    let html = page::report(&file.to_string_lossy(), &results);
    stop_if_cancelled(host)?;
    Ok(Report { html, warnings: check.warnings })
}

fn production_count(analysis: &Arc<Analysis>) -> usize {
    analysis.grammar().rules.iter().map(|rule| rule.alternatives.len().max(1)).sum()
}

impl Output for Report {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        write_file(self, Format::Html, &self.html, format, out)
    }
}
