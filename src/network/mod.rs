//! Grammar to machines.
//!
//! Each rule goes through three stages: a nondeterministic automaton of its expression, the subset
//! construction, and minimization. The results are joined in one graph, so that a state or an arc
//! is a single index everywhere else. A small rule skips the first stage, and mostly the last.

mod builder;
mod drawn;
mod origins;

use std::ops::Range;
use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::automata::Dfa;
use crate::grammar::{
    Advice, Diagnostic, DrawnState, Error, Grammar, Remedy, RuleId, Symbol, index_type,
};
use builder::{Builder, Excess, is_reentrant, renumbered, with_fresh_start};
pub(crate) use drawn::as_rules;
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
/// The states and arcs that a graph has room for at first. Room that stays unused is never touched,
/// whereas a graph that grows is copied.
const ROOM_PER_RULE: usize = 16;
const MOST_ROOM: usize = 1 << 16;

impl Network {
    /// Builds the machines.
    ///
    /// # Errors
    /// A machine, or the network, would pass the grammar's limit on states.
    pub fn new(grammar: impl Into<Arc<Grammar>>, form: Form) -> Result<Self, Error> {
        let grammar: Arc<Grammar> = grammar.into();
        let room = (grammar.rules.len() * ROOM_PER_RULE).min(MOST_ROOM);
        let graph = DiGraph::with_capacity(room, room);
        let machines = Vec::with_capacity(grammar.rules.len());
        let mut network = Self { grammar: grammar.clone(), graph, machines, form };
        let mut builder = Builder::new(&grammar);
        for rule in grammar.rules() {
            if let Some(states) = &grammar[rule].drawn {
                network.add_drawn(rule, states);
            } else {
                let machine = builder.minimal_machine(&grammar[rule]);
                let machine = machine.map_err(|excess| network.refuse_machine(rule, excess))?;
                network.add_built(rule, machine);
            }
            let most = grammar.limits.states.saturating_mul(NETWORK_FACTOR);
            if network.state_count() > most {
                let reason = format!("the network passes the limit of {most} states");
                return Err(network.refuse(rule, &reason));
            }
        }
        Ok(network)
    }

    fn refuse_machine(&self, rule: RuleId, excess: Excess) -> Error {
        let most = self.grammar.limits.states;
        let reason = match excess {
            Excess::States => format!("its machine passes the limit of {most} states"),
            Excess::Work => {
                format!("building its machine takes more than the limit of {most} states allows")
            }
        };
        self.refuse(rule, &reason)
    }

    fn refuse(&self, rule: RuleId, reason: &str) -> Error {
        let rule = &self.grammar[rule];
        let refusal = Diagnostic::limit(format!("rule {}: {reason}", rule.name)).at(rule.span);
        self.grammar.error(refusal.with_hint(Advice::raise(Remedy::MoreStates)))
    }

    fn add_built(&mut self, rule: RuleId, machine: &Dfa<Symbol>) {
        if self.form == Form::NonReentrant && is_reentrant(machine) {
            self.add(rule, &renumbered(&with_fresh_start(machine)), 0..);
        } else {
            self.add(rule, machine, 0..);
        }
    }

    /// The user's states keep their order and their numbers.
    fn add_drawn(&mut self, rule: RuleId, states: &[DrawnState]) {
        let machine = Dfa::of_drawn(states);
        let numbers = states.iter().map(|state| state.number);
        if self.form == Form::NonReentrant && is_reentrant(&machine) {
            let numbers = std::iter::once(drawn::unused_number(states)).chain(numbers);
            self.add(rule, &with_fresh_start(&machine), numbers);
        } else {
            self.add(rule, &machine, numbers);
        }
    }

    fn add(&mut self, rule: RuleId, machine: &Dfa<Symbol>, numbers: impl Iterator<Item = u32>) {
        let base = self.graph.node_count();
        let mut next_arc = self.graph.edge_count() as u32;
        for (state, number) in machine.states().zip(numbers) {
            let arcs = next_arc..next_arc + machine.arcs_of(state).len() as u32;
            next_arc = arcs.end;
            self.graph.add_node(State { rule, number, is_final: machine.is_final(state), arcs });
        }
        for from in machine.states() {
            for &(symbol, to) in machine.arcs_of(from) {
                self.graph.add_edge(NodeIndex::new(base + from), NodeIndex::new(base + to), symbol);
            }
        }
        self.machines.push(base as u32..self.graph.node_count() as u32);
    }

    /// A copy of one rule's machine, with its states counted from 0.
    pub(crate) fn machine(&self, rule: RuleId) -> Dfa<Symbol> {
        let base = self.initial(rule).index();
        let mut machine = Dfa::default();
        for state in self.states(rule) {
            let arcs = self.arcs(state).map(|arc| (arc.symbol, arc.to.index() - base));
            machine.add_state(self.is_final(state), arcs);
        }
        machine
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
        let from = StateId::new(edge.source().index());
        let to = StateId::new(edge.target().index());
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
        let states = &self.machines[rule.index()];
        let first = self.state(StateId(states.start)).arcs.start;
        let end = self.state(StateId(states.end - 1)).arcs.end;
        (first..end).map(|arc| self.arc(ArcId(arc)))
    }

    /// The arcs that enter `state`.
    pub(crate) fn arcs_into(&self, state: StateId) -> impl Iterator<Item = Transition> {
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
