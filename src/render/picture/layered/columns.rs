//! A column for each node. The two ends of an edge never share one, unless one is a loose end.

use std::collections::VecDeque;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::simplex::{self, Constraint};
use crate::render::picture::{Edge, Graph, Shape};

/// The end of a dart, such as an entry or a return, that needs no column of its own.
pub(super) fn loose_end(graph: &Graph, edge: &Edge) -> Option<usize> {
    let is_bare = |&node: &usize| graph.nodes[node].shape == Shape::Bare;
    [edge.from, edge.to].into_iter().find(is_bare).filter(|_| edge.lines.is_empty())
}

/// Every edge leads to the right unless it closes a cycle, and the edges are as short as can be.
pub(super) fn flowing(graph: &Graph) -> Vec<usize> {
    let ranks = reverse_postorder(graph);
    let mut constraints = Vec::new();
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        let mut ends = [edge.from, edge.to];
        ends.sort_by_key(|&node| ranks[node]);
        let least = i64::from(loose_end(graph, edge).is_none());
        constraints.push(Constraint { before: ends[0], after: ends[1], least, weight: 1 });
    }
    if let Some(exit) = graph.edges.iter().find(|edge| edge.is_exit).map(|edge| edge.to) {
        for (before, node) in graph.nodes.iter().enumerate() {
            if before != exit && node.shape != Shape::Bare {
                constraints.push(Constraint { before, after: exit, least: 1, weight: 0 });
            }
        }
    }
    let places = simplex::solve(graph.nodes.len(), constraints);
    places.into_iter().map(|place| place as usize).collect()
}

/// The rank of each node in an order in which only the edges that close a cycle lead backwards.
fn reverse_postorder(graph: &Graph) -> Vec<usize> {
    let mut plain = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = graph.nodes.iter().map(|_| plain.add_node(())).collect();
    plain.extend_with_edges(graph.edges.iter().map(|edge| (nodes[edge.from], nodes[edge.to])));
    let mut ranks = vec![0; nodes.len()];
    let mut left = nodes.len();
    let mut search = DfsPostOrder::empty(&plain);
    for root in nodes {
        search.move_to(root);
        while let Some(node) = search.next(&plain) {
            left -= 1;
            ranks[node.index()] = left;
        }
    }
    ranks
}

/// Few columns, at the price of more edges that lead to the left. Each seed gives other columns.
///
/// In breadth-first order from node 0, each node takes the first column after its parent's that
/// holds none of its neighbours. Then single nodes move to where their edges are shorter.
pub(super) fn compact(graph: &Graph, seed: u64) -> Vec<usize> {
    const ROUNDS: usize = 4;
    let mut random = fastrand::Rng::with_seed(seed);
    let mut targets = vec![Vec::new(); graph.nodes.len()];
    let mut sources = targets.clone();
    for edge in &graph.edges {
        if edge.from != edge.to && loose_end(graph, edge).is_none() {
            targets[edge.from].push(edge.to);
            sources[edge.to].push(edge.from);
        }
    }
    let is_free = |columns: &[usize], node: usize, column: usize| {
        targets[node].iter().chain(&sources[node]).all(|&other| columns[other] != column)
    };
    let mut columns = vec![0; graph.nodes.len()];
    let mut placed = Vec::new();
    let mut queue = VecDeque::from([0]);
    while let Some(parent) = queue.pop_front() {
        let mut children = targets[parent].clone();
        random.shuffle(&mut children);
        for child in children {
            if child != 0 && columns[child] == 0 {
                let mut column = columns[parent] + 1;
                while !is_free(&columns, child, column) {
                    column += 1;
                }
                columns[child] = column;
                placed.push(child);
                queue.push_back(child);
            }
        }
    }
    let last = columns.iter().copied().max().unwrap_or(0);
    for _ in 0..ROUNDS {
        for &node in &placed {
            let length = |from: usize, to: usize| 2 * from.abs_diff(to) + usize::from(to < from);
            let cost = |&column: &usize| -> usize {
                let leaving = targets[node].iter().map(|&to| length(column, columns[to]));
                leaving.chain(sources[node].iter().map(|&from| length(columns[from], column))).sum()
            };
            let nearby = columns[node].saturating_sub(3).max(1)..=last.min(columns[node] + 3);
            let best = nearby.filter(|&column| is_free(&columns, node, column)).min_by_key(cost);
            columns[node] = best.unwrap_or(columns[node]);
        }
    }
    columns
}
