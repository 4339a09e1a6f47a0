//! Where the recognizer can get to within one call without reading a token, and in how many ways.
//!
//! The *goal* is the rule that was called. Its *left corners* are the symbols that can come first
//! in it, those that can come first in these, and so on. Earley's recognizer predicts them all,
//! and completes them one by one. Here nothing is predicted: when a rule ends, the closure climbs
//! to each arc on which that rule is a left corner of the goal (Rosenkrantz and Lewis 1970).

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Analysis;
use crate::grammar::{RuleId, Symbol};
use crate::network::StateId;
use crate::parse::earley::count::{Count, Forest};
use crate::parse::earley::empty::EmptyTrees;

/// The states that can be reached, and the ways in which the goal can end.
#[derive(Default)]
pub(super) struct Closure {
    pub states: Vec<(StateId, Count)>,
    pub returns: Count,
}

/// For each left corner of a goal, the targets of its arcs, with the ways to get to each arc.
type Corners = FxHashMap<Symbol, Vec<(StateId, Count)>>;

pub(super) struct Closures<'a> {
    analysis: &'a Analysis,
    pub empty: EmptyTrees<'a>,
    corners: FxHashMap<RuleId, Corners>,
    /// The arcs that have been looked at so far.
    pub work: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    State(StateId),
    Ended(RuleId),
}

impl<'a> Closures<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self { analysis, empty: EmptyTrees::new(analysis), corners: FxHashMap::default(), work: 0 }
    }

    /// The states that come after `symbol` where it is a left corner of `goal`.
    pub fn after_corner(&mut self, goal: RuleId, symbol: Symbol) -> &[(StateId, Count)] {
        if !self.corners.contains_key(&goal) {
            let corners = self.find_corners(goal);
            self.corners.insert(goal, corners);
        }
        self.corners[&goal].get(&symbol).map_or(&[], Vec::as_slice)
    }

    fn find_corners(&mut self, goal: RuleId) -> Corners {
        let network = self.analysis.network();
        let mut corners = Corners::default();
        let mut seen = FxHashSet::from_iter([goal]);
        let mut pending = vec![goal];
        while let Some(rule) = pending.pop() {
            for (state, ways) in self.of(network.initial(rule), None, false).states {
                for arc in network.arcs(state) {
                    corners.entry(arc.symbol).or_default().push((arc.to, ways));
                    if let Some(callee) = arc.callee()
                        && seen.insert(callee)
                    {
                        pending.push(callee);
                    }
                }
            }
        }
        corners
    }

    /// The closure of `start`, which steps over calls that consume nothing. Without a goal it stays
    /// within the rule. Once the input has ended, it steps over end markers too.
    pub fn of(&mut self, start: StateId, goal: Option<RuleId>, is_at_end: bool) -> Closure {
        let mut graph = Graph::new(Vertex::State(start));
        let mut from = 0;
        while let Some(&vertex) = graph.vertices.get(from) {
            match (vertex, goal) {
                (Vertex::State(state), _) => self.leave_state(&mut graph, from, state, is_at_end),
                (Vertex::Ended(rule), Some(goal)) => {
                    let parents = self.after_corner(goal, rule.into());
                    for &(to, ways) in parents {
                        graph.connect(from, Vertex::State(to), ways);
                    }
                    self.work += parents.len();
                }
                (Vertex::Ended(_), None) => {}
            }
            from += 1;
        }
        let mut closure = Closure::default();
        let mut counts = vec![Count::ZERO; graph.vertices.len()];
        for (index, &vertex) in graph.vertices.iter().enumerate() {
            let paths = graph.count(index, &mut counts);
            match vertex {
                Vertex::State(state) => closure.states.push((state, paths)),
                Vertex::Ended(rule) if Some(rule) == goal => closure.returns = paths,
                Vertex::Ended(_) => {}
            }
        }
        closure
    }

    fn leave_state(&mut self, graph: &mut Graph, from: usize, state: StateId, is_at_end: bool) {
        let network = self.analysis.network();
        for arc in network.arcs(state) {
            let ways = match arc.symbol {
                Symbol::Rule(callee) => self.empty.of(callee, is_at_end),
                Symbol::Terminal(end) if is_at_end && end == network.grammar().end() => Count::ONE,
                Symbol::Terminal(_) => Count::ZERO,
            };
            if ways != Count::ZERO {
                graph.connect(from, Vertex::State(arc.to), ways);
            }
        }
        if network.is_final(state) {
            graph.connect(from, Vertex::Ended(network.rule_of(state)), Count::ONE);
        }
        self.work += 1 + network.arcs(state).len();
    }
}

/// The steps of one closure. Its first vertex is the start, and what is counted is paths from there.
struct Graph {
    vertices: Vec<Vertex>,
    numbers: FxHashMap<Vertex, usize>,
    /// For each vertex, those that lead to it, and in how many ways.
    sources: Vec<Vec<(usize, Count)>>,
}

impl Graph {
    fn new(start: Vertex) -> Self {
        let numbers = FxHashMap::from_iter([(start, 0)]);
        Self { vertices: vec![start], numbers, sources: vec![Vec::new()] }
    }

    fn connect(&mut self, from: usize, to: Vertex, ways: Count) {
        match self.numbers.entry(to) {
            Entry::Occupied(known) => self.sources[*known.get()].push((from, ways)),
            Entry::Vacant(fresh) => {
                fresh.insert(self.vertices.len());
                self.vertices.push(to);
                self.sources.push(vec![(from, ways)]);
            }
        }
    }
}

impl Forest for Graph {
    type Part = usize;

    fn slot(&self, vertex: usize) -> usize {
        vertex
    }

    fn visit_products(&self, vertex: usize, mut visit: impl FnMut(Count, &[usize])) {
        if vertex == 0 {
            visit(Count::ONE, &[]);
        }
        for &(source, ways) in &self.sources[vertex] {
            visit(ways, &[source]);
        }
    }
}
