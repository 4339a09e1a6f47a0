//! LALR(1) lookaheads for the LR(0) item sets, as the least solution of their inclusions.
//!
//! An item passes its lookahead to its successor. A rule in a closure takes Ini of what follows
//! each call of it there, and the caller's lookahead too where that is nullable. These are the
//! propagated and the spontaneous lookaheads of Aho, Sethi and Ullman, solved in one pass.

use super::MacroState;
use super::items::{CoreId, Cores};
use crate::analysis::{Dependencies, TokenSet};
use crate::grammar::{Diagnostic, Grammar};

pub(super) fn add_lookaheads(
    grammar: &Grammar,
    cores: &Cores,
    states: &mut [MacroState],
) -> Result<(), Diagnostic> {
    let Inclusions { graph, mut seeds } = Inclusions::new(grammar, cores, states);
    seeds.sort_unstable_by_key(|&(node, _)| node);
    let sets = graph.solve(|node, set| {
        let first = seeds.partition_point(|seed| seed.0 < node);
        for (_, tokens) in seeds[first..].iter().take_while(|seed| seed.0 == node) {
            set.add(tokens);
        }
        if node == 0 {
            set.insert(grammar.end());
        }
    })?;
    let lookaheads = states.iter_mut().flat_map(|state| {
        let base = state.base.iter_mut().map(|item| &mut item.1);
        base.chain(state.closure.iter_mut().map(|item| &mut item.1))
    });
    for (lookahead, set) in lookaheads.zip(sets) {
        *lookahead = set;
    }
    Ok(())
}

/// Has one node for each base item, and one for all the items of a rule in a closure.
struct Inclusions<'a> {
    graph: Dependencies,
    /// A node, and tokens that it holds whatever the others do.
    seeds: Vec<(usize, &'a TokenSet)>,
}

impl<'a> Inclusions<'a> {
    fn new(grammar: &Grammar, cores: &'a Cores, states: &[MacroState]) -> Self {
        let mut first_nodes = vec![0];
        for (index, state) in states.iter().enumerate() {
            first_nodes.push(first_nodes[index] + state.base.len() + state.closure.len());
        }
        let mut graph = Dependencies::new(first_nodes[states.len()]);
        let mut seeds = Vec::new();
        let mut rule_nodes = vec![0; grammar.rules.len()];
        for (state, &first) in states.iter().zip(&first_nodes) {
            for (node, (rule, _)) in (first + state.base.len()..).zip(&state.closure) {
                rule_nodes[rule.index()] = node;
            }
            for (node, core) in items_with_nodes(cores, state, first) {
                for &(symbol, to) in &cores[core].arcs {
                    if let Some(target) = state.goto(symbol)
                        && let Ok(at) = states[target].base.binary_search_by_key(&to, |item| item.0)
                    {
                        graph.add(first_nodes[target] + at, node);
                    }
                }
                for (rule, after) in cores.calls(core) {
                    seeds.push((rule_nodes[rule.index()], &after.ini));
                    if after.is_nullable {
                        graph.add(rule_nodes[rule.index()], node);
                    }
                }
            }
        }
        Self { graph, seeds }
    }
}

fn items_with_nodes<'a>(
    cores: &'a Cores,
    state: &'a MacroState,
    first_node: usize,
) -> impl Iterator<Item = (usize, CoreId)> {
    let base = state.base.iter().map(|(core, _)| std::slice::from_ref(core));
    let closure = state.closure.iter().map(|&(rule, _)| cores.entries(rule));
    let groups = (first_node..).zip(base.chain(closure));
    groups.flat_map(|(node, group)| group.iter().map(move |&core| (node, core)))
}
