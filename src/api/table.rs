//! The LL(1) table, the ELR(1) pilot and the LR tables.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::search::monitored;
use super::{Format, Host, Loaded, Messages, Output};
use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::{Diagnostic, Error, Symbol};
use crate::parse::Method;
use crate::render::json::sets::{Production, productions};
pub use crate::render::json::table::LrConflict;
use crate::render::json::table::lr_conflicts;
use crate::render::views::View;
use crate::render::views::ll1_table::Ll1TableView;
use crate::render::views::lr_table::LrTableView;

/// Which table to build.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The method that works from it. The default, [`Method::Table`], has the LL(1) table.
    pub method: Method,
}

impl Default for Request {
    fn default() -> Self {
        Self { method: Method::Table }
    }
}

/// A parse table with its conflicts.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Table {
    view: TableView,
    #[serde(skip)]
    notes: Messages,
}

#[derive(Serialize)]
#[serde(untagged)]
enum TableView {
    TopDown(Box<Ll1TableView>),
    BottomUp(Box<LrTableView>),
}

/// Builds a table. One with conflicts is a result, not an error.
///
/// # Errors
/// The method has no table, the table passes a limit, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Table, Error> {
    let analysis = grammar.analysis();
    let mut notes = Vec::new();
    let view = if let Some(method) = request.method.bottom_up() {
        let table = lr_table(analysis, method, host)?;
        notes = mended_machines(&table);
        notes.extend(table.unapplied_precedence());
        notes.extend(table.productions.as_deref().and_then(own_start_rule));
        TableView::BottomUp(Box::new(lr_view(table)))
    } else if request.method == Method::Table {
        TableView::TopDown(Box::new(ll1_view(Classical::new(analysis)?)))
    } else {
        let message = format!("the {} method has no table", request.method.name());
        return Err(Diagnostic::new("usage", message).into());
    };
    stop_if_cancelled(host)?;
    Ok(Table { view, notes: grammar.as_warnings(notes) })
}

pub(super) fn lr_table(
    analysis: &Arc<Analysis>,
    method: LrMethod,
    host: &dyn Host,
) -> Result<LrTable, Error> {
    let most_states = analysis.grammar().limits.states;
    monitored(host, |job| LrTable::within(analysis, method, most_states, job))?
}

pub(super) fn ll1_view(classical: Classical) -> Ll1TableView {
    let clashes = classical.clashes();
    let is_ll1 = clashes.is_empty() && classical.analysis.left_recursive().next().is_none();
    Ll1TableView { classical, clashes, is_ll1 }
}

pub(super) fn lr_view(table: LrTable) -> LrTableView {
    let ell1 = table.productions.is_none().then(|| table.ell1());
    LrTableView { inputs: table.conflict_inputs(), ell1, table }
}

/// Says which of the machines that the user drew have been given a fresh initial state.
pub(super) fn mended_machines(table: &LrTable) -> Vec<Diagnostic> {
    let network = table.analysis.network();
    let grammar = table.analysis.grammar();
    let mut notes = Vec::new();
    for rule in grammar.rules() {
        if let Some(drawn) = &grammar[rule].drawn
            && drawn.len() < network.states(rule).len()
        {
            let message = format!(
                "machine {} is reentrant, so the pilot puts the fresh initial state {} in front",
                grammar.name(rule),
                network.state_name(network.initial(rule))
            );
            notes.push(Diagnostic::new("reentrant-machine", message).at(grammar[rule].span));
        }
    }
    notes
}

/// Books write `S' → S` into the grammar, and their tables then have one state less than ours.
fn own_start_rule(classical: &Classical) -> Option<Diagnostic> {
    let grammar = classical.grammar();
    let axiom = grammar.axiom();
    let &[only] = classical.productions_of(axiom) else { return None };
    let [Symbol::Rule(rule)] = classical.productions[only].symbols[..] else { return None };
    let outer = grammar.name(axiom);
    let inner = grammar.name(rule);
    if outer.strip_suffix('\'') != Some(inner) {
        return None;
    }
    let message = format!("another start rule is added above {outer}, which makes one more state");
    let note = Diagnostic::new("augmented-twice", message).at(grammar[axiom].span);
    Some(note.with_hint(format!("remove {outer} -> {inner} for the table of a textbook")))
}

impl Table {
    /// Whether the grammar is in the class of the method.
    pub fn holds(&self) -> bool {
        match &self.view {
            TableView::TopDown(view) => view.is_ll1,
            TableView::BottomUp(view) => view.table.conflicts.is_empty(),
        }
    }

    /// For the pilot, whether the grammar is ELL(1): it has no left recursion, is ELR(1), and has
    /// the single-transition property. `None` for every other table.
    pub fn is_ell1(&self) -> Option<bool> {
        match &self.view {
            TableView::TopDown(_) => None,
            TableView::BottomUp(view) => view.ell1.as_ref().map(|ell1| ell1.holds()),
        }
    }

    /// The productions that the table refers to. The pilot, which works on machines, has none.
    pub fn productions(&self) -> impl Iterator<Item = Production<'_>> {
        let classical = match &self.view {
            TableView::TopDown(view) => Some(&view.classical),
            TableView::BottomUp(view) => view.table.productions.as_deref(),
        };
        classical.into_iter().flat_map(productions)
    }

    /// The conflicts of a bottom-up method. Those of the LL(1) table are where predict sets meet.
    pub fn lr_conflicts(&self) -> Vec<LrConflict<'_>> {
        match &self.view {
            TableView::TopDown(_) => Vec::new(),
            TableView::BottomUp(view) => lr_conflicts(view).collect(),
        }
    }

    /// Why the table has a state that the user may not expect.
    pub fn notes(&self) -> &Messages {
        &self.notes
    }
}

impl Output for Table {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match &self.view {
            TableView::TopDown(view) => view.write(format, out),
            TableView::BottomUp(view) => view.write(format, out),
        }
    }
}
