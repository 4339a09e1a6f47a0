//! The subset construction (Rabin and Scott 1959).
//!
//! A state of the result stands for all the states that the nondeterministic automaton can be in
//! after one string. It is known by its kernel, which is the states that the last symbol led to
//! before any empty move. Kernels are smaller than their closures, and most have one member. Two
//! kernels with the same closure make two states, which minimization then merges.

use std::hash::Hash;
use std::iter::repeat_n;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{ACCEPT, Dfa, Label, Nfa, START, refill};

/// In no subset yet.
const NEVER: u32 = u32::MAX;

/// The order of the arcs of each state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ArcOrder {
    /// That in which the whole expression first mentions their symbols.
    FirstMention,
    /// That in which the expression offers them at this state.
    AsOffered,
}

/// A finished subset, as the caller is shown it.
pub(crate) struct Subset<'a> {
    number: u32,
    last_subset_of: &'a [u32],
    /// The arcs that were looked at to make it.
    pub steps: usize,
    /// Whether it has made one arc of several with the same symbol.
    pub has_merged: bool,
    /// The subsets found so far, finished or not.
    pub state_count: usize,
    /// The arcs of the finished subsets.
    pub arc_count: usize,
}

impl Subset<'_> {
    pub fn contains(&self, state: usize) -> bool {
        self.last_subset_of[state] == self.number
    }

    pub fn accepts(&self) -> bool {
        self.contains(ACCEPT)
    }
}

/// An arc with a symbol that leaves the current subset. The order groups them by symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    rank: u32,
    label: Label,
    to: u32,
}

#[derive(Default)]
pub(crate) struct Determinizer {
    kernels: Kernels,
    /// For each state of the nondeterministic automaton, the last subset that held it.
    last_subset_of: Vec<u32>,
    /// For each label, the last subset that offered it, and its rank there.
    last_offer_of: Vec<(u32, u32)>,
    pending: Vec<(Option<Label>, u32)>,
    steps: Vec<Step>,
    arcs: Vec<(Label, usize)>,
    result: Dfa<Label>,
}

impl Determinizer {
    /// The deterministic automaton of `nfa`, with its states in breadth-first order.
    ///
    /// `judge` sees each subset once. It tells whether the subset is final, or stops the work.
    pub fn run<S: Copy + Eq + Hash, E>(
        &mut self,
        nfa: &Nfa<S>,
        order: ArcOrder,
        mut judge: impl FnMut(&Subset) -> Result<bool, E>,
    ) -> Result<&mut Dfa<Label>, E> {
        self.result.clear();
        self.kernels.reset(nfa.state_count());
        refill(&mut self.last_subset_of, repeat_n(NEVER, nfa.state_count()));
        refill(&mut self.last_offer_of, repeat_n((NEVER, 0), nfa.symbols().len()));
        while self.result.state_count() < self.kernels.count() {
            let number = self.result.state_count() as u32;
            let steps = self.close(nfa, number, order);
            let has_merged = self.group_steps();
            let is_final = judge(&Subset {
                number,
                last_subset_of: &self.last_subset_of,
                steps,
                has_merged,
                state_count: self.kernels.count(),
                arc_count: self.result.arc_count() + self.arcs.len(),
            })?;
            self.result.add_state(is_final, self.arcs.drain(..));
        }
        Ok(&mut self.result)
    }

    /// Follows the empty moves from a kernel depth-first, and gathers the arcs with a symbol in
    /// `steps`. Returns the number of arcs looked at.
    fn close<S: Copy + Eq + Hash>(&mut self, nfa: &Nfa<S>, subset: u32, order: ArcOrder) -> usize {
        self.steps.clear();
        let kernel = self.kernels.members_of(subset as usize);
        self.pending.extend(kernel.iter().rev().map(|&state| (None, state)));
        let mut looked_at = 0;
        while let Some((label, to)) = self.pending.pop() {
            looked_at += 1;
            if let Some(label) = label {
                let rank = match order {
                    ArcOrder::FirstMention => label,
                    ArcOrder::AsOffered => self.rank_of_offer(label, subset),
                };
                self.steps.push(Step { rank, label, to });
            } else if self.last_subset_of[to as usize] != subset {
                self.last_subset_of[to as usize] = subset;
                for arc in nfa.arcs(to as usize) {
                    self.pending.push((arc.label, arc.to));
                }
            }
        }
        looked_at
    }

    fn rank_of_offer(&mut self, label: Label, subset: u32) -> u32 {
        let offer = &mut self.last_offer_of[label as usize];
        if offer.0 != subset {
            *offer = (subset, self.steps.len() as u32);
        }
        offer.1
    }

    /// Makes one of `arcs` for each symbol in `steps`, and tells whether any symbol came twice.
    fn group_steps(&mut self) -> bool {
        let step_count = self.steps.len();
        self.steps.sort_unstable();
        self.steps.dedup();
        self.arcs.clear();
        for group in self.steps.chunk_by(|a, b| a.label == b.label) {
            let target = self.kernels.intern(group.iter().map(|step| step.to));
            self.arcs.push((group[0].label, target));
        }
        self.arcs.len() < step_count
    }
}

/// The distinct kernels, numbered in the order in which they were found.
#[derive(Default)]
struct Kernels {
    members: Vec<u32>,
    ranges: Vec<Range<usize>>,
    /// The kernels of one member, by that member. They need no hashing.
    of_single: Vec<Option<u32>>,
    of_several: FxHashMap<Box<[u32]>, u32>,
}

impl Kernels {
    fn reset(&mut self, state_count: usize) {
        self.members.clear();
        self.ranges.clear();
        refill(&mut self.of_single, repeat_n(None, state_count));
        self.of_several = FxHashMap::default();
        self.members.push(START as u32);
        self.ranges.push(0..1);
    }

    fn count(&self) -> usize {
        self.ranges.len()
    }

    fn members_of(&self, kernel: usize) -> &[u32] {
        &self.members[self.ranges[kernel].clone()]
    }

    /// The number of the kernel with these members, which must be in order.
    fn intern(&mut self, members: impl Iterator<Item = u32>) -> usize {
        let start = self.members.len();
        self.members.extend(members);
        let fresh = self.count() as u32;
        let number = match &self.members[start..] {
            [only] => *self.of_single[*only as usize].get_or_insert(fresh),
            several => self.of_several.get(several).copied().unwrap_or_else(|| {
                self.of_several.insert(several.into(), fresh);
                fresh
            }),
        };
        if number == fresh {
            self.ranges.push(start..self.members.len());
        } else {
            self.members.truncate(start);
        }
        number as usize
    }
}
