//! The curves of the edges: level inside a layer, and one smooth bend in each gap.

use super::layers::{Chain, LIFT, LOOP, Layers, Loop};
use super::places::{Places, ROOM_FOR_A_TURN};
use super::ports::{End, NARROWEST_PITCH, Side, WIDEST_ANGLE};
use crate::render::picture::geometry::{Curve, Point, Rect, point};
use crate::render::picture::layout::{ARROW, Route};
use crate::render::picture::{Graph, Shape, text_size};

/// How far a track goes into the gap to turn round.
const TURN: f64 = 10.0;
/// How far from its circle a fanned edge is level.
const FAN: f64 = 24.0;

/// The first part of an edge, seen from one of its nodes.
#[derive(Clone, Default)]
struct Stub {
    curve: Curve,
    /// The direction in which it goes on.
    heading: Point,
}

pub(super) fn draw(graph: &Graph, layers: &Layers, sides: &[Side], places: &Places) -> Vec<Route> {
    let router = Router { graph, layers, places };
    let mut stubs = vec![[Stub::default(), Stub::default()]; layers.chains.len()];
    for side in sides {
        for (end, stub) in side.ends.iter().zip(router.stubs(side)) {
            stubs[end.chain][usize::from(end.is_head)] = stub;
        }
    }
    let mut routes = vec![Route::default(); graph.edges.len()];
    for (chain, [tail, head]) in layers.chains.iter().zip(stubs) {
        routes[chain.edge] = router.route(chain, tail, &head);
    }
    for own in &layers.loops {
        routes[own.edge] = router.loop_route(own);
    }
    routes
}

struct Router<'a> {
    graph: &'a Graph,
    layers: &'a Layers,
    places: &'a Places,
}

impl Router<'_> {
    fn layer(&self, vertex: usize) -> usize {
        self.layers.vertices[vertex].layer
    }

    /// Where an edge that goes in `direction` leaves the layer of `vertex`.
    fn exit(&self, vertex: usize, direction: f64) -> Point {
        point(self.places.border(self.layer(vertex), direction), self.places.middles[vertex].y)
    }

    fn route(&self, chain: &Chain, tail: Stub, head: &Stub) -> Route {
        let Stub { mut curve, mut heading } = tail;
        let go_to = |curve: &mut Curve, heading: Point, to: Point, arriving: Point| {
            if heading.x * arriving.x > 0.0 {
                curve.bend_to(heading, to, arriving);
            } else {
                let from = curve.end();
                let x = from.x + heading.x * TURN;
                curve.corners_through(&[point(x, from.y), point(x, to.y), to]);
            }
        };
        for pair in chain.vertices[1..].windows(2).filter(|pair| !self.layers.is_turn(pair[0])) {
            let direction = if self.layer(pair[0]) < self.layer(pair[1]) { 1.0 } else { -1.0 };
            go_to(&mut curve, heading, self.exit(pair[0], -direction), point(direction, 0.0));
            curve.line_to(self.exit(pair[0], direction));
            heading = point(direction, 0.0);
        }
        go_to(&mut curve, heading, head.curve.end(), head.heading * -1.0);
        curve.append_reversed(&head.curve);
        let lift = point(0.0, LIFT + text_size(&self.graph.edges[chain.edge].lines).y / 2.0);
        let label = chain.label.map(|vertex| self.places.middles[vertex] - lift);
        Route { curve, label: label.unwrap_or_default() }
    }

    /// The room that an end leaves for its arrowhead.
    fn clearance(&self, end: &End) -> f64 {
        let edge = &self.graph.edges[self.layers.chains[end.chain].edge];
        if end.is_head && self.graph.has_arrowhead(edge) { ARROW } else { 0.0 }
    }

    fn stubs(&self, side: &Side) -> Vec<Stub> {
        let node = &self.graph.nodes[side.node];
        if matches!(node.shape, Shape::State { .. }) {
            let direct = self.direct_stubs(side);
            return if self.are_clear(side, &direct) { direct } else { self.fanned_stubs(side) };
        }
        let level = point(side.outward, 0.0);
        // The other edges have joined before a track turns into them.
        let has_turn = side.ends.iter().any(|end| self.layers.is_turn(end.next));
        let stub = |end: &End| {
            let waits = has_turn && !self.layers.is_turn(end.next);
            let beyond = if waits { side.outward * ROOM_FOR_A_TURN } else { 0.0 };
            let reach = node.size().x / 2.0 + self.clearance(end);
            let start = self.places.middles[side.node] + point(side.outward * reach, end.offset);
            let mut curve = Curve::starting_at(start);
            curve.line_to(self.exit(side.node, side.outward) + point(beyond, end.offset));
            Stub { curve, heading: level }
        };
        side.ends.iter().map(stub).collect()
    }

    /// A stub of no length on a circle, at this angle below the level.
    fn radial_stub(&self, side: &Side, end: &End, angle: f64) -> Stub {
        let heading = point(side.outward * angle.cos(), angle.sin());
        let reach = self.graph.nodes[side.node].size().x / 2.0 + self.clearance(end);
        let curve = Curve::starting_at(self.places.middles[side.node] + heading * reach);
        Stub { curve, heading }
    }

    /// Each edge leaves a circle towards where it is going, as far as its neighbours allow.
    fn direct_stubs(&self, side: &Side) -> Vec<Stub> {
        let middle = self.places.middles[side.node];
        let mut angles = vec![0.0; side.port_count()];
        let mut sharing = vec![0.0; side.port_count()];
        for end in &side.ends {
            let way = self.exit(end.next, -side.outward) - middle;
            sharing[end.port] += 1.0;
            // An edge that is to arrive level starts steeper than the straight line.
            let angle = 1.25 * way.y.atan2(way.x.abs());
            angles[end.port] += (angle - angles[end.port]) / sharing[end.port];
        }
        let pitch = NARROWEST_PITCH / (self.graph.nodes[side.node].size().x / 2.0);
        let pitch = pitch.min(2.0 * WIDEST_ANGLE / (angles.len() as f64 - 1.0).max(1.0));
        let mut least = -WIDEST_ANGLE;
        for angle in &mut angles {
            *angle = angle.max(least);
            least = *angle + pitch;
        }
        let mut most = WIDEST_ANGLE;
        for angle in angles.iter_mut().rev() {
            *angle = angle.min(most);
            most = *angle - pitch;
        }
        side.ends.iter().map(|end| self.radial_stub(side, end, angles[end.port])).collect()
    }

    /// A direct edge bends inside the layer of its circle, where it may meet something wider.
    fn are_clear(&self, side: &Side, stubs: &[Stub]) -> bool {
        let mut obstacles = Vec::new();
        for &index in &self.layers.order[self.layer(side.node)] {
            let (vertex, middle) = (&self.layers.vertices[index], self.places.middles[index]);
            if let Some(node) = self.graph.nodes.get(index).filter(|_| index != side.node) {
                obstacles.push(Rect::around(middle, node.size()));
            } else if index != side.node && vertex.width > 0.0 {
                let size = point(vertex.width, vertex.above);
                obstacles.push(Rect::around(middle - point(0.0, size.y / 2.0), size));
            }
        }
        for own in &self.layers.loops {
            let edge = &self.graph.edges[own.edge];
            if self.layer(edge.from) == self.layer(side.node) {
                obstacles.push(Rect::around(self.loop_route(own).label, text_size(&edge.lines)));
            }
        }
        side.ends.iter().zip(stubs).all(|(end, stub)| {
            let mut curve = stub.curve.clone();
            let level = point(side.outward, 0.0);
            curve.bend_to(stub.heading, self.exit(end.next, -side.outward), level);
            !curve.touches(&obstacles)
        })
    }

    /// The edges stay within the height of their circle until they are out of its layer.
    fn fanned_stubs(&self, side: &Side) -> Vec<Stub> {
        let across = self.graph.nodes[side.node].size().y;
        let level = point(side.outward, 0.0);
        let stub = |end: &End| {
            let offset = side.spread(end.port, across * 1.2);
            let Stub { mut curve, heading } = self.radial_stub(side, end, offset / across * 1.4);
            let border = self.exit(side.node, side.outward) + point(0.0, offset);
            let middle = self.places.middles[side.node];
            let reach = (border.x - middle.x).abs().min(across / 2.0 + FAN);
            curve.bend_to(heading, middle + point(side.outward * reach, offset), level);
            curve.line_to(border);
            Stub { curve, heading: level }
        };
        side.ends.iter().map(stub).collect()
    }

    fn loop_route(&self, own: &Loop) -> Route {
        let index = self.graph.edges[own.edge].from;
        let node = &self.graph.nodes[index];
        let at = |x: f64, out: f64| self.places.middles[index] + point(x, own.side * out);
        let rim = node.size().y / 2.0;
        let foot = if matches!(node.shape, Shape::State { .. }) { rim - 1.0 } else { rim };
        let top = rim + LOOP;
        let curve = Curve(vec![
            at(-6.0, foot),
            at(-15.0, top - 7.0),
            at(-9.0, top),
            at(0.0, top),
            at(9.0, top),
            at(11.5, top - 7.0),
            at(8.5, foot + ARROW - 0.5),
        ]);
        Route { curve, label: at(0.0, own.label_distance) }
    }
}
