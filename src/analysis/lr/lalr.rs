//! LALR(1) lookaheads for the LR(0) item sets, as the least solution of their inclusions.

use super::MacroState;
use super::items::Cores;
use crate::analysis::{Dependencies, TokenSet};
use crate::grammar::{Diagnostic, Grammar};

/// An item passes its lookahead to its successor. A rule in a closure takes Ini of what follows
/// each call of it there, and the caller's lookahead too where that is nullable.
pub(super) fn add_lookaheads(
    grammar: &Grammar,
    cores: &Cores,
    states: &mut [MacroState],
) -> Result<(), Diagnostic> {
    // One node for each base item, and one for all the items of a rule in a closure.
    let mut first_nodes = vec![0];
    for (index, state) in states.iter().enumerate() {
        first_nodes.push(first_nodes[index] + state.base.len() + state.closure.len());
    }
    let count = first_nodes[states.len()];
    let mut includes = Dependencies::new(count);
    let mut seeds: Vec<(usize, &TokenSet)> = Vec::new();
    let mut rule_nodes = vec![0; grammar.rules.len()];
    for (state, &first) in states.iter().zip(&first_nodes) {
        for (node, (rule, _)) in (first + state.base.len()..).zip(&state.closure) {
            rule_nodes[rule.index()] = node;
        }
        let base = state.base.iter().map(|(core, _)| std::slice::from_ref(core));
        let groups = base.chain(state.closure.iter().map(|&(rule, _)| cores.entries(rule)));
        for (node, &core) in
            (first..).zip(groups).flat_map(|(node, group)| group.iter().map(move |c| (node, c)))
        {
            for &(symbol, to) in &cores[core].arcs {
                if let Some(target) = state.goto(symbol)
                    && let Ok(at) = states[target].base.binary_search_by_key(&to, |item| item.0)
                {
                    includes.add(first_nodes[target] + at, node);
                }
            }
            for (rule, after) in cores.calls(core) {
                seeds.push((rule_nodes[rule.index()], &after.ini));
                if after.is_nullable {
                    includes.add(rule_nodes[rule.index()], node);
                }
            }
        }
    }
    seeds.sort_unstable_by_key(|&(node, _)| node);
    let sets = includes.solve(|node, set| {
        let own = &seeds[seeds.partition_point(|seed| seed.0 < node)..];
        own.iter().take_while(|seed| seed.0 == node).for_each(|seed| set.add(seed.1));
        if node == 0 {
            set.insert(grammar.end());
        }
    })?;
    let lookaheads = states.iter_mut().flat_map(|state| {
        let base = state.base.iter_mut().map(|item| &mut item.1);
        base.chain(state.closure.iter_mut().map(|item| &mut item.1))
    });
    lookaheads.zip(sets).for_each(|(lookahead, set)| *lookahead = set);
    Ok(())
}
