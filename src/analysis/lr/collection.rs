//! The canonical collection of item sets, with lookaheads (LR(1) and the pilot) or without.
//!
//! This is Knuth's construction (1965), on places in rules instead of dotted productions. A set is
//! known by its base: the items that a move leads to. Its closure adds the beginnings of the rules
//! that those can call. Sets are numbered as they are found, breadth-first.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::MacroState;
use super::items::{CoreId, Cores};
use crate::analysis::{TokenSet, Union};
use crate::grammar::{Budget, Grammar, OutOfBudget, RuleId, Symbol};

/// Items looked at for each state that the limit allows.
const WORK_PER_STATE: u64 = 150;
/// Hashing this many words of a lookahead costs as much as looking at an item.
const WORDS_PER_ITEM: usize = 16;

type Base = Vec<(CoreId, TokenSet)>;

/// Refuses more than `most` states, and more work than so many should take.
pub(super) fn collection(
    grammar: &Grammar,
    cores: &Cores,
    with_lookahead: bool,
    most: usize,
    job: &Budget,
) -> Result<Vec<MacroState>, OutOfBudget> {
    let at_end =
        if with_lookahead { TokenSet::from_iter([grammar.end()]) } else { TokenSet::default() };
    let mut first = MacroState::default();
    match cores.start {
        Some(start) => first.base.push((start, at_end)),
        None => first.closure.push((grammar.axiom(), at_end)),
    }
    let mut builder = Builder {
        cores,
        with_lookahead,
        rule_slots: vec![None; grammar.rules.len()],
        symbol_slots: vec![None; grammar.terminals.len() + grammar.rules.len()],
        terminal_count: grammar.terminals.len(),
        union: Union::default(),
        budget: job.aside((most as u64).saturating_mul(WORK_PER_STATE)),
    };
    let mut states = vec![first];
    let mut numbers: FxHashMap<Base, usize> = FxHashMap::default();
    let mut next = 0;
    while next < states.len() {
        builder.close(&mut states[next]);
        for (symbol, base) in builder.successors(&states[next]) {
            let target = *numbers.entry(base).or_insert_with_key(|base| {
                states.push(MacroState { base: base.clone(), ..MacroState::default() });
                states.len() - 1
            });
            states[next].moves.push((symbol, target));
        }
        states[next].moves.sort_unstable();
        builder.budget.spend(0)?;
        if states.len() > most {
            return Err(OutOfBudget);
        }
        next += 1;
    }
    Ok(states)
}

struct Builder<'a> {
    cores: &'a Cores,
    with_lookahead: bool,
    /// Where each rule stands in the closure at hand, and each symbol among its successors.
    rule_slots: Vec<Option<usize>>,
    symbol_slots: Vec<Option<usize>>,
    terminal_count: usize,
    union: Union,
    budget: Budget,
}

impl Builder<'_> {
    /// An item (q, t) with `q -B-> r` adds the beginnings of B, with each lookahead in Ini(r), and
    /// with t if r is nullable.
    fn close(&mut self, state: &mut MacroState) {
        let mut pending = VecDeque::new();
        for (slot, (rule, _)) in state.closure.iter().enumerate() {
            self.rule_slots[rule.index()] = Some(slot);
            pending.push_back(slot);
        }
        for (core, lookahead) in &state.base {
            self.predict(*core, lookahead, &mut state.closure, &mut pending);
        }
        while let Some(slot) = pending.pop_front() {
            let (rule, lookahead) = state.closure[slot].clone();
            for &core in self.cores.entries(rule) {
                self.predict(core, &lookahead, &mut state.closure, &mut pending);
            }
        }
        for (rule, _) in &state.closure {
            self.rule_slots[rule.index()] = None;
        }
    }

    /// Adds the rules that one item calls, and queues those that are new or have gained lookahead.
    fn predict(
        &mut self,
        core: CoreId,
        lookahead: &TokenSet,
        closure: &mut Vec<(RuleId, TokenSet)>,
        pending: &mut VecDeque<usize>,
    ) {
        for (rule, after) in self.cores.calls(core) {
            self.budget.charge(1);
            let slot = self.rule_slots[rule.index()];
            let mut set = TokenSet::default();
            if self.with_lookahead {
                if let Some(slot) = slot {
                    self.union.add(&closure[slot].1);
                }
                self.union.add(&after.ini);
                if after.is_nullable {
                    self.union.add(lookahead);
                }
                set = self.union.take();
            }
            match slot {
                Some(slot) if closure[slot].1 != set => {
                    closure[slot].1 = set;
                    pending.push_back(slot);
                }
                None if !(self.with_lookahead && set.is_empty()) => {
                    self.rule_slots[rule.index()] = Some(closure.len());
                    pending.push_back(closure.len());
                    closure.push((rule, set));
                }
                _ => {}
            }
        }
    }

    /// The base after each symbol, in the order in which the items mention the symbols.
    fn successors(&mut self, state: &MacroState) -> Vec<(Symbol, Base)> {
        let terminal_count = self.terminal_count;
        let index = |symbol| match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Rule(rule) => terminal_count + rule.index(),
        };
        let mut successors: Vec<(Symbol, Vec<_>)> = Vec::new();
        for (core, lookahead) in state.items(self.cores) {
            for &(symbol, to) in &self.cores[core].arcs {
                // A lookahead is hashed with its item, word by word.
                self.budget.charge(1 + lookahead.words() / WORDS_PER_ITEM);
                let slot = *self.symbol_slots[index(symbol)].get_or_insert_with(|| {
                    self.budget.charge(1);
                    successors.push((symbol, Vec::new()));
                    successors.len() - 1
                });
                successors[slot].1.push((to, lookahead.clone()));
            }
        }
        for (symbol, base) in &mut successors {
            self.symbol_slots[index(*symbol)] = None;
            self.merge_equal_places(base);
        }
        successors
    }

    /// Orders a base, and unites the lookaheads of the items that have come to one place.
    fn merge_equal_places(&mut self, base: &mut Base) {
        base.sort_unstable_by_key(|&(core, _)| core);
        base.dedup_by(|later, kept| {
            let converges = later.0 == kept.0;
            if converges {
                self.union.add(&kept.1);
                self.union.add(&later.1);
                kept.1 = self.union.take();
            }
            converges
        });
    }
}
