//! Full LL(k): the moves of a state must be told apart in each calling context on its own.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::collisions::{Collisions, Depth};
use crate::analysis::Conflict;
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::lookahead::residuals::{NODE_COST, Residual, Residuals};
use crate::grammar::{OutOfBudget, TerminalId};

/// Numbers residuals so that two get one number exactly when they begin with the same strings of a
/// given length.
#[derive(Default)]
pub(super) struct PrefixClasses {
    known: FxHashMap<(Residual, usize), usize>,
    numbers: FxHashMap<Vec<(TerminalId, usize)>, usize>,
}

impl PrefixClasses {
    fn number(
        &mut self,
        residuals: &mut Residuals,
        residual: Residual,
        k: usize,
    ) -> Result<usize, OutOfBudget> {
        if k == 0 {
            return Ok(0);
        }
        if let Some(&known) = self.known.get(&(residual, k)) {
            return Ok(known);
        }
        let derivatives = residuals.derivatives(residual);
        residuals.budget.spend(derivatives.len() + NODE_COST)?;
        let mut rests = Vec::with_capacity(derivatives.len());
        for &(token, rest) in derivatives.iter() {
            rests.push((token, self.number(residuals, rest, k - 1)?));
        }
        let fresh = self.numbers.len() + 1;
        let number = *self.numbers.entry(rests).or_insert(fresh);
        self.known.insert((residual, k), number);
        Ok(number)
    }
}

/// Whether `k` tokens decide in every context.
///
/// Contexts grow from the inside out, one caller at a time. A branch ends when no further callers
/// could cause a collision, or when it looks like an earlier one for the next `k` tokens.
pub(super) fn is_decided(
    collisions: &mut Collisions,
    prefixes: &mut PrefixClasses,
    contexts: &Contexts,
    conflict: &Conflict,
    k: usize,
) -> Result<bool, OutOfBudget> {
    let analysis = collisions.residuals.analysis;
    let network = analysis.network();
    let decides = |collisions: &mut Collisions, calls: &[_], below| {
        let then = collisions.residuals.after_calls(calls, below);
        let start = collisions.start(&conflict.moves, then);
        Ok(matches!(collisions.depth(start, k)?, Depth::Exactly(_)))
    };
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([(Vec::new(), network.rule_of(conflict.state))]);
    while let Some((calls, rule)) = pending.pop_front() {
        collisions.residuals.budget.spend(calls.len() + NODE_COST)?;
        if decides(collisions, &calls, Residual::follow(rule))? {
            continue;
        }
        let holds_in_one = match contexts.complete(&calls, rule) {
            Some(all) => decides(collisions, &all, Residual::END)?,
            None if rule == analysis.grammar().axiom() => {
                decides(collisions, &calls, Residual::END)?
            }
            None => decides(collisions, &calls, Residual::UNKNOWN)?,
        };
        if !holds_in_one {
            return Ok(false);
        }
        let open = collisions.residuals.after_calls(&calls, Residual::UNKNOWN);
        if seen.insert((rule, prefixes.number(&mut collisions.residuals, open, k)?)) {
            for site in analysis.call_sites(rule) {
                collisions.residuals.budget.spend(calls.len() + 1)?;
                let longer = [calls.as_slice(), &[site.id]].concat();
                pending.push_back((longer, network.rule_of(site.from)));
            }
        }
    }
    Ok(true)
}
