//! The shortest string from each state to the end of its rule.
//!
//! Length 0 means nullable and no length means unproductive, so this one pass answers both.
//!
//! States are settled in the order of their lengths, backwards from the final ones. An arc offers
//! a length to its source once its target is settled, and for a call the callee's initial state
//! too. No offer is shorter than what it rests on, so the least offer that waits is always right.
//! This is Knuth's generalization of Dijkstra's algorithm to grammars (1977).

use std::collections::BTreeMap;

use super::calls::Calls;
use crate::grammar::{Symbol, TerminalId};
use crate::network::{ArcId, Network, StateId, Transition};

/// Which strings count, and how long they are. The three differ only in their view of the end marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The end marker is a token like any other.
    AllTokens,
    /// The end marker adds nothing to a length, as it is not consumed.
    ConsumedTokens,
    /// Only strings of end markers count: what can match once the input has ended.
    EndMarkersOnly,
}

#[derive(Debug)]
pub(crate) struct Shortest {
    measure: Measure,
    /// Lengths can be exponential, so they saturate.
    lengths: Vec<Option<u64>>,
    /// The first arc of such a string; `None` at a final state.
    first_arcs: Vec<Option<ArcId>>,
}

impl Shortest {
    pub fn new(network: &Network, calls: &Calls, measure: Measure) -> Self {
        let count = network.state_count();
        let mut shortest =
            Self { measure, lengths: vec![None; count], first_arcs: vec![None; count] };
        let mut best_offers = vec![u64::MAX; count];
        // Most lengths are small and shared, so the states wait in one list for each.
        let finals = network.all_states().filter(|&state| network.is_final(state));
        let finals: Vec<(StateId, Option<ArcId>)> = finals.map(|state| (state, None)).collect();
        let mut offers = BTreeMap::from([(0, finals)]);
        while let Some((length, mut states)) = offers.pop_first() {
            states.sort_unstable();
            for (state, first_arc) in states {
                if shortest.length(state).is_some() {
                    continue;
                }
                shortest.lengths[state.index()] = Some(length);
                shortest.first_arcs[state.index()] = first_arc;
                for arc in arcs_resting_on(network, calls, state) {
                    if shortest.length(arc.from).is_none()
                        && let Some(offer) = shortest.through(network, arc)
                        && offer <= best_offers[arc.from.index()]
                    {
                        best_offers[arc.from.index()] = offer;
                        offers.entry(offer).or_default().push((arc.from, Some(arc.id)));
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
            Symbol::Terminal(token) => match self.measure {
                Measure::AllTokens => Some(1),
                Measure::ConsumedTokens => Some(u64::from(token != network.grammar().end())),
                Measure::EndMarkersOnly => (token == network.grammar().end()).then_some(1),
            },
            Symbol::Rule(rule) => self.length(network.initial(rule)),
        }
    }

    /// The length of the shortest string of `symbols`, which must be productive.
    pub fn of_symbols(&self, network: &Network, symbols: &[Symbol]) -> u64 {
        let lengths = symbols.iter().filter_map(|&symbol| self.of_symbol(network, symbol));
        lengths.fold(0, u64::saturating_add)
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

/// The arcs whose length depends on that of `state`: those into it, and the calls that start at it.
fn arcs_resting_on(
    network: &Network,
    calls: &Calls,
    state: StateId,
) -> impl Iterator<Item = Transition> {
    let rule = network.rule_of(state);
    let sites = if network.initial(rule) == state { calls.sites(rule) } else { &[] };
    network.arcs_into(state).chain(sites.iter().map(|&arc| network.arc(arc)))
}
