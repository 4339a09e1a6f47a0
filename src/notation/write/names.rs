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
    renamed_with(grammar, ["_", "_"], suits_rule, suits_token)
}

/// The same, with what is to join the words of a rule's name, and those of a token's.
pub(super) fn renamed_with<'a>(
    grammar: &'a Grammar,
    [rule_joiner, token_joiner]: [&str; 2],
    suits_rule: impl Fn(&str, bool) -> bool,
    suits_token: impl Fn(&str) -> bool,
) -> Cow<'a, Grammar> {
    let mut names = FreshNames::beside(grammar);
    let mut result = Cow::Borrowed(grammar);
    for rule in grammar.rules() {
        if !suits_rule(grammar.name(rule), rule == grammar.axiom()) {
            result.to_mut().rules[rule.index()].name = names.like(grammar.name(rule), rule_joiner);
        }
    }
    for token in grammar.terminals().filter(|&it| grammar[it].kind == TerminalKind::Token) {
        if !suits_token(grammar.name(token)) {
            result.to_mut().terminals[token.index()].name =
                names.like(grammar.name(token), token_joiner);
        }
    }
    result
}

struct FreshNames {
    /// Without their spaces, which in ISO 14977 do not count.
    taken: FxHashSet<String>,
    last_number: usize,
}

impl FreshNames {
    fn beside(grammar: &Grammar) -> Self {
        let rules = grammar.rules.iter().map(|rule| &rule.name);
        let terminals = grammar.terminals.iter().map(|terminal| &terminal.name);
        let taken = rules.chain(terminals).map(|name| name.replace(' ', "")).collect();
        Self { taken, last_number: 1 }
    }

    /// A name that nothing has, from the words of `old`.
    fn like(&mut self, old: &str, joiner: &str) -> String {
        let spelled = old.replace('\'', " prime").replace("$@", "action");
        let words = spelled.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join(joiner);
        if old.starts_with('/') || !stem.starts_with(char::is_alphabetic) || stem == "ε" {
            stem = "symbol".to_owned();
        }
        let mut name = stem.clone();
        while !self.taken.insert(name.replace(' ', "")) {
            self.last_number += 1;
            name = format!("{stem}{}", self.last_number);
        }
        name
    }
}
