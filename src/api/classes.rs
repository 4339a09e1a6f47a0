//! Decides which of the LL and LR classes a grammar is in, and picks the reason to give for each.

use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::classes::Classes;
use crate::analysis::explain::review::Review;
use crate::analysis::lookahead::Need;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::Error;
use crate::render::views::classes::{ClassVerdict, strong_class};
use crate::render::views::{items, pilot, precedence, productions};
use crate::render::{Names, count};

/// Whether a class holds, if that is known, and why.
type Answer = (Option<bool>, String);

/// A new class goes at the end, because scripts index this list.
pub(super) fn verdicts(
    analysis: &Analysis,
    review: &Review,
    evidence: &Classes,
) -> Vec<ClassVerdict> {
    let mut answers = vec![
        ("LL(1) as a network", as_network(analysis)),
        ("LL(1) as BNF", evidence.classical.as_ref().map_or_else(unknown, as_bnf)),
        ("strong LL(k)", strong_ll(analysis, review)),
    ];
    for method in LrMethod::ALL {
        let answer = match evidence.tables.iter().find(|entry| entry.0 == method) {
            Some((_, table)) => table.as_ref().map_or_else(unknown, bottom_up),
            None => (Some(true), "it is LALR(1)".to_owned()),
        };
        answers.push((method.class(), answer));
    }
    if let Some((_, pilot)) = evidence.tables.iter().find(|entry| entry.0 == LrMethod::Elr) {
        answers.push(("ELL(1)", ell1(analysis, pilot)));
    }
    let verdict = |(class, (holds, reason))| ClassVerdict { class, holds, reason };
    answers.into_iter().map(verdict).collect()
}

fn unknown(limit: &Error) -> Answer {
    (None, limit.to_string())
}

fn yes_unless(obstacle: Option<String>) -> Answer {
    (Some(obstacle.is_none()), obstacle.unwrap_or_default())
}

fn left_recursion(analysis: &Analysis) -> Option<String> {
    let rule = analysis.left_recursive().next()?;
    Some(format!("{} is left-recursive", Names::new(analysis.network()).symbol(rule)))
}

fn as_network(analysis: &Analysis) -> Answer {
    yes_unless(left_recursion(analysis).or_else(|| {
        let conflict = analysis.conflicts().first()?;
        let names = Names::new(analysis.network());
        let tokens = names.list(&conflict.tokens, 4);
        Some(format!("conflict in {} on {tokens}", names.state(conflict.state).plain()))
    }))
}

fn as_bnf(classical: &Classical) -> Answer {
    yes_unless(left_recursion(&classical.analysis).or_else(|| {
        let names = Names::new(classical.analysis.network());
        Some(productions::clash_reason(classical, &names, classical.clashes().first()?))
    }))
}

fn strong_ll(analysis: &Analysis, review: &Review) -> Answer {
    if let Some(reason) = left_recursion(analysis) {
        return (Some(false), reason);
    }
    if let Some(k) = review.lookahead.strong_k() {
        let mut reason = format!("the network's least k is {k}");
        if let Some(bnf) = &review.classical_lookahead
            && bnf.strong_k() != Some(k)
        {
            reason += &format!("; as BNF, {}", strong_class(bnf));
        }
        return (Some(true), reason);
    }
    // A conflict that no k settles gives a definite no, so it goes before one that is only open.
    let needs = analysis.conflicts().iter().zip(&review.lookahead.needs);
    let unsettled = needs.filter(|(_, need)| need.tokens().is_none());
    let worst = unsettled.min_by_key(|(_, need)| matches!(need, Need::MoreThan(_)));
    let state =
        worst.map_or(String::new(), |(conflict, _)| analysis.network().state_name(conflict.state));
    match worst {
        Some((_, Need::MoreThan(tried))) => {
            (None, format!("{state} needs more than {}", count(*tried, "token")))
        }
        _ => (Some(false), format!("no k is enough in {state}")),
    }
}

/// The reason is the first of the three clauses that fails.
fn ell1(analysis: &Analysis, pilot: &Result<LrTable, Error>) -> Answer {
    let table = match pilot {
        Ok(table) => table,
        // Left recursion settles it without a pilot.
        Err(limit) => {
            return left_recursion(analysis)
                .map_or_else(|| unknown(limit), |reason| (Some(false), reason));
        }
    };
    let clauses = pilot::clauses(table, &Names::new(table.analysis.network()), &table.ell1());
    yes_unless(clauses.into_iter().find_map(|(_, obstacle)| obstacle))
}

fn bottom_up(table: &LrTable) -> Answer {
    let (holds, reason) = match table.conflicts.first() {
        Some(first) => {
            (Some(false), items::conflict_summary(&Names::new(table.analysis.network()), first))
        }
        None => (Some(true), count(table.states.len(), "state")),
    };
    (holds, reason + &precedence::remark(table))
}
