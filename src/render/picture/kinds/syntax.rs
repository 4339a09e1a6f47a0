//! The syntax diagram, which is the dual of a machine: its symbols are the nodes, and its states
//! are the ways between them.

use rustc_hash::FxHashMap;

use super::machine::Subject;
use super::{Detail, MOST_TOKENS, unquoted};
use crate::analysis::Analysis;
use crate::grammar::RuleId;
use crate::render::Names;
use crate::render::picture::{Arrangement, Edge, Graph, Shape};

const ENTRY: usize = 0;
const EXIT: usize = 1;

/// A way out of a state.
struct Target {
    node: usize,
    has_conflict: bool,
}

pub(crate) fn syntax(analysis: &Analysis, names: &Names, rule: RuleId, detail: Detail) -> Graph {
    let subject = Subject { analysis, names, detail };
    let network = names.network;
    let mut graph = Graph::new(names.symbol(rule), Arrangement::Tracks);
    graph.add(Shape::Junction, Vec::new());
    graph.add(Shape::Junction, Vec::new());
    let most_apart = if names.grammar.lexicon.by_character { 1 } else { usize::MAX };
    let mut entering = vec![Vec::new(); network.states(rule).len()];
    entering[0].push(ENTRY);
    let mut leaving = Vec::new();
    // Arcs with one symbol and one target share a node, unless only one of them leads back.
    let mut nodes = FxHashMap::default();
    for state in network.states(rule) {
        let mut targets = Vec::new();
        for arrow in subject.arrows_joining(state, most_apart) {
            let has_conflict = subject.shared_tokens(&arrow).is_some();
            let Some(arc) = arrow.steps[0].arc().map(|arc| network.arc(arc)) else {
                targets.push(Target { node: EXIT, has_conflict });
                continue;
            };
            let text = match arrow.steps.len() {
                1 => unquoted(names, arc.symbol),
                _ => names.list(&arrow.guide, MOST_TOKENS),
            };
            let leads_back = arc.to < state;
            let node =
                *nodes.entry((arc.symbol, text.clone(), arc.to, leads_back)).or_insert_with(|| {
                    let shape =
                        if arc.callee().is_some() { Shape::Nonterminal } else { Shape::Terminal };
                    entering[subject.local(arc.to)].push(graph.nodes.len());
                    graph.add(shape, vec![text.into()])
                });
            targets.push(Target { node, has_conflict });
        }
        leaving.push(targets);
    }
    for (sources, targets) in entering.into_iter().zip(leaving) {
        connect(&mut graph, sources, &targets);
    }
    let end = graph.add(Shape::Bare, Vec::new());
    graph.link(EXIT, end);
    graph
}

/// Draws a state. Many ways in and many ways out meet at a junction, or they would multiply.
fn connect(graph: &mut Graph, mut sources: Vec<usize>, targets: &[Target]) {
    if sources.len() * targets.len() > sources.len() + targets.len() {
        let junction = graph.add(Shape::Junction, Vec::new());
        for from in std::mem::replace(&mut sources, vec![junction]) {
            graph.link(from, junction);
        }
    }
    for from in sources {
        for &Target { node: to, has_conflict: is_marked } in targets {
            let lines = if is_marked { vec!["conflict".into()] } else { Vec::new() };
            let is_exit = to == EXIT;
            graph.edges.push(Edge { from, to, lines, is_marked, is_exit, ..Edge::default() });
        }
    }
}
