//! The machines, with the guide set of every move.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{View, array, with_member};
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

pub(crate) struct NetView<'a> {
    pub analysis: &'a Analysis,
    pub rules: Vec<RuleId>,
    pub long: FxHashMap<StateId, LongGuides>,
}

/// A move, or the shifts of a character class.
pub(crate) struct Bundle {
    pub steps: Vec<Move>,
    pub label: String,
    pub guide: TokenSet,
}

/// The given moves of `state`, with the pieces of a class that lead to one state joined again.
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
        groups.resize(groups.len().max(index + 1), Vec::new());
        groups[index].push(step);
    }
    let bundle = |steps: Vec<Move>| {
        if let [only] = steps[..] {
            return Bundle {
                label: names.step(only),
                guide: analysis.guide(state, only).clone(),
                steps,
            };
        }
        let guide = steps.iter().flat_map(|&step| analysis.guide(state, step).iter()).collect();
        Bundle { label: format!("shift {}", names.list(&guide, usize::MAX)), guide, steps }
    };
    groups.into_iter().map(bundle).collect()
}

pub(crate) fn all_moves(analysis: &Analysis, state: StateId) -> Vec<Move> {
    analysis.moves(state).map(|(step, _)| step).collect()
}

impl NetView<'_> {
    fn add_state(&self, names: &Names, state: StateId, table: &mut Table) {
        let (analysis, long) = (self.analysis, self.long.get(&state));
        let moves = all_moves(analysis, state);
        let bundles = match long {
            Some(_) => {
                moves.iter().flat_map(|&step| bundles(analysis, names, state, &[step])).collect()
            }
            None => bundles(analysis, names, state, &moves),
        };
        if bundles.is_empty() {
            table.row([names.state(state), "none".into(), "".into(), "".into(), "".into()]);
        }
        for Bundle { steps, label, guide } in bundles {
            let shared =
                analysis.conflict_at(state).map(|conflict| guide.intersection(&conflict.tokens));
            let (note, is_marked) = match (shared.filter(|shared| !shared.is_empty()), long) {
                (_, Some(long)) if long.is_decided => (format!("k = {}", long.k), false),
                (Some(_), Some(long)) => (format!("conflict at k = {}", long.k), true),
                (Some(shared), None) => (format!("conflict on {}", names.list(&shared, 8)), true),
                (None, _) => (String::new(), false),
            };
            let guide = long.map_or_else(
                || names.set(&guide),
                |long| names.string_set(&long.guides[&steps[0]]),
            );
            let next = steps[0]
                .arc()
                .map_or_else(Text::default, |arc| names.state(names.network.arc(arc).to));
            table.row([
                names.state(state),
                label.into(),
                next,
                guide.into(),
                Text::from(note).marked(is_marked),
            ]);
        }
    }

    fn state_json(&self, names: &Names, state: StateId) -> Value {
        let (analysis, network, long) = (self.analysis, names.network, self.long.get(&state));
        let arcs = network.arcs(state).map(|arc| {
            let step = Move::along(arc);
            let mut entry = names.json_step(step);
            entry["to"] = network.number(arc.to).into();
            entry["guide"] = names.json_list(analysis.guide(state, step).iter());
            long.iter().for_each(|long| entry["guide_k"] = names.json_strings(&long.guides[&step]));
            entry
        });
        let exit = network
            .is_final(state)
            .then(|| names.json_list(analysis.guide(state, Move::Return).iter()));
        let mut entry = json!({"id": network.number(state), "final": network.is_final(state)});
        entry["ini"] = names.json_list(analysis.ini(state).iter());
        entry["exit"] = exit.into();
        entry["arcs"] = arcs.collect();
        if let Some(conflict) = analysis.conflict_at(state) {
            entry["conflict"] = names.json_list(conflict.tokens.iter());
        }
        if let Some(long) = long {
            entry["k"] = long.k.into();
            entry["exit_k"] =
                long.guides.get(&Move::Return).map(|set| names.json_strings(set)).into();
            entry["abbreviated"] = long.guides.values().any(|set| set.is_cut).into();
        }
        entry
    }
}

/// What `net` and `sets` both say of a rule.
pub(super) fn rule_json(analysis: &Analysis, names: &Names, rule: RuleId) -> Value {
    let mut entry = json!({"name": names.json(rule), "nullable": analysis.is_nullable(rule)});
    entry["first"] = names.json_list(analysis.first(rule).iter());
    entry["follow"] = names.json_list(analysis.follow(rule).iter());
    entry
}

impl View for NetView<'_> {
    fn document(&self) -> Document {
        let names = Names::new(self.analysis.network());
        let mut table = Table::new(["State", "Move", "To", "Guide set", "Note"]);
        for &rule in &self.rules {
            table.start_group();
            names.network.states(rule).for_each(|state| self.add_state(&names, state, &mut table));
        }
        let mut document = Document::default();
        document.table(table.without_empty_end());
        document
    }

    fn json(&self) -> String {
        let names = Names::new(self.analysis.network());
        let machines = self.rules.iter().map(|&rule| {
            let mut machine = rule_json(self.analysis, &names, rule);
            machine["states"] =
                names.network.states(rule).map(|state| self.state_json(&names, state)).collect();
            machine
        });
        with_member(
            json!({"axiom": names.json(names.grammar.axiom())}).to_string(),
            "machines",
            &array(machines),
        )
    }
}
