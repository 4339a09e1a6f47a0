//! The moves of a state as they are listed, with the pieces of a character class joined again.

use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Move, TokenSet};
use crate::network::StateId;
use crate::render::Names;

/// A move, or the shifts of a character class.
pub(crate) struct Bundle {
    pub steps: Vec<Move>,
    pub label: String,
    pub guide: TokenSet,
}

impl Bundle {
    pub fn new(analysis: &Analysis, names: &Names, state: StateId, steps: Vec<Move>) -> Self {
        if let [only] = steps[..] {
            let guide = analysis.guide(state, only).clone();
            return Self { label: names.step(only), guide, steps };
        }
        let guide = steps.iter().flat_map(|&step| analysis.guide(state, step).iter()).collect();
        Self { label: format!("shift {}", names.list(&guide, usize::MAX)), guide, steps }
    }
}

/// The given moves of `state`. In a grammar that is read character by character, the shifts that
/// lead to one state are one bundle.
pub(crate) fn bundles(
    analysis: &Analysis,
    names: &Names,
    state: StateId,
    moves: &[Move],
) -> Vec<Bundle> {
    let mut groups: Vec<Vec<Move>> = Vec::new();
    let mut by_target = FxHashMap::default();
    for &step in moves {
        let index = match step {
            Move::Shift(arc) if names.grammar.lexicon.by_character => {
                *by_target.entry(names.network.arc(arc).to).or_insert(groups.len())
            }
            _ => groups.len(),
        };
        match groups.get_mut(index) {
            Some(group) => group.push(step),
            None => groups.push(vec![step]),
        }
    }
    groups.into_iter().map(|steps| Bundle::new(analysis, names, state, steps)).collect()
}

pub(crate) fn all_moves(analysis: &Analysis, state: StateId) -> Vec<Move> {
    analysis.moves(state).map(|(step, _)| step).collect()
}
