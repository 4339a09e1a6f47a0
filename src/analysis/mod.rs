//! Sets, conflicts, examples, lookahead, tables and the pilot: everything that is computed from a
//! network without an input. It is all returned as data, never as text.

mod lint;
mod ll1;
mod propagate;
mod token_set;

pub(crate) mod bnf;
pub(crate) mod classes;
pub(crate) mod construction;
pub(crate) mod equivalence;
pub(crate) mod explain;
pub(crate) mod levels;
pub(crate) mod lookahead;
pub(crate) mod lr;
pub(crate) mod rounds;
pub(crate) mod settle;

use crate::grammar::{Error, Grammar, RuleId, Symbol};
use crate::network::{ArcId, Network, Origins, StateId, Transition};
pub(crate) use lint::{Finding, findings};
use ll1::calls::Calls;
pub(crate) use ll1::calls::{call_components, callees};
pub use ll1::conflicts::Conflict;
pub(crate) use ll1::equations::MachineSets;
pub(crate) use ll1::left_recursion::CycleStep;
use ll1::left_recursion::LeftCorners;
use ll1::sets::Sets;
use ll1::shortest::Measure;
pub(crate) use ll1::shortest::Shortest;
pub(crate) use propagate::Dependencies;
pub use token_set::TokenSet;
pub(crate) use token_set::{Overlap, Union};

/// What the recognizer can do in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    /// Consume the arc's terminal.
    Shift(ArcId),
    /// Enter the machine of the arc's rule.
    Call(ArcId),
    /// Leave the machine from a final state.
    Return,
}

impl Move {
    pub(crate) fn along(arc: Transition) -> Self {
        match arc.symbol {
            Symbol::Terminal(_) => Self::Shift(arc.id),
            Symbol::Rule(_) => Self::Call(arc.id),
        }
    }

    /// The arc that a shift or a call takes.
    pub fn arc(self) -> Option<ArcId> {
        match self {
            Self::Shift(arc) | Self::Call(arc) => Some(arc),
            Self::Return => None,
        }
    }

    /// Where this move of `state` stands in the source.
    pub(crate) fn spans(self, state: StateId, origins: &Origins) -> &[crate::grammar::Span] {
        self.arc().map_or_else(|| origins.of_return(state), |arc| origins.of_arc(arc))
    }
}

/// A network with its sets and its LL(1) verdict.
#[derive(Debug)]
pub struct Analysis {
    network: Network,
    calls: Calls,
    pub(crate) shortest: Shortest,
    /// The same for strings of end markers alone, if some rule mentions the end marker.
    shortest_at_end: Option<Shortest>,
    sets: Sets,
    pub(crate) left_corners: LeftCorners,
    conflicts: Vec<Conflict>,
}

impl Analysis {
    /// Computes the sets, and checks every reachable state.
    ///
    /// # Errors
    /// The sets would pass the limit on memory.
    pub fn new(network: Network) -> Result<Self, Error> {
        let calls = Calls::new(&network);
        let shortest = Shortest::new(&network, &calls, Measure::AllTokens);
        let end = Symbol::Terminal(network.grammar().end());
        let mentions_end = network.all_arcs().any(|arc| arc.symbol == end);
        let shortest_at_end =
            mentions_end.then(|| Shortest::new(&network, &calls, Measure::EndMarkersOnly));
        let sets =
            Sets::new(&network, &calls, &shortest).map_err(|e| network.grammar().error(e))?;
        let left_corners = LeftCorners::new(&network, &shortest);
        let mut analysis = Self {
            network,
            calls,
            shortest,
            shortest_at_end,
            sets,
            left_corners,
            conflicts: Vec::new(),
        };
        analysis.conflicts = ll1::conflicts::find(&analysis);
        Ok(analysis)
    }

    /// The machines.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        self.network.grammar()
    }

    /// Whether no reachable state has a conflict and no reachable rule is left-recursive.
    pub fn is_ll1(&self) -> bool {
        self.conflicts.is_empty() && self.left_recursive().next().is_none()
    }

    /// One entry for each reachable state at fault.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// The reachable rules that can call themselves before reading a token.
    pub fn left_recursive(&self) -> impl Iterator<Item = RuleId> {
        let rules = self.grammar().rules();
        rules.filter(|&rule| self.is_reachable(rule) && self.left_corners.is_recursive(rule))
    }

    /// The rules that the axiom never calls, which the verdict leaves out.
    pub fn unreachable(&self) -> impl Iterator<Item = RuleId> {
        self.grammar().rules().filter(|&rule| !self.is_reachable(rule))
    }

    /// The rules that derive no string of terminals.
    pub fn unproductive(&self) -> impl Iterator<Item = RuleId> {
        self.grammar().rules().filter(|&rule| !self.is_productive(rule))
    }

    /// Whether `rule` derives the empty string.
    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.is_state_nullable(self.network.initial(rule))
    }

    /// The terminals that can come first from `state` within its rule.
    pub fn ini(&self, state: StateId) -> &TokenSet {
        &self.sets.ini[state.index()]
    }

    /// The terminals that can begin `rule`.
    pub fn first(&self, rule: RuleId) -> &TokenSet {
        self.ini(self.network.initial(rule))
    }

    /// The terminals that can follow `rule`, which are the guide set of its returns.
    pub fn follow(&self, rule: RuleId) -> &TokenSet {
        &self.sets.follow[rule.index()]
    }

    /// The moves of `state` with their guide sets: its arcs, and then its return if it is final.
    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (Move, &TokenSet)> + Clone {
        let arcs = self.network.arcs(state).map(Move::along);
        let moves = arcs.chain(self.network.is_final(state).then_some(Move::Return));
        moves.map(move |step| (step, self.guide(state, step)))
    }

    /// The guide set of one move of `state`.
    pub fn guide(&self, state: StateId, step: Move) -> &TokenSet {
        match step.arc() {
            Some(arc) => &self.sets.guides[arc.index()],
            None => self.follow(self.network.rule_of(state)),
        }
    }

    pub(crate) fn conflict_at(&self, state: StateId) -> Option<&Conflict> {
        let index = self.conflicts.binary_search_by_key(&state, |conflict| conflict.state);
        index.ok().map(|index| &self.conflicts[index])
    }

    /// Whether the rule can end from `state` without reading a token.
    pub(crate) fn is_state_nullable(&self, state: StateId) -> bool {
        self.shortest.length(state) == Some(0)
    }

    /// Whether some rule mentions the end marker, which matches without being consumed.
    pub(crate) fn mentions_end(&self) -> bool {
        self.shortest_at_end.is_some()
    }

    /// The shortest way to finish from each state once the input has ended.
    pub(crate) fn shortest_at_end(&self) -> Option<&Shortest> {
        self.shortest_at_end.as_ref()
    }

    /// Whether `arc` and the rest of its rule can be passed once the input has ended.
    pub(crate) fn passes_at_end(&self, arc: Transition) -> bool {
        match &self.shortest_at_end {
            Some(at_end) => at_end.through(&self.network, arc).is_some(),
            None => self.shortest.through(&self.network, arc) == Some(0),
        }
    }

    /// Whether the rule can end from `state` once the input has ended.
    pub(crate) fn finishes_at_end(&self, state: StateId) -> bool {
        match &self.shortest_at_end {
            Some(at_end) => at_end.length(state).is_some(),
            None => self.is_state_nullable(state),
        }
    }

    pub(crate) fn is_reachable(&self, rule: RuleId) -> bool {
        self.calls.is_reachable(rule)
    }

    pub(crate) fn is_productive(&self, rule: RuleId) -> bool {
        self.shortest.length(self.network.initial(rule)).is_some()
    }

    /// The arcs that call `rule` from reachable machines.
    pub(crate) fn call_sites(&self, rule: RuleId) -> impl Iterator<Item = Transition> {
        let arcs = self.calls.sites(rule).iter().map(|&arc| self.network.arc(arc));
        arcs.filter(|arc| self.is_reachable(self.network.rule_of(arc.from)))
    }

    /// Cycles that show the left recursion of the reachable rules.
    pub(crate) fn left_recursive_cycles(&self) -> Vec<Vec<CycleStep>> {
        self.left_corners.cycles(&self.network, &self.left_recursive().collect::<Vec<_>>())
    }
}
