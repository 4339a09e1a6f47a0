//! The fix: a search for a small equivalent grammar that is LL(1).
//!
//! Left recursion goes first, by algebra. Each rule that still has a conflict then gets a search of
//! its own over machines, with little work at first and more in later rounds, so that one hopeless
//! conflict does not starve the others. Only at the end do machines become expressions again.
//! Where conflicts remain, it all starts again if some recursive rule turns out to be regular.

mod candidate;
mod moves;
mod nesting;
mod overlay;
mod polish;
mod regular;
mod search;

use std::collections::BTreeMap;

use super::left_corners::left_corner_graph;
use super::machine::Machine;
use super::steps::left_recursion::{self, RuleOrder};
use super::steps::useless::drop_unproductive;
use super::working::{WorkingGrammar, analyze};
use crate::analysis::{Analysis, call_components};
use crate::grammar::{Budget, Error, RuleId};
use overlay::Overlay;

/// The work for one rule in each round.
pub(super) const ROUNDS: &[usize] = &[30_000, 200_000, 1_000_000];
/// What analysing a grammar anew costs for each of its states.
pub(super) const WORK_PER_STATE: usize = 30;

/// Rewrites the grammar as far towards LL(1) as the work allows.
pub(super) fn fix(
    working: &mut WorkingGrammar,
    rounds: &[usize],
    budget: &mut Budget,
) -> Result<(), Error> {
    let mut for_regular_rules = budget.part(2);
    let mut attempts = attempts(working, rounds, budget)?;
    if attempts.iter().all(|attempt| !attempt.analysis.is_ll1()) {
        let to_beat = attempts.iter().map(Attempt::faults).min();
        let others = attempts_with_regular_rules(working.clone(), rounds, &mut for_regular_rules);
        attempts.extend(others.into_iter().filter(|other| Some(other.faults()) < to_beat));
    }
    let fewest = attempts.iter().map(Attempt::faults).min();
    let best = attempts.into_iter().filter(|attempt| Some(attempt.faults()) == fewest);
    if let Some(best) = best.map(Attempt::finish).min_by_key(length) {
        *working = best;
    }
    Ok(())
}

/// Whether the first round reaches LL(1).
pub(super) fn is_easy(working: &mut WorkingGrammar, budget: &mut Budget) -> bool {
    attempts(working, &ROUNDS[..1], budget)
        .is_ok_and(|all| all.iter().any(|it| it.analysis.is_ll1()))
}

/// One attempt for each order of removing left recursion, improved until one is LL(1).
fn attempts<'a>(
    working: &mut WorkingGrammar<'a>,
    rounds: &[usize],
    budget: &mut Budget,
) -> Result<Vec<Attempt<'a>>, Error> {
    drop_unproductive(working);
    let groups = left_recursion::groups(working, RuleOrder::Forwards);
    let orders: &[RuleOrder] = if groups.iter().any(|group| group.len() > 1) {
        &[RuleOrder::Backwards, RuleOrder::Forwards]
    } else {
        &[RuleOrder::Forwards]
    };
    let mut attempts = Vec::new();
    for &order in orders {
        let mut copy = working.clone();
        // Where a limit stops this, the recursion stays and is reported.
        budget
            .within(budget.left() / 2, |budget| left_recursion::remove(&mut copy, order, budget))
            .ok();
        for &rule in groups.iter().flatten() {
            nesting::lift_loop(&mut copy, rule);
        }
        if let Ok(attempt) = Attempt::new(copy, budget) {
            attempts.push(attempt);
        }
    }
    if attempts.is_empty() {
        attempts.push(Attempt::new(working.clone(), budget)?);
    }
    for &quota in rounds {
        for attempt in &mut attempts {
            while !attempt.analysis.is_ll1() && attempt.improve(quota, budget) {}
        }
        if attempts.iter().any(|attempt| attempt.analysis.is_ll1()) {
            break;
        }
    }
    Ok(attempts)
}

fn attempts_with_regular_rules<'a>(
    mut working: WorkingGrammar<'a>,
    rounds: &[usize],
    budget: &mut Budget,
) -> Vec<Attempt<'a>> {
    if !regular::replace_regular_rules(&mut working, budget) {
        return Vec::new();
    }
    attempts(&mut working, rounds, budget).unwrap_or_default()
}

fn length(working: &WorkingGrammar) -> usize {
    working.live_rules().iter().map(|&rule| working.body(rule).size() + 1).sum()
}

/// One way of removing the left recursion, and the repairs that followed it.
struct Attempt<'a> {
    working: WorkingGrammar<'a>,
    /// The repaired rules, for which `working` is out of date.
    machines: BTreeMap<RuleId, Machine>,
    analysis: Analysis,
    /// How many rules deep each rule can begin.
    heights: Vec<usize>,
}

impl<'a> Attempt<'a> {
    fn new(working: WorkingGrammar<'a>, budget: &mut Budget) -> Result<Self, Error> {
        let analysis = analyze(working.grammar())?;
        budget.charge(analysis.network().state_count() * WORK_PER_STATE);
        let graph = left_corner_graph(&working);
        let mut heights = vec![0; working.next_rule().index()];
        for rule in graph.components().flatten() {
            heights[rule] = 1 + graph.of(rule).map(|corner| heights[corner]).max().unwrap_or(0);
        }
        Ok(Self { working, machines: BTreeMap::new(), analysis, heights })
    }

    /// What is still wrong, the worse kind first.
    fn faults(&self) -> (usize, usize) {
        (self.analysis.left_recursive().count(), self.analysis.conflicts().len())
    }

    /// Tries to repair each rule at fault, callees first, and tells whether any got better.
    fn improve(&mut self, quota: usize, budget: &mut Budget) -> bool {
        let network = self.analysis.network();
        let mut overlay = Overlay::new(&self.analysis, &self.heights);
        let mut reasons = Vec::new();
        for rule in call_components(network).into_iter().flatten() {
            let is_at_fault =
                network.states(rule).any(|it| self.analysis.conflict_at(it).is_some());
            if is_at_fault && budget.left() > 0 && !self.analysis.left_corners.is_recursive(rule) {
                reasons.extend(
                    budget
                        .within(quota as u64, |budget| search::repair(&mut overlay, rule, budget)),
                );
            }
        }
        if reasons.is_empty() {
            return false;
        }
        budget.charge(network.state_count() * WORK_PER_STATE);
        let mut machines = self.machines.clone();
        machines.extend(overlay.changes());
        let mut grammar = self.working.grammar();
        for (rule, machine) in &machines {
            grammar.rules[rule.index()].drawn = Some(machine.to_drawn());
        }
        let is_better = |it: &Analysis| it.conflicts().len() < self.analysis.conflicts().len();
        let Some(analysis) = analyze(grammar).ok().filter(is_better) else { return false };
        self.machines = machines;
        self.analysis = analysis;
        for reason in reasons {
            reason.explain(&mut self.working);
        }
        true
    }

    fn finish(self) -> WorkingGrammar<'a> {
        let Self { mut working, machines, analysis, .. } = self;
        for rule in working.rules() {
            if let Some(machine) = machines.get(&rule) {
                polish::write_repaired(&mut working, rule, machine);
            } else if working.is_changed(rule) && analysis.is_reachable(rule) {
                polish::tidy(&mut working, rule, &analysis.network().machine(rule));
            }
        }
        working
    }
}
