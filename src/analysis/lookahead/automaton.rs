//! The finite automaton that scans ahead to choose a move.

use rustc_hash::FxHashMap;

use super::race::{Heat, Outcome, Race};
use crate::analysis::{Dependencies, Move};
use crate::grammar::TerminalId;
use crate::network::{Labelled, Minimizer};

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
    Tied,
    /// The heats went on past the limit or the budget.
    Unfinished {
        has_loop: bool,
    },
}

impl Automaton {
    /// The move for the tokens ahead. `None` means that the input has a mistake.
    pub fn decide(&self, ahead: impl Iterator<Item = TerminalId>) -> Option<(Move, usize)> {
        let mut arcs = &self.states[0];
        for (index, token) in ahead.enumerate() {
            match arcs[arcs.binary_search_by_key(&token, |&(token, _)| token).ok()?].1 {
                Next::Take(step) => return Some((step, index + 1)),
                Next::Scan(state) => arcs = &self.states[state],
            }
        }
        None
    }

    /// Follows every heat that `start` leads to, if there are at most `most` of them.
    pub(super) fn explore(
        race: &mut Race,
        start: Heat,
        moves: &[Move],
        most: usize,
    ) -> Exploration {
        let mut heats = vec![start];
        let mut numbers = FxHashMap::from_iter([(start, 0)]);
        let mut states: Vec<Vec<(TerminalId, Next)>> = Vec::new();
        while let Some(&heat) = heats.get(states.len()).filter(|_| states.len() < most) {
            let Ok(outcomes) = race.outcomes(heat) else { break };
            let mut arcs = Vec::with_capacity(outcomes.len());
            for &(token, outcome) in outcomes.iter() {
                let next = match outcome {
                    Outcome::Tied => return Exploration::Tied,
                    Outcome::Won(winner) => Next::Take(moves[winner as usize]),
                    Outcome::Open(heat) => Next::Scan(*numbers.entry(heat).or_insert_with(|| {
                        heats.push(heat);
                        heats.len() - 1
                    })),
                };
                arcs.push((token, next));
            }
            states.push(arcs);
        }
        let is_complete = states.len() == heats.len();
        states.resize(heats.len(), Vec::new());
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
        let (mut numbers, mut states) = (FxHashMap::default(), Vec::new());
        for (state, class) in self.states.into_iter().zip(class_of) {
            numbers.entry(class).or_insert_with(|| {
                states.push(state);
                states.len() - 1
            });
        }
        for (_, next) in states.iter_mut().flatten() {
            if let Next::Scan(to) = next {
                *to = numbers[&class_of[*to]];
            }
        }
        Self { states }
    }
}
