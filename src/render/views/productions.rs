//! The numbered productions, which the sets, the tables and the traces all refer to.

use crate::analysis::bnf::{Clash, Classical};
use crate::render::{Document, Names, Table, clip};

pub(super) fn numbered(classical: &Classical) -> Document<'static> {
    document(classical, false)
}

pub(super) fn with_predict_sets(classical: &Classical) -> Document<'static> {
    document(classical, true)
}

fn document(classical: &Classical, shows_predict: bool) -> Document<'static> {
    let names = Names::new(classical.analysis.network());
    let mut table = Table::new(["No.", "Production", "Predict set"]);
    for (index, production) in classical.productions.iter().enumerate() {
        let predict = if shows_predict { names.set(&production.predict) } else { String::new() };
        table.row([(index + 1).to_string(), names.production(production), predict]);
    }
    let title = if classical.is_expanded { "Productions, expanded to BNF" } else { "Productions" };
    let mut document = Document::default();
    document.heading(title);
    document.table(table.without_empty_end());
    document
}

/// Why a row of the LL(1) table is at fault, in one line.
pub(crate) fn clash_reason(classical: &Classical, names: &Names, clash: &Clash) -> String {
    let Some(token) = clash.tokens.first() else { return String::new() };
    let rivals: Vec<usize> = classical.cell(clash.rule, token).take(2).collect();
    let [first, second] = rivals[..] else { return String::new() };
    let all = &classical.productions;
    let shared = names.list(&all[first].predict.intersection(&all[second].predict), 4);
    let cited =
        |index: usize| format!("{} ({})", index + 1, clip(&names.production(&all[index]), 40));
    format!("productions {} and {} are both predicted by {shared}", cited(first), cited(second))
}
