//! Languages computed straight from rule expressions, sharing nothing with the machines.

use std::collections::BTreeSet;

use crate::grammar::{Expr, ExprKind, Grammar, RuleId, Symbol, TerminalId};

pub(crate) type Strings<T = TerminalId> = BTreeSet<Vec<T>>;

/// A terminal, or any symbol.
pub(crate) trait Letter: Ord + Copy + From<TerminalId> {}
impl<T: Ord + Copy + From<TerminalId>> Letter for T {}

/// Which strings are kept.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    /// Those of at most this many symbols.
    Drop(usize),
    /// All, each cut to this many symbols.
    Cut(usize),
    /// Those that can end an input, with at most this many tokens before the end marker. That
    /// matches without being consumed, so a run of end markers is kept as one.
    Input(usize, TerminalId),
}

pub(crate) fn concat<T: Letter>(a: &Strings<T>, b: &Strings<T>, bound: Bound) -> Strings<T> {
    let mut rights: Vec<&Vec<T>> = b.iter().collect();
    rights.sort_by_key(|right| right.len());
    let mut strings = Vec::new();
    for left in a {
        for right in &rights {
            let length = left.len() + right.len();
            let joined = || left.iter().chain(right.iter()).copied();
            match bound {
                Bound::Drop(limit) if length > limit => break,
                Bound::Drop(_) => strings.push(joined().collect()),
                Bound::Cut(limit) => {
                    strings.push(joined().take(limit).collect());
                    if left.len() >= limit {
                        break;
                    }
                }
                Bound::Input(limit, _) if length > limit + 2 => break,
                Bound::Input(limit, end) => {
                    let end = T::from(end);
                    let tokens = joined().take_while(|&letter| letter != end).count();
                    if tokens <= limit && joined().skip(tokens).all(|letter| letter == end) {
                        strings.push(joined().take(tokens + 1).collect());
                    }
                }
            }
        }
    }
    strings.into_iter().collect()
}

/// The string of one letter, as far as `bound` keeps it.
fn single<T: Letter>(letter: T, bound: Bound) -> Strings<T> {
    concat(&Strings::from([Vec::new()]), &Strings::from([vec![letter]]), bound)
}

fn matches<T: Letter>(
    expr: &Expr,
    leaf: &impl Fn(Symbol) -> Strings<T>,
    bound: Bound,
) -> Strings<T> {
    let empty = Strings::from([Vec::new()]);
    let parts = expr.children().iter().map(|child| matches(child, leaf, bound));
    match &expr.kind {
        ExprKind::Empty => empty,
        ExprKind::Symbol(symbol) => leaf(*symbol),
        ExprKind::Choice(_) => parts.flatten().collect(),
        ExprKind::Sequence(_) => parts.fold(empty, |all, part| concat(&all, &part, bound)),
        ExprKind::Repeat { min, max, .. } => {
            let body = parts.flatten().collect();
            let mut all = (0..*min).fold(empty, |all, _| concat(&all, &body, bound));
            let mut newest = all.clone();
            for _ in *min..max.unwrap_or(u32::MAX) {
                newest = &concat(&newest, &body, bound) - &all;
                if newest.is_empty() {
                    break;
                }
                all.extend(newest.clone());
            }
            all
        }
    }
}

/// The strings of at most `limit` symbols that a rule's expression matches.
pub(crate) fn right_sides(grammar: &Grammar, rule: RuleId, limit: usize) -> Strings<Symbol> {
    let leaf = |symbol| single(symbol, Bound::Drop(limit));
    let alternatives = grammar[rule].alternatives.iter();
    alternatives.flat_map(|expr| matches(expr, &leaf, Bound::Drop(limit))).collect()
}

/// Each rule's language under `bound`, by sweeping until nothing changes.
pub(crate) fn languages(grammar: &Grammar, bound: Bound) -> Vec<Strings> {
    let mut known = vec![Strings::new(); grammar.rules.len()];
    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        for (index, rule) in grammar.rules.iter().enumerate().rev() {
            let leaf = |symbol| match symbol {
                Symbol::Terminal(terminal) => single(terminal, bound),
                Symbol::Rule(rule) => known[rule.index()].clone(),
            };
            let strings: Strings =
                rule.alternatives.iter().flat_map(|expr| matches(expr, &leaf, bound)).collect();
            has_grown |= strings != known[index];
            known[index] = strings;
        }
    }
    known
}

/// The inputs of at most `limit` tokens that the grammar accepts.
pub(crate) fn sentences(grammar: &Grammar, limit: usize) -> Strings {
    let end = grammar.end();
    let strings = languages(grammar, Bound::Input(limit, end)).swap_remove(grammar.axiom().index());
    let without_end = |string: Vec<_>| string.into_iter().filter(|&token| token != end).collect();
    strings.into_iter().map(without_end).collect()
}

/// Whether every rule derives some string.
pub(crate) fn is_productive(grammar: &Grammar) -> bool {
    languages(grammar, Bound::Cut(0)).iter().all(|language| !language.is_empty())
}
