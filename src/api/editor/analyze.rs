//! The answer to an edit: the sections that are open, and what to show in the text.

use serde::Serialize;

use super::notes::TextNotes;
use super::{Job, MOST_LR_STATES};
use crate::api::annotate::Annotations;
use crate::api::host::stop_if_cancelled;
use crate::api::sections::{PARSE, Plan, Section, Sections};
use crate::api::{Host, Message, Messages, check};
use crate::grammar::Error;
use crate::render::json;

const MOST_CONFLICTS: usize = 30;
const MOST_WARNINGS: usize = 100;

/// A grammar with errors has no results.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Analyzed<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    html: Option<String>,
    errors: Vec<Message<'a>>,
    warnings: Vec<Message<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_fault: Option<bool>,
    #[serde(flatten)]
    notes: TextNotes<'a>,
}

pub(super) fn analyze(job: &mut Job) -> Result<String, Error> {
    let query = job.query;
    let host = &job.host;
    let grammar = match job.load() {
        Ok(grammar) => grammar,
        Err(error) => return mistakes(job, &error),
    };
    let wants = |section: &Section| {
        let is_in = |ids: &[String]| ids.iter().any(|id| id == section.id);
        if section.starts_open { !is_in(&query.closed) } else { is_in(&query.open) }
    };
    let parsed = if wants(&PARSE) { query.steps(&grammar, host) } else { None };
    let parsed = parsed.as_ref().map(Result::as_ref);
    let lexer = parsed.and_then(Result::ok).map(|parsed| &*parsed.parser().lexer);
    let mut check = check::view(&grammar, &query.search(), lexer, host)?;
    check.most_conflicts = MOST_CONFLICTS;

    let plan = Plan {
        rules: query.rules_to_draw(check.analysis.grammar()),
        most_lr_states: MOST_LR_STATES,
        is_live: true,
        wants: &wants,
    };
    let results = Sections::gather(&check, parsed, &plan, job.layouts, host)?;
    let has_clash = check.review.classical.as_ref().is_some_and(|(_, all)| !all.is_empty());
    let annotations = Annotations::of_file(grammar.file(), Ok(&check), host);
    Ok(json::to_string(&Analyzed {
        html: Some(results.html()),
        errors: Vec::new(),
        warnings: check.warnings.iter().take(MOST_WARNINGS).collect(),
        at_fault: Some(has_clash || !check.analysis.is_ll1()),
        notes: TextNotes::new(&query.reading.grammar, &annotations),
    }))
}

fn mistakes(job: &Job, error: &Error) -> Result<String, Error> {
    stop_if_cancelled(&job.host)?;
    let errors = Messages::of_error(error, job.host.wording());
    let annotations = Annotations::of_file(&job.file(), Err(error), &job.host);
    Ok(json::to_string(&Analyzed {
        html: None,
        errors: errors.iter().collect(),
        warnings: Vec::new(),
        at_fault: None,
        notes: TextNotes::new(&job.query.reading.grammar, &annotations),
    }))
}
