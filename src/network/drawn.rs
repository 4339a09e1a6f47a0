//! Rules that the user gave as machines.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::automata::{Dfa, to_expression};
use crate::grammar::{Diagnostic, DrawnArc, DrawnState, Error, Grammar, Limits, Span, Symbol};

/// Symbols and operators copied for one machine's expression.
const MOST_WORK: usize = 2_000_000;

impl Dfa<Symbol> {
    pub(super) fn of_drawn(states: &[DrawnState]) -> Self {
        let mut machine = Self::default();
        for state in states {
            machine.add_state(state.is_final, state.arcs.iter().map(|arc| (arc.symbol, arc.to)));
        }
        machine
    }

    /// The states as a rule holds them, with no place in the source.
    pub fn to_drawn(&self) -> Vec<DrawnState> {
        let span = Span::default();
        let draw = |state: usize| {
            let arcs = self.arcs_of(state).iter();
            let arcs = arcs.map(|&(symbol, to)| DrawnArc { symbol, to, span }).collect();
            DrawnState { number: state as u32, is_final: self.is_final(state), span, arcs }
        };
        self.states().map(draw).collect()
    }
}

/// The least number that the user gave to no state.
pub(super) fn unused_number(states: &[DrawnState]) -> u32 {
    let taken: FxHashSet<u32> = states.iter().map(|state| state.number).collect();
    let mut number = 0;
    while taken.contains(&number) {
        number += 1;
    }
    number
}

/// The same grammar, with an expression for each rule that was given as a machine. Railroad
/// diagrams, productions and rewriting all need one.
pub(crate) fn as_rules(grammar: &Grammar) -> Result<Cow<'_, Grammar>, Error> {
    if grammar.rules.iter().all(|rule| rule.drawn.is_none()) {
        return Ok(Cow::Borrowed(grammar));
    }
    let mut converted = grammar.clone();
    for rule in &mut converted.rules {
        let Some(states) = rule.drawn.take() else { continue };
        let Some(alternatives) = to_expression(&Dfa::of_drawn(&states), rule.span, MOST_WORK)
        else {
            let message = format!(
                "machine {}: its expression passes the limit of {MOST_WORK} symbols or {} brackets",
                rule.name,
                Limits::NESTING
            );
            return Err(grammar.error(Diagnostic::limit(message).at(rule.span)));
        };
        rule.alternatives = alternatives;
    }
    Ok(Cow::Owned(converted))
}
