//! The search for the repair of one rule: best first, by size and by the conflicts left.
//!
//! It ends after the first candidate whose successors include a whole repair. If the work runs out
//! before that, the best partial repair is taken, provided that it pays for its growth.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::candidate::{Candidate, Reason};
use super::moves::successors;
use super::overlay::{Overlay, RuleState};
use crate::grammar::{Budget, RuleId};

/// The symbols that a repair may add if it leaves no conflict in the rules that it changes.
const GROWTH: isize = 150;
/// The symbols that any other repair may add for each conflict that it removes.
const GROWTH_PER_CONFLICT: isize = 10;
/// What a conflict weighs against symbols when the next candidate is chosen.
const CONFLICT_WEIGHT: isize = 3;
/// What it costs, in symbols, to make a loop of right recursion.
const LOOP_WEIGHT: isize = 3;
const MOST_MOVES: usize = 40;

/// How a candidate differs from the grammar as it stands.
#[derive(Clone, Copy, Default)]
struct Difference {
    conflicts: isize,
    tokens: isize,
    symbols: isize,
}

impl Difference {
    fn of(candidate: &Candidate, overlay: &mut Overlay) -> Self {
        let mut difference =
            Self { symbols: candidate.loops as isize * LOOP_WEIGHT, ..Self::default() };
        for entry in &candidate.touched {
            difference.add(entry, 1);
            difference.add(overlay.rule(entry.rule), -1);
        }
        difference
    }

    fn add(&mut self, entry: &RuleState, sign: isize) {
        let tokens: usize = entry.clashes.iter().map(|clash| clash.tokens.len()).sum();
        self.conflicts += sign * entry.clashes.len() as isize;
        self.tokens += sign * tokens as isize;
        self.symbols += if entry.is_called { sign * entry.guided.size as isize } else { 0 };
    }

    /// Conflicts that were merely gathered in one state are no gain.
    fn is_worthwhile(self) -> bool {
        self.conflicts < 0
            && self.tokens < 0
            && self.symbols <= -self.conflicts * GROWTH_PER_CONFLICT
    }
}

/// How good a repair is. The least is the best, and the fields count in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_partial: bool,
    conflicts: isize,
    symbols: isize,
    /// Its place among the candidates.
    index: usize,
}

/// Accepts the best repair of `rule` that the work finds, and gives its reasons; none if it fails.
pub(super) fn repair(overlay: &mut Overlay, rule: RuleId, budget: &mut Budget) -> Vec<Reason> {
    let mut candidates = vec![Candidate::unchanged(rule, overlay)];
    let mut frontier = BinaryHeap::from([Reverse((0, 0))]);
    let mut seen = FxHashSet::default();
    let mut best: Option<Rank> = None;
    while budget.left() > 0
        && best.is_none_or(|best| best.is_partial)
        && let Some(Reverse((_, parent))) = frontier.pop()
    {
        for mut next in successors(&candidates[parent], overlay, budget) {
            if !seen.insert(fingerprint(&next))
                || overlay.judge(&mut next.touched, budget).is_none()
            {
                continue;
            }
            let change = Difference::of(&next, overlay);
            if change.symbols > GROWTH {
                continue;
            }
            let Difference { conflicts, symbols, .. } = change;
            let index = candidates.len();
            let is_partial = next.at_fault().next().is_some();
            if !is_partial || change.is_worthwhile() {
                let rank = Rank { is_partial, conflicts, symbols, index };
                best = Some(best.map_or(rank, |best| rank.min(best)));
            }
            let moves = next.reasons.len();
            if moves < MOST_MOVES {
                let cost = symbols + conflicts * CONFLICT_WEIGHT + moves as isize;
                frontier.push(Reverse((cost, index)));
            }
            candidates.push(next);
        }
    }
    let Some(best) = best else { return Vec::new() };
    let Candidate { touched, reasons, .. } = candidates.swap_remove(best.index);
    overlay.accept(touched);
    reasons
}

/// The same for candidates that have the same new machines, in whatever order they got them.
fn fingerprint(candidate: &Candidate) -> u64 {
    let changed = candidate.touched.iter().filter(|entry| entry.is_changed);
    let hashes = changed.map(|entry| FxBuildHasher.hash_one((entry.rule, &entry.guided.machine)));
    hashes.fold(0, u64::wrapping_add)
}
