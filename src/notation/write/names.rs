//! New names for the rules and tokens that a notation cannot spell.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, TerminalKind};

/// Whether `text` is letters, digits and underscores, with single `joiners` among them.
pub(super) fn is_word(text: &str, joiners: &[char]) -> bool {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    text.split(joiners).all(|part| !part.is_empty() && part.chars().all(is_letter))
}

/// The grammar with a fresh name for each rule that fails `suits_rule`, which also learns whether
/// the rule is the axiom, and for each token that fails `suits_token`.
pub(super) fn renamed(
    grammar: &Grammar,
    suits_rule: impl Fn(&str, bool) -> bool,
    suits_token: impl Fn(&str) -> bool,
) -> Cow<'_, Grammar> {
    let terminals = grammar.terminals.iter().map(|terminal| &terminal.name);
    let mut taken: FxHashSet<String> =
        grammar.rules.iter().map(|rule| &rule.name).chain(terminals).cloned().collect();
    let mut number = 1;
    let mut fresh = |old: &str| {
        let spelled = old.replace('\'', " prime");
        let words = spelled.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("_");
        if old.starts_with('/') || !stem.starts_with(char::is_alphabetic) || stem == "ε" {
            stem = "symbol".to_owned();
        }
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}{number}");
        }
        name
    };
    let mut result = Cow::Borrowed(grammar);
    for rule in grammar.rules() {
        if !suits_rule(grammar.name(rule), rule == grammar.axiom()) {
            result.to_mut().rules[rule.index()].name = fresh(grammar.name(rule));
        }
    }
    for token in grammar.terminals().filter(|&it| grammar[it].kind == TerminalKind::Token) {
        if !suits_token(grammar.name(token)) {
            result.to_mut().terminals[token.index()].name = fresh(grammar.name(token));
        }
    }
    result
}
