//! The rounds of the three fixpoints, one column for each round.

use super::yes_or_no;
use crate::analysis::bnf::Classical;
use crate::analysis::rounds::Rounds;
use crate::grammar::RuleId;
use crate::render::{Document, Names, Table, Text};

/// What the rows of a table are: rules or states, each with its index in a round.
struct Rows {
    kind: &'static str,
    entries: Vec<(Text, usize)>,
}

impl Rows {
    fn rules(names: &Names, rules: &[RuleId]) -> Self {
        let entries = rules.iter().map(|&rule| (names.symbol(rule).into(), rule.index()));
        Self { kind: "Rule", entries: entries.collect() }
    }

    fn states(names: &Names, rules: &[RuleId]) -> Self {
        let states = rules.iter().flat_map(|&rule| names.network.states(rule));
        Self {
            kind: "State",
            entries: states.map(|state| (names.state(state), state.index())).collect(),
        }
    }

    fn table<T>(&self, rounds: &[Vec<T>], cell: impl Fn(&T) -> String) -> Table {
        let mut header = vec![self.kind.to_owned()];
        header.extend((0..rounds.len()).map(|round| format!("Round {round}")));
        let mut table = Table::new(header);
        for (name, index) in &self.entries {
            let mut row = vec![name.clone()];
            row.extend(rounds.iter().map(|round| Text::from(cell(&round[*index]))));
            table.row(row);
        }
        table
    }
}

/// The rounds on productions.
pub(crate) fn document(classical: &Classical, rounds: &Rounds) -> Document<'static> {
    let names = Names::new(classical.analysis.network());
    let rules = Rows::rules(&names, &classical.rules());
    tables(&names, rounds, "First", &rules, &rules)
}

/// The rounds on the machines of `rules`.
pub(super) fn by_state(names: &Names, rules: &[RuleId], rounds: &Rounds) -> Document<'static> {
    tables(names, rounds, "Ini", &Rows::states(names, rules), &Rows::rules(names, rules))
}

/// `rows` are those of the first two fixpoints, and `first` is the name of the second.
fn tables(
    names: &Names,
    rounds: &Rounds,
    first: &str,
    rows: &Rows,
    rules: &Rows,
) -> Document<'static> {
    let mut document = Document::default();
    document.heading("Nullable, round by round");
    document.table(rows.table(&rounds.nullable, |&is| yes_or_no(is).to_owned()));
    document.heading(format!("{first}, round by round"));
    document.table(rows.table(&rounds.first, |set| names.set(set)));
    document.heading("Follow, round by round");
    document.table(rules.table(&rounds.follow, |set| names.set(set)));
    document.paragraph("Each round reads only the one before it. The last round changes nothing.");
    document
}
