//! The conflicts of a grammar in which a few rules have new machines.
//!
//! A rewrite keeps each rule's language, so First and nullability hold, and Follow can only shrink.
//! A candidate is therefore judged by looking at the rules that it touches alone, however large the
//! grammar is. The judgement may find a conflict that is gone, but never misses one.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, MachineSets, Overlap, TokenSet, Union};
use crate::grammar::{Budget, RuleId, Symbol};
use crate::rewrite::machine::Machine;

/// A machine with the sets of its states.
pub(super) struct Guided {
    pub machine: Machine,
    pub sets: MachineSets,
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

/// A rule as it stands in the overlay or in a candidate.
#[derive(Clone)]
pub(super) struct RuleState {
    pub rule: RuleId,
    pub guided: Rc<Guided>,
    pub is_changed: bool,
    pub is_called: bool,
    pub follow: TokenSet,
    pub clashes: Vec<Clash>,
}

/// A caller of some rule, with the tokens that it lets follow that rule.
pub(super) struct Context {
    pub caller: RuleId,
    pub following: TokenSet,
}

/// An analysis with the repairs that have been accepted since it was made.
pub(super) struct Overlay<'a> {
    pub analysis: &'a Analysis,
    /// How many rules deep each rule can begin.
    pub heights: &'a [usize],
    /// The rules that have been looked at.
    rules: FxHashMap<RuleId, RuleState>,
    /// The callers of each rule among the repaired ones.
    new_callers: FxHashMap<RuleId, FxHashSet<RuleId>>,
    /// A cache, which each repair empties.
    contexts: FxHashMap<RuleId, Rc<[Context]>>,
    union: Union,
    overlap: Overlap,
}

impl<'a> Overlay<'a> {
    pub fn new(analysis: &'a Analysis, heights: &'a [usize]) -> Self {
        Self {
            analysis,
            heights,
            rules: FxHashMap::default(),
            new_callers: FxHashMap::default(),
            contexts: FxHashMap::default(),
            union: Union::default(),
            overlap: Overlap::default(),
        }
    }

    pub fn rule(&mut self, rule: RuleId) -> &RuleState {
        if !self.rules.contains_key(&rule) {
            let guided = self.guide(self.analysis.network().machine(rule));
            let follow = self.analysis.follow(rule).clone();
            let clashes = self.clashes(&guided, &follow);
            let entry =
                RuleState { rule, guided, is_changed: false, is_called: true, follow, clashes };
            self.rules.insert(rule, entry);
        }
        &self.rules[&rule]
    }

    /// Makes a judged candidate's rules the ones that stand.
    pub fn accept(&mut self, touched: Vec<RuleState>) {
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

    /// The repaired rules with their new machines.
    pub fn changes(&self) -> impl Iterator<Item = (RuleId, Machine)> {
        let changed = self.rules.values().filter(|entry| entry.is_changed);
        changed.map(|entry| (entry.rule, entry.guided.machine.clone()))
    }

    pub fn guide(&self, machine: Machine) -> Rc<Guided> {
        // The pieces of one class of characters are written as one symbol.
        let is_one_class = |a: &(Symbol, usize), b: &(Symbol, usize)| {
            self.analysis.grammar().lexicon.by_character
                && matches!((a.0, b.0), (Symbol::Terminal(_), Symbol::Terminal(_)))
                && a.1 == b.1
        };
        let size =
            machine.states().map(|it| machine.arcs_of(it).chunk_by(is_one_class).count()).sum();
        let sets = MachineSets::new(self.analysis, &machine);
        Rc::new(Guided { machine, sets, size })
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.analysis.is_nullable(rule))
    }

    fn clashes(&mut self, guided: &Guided, follow: &TokenSet) -> Vec<Clash> {
        let Guided { machine, sets, .. } = guided;
        let mut clashes = Vec::new();
        for state in machine.states() {
            let only_shifts = !machine.is_final(state)
                && machine.arcs_of(state).iter().all(|arc| matches!(arc.0, Symbol::Terminal(_)));
            if machine.move_count(state) < 2 || only_shifts {
                continue;
            }
            let mut arcs = Vec::new();
            for &(symbol, to) in machine.arcs_of(state) {
                sets.add_guide(self.analysis, symbol, to, follow, &mut self.union);
                arcs.push((symbol, self.union.take()));
            }
            let of_return = machine.is_final(state).then_some(follow);
            let tokens = self.overlap.among(arcs.iter().map(|(_, guide)| guide).chain(of_return));
            if tokens.is_empty() {
                continue;
            }
            arcs.retain(|(_, guide)| guide.intersects(&tokens));
            let following = if sets.is_nullable(state) {
                tokens.intersection(follow)
            } else {
                TokenSet::default()
            };
            clashes.push(Clash { state, tokens, following, arcs });
        }
        clashes
    }

    /// The tokens that `caller` lets follow `callee`; `None` if it does not call it.
    fn following(&mut self, caller: &RuleState, callee: RuleId) -> Option<TokenSet> {
        let mut calls_it = false;
        for (_, symbol, to) in caller.guided.machine.arcs() {
            if symbol == callee.into() {
                caller.guided.sets.add_next(to, &caller.follow, &mut self.union);
                calls_it = true;
            }
        }
        calls_it.then(|| self.union.take())
    }

    /// The callers of `rule` as they stand.
    pub fn contexts(&mut self, rule: RuleId, budget: &mut Budget) -> Option<Rc<[Context]>> {
        if let Some(known) = self.contexts.get(&rule) {
            return Some(known.clone());
        }
        let analysis = self.analysis;
        let sites = analysis.call_sites(rule).map(|arc| analysis.network().rule_of(arc.from));
        let mut callers: BTreeSet<RuleId> = sites.collect();
        callers.extend(self.new_callers.get(&rule).into_iter().flatten());
        budget.spend(callers.len()).ok()?;
        let mut contexts = Vec::new();
        for caller in callers {
            let entry = self.rule(caller).clone();
            budget.spend(entry.guided.size / 4).ok()?;
            if entry.is_called
                && let Some(following) = self.following(&entry, rule)
            {
                contexts.push(Context { caller, following });
            }
        }
        Some(self.contexts.entry(rule).or_insert(contexts.into()).clone())
    }

    /// Works out who still calls each of a candidate's rules, what follows it, and its conflicts.
    pub fn judge(&mut self, touched: &mut [RuleState], budget: &mut Budget) -> Option<()> {
        self.follow_from_outside(touched, budget)?;
        self.follow_within(touched, budget)?;
        for entry in touched {
            entry.clashes.clear();
            if entry.is_called {
                entry.clashes = self.clashes(&entry.guided, &entry.follow);
            }
        }
        Some(())
    }

    /// Starts each Follow set with what the callers outside the candidate put in it.
    fn follow_from_outside(
        &mut self,
        touched: &mut [RuleState],
        budget: &mut Budget,
    ) -> Option<()> {
        let grammar = self.analysis.grammar();
        let inside: Vec<RuleId> = touched.iter().map(|entry| entry.rule).collect();
        for entry in touched {
            let contexts = self.contexts(entry.rule, budget)?;
            budget.spend(contexts.len() + entry.guided.size * 4).ok()?;
            entry.is_called = entry.rule == grammar.axiom();
            if entry.is_called {
                self.union.insert(grammar.end());
            }
            for context in contexts.iter().filter(|context| !inside.contains(&context.caller)) {
                self.union.add(&context.following);
                entry.is_called = true;
            }
            entry.follow = self.union.take();
        }
        Some(())
    }

    /// Passes Follow along the calls among the candidate's rules, until none grows. A rule is
    /// pending when it has been found to be called, or its Follow has grown, since its last turn.
    fn follow_within(&mut self, touched: &mut [RuleState], budget: &mut Budget) -> Option<()> {
        let mut pending: Vec<usize> =
            (0..touched.len()).filter(|&index| touched[index].is_called).collect();
        while let Some(index) = pending.pop() {
            let caller = touched[index].clone();
            budget.spend(touched.len() * (1 + caller.guided.size / 8)).ok()?;
            for (index, callee) in touched.iter_mut().enumerate() {
                let Some(following) = self.following(&caller, callee.rule) else { continue };
                self.union.add(&callee.follow);
                self.union.add(&following);
                let grown = self.union.take();
                if !callee.is_called || grown != callee.follow {
                    callee.follow = grown;
                    callee.is_called = true;
                    pending.push(index);
                }
            }
        }
        Some(())
    }
}
