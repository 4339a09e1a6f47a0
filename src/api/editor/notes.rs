//! The colours and the underlines of the text, as the page's script takes them.

use serde::Serialize;

use super::places::{Stretch, Utf16};
use crate::api::annotate::{Annotations, Problem, Severity};
use crate::grammar::Remedy;
use crate::notation::Role;

#[derive(Serialize)]
pub(super) struct TextNotes<'a> {
    /// The start, the end and the role of each piece but layout.
    pieces: Vec<(usize, usize, &'static str)>,
    problems: Vec<PlacedProblem<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PlacedProblem<'a> {
    severity: &'static str,
    message: &'a str,
    hint: Option<&'a str>,
    range: Option<Stretch>,
    /// Each place with what happens there.
    related: Vec<(Stretch, &'a str)>,
    /// The fields and values that select the other reading of a doubt.
    other_reading: Vec<(&'static str, &'a str)>,
}

impl<'a> TextNotes<'a> {
    pub fn new(text: &str, annotations: &'a Annotations) -> Self {
        let units = Utf16::of(text);
        let mut pieces = Vec::new();
        for piece in &annotations.pieces {
            if let Some(role) = role_name(piece.role) {
                let [start, end] = units.stretch(&piece.range);
                pieces.push((start, end, role));
            }
        }
        let problems = annotations.problems.iter().map(|it| PlacedProblem::new(it, &units));
        Self { pieces, problems: problems.collect() }
    }
}

impl<'a> PlacedProblem<'a> {
    fn new(problem: &'a Problem, units: &Utf16) -> Self {
        let related = problem.related.iter().map(|it| (units.stretch(&it.range), &*it.label));
        let settings = problem.other_reading.iter().filter_map(Remedy::reading_option);
        Self {
            severity: match problem.severity {
                Severity::Error => "error",
                Severity::Conflict => "conflict",
                Severity::Warning => "warning",
            },
            message: &problem.message,
            hint: problem.hint.as_deref(),
            range: problem.range.as_ref().map(|range| units.stretch(range)),
            related: related.collect(),
            other_reading: settings.collect(),
        }
    }
}

fn role_name(role: Role) -> Option<&'static str> {
    Some(match role {
        Role::Definition => "definition",
        Role::Rule => "rule",
        Role::Terminal => "terminal",
        Role::Empty => "empty",
        Role::Operator => "operator",
        Role::Comment => "comment",
        Role::Code => "code",
        Role::Skipped => "skipped",
        Role::Layout => return None,
    })
}
