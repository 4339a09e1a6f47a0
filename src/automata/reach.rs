//! Reachability in a graph that is given by its edges.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;

/// For each number below `count`, whether it is one of `roots` or `edges` lead to it from one.
pub(crate) fn reachable(
    count: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
    roots: impl IntoIterator<Item = usize>,
) -> Vec<bool> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, count);
    for _ in 0..count {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    let mut search = Dfs::empty(&graph);
    search.stack.extend(roots.into_iter().map(NodeIndex::new));
    let mut is_reached = vec![false; count];
    while let Some(node) = search.next(&graph) {
        is_reached[node.index()] = true;
    }
    is_reached
}
