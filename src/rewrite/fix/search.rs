//! The search for the repair of one rule: best first, by size and by the conflicts left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::moves::{Candidate, Reason, successors};
use super::view::{Touched, View};
use crate::grammar::Budget;
use crate::grammar::RuleId;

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
    fn of(candidate: &Candidate, view: &mut View) -> Self {
        let mut difference =
            Self { symbols: candidate.loops as isize * LOOP_WEIGHT, ..Self::default() };
        for entry in &candidate.touched {
            difference.add(entry, 1);
            difference.add(view.rule(entry.rule), -1);
        }
        difference
    }

    fn add(&mut self, entry: &Touched, sign: isize) {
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

/// Accepts the best repair of `rule` that the work finds, and gives its reasons; none if it fails.
pub(super) fn repair(view: &mut View, rule: RuleId, budget: &mut Budget) -> Vec<Reason> {
    let touched = vec![Touched { is_changed: false, ..view.rule(rule).clone() }];
    let mut candidates = vec![Candidate { touched, reasons: Vec::new(), loops: 0 }];
    let mut frontier = BinaryHeap::from([Reverse((0, 0))]);
    let (mut seen, mut best) = (FxHashSet::default(), None);
    while let Some(Reverse((_, index))) = frontier.pop().filter(|_| budget.left() > 0) {
        for mut next in successors(&candidates[index], view, budget) {
            let machines = next.touched.iter().filter(|entry| entry.is_changed);
            let hashes = machines.map(|it| FxBuildHasher.hash_one((it.rule, &it.guided.machine)));
            if !seen.insert(hashes.fold(0, u64::wrapping_add))
                || view.judge(&mut next.touched, budget).is_none()
            {
                continue;
            }
            let change = Difference::of(&next, view);
            if change.symbols > GROWTH {
                continue;
            }
            let is_whole = next.at_fault().next().is_none();
            if is_whole || change.is_worthwhile() {
                let rank = (!is_whole, change.conflicts, change.symbols, candidates.len());
                best = Some(best.map_or(rank, |best| rank.min(best)));
            }
            if next.reasons.len() < MOST_MOVES {
                let moves = next.reasons.len() as isize;
                let cost = change.symbols + change.conflicts * CONFLICT_WEIGHT + moves;
                frontier.push(Reverse((cost, candidates.len())));
            }
            candidates.push(next);
        }
        if best.is_some_and(|(is_partial, ..)| !is_partial) {
            break;
        }
    }
    let Some((.., index)) = best else { return Vec::new() };
    let Candidate { touched, reasons, .. } = candidates.swap_remove(index);
    view.accept(touched);
    reasons
}
