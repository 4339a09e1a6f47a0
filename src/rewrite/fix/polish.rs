//! Gives a repaired rule the form that a person would have chosen. Its machine stays the same.

use crate::grammar::RuleId;
use crate::rewrite::factoring::factor_prefixes;
use crate::rewrite::machine::Machine;
use crate::rewrite::machine_to_terms::{is_small_enough, machine_to_terms};
use crate::rewrite::term::{Shape, Term};
use crate::rewrite::working::WorkingGrammar;

/// The fewest symbols in an operand that is given a name rather than written twice.
const NAMED_OPERAND: usize = 4;
/// The most symbols in an ending that is written again after each alternative.
const REPEATED_ENDING: usize = 2;

/// Writes a rule from its new machine.
pub(super) fn write_repaired(working: &mut WorkingGrammar, rule: RuleId, machine: &Machine) {
    let mut bodies = machine_to_terms(machine, rule, working.next_rule());
    if let Some(restored) = restore_alternatives(&bodies[0], working.body(rule)) {
        bodies[0] = restored;
    }
    working.set_with_helpers(rule, bodies);
    name_operand(working, rule);
}

/// Factors a rule that the algebra left with common prefixes. Its machine has merged them already.
pub(super) fn tidy(working: &mut WorkingGrammar, rule: RuleId, machine: &Machine) {
    if !is_small_enough(machine) || working.body(rule).is_deterministic() {
        return;
    }
    let factored = factor_prefixes(working.body(rule));
    if factored.is_deterministic() && working.fits(&factored) {
        working.set(rule, factored);
    } else {
        write_repaired(working, rule, machine);
    }
}

/// `(a | b) c` as `a c | b c`, if that brings back an alternative that the user wrote.
fn restore_alternatives(body: &Term, before: &Term) -> Option<Term> {
    let written = before.options();
    let options = body.options().into_iter().flat_map(|option| {
        let Some((first, ending)) = option.items().split_first() else { return vec![option] };
        let ending = Term::of_items(ending);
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
fn name_operand(working: &mut WorkingGrammar, rule: RuleId) {
    let body = working.body(rule).clone();
    let Some((last, first)) = body.items().split_last() else { return };
    let Shape::Star(turn) = last.shape() else { return };
    let operand = Term::of_items(first);
    let call = Term::symbol(working.next_rule());
    let shortened = Term::choice(turn.options().into_iter().map(|option| {
        match option.items().strip_suffix(first) {
            Some(operator) => Term::of_items(operator).then(call.clone()),
            None => option,
        }
    }));
    if operand.size() >= NAMED_OPERAND && shortened != *turn && body.is_deterministic() {
        let bodies = vec![call.then(shortened.star()), operand];
        working.set_with_named_helpers(rule, bodies, |name| format!("{name}_operand"));
    }
}
