//! Precedence as the directives of the native notation.

use std::borrow::Cow;
use std::sync::Arc;

use super::names::is_word;
use super::native::literal;
use crate::grammar::{Expr, ExprKind, Grammar, Operands, Precedence, Symbol, TerminalId};

/// A line for each declared level.
pub(super) fn level_directives(grammar: &Grammar) -> String {
    let precedence = &grammar.precedence;
    let mut lines = String::new();
    for level in precedence.levels.iter().filter(|level| !level.members.is_empty()) {
        let members: Vec<String> = level.members.iter().map(|it| member(it)).collect();
        lines += &format!("{} {}\n", level.associativity.directive(), members.join(" "));
    }
    if precedence.has_no_default && !lines.is_empty() {
        lines += "%no-default-prec\n";
    }
    lines
}

/// A `%prec`, if the alternative would not get its level without one.
pub(super) fn prec_directive(grammar: &Grammar, alternative: &Expr) -> String {
    let precedence = &grammar.precedence;
    let level = precedence.level_at(alternative.span);
    let unusual = level.filter(|_| level != precedence.default_level(alternative));
    match unusual.and_then(|level| precedence.levels[level].members.first()) {
        Some(name) => format!(" %prec {}", member(name)),
        None => String::new(),
    }
}

fn member(text: &str) -> String {
    let is_name = text.starts_with(char::is_uppercase) && is_word(text, &[]);
    if is_name { text.to_owned() } else { literal(text) }
}

/// The grammar with declarations in place of ANTLR's order of alternatives, if they can say it.
pub(super) fn with_declared_levels(grammar: &Grammar) -> Cow<'_, Grammar> {
    match declared_levels(grammar) {
        Some(declared) => Cow::Owned(Grammar { precedence: Arc::new(declared), ..grammar.clone() }),
        None => Cow::Borrowed(grammar),
    }
}

/// Each operator must start with terminals that start no other one.
fn declared_levels(grammar: &Grammar) -> Option<Precedence> {
    let ordered = &*grammar.precedence;
    if !ordered.is_by_order || ordered.is_empty() {
        return None;
    }
    let levels = ordered.levels.clone();
    let mut declared = Precedence { levels, has_no_default: true, ..Precedence::default() };
    for rule in grammar.rules() {
        for alternative in &grammar[rule].alternatives {
            let Some(level) = ordered.level_at(alternative.span) else { continue };
            let members = &mut declared.levels[level].members;
            let operands = Operands::of(alternative, rule);
            if operands.right {
                declared.of_alternative.insert(alternative.span, level);
            }
            if !operands.left {
                members.push(prefix_name(grammar, level));
                continue;
            }
            for terminal in first_terminals(&alternative.children()[1])? {
                match declared.of_terminal.insert(terminal, level) {
                    None => members.push(grammar.name(terminal).to_owned()),
                    Some(other) if other == level => {}
                    Some(_) => return None,
                }
            }
        }
    }
    Some(declared)
}

fn prefix_name(grammar: &Grammar, level: usize) -> String {
    let mut name = format!("PREFIX{}", level + 1);
    while grammar.terminals.iter().any(|terminal| terminal.name == name) {
        name.push('_');
    }
    name
}

/// `None` unless the expression always starts with a terminal.
fn first_terminals(expr: &Expr) -> Option<Vec<TerminalId>> {
    match &expr.kind {
        ExprKind::Symbol(Symbol::Terminal(terminal)) => Some(vec![*terminal]),
        ExprKind::Sequence(items) => first_terminals(items.first()?),
        ExprKind::Choice(options) => {
            Some(options.iter().map(first_terminals).collect::<Option<Vec<_>>>()?.concat())
        }
        ExprKind::Repeat { body, min: 1.., .. } => first_terminals(body),
        _ => None,
    }
}
