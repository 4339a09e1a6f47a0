//! A machine back to rules that a person would write.
//!
//! Eliminating states gives very different expressions in different orders, so several are tried
//! and the shortest wins, a deterministic one by preference. A state that would be copied too often
//! is not eliminated and becomes a rule of its own, which bounds the result.

use std::collections::BTreeMap;

use super::factoring::{factor_both_ends, factor_prefixes};
use super::machine::Machine;
use super::term::Term;
use crate::automata::{PathGraph, Paths, Route};
use crate::grammar::RuleId;

/// The largest machine for which the many orders are worth their time.
const MOST_STATES: usize = 300;
const MOST_ARCS: usize = 3000;
/// The symbols that eliminating one state may copy: at first, and on a second try.
const LOOSE_COPY_LIMIT: usize = 40;
const STRICT_COPY_LIMIT: usize = 8;
const MOST_NESTING: usize = 12;
/// The most paths between two states that are continued one by one.
const PATHS_KEPT_APART: usize = 4;
/// What one more rule costs the reader, in half symbols.
const RULE_COST: usize = 16;

/// Whether [`machine_to_terms`] may be given `machine`.
pub(super) fn is_small_enough(machine: &Machine) -> bool {
    machine.state_count() <= MOST_STATES && machine.arc_count() <= MOST_ARCS
}

/// The body of `rule`, and then those of its helpers, which are numbered from `first_helper`.
pub(super) fn machine_to_terms(machine: &Machine, rule: RuleId, first_helper: RuleId) -> Vec<Term> {
    let mut candidates: Vec<Vec<Term>> = Vec::new();
    for wants_determinism in [false, true] {
        for included in [included_states(machine), vec![None; machine.state_count()]] {
            let start = Elimination::new(machine, &included, wants_determinism);
            for outcome in start.outcomes() {
                let bodies = outcome.bodies(rule, first_helper);
                if !candidates.contains(&bodies) {
                    candidates.push(bodies);
                }
            }
        }
        candidates.sort_by_cached_key(|bodies| bodies.iter().map(reading_cost).sum::<usize>());
        if candidates[0].iter().all(Term::is_deterministic) {
            break;
        }
    }
    candidates.swap_remove(0)
}

fn reading_cost(body: &Term) -> usize {
    let cost = RULE_COST + body.size() * 2 + body.nesting();
    if body.is_deterministic() { cost } else { cost * 2 }
}

/// For each state, another whose moves are the largest proper part of its own.
pub(super) fn included_states(machine: &Machine) -> Vec<Option<usize>> {
    if !is_small_enough(machine) {
        return vec![None; machine.state_count()];
    }
    let largest_part = |whole: usize| {
        let parts = machine.states().filter(|&part| {
            !machine.arcs_of(part).is_empty()
                && machine.move_count(part) < machine.move_count(whole)
                && machine.includes(whole, part)
        });
        parts.max_by_key(|&part| machine.move_count(part))
    };
    machine.states().map(largest_part).collect()
}

/// Which state goes next. The last two also take first any state that copies nothing.
#[derive(Clone, Copy)]
enum Order {
    Cheapest,
    Last,
    First,
}

/// One way from a state to another.
#[derive(Clone)]
struct Way {
    /// The place of its first arc in its state, which keeps alternatives in the order of the rule.
    rank: usize,
    term: Term,
}

/// All the ways from a state to another.
#[derive(Clone)]
struct Ways {
    by_rank: Vec<Way>,
    /// Their choice, factored.
    all: Term,
}

impl Paths for Ways {
    type Path = Way;

    fn with(known: Option<Self>, way: Way) -> Self {
        let mut by_rank = known.map_or(Vec::new(), |known| known.by_rank);
        by_rank.insert(by_rank.partition_point(|other| other.rank <= way.rank), way);
        let all = factor_both_ends(&Term::choice(by_rank.iter().map(|way| way.term.clone())));
        Self { by_rank, all }
    }
}

impl Ways {
    fn rank(&self) -> usize {
        self.by_rank[0].rank
    }
}

/// A machine of which some states may have been eliminated.
#[derive(Clone)]
struct Elimination {
    graph: PathGraph<Ways>,
    /// Whether a state stays if its loop begins like its way out, as in `(a b)* a c`.
    wants_determinism: bool,
}

impl Elimination {
    /// A state that has all the moves of its `included` state gets an empty arc to that in their
    /// place. That finds the options in `a? b? c?` and the loop in `(a b)+ c`.
    fn new(machine: &Machine, included: &[Option<usize>], wants_determinism: bool) -> Self {
        let mut graph = PathGraph::new(machine.state_count());
        graph.add(graph.entry(), Way { rank: 0, term: Term::empty() }, 0);
        for from in machine.states() {
            let arcs = machine.arcs_of(from);
            let mut by_target: BTreeMap<usize, (usize, Vec<Term>)> = BTreeMap::new();
            for (rank, arc) in arcs.iter().enumerate() {
                let (to, term) = match included[from] {
                    Some(part) if machine.arcs_of(part).contains(arc) => (part, Term::empty()),
                    _ => (arc.1, Term::symbol(arc.0)),
                };
                by_target.entry(to).or_insert((rank, Vec::new())).1.push(term);
            }
            for (to, (rank, terms)) in by_target {
                graph.add(from, Way { rank, term: Term::choice(terms) }, to);
            }
            let ends_in_part = included[from].is_some_and(|part| machine.is_final(part));
            if machine.is_final(from) && !ends_in_part {
                graph.add(from, Way { rank: arcs.len(), term: Term::empty() }, graph.exit());
            }
        }
        Self { graph, wants_determinism }
    }

    /// What each order leads to, and also under the strict limit where that makes a difference.
    fn outcomes(&self) -> Vec<Self> {
        let mut outcomes = Vec::new();
        for order in [Order::Cheapest, Order::Last, Order::First] {
            for limit in [LOOSE_COPY_LIMIT, STRICT_COPY_LIMIT] {
                let mut outcome = self.clone();
                let most_copied = outcome.eliminate_up_to(limit, order);
                outcomes.push(outcome);
                if most_copied <= STRICT_COPY_LIMIT {
                    break;
                }
            }
        }
        outcomes
    }

    /// How many symbols eliminating `state` would copy; `None` if it has to stay.
    fn copies(&self, state: usize) -> Option<usize> {
        let graph = &self.graph;
        let turn = graph.leaving(state).get(&state).map(|ways| &ways.all);
        let sources = graph.entering(state).iter().filter(|&&from| from != state);
        let ins: Vec<&Term> = sources.map(|&from| &graph.leaving(from)[&state].all).collect();
        let targets = graph.leaving(state).iter().filter(|(to, _)| **to != state);
        let outs: Vec<&Term> = targets.map(|(_, ways)| &ways.all).collect();
        if ins.iter().chain(&outs).chain(&turn).any(|term| term.nesting() >= MOST_NESTING) {
            return None;
        }
        if let Some(turn) = turn.filter(|_| self.wants_determinism) {
            let way_out = Term::choice(outs.iter().copied().cloned());
            if !turn.clone().star().then(way_out).is_deterministic() {
                return None;
            }
        }
        let copied = |terms: &[&Term], times: usize| {
            terms.iter().map(|term| term.size()).sum::<usize>() * times.saturating_sub(1)
        };
        let routes = ins.len() * outs.len();
        Some(copied(&ins, outs.len()) + copied(&outs, ins.len()) + copied(turn.as_slice(), routes))
    }

    /// Eliminates the states that copy no more than `limit`, and tells the most that one copied.
    fn eliminate_up_to(&mut self, limit: usize, order: Order) -> usize {
        let mut costs: Vec<_> = self.graph.remaining().iter().map(|&it| self.copies(it)).collect();
        let mut most_copied = 0;
        let wants_determinism = self.wants_determinism;
        loop {
            let affordable = self.graph.remaining().iter().filter_map(|&state| {
                costs[state].filter(|&cost| cost <= limit).map(|cost| (cost, state))
            });
            let next = affordable.min_by_key(|&(cost, state)| match order {
                Order::Cheapest => (cost, usize::MAX - state),
                Order::Last => (cost.min(1), usize::MAX - state),
                Order::First => (cost.min(1), state),
            });
            let Some((cost, state)) = next else { return most_copied };
            most_copied = most_copied.max(cost);
            let neighbours =
                self.graph.eliminate(state, |route| Some(ways_along(&route, wants_determinism)));
            for neighbour in neighbours.into_iter().flatten() {
                if neighbour < costs.len() {
                    costs[neighbour] = self.copies(neighbour);
                }
            }
        }
    }

    /// One rule for the entry and one for each state that is left.
    fn bodies(&self, rule: RuleId, first_helper: RuleId) -> Vec<Term> {
        let mut states = self.graph.remaining().to_vec();
        if !self.is_entry_idle() {
            states.insert(0, self.graph.entry());
        }
        let call = |to: usize| match states.iter().position(|&state| state == to) {
            None => Term::empty(),
            Some(0) => Term::symbol(rule),
            Some(index) => Term::symbol(RuleId::new(first_helper.index() + index - 1)),
        };
        states.iter().map(|&state| self.body(state, call)).collect()
    }

    /// Whether the entry only leads to the first remaining state, which can then be the rule itself.
    fn is_entry_idle(&self) -> bool {
        let arcs = self.graph.leaving(self.graph.entry());
        let first = self.graph.remaining().first().and_then(|first| arcs.get(first));
        arcs.len() == 1 && first.is_some_and(|ways| ways.all.is_empty())
    }

    /// `call` gives the term that goes on from a state.
    fn body(&self, state: usize, call: impl Fn(usize) -> Term) -> Term {
        let mut arcs: Vec<_> = self.graph.leaving(state).iter().collect();
        arcs.sort_by_key(|(_, ways)| ways.rank());
        let ways_out = arcs.iter().filter(|(to, _)| **to != state);
        let ways_out = Term::choice(ways_out.map(|(to, ways)| ways.all.clone().then(call(**to))));
        let turn = self.graph.leaving(state).get(&state).map(|ways| ways.all.clone().star());
        let looped = Term::sequence(turn).then(factor_both_ends(&ways_out));
        if !self.wants_determinism || looped.is_deterministic() {
            return looped;
        }
        // As right recursion, the loop can share its prefix with the way out.
        let mut options = Vec::new();
        for (&to, ways) in arcs {
            options.extend(ways.by_rank.iter().map(|way| way.term.clone().then(call(to))));
        }
        factor_prefixes(&Term::choice(options))
    }
}

fn ways_along(route: &Route<Ways>, wants_determinism: bool) -> Vec<Way> {
    let turn = route.turn.map_or_else(Term::empty, |ways| ways.all.clone().star());
    let continued = |rank: usize, start: &Term| Way {
        rank: if start.is_empty() { rank + route.after.rank() } else { rank },
        term: Term::sequence([start, &turn, &route.after.all].map(Term::clone)),
    };
    // A shared ending would hide the prefixes by which a state that stays can be factored.
    if wants_determinism && route.before.by_rank.len() <= PATHS_KEPT_APART {
        route.before.by_rank.iter().map(|way| continued(way.rank, &way.term)).collect()
    } else {
        vec![continued(route.before.rank(), &route.before.all)]
    }
}
