//! The conflicts of a grammar in which a few rules have new machines.
//!
//! A rewrite keeps each rule's language, so First and nullability hold, and Follow can only shrink.
//! A candidate is therefore judged by looking at the rules that it touches alone, however large the
//! grammar is. The judgement may find a conflict that is gone, but never misses one.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::Budget;
use crate::grammar::{RuleId, Symbol};
use crate::rewrite::machine::Machine;

/// A machine with the sets of its states.
pub(super) struct Guided {
    pub machine: Machine,
    pub ini: Vec<TokenSet>,
    pub is_nullable: Vec<bool>,
    /// About how many symbols it takes to write.
    pub size: usize,
}

/// A state whose moves share tokens.
#[derive(Clone)]
pub(super) struct Clash {
    pub state: usize,
    pub tokens: TokenSet,
    /// Those of the tokens that clash as members of the rule's Follow.
    pub following: TokenSet,
    /// The competing arcs, with their guide sets.
    pub arcs: Vec<(Symbol, TokenSet)>,
}

/// A rule that a candidate changes, or whose callers it changes.
#[derive(Clone)]
pub(super) struct Touched {
    pub rule: RuleId,
    pub guided: Rc<Guided>,
    pub is_changed: bool,
    pub is_called: bool,
    pub follow: TokenSet,
    pub clashes: Vec<Clash>,
}

/// An analysis with the repairs that have been accepted since.
pub(super) struct View<'a> {
    pub analysis: &'a Analysis,
    pub heights: &'a [usize],
    rules: FxHashMap<RuleId, Touched>,
    new_callers: FxHashMap<RuleId, FxHashSet<RuleId>>,
    /// For a rule, each caller with the tokens that it lets follow. Emptied by each repair.
    contexts: FxHashMap<RuleId, Rc<[(RuleId, TokenSet)]>>,
    union: Union,
}

impl<'a> View<'a> {
    pub fn new(analysis: &'a Analysis, heights: &'a [usize]) -> Self {
        let (rules, new_callers, contexts, union) = Default::default();
        Self { analysis, heights, rules, new_callers, contexts, union }
    }

    /// A rule as it stands.
    pub fn rule(&mut self, rule: RuleId) -> &Touched {
        if !self.rules.contains_key(&rule) {
            let guided = self.guide(Machine::of_rule(self.analysis.network(), rule));
            let follow = self.analysis.follow(rule).clone();
            let clashes = self.clashes(&guided, &follow);
            let entry =
                Touched { rule, guided, is_changed: false, is_called: true, follow, clashes };
            self.rules.insert(rule, entry);
        }
        &self.rules[&rule]
    }

    pub fn accept(&mut self, touched: Vec<Touched>) {
        for mut entry in touched {
            for (_, symbol, _) in entry.guided.machine.arcs() {
                if let Symbol::Rule(callee) = symbol {
                    self.new_callers.entry(callee).or_default().insert(entry.rule);
                }
            }
            entry.is_changed |= self.rule(entry.rule).is_changed;
            self.rules.insert(entry.rule, entry);
        }
        self.contexts = FxHashMap::default();
    }

    pub fn changes(&self) -> impl Iterator<Item = (RuleId, Machine)> {
        let changed = self.rules.values().filter(|entry| entry.is_changed);
        changed.map(|entry| (entry.rule, entry.guided.machine.clone()))
    }

    pub fn guide(&mut self, machine: Machine) -> Rc<Guided> {
        let count = machine.states.len();
        let mut ini = vec![TokenSet::default(); count];
        let mut is_nullable: Vec<bool> = machine.states.iter().map(|it| it.is_final).collect();
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            let mut looks_ahead = false;
            for (state, own) in machine.states.iter().enumerate().rev() {
                let was_nullable = is_nullable[state];
                for &(symbol, to) in &own.arcs {
                    if self.add_first(symbol) {
                        self.union.add(&ini[to]);
                        is_nullable[state] |= is_nullable[to];
                        looks_ahead |= to < state;
                    }
                }
                let tokens = self.union.take();
                is_settled &= tokens == ini[state] && was_nullable == is_nullable[state];
                ini[state] = tokens;
            }
            is_settled |= !looks_ahead;
        }
        // The pieces of one class of characters are written as one symbol.
        let is_one = |a: &(Symbol, usize), b: &(Symbol, usize)| {
            self.analysis.grammar().lexicon.by_character
                && matches!((a.0, b.0), (Symbol::Terminal(_), Symbol::Terminal(_)))
                && a.1 == b.1
        };
        let size = machine.states.iter().map(|state| state.arcs.chunk_by(is_one).count()).sum();
        Rc::new(Guided { machine, ini, is_nullable, size })
    }

    /// Gathers First of `symbol`, and tells whether it is nullable.
    fn add_first(&mut self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => self.union.insert(terminal),
            Symbol::Rule(rule) => self.union.add(self.analysis.first(rule)),
        }
        self.is_nullable(symbol)
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.analysis.is_nullable(rule))
    }

    /// Gathers what can come next in `state`.
    fn add_next(&mut self, guided: &Guided, state: usize, follow: &TokenSet) {
        self.union.add(&guided.ini[state]);
        if guided.is_nullable[state] {
            self.union.add(follow);
        }
    }

    fn clashes(&mut self, guided: &Guided, follow: &TokenSet) -> Vec<Clash> {
        let (mut clashes, mut shared) = (Vec::new(), Union::default());
        for (state, own) in guided.machine.states.iter().enumerate() {
            let has_calls = own.arcs.iter().any(|arc| matches!(arc.0, Symbol::Rule(_)));
            if own.arcs.len() + usize::from(own.is_final) < 2 || !has_calls && !own.is_final {
                continue;
            }
            let mut arcs = Vec::new();
            for &(symbol, to) in &own.arcs {
                if self.add_first(symbol) {
                    self.add_next(guided, to, follow);
                }
                arcs.push((symbol, self.union.take()));
            }
            for guide in arcs.iter().map(|arc| &arc.1).chain(own.is_final.then_some(follow)) {
                self.union.add_noting_shared(guide, &mut shared);
            }
            self.union.clear();
            let tokens = shared.take();
            if !tokens.is_empty() {
                arcs.retain(|(_, guide)| guide.intersects(&tokens));
                let following = match guided.is_nullable[state] {
                    true => tokens.intersection(follow),
                    false => TokenSet::default(),
                };
                clashes.push(Clash { state, tokens, following, arcs });
            }
        }
        clashes
    }

    /// Gathers what `caller` lets follow `callee`, and tells whether it calls it at all.
    fn add_context(&mut self, caller: &Guided, follow: &TokenSet, callee: RuleId) -> bool {
        let calls = caller.machine.arcs().filter(|arc| arc.1 == callee.into());
        calls.map(|(_, _, to)| self.add_next(caller, to, follow)).count() > 0
    }

    /// The callers of `rule` as they stand, each with the tokens that it lets follow.
    pub fn contexts(
        &mut self,
        rule: RuleId,
        budget: &mut Budget,
    ) -> Option<Rc<[(RuleId, TokenSet)]>> {
        if !self.contexts.contains_key(&rule) {
            let (analysis, mut contexts) = (self.analysis, Vec::new());
            let sites = analysis.call_sites(rule).map(|arc| analysis.network().rule_of(arc.from));
            let mut callers: BTreeSet<RuleId> = sites.collect();
            callers.extend(self.new_callers.get(&rule).into_iter().flatten());
            budget.spend(callers.len()).ok()?;
            for caller in callers {
                let Touched { guided, follow, is_called, .. } = self.rule(caller);
                let (guided, follow, is_called) = (guided.clone(), follow.clone(), *is_called);
                budget.spend(guided.size / 4).ok()?;
                if is_called && self.add_context(&guided, &follow, rule) {
                    contexts.push((caller, self.union.take()));
                }
            }
            self.contexts.insert(rule, contexts.into());
        }
        self.contexts.get(&rule).cloned()
    }

    /// Works out who still calls each of the rules, what follows it, and its conflicts.
    pub fn judge(&mut self, touched: &mut [Touched], budget: &mut Budget) -> Option<()> {
        let grammar = self.analysis.grammar();
        for at in 0..touched.len() {
            let contexts = self.contexts(touched[at].rule, budget)?;
            budget.spend(contexts.len() + touched[at].guided.size * 4).ok()?;
            let is_outside = |caller: RuleId| touched.iter().all(|entry| entry.rule != caller);
            let outside = contexts.iter().filter(|context| is_outside(context.0));
            let callers = outside.map(|context| self.union.add(&context.1)).count();
            let is_axiom = touched[at].rule == grammar.axiom();
            if is_axiom {
                self.union.insert(grammar.end());
            }
            (touched[at].follow, touched[at].is_called) =
                (self.union.take(), callers > 0 || is_axiom);
        }
        let mut pending: Vec<usize> =
            (0..touched.len()).filter(|&it| touched[it].is_called).collect();
        while let Some(caller) = pending.pop() {
            let (guided, follow) = (touched[caller].guided.clone(), touched[caller].follow.clone());
            budget.spend(touched.len() * (1 + guided.size / 8)).ok()?;
            for (at, callee) in touched.iter_mut().enumerate() {
                if !self.add_context(&guided, &follow, callee.rule) {
                    continue;
                }
                self.union.add(&callee.follow);
                let grown = self.union.take();
                if !callee.is_called || grown != callee.follow {
                    (callee.follow, callee.is_called) = (grown, true);
                    pending.push(at);
                }
            }
        }
        for entry in touched {
            entry.clashes = if entry.is_called {
                self.clashes(&entry.guided, &entry.follow)
            } else {
                Vec::new()
            };
        }
        Some(())
    }
}
