//! Which of the usual classes of grammars one grammar belongs to.

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::{Budget, Error};

/// Up to this many LALR(1) states the LR(1) automaton is built even where its verdict is known,
/// because exercises ask for its size.
const EXERCISE_STATES: usize = 100;

/// The evidence beyond what a [`Review`](crate::analysis::explain::review::Review) holds. An error is a limit that
/// left that class undecided.
#[derive(Debug)]
pub(crate) struct Classes {
    pub classical: Result<Classical, Error>,
    /// The LR(1) table may be left out if the LALR(1) table has no conflict.
    pub tables: Vec<(LrMethod, Result<LrTable, Error>)>,
}

impl Classes {
    /// Builds each automaton up to `most_states`, under the monitor of `job`.
    pub fn new(analysis: &Arc<Analysis>, most_states: usize, job: &Budget) -> Self {
        let mut tables: Vec<(LrMethod, Result<LrTable, Error>)> = Vec::new();
        for method in LrMethod::ALL {
            if let Some((LrMethod::Lalr, Ok(lalr))) = tables.last()
                && method == LrMethod::Lr1
                && lalr.conflicts.is_empty()
                && lalr.states.len() > EXERCISE_STATES
            {
                continue;
            }
            let table = match tables.first() {
                // The other automata on productions are at least as large as the LR(0) one.
                Some((LrMethod::Lr0, Err(too_large))) if method != LrMethod::Elr => {
                    Err(too_large.clone())
                }
                _ => LrTable::within(analysis, method, most_states, job),
            };
            tables.push((method, table));
        }
        Self { classical: Classical::new(analysis), tables }
    }
}
