//! The members that a pilot has beyond those of every LR automaton.

use serde::Serialize;

use super::Name;
use crate::analysis::lr::LrTable;
use crate::analysis::lr::pilot::{Ell1, MultipleTransition, Renumbering};
use crate::render::Names;

#[derive(Serialize)]
pub(super) struct PilotJson<'a> {
    ell1: bool,
    left_recursive: Vec<Name<'a>>,
    multiple_transitions: Vec<TransitionJson<'a>>,
    renumbered: Vec<RenumberingJson<'a>>,
}

#[derive(Serialize)]
struct TransitionJson<'a> {
    state: usize,
    symbol: Name<'a>,
    to: usize,
    arcs: Vec<[String; 2]>,
    convergent: bool,
    conflict: bool,
}

#[derive(Serialize)]
struct RenumberingJson<'a> {
    rule: Name<'a>,
    /// Each state's number in the pilot and in the network. The first is the fresh initial state.
    states: Vec<[u32; 2]>,
}

impl<'a> PilotJson<'a> {
    pub fn new(table: &LrTable, names: &Names<'a>, ell1: &Ell1) -> Self {
        let network = names.network;
        let transition = |transition: &MultipleTransition| TransitionJson {
            state: transition.from,
            symbol: names.json(transition.symbol),
            to: transition.to,
            arcs: transition
                .arcs
                .iter()
                .map(|&(from, to)| [network.state_name(from), network.state_name(to)])
                .collect(),
            convergent: transition.is_convergent,
            conflict: transition.has_conflict,
        };
        let renumbering = |Renumbering { rule, states }: &Renumbering| RenumberingJson {
            rule: names.json(*rule),
            states: states.iter().map(|&(state, old)| [network.number(state), old]).collect(),
        };
        Self {
            ell1: ell1.holds(),
            left_recursive: names.json_list(ell1.left_recursive.iter().copied()),
            multiple_transitions: ell1.multiple_transitions.iter().map(transition).collect(),
            renumbered: table.renumbered.iter().map(renumbering).collect(),
        }
    }
}
