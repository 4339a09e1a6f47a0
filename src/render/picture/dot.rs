//! Pictures for Graphviz. dot-writer escapes nothing, so every label passes through here first.

use dot_writer::{Attributes, DotWriter, Scope};

use super::{Graph, Node, Shape};
use crate::grammar::visible;
use crate::render::Text;

const RED: &str = "#b3261e";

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

/// The fields of a record, whose own punctuation needs escaping as well.
fn record(node: &Node) -> String {
    let line = |line: &Text| {
        let escaped = escape(line.plain()).chars().fold(String::new(), |mut out, c| {
            out.extend("{}|<>".contains(c).then_some('\\').into_iter().chain([c]));
            out
        });
        escaped + "\\l"
    };
    let bounds: Vec<usize> =
        [0].into_iter().chain(node.dividers()).chain([node.lines.len()]).collect();
    let fields = bounds.windows(2).map(|pair| {
        node.lines[pair[0]..pair[1]].iter().map(line).collect::<Vec<_>>().join("\" + \"")
    });
    fields.collect::<Vec<_>>().join("|")
}

/// Several graphs become one cluster each.
pub(crate) fn write(graphs: &[Graph], is_clustered: bool) -> String {
    let text = DotWriter::write_string(|writer| {
        writer.set_pretty_print(true);
        let mut whole = writer.digraph();
        let is_tree = graphs.iter().any(|graph| graph.is_tree);
        let font = ("fontname", "Helvetica");
        let direction = if is_tree {
            [("ordering", "out"), ("ranksep", "0.3")]
        } else {
            [("rankdir", "LR"), ("ranksep", "0.4")]
        };
        set_all(
            &mut whole.graph_attributes(),
            &[font, ("labeljust", "l"), ("nodesep", "0.35"), direction[0], direction[1]],
        );
        set_all(&mut whole.node_attributes(), &[font, ("height", "0.35"), ("width", "0.35")]);
        set_all(&mut whole.edge_attributes(), &[font, ("fontsize", "12"), ("arrowsize", "0.7")]);
        if is_tree {
            set_all(&mut whole.edge_attributes(), &[("arrowhead", "none")]);
        }
        let mut numbered: Vec<(usize, &Graph)> = graphs.iter().enumerate().collect();
        if !is_tree {
            // Laid out from left to right, the last cluster comes out on top.
            numbered.reverse();
        }
        for (index, graph) in numbered {
            let title = label(&[graph.title.as_str().into()]);
            if is_clustered {
                let mut cluster = whole.cluster();
                set_all(
                    &mut cluster.graph_attributes(),
                    &[("label", &title), ("color", "gray70"), ("style", "rounded")],
                );
                write_graph(&mut cluster, index, graph);
            } else {
                set_all(&mut whole.graph_attributes(), &[("label", &title)]);
                write_graph(&mut whole, index, graph);
            }
        }
    });
    text.trim_end().to_owned() + "\n"
}

fn set_all(target: &mut impl Attributes, attributes: &[(&str, &str)]) {
    attributes.iter().for_each(|(name, value)| _ = target.set(name, value, true));
}

fn write_graph(scope: &mut Scope, index: usize, graph: &Graph) {
    let id = |node: usize| format!("n{index}_{node}");
    let marks = [("color", RED), ("fontcolor", RED), ("penwidth", "2")];
    for (number, node) in graph.nodes.iter().enumerate() {
        let mut out = scope.node_named(id(number));
        let out = &mut *out;
        let look: &[(&str, &str)] = match (node.shape, node.is_marked) {
            (Shape::State { is_final: false }, false) => &[("shape", "circle"), ("margin", "0.02")],
            (Shape::State { is_final: true }, false) => {
                &[("shape", "doublecircle"), ("margin", "0.02")]
            }
            (Shape::State { is_final: false }, true) => {
                &[("shape", "octagon"), ("regular", "true"), ("margin", "0.02")]
            }
            (Shape::State { is_final: true }, true) => {
                &[("shape", "doubleoctagon"), ("regular", "true"), ("margin", "0.02")]
            }
            (Shape::Terminal, _) => &[("shape", "box"), ("style", "rounded")],
            (Shape::Nonterminal, _) => &[("shape", "box")],
            (Shape::MacroState { .. }, _) => &[("shape", "record"), ("fontsize", "12")],
            (Shape::Bare, _) if node.lines.is_empty() => &[("shape", "none"), ("width", "0")],
            (Shape::Bare, _) => &[
                ("shape", "plaintext"),
                ("margin", "0.03"),
                ("fontsize", if graph.is_tree { "14" } else { "12" }),
            ],
            (Shape::Junction, _) => &[("shape", "point"), ("width", "0.07"), ("height", "0.07")],
        };
        let text = if matches!(node.shape, Shape::MacroState { .. }) {
            record(node)
        } else {
            label(&node.lines)
        };
        set_all(out, &[("label", &text)]);
        set_all(out, look);
        set_all(out, if node.is_marked { &marks } else { &[] });
    }
    for edge in &graph.edges {
        let mut out = scope.edge(id(edge.from), id(edge.to)).attributes();
        if !edge.lines.is_empty() {
            set_all(&mut out, &[("label", &label(&edge.lines))]);
        }
        set_all(&mut out, if edge.is_exit { &[("minlen", "2")] } else { &[] });
        set_all(&mut out, if edge.is_dashed { &[("style", "dashed")] } else { &[] });
        set_all(&mut out, if edge.is_marked { &marks } else { &[] });
    }
}
