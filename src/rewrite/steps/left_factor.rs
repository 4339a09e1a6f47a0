//! Left-factoring: a prefix that several alternatives share is written once.

use crate::grammar::{Budget, RuleId};
use crate::rewrite::factoring::factor_prefixes;
use crate::rewrite::machine::Machine;
use crate::rewrite::machine_to_terms::{is_small_enough, machine_to_terms};
use crate::rewrite::term::Term;
use crate::rewrite::working::WorkingGrammar;

/// Factors every rule in use.
pub(in crate::rewrite) fn left_factor(working: &mut WorkingGrammar, budget: &mut Budget) {
    for rule in working.live_rules() {
        let bodies = factored(working, rule, budget);
        let is_different = bodies[0] != *working.body(rule) || repeats_alternative(working, rule);
        if is_different && working.fits(&bodies[0]) {
            working.set_with_helpers(rule, bodies);
            let text = format!("left-factored {}: alternatives began alike", working.name(rule));
            working.note("left-factor", rule, text);
        }
    }
}

/// The new body of `rule`, and those of its helpers.
fn factored(working: &WorkingGrammar, rule: RuleId, budget: &mut Budget) -> Vec<Term> {
    let plain = factor_prefixes(working.body(rule));
    // A prefix may also hide in an option or a loop, as in `a? a b`. The machine merges it.
    if !plain.is_deterministic()
        && let Some(machine) = Machine::of_term(working.body(rule), budget).filter(is_small_enough)
    {
        let bodies = machine_to_terms(&machine, rule, working.next_rule());
        if bodies.iter().all(Term::is_deterministic) {
            return bodies;
        }
    }
    vec![plain]
}

/// Whether the user wrote an alternative twice. The rule's term has it only once.
fn repeats_alternative(working: &WorkingGrammar, rule: RuleId) -> bool {
    !working.is_changed(rule)
        && working.original.grammar()[rule].alternatives.len() > working.body(rule).options().len()
}
