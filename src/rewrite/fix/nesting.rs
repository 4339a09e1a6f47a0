//! Removes the ambiguity that left recursion behind a nullable rule leaves.
//!
//! `S -> A S b | c` with an optional `A` becomes `S -> (a S b | c) b*`, in which a `b` may close the
//! inner `S` or belong to its loop. Since `b* b` is `b b*`, the outermost loop can take them all:
//! `S -> X b*` and `X -> a X b | c`.

use crate::grammar::RuleId;
use crate::rewrite::bench::Bench;
use crate::rewrite::term::{Shape, Term};

/// Does nothing unless `rule` has that form.
pub(super) fn lift_loop(bench: &mut Bench, rule: RuleId) -> Option<()> {
    let body = bench.body(rule).clone();
    let [head, last] = body.items() else { return None };
    let Shape::Star(turn) = last.shape() else { return None };
    let (mut nested, mut others) = (Vec::new(), Vec::new());
    for option in head.options() {
        match around(bench, &option, rule, turn) {
            Some(sides) => nested.push(sides),
            None => others.push(option),
        }
    }
    nested.first()?;
    let others = Term::choice(others);
    let core = |inner: &Term| {
        let options = nested.iter().map(|(a, b)| Term::sequence([a, inner, b].map(Term::clone)));
        Term::choice(options.chain([others.clone()]))
    };
    match &nested[..] {
        // After `a+`, one level of nesting reads all that deeper ones would.
        [(before, _)] if matches!(before.shape(), Shape::Plus(_)) => {
            let flat = core(&others).then(last.clone());
            bench.fits(&flat).then(|| bench.set(rule, flat))?;
        }
        _ => {
            let call = Term::symbol(bench.next_rule());
            let bodies = vec![call.clone().then(last.clone()), core(&call)];
            bench.set_with_named_helpers(rule, bodies, |name| format!("{name}_core"));
        }
    }
    let name = bench.name(rule);
    let text = format!(
        "left the loop of {name} to the outermost {name}: an inner one could take the same tokens"
    );
    bench.note("loop", rule, text);
    Some(())
}

/// What stands before and after the call of `rule`, if only turns of the loop come after it.
fn around(bench: &Bench, option: &Term, rule: RuleId, turn: &Term) -> Option<(Term, Term)> {
    let (last, front) = option.items().split_last()?;
    let ending = last.callee().filter(|&it| it != rule && *last != *turn).map(|it| bench.body(it));
    let items = [front, ending.unwrap_or(last).items()].concat();
    let call = items.iter().rposition(|item| item.callee() == Some(rule))?;
    let [before, after] =
        [&items[..call], &items[call + 1..]].map(|it| Term::sequence(it.to_vec()));
    let is_turns = after.items().chunks(turn.items().len()).all(|it| it == turn.items());
    (is_turns && !after.is_empty() && !bench.is_nullable(&before)).then_some((before, after))
}
