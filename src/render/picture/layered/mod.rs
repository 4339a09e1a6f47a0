//! The built-in layout: a graph in layers from left to right.
//!
//! The method is that of Sugiyama, Tagawa and Toda (1981), in the form of Gansner, Koutsofios,
//! North and Vo, *A Technique for Drawing Directed Graphs* (1993). Each stage is a file:
//!
//! 1. [`columns`] gives each node a column.
//! 2. [`layers`] puts a layer for labels between the columns, and gives each edge a vertex in
//!    every layer that it passes. A label is such a vertex, with the size of its text.
//! 3. [`order`] sorts each layer so that few edges cross.
//! 4. [`ports`] shares out the sides of each node among its edges.
//! 5. [`places`] finds the heights at which the edges are straightest, and the gaps between layers.
//! 6. [`routes`] draws the curves.
//!
//! The vertices of a layer do not overlap, an edge is level inside a layer, and it bends only in
//! the gaps, which are empty. So nothing can run through a node or a label.

mod columns;
mod layers;
mod order;
mod places;
mod ports;
mod routes;
mod simplex;

use super::{Arrangement, Graph, Layout};
use layers::Layers;

/// A compact graph may keep the direction of its arrows if it takes no more columns than this.
const MOST_COLUMNS_IN_FLOW: usize = 6;
/// The search for compact columns tries about this many nodes and edges in all.
const COMPACT_EFFORT: usize = 2400;

pub(super) fn lay_out(graph: &Graph) -> Layout {
    lay_out_with_room(graph, 0.0)
}

/// With `room` more between the layers, for lines that are added later.
pub(super) fn lay_out_with_room(graph: &Graph, room: f64) -> Layout {
    let mut layers = best_layers(graph);
    order::untangle(&mut layers, order::THOROUGH);
    let sides = ports::sides(graph, &layers);
    let places = places::find(graph, &layers, &sides, room);
    let routes = routes::draw(graph, &layers, &sides, &places);
    Layout::framed(graph, places.middles[..graph.nodes.len()].to_vec(), routes)
}

fn best_layers(graph: &Graph) -> Layers {
    let flowing = columns::flowing(graph);
    let is_narrow = flowing.iter().all(|&column| column < MOST_COLUMNS_IN_FLOW);
    if graph.arrangement != Arrangement::Compact || is_narrow {
        return Layers::new(graph, &flowing);
    }
    let attempt = |seed: usize| {
        let mut layers = Layers::new(graph, &columns::compact(graph, seed as u64));
        let crossings = order::untangle(&mut layers, order::QUICK);
        // A column, which is two layers, is worth four crossings.
        (8 * crossings + 16 * layers.order.len() + layers.vertices.len(), layers)
    };
    let attempts = (0..COMPACT_EFFORT / graph.size()).map(attempt);
    let best = attempts.min_by_key(|(cost, _)| *cost);
    best.unwrap_or_else(|| attempt(0)).1
}

/// How often an arrow passes from one column to the next, which the work of a layout grows with.
pub(super) fn bends(graph: &Graph) -> usize {
    let columns = match graph.arrangement {
        Arrangement::Compact => columns::compact(graph, 0),
        _ => columns::flowing(graph),
    };
    graph.edges.iter().map(|edge| columns[edge.from].abs_diff(columns[edge.to])).sum()
}
