//! Laid-out graphs as SVG.

use super::layout::{Outline, line_places, outlines};
use super::{CHARACTER, Graph, Layout, Point, Shape, text_size};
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

fn text(lines: &[Text], middle: Point, class: &str) -> String {
    let line = |(line, Point { x, y }): (&Text, Point)| {
        // The second span takes the baseline back, and needs a character to do so.
        let content = line.escaped(
            escape,
            ["<tspan dy=\"3\" font-size=\"10\">", "</tspan><tspan dy=\"-3\">&#8203;</tspan>"],
        );
        format!("<text{class} x=\"{x:.1}\" y=\"{:.1}\">{content}</text>", y + CHARACTER.y / 4.0)
    };
    lines.iter().zip(line_places(middle, lines.len())).map(line).collect()
}

fn group(classes: &[(&str, bool)], keys: &str, content: &str) -> String {
    let classes: Vec<&str> = classes.iter().filter(|class| class.1).map(|class| class.0).collect();
    let keys = if keys.is_empty() { String::new() } else { format!(" data-keys=\"{keys}\"") };
    format!("<g class=\"{}\"{keys}>{content}</g>\n", classes.join(" "))
}

pub(crate) fn draw(graph: &Graph, layout: &Layout) -> Drawing {
    let mut body = String::new();
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        let (start, rest) = route.curve.split_at(route.curve.len().min(1));
        let mut content =
            format!("<path class=\"line\" d=\"M{} C{}\"/>", points(start), points(rest));
        if let Some(corners) = route.arrowhead().filter(|_| !graph.is_tree) {
            content += &format!("<polygon class=\"solid\" points=\"{}\"/>", points(&corners));
        }
        content += &text(&edge.lines, route.label, "");
        body += &group(
            &[("edge", true), ("dashed", edge.is_dashed), ("marked", edge.is_marked)],
            &edge.keys,
            &content,
        );
    }
    for (node, &middle) in graph.nodes.iter().zip(&layout.nodes) {
        let outline = |outline| match outline {
            Outline::Circle { middle: Point { x, y }, radius, is_solid } => {
                let class = if is_solid { "solid" } else { "line" };
                format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>")
            }
            Outline::Polygon(corners) => {
                format!("<polygon class=\"line\" points=\"{}\"/>", points(&corners))
            }
            Outline::Rectangle { corner: Point { x, y }, size, rounding } => format!(
                "<rect class=\"line\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{rounding}\"/>",
                size.x, size.y
            ),
        };
        let mut content: String = outlines(node, middle).into_iter().map(outline).collect();
        content += &match node.shape {
            Shape::MacroState { .. } => text(
                &node.lines,
                middle - Point { x: text_size(&node.lines).x / 2.0, y: 0.0 },
                " class=\"left\"",
            ),
            _ => text(&node.lines, middle, ""),
        };
        body += &group(&[("node", true), ("marked", node.is_marked)], &node.key, &content);
    }
    Drawing { title: graph.title.clone(), size: layout.size, body }
}
