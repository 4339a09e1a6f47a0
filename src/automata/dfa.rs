//! Deterministic automata, which may lack arcs.

use std::iter::repeat_n;
use std::ops::Range;

use super::{Label, reachable, refill};

/// States are numbered in the order in which they are added, and state 0 is the initial one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dfa<S> {
    states: Vec<State>,
    /// Each arc is a symbol and a target. Those of one state are consecutive.
    arcs: Vec<(S, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct State {
    is_final: bool,
    arcs: Range<usize>,
}

impl<S> Default for Dfa<S> {
    fn default() -> Self {
        Self { states: Vec::new(), arcs: Vec::new() }
    }
}

impl<S: Copy> Dfa<S> {
    pub fn clear(&mut self) {
        self.states.clear();
        self.arcs.clear();
    }

    /// Adds the next state. Its arcs may lead to states that are still to come.
    pub fn add_state(&mut self, is_final: bool, arcs: impl IntoIterator<Item = (S, usize)>) {
        let first = self.arcs.len();
        self.arcs.extend(arcs);
        self.states.push(State { is_final, arcs: first..self.arcs.len() });
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    pub fn states(&self) -> Range<usize> {
        0..self.states.len()
    }

    pub fn is_final(&self, state: usize) -> bool {
        self.states[state].is_final
    }

    pub fn finals(&self) -> impl Iterator<Item = usize> {
        self.states().filter(|&state| self.is_final(state))
    }

    /// The symbol and target of each arc that leaves `state`.
    pub fn arcs_of(&self, state: usize) -> &[(S, usize)] {
        &self.arcs[self.states[state].arcs.clone()]
    }

    /// The source, symbol and target of every arc.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, S, usize)> {
        self.states()
            .flat_map(|from| self.arcs_of(from).iter().map(move |&(symbol, to)| (from, symbol, to)))
    }

    /// Makes this a copy of `labelled`. `symbols` has the symbol of each label.
    pub fn copy_from(&mut self, labelled: &Dfa<Label>, symbols: &[S]) {
        self.states.clone_from(&labelled.states);
        let arcs = labelled.arcs.iter().map(|&(label, to)| (symbols[label as usize], to));
        refill(&mut self.arcs, arcs);
    }

    /// Removes the arcs into the states from which no final state can be reached.
    pub fn drop_dead_ends(&mut self) {
        // If every state is final or can go on to a later one, each reaches a final state. That is
        // the usual case, and needs no search.
        let can_go_on = |from: usize| self.arcs_of(from).iter().any(|&(_, to)| to > from);
        if self.states().all(|state| self.is_final(state) || can_go_on(state)) {
            return;
        }
        let backwards = self.arcs().map(|(from, _, to)| (to, from));
        let is_alive = reachable(self.state_count(), backwards, self.finals());
        if is_alive.contains(&false) {
            let all = std::mem::take(self);
            for state in all.states() {
                let arcs = all.arcs_of(state).iter().copied();
                self.add_state(all.is_final(state), arcs.filter(|&(_, to)| is_alive[to]));
            }
        }
    }
}

/// Numbers the states of an automaton breadth-first.
#[derive(Default)]
pub(crate) struct Numbering {
    numbers: Vec<Option<usize>>,
    order: Vec<usize>,
}

impl Numbering {
    /// Fills `result` with the states that `start` reaches, taking arcs in the order given.
    ///
    /// For a state below `state_count`, `describe` tells whether it is final, and its arcs.
    pub fn copy<S: Copy, Arcs: Iterator<Item = (S, usize)>>(
        &mut self,
        state_count: usize,
        start: usize,
        describe: impl Fn(usize) -> (bool, Arcs),
        result: &mut Dfa<S>,
    ) {
        refill(&mut self.numbers, repeat_n(None, state_count));
        self.order.clear();
        self.number(start);
        result.clear();
        while let Some(&state) = self.order.get(result.state_count()) {
            let (is_final, arcs) = describe(state);
            result.add_state(is_final, arcs.map(|(symbol, to)| (symbol, self.number(to))));
        }
    }

    fn number(&mut self, state: usize) -> usize {
        *self.numbers[state].get_or_insert_with(|| {
            self.order.push(state);
            self.order.len() - 1
        })
    }
}
