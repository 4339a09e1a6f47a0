//! Laid-out graphs as LaTeX, with one TikZ picture for each.

use super::geometry::{Curve, Rect, point};
use super::marks::{Mark, edge_marks, note_marks};
use super::{Graph, Layout, Point, Stroke};
use crate::render::format::latex::{self, Extent};

/// At this size of a pixel, the 10pt typewriter font fits the room that was left for it.
const POINTS_PER_PIXEL: f64 = 0.7;
const OPTIONS: &str =
    "x=0.7pt,y=-0.7pt,font=\\fontsize{10}{12}\\selectfont\\ttfamily,inner sep=0pt,line width=0.6pt";
/// TeX cannot hold a length past 16383pt, so a larger picture is drawn smaller.
const WIDEST: f64 = 16_000.0;

pub(crate) fn file(pictures: &[(Graph, Layout)], extent: Extent) -> String {
    let pictures: Vec<String> =
        pictures.iter().map(|(graph, layout)| latex::fitted(&picture(graph, layout))).collect();
    latex::file(&["adjustbox", "tikz"], &pictures.join("\\medskip\n"), extent)
}

fn picture(graph: &Graph, layout: &Layout) -> String {
    let (notes, size) = note_marks(graph, layout);
    let pen = Pen { scale: (WIDEST / size.x.max(size.y)).min(1.0), is_marked: false };
    let mut out = format!("\\begin{{tikzpicture}}[{OPTIONS}]\n");
    // TikZ would count the control points of curves as part of the picture.
    let frame = Rect::spanning(point(0.0, -24.0), size);
    out += &format!("  \\useasboundingbox {};\n", pen.rectangle(frame));
    let title = format!("\\normalfont\\bfseries {}", latex::escape(&graph.title));
    out += &pen.text(&title, point(6.0, -12.0), true);
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        out += &Pen { is_marked: edge.is_marked, ..pen }.draw(&edge_marks(graph, edge, route));
    }
    for (node, &middle) in graph.nodes.iter().zip(&layout.nodes) {
        out += &Pen { is_marked: node.is_marked, ..pen }.draw(&node.marks(middle));
    }
    out + &pen.draw(&notes) + "\\end{tikzpicture}\n"
}

#[derive(Clone, Copy)]
struct Pen {
    scale: f64,
    is_marked: bool,
}

impl Pen {
    fn colour(self) -> &'static str {
        if self.is_marked { "red!70!black" } else { "black" }
    }

    fn at(self, at: Point) -> String {
        format!("({:.1},{:.1})", at.x * self.scale, at.y * self.scale)
    }

    fn rectangle(self, rect: Rect) -> String {
        format!("{} rectangle {}", self.at(rect.low), self.at(rect.high))
    }

    fn circle(self, middle: Point, radius: f64) -> String {
        format!("{} circle[radius={:.1}]", self.at(middle), radius * self.scale)
    }

    fn polygon(self, corners: &[Point]) -> String {
        corners.iter().map(|&corner| self.at(corner) + " -- ").collect::<String>() + "cycle"
    }

    fn curve(self, curve: &Curve) -> String {
        let mut path = self.at(curve.0.first().copied().unwrap_or_default());
        for piece in curve.pieces() {
            let [first, second, end] = [1, 2, 3].map(|index| self.at(piece[index]));
            path += &format!(" .. controls {first} and {second} .. {end}");
        }
        path
    }

    fn text(self, source: &str, at: Point, is_flush_left: bool) -> String {
        let mut options = self.colour().to_owned();
        if is_flush_left {
            options += ",anchor=west";
        }
        if self.scale < 1.0 {
            options += &format!(",scale={:.2}", self.scale);
        }
        format!("  \\node[{options}] at {} {{\\strut {source}}};\n", self.at(at))
    }

    fn draw(self, marks: &[Mark]) -> String {
        marks.iter().map(|mark| self.command(mark)).collect()
    }

    fn command(self, mark: &Mark) -> String {
        let weight = if self.is_marked { ",very thick" } else { "" };
        let draw = |more: &str, path| format!("  \\draw[{}{more}] {path};\n", self.colour());
        let fill = |path| format!("  \\fill[{}] {path};\n", self.colour());
        let rounded = |pixels: f64| {
            format!(",rounded corners={:.1}pt", pixels * POINTS_PER_PIXEL * self.scale)
        };
        match *mark {
            Mark::Circle { middle, radius } => draw(weight, self.circle(middle, radius)),
            Mark::Disc { middle, radius } => fill(self.circle(middle, radius)),
            Mark::Polygon(ref corners) => draw(weight, self.polygon(corners)),
            Mark::Frame { rect, rounding } => {
                draw(&(rounded(rounding) + weight), self.rectangle(rect))
            }
            Mark::Ring(rect) => draw(&(rounded(9.0) + ",thin"), self.rectangle(rect)),
            Mark::Rule(from, to) => draw(",thin", format!("{} -- {}", self.at(from), self.at(to))),
            Mark::Shade(rect) => {
                format!("  \\fill[black!10] {};\n", self.rectangle(rect.grown(-0.5)))
            }
            Mark::Path(ref curve, stroke) => {
                let style = match stroke {
                    Stroke::Solid => weight.to_owned(),
                    Stroke::Dashed => format!("{weight},dashed"),
                    Stroke::Double => ",double,double distance=1.5pt".to_owned(),
                };
                draw(&style, self.curve(curve))
            }
            Mark::Arrowhead(corners) => fill(self.polygon(&corners)),
            Mark::Text { ref line, at, is_flush_left } => {
                self.text(&latex::inline(line), at, is_flush_left)
            }
        }
    }
}
