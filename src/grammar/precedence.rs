//! Declared precedence: which of two operators takes the operand that stands between them.
//!
//! It stands beside the rules and does not change them, so the machines and their sets are those
//! of the grammar as written.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Expr, ExprKind, RuleId, Span, Symbol, TerminalId};

/// How two operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// They may not meet.
    Forbidden,
    /// The declaration does not say.
    Unspecified,
}

impl Associativity {
    const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Forbidden, Self::Unspecified];

    /// The directive that declares it.
    pub fn directive(self) -> &'static str {
        match self {
            Self::Left => "%left",
            Self::Right => "%right",
            Self::Forbidden => "%nonassoc",
            Self::Unspecified => "%precedence",
        }
    }

    pub fn of_directive(directive: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.directive() == directive)
    }
}

/// One line of declarations, or one alternative of an ANTLR rule.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub associativity: Associativity,
    /// The terminals on it, and the names that only `%prec` uses.
    pub members: Vec<String>,
    pub span: Span,
}

/// What a parser does that has read a whole alternative, and sees an operator next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Resolution {
    /// The operator takes the last operand.
    Shift,
    /// The alternative keeps it.
    Reduce,
    /// The input is rejected.
    Error,
}

/// The levels of a grammar, and what stands on each. A level is known by its index.
#[derive(Clone, Debug, Default)]
pub(crate) struct Precedence {
    /// A later level binds tighter.
    pub levels: Vec<Level>,
    pub of_terminal: FxHashMap<TerminalId, usize>,
    /// By the span of an alternative, which its productions in plain BNF share.
    pub of_alternative: FxHashMap<Span, usize>,
    /// As in ANTLR, an operator has the level of its alternative, and terminals have none.
    pub is_by_order: bool,
    /// Only `%prec` gives an alternative a level.
    pub has_no_default: bool,
}

impl Precedence {
    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    /// Whether there are declarations in Yacc's manner.
    pub fn is_declared(&self) -> bool {
        !self.is_empty() && !self.is_by_order
    }

    /// The first level that rejects sentences of the rules, if there is one.
    pub fn non_associative(&self) -> Option<&Level> {
        self.levels.iter().find(|level| level.associativity == Associativity::Forbidden)
    }

    pub fn level_at(&self, alternative: Span) -> Option<usize> {
        self.of_alternative.get(&alternative).copied()
    }

    /// Yacc's rule for an alternative of the level `read` before an operator of the level `next`.
    pub fn resolve(&self, read: usize, next: usize) -> Option<Resolution> {
        match (next.cmp(&read), self.levels[next].associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
                Some(Resolution::Shift)
            }
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => {
                Some(Resolution::Reduce)
            }
            (Ordering::Equal, Associativity::Forbidden) => Some(Resolution::Error),
            (Ordering::Equal, Associativity::Unspecified) => None,
        }
    }

    /// The level of an alternative without `%prec`, which is that of its last terminal. Where
    /// several terminals can be the last, they must agree.
    pub fn default_level(&self, alternative: &Expr) -> Option<usize> {
        if self.has_no_default {
            return None;
        }
        let mut last = Vec::new();
        add_last_terminals(alternative, &mut last);
        self.common_level(last)
    }

    /// The level of these terminals, if all have the same one.
    pub fn common_level(&self, terminals: impl IntoIterator<Item = TerminalId>) -> Option<usize> {
        let mut levels = terminals.into_iter().map(|it| self.of_terminal.get(&it).copied());
        let first = levels.next()??;
        levels.all(|level| level == Some(first)).then_some(first)
    }
}

/// Adds the terminals that can be the last one in `expr`, and tells whether it always has one.
fn add_last_terminals(expr: &Expr, last: &mut Vec<TerminalId>) -> bool {
    match &expr.kind {
        ExprKind::Empty | ExprKind::Symbol(Symbol::Rule(_)) => false,
        ExprKind::Symbol(Symbol::Terminal(terminal)) => {
            last.push(*terminal);
            true
        }
        ExprKind::Sequence(items) => items.iter().rev().any(|item| add_last_terminals(item, last)),
        ExprKind::Choice(options) => {
            let mut always = true;
            for option in options {
                always &= add_last_terminals(option, last);
            }
            always
        }
        ExprKind::Repeat { body, min, .. } => add_last_terminals(body, last) && *min > 0,
    }
}

/// The ends at which an alternative calls its own rule: both for a binary or ternary operator,
/// the left for a suffix, and the right for a prefix.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Operands {
    pub left: bool,
    pub right: bool,
}

impl Operands {
    pub fn of(alternative: &Expr, rule: RuleId) -> Self {
        let ExprKind::Sequence(items) = &alternative.kind else { return Self::default() };
        let [first, .., last] = items.as_slice() else { return Self::default() };
        let own = ExprKind::Symbol(rule.into());
        Self { left: first.kind == own, right: last.kind == own }
    }
}
