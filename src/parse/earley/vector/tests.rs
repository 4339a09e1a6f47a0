use std::collections::BTreeSet;

use super::*;
use crate::grammar::TerminalId;
use crate::parse::earley::trees_of;
use crate::testing::{self, analysis, analyze};

/// A set, a state and an origin.
type Fact = (usize, StateId, usize);

fn vector_of(analysis: &Analysis, input: &[TerminalId]) -> (Vector, Option<Tree>) {
    let tokens = [input, &[analysis.grammar().end()]].concat();
    let tree = trees_of(analysis, input, 1).pop();
    (Vector::new(analysis, &tokens, tree.as_ref(), &Budget::unlimited()).unwrap(), tree)
}

fn fact(vector: &Vector, index: u32) -> Fact {
    let pair = vector.pair(index);
    (vector.set_of(index), pair.state, pair.origin as usize)
}

fn grow_until_stable(
    mut facts: BTreeSet<Fact>,
    more: impl Fn(&BTreeSet<Fact>) -> Vec<Fact>,
) -> BTreeSet<Fact> {
    loop {
        let size = facts.len();
        facts.extend(more(&facts));
        if facts.len() == size {
            return facts;
        }
    }
}

/// The vector by its meaning. First, every (i, q, j) such that q's machine goes from its initial
/// state to q on tokens j to i, whether it is called or not. Then those whose machine is called at j.
fn by_definition(analysis: &Analysis, input: &[TerminalId]) -> BTreeSet<Fact> {
    let (network, grammar) = (analysis.network(), analysis.grammar());
    let entries = (0..=input.len())
        .flat_map(|at| grammar.rules().map(move |rule| (at, network.initial(rule), at)));
    let paths = grow_until_stable(entries.collect(), |paths| {
        let mut longer = Vec::new();
        for &(set, state, origin) in paths {
            for arc in network.arcs(state) {
                let spans = |&&(_, last, start): &&Fact| {
                    start == set
                        && network.is_final(last)
                        && arc.callee() == Some(network.rule_of(last))
                };
                longer.extend(paths.iter().filter(spans).map(|path| (path.0, arc.to, origin)));
                if arc.symbol == input.get(set).copied().unwrap_or(grammar.end()).into() {
                    longer.push((input.len().min(set + 1), arc.to, origin));
                }
            }
        }
        longer
    });
    grow_until_stable(BTreeSet::new(), |facts| {
        let mut calls = BTreeSet::from([(0, grammar.axiom())]);
        for &(set, state, _) in facts {
            calls.extend(network.arcs(state).filter_map(|arc| Some((set, arc.callee()?))));
        }
        let is_called = |path: &Fact| calls.contains(&(path.2, network.rule_of(path.1)));
        paths.iter().copied().filter(is_called).collect()
    })
}

fn is_real(
    analysis: &Analysis,
    input: &[TerminalId],
    vector: &Vector,
    index: u32,
    way: Way,
) -> bool {
    let network = analysis.network();
    let (set, state, origin) = fact(vector, index);
    let Some(arc) = way.arc().map(|arc| network.arc(arc)) else {
        return (set, state, origin) == (0, network.start(), 0);
    };
    let (from_set, from_state, from_origin) = fact(vector, way.sources()[0]);
    let goes_on = (arc.to, from_origin) == (state, origin);
    let fits = match way {
        Way::Start => false,
        Way::Scan { .. } => {
            let token = input.get(from_set).copied().unwrap_or(analysis.grammar().end());
            goes_on && arc.symbol == token.into() && set == input.len().min(from_set + 1)
        }
        Way::Closure { .. } => {
            (from_set, origin) == (set, set)
                && arc.callee().map(|rule| network.initial(rule)) == Some(state)
        }
        Way::Shift { completed, .. } => {
            let (last_set, last, start) = fact(vector, completed);
            let ends_callee = network.is_final(last) && arc.callee() == Some(network.rule_of(last));
            goes_on && ends_callee && (last_set, start) == (set, from_set)
        }
    };
    fits && arc.from == from_state
}

/// The branches spell the tree, and their pairs are the marked ones.
fn check_branches(analysis: &Analysis, input: &[TerminalId], vector: &Vector, tree: &Tree) {
    let network = analysis.network();
    let rules = tree.nodes.iter().filter(|node| matches!(node.label, Label::Rule(_)));
    assert_eq!(vector.branches.len(), rules.count());
    let (set, state, origin) = fact(vector, vector.accepting().unwrap());
    assert_eq!((set, network.rule_of(state), origin), (input.len(), analysis.grammar().axiom(), 0));
    let ends = tree.ends();
    for branch in &vector.branches {
        assert_eq!(branch.arcs.len(), Tree::children(&ends, branch.node).count());
        assert!(network.is_final(vector.pair(*branch.pairs.last().unwrap()).state));
    }
    let used: BTreeSet<u32> = vector.branches.iter().flat_map(|own| own.pairs.clone()).collect();
    let marked = (0..vector.pairs.len() as u32).filter(|&index| vector.pair(index).is_in_tree);
    assert_eq!(used, marked.collect());
}

#[test]
fn the_vector_is_its_definition_and_every_stated_way_is_real() {
    let (mut accepted, mut second_ways) = (0, 0);
    for analysis in testing::random_grammars(120).map(analyze) {
        for input in testing::all_strings(analysis.grammar(), 3).iter().step_by(3) {
            let context = format!("{input:?} with\n{}", analysis.grammar().source.text());
            let (vector, tree) = vector_of(&analysis, input);
            let all = 0..vector.pairs.len() as u32;
            let facts: BTreeSet<Fact> = all.clone().map(|index| fact(&vector, index)).collect();
            assert_eq!(facts, by_definition(&analysis, input), "{context}");
            assert_eq!(facts.len(), all.len(), "{context}");
            assert_eq!(
                BTreeSet::from_iter(vector.listed.clone()),
                all.clone().collect(),
                "{context}"
            );
            for index in all {
                let Pair { way, other_way, .. } = vector.pair(index);
                assert!(is_real(&analysis, input, &vector, index, way), "{context}");
                assert!(way.sources().iter().all(|&source| source < index), "{context}");
                if let Some(other) = other_way {
                    assert!(
                        other != way && is_real(&analysis, input, &vector, index, other),
                        "{context}"
                    );
                    second_ways += 1;
                }
            }
            if let Some(tree) = tree {
                check_branches(&analysis, input, &vector, &tree);
                accepted += 1;
            }
        }
    }
    assert!(accepted > 100 && second_ways > 100, "{accepted} {second_ways}");
}

#[test]
fn a_shift_over_an_empty_rule_follows_its_final_pair_but_is_listed_with_its_call() {
    let analysis = analysis("S -> A 'x'\nA -> B\nB -> ε");
    let (vector, _) = vector_of(&analysis, &[]);
    let name = |index: u32| analysis.network().state_name(vector.pair(index).state);
    assert_eq!(vector.set(0).map(name).collect::<Vec<_>>(), ["0_S", "0_A", "0_B", "1_A", "1_S"]);
    let listed: Vec<String> = vector.listed(0).iter().map(|&index| name(index)).collect();
    assert_eq!(listed, ["0_S", "0_A", "1_S", "0_B", "1_A"]);
}
