//! The graph cut into layers, so that each link joins two layers that are next to each other.
//! Columns of nodes are the odd layers. The even ones hold labels and the loose ends of darts.

use super::columns::loose_end;
use crate::render::picture::layout::ARROW;
use crate::render::picture::{Arrangement, Graph, text_size};

/// How far a loop stands out from its node.
pub(super) const LOOP: f64 = 22.0;
/// The space between a label and its line.
pub(super) const LIFT: f64 = 2.0;

/// A node, a label, or a point at which an edge passes a layer.
#[derive(Clone, Default)]
pub(super) struct Vertex {
    pub layer: usize,
    pub width: f64,
    /// The room that it takes above and below the line through it.
    pub above: f64,
    pub below: f64,
    /// What it is linked to in the layer before, and in the layer after.
    pub neighbours: [Vec<usize>; 2],
}

/// The way of an edge.
pub(super) struct Chain {
    pub edge: usize,
    /// From the source to the target, both included.
    pub vertices: Vec<usize>,
    pub label: Option<usize>,
}

/// An edge from a node to itself. Those on one side share a curve, with their labels in a stack.
pub(super) struct Loop {
    pub edge: usize,
    /// -1 above the node, 1 below it.
    pub side: f64,
    /// How far the middle of its label is from the middle of the node.
    pub label_distance: f64,
}

pub(super) struct Layers {
    /// The nodes of the graph come first, with their own indices.
    pub vertices: Vec<Vertex>,
    node_count: usize,
    /// The vertices of each layer, from the top.
    pub order: Vec<Vec<usize>>,
    pub chains: Vec<Chain>,
    pub loops: Vec<Loop>,
}

impl Layers {
    pub fn new(graph: &Graph, columns: &[usize]) -> Self {
        let mut layers = Self {
            vertices: node_vertices(graph, columns),
            node_count: graph.nodes.len(),
            order: Vec::new(),
            chains: Vec::new(),
            loops: Vec::new(),
        };
        for (index, edge) in graph.edges.iter().enumerate() {
            if edge.from == edge.to && graph.arrangement != Arrangement::Tracks {
                layers.add_loop(graph, index);
            } else {
                layers.add_chain(graph, index);
            }
        }
        let count = layers.vertices.iter().map(|vertex| vertex.layer + 1).max().unwrap_or(0);
        layers.order = vec![Vec::new(); count];
        for (index, vertex) in layers.vertices.iter().enumerate() {
            layers.order[vertex.layer].push(index);
        }
        layers.add_labels(graph);
        layers
    }

    /// Whether an edge turns round at this vertex.
    pub fn is_turn(&self, vertex: usize) -> bool {
        vertex >= self.node_count && self.vertices[vertex].neighbours.iter().any(Vec::is_empty)
    }

    pub fn widths(&self) -> Vec<f64> {
        let mut widths = vec![0.0; self.order.len()];
        for vertex in &self.vertices {
            widths[vertex.layer] = vertex.width.max(widths[vertex.layer]);
        }
        widths
    }

    /// The index of each vertex in its layer.
    pub fn positions(&self) -> Vec<usize> {
        let mut positions = vec![0; self.vertices.len()];
        for layer in &self.order {
            for (position, &vertex) in layer.iter().enumerate() {
                positions[vertex] = position;
            }
        }
        positions
    }

    /// A loop goes below its node only if it looks different from the one above.
    fn add_loop(&mut self, graph: &Graph, index: usize) {
        let edge = &graph.edges[index];
        let mut earlier = self.loops.iter().map(|other| &graph.edges[other.edge]);
        let first = earlier.find(|other| other.from == edge.from).unwrap_or(edge);
        let is_above = first.stroke == edge.stroke && first.is_marked == edge.is_marked;
        let text = text_size(&edge.lines);
        let vertex = &mut self.vertices[edge.from];
        vertex.width = vertex.width.max(text.x);
        let reach = if is_above { &mut vertex.above } else { &mut vertex.below };
        let start = reach.max(graph.nodes[edge.from].size().y / 2.0 + LOOP) + LIFT;
        *reach = start + text.y;
        let side = if is_above { -1.0 } else { 1.0 };
        self.loops.push(Loop { edge: index, side, label_distance: start + text.y / 2.0 });
    }

    fn add_chain(&mut self, graph: &Graph, index: usize) {
        let edge = &graph.edges[index];
        let (from, to) = (self.vertices[edge.from].layer, self.vertices[edge.to].layer);
        let passed: Vec<usize> = if from < to {
            (from + 1..to).collect()
        } else if graph.arrangement == Arrangement::Tracks {
            // A track leaves to the right and arrives from the left, so it turns round twice.
            (to - 1..=from + 1).rev().collect()
        } else {
            (to + 1..from).rev().collect()
        };
        let mut vertices = vec![edge.from];
        for layer in passed {
            vertices.push(self.vertices.len());
            self.vertices.push(Vertex { layer, ..Vertex::default() });
        }
        vertices.push(edge.to);
        for pair in vertices.windows(2) {
            let is_rightward = self.vertices[pair[0]].layer < self.vertices[pair[1]].layer;
            self.vertices[pair[0]].neighbours[usize::from(is_rightward)].push(pair[1]);
            self.vertices[pair[1]].neighbours[usize::from(!is_rightward)].push(pair[0]);
        }
        self.chains.push(Chain { edge: index, vertices, label: None });
    }

    /// Each label takes the vertex of its edge that widens the picture least, and of those the
    /// nearest to the source. Short edges have the least choice, so they go first.
    fn add_labels(&mut self, graph: &Graph) {
        let mut widths = self.widths();
        let mut by_length: Vec<usize> = (0..self.chains.len()).collect();
        by_length.sort_by_key(|&chain| self.chains[chain].vertices.len());
        for index in by_length {
            let chain = &self.chains[index];
            let lines = &graph.edges[chain.edge].lines;
            if lines.is_empty() {
                continue;
            }
            let text = text_size(lines);
            let growth = |&vertex: &usize| (text.x - widths[self.vertices[vertex].layer]) as u32;
            let inner = chain.vertices[1..chain.vertices.len() - 1].iter().copied();
            let label = inner.filter(|&vertex| !self.is_turn(vertex)).min_by_key(growth);
            self.chains[index].label = label;
            if let Some(label) = label {
                let vertex = &mut self.vertices[label];
                vertex.width = text.x + 4.0;
                vertex.above = text.y + LIFT;
                widths[vertex.layer] = vertex.width.max(widths[vertex.layer]);
            }
        }
    }
}

fn node_vertices(graph: &Graph, columns: &[usize]) -> Vec<Vertex> {
    let mut vertices = Vec::new();
    for (node, column) in graph.nodes.iter().zip(columns) {
        let size = node.size();
        vertices.push(Vertex {
            layer: 2 * column + 1,
            width: size.x + 2.0 * ARROW,
            above: size.y / 2.0,
            below: size.y / 2.0,
            ..Vertex::default()
        });
    }
    for edge in &graph.edges {
        match loose_end(graph, edge) {
            Some(end) if end == edge.from => vertices[end].layer = 2 * columns[edge.to],
            Some(end) => vertices[end].layer = 2 * columns[edge.from] + 2,
            None => {}
        }
    }
    vertices
}
