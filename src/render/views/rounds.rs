//! The rounds of the three fixpoints, one column for each round.

use super::yes_or_no;
use crate::analysis::bnf::Classical;
use crate::analysis::bnf::rounds::Rounds;
use crate::render::{Document, Names, Table};

pub(crate) fn document(classical: &Classical, rounds: &Rounds) -> Document<'static> {
    let names = Names::new(classical.analysis.network());
    let mut document = Document::default();
    document.heading("Nullable, round by round");
    document.table(table(classical, &names, &rounds.nullable, |&is| yes_or_no(is).to_owned()));
    document.heading("First, round by round");
    document.table(table(classical, &names, &rounds.first, |set| names.set(set)));
    document.heading("Follow, round by round");
    document.table(table(classical, &names, &rounds.follow, |set| names.set(set)));
    document.paragraph("Each round reads only the one before it. The last round changes nothing.");
    document
}

/// Each of `rounds` has a value for each rule.
fn table<T>(
    classical: &Classical,
    names: &Names,
    rounds: &[Vec<T>],
    cell: impl Fn(&T) -> String,
) -> Table {
    let mut header = vec!["Rule".to_owned()];
    header.extend((0..rounds.len()).map(|round| format!("Round {round}")));
    let mut table = Table::new(header);
    for rule in classical.rules() {
        let mut row = vec![names.symbol(rule)];
        row.extend(rounds.iter().map(|round| cell(&round[rule.index()])));
        table.row(row);
    }
    table
}
