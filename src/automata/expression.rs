//! A deterministic automaton as an expression, by eliminating all its states.

use super::{Dfa, PathGraph, Paths, Route};
use crate::grammar::{Expr, ExprKind, Limits, Span};

/// The alternatives of an expression for the language of `dfa`, with every part at `span`.
///
/// It can be exponentially larger than the automaton. `None` if it takes copying more than
/// `most_work` symbols and operators, or is nested too deeply.
pub(crate) fn to_expression<S: Copy + PartialEq>(
    dfa: &Dfa<S>,
    span: Span,
    most_work: usize,
) -> Option<Vec<Expr<S>>> {
    let at = |kind| Expr { kind, span };
    let mut graph = PathGraph::<Expr<S>>::new(dfa.state_count());
    graph.add(graph.entry(), at(ExprKind::Empty), 0);
    for from in dfa.states() {
        for &(symbol, to) in dfa.arcs_of(from) {
            graph.add(from, at(ExprKind::Symbol(symbol)), to);
        }
        if dfa.is_final(from) {
            graph.add(from, at(ExprKind::Empty), graph.exit());
        }
    }
    let mut work = 0;
    while let Some(state) = graph.cheapest(|state| graph.route_count(state)) {
        work += graph.remaining().len() / 16;
        graph.eliminate(state, |route| {
            let path = along(route, span);
            path.walk(&mut |_| work += 1);
            (work <= most_work && height(&path) <= Limits::NESTING).then_some([path])
        })?;
    }
    Some(options(graph.into_result().unwrap_or(at(ExprKind::Choice(Vec::new())))))
}

impl<S: PartialEq> Paths for Expr<S> {
    type Path = Self;

    fn with(known: Option<Self>, path: Self) -> Self {
        match known {
            Some(known) => either(known, path),
            None => path,
        }
    }
}

/// `before turn* after`, written with `+` where `before` ends in `turn`.
fn along<S: Clone + PartialEq>(route: Route<Expr<S>>, span: Span) -> Expr<S> {
    let mut path = items(route.before.clone());
    if let Some(turn) = route.turn {
        let once = items(turn.clone());
        let mut min = 0;
        if path.ends_with(&once) {
            path.truncate(path.len() - once.len());
            min = 1;
        }
        let body = Box::new(turn.clone());
        path.push(Expr { kind: ExprKind::Repeat { body, min, max: None }, span });
    }
    path.extend(items(route.after.clone()));
    sequence(path, span)
}

/// `first | second`, with a common ending written once.
fn either<S: PartialEq>(first: Expr<S>, second: Expr<S>) -> Expr<S> {
    let span = first.span;
    let mut first = items(first);
    let mut second = items(second);
    let shared = first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count();
    let ending = first.split_off(first.len() - shared);
    second.truncate(second.len() - shared);

    let mut beginnings = options(sequence(first, span));
    beginnings.extend(options(sequence(second, span)));
    let is_optional = beginnings.iter().any(|option| option.kind == ExprKind::Empty);
    beginnings.retain(|option| option.kind != ExprKind::Empty);
    let beginning = match beginnings.len() {
        0 => return sequence(ending, span),
        1 => beginnings.remove(0),
        _ => Expr { kind: ExprKind::Choice(beginnings), span },
    };
    let mut whole = items(if is_optional { optional(beginning) } else { beginning });
    whole.extend(ending);
    sequence(whole, span)
}

/// `expr?`, written with `*` where `expr` is a `+`.
fn optional<S>(expr: Expr<S>) -> Expr<S> {
    let span = expr.span;
    let kind = match expr.kind {
        ExprKind::Repeat { body, min: 0 | 1, max } => ExprKind::Repeat { body, min: 0, max },
        _ => ExprKind::Repeat { body: Box::new(expr), min: 0, max: Some(1) },
    };
    Expr { kind, span }
}

fn height<S>(expr: &Expr<S>) -> usize {
    1 + expr.children().iter().map(height).max().unwrap_or(0)
}

/// The expression as a sequence.
fn items<S>(expr: Expr<S>) -> Vec<Expr<S>> {
    match expr.kind {
        ExprKind::Empty => Vec::new(),
        ExprKind::Sequence(items) => items,
        _ => vec![expr],
    }
}

/// The expression as a choice, with the empty string last.
fn options<S>(expr: Expr<S>) -> Vec<Expr<S>> {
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

fn sequence<S>(mut items: Vec<Expr<S>>, span: Span) -> Expr<S> {
    match items.len() {
        0 => Expr { kind: ExprKind::Empty, span },
        1 => items.remove(0),
        _ => Expr { kind: ExprKind::Sequence(items), span },
    }
}
