//! Left recursion: a rule that can call itself before any token is read.
//!
//! B is a left corner of A if A's machine can call B after nothing but nullable calls. A rule is
//! left-recursive exactly when it lies on a cycle of that relation.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::ll1::shortest::Shortest;
use crate::analysis::propagate::Dependencies;
use crate::grammar::{RuleId, Span};
use crate::network::{ArcId, Network, Origins, StateId, Transition};

/// Cycles shown for one group of mutually left-recursive rules; each search walks the group.
const CYCLES_PER_GROUP: usize = 8;

/// Which rules a rule can call first.
#[derive(Debug)]
pub(crate) struct LeftCorners {
    /// For each rule, the calls that only nullable calls precede.
    leading_calls: Vec<Vec<ArcId>>,
    /// For each state that nullable calls lead to from its initial state, the last of them.
    skipped_into: FxHashMap<StateId, ArcId>,
    /// Rules that lead to one another share a group. A caller's group is never below its callee's.
    group_of: Vec<u32>,
    recursive: FixedBitSet,
}

/// One call on a left-recursive cycle.
#[derive(Clone, Debug)]
pub(crate) struct CycleStep {
    pub call: ArcId,
    /// The nullable rules that the caller passes first.
    pub behind: Vec<RuleId>,
    pub span: Option<Span>,
}

impl LeftCorners {
    pub fn new(network: &Network, shortest: &Shortest) -> Self {
        let count = network.grammar().rules.len();
        let mut graph = Dependencies::new(count);
        let mut leading_calls = vec![Vec::new(); count];
        let mut skipped_into = FxHashMap::default();
        let mut pending = VecDeque::new();
        for rule in network.grammar().rules() {
            pending.push_back(network.initial(rule));
            while let Some(state) = pending.pop_front() {
                for arc in network.arcs(state) {
                    let Some(callee) = arc.callee() else { continue };
                    graph.add(rule.index(), callee.index());
                    leading_calls[rule.index()].push(arc.id);
                    if shortest.of_symbol(network, arc.symbol) == Some(0)
                        && arc.to != network.initial(rule)
                        && !skipped_into.contains_key(&arc.to)
                    {
                        skipped_into.insert(arc.to, arc.id);
                        pending.push_back(arc.to);
                    }
                }
            }
        }
        let mut group_of = vec![0; count];
        let mut recursive = FixedBitSet::with_capacity(count);
        for (group, rules) in graph.components().enumerate() {
            for &rule in &rules {
                group_of[rule] = group as u32;
                recursive.set(rule, rules.len() > 1 || graph.of(rule).any(|other| other == rule));
            }
        }
        Self { leading_calls, skipped_into, group_of, recursive }
    }

    pub fn is_recursive(&self, rule: RuleId) -> bool {
        self.recursive[rule.index()]
    }

    pub fn group(&self, rule: RuleId) -> u32 {
        self.group_of[rule.index()]
    }

    /// Whether `arc` is a call on a left-recursive cycle.
    pub fn is_on_cycle(&self, network: &Network, arc: Transition) -> bool {
        let rule = network.rule_of(arc.from);
        arc.callee().is_some_and(|callee| self.group(callee) == self.group(rule))
            && (arc.from == network.initial(rule) || self.skipped_into.contains_key(&arc.from))
    }

    /// Shortest cycles that pass through the given left-recursive rules.
    pub fn cycles(&self, network: &Network, rules: &[RuleId]) -> Vec<Vec<CycleStep>> {
        let mut covered = FxHashSet::default();
        let mut shown: FxHashMap<u32, usize> = FxHashMap::default();
        let mut cycles = Vec::new();
        for &rule in rules {
            let shown = shown.entry(self.group(rule)).or_default();
            if !covered.contains(&rule) && *shown < CYCLES_PER_GROUP {
                *shown += 1;
                let cycle = self.shortest_cycle(network, rule);
                covered.extend(cycle.iter().filter_map(|step| network.arc(step.call).callee()));
                cycles.push(cycle);
            }
        }
        cycles
    }

    /// Searches breadth-first from `root` until a call enters it again.
    fn shortest_cycle(&self, network: &Network, root: RuleId) -> Vec<CycleStep> {
        let mut entered_by: FxHashMap<RuleId, Transition> = FxHashMap::default();
        let mut pending = VecDeque::from([root]);
        while !entered_by.contains_key(&root)
            && let Some(rule) = pending.pop_front()
        {
            for &call in &self.leading_calls[rule.index()] {
                let arc = network.arc(call);
                if let Some(callee) = arc.callee()
                    && self.is_on_cycle(network, arc)
                    && !entered_by.contains_key(&callee)
                {
                    entered_by.insert(callee, arc);
                    pending.push_back(callee);
                }
            }
        }
        let mut cycle = Vec::new();
        let mut rule = root;
        while let Some(arc) = entered_by.remove(&rule) {
            rule = network.rule_of(arc.from);
            let span = Origins::new(network, rule).of_arc(arc.id).first().copied();
            cycle.push(CycleStep {
                call: arc.id,
                behind: self.skipped_before(network, arc.from),
                span,
            });
        }
        cycle.reverse();
        cycle
    }

    /// The nullable rules on the way from the initial state to `state`.
    fn skipped_before(&self, network: &Network, mut state: StateId) -> Vec<RuleId> {
        let mut rules = Vec::new();
        while let Some(&call) = self.skipped_into.get(&state) {
            rules.extend(network.arc(call).callee());
            state = network.arc(call).from;
        }
        rules.reverse();
        rules
    }
}
