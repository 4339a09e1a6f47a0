//! Which of the usual classes of grammars one grammar belongs to.

use std::sync::Arc;

use super::Analysis;
use super::classical::Classical;
use super::lr::{LrMethod, LrTable};
use crate::grammar::Error;

/// The evidence beyond what a [`Review`](super::review::Review) holds. An error is a limit that
/// left that class undecided.
#[derive(Debug)]
pub(crate) struct Classes {
    pub classical: Result<Classical, Error>,
    pub tables: Vec<(LrMethod, Result<LrTable, Error>)>,
}

impl Classes {
    pub fn new(analysis: &Arc<Analysis>, most_states: usize) -> Self {
        let table = |method| (method, LrTable::with_limit(analysis, method, most_states));
        Self { classical: Classical::new(analysis), tables: LrMethod::ALL.map(table).into() }
    }
}
