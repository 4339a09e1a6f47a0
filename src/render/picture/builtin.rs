//! Layouts with nothing installed. layout-rs places the nodes, and a box for each label; the curves
//! are drawn through those places here.

use ::layout::core::base::Orientation;
use ::layout::core::format::{ClipHandle, RenderBackend};
use ::layout::core::geometry::{Point as Spot, Position};
use ::layout::core::style::StyleAttr;
use ::layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use ::layout::topo::layout::VisualGraph;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::detour::{Bounds, round_nodes};
use super::layout::{ARROW, Layout, Point, Route};
use super::{Edge, Graph, Node, Shape, text_size};

/// How far a loop stands out from its node or from the label of the loop inside it.
const LOOP: f64 = 20.0;
/// Past this many pairs of arrows that share a column, the search for fewer crossings takes seconds.
const MOST_PAIRS_UNCROSSED: usize = 8000;

/// layout-rs takes cubic time, so callers keep graphs small.
pub(crate) fn lay_out(graph: &Graph) -> Layout {
    let mut visual = VisualGraph::new(Orientation::LeftToRight);
    // Its self-check searches the whole graph for each edge, after every change.
    visual.dag.set_validate(false);
    let place = |visual: &mut VisualGraph, size: Point, halo: Spot| {
        let size = Spot::new(size.x, size.y);
        let mut element = Element::create(
            ShapeKind::new_box(""),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            size,
        );
        element.pos = Position::new(Spot::zero(), size, Spot::zero(), halo);
        visual.add_node(element)
    };
    let mut sizes: Vec<Point> = graph.nodes.iter().map(Node::size).collect();
    for edge in graph.edges.iter().filter(|edge| edge.from == edge.to) {
        let (size, label) = (&mut sizes[edge.from], text_size(&edge.lines));
        *size = Point { x: size.x.max(label.x), y: size.y + 2.0 * (LOOP + label.y) };
    }
    let nodes: Vec<_> =
        sizes.iter().map(|&size| place(&mut visual, size, Spot::new(44.0, 22.0))).collect();
    let ranks = ranks(graph);
    let is_backward = |edge: &Edge| ranks[edge.to] < ranks[edge.from];
    let ends =
        |edge: &Edge| if is_backward(edge) { (edge.to, edge.from) } else { (edge.from, edge.to) };
    let mut labels = Vec::new();
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        let (left, right) = ends(edge);
        // The edge runs through the middle of this box, and its text lies in the upper half.
        let text = text_size(&edge.lines);
        let label = place(
            &mut visual,
            Point { x: text.x.max(1.0), y: 2.0 * text.y + 4.0 },
            Spot::new(4.0, 14.0),
        );
        visual.add_edge(Arrow::simple(""), nodes[left], label);
        visual.add_edge(Arrow::simple(""), label, nodes[right]);
        labels.push(label);
    }
    let mut drawn = Bends::default();
    let pairs: usize = column_heights(graph).iter().map(|height| height * height).sum();
    visual.do_it(false, pairs > MOST_PAIRS_UNCROSSED, false, &mut drawn);
    let middle = |handle| {
        let Spot { x, y } = visual.pos(handle).center();
        Point { x, y }
    };
    let nodes: Vec<Point> = nodes.into_iter().map(middle).collect();
    let mut placed = labels.into_iter().map(middle).zip(drawn.0.chunks(2));
    let bounds = |(node, &at): (&Node, &Point)| [at - node.size() * 0.5, at + node.size() * 0.5];
    let bounds: Vec<Bounds> = graph.nodes.iter().zip(&nodes).map(bounds).collect();
    let mut loop_heights = vec![0.0; nodes.len()];
    let route = |edge: &Edge| {
        let (text, end) = (text_size(&edge.lines), |node: usize| (&graph.nodes[node], nodes[node]));
        let Some((label, bends)) = (edge.from != edge.to).then(|| placed.next()).flatten() else {
            return self_loop(end(edge.from), text, &mut loop_heights[edge.from]);
        };
        let half = Point { x: text.x / 2.0, y: 0.0 };
        let mut way = [&bends[0][..], &[label - half, label + half], &bends[1][..]].concat();
        way.dedup();
        // An edge stays level until it is past the label of a loop.
        let beside = |node: usize, side: f64| {
            let is_wide = sizes[node].x > graph.nodes[node].size().x + 2.0 * ARROW;
            is_wide.then(|| nodes[node] + Point { x: side * (sizes[node].x / 2.0 + ARROW), y: 0.0 })
        };
        let (left, right) = ends(edge);
        way.splice(..0, beside(left, 1.0).filter(|point| way[0].y < point.y - ARROW));
        way.extend(beside(right, -1.0).filter(|point| way[way.len() - 1].y < point.y - ARROW));
        let ports = [port(end(left), way[0]).0, port(end(right), way[way.len() - 1]).0];
        let others = bounds.iter().enumerate().filter(|&(node, _)| node != left && node != right);
        let others: Vec<Bounds> = others.map(|(_, &own)| own).collect();
        let whole = round_nodes(&[&ports[..1], &way, &ports[1..]].concat(), &others);
        way = whole[1..whole.len() - 1].to_vec();
        if is_backward(edge) {
            way.reverse();
        }
        Route {
            curve: curve(end(edge.from), &way, end(edge.to)),
            label: label - Point { x: 0.0, y: text.y / 2.0 + 2.0 },
        }
    };
    let routes = graph.edges.iter().map(route).collect();
    Layout::framed(graph, nodes, routes)
}

/// How often an arrow passes from one column of nodes to the next. A layout has a point for each.
pub(crate) fn bends(graph: &Graph) -> usize {
    column_heights(graph).iter().sum()
}

/// The arrows after each column, where a node stands one column past its latest source.
fn column_heights(graph: &Graph) -> Vec<usize> {
    let ranks = ranks(graph);
    let ends = graph.edges.iter().map(|edge| (ranks[edge.from], ranks[edge.to]));
    let mut forwards: Vec<_> =
        ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
    forwards.sort_unstable();
    let (mut columns, mut heights) = (vec![0; ranks.len()], vec![0; ranks.len()]);
    for &(from, to) in &forwards {
        columns[to] = columns[to].max(columns[from] + 1);
    }
    for &(from, to) in &forwards {
        heights[columns[from]..columns[to]].iter_mut().for_each(|height| *height += 1);
    }
    heights
}

/// An order in which only the edges that close a cycle lead backwards.
fn ranks(graph: &Graph) -> Vec<usize> {
    let mut plain = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = graph.nodes.iter().map(|_| plain.add_node(())).collect();
    plain.extend_with_edges(graph.edges.iter().map(|edge| (nodes[edge.from], nodes[edge.to])));
    let (mut ranks, mut left) = (vec![0; nodes.len()], nodes.len());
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

type Placed<'a> = (&'a Node, Point);

/// Where an edge towards `target` leaves a node, and in which direction.
fn port((node, middle): Placed, target: Point) -> (Point, Point) {
    let half = node.size() * 0.5;
    if matches!(node.shape, Shape::State { .. } | Shape::Junction) {
        let direction = (target - middle).unit();
        return (middle + direction * half.x, direction);
    }
    let side = Point { x: (target.x - middle.x).signum(), y: 0.0 };
    let reach = (half.y - 5.0).max(0.0);
    (
        middle
            + side * half.x
            + Point { x: 0.0, y: ((target.y - middle.y) * 0.3).clamp(-reach, reach) },
        side,
    )
}

/// A smooth curve that is level at each point of `way`.
fn curve(from: Placed, way: &[Point], to: Placed) -> Vec<Point> {
    let level = Point { x: (to.1.x - from.1.x).signum(), y: 0.0 };
    let (end, outwards) = port(to, way[way.len() - 1]);
    let mut stops = vec![port(from, way[0])];
    stops.extend(way.iter().map(|&point| (point, level)));
    stops.push((end + outwards * ARROW, outwards * -1.0));
    let pieces = stops.windows(2).flat_map(|pair| {
        let ((a, leaving), (b, arriving)) = (pair[0], pair[1]);
        let pull = (b.x - a.x).abs() * 0.5;
        [a + leaving * pull, b - arriving * pull, b]
    });
    [stops[0].0].into_iter().chain(pieces).collect()
}

/// A loop above its node, outside any earlier ones, whose height `used` holds.
fn self_loop((node, middle): Placed, text: Point, used: &mut f64) -> Route {
    let top = middle.y - node.size().y / 2.0
        + if matches!(node.shape, Shape::State { .. }) { 2.0 } else { 0.0 };
    let (height, spread) = (*used + LOOP, 20.0 + used.min(1.0) * text.x.max(40.0));
    *used = height + text.y;
    let at = |x: f64, up: f64| Point { x: middle.x + x, y: top - up };
    let curve = vec![
        at(-8.0, 0.0),
        at(-spread, height * 1.25),
        at(spread, height * 1.25),
        at(10.0, ARROW - 1.0),
    ];
    Route { curve, label: at(0.0, height + text.y / 2.0) }
}

/// Keeps, for each arrow that layout-rs draws, the points that it passes between its ends.
#[derive(Default)]
struct Bends(Vec<Vec<Point>>);

impl RenderBackend for Bends {
    fn draw_arrow(
        &mut self,
        path: &[(Spot, Spot)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let inner = path.get(1..path.len().saturating_sub(1)).unwrap_or_default();
        self.0.push(inner.iter().map(|&(_, Spot { x, y })| Point { x, y }).collect());
    }

    fn draw_rect(
        &mut self,
        _: Spot,
        _: Spot,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Spot, _: Spot, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Spot, _: Spot, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Spot, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Spot, _: Spot, _: usize) -> ClipHandle {
        0
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::analysis::lr::{LrMethod, LrTable};
    use crate::render::picture::kinds;
    use crate::testing::analysis;

    #[test]
    fn no_arrow_of_a_pilot_runs_through_a_box() {
        for text in [
            include_str!("../../../networks/expressions.ebnf"),
            include_str!("../../../networks/dangling-else.ebnf"),
            include_str!("../../../networks/left-recursive.ebnf"),
            include_str!("../../../networks/json.ebnf"),
        ] {
            let pilot = LrTable::new(&Arc::new(analysis(text)), LrMethod::Elr).unwrap();
            let graph = kinds::pilot(&pilot);
            let layout = lay_out(&graph);
            let pieces = layout.routes.iter().flat_map(|route| route.curve.windows(4).step_by(3));
            let points = pieces.flat_map(|p| {
                (0..50).map(|step| f64::from(step) / 50.0).map(|t| {
                    let u = 1.0 - t;
                    p[0] * u.powi(3)
                        + p[1] * (3.0 * u * u * t)
                        + p[2] * (3.0 * u * t * t)
                        + p[3] * t.powi(3)
                })
            });
            let inside = points.filter(|&point| {
                graph.nodes.iter().zip(&layout.nodes).any(|(node, &at)| {
                    let (away, half) = (point - at, node.size() * 0.5);
                    away.x.abs() < half.x - 3.0 && away.y.abs() < half.y - 3.0
                })
            });
            assert_eq!(inside.count(), 0, "{text}");
        }
    }
}
