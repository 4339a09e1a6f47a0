//! One line for each class of grammars: yes, or no with a reason.

use serde::Serialize;

use super::yes_or_no;
use crate::analysis::lookahead::Lookahead;
use crate::render::{Document, Table, Text};

/// Whether a grammar belongs to one of the LL and LR classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ClassVerdict {
    /// The class, such as `LALR(1)`.
    pub class: &'static str,
    /// `None` where a limit left it open.
    pub holds: Option<bool>,
    /// The first obstacle, or the size of the automaton. It may be empty.
    pub reason: String,
}

impl ClassVerdict {
    pub(crate) fn answer(&self) -> &'static str {
        self.holds.map_or("unknown", yes_or_no)
    }
}

/// What is known of the least k, to follow the words "it is".
pub(crate) fn strong_class(lookahead: &Lookahead) -> String {
    match (lookahead.strong_k(), lookahead.too_few()) {
        (Some(k), _) => format!("strong LL({k})"),
        (None, Some(k)) => format!("not strong LL({k})"),
        (None, None) => "not strong LL(k) for any k".to_owned(),
    }
}

pub(crate) fn document(verdicts: &[ClassVerdict]) -> Document<'static> {
    let mut table = Table::new(["Class", "Answer", "Reason"]);
    for verdict in verdicts {
        let answer = Text::from(verdict.answer()).marked(verdict.holds == Some(false));
        table.row([verdict.class.into(), answer, verdict.reason.as_str().into()]);
    }
    Document::of_table(table)
}
