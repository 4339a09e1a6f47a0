//! Finds the precedence that a rewritten grammar has lost, by reading the result back.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Diagnostic, ExprKind, Grammar, Remedy, RuleId, advice};
use crate::notation::write::NATIVE;

/// A warning about the first rule of `original` whose alternatives had levels that they lack in
/// `read`. The rules that are `levelled` need none.
pub(in crate::rewrite) fn precedence_loss(
    original: &Grammar,
    levelled: &[RuleId],
    read: &Grammar,
) -> Option<Diagnostic> {
    if original.precedence.is_empty() {
        return None;
    }
    // ANTLR's order of alternatives can only be read back as declarations.
    let original = &*(NATIVE.adapt)(original);
    let named: FxHashMap<&str, RuleId> = read.rules().map(|it| (read.name(it), it)).collect();
    let is_lost = |rule: &RuleId| {
        let before = ranked(original, *rule);
        let is_kept = match named.get(original.name(*rule)) {
            Some(&same) => before.is_subset(&ranked(read, same)),
            None => before.is_empty(),
        };
        !is_kept && !levelled.contains(rule)
    };
    let name = original.name(original.rules().find(is_lost)?);
    let message = format!("the result does not keep the precedence in rule {name}");
    let hint = advice![
        "its operators may group otherwise; ",
        Remedy::Fix,
        " writes their levels as rules"
    ];
    Some(Diagnostic::new("cannot-hold", message).with_hint(hint))
}

/// The alternatives of a rule that have a level: the names in each, and its level's directive.
fn ranked(grammar: &Grammar, rule: RuleId) -> FxHashSet<(Vec<&str>, &str)> {
    let precedence = &grammar.precedence;
    let mut ranked = FxHashSet::default();
    for alternative in &grammar[rule].alternatives {
        let Some(level) = precedence.level_at(alternative.span) else { continue };
        let level = &precedence.levels[level];
        let mut names = Vec::new();
        alternative.walk(&mut |expr| {
            if let ExprKind::Symbol(symbol) = expr.kind {
                names.push(grammar.name(symbol));
            }
        });
        names.extend(level.members.iter().map(String::as_str));
        ranked.insert((names, level.associativity.directive()));
    }
    ranked
}
