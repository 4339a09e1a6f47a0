//! Removes the ambiguity that left recursion behind a nullable rule leaves.
//!
//! `S -> A S b | c` with an optional `A` becomes `S -> (a S b | c) b*`, in which a `b` may close the
//! inner `S` or belong to its loop. Since `b* b` is `b b*`, the outermost loop can take them all:
//! `S -> X b*` and `X -> a X b | c`.

use crate::grammar::RuleId;
use crate::rewrite::term::{Shape, Term};
use crate::rewrite::working::WorkingGrammar;

/// Does nothing unless `rule` has that form.
pub(super) fn lift_loop(working: &mut WorkingGrammar, rule: RuleId) {
    let body = working.body(rule).clone();
    let [head, last] = body.items() else { return };
    let Shape::Star(turn) = last.shape() else { return };
    let mut nested = Vec::new();
    let mut others = Vec::new();
    for option in head.options() {
        match around(working, &option, rule, turn) {
            Some(sides) => nested.push(sides),
            None => others.push(option),
        }
    }
    if nested.is_empty() {
        return;
    }
    let others = Term::choice(others);
    let core = |inner: &Term| {
        let options = nested.iter().map(|(a, b)| Term::sequence([a, inner, b].map(Term::clone)));
        Term::choice(options.chain([others.clone()]))
    };
    match &nested[..] {
        // After `a+`, one level of nesting reads all that deeper ones would.
        [(before, _)] if matches!(before.shape(), Shape::Plus(_)) => {
            let flat = core(&others).then(last.clone());
            if !working.fits(&flat) {
                return;
            }
            working.set(rule, flat);
        }
        _ => {
            let call = Term::symbol(working.next_rule());
            let bodies = vec![call.clone().then(last.clone()), core(&call)];
            working.set_with_named_helpers(rule, bodies, |name| format!("{name}_core"));
        }
    }
    let name = working.name(rule);
    let text = format!(
        "left the loop of {name} to the outermost {name}: an inner one could take the same tokens"
    );
    working.note("loop", rule, text);
}

/// What stands before and after the call of `rule`, if only turns of the loop come after it.
fn around(
    working: &WorkingGrammar,
    option: &Term,
    rule: RuleId,
    turn: &Term,
) -> Option<(Term, Term)> {
    let (last, front) = option.items().split_last()?;
    // The call may stand in another rule that ends the option.
    let ending =
        last.callee().filter(|&it| it != rule && *last != *turn).map(|it| working.body(it));
    let items = [front, ending.unwrap_or(last).items()].concat();
    let call = items.iter().rposition(|item| item.callee() == Some(rule))?;
    let before = Term::of_items(&items[..call]);
    let after = Term::of_items(&items[call + 1..]);
    let is_turns = after.items().chunks(turn.items().len()).all(|it| it == turn.items());
    (is_turns && !after.is_empty() && !working.is_nullable(&before)).then_some((before, after))
}
