//! The call graph.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Detail, unquoted};
use crate::analysis::{Analysis, call_components, callees};
use crate::grammar::RuleId;
use crate::render::Names;
use crate::render::picture::{Arrangement, Edge, Graph, Shape, Stroke};

/// The calls that `rules` make. Those on a cycle are dashed, and left-recursive ones are marked.
pub(crate) fn calls(analysis: &Analysis, names: &Names, rules: &[RuleId], detail: Detail) -> Graph {
    let network = names.network;
    let mut component_of = vec![0; names.grammar.rules.len()];
    for (component, members) in call_components(network).iter().enumerate() {
        for rule in members {
            component_of[rule.index()] = component;
        }
    }
    let is_full = detail == Detail::Full;
    let title = if is_full { "Calls; recursive ones are dashed" } else { "Calls" };
    let mut graph = Graph::new(title, Arrangement::Flow);
    let mut nodes = FxHashMap::default();
    let mut node = |graph: &mut Graph, rule: RuleId| {
        *nodes.entry(rule).or_insert_with(|| {
            graph.add(Shape::Nonterminal, vec![unquoted(names, rule.into()).into()])
        })
    };
    for &rule in rules {
        let from = node(&mut graph, rule);
        let arcs = network.machine_arcs(rule);
        let on_cycle = arcs.filter(|&arc| analysis.left_corners.is_on_cycle(network, arc));
        let left_recursive: BTreeSet<RuleId> = on_cycle.filter_map(|arc| arc.callee()).collect();
        for callee in BTreeSet::from_iter(callees(network, rule)) {
            let mut edge = Edge { from, to: node(&mut graph, callee), ..Edge::default() };
            if is_full && component_of[rule.index()] == component_of[callee.index()] {
                edge.stroke = Stroke::Dashed;
            }
            if is_full && left_recursive.contains(&callee) {
                edge.is_marked = true;
                edge.lines.push("left-recursive".into());
            }
            graph.edges.push(edge);
        }
    }
    graph
}
