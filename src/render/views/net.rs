//! The machines, with the guide set of every move.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::View;
use super::moves::{Bundle, all_moves, bundles};
use crate::analysis::lookahead::StringSet;
use crate::analysis::{Analysis, Move, TokenSet};
use crate::grammar::RuleId;
use crate::network::StateId;
use crate::render::{Document, Names, Table, Text};

/// The guide sets of a state that needs more than one token.
pub(crate) struct LongGuides {
    pub k: usize,
    /// Whether that many tokens decide.
    pub is_decided: bool,
    pub guides: FxHashMap<Move, StringSet>,
}

pub(crate) struct NetView {
    pub analysis: Arc<Analysis>,
    pub rules: Vec<RuleId>,
    pub long: FxHashMap<StateId, LongGuides>,
}

impl NetView {
    fn add_state(&self, names: &Names, state: StateId, table: &mut Table) {
        let analysis = &*self.analysis;
        let long = self.long.get(&state);
        let moves = all_moves(analysis, state);
        let bundles = if long.is_some() {
            moves.iter().map(|&step| Bundle::new(analysis, names, state, vec![step])).collect()
        } else {
            bundles(analysis, names, state, &moves)
        };
        if bundles.is_empty() {
            table.row([names.state(state), "none".into(), "".into(), "".into(), "".into()]);
        }
        for Bundle { steps, label, guide } in bundles {
            let next = match steps[0].arc() {
                Some(arc) => names.state(names.network.arc(arc).to),
                None => Text::default(),
            };
            let set = match long {
                Some(long) => names.string_set(&long.guides[&steps[0]]),
                None => names.set(&guide),
            };
            let note = self.note(names, state, &guide);
            table.row([names.state(state), label.into(), next, set.into(), note]);
        }
    }

    /// The k that decides in `state`, or the conflict that a move with this guide set is in.
    fn note(&self, names: &Names, state: StateId, guide: &TokenSet) -> Text {
        let conflict = self.analysis.conflict_at(state);
        let shared = conflict.map(|conflict| guide.intersection(&conflict.tokens));
        match (shared.filter(|shared| !shared.is_empty()), self.long.get(&state)) {
            (_, Some(long)) if long.is_decided => format!("k = {}", long.k).into(),
            (Some(_), Some(long)) => Text::from(format!("conflict at k = {}", long.k)).marked(true),
            (Some(shared), None) => {
                Text::from(format!("conflict on {}", names.list(&shared, 8))).marked(true)
            }
            (None, _) => Text::default(),
        }
    }

    pub fn table(&self) -> Table {
        let names = Names::new(self.analysis.network());
        let mut table = Table::new(["State", "Move", "To", "Guide set", "Note"]);
        for &rule in &self.rules {
            table.start_group();
            for state in names.network.states(rule) {
                self.add_state(&names, state, &mut table);
            }
        }
        table.without_empty_end()
    }
}

impl View for NetView {
    fn document(&self) -> Document<'_> {
        Document::of_table(self.table())
    }
}
