//! Shares out the left and the right side of each node among its edges.
//!
//! The edges meet a side in the order of the next layer, so they do not cross there. Where
//! arrowheads would crowd, edges that run the same way join and share one.

use super::layers::Layers;
use crate::render::picture::{Arrangement, Graph, Shape};

/// The least distance between two ports, at which arrowheads stay apart.
pub(super) const NARROWEST_PITCH: f64 = 9.0;
/// The distance between two level edges with a label between them.
const LABEL_PITCH: f64 = 28.0;
/// The angle in radians, from the level, within which edges meet a circle.
pub(super) const WIDEST_ANGLE: f64 = 0.95;

/// One end of an edge.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub chain: usize,
    pub is_head: bool,
    /// The next vertex along the edge, and the node at its other end.
    pub next: usize,
    pub far_node: usize,
    /// Which port of its side it has, from the top.
    pub port: usize,
    /// How far below the middle of the node the edge would like to run.
    pub offset: f64,
}

pub(super) struct Side {
    pub node: usize,
    /// -1 for the left side, 1 for the right.
    pub outward: f64,
    /// From the top.
    pub ends: Vec<End>,
}

impl Side {
    pub fn port_count(&self) -> usize {
        self.ends.iter().map(|end| end.port + 1).max().unwrap_or(0)
    }

    /// The offset of a port when all are spread evenly over at most `height`.
    pub fn spread(&self, port: usize, height: f64) -> f64 {
        let gaps = self.port_count() as f64 - 1.0;
        ((port as f64 - gaps / 2.0) * LABEL_PITCH.min(height / gaps.max(1.0))).round()
    }

    fn share_ports(&mut self, most: usize) {
        let is_crowded = self.ends.len() > most;
        for index in 1..self.ends.len() {
            let previous = self.ends[index - 1];
            let joins = is_crowded && previous.is_head == self.ends[index].is_head;
            self.ends[index].port = previous.port + usize::from(!joins);
        }
        if self.port_count() > most {
            let is_first_a_head = self.ends[0].is_head;
            for end in &mut self.ends {
                end.port = usize::from(end.is_head != is_first_a_head);
            }
        }
    }

    /// Edges between the same two circles bow out evenly.
    fn bow_parallel_edges(&mut self) {
        for parallel in self.ends.chunk_by_mut(|a, b| a.far_node == b.far_node) {
            let middle = (parallel.len() as f64 - 1.0) / 2.0;
            for (index, end) in parallel.iter_mut().enumerate() {
                end.offset = (index as f64 - middle) * (LABEL_PITCH + 2.0);
            }
        }
    }
}

/// The sides that have edges.
pub(super) fn sides(graph: &Graph, layers: &Layers) -> Vec<Side> {
    let mut sides = Vec::new();
    for node in 0..graph.nodes.len() {
        sides.extend([-1.0, 1.0].map(|outward| Side { node, outward, ends: Vec::new() }));
    }
    for (index, chain) in layers.chains.iter().enumerate() {
        let way = &chain.vertices;
        let last = way.len() - 1;
        for (at, next) in [(0, way[1]), (last, way[last - 1])] {
            let is_right = layers.vertices[next].layer > layers.vertices[way[at]].layer;
            let far_node = way[last - at];
            let end = End { chain: index, is_head: at > 0, next, far_node, port: 0, offset: 0.0 };
            sides[2 * way[at] + usize::from(is_right)].ends.push(end);
        }
    }
    sides.retain(|side| !side.ends.is_empty());
    let positions = layers.positions();
    for side in &mut sides {
        side.ends.sort_by_key(|end| positions[end.next]);
        let node = &graph.nodes[side.node];
        let is_circle = matches!(node.shape, Shape::State { .. });
        let length = if is_circle { node.size().y * WIDEST_ANGLE } else { node.size().y - 12.0 };
        let has_heads = side.ends.iter().any(|end| end.is_head);
        let pitch = if is_circle && !has_heads { NARROWEST_PITCH / 3.0 } else { NARROWEST_PITCH };
        let most = 1 + (length / pitch) as usize;
        side.share_ports(if graph.arrangement == Arrangement::Tracks { 1 } else { most });
        if is_circle {
            side.bow_parallel_edges();
        } else {
            for index in 0..side.ends.len() {
                side.ends[index].offset = side.spread(side.ends[index].port, length.max(0.0));
            }
        }
    }
    sides
}
