//! Laid-out graphs as SVG.

use super::geometry::Rect;
use super::marks::{Mark, edge_marks, note_marks};
use super::{CHARACTER, Graph, Layout, Point, Stroke, text_size};
use crate::render::Text;
use crate::render::format::html::escape;

pub(crate) const STYLE: &str = include_str!("picture.css");

/// The SVG elements of one picture.
#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub title: String,
    pub size: Point,
    pub body: String,
}

impl Drawing {
    /// An element for a page that has [`STYLE`] already.
    pub fn inline(&self, description: &str) -> String {
        let (Point { x, y }, description) = (self.size, escape(description));
        let size = format!(
            "width=\"{x:.0}\" height=\"{y:.0}\" viewBox=\"0 0 {x:.0} {y:.0}\" style=\"--natural: {x:.0}px\""
        );
        format!(
            "<svg class=\"picture\" role=\"img\" aria-label=\"{description}\" {size}>{}</svg>",
            self.body
        )
    }
}

/// A file with the drawings one below the other, each under its title.
pub(crate) fn file(drawings: &[Drawing]) -> String {
    const MARGIN: f64 = 12.0;
    let (mut body, mut width, mut y) = (String::new(), 0.0f64, MARGIN);
    for drawing in drawings {
        if !drawing.title.is_empty() {
            body += &format!(
                "<text class=\"title\" x=\"{MARGIN}\" y=\"{:.0}\">{}</text>\n",
                y + 13.0,
                escape(&drawing.title)
            );
            y += 20.0;
        }
        body += &format!("<g transform=\"translate({MARGIN} {y:.0})\">\n{}</g>\n", drawing.body);
        width = width.max(drawing.size.x).max(text_size(&[drawing.title.as_str().into()]).x * 1.2);
        y += drawing.size.y + MARGIN;
    }
    width += 2.0 * MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"{width:.0}\" height=\"{y:.0}\" \
         viewBox=\"0 0 {width:.0} {y:.0}\">\n<style>\n{STYLE}</style>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

fn points(points: &[Point]) -> String {
    points.iter().map(|Point { x, y }| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn text(line: &Text, Point { x, y }: Point, is_flush_left: bool) -> String {
    // The second span takes the baseline back, and needs a character to do so.
    let lowered = ["<tspan dy=\"3\" font-size=\"10\">", "</tspan><tspan dy=\"-3\">&#8203;</tspan>"];
    let class = if is_flush_left { " class=\"left\"" } else { "" };
    let baseline = y + CHARACTER.y / 4.0;
    format!(
        "<text{class} x=\"{x:.1}\" y=\"{baseline:.1}\">{}</text>",
        line.escaped(escape, lowered)
    )
}

fn circle(class: &str, Point { x, y }: Point, radius: f64) -> String {
    format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>")
}

fn rectangle(class: &str, rect: Rect, rounding: f64) -> String {
    let Point { x, y } = rect.low;
    let size = format!("width=\"{:.1}\" height=\"{:.1}\"", rect.size().x, rect.size().y);
    format!("<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" {size} rx=\"{rounding}\"/>")
}

fn element(mark: &Mark) -> String {
    let polygon = |class, corners| format!("<polygon class=\"{class}\" points=\"{corners}\"/>");
    match *mark {
        Mark::Circle { middle, radius } => circle("line", middle, radius),
        Mark::Disc { middle, radius } => circle("solid", middle, radius),
        Mark::Polygon(ref corners) => polygon("line", points(corners)),
        Mark::Frame { rect, rounding } => rectangle("line", rect, rounding),
        Mark::Ring(rect) => rectangle("line thin", rect, 9.0),
        Mark::Rule(from, to) => {
            format!("<path class=\"line thin\" d=\"M{}\"/>", points(&[from, to]))
        }
        Mark::Shade(rect) => rectangle("shade", rect, 0.0),
        Mark::Path(ref curve, stroke) => {
            let (start, rest) = curve.0.split_at(curve.0.len().min(1));
            let way = format!("M{} C{}", points(start), points(rest));
            let path = |class: &str| format!("<path class=\"{class}\" d=\"{way}\"/>");
            // A double line is a wide one with the colour of the paper down its middle.
            if stroke == Stroke::Double { path("line wide") + &path("gap") } else { path("line") }
        }
        Mark::Arrowhead(corners) => polygon("solid", points(&corners)),
        Mark::Text { ref line, at, is_flush_left } => text(line, at, is_flush_left),
    }
}

fn group(class: &str, is_marked: bool, keys: &str, marks: &[Mark]) -> String {
    let marked = if is_marked { " marked" } else { "" };
    let keys = if keys.is_empty() { String::new() } else { format!(" data-keys=\"{keys}\"") };
    let content: String = marks.iter().map(element).collect();
    format!("<g class=\"{class}{marked}\"{keys}>{content}</g>\n")
}

pub(crate) fn draw(graph: &Graph, layout: &Layout) -> Drawing {
    let mut body = String::new();
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        let class = if edge.stroke == Stroke::Dashed { "edge dashed" } else { "edge" };
        body += &group(class, edge.is_marked, &edge.keys, &edge_marks(graph, edge, route));
    }
    for (node, &middle) in graph.nodes.iter().zip(&layout.nodes) {
        body += &group("node", node.is_marked, &node.key, &node.marks(middle));
    }
    let (notes, size) = note_marks(graph, layout);
    if !notes.is_empty() {
        body += &group("notes", false, "", &notes);
    }
    Drawing { title: graph.title.clone(), size, body }
}
