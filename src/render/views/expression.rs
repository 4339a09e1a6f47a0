//! A rule's regular expression on one line, with the user's own operators.

use crate::grammar::{Expr, ExprKind, RuleId, Symbol};
use crate::render::{Names, Text};

/// A symbol among operators. A terminal that could be taken for one is quoted.
pub(super) fn operand(names: &Names, symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(token) if !names.terminal(token).chars().all(char::is_alphanumeric) => {
            names.grammar.quoted(token)
        }
        _ => names.symbol(symbol),
    }
}

/// `E → T ('+' T)*`, or the bare name of a rule that is given as a machine.
pub(super) fn rule(names: &Names, rule: RuleId) -> String {
    let leaf = |&symbol: &Symbol| Text::from(operand(names, symbol));
    let mut text = Text::from(names.symbol(rule));
    for (index, alternative) in names.grammar[rule].alternatives.iter().enumerate() {
        text.push(if index == 0 { " → " } else { " | " });
        write(alternative, Binding::Choice, &leaf, &mut text);
    }
    text.plain().to_owned()
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    Sequence,
    Repetition,
    Atom,
}

/// Appends `expr`, in brackets if it binds less tightly than its place needs.
pub(super) fn write<S>(
    expr: &Expr<S>,
    needed: Binding,
    leaf: &impl Fn(&S) -> Text,
    out: &mut Text,
) {
    let (own, separator) = match &expr.kind {
        ExprKind::Symbol(symbol) => return out.append(&leaf(symbol)),
        ExprKind::Empty => return out.push("ε"),
        ExprKind::Choice(options) if options.is_empty() => return out.push("∅"),
        ExprKind::Sequence(items) if items.is_empty() => return out.push("ε"),
        ExprKind::Choice(parts) | ExprKind::Sequence(parts) if parts.len() == 1 => {
            return write(&parts[0], needed, leaf, out);
        }
        ExprKind::Choice(_) => (Binding::Choice, " | "),
        ExprKind::Sequence(_) => (Binding::Sequence, " "),
        ExprKind::Repeat { .. } => (Binding::Repetition, ""),
    };
    if own < needed {
        out.push("(");
    }
    let inner = if own == Binding::Repetition { Binding::Atom } else { own };
    for (index, part) in expr.children().iter().enumerate() {
        if index > 0 {
            out.push(separator);
        }
        write(part, inner, leaf, out);
    }
    if let ExprKind::Repeat { min, max, .. } = expr.kind {
        out.push(&operator(min, max));
    }
    if own < needed {
        out.push(")");
    }
}

fn operator(min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (min, None) => format!("{{{min},}}"),
        (min, Some(max)) if min == max => format!("{{{min}}}"),
        (min, Some(max)) => format!("{{{min},{max}}}"),
    }
}
