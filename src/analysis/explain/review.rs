//! Everything that `check` has to say about a grammar, gathered in one place.

use std::sync::Arc;

use crate::analysis::bnf::{Clash, Classical, is_plain};
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::explain::examples::{Example, ambiguous_sentences, examples};
use crate::analysis::levels::settles_operators;
use crate::analysis::lookahead::{Lookahead, SMALL_K};
use crate::analysis::{Analysis, Conflict, CycleStep};
use crate::grammar::{Budget, RuleId, Span, TerminalId};
use crate::network::Origins;

/// What is known of one conflict.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// For each competing move, where it stands in the source.
    pub origins: Vec<Vec<Span>>,
    pub example: Option<Example>,
    /// Whether the search for examples came as far as this conflict.
    pub is_searched: bool,
    /// A sentence with two trees.
    pub ambiguous: Option<Vec<TerminalId>>,
}

#[derive(Debug)]
pub(crate) struct Review {
    /// In the order of the conflicts.
    pub explanations: Vec<Explanation>,
    /// The k that the user asked for.
    pub k: Option<usize>,
    pub lookahead: Lookahead,
    pub cycles: Vec<Vec<CycleStep>>,
    /// For a grammar in plain BNF, its productions and the rows of their table that are at fault.
    pub classical: Option<(Classical, Vec<Clash>)>,
    /// What those productions need, where they clash and the network has a k.
    pub classical_lookahead: Option<Lookahead>,
    /// The rules in which precedence decides between every two operators.
    pub operator_rules: Vec<RuleId>,
}

impl Review {
    pub fn new(analysis: &Arc<Analysis>, k: Option<usize>, budget: &Budget) -> Self {
        let contexts = (!analysis.conflicts().is_empty()).then(|| Contexts::new(analysis));
        let explanations = match &contexts {
            Some(contexts) => explain(analysis, contexts, budget),
            None => Vec::new(),
        };
        let is_ambiguous = |index: usize| explanations[index].ambiguous.is_some();
        let mut lookahead = Lookahead::new(analysis, k.unwrap_or(SMALL_K), budget, &is_ambiguous);
        if k.is_some()
            && let Some(contexts) = &contexts
        {
            lookahead.add_full(analysis, contexts, &budget.part(4));
        }
        let mut classical = None;
        let mut classical_lookahead = None;
        if is_plain(analysis.grammar())
            && let Ok(productions) = Classical::new(analysis)
        {
            let clashes = productions.clashes();
            let has_k =
                lookahead.strong_k().is_some() || k.is_some() && lookahead.least_k().is_some();
            if has_k && !clashes.is_empty() {
                classical_lookahead =
                    productions.lookahead(&clashes, lookahead.k, k.is_some(), budget).ok();
            }
            classical = Some((productions, clashes));
        }
        let cycles = analysis.left_recursive_cycles();
        let operator_rules =
            analysis.left_recursive().filter(|&rule| settles_operators(analysis, rule)).collect();
        Self { explanations, k, lookahead, cycles, classical, classical_lookahead, operator_rules }
    }

    /// Whether the grammar is LL(1), or strong LL(k) for the k asked for. `None` if the budget
    /// ran out before that was known.
    pub fn verdict(&self) -> Option<bool> {
        match self.k {
            None => Some(self.lookahead.strong_k() == Some(1)),
            Some(_) if self.lookahead.is_undecided() => None,
            Some(_) => Some(self.lookahead.least_strong_k().is_some()),
        }
    }
}

fn explain(analysis: &Analysis, contexts: &Contexts, budget: &Budget) -> Vec<Explanation> {
    let network = analysis.network();
    let mut examples = examples(analysis, contexts, budget);
    let searched = examples.len();
    examples.resize(analysis.conflicts().len(), None);
    let share = &budget.with_units(budget.left().min(Budget::QUICK * 4));
    let ambiguous = ambiguous_sentences(analysis, contexts, &examples, share);
    let mut found = examples.into_iter().zip(ambiguous);
    let mut explanations = Vec::new();
    let in_one_rule =
        |a: &Conflict, b: &Conflict| network.rule_of(a.state) == network.rule_of(b.state);
    for conflicts in analysis.conflicts().chunk_by(in_one_rule) {
        let origins = Origins::new(network, network.rule_of(conflicts[0].state));
        for (conflict, (example, ambiguous)) in conflicts.iter().zip(found.by_ref()) {
            let origins =
                conflict.moves.iter().map(|step| step.spans(conflict.state, &origins).to_vec());
            let is_searched = explanations.len() < searched;
            explanations.push(Explanation {
                origins: origins.collect(),
                example,
                is_searched,
                ambiguous,
            });
        }
    }
    explanations
}
