//! The checks of several files as one output.

use std::io::{self, Write};

use super::check::{Check, ClassVerdict};
use super::{Format, Messages, Output};
use crate::render::json::check::FailureJson;
use crate::render::{Document, Table, json};

const UNCHECKED: &str = "could not be checked";

/// The checks of several files as one document, one table of CSV, or one line of JSON each.
///
/// It keeps only what it will write, so each grammar can be dropped once its check is added.
pub struct Batch {
    format: Format,
    is_brief: bool,
    document: Document<'static>,
    json: Vec<u8>,
    rows: Vec<Row>,
}

/// One file in a table of CSV.
struct Row {
    file: String,
    answer: Option<bool>,
    verdict: String,
    /// `None` for a file that could not be checked.
    warnings: Option<usize>,
    classes: Vec<ClassVerdict>,
}

impl Batch {
    /// An empty batch. A brief one gives only the verdict of each file, except in JSON.
    pub fn new(format: Format, is_brief: bool) -> Self {
        Self { format, is_brief, document: Document::default(), json: Vec::new(), rows: Vec::new() }
    }

    /// Adds the check of a file.
    pub fn add(&mut self, check: &Check) {
        let view = &check.view;
        match self.format {
            Format::Json => check.write(Format::Json, &mut self.json).expect("it is in memory"),
            _ if self.is_brief => self.document.append(view.verdict_line()),
            _ => self.document.append(view.whole()),
        }
        self.rows.push(Row {
            file: view.analysis.grammar().source.name().to_owned(),
            answer: check.answer(),
            verdict: check.verdict(),
            warnings: Some(check.warnings().len()),
            classes: check.classes().to_vec(),
        });
    }

    /// Adds a file that could not be checked.
    pub fn add_failure(&mut self, file: &str, errors: &Messages) {
        json::write(&FailureJson { file, errors }, &mut self.json).expect("it is in memory");
        self.document.verdict(false, format!("{file}: {UNCHECKED}"));
        self.rows.push(Row {
            file: file.to_owned(),
            answer: None,
            verdict: UNCHECKED.to_owned(),
            warnings: None,
            classes: Vec::new(),
        });
    }

    /// Whether any file could be checked.
    pub fn has_checks(&self) -> bool {
        self.rows.iter().any(|row| row.warnings.is_some())
    }

    /// Writes all that was added.
    ///
    /// # Errors
    /// As for [`Output::write`].
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_single = self.rows.len() == 1;
        match self.format {
            Format::Json => out.write_all(&self.json),
            Format::Csv if self.is_brief || !is_single => {
                Format::Csv.write(&Document::of_table(self.table()), out)
            }
            // The errors of a lone file say all that there is to say.
            format if is_single && !self.has_checks() => format.write(&Document::default(), out),
            format => format.write(&self.document, out),
        }
    }

    /// One row for each file, with a column for each class if they were asked for.
    fn table(&self) -> Table {
        let classes = self.rows.iter().map(|row| &row.classes).max_by_key(|all| all.len());
        let mut header = vec!["File", "Answer", "Verdict", "Warnings"];
        header.extend(classes.into_iter().flatten().map(|verdict| verdict.class));
        let mut table = Table::new(header);
        for row in &self.rows {
            let answer = row.answer.map_or("", |is_yes| if is_yes { "yes" } else { "no" });
            let warnings = row.warnings.map_or(String::new(), |count| count.to_string());
            let mut cells = vec![row.file.as_str(), answer, &row.verdict, &warnings];
            cells.extend(row.classes.iter().map(|verdict| verdict.answer()));
            table.row(cells);
        }
        table
    }
}
