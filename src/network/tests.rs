use std::collections::BTreeSet;

use super::*;
use crate::grammar::{DrawnArc, DrawnState, Span};
use crate::testing::{self, naive};

/// The strings of at most `limit` symbols that lead from `state` to a final state.
fn language(network: &Network, state: StateId, limit: usize) -> BTreeSet<Vec<Symbol>> {
    let mut strings = BTreeSet::from_iter(network.is_final(state).then(Vec::new));
    for arc in network.arcs(state).filter(|_| limit > 0) {
        let rests = language(network, arc.to, limit - 1);
        strings.extend(rests.into_iter().map(|rest| [vec![arc.symbol], rest].concat()));
    }
    strings
}

/// The table-filling definition: some string is accepted from one state and not from the other.
fn differ(network: &Network, a: StateId, b: StateId) -> bool {
    let (mut pending, mut seen) = (vec![(a, b)], BTreeSet::new());
    while let Some((a, b)) = pending.pop() {
        let symbols = |state| network.arcs(state).map(|arc| arc.symbol).collect::<Vec<_>>();
        if network.is_final(a) != network.is_final(b) || symbols(a) != symbols(b) {
            return true;
        }
        if seen.insert((a, b)) {
            pending.extend(network.arcs(a).zip(network.arcs(b)).map(|(x, y)| (x.to, y.to)));
        }
    }
    false
}

#[test]
fn machines_accept_what_their_expressions_match_in_both_forms() {
    for grammar in testing::random_grammars(300) {
        for form in [Form::Minimal, Form::NonReentrant] {
            let network = Network::new(grammar.clone(), form).unwrap();
            for rule in grammar.rules() {
                let expected = naive::right_sides(&grammar, rule, 4);
                let found = language(&network, network.initial(rule), 4);
                assert_eq!(found, expected, "{}", grammar.source.text());
                let is_reentrant = network.arcs_into(network.initial(rule)).next().is_some();
                assert!(form == Form::Minimal || !is_reentrant);
            }
        }
    }
}

#[test]
fn no_two_states_of_a_machine_are_equivalent() {
    for grammar in testing::random_grammars(500) {
        let network = Network::new(grammar.clone(), Form::Minimal).unwrap();
        for a in network.all_states() {
            for b in network.states(network.rule_of(a)).filter(|&b| b < a) {
                assert!(differ(&network, a, b), "{}", grammar.source.text());
            }
        }
    }
}

#[test]
fn states_are_numbered_breadth_first_in_the_order_of_mention() {
    let network =
        Network::new(testing::grammar("S -> 'z' 'y' 'x' | 'a' 'w'"), Form::Minimal).unwrap();
    let arcs = network.all_arcs().map(|arc| {
        (network.number(arc.from), network.grammar().name(arc.symbol), network.number(arc.to))
    });
    let expected = [(0, "z", 1), (0, "a", 2), (1, "y", 3), (2, "w", 4), (3, "x", 4)];
    assert_eq!(arcs.collect::<Vec<_>>(), expected);
}

#[test]
fn an_exponential_machine_is_refused_by_name() {
    let text = format!("big -> ('a'|'b')* 'a' {}", "('a'|'b') ".repeat(40));
    let mut grammar = testing::grammar(&text);
    grammar.limits.states = 1000;
    let error = Network::new(grammar, Form::Minimal).unwrap_err();
    assert_eq!(error.to_string(), "1:1: rule big: its machine passes the limit of 1000 states");
}

#[test]
fn a_merged_arc_comes_from_each_mention() {
    let network = Network::new(testing::grammar("S -> a b | a c"), Form::Minimal).unwrap();
    let origins = Origins::new(&network, network.grammar().axiom());
    assert_eq!(origins.of_arc(ArcId::new(0)), [Span::new(5, 6), Span::new(11, 12)]);
    assert_eq!(origins.of_return(StateId::new(2)), [Span::new(8, 8), Span::new(14, 14)]);
}

#[test]
fn eliminating_states_keeps_each_machine_s_language() {
    for grammar in testing::random_grammars(300) {
        let network = Network::new(grammar.clone(), Form::Minimal).unwrap();
        let mut drawn = grammar.clone();
        for rule in grammar.rules() {
            let span = Span::default();
            let states = network.states(rule).map(|state| {
                let arcs = network.arcs(state).map(|arc| DrawnArc {
                    symbol: arc.symbol,
                    to: network.number(arc.to) as usize,
                    span,
                });
                let (number, is_final) = (network.number(state), network.is_final(state));
                DrawnState { number, is_final, span, arcs: arcs.collect() }
            });
            drawn.rules[rule.index()].drawn = Some(states.collect());
            drawn.rules[rule.index()].alternatives.clear();
        }
        let converted = as_rules(&drawn).unwrap();
        for rule in grammar.rules() {
            let expected = naive::right_sides(&grammar, rule, 4);
            assert_eq!(naive::right_sides(&converted, rule, 4), expected);
        }
    }
}
