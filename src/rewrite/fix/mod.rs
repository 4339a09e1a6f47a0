//! `--fix`: the search for a small equivalent grammar that is LL(1).
//!
//! Left recursion goes first, by algebra. Each rule that still has a conflict then gets a search of
//! its own over machines, with little work at first and more in later rounds, so that one hopeless
//! conflict does not starve the others. Only at the end do machines become expressions again.

mod moves;
mod nesting;
mod polish;
mod search;
mod view;

use std::collections::BTreeMap;

use super::bench::{Bench, analyze};
use super::corners::corner_graph;

use super::left_recursion::{self, Manner};
use super::machine::Machine;
use super::useless::drop_unproductive;
use crate::analysis::{Analysis, call_components};
use crate::grammar::Budget;
use crate::grammar::{Error, RuleId};
use moves::Reason;
use view::View;

/// The work for one rule in each round.
pub(super) const ROUNDS: &[usize] = &[30_000, 200_000, 1_000_000];
/// What analysing a grammar anew costs for each of its states.
pub(super) const WORK_PER_STATE: usize = 30;

/// Rewrites the grammar as far towards LL(1) as the work allows.
pub(super) fn fix(bench: &mut Bench, rounds: &[usize], budget: &mut Budget) -> Result<(), Error> {
    let attempts = attempts(bench, rounds, budget)?;
    let fewest = attempts.iter().map(Attempt::faults).min();
    let best = attempts.into_iter().filter(|attempt| Some(attempt.faults()) == fewest);
    if let Some(best) = best.map(Attempt::finish).min_by_key(length) {
        *bench = best;
    }
    Ok(())
}

/// Whether the first round reaches LL(1).
pub(super) fn is_easy(bench: &mut Bench, budget: &mut Budget) -> bool {
    attempts(bench, &ROUNDS[..1], budget).is_ok_and(|all| all.iter().any(|it| it.analysis.is_ll1()))
}

fn attempts<'a>(
    bench: &mut Bench<'a>,
    rounds: &[usize],
    budget: &mut Budget,
) -> Result<Vec<Attempt<'a>>, Error> {
    drop_unproductive(bench);
    let groups = left_recursion::groups(bench, Manner::Forwards);
    let manners = match groups.iter().any(|group| group.len() > 1) {
        true => &[Manner::Backwards, Manner::Forwards][..],
        false => &[Manner::Forwards],
    };
    let mut attempts = Vec::new();
    for &manner in manners {
        let mut copy = bench.clone();
        // Where a limit stops this, the recursion stays and is reported.
        budget
            .within(budget.left() / 2, |budget| left_recursion::remove(&mut copy, manner, budget))
            .ok();
        for &rule in groups.iter().flatten() {
            nesting::lift_loop(&mut copy, rule);
        }
        attempts.extend(Attempt::new(copy, budget).ok());
    }
    if attempts.is_empty() {
        attempts.push(Attempt::new(bench.clone(), budget)?);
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

fn length(bench: &Bench) -> usize {
    bench.live_rules().iter().map(|&rule| bench.body(rule).size() + 1).sum()
}

/// One way of removing the left recursion, and the repairs that followed it.
struct Attempt<'a> {
    bench: Bench<'a>,
    /// The repaired rules, for which the bench is out of date.
    machines: BTreeMap<RuleId, Machine>,
    analysis: Analysis,
    /// How many rules deep each rule can begin.
    heights: Vec<usize>,
}

impl<'a> Attempt<'a> {
    fn new(bench: Bench<'a>, budget: &mut Budget) -> Result<Self, Error> {
        let analysis = analyze(bench.grammar())?;
        budget.charge(analysis.network().state_count() * WORK_PER_STATE);
        let (graph, mut heights) = (corner_graph(&bench), vec![0; bench.next_rule().index()]);
        for rule in graph.components().flatten() {
            heights[rule] = 1 + graph.of(rule).map(|corner| heights[corner]).max().unwrap_or(0);
        }
        Ok(Self { bench, machines: BTreeMap::new(), analysis, heights })
    }

    fn faults(&self) -> (usize, usize) {
        (self.analysis.left_recursive().count(), self.analysis.conflicts().len())
    }

    /// Tries to repair each rule at fault, callees first, and tells whether any got better.
    fn improve(&mut self, quota: usize, budget: &mut Budget) -> bool {
        let network = self.analysis.network();
        let mut view = View::new(&self.analysis, &self.heights);
        let mut reasons = Vec::new();
        for rule in call_components(network).into_iter().flatten() {
            let is_at_fault =
                network.states(rule).any(|it| self.analysis.conflict_at(it).is_some());
            if is_at_fault && budget.left() > 0 && !self.analysis.left_corners.is_recursive(rule) {
                reasons.extend(
                    budget.within(quota as u64, |budget| search::repair(&mut view, rule, budget)),
                );
            }
        }
        if reasons.is_empty() {
            return false;
        }
        budget.charge(network.state_count() * WORK_PER_STATE);
        let mut machines = self.machines.clone();
        machines.extend(view.changes());
        let mut grammar = self.bench.grammar();
        for (rule, machine) in &machines {
            grammar.rules[rule.index()].drawn = Some(machine.drawn());
        }
        let is_better = |it: &Analysis| it.conflicts().len() < self.analysis.conflicts().len();
        let Some(analysis) = analyze(grammar).ok().filter(is_better) else { return false };
        (self.machines, self.analysis) = (machines, analysis);
        reasons.iter().for_each(|reason: &Reason| reason.explain(&mut self.bench));
        true
    }

    fn finish(self) -> Bench<'a> {
        let Self { mut bench, machines, analysis, .. } = self;
        for rule in bench.rules() {
            if let Some(machine) = machines.get(&rule) {
                polish::write_repaired(&mut bench, rule, machine);
            } else if bench.is_changed(rule) && analysis.is_reachable(rule) {
                polish::tidy(&mut bench, rule, &Machine::of_rule(analysis.network(), rule));
            }
        }
        bench
    }
}
