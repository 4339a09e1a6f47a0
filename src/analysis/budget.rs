//! A bound on searches that could go on for ever. It counts work rather than time, so that every
//! run gives the same answer.

/// The work that a search may do, and whom it tells how far it is.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub work: u64,
    /// Called with the share of the work that is spent, from 0 to 1.
    pub progress: &'a dyn Fn(f64),
}

/// A search reached its share of the budget.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfBudget;

impl Budget<'static> {
    /// Small enough for an editor to keep up with typing.
    pub const QUICK: Self = Self::of(600_000);
    /// For a user who has asked for lookahead.
    pub const THOROUGH: Self = Self::of(20_000_000);

    pub const fn of(work: u64) -> Self {
        Self { work, progress: &|_| {} }
    }
}

impl Budget<'_> {
    pub fn part(self, divisor: u64) -> Self {
        Self { work: self.work / divisor, ..self }
    }

    /// Shares the work among `jobs`, so that a hard one does not starve the others.
    ///
    /// `attempt` gets a job and a quota. It returns the work that it did and whether it finished;
    /// an unfinished job is tried again with what the others left.
    pub fn share<J: Copy>(
        self,
        jobs: impl IntoIterator<Item = J>,
        mut attempt: impl FnMut(J, u64) -> (u64, bool),
    ) {
        let mut pending: Vec<J> = jobs.into_iter().collect();
        let (mut spent, mut last_quota) = (0, 0);
        while !pending.is_empty() {
            let quota = self.work.saturating_sub(spent) / pending.len() as u64;
            if quota <= last_quota + last_quota / 2 {
                break;
            }
            last_quota = quota;
            pending.retain(|&job| {
                if spent >= self.work {
                    return true;
                }
                let (work, is_finished) = attempt(job, quota);
                spent += work;

                !is_finished
            });
        }
    }
}
