//! The shortest string from each state to the end of its rule.
//!
//! Length 0 means nullable and no length means unproductive, so this one pass answers both. It is
//! Dijkstra's algorithm as Knuth extended it to grammars: a call arc counts once both its callee
//! and its target are settled.

use std::collections::BTreeMap;

use crate::analysis::ll1::calls::Calls;
use crate::grammar::{Symbol, TerminalId};
use crate::network::{ArcId, Network, StateId, Transition};

#[derive(Debug)]
pub(crate) struct Shortest {
    /// Lengths can be exponential, so they saturate.
    lengths: Vec<Option<u64>>,
    /// The first arc of such a string; `None` at a final state.
    first_arcs: Vec<Option<ArcId>>,
}

impl Shortest {
    pub fn new(network: &Network, calls: &Calls) -> Self {
        let count = network.state_count();
        let mut shortest = Self { lengths: vec![None; count], first_arcs: vec![None; count] };
        let mut offered = vec![u64::MAX; count];
        // Most lengths are small and shared, so the states wait in one list for each.
        let finals = network.all_states().filter(|&state| network.is_final(state));
        let mut queue =
            BTreeMap::from([(0, finals.map(|state| (state, None)).collect::<Vec<_>>())]);
        while let Some((length, mut states)) = queue.pop_first() {
            states.sort_unstable();
            for (state, first_arc) in states {
                if shortest.lengths[state.index()].is_some() {
                    continue;
                }
                shortest.lengths[state.index()] = Some(length);
                shortest.first_arcs[state.index()] = first_arc;
                let rule = network.rule_of(state);
                let sites = if network.initial(rule) == state { calls.sites(rule) } else { &[] };
                for arc in network.arcs_into(state).chain(sites.iter().map(|&arc| network.arc(arc)))
                {
                    if shortest.lengths[arc.from.index()].is_none()
                        && let Some(length) = shortest.through(network, arc)
                        && length <= offered[arc.from.index()]
                    {
                        offered[arc.from.index()] = length;
                        queue.entry(length).or_default().push((arc.from, Some(arc.id)));
                    }
                }
            }
        }
        shortest
    }

    pub fn length(&self, state: StateId) -> Option<u64> {
        self.lengths[state.index()]
    }

    pub fn of_symbol(&self, network: &Network, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(_) => Some(1),
            Symbol::Rule(rule) => self.length(network.initial(rule)),
        }
    }

    /// The shortest length from the source of `arc` that takes it.
    pub fn through(&self, network: &Network, arc: Transition) -> Option<u64> {
        Some(self.of_symbol(network, arc.symbol)?.saturating_add(self.length(arc.to)?))
    }

    /// The first arc of a shortest string. Following these, into calls too, always ends.
    pub fn first_arc(&self, state: StateId) -> Option<ArcId> {
        self.first_arcs[state.index()]
    }

    /// The symbols on a shortest way from `state` to the end of its rule.
    pub fn completion(&self, network: &Network, state: StateId) -> impl Iterator<Item = Symbol> {
        let arc = |state| self.first_arc(state).map(|arc| network.arc(arc));
        std::iter::successors(arc(state), move |last| arc(last.to)).map(|arc| arc.symbol)
    }

    /// The shortest string that `symbols` derive, from its start or backwards from its end.
    pub fn expand(
        &self,
        network: &Network,
        symbols: &[Symbol],
        backwards: bool,
    ) -> impl Iterator<Item = TerminalId> {
        let mut pending = symbols.to_vec();
        if !backwards {
            pending.reverse();
        }
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Symbol::Terminal(terminal) => return Some(terminal),
                    // The tree of an empty string can be exponentially large.
                    symbol if self.of_symbol(network, symbol) == Some(0) => {}
                    Symbol::Rule(rule) => {
                        let start = pending.len();
                        pending.extend(self.completion(network, network.initial(rule)));
                        if !backwards {
                            pending[start..].reverse();
                        }
                    }
                }
            }
        })
    }
}
