//! Asking Graphviz for a layout and nothing else.
//!
//! It is given boxes of fixed sizes and no text, so the result does not depend on its fonts, and
//! the drawing is the same code with and without it.

use std::fmt::Write;

use super::geometry::{Curve, Point};
use super::layout::{Layout, Route};
use super::{Graph, Shape, text_size};

const PIXELS_PER_INCH: f64 = 72.0;

/// A graph for `dot -Tplain`. Its edges come back in another order, so each has its index for a colour.
pub(crate) fn request(graph: &Graph) -> String {
    let mut out =
        String::from("digraph{rankdir=LR;nodesep=0.2;ranksep=0.35;nslimit=4;mclimit=0.5;");
    out += "node[fixedsize=true,label=\"\"];edge[arrowsize=0.8];\n";
    for (index, node) in graph.nodes.iter().enumerate() {
        let shape = if matches!(node.shape, Shape::State { .. }) { "circle" } else { "box" };
        let Point { x, y } = node.size() * (1.0 / PIXELS_PER_INCH);
        let _ = writeln!(out, "{index}[shape={shape},width={x:.3},height={y:.3}];");
    }
    for (index, edge) in graph.edges.iter().enumerate() {
        let _ = write!(out, "{}->{}[color=\"#{index:06x}\"", edge.from, edge.to);
        if !edge.lines.is_empty() {
            let Point { x, y } = text_size(&edge.lines) + Point { x: 6.0, y: 2.0 };
            let size =
                format!("WIDTH=\"{:.0}\" HEIGHT=\"{:.0}\"", x.min(60_000.0), y.min(60_000.0));
            let _ = write!(
                out,
                ",label=<<TABLE BORDER=\"0\" CELLPADDING=\"0\" FIXEDSIZE=\"TRUE\" {size}><TR><TD></TD></TR></TABLE>>"
            );
        }
        out += "];\n";
    }
    out + "}\n"
}

/// The answers to several requests.
pub(crate) fn answers(output: &str) -> impl Iterator<Item = &str> {
    output.split_terminator("\nstop")
}

/// `None` unless the answer places every node and every edge.
pub(crate) fn read(graph: &Graph, answer: &str) -> Option<Layout> {
    let point = |words: &[&str]| {
        let [x, y] = [words.first()?, words.get(1)?].map(|word| word.parse::<f64>().ok());
        Some(Point { x: x?, y: -y? } * PIXELS_PER_INCH)
    };
    let (mut nodes, mut routes) = (vec![None; graph.nodes.len()], vec![None; graph.edges.len()]);
    for line in answer.replace("\\\n", "").lines() {
        match &line.split_whitespace().collect::<Vec<_>>()[..] {
            ["node", name, place @ ..] => {
                *nodes.get_mut(name.parse::<usize>().ok()?)? = point(place)
            }
            ["edge", _, _, count, places @ .., _, colour] => {
                let index = usize::from_str_radix(colour.trim_matches(['#', '"']), 16).ok()?;
                let curve =
                    places.chunks(2).take(count.parse().ok()?).map(point).collect::<Option<_>>()?;
                let label = point(places.get(places.len().checked_sub(2)?..)?)?;
                *routes.get_mut(index)? = Some(Route { curve: Curve(curve), label });
            }
            _ => {}
        }
    }
    Some(Layout::framed(
        graph,
        nodes.into_iter().collect::<Option<_>>()?,
        routes.into_iter().collect::<Option<_>>()?,
    ))
}
