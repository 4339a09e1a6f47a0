//! Builds the vector by the three operations of the textbook (Crespi Reghizzi, Breveglieri and
//! Morzenti, *Formal Languages and Compilation*), with no lookahead and no shortcut.
//!
//! Set i holds ⟨q, j⟩ when the machine of q can be called after j tokens, and be in q after i. The
//! pairs of a set are visited in the order in which they are added. A call and a final pair of the
//! called machine give a nonterminal shift when the later of the two is visited. So a rule that
//! matches nothing needs no second pass, and each pair rests only on earlier ones.

use rustc_hash::FxHashMap;

use super::{Pair, Vector, Way};
use crate::analysis::Analysis;
use crate::grammar::{Budget, Diagnostic, OutOfBudget, RuleId, Symbol, TerminalId};
use crate::network::{StateId, Transition};
use crate::parse::recorder::too_many_steps;

/// For each step that the limit allows: pairs, and arcs or ways that are looked at. Each token of
/// the input allows some steps more, up to a vector of a few gigabytes.
const PAIRS_PER_STEP: usize = 5;
const WORK_PER_STEP: u64 = 100;
const STEPS_PER_TOKEN: usize = 12;
const MOST_STEPS_FOR_TOKENS: usize = 6_000_000;

/// When the pair after a call that matches nothing is added. The sets are the same either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EmptyCalls {
    /// Once the called machine has a final pair.
    Completed,
    /// With the call (Aycock and Horspool 2002). Such a vector serves only for its order.
    SteppedOver,
}

struct Builder<'a> {
    analysis: &'a Analysis,
    empty_calls: EmptyCalls,
    vector: Vector,
    /// The pairs of the newest set, by state and origin.
    newest: FxHashMap<(StateId, u32), u32>,
    /// By set and rule, the visited pairs that call the rule, each with its arc.
    callers: FxHashMap<(u32, RuleId), Vec<(u32, Transition)>>,
    /// By rule, the visited final pairs of the newest set whose origin is that set.
    empty_matches: FxHashMap<RuleId, Vec<u32>>,
    most_pairs: usize,
    budget: Budget,
}

pub(super) fn build(
    analysis: &Analysis,
    tokens: &[TerminalId],
    empty_calls: EmptyCalls,
    job: &Budget,
) -> Result<Vector, Diagnostic> {
    let limit = analysis.grammar().limits.steps;
    let steps = limit.saturating_add((tokens.len() * STEPS_PER_TOKEN).min(MOST_STEPS_FOR_TOKENS));
    let mut builder = Builder {
        analysis,
        empty_calls,
        vector: Vector { starts: vec![0], ..Vector::default() },
        newest: FxHashMap::default(),
        callers: FxHashMap::default(),
        empty_matches: FxHashMap::default(),
        most_pairs: steps.saturating_mul(PAIRS_PER_STEP),
        budget: job.aside((steps as u64).saturating_mul(WORK_PER_STEP)),
    };
    builder.read(tokens).map_err(|_| too_many_steps(limit))?;
    Ok(builder.vector)
}

impl Builder<'_> {
    fn read(&mut self, tokens: &[TerminalId]) -> Result<(), OutOfBudget> {
        self.add(self.analysis.network().start(), 0, Way::Start);
        for &token in tokens {
            let scans = self.complete_set(token)?;
            if scans.is_empty() {
                break;
            }
            self.vector.starts.push(self.vector.pairs.len() as u32);
            self.newest.clear();
            self.empty_matches.clear();
            for (from, arc) in scans {
                self.scan(from, arc);
            }
        }
        Ok(())
    }

    fn set(&self) -> u32 {
        self.vector.set_count() as u32 - 1
    }

    /// Applies closure and nonterminal shift until the newest set stops growing. Returns the pairs
    /// that can scan the token `next`, each with its arc.
    fn complete_set(&mut self, next: TerminalId) -> Result<Vec<(u32, Transition)>, OutOfBudget> {
        let network = self.analysis.network();
        let is_at_end = next == self.analysis.grammar().end();
        let mut scans = Vec::new();
        let mut index = self.vector.starts[self.set() as usize];
        while let Some(&Pair { state, .. }) = self.vector.pairs.get(index as usize) {
            for arc in network.arcs(state) {
                match arc.symbol {
                    Symbol::Rule(callee) => self.call(index, arc, callee, is_at_end),
                    Symbol::Terminal(terminal) if terminal != next => {}
                    // The end marker is matched without being consumed.
                    Symbol::Terminal(_) if is_at_end => self.scan(index, arc),
                    Symbol::Terminal(_) => scans.push((index, arc)),
                }
            }
            if network.is_final(state) {
                self.complete(index, network.rule_of(state));
            }
            self.budget.spend(network.arcs(state).len())?;
            if self.vector.pairs.len() > self.most_pairs {
                return Err(OutOfBudget);
            }
            index += 1;
        }
        Ok(scans)
    }

    fn scan(&mut self, from: u32, arc: Transition) {
        self.add(arc.to, self.vector.pair(from).origin, Way::Scan { from, arc: arc.id });
    }

    fn shift(&mut self, from: u32, arc: Transition, completed: u32) {
        let way = Way::Shift { from, arc: arc.id, completed };
        self.add(arc.to, self.vector.pair(from).origin, way);
    }

    /// The closure of one arc, and its shift if the callee is known to match nothing.
    fn call(&mut self, from: u32, arc: Transition, callee: RuleId, is_at_end: bool) {
        let analysis = self.analysis;
        let initial = analysis.network().initial(callee);
        self.add(initial, self.set(), Way::Closure { from, arc: arc.id });
        self.callers.entry((self.set(), callee)).or_default().push((from, arc));
        if self.empty_calls == EmptyCalls::SteppedOver {
            let ends_here =
                is_at_end && analysis.mentions_end() && analysis.finishes_at_end(initial);
            if ends_here || analysis.is_state_nullable(initial) {
                self.shift(from, arc, from);
            }
            return;
        }
        for completed in self.empty_matches.get(&callee).cloned().unwrap_or_default() {
            self.shift(from, arc, completed);
        }
    }

    /// Shifts every pair that called `rule` where the final pair `completed` has its origin.
    fn complete(&mut self, completed: u32, rule: RuleId) {
        let origin = self.vector.pair(completed).origin;
        if origin == self.set() {
            self.empty_matches.entry(rule).or_default().push(completed);
        }
        for (from, arc) in self.callers.get(&(origin, rule)).cloned().unwrap_or_default() {
            self.shift(from, arc, completed);
        }
    }

    /// Puts a pair into the newest set, or notes one more way to it.
    fn add(&mut self, state: StateId, origin: u32, way: Way) {
        self.budget.charge(1);
        let fresh = self.vector.pairs.len() as u32;
        let index = *self.newest.entry((state, origin)).or_insert(fresh);
        let Some(pair) = self.vector.pairs.get_mut(index as usize) else {
            self.vector.pairs.push(Pair {
                state,
                origin,
                way,
                other_way: None,
                has_several_operations: false,
                is_in_tree: false,
            });
            return;
        };
        pair.has_several_operations |= !pair.way.is_same_operation(way);
        // A machine is entered in one way, however many calls it has.
        if !matches!(way, Way::Closure { .. }) {
            pair.other_way.get_or_insert(way);
        }
    }
}
