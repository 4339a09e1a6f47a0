//! Keeps every loop from turning on the empty string, for as a tail rule it would be left-recursive.

use super::splitting::Splitter;
use crate::grammar::{Budget, ExprKind, RuleId};
use crate::rewrite::term::{Shape, Term};
use crate::rewrite::working::WorkingGrammar;

/// The error is a rule that passed a limit.
pub(in crate::rewrite) fn make_loops_advance(
    working: &mut WorkingGrammar,
    budget: &mut Budget,
) -> Result<(), RuleId> {
    let mut pending = working.live_rules();
    let mut splitter = Splitter::new(working, budget);
    while let Some(rule) = pending.pop() {
        let before = splitter.working.body(rule).clone();
        let first_helper = splitter.working.next_rule();
        let body = advancing(&mut splitter, &before).ok_or(rule)?;
        splitter.fill_helpers().ok_or(rule)?;
        pending.extend(splitter.working.rules().skip(first_helper.index()));
        if body != before || has_idle_loop(splitter.working, rule) {
            splitter.working.set(rule, body);
        }
    }
    splitter.inline_helpers();
    Ok(())
}

fn advancing(splitter: &mut Splitter, term: &Term) -> Option<Term> {
    let parts = term.parts().iter().map(|part| advancing(splitter, part));
    let term = term.with_parts(parts.collect::<Option<_>>()?);
    match term.shape() {
        Shape::Star(body) | Shape::Plus(body) if splitter.working.is_nullable(body) => {
            Some(splitter.nonempty(body)?.star())
        }
        _ => Some(term),
    }
}

/// Whether a rule is written with a loop like `(x?)*`, which its term has lost already.
fn has_idle_loop(working: &WorkingGrammar, rule: RuleId) -> bool {
    let Some(written) = working.original.grammar().rules.get(rule.index()) else { return false };
    let mut found = false;
    for alternative in &written.alternatives {
        alternative.walk(&mut |expr| {
            found |= matches!(expr.kind, ExprKind::Repeat { max: None, .. })
                && Term::from_alternatives(expr.children()).matches_empty();
        });
    }
    found
}
