//! The work that rewriting may do. It is counted, not timed, so every run gives the same grammar.

/// One unit is about one symbol or arc handled once.
#[derive(Clone, Copy)]
pub(super) struct Work {
    pub left: usize,
}

impl Work {
    /// `None` once the work is used up.
    pub fn spend(&mut self, units: usize) -> Option<()> {
        let is_enough = units <= self.left;
        self.left = self.left.saturating_sub(units);
        is_enough.then_some(())
    }

    /// Runs `job` on at most `quota` of this work.
    pub fn within<T>(&mut self, quota: usize, job: impl FnOnce(&mut Work) -> T) -> T {
        let given = quota.min(self.left);
        let mut share = Work { left: given };
        let result = job(&mut share);
        self.left -= given - share.left;
        result
    }
}
