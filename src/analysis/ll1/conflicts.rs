//! The LL(1) condition: the guide sets of a state's moves are pairwise disjoint.

use crate::analysis::token_set::{Overlap, TokenSet};
use crate::analysis::{Analysis, Move};
use crate::network::StateId;

/// A state where the next token does not decide the move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// The state at fault.
    pub state: StateId,
    /// The tokens that guide more than one move.
    pub tokens: TokenSet,
    /// The moves that those tokens guide.
    pub moves: Vec<Move>,
}

/// The conflicts of the reachable machines, in the order of their states.
pub(in crate::analysis) fn find(analysis: &Analysis) -> Vec<Conflict> {
    let network = analysis.network();
    let mut overlap = Overlap::default();
    let mut conflicts = Vec::new();
    for state in network.all_states() {
        let has_choice = network.arcs(state).len() + usize::from(network.is_final(state)) > 1;
        if !has_choice || !analysis.is_reachable(network.rule_of(state)) {
            continue;
        }
        // A machine is deterministic, so its shifts never collide with one another.
        if !network.is_final(state) && network.arcs(state).all(|arc| arc.callee().is_none()) {
            continue;
        }
        let tokens = overlap.among(analysis.moves(state).map(|(_, guide)| guide));
        if !tokens.is_empty() {
            let competing = analysis.moves(state).filter(|(_, guide)| guide.intersects(&tokens));
            let moves = competing.map(|(step, _)| step).collect();
            conflicts.push(Conflict { state, tokens, moves });
        }
    }
    conflicts
}
