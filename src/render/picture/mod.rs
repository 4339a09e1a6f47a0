//! Pictures. Each kind is described once as [`Graph`]s, and then written as DOT, or laid out and
//! written as SVG or TikZ.

pub(crate) mod dot;
mod geometry;
mod graphviz;
pub(crate) mod kinds;
mod layered;
mod layout;
mod layouts;
mod marks;
pub(crate) mod railroad;
mod rows;
pub(crate) mod svg;
#[cfg(test)]
mod tests;
pub(crate) mod tikz;

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::Text;
pub(crate) use geometry::Point;
use geometry::point;
pub(crate) use layout::{Layout, tree_layout};
pub(crate) use layouts::Layouts;

/// The size of one character of the fixed-width font that laid-out pictures use, in pixels.
const CHARACTER: Point = point(7.8, 16.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A circle; an octagon where it has a conflict.
    State {
        is_final: bool,
    },
    Terminal,
    Nonterminal,
    /// A box with its name, and under that its [`Item`]s.
    MacroState,
    /// Text alone; with no text, the loose end of an arrow.
    Bare,
    Junction,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub shape: Shape,
    pub lines: Vec<Text>,
    /// Those of a macro-state, the base first.
    pub items: Vec<Item>,
    pub is_marked: bool,
    /// What the stepper knows it by.
    pub key: String,
}

/// A row of a macro-state.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// A machine state, or a production with its dot.
    pub place: Text,
    pub lookahead: Vec<Text>,
    pub is_final: bool,
    pub is_closure: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stroke {
    #[default]
    Solid,
    Dashed,
    Double,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub lines: Vec<Text>,
    pub stroke: Stroke,
    /// Whether it leads out of the picture, past everything else.
    pub is_exit: bool,
    pub is_marked: bool,
    /// What the stepper knows it by, with spaces between several.
    pub keys: String,
}

/// How the parts of a graph are to lie.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Arrangement {
    /// Arrows lead to the right, unless they close a cycle.
    #[default]
    Flow,
    /// In few columns, so that large boxes fit on a slide.
    Compact,
    /// Lines enter each node on the left and leave it on the right, and they join like rails.
    Tracks,
    /// Each range of nodes is a machine in a row of its own, with its initial state first.
    Rows(Vec<Range<usize>>),
    /// The nodes are in preorder. It grows downwards, and has no arrowheads.
    Tree,
}

/// One machine, or one whole picture of another kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub title: String,
    /// Sentences that stand under the picture.
    pub notes: Vec<Text>,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub arrangement: Arrangement,
}

impl Graph {
    fn new(title: impl Into<String>, arrangement: Arrangement) -> Self {
        Self { title: title.into(), arrangement, ..Self::default() }
    }

    fn add(&mut self, shape: Shape, lines: Vec<Text>) -> usize {
        let node = Node { shape, lines, items: Vec::new(), is_marked: false, key: String::new() };
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.edges.push(Edge { from, to, ..Edge::default() });
    }

    /// Nodes and edges together, which is what the cost of a layout depends on.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    fn has_arrowhead(&self, edge: &Edge) -> bool {
        self.arrangement != Arrangement::Tree && self.nodes[edge.to].shape != Shape::Junction
    }

    /// Whether an edge of a PCFG leads to the initial state of a machine that is drawn.
    fn is_call_arc(&self, edge: &Edge) -> bool {
        matches!(self.arrangement, Arrangement::Rows(_))
            && edge.stroke == Stroke::Dashed
            && self.nodes[edge.to].shape != Shape::Bare
    }
}

/// A subscript has smaller characters, and its underscore is not drawn.
fn text_width(line: &Text) -> f64 {
    let saved: f64 = line.subscripts().map(|lowered| 1.0 + 0.2 * lowered.width() as f64).sum();
    (line.plain().width() as f64 - saved) * CHARACTER.x
}

fn text_size(lines: &[Text]) -> Point {
    point(lines.iter().map(text_width).fold(0.0, f64::max), lines.len() as f64 * CHARACTER.y)
}
