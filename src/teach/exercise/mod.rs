//! Invents grammars that look like those of exams.
//!
//! The method is local search. It starts from random rules and makes one small change at a time,
//! keeping each that leaves no more faults than before, until the analyses confirm the grammar's
//! shape, size and class. Nothing is assumed from the way that it was drawn. Each grammar has a
//! fresh start, so those of a batch are not akin. The generator is seeded and the budgets count
//! work, so a seed gives the same grammars on every platform, and a batch begins as a shorter one does.

mod class;
mod draft;
mod fingerprint;
mod input;
mod shape;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::grammar::{Budget, Grammar, OutOfBudget};
use crate::network::{Form, Network};
use crate::notation::ReadOptions;
pub use class::Class;
use draft::Draft;
pub(crate) use input::sentence_to_trace;

/// How many rules a grammar can be asked to have.
pub(crate) const RULES: RangeInclusive<usize> = 2..=4;
/// Changes before the search starts afresh, and fresh starts before it gives up.
const PATIENCE: usize = 1500;
const MOST_STARTS: u64 = 500;

/// What is amiss with a draft: in its text, and if nothing is, in its analysis. Less is better.
type Faults = (usize, usize);

/// How far `value` lies outside `range`.
fn distance(value: usize, range: RangeInclusive<usize>) -> usize {
    value.abs_diff(value.clamp(*range.start(), *range.end()))
}

/// Makes one grammar after another, each unlike all before it.
pub(crate) struct Inventor {
    random: fastrand::Rng,
    rules: usize,
    form: Form,
    seen: FxHashSet<Vec<u8>>,
}

impl Inventor {
    /// `rules` is one of [`RULES`]. The size of a grammar is measured on machines of this `form`.
    pub fn new(seed: u64, rules: usize, form: Form) -> Self {
        Self { random: fastrand::Rng::with_seed(seed), rules, form, seen: FxHashSet::default() }
    }

    /// The text of the next grammar, of one of `classes`, which must not be empty.
    pub fn next(&mut self, classes: &[Class], job: &Budget) -> Result<String, OutOfBudget> {
        let class = draft::pick(&mut self.random, classes);
        let mut budget = job.aside(MOST_STARTS * PATIENCE as u64);
        loop {
            let mut draft = Draft::draw(&mut self.random, self.rules);
            let mut faults = (usize::MAX, 0);
            for _ in 0..PATIENCE {
                budget.spend(1)?;
                let changed = draft.changed(&mut self.random);
                let Some(found) = self.faults_unless_new(&changed, class, job) else {
                    return Ok(changed.text());
                };
                if found <= faults {
                    draft = changed;
                    faults = found;
                }
            }
        }
    }

    /// `None` for a grammar that is fit and was not made before, which is then remembered.
    fn faults_unless_new(&mut self, draft: &Draft, class: Class, job: &Budget) -> Option<Faults> {
        let in_text = draft.faults();
        if in_text > 0 {
            return Some((in_text, 0));
        }
        let Some(analysis) = self.analyze(&draft.text()) else { return Some((1, 0)) };
        let faults = shape::size_faults(&analysis)
            + shape::structure_faults(&analysis)
            + class.faults(&analysis);
        let is_fit = faults == 0
            && shape::is_tidy(&analysis)
            && class.holds(&analysis, job)
            && sentence_to_trace(&analysis, job)
                .is_some_and(|it| input::LENGTHS.contains(&it.len()))
            && self.seen.insert(fingerprint::of(analysis.network()));
        // A grammar that fails only those last tests is no better than one with a fault, or the
        // search would stay with it.
        (!is_fit).then_some((0, faults.max(1)))
    }

    fn analyze(&self, text: &str) -> Option<Arc<Analysis>> {
        let options = ReadOptions { notation: Some("ebnf".to_owned()), ..ReadOptions::default() };
        let grammar = Grammar::read("exercise.ebnf", text.as_bytes(), &options).ok()?;
        Some(Arc::new(Analysis::new(Network::new(grammar, self.form).ok()?).ok()?))
    }
}

#[cfg(test)]
mod tests;
