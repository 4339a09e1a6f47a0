//! Equality rule by rule, for grammars that differ only here and there.
//!
//! Some rules of one grammar are paired with rules of the other, and the calls of a pair become
//! one letter. Every other rule is inlined, so a right side becomes a language over terminals and
//! those letters. If the two right sides of each pair are the same language, both grammars are the
//! same system of equations, and have the same least solution.
//!
//! Any pairing is sound. It is guessed, and a pair that fails is dissolved before the next try.

use rustc_hash::FxHashMap;

use super::regular::Automata;
use super::system::System;
use crate::analysis::Analysis;
use crate::grammar::{Budget, OutOfBudget, RuleId};

type Pair = [RuleId; 2];

pub(super) fn are_equal(sides: [&Analysis; 2], budget: &mut Budget) -> Result<bool, OutOfBudget> {
    let mut pairs = guess_pairs(sides);
    while !pairs.is_empty() {
        let automata = Automata::new(&right_sides(sides, &pairs, budget)?, budget)?;
        let mut kept = Vec::new();
        for (index, &pair) in pairs.iter().enumerate() {
            let quota = budget.left() / 8;
            if budget.within(quota, |budget| automata.are_equal(index, budget)) == Ok(true) {
                kept.push(pair);
            }
        }
        if kept.len() == pairs.len() {
            return automata.are_equal(pairs.len(), budget);
        }
        pairs = kept;
    }
    Ok(false)
}

/// The system whose roots are the right sides of each pair, and then those of the axioms.
fn right_sides(
    sides: [&Analysis; 2],
    pairs: &[Pair],
    budget: &mut Budget,
) -> Result<System, OutOfBudget> {
    let terminal_count = sides[0].grammar().terminals.len();
    let mut system = System::new(terminal_count + pairs.len());
    system.roots = vec![[0, 0]; pairs.len() + 1];
    for (side, analysis) in sides.into_iter().enumerate() {
        let network = analysis.network();
        let mut letters = vec![None; network.grammar().rules.len()];
        for (index, pair) in pairs.iter().enumerate() {
            letters[pair[side].index()] = Some(terminal_count + index);
        }
        let first = system.add_states(network, |rule| letters[rule.index()]);
        let rules = pairs.iter().map(|pair| pair[side]).chain([network.grammar().axiom()]);
        for (roots, rule) in system.roots.iter_mut().zip(rules) {
            roots[side] = first + network.initial(rule).index();
        }
    }
    system.simplify(budget)?;
    Ok(system)
}

/// Rules can be equal only if they begin alike and have shortest strings of one length. Among such
/// rules, those of one name are paired, and then the others in order if they are as many.
fn guess_pairs(sides: [&Analysis; 2]) -> Vec<Pair> {
    let mut alike: FxHashMap<_, [Vec<RuleId>; 2]> = FxHashMap::default();
    for (side, analysis) in sides.into_iter().enumerate() {
        for rule in analysis.grammar().rules().filter(|&rule| analysis.is_reachable(rule)) {
            let length = analysis.shortest.length(analysis.network().initial(rule));
            alike.entry((analysis.first(rule), length)).or_default()[side].push(rule);
        }
    }
    let mut pairs = Vec::new();
    for [firsts, seconds] in alike.into_values() {
        let mut named: FxHashMap<&str, RuleId> =
            seconds.into_iter().map(|rule| (sides[1].grammar().name(rule), rule)).collect();
        let mut unnamed = Vec::new();
        for first in firsts {
            match named.remove(sides[0].grammar().name(first)) {
                Some(second) => pairs.push([first, second]),
                None => unnamed.push(first),
            }
        }
        if unnamed.len() == named.len() {
            let mut others: Vec<RuleId> = named.into_values().collect();
            others.sort_unstable();
            pairs.extend(unnamed.into_iter().zip(others).map(|(first, second)| [first, second]));
        }
    }
    pairs.sort_unstable();
    pairs
}
