//! A machine with its conflicts settled, as a control-flow graph.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::{Lists, Tail};
use super::{Block, Predictor, Statement, Test};
use crate::analysis::lookahead::decisions::{Choice, Decisions, Settlement};
use crate::analysis::{Analysis, Dependencies, Move, TokenSet};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::StateId;

/// The node at which the procedure returns.
pub(super) const EXIT: usize = 0;
/// Every pair of nodes is compared in the search for shared moves.
const MOST_SHARING_NODES: usize = 200;

/// Something to do, and where to go on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub action: Block,
    pub to: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub guarded: Vec<(Test, Edge)>,
    /// Without it, the node fails where no test holds.
    pub otherwise: Option<Edge>,
}

#[derive(Clone, Debug)]
pub(super) struct Flow {
    pub nodes: Vec<Node>,
    pub entry: usize,
    /// The number that each node has as a state of the machine.
    numbers: Vec<u32>,
    /// Calls that may read nothing form a loop, so none can be made without a test.
    has_empty_loop: bool,
}

impl Node {
    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.guarded.iter().map(|(_, edge)| edge).chain(&self.otherwise)
    }

    /// The choice among the edges, given the block for each.
    pub fn choice(&self, mut block: impl FnMut(&Edge) -> Option<Block>) -> Option<Statement> {
        let arms = self.guarded.iter().map(|(test, edge)| Some((test.clone(), block(edge)?)));
        let arms = arms.collect::<Option<_>>()?;
        Some(match &self.otherwise {
            Some(edge) => Statement::Choose(arms, Some(block(edge)?)),
            None => Statement::choose_or_fail(arms),
        })
    }

    /// The same node, with one edge for all the tokens that are shifted into one state.
    pub fn with_merged_shifts(&self) -> Self {
        let mut places = FxHashMap::default();
        let mut groups: Vec<(Vec<&Test>, &Edge)> = Vec::new();
        for (test, edge) in &self.guarded {
            let is_shift =
                matches!((test, &edge.action[..]), (Test::Token(_), [Statement::Expect(_)]));
            let place = if is_shift {
                *places.entry(edge.to).or_insert(groups.len())
            } else {
                groups.len()
            };
            match groups.get_mut(place) {
                Some((tests, _)) => tests.push(test),
                None => groups.push((vec![test], edge)),
            }
        }
        let merge = |(tests, edge): (Vec<&Test>, &Edge)| match (tests.len(), Test::any(tests)) {
            (2.., Test::Token(set)) => (
                Test::Token(set.clone()),
                Edge { action: vec![Statement::Expect(set)], to: edge.to },
            ),
            (_, test) => (test, edge.clone()),
        };
        Self { guarded: groups.into_iter().map(merge).collect(), otherwise: self.otherwise.clone() }
    }
}

impl Flow {
    pub fn new(
        analysis: &Analysis,
        decisions: &Decisions,
        rule: RuleId,
        lists: &Lists,
        predictors: &mut Vec<Predictor>,
    ) -> Self {
        let network = analysis.network();
        let initial = network.initial(rule);
        let node = |state: StateId| {
            if network.only_returns(state) { EXIT } else { state.index() - initial.index() + 1 }
        };
        let after_helper = network.states(rule).len() + 1;
        let edge = |step: Move| move_edge(analysis, lists, step, node, after_helper);
        let mut nodes = vec![Node::default()];
        for state in network.states(rule) {
            let (tests, otherwise) = match decisions.settlement(state) {
                Some(Settlement::Look(automaton)) => {
                    let predictor = Predictor::new(analysis, state, automaton);
                    let test =
                        |(&step, number)| (Test::Ahead(predictors.len(), vec![number]), step);
                    let tests = predictor.moves.iter().zip(1..).map(test).collect();
                    predictors.push(predictor);
                    (tests, None)
                }
                _ => token_tests(analysis, decisions, state),
            };
            let guarded = tests.into_iter().map(|(test, step)| (test, edge(step))).collect();
            nodes.push(Node { guarded, otherwise: otherwise.map(edge) });
        }
        let mut numbers = vec![0];
        numbers.extend(network.states(rule).map(|state| network.number(state)));
        if nodes.iter().flat_map(Node::edges).any(|edge| edge.to == after_helper) {
            let again = Edge { action: vec![Statement::Again], to: node(initial) };
            let otherwise = Some(edge(Move::Return));
            nodes.push(Node { guarded: vec![(Test::HandedBack, again)], otherwise });
            let taken: FxHashSet<u32> = numbers.iter().copied().collect();
            numbers.extend((0..).find(|number| !taken.contains(number)));
        }
        Self {
            nodes,
            entry: node(initial),
            numbers,
            has_empty_loop: has_empty_loop(analysis, rule),
        }
    }

    /// The one edge of `node`, if it can be taken without a test because it fails by itself.
    pub fn only_edge<'a>(&self, node: &'a Node) -> Option<&'a Edge> {
        match (&node.guarded[..], &node.otherwise) {
            ([], otherwise) => otherwise.as_ref(),
            ([(Test::Token(_), Edge { action, .. })], None)
                if self.has_empty_loop && !matches!(action[..], [Statement::Expect(_)]) =>
            {
                None
            }
            ([(_, edge)], None) => Some(edge),
            _ => None,
        }
    }

    /// The same flow, in which a node that has all the moves of another leaves them to that one.
    /// This finds again the `a? b? c` that a deterministic machine has spread over its states.
    pub fn with_shared_moves(&self) -> Option<Self> {
        if self.nodes.len() > MOST_SHARING_NODES {
            return None;
        }
        let size = |node: &Node| node.edges().count();
        let mut flow = self.clone();
        let mut is_changed = false;
        for (index, node) in self.nodes.iter().enumerate() {
            let own: FxHashSet<&(Test, Edge)> = node.guarded.iter().collect();
            let is_part = |(_, other): &(usize, &Node)| {
                size(other) < size(node)
                    && other.edges().any(|edge| !edge.action.is_empty())
                    && (other.otherwise.is_none() || other.otherwise == node.otherwise)
                    && other.guarded.iter().all(|arm| own.contains(arm))
            };
            let parts = self.nodes.iter().enumerate().filter(is_part);
            let Some((to, part)) = parts.max_by_key(|(_, part)| size(part)) else { continue };
            let larger = &mut flow.nodes[index];
            let edge = Edge { action: Vec::new(), to };
            let left: FxHashSet<&(Test, Edge)> = part.guarded.iter().collect();
            larger.guarded.retain(|arm| !left.contains(arm));
            // A way back is the test of a loop.
            if part.otherwise == node.otherwise && (part.otherwise.is_some() || to > index) {
                larger.otherwise = Some(edge);
            } else {
                larger.guarded.push((Test::any(part.guarded.iter().map(|arm| &arm.0)), edge));
            }
            is_changed = true;
        }
        is_changed.then_some(flow)
    }

    /// The nodes that can be reached from `starts` without entering one that `is_barrier`, nearest
    /// first. Barriers that are met are listed too.
    pub fn reach(
        &self,
        starts: impl IntoIterator<Item = usize>,
        is_barrier: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut order: Vec<usize> = starts.into_iter().filter(|&node| seen.insert(node)).collect();
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            next += 1;
            if !is_barrier(node) {
                let targets = self.nodes[node].edges().map(|edge| edge.to);
                order.extend(targets.filter(|&to| seen.insert(to)));
            }
        }
        order
    }

    /// The form that every flow has.
    pub fn state_loop(&self) -> Block {
        let block = |edge: &Edge| {
            let jump = if edge.to == EXIT {
                Statement::Return
            } else {
                Statement::Goto(self.numbers[edge.to])
            };
            [&edge.action[..], &[jump]].concat()
        };
        let mut reached = self.reach([self.entry], |_| false);
        reached.retain(|&node| node != EXIT);
        reached.sort_unstable();
        let states = reached.into_iter().map(|index| {
            let node = self.nodes[index].with_merged_shifts();
            let choice = || Vec::from_iter(node.choice(|edge| Some(block(edge))));
            (self.numbers[index], self.only_edge(&node).map_or_else(choice, block))
        });
        vec![Statement::States(states.collect())]
    }
}

/// The edge that makes one move. `node` gives the node of a state, and `after_helper` is the one
/// at which a list learns whether its helper has handed a call back.
fn move_edge(
    analysis: &Analysis,
    lists: &Lists,
    step: Move,
    node: impl Fn(StateId) -> usize,
    after_helper: usize,
) -> Edge {
    let network = analysis.network();
    let Some(arc) = step.arc().map(|arc| network.arc(arc)) else {
        return Edge { action: Vec::new(), to: EXIT };
    };
    let initial = network.initial(network.rule_of(arc.from));
    let (action, to) = match (arc.symbol, lists.tail(analysis, arc)) {
        (Symbol::Terminal(token), _) => {
            (Statement::Expect(TokenSet::from_iter([token])), node(arc.to))
        }
        (Symbol::Rule(callee), None) => (Statement::Call(callee), node(arc.to)),
        (Symbol::Rule(callee), Some(Tail::Helper)) => (Statement::Call(callee), after_helper),
        (_, Some(Tail::Again)) => (Statement::Again, node(initial)),
        (_, Some(Tail::HandBack)) => (Statement::HandBack, EXIT),
    };
    Edge { action: vec![action], to }
}

/// The tokens that each move reads, and apart from those the move that can go on without one.
fn token_tests(
    analysis: &Analysis,
    decisions: &Decisions,
    state: StateId,
) -> (Vec<(Test, Move)>, Option<Move>) {
    let choose = |token| match decisions.choose(analysis, state, token) {
        Some(Choice::Take(step)) => Some(step),
        _ => None,
    };
    let ini = analysis.ini(state);
    let otherwise = analysis.is_state_nullable(state).then(|| {
        let follow = analysis.follow(analysis.network().rule_of(state));
        let shortest = || analysis.shortest.first_arc(state).map_or(Move::Return, Move::Call);
        follow.iter().find(|&token| !ini.contains(token)).and_then(choose).unwrap_or_else(shortest)
    });
    let guides: Vec<(Move, TokenSet)> = if decisions.settlement(state).is_none() {
        analysis.moves(state).map(|(step, guide)| (step, guide.intersection(ini))).collect()
    } else {
        let mut tokens: BTreeMap<Move, Vec<TerminalId>> = BTreeMap::new();
        for (token, step) in ini.iter().filter_map(|token| Some((token, choose(token)?))) {
            tokens.entry(step).or_default().push(token);
        }
        let guide = |(step, _)| Some((step, TokenSet::from_iter(tokens.remove(&step)?)));
        analysis.moves(state).filter_map(guide).collect()
    };
    let tested =
        guides.into_iter().filter(|(step, set)| Some(*step) != otherwise && !set.is_empty());
    (tested.map(|(step, set)| (Test::Token(set), step)).collect(), otherwise)
}

/// Whether calls that may read nothing form a loop in the machine of `rule`.
fn has_empty_loop(analysis: &Analysis, rule: RuleId) -> bool {
    let network = analysis.network();
    let base = network.initial(rule).index();
    let mut skips = Dependencies::new(network.states(rule).len());
    for arc in network.machine_arcs(rule) {
        if arc.callee().is_some_and(|callee| analysis.is_nullable(callee)) {
            skips.add(arc.from.index() - base, arc.to.index() - base);
        }
    }
    skips
        .components()
        .any(|states| states.len() > 1 || skips.of(states[0]).any(|to| to == states[0]))
}
