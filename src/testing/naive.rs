//! Languages computed straight from rule expressions, sharing nothing with the machines.

use std::collections::BTreeSet;

use crate::grammar::{Expr, ExprKind, Grammar, RuleId, Symbol, TerminalId};

pub(crate) type Strings<T = TerminalId> = BTreeSet<Vec<T>>;

/// What becomes of a string that is longer than the limit.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Drop(usize),
    Cut(usize),
}

pub(crate) fn concat<T: Ord + Clone>(a: &Strings<T>, b: &Strings<T>, bound: Bound) -> Strings<T> {
    let mut strings = Strings::new();
    for x in a {
        for y in b {
            match bound {
                Bound::Drop(limit) if x.len() + y.len() > limit => continue,
                Bound::Drop(limit) | Bound::Cut(limit) => {
                    strings.insert(x.iter().chain(y).take(limit).cloned().collect())
                }
            };
        }
    }
    strings
}

fn matches<T: Ord + Clone>(
    expr: &Expr,
    leaf: &impl Fn(Symbol) -> Strings<T>,
    bound: Bound,
) -> Strings<T> {
    let empty = Strings::from([Vec::new()]);
    let parts = expr.children().iter().map(|child| matches(child, leaf, bound));
    match &expr.kind {
        ExprKind::Empty => empty,
        ExprKind::Symbol(symbol) => concat(&empty, &leaf(*symbol), bound),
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
    let leaf = |symbol| Strings::from([vec![symbol]]);
    let alternatives = grammar[rule].alternatives.iter();
    alternatives.flat_map(|expr| matches(expr, &leaf, Bound::Drop(limit))).collect()
}

/// Each rule's language under `bound`, by sweeping until nothing changes.
pub(crate) fn languages(grammar: &Grammar, bound: Bound) -> Vec<Strings> {
    let mut known = vec![Strings::new(); grammar.rules.len()];
    loop {
        let leaf = |symbol| match symbol {
            Symbol::Terminal(terminal) => Strings::from([vec![terminal]]),
            Symbol::Rule(rule) => known[rule.index()].clone(),
        };
        let next = grammar.rules.iter().map(|rule| {
            rule.alternatives.iter().flat_map(|expr| matches(expr, &leaf, bound)).collect()
        });
        let next: Vec<Strings> = next.collect();
        if next == known {
            return known;
        }
        known = next;
    }
}

/// The sentences of at most `limit` terminals.
pub(crate) fn sentences(grammar: &Grammar, limit: usize) -> Strings {
    languages(grammar, Bound::Drop(limit)).swap_remove(grammar.axiom().index())
}

/// Whether every rule derives some string.
pub(crate) fn is_productive(grammar: &Grammar) -> bool {
    languages(grammar, Bound::Cut(0)).iter().all(|language| !language.is_empty())
}
