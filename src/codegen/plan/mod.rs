//! What each procedure does, in no language yet.
//!
//! A procedure follows its rule's expression where that is deterministic, so that the code mirrors
//! the comment above it. Otherwise it follows the machine, whose graph is turned back into
//! sequences, choices and loops; only a graph with no such form becomes a loop over states.
//!
//! Where no test holds, a procedure takes the way that reads nothing, if there is one, and leaves
//! the error to whoever needs a token next. The tests that failed on the way are then exactly the
//! tokens that were expected, which Follow sets would only approximate.

mod expression;
mod flow;
mod lists;
mod predictor;
mod statement;
mod structure;
mod tidy;

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Analysis;
use crate::analysis::lookahead::decisions::{Decisions, Settlement};
use crate::grammar::RuleId;
use flow::Flow;
use lists::Lists;
pub(super) use predictor::{Predictor, Step};
pub(super) use statement::{Block, Statement, Test, falls_through, walk};

/// Blocks inside one another. Python compiles no more than 20 loops.
const DEEPEST: usize = 18;

/// Whom a plan is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Recursion stays as the rule has it, and an empty alternative shows its guide set.
    Reading,
    /// Right-recursive lists become loops.
    Running,
}

#[derive(Debug)]
pub(super) struct Procedure {
    pub rule: RuleId,
    pub body: Block,
}

#[derive(Debug)]
pub(super) struct Plan {
    /// Those that a parse can call, in the order of the rules.
    pub procedures: Vec<Procedure>,
    /// Those that the procedures use, by the index that their tests give.
    pub predictors: BTreeMap<usize, Predictor>,
}

impl Plan {
    pub fn new(analysis: &Analysis, decisions: &Decisions, purpose: Purpose) -> Self {
        let grammar = analysis.grammar();
        let lists = if purpose == Purpose::Running { Lists::new(analysis) } else { Lists::none() };
        let mut planner = Planner { analysis, decisions, purpose, lists, predictors: Vec::new() };
        let mut bodies = vec![None; grammar.rules.len()];
        let mut pending = vec![grammar.axiom()];
        let mut used_predictors = BTreeSet::new();
        // A greedy choice can leave a call out, so the calls are taken from the bodies.
        while let Some(rule) = pending.pop() {
            if bodies[rule.index()].is_some() {
                continue;
            }
            let body = planner.body(rule);
            walk(&body, &mut |statement| {
                used_predictors.extend(statement.predictor());
                if let Statement::Call(callee) = statement {
                    pending.push(*callee);
                }
            });
            bodies[rule.index()] = Some(body);
        }
        let procedures = grammar.rules().zip(bodies);
        let procedures =
            procedures.filter_map(|(rule, body)| Some(Procedure { rule, body: body? }));
        let predictors = planner.predictors.into_iter().enumerate();
        let predictors = predictors.filter(|(index, _)| used_predictors.contains(index));
        Self { procedures: procedures.collect(), predictors: predictors.collect() }
    }
}

struct Planner<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    purpose: Purpose,
    lists: Lists,
    predictors: Vec<Predictor>,
}

impl Planner<'_> {
    /// The first that applies of: the rule's expression, the machine as structured code, and the
    /// machine as a loop over states.
    fn body(&mut self, rule: RuleId) -> Block {
        let looks_ahead = self
            .analysis
            .network()
            .states(rule)
            .any(|state| matches!(self.decisions.settlement(state), Some(Settlement::Look(_))));
        let fits = |block: &Block| statement::depth(block) <= DEEPEST;
        if self.lists.of(rule).is_none()
            && !looks_ahead
            && let Some(block) = expression::translate(self.analysis, rule, self.purpose)
            && fits(&block)
        {
            return tidy::tidy(block);
        }
        let flow =
            Flow::new(self.analysis, self.decisions, rule, &self.lists, &mut self.predictors);
        let forms = [Some(flow.clone()), flow.with_shared_moves()].into_iter().flatten();
        let blocks = forms
            .filter_map(structure::structure)
            .map(tidy::find_loops)
            .map(tidy::tidy)
            .filter(fits);
        blocks
            .min_by_key(|block| reading_cost(block))
            .unwrap_or_else(|| tidy::tidy(flow.state_loop()))
    }
}

/// Length, with jumps counted more.
fn reading_cost(block: &[Statement]) -> usize {
    let mut total = 0;
    walk(block, &mut |statement| {
        total += match statement {
            Statement::Break | Statement::Continue | Statement::Return | Statement::Loop(_) => 3,
            _ => 1,
        }
    });
    total
}

#[cfg(test)]
mod tests;
