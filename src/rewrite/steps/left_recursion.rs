//! Removes left recursion: `A -> A x | y` is `A -> y x*`.
//!
//! In a group of rules that begin with one another, each in turn takes the bodies of the earlier
//! ones in place of their calls, until it can begin only with itself or a later one (Paull's
//! algorithm, as in Aho, Sethi and Ullman). The textbook version needs a grammar without empty
//! alternatives. Here the empty case of a rule is set apart only where it hides a cycle.

use rustc_hash::FxHashMap;

use super::splitting::{Split, Splitter};
use crate::grammar::{Budget, RuleId};
use crate::rewrite::factoring::factor_both_ends;
use crate::rewrite::left_corners::{left_corner_graph, left_corners, substitute_left_corners};
use crate::rewrite::machine::Machine;
use crate::rewrite::machine_to_terms::{is_small_enough, machine_to_terms};
use crate::rewrite::term::Term;
use crate::rewrite::working::WorkingGrammar;

/// Which rules are treated, and in which order.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::rewrite) enum RuleOrder {
    /// In every rule, and in the order of the file, as textbooks do.
    Textbook,
    /// In the rules that the axiom reaches, looking for LL(1).
    Forwards,
    /// The same from the last rule, so that a group ends up in the rule by which it is entered.
    Backwards,
}

/// The left-recursive groups of rules, each after those that it can begin with.
pub(in crate::rewrite) fn groups(working: &WorkingGrammar, order: RuleOrder) -> Vec<Vec<RuleId>> {
    let is_wanted = match order {
        RuleOrder::Textbook => working.reached(&working.roots),
        RuleOrder::Forwards | RuleOrder::Backwards => working.reached(&[working.axiom()]),
    };
    let graph = left_corner_graph(working);
    // With no terminal to put in front, `S -> S` is the only way to say that there is no sentence.
    let is_hopeless = |rule: RuleId| working.body(rule).callee() == Some(rule);
    let mut groups = Vec::new();
    for mut group in graph.components() {
        let member = group[0];
        let is_cycle = group.len() > 1 || graph.of(member).any(|corner| corner == member);
        if is_cycle && is_wanted[member] && !is_hopeless(RuleId::new(member)) {
            group.sort_unstable();
            if order == RuleOrder::Backwards {
                group.reverse();
            }
            groups.push(group.into_iter().map(RuleId::new).collect());
        }
    }
    groups
}

/// Every rule of the groups must be productive. The error is a rule that passed a limit; the
/// grammar is then still equivalent, and no later group has been tried.
pub(in crate::rewrite) fn remove(
    working: &mut WorkingGrammar,
    order: RuleOrder,
    budget: &mut Budget,
) -> Result<(), RuleId> {
    let groups = groups(working, order);
    let mut splitter = Splitter::new(working, budget);
    let mut outcome = Ok(());
    for group in groups {
        if remove_in(&mut splitter, &group, order).is_none() {
            outcome = Err(group[0]);
            break;
        }
    }
    splitter.inline_helpers();
    outcome
}

/// A step that is recorded only if its whole group succeeds: its kind, rule and text.
type Note = (&'static str, RuleId, String);

/// The new bodies of a group, and what was done to get each.
struct Solution {
    bodies: Vec<Term>,
    notes: Vec<Note>,
}

/// Tries first with the nullable members as they are, which keeps the result closest to the input.
fn remove_in(splitter: &mut Splitter, group: &[RuleId], order: RuleOrder) -> Option<()> {
    let is_nullable = |rule: &RuleId| splitter.working.is_nullable(&Term::symbol(*rule));
    let nullable: Vec<RuleId> = group.iter().copied().filter(is_nullable).collect();
    splitter.whole = nullable.iter().copied().collect();
    let direct = solve(splitter, group, order);
    splitter.whole.clear();
    let (group, Solution { bodies, notes }) = match direct {
        Some(solution) => (group.to_vec(), solution),
        None if nullable.is_empty() => return None,
        None => {
            let group = separate_empty(splitter, group, &nullable)?;
            let mut solution = solve(splitter, &group, order)?;
            let text = format!(
                "removed the left recursion of {}, after setting the empty string apart",
                splitter.working.names(nullable.iter().copied())
            );
            solution.notes = vec![("left-recursion", nullable[0], text)];
            (group, solution)
        }
    };
    splitter.fill_helpers()?;
    for (rule, body) in group.into_iter().zip(bodies) {
        if body != *splitter.working.body(rule) {
            splitter.working.set(rule, body);
        }
    }
    for (kind, rule, text) in notes {
        splitter.working.note(kind, rule, text);
    }
    Some(())
}

/// Makes each nullable member `A -> A_nonempty | ε`, and gives the group that is left, in which
/// no rule is nullable.
fn separate_empty(
    splitter: &mut Splitter,
    group: &[RuleId],
    nullable: &[RuleId],
) -> Option<Vec<RuleId>> {
    let mut nonempty_of = FxHashMap::default();
    for &rule in nullable {
        nonempty_of.insert(rule, splitter.nonempty(&Term::symbol(rule))?.callee()?);
    }
    splitter.fill_helpers()?;
    let optional =
        |rule: RuleId| nonempty_of.get(&rule).map(|&helper| Term::symbol(helper).option());
    let group: Vec<RuleId> =
        group.iter().map(|rule| *nonempty_of.get(rule).unwrap_or(rule)).collect();
    for &rule in &group {
        let body =
            substitute_left_corners(splitter.working, splitter.working.body(rule), &optional);
        let body = splitter.checked(body)?;
        splitter.working.set(rule, body);
    }
    for &rule in nullable {
        splitter.working.set(rule, optional(rule)?);
    }
    Some(group)
}

/// Fails on a limit, and where a nullable member still hides a cycle at the end.
fn solve(splitter: &mut Splitter, group: &[RuleId], order: RuleOrder) -> Option<Solution> {
    let rank: FxHashMap<RuleId, usize> = group.iter().copied().zip(0..).collect();
    let earliest = |working: &WorkingGrammar, body: &Term| {
        left_corners(working, body).iter().filter_map(|corner| rank.get(corner).copied()).min()
    };
    let mut solution = Solution { bodies: Vec::new(), notes: Vec::new() };
    for (index, &rule) in group.iter().enumerate() {
        let mut body = splitter.working.body(rule).clone();
        let mut taken = Vec::new();
        splitter.opened.clear();
        while let Some(earlier) = earliest(splitter.working, &body).filter(|&at| at < index) {
            // Each turn must get further through the group.
            if taken.last().is_some_and(|last| rank[last] >= earlier) {
                return None;
            }
            let Split { tail, rest } = splitter.split(&body, group[earlier])?;
            let inlined = solution.bodies[earlier].clone().then(tail);
            let is_rest_first = body.options().first() == rest.options().first();
            body = splitter.checked(if is_rest_first {
                rest.or(inlined)
            } else {
                inlined.or(rest)
            })?;
            taken.push(group[earlier]);
        }
        let Split { tail, rest } = splitter.split(&body, rule)?;
        let is_recursive = !tail.is_nothing();
        body = splitter.checked(rest.then(factor_both_ends(&tail).star()))?;
        if order != RuleOrder::Textbook && earliest(splitter.working, &body) == Some(index) {
            body = with_loops(splitter, rule, &body)?;
        }
        if earliest(splitter.working, &body).is_some_and(|at| at <= index) {
            return None;
        }
        solution.bodies.push(body);
        solution.notes.extend(explain(splitter, rule, &taken, is_recursive));
    }
    Some(solution)
}

/// `S -> S S | x | ε` is just `x*`.
fn with_loops(splitter: &mut Splitter, rule: RuleId, body: &Term) -> Option<Term> {
    let machine = Machine::of_term(body, splitter.budget)?.with_loops(rule, splitter.budget);
    let mut bodies =
        machine_to_terms(&machine.filter(is_small_enough)?, rule, splitter.working.next_rule());
    if bodies.len() == 1 { bodies.pop() } else { None }
}

fn explain(splitter: &Splitter, rule: RuleId, taken: &[RuleId], is_recursive: bool) -> Vec<Note> {
    let working = &splitter.working;
    let mut notes = Vec::new();
    let name = working.name(rule);
    if !splitter.opened.is_empty() {
        let nullable = working.names(splitter.opened.iter().copied());
        let text =
            format!("set apart the empty case of {nullable} in {name}: it hid left recursion");
        notes.push(("expose", rule, text));
    }
    if !taken.is_empty() {
        let others = working.names(taken.iter().copied());
        let text =
            format!("inlined {others} at the start of {name}: the left recursion was indirect");
        notes.push(("inline", rule, text));
    }
    if is_recursive {
        let text =
            format!("removed the left recursion of {name}: what followed {name} now repeats");
        notes.push(("left-recursion", rule, text));
    }
    notes
}
