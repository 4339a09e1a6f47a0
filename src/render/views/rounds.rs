//! The rounds of the three fixpoints, one column for each round.

use serde_json::{Value, json};

use crate::analysis::bnf::Classical;
use crate::analysis::bnf::rounds::Rounds;
use crate::render::{Document, Names, Table};

pub(crate) fn document(classical: &Classical, rounds: &Rounds) -> Document {
    let names = Names::new(classical.analysis.network());
    let mut document = Document::default();
    let mut add = |title: &str, count: usize, cell: &dyn Fn(usize, usize) -> String| {
        let mut table = Table::new(
            ["Rule".to_owned()].into_iter().chain((0..count).map(|round| format!("Round {round}"))),
        );
        for rule in classical.rules() {
            table.row(
                [names.symbol(rule)]
                    .into_iter()
                    .chain((0..count).map(|round| cell(round, rule.index()))),
            );
        }
        document.heading(format!("{title}, round by round"));
        document.table(table);
    };
    let answer = |round: usize, rule: usize| {
        if rounds.nullable[round][rule] { "yes" } else { "no" }.to_owned()
    };
    add("Nullable", rounds.nullable.len(), &answer);
    add("First", rounds.first.len(), &|round, rule| names.set(&rounds.first[round][rule]));
    add("Follow", rounds.follow.len(), &|round, rule| names.set(&rounds.follow[round][rule]));
    document.paragraph("Each round reads only the one before it. The last round changes nothing.");
    document
}

pub(super) fn json(classical: &Classical, rounds: &Rounds) -> Value {
    let names = Names::new(classical.analysis.network());
    let rules = classical.rules();
    let columns = |count: usize, cell: &dyn Fn(usize, usize) -> Value| -> Value {
        let column = |round| {
            Value::from_iter(
                rules.iter().map(|&rule| (names.grammar.name(rule), cell(round, rule.index()))),
            )
        };
        (0..count).map(column).collect()
    };
    json!({
        "nullable": columns(rounds.nullable.len(), &|round, rule| rounds.nullable[round][rule].into()),
        "first": columns(rounds.first.len(), &|round, rule| names.json_list(rounds.first[round][rule].iter())),
        "follow": columns(rounds.follow.len(), &|round, rule| names.json_list(rounds.follow[round][rule].iter())),
    })
}
