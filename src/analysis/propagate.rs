//! Least solutions of set inclusions, in one pass over strongly connected components.
//!
//! Sets that include one another round a cycle are equal, so each component has one set. Taking
//! every component after those that it depends on then gives each set in a single step. This is
//! the "digraph" algorithm of DeRemer and Pennello (1982).

use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, NodeFiltered};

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

    /// `root` and all that it depends on, however indirectly.
    pub fn reached_from(&self, root: usize) -> FixedBitSet {
        let mut search = Dfs::new(&self.0, NodeIndex::new(root));
        while search.next(&self.0).is_some() {}
        search.discovered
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
        let mut sets = vec![TokenSet::default(); self.0.node_count()];
        let mut union = Union::default();
        // Most nodes depend on nothing, and are kept out of the search for components.
        let has_dependency = |node: NodeIndex| self.0.neighbors(node).next().is_some();
        let leaves: Vec<NodeIndex> =
            self.0.node_indices().filter(|&node| !has_dependency(node)).collect();
        let components = kosaraju_scc(&NodeFiltered::from_fn(&self.0, has_dependency));
        for component in leaves.chunks(1).chain(components.iter().map(Vec::as_slice)) {
            for node in component {
                for other in self.of(node.index()) {
                    union.add(&sets[other]);
                }
                seed(node.index(), &mut union);
            }
            let set = take_within_limit(&mut union)?;
            for node in component {
                sets[node.index()] = set.clone();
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
