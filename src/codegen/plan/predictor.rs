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
        let mut guided: BTreeMap<TerminalId, Option<Next>> = BTreeMap::new();
        for (step, guide) in analysis.moves(state) {
            for token in guide.iter() {
                guided
                    .entry(token)
                    .and_modify(|shared| *shared = None)
                    .or_insert(Some(Next::Take(step)));
            }
        }
        for &(token, next) in &automaton.states[0] {
            guided.entry(token).and_modify(|known| _ = known.get_or_insert(next));
        }
        let first: Vec<(TerminalId, Next)> =
            guided.into_iter().filter_map(|(token, next)| Some((token, next?))).collect();
        let numbers: FxHashMap<Move, usize> = moves.iter().copied().zip(1..).collect();
        let (mut sources, mut places) = (vec![&first], FxHashMap::default());
        let mut rows = Vec::new();
        while let Some(&source) = sources.get(rows.len()) {
            let row = source.iter().map(|&(token, next)| match next {
                Next::Take(step) => (token, Step::Take(numbers[&step])),
                Next::Scan(to) => {
                    let place = places.entry(to).or_insert_with(|| {
                        sources.push(&automaton.states[to]);
                        sources.len() - 1
                    });
                    (token, Step::Scan(*place))
                }
            });
            rows.push(row.collect());
        }
        Self { state, moves, rows }
    }
}
