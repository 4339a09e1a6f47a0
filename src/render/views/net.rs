//! The machines, with the guide set of every move.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::moves::{Bundle, all_moves, bundles};
use super::{View, rounds};
use crate::analysis::explain::textbook::TextbookGuides;
use crate::analysis::lookahead::StringSet;
use crate::analysis::rounds::Rounds;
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
    pub textbook: TextbookGuides,
    pub rounds: Option<Rounds>,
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
            let mut note = self.note(names, state, &guide);
            if long.is_none()
                && let Some(larger) = steps[0].arc().and_then(|arc| self.textbook.of(arc))
            {
                let separator = if note.plain().is_empty() { "" } else { "; " };
                note.push(&format!(
                    "{separator}the textbook adds {}",
                    names.list(&larger.without(&guide), 8)
                ));
            }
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

    /// Explains the notes on the textbook's sets, if a listed move has one.
    fn textbook_remarks(&self, names: &Names) -> Document<'static> {
        const MOST_CLASHES: usize = 4;
        let listed: FxHashSet<RuleId> = self.rules.iter().copied().collect();
        let mut states: Vec<StateId> =
            self.textbook.iter().map(|(arc, _)| names.network.arc(arc).from).collect();
        states.dedup();
        states.retain(|state| {
            listed.contains(&names.network.rule_of(*state)) && !self.long.contains_key(state)
        });
        let mut document = Document::default();
        if states.is_empty() {
            return document;
        }
        document.paragraph("In the textbook, a call is also guided by the calls that leave the called machine's initial state.");
        let clashes =
            states.iter().map(|&state| (state, self.textbook.added_clash(&self.analysis, state)));
        for (state, tokens) in clashes.filter(|(_, tokens)| !tokens.is_empty()).take(MOST_CLASHES) {
            let state = names.state(state);
            let tokens = names.list(&tokens, 8);
            document.paragraph(format!(
                "Its sets clash in {} on {tokens}, but no input runs into that.",
                state.plain()
            ));
        }
        document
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
        let names = Names::new(self.analysis.network());
        let mut document = Document::of_table(self.table());
        document.append(self.textbook_remarks(&names));
        if let Some(all) = &self.rounds {
            document.append(rounds::by_state(&names, &self.rules, all));
        }
        document
    }
}
