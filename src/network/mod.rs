//! Grammar to machines.
//!
//! Each rule goes through three stages: a nondeterministic automaton of its expression, the subset
//! construction, and minimization. The results are joined in one graph, so that a state or an arc
//! is a single index everywhere else.

mod determinize;
mod elimination;
mod machine;
mod minimize;
mod nfa;
mod origins;

use std::ops::Range;
use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};

use crate::grammar::{Advice, Diagnostic, Error, Grammar, Remedy, RuleId, Symbol, index_type};
pub(crate) use elimination::as_rules;
use machine::Machine;
pub(crate) use minimize::{Labelled, Minimizer};
pub(crate) use origins::Origins;

index_type! {
    /// A state of one [`Network`].
    pub StateId
}

index_type! {
    /// An arc of one [`Network`].
    pub ArcId
}

/// The shape that machines are given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// As few states as possible. Machines that were given as such stay as they are.
    #[default]
    Minimal,
    /// No arc enters an initial state, as exams ask.
    NonReentrant,
}

/// An arc with both its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The arc.
    pub id: ArcId,
    /// The state that it leaves.
    pub from: StateId,
    /// A terminal to shift or a rule to call.
    pub symbol: Symbol,
    /// The state that it enters.
    pub to: StateId,
}

impl Transition {
    /// The rule that this arc calls, unless it is a shift.
    pub(crate) fn callee(&self) -> Option<RuleId> {
        match self.symbol {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Terminal(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
struct State {
    rule: RuleId,
    number: u32,
    is_final: bool,
    arcs: Range<u32>,
}

/// One deterministic machine for each rule of a grammar.
#[derive(Clone, Debug)]
pub struct Network {
    grammar: Arc<Grammar>,
    /// The states of a machine are consecutive, and so are the arcs of a state.
    graph: DiGraph<State, Symbol>,
    machines: Vec<Range<u32>>,
    pub(crate) form: Form,
}

/// How many machines of the largest size a whole network may amount to.
const NETWORK_FACTOR: usize = 10;

impl Network {
    /// Builds the machines.
    ///
    /// # Errors
    /// A machine, or the network, would pass the grammar's limit on states.
    pub fn new(grammar: impl Into<Arc<Grammar>>, form: Form) -> Result<Self, Error> {
        let grammar: Arc<Grammar> = grammar.into();
        let mut network =
            Self { grammar: grammar.clone(), graph: DiGraph::new(), machines: Vec::new(), form };
        let mut builder = determinize::Builder::new(&grammar);
        for id in grammar.rules() {
            let rule = &grammar[id];
            let refuse = |what: String| {
                let refusal = Diagnostic::limit(format!("rule {}: {what}", rule.name));
                grammar.error(refusal.at(rule.span).with_hint(Advice::raise(Remedy::MoreStates)))
            };
            let machine = match &rule.drawn {
                Some(states) => Machine::drawn(states),
                None => builder.minimal_machine(rule).map_err(refuse)?,
            };
            network.add(id, &if form == Form::Minimal { machine } else { machine.non_reentrant() });
            let most = grammar.limits.states.saturating_mul(NETWORK_FACTOR);
            if network.state_count() > most {
                return Err(refuse(format!("the network passes the limit of {most} states")));
            }
        }
        Ok(network)
    }

    fn add(&mut self, rule: RuleId, machine: &Machine) {
        let base = self.graph.node_count();
        let first_arc = self.graph.edge_count() as u32;
        for state in &machine.states {
            let arcs = first_arc + state.arcs.start..first_arc + state.arcs.end;
            let (number, is_final) = (state.number, state.is_final);
            self.graph.add_node(State { rule, number, is_final, arcs });
        }
        for from in 0..machine.states.len() {
            for &(symbol, to) in machine.arcs_of(from) {
                let ends = [from, to as usize].map(|state| NodeIndex::new(base + state));
                self.graph.add_edge(ends[0], ends[1], symbol);
            }
        }
        self.machines.push(base as u32..self.graph.node_count() as u32);
    }

    /// The grammar that the machines come from.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(crate) fn shared_grammar(&self) -> Arc<Grammar> {
        self.grammar.clone()
    }

    /// The initial state of a rule's machine.
    pub fn initial(&self, rule: RuleId) -> StateId {
        StateId(self.machines[rule.index()].start)
    }

    /// The states of a rule's machine, the initial one first.
    pub fn states(&self, rule: RuleId) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        self.machines[rule.index()].clone().map(StateId)
    }

    /// The rule whose machine holds `state`.
    pub fn rule_of(&self, state: StateId) -> RuleId {
        self.state(state).rule
    }

    /// The number that `state` has in its machine: the 1 of `1_E`.
    pub fn number(&self, state: StateId) -> u32 {
        self.state(state).number
    }

    /// A state as the course writes it, such as `1_E`.
    pub fn state_name(&self, state: StateId) -> String {
        format!("{}_{}", self.number(state), self.grammar.name(self.rule_of(state)))
    }

    /// Whether the rule may end at `state`.
    pub fn is_final(&self, state: StateId) -> bool {
        self.state(state).is_final
    }

    /// The arcs that leave `state`, in the order in which the rule mentions their symbols.
    pub fn arcs(&self, state: StateId) -> impl ExactSizeIterator<Item = Transition> + Clone {
        self.state(state).arcs.clone().map(|arc| self.arc(ArcId(arc)))
    }

    /// An arc's symbol and ends.
    pub fn arc(&self, id: ArcId) -> Transition {
        let edge = &self.graph.raw_edges()[id.index()];
        let (from, to) = (StateId::new(edge.source().index()), StateId::new(edge.target().index()));
        Transition { id, from, symbol: edge.weight, to }
    }

    pub(crate) fn state_count(&self) -> usize {
        self.graph.node_count()
    }

    pub(crate) fn all_states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    pub(crate) fn all_arcs(&self) -> impl ExactSizeIterator<Item = Transition> + Clone {
        (0..self.graph.edge_count()).map(|arc| self.arc(ArcId::new(arc)))
    }

    /// The arcs of a rule's machine.
    pub(crate) fn machine_arcs(&self, rule: RuleId) -> impl Iterator<Item = Transition> + Clone {
        self.states(rule).flat_map(|state| self.arcs(state))
    }

    /// The arcs that enter `state`.
    pub(crate) fn arcs_into(&self, state: StateId) -> impl Iterator<Item = Transition> {
        use petgraph::visit::EdgeRef;
        let edges = self.graph.edges_directed(NodeIndex::new(state.index()), petgraph::Incoming);
        edges.map(|edge| self.arc(ArcId::new(edge.id().index())))
    }

    /// Whether `state` can do nothing but return.
    pub(crate) fn only_returns(&self, state: StateId) -> bool {
        self.is_final(state) && self.state(state).arcs.is_empty()
    }

    /// The state in which a parse starts.
    pub(crate) fn start(&self) -> StateId {
        self.initial(self.grammar.axiom())
    }

    fn state(&self, state: StateId) -> &State {
        &self.graph[NodeIndex::new(state.index())]
    }
}

#[cfg(test)]
mod tests;
