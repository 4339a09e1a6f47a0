//! Seeded random grammars and naive definitions, for the property tests of every layer.

pub(crate) mod naive;

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::grammar::{Budget, Grammar, Monitor, TerminalId, TerminalKind};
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

/// A budget whose monitor has cancelled it.
pub(crate) fn cancelled() -> Budget {
    struct Cancelled;
    impl Monitor for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    Budget::unlimited().watched_by(Some(Arc::new(Cancelled)))
}

/// One small grammar for each seed below `count`. Every third is plain BNF but for its classes.
/// Every fifth can mention the end of the input, and another fifth can have character classes.
/// Many are ambiguous, left-recursive, cyclic or have useless rules, and about a third are LL(1).
pub(crate) fn random_grammars(count: u64) -> impl Iterator<Item = Grammar> {
    (0..count).map(|seed| grammar(&random_text(seed)))
}

pub(crate) fn random_text(seed: u64) -> String {
    let terminals: &[&str] = match seed % 5 {
        3 => &["'a'", "'b'", "'c'", "EOF"],
        4 => &["'a'", "'c'", "/[ab]/", "/[a-c]/"],
        _ => &["'a'", "'b'", "'c'"],
    };
    let mut random = fastrand::Rng::with_seed(seed);
    let rules = &["S", "A", "B", "C"][..random.usize(1..=4)];
    let mut writer = RandomWriter { random, rules, terminals };
    let depth = if seed.is_multiple_of(3) { 0 } else { 2 };
    let bodies: Vec<String> = rules.iter().map(|_| writer.choice(depth, 3)).collect();
    let mut text = String::new();
    for (name, body) in rules.iter().zip(&bodies) {
        // The reader drops an end marker from the end of a rule that nothing calls.
        let is_called = bodies.iter().any(|body| body.contains(name));
        let body = if is_called { body.clone() } else { body.replace("EOF", "'c'") };
        text += &format!("{name} -> {body}\n");
    }
    text
}

struct RandomWriter<'a> {
    random: fastrand::Rng,
    rules: &'a [&'a str],
    terminals: &'a [&'a str],
}

impl RandomWriter<'_> {
    /// Up to `most` alternatives, with brackets up to `depth` deep.
    fn choice(&mut self, depth: u32, most: usize) -> String {
        let mut options = Vec::new();
        for _ in 0..self.random.usize(1..=most) {
            let length = self.random.usize(0..=3);
            let items: Vec<String> = (0..length).map(|index| self.item(depth, index)).collect();
            options.push(if items.is_empty() { "ε".to_owned() } else { items.join(" ") });
        }
        options.join(" | ")
    }

    /// A rule is less likely in the first place, or most grammars would be left-recursive.
    fn item(&mut self, depth: u32, index: usize) -> String {
        match self.random.u32(0..10) {
            0 | 1 if depth > 0 => {
                let operator = self.pick(&["", "*", "+", "?"]);
                format!("({}){operator}", self.choice(depth - 1, 2))
            }
            2 | 3 => self.pick(self.rules),
            4 | 5 if index > 0 => self.pick(self.rules),
            _ => {
                self.terminals[self.random.u32(0..self.terminals.len() as u32) as usize].to_owned()
            }
        }
    }

    fn pick(&mut self, words: &[&str]) -> String {
        words[self.random.usize(0..words.len())].to_owned()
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

/// An input that has these terminals as its tokens.
pub(crate) fn spell(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    let words = terminals.iter().map(|&terminal| texts(grammar, terminal).remove(0));
    words.collect::<Vec<_>>().join(if grammar.lexicon.by_character { "" } else { " " })
}

/// Every way to write these terminals, with spaces between them. Two grammars may cut their
/// classes into different terminals, so this is what they are compared by.
pub(crate) fn spellings(grammar: &Grammar, terminals: &[TerminalId]) -> Vec<String> {
    let mut all = vec![String::new()];
    for &terminal in terminals {
        let words = texts(grammar, terminal);
        let longer = |start| words.iter().map(move |word| format!("{start} {word}"));
        all = all.into_iter().flat_map(longer).collect();
    }
    all
}

/// The members of a class, or the name of any other terminal.
fn texts(grammar: &Grammar, terminal: TerminalId) -> Vec<String> {
    match &grammar[terminal].kind {
        TerminalKind::Class(class) => {
            class.iter().flat_map(|range| range.start()..=range.end()).map(String::from).collect()
        }
        _ => vec![grammar.name(terminal).to_owned()],
    }
}
