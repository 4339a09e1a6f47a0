//! How far ahead each state at fault must look.
//!
//! Only those states are deepened, and only along the strings on which their moves still collide,
//! so the cost does not grow with the full sets of length k.

mod automaton;
mod collisions;
pub(crate) mod decisions;
mod full;
pub(crate) mod residuals;
mod strings;

use crate::analysis::explain::contexts::Contexts;
use crate::analysis::lookahead::residuals::Residual;
use crate::analysis::{Analysis, Conflict};
use crate::grammar::{Budget, OutOfBudget};
use automaton::Exploration;
pub(crate) use automaton::{Automaton, Next};
use collisions::{Collisions, Depth, Outcome};
pub(crate) use strings::{LongSets, StringSet};

/// The largest k that can be asked for. The search recurses once for each token.
pub(crate) const LARGEST_K: usize = 100;
/// The k that is tried when nobody asks for one.
pub(crate) const SMALL_K: usize = 4;
/// States of a scanning automaton. Nested brackets would make them go on for ever.
const MOST_SCANNING_STATES: usize = 1000;

/// What settles a conflict when the guide sets stand for all calling contexts at once.
#[derive(Clone, Debug)]
pub(crate) enum Need {
    /// Strong LL(k) for this least k, which may be above the k that was asked for.
    Tokens(usize, Automaton),
    /// No k is enough, but this automaton decides.
    Scan(Automaton),
    /// No k is enough, and no automaton was found.
    Unbounded,
    /// Two moves can be followed by the same rest of the input.
    Never,
    /// One of the moves is a left-recursive call.
    LeftRecursive,
    /// This many tokens are not enough. It is below the k asked for if the budget ran out.
    MoreThan(usize),
}

impl Need {
    pub fn tokens(&self) -> Option<usize> {
        match self {
            Self::Tokens(k, _) => Some(*k),
            _ => None,
        }
    }

    pub fn automaton(&self) -> Option<&Automaton> {
        match self {
            Self::Tokens(_, automaton) | Self::Scan(automaton) => Some(automaton),
            _ => None,
        }
    }
}

/// What settles a conflict when each calling context is taken on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FullNeed {
    Tokens(usize),
    MoreThan(usize),
}

/// The answers for the conflicts of one analysis, in their order.
#[derive(Clone, Debug)]
pub(crate) struct Lookahead {
    /// The k that was asked for.
    pub k: usize,
    pub needs: Vec<Need>,
    /// Empty until [`Lookahead::add_full`] is called.
    pub full_needs: Vec<FullNeed>,
    is_left_recursive: bool,
}

impl Lookahead {
    /// `is_ambiguous` tells, by index, the conflicts that are already known to be hopeless.
    pub fn new(
        analysis: &Analysis,
        k: usize,
        budget: &Budget,
        is_ambiguous: &dyn Fn(usize) -> bool,
    ) -> Self {
        let network = analysis.network();
        let conflicts = analysis.conflicts();
        let first_guess = |(index, conflict): (usize, &Conflict)| {
            let mut arcs = conflict.moves.iter().filter_map(|step| step.arc());
            if arcs.any(|arc| analysis.left_corners.is_on_cycle(network, network.arc(arc))) {
                Need::LeftRecursive
            } else if is_ambiguous(index) {
                Need::Never
            } else {
                Need::MoreThan(1)
            }
        };
        let needs = conflicts.iter().enumerate().map(first_guess).collect();
        let is_left_recursive = analysis.left_recursive().next().is_some();
        let mut lookahead = Self { k, needs, full_needs: Vec::new(), is_left_recursive };
        if !conflicts.is_empty() {
            let collisions = &mut Collisions::new(analysis, budget);
            lookahead.refine(collisions, budget, |collisions, conflict, need| {
                deepen(collisions, conflict, k, need)
            });
            lookahead.refine(collisions, &budget.part(4), scan);
        }
        lookahead
    }

    /// Gives each open conflict its share of one kind of search.
    fn refine(
        &mut self,
        collisions: &mut Collisions,
        budget: &Budget,
        search: impl Fn(&mut Collisions, &Conflict, &mut Need) -> Result<(), OutOfBudget>,
    ) {
        let conflicts = collisions.residuals.analysis.conflicts();
        let is_open = |&index: &usize| matches!(self.needs[index], Need::MoreThan(_));
        let open: Vec<usize> = (0..conflicts.len()).filter(is_open).collect();
        budget.share(open, |index, quota| {
            attempt(collisions, quota, |collisions| {
                search(collisions, &conflicts[index], &mut self.needs[index])
            })
        });
    }

    /// Finds the least k for full LL(k), where that could be below the one for strong LL(k).
    pub fn add_full(&mut self, analysis: &Analysis, contexts: &Contexts, budget: &Budget) {
        let collisions = &mut Collisions::new(analysis, budget);
        let mut prefixes = full::PrefixClasses::default();
        self.full_needs = vec![FullNeed::MoreThan(1); self.needs.len()];
        budget.share(0..self.needs.len(), |index, quota| {
            let need = &self.needs[index];
            let answer = &mut self.full_needs[index];
            let conflict = &analysis.conflicts()[index];
            attempt(collisions, quota, |collisions| {
                while let FullNeed::MoreThan(tried) = *answer
                    && tried < self.k
                {
                    let k = tried + 1;
                    let is_decided = need.tokens() == Some(k)
                        || !matches!(need, Need::LeftRecursive)
                            && full::is_decided(collisions, &mut prefixes, contexts, conflict, k)?;
                    *answer = if is_decided { FullNeed::Tokens(k) } else { FullNeed::MoreThan(k) };
                }
                Ok(())
            })
        });
    }

    /// The least k for which the grammar is strong LL(k), even above the k asked for.
    pub fn strong_k(&self) -> Option<usize> {
        self.most(self.needs.iter().map(Need::tokens))
    }

    /// The most tokens that are known to be too few for strong LL(k); `None` if any number is.
    pub fn too_few(&self) -> Option<usize> {
        self.most(self.needs.iter().map(|need| match need {
            Need::Tokens(k, _) => Some(k - 1),
            Need::MoreThan(tried) => Some(*tried),
            _ => None,
        }))
    }

    /// The least k, up to the one asked for, for which the grammar is strong LL(k).
    pub fn least_strong_k(&self) -> Option<usize> {
        self.strong_k().filter(|&k| k <= self.k)
    }

    /// The least k, up to the one asked for, for which the grammar is LL(k).
    pub fn least_k(&self) -> Option<usize> {
        self.most(self.full_needs.iter().map(|need| match need {
            FullNeed::Tokens(k) => Some(*k),
            FullNeed::MoreThan(_) => None,
        }))
    }

    /// Whether the budget left it open if the grammar is strong LL(k) for the k asked for.
    pub fn is_undecided(&self) -> bool {
        let is_open = |need: &Need| matches!(need, Need::MoreThan(tried) if *tried < self.k);
        let is_met = |need: &Need| need.tokens().is_some_and(|k| k <= self.k);
        !self.is_left_recursive
            && self.needs.iter().any(is_open)
            && self.needs.iter().all(|need| is_open(need) || is_met(need))
    }

    /// Whether the budget left it open if the grammar is LL(k) for the k asked for.
    pub fn is_full_undecided(&self) -> bool {
        let is_failed = self.full_needs.contains(&FullNeed::MoreThan(self.k));
        !self.is_left_recursive && !is_failed && self.least_k().is_none()
    }

    /// Whether the budget left either answer open.
    pub fn is_cut_short(&self) -> bool {
        self.is_undecided() || self.is_full_undecided()
    }

    /// The largest of `ks`, if each is known and no left recursion rules every k out.
    fn most(&self, mut ks: impl Iterator<Item = Option<usize>>) -> Option<usize> {
        if self.is_left_recursive {
            return None;
        }
        ks.try_fold(1, |most, k| Some(k?.max(most)))
    }
}

/// Runs one search on a quota. Returns the work that it did, and whether it finished.
fn attempt(
    collisions: &mut Collisions,
    quota: u64,
    search: impl FnOnce(&mut Collisions) -> Result<(), OutOfBudget>,
) -> (u64, bool) {
    let before = collisions.residuals.budget.spent();
    collisions.residuals.budget.allow(quota);
    let is_finished = search(collisions).is_ok();
    (collisions.residuals.budget.spent() - before, is_finished)
}

/// The choice in a conflict when any caller of its rule may follow.
fn strong_start(collisions: &mut Collisions, conflict: &Conflict) -> Outcome {
    let rule = collisions.residuals.analysis.network().rule_of(conflict.state);
    collisions.start(&conflict.moves, Residual::follow(rule))
}

/// Tries each k up to `limit`, depth first, so that one colliding string ends a try.
fn deepen(
    collisions: &mut Collisions,
    conflict: &Conflict,
    limit: usize,
    need: &mut Need,
) -> Result<(), OutOfBudget> {
    let start = strong_start(collisions, conflict);
    while let Need::MoreThan(tried) = *need
        && tried < limit
    {
        match collisions.depth(start, tried + 1)? {
            Depth::Beyond => *need = Need::MoreThan(tried + 1),
            Depth::Never => *need = Need::Never,
            Depth::Exactly(_) => {
                // Every collision is known by now, so collecting them is no search.
                collisions.residuals.budget.allow(u64::MAX);
                explore(collisions, conflict, usize::MAX, need);
                break;
            }
        }
    }
    Ok(())
}

/// Looks for an automaton with no bound on its depth.
fn scan(
    collisions: &mut Collisions,
    conflict: &Conflict,
    need: &mut Need,
) -> Result<(), OutOfBudget> {
    explore(collisions, conflict, MOST_SCANNING_STATES, need);
    if matches!(need, Need::MoreThan(_) | Need::Unbounded) {
        collisions.residuals.budget.spend(0)
    } else {
        Ok(())
    }
}

/// Improves `need` by building the whole automaton, if that has at most `most` states.
fn explore(collisions: &mut Collisions, conflict: &Conflict, most: usize, need: &mut Need) {
    let exploration = match strong_start(collisions, conflict) {
        Outcome::Open(start) => Automaton::explore(collisions, start, &conflict.moves, most),
        Outcome::Decided(_) | Outcome::Inseparable => Exploration::Inseparable,
    };
    *need = match exploration {
        Exploration::Complete { automaton, depth: Some(k) } => Need::Tokens(k, automaton),
        Exploration::Complete { automaton, depth: None } => Need::Scan(automaton),
        Exploration::Inseparable => Need::Never,
        Exploration::Unfinished { has_loop: true } => Need::Unbounded,
        Exploration::Unfinished { has_loop: false } => return,
    };
}

#[cfg(test)]
mod tests;
