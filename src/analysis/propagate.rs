//! Least solutions of set inclusions, in one pass over strongly connected components.
//!
//! Sets that include one another round a cycle are equal, so each component has one set. Taking
//! every component after those that it depends on then gives each set in a single step. This is
//! the "digraph" algorithm of DeRemer and Pennello (1982).

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::NodeFiltered;

use super::token_set::{TokenSet, Union};
use crate::grammar::Diagnostic;

/// Words of 64 terminals in all the sets of one kind; each takes 16 bytes.
const MOST_WORDS: usize = 24_000_000;

/// A directed graph on the numbers below a count.
#[derive(Debug)]
pub(crate) struct Dependencies(DiGraph<(), ()>);

impl Dependencies {
    pub fn new(count: usize) -> Self {
        let mut graph = DiGraph::with_capacity(count, count);
        for _ in 0..count {
            graph.add_node(());
        }
        Self(graph)
    }

    pub fn add(&mut self, from: usize, on: usize) {
        self.0.add_edge(NodeIndex::new(from), NodeIndex::new(on), ());
    }

    pub fn of(&self, from: usize) -> impl Iterator<Item = usize> {
        self.0.neighbors(NodeIndex::new(from)).map(NodeIndex::index)
    }

    /// The strongly connected components, each after all those that it depends on.
    pub fn components(&self) -> impl Iterator<Item = Vec<usize>> + use<> {
        // Tarjan's algorithm in petgraph recurses, and a long chain of rules would overflow it.
        let components = kosaraju_scc(&self.0).into_iter();
        components.map(|component| component.into_iter().map(NodeIndex::index).collect())
    }

    /// The least sets in which each node holds what `seed` gives it and the sets it depends on.
    pub fn solve(
        &self,
        mut seed: impl FnMut(usize, &mut Union),
    ) -> Result<Vec<TokenSet>, Diagnostic> {
        let count = self.0.node_count();
        let mut sets = vec![TokenSet::default(); count];
        let mut union = Union::default();
        let mut solve_component = |component: &[NodeIndex]| {
            for node in component {
                for other in self.of(node.index()) {
                    union.add(&sets[other]);
                }
                seed(node.index(), &mut union);
            }
            let set = take_within_limit(&mut union)?;
            for node in &component[1..] {
                sets[node.index()] = set.clone();
            }
            sets[component[0].index()] = set;
            Ok(())
        };
        // Most nodes lead to no cycle. A sweep each way solves nearly all of those, and keeps them
        // out of the search for components.
        let mut is_solved = vec![false; count];
        for node in (0..count).rev().chain(0..count) {
            if !is_solved[node] && self.of(node).all(|other| is_solved[other]) {
                solve_component(&[NodeIndex::new(node)])?;
                is_solved[node] = true;
            }
        }
        if is_solved.contains(&false) {
            let unsolved = NodeFiltered::from_fn(&self.0, |node| !is_solved[node.index()]);
            for component in kosaraju_scc(&unsolved) {
                solve_component(&component)?;
            }
        }
        Ok(sets)
    }
}

pub(super) fn take_within_limit(union: &mut Union) -> Result<TokenSet, Diagnostic> {
    if union.words_made > MOST_WORDS {
        let megabytes = MOST_WORDS * 16 / 1_000_000;
        return Err(Diagnostic::limit(format!(
            "the sets of tokens pass the limit of {megabytes} MB"
        )));
    }
    Ok(union.take())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::reachable;
    use crate::grammar::TerminalId;

    #[test]
    fn each_node_gets_the_seeds_of_all_that_it_reaches() {
        let mut random = fastrand::Rng::with_seed(1);
        let seed_of = |node: usize| TerminalId::new(node * 20);
        for _ in 0..500 {
            let count = random.usize(1..12);
            let mut graph = Dependencies::new(count);
            let mut edges = Vec::new();
            for _ in 0..random.usize(0..2 * count) {
                let (from, on) = (random.usize(0..count), random.usize(0..count));
                graph.add(from, on);
                edges.push((from, on));
            }
            let sets = graph.solve(|node, set| set.insert(seed_of(node))).unwrap();
            for (node, set) in sets.iter().enumerate() {
                let is_reached = reachable(count, edges.iter().copied(), [node]);
                assert_eq!(*set, (0..count).filter(|&it| is_reached[it]).map(seed_of).collect());
            }
        }
    }
}
