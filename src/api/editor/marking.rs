//! The table of an exercise: its questions, and the marks of what was typed into it.

use serde::Serialize;

use super::Job;
use crate::api::grade::{self, Answers, Marks, Reason};
use crate::api::{Host, Loaded};
use crate::grammar::Error;
use crate::render::json;

/// The mark of one cell.
#[derive(Clone, Serialize)]
struct Cell<'a> {
    /// `None` if the cell could not be read.
    right: Option<bool>,
    /// What is wrong with it, in a few words.
    summary: &'a str,
    reasons: &'a [Reason],
}

pub(super) fn questions(job: &mut Job) -> Result<String, Error> {
    Ok(json::to_string(&grade::questions(&job.load()?)?))
}

pub(super) fn marks(
    grammar: &Loaded,
    cells: &[(String, String)],
    host: &dyn Host,
) -> Result<Marks, Error> {
    let answers = Answers::cells(cells.iter().map(|(question, answer)| (question, answer)));
    grade::run(grammar, &grade::Request::default(), &answers, host)
}

/// One mark for each cell of the query, in its order.
pub(super) fn mark(job: &mut Job) -> Result<String, Error> {
    let marks = marks(&job.load()?, &job.query.cells, &job.host)?;
    let unread = Cell { right: None, summary: "it holds no answer", reasons: &[] };
    let mut cells = vec![unread; job.query.cells.len()];
    let items = marks.items().iter().filter_map(|item| {
        let cell = Cell { right: Some(item.right), summary: &item.summary, reasons: &item.reasons };
        Some((item.line?, cell))
    });
    let unread = marks
        .unread()
        .iter()
        .map(|line| (line.line, Cell { right: None, summary: &line.message, reasons: &[] }));
    // A cell may give several items, and is right only if they all are.
    for (number, mark) in items.chain(unread) {
        if let Some(cell) = cells.get_mut(number - 1).filter(|cell| cell.right != Some(false)) {
            *cell = mark;
        }
    }
    Ok(json::to_string(&cells))
}
