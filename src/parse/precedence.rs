//! Precedence for the recognizers that have no LR table.
//!
//! Earley's recognizer runs on a grammar with one rule for each level, and its trees are then
//! told in the user's own rules. Whatever a method cannot follow gets a warning.

use std::sync::Arc;

use super::tree::{Label, Tree};
use super::{Engine, Parser};
use crate::analysis::Analysis;
use crate::analysis::bnf::is_plain;
use crate::analysis::levels::levels_of;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::{Budget, Diagnostic, Error, Remedy, Rule, RuleId, advice};
use crate::network::{Form, Network};

/// A grammar whose only trees are those that precedence selects.
#[derive(Debug)]
pub(super) struct Levelled {
    pub analysis: Analysis,
    /// How many rules the user wrote. The tighter levels come after them.
    written_rules: usize,
    /// For each rule, the user's rule that it is a level of.
    owners: Vec<RuleId>,
}

impl Levelled {
    /// `None` if precedence rules out no tree of operators.
    pub fn new(written: &Analysis, job: &Budget) -> Result<Option<Self>, Error> {
        let original = written.grammar();
        if original.precedence.is_empty() {
            return Ok(None);
        }
        let mut grammar = original.clone();
        let mut owners: Vec<RuleId> = original.rules().collect();
        for rule in original.rules() {
            let levels = levels_of(written, rule, RuleId::new(owners.len()), job);
            let Some(mut bodies) = levels.map_err(|limit| original.error(limit))? else { continue };
            grammar.rules[rule.index()].alternatives = bodies.remove(0);
            for alternatives in bodies {
                let Rule { name, span, .. } = &original[rule];
                grammar.rules.push(Rule {
                    name: name.clone(),
                    span: *span,
                    definitions: Vec::new(),
                    alternatives,
                    drawn: None,
                });
                owners.push(rule);
            }
        }
        let written_rules = original.rules.len();
        if owners.len() == written_rules {
            return Ok(None);
        }
        let analysis = Analysis::new(Network::new(grammar, Form::Minimal)?)?;
        Ok(Some(Self { analysis, written_rules, owners }))
    }

    /// The tree in the user's rules. A level that is an only child is a mere step down the ladder.
    pub fn as_written(&self, tree: &Tree) -> Tree {
        let ends = tree.ends();
        tree.relabelled(|index, label| match label {
            Label::Rule(level) if level.index() >= self.written_rules => {
                let is_first_child = tree.nodes[index - 1].depth < tree.nodes[index].depth;
                let is_step = is_first_child && ends[index - 1] == ends[index];
                (!is_step).then(|| Label::Rule(self.owners[level.index()]))
            }
            _ => Some(label),
        })
    }
}

/// The LALR(1) table of a grammar with declarations, which is what gives them their meaning.
fn yacc_table(analysis: &Arc<Analysis>, job: &Budget) -> Option<LrTable> {
    let grammar = analysis.grammar();
    if !grammar.precedence.is_declared() || analysis.is_ll1() {
        return None;
    }
    LrTable::within(analysis, LrMethod::Lalr, grammar.limits.states, job).ok()
}

/// That table, if precedence settles all its conflicts and its trees have the user's own rules.
pub(super) fn settled_table(analysis: &Arc<Analysis>, job: &Budget) -> Option<LrTable> {
    if !is_plain(analysis.grammar()) {
        return None;
    }
    yacc_table(analysis, job).filter(|it| it.conflicts.is_empty() && !it.settled.is_empty())
}

impl Parser {
    /// A warning if the method passes over some precedence that the LALR(1) parser follows.
    pub(crate) fn unapplied_precedence(&self) -> Option<Diagnostic> {
        if let Engine::ShiftReduce(table) = &self.engine {
            return table.unapplied_precedence();
        }
        let table = yacc_table(&self.analysis, &self.job.0)?;
        let production = table.settled_beyond_operators()?;
        let message = "this method applies precedence only between the operators of one rule, \
                       and this alternative competes with something else";
        let hint = advice![Remedy::Method("lalr"), " applies all of it"];
        Some(Diagnostic::new("not-modelled", message).at(production.span).with_hint(hint))
    }
}
