//! Right-recursive lists, which run as loops so that their length is not held to be nesting.
//!
//! A list is a rule that ends by calling itself, at once (`L -> 'a' L | ε`) or through a helper
//! that nothing else calls (`L -> 'a' R` with `R -> ',' L | ε`).

use crate::analysis::{Analysis, call_components};
use crate::grammar::RuleId;
use crate::network::Transition;

/// What becomes of a call that ends a list or its helper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tail {
    /// The list calls itself.
    Again,
    /// The list calls its helper, which may hand a call back.
    Helper,
    /// The helper calls the list.
    HandBack,
}

/// For each rule, the list that it is or that it helps.
pub(super) struct Lists(Vec<Option<RuleId>>);

/// The rule that `arc` calls, if nothing can come after it.
fn last_callee(analysis: &Analysis, arc: Transition) -> Option<RuleId> {
    arc.callee().filter(|_| analysis.network().only_returns(arc.to))
}

/// The one other rule that calls `rule`, if each only ends with the other and one can be empty.
fn list_helped_by(analysis: &Analysis, rule: RuleId) -> Option<RuleId> {
    let network = analysis.network();
    let list = network.rule_of(analysis.call_sites(rule).next()?.from);
    let ends_list =
        |arc: Transition| network.rule_of(arc.from) == list && network.only_returns(arc.to);
    let is_helper = rule != list
        && rule != analysis.grammar().axiom()
        && (analysis.is_nullable(rule) || analysis.is_nullable(list))
        && analysis.call_sites(rule).all(ends_list)
        && network.machine_arcs(rule).any(|arc| last_callee(analysis, arc) == Some(list));
    is_helper.then_some(list)
}

/// Whether `rule` is to run as a loop. By rule, `helped` has the list that it helps, and
/// `components` the number of its group of mutually recursive rules.
fn is_list(
    analysis: &Analysis,
    rule: RuleId,
    helped: &[Option<RuleId>],
    components: &[usize],
) -> bool {
    let network = analysis.network();
    let repeats = |arc: Transition| {
        last_callee(analysis, arc).is_some_and(|to| to == rule || helped[to.index()] == Some(rule))
    };
    if helped[rule.index()].is_some() || !network.machine_arcs(rule).any(repeats) {
        return false;
    }
    let is_recursive = |callee: RuleId| components[callee.index()] == components[rule.index()];
    let nests = |arc: Transition| !repeats(arc) && arc.callee().is_some_and(is_recursive);
    let ends = |arc: Transition| !repeats(arc) && network.only_returns(arc.to);
    // A choice of constructs that nest anyway, as statements do, reads better as recursion.
    let is_construct = network.arcs(network.initial(rule)).len() > 2
        && network.machine_arcs(rule).any(ends)
        && network.machine_arcs(rule).any(nests);
    !is_construct
}

impl Lists {
    pub fn none() -> Self {
        Self(Vec::new())
    }

    pub fn new(analysis: &Analysis) -> Self {
        let (network, rules) = (analysis.network(), analysis.grammar().rules());
        let mut components = vec![0; rules.len()];
        for (component, members) in call_components(network).iter().enumerate() {
            for rule in members {
                components[rule.index()] = component;
            }
        }
        let helped: Vec<_> = rules.clone().map(|rule| list_helped_by(analysis, rule)).collect();
        let are_lists: Vec<bool> =
            rules.clone().map(|rule| is_list(analysis, rule, &helped, &components)).collect();
        let lists = rules.map(|rule| helped[rule.index()].unwrap_or(rule));
        Self(lists.map(|list| are_lists[list.index()].then_some(list)).collect())
    }

    /// The list that `rule` is or helps.
    pub fn of(&self, rule: RuleId) -> Option<RuleId> {
        *self.0.get(rule.index())?
    }

    pub fn tail(&self, analysis: &Analysis, arc: Transition) -> Option<Tail> {
        let (caller, callee) = (analysis.network().rule_of(arc.from), last_callee(analysis, arc)?);
        let list = self.of(caller).filter(|&list| self.of(callee) == Some(list))?;
        match (caller == list, callee == list) {
            (true, true) => Some(Tail::Again),
            (true, false) => Some(Tail::Helper),
            (false, true) => Some(Tail::HandBack),
            (false, false) => None,
        }
    }
}
