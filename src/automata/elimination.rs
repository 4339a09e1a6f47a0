//! State elimination (Brzozowski and McCluskey 1963).
//!
//! Arcs carry expressions. To eliminate a state, each arc into it is joined with its loop and each
//! arc out of it. The invariant is that the paths from the entry to the exit spell the same
//! language throughout, so the one arc that is left in the end is its expression.
//!
//! How expressions are written and which state goes next decide how readable the result is. Both
//! are left to the caller.

use std::collections::{BTreeMap, BTreeSet};

/// The label of an arc: all the ways from one state to another.
pub(crate) trait Paths: Sized {
    /// One more way.
    type Path;

    /// The label that stands for `path` and for the ways that were `known` before it.
    fn with(known: Option<Self>, path: Self::Path) -> Self;
}

/// A way through the state that is being eliminated: `before turn* after`.
pub(crate) struct Route<'a, P> {
    pub before: &'a P,
    pub turn: Option<&'a P>,
    pub after: &'a P,
}

/// An automaton with at most one arc from a state to another, and a separate entry and exit.
#[derive(Clone)]
pub(crate) struct PathGraph<P> {
    leaving: Vec<BTreeMap<usize, P>>,
    entering: Vec<BTreeSet<usize>>,
    remaining: Vec<usize>,
}

impl<P: Paths> PathGraph<P> {
    /// A graph without arcs. The entry and the exit are numbered after the states.
    pub fn new(state_count: usize) -> Self {
        Self {
            leaving: (0..state_count + 2).map(|_| BTreeMap::new()).collect(),
            entering: vec![BTreeSet::new(); state_count + 2],
            remaining: (0..state_count).collect(),
        }
    }

    pub fn entry(&self) -> usize {
        self.leaving.len() - 2
    }

    pub fn exit(&self) -> usize {
        self.leaving.len() - 1
    }

    /// The states that have not been eliminated, in order.
    pub fn remaining(&self) -> &[usize] {
        &self.remaining
    }

    /// The arcs out of `state` by their targets, its loop included.
    pub fn leaving(&self, state: usize) -> &BTreeMap<usize, P> {
        &self.leaving[state]
    }

    /// The sources of the arcs into `state`, its loop included.
    pub fn entering(&self, state: usize) -> &BTreeSet<usize> {
        &self.entering[state]
    }

    pub fn add(&mut self, from: usize, path: P::Path, to: usize) {
        let known = self.leaving[from].remove(&to);
        self.leaving[from].insert(to, P::with(known, path));
        self.entering[to].insert(from);
    }

    /// How many routes lead through `state`.
    pub fn route_count(&self, state: usize) -> usize {
        let loops = usize::from(self.entering[state].contains(&state));
        (self.entering[state].len() - loops) * (self.leaving[state].len() - loops)
    }

    /// The last of the remaining states that cost least.
    pub fn cheapest(&self, cost: impl Fn(usize) -> usize) -> Option<usize> {
        self.remaining.iter().rev().copied().min_by_key(|&state| cost(state))
    }

    /// Puts the paths that `write` gives for each route through `state` in its place, and returns
    /// its former neighbours. If `write` gives up, so does this, and the graph is of no more use.
    pub fn eliminate<I: IntoIterator<Item = P::Path>>(
        &mut self,
        state: usize,
        mut write: impl FnMut(Route<P>) -> Option<I>,
    ) -> Option<BTreeSet<usize>> {
        self.remaining.retain(|&other| other != state);
        let mut leaving = std::mem::take(&mut self.leaving[state]);
        let turn = leaving.remove(&state);
        let mut neighbours = std::mem::take(&mut self.entering[state]);
        neighbours.remove(&state);
        for &from in &neighbours {
            let before = self.leaving[from].remove(&state)?;
            for (&to, after) in &leaving {
                for path in write(Route { before: &before, turn: turn.as_ref(), after })? {
                    self.add(from, path, to);
                }
            }
        }
        for &to in leaving.keys() {
            self.entering[to].remove(&state);
            neighbours.insert(to);
        }
        Some(neighbours)
    }

    /// The arc from the entry to the exit. Once no state remains, `None` is the empty language.
    pub fn into_result(mut self) -> Option<P> {
        let entry = self.entry();
        let exit = self.exit();
        self.leaving[entry].remove(&exit)
    }
}
