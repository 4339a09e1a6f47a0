//! Each stage against the definition of what it computes, on seeded random expressions.

use std::collections::BTreeSet;
use std::convert::Infallible;

use super::*;
use crate::grammar::{Expr, ExprKind, Span};

const LETTERS: [char; 3] = ['a', 'b', 'c'];

fn random_expression(random: &mut fastrand::Rng, depth: usize) -> Expr<char> {
    let mut parts = |count| (0..count).map(|_| random_expression(random, depth - 1)).collect();
    let kind = match depth {
        0 => ExprKind::Symbol(random.char('a'..='c')),
        _ => {
            let mut parts: Vec<Expr<char>> = parts(3);
            parts.truncate([0, 1, 2, 2, 2, 3, 3, 3][random.usize(..8)]);
            match (random.u8(..3), parts.first()) {
                (0, Some(body)) => {
                    let min = random.u32(..3);
                    let max = random.bool().then(|| min + random.u32(..2));
                    ExprKind::Repeat { body: Box::new(body.clone()), min, max }
                }
                (1, _) => ExprKind::Choice(parts),
                _ => ExprKind::Sequence(parts),
            }
        }
    };
    Expr { kind, span: Span::default() }
}

fn expressions() -> impl Iterator<Item = Expr<char>> {
    (0..150).map(|seed| random_expression(&mut fastrand::Rng::with_seed(seed), 3))
}

/// Every string of at most four letters.
fn texts() -> Vec<Vec<char>> {
    let mut texts = vec![Vec::new()];
    for shorter in 0..40 {
        for letter in LETTERS {
            texts.push([texts[shorter].as_slice(), &[letter]].concat());
        }
    }
    texts
}

/// The definition: the offsets at which a match that begins at one of `starts` can end.
fn ends(expr: &Expr<char>, text: &[char], starts: BTreeSet<usize>) -> BTreeSet<usize> {
    match &expr.kind {
        ExprKind::Empty => starts,
        ExprKind::Symbol(letter) => {
            starts.into_iter().filter(|&at| text.get(at) == Some(letter)).map(|at| at + 1).collect()
        }
        ExprKind::Sequence(items) => items.iter().fold(starts, |at, item| ends(item, text, at)),
        ExprKind::Choice(options) => {
            options.iter().flat_map(|option| ends(option, text, starts.clone())).collect()
        }
        ExprKind::Repeat { body, min, max } => {
            let mut newest = (0..*min).fold(starts, |at, _| ends(body, text, at));
            let mut all = newest.clone();
            for _ in *min..max.unwrap_or(u32::MAX) {
                newest = &ends(body, text, newest) - &all;
                if newest.is_empty() {
                    break;
                }
                all.extend(&newest);
            }
            all
        }
    }
}

fn matches(expr: &Expr<char>, text: &[char]) -> bool {
    ends(expr, text, [0].into()).contains(&text.len())
}

fn nfa_of(expr: &Expr<char>) -> Nfa<char> {
    let mut nfa = Nfa::new();
    nfa.connect(expr, START, ACCEPT).unwrap();
    nfa
}

/// Searches for a path that spells `text`.
fn nfa_accepts(nfa: &Nfa<char>, text: &[char]) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![(START, 0)];
    while let Some((state, at)) = pending.pop() {
        if !seen.insert((state, at)) {
            continue;
        }
        for arc in nfa.arcs(state) {
            match arc.label {
                None => pending.push((arc.to as usize, at)),
                Some(label) if text.get(at) == Some(&nfa.symbols()[label as usize]) => {
                    pending.push((arc.to as usize, at + 1));
                }
                Some(_) => {}
            }
        }
    }
    seen.contains(&(ACCEPT, text.len()))
}

fn determinized(nfa: &Nfa<char>, order: ArcOrder) -> Dfa<Label> {
    let mut determinizer = Determinizer::default();
    let Ok(dfa) = determinizer.run(nfa, order, |subset| Ok::<_, Infallible>(subset.accepts()));
    dfa.clone()
}

fn minimal(expr: &Expr<char>) -> Dfa<char> {
    let nfa = nfa_of(expr);
    let mut subsets = determinized(&nfa, ArcOrder::FirstMention);
    subsets.drop_dead_ends();
    let mut result = Dfa::default();
    Minimizer::default().minimize(&subsets, nfa.symbols(), &mut result);
    result
}

fn next<S: Copy + PartialEq>(dfa: &Dfa<S>, state: Option<usize>, symbol: S) -> Option<usize> {
    dfa.arcs_of(state?).iter().find(|arc| arc.0 == symbol).map(|arc| arc.1)
}

fn dfa_accepts<S: Copy + PartialEq>(dfa: &Dfa<S>, mut text: impl Iterator<Item = S>) -> bool {
    let end = text.try_fold(0, |state, symbol| next(dfa, Some(state), symbol));
    end.is_some_and(|end| dfa.is_final(end))
}

/// Whether some string is accepted from just one of two states. `None` accepts nothing.
fn differ(dfa: &Dfa<char>, pair: [Option<usize>; 2]) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![pair];
    while let Some(pair) = pending.pop() {
        let [first, second] = pair.map(|state| state.is_some_and(|state| dfa.is_final(state)));
        if first != second {
            return true;
        }
        if seen.insert(pair) {
            pending.extend(LETTERS.map(|letter| pair.map(|state| next(dfa, state, letter))));
        }
    }
    false
}

#[test]
fn the_paths_of_an_nfa_spell_what_its_expression_matches() {
    for expr in expressions() {
        let nfa = nfa_of(&expr);
        for text in texts() {
            assert_eq!(nfa_accepts(&nfa, &text), matches(&expr, &text), "{expr:?} {text:?}");
        }
    }
}

#[test]
fn subsets_accept_what_the_nfa_does_in_either_order() {
    for expr in expressions() {
        let mut nfa = nfa_of(&expr);
        let both = [ArcOrder::FirstMention, ArcOrder::AsOffered].map(|it| determinized(&nfa, it));
        for text in texts() {
            let expected = nfa_accepts(&nfa, &text);
            for dfa in &both {
                assert_eq!(dfa_accepts(dfa, text.iter().map(|&it| nfa.label(it))), expected);
            }
        }
    }
}

#[test]
fn a_minimal_automaton_keeps_the_language_and_has_no_equivalent_or_dead_states() {
    for expr in expressions() {
        let dfa = minimal(&expr);
        for text in texts() {
            assert_eq!(dfa_accepts(&dfa, text.iter().copied()), matches(&expr, &text));
        }
        for state in 1..dfa.state_count() {
            assert!(differ(&dfa, [Some(state), None]), "{expr:?}");
            assert!((0..state).all(|other| differ(&dfa, [Some(state), Some(other)])), "{expr:?}");
        }
    }
}

#[test]
fn eliminating_all_states_keeps_the_language() {
    for expr in expressions() {
        let dfa = minimal(&expr);
        // The few large ones would only be slow to match.
        let Some(options) = to_expression(&dfa, Span::default(), 2000) else {
            assert!(dfa.state_count() > 8);
            continue;
        };
        for text in texts() {
            let found = options.iter().any(|option| matches(option, &text));
            assert_eq!(found, dfa_accepts(&dfa, text.iter().copied()), "{expr:?} {text:?}");
        }
    }
}

#[test]
fn counted_repetitions_of_nothing_stop_at_the_bound() {
    let at = |kind| Expr::<char> { kind, span: Span::default() };
    let many = |body| at(ExprKind::Repeat { body: Box::new(body), min: 100_000, max: None });
    for innermost in [ExprKind::Empty, ExprKind::Choice(Vec::new())] {
        let mut nfa = Nfa::new();
        nfa.reset(1000);
        assert!(nfa.connect(&many(many(at(innermost))), START, ACCEPT).is_err());
    }
}
