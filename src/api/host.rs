//! What a job needs from the world outside.

use std::sync::Arc;

use super::wording::PlainWords;
use crate::grammar::{Diagnostic, Error, Monitor, Wording};

/// What a front end lends to a job. Every method has a default that needs nothing.
pub trait Host {
    /// The file of this name beside the grammar, such as the lexer of a split ANTLR grammar.
    ///
    /// The name comes from the grammar's text. A host that opens files should refuse a path.
    fn sibling(&self, _name: &str) -> Option<Vec<u8>> {
        None
    }

    /// What Graphviz's `dot -Tplain` prints for these graphs, which hold none of the user's text.
    /// Without it, pictures get the built-in layout.
    fn graphviz(&self, _graphs: &str) -> Option<String> {
        None
    }

    /// What follows a search, and can cancel the job. A job may ask for it several times.
    ///
    /// A job that is cancelled gives an error with the code `cancelled`, never part of an answer.
    fn monitor(&self) -> Option<Arc<dyn Monitor>> {
        None
    }

    /// How hints name what the user can do. The default is plain words.
    fn wording(&self) -> Arc<dyn Wording> {
        Arc::new(PlainWords)
    }
}

/// A host with no other files, no Graphviz and no monitor.
#[derive(Clone, Copy, Debug, Default)]
pub struct DefaultHost;

impl Host for DefaultHost {}

pub(super) fn stop_if_cancelled(host: &dyn Host) -> Result<(), Error> {
    if host.monitor().is_some_and(|monitor| monitor.is_cancelled()) {
        return Err(Diagnostic::new("cancelled", "the job was cancelled").into());
    }
    Ok(())
}
