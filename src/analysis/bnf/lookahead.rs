//! The least k of the productions. It can be above the network's, because a production is chosen
//! before its first symbol, and a machine's move only where the alternatives part.

use super::{Clash, Classical};
use crate::analysis::Analysis;
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::lookahead::Lookahead;
use crate::grammar::{Budget, Error, ExprKind, Rule, RuleId};
use crate::network::{Form, Network};

impl Classical {
    /// Searches a network in which each production of a clashing rule is a machine of its own.
    pub fn lookahead(
        &self,
        clashes: &[Clash],
        k: usize,
        with_contexts: bool,
        budget: &Budget,
    ) -> Result<Lookahead, Error> {
        let mut apart = self.grammar().clone();
        for clash in clashes {
            let mut own = Vec::new();
            let fresh = (apart.rules.len()..).map(RuleId::new);
            let Rule { name, span, alternatives, .. } = &mut apart.rules[clash.rule.index()];
            for (alternative, rule) in alternatives.iter_mut().zip(fresh) {
                own.push(Rule {
                    name: name.clone(),
                    span: *span,
                    definitions: Vec::new(),
                    alternatives: vec![alternative.clone()],
                    drawn: None,
                });
                alternative.kind = ExprKind::Symbol(rule.into());
            }
            apart.rules.extend(own);
        }
        let analysis = Analysis::new(Network::new(apart, Form::Minimal)?)?;
        let mut lookahead = Lookahead::new(&analysis, k, budget, &|_| false);
        if with_contexts {
            lookahead.add_full(&analysis, &Contexts::new(&analysis), &budget.part(4));
        }
        Ok(lookahead)
    }
}
