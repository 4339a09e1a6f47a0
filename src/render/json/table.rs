//! The JSON of the LL(1) table and of the LR automata.

use serde::{Serialize, Serializer};

use super::pilot::PilotJson;
use super::sets::{Production, productions};
use super::{Lazy, Name};
use crate::analysis::TokenSet;
use crate::analysis::bnf::Clash;
use crate::analysis::lr::{CoreId, Position};
use crate::grammar::Symbol;
use crate::render::Names;
use crate::render::views::items::item;
use crate::render::views::ll1_table::Ll1TableView;
use crate::render::views::lr_table::LrTableView;
use crate::render::views::precedence;

#[derive(Serialize)]
struct Ll1TableJson<'a> {
    method: &'static str,
    ll1: bool,
    expanded: bool,
    conflicts: Vec<ClashJson<'a>>,
    productions: Lazy<'a, Production<'a>>,
    rows: Lazy<'a, RowJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unreachable: Vec<Name<'a>>,
}

#[derive(Serialize)]
struct RowJson<'a> {
    rule: Name<'a>,
    cells: Vec<CellJson<'a>>,
}

#[derive(Serialize)]
struct CellJson<'a> {
    token: Name<'a>,
    productions: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct ClashJson<'a> {
    rule: Name<'a>,
    tokens: Vec<Name<'a>>,
    productions: Vec<usize>,
}

impl<'a> ClashJson<'a> {
    pub fn new(names: &Names<'a>, clash: &Clash) -> Self {
        Self {
            rule: names.json(clash.rule),
            tokens: names.json_set(&clash.tokens),
            productions: numbers(&clash.productions),
        }
    }
}

fn numbers(productions: &[usize]) -> Vec<usize> {
    productions.iter().map(|index| index + 1).collect()
}

impl Serialize for Ll1TableView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let classical = &self.classical;
        let names = Names::new(classical.analysis.network());
        let rows = classical.rules().into_iter().map(|rule| {
            let cells = classical.row(rule).into_iter().map(|(token, productions)| CellJson {
                token: names.json(token),
                productions: numbers(&productions),
            });
            RowJson { rule: names.json(rule), cells: cells.collect() }
        });
        Ll1TableJson {
            method: "ll1",
            ll1: self.is_ll1,
            expanded: classical.is_expanded,
            conflicts: self.clashes.iter().map(|clash| ClashJson::new(&names, clash)).collect(),
            productions: Lazy::new(productions(classical)),
            rows: Lazy::new(rows),
            unreachable: names.json_list(classical.unreachable()),
        }
        .serialize(serializer)
    }
}

#[derive(Serialize)]
struct LrTableJson<'a> {
    method: &'static str,
    abbreviated: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    productions: Option<Lazy<'a, Production<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    single_transition: Option<bool>,
    states: Lazy<'a, StateJson<'a>>,
    conflicts: Lazy<'a, LrConflict<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    settled: Vec<SettledJson<'a>>,
    #[serde(flatten)]
    pilot: Option<PilotJson<'a>>,
}

#[derive(Serialize)]
struct SettledJson<'a> {
    state: usize,
    item: String,
    tokens: Vec<Name<'a>>,
    action: &'static str,
    reason: &'static str,
}

#[derive(Serialize)]
struct StateJson<'a> {
    id: usize,
    base: Vec<ItemJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    closure: Option<Vec<ItemJson<'a>>>,
    closure_rules: Vec<Name<'a>>,
    shift: Vec<(Name<'a>, usize)>,
    goto: Vec<(Name<'a>, usize)>,
    reduce: Vec<ReductionJson<'a>>,
}

#[derive(Serialize)]
struct ItemJson<'a> {
    item: String,
    r#final: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    lookahead: Option<Vec<Name<'a>>>,
}

#[derive(Serialize)]
struct ReductionJson<'a> {
    rule: Option<&'a str>,
    production: Option<usize>,
    tokens: Vec<Name<'a>>,
}

/// A conflict of an LR automaton or of the pilot. `None` in the place of a token is the end of input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LrConflict<'a> {
    /// Its kind, such as `shift-reduce`.
    pub kind: &'static str,
    /// The number of its state.
    pub state: usize,
    /// The tokens on which it arises.
    pub tokens: Vec<Option<&'a str>>,
    /// The items that compete, as they are printed.
    pub items: Vec<String>,
    /// A shortest input that reaches the state, if any does. A very long one has `…` in its middle.
    pub input: Option<Vec<Option<&'a str>>>,
}

pub(crate) fn lr_conflicts(view: &LrTableView) -> impl Iterator<Item = LrConflict<'_>> {
    let table = &view.table;
    let names = Names::new(table.analysis.network());
    table.conflicts.iter().zip(&view.inputs).map(move |(conflict, input)| {
        let items = conflict.items.iter().map(|&core| item(table, &names, core).plain().to_owned());
        LrConflict {
            kind: conflict.kind.name(),
            state: conflict.state,
            tokens: names.json_set(&conflict.tokens),
            items: items.collect(),
            input: input.as_ref().map(|input| names.json_phrase(input)),
        }
    })
}

impl Serialize for LrTableView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let table = &self.table;
        let names = Names::new(table.analysis.network());
        let states = (0..table.states.len()).map(|id| StateJson::new(self, &names, id));
        let settled = table.settled.iter().map(|settled| SettledJson {
            state: settled.state,
            item: item(table, &names, settled.reduction).plain().to_owned(),
            tokens: names.json_set(&settled.tokens),
            action: precedence::action(settled),
            reason: precedence::reason(settled),
        });
        LrTableJson {
            method: table.method.name(),
            abbreviated: !self.is_full(),
            productions: table.productions.as_deref().map(|all| Lazy::new(productions(all))),
            single_transition: self.ell1.as_ref().map(|ell1| ell1.multiple_transitions.is_empty()),
            states: Lazy::new(states),
            conflicts: Lazy::new(lr_conflicts(self)),
            settled: settled.collect(),
            pilot: self.ell1.as_ref().map(|ell1| PilotJson::new(table, &names, ell1)),
        }
        .serialize(serializer)
    }
}

impl<'a> StateJson<'a> {
    fn new(view: &LrTableView, names: &Names<'a>, id: usize) -> Self {
        let table = &view.table;
        let state = &table.states[id];
        let item_json = |(core, lookahead): (CoreId, &TokenSet)| ItemJson {
            item: item(table, names, core).plain().to_owned(),
            r#final: table.cores[core].is_final,
            lookahead: view.shows_lookaheads().then(|| names.json_set(lookahead)),
        };
        let reduction = |(core, tokens): (CoreId, &TokenSet)| ReductionJson {
            rule: table.cores[core].rule.map(|rule| names.grammar.name(rule)),
            production: match table.cores[core].position {
                Position::Dot { production, .. } => Some(production + 1),
                Position::Start { .. } => Some(0),
                Position::State(_) => None,
            },
            tokens: names.json_set(tokens),
        };
        let pair = |&(symbol, to): &(Symbol, usize)| (names.json(symbol), to);
        let (shifts, gotos) = state.moves.split_at(state.shifts().count());
        let mut items = state.items(&table.cores).map(item_json);
        Self {
            id,
            base: items.by_ref().take(state.base.len()).collect(),
            closure: view.is_full().then(|| items.collect()),
            closure_rules: names.json_list(state.closure.iter().map(|&(rule, _)| rule)),
            shift: shifts.iter().map(pair).collect(),
            goto: gotos.iter().map(pair).collect(),
            reduce: table.reductions(id).map(reduction).collect(),
        }
    }
}
