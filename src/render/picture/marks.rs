//! What a laid-out graph looks like, as simple marks that SVG and TikZ both have.

use std::f64::consts::FRAC_PI_4;

use super::geometry::{Curve, Point, Rect, point};
use super::layout::Route;
use super::{CHARACTER, Edge, Graph, Item, Layout, Node, Shape, Stroke, text_size, text_width};
use crate::render::Text;

/// The space to the left and right of a macro-state's columns.
const CELL_MARGIN: f64 = 7.0;
/// What a row of a macro-state has beyond its text: room for a subscript and a ring.
const ROW_MARGIN: f64 = 7.0;
/// The distance between the two lines above a closure.
const DOUBLE_RULE: f64 = 3.0;
const NOTE_HEIGHT: f64 = 19.0;
/// A note under a narrow picture may still be this wide.
const NARROWEST_NOTE: f64 = 520.0;

pub(super) enum Mark {
    Circle {
        middle: Point,
        radius: f64,
    },
    Disc {
        middle: Point,
        radius: f64,
    },
    Polygon(Vec<Point>),
    Frame {
        rect: Rect,
        rounding: f64,
    },
    /// A thin frame inside a box.
    Ring(Rect),
    /// A thin line inside a box.
    Rule(Point, Point),
    Shade(Rect),
    Path(Curve, Stroke),
    Arrowhead([Point; 3]),
    /// One line, with its middle at `at`, or its left end if it `is_flush_left`.
    Text {
        line: Text,
        at: Point,
        is_flush_left: bool,
    },
}

/// Lines of text round `middle`.
fn centred(lines: &[Text], middle: Point) -> impl Iterator<Item = Mark> {
    let first = middle.y - (lines.len() as f64 - 1.0) / 2.0 * CHARACTER.y;
    lines.iter().enumerate().map(move |(index, line)| Mark::Text {
        line: line.clone(),
        at: point(middle.x, first + index as f64 * CHARACTER.y),
        is_flush_left: false,
    })
}

/// Lines of text below and to the right of `corner`.
fn flush_left(lines: &[Text], corner: Point) -> impl Iterator<Item = Mark> {
    lines.iter().enumerate().map(move |(index, line)| Mark::Text {
        line: line.clone(),
        at: corner + point(0.0, (index as f64 + 0.5) * CHARACTER.y),
        is_flush_left: true,
    })
}

impl Item {
    fn height(&self) -> f64 {
        self.lookahead.len().max(1) as f64 * CHARACTER.y + ROW_MARGIN
    }
}

impl Node {
    pub(super) fn size(&self) -> Point {
        let text = text_size(&self.lines);
        match self.shape {
            Shape::State { .. } => point(1.0, 1.0) * (text.x + 14.0).max(38.0),
            Shape::Terminal | Shape::Nonterminal => text + point(20.0, 10.0),
            Shape::MacroState => self.table_size(),
            Shape::Bare if self.lines.is_empty() => point(1.0, 1.0),
            Shape::Bare => text + point(8.0, 4.0),
            Shape::Junction => point(0.0, 0.0),
        }
    }

    pub(super) fn marks(&self, middle: Point) -> Vec<Mark> {
        let rect = Rect::around(middle, self.size());
        let mut marks = match self.shape {
            Shape::State { is_final } => {
                let radius = rect.size().x / 2.0;
                let mut rings = vec![self.ring(middle, radius)];
                if is_final {
                    rings.push(self.ring(middle, radius - 3.5));
                }
                rings
            }
            Shape::Terminal => vec![Mark::Frame { rect, rounding: 12.0 }],
            Shape::Nonterminal => vec![Mark::Frame { rect, rounding: 0.0 }],
            Shape::MacroState => return self.table_marks(rect),
            Shape::Junction => vec![Mark::Disc { middle, radius: 2.2 }],
            Shape::Bare => Vec::new(),
        };
        marks.extend(centred(&self.lines, middle));
        marks
    }

    fn ring(&self, middle: Point, radius: f64) -> Mark {
        if !self.is_marked {
            return Mark::Circle { middle, radius };
        }
        let angles = (0..8).map(|index| (f64::from(index) + 0.5) * FRAC_PI_4);
        let corner = |angle: f64| middle + point(angle.cos(), angle.sin()) * (radius * 1.05);
        Mark::Polygon(angles.map(corner).collect())
    }

    /// The widths of a macro-state's places and of its lookaheads, which may have no column.
    fn column_widths(&self) -> [f64; 2] {
        let mut widths: [f64; 2] = [0.0; 2];
        for item in &self.items {
            widths[0] = widths[0].max(text_width(&item.place) + 2.0 * CELL_MARGIN + 4.0);
            if !item.lookahead.is_empty() {
                widths[1] = widths[1].max(text_size(&item.lookahead).x + 2.0 * CELL_MARGIN);
            }
        }
        widths
    }

    fn table_size(&self) -> Point {
        let heading = text_size(&self.lines) + point(2.0 * CELL_MARGIN, 4.0);
        let rows: f64 = self.items.iter().map(Item::height).sum();
        let has_closure = self.items.iter().any(|item| item.is_closure);
        let rule = if has_closure { DOUBLE_RULE } else { 0.0 };
        point(heading.x.max(self.column_widths().iter().sum()), heading.y + rows + rule)
    }

    /// A closure is shaded and lies under a double rule, so it is known even without a base.
    fn table_marks(&self, rect: Rect) -> Vec<Mark> {
        let [places, lookaheads] = self.column_widths();
        let left = rect.low.x;
        let across = |y: f64| Mark::Rule(point(left, y), point(rect.high.x, y));
        let mut marks = vec![Mark::Frame { rect, rounding: 0.0 }];
        marks.extend(flush_left(&self.lines, rect.low + point(CELL_MARGIN, 2.0)));
        let mut y = rect.low.y + text_size(&self.lines).y + 4.0;
        for part in self.items.chunk_by(|a, b| a.is_closure == b.is_closure) {
            marks.push(across(y));
            if part[0].is_closure {
                y += DOUBLE_RULE;
                marks.extend([Mark::Shade(Rect::spanning(point(left, y), rect.high)), across(y)]);
            }
            let top = y;
            for item in part {
                let corner = point(left + CELL_MARGIN + 2.0, y + ROW_MARGIN / 2.0 - 1.0);
                if item.is_final {
                    let far =
                        point(corner.x + text_width(&item.place) + 5.0, y + CHARACTER.y + 5.0);
                    marks.push(Mark::Ring(Rect::spanning(point(corner.x - 5.0, y + 2.0), far)));
                }
                marks.extend(flush_left(std::slice::from_ref(&item.place), corner));
                let corner = point(left + places + CELL_MARGIN, corner.y);
                marks.extend(flush_left(&item.lookahead, corner));
                y += item.height();
            }
            if lookaheads > 0.0 {
                marks.push(Mark::Rule(point(left + places, top), point(left + places, y)));
            }
        }
        marks
    }
}

pub(super) fn edge_marks(graph: &Graph, edge: &Edge, route: &Route) -> Vec<Mark> {
    let mut curve = route.curve.clone();
    if edge.stroke == Stroke::Dashed {
        // Dashes are counted from the head, so that they coincide where arcs join.
        curve.0.reverse();
    }
    let mut marks = vec![Mark::Path(curve, edge.stroke)];
    if graph.has_arrowhead(edge) {
        let half_width = if edge.stroke == Stroke::Double { 4.8 } else { 3.2 };
        marks.extend(route.arrowhead(half_width).map(Mark::Arrowhead));
    }
    marks.extend(centred(&edge.lines, route.label));
    marks
}

/// The notes under a picture, and the size of the two together.
pub(super) fn note_marks(graph: &Graph, layout: &Layout) -> (Vec<Mark>, Point) {
    const INDENT: f64 = 6.0;
    let columns = (layout.size.x.max(NARROWEST_NOTE) / CHARACTER.x) as usize;
    let mut marks = Vec::new();
    let mut size = layout.size;
    for note in &graph.notes {
        size.y += 4.0;
        for line in note.wrapped(columns - 2) {
            size = point(size.x.max(text_width(&line) + 2.0 * INDENT), size.y + NOTE_HEIGHT);
            let at = point(INDENT, size.y - NOTE_HEIGHT / 2.0);
            marks.push(Mark::Text { line, at, is_flush_left: true });
        }
    }
    (marks, size)
}
