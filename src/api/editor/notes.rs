//! The colours and the underlines of the text.

use serde::Serialize;

use super::Job;
use super::places::{Places, Stretch};
use crate::api::{Host, Messages, Role};
use crate::grammar::{Remedy, Source, Span};
use crate::notation;
use crate::render::views::check::CheckView;
use crate::render::views::moves::bundles;
use crate::render::{Block, Names};

/// More than anyone reads in an editor.
const MOST_OF_A_KIND: usize = 100;

/// Something to underline.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Problem {
    severity: &'static str,
    message: String,
    hint: Option<String>,
    range: Option<Stretch>,
    /// The competing moves of a conflict, or the calls of a left recursion, each with its label.
    related: Vec<(Stretch, String)>,
    /// The fields and values that select the other reading of a doubt.
    other_reading: Vec<(&'static str, String)>,
}

/// The start, the end and the role of each piece of the text but layout.
pub(super) fn pieces(job: &Job) -> Vec<(usize, usize, &'static str)> {
    let file = job.file();
    let sibling = |name: &str| job.host.sibling(name);
    let Ok(read) = notation::classify(&file.name, &file.bytes, &file.options, &sibling) else {
        return Vec::new();
    };
    let source = Source::new(file.name, read.text);
    let places = Places::new(&source, &job.query.reading.grammar);
    let coloured = read.pieces.iter().filter_map(|piece| {
        let [start, end] = places.of(Span::new(piece.range.start, piece.range.end))?;
        Some((start, end, role_name(piece.role)?))
    });
    coloured.collect()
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

/// One that lies in another file has no range, and its message names the place.
pub(super) fn of_messages(
    messages: &Messages,
    severity: &'static str,
    places: Option<&Places>,
) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (worded, diagnostic) in messages.iter().zip(messages.diagnostics()).take(MOST_OF_A_KIND) {
        let range = diagnostic.span.and_then(|span| places?.of(span));
        let message = match (range, worded.file.zip(worded.line)) {
            (None, Some((file, line))) => format!("{file}:{line}: {}", worded.message),
            _ => worded.message.to_owned(),
        };
        let remedies = diagnostic.doubt().map_or(&[][..], |doubt| doubt.remedies());
        let settings = remedies.iter().filter_map(Remedy::reading_option);
        problems.push(Problem {
            severity,
            message,
            hint: worded.hint,
            range,
            related: Vec::new(),
            other_reading: settings.map(|(field, value)| (field, value.to_owned())).collect(),
        });
    }
    problems
}

/// The faults that the section Conflicts writes out, each under its heading there.
pub(super) fn of_faults(check: &CheckView, places: &Places) -> Vec<Problem> {
    let headings = check.faults().blocks.into_iter().filter_map(|block| match block {
        Block::Heading(title) => Some(title),
        _ => None,
    });
    let mut problems = Vec::new();
    for (message, marks) in headings.zip(fault_marks(check)) {
        let placed = marks.into_iter().filter_map(|(span, label)| Some((places.of(span)?, label)));
        let related: Vec<(Stretch, String)> = placed.collect();
        // A return may be written as nothing at all, and that cannot be underlined.
        let visible = related.iter().find(|([start, end], _)| start < end).or(related.first());
        problems.push(Problem {
            severity: "conflict",
            message,
            hint: None,
            range: visible.map(|&(range, _)| range),
            related,
            other_reading: Vec::new(),
        });
    }
    problems
}

/// For each left recursion and then each conflict, its places with what happens at them.
fn fault_marks(check: &CheckView) -> Vec<Vec<(Span, String)>> {
    let names = Names::new(check.analysis.network());
    let mut faults = Vec::new();
    for cycle in &check.review.cycles {
        faults.push(cycle.iter().filter_map(|step| Some((step.span?, String::new()))).collect());
    }
    for view in check.conflicts(&names).take(check.most_conflicts) {
        let conflict = view.conflict;
        let listed = bundles(&check.analysis, &names, conflict.state, &conflict.moves);
        let mut marks = Vec::new();
        for (step, origins) in conflict.moves.iter().zip(&view.explanation.origins) {
            if let Some(bundle) = listed.iter().find(|bundle| bundle.steps.contains(step)) {
                marks.extend(origins.iter().map(|&span| (span, bundle.label.clone())));
            }
        }
        marks.dedup();
        marks.truncate(MOST_OF_A_KIND);
        faults.push(marks);
    }
    faults
}
