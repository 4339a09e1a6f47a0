//! The pilot or the item sets, the action and goto tables, and the conflicts among them.

use std::collections::BTreeMap;

use super::items::{item, reduction};
use super::{MOST_COLUMNS, View, pilot, precedence, productions, table_cell};
use crate::analysis::TokenSet;
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lr::pilot::Ell1;
use crate::analysis::lr::{Kind, LrConflict, LrTable};
use crate::grammar::Symbol;
use crate::render::{Document, Names, Table, Text, count};

/// Past this many states, the closures are named rather than written out, and the lookaheads are
/// left to the table of actions: both grow with the square of the grammar.
const MOST_STATES_IN_FULL: usize = 500;
const MOST_CONFLICTS_SHOWN: usize = 200;
const MOST_ITEMS_SHOWN: usize = 4;

pub(crate) struct LrTableView {
    pub table: LrTable,
    /// For each conflict, a shortest input that reaches it.
    pub inputs: Vec<Option<Phrase>>,
    /// Only for a pilot.
    pub ell1: Option<Ell1>,
}

impl LrTableView {
    pub fn is_full(&self) -> bool {
        self.table.states.len() <= MOST_STATES_IN_FULL
    }

    pub fn is_pilot(&self) -> bool {
        self.table.productions.is_none()
    }

    pub fn shows_lookaheads(&self) -> bool {
        self.table.method.has_lookaheads() && self.is_full()
    }

    fn verdict(&self) -> String {
        let class = self.table.method.class();
        let noun = if self.is_pilot() { "macro-state" } else { "state" };
        let states = count(self.table.states.len(), noun);
        let settled = precedence::remark(&self.table);
        match self.table.conflicts.len() {
            0 if settled.is_empty() => format!("{class}: {states}, no conflict"),
            0 => format!("{class}: {states}, no conflict left{settled}"),
            some => format!("not {class}: {states}, {}{settled}", count(some, "conflict")),
        }
    }

    fn conflicts(&self, names: &Names) -> Table {
        let mut rows = Table::new(["State", "Conflict", "On", "Items", "Shortest input"]);
        let conflicts = self.table.conflicts.iter().zip(&self.inputs);
        for (conflict, input) in conflicts.take(MOST_CONFLICTS_SHOWN) {
            let input = match input {
                Some(input) => format!("{} •", names.phrase(input, 24)).trim_start().to_owned(),
                None => "none".to_owned(),
            };
            rows.row([
                format!("I{}", conflict.state).into(),
                Text::from(conflict.kind.name()).marked(true),
                names.list(&conflict.tokens, 12).into(),
                self.rival_items(names, conflict),
                input.into(),
            ]);
        }
        rows
    }

    fn rival_items(&self, names: &Names, conflict: &LrConflict) -> Text {
        let mut items = Text::default();
        for (index, &core) in conflict.items.iter().enumerate().take(MOST_ITEMS_SHOWN) {
            if index > 0 {
                items.push(", ");
            }
            items.append(&item(&self.table, names, core));
        }
        if conflict.items.len() > MOST_ITEMS_SHOWN {
            items.push(&format!(" and {} more", conflict.items.len() - MOST_ITEMS_SHOWN));
        }
        if let Kind::Convergence(symbol) = conflict.kind {
            items.push(&format!(" meet after {}", names.symbol(symbol)));
        }
        items
    }

    fn item_sets(&self, names: &Names) -> Table {
        let mut rows = Table::new(["State", "Part", "Item", "Lookahead"]);
        for index in 0..self.table.states.len() {
            rows.start_group();
            self.add_item_set(names, index, &mut rows);
        }
        rows.without_empty_end()
    }

    fn add_item_set(&self, names: &Names, index: usize, rows: &mut Table) {
        let table = &self.table;
        let state = &table.states[index];
        let name = |row: usize| if row == 0 { format!("I{index}") } else { String::new() };
        let part = |row: usize| match row {
            _ if row == state.base.len() => "closure",
            0 if self.is_pilot() => "base",
            0 => "kernel",
            _ => "",
        };
        let shown = if self.is_full() { usize::MAX } else { state.base.len() };
        for (row, (core, lookahead)) in state.items(&table.cores).enumerate().take(shown) {
            let mut text = item(table, names, core);
            if self.is_pilot() && table.cores[core].is_final {
                text.push(" (final)");
            }
            let set = if self.shows_lookaheads() { names.set(lookahead) } else { String::new() };
            rows.row([name(row).into(), part(row).into(), text, set.into()]);
        }
        if !self.is_full() && !state.closure.is_empty() {
            let rules: Vec<String> =
                state.closure.iter().map(|&(rule, _)| names.symbol(rule)).collect();
            rows.row([name(shown), part(shown).to_owned(), rules.join(", "), String::new()]);
        }
    }

    fn grid(&self, names: &Names) -> Table {
        let grammar = names.grammar;
        let rules = match &self.table.productions {
            Some(classical) => classical.rules(),
            None => grammar.rules().collect(),
        };
        let tokens = grammar.terminals().chain([grammar.end()]).map(Symbol::from);
        let columns: Vec<Symbol> = tokens.chain(rules.into_iter().map(Symbol::from)).collect();
        let mut header = vec!["State".to_owned()];
        header.extend(columns.iter().map(|&symbol| names.symbol(symbol)));
        let mut grid = Table::new(header);
        for index in 0..self.table.states.len() {
            let actions = self.actions(names, index);
            let mut row = vec![Text::from(format!("I{index}"))];
            for symbol in &columns {
                row.push(table_cell(actions.get(symbol).map_or(&[], Vec::as_slice)));
            }
            grid.row(row);
        }
        grid
    }

    /// The entries of one row of the grid.
    fn actions(&self, names: &Names, index: usize) -> BTreeMap<Symbol, Vec<String>> {
        let mut actions: BTreeMap<Symbol, Vec<String>> = BTreeMap::new();
        for &(symbol, to) in &self.table.states[index].moves {
            let shift = if matches!(symbol, Symbol::Terminal(_)) { "s" } else { "" };
            actions.entry(symbol).or_default().push(format!("{shift}{to}"));
        }
        for (core, tokens) in self.table.reductions(index) {
            for token in tokens.iter() {
                actions.entry(token.into()).or_default().push(reduction(&self.table, names, core));
            }
        }
        for token in self.table.forbidden(index) {
            actions.insert(token.into(), vec!["err".to_owned()]);
        }
        actions
    }

    /// The actions of each state, for a grammar with too many symbols for a grid.
    fn list(&self, names: &Names) -> Table {
        let mut list = Table::new(["State", "Action", "On"]);
        for (index, state) in self.table.states.iter().enumerate() {
            let (shifts, gotos) = state.moves.split_at(state.shifts().count());
            for (action, moves) in [("shift", shifts), ("goto", gotos)] {
                let arrow =
                    |&(symbol, to): &(Symbol, usize)| format!("{} → {to}", names.symbol(symbol));
                let arrows: Vec<String> = moves.iter().map(arrow).collect();
                if !arrows.is_empty() {
                    list.row([format!("I{index}"), action.to_owned(), arrows.join(", ")]);
                }
            }
            for (core, tokens) in self.table.reductions(index) {
                let action = reduction(&self.table, names, core);
                list.row([format!("I{index}"), action, names.set(tokens)]);
            }
            let forbidden: TokenSet = self.table.forbidden(index).collect();
            if !forbidden.is_empty() {
                list.row([format!("I{index}"), "err".to_owned(), names.set(&forbidden)]);
            }
        }
        list
    }
}

fn single_transition(names: &Names, ell1: &Ell1) -> String {
    let Some(first) = ell1.multiple_transitions.first() else {
        return "The single-transition property holds.".to_owned();
    };
    let symbol = names.symbol(first.symbol);
    format!("The single-transition property fails: two items of I{} move on {symbol}.", first.from)
}

impl View for LrTableView {
    fn document(&self) -> Document<'_> {
        let table = &self.table;
        let names = Names::new(table.analysis.network());
        let mut document = Document::default();
        document.verdict(table.conflicts.is_empty(), self.verdict());
        if let Some(ell1) = &self.ell1 {
            document.paragraph(single_transition(&names, ell1));
            document.append(pilot::renumbering(table, &names));
        }
        if !table.conflicts.is_empty() {
            if table.conflicts.len() > MOST_CONFLICTS_SHOWN {
                document.heading(format!("The first {MOST_CONFLICTS_SHOWN} conflicts"));
            } else {
                document.heading("Conflicts");
            }
            document.table(self.conflicts(&names));
        }
        document.append(precedence::settled(table, &names));
        if let Some(classical) = &table.productions {
            document.append(productions::numbered(classical));
        }
        document.heading(if self.is_pilot() { "Macro-states" } else { "Item sets" });
        document.table(self.item_sets(&names));
        document.heading("Action and goto");
        let is_wide = names.grammar.terminals.len() + names.grammar.rules.len() > MOST_COLUMNS;
        document.table(if is_wide { self.list(&names) } else { self.grid(&names) });
        if let Some(ell1) = &self.ell1 {
            document.append(pilot::ell1(table, &names, ell1));
        }
        document
    }
}
