//! The automaton that chooses among all the moves of a state that needs more than one token.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::analysis::lookahead::{Automaton, Next};
use crate::analysis::{Analysis, Move};
use crate::grammar::TerminalId;
use crate::network::StateId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The move with this number, from 1.
    Take(usize),
    /// Look at one more token, in this row.
    Scan(usize),
}

#[derive(Debug)]
pub(crate) struct Predictor {
    pub state: StateId,
    pub moves: Vec<Move>,
    /// The first row is for the next token, and no step leads back to it.
    pub rows: Vec<Vec<(TerminalId, Step)>>,
}

impl Predictor {
    /// `automaton` knows only the moves in conflict; the others are told by their first token.
    pub(super) fn new(analysis: &Analysis, state: StateId, automaton: &Automaton) -> Self {
        let moves: Vec<Move> = analysis.moves(state).map(|(step, _)| step).collect();
        let numbers: FxHashMap<Move, usize> = moves.iter().copied().zip(1..).collect();
        let first = first_row(analysis, state, automaton);
        // The automaton's states become rows in the order in which they are first met.
        let mut sources = vec![&first];
        let mut row_of_state = FxHashMap::default();
        let mut rows = Vec::new();
        while let Some(&source) = sources.get(rows.len()) {
            let mut row = Vec::new();
            for &(token, next) in source {
                let step = match next {
                    Next::Take(step) => Step::Take(numbers[&step]),
                    Next::Scan(to) => {
                        let index = *row_of_state.entry(to).or_insert(sources.len());
                        if index == sources.len() {
                            sources.push(&automaton.states[to]);
                        }
                        Step::Scan(index)
                    }
                };
                row.push((token, step));
            }
            rows.push(row);
        }
        Self { state, moves, rows }
    }
}

/// A token that guides one move takes it. The automaton decides on those that guide several.
fn first_row(
    analysis: &Analysis,
    state: StateId,
    automaton: &Automaton,
) -> Vec<(TerminalId, Next)> {
    let mut guided: BTreeMap<TerminalId, Option<Next>> = BTreeMap::new();
    for (step, guide) in analysis.moves(state) {
        for token in guide.iter() {
            let is_shared = guided.contains_key(&token);
            guided.insert(token, if is_shared { None } else { Some(Next::Take(step)) });
        }
    }
    for &(token, next) in &automaton.states[0] {
        if let Some(open @ None) = guided.get_mut(&token) {
            *open = Some(next);
        }
    }
    guided.into_iter().filter_map(|(token, next)| Some((token, next?))).collect()
}
