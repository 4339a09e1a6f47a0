//! Writes declared precedence into the rules, so that later steps keep how operators group.

use std::collections::BTreeSet;

use crate::analysis::levels::levels_of;
use crate::grammar::{Budget, Diagnostic, Error, RuleId};
use crate::rewrite::term::Term;
use crate::rewrite::working::WorkingGrammar;

/// The levels of one rule, and how they called one another when they were made.
pub(in crate::rewrite) struct Ladder {
    /// The user's rule comes first.
    levels: Vec<RuleId>,
    calls: BTreeSet<(RuleId, RuleId)>,
}

impl Ladder {
    /// A warning if later steps have moved one level into another.
    pub fn collapse(&self, working: &WorkingGrammar) -> Option<Diagnostic> {
        let has_changed = calls_among(working, &self.levels) != self.calls;
        has_changed.then(|| merged_levels(working, self.levels[0]))
    }
}

/// The warning that the operators of `rule` have lost their levels.
pub(in crate::rewrite) fn merged_levels(working: &WorkingGrammar, rule: RuleId) -> Diagnostic {
    let message = format!("the result merges levels of precedence in rule {}", working.name(rule));
    let hint = "the sentences are the same, but a tree may group the operators otherwise";
    Diagnostic::new("cannot-hold", message).with_hint(hint)
}

/// The calls from one of `levels` to another.
fn calls_among(working: &WorkingGrammar, levels: &[RuleId]) -> BTreeSet<(RuleId, RuleId)> {
    let mut calls = BTreeSet::new();
    for &level in levels {
        for callee in working.body(level).calls() {
            if callee != level && levels.contains(&callee) {
                calls.insert((level, callee));
            }
        }
    }
    calls
}

/// Gives each rule with operators one rule for each level.
pub(in crate::rewrite) fn write_levels(
    working: &mut WorkingGrammar,
    job: &Budget,
) -> Result<Vec<Ladder>, Error> {
    let original = working.original;
    let grammar = original.grammar();
    let mut ladders = Vec::new();
    for rule in grammar.rules() {
        if working.is_changed(rule) || !original.is_productive(rule) {
            continue;
        }
        let first_helper = working.next_rule();
        let levels = levels_of(original, rule, first_helper, job);
        let Some(bodies) = levels.map_err(|limit| grammar.error(limit))? else { continue };
        let bodies = bodies.iter().map(|body| Term::from_alternatives(body)).collect();
        working.set_with_named_helpers(rule, bodies, |name| name.replace('\'', ""));
        let levels: Vec<RuleId> =
            std::iter::once(rule).chain(working.rules().skip(first_helper.index())).collect();
        let helpers = working.names(levels[1..].iter().copied());
        let name = grammar.name(rule);
        let text = format!("gave {name} one rule for each level of precedence, with {helpers}");
        working.note("precedence", rule, text);
        working.levelled.push(rule);
        ladders.push(Ladder { calls: calls_among(working, &levels), levels });
    }
    Ok(ladders)
}
