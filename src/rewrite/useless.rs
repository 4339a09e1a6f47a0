//! Drops the rules that take part in no sentence.

use super::bench::Bench;
use super::term::Term;
use crate::grammar::RuleId;

/// Drops the unproductive rules, and then the unreachable ones. In the other order some would stay.
pub(super) fn drop_useless(bench: &mut Bench) {
    bench.roots = vec![bench.axiom()];
    let original = bench.original;
    drop_unproductive(bench);
    for rule in original.unreachable() {
        let text = format!("dropped {}: the axiom never reaches it", bench.name(rule));
        bench.note("drop", rule, text);
    }
}

/// Removes the calls of unproductive rules, with their alternatives, from what the axiom reaches.
pub(super) fn drop_unproductive(bench: &mut Bench) {
    let reached = bench.reached(vec![bench.axiom()]);
    drop_unproductive_among(bench, &reached);
}

/// A left-recursive rule with no way out has no other form. If there is one, the unproductive
/// rules go.
pub(super) fn drop_endless_recursion(bench: &mut Bench) {
    let original = bench.original;
    if original.unproductive().any(|rule| original.left_corners.is_recursive(rule)) {
        let reached = bench.reached(bench.roots.clone());
        drop_unproductive_among(bench, &reached);
    }
}

fn drop_unproductive_among(bench: &mut Bench, is_wanted: &[bool]) {
    let is_barren = barren_rules(bench);
    let axiom = bench.axiom();
    bench.roots.retain(|&it| it == axiom || !(is_barren[it.index()] && is_wanted[it.index()]));
    let mut dropped = Vec::new();
    let barren = |rule: RuleId| is_barren[rule.index()].then(Term::nothing);
    for rule in bench.rules().filter(|rule| is_wanted[rule.index()]) {
        if rule == bench.axiom() && is_barren[rule.index()] {
            empty_language(bench);
        } else if is_barren[rule.index()] {
            dropped.push(rule);
        } else if bench.body(rule).calls().iter().any(|callee| is_barren[callee.index()]) {
            bench.set(rule, bench.body(rule).substitute(&barren));
        }
    }
    // An unreachable rule that was left alone may still call one.
    let live = bench.reached(bench.roots.clone());
    dropped
        .retain(|rule| !live[rule.index()] && rule.index() < bench.original.grammar().rules.len());
    for rule in dropped {
        let text = format!("dropped {}: it derives no string of terminals", bench.name(rule));
        bench.note("drop", rule, text);
    }
}

/// A grammar needs an axiom even if it has no sentence. `S -> a S` says so with no left recursion.
fn empty_language(bench: &mut Bench) {
    let (grammar, axiom) = (bench.original.grammar(), bench.axiom());
    let first = grammar.terminals().next();
    let body = Term::sequence(first.map(Term::symbol)).then(Term::symbol(axiom));
    if body == *bench.body(axiom) {
        return;
    }
    bench.set(axiom, body);
    let text = format!(
        "the language is empty: {} derives no string of terminals, and one rule says as much",
        bench.name(axiom)
    );
    bench.note("empty-language", axiom, text);
}

/// For each rule, whether it is unproductive. Only the helpers need working out.
fn barren_rules(bench: &Bench) -> Vec<bool> {
    let mut is_barren = vec![true; bench.next_rule().index()];
    let own = bench.original.grammar().rules();
    own.clone().for_each(|rule| is_barren[rule.index()] = !bench.original.is_productive(rule));
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for helper in bench.rules().rev().take(is_barren.len() - own.len()) {
            let barren = |rule: RuleId| is_barren[rule.index()].then(Term::nothing);
            if is_barren[helper.index()] && !bench.body(helper).substitute(&barren).is_nothing() {
                (is_barren[helper.index()], is_settled) = (false, false);
            }
        }
    }
    is_barren
}
