//! The bound on every search that could go on for too long.
//!
//! A budget counts units of work, not time, so every run on every machine gives the same answer.
//! One unit is about one symbol, arc or item handled once. A search calls [`Budget::spend`] for all
//! that it does and stops at the first refusal. That call is also where a front end hears of the
//! progress, and where it can cancel the search.

use std::fmt;
use std::sync::Arc;

/// Follows a long search from outside: shows how far it is, and can stop it.
pub trait Monitor: Send + Sync {
    /// Told the share of a search's budget that is spent, from 0 to 1. A job may run several
    /// searches, so the share can start again.
    fn progress(&self, _share: f64) {}

    /// Asked every few thousand steps. Once it answers `true` it should keep doing so.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A search has used up its budget, or was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfBudget;

/// The work that a search may do. A clone counts on its own, and has the same monitor.
#[derive(Clone)]
pub(crate) struct Budget {
    allowed: u64,
    /// The work that progress is measured against; 0 if the monitor is told of none.
    planned: u64,
    spent: u64,
    /// The value of `spent` past which the limit and the monitor are looked at again.
    checkpoint: u64,
    monitor: Option<Arc<dyn Monitor>>,
}

/// The most units between two calls of the monitor.
const CHECKPOINT_GAP: u64 = 4096;

impl Budget {
    /// Small enough for an editor to keep up with typing.
    pub const QUICK: u64 = 600_000;
    /// For a user who has asked for lookahead.
    pub const THOROUGH: u64 = 20_000_000;

    pub fn of(units: u64) -> Self {
        Self { allowed: units, planned: units, spent: 0, checkpoint: 0, monitor: None }
    }

    /// For work that something else bounds.
    pub fn unlimited() -> Self {
        Self::of(u64::MAX)
    }

    pub fn watched_by(self, monitor: Option<Arc<dyn Monitor>>) -> Self {
        Self { monitor, checkpoint: 0, ..self }
    }

    /// A new budget of `units` under the same monitor.
    pub fn with_units(&self, units: u64) -> Self {
        Self::of(units).watched_by(self.monitor.clone())
    }

    /// A new budget of `units` for a lesser search, which can be cancelled but tells no progress.
    pub fn aside(&self, units: u64) -> Self {
        Self { planned: 0, ..self.with_units(units) }
    }

    /// Grants `quota` units from here on, whatever was left. Searches that share their tables
    /// take turns on one budget this way.
    pub fn allow(&mut self, quota: u64) {
        self.allowed = self.spent.saturating_add(quota);
        self.checkpoint = self.checkpoint.min(self.allowed);
    }

    /// Grants `units` beyond what is left, unless the budget is spent or cancelled.
    #[inline]
    pub fn grant(&mut self, units: u64) {
        if self.spent <= self.allowed {
            self.allowed = self.allowed.saturating_add(units);
        }
    }

    /// A new budget of a fraction of what is left, under the same monitor.
    pub fn part(&self, divisor: u64) -> Self {
        self.with_units(self.left() / divisor)
    }

    pub fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts work at a point where the search cannot stop. The next [`Self::spend`] sees it.
    #[inline]
    pub fn charge(&mut self, units: usize) {
        self.spent = self.spent.saturating_add(units as u64);
    }

    /// Counts work, and refuses if that is more than was allowed.
    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<(), OutOfBudget> {
        self.charge(units);
        if self.spent <= self.checkpoint { Ok(()) } else { self.pass_checkpoint() }
    }

    #[cold]
    fn pass_checkpoint(&mut self) -> Result<(), OutOfBudget> {
        if let Some(monitor) = &self.monitor {
            if self.planned > 0 {
                monitor.progress((self.spent as f64 / self.planned as f64).min(1.0));
            }
            if monitor.is_cancelled() {
                self.allowed = 0;
            }
        }
        self.checkpoint = self.allowed.min(self.spent.saturating_add(CHECKPOINT_GAP));
        if self.spent <= self.allowed { Ok(()) } else { Err(OutOfBudget) }
    }

    /// Runs `job` on at most `quota` of what is left, and counts what it spent of that.
    pub fn within<T>(&mut self, quota: u64, job: impl FnOnce(&mut Budget) -> T) -> T {
        let given = quota.min(self.left());
        let mut share = self.with_units(given);
        let result = job(&mut share);
        self.spent += given - share.left();
        result
    }

    /// Shares what is left among `jobs`, so that a hard one does not starve the others.
    ///
    /// `attempt` gets a job and a quota. It returns the work that it did and whether it finished.
    /// An unfinished job is tried again with what the others left, if that is half as much again.
    pub fn share<J: Copy>(
        &self,
        jobs: impl IntoIterator<Item = J>,
        mut attempt: impl FnMut(J, u64) -> (u64, bool),
    ) {
        let mut pending: Vec<J> = jobs.into_iter().collect();
        let mut left = self.left();
        let mut last_quota = 0;
        while !pending.is_empty() {
            let quota = left / pending.len() as u64;
            if quota <= last_quota + last_quota / 2 {
                break;
            }
            last_quota = quota;
            for job in std::mem::take(&mut pending) {
                if left == 0 {
                    return;
                }
                let (work, is_finished) = attempt(job, quota);
                left = left.saturating_sub(work);
                if !is_finished {
                    pending.push(job);
                }
            }
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Budget({} of {} spent)", self.spent, self.allowed)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};

    use super::*;

    #[test]
    fn exactly_the_allowed_work_is_granted() {
        let mut budget = Budget::of(10_000);
        assert_eq!((0..20_000).take_while(|_| budget.spend(1).is_ok()).count(), 10_000);
        assert_eq!(budget.left(), 0);
    }

    #[test]
    fn a_job_within_a_quota_costs_no_more_than_the_quota() {
        let mut budget = Budget::of(100);
        assert_eq!(budget.within(30, |share| share.spend(50)), Err(OutOfBudget));
        assert_eq!(budget.within(30, |share| share.spend(5)), Ok(()));
        assert_eq!(budget.left(), 65);
    }

    #[test]
    fn a_cancelled_search_stops_at_the_next_checkpoint() {
        struct CancelsWhenAskedAgain(AtomicU32);
        impl Monitor for CancelsWhenAskedAgain {
            fn is_cancelled(&self) -> bool {
                self.0.fetch_add(1, Ordering::Relaxed) > 0
            }
        }
        let monitor = Arc::new(CancelsWhenAskedAgain(AtomicU32::new(0)));
        let mut budget = Budget::unlimited().watched_by(Some(monitor));
        let granted = (0..1_000_000).take_while(|_| budget.spend(1).is_ok()).count();
        assert_eq!(granted as u64, CHECKPOINT_GAP + 1);
        assert_eq!(budget.part(1).spend(1), Err(OutOfBudget));
    }
}
