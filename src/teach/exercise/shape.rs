//! What makes a grammar fit for an exam, whatever its class.

use std::ops::RangeInclusive;

use super::distance;
use crate::analysis::{Analysis, Move, findings};
use crate::grammar::RuleId;
use crate::network::{Form, Network, Transition};

/// The states of a network, in either form.
const STATES: RangeInclusive<usize> = 6..=14;

/// How far the network is from the size for its number of rules.
///
/// Grammars of that size have nearly as many states, exactly as many guide sets to work out, and
/// about as many tokens in those. So their sheets have the same number of questions.
pub(super) fn size_faults(analysis: &Analysis) -> usize {
    let network = analysis.network();
    let rules = analysis.grammar().rules.len();
    let moves = network.all_states().flat_map(|state| analysis.moves(state));
    let asked: Vec<usize> = moves
        .filter(|(step, _)| !matches!(step, Move::Shift(_)))
        .map(|(_, set)| set.len())
        .collect();
    let sets = 2 * rules + 2;
    distance(network.state_count(), 3 * rules..=3 * rules + 2)
        + asked.len().abs_diff(sets)
        + distance(asked.iter().sum(), sets * 3 / 2..=sets * 5 / 2).div_ceil(3)
}

/// Counts what is amiss: useless rules, no nullable call, or only recursion that a loop replaces.
pub(super) fn structure_faults(analysis: &Analysis) -> usize {
    let network = analysis.network();
    let mut callees = network.all_arcs().filter_map(|arc| arc.callee());
    let mut inner_arcs = network.all_arcs().filter(|arc| !network.is_final(arc.to));
    analysis.unreachable().count()
        + analysis.unproductive().count()
        + usize::from(!callees.any(|rule| analysis.is_nullable(rule)))
        + usize::from(!inner_arcs.any(|arc| closes_cycle(network, arc, &|_| true)))
}

/// Whether it has nothing repeated or odd, and a fit number of states in the other form too.
pub(super) fn is_tidy(analysis: &Analysis) -> bool {
    let network = analysis.network();
    let is_alone = |arc: &Transition| {
        analysis.is_state_nullable(arc.to) && is_reached_without_tokens(analysis, arc)
    };
    // A rule that derives itself alone gives a sentence endless trees.
    let is_cyclic =
        network.all_arcs().filter(is_alone).any(|arc| closes_cycle(network, arc, &is_alone));
    let other = if network.form == Form::Minimal { Form::NonReentrant } else { Form::Minimal };
    !is_cyclic
        && analysis.grammar().warnings().is_empty()
        && findings(analysis).is_empty()
        && !has_twin_rules(network)
        && Network::new(network.shared_grammar(), other)
            .is_ok_and(|it| STATES.contains(&it.state_count()))
}

/// Whether `arc` is a call whose callee calls back, through calls that `counts`.
fn closes_cycle(network: &Network, arc: Transition, counts: &dyn Fn(&Transition) -> bool) -> bool {
    let mut reached: Vec<RuleId> = arc.callee().into_iter().collect();
    let mut next = 0;
    while let Some(&rule) = reached.get(next) {
        for callee in network.machine_arcs(rule).filter(counts).filter_map(|arc| arc.callee()) {
            if !reached.contains(&callee) {
                reached.push(callee);
            }
        }
        next += 1;
    }
    reached.contains(&network.rule_of(arc.from))
}

/// Whether only calls of nullable rules need come before `arc` in its machine.
fn is_reached_without_tokens(analysis: &Analysis, arc: &Transition) -> bool {
    let network = analysis.network();
    let mut reached = vec![network.initial(network.rule_of(arc.from))];
    let mut next = 0;
    while let Some(&state) = reached.get(next) {
        for call in network.arcs(state) {
            if call.callee().is_some_and(|it| analysis.is_nullable(it))
                && !reached.contains(&call.to)
            {
                reached.push(call.to);
            }
        }
        next += 1;
    }
    reached.contains(&arc.from)
}

/// Whether two rules have the same machine, once each is read for the other.
fn has_twin_rules(network: &Network) -> bool {
    let rules = network.grammar().rules();
    let mut pairs =
        rules.clone().flat_map(|a| rules.clone().filter(move |&b| a < b).map(move |b| (a, b)));
    pairs.any(|(a, b)| {
        let merged = |rule: RuleId| if rule == b { a.index() } else { rule.index() };
        let spell =
            |rule| super::fingerprint::machine(network, rule, &|token| token.index(), &merged);
        spell(a) == spell(b)
    })
}
