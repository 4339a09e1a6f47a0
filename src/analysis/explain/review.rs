//! Everything that `check` has to say about a grammar, gathered in one place.

use std::sync::Arc;

use crate::analysis::bnf::{Clash, Classical, is_plain};
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::explain::examples::{Example, ambiguous_sentences, examples};
use crate::analysis::lookahead::{Lookahead, SMALL_K};
use crate::analysis::{Analysis, CycleStep};
use crate::grammar::Budget;
use crate::grammar::{Span, TerminalId};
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
}

impl Review {
    pub fn new(analysis: &Arc<Analysis>, k: Option<usize>, budget: &Budget) -> Self {
        let contexts = (!analysis.conflicts().is_empty()).then(|| Contexts::new(analysis));
        let explanations =
            contexts.as_ref().map_or_else(Vec::new, |contexts| explain(analysis, contexts, budget));
        let is_ambiguous = |index: usize| explanations[index].ambiguous.is_some();
        let mut lookahead = Lookahead::new(analysis, k.unwrap_or(SMALL_K), budget, &is_ambiguous);
        if let Some(contexts) = contexts.as_ref().filter(|_| k.is_some()) {
            lookahead.add_full(analysis, contexts, &budget.part(4));
        }
        let classical =
            is_plain(analysis.grammar()).then(|| Classical::new(analysis).ok()).flatten();
        let classical = classical.map(|classical| {
            let clashes = classical.clashes();
            (classical, clashes)
        });
        let has_k = lookahead.strong_k().is_some() || k.is_some() && lookahead.least_k().is_some();
        let clashing = classical.as_ref().filter(|(_, clashes)| has_k && !clashes.is_empty());
        let classical_lookahead = clashing.and_then(|(classical, clashes)| {
            classical.lookahead(clashes, lookahead.k, k.is_some(), budget).ok()
        });
        let cycles = analysis.left_recursive_cycles();
        Self { explanations, k, lookahead, cycles, classical, classical_lookahead }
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
    let mut examples = examples(analysis, contexts);
    let searched = examples.len();
    examples.resize(analysis.conflicts().len(), None);
    let share = &budget.with_units(budget.left().min(Budget::QUICK * 4));
    let ambiguous = ambiguous_sentences(analysis, contexts, &examples, share);
    let mut found = examples.into_iter().zip(ambiguous);
    let mut explanations = Vec::new();
    for conflicts in
        analysis.conflicts().chunk_by(|a, b| network.rule_of(a.state) == network.rule_of(b.state))
    {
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
