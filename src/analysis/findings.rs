//! What is legal in a grammar but probably a mistake.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::calls::{call_components, reached_from};
use crate::grammar::{Expr, ExprKind, Grammar, RuleId, Span, Symbol, TerminalId, TerminalKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// `root` is a likelier axiom, with the number of rules that it reaches.
    Unreachable {
        rule: RuleId,
        root: Option<(RuleId, usize)>,
    },
    Unproductive(RuleId),
    EmptyLanguage,
    NullableRepetition {
        rule: RuleId,
        span: Span,
    },
    RepeatedAlternative {
        rule: RuleId,
        span: Span,
    },
    Misspelt {
        name: TerminalId,
        rule: RuleId,
    },
}

pub(crate) fn findings(analysis: &Analysis) -> Vec<Finding> {
    let grammar = analysis.grammar();
    let mut found = misspellings(analysis);
    if !analysis.is_productive(grammar.axiom()) {
        found.push(Finding::EmptyLanguage);
    }
    found.extend(analysis.unproductive().map(Finding::Unproductive));
    if analysis.unreachable().next().is_some() {
        let root = likelier_axiom(analysis);
        found.extend(analysis.unreachable().map(|rule| Finding::Unreachable { rule, root }));
    }
    for rule in grammar.rules() {
        let alternatives = &grammar[rule].alternatives;
        note_repeats(rule, alternatives, &mut found);
        for alternative in alternatives {
            inspect(analysis, rule, alternative, &mut found);
        }
    }
    found.dedup();
    found
}

/// A rule that reaches every other one; or, in a large grammar, most of them and far more than the
/// axiom does.
fn likelier_axiom(analysis: &Analysis) -> Option<(RuleId, usize)> {
    const LARGE: usize = 10;
    const MOST_TRIES: usize = 20;
    let (network, total) = (analysis.network(), analysis.grammar().rules.len());
    // Only the last group can reach all the others.
    let last = call_components(network).pop()?.into_iter().min();
    let uncalled = analysis.unreachable().filter(|&rule| analysis.calls.sites(rule).is_empty());
    let reach = |rule| (rule, reached_from(network, rule).count_ones(..));
    let (rule, reached) =
        uncalled.take(MOST_TRIES).chain(last).map(reach).max_by_key(|best| best.1)?;
    let by_axiom = total - analysis.unreachable().count();
    (reached == total || reached >= LARGE.max(total / 2).max(2 * by_axiom))
        .then_some((rule, reached))
}

/// Notes what is odd within `expr`, and tells whether it is nullable.
fn inspect(analysis: &Analysis, rule: RuleId, expr: &Expr, found: &mut Vec<Finding>) -> bool {
    let children = expr.children();
    let nullable = children.iter().filter(|child| inspect(analysis, rule, child, found)).count();
    match expr.kind {
        ExprKind::Empty => true,
        ExprKind::Symbol(Symbol::Terminal(_)) => false,
        ExprKind::Symbol(Symbol::Rule(callee)) => analysis.is_nullable(callee),
        ExprKind::Sequence(_) => nullable == children.len(),
        ExprKind::Choice(_) => {
            note_repeats(rule, children, found);
            nullable > 0
        }
        ExprKind::Repeat { min, max, .. } => {
            if nullable > 0 && max.is_none() {
                found.push(Finding::NullableRepetition { rule, span: expr.span });
            }
            nullable > 0 || min == 0
        }
    }
}

fn note_repeats(rule: RuleId, options: &[Expr], found: &mut Vec<Finding>) {
    /// Up to here, comparing every pair is quicker than hashing.
    const FEW: usize = 8;
    let mut seen = FxHashSet::default();
    for (index, option) in options.iter().enumerate() {
        let is_repeat = if options.len() <= FEW {
            options[..index].contains(option)
        } else {
            !seen.insert(option)
        };
        if is_repeat {
            found.push(Finding::RepeatedAlternative { rule, span: option.span });
        }
    }
}

/// The longest name that is indexed under its deletions, which take quadratic room.
const LONGEST_NAME: usize = 64;

/// Names without a rule that are one slip away from a rule's name, or differ from it only in case
/// and separators. Rules are indexed under each deletion of one letter, which avoids comparing
/// every pair.
fn misspellings(analysis: &Analysis) -> Vec<Finding> {
    let grammar = analysis.grammar();
    let mut by_key: FxHashMap<String, Vec<TerminalId>> = FxHashMap::default();
    for name in grammar.terminals().filter(|&name| grammar[name].kind == TerminalKind::Name) {
        keys(grammar.name(name)).for_each(|key| by_key.entry(key).or_default().push(name));
    }
    let mut best: FxHashMap<TerminalId, (usize, bool, RuleId)> = FxHashMap::default();
    for rule in grammar.rules().filter(|_| !by_key.is_empty()) {
        let near = keys(grammar.name(rule)).filter_map(|key| by_key.get(&key));
        for &name in near.flat_map(|names| names.iter().take(16)) {
            if let Some(distance) = slip(grammar, name, rule) {
                let rank = (distance, analysis.is_reachable(rule), rule);
                best.entry(name).and_modify(|best| *best = rank.min(*best)).or_insert(rank);
            }
        }
    }
    let mut found: Vec<_> = best.into_iter().collect();
    found.sort_unstable_by_key(|&(name, _)| (grammar[name].span, name));
    found.into_iter().map(|(name, (_, _, rule))| Finding::Misspelt { name, rule }).collect()
}

fn plain(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase).collect()
}

fn keys(name: &str) -> impl Iterator<Item = String> {
    let name = plain(name);
    let letters = name.char_indices().filter(|_| name.len() <= LONGEST_NAME);
    let deletions: Vec<String> = letters
        .map(|(at, letter)| [&name[..at], &name[at + letter.len_utf8()..]].concat())
        .collect();
    deletions.into_iter().chain([name])
}

/// How far `name` is from `rule`, if that looks like a slip rather than a choice.
fn slip(grammar: &Grammar, name: TerminalId, rule: RuleId) -> Option<usize> {
    let (name, rule) = (grammar.name(name), grammar.name(rule));
    let is_capitals = |text: &str| !text.chars().any(char::is_lowercase);
    let (a, b) = (plain(name), plain(rule));
    let lengths = [&a, &b].map(|text| text.chars().count());
    // `a` beside `A`, and the token NUMBER beside the rule number, are conventions.
    if lengths[0].min(lengths[1]) < 3 || is_capitals(name) != is_capitals(rule) {
        let lost_prime = name.ends_with('\'') && name.trim_end_matches('\'') == rule;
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
