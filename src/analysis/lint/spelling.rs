//! Names that are terminals only because they have no rule, and may not be meant as such.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, Finding};
use crate::grammar::{Grammar, Symbol, TerminalId, TerminalKind};

/// The longest name that is indexed under its deletions, which take quadratic room.
const LONGEST_NAME: usize = 64;

fn of_kind(grammar: &Grammar, kind: TerminalKind) -> impl Iterator<Item = TerminalId> {
    grammar.terminals().filter(move |&terminal| grammar[terminal].kind == kind)
}

/// Textbooks keep capital letters for rules, so one among the terminals has lost its rule.
pub(in crate::analysis) fn undefined_capitals(grammar: &Grammar) -> Vec<Finding> {
    let is_capital = |name: &str| {
        let mark = name.strip_prefix(|c: char| c.is_ascii_uppercase());
        mark.is_some_and(|mark| mark.chars().all(|c| c == '\'' || c.is_ascii_digit()))
    };
    let rules = || grammar.rules.iter().map(|rule| rule.name.as_str());
    if !rules().all(is_capital) {
        return Vec::new();
    }
    // A rule's name with a prime added is reported as misspelt.
    let rules: FxHashSet<&str> = rules().collect();
    let is_lost = |name: &str| is_capital(name) && !rules.contains(name.trim_end_matches('\''));
    let names = of_kind(grammar, TerminalKind::Name);
    names.filter(|&name| is_lost(grammar.name(name))).map(Finding::Undefined).collect()
}

/// Names without a rule that are one slip away from the name of a rule or a declared token, or
/// differ from it only in case and separators. They are indexed under each deletion of one letter,
/// which avoids comparing every pair.
pub(in crate::analysis) fn misspellings(analysis: &Analysis) -> Vec<Finding> {
    let grammar = analysis.grammar();
    let mut by_key: FxHashMap<String, Vec<TerminalId>> = FxHashMap::default();
    for name in of_kind(grammar, TerminalKind::Name) {
        for key in keys(grammar.name(name)) {
            by_key.entry(key).or_default().push(name);
        }
    }
    if by_key.is_empty() {
        return Vec::new();
    }
    // For each name, the likeliest meaning: the nearest, and of those one that nothing calls.
    let mut best: FxHashMap<TerminalId, (usize, bool, Symbol)> = FxHashMap::default();
    let tokens = of_kind(grammar, TerminalKind::Token).map(Symbol::from);
    for meant in grammar.rules().map(Symbol::from).chain(tokens) {
        let is_used = !matches!(meant, Symbol::Rule(rule) if !analysis.is_reachable(rule));
        let near = keys(grammar.name(meant)).filter_map(|key| by_key.get(&key));
        for &name in near.flat_map(|names| names.iter().take(16)) {
            if let Some(distance) = slip(grammar, name, meant) {
                let rank = (distance, is_used, meant);
                best.entry(name).and_modify(|best| *best = rank.min(*best)).or_insert(rank);
            }
        }
    }
    let mut found: Vec<_> = best.into_iter().collect();
    found.sort_unstable_by_key(|&(name, _)| (grammar[name].span, name));
    found.into_iter().map(|(name, (_, _, meant))| Finding::Misspelt { name, meant }).collect()
}

/// A name in lower case, without separators.
fn plain(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase).collect()
}

/// The plain name, and each string that lacks one of its letters. Near names share a key.
fn keys(name: &str) -> impl Iterator<Item = String> {
    let name = plain(name);
    let mut keys = Vec::new();
    if name.len() <= LONGEST_NAME {
        for (at, letter) in name.char_indices() {
            keys.push([&name[..at], &name[at + letter.len_utf8()..]].concat());
        }
    }
    keys.into_iter().chain([name])
}

/// How far `name` is from `meant`, if that looks like a slip rather than a choice.
fn slip(grammar: &Grammar, name: TerminalId, meant: Symbol) -> Option<usize> {
    let name = grammar.name(name);
    let meant = grammar.name(meant);
    let is_capitals = |text: &str| !text.chars().any(char::is_lowercase);
    let a = plain(name);
    let b = plain(meant);
    let lengths = [&a, &b].map(|text| text.chars().count());
    // `a` beside `A`, and the token NUMBER beside the rule number, are conventions.
    if lengths[0].min(lengths[1]) < 3 || is_capitals(name) != is_capitals(meant) {
        let lost_prime = name.ends_with('\'') && name.trim_end_matches('\'') == meant;
        return lost_prime.then_some(1);
    }
    if a == b {
        return Some(0);
    }
    // Short words and numbered names are often one letter apart by design.
    let is_numbered = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let is_swap = lengths[0] == lengths[1] && strsim::levenshtein(&a, &b) == 2;
    let is_long =
        lengths[0].max(lengths[1]) >= 4 && (a.chars().next() == b.chars().next() || lengths[0] > 5);
    let is_close = a.len() <= LONGEST_NAME && strsim::osa_distance(&a, &b) == 1;
    (is_close && (is_swap || is_long) && !(is_numbered(&a) && is_numbered(&b))).then_some(1)
}
