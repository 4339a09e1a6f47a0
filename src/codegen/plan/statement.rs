//! The statements that every target language can say.

use crate::analysis::{TokenSet, Union};
use crate::grammar::RuleId;

pub(crate) type Block = Vec<Statement>;

/// A question about the input that is still to be read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// The next token is one of these.
    Token(TokenSet),
    /// The predictor with this index chooses one of these moves, which are numbered from 1.
    Ahead(usize, Vec<usize>),
    /// The procedure just called ended with [`Statement::HandBack`]. This is always tested alone.
    HandedBack,
}

impl Test {
    /// The test that holds where one of `tests` does. They all belong to one decision.
    pub fn any<'a>(tests: impl IntoIterator<Item = &'a Test>) -> Test {
        let mut tokens = Union::default();
        let mut ahead = None;
        for test in tests {
            match test {
                Test::Token(set) => tokens.add(set),
                Test::HandedBack => return Test::HandedBack,
                Test::Ahead(predictor, moves) => {
                    ahead.get_or_insert((*predictor, Vec::new())).1.extend(moves)
                }
            }
        }
        ahead.map_or_else(|| Test::Token(tokens.take()), |(id, moves)| Test::Ahead(id, moves))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Statement {
    /// Consume a token that has just been tested.
    Advance,
    /// Consume one of these tokens, or fail.
    Expect(TokenSet),
    Call(RuleId),
    /// Stands for a call of the rule itself that ends it; the loop around goes on with that call.
    Again,
    /// Stands for a last call of the caller's rule, which the caller makes in its loop.
    HandBack,
    /// Fail for want of one of these tokens.
    Fail(TokenSet),
    /// The tests are disjoint. Without a last block, one of them always holds.
    Choose(Vec<(Test, Block)>, Option<Block>),
    While(Test, Block),
    DoWhile(Block, Test),
    Loop(Block),
    Break,
    Continue,
    Return,
    /// A loop over numbered states, which starts in the first.
    States(Vec<(u32, Block)>),
    /// The last thing that a state does.
    Goto(u32),
}

impl Statement {
    /// A choice that fails where no test holds.
    pub fn choose_or_fail(arms: Vec<(Test, Block)>) -> Self {
        match Test::any(arms.iter().map(|(test, _)| test)) {
            Test::Token(tokens) if arms.is_empty() => Self::Fail(tokens),
            Test::Token(tokens) => Self::Choose(arms, Some(vec![Self::Fail(tokens)])),
            _ => Self::Choose(arms, None),
        }
    }

    /// The blocks directly inside.
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::Choose(arms, last) => arms.iter().map(|(_, block)| block).chain(last).collect(),
            Self::While(_, body) | Self::DoWhile(body, _) | Self::Loop(body) => vec![body],
            Self::States(states) => states.iter().map(|(_, block)| block).collect(),
            _ => Vec::new(),
        }
    }

    /// The index of the predictor that this statement itself asks.
    pub fn predictor(&self) -> Option<usize> {
        let test = match self {
            Self::Choose(arms, _) => &arms.first()?.0,
            Self::While(test, _) | Self::DoWhile(_, test) => test,
            _ => return None,
        };
        if let Test::Ahead(predictor, _) = test { Some(*predictor) } else { None }
    }

    /// Whether this is, or holds outside any loop of its own, the statement `jump`.
    pub fn holds(&self, jump: &Statement) -> bool {
        match self {
            Self::Choose(..) => self.blocks().into_iter().flatten().any(|inner| inner.holds(jump)),
            _ => self == jump,
        }
    }

    /// Whether control can reach what comes next.
    pub fn falls_through(&self) -> bool {
        match self {
            Self::Fail(_) | Self::Break | Self::Continue | Self::Return | Self::States(_) => false,
            Self::Choose(..) => self.blocks().into_iter().any(|block| falls_through(block)),
            Self::Loop(body) => body.iter().any(|inner| inner.holds(&Self::Break)),
            _ => true,
        }
    }
}

pub(crate) fn falls_through(block: &[Statement]) -> bool {
    block.last().is_none_or(Statement::falls_through)
}

/// Calls `visit` on each statement, however deep.
pub(crate) fn walk<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visit(statement);
        for inner in statement.blocks() {
            walk(inner, visit);
        }
    }
}

/// How many blocks lie inside one another.
pub(super) fn depth(block: &[Statement]) -> usize {
    1 + block.iter().flat_map(Statement::blocks).map(|inner| depth(inner)).max().unwrap_or(0)
}
