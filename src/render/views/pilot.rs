//! What is said of a pilot beyond its table: how it numbers the states, and the ELL(1) verdict.

use super::items::conflict_summary;
use super::reasons::arrow;
use super::{leaving_out, with_commas, yes_or_no};
use crate::analysis::lr::LrTable;
use crate::analysis::lr::pilot::{Ell1, MultipleTransition, Renumbering};
use crate::render::{Document, Names, Table, Text, count};

/// Empty if the pilot's states are the network's.
pub(super) fn renumbering(table: &LrTable, names: &Names) -> Document<'static> {
    let mut document = Document::default();
    if table.renumbered.is_empty() {
        return document;
    }
    let mut rows = Table::new(["Machine", "Fresh initial state", "Renumbered states"]);
    for Renumbering { rule, states } in &table.renumbered {
        let moved = states[1..].iter().filter(|&&(state, old)| names.network.number(state) != old);
        let moved = moved.map(|&(state, old)| {
            let mut text = names.state(state).then(format!(" was {old}"));
            text.push_lowered(&names.symbol(*rule));
            text
        });
        rows.row([names.symbol(*rule).into(), names.state(states[0].0), with_commas(moved)]);
    }
    document.heading("Machines made non-reentrant for the pilot");
    document.table(rows.without_empty_end());
    document
}

/// Each clause of the ELL(1) condition, with its first obstacle if it fails.
pub(crate) fn clauses(
    table: &LrTable,
    names: &Names,
    ell1: &Ell1,
) -> [(&'static str, Option<String>); 3] {
    let recursion = ell1
        .left_recursive
        .first()
        .map(|&rule| format!("{} is left-recursive", names.symbol(rule)));
    let conflict = table.conflicts.first().map(|conflict| conflict_summary(names, conflict));
    let transition = ell1.multiple_transitions.first().map(|transition| {
        format!(
            "multiple transition from I{} on {}",
            transition.from,
            names.symbol(transition.symbol)
        )
    });
    [
        ("no left recursion", recursion),
        ("ELR(1)", conflict),
        ("single-transition property", transition),
    ]
}

/// The violations of the single-transition property, the three clauses, and last the verdict.
pub(super) fn ell1(table: &LrTable, names: &Names, ell1: &Ell1) -> Document<'static> {
    let mut document = Document::default();
    if !ell1.multiple_transitions.is_empty() {
        document.heading("Multiple transitions");
        document.table(multiple_transitions(names, &ell1.multiple_transitions));
    }
    let mut rows = Table::new(["Clause", "Holds", "Reason"]);
    for (clause, obstacle) in clauses(table, names, ell1) {
        let holds = Text::from(yes_or_no(obstacle.is_none())).marked(obstacle.is_some());
        rows.row([clause.into(), holds, obstacle.unwrap_or_default().into()]);
    }
    document.heading("The ELL(1) condition");
    document.table(rows.without_empty_end());
    if ell1.holds() != table.analysis.is_ll1() {
        document.paragraph("The guide sets give the other verdict, as they also count rules and states that no sentence uses.");
    }
    document.verdict(ell1.holds(), leaving_out(verdict(ell1), &table.analysis));
    document
}

fn verdict(ell1: &Ell1) -> String {
    let faults = [
        (ell1.left_recursive.len(), "left-recursive rule"),
        (ell1.conflicts, "conflict"),
        (ell1.multiple_transitions.len(), "multiple transition"),
    ];
    let faults: Vec<String> = faults
        .iter()
        .filter(|fault| fault.0 > 0)
        .map(|&(number, noun)| count(number, noun))
        .collect();
    if faults.is_empty() {
        "ELL(1): all three clauses hold".to_owned()
    } else {
        format!("not ELL(1): {}", faults.join(", "))
    }
}

fn multiple_transitions(names: &Names, transitions: &[MultipleTransition]) -> Table {
    let mut rows = Table::new(["Move", "On", "Arcs", "Convergent"]);
    for transition in transitions {
        let symbol = transition.symbol;
        let arcs = transition
            .arcs
            .iter()
            .map(|&(from, to)| names.state(from).then(arrow(names, symbol, to)));
        let convergence = match transition.has_conflict {
            true => Text::from("yes, with a conflict").marked(true),
            false => yes_or_no(transition.is_convergent).into(),
        };
        let ends = format!("I{} → I{}", transition.from, transition.to);
        rows.row([ends.into(), names.symbol(symbol).into(), with_commas(arcs), convergence]);
    }
    rows
}
