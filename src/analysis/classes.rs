//! Which of the usual classes of grammars one grammar belongs to.

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::Error;

/// The evidence beyond what a [`Review`](crate::analysis::explain::review::Review) holds. An error is a limit that
/// left that class undecided.
#[derive(Debug)]
pub(crate) struct Classes {
    pub classical: Result<Classical, Error>,
    pub tables: Vec<(LrMethod, Result<LrTable, Error>)>,
}

impl Classes {
    pub fn new(analysis: &Arc<Analysis>, most_states: usize) -> Self {
        // The other automata on productions are at least as large as the LR(0) one.
        let mut too_large: Option<Error> = None;
        let table = |method| {
            let known = too_large.clone().filter(|_| method != LrMethod::Elr);
            let table =
                known.map_or_else(|| LrTable::with_limit(analysis, method, most_states), Err);
            if method == LrMethod::Lr0 {
                too_large = table.as_ref().err().cloned();
            }
            (method, table)
        };
        Self { classical: Classical::new(analysis), tables: LrMethod::ALL.map(table).into() }
    }
}
