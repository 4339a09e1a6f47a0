//! A grammar that the search has reached, and the reasons for the moves that led to it.

use std::rc::Rc;

use super::overlay::{Guided, Overlay, RuleState};
use crate::analysis::TokenSet;
use crate::grammar::RuleId;
use crate::rewrite::machine::Machine;
use crate::rewrite::machine_to_terms::is_small_enough;
use crate::rewrite::working::WorkingGrammar;

/// The grammar after some moves, given by the rules in which it differs from the [`Overlay`].
#[derive(Clone)]
pub(super) struct Candidate {
    /// The rules whose machines or callers have changed. The rule under repair comes first.
    pub touched: Vec<RuleState>,
    pub reasons: Vec<Reason>,
    /// How many moves made a loop of right recursion, which changes how operators associate.
    pub loops: usize,
}

impl Candidate {
    /// The start of the search for a repair of `rule`.
    pub fn unchanged(rule: RuleId, overlay: &mut Overlay) -> Self {
        let mut candidate = Self { touched: Vec::new(), reasons: Vec::new(), loops: 0 };
        candidate.touch(rule, overlay);
        candidate
    }

    /// The rules with conflicts that this candidate answers for.
    pub fn at_fault(&self) -> impl Iterator<Item = &RuleState> {
        let is_concerned =
            |entry: &&RuleState| entry.is_changed || entry.rule == self.touched[0].rule;
        self.touched.iter().filter(is_concerned).filter(|entry| !entry.clashes.is_empty())
    }

    /// A rule as it is in this candidate.
    pub fn rule<'a>(&'a self, rule: RuleId, overlay: &'a mut Overlay) -> &'a RuleState {
        let own = self.touched.iter().find(|entry| entry.rule == rule);
        own.unwrap_or_else(|| overlay.rule(rule))
    }

    pub fn guided(&self, rule: RuleId, overlay: &mut Overlay) -> Rc<Guided> {
        self.rule(rule, overlay).guided.clone()
    }

    /// Has `rule` judged anew with this candidate.
    pub fn touch(&mut self, rule: RuleId, overlay: &mut Overlay) -> &mut RuleState {
        let known = self.touched.iter().position(|entry| entry.rule == rule);
        let index = known.unwrap_or(self.touched.len());
        if known.is_none() {
            self.touched.push(RuleState { is_changed: false, ..overlay.rule(rule).clone() });
        }
        &mut self.touched[index]
    }

    /// `None` if the machine is too large to be written as a rule.
    pub fn with_machine(
        mut self,
        rule: RuleId,
        machine: Machine,
        overlay: &mut Overlay,
    ) -> Option<Self> {
        if !is_small_enough(&machine) {
            return None;
        }
        let guided = overlay.guide(machine);
        let entry = self.touch(rule, overlay);
        entry.guided = guided;
        entry.is_changed = true;
        Some(self)
    }
}

/// A move that was made, and why.
#[derive(Clone)]
pub(super) enum Reason {
    /// Calls that compete were opened, so that what they share could merge.
    Prefix { rule: RuleId, callees: Vec<RuleId>, tokens: TokenSet },
    /// A rule was put in its callers, where it meets the tokens that follow it.
    Follow { rule: RuleId, callers: Vec<RuleId>, tokens: TokenSet },
    /// Calls of itself at its end became a loop.
    Loop { rule: RuleId, was_ambiguous: bool },
    /// Of two competing calls whose rules are the same but for their names, one was dropped.
    Twin { rule: RuleId, kept: RuleId, dropped: RuleId },
}

impl Reason {
    /// Adds the move to the steps that the user is shown.
    pub fn explain(&self, working: &mut WorkingGrammar) {
        let (kind, rule) = match *self {
            Self::Prefix { rule, .. } | Self::Follow { rule, .. } => ("inline", rule),
            Self::Loop { rule, .. } => ("loop", rule),
            Self::Twin { rule, .. } => ("merge", rule),
        };
        working.note(kind, rule, self.sentence(working, working.name(rule)));
    }

    fn sentence(&self, working: &WorkingGrammar, name: &str) -> String {
        let quoted = |tokens: &TokenSet| working.original.grammar().some_of(tokens.iter());
        match self {
            Self::Prefix { callees, tokens, .. } => format!(
                "inlined {} in {name} and left-factored: {} led to more than one choice",
                working.names(callees.iter().copied()),
                quoted(tokens)
            ),
            Self::Follow { callers, tokens, .. } => format!(
                "inlined {name} in {} and left-factored: {} could both continue {name} and follow it",
                working.names(callers.iter().copied()),
                quoted(tokens)
            ),
            Self::Twin { kept, dropped, .. } => format!(
                "put {} for {} in {name} and left-factored: the two derive the same strings",
                working.name(*kept),
                working.name(*dropped)
            ),
            Self::Loop { was_ambiguous, .. } => {
                let why = if *was_ambiguous {
                    "it was ambiguous; the sentences are the same, with no precedence"
                } else {
                    "its alternatives can now merge"
                };
                format!("made a loop of the calls by which {name} ends in {name}: {why}")
            }
        }
    }
}
