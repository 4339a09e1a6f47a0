//! Removes left recursion: `A -> A x | y` is `A -> y x*`.
//!
//! In a group of rules that begin with one another, each in turn takes the bodies of the earlier
//! ones in place of their calls, until it can begin only with itself or a later one.

use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::corners::{Cutter, corner_graph, left_corners, substitute_corners};
use super::express::{can_express, express};
use super::factor::both_ends;
use super::machine::Machine;
use super::term::{Shape, Term};
use crate::grammar::Budget;
use crate::grammar::{ExprKind, RuleId};

/// How to go about it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    /// In every rule, and in the order of the file, as textbooks do.
    Textbook,
    /// In the rules that the axiom reaches, looking for LL(1).
    Forwards,
    /// The same from the last rule, so that a group ends up in the rule by which it is entered.
    Backwards,
}

/// The left-recursive groups of rules, each after those that it can begin with.
pub(super) fn groups(bench: &Bench, manner: Manner) -> Vec<Vec<RuleId>> {
    let roots = if manner == Manner::Textbook { bench.roots.clone() } else { vec![bench.axiom()] };
    let (graph, is_wanted) = (corner_graph(bench), bench.reached(roots));
    // With no terminal to put in front, `S -> S` is the only way to say that there is no sentence.
    let is_hopeless = |rule: RuleId| bench.body(rule).callee() == Some(rule);
    let cycles = graph.components().filter(|group| {
        is_wanted[group[0]]
            && !is_hopeless(RuleId::new(group[0]))
            && (group.len() > 1 || graph.of(group[0]).any(|it| it == group[0]))
    });
    let ordered = cycles.map(|mut group| {
        group.sort_unstable();
        if manner == Manner::Backwards {
            group.reverse();
        }
        group.into_iter().map(RuleId::new).collect()
    });
    ordered.collect()
}

/// Every rule of the groups must be productive. The error is a rule that passed a limit; the
/// grammar is then still equivalent, and no later group has been tried.
pub(super) fn remove(bench: &mut Bench, manner: Manner, budget: &mut Budget) -> Result<(), RuleId> {
    let groups = groups(bench, manner);
    let mut cutter = Cutter::new(bench, budget);
    let done = groups.iter().try_for_each(|it| remove_in(&mut cutter, it, manner).ok_or(it[0]));
    cutter.inline_helpers();
    done
}

/// The new bodies of a group, and what was done to get each.
struct Solution {
    bodies: Vec<Term>,
    notes: Vec<(&'static str, RuleId, String)>,
}

fn remove_in(cutter: &mut Cutter, group: &[RuleId], manner: Manner) -> Option<()> {
    let is_nullable = |rule: &RuleId| cutter.bench.is_nullable(&Term::symbol(*rule));
    let nullable: Vec<RuleId> = group.iter().copied().filter(is_nullable).collect();
    cutter.whole = nullable.iter().copied().collect();
    let direct = solve(cutter, group, manner);
    cutter.whole.clear();
    let (group, Solution { bodies, notes }) = match direct {
        Some(solution) => (group.to_vec(), solution),
        None if nullable.is_empty() => return None,
        None => {
            let group = separate_empty(cutter, group, &nullable)?;
            let mut solution = solve(cutter, &group, manner)?;
            let text = format!(
                "removed the left recursion of {}, after setting the empty string apart",
                cutter.bench.names(nullable.iter().copied())
            );
            solution.notes = vec![("left-recursion", nullable[0], text)];
            (group, solution)
        }
    };
    cutter.fill_helpers()?;
    for (rule, body) in group.into_iter().zip(bodies) {
        if body != *cutter.bench.body(rule) {
            cutter.bench.set(rule, body);
        }
    }
    notes.into_iter().for_each(|(kind, rule, text)| cutter.bench.note(kind, rule, text));
    Some(())
}

/// Makes each nullable member `A -> A_nonempty | ε`, and gives the group that is left, in which
/// no rule is nullable.
fn separate_empty(
    cutter: &mut Cutter,
    group: &[RuleId],
    nullable: &[RuleId],
) -> Option<Vec<RuleId>> {
    let mut solid = FxHashMap::default();
    for &rule in nullable {
        solid.insert(rule, cutter.nonempty(&Term::symbol(rule))?.callee()?);
    }
    cutter.fill_helpers()?;
    let optional = |rule: RuleId| solid.get(&rule).map(|&helper| Term::symbol(helper).option());
    let group: Vec<RuleId> = group.iter().map(|rule| *solid.get(rule).unwrap_or(rule)).collect();
    for &rule in &group {
        let body = substitute_corners(cutter.bench, cutter.bench.body(rule), &optional);
        let body = cutter.checked(body)?;
        cutter.bench.set(rule, body);
    }
    for &rule in nullable {
        cutter.bench.set(rule, optional(rule)?);
    }
    Some(group)
}

/// Fails on a limit, and where a nullable member still hides a cycle at the end.
fn solve(cutter: &mut Cutter, group: &[RuleId], manner: Manner) -> Option<Solution> {
    let rank: FxHashMap<RuleId, usize> = group.iter().copied().zip(0..).collect();
    let earliest = |bench: &Bench, body: &Term| {
        left_corners(bench, body).iter().filter_map(|corner| rank.get(corner).copied()).min()
    };
    let mut solution = Solution { bodies: Vec::new(), notes: Vec::new() };
    for (index, &rule) in group.iter().enumerate() {
        let (mut body, mut taken) = (cutter.bench.body(rule).clone(), Vec::new());
        cutter.opened.clear();
        while let Some(earlier) = earliest(cutter.bench, &body).filter(|&at| at < index) {
            if taken.last().is_some_and(|last| rank[last] >= earlier) {
                return None;
            }
            let (tail, rest) = cutter.split(&body, group[earlier])?;
            let inlined = solution.bodies[earlier].clone().then(tail);
            let is_rest_first = body.options().first() == rest.options().first();
            body =
                cutter.checked(if is_rest_first { rest.or(inlined) } else { inlined.or(rest) })?;
            taken.push(group[earlier]);
        }
        let (tail, rest) = cutter.split(&body, rule)?;
        let is_recursive = !tail.is_nothing();
        body = cutter.checked(rest.then(both_ends(&tail).star()))?;
        if manner != Manner::Textbook && earliest(cutter.bench, &body) == Some(index) {
            body = with_loops(cutter, rule, &body)?;
        }
        if earliest(cutter.bench, &body).is_some_and(|at| at <= index) {
            return None;
        }
        solution.bodies.push(body);
        solution.notes.extend(explain(cutter, rule, &taken, is_recursive));
    }
    Some(solution)
}

/// `S -> S S | x | ε` is just `x*`.
fn with_loops(cutter: &mut Cutter, rule: RuleId, body: &Term) -> Option<Term> {
    let machine = Machine::of_term(body, cutter.budget)?.with_loops(rule, cutter.budget);
    let mut bodies = express(&machine.filter(can_express)?, rule, cutter.bench.next_rule());
    bodies.pop().filter(|_| bodies.is_empty())
}

fn explain(
    cutter: &Cutter,
    rule: RuleId,
    taken: &[RuleId],
    is_recursive: bool,
) -> Vec<(&'static str, RuleId, String)> {
    let (bench, mut notes) = (&cutter.bench, Vec::new());
    let name = bench.name(rule);
    if !cutter.opened.is_empty() {
        let nullable = bench.names(cutter.opened.iter().copied());
        let text =
            format!("set apart the empty case of {nullable} in {name}: it hid left recursion");
        notes.push(("expose", rule, text));
    }
    if !taken.is_empty() {
        let others = bench.names(taken.iter().copied());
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

/// Keeps every loop from turning on the empty string, for as a tail rule it would be left-recursive.
pub(super) fn make_loops_advance(bench: &mut Bench, budget: &mut Budget) -> Result<(), RuleId> {
    fn advancing(cutter: &mut Cutter, term: &Term) -> Option<Term> {
        let parts = term.parts().iter().map(|part| advancing(cutter, part));
        let term = term.with_parts(parts.collect::<Option<_>>()?);
        match term.shape() {
            Shape::Star(body) | Shape::Plus(body) if cutter.bench.is_nullable(body) => {
                Some(cutter.nonempty(body)?.star())
            }
            _ => Some(term),
        }
    }
    let mut rules = bench.live_rules();
    let mut cutter = Cutter::new(bench, budget);
    while let Some(rule) = rules.pop() {
        let (before, known) = (cutter.bench.body(rule).clone(), cutter.bench.next_rule());
        let body = advancing(&mut cutter, &before).ok_or(rule)?;
        cutter.fill_helpers().ok_or(rule)?;
        rules.extend(cutter.bench.rules().skip(known.index()));
        if body != before || has_idle_loop(cutter.bench, rule) {
            cutter.bench.set(rule, body);
        }
    }
    cutter.inline_helpers();
    Ok(())
}

/// Whether a rule is written with a loop like `(x?)*`, which its term has lost already.
fn has_idle_loop(bench: &Bench, rule: RuleId) -> bool {
    let written = bench.original.grammar().rules.get(rule.index());
    let mut found = false;
    for alternative in written.iter().flat_map(|rule| &rule.alternatives) {
        alternative.walk(&mut |expr| {
            found |= matches!(expr.kind, ExprKind::Repeat { max: None, .. })
                && Term::from_alternatives(expr.children()).matches_empty();
        });
    }
    found
}
