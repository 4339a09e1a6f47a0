//! Errors, conflicts and warnings in one form, each at its range of the text.

use std::ops::Range;

use super::offsets::Offsets;
use crate::api::{Host, Messages};
use crate::grammar::{Error, Remedy};
use crate::render::Names;
use crate::render::views::check::{CheckView, Fault};

/// More than anyone reads in an editor.
const MOST_OF_A_KIND: usize = 200;

/// How much a problem weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The text cannot be read as a grammar.
    Error,
    /// A reason why the grammar is not LL(1).
    Conflict,
    /// A doubt about the reading, or a likely mistake.
    Warning,
}

/// Something to underline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// How much it weighs.
    pub severity: Severity,
    /// A stable name for its kind, such as `conflict` or `unreachable-rule`.
    pub code: String,
    /// What is wrong.
    pub message: String,
    /// What can be done about it.
    pub hint: Option<String>,
    /// `None` if it is about the whole text, or about another file, which the message then names.
    pub range: Option<Range<usize>>,
    /// The competing moves of a conflict, or the calls of a left recursion.
    pub related: Vec<Related>,
    /// For a doubt, the settings that together select the other reading.
    pub other_reading: Vec<Remedy>,
}

/// A place that takes part in a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Related {
    /// Where it is.
    pub range: Range<usize>,
    /// What happens there, such as `call label`.
    pub label: String,
}

pub(super) fn of_error(error: &Error, offsets: &Offsets, host: &dyn Host) -> Vec<Problem> {
    of_messages(&Messages::of_error(error, host.wording()), Severity::Error, offsets)
}

pub(super) fn of_check(check: &CheckView, offsets: &Offsets) -> Vec<Problem> {
    let names = Names::new(check.analysis.network());
    let faults = check.marked_faults(&names).take(MOST_OF_A_KIND);
    let mut problems: Vec<Problem> = faults.map(|fault| of_fault(fault, offsets)).collect();
    problems.extend(of_messages(&check.warnings, Severity::Warning, offsets));
    problems
}

fn of_fault(fault: Fault, offsets: &Offsets) -> Problem {
    let mut related = Vec::new();
    for (span, label) in fault.marks {
        if let Some(range) = offsets.of(span) {
            related.push(Related { range, label });
        }
    }
    // A return may be written as nothing at all, and that cannot be underlined.
    let visible = related.iter().find(|place| !place.range.is_empty()).or(related.first());
    Problem {
        severity: Severity::Conflict,
        code: fault.code.to_owned(),
        message: fault.title,
        hint: None,
        range: visible.map(|place| place.range.clone()),
        related,
        other_reading: Vec::new(),
    }
}

fn of_messages(messages: &Messages, severity: Severity, offsets: &Offsets) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (worded, diagnostic) in messages.iter().zip(messages.diagnostics()).take(MOST_OF_A_KIND) {
        let range = diagnostic.span.and_then(|span| offsets.of(span));
        let message = match (&range, worded.file.zip(worded.line)) {
            (None, Some((file, line))) => format!("{file}:{line}: {}", worded.message),
            _ => worded.message.to_owned(),
        };
        problems.push(Problem {
            severity,
            code: worded.code.to_owned(),
            message,
            hint: worded.hint,
            range,
            related: Vec::new(),
            other_reading: diagnostic.doubt().map_or(Vec::new(), |it| it.remedies().to_vec()),
        });
    }
    problems
}
