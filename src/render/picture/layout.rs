//! Where the parts of a graph lie, whoever worked that out.

use super::geometry::{Curve, Point, Rect, point};
use super::{Arrangement, Graph, layered, rows, text_size};

/// The length of an arrowhead, which a route stops short by.
pub(super) const ARROW: f64 = 8.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    pub curve: Curve,
    /// The middle of the label.
    pub label: Point,
}

impl Route {
    /// The tip, and then the two other corners.
    pub(super) fn arrowhead(&self, half_width: f64) -> Option<[Point; 3]> {
        let end = self.curve.end();
        let &before = self.curve.0.iter().rev().find(|&&at| (at - end).length() > 0.5)?;
        let along = (end - before).unit();
        let across = point(-along.y, along.x) * half_width;
        Some([end + along * ARROW, end + across, end - across])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub size: Point,
    /// The middle of each node.
    pub nodes: Vec<Point>,
    pub routes: Vec<Route>,
}

impl Layout {
    /// The layout that needs no other program.
    pub(super) fn built_in(graph: &Graph) -> Self {
        match &graph.arrangement {
            Arrangement::Tree => tree_layout(graph),
            Arrangement::Rows(ranges) => rows::lay_out(graph, ranges),
            _ => layered::lay_out(graph),
        }
    }

    /// Moves the parts so that all of them, labels too, lie just inside a frame.
    pub(super) fn framed(graph: &Graph, nodes: Vec<Point>, routes: Vec<Route>) -> Self {
        const MARGIN: f64 = 6.0;
        let mut layout = Self { size: Point::default(), nodes, routes };
        let points = layout.routes.iter().flat_map(|route| route.curve.flattened());
        let parts = points.map(|at| Rect::spanning(at, at)).chain(layout.boxes(graph));
        let frame = parts.reduce(Rect::union).unwrap_or_default().grown(MARGIN);
        layout.shift(frame.low * -1.0);
        Self { size: frame.size(), ..layout }
    }

    pub(super) fn shift(&mut self, by: Point) {
        for middle in &mut self.nodes {
            *middle = *middle + by;
        }
        for route in &mut self.routes {
            route.curve.shift(by);
            route.label = route.label + by;
        }
    }

    /// The box of each node, and then of each label.
    pub(super) fn boxes(&self, graph: &Graph) -> Vec<Rect> {
        let nodes = self.nodes.iter().zip(&graph.nodes);
        let mut boxes: Vec<Rect> = nodes.map(|(&at, node)| Rect::around(at, node.size())).collect();
        for (route, edge) in self.routes.iter().zip(&graph.edges) {
            if !edge.lines.is_empty() {
                boxes.push(Rect::around(route.label, text_size(&edge.lines)));
            }
        }
        boxes
    }

    pub(super) fn arrowhead_boxes(&self) -> impl Iterator<Item = Rect> {
        let heads = self.routes.iter().filter_map(|route| route.arrowhead(0.0));
        heads.map(|[tip, base, _]| Rect::spanning(tip, base).grown(1.0))
    }
}

/// Gives each subtree a strip of its own, with its root above the middle of its children.
pub(crate) fn tree_layout(graph: &Graph) -> Layout {
    const GAP: f64 = 10.0;
    const LEVEL: f64 = 50.0;
    let count = graph.nodes.len();
    let own = |node: usize| graph.nodes[node].size().x + GAP;
    let mut below = vec![0.0; count];
    for edge in graph.edges.iter().rev() {
        below[edge.from] += own(edge.to).max(below[edge.to]);
    }
    let width = |node: usize| own(node).max(below[node]);
    // For each node, where the strip of its next child starts.
    let mut next: Vec<f64> = (0..count).map(|node| (width(node) - below[node]) / 2.0).collect();
    let mut nodes: Vec<Point> =
        (0..count).map(|node| Point { x: width(node) / 2.0, y: 0.0 }).collect();
    for edge in &graph.edges {
        let start = next[edge.from];
        next[edge.from] += width(edge.to);
        next[edge.to] += start;
        nodes[edge.to] = Point { x: nodes[edge.to].x + start, y: nodes[edge.from].y + LEVEL };
    }
    let mut last_child = vec![None; count];
    for edge in graph.edges.iter().rev() {
        let last = *last_child[edge.from].get_or_insert(nodes[edge.to].x);
        if own(edge.from) <= below[edge.from].min(own(edge.to)) {
            nodes[edge.from].x = (nodes[edge.to].x + last) / 2.0;
        }
    }
    let routes = graph.edges.iter().map(|edge| {
        let half = |node: usize| Point { x: 0.0, y: graph.nodes[node].size().y / 2.0 };
        let (from, to) = (nodes[edge.from] + half(edge.from), nodes[edge.to] - half(edge.to));
        Route { curve: Curve(vec![from, from, to, to]), ..Route::default() }
    });
    let routes = routes.collect();
    Layout::framed(graph, nodes, routes)
}
