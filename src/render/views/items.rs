//! The items and the conflicts of an LR automaton, in words.

use crate::analysis::lr::{CoreId, LrConflict, LrTable, Position};
use crate::grammar::{Grammar, Symbol};
use crate::render::{Names, Text};

/// Symbols on either side of the dot. A production has as many items as symbols.
const REACH: usize = 20;

/// A machine state, or a production with its dot.
pub(crate) fn item(table: &LrTable, names: &Names, core: CoreId) -> Text {
    match (table.cores[core].position, &table.productions) {
        (Position::State(state), _) => names.state(state),
        (Position::Dot { production, dot }, Some(classical)) => {
            let production = &classical.productions[production];
            dotted(names, &names.symbol(production.rule), &production.symbols, dot)
        }
        (Position::Start { dot } | Position::Dot { dot, .. }, _) => {
            let axiom = Symbol::Rule(names.grammar.axiom());
            dotted(names, &start_rule(names.grammar), &[axiom], dot)
        }
    }
}

/// A free name for the rule that is added above the axiom.
fn start_rule(grammar: &Grammar) -> String {
    let mut name = format!("{}'", grammar.name(grammar.axiom()));
    while grammar.rule(&name).is_some() {
        name.push('\'');
    }
    name
}

fn dotted(names: &Names, rule: &str, symbols: &[Symbol], dot: usize) -> Text {
    let start = dot.saturating_sub(REACH);
    let end = symbols.len().min(dot + REACH);
    let mut words: Vec<String> =
        symbols[start..end].iter().map(|&symbol| names.symbol(symbol)).collect();
    words.insert(dot - start, "•".to_owned());
    let before = if start > 0 { "… " } else { "" };
    let after = if end < symbols.len() { " …" } else { "" };
    format!("{rule} → {before}{}{after}", words.join(" ")).into()
}

/// `r3`, `acc`, or for the pilot `r E`.
pub(super) fn reduction(table: &LrTable, names: &Names, core: CoreId) -> String {
    match table.cores[core].position {
        Position::State(state) => format!("r {}", names.symbol(names.network.rule_of(state))),
        Position::Dot { production, .. } => format!("r{}", production + 1),
        Position::Start { .. } => "acc".to_owned(),
    }
}

pub(crate) fn conflict_summary(names: &Names, conflict: &LrConflict) -> String {
    let tokens = names.list(&conflict.tokens, 4);
    format!("{} conflict in I{} on {tokens}", conflict.kind.name(), conflict.state)
}
