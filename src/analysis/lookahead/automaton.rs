//! The finite automaton that scans ahead to choose a move.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::collisions::{CollisionId, Collisions, Outcome};
use crate::analysis::{Dependencies, Move};
use crate::automata::{Labelled, Minimizer};
use crate::grammar::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    Take(Move),
    Scan(usize),
}

/// A minimal automaton over tokens. It starts in state 0, on the next token, and consumes nothing.
#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    /// Each state's arcs, in the order of their tokens.
    pub states: Vec<Vec<(TerminalId, Next)>>,
}

pub(super) enum Exploration {
    /// `depth` is `None` where the automaton has a loop.
    Complete {
        automaton: Automaton,
        depth: Option<usize>,
    },
    Inseparable,
    /// The collisions went on past the limit or the budget.
    Unfinished {
        has_loop: bool,
    },
}

impl Automaton {
    /// The move for the tokens ahead. `None` means that the input has a mistake.
    pub fn decide(&self, ahead: impl Iterator<Item = TerminalId>) -> Option<(Move, usize)> {
        let mut arcs = &self.states[0];
        for (index, token) in ahead.enumerate() {
            let at = arcs.binary_search_by_key(&token, |&(token, _)| token).ok()?;
            match arcs[at].1 {
                Next::Take(step) => return Some((step, index + 1)),
                Next::Scan(state) => arcs = &self.states[state],
            }
        }
        None
    }

    /// Follows every collision that `start` leads to, if there are at most `most` of them.
    pub(super) fn explore(
        collisions: &mut Collisions,
        start: CollisionId,
        moves: &[Move],
        most: usize,
    ) -> Exploration {
        let mut found = vec![start];
        let mut numbers = FxHashMap::from_iter([(start, 0)]);
        let mut states: Vec<Vec<(TerminalId, Next)>> = Vec::new();
        while states.len() < most
            && let Some(&collision) = found.get(states.len())
        {
            let Ok(outcomes) = collisions.outcomes(collision) else { break };
            let mut arcs = Vec::with_capacity(outcomes.len());
            for &(token, outcome) in outcomes.iter() {
                let next = match outcome {
                    Outcome::Inseparable => return Exploration::Inseparable,
                    Outcome::Decided(winner) => Next::Take(moves[winner as usize]),
                    Outcome::Open(collision) => {
                        Next::Scan(*numbers.entry(collision).or_insert_with(|| {
                            found.push(collision);
                            found.len() - 1
                        }))
                    }
                };
                arcs.push((token, next));
            }
            states.push(arcs);
        }
        let is_complete = states.len() == found.len();
        states.resize(found.len(), Vec::new());
        let automaton = Self { states };
        let depth = automaton.depth();
        if is_complete {
            Exploration::Complete { automaton: automaton.minimized(), depth }
        } else {
            Exploration::Unfinished { has_loop: depth.is_none() }
        }
    }

    /// The most tokens that it reads, unless it has a loop.
    fn depth(&self) -> Option<usize> {
        let mut graph = Dependencies::new(self.states.len());
        for (from, arcs) in self.states.iter().enumerate() {
            for &(_, next) in arcs.chunk_by(|a, b| a.1 == b.1).map(|same| &same[0]) {
                if let Next::Scan(to) = next {
                    graph.add(from, to);
                }
            }
        }
        let mut depths = vec![None; self.states.len()];
        for state in graph.components().flatten() {
            let deepest =
                graph.of(state).try_fold(0, |most, to| Some(usize::max(most, depths[to]?)));
            depths[state] = Some(deepest? + 1);
        }
        depths[0]
    }

    /// Each move becomes a state of its own colour, so that states that take different moves stay apart.
    fn minimized(self) -> Self {
        let mut colours = vec![0; self.states.len()];
        let mut leaves = FxHashMap::default();
        let mut arcs = Vec::new();
        for (from, state) in self.states.iter().enumerate() {
            for &(token, next) in state {
                let to = match next {
                    Next::Scan(to) => to,
                    Next::Take(step) => *leaves.entry(step).or_insert_with(|| {
                        colours.push(colours.len() as u32);
                        colours.len() - 1
                    }),
                };
                arcs.push(Labelled {
                    from: from as u32,
                    label: token.index() as u32,
                    to: to as u32,
                });
            }
        }
        let mut minimizer = Minimizer::default();
        let class_of = minimizer.equivalent_states(&colours, &arcs);
        let mut numbers = FxHashMap::default();
        let mut states = Vec::new();
        for (state, class) in self.states.into_iter().zip(class_of) {
            if let Entry::Vacant(entry) = numbers.entry(class) {
                entry.insert(states.len());
                states.push(state);
            }
        }
        for (_, next) in states.iter_mut().flatten() {
            if let Next::Scan(to) = next {
                *to = numbers[&class_of[*to]];
            }
        }
        Self { states }
    }
}
