//! Whether a grammar has the same language as a reference.
//!
//! ```
//! use ebnet::api::{self, DefaultHost, GrammarFile, compare};
//!
//! let load = |name: &str, text: &str| api::load(GrammarFile::new(name, text), &DefaultHost);
//! let reference = load("reference", "E -> E '+' E | '(' E ')' | 'n'")?;
//! let answer = load("answer", "E -> T ('+' T)?\nT -> '(' E ')' | 'n'")?;
//! let comparison = compare::run(&reference, &answer, &compare::Request::default(), &DefaultHost)?;
//! assert_eq!(comparison.answer(), Some(false));
//! assert_eq!(comparison.only_in_reference().unwrap(), ["n", "+", "n", "+", "n"]);
//! # Ok::<(), ebnet::Error>(())
//! ```

use std::io::{self, Write};

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::{Format, Host, Loaded, Messages, Output};
pub use crate::analysis::equivalence::Proof;
use crate::grammar::{Budget, Error};
use crate::render::json::compare::CompareJson;
use crate::render::views::View;
use crate::render::views::compare::{COLUMNS, CompareView};
use crate::render::{Document, Table, json};
use crate::teach::compare::{Verdict, compare, usual_work};

/// How hard to try.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// How many times the usual work the comparison may take; 1 by default.
    pub budget: f64,
}

impl Default for Request {
    fn default() -> Self {
        Self { budget: 1.0 }
    }
}

/// A proof that two languages are the same, sentences in which they differ, or neither.
///
/// As [`Format::Csv`] it is one row of a [`Batch`].
#[derive(Serialize)]
#[serde(transparent)]
pub struct Comparison {
    pub(super) view: CompareView,
}

/// Compares the languages of two grammars, whose terminals are matched by spelling.
///
/// # Errors
/// Matching the terminals passes a limit, or the host has cancelled the job.
pub fn run(
    reference: &Loaded,
    file: &Loaded,
    request: &Request,
    host: &dyn Host,
) -> Result<Comparison, Error> {
    let given = [reference.analysis().clone(), file.analysis().clone()];
    let sides = [&*given[0], &*given[1]];
    let units = (usual_work(sides) as f64 * request.budget) as u64;
    let comparison = compare(sides, &mut Budget::of(units).watched_by(host.monitor()));
    stop_if_cancelled(host)?;
    Ok(Comparison { view: CompareView { comparison: comparison?, given, wording: host.wording() } })
}

impl Comparison {
    /// Whether the languages are the same; `None` if that is undecided.
    pub fn answer(&self) -> Option<bool> {
        self.view.comparison.verdict.answer()
    }

    /// The answer in a line of words, such as `undecided: no difference up to 14 tokens`.
    pub fn verdict(&self) -> String {
        self.view.verdict()
    }

    /// How the languages were shown to be the same, if they were.
    pub fn proof(&self) -> Option<Proof> {
        match self.view.comparison.verdict {
            Verdict::Same(proof) => Some(proof),
            _ => None,
        }
    }

    /// The tokens of a sentence that only the reference has, if one was found.
    pub fn only_in_reference(&self) -> Option<Vec<String>> {
        self.view.spellings(0)
    }

    /// The tokens of a sentence that only the file has, if one was found.
    pub fn only_in_file(&self) -> Option<Vec<String>> {
        self.view.spellings(1)
    }
}

impl Output for Comparison {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if format != Format::Csv {
            return self.view.write(format, out);
        }
        let mut batch = Batch::new(self.view.file_name(0));
        batch.add(self);
        batch.write(format, out)
    }
}

/// The comparisons of several files with one reference: a row of a table or a line of JSON each.
pub struct Batch {
    reference: String,
    table: Table,
    json: Vec<u8>,
}

impl Batch {
    /// An empty batch for the reference of this name.
    pub fn new(reference: &str) -> Self {
        Self { reference: reference.to_owned(), table: Table::new(COLUMNS), json: Vec::new() }
    }

    /// Adds the comparison of a file, which can then be dropped.
    pub fn add(&mut self, comparison: &Comparison) {
        json::write(comparison, &mut self.json).expect("it is in memory");
        self.table.row(comparison.view.row());
    }

    /// Adds a file that could not be read or compared. `error` is what `errors` were made from.
    pub fn add_failure(&mut self, file: &str, error: &Error, errors: &Messages) {
        let failure = CompareJson::failure(&self.reference, file, errors);
        json::write(&failure, &mut self.json).expect("it is in memory");
        let reason = error.diagnostics.first().map_or("", |first| &first.message);
        self.table.row([file, "unreadable", "", "", "", "", reason]);
    }
}

impl Output for Batch {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Json => out.write_all(&self.json),
            _ => format.write(&Document::of_table(self.table.clone()), out),
        }
    }
}
