//! Pictures for Graphviz. dot-writer escapes nothing, so every label passes through here first.

use std::ops::Range;

use dot_writer::{Attributes, DotWriter, Scope};

use super::{Arrangement, Edge, Graph, Item, Node, Shape, Stroke};
use crate::grammar::visible;
use crate::render::Text;

const RED: &str = "#b3261e";
const MARKED: [(&str, &str); 3] = [("color", RED), ("fontcolor", RED), ("penwidth", "2")];
const FONT: (&str, &str) = ("fontname", "Helvetica");
/// The characters in a line of a note.
const NOTE_WIDTH: usize = 100;

/// Graphviz reads `&` as the start of an entity, even in a quoted string.
fn escape(text: &str) -> String {
    visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Graphviz 2 refuses a quoted string past 16 KB, so a long one is written as a sum of strings.
fn label(lines: &[Text]) -> String {
    let lines = lines.iter().map(|line| {
        let letters: Vec<char> = line.plain().chars().collect();
        letters
            .chunks(1000)
            .map(|part| escape(&String::from_iter(part)))
            .collect::<Vec<_>>()
            .join("\" + \"")
    });
    lines.collect::<Vec<_>>().join("\\n")
}

/// Graphviz's tables are written like HTML.
fn in_table(line: &Text) -> String {
    let escape = |text: &str| {
        let text = visible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        text.replace('"', "&quot;").replace('\\', "\\\\").replace(']', "&#93;")
    };
    line.escaped(escape, ["<SUB>", "</SUB>"])
}

fn cell(attributes: &str, lines: &[Text]) -> String {
    let lines: Vec<String> = lines.iter().map(in_table).collect();
    format!("<TD ALIGN=\"LEFT\" BALIGN=\"LEFT\" {attributes}>{}</TD>", lines.join("<BR/>"))
}

fn item_row(item: &Item) -> String {
    let shade = if item.is_closure { "BGCOLOR=\"gray90\"" } else { "" };
    let mut place = cell(shade, std::slice::from_ref(&item.place));
    if item.is_final {
        let inner = cell("", std::slice::from_ref(&item.place));
        let ring = "STYLE=\"ROUNDED\" CELLBORDER=\"0\" CELLSPACING=\"0\"";
        place = format!("<TD {shade}><TABLE {ring}><TR>{inner}</TR></TABLE></TD>");
    }
    format!("<TR>{place}{}</TR>", cell(shade, &item.lookahead))
}

/// A macro-state: its name, its base, and its closure in grey.
fn table(node: &Node) -> String {
    let mut rows = format!("<TR>{}</TR>", cell("COLSPAN=\"2\"", &node.lines));
    for part in node.items.chunk_by(|a, b| a.is_closure == b.is_closure) {
        rows += "<HR/>";
        rows.extend(part.iter().map(item_row));
    }
    format!("<<TABLE CELLBORDER=\"0\" CELLSPACING=\"0\" CELLPADDING=\"3\">{rows}</TABLE>>")
}

/// The title and the notes, each line flush left.
fn caption(graph: &Graph) -> String {
    let mut text = label(&[graph.title.as_str().into()]);
    if !graph.notes.is_empty() {
        text += "\\l";
    }
    for line in graph.notes.iter().flat_map(|note| note.wrapped(NOTE_WIDTH)) {
        text += &format!("\" + \"{}\\l", label(&[line]));
    }
    text
}

/// Several graphs become one cluster each.
pub(crate) fn write(graphs: &[Graph], is_clustered: bool) -> String {
    let text = DotWriter::write_string(|writer| {
        writer.set_pretty_print(true);
        let mut whole = writer.digraph();
        let is_tree = graphs.iter().any(|graph| graph.arrangement == Arrangement::Tree);
        set_defaults(&mut whole, is_tree);
        let mut numbered: Vec<(usize, &Graph)> = graphs.iter().enumerate().collect();
        if !is_tree {
            // Laid out from left to right, the last cluster comes out on top.
            numbered.reverse();
        }
        for (index, graph) in numbered {
            let writer = GraphWriter { graph, index };
            if is_clustered {
                let mut cluster = whole.cluster();
                set_all(&mut cluster.graph_attributes(), &framed(&caption(graph)));
                writer.write(&mut cluster);
            } else {
                set_all(&mut whole.graph_attributes(), &[("label", &caption(graph))]);
                writer.write(&mut whole);
            }
        }
    });
    text.trim_end().to_owned() + "\n"
}

fn framed(title: &str) -> [(&str, &str); 3] {
    [("label", title), ("color", "gray70"), ("style", "rounded")]
}

fn set_defaults(whole: &mut Scope, is_tree: bool) {
    let direction = if is_tree {
        [("ordering", "out"), ("ranksep", "0.3")]
    } else {
        [("rankdir", "LR"), ("ranksep", "0.4")]
    };
    set_all(
        &mut whole.graph_attributes(),
        &[FONT, ("labeljust", "l"), ("nodesep", "0.35"), direction[0], direction[1]],
    );
    set_all(&mut whole.node_attributes(), &[FONT, ("height", "0.35"), ("width", "0.35")]);
    set_all(&mut whole.edge_attributes(), &[FONT, ("fontsize", "12"), ("arrowsize", "0.7")]);
    if is_tree {
        set_all(&mut whole.edge_attributes(), &[("arrowhead", "none")]);
    }
}

fn set_all(target: &mut impl Attributes, attributes: &[(&str, &str)]) {
    for (name, value) in attributes {
        target.set(name, value, true);
    }
}

struct GraphWriter<'a> {
    graph: &'a Graph,
    /// Which of the file's graphs it is.
    index: usize,
}

impl GraphWriter<'_> {
    fn id(&self, node: usize) -> String {
        format!("n{}_{node}", self.index)
    }

    fn write(&self, scope: &mut Scope) {
        let Arrangement::Rows(rows) = &self.graph.arrangement else {
            return self.write_part(scope, 0..self.graph.nodes.len());
        };
        for row in rows.iter().rev() {
            let mut cluster = scope.cluster();
            set_all(&mut cluster.graph_attributes(), &framed(""));
            self.write_part(&mut cluster, row.clone());
        }
        for edge in self.graph.edges.iter().filter(|edge| self.graph.is_call_arc(edge)) {
            self.write_edge(scope, edge);
        }
    }

    /// Some nodes with the edges that leave them, but no call arc between machines.
    fn write_part(&self, scope: &mut Scope, nodes: Range<usize>) {
        for node in nodes.clone() {
            self.write_node(scope, node);
        }
        for edge in &self.graph.edges {
            if nodes.contains(&edge.from) && !self.graph.is_call_arc(edge) {
                self.write_edge(scope, edge);
            }
        }
    }

    fn write_node(&self, scope: &mut Scope, number: usize) {
        let node = &self.graph.nodes[number];
        let mut out = scope.node_named(self.id(number));
        if node.shape == Shape::MacroState {
            out.set("label", &table(node), false);
        } else {
            out.set("label", &label(&node.lines), true);
        }
        set_all(&mut *out, self.look(node));
        if node.is_marked {
            set_all(&mut *out, &MARKED);
        }
    }

    fn look(&self, node: &Node) -> &'static [(&'static str, &'static str)] {
        const TIGHT: (&str, &str) = ("margin", "0.02");
        match node.shape {
            Shape::State { is_final } => match (is_final, node.is_marked) {
                (false, false) => &[("shape", "circle"), TIGHT],
                (true, false) => &[("shape", "doublecircle"), TIGHT],
                (false, true) => &[("shape", "octagon"), ("regular", "true"), TIGHT],
                (true, true) => &[("shape", "doubleoctagon"), ("regular", "true"), TIGHT],
            },
            Shape::Terminal => &[("shape", "box"), ("style", "rounded")],
            Shape::Nonterminal => &[("shape", "box")],
            Shape::MacroState => &[("shape", "plain"), ("fontsize", "12")],
            Shape::Bare if node.lines.is_empty() => &[("shape", "none"), ("width", "0")],
            Shape::Bare if self.graph.arrangement == Arrangement::Tree => {
                &[("shape", "plaintext"), ("margin", "0.03"), ("fontsize", "14")]
            }
            Shape::Bare => &[("shape", "plaintext"), ("margin", "0.03"), ("fontsize", "12")],
            Shape::Junction => &[("shape", "point"), ("width", "0.07"), ("height", "0.07")],
        }
    }

    fn write_edge(&self, scope: &mut Scope, edge: &Edge) {
        let mut out = scope.edge(self.id(edge.from), self.id(edge.to)).attributes();
        if !edge.lines.is_empty() {
            out.set("label", &label(&edge.lines), true);
        }
        if edge.is_exit {
            out.set("minlen", "2", true);
        }
        if self.graph.nodes[edge.to].shape == Shape::Junction {
            out.set("arrowhead", "none", true);
        }
        if self.graph.is_call_arc(edge) {
            out.set("constraint", "false", true);
        }
        match edge.stroke {
            Stroke::Double => {
                let colour = if edge.is_marked { RED } else { "black" };
                let lines = format!("{colour}:invis:{colour}");
                return set_all(&mut out, &[("color", &lines), ("fontcolor", colour)]);
            }
            Stroke::Dashed => set_all(&mut out, &[("style", "dashed")]),
            Stroke::Solid => {}
        }
        if edge.is_marked {
            set_all(&mut out, &MARKED);
        }
    }
}
