//! The JSON of the machines.

use serde::{Serialize, Serializer};

use super::sets::{RoundsJson, RuleJson};
use super::{Lazy, MoveJson, Name};
use crate::analysis::Move;
use crate::network::StateId;
use crate::render::Names;
use crate::render::views::net::NetView;

#[derive(Serialize)]
struct NetJson<'a> {
    axiom: Name<'a>,
    machines: Lazy<'a, MachineJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<RoundsJson<'a>>,
}

#[derive(Serialize)]
struct MachineJson<'a> {
    #[serde(flatten)]
    rule: RuleJson<'a>,
    states: Lazy<'a, StateJson<'a>>,
}

#[derive(Serialize)]
struct StateJson<'a> {
    id: u32,
    r#final: bool,
    ini: Vec<Name<'a>>,
    exit: Option<Vec<Name<'a>>>,
    arcs: Vec<ArcJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<Vec<Name<'a>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    textbook_conflict: Vec<Name<'a>>,
    #[serde(flatten)]
    long: Option<LongExitJson<'a>>,
}

/// What a state at fault gains when a k is asked for.
#[derive(Serialize)]
struct LongExitJson<'a> {
    k: usize,
    exit_k: Option<Vec<Vec<Name<'a>>>>,
    abbreviated: bool,
}

#[derive(Serialize)]
struct ArcJson<'a> {
    #[serde(flatten)]
    step: MoveJson<'a>,
    to: u32,
    guide: Vec<Name<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guide_k: Option<Vec<Vec<Name<'a>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    textbook_guide: Option<Vec<Name<'a>>>,
}

impl Serialize for NetView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = &Names::new(self.analysis.network());
        let machines = self.rules.iter().map(|&rule| MachineJson {
            rule: RuleJson::new(&self.analysis, names, rule),
            states: Lazy::new(names.network.states(rule).map(|it| StateJson::new(self, names, it))),
        });
        let axiom = names.json(names.grammar.axiom());
        let steps =
            self.rounds.as_ref().map(|rounds| RoundsJson::by_state(names, &self.rules, rounds));
        NetJson { axiom, machines: Lazy::new(machines), steps }.serialize(serializer)
    }
}

impl<'a> StateJson<'a> {
    fn new(view: &NetView, names: &Names<'a>, state: StateId) -> Self {
        let analysis = &view.analysis;
        let network = names.network;
        let long = view.long.get(&state);
        let guide = |step| names.json_set(analysis.guide(state, step));
        let arcs = network.arcs(state).map(|arc| {
            let step = Move::along(arc);
            ArcJson {
                step: names.json_move(step),
                to: network.number(arc.to),
                guide: guide(step),
                guide_k: long.map(|long| names.json_strings(&long.guides[&step])),
                textbook_guide: view.textbook.of(arc.id).map(|set| names.json_set(set)),
            }
        });
        Self {
            id: network.number(state),
            r#final: network.is_final(state),
            ini: names.json_set(analysis.ini(state)),
            exit: network.is_final(state).then(|| guide(Move::Return)),
            arcs: arcs.collect(),
            conflict: analysis.conflict_at(state).map(|conflict| names.json_set(&conflict.tokens)),
            textbook_conflict: names.json_set(&view.textbook.added_clash(analysis, state)),
            long: long.map(|long| LongExitJson {
                k: long.k,
                exit_k: long.guides.get(&Move::Return).map(|set| names.json_strings(set)),
                abbreviated: long.guides.values().any(|set| set.is_cut),
            }),
        }
    }
}
