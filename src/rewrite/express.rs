//! A machine back to an expression that a person would write.
//!
//! Eliminating states gives very different expressions in different orders, so several are tried.
//! A state that would be copied too often becomes a rule of its own, which bounds the result.

use std::collections::{BTreeMap, BTreeSet};

use super::factor::{both_ends, prefixes};
use super::machine::Machine;
use super::term::Term;

use crate::grammar::RuleId;

/// The largest machine for which the many orders are worth their time.
const MOST_STATES: usize = 300;
const MOST_ARCS: usize = 3000;
/// The symbols that eliminating one state may copy, tried in turn.
const COPY_LIMITS: [usize; 2] = [40, 8];
const MOST_NESTING: usize = 12;
const PATHS_KEPT_APART: usize = 4;
/// What one more rule costs the reader, in symbols.
const RULE_COST: usize = 8;

pub(super) fn can_express(machine: &Machine) -> bool {
    machine.states.len() <= MOST_STATES && machine.arc_count() <= MOST_ARCS
}

/// The body of `rule`, and then those of its helpers, which are numbered from `first_helper`.
pub(super) fn express(machine: &Machine, rule: RuleId, first_helper: RuleId) -> Vec<Term> {
    let cost = |term: &Term| {
        let length = term.size() * 2 + term.nesting();
        RULE_COST * 2 + if term.is_deterministic() { length } else { length * 2 + RULE_COST * 2 }
    };
    let mut candidates: Vec<(usize, Vec<Term>)> = Vec::new();
    for keeps_unclear in [false, true] {
        for shares in [true, false] {
            let graph = Graph { keeps_unclear, ..Graph::new(machine, shares) };
            for order in [Order::Cheapest, Order::Last, Order::First] {
                for limit in COPY_LIMITS {
                    let (rest, most_copied) = graph.clone().eliminate(order, limit);
                    let terms = rest.bodies(rule, first_helper);
                    if candidates.iter().all(|known| known.1 != terms) {
                        candidates.push((terms.iter().map(cost).sum(), terms));
                    }
                    if most_copied <= COPY_LIMITS[1] {
                        break;
                    }
                }
            }
        }
        candidates.sort_by_key(|candidate| candidate.0);
        if candidates[0].1.iter().all(Term::is_deterministic) {
            break;
        }
    }
    candidates.swap_remove(0).1
}

/// For each state, another whose moves are the largest proper part of its own.
pub(super) fn shared_states(machine: &Machine) -> Vec<Option<usize>> {
    let states = 0..machine.states.len();
    let moves = |state: usize| {
        machine.states[state].arcs.len() + usize::from(machine.states[state].is_final)
    };
    let shared = |whole: usize| {
        let parts = states.clone().filter(|&part| {
            !machine.states[part].arcs.is_empty()
                && moves(part) < moves(whole)
                && machine.includes(whole, part)
        });
        parts.max_by_key(|&part| moves(part))
    };
    let is_small = can_express(machine);
    states.clone().map(|state| if is_small { shared(state) } else { None }).collect()
}

#[derive(Clone, Copy)]
enum Order {
    Cheapest,
    Last,
    First,
}

/// A machine whose arcs carry terms, with an entry and an exit after its states.
#[derive(Clone)]
struct Graph {
    leaving: Vec<BTreeMap<usize, Paths>>,
    entering: Vec<BTreeSet<usize>>,
    left: Vec<usize>,
    /// Whether a state stays if its loop begins like its way out, as in `(a b)* a c`.
    keeps_unclear: bool,
}

/// The ways from one state to another.
#[derive(Clone)]
struct Paths {
    /// Each has the rank of its first arc, which keeps alternatives in the order of the rule.
    ranked: Vec<(usize, Term)>,
    all: Term,
}

impl Graph {
    /// With `shares`, a state that has all the moves of another gets an empty arc to it in their
    /// place. That finds the options in `a? b? c?` and the loop in `(a b)+ c`.
    fn new(machine: &Machine, shares: bool) -> Self {
        let count = machine.states.len();
        let mut graph = Self {
            leaving: vec![BTreeMap::new(); count + 2],
            entering: vec![BTreeSet::new(); count + 2],
            left: (0..count).collect(),
            keeps_unclear: false,
        };
        graph.add(graph.entry(), 0, Term::empty(), 0);
        let shared = if shares { shared_states(machine) } else { vec![None; count] };
        for (from, state) in machine.states.iter().enumerate() {
            let part = shared[from].map(|part| &machine.states[part]);
            let mut labels: BTreeMap<usize, (usize, Vec<Term>)> = BTreeMap::new();
            for (rank, arc) in state.arcs.iter().enumerate() {
                let (to, term) = match shared[from] {
                    Some(to) if machine.states[to].arcs.contains(arc) => (to, Term::empty()),
                    _ => (arc.1, Term::symbol(arc.0)),
                };
                labels.entry(to).or_insert((rank, Vec::new())).1.push(term);
            }
            for (to, (rank, terms)) in labels {
                graph.add(from, rank, Term::choice(terms), to);
            }
            if state.is_final && !part.is_some_and(|part| part.is_final) {
                graph.add(from, state.arcs.len(), Term::empty(), graph.exit());
            }
        }
        graph
    }

    fn entry(&self) -> usize {
        self.leaving.len() - 2
    }

    fn exit(&self) -> usize {
        self.leaving.len() - 1
    }

    fn add(&mut self, from: usize, rank: usize, term: Term, to: usize) {
        let mut ranked = self.leaving[from].remove(&to).map_or(Vec::new(), |paths| paths.ranked);
        ranked.insert(ranked.partition_point(|path| path.0 <= rank), (rank, term));
        let all = both_ends(&Term::choice(ranked.iter().map(|path| path.1.clone())));
        self.leaving[from].insert(to, Paths { ranked, all });
        self.entering[to].insert(from);
    }

    /// How many symbols eliminating `state` would copy; `None` if it has to stay.
    fn copies(&self, state: usize) -> Option<usize> {
        let turn = self.leaving[state].get(&state).map(|paths| &paths.all);
        let others = self.entering[state].iter().filter(|&&from| from != state);
        let ins: Vec<&Term> = others.map(|&from| &self.leaving[from][&state].all).collect();
        let others = self.leaving[state].iter().filter(|(to, _)| **to != state);
        let outs: Vec<&Term> = others.map(|(_, paths)| &paths.all).collect();
        let copied = |terms: &[&Term], times: usize| {
            terms.iter().map(|term| term.size()).sum::<usize>() * times.saturating_sub(1)
        };
        let is_shallow = ins.iter().chain(&outs).chain(&turn).all(|it| it.nesting() < MOST_NESTING);
        let is_clear = turn.filter(|_| self.keeps_unclear).is_none_or(|turn| {
            turn.clone().star().then(Term::choice(outs.iter().copied().cloned())).is_deterministic()
        });
        (is_shallow && is_clear).then(|| {
            copied(&ins, outs.len())
                + copied(&outs, ins.len())
                + copied(turn.as_slice(), ins.len() * outs.len())
        })
    }

    /// Eliminates the states that copy no more than `limit`, and tells the most that one copied.
    fn eliminate(mut self, order: Order, limit: usize) -> (Self, usize) {
        let mut costs: Vec<_> = self.left.iter().map(|&state| self.copies(state)).collect();
        let mut most_copied = 0;
        loop {
            let affordable = self.left.iter().filter_map(|&state| {
                costs[state].filter(|&cost| cost <= limit).map(|cost| (cost, state))
            });
            let next = affordable.min_by_key(|&(cost, state)| match order {
                Order::Cheapest => (cost, usize::MAX - state),
                Order::Last => (cost.min(1), usize::MAX - state),
                Order::First => (cost.min(1), state),
            });
            let Some((cost, state)) = next else { return (self, most_copied) };
            most_copied = most_copied.max(cost);
            for neighbour in self.bypass(state) {
                if neighbour < costs.len() {
                    costs[neighbour] = self.copies(neighbour);
                }
            }
        }
    }

    /// Joins each arc into `state` with each arc out of it, and gives the states at their far ends.
    fn bypass(&mut self, state: usize) -> BTreeSet<usize> {
        self.left.retain(|&other| other != state);
        let mut leaving = std::mem::take(&mut self.leaving[state]);
        let turn = leaving.remove(&state).map_or_else(Term::empty, |paths| paths.all.star());
        let mut neighbours = std::mem::take(&mut self.entering[state]);
        neighbours.remove(&state);
        for &from in &neighbours {
            let Some(before) = self.leaving[from].remove(&state) else { continue };
            // A shared ending would hide the prefixes by which an unclear state can be factored.
            let is_apart = self.keeps_unclear && before.ranked.len() <= PATHS_KEPT_APART;
            let starts =
                if is_apart { before.ranked } else { vec![(before.ranked[0].0, before.all)] };
            for (&to, after) in &leaving {
                for (rank, start) in &starts {
                    let rank = rank + if start.is_empty() { after.ranked[0].0 } else { 0 };
                    self.add(
                        from,
                        rank,
                        Term::sequence([start, &turn, &after.all].map(Term::clone)),
                        to,
                    );
                }
            }
        }
        for &to in leaving.keys() {
            self.entering[to].remove(&state);
        }
        neighbours.extend(leaving.keys());
        neighbours
    }

    /// One rule for the entry and one for each state that is left.
    fn bodies(&self, rule: RuleId, first_helper: RuleId) -> Vec<Term> {
        let mut states = self.left.clone();
        match self.leaving[self.entry()].iter().collect::<Vec<_>>()[..] {
            [(first, paths)] if paths.all.is_empty() && states.first() == Some(first) => {}
            _ => states.insert(0, self.entry()),
        }
        let call = |to: usize| match states.iter().position(|&state| state == to) {
            None => Term::empty(),
            Some(0) => Term::symbol(rule),
            Some(index) => Term::symbol(RuleId::new(first_helper.index() + index - 1)),
        };
        let body = |&state: &usize| {
            let mut arcs: Vec<_> = self.leaving[state].iter().collect();
            arcs.sort_by_key(|(_, paths)| paths.ranked[0].0);
            let ways_out = arcs.iter().filter(|(to, _)| **to != state);
            let ways_out = ways_out.map(|(to, paths)| paths.all.clone().then(call(**to)));
            let turn = self.leaving[state].get(&state).map(|paths| paths.all.clone().star());
            let looped = Term::sequence(turn).then(both_ends(&Term::choice(ways_out)));
            if !self.keeps_unclear || looped.is_deterministic() {
                return looped;
            }
            let paths = arcs.iter().flat_map(|(to, paths)| {
                paths.ranked.iter().map(|(_, path)| path.clone().then(call(**to)))
            });
            prefixes(&Term::choice(paths))
        };
        states.iter().map(body).collect()
    }
}
