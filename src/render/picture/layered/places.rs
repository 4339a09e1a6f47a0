//! The coordinates of the vertices.

use super::layers::Layers;
use super::ports::Side;
use super::simplex::{self, Constraint};
use crate::render::picture::geometry::{Point, point};
use crate::render::picture::{Graph, Shape};

/// The space between two vertices of a layer, and what is added to it for each that is a node.
const SPACE: f64 = 12.0;
const SPACE_AT_A_NODE: f64 = 3.0;
/// A gap between layers is this share of its tallest bend, within these bounds.
const GAP_SHARE: f64 = 0.36;
const NARROWEST_GAP: f64 = 15.0;
const WIDEST_GAP: f64 = 110.0;
/// What a gap has more on a side where a track turns round.
pub(super) const ROOM_FOR_A_TURN: f64 = 20.0;

pub(super) struct Places {
    /// For each vertex, the middle of the node, or the point of the edge below the label.
    pub middles: Vec<Point>,
    /// The left and the right border of each layer.
    borders: Vec<[f64; 2]>,
}

impl Places {
    /// The border that one reaches by going to the right (1) or to the left (-1).
    pub fn border(&self, layer: usize, direction: f64) -> f64 {
        self.borders[layer][usize::from(direction > 0.0)]
    }
}

pub(super) fn find(graph: &Graph, layers: &Layers, sides: &[Side], room: f64) -> Places {
    let heights = heights(graph, layers, sides);
    let widths = layers.widths();
    let mut middles = vec![Point::default(); heights.len()];
    let mut borders = Vec::new();
    let mut left = 0.0;
    for (layer, width) in layers.order.iter().zip(widths) {
        let mut tallest: f64 = 0.0;
        for &index in layer {
            let vertex = &layers.vertices[index];
            // A dart is kept short: its loose end stands at the border that is nearer its node.
            let is_loose = graph.nodes.get(index).is_some_and(|node| node.shape == Shape::Bare);
            let x = match (is_loose, vertex.neighbours[0].is_empty()) {
                (false, _) => width / 2.0,
                (true, false) => vertex.width / 2.0,
                (true, true) => width - vertex.width / 2.0,
            };
            middles[index] = point(left + x, heights[index]);
            for &next in &vertex.neighbours[1] {
                tallest = tallest.max((heights[next] - heights[index]).abs());
            }
        }
        borders.push([left, left + width]);
        left += width + (tallest * GAP_SHARE).clamp(NARROWEST_GAP, WIDEST_GAP);
        if borders.len() > 1 {
            left += room;
        }
        let turns_here = |layer: &[usize], side: usize| {
            let faces = |index: usize| !layers.vertices[index].neighbours[side].is_empty();
            layer.iter().any(|&index| layers.is_turn(index) && faces(index))
        };
        if turns_here(layer, 1) {
            left += ROOM_FOR_A_TURN;
        }
        if layers.order.get(borders.len()).is_some_and(|next| turns_here(next, 0)) {
            left += ROOM_FOR_A_TURN;
        }
    }
    Places { middles, borders }
}

/// The heights at which the links rise and fall least. Each link gets an extra place that must be
/// above both its ends and is pulled towards them, so it costs the difference of their heights
/// (Gansner et al. 1993, section 4.2).
fn heights(graph: &Graph, layers: &Layers, sides: &[Side]) -> Vec<f64> {
    let is_node = |vertex: usize| vertex < graph.nodes.len();
    let mut constraints = Vec::new();
    for pair in layers.order.iter().flat_map(|layer| layer.windows(2)) {
        let nodes = pair.iter().filter(|&&vertex| is_node(vertex)).count() as f64;
        let taken = layers.vertices[pair[0]].below + layers.vertices[pair[1]].above;
        let least = (taken + SPACE + nodes * SPACE_AT_A_NODE).ceil() as i64;
        constraints.push(Constraint { before: pair[0], after: pair[1], least, weight: 0 });
    }
    let mut offsets = vec![[0.0; 2]; layers.chains.len()];
    let mut crowds = vec![[0; 2]; layers.chains.len()];
    for side in sides {
        for end in &side.ends {
            offsets[end.chain][usize::from(end.is_head)] = end.offset;
            crowds[end.chain][usize::from(end.is_head)] = side.ends.len();
        }
    }
    let mut count = layers.vertices.len();
    for (index, chain) in layers.chains.iter().enumerate() {
        let last = chain.vertices.len() - 1;
        for link in 0..last {
            let is_at_end = [link == 0, link + 1 == last];
            // The middle of an edge is kept straightest. It bends at the node that has more edges.
            let weight = match is_at_end {
                [true, true] => 3,
                [false, false] => 14,
                [_, is_head] => {
                    let here = usize::from(is_head);
                    let is_alone = crowds[index][here] == 1;
                    let has_fewer = crowds[index][here] < crowds[index][1 - here];
                    4 + 4 * i64::from(is_alone) + i64::from(has_fewer)
                }
            };
            for end in 0..2 {
                let least = if is_at_end[end] { -offsets[index][end] as i64 } else { 0 };
                let after = chain.vertices[link + end];
                constraints.push(Constraint { before: count, after, least, weight });
            }
            count += 1;
        }
    }
    let heights = simplex::solve(count, constraints);
    heights[..layers.vertices.len()].iter().map(|&height| height as f64).collect()
}
