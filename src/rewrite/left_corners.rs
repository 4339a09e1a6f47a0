//! Left corners: the rules that a term can call before it reads a token.

use super::term::{Shape, Term};
use super::working::WorkingGrammar;
use crate::analysis::Dependencies;
use crate::grammar::RuleId;

/// The items of a sequence that only nullable ones precede, or all the parts of anything else.
fn leading_parts<'t>(working: &WorkingGrammar, term: &'t Term) -> &'t [Term] {
    if let Shape::Sequence(items) = term.shape()
        && let Some(last) = items.iter().position(|item| !working.is_nullable(item))
    {
        return &items[..=last];
    }
    term.parts()
}

/// The left corners of `term`, with repeats.
pub(super) fn left_corners(working: &WorkingGrammar, term: &Term) -> Vec<RuleId> {
    let mut corners = Vec::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        corners.extend(term.callee());
        pending.extend(leading_parts(working, term));
    }
    corners
}

/// Each rule depends on its left corners.
pub(super) fn left_corner_graph(working: &WorkingGrammar) -> Dependencies {
    let mut graph = Dependencies::new(working.next_rule().index());
    for rule in working.rules() {
        for corner in left_corners(working, working.body(rule)) {
            graph.add(rule.index(), corner.index());
        }
    }
    graph
}

/// Replaces each left corner for which `body` gives a term.
pub(super) fn substitute_left_corners(
    working: &WorkingGrammar,
    term: &Term,
    body: &impl Fn(RuleId) -> Option<Term>,
) -> Term {
    if let Some(replacement) = term.callee().and_then(body) {
        return replacement;
    }
    let mut parts = term.parts().to_vec();
    for part in &mut parts[..leading_parts(working, term).len()] {
        *part = substitute_left_corners(working, part, body);
    }
    term.with_parts(parts)
}
