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
    /// The least offer that a state has had. Lengths can be exponential, so they saturate.
    lengths: Vec<u64>,
    /// The first arc of such a string; `None` at a final state.
    first_arcs: Vec<Option<ArcId>>,
    is_settled: Vec<bool>,
}

/// The states that have an offer, by its length. Most lengths are small and shared.
type Waiting = BTreeMap<u64, Vec<StateId>>;

impl Shortest {
    pub fn new(network: &Network, calls: &Calls, measure: Measure) -> Self {
        let count = network.state_count();
        let mut shortest = Self {
            measure,
            lengths: vec![0; count],
            first_arcs: vec![None; count],
            is_settled: vec![false; count],
        };
        let finals = network.all_states().filter(|&state| network.is_final(state));
        let mut waiting = Waiting::from([(0, finals.collect())]);
        while let Some((_, mut states)) = waiting.pop_first() {
            // All are settled before any makes an offer, so their order does not matter.
            states
                .retain(|state| !std::mem::replace(&mut shortest.is_settled[state.index()], true));
            for state in states {
                for arc in network.arcs_into(state) {
                    shortest.offer(network, arc, &mut waiting);
                }
                let rule = network.rule_of(state);
                if network.initial(rule) == state {
                    for &call in calls.sites(rule) {
                        shortest.offer(network, network.arc(call), &mut waiting);
                    }
                }
            }
        }
        shortest
    }

    /// Lets `arc` offer a length to its source, if it has one yet. Of equal offers, that of the
    /// earlier arc is kept.
    fn offer(&mut self, network: &Network, arc: Transition, waiting: &mut Waiting) {
        let from = arc.from.index();
        if self.is_settled[from] {
            return;
        }
        let Some(length) = self.through(network, arc) else { return };
        match self.first_arcs[from] {
            Some(best) if (self.lengths[from], best) <= (length, arc.id) => return,
            Some(_) if self.lengths[from] == length => {}
            _ => waiting.entry(length).or_default().push(arc.from),
        }
        self.lengths[from] = length;
        self.first_arcs[from] = Some(arc.id);
    }

    pub fn length(&self, state: StateId) -> Option<u64> {
        self.is_settled[state.index()].then(|| self.lengths[state.index()])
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
