//! To plain BNF, with tail rules where there were loops.
//!
//! A rewritten rule gets one rule for each state of its machine that has a choice. That gives the
//! `E -> T E'` of textbooks, and productions that are LL(1) whenever the machine is.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bench::{Bench, analyze};
use super::express::shared_states;
use super::machine::Machine;
use super::term::{Shape, Term};
use crate::analysis::bnf::{Classical, Expansion, expand, plain_symbols};
use crate::grammar::Budget;
use crate::grammar::{Error, RuleId};

/// The longest run of symbols that is repeated in several productions rather than named.
const REPEATED: usize = 3;
/// The most productions that the choices of an inlined rule are multiplied into.
const MULTIPLIED: usize = 64;

/// Which rules are written from their machines.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tails {
    None,
    Changed,
    /// Also those whose productions would clash only because of how the rule is written.
    ForLl1,
}

pub(super) fn to_bnf(bench: &mut Bench, tails: Tails, budget: &mut Budget) -> Result<(), Error> {
    let clashing = if tails == Tails::ForLl1 { clashing(bench)? } else { Default::default() };
    for rule in bench.live_rules() {
        if !bench.is_changed(rule) && !clashing.contains(&rule) {
            continue;
        }
        let body = bench.body(rule).clone();
        if tails == Tails::None {
            multiplied(&body).into_iter().for_each(|all| bench.set(rule, Term::choice(all)));
            continue;
        }
        let machine = Machine::of_term(&body, budget)
            .ok_or_else(|| bench.refusal(rule, "writing it as productions"))?;
        let (first, name) = (bench.next_rule(), bench.name(rule).to_owned());
        let bodies = state_rules(&machine, rule, first);
        bench.set_with_named_helpers(rule, bodies, |name| format!("{name}'"));
        let helpers = bench.names(bench.rules().skip(first.index()));
        let with = if helpers.is_empty() { helpers } else { format!(", continued in {helpers}") };
        if clashing.contains(&rule) {
            let text = format!("left-factored {name}{with}: its productions began alike");
            bench.note("left-factor", rule, text);
        } else if !with.is_empty() {
            bench.note("expand", rule, format!("wrote {name} as productions{with}"));
        }
    }
    expand_operators(bench)
}

fn expand_operators(bench: &mut Bench) -> Result<(), Error> {
    let (before, live) = (bench.grammar(), bench.live_rules());
    let Expansion { grammar, owners } = expand(&before)?;
    let mut helpers = vec![Vec::new(); before.rules.len()];
    for rule in grammar.rules().skip(before.rules.len()) {
        let owner = owners[rule.index()];
        let helper = bench.helper(owner, grammar.name(rule));
        bench.set(helper, Term::from_alternatives(&grammar[rule].alternatives));
        helpers[owner.index()].push(helper);
    }
    for rule in live {
        if before[rule].alternatives.iter().all(|it| plain_symbols(it).is_some()) {
            continue;
        }
        bench.set(rule, Term::from_alternatives(&grammar[rule].alternatives));
        let added = bench.names(helpers[rule.index()].iter().copied());
        let with = if added.is_empty() { added } else { format!(", with {added}") };
        bench.note("expand", rule, format!("wrote {} as productions{with}", bench.name(rule)));
    }
    Ok(())
}

/// The unchanged rules whose productions would clash where their machines have merged them.
fn clashing(bench: &Bench) -> Result<FxHashSet<RuleId>, Error> {
    let analysis = Arc::new(analyze(bench.grammar())?);
    let owners = expand(analysis.grammar())?.owners;
    let at_fault = analysis.conflicts().iter().map(|it| analysis.network().rule_of(it.state));
    let at_fault: FxHashSet<RuleId> = at_fault.collect();
    let clashes = Classical::new(&analysis)?.clashes();
    let rules: std::collections::BTreeSet<RuleId> =
        clashes.iter().map(|clash| owners[clash.rule.index()]).collect();
    let is_merged = |rule: &RuleId| {
        !bench.is_changed(*rule)
            && (!at_fault.contains(rule) || !bench.body(*rule).is_deterministic())
    };
    Ok(rules.into_iter().filter(is_merged).collect())
}

/// The strings of a term that has no loop, if they are few.
fn multiplied(term: &Term) -> Option<Vec<Term>> {
    let mut all = Vec::new();
    match term.shape() {
        Shape::Symbol(_) => all.push(term.clone()),
        Shape::Star(_) | Shape::Plus(_) => return None,
        Shape::Choice(_) | Shape::Option(_) => {
            for option in term.options() {
                all.extend(multiplied(&option)?);
            }
        }
        Shape::Sequence(items) => {
            let mut strings = vec![Vec::new()];
            for item in items {
                let ends = multiplied(item).filter(|it| it.len() * strings.len() <= MULTIPLIED)?;
                let longer = strings.into_iter().flat_map(|start: Vec<Term>| {
                    let starts = std::iter::repeat_n(start, ends.len());
                    starts.zip(&ends).map(|(mut string, end)| {
                        string.push(end.clone());
                        string
                    })
                });
                strings = longer.collect();
            }
            all.extend(strings.into_iter().map(Term::sequence));
        }
    }
    Some(all)
}

/// The productions of `rule`, and then those of its helpers, numbered from `first_helper`.
fn state_rules(machine: &Machine, rule: RuleId, first_helper: RuleId) -> Vec<Term> {
    let states = &machine.states;
    let only_arc = |state: usize| match states[state].arcs[..] {
        [arc] if !states[state].is_final => Some(arc),
        _ => None,
    };
    let run = |state: usize| std::iter::successors(only_arc(state), |arc| only_arc(arc.1));
    let mut entries = vec![0; states.len()];
    entries[0] = 1;
    machine.arcs().for_each(|(_, _, to)| entries[to] += 1);
    let is_named = |state: usize| match only_arc(state) {
        Some(_) => entries[state] > 1 && run(state).nth(REPEATED).is_some(),
        None => !machine.only_returns(state),
    };
    let helpers: Vec<usize> = (1..states.len()).filter(|&state| is_named(state)).collect();
    let from = |mut state: usize| {
        let mut items = Vec::new();
        while let Some((symbol, to)) = only_arc(state).filter(|_| !is_named(state)) {
            items.push(Term::symbol(symbol));
            state = to;
        }
        let helper = helpers.binary_search(&state).map(|at| RuleId::new(first_helper.index() + at));
        items.extend(is_named(state).then(|| Term::symbol(helper.unwrap_or(rule))));
        Term::sequence(items)
    };
    let shared = shared_states(machine);
    let productions = |&state: &usize| {
        let part = shared[state].filter(|&part| only_arc(part).is_none());
        let is_own = |arc: &&_| part.is_none_or(|part| !states[part].arcs.contains(arc));
        let own = states[state].arcs.iter().filter(is_own);
        let ends = states[state].is_final && part.is_none_or(|part| !states[part].is_final);
        let own = own.map(|&(symbol, to)| Term::symbol(symbol).then(from(to)));
        Term::choice(own.chain(part.map(from)).chain(ends.then(Term::empty)))
    };
    [0].iter().chain(&helpers).map(productions).collect()
}
