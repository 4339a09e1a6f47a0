//! Marks written answers: nullable, First, Follow, predict and guide sets, and the LL(1) verdict.
//!
//! [`read()`] turns the lines of a file into [`Answer`]s without knowing what is right, the [`Key`]
//! knows what is right without knowing how it was typed, and [`marking`] compares the two.

mod key;
mod marking;
mod read;

use std::collections::BTreeSet;

use crate::analysis::Move;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::StateId;
pub(crate) use key::{Key, Solution};
pub(crate) use marking::{Mark, mark, only_asked};
pub(crate) use read::{Fields, read};

/// What First and nullable can be asked of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    /// Most often one rule.
    Symbols(Vec<Symbol>),
    State(StateId),
}

impl Subject {
    pub fn rule(rule: RuleId) -> Self {
        Self::Symbols(vec![rule.into()])
    }
}

/// What an LL(1) verdict is about. A network can be LL(1) when its productions are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Notion {
    Network,
    Productions,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    /// Which rules are nullable?
    NullableRules,
    Nullable(Subject),
    First(Subject),
    Follow(RuleId),
    /// By the index of the production.
    Predict(usize),
    Guide(StateId, Move),
    Ll1(Notion),
}

impl Question {
    pub fn is_yes_or_no(&self) -> bool {
        matches!(self, Self::Nullable(_) | Self::Ll1(_))
    }
}

/// Anything that can be written in a set, rightly or not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Member {
    Token(TerminalId),
    Rule(RuleId),
    /// The empty string.
    Empty,
    /// A word that the grammar does not have.
    Unknown(String),
}

impl From<Symbol> for Member {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Terminal(token) => Self::Token(token),
            Symbol::Rule(rule) => Self::Rule(rule),
        }
    }
}

/// A set as it was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Written {
    pub members: BTreeSet<Member>,
    /// A comma that is a member or a separator with equal right, as in `{ ) , ] }`.
    pub perhaps: Option<Member>,
}

/// What stands after a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Given {
    Blank,
    YesOrNo(bool),
    Set(Written),
}

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub question: Question,
    pub given: Given,
    /// From 1.
    pub line: usize,
}

#[cfg(test)]
mod tests;
