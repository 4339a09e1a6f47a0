//! Laid-out graphs as a LaTeX file with one TikZ picture for each.

use super::layout::{Outline, line_places, outlines};
use super::{Graph, Layout, Point};
use crate::render::Text;
use crate::render::format::latex;

/// One pixel is 0.7pt, at which the 9pt typewriter font fits the room that was left for it.
const OPTIONS: &str = "x=0.7pt,y=-0.7pt,font=\\small\\ttfamily,inner sep=0pt";
/// TeX cannot hold a length past 16383pt, so a larger picture is drawn smaller.
const WIDEST: f64 = 20_000.0;

pub(crate) fn file(pictures: &[(Graph, Layout)]) -> String {
    let pictures = pictures.iter().map(|(graph, layout)| {
        format!(
            "\\subsection*{{{}}}\n{}\n",
            latex::escape(&graph.title),
            latex::fitted(&picture(graph, layout))
        )
    });
    latex::file("\\usepackage{tikz}\n", &pictures.collect::<String>())
}

fn picture(graph: &Graph, layout: &Layout) -> String {
    let scale = (WIDEST / layout.size.x.max(layout.size.y) * 0.8).min(1.0);
    let at = |point: &Point| format!("({:.1},{:.1})", point.x * scale, point.y * scale);
    let polygon =
        |corners: &[Point]| corners.iter().map(at).collect::<Vec<_>>().join(" -- ") + " -- cycle";
    let look = |is_marked| if is_marked { "red!70!black,very thick" } else { "black" };
    let text = |lines: &[Text], middle, look: &str| -> String {
        let placed = lines.iter().zip(line_places(middle, lines.len()));
        placed
            .map(|(line, place)| {
                format!(
                    "  \\node[{look},scale={scale:.2}] at {} {{\\strut {}}};\n",
                    at(&place),
                    latex::inline(line)
                )
            })
            .collect()
    };
    let mut out = format!("\\begin{{tikzpicture}}[{OPTIONS}]\n");
    for (node, &middle) in graph.nodes.iter().zip(&layout.nodes) {
        let look = look(node.is_marked);
        for outline in outlines(node, middle) {
            out += &match outline {
                Outline::Circle { middle, radius, is_solid } => {
                    let verb = if is_solid { "fill" } else { "draw" };
                    format!(
                        "  \\{verb}[{look}] {} circle[radius={:.1}];\n",
                        at(&middle),
                        radius * scale
                    )
                }
                Outline::Polygon(corners) => format!("  \\draw[{look}] {};\n", polygon(&corners)),
                Outline::Rectangle { corner, size, rounding } => {
                    let rounding = rounding * 0.7 * scale;
                    format!(
                        "  \\draw[{look},rounded corners={rounding:.1}pt] {} rectangle {};\n",
                        at(&corner),
                        at(&(corner + size))
                    )
                }
            };
        }
        out += &text(&node.lines, middle, look);
    }
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        let (look, dashes) = (look(edge.is_marked), if edge.is_dashed { ",dashed" } else { "" });
        let pieces = route
            .curve
            .windows(4)
            .step_by(3)
            .map(|p| format!(" .. controls {} and {} .. {}", at(&p[1]), at(&p[2]), at(&p[3])));
        let path: String = route.curve.first().map(at).into_iter().chain(pieces).collect();
        out += &format!("  \\draw[{look}{dashes}] {path};\n");
        route
            .arrowhead()
            .iter()
            .for_each(|corners| out += &format!("  \\fill[{look}] {};\n", polygon(corners)));
        out += &text(&edge.lines, route.label, look);
    }
    out + "\\end{tikzpicture}\n"
}
