//! One line for each class of grammars: yes, or no with a reason.

use serde_json::{Value, json};

use super::{ll1_table, lr_table};
use crate::analysis::Analysis;
use crate::analysis::classes::Classes;
use crate::analysis::explain::review::Review;
use crate::analysis::lookahead::{Lookahead, Need};
use crate::render::{Document, Names, Table, Text, count};

/// A class, whether the grammar is in it (`None` where a limit left that open), and why.
type Row = (&'static str, Option<bool>, String);

fn rows(analysis: &Analysis, review: &Review, classes: &Classes) -> Vec<Row> {
    let names = Names::new(analysis.network());
    let left_recursion = analysis
        .left_recursive()
        .next()
        .map(|rule| format!("{} is left-recursive", names.symbol(rule)));
    let row = |class, obstacle: Option<String>| {
        (class, Some(obstacle.is_none()), obstacle.unwrap_or_default())
    };
    let conflict = analysis.conflicts().first().map(|conflict| {
        format!(
            "conflict in {} on {}",
            names.state(conflict.state).plain(),
            names.list(&conflict.tokens, 4)
        )
    });
    let mut rows = vec![row("LL(1) as a network", left_recursion.clone().or(conflict))];
    rows.push(match &classes.classical {
        Ok(classical) => {
            let names = Names::new(classical.analysis.network());
            let recursive = classical
                .analysis
                .left_recursive()
                .next()
                .map(|rule| format!("{} is left-recursive", names.symbol(rule)));
            let clash = || {
                classical
                    .clashes()
                    .first()
                    .map(|clash| ll1_table::clash_reason(classical, &names, clash))
            };
            row("LL(1) as BNF", recursive.or_else(clash))
        }
        Err(limit) => ("LL(1) as BNF", None, limit.to_string()),
    });
    let (answer, reason) = left_recursion
        .map_or_else(|| least_k(analysis, &names, review), |reason| (Some(false), reason));
    rows.push(("strong LL(k)", answer, reason));
    for (method, table) in &classes.tables {
        rows.push(match table {
            Ok(table) => match table.conflicts.first() {
                Some(first) => row(
                    method.class(),
                    Some(lr_table::conflict_summary(&Names::new(table.analysis.network()), first)),
                ),
                None => (method.class(), Some(true), count(table.states.len(), "state")),
            },
            Err(limit) => (method.class(), None, limit.to_string()),
        });
    }
    rows
}

/// What is known of the least k, to follow the words "it is".
pub(super) fn strong_class(lookahead: &Lookahead) -> String {
    match (lookahead.strong_k(), lookahead.too_few()) {
        (Some(k), _) => format!("strong LL({k})"),
        (None, Some(k)) => format!("not strong LL({k})"),
        (None, None) => "not strong LL(k) for any k".to_owned(),
    }
}

fn least_k(analysis: &Analysis, names: &Names, review: &Review) -> (Option<bool>, String) {
    if let Some(k) = review.lookahead.strong_k() {
        let as_bnf = review.classical_lookahead.as_ref().filter(|own| own.strong_k() != Some(k));
        let as_bnf = as_bnf.map_or(String::new(), |own| format!("; as BNF, {}", strong_class(own)));
        return (Some(true), format!("the network's least k is {k}{as_bnf}"));
    }
    let needs = analysis
        .conflicts()
        .iter()
        .zip(&review.lookahead.needs)
        .filter(|(_, need)| need.tokens().is_none());
    let worst = needs.min_by_key(|(_, need)| matches!(need, Need::MoreThan(_)));
    let state =
        worst.map_or(String::new(), |(conflict, _)| names.network.state_name(conflict.state));
    match worst {
        Some((_, Need::MoreThan(tried))) => {
            (None, format!("{state} needs more than {}", count(*tried, "token")))
        }
        _ => (Some(false), format!("no k is enough in {state}")),
    }
}

pub(crate) fn document(analysis: &Analysis, review: &Review, classes: &Classes) -> Document {
    let mut table = Table::new(["Class", "Answer", "Reason"]);
    for (class, answer, reason) in rows(analysis, review, classes) {
        let word = answer.map_or("unknown", |yes| if yes { "yes" } else { "no" });
        table.row([class.into(), Text::from(word).marked(answer == Some(false)), reason.into()]);
    }
    let mut document = Document::default();
    document.table(table);
    document
}

pub(super) fn json(analysis: &Analysis, review: &Review, classes: &Classes) -> Value {
    let rows = rows(analysis, review, classes).into_iter();
    rows.map(|(class, answer, reason)| json!({"class": class, "holds": answer, "reason": reason}))
        .collect()
}
