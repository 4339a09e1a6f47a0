//! What precedence settles, in words.

use super::items::item;
use crate::analysis::Analysis;
use crate::analysis::lr::{LrTable, Settled};
use crate::grammar::{Associativity, Remedy, Resolution, RuleId, Wording};
use crate::network::StateId;
use crate::render::{Document, Names, Table, Text, count};

const MOST_ROWS: usize = 200;
const MOST_RULES: usize = 6;

pub(crate) fn action(settled: &Settled) -> &'static str {
    match settled.resolution {
        Resolution::Shift => "shift",
        Resolution::Reduce => "reduce",
        Resolution::Error => "error",
    }
}

pub(crate) fn reason(settled: &Settled) -> &'static str {
    match (settled.associativity, settled.resolution) {
        (Some(Associativity::Left), _) => "same level, left-associative",
        (Some(Associativity::Right), _) => "same level, right-associative",
        (Some(_), _) => "same level, non-associative",
        (None, Resolution::Shift) => "the token binds tighter",
        (None, _) => "the production binds tighter",
    }
}

/// To follow the verdict on a table. It is empty if precedence has settled nothing.
pub(crate) fn remark(table: &LrTable) -> String {
    match table.settled_count() {
        0 => String::new(),
        some => format!("; precedence settles {}", count(some, "conflict")),
    }
}

/// The conflicts that precedence has taken out of a table.
pub(super) fn settled(table: &LrTable, names: &Names) -> Document<'static> {
    let mut document = Document::default();
    if table.settled.is_empty() {
        return document;
    }
    if table.settled.len() > MOST_ROWS {
        document.heading(format!("Settled by precedence: the first {MOST_ROWS} rows"));
    } else {
        document.heading("Settled by precedence");
    }
    let mut rows = Table::new(["State", "Item", "On", "Action", "Because"]);
    for settled in table.settled.iter().take(MOST_ROWS) {
        rows.row([
            Text::from(format!("I{}", settled.state)),
            item(table, names, settled.reduction),
            names.list(&settled.tokens, 12).into(),
            action(settled).into(),
            reason(settled).into(),
        ]);
    }
    document.table(rows);
    document
}

/// The states with a conflict in which one of `rules` chooses among its operators.
pub(crate) fn operator_states(analysis: &Analysis, rules: &[RuleId]) -> Vec<StateId> {
    let initial = rules.iter().map(|&rule| analysis.network().initial(rule));
    initial.filter(|&state| analysis.conflict_at(state).is_some()).collect()
}

/// What precedence means for an LL(1) verdict. It settles all the operators of `rules`.
pub(super) fn beside_verdict(
    analysis: &Analysis,
    rules: &[RuleId],
    wording: &dyn Wording,
) -> Option<String> {
    if analysis.is_ll1() || analysis.grammar().precedence.is_empty() {
        return None;
    }
    let mut text = "The verdict is about the rules as written.".to_owned();
    let states = operator_states(analysis, rules);
    let shown = states.iter().take(MOST_RULES).map(|&state| analysis.network().state_name(state));
    let mut shown = shown.collect::<Vec<_>>().join(", ");
    if states.len() > MOST_RULES {
        shown += &format!(" and {} more", states.len() - MOST_RULES);
    }
    if !states.is_empty() {
        text += &format!(" Precedence settles how the operators group in the conflict of {shown}.");
    }
    let table = wording.name(&Remedy::Table("lalr"));
    Some(format!("{text} For each choice that precedence makes, see {table}."))
}
