use std::collections::BTreeSet;

use super::*;
use crate::parse::{Method, ParseOptions, Parser, trees_of};
use crate::testing::{self, analysis, naive};

fn batch(seed: u64, rules: usize, class: Class, count: usize) -> Vec<String> {
    let mut inventor = Inventor::new(seed, rules, Form::Minimal);
    (0..count).map(|_| inventor.next(&[class], &Budget::unlimited()).unwrap()).collect()
}

/// Whether a parser of this kind takes the grammar, which it does only without conflicts.
fn has_parser(text: &str, method: Method, k: Option<usize>) -> bool {
    let options = ParseOptions { method: Some(method), k, ..ParseOptions::default() };
    Parser::new(analysis(text), &options).is_ok()
}

#[test]
fn each_grammar_is_of_its_class_and_of_exam_size() {
    for (seed, (_, class)) in (0..).zip(Class::NAMES) {
        for text in RULES.flat_map(|rules| batch(seed, rules, class, 1)) {
            let analysis = &analysis(&text);
            let grammar = analysis.grammar();
            let sentences = naive::sentences(grammar, 6);
            let is_ambiguous = sentences.iter().any(|it| trees_of(analysis, it, 2).len() > 1);
            let is_of_class = match class {
                Class::Ll1 | Class::NotLl1 => true,
                Class::Ll2 => has_parser(&text, Method::Deterministic, Some(2)) && !is_ambiguous,
                Class::LeftRecursive | Class::ElrNotLl1 => {
                    has_parser(&text, Method::Elr, None) && !is_ambiguous
                }
                Class::Ambiguous => is_ambiguous,
            };
            assert!(is_of_class, "{class:?}\n{text}");
            assert_eq!(analysis.is_ll1(), class == Class::Ll1, "{text}");
            assert_eq!(
                analysis.left_recursive().count() > 0,
                class == Class::LeftRecursive,
                "{text}"
            );
            assert!((6..=14).contains(&analysis.network().state_count()), "{text}");
            assert!(naive::is_productive(grammar) && analysis.unreachable().count() == 0, "{text}");
            assert!(grammar.rules().any(|rule| analysis.is_nullable(rule)), "{text}");
            assert!(
                sentences.contains(&sentence_to_trace(analysis, &Budget::unlimited()).unwrap())
            );
        }
    }
}

/// A teacher who publishes a seed relies on this.
#[test]
fn a_seed_gives_the_same_grammars() {
    assert_eq!(
        batch(1, 3, Class::Ll1, 2)[1],
        "S -> A 'a' | ε\nA -> 'b' 'a' B* | 'c' S B*\nB -> 'd' 'b' S\n"
    );
}

#[test]
fn a_grammar_that_was_made_before_is_not_made_again() {
    let mut inventor = Inventor::new(1, 2, Form::Minimal);
    let mut texts = BTreeSet::new();
    for _ in 0..3 {
        inventor.random = fastrand::Rng::with_seed(1);
        assert!(texts.insert(inventor.next(&[Class::NotLl1], &Budget::unlimited()).unwrap()));
    }
}

#[test]
fn a_fingerprint_ignores_names_and_order_and_nothing_else() {
    let of = |text| fingerprint::of(analysis(text).network());
    let original = of("S -> 'a' A B | 'b'\nA -> 'c' S | ε\nB -> ('a' 'c')+");
    assert_eq!(original, of("X -> 'a' | 'c' Z Y\nY -> 'c' 'b' ('c' 'b')*\nZ -> ['b' X]"));
    assert_ne!(original, of("S -> 'a' A B | 'b'\nA -> 'c' S | ε\nB -> ('c' 'a')+"));
    assert_ne!(original, of("S -> 'a' B A | 'b'\nA -> 'c' S | ε\nB -> ('a' 'c')+"));
}

#[test]
fn twin_rules_and_cycles_are_not_tidy() {
    let is_tidy = |text| shape::is_tidy(&analysis(text));
    assert!(is_tidy("S -> A 'c' B\nA -> 'a' A 'b' | ε\nB -> 'b' B 'a' | ε"));
    assert!(!is_tidy("S -> A 'c' B\nA -> 'a' A 'b' | ε\nB -> 'a' B 'b' | ε"));
    assert!(!is_tidy("S -> A S | 'c' 'c' 'a'\nA -> 'a' A 'b' | ε"));
}

#[test]
fn the_search_can_be_cancelled() {
    assert!(Inventor::new(1, 3, Form::Minimal).next(&[Class::Ll1], &testing::cancelled()).is_err());
}
