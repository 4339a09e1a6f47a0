//! The pilot or the item sets, the action and goto tables, and the conflicts among them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{MOST_COLUMNS, View, array, ll1_table, with_member};
use crate::analysis::TokenSet;
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lr::{CoreId, Kind, LrConflict, LrTable, Position};
use crate::grammar::Symbol;
use crate::render::{Document, Names, Table, Text, count};

/// Past this many states, the closures are named rather than written out, and the lookaheads are
/// left to the table of actions: both grow with the square of the grammar.
const MOST_STATES_IN_FULL: usize = 500;
const MOST_CONFLICTS_SHOWN: usize = 200;
const MOST_ITEMS_SHOWN: usize = 4;
/// Symbols on either side of the dot. A production has as many items as symbols.
const ITEM_REACH: usize = 20;

pub(crate) struct LrTableView<'a> {
    pub table: &'a LrTable,
    /// For each conflict, a shortest input that reaches it.
    pub inputs: Vec<Option<Phrase>>,
    /// For a pilot, where it lacks the single-transition property.
    pub multiple_transition: Option<(usize, Symbol)>,
}

/// A cell of a parse table; one with several entries is a conflict.
pub(super) fn cell(entries: &[String]) -> Text {
    let mark = if entries.len() > 1 { " !" } else { "" };
    Text::from(entries.join("/") + mark).marked(entries.len() > 1)
}

/// A machine state, or a production with its dot.
pub(crate) fn item(table: &LrTable, names: &Names, core: CoreId) -> Text {
    let axiom = [Symbol::Rule(names.grammar.axiom())];
    let (rule, symbols, dot) = match (table.cores[core].position, &table.productions) {
        (Position::State(state), _) => return names.state(state),
        (Position::Dot { production, dot }, Some(classical)) => {
            let production = &classical.productions[production];
            (names.symbol(production.rule), &production.symbols[..], dot)
        }
        (Position::Start { dot } | Position::Dot { dot, .. }, _) => {
            let mut name = names.grammar.name(axiom[0]).to_owned() + "'";
            while names.grammar.rule(&name).is_some() {
                name.push('\'');
            }
            (name, &axiom[..], dot)
        }
    };
    let shown = dot.saturating_sub(ITEM_REACH)..symbols.len().min(dot + ITEM_REACH);
    let mut words: Vec<String> =
        symbols[shown.clone()].iter().map(|&symbol| names.symbol(symbol)).collect();
    words.insert(dot - shown.start, "•".to_owned());
    words.splice(..0, (shown.start > 0).then(|| "…".to_owned()));
    words.extend((shown.end < symbols.len()).then(|| "…".to_owned()));
    format!("{rule} → {}", words.join(" ")).into()
}

/// `r3`, `acc`, or for the pilot `r E`.
fn reduction(table: &LrTable, names: &Names, core: CoreId) -> String {
    match table.cores[core].position {
        Position::State(state) => format!("r {}", names.symbol(names.network.rule_of(state))),
        Position::Dot { production, .. } => format!("r{}", production + 1),
        Position::Start { .. } => "acc".to_owned(),
    }
}

pub(super) fn conflict_summary(names: &Names, conflict: &LrConflict) -> String {
    format!(
        "{} conflict in I{} on {}",
        conflict.kind.name(),
        conflict.state,
        names.list(&conflict.tokens, 4)
    )
}

impl LrTableView<'_> {
    fn is_full(&self) -> bool {
        self.table.states.len() <= MOST_STATES_IN_FULL
    }

    fn conflicts(&self, names: &Names) -> Table {
        let mut rows = Table::new(["State", "Conflict", "On", "Items", "Shortest input"]);
        for (conflict, input) in
            self.table.conflicts.iter().zip(&self.inputs).take(MOST_CONFLICTS_SHOWN)
        {
            let mut items = Text::default();
            for (index, &core) in conflict.items.iter().enumerate().take(MOST_ITEMS_SHOWN) {
                items.push(if index > 0 { ", " } else { "" });
                items.append(&item(self.table, names, core));
            }
            if conflict.items.len() > MOST_ITEMS_SHOWN {
                items.push(&format!(" and {} more", conflict.items.len() - MOST_ITEMS_SHOWN));
            }
            if let Kind::Convergence(symbol) = conflict.kind {
                items.push(&format!(" meet after {}", names.symbol(symbol)));
            }
            let input = input.as_ref().map_or("none".to_owned(), |input| {
                format!("{} •", names.phrase(input, 24)).trim_start().to_owned()
            });
            let (state, tokens) =
                (format!("I{}", conflict.state), names.list(&conflict.tokens, 12));
            rows.row([
                state.into(),
                Text::from(conflict.kind.name()).marked(true),
                tokens.into(),
                items,
                input.into(),
            ]);
        }
        rows
    }

    fn item_sets(&self, names: &Names) -> Table {
        let (table, is_pilot) = (self.table, self.table.productions.is_none());
        let shows_lookahead = table.method.has_lookaheads() && self.is_full();
        let mut rows = Table::new(["State", "Part", "Item", "Lookahead"]);
        for (index, state) in table.states.iter().enumerate() {
            rows.start_group();
            let shown = if self.is_full() { usize::MAX } else { state.base.len() };
            let part = |at: usize| match at {
                _ if at == state.base.len() => "closure",
                0 if is_pilot => "base",
                0 => "kernel",
                _ => "",
            };
            let name = |at: usize| if at == 0 { format!("I{index}") } else { String::new() };
            for (at, (core, lookahead)) in state.items(&table.cores).enumerate().take(shown) {
                let end = if is_pilot && table.cores[core].is_final { " (final)" } else { "" };
                let lookahead = if shows_lookahead { names.set(lookahead) } else { String::new() };
                rows.row([
                    name(at).into(),
                    part(at).into(),
                    item(table, names, core).then(end),
                    Text::from(lookahead),
                ]);
            }
            if !self.is_full() && !state.closure.is_empty() {
                let rules: Vec<String> =
                    state.closure.iter().map(|&(rule, _)| names.symbol(rule)).collect();
                rows.row([name(shown), part(shown).to_owned(), rules.join(", "), String::new()]);
            }
        }
        rows.without_empty_end()
    }

    fn grid(&self, names: &Names) -> Table {
        let (table, grammar) = (self.table, names.grammar);
        let rules = table
            .productions
            .as_ref()
            .map_or_else(|| grammar.rules().collect(), |classical| classical.rules());
        let tokens = grammar.terminals().chain([grammar.end()]).map(Symbol::from);
        let columns: Vec<Symbol> = tokens.chain(rules.into_iter().map(Symbol::from)).collect();
        let mut grid = Table::new(
            ["State".to_owned()]
                .into_iter()
                .chain(columns.iter().map(|&symbol| names.symbol(symbol))),
        );
        for (index, state) in table.states.iter().enumerate() {
            let mut cells: BTreeMap<Symbol, Vec<String>> = BTreeMap::new();
            for &(symbol, to) in &state.moves {
                let shift = if matches!(symbol, Symbol::Terminal(_)) { "s" } else { "" };
                cells.entry(symbol).or_default().push(format!("{shift}{to}"));
            }
            for (core, tokens) in table.reductions(index) {
                tokens.iter().for_each(|token| {
                    cells.entry(token.into()).or_default().push(reduction(table, names, core))
                });
            }
            let cells =
                columns.iter().map(|symbol| cell(cells.get(symbol).map_or(&[], Vec::as_slice)));
            grid.row([format!("I{index}").into()].into_iter().chain(cells));
        }
        grid
    }

    fn list(&self, names: &Names) -> Table {
        let mut list = Table::new(["State", "Action", "On"]);
        for (index, state) in self.table.states.iter().enumerate() {
            let mut add = |action: String, on: String| list.row([format!("I{index}"), action, on]);
            for same in state
                .moves
                .chunk_by(|a, b| std::mem::discriminant(&a.0) == std::mem::discriminant(&b.0))
            {
                let moves: Vec<String> = same
                    .iter()
                    .map(|&(symbol, to)| format!("{} → {to}", names.symbol(symbol)))
                    .collect();
                add(
                    if matches!(same[0].0, Symbol::Terminal(_)) { "shift" } else { "goto" }
                        .to_owned(),
                    moves.join(", "),
                );
            }
            self.table.reductions(index).for_each(|(core, tokens)| {
                add(reduction(self.table, names, core), names.set(tokens))
            });
        }
        list
    }

    fn state_json(&self, names: &Names, index: usize) -> Value {
        let (table, state) = (self.table, &self.table.states[index]);
        let entry = |(core, lookahead): (CoreId, &TokenSet)| {
            let mut entry = json!({"item": item(table, names, core).plain(), "final": table.cores[core].is_final});
            if table.method.has_lookaheads() && self.is_full() {
                entry["lookahead"] = names.json_list(lookahead.iter());
            }
            entry
        };
        let items = || state.items(&table.cores);
        let mut out = json!({"id": index});
        out["base"] = items().take(state.base.len()).map(entry).collect();
        if self.is_full() {
            out["closure"] = items().skip(state.base.len()).map(entry).collect();
        }
        out["closure_rules"] = names.json_list(state.closure.iter().map(|&(rule, _)| rule));
        let (shifts, gotos) = state.moves.split_at(state.shifts().count());
        for (name, moves) in [("shift", shifts), ("goto", gotos)] {
            out[name] = moves
                .iter()
                .map(|&(symbol, to)| Value::from(vec![names.json(symbol), to.into()]))
                .collect();
        }
        let reductions = table.reductions(index).map(|(core, tokens)| {
            let production = match table.cores[core].position {
                Position::Dot { production, .. } => Some(production + 1),
                Position::Start { .. } => Some(0),
                Position::State(_) => None,
            };
            let mut entry = json!({"rule": table.cores[core].rule.map(|rule| names.json(rule)), "production": production});
            entry["tokens"] = names.json_list(tokens.iter());
            entry
        });
        out["reduce"] = reductions.collect();
        out
    }
}

impl View for LrTableView<'_> {
    fn document(&self) -> Document {
        let (table, names) = (self.table, Names::new(self.table.analysis.network()));
        let states = count(
            table.states.len(),
            if table.productions.is_none() { "macro-state" } else { "state" },
        );
        let mut document = Document::default();
        match table.conflicts.len() {
            0 => document.verdict(true, format!("{}: {states}, no conflict", table.method.class())),
            some => document.verdict(
                false,
                format!("not {}: {states}, {}", table.method.class(), count(some, "conflict")),
            ),
        }
        if table.productions.is_none() {
            document.paragraph(self.multiple_transition.map_or(
                "The single-transition property holds.".to_owned(),
                |(state, symbol)| {
                    format!(
                        "The single-transition property fails: two items of I{state} move on {}.",
                        names.symbol(symbol)
                    )
                },
            ));
        }
        if !table.conflicts.is_empty() {
            let is_cut = table.conflicts.len() > MOST_CONFLICTS_SHOWN;
            document.heading(if is_cut {
                format!("The first {MOST_CONFLICTS_SHOWN} conflicts")
            } else {
                "Conflicts".to_owned()
            });
            document.table(self.conflicts(&names));
        }
        table
            .productions
            .iter()
            .for_each(|classical| document.append(ll1_table::productions(classical, false)));
        document.heading(if table.productions.is_none() { "Macro-states" } else { "Item sets" });
        document.table(self.item_sets(&names));
        document.heading("Action and goto");
        let is_wide = names.grammar.terminals.len() + names.grammar.rules.len() > MOST_COLUMNS;
        document.table(if is_wide { self.list(&names) } else { self.grid(&names) });
        document
    }

    fn json(&self) -> String {
        let (table, names) = (self.table, Names::new(self.table.analysis.network()));
        let conflicts = table.conflicts.iter().zip(&self.inputs).map(|(conflict, input)| {
            let items = Value::from_iter(conflict.items.iter().map(|&core| item(table, &names, core).plain().to_owned()));
            let (tokens, input) = (names.json_list(conflict.tokens.iter()), input.as_ref().map(|input| names.json_phrase(input)));
            json!({"kind": conflict.kind.name(), "state": conflict.state, "tokens": tokens, "items": items, "input": input})
        });
        let head = json!({"method": format!("{:?}", table.method).to_lowercase(), "abbreviated": !self.is_full()}).to_string();
        let head = match &table.productions {
            Some(classical) => {
                with_member(head, "productions", &ll1_table::productions_json(classical))
            }
            None => with_member(
                head,
                "single_transition",
                &self.multiple_transition.is_none().to_string(),
            ),
        };
        let states = (0..table.states.len()).map(|index| self.state_json(&names, index));
        with_member(with_member(head, "states", &array(states)), "conflicts", &array(conflicts))
    }
}
