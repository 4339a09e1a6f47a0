//! The layout of a PCFG: machines in rows, with the call arcs between them.
//!
//! Each machine is laid out alone, and the initial states are put in one column. A call arc leaves
//! its state on a *stem*, straight up or down through a free strip of its machine. It runs to the
//! left on a *track* of its own beside the row, which carries its label. Then it follows a *lane*
//! to the callee, together with the other calls that come to it from that side. The further right a
//! stem is, the further out is its track, so the stems and tracks of a row never cross.

use std::collections::BTreeMap;
use std::ops::Range;

use super::geometry::{Curve, Point, Rect, point};
use super::layout::{ARROW, Layout, Route};
use super::{Edge, Graph, layered, text_size};

/// The distance between two stems, and between two lanes.
const PITCH: f64 = 11.0;
/// The space between a label and the lines near it.
const PADDING: f64 = 6.0;
const ROW_SPACE: f64 = 12.0;
/// More room between the layers of a machine, tried in turn until every stem finds a way.
const ROOMS: [f64; 6] = [0.0, 12.0, 24.0, 48.0, 96.0, 192.0];
/// With more room than this, a stem may touch an arrowhead, as those can ring a state in.
const MOST_ROOM_FOR_ARROWHEADS: f64 = 12.0;
const UP: f64 = -1.0;
const DOWN: f64 = 1.0;

/// A call arc as far as it is drawn.
struct Call {
    edge: usize,
    /// [`UP`] or [`DOWN`].
    direction: f64,
    /// From the state to where the stem becomes straight.
    curve: Curve,
    /// The height of its track.
    track: f64,
}

impl Call {
    fn corner(&self) -> Point {
        point(self.curve.end().x, self.track)
    }
}

/// The calls that come to one machine from one side, and share a lane.
struct Bundle<'a> {
    callee: usize,
    calls: Vec<&'a Call>,
    /// What the lane would cover in the column of the initial states.
    span: Rect,
}

/// Each row lists its nodes, the initial state first.
pub(super) fn lay_out(graph: &Graph, rows: &[Range<usize>]) -> Layout {
    let mut picture = Picture {
        graph,
        nodes: vec![Point::default(); graph.nodes.len()],
        routes: vec![Route::default(); graph.edges.len()],
        calls: Vec::new(),
        bottom: 0.0,
    };
    for row in rows {
        picture.add_row(row);
    }
    picture.add_lanes();
    Layout::framed(graph, picture.nodes, picture.routes)
}

/// The machine of a row as a graph of its own, and the index in `graph` of each of its edges.
pub(super) fn machine(graph: &Graph, row: &Range<usize>) -> (Graph, Vec<usize>) {
    let mut machine = Graph { nodes: graph.nodes[row.clone()].to_vec(), ..Graph::default() };
    let mut indices = Vec::new();
    for (index, edge) in graph.edges.iter().enumerate() {
        if row.contains(&edge.from) && !graph.is_call_arc(edge) {
            let (from, to) = (edge.from - row.start, edge.to - row.start);
            machine.edges.push(Edge { from, to, ..edge.clone() });
            indices.push(index);
        }
    }
    (machine, indices)
}

/// The initial states are at x = 0.
struct Picture<'a> {
    graph: &'a Graph,
    nodes: Vec<Point>,
    routes: Vec<Route>,
    calls: Vec<Call>,
    bottom: f64,
}

impl Picture<'_> {
    fn add_row(&mut self, row: &Range<usize>) {
        let (machine, indices) = machine(self.graph, row);
        let mut layout = Layout::default();
        let mut calls = Vec::new();
        for room in ROOMS {
            layout = layered::lay_out_with_room(&machine, room);
            let mut obstacles = layout.boxes(&machine);
            if room <= MOST_ROOM_FOR_ARROWHEADS {
                obstacles.extend(layout.arrowhead_boxes());
            }
            if self.find_stems(row, &layout, &obstacles, &mut calls) {
                break;
            }
        }
        calls.sort_by(|a, b| a.curve.end().x.total_cmp(&b.curve.end().x));
        let left = layout.nodes[0].x;
        let top = self.add_tracks(&mut calls, UP, 0.0, left);
        let bottom = self.add_tracks(&mut calls, DOWN, layout.size.y, left);

        let shift = point(-left, self.bottom - top);
        self.bottom += bottom - top + ROW_SPACE;
        layout.shift(shift);
        self.nodes[row.clone()].copy_from_slice(&layout.nodes);
        for (index, route) in indices.into_iter().zip(layout.routes) {
            self.routes[index] = route;
        }
        for mut call in calls {
            call.curve.shift(shift);
            call.track += shift.y;
            self.routes[call.edge].label = self.routes[call.edge].label + shift;
            self.calls.push(call);
        }
    }

    /// Gives each call of a row the nearest free strip, and says whether all have found one.
    /// The `obstacles` begin with the nodes of the row.
    fn find_stems(
        &self,
        row: &Range<usize>,
        layout: &Layout,
        obstacles: &[Rect],
        calls: &mut Vec<Call>,
    ) -> bool {
        const MOST_STEPS: i32 = 80;
        calls.clear();
        let mut is_complete = true;
        for (index, edge) in self.graph.edges.iter().enumerate() {
            if !row.contains(&edge.from) || !self.graph.is_call_arc(edge) {
                continue;
            }
            let state = edge.from - row.start;
            let direction = if edge.to > row.start { DOWN } else { UP };
            let radius = self.graph.nodes[edge.from].size().x / 2.0;
            let mut obstacles = obstacles.to_vec();
            obstacles.remove(state);
            let is_free = |curve: &Curve| {
                let start = curve.end();
                let mut whole = curve.clone();
                whole.line_to(point(start.x, if direction == UP { 0.0 } else { layout.size.y }));
                let mut others = calls.iter().filter(|other| other.direction == direction);
                others.all(|other| (other.curve.end().x - start.x).abs() >= PITCH)
                    && !whole.touches(&obstacles)
            };
            // The left side of the initial state is kept for the calls that arrive.
            let steps = (0..MOST_STEPS).flat_map(|step| [step, -step]);
            let steps = steps.filter(|&step| step >= 0 || state > 0);
            let stem = |step| stem(layout.nodes[state], radius, f64::from(step) * 4.0, direction);
            let found = steps.map(stem).find(is_free);
            is_complete &= found.is_some();
            let curve = found.unwrap_or_else(|| stem(0));
            calls.push(Call { edge: index, direction, curve, track: 0.0 });
        }
        is_complete
    }

    /// Stacks the tracks that go in one direction from the `border` of a row, whose initial state
    /// is at `left`. Returns where they end.
    fn add_tracks(&mut self, calls: &mut [Call], direction: f64, border: f64, left: f64) -> f64 {
        let mut calls: Vec<&mut Call> =
            calls.iter_mut().filter(|call| call.direction == direction).collect();
        let mut reached = border;
        for index in 0..calls.len() {
            let x = calls[index].curve.end().x;
            let text = text_size(&self.graph.edges[calls[index].edge].lines);
            let needed = text.x + 2.0 * PADDING;
            let next_stem = calls.get(index + 1).map_or(f64::MAX, |next| next.curve.end().x);
            // A label keeps off the column of the initial states if it can, as a lane may run there.
            let side = if x - needed < left && x + needed < next_stem { 1.0 } else { -1.0 };
            let height = (text.y + PADDING + 3.0).max(PITCH + 3.0);
            reached += direction * height;
            calls[index].track = reached;
            let y = reached - direction * (text.y / 2.0 + 3.0);
            self.routes[calls[index].edge].label = point(x + side * needed / 2.0, y);
        }
        reached + direction * PADDING
    }

    /// Leads the calls from their tracks to their callees: straight down or up the column of the
    /// initial states if that is free, and otherwise round the left of everything.
    fn add_lanes(&mut self) {
        let nodes = self.nodes.clone();
        let routes = self.routes.clone();
        let boxes = Layout { nodes, routes, ..Layout::default() }.boxes(self.graph);
        let mut lanes: Vec<Rect> = Vec::new();
        let mut curves = Vec::new();
        for bundle in self.bundles() {
            let middle = self.nodes[bundle.callee];
            let reach = self.graph.nodes[bundle.callee].size().x / 2.0 + ARROW;
            let side = (bundle.calls[0].track - middle.y).signum();
            let ending = if self.is_column_free(&bundle, &boxes) {
                lanes.push(bundle.span);
                vec![middle + point(0.0, side * reach)]
            } else {
                let lane = free_lane(bundle.span, &boxes, &lanes);
                lanes.push(lane);
                let slant = point(-0.77, side * 0.64);
                let bend = middle + slant * (reach + 9.0);
                vec![point(lane.low.x, bend.y), bend, middle + slant * reach]
            };
            for call in bundle.calls {
                let mut way = vec![call.corner(), point(ending[0].x, call.track)];
                way.extend(&ending);
                way.dedup_by(|a, b| (*a - *b).length() < 0.5);
                let mut curve = call.curve.clone();
                curve.corners_through(&way);
                curves.push((call.edge, curve));
            }
        }
        for (edge, curve) in curves {
            self.routes[edge].curve = curve;
        }
    }

    /// The shortest come first, so their lanes are on the inside, where no long one crosses them.
    fn bundles(&self) -> Vec<Bundle<'_>> {
        let mut groups: BTreeMap<(usize, bool), Vec<&Call>> = BTreeMap::new();
        for call in &self.calls {
            let callee = self.graph.edges[call.edge].to;
            groups.entry((callee, call.track < self.nodes[callee].y)).or_default().push(call);
        }
        let mut bundles = Vec::new();
        for ((callee, _), calls) in groups {
            bundles.push(Bundle { callee, span: self.column_span(callee, &calls), calls });
        }
        bundles.sort_by(|a, b| a.span.size().y.total_cmp(&b.span.size().y));
        bundles
    }

    fn is_column_free(&self, bundle: &Bundle, boxes: &[Rect]) -> bool {
        let is_own = |call: &Call| bundle.calls.iter().any(|own| own.edge == call.edge);
        let others = self.calls.iter().filter(|call| !is_own(call));
        let stems = others.map(|call| Rect::spanning(call.curve.0[0], call.corner()));
        !stems.chain(boxes.iter().copied()).any(|other| other.overlaps(bundle.span))
            && bundle.calls.iter().all(|call| self.can_arrive_straight(call))
    }

    /// A call of its own machine turns back, which takes some room beside its stem.
    fn can_arrive_straight(&self, call: &Call) -> bool {
        let callee = self.nodes[self.graph.edges[call.edge].to];
        let turns_back = (callee.y - call.track) * call.direction < 0.0;
        call.corner().x >= if turns_back { 3.0 * PITCH } else { -0.5 }
    }

    /// The stretch of the initial states' column between the tracks of `calls` and their callee.
    fn column_span(&self, callee: usize, calls: &[&Call]) -> Rect {
        let rim = self.graph.nodes[callee].size().y / 2.0 + 1.0;
        let y = self.nodes[callee].y + (calls[0].track - self.nodes[callee].y).signum() * rim;
        let tracks = calls.iter().map(|call| point(0.0, call.track));
        let start = Rect::spanning(point(-PADDING + 1.0, y), point(PADDING - 1.0, y));
        tracks.fold(start, |span, at| span.union(Rect::spanning(at, at)))
    }
}

/// The start of a stem that is `offset` to the right of the middle of its state.
fn stem(middle: Point, radius: f64, offset: f64, direction: f64) -> Curve {
    let angle = (offset / radius * 0.6).clamp(-0.85, 0.85);
    let heading = point(angle.sin(), direction * angle.cos());
    let start = middle + heading * radius;
    let end = middle + point(offset, direction * (radius + 8.0));
    let pull = (end - start).length().min(24.0) * 0.35;
    Curve(vec![start, start + heading * pull, end - point(0.0, direction * pull), end])
}

/// An upright line as long as `span`, to the left of all the boxes and lanes beside it.
fn free_lane(span: Rect, boxes: &[Rect], lanes: &[Rect]) -> Rect {
    let span = span.grown(2.0 * PITCH);
    let is_beside = |other: &&Rect| other.low.y < span.high.y && span.low.y < other.high.y;
    let beside = boxes.iter().chain(lanes).filter(is_beside);
    let x = beside.map(|other| other.low.x).fold(-4.0 * PITCH, f64::min) - PITCH;
    Rect::spanning(point(x, span.low.y + 2.0 * PITCH), point(x, span.high.y - 2.0 * PITCH))
}
