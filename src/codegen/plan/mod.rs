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
mod predictor;
mod statement;
mod structure;
mod tidy;

use crate::analysis::decisions::{Decisions, Settlement};
use crate::analysis::{Analysis, call_components};
use crate::grammar::RuleId;
use crate::network::Transition;
use flow::Flow;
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
    pub predictors: Vec<Predictor>,
}

impl Plan {
    pub fn new(analysis: &Analysis, decisions: &Decisions, purpose: Purpose) -> Self {
        let grammar = analysis.grammar();
        let mut groups = vec![0; grammar.rules.len()];
        for (group, rules) in call_components(analysis.network()).iter().enumerate() {
            rules.iter().for_each(|rule| groups[rule.index()] = group);
        }
        let mut planner = Planner { analysis, decisions, purpose, groups, predictors: Vec::new() };
        let mut bodies = vec![None; grammar.rules.len()];
        let mut pending = vec![grammar.axiom()];
        while let Some(rule) = pending.pop() {
            if bodies[rule.index()].is_none() {
                walk(bodies[rule.index()].insert(planner.body(rule)), &mut |statement| {
                    if let Statement::Call(callee) = statement {
                        pending.push(*callee);
                    }
                });
            }
        }
        let procedures = grammar.rules().zip(bodies);
        let procedures =
            procedures.filter_map(|(rule, body)| Some(Procedure { rule, body: body? }));
        Self { procedures: procedures.collect(), predictors: planner.predictors }
    }
}

struct Planner<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    purpose: Purpose,
    /// Rules that call one another have the same number.
    groups: Vec<usize>,
    predictors: Vec<Predictor>,
}

impl Planner<'_> {
    fn body(&mut self, rule: RuleId) -> Block {
        let is_list = self.purpose == Purpose::Running && self.is_list(rule);
        let looks_ahead = self
            .analysis
            .network()
            .states(rule)
            .any(|state| matches!(self.decisions.settlement(state), Some(Settlement::Look(_))));
        let fits = |block: &Block| statement::depth(block) <= DEEPEST;
        if !is_list
            && !looks_ahead
            && let Some(block) = expression::follow(self.analysis, rule, self.purpose)
            && fits(&block)
        {
            return tidy::tidy(block);
        }
        let flow = Flow::new(self.analysis, self.decisions, rule, is_list, &mut self.predictors);
        let forms = [Some(flow.clone()), flow.deferring()].into_iter().flatten();
        let blocks =
            forms.filter_map(structure::structure).map(tidy::shape).map(tidy::tidy).filter(fits);
        blocks
            .min_by_key(|block| clumsiness(block))
            .unwrap_or_else(|| tidy::tidy(flow.state_loop()))
    }

    /// Whether the rule ends by calling itself, and is not rather a choice of constructs that nest
    /// anyway, as statements are.
    fn is_list(&self, rule: RuleId) -> bool {
        let network = self.analysis.network();
        let is_tail = |arc: &Transition| arc.callee() == Some(rule) && network.only_returns(arc.to);
        let nests = |arc: Transition| {
            let group = |rule: RuleId| self.groups[rule.index()];
            !is_tail(&arc) && arc.callee().is_some_and(|callee| group(callee) == group(rule))
        };
        let mut endings = network.machine_arcs(rule).filter(|arc| network.only_returns(arc.to));
        let is_construct = network.arcs(network.initial(rule)).len() > 2
            && endings.any(|arc| !is_tail(&arc))
            && network.machine_arcs(rule).any(nests);
        network.machine_arcs(rule).any(|arc| is_tail(&arc)) && !is_construct
    }
}

/// Length, with jumps counted more.
fn clumsiness(block: &[Statement]) -> usize {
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
