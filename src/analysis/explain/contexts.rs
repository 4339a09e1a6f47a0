//! The shortest way from the start of a sentence to each state.
//!
//! Dijkstra's algorithm over the states. An arc costs the shortest string of its symbol, and
//! entering a call costs nothing. Of equally short ways, the one that leaves least to finish wins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::analysis::Analysis;
use crate::grammar::{RuleId, Symbol};
use crate::network::{ArcId, StateId};

/// Only ways that some sentence takes are counted, so unproductive rules are never entered.
pub(crate) struct Contexts<'a> {
    analysis: &'a Analysis,
    ways: Vec<Option<Way>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    /// Tokens before the state.
    prefix: u64,
    /// Tokens that the open calls still need.
    suffix: u64,
    /// The arc into the state; for an initial state, the call of its rule.
    last: Option<ArcId>,
}

impl<'a> Contexts<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let network = analysis.network();
        let shortest = &analysis.shortest;
        let mut ways = vec![None; network.state_count()];
        let start = Way { prefix: 0, suffix: 0, last: None };
        let mut queue = BinaryHeap::from([Reverse((start, network.start()))]);
        while let Some(Reverse((way, state))) = queue.pop() {
            if ways[state.index()].is_some() || shortest.length(state).is_none() {
                continue;
            }
            ways[state.index()] = Some(way);
            for arc in network.arcs(state) {
                let lengths = shortest.of_symbol(network, arc.symbol).zip(shortest.length(arc.to));
                let Some((own, rest)) = lengths else { continue };
                let last = Some(arc.id);
                if ways[arc.to.index()].is_none() {
                    let prefix = way.prefix.saturating_add(own);
                    queue.push(Reverse((Way { prefix, last, ..way }, arc.to)));
                }
                if let Some(entry) = arc.callee().map(|callee| network.initial(callee))
                    && ways[entry.index()].is_none()
                {
                    let suffix = way.suffix.saturating_add(rest);
                    queue.push(Reverse((Way { suffix, last, ..way }, entry)));
                }
            }
        }
        Self { analysis, ways }
    }

    /// The fewest tokens before `state`, if any sentence passes through it.
    pub fn distance(&self, state: StateId) -> Option<u64> {
        self.ways[state.index()].map(|way| way.prefix)
    }

    /// The fewest tokens between the start of its rule and `state`.
    pub fn distance_within_rule(&self, state: StateId) -> Option<u64> {
        let network = self.analysis.network();
        let entry = self.distance(network.initial(network.rule_of(state)))?;
        Some(self.distance(state)?.saturating_sub(entry))
    }

    /// Extends open calls, listed from the inside out and the outermost made from `rule`, by a
    /// shortest chain of calls from the axiom.
    pub fn complete(&self, calls: &[ArcId], mut rule: RuleId) -> Option<Vec<ArcId>> {
        let network = self.analysis.network();
        let mut calls = calls.to_vec();
        while let Some(call) = self.ways[network.initial(rule).index()]?.last {
            calls.push(call);
            rule = network.rule_of(network.arc(call).from);
        }
        Some(calls)
    }

    /// Symbols that derive a shortest input that ends in `state` with `calls` open.
    pub fn prefix(&self, state: StateId, calls: &[ArcId]) -> Vec<Symbol> {
        let network = self.analysis.network();
        let mut symbols = Vec::new();
        let callers = calls.iter().map(|&call| network.arc(call).from);
        for mut state in [state].into_iter().chain(callers) {
            while state != network.initial(network.rule_of(state))
                && let Some(arc) = self.ways[state.index()].and_then(|way| way.last)
            {
                symbols.push(network.arc(arc).symbol);
                state = network.arc(arc).from;
            }
        }
        symbols.reverse();
        symbols
    }
}
