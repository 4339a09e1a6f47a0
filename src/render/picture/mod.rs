//! Pictures. Each kind is described once as [`Graph`]s, and then written as DOT, or laid out and
//! written as SVG or TikZ.

mod builtin;
mod detour;
pub(crate) mod dot;
mod graphviz;
pub(crate) mod kinds;
mod layout;
mod layouts;
pub(crate) mod railroad;
pub(crate) mod svg;
pub(crate) mod tikz;

use unicode_width::UnicodeWidthStr;

use super::Text;
use builtin::{bends, lay_out};
pub(crate) use layout::{Layout, Point, tree_layout};
pub(crate) use layouts::Layouts;

/// The size of one character of the fixed-width font that laid-out pictures use, in pixels.
const CHARACTER: Point = Point { x: 7.8, y: 16.0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A circle; an octagon where it has a conflict.
    State {
        is_final: bool,
    },
    Terminal,
    Nonterminal,
    /// A box of three parts, with this many lines of base between the title and the closure.
    MacroState {
        base: usize,
    },
    /// Text alone; with no text, the loose end of an arrow.
    Bare,
    Junction,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub shape: Shape,
    pub lines: Vec<Text>,
    pub is_marked: bool,
    /// What the stepper knows it by.
    pub key: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub lines: Vec<Text>,
    pub is_dashed: bool,
    /// Whether it leads out of the picture, past everything else.
    pub is_exit: bool,
    pub is_marked: bool,
    /// What the stepper knows it by, with spaces between several.
    pub keys: String,
}

/// One machine, or one whole picture of another kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// A tree has its nodes in preorder, grows downwards, and has no arrowheads.
    pub is_tree: bool,
}

impl Graph {
    fn titled(title: String) -> Self {
        Self { title, ..Self::default() }
    }

    fn add(&mut self, shape: Shape, lines: Vec<Text>) -> usize {
        self.nodes.push(Node { shape, lines, is_marked: false, key: String::new() });
        self.nodes.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.edges.push(Edge { from, to, ..Edge::default() });
    }

    /// Nodes and edges together, which is what the cost of a layout depends on.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }
}

fn text_size(lines: &[Text]) -> Point {
    let columns = lines.iter().map(|line| line.plain().width()).max().unwrap_or(0);
    Point { x: columns as f64 * CHARACTER.x, y: lines.len() as f64 * CHARACTER.y }
}

impl Node {
    fn size(&self) -> Point {
        let text = text_size(&self.lines);
        let padded = |x: f64, y: f64| Point { x: text.x + x, y: text.y + y };
        match self.shape {
            Shape::State { .. } => {
                let across = (text.x + 4.0).max(38.0);
                Point { x: across, y: across }
            }
            Shape::Terminal | Shape::Nonterminal => padded(20.0, 10.0),
            Shape::MacroState { .. } => padded(16.0, 4.0),
            Shape::Bare if self.lines.is_empty() => padded(1.0, 1.0),
            Shape::Bare => padded(8.0, 4.0),
            Shape::Junction => padded(5.0, 5.0),
        }
    }

    /// After how many lines a macro-state has a rule across it.
    fn dividers(&self) -> Vec<usize> {
        match self.shape {
            Shape::MacroState { base } => {
                [1, 1 + base].into_iter().filter(|&at| at < self.lines.len()).collect()
            }
            _ => Vec::new(),
        }
    }
}
