//! How far, and how hard, a job looks ahead.

use super::Host;
use super::host::stop_if_cancelled;
use crate::analysis::lookahead::LARGEST_K;
use crate::grammar::{Budget, Diagnostic, Error};

/// The bounds of the searches for lookahead and for ambiguity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The most tokens to look ahead where one is not enough, from 1 to 100.
    pub k: Option<usize>,
    /// Multiplies the work that is allowed; 1 by default. Work is counted in steps and not in
    /// time, so every machine gives the same answer.
    pub budget: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self { k: None, budget: 1.0 }
    }
}

impl Search {
    /// The k that is asked for, if it is more than one token.
    pub(super) fn long_k(&self) -> Result<Option<usize>, Error> {
        match self.k {
            Some(k) if !(1..=LARGEST_K).contains(&k) => {
                let message = format!("k must be from 1 to {LARGEST_K}, not {k}");
                Err(Diagnostic::new("usage", message).into())
            }
            k => Ok(k.filter(|&k| k > 1)),
        }
    }

    /// Runs a search within this budget.
    pub(super) fn run<T>(
        &self,
        host: &dyn Host,
        search: impl FnOnce(&Budget) -> T,
    ) -> Result<T, Error> {
        let usual = if self.long_k()?.is_some() { Budget::THOROUGH } else { Budget::QUICK };
        watched(Budget::of((usual as f64 * self.budget) as u64), host, search)
    }
}

/// Runs a search under the host's monitor. A cancelled search ends as if its budget had run out,
/// so what it found is dropped here.
pub(super) fn watched<T>(
    budget: Budget,
    host: &dyn Host,
    search: impl FnOnce(&Budget) -> T,
) -> Result<T, Error> {
    let found = search(&budget.watched_by(host.monitor()));
    stop_if_cancelled(host)?;
    Ok(found)
}

/// The same for work that has bounds of its own, and takes only the monitor from its budget.
pub(super) fn monitored<T>(host: &dyn Host, work: impl FnOnce(&Budget) -> T) -> Result<T, Error> {
    watched(Budget::unlimited(), host, work)
}
