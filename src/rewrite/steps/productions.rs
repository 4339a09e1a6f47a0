//! To plain BNF, with tail rules where there were loops.
//!
//! A rewritten rule gets one rule for each state of its machine that has a choice. That gives the
//! `E -> T E'` of textbooks, and productions that are LL(1) whenever the machine is.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::bnf::{Classical, Expansion, expand, plain_symbols};
use crate::grammar::{Budget, Error, RuleId, Symbol};
use crate::rewrite::machine::Machine;
use crate::rewrite::machine_to_terms::included_states;
use crate::rewrite::term::{Shape, Term};
use crate::rewrite::working::{WorkingGrammar, analyze};

/// The longest run of symbols that is repeated in several productions rather than named.
const REPEATED: usize = 3;
/// The most productions that the choices of an inlined rule are multiplied into.
const MULTIPLIED: usize = 64;

/// Which rules are written from their machines.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::rewrite) enum Tails {
    None,
    Changed,
    /// Also those whose productions would clash only because of how the rule is written.
    ForLl1,
}

pub(in crate::rewrite) fn to_bnf(
    working: &mut WorkingGrammar,
    tails: Tails,
    budget: &mut Budget,
) -> Result<(), Error> {
    let clashing = if tails == Tails::ForLl1 { clashing(working)? } else { Default::default() };
    for rule in working.live_rules() {
        if !working.is_changed(rule) && !clashing.contains(&rule) {
            continue;
        }
        let body = working.body(rule).clone();
        if tails == Tails::None {
            if let Some(strings) = multiplied(&body) {
                working.set(rule, Term::choice(strings));
            }
            continue;
        }
        let machine = Machine::of_term(&body, budget)
            .ok_or_else(|| working.refusal(rule, "writing it as productions"))?;
        let first = working.next_rule();
        let name = working.name(rule).to_owned();
        let bodies = StateRules::new(&machine, rule, first).bodies();
        working.set_with_named_helpers(rule, bodies, |name| format!("{name}'"));
        let helpers = working.names(working.rules().skip(first.index()));
        let with = if helpers.is_empty() { helpers } else { format!(", continued in {helpers}") };
        if clashing.contains(&rule) {
            let text = format!("left-factored {name}{with}: its productions began alike");
            working.note("left-factor", rule, text);
        } else if !with.is_empty() {
            working.note("expand", rule, format!("wrote {name} as productions{with}"));
        }
    }
    expand_operators(working)
}

/// Writes the operators that are left as helper rules, as the classical analysis does.
fn expand_operators(working: &mut WorkingGrammar) -> Result<(), Error> {
    let before = working.grammar();
    let live = working.live_rules();
    let Expansion { grammar, owners } = expand(&before)?;
    let mut helpers = vec![Vec::new(); before.rules.len()];
    for rule in grammar.rules().skip(before.rules.len()) {
        let owner = owners[rule.index()];
        let helper = working.helper(owner, grammar.name(rule));
        working.set(helper, Term::from_alternatives(&grammar[rule].alternatives));
        helpers[owner.index()].push(helper);
    }
    for rule in live {
        if before[rule].alternatives.iter().all(|it| plain_symbols(it).is_some()) {
            continue;
        }
        working.set(rule, Term::from_alternatives(&grammar[rule].alternatives));
        let added = working.names(helpers[rule.index()].iter().copied());
        let with = if added.is_empty() { added } else { format!(", with {added}") };
        working.note("expand", rule, format!("wrote {} as productions{with}", working.name(rule)));
    }
    Ok(())
}

/// The unchanged rules whose productions would clash where their machines have merged them.
fn clashing(working: &WorkingGrammar) -> Result<FxHashSet<RuleId>, Error> {
    let analysis = Arc::new(analyze(working.grammar())?);
    let owners = expand(analysis.grammar())?.owners;
    let at_fault = analysis.conflicts().iter().map(|it| analysis.network().rule_of(it.state));
    let at_fault: FxHashSet<RuleId> = at_fault.collect();
    let clashes = Classical::new(&analysis)?.clashes();
    let rules: std::collections::BTreeSet<RuleId> =
        clashes.iter().map(|clash| owners[clash.rule.index()]).collect();
    let is_merged = |rule: &RuleId| {
        !working.is_changed(*rule)
            && (!at_fault.contains(rule) || !working.body(*rule).is_deterministic())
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
            let mut strings: Vec<Vec<Term>> = vec![Vec::new()];
            for item in items {
                let ends = multiplied(item).filter(|it| it.len() * strings.len() <= MULTIPLIED)?;
                let mut longer = Vec::new();
                for mut start in strings {
                    // The last string takes `start` itself, so a long sequence is not copied.
                    let Some((last, others)) = ends.split_last() else { break };
                    for end in others {
                        longer.push([start.as_slice(), std::slice::from_ref(end)].concat());
                    }
                    start.push(last.clone());
                    longer.push(start);
                }
                strings = longer;
            }
            all.extend(strings.into_iter().map(Term::sequence));
        }
    }
    Some(all)
}

/// The productions of a machine. A state is a rule if it has a choice, or starts a long shared run.
struct StateRules<'a> {
    machine: &'a Machine,
    /// For each state that is a rule, which one.
    rule_of: Vec<Option<RuleId>>,
    included: Vec<Option<usize>>,
}

impl<'a> StateRules<'a> {
    /// The initial state is `rule`, and the helpers are numbered from `first_helper`.
    fn new(machine: &'a Machine, rule: RuleId, first_helper: RuleId) -> Self {
        let mut entries = vec![0; machine.state_count()];
        entries[0] = 1;
        for (_, _, to) in machine.arcs() {
            entries[to] += 1;
        }
        let is_named = |state: usize| match only_arc(machine, state) {
            Some(first) => {
                let mut run = std::iter::successors(Some(first), |arc| only_arc(machine, arc.1));
                entries[state] > 1 && run.nth(REPEATED).is_some()
            }
            None => !machine.only_returns(state),
        };
        let mut rule_of = vec![None; machine.state_count()];
        rule_of[0] = is_named(0).then_some(rule);
        for (helper, state) in (1..machine.state_count()).filter(|&it| is_named(it)).enumerate() {
            rule_of[state] = Some(RuleId::new(first_helper.index() + helper));
        }
        Self { machine, rule_of, included: included_states(machine) }
    }

    /// The body of the rule, and then those of its helpers.
    fn bodies(&self) -> Vec<Term> {
        let named = self.machine.states().filter(|&it| it == 0 || self.rule_of[it].is_some());
        named.map(|state| self.productions(state)).collect()
    }

    /// A state that has all the moves of another has that one's rule as an alternative.
    fn productions(&self, state: usize) -> Term {
        let machine = self.machine;
        let part = self.included[state].filter(|&part| only_arc(machine, part).is_none());
        let mut productions = Vec::new();
        for &(symbol, to) in machine.arcs_of(state) {
            if part.is_none_or(|part| !machine.arcs_of(part).contains(&(symbol, to))) {
                productions.push(Term::symbol(symbol).then(self.continuation(to)));
            }
        }
        if let Some(part) = part {
            productions.push(self.continuation(part));
        }
        if machine.is_final(state) && part.is_none_or(|part| !machine.is_final(part)) {
            productions.push(Term::empty());
        }
        Term::choice(productions)
    }

    /// The symbols from `state` up to the end or to the next state that is a rule, and that rule.
    fn continuation(&self, mut state: usize) -> Term {
        let mut items = Vec::new();
        while self.rule_of[state].is_none()
            && let Some((symbol, to)) = only_arc(self.machine, state)
        {
            items.push(Term::symbol(symbol));
            state = to;
        }
        if let Some(rule) = self.rule_of[state] {
            items.push(Term::symbol(rule));
        }
        Term::sequence(items)
    }
}

/// The arc of a state that has no other move.
fn only_arc(machine: &Machine, state: usize) -> Option<(Symbol, usize)> {
    match machine.arcs_of(state) {
        [arc] if !machine.is_final(state) => Some(*arc),
        _ => None,
    }
}
