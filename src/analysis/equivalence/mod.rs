//! Proofs that two grammars have the same language.
//!
//! The question is undecidable, so several sound methods are tried in turn, and failing proves
//! nothing. Each works on a [`System`] that holds the productions of both grammars. Some methods
//! guess, and test their guesses on sample strings, but no proof rests on a test.

mod counting;
mod goal;
mod greibach;
mod induction;
mod paired;
mod plans;
mod regular;
mod samples;
mod semilinear;
mod simplify;
mod system;

use crate::analysis::Analysis;
use crate::grammar::{Budget, OutOfBudget};
use simplify::Inlining;
use system::System;

/// How two grammars were shown to have the same language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The machines are the same but for the names of their rules.
    Renaming,
    /// Rules correspond one to one, and their right sides are equal once the others are inlined.
    Inlining,
    /// Both languages are regular, and their automata are equal.
    Regular,
    /// Both grammars are LL(1), and their parsers are equivalent.
    Ll1,
    /// Both languages are runs of repeated words, with the same numbers of repetitions.
    Counting,
    /// Each grammar derives the sentences of the other, by induction on their length.
    Induction,
}

/// The work of one method for each state and arc of the grammars, beside its share of the budget.
const WORK_PER_SYMBOL: u64 = 100;

/// The quickest proof alone. The two grammars must have the same terminals.
pub(crate) fn is_renaming(sides: [&Analysis; 2], budget: &Budget) -> bool {
    let size = sides.map(|side| side.network().state_count() + side.network().all_arcs().len());
    let mut budget = budget.aside((size[0] + size[1] + 1000) as u64 * WORK_PER_SYMBOL);
    System::of_languages(sides, &mut budget).is_ok_and(|system| system.has_equal_roots())
}

/// Searches for a proof. The two grammars must have the same terminals.
pub(crate) fn prove(sides: [&Analysis; 2], budget: &mut Budget) -> Option<Proof> {
    try_methods(sides, budget).ok().flatten()
}

fn try_methods(sides: [&Analysis; 2], budget: &mut Budget) -> Result<Option<Proof>, OutOfBudget> {
    let system = System::of_languages(sides, budget)?;
    if system.has_equal_roots() {
        return Ok(Some(Proof::Renaming));
    }
    let factored = system.inlined(Inlining::Chains, budget)?;
    if succeeds(budget, 8, |budget| regular::are_equal(&factored, budget)) {
        return Ok(Some(Proof::Regular));
    }
    if succeeds(budget, 3, |budget| paired::are_equal(sides, budget)) {
        return Ok(Some(Proof::Inlining));
    }
    let are_ll1 = sides.iter().all(|side| side.is_ll1());
    let divisor = if are_ll1 { 2 } else { 16 };
    if succeeds(budget, divisor, |budget| induction::prove_equation(&factored, budget)) {
        return Ok(Some(if are_ll1 { Proof::Ll1 } else { Proof::Induction }));
    }
    if succeeds(budget, 4, |budget| counting::are_equal(&factored, budget)) {
        return Ok(Some(Proof::Counting));
    }
    let expanded = system.inlined(Inlining::Alternatives, budget)?;
    let forms = [factored.mirrored(), expanded.mirrored()];
    let forms = [&factored, &expanded, &forms[0], &forms[1]];
    Ok(induction::prove_inclusions(&forms, budget).then_some(Proof::Induction))
}

/// Runs one method on a fraction of what is left.
fn succeeds(
    budget: &mut Budget,
    divisor: u64,
    method: impl FnOnce(&mut Budget) -> Result<bool, OutOfBudget>,
) -> bool {
    budget.within(budget.left() / divisor, method) == Ok(true)
}
