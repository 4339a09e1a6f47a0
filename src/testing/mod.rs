//! Seeded random grammars and naive definitions, for the property tests of every layer.

pub(crate) mod naive;

use crate::analysis::Analysis;
use crate::grammar::{Grammar, TerminalId};
use crate::network::{Form, Network};
use crate::notation::ReadOptions;

/// Reads the native notation.
pub(crate) fn grammar(text: &str) -> Grammar {
    let options = ReadOptions { notation: Some("ebnf".into()), ..ReadOptions::default() };
    Grammar::read("test.ebnf", text.as_bytes(), &options)
        .unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

pub(crate) fn analyze(grammar: Grammar) -> Analysis {
    Analysis::new(Network::new(grammar, Form::Minimal).unwrap()).unwrap()
}

pub(crate) fn analysis(text: &str) -> Analysis {
    analyze(grammar(text))
}

/// One small grammar for each seed below `count`. Every third is plain BNF; many are ambiguous,
/// left-recursive, cyclic or have useless rules, and about a third are LL(1).
pub(crate) fn random_grammars(count: u64) -> impl Iterator<Item = Grammar> {
    (0..count).map(|seed| grammar(&random_text(seed)))
}

pub(crate) fn random_text(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let rules = &["S", "A", "B", "C"][..random.usize(1..=4)];
    let depth = if seed.is_multiple_of(3) { 0 } else { 2 };
    let line = |name| format!("{name} -> {}\n", random_choice(&mut random, rules, depth, 3));
    rules.iter().map(line).collect()
}

fn random_choice(random: &mut fastrand::Rng, rules: &[&str], depth: u32, most: usize) -> String {
    let options = (0..random.usize(1..=most)).map(|_| {
        let items: Vec<String> = (0..random.usize(0..=3))
            .map(|index| random_item(random, rules, depth, index))
            .collect();
        if items.is_empty() { "ε".to_owned() } else { items.join(" ") }
    });
    options.collect::<Vec<_>>().join(" | ")
}

fn random_item(random: &mut fastrand::Rng, rules: &[&str], depth: u32, index: usize) -> String {
    match random.u32(0..10) {
        0 | 1 if depth > 0 => {
            let operator = ["", "*", "+", "?"][random.usize(0..4)];
            format!("({}){operator}", random_choice(random, rules, depth - 1, 2))
        }
        2 | 3 => rules[random.usize(0..rules.len())].to_owned(),
        4 | 5 if index > 0 => rules[random.usize(0..rules.len())].to_owned(),
        _ => format!("'{}'", random.char('a'..='c')),
    }
}

/// Every string of at most `limit` terminals, shortest first.
pub(crate) fn all_strings(grammar: &Grammar, limit: usize) -> Vec<Vec<TerminalId>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while next < strings.len() && strings[next].len() < limit {
        for terminal in grammar.terminals() {
            strings.push([strings[next].clone(), vec![terminal]].concat());
        }
        next += 1;
    }
    strings
}

/// The terminals' names with spaces between them.
pub(crate) fn spell(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    terminals.iter().map(|&terminal| grammar.name(terminal)).collect::<Vec<_>>().join(" ")
}
