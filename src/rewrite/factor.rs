//! Left-factoring: a prefix that several alternatives share is written once.

use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::express::{can_express, express};
use super::machine::Machine;
use super::term::{Shape, Term};
use crate::grammar::Budget;

/// Prefixes within prefixes. Each adds a pair of brackets.
const DEEPEST: usize = 60;

#[derive(Clone, Copy, PartialEq)]
enum End {
    Front,
    Back,
}

/// Factors every rule in use.
pub(super) fn left_factor(bench: &mut Bench, budget: &mut Budget) {
    for rule in bench.live_rules() {
        let before = bench.body(rule).clone();
        let mut parts = vec![prefixes(&before)];
        // A prefix may also hide in an option or a loop, as in `a? a b`.
        if !parts[0].is_deterministic()
            && let Some(machine) = Machine::of_term(&before, budget).filter(can_express)
        {
            let other = express(&machine, rule, bench.next_rule());
            if other.iter().all(Term::is_deterministic) {
                parts = other;
            }
        }
        // A term has lost already an alternative that was written twice.
        let written = bench.original.grammar().rules.get(rule.index());
        let has_twins = !bench.is_changed(rule)
            && written.is_some_and(|it| it.alternatives.len() > before.options().len());
        if (parts[0] != before || has_twins) && bench.fits(&parts[0]) {
            bench.set_with_helpers(rule, parts);
            let text = format!("left-factored {}: alternatives began alike", bench.name(rule));
            bench.note("left-factor", rule, text);
        }
    }
}

/// The term with the common prefixes of each choice in it written once.
pub(super) fn prefixes(term: &Term) -> Term {
    let term = term.with_parts(term.parts().iter().map(prefixes).collect());
    match term.shape() {
        Shape::Choice(_) => share(&term, End::Front, false, DEEPEST),
        _ => term,
    }
}

/// The options of `term`, with their common prefixes and then their common endings written once.
pub(super) fn both_ends(term: &Term) -> Term {
    share_both(term, DEEPEST)
}

fn share_both(term: &Term, depth: usize) -> Term {
    share(&share(term, End::Front, true, depth), End::Back, true, depth)
}

fn share(term: &Term, end: End, goes_both_ways: bool, depth: usize) -> Term {
    let options = term.options();
    if options.len() < 2 || depth == 0 {
        return term.clone();
    }
    let from_end = |option: &Term, at: usize| {
        let items = option.items();
        let index = if end == End::Front { Some(at) } else { items.len().checked_sub(at + 1) };
        items.get(index?).cloned()
    };
    let (mut groups, mut group_of) = (Vec::<Vec<Term>>::new(), FxHashMap::default());
    for option in options {
        let group = *group_of.entry(from_end(&option, 0)).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(option);
    }
    Term::choice(groups.into_iter().map(|mut group| {
        if group.len() == 1 {
            return group.remove(0);
        }
        let is_shared = |&at: &usize| {
            let first = from_end(&group[0], at);
            first.is_some() && group.iter().all(|option| from_end(option, at) == first)
        };
        let length = (0..).take_while(is_shared).count();
        let cut = |option: &Term| {
            let items = option.items();
            let at = if end == End::Front { length } else { items.len() - length };
            let (front, back) = items.split_at(at);
            let parts = if end == End::Front { [front, back] } else { [back, front] };
            parts.map(|part| Term::sequence(part.iter().cloned()))
        };
        let [shared, _] = cut(&group[0]);
        let rest = Term::choice(group.iter().map(|option| cut(option)[1].clone()));
        let rest = match goes_both_ways {
            true => share_both(&rest, depth - 1),
            false => share(&rest, end, false, depth - 1),
        };
        if end == End::Front { shared.then(rest) } else { rest.then(shared) }
    }))
}
