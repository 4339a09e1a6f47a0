//! Machines back to regular expressions, by eliminating one state after another.
//!
//! A network that was given as machines has no expressions, but railroad diagrams, productions and
//! rewriting all need them.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Diagnostic, DrawnState, Error, Expr, ExprKind, Grammar, Limits, Span};

/// Symbols and operators copied for one machine. An expression can be exponentially larger.
const MOST_WORK: usize = 2_000_000;

/// The same grammar, with an expression for each rule that was given as a machine.
pub(crate) fn as_rules(grammar: &Grammar) -> Result<Cow<'_, Grammar>, Error> {
    if grammar.rules.iter().all(|rule| rule.drawn.is_none()) {
        return Ok(Cow::Borrowed(grammar));
    }
    let mut converted = grammar.clone();
    for rule in &mut converted.rules {
        let Some(states) = rule.drawn.take() else { continue };
        let expr = expression(&states, rule.span).ok_or_else(|| {
            let message = format!(
                "machine {}: its expression passes the limit of {MOST_WORK} symbols or {} brackets",
                rule.name,
                Limits::NESTING
            );
            grammar.error(Diagnostic::limit(message).at(rule.span))
        })?;
        rule.alternatives = options(expr);
    }
    Ok(Cow::Owned(converted))
}

/// A graph whose arcs carry expressions.
struct Paths {
    leaving: Vec<BTreeMap<usize, Expr>>,
    entering: Vec<BTreeSet<usize>>,
}

impl Paths {
    fn add(&mut self, from: usize, expr: Expr, to: usize) {
        let expr = match self.leaving[from].remove(&to) {
            Some(earlier) => either(earlier, expr),
            None => expr,
        };
        self.leaving[from].insert(to, expr);
        self.entering[to].insert(from);
    }

    /// How many arcs eliminating `state` would make.
    fn cost(&self, state: usize) -> usize {
        let loops = usize::from(self.entering[state].contains(&state));
        (self.entering[state].len() - loops) * (self.leaving[state].len() - loops)
    }
}

fn expression(states: &[DrawnState], span: Span) -> Option<Expr> {
    let (entry, exit) = (states.len(), states.len() + 1);
    let mut paths = Paths {
        leaving: vec![BTreeMap::new(); exit + 1],
        entering: vec![BTreeSet::new(); exit + 1],
    };
    let at = |kind| Expr { kind, span };
    paths.add(entry, at(ExprKind::Empty), 0);
    for (from, state) in states.iter().enumerate() {
        for arc in &state.arcs {
            paths.add(from, at(ExprKind::Symbol(arc.symbol)), arc.to);
        }
        if state.is_final {
            paths.add(from, at(ExprKind::Empty), exit);
        }
    }
    let mut left: Vec<usize> = (0..states.len()).rev().collect();
    let mut work = 0;
    while let Some(index) = (0..left.len()).min_by_key(|&index| paths.cost(left[index])) {
        work += left.len() / 16;
        let state = left.remove(index);
        let mut leaving = std::mem::take(&mut paths.leaving[state]);
        let turn = leaving.remove(&state);
        for to in leaving.keys() {
            paths.entering[*to].remove(&state);
        }
        for from in std::mem::take(&mut paths.entering[state]) {
            let Some(mut before) = paths.leaving[from].remove(&state) else { continue };
            if let Some(turn) = &turn {
                before = then_repeat(before, turn.clone());
            }
            for (&to, after) in &leaving {
                let path = sequence([items(before.clone()), items(after.clone())].concat(), span);
                path.walk(&mut |_| work += 1);
                if work > MOST_WORK || height(&path) > Limits::NESTING {
                    return None;
                }
                paths.add(from, path, to);
            }
        }
    }
    Some(paths.leaving[entry].remove(&exit).unwrap_or(at(ExprKind::Choice(Vec::new()))))
}

fn height(expr: &Expr) -> usize {
    1 + expr.children().iter().map(height).max().unwrap_or(0)
}

fn items(expr: Expr) -> Vec<Expr> {
    match expr.kind {
        ExprKind::Empty => Vec::new(),
        ExprKind::Sequence(items) => items,
        _ => vec![expr],
    }
}

fn options(expr: Expr) -> Vec<Expr> {
    match expr.kind {
        ExprKind::Choice(options) if !options.is_empty() => options,
        ExprKind::Repeat { body, min: 0, max: Some(1) } => {
            let mut options = options(*body);
            options.push(Expr { kind: ExprKind::Empty, span: expr.span });
            options
        }
        _ => vec![expr],
    }
}

fn sequence(mut items: Vec<Expr>, span: Span) -> Expr {
    match items.len() {
        0 => Expr { kind: ExprKind::Empty, span },
        1 => items.remove(0),
        _ => Expr { kind: ExprKind::Sequence(items), span },
    }
}

/// `before turn*`, written with `+` where `before` ends in `turn`.
fn then_repeat(before: Expr, turn: Expr) -> Expr {
    let span = before.span;
    let (mut before, once) = (items(before), items(turn.clone()));
    let min = u32::from(before.ends_with(&once));
    before.truncate(before.len() - once.len() * min as usize);
    before.push(Expr { kind: ExprKind::Repeat { body: Box::new(turn), min, max: None }, span });
    sequence(before, span)
}

/// `first | second`, with a common ending written once.
fn either(first: Expr, second: Expr) -> Expr {
    let span = first.span;
    let (mut first, mut second) = (items(first), items(second));
    let shared = first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count();
    let ending = first.split_off(first.len() - shared);
    second.truncate(second.len() - shared);
    let mut all = options(sequence(first, span));
    all.extend(options(sequence(second, span)));
    let count = all.len();
    all.retain(|option| option.kind != ExprKind::Empty);
    let is_optional = all.len() < count;
    let mut expr = match all.len() {
        0 => return sequence(ending, span),
        1 => all.remove(0),
        _ => Expr { kind: ExprKind::Choice(all), span },
    };
    if is_optional {
        let kind = match expr.kind {
            ExprKind::Repeat { body, min: 0 | 1, max } => ExprKind::Repeat { body, min: 0, max },
            _ => ExprKind::Repeat { body: Box::new(expr), min: 0, max: Some(1) },
        };
        expr = Expr { kind, span };
    }
    sequence([items(expr), ending].concat(), span)
}
