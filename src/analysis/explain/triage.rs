//! The conflicts of a grammar in groups by rule and cause, worst first.
//!
//! Rules that call one another first are one left recursion, and mending it removes every conflict
//! in which such a call competes. Those conflicts are one group, whichever rules they lie in.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::review::Review;
use crate::analysis::Analysis;
use crate::analysis::lookahead::Need;
use crate::grammar::RuleId;

/// Why one token does not decide. The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    Ambiguity,
    /// A left recursion with a conflict that has a sentence with two trees.
    AmbiguousLeftRecursion,
    LeftRecursion,
    /// No number of tokens is enough.
    Unbounded,
    /// This many tokens are not enough, and no more is known.
    MoreThan(Reverse<usize>),
    /// An automaton that scans ahead decides.
    Scan,
    Tokens(Reverse<usize>),
    /// A left recursion among whose operators precedence decides, so it is written on purpose.
    Operators,
}

/// The conflicts of one rule that have one cause, or a left recursion with those that it causes.
#[derive(Debug)]
pub(crate) struct Group {
    pub cause: Cause,
    /// In the order of the grammar; never empty.
    pub rules: Vec<RuleId>,
    /// Indices into the cycles of the review.
    pub cycles: Vec<usize>,
    /// Indices into the conflicts of the analysis. A left recursion may have none.
    pub conflicts: Vec<usize>,
}

impl Group {
    fn new(cause: Cause, rules: Vec<RuleId>) -> Self {
        Self { cause, rules, cycles: Vec::new(), conflicts: Vec::new() }
    }
}

/// The groups of the rules that are wanted: by cause, then the largest, then the earliest first.
/// `is_ambiguous` takes the index of a conflict.
pub(crate) fn groups(
    analysis: &Analysis,
    review: &Review,
    is_wanted: &dyn Fn(RuleId) -> bool,
    is_ambiguous: &dyn Fn(usize) -> bool,
) -> Vec<Group> {
    let mut recursions = left_recursions(analysis, review);
    let mut others: BTreeMap<(usize, Cause), Group> = BTreeMap::new();
    for (index, conflict) in analysis.conflicts().iter().enumerate() {
        let rule = analysis.network().rule_of(conflict.state);
        if !is_wanted(rule) {
            continue;
        }
        let cause = cause(&review.lookahead.needs[index], is_ambiguous(index));
        let group = match recursions.get_mut(&analysis.left_corners.group(rule)) {
            Some(recursion) if cause.is_left_recursion() => recursion,
            _ => others.entry((rule.index(), cause)).or_insert(Group::new(cause, vec![rule])),
        };
        group.cause = group.cause.min(cause);
        group.conflicts.push(index);
    }
    recursions.retain(|_, group| group.rules.iter().any(|&rule| is_wanted(rule)));
    let operator_rules: FxHashSet<RuleId> = review.operator_rules.iter().copied().collect();
    for group in recursions.values_mut() {
        if group.rules.iter().all(|rule| operator_rules.contains(rule)) {
            group.cause = Cause::Operators;
        }
    }
    let mut groups: Vec<Group> = recursions.into_values().chain(others.into_values()).collect();
    groups.sort_by_key(|it| (it.cause, Reverse(it.conflicts.len()), it.rules[0].index()));
    groups
}

/// A group without conflicts for each left recursion, under the number that its rules share.
fn left_recursions(analysis: &Analysis, review: &Review) -> BTreeMap<u32, Group> {
    let network = analysis.network();
    let mut groups = BTreeMap::new();
    for rule in analysis.left_recursive() {
        let entry = groups.entry(analysis.left_corners.group(rule));
        entry.or_insert(Group::new(Cause::LeftRecursion, Vec::new())).rules.push(rule);
    }
    for (index, cycle) in review.cycles.iter().enumerate() {
        let Some(step) = cycle.first() else { continue };
        let caller = network.rule_of(network.arc(step.call).from);
        if let Some(group) = groups.get_mut(&analysis.left_corners.group(caller)) {
            group.cycles.push(index);
        }
    }
    groups
}

fn cause(need: &Need, is_ambiguous: bool) -> Cause {
    match need {
        Need::LeftRecursive if is_ambiguous => Cause::AmbiguousLeftRecursion,
        Need::LeftRecursive => Cause::LeftRecursion,
        _ if is_ambiguous => Cause::Ambiguity,
        Need::Unbounded | Need::Never => Cause::Unbounded,
        Need::MoreThan(tried) => Cause::MoreThan(Reverse(*tried)),
        Need::Scan(_) => Cause::Scan,
        Need::Tokens(k, _) => Cause::Tokens(Reverse(*k)),
    }
}

impl Cause {
    fn is_left_recursion(self) -> bool {
        matches!(self, Self::LeftRecursion | Self::AmbiguousLeftRecursion)
    }
}
