//! Full LL(k): the moves of a state must be told apart in each calling context on its own.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::race::{Depth, Race};
use crate::analysis::Conflict;
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::lookahead::residuals::{Future, Futures};
use crate::grammar::OutOfBudget;
use crate::grammar::TerminalId;

/// Numbers futures so that two get one number exactly when they begin with the same strings of a
/// given length.
#[derive(Default)]
pub(super) struct Prefixes {
    known: FxHashMap<(Future, usize), usize>,
    numbers: FxHashMap<Vec<(TerminalId, usize)>, usize>,
}

impl Prefixes {
    fn number(
        &mut self,
        futures: &mut Futures,
        future: Future,
        k: usize,
    ) -> Result<usize, OutOfBudget> {
        if k == 0 {
            return Ok(0);
        }
        if let Some(&known) = self.known.get(&(future, k)) {
            return Ok(known);
        }
        let derivatives = futures.derivatives(future);
        futures.spend(derivatives.len() + 8)?;
        let rests = derivatives
            .iter()
            .map(|&(token, rest)| Ok((token, self.number(futures, rest, k - 1)?)));
        let rests = rests.collect::<Result<_, _>>()?;
        let fresh = self.numbers.len() + 1;
        let number = *self.numbers.entry(rests).or_insert(fresh);
        self.known.insert((future, k), number);
        Ok(number)
    }
}

/// Whether `k` tokens decide in every context.
///
/// Contexts grow from the inside out, one caller at a time. A branch ends when no further callers
/// could cause a collision, or when it looks like an earlier one for the next `k` tokens.
pub(super) fn is_decided(
    race: &mut Race,
    prefixes: &mut Prefixes,
    contexts: &Contexts,
    conflict: &Conflict,
    k: usize,
) -> Result<bool, OutOfBudget> {
    let analysis = race.futures.analysis;
    let network = analysis.network();
    let decides = |race: &mut Race, calls: &[_], below| {
        let then = race.futures.after_calls(calls, below);
        let start = race.start(&conflict.moves, then);
        Ok(matches!(race.depth(start, k)?, Depth::Exactly(_)))
    };
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([(Vec::new(), network.rule_of(conflict.state))]);
    while let Some((calls, rule)) = pending.pop_front() {
        race.futures.spend(calls.len() + 8)?;
        if decides(race, &calls, Future::follow(rule))? {
            continue;
        }
        let holds_in_one = match contexts.complete(&calls, rule) {
            Some(all) => decides(race, &all, Future::END)?,
            None if rule == analysis.grammar().axiom() => decides(race, &calls, Future::END)?,
            None => decides(race, &calls, Future::UNKNOWN)?,
        };
        if !holds_in_one {
            return Ok(false);
        }
        let open = race.futures.after_calls(&calls, Future::UNKNOWN);
        if seen.insert((rule, prefixes.number(&mut race.futures, open, k)?)) {
            for site in analysis.call_sites(rule) {
                race.futures.spend(calls.len() + 1)?;
                pending.push_back((
                    [calls.as_slice(), &[site.id]].concat(),
                    network.rule_of(site.from),
                ));
            }
        }
    }
    Ok(true)
}
