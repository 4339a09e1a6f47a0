//! Gives a repaired rule the form that a person would have chosen. Its machine stays the same.

use crate::grammar::RuleId;
use crate::rewrite::bench::Bench;
use crate::rewrite::express::{can_express, express};
use crate::rewrite::factor;
use crate::rewrite::machine::Machine;
use crate::rewrite::term::{Shape, Term};

/// The fewest symbols in an operand that is given a name rather than written twice.
const NAMED_OPERAND: usize = 4;
/// The most symbols in an ending that is written again after each alternative.
const REPEATED_ENDING: usize = 2;

/// Writes a rule from its new machine.
pub(super) fn write_repaired(bench: &mut Bench, rule: RuleId, machine: &Machine) {
    let mut bodies = express(machine, rule, bench.next_rule());
    if let Some(restored) = restore_alternatives(&bodies[0], bench.body(rule)) {
        bodies[0] = restored;
    }
    bench.set_with_helpers(rule, bodies);
    name_operand(bench, rule);
}

/// Factors a rule that the algebra left with common prefixes. Its machine has merged them already.
pub(super) fn tidy(bench: &mut Bench, rule: RuleId, machine: &Machine) {
    if !can_express(machine) || bench.body(rule).is_deterministic() {
        return;
    }
    let factored = factor::prefixes(bench.body(rule));
    if factored.is_deterministic() && bench.fits(&factored) {
        bench.set(rule, factored);
    } else {
        write_repaired(bench, rule, machine);
    }
}

/// `(a | b) c` as `a c | b c`, if that brings back an alternative that the user wrote.
fn restore_alternatives(body: &Term, before: &Term) -> Option<Term> {
    let written = before.options();
    let options = body.options().into_iter().flat_map(|option| {
        let Some((first, ending)) = option.items().split_first() else { return vec![option] };
        let ending = Term::sequence(ending.to_vec());
        let apart: Vec<Term> =
            first.options().into_iter().map(|it| it.then(ending.clone())).collect();
        let is_familiar = matches!(first.shape(), Shape::Choice(_))
            && ending.size() <= REPEATED_ENDING
            && !written.contains(&option)
            && apart.iter().any(|it| written.contains(it));
        if is_familiar { apart } else { vec![option] }
    });
    Some(Term::choice(options)).filter(|it| it != body && it.is_deterministic())
}

/// Makes `x (op x)*` into `E_operand (op E_operand)*` where `x` is long.
fn name_operand(bench: &mut Bench, rule: RuleId) {
    let body = bench.body(rule).clone();
    let Some((last, first)) = body.items().split_last() else { return };
    let Shape::Star(turn) = last.shape() else { return };
    let (operand, call) = (Term::sequence(first.to_vec()), Term::symbol(bench.next_rule()));
    let shortened = Term::choice(turn.options().into_iter().map(|option| {
        match option.items().strip_suffix(first) {
            Some(operator) => Term::sequence(operator.to_vec()).then(call.clone()),
            None => option,
        }
    }));
    if operand.size() >= NAMED_OPERAND && shortened != *turn && body.is_deterministic() {
        let bodies = vec![call.then(shortened.star()), operand];
        bench.set_with_named_helpers(rule, bodies, |name| format!("{name}_operand"));
    }
}
