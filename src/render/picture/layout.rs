//! Where the parts of a graph lie, whoever worked that out, and the outlines that follow from it.

use std::ops::{Add, Mul, Sub};

use super::{CHARACTER, Graph, Node, Shape, text_size};

/// The length of an arrowhead, which a route stops short by.
pub(super) const ARROW: f64 = 8.0;

/// In pixels; y grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

impl Point {
    pub(super) fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-6))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    /// A start, and then two control points and an end for each cubic piece.
    pub curve: Vec<Point>,
    /// The middle of the label.
    pub label: Point,
}

impl Route {
    pub(super) fn arrowhead(&self) -> Option<[Point; 3]> {
        let &end = self.curve.last()?;
        let along =
            (end - *self.curve.iter().rev().find(|&&point| (point - end).length() > 0.5)?).unit();
        let across = Point { x: -along.y, y: along.x } * 3.2;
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
    /// Moves the parts so that all of them, labels too, lie just inside a frame.
    pub(super) fn framed(graph: &Graph, nodes: Vec<Point>, routes: Vec<Route>) -> Self {
        const MARGIN: Point = Point { x: 6.0, y: 6.0 };
        let mut boxes: Vec<(Point, Point)> =
            nodes.iter().zip(&graph.nodes).map(|(&at, node)| (at, node.size())).collect();
        for (route, edge) in routes.iter().zip(&graph.edges) {
            boxes.extend((!edge.lines.is_empty()).then(|| (route.label, text_size(&edge.lines))));
            for piece in route.curve.windows(4).step_by(3) {
                let middle = (piece[0] + piece[3]) * 0.125 + (piece[1] + piece[2]) * 0.375;
                boxes.extend([middle, piece[3]].map(|point| (point, MARGIN)));
            }
        }
        let corner = |side: f64, pick: fn(f64, f64) -> f64| {
            let corners = boxes.iter().map(|&(at, size)| at + (size * 0.5 + MARGIN) * side);
            corners
                .reduce(|a, b| Point { x: pick(a.x, b.x), y: pick(a.y, b.y) })
                .unwrap_or_default()
        };
        let (low, high) = (corner(-1.0, f64::min), corner(1.0, f64::max));
        let shifted = |points: Vec<Point>| points.into_iter().map(|point| point - low).collect();
        let routes = routes
            .into_iter()
            .map(|route| Route { curve: shifted(route.curve), label: route.label - low });
        Self { size: high - low, nodes: shifted(nodes), routes: routes.collect() }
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
        Route { curve: vec![from, from, to, to], ..Route::default() }
    });
    let routes = routes.collect();
    Layout::framed(graph, nodes, routes)
}

/// A line to draw for a node.
pub(super) enum Outline {
    Circle { middle: Point, radius: f64, is_solid: bool },
    Polygon(Vec<Point>),
    Rectangle { corner: Point, size: Point, rounding: f64 },
}

pub(super) fn outlines(node: &Node, middle: Point) -> Vec<Outline> {
    let size = node.size();
    let corner = middle - size * 0.5;
    match node.shape {
        Shape::State { is_final } => {
            let ring = |radius: f64| {
                let angles =
                    (0..8).map(|index| (f64::from(index) + 0.5) * std::f64::consts::FRAC_PI_4);
                let corners = angles.map(|angle| {
                    middle + Point { x: angle.cos(), y: angle.sin() } * (radius * 1.05)
                });
                if node.is_marked {
                    Outline::Polygon(corners.collect())
                } else {
                    Outline::Circle { middle, radius, is_solid: false }
                }
            };
            [size.x / 2.0]
                .into_iter()
                .chain(is_final.then_some(size.x / 2.0 - 3.5))
                .map(ring)
                .collect()
        }
        Shape::Terminal => vec![Outline::Rectangle { corner, size, rounding: 12.0 }],
        Shape::Nonterminal | Shape::MacroState { .. } => {
            let dividers = node.dividers().into_iter().map(|lines| {
                let left = corner + Point { x: 0.0, y: 3.5 + lines as f64 * CHARACTER.y };
                Outline::Polygon(vec![left, left + Point { x: size.x, y: 0.0 }])
            });
            [Outline::Rectangle { corner, size, rounding: 0.0 }]
                .into_iter()
                .chain(dividers)
                .collect()
        }
        Shape::Junction => vec![Outline::Circle { middle, radius: size.x / 2.0, is_solid: true }],
        Shape::Bare => Vec::new(),
    }
}

/// The middle of each of `count` lines of text that lie round `middle`.
pub(super) fn line_places(middle: Point, count: usize) -> impl Iterator<Item = Point> {
    (0..count).map(move |line| {
        middle + Point { x: 0.0, y: (line as f64 - (count as f64 - 1.0) / 2.0) * CHARACTER.y }
    })
}
