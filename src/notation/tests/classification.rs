//! Holds the classification of each case against the grammar that is read from it.

use std::collections::BTreeSet;

use crate::grammar::{ExprKind, Grammar, Symbol};
use crate::notation::{Classification, ReadOptions, Role};

const FILES: [&str; 5] = [
    include_str!("../../../tests/data/notation/native.cases"),
    include_str!("../../../tests/data/notation/typed.cases"),
    include_str!("../../../tests/data/notation/pasted.cases"),
    include_str!("../../../tests/data/notation/published.cases"),
    include_str!("../../../tests/data/notation/tools.cases"),
];

/// The name and the text of each case.
fn cases() -> Vec<(&'static str, &'static str)> {
    let cases = FILES.iter().flat_map(|file| file.split("=== ").skip(1));
    let cases = cases.filter_map(|case| case.split_once("\n---\n")?.0.split_once('\n'));
    cases.map(|(header, text)| (header.split(' ').next().unwrap(), text)).collect()
}

fn classify(name: &str, text: &str) -> Option<Classification> {
    Grammar::classify(name, text.as_bytes(), &ReadOptions::default()).ok()
}

/// What is wrong with the classification of a file.
fn fault(name: &str, text: &str) -> Option<String> {
    let classes = classify(name, text)?;
    let mut end = 0;
    for piece in &classes.pieces {
        assert!(piece.range.start == end && piece.range.end > end, "{name}: a gap at {end}");
        end = piece.range.end;
    }
    assert_eq!(end, classes.text.len(), "{name}");

    let grammar = Grammar::read(name, text.as_bytes(), &ReadOptions::default()).ok()?;
    let is_reported = |at: usize| {
        let line = |at: usize| classes.text[..at.min(end)].matches('\n').count();
        let mut spans = grammar.warnings.iter().filter_map(|warning| warning.span);
        spans.any(|it| (line(it.start as usize)..=line(it.end as usize)).contains(&line(at)))
    };
    let mut skipped = classes.pieces.iter().filter(|piece| piece.role == Role::Skipped);
    if let Some(piece) = skipped.find(|piece| !is_reported(piece.range.start)) {
        return Some(format!("{:?} is dropped unseen", &classes.text[piece.range.clone()]));
    }
    // The letters within a ligature have no spans of their own.
    if text.contains('ﬁ') {
        return None;
    }
    let missing = calls(&grammar).into_iter().find(|&(at, rule)| {
        let piece = classes.pieces.iter().find(|piece| piece.range.contains(&at));
        piece.is_some_and(|piece| {
            // A group or a difference may start where the name does not.
            ![Role::Rule, Role::Operator].contains(&piece.role)
                || piece.role == Role::Rule
                    && !piece.name.as_ref().unwrap().eq_ignore_ascii_case(rule)
        })
    });
    missing.map(|(at, rule)| format!("the use of {rule} at byte {at} is not classified as one"))
}

/// The place of each use of a rule that the file names.
fn calls(grammar: &Grammar) -> BTreeSet<(usize, &str)> {
    let mut calls = BTreeSet::new();
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.walk(&mut |expr| {
            if let ExprKind::Symbol(Symbol::Rule(rule)) = expr.kind
                && grammar[rule].span != expr.span
            {
                calls.insert((expr.span.start as usize, grammar.name(rule)));
            }
        });
    }
    calls
}

#[test]
fn every_character_is_classified_and_nothing_is_dropped_unseen() {
    let cases = cases();
    let mut random = fastrand::Rng::with_seed(12);
    let mut faults = String::new();
    for &(name, text) in &cases {
        let mut variants = vec![text.to_owned()];
        // The same with a few characters of another case somewhere within it.
        for _ in 0..4 {
            let mut letters: Vec<char> = text.chars().collect();
            let donor: Vec<char> = cases[random.usize(..cases.len())].1.chars().collect();
            let at = random.usize(..=letters.len());
            letters.splice(at..at, donor.iter().copied().skip(random.usize(..donor.len())).take(3));
            variants.push(letters.into_iter().collect());
        }
        for text in variants {
            if let Some(fault) = fault(name, &text) {
                faults += &format!("=== {name}: {fault}\n{text}\n");
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn each_piece_has_its_exact_span_and_role() {
    let shown = |text: &str| {
        let classes = classify("g.txt", text).unwrap();
        let pieces = classes.pieces.iter().map(|it| (it.role, text[it.range.clone()].trim()));
        let pieces = pieces.filter(|piece| !piece.1.is_empty());
        pieces.map(|(role, text)| format!("{role:?} {text}")).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(
        shown("Title\n1. S -> aS(b) | eps // why\n"),
        "Skipped Title, Layout 1., Definition S, Operator ->, Terminal a, Rule S, Terminal (, \
         Terminal b, Terminal ), Operator |, Empty eps, Comment // why"
    );
    assert_eq!(
        shown("\\textit{ex} \\to \\textit{ex} a % why\n"),
        "Layout \\textit{, Definition ex, Layout }, Operator \\to, Layout \\textit{, Rule ex, \
         Layout }, Terminal a, Comment % why"
    );
    assert_eq!(
        shown("%start T\nT -> 'a' (T\n"),
        "Operator %start, Rule T, Definition T, Operator ->, Terminal 'a', Operator (, Rule T"
    );
}

#[test]
fn the_axiom_is_defined_like_any_other_rule() {
    for text in ["S -> 'a' S | ε", "%start S\nS -> 'a' S | ε"] {
        let pieces = classify("g.ebnf", text).unwrap().pieces;
        let defined = pieces.iter().filter(|piece| piece.role == Role::Definition);
        let places: Vec<usize> = defined.map(|piece| piece.range.start).collect();
        assert_eq!(places, [text.find("S ->").unwrap()], "{text}");
    }
}
