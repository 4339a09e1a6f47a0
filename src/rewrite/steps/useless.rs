//! Drops the rules that take part in no sentence.

use crate::grammar::RuleId;
use crate::rewrite::term::Term;
use crate::rewrite::working::WorkingGrammar;

/// Drops the unproductive rules, and then the unreachable ones. In the other order some would stay.
pub(in crate::rewrite) fn drop_useless(working: &mut WorkingGrammar) {
    working.roots = vec![working.axiom()];
    let original = working.original;
    drop_unproductive(working);
    for rule in original.unreachable() {
        let text = format!("dropped {}: the axiom never reaches it", working.name(rule));
        working.note("drop", rule, text);
    }
}

/// Removes the calls of unproductive rules, with their alternatives, from what the axiom reaches.
pub(in crate::rewrite) fn drop_unproductive(working: &mut WorkingGrammar) {
    let reached = working.reached(&[working.axiom()]);
    drop_unproductive_among(working, &reached);
}

/// A left-recursive rule with no way out has no other form. If there is one, the unproductive
/// rules go.
pub(in crate::rewrite) fn drop_endless_recursion(working: &mut WorkingGrammar) {
    let original = working.original;
    if original.unproductive().any(|rule| original.left_corners.is_recursive(rule)) {
        let reached = working.reached(&working.roots);
        drop_unproductive_among(working, &reached);
    }
}

fn drop_unproductive_among(working: &mut WorkingGrammar, is_wanted: &[bool]) {
    let is_unproductive = unproductive_rules(working);
    let axiom = working.axiom();
    working
        .roots
        .retain(|&it| it == axiom || !(is_unproductive[it.index()] && is_wanted[it.index()]));
    let mut dropped = Vec::new();
    let erased = |rule: RuleId| is_unproductive[rule.index()].then(Term::nothing);
    for rule in working.rules().filter(|rule| is_wanted[rule.index()]) {
        if rule == working.axiom() && is_unproductive[rule.index()] {
            empty_language(working);
        } else if is_unproductive[rule.index()] {
            dropped.push(rule);
        } else if working.body(rule).calls().iter().any(|callee| is_unproductive[callee.index()]) {
            working.set(rule, working.body(rule).substitute(&erased));
        }
    }
    // An unreachable rule that was left alone may still call one.
    let live = working.reached(&working.roots);
    dropped.retain(|rule| {
        !live[rule.index()] && rule.index() < working.original.grammar().rules.len()
    });
    for rule in dropped {
        let text = format!("dropped {}: it derives no string of terminals", working.name(rule));
        working.note("drop", rule, text);
    }
}

/// A grammar needs an axiom even if it has no sentence. `S -> a S` says so with no left recursion.
fn empty_language(working: &mut WorkingGrammar) {
    let axiom = working.axiom();
    let first = working.original.grammar().terminals().next();
    let body = Term::sequence(first.map(Term::symbol)).then(Term::symbol(axiom));
    if body == *working.body(axiom) {
        return;
    }
    working.set(axiom, body);
    let text = format!(
        "the language is empty: {} derives no string of terminals, and one rule says as much",
        working.name(axiom)
    );
    working.note("empty-language", axiom, text);
}

/// For each rule, whether it is unproductive. Only the helpers need working out.
fn unproductive_rules(working: &WorkingGrammar) -> Vec<bool> {
    let original = working.original;
    let mut is_unproductive: Vec<bool> =
        original.grammar().rules().map(|rule| !original.is_productive(rule)).collect();
    let helpers: Vec<RuleId> = working.rules().skip(is_unproductive.len()).collect();
    is_unproductive.resize(working.next_rule().index(), true);
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for &helper in helpers.iter().rev() {
            let erased = |rule: RuleId| is_unproductive[rule.index()].then(Term::nothing);
            if is_unproductive[helper.index()]
                && !working.body(helper).substitute(&erased).is_nothing()
            {
                is_unproductive[helper.index()] = false;
                has_changed = true;
            }
        }
    }
    is_unproductive
}
