//! The places in the source that a machine's moves come from.
//!
//! Minimization merges them, and only messages need them, so they are worked out on demand by
//! running the rule's nondeterministic automaton beside its machine.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ArcId, Network, StateId, builder};
use crate::automata::{ACCEPT, Nfa, START};
use crate::grammar::{DrawnState, RuleId, Span};

/// The spans behind the arcs and final states of one machine, each list in source order.
#[derive(Debug, Default)]
pub(crate) struct Origins {
    arcs: FxHashMap<ArcId, Vec<Span>>,
    returns: FxHashMap<StateId, Vec<Span>>,
}

impl Origins {
    pub fn new(network: &Network, rule: RuleId) -> Self {
        let mut origins = Self::default();
        match &network.grammar()[rule].drawn {
            Some(states) => origins.copy_drawn(network, rule, states),
            None => origins.trace_expression(network, rule),
        }
        for spans in origins.arcs.values_mut().chain(origins.returns.values_mut()) {
            spans.sort_unstable();
            spans.dedup();
        }
        origins
    }

    /// The mentions of its symbol that an arc stands for.
    pub fn of_arc(&self, arc: ArcId) -> &[Span] {
        self.arcs.get(&arc).map_or(&[], Vec::as_slice)
    }

    /// The ends of the alternatives that finish at a final state.
    pub fn of_return(&self, state: StateId) -> &[Span] {
        self.returns.get(&state).map_or(&[], Vec::as_slice)
    }

    fn copy_drawn(&mut self, network: &Network, rule: RuleId, drawn: &[DrawnState]) {
        // A fresh initial state stands where the state that it copies does.
        let added = network.states(rule).len() - drawn.len();
        for (index, state) in network.states(rule).enumerate() {
            let given = &drawn[index.saturating_sub(added)];
            self.returns.insert(state, vec![given.span]);
            for (arc, given) in network.arcs(state).zip(&given.arcs) {
                self.arcs.insert(arc.id, vec![given.span]);
            }
        }
    }

    /// Visits every pair of an automaton state and a machine state that one string leads to.
    fn trace_expression(&mut self, network: &Network, rule: RuleId) {
        let mut nfa = Nfa::new();
        if builder::load(&mut nfa, &network.grammar()[rule], usize::MAX).is_err() {
            return;
        }
        let arc_on: FxHashMap<_, _> =
            network.machine_arcs(rule).map(|arc| ((arc.from, arc.symbol), arc)).collect();
        let mut pending = vec![(START, network.initial(rule))];
        let mut seen = FxHashSet::default();
        while let Some((position, state)) = pending.pop() {
            if !seen.insert((position, state)) {
                continue;
            }
            for step in nfa.arcs(position) {
                let Some(label) = step.label else {
                    if step.to as usize == ACCEPT {
                        let end = Span { start: step.span.end, end: step.span.end };
                        self.returns.entry(state).or_default().push(end);
                    }
                    pending.push((step.to as usize, state));
                    continue;
                };
                if let Some(arc) = arc_on.get(&(state, nfa.symbols()[label as usize])) {
                    self.arcs.entry(arc.id).or_default().push(step.span);
                    pending.push((step.to as usize, arc.to));
                }
            }
        }
    }
}
