//! What a parse gives back.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use super::earley::Vector;
use super::pointers::Pointers;
use super::trace::Trace;
use super::tree::Tree;
use crate::analysis::TokenSet;
use crate::grammar::{Place, RuleId, Source, Span, TerminalId};
use crate::lexer::{Lexer, Token, UNMATCHED};

/// One mistake in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The index of the token that cannot come there; see [`Parse::token`] and [`Parse::place`].
    pub token: usize,
    /// Exactly the tokens that could have come there.
    pub expected: TokenSet,
    /// The edit after which the parse went on.
    pub(crate) repair: Option<Repair>,
    pub(crate) cause: Option<Cause>,
}

impl SyntaxError {
    pub(super) fn new(token: usize, expected: TokenSet) -> Self {
        Self { token, expected, repair: None, cause: None }
    }
}

/// Some tokens from the index `at` on are skipped, and others are assumed in their place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    pub at: usize,
    pub skipped: usize,
    pub assumed: Vec<TerminalId>,
}

/// Why the table-driven parser stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    EmptyCell(RuleId),
    Mismatch(TerminalId),
    LeftoverInput,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TreeCount {
    Exactly(u128),
    AtLeast(u128),
    Infinite,
}

/// What one recognizer found.
#[derive(Debug, Default)]
pub(crate) struct Run {
    pub errors: Vec<SyntaxError>,
    pub trees: Vec<Tree>,
    pub trace: Option<Trace>,
    /// From Earley's recognizer.
    pub tree_count: Option<TreeCount>,
    pub vector: Option<Vector>,
    /// From the ELR parser, with its trace.
    pub pointers: Option<Pointers>,
    /// From the parsers that work on productions: those used, in order.
    pub output: Vec<u32>,
}

/// The result of parsing one input.
#[derive(Debug)]
pub struct Parse {
    pub(crate) source: Arc<Source>,
    lexer: Arc<Lexer>,
    /// A recognizer sees only terminals. The text is scanned again if its tokens are asked for.
    tokens: OnceLock<Vec<Token>>,
    /// Those that the errors refer to are at hand in any case, by their indices.
    cited: BTreeMap<usize, Token>,
    pub(crate) run: Run,
}

impl Parse {
    pub(super) fn new(source: Source, lexer: Arc<Lexer>, run: Run) -> Self {
        let mut indices = BTreeSet::new();
        for error in &run.errors {
            indices.insert(error.token);
            indices.extend(error.repair.as_ref().map(|repair| repair.at));
        }
        let cited = lexer.tokens_at(source.text(), indices);
        Self { source: Arc::new(source), lexer, tokens: OnceLock::new(), cited, run }
    }

    /// Whether the input is a sentence.
    pub fn is_accepted(&self) -> bool {
        self.run.errors.is_empty()
    }

    /// The mistakes, in order. Only the deterministic recognizer goes on after the first.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.run.errors
    }

    /// As many trees as were asked for and exist. The deterministic recognizer gives one with error
    /// nodes for a rejected input.
    pub fn trees(&self) -> &[Tree] {
        &self.run.trees
    }

    /// The terminal and the text of a token that an error or a tree refers to. The terminal is
    /// `None` for characters that no token matches.
    pub fn token(&self, index: usize) -> (Option<TerminalId>, &str) {
        let Token { terminal, span } = self.token_at(index);
        (
            Some(terminal).filter(|&terminal| terminal != UNMATCHED),
            &self.source.text()[span.range()],
        )
    }

    /// Where a token that an error or a tree refers to starts.
    pub fn place(&self, index: usize) -> Place {
        self.source.place(self.span(index))
    }

    pub(crate) fn span(&self, index: usize) -> Span {
        self.token_at(index).span
    }

    /// All the tokens. The end marker is the last.
    pub(crate) fn tokens(&self) -> &[Token] {
        self.tokens.get_or_init(|| self.lexer.tokens(self.source.text()))
    }

    fn token_at(&self, index: usize) -> Token {
        self.cited.get(&index).copied().unwrap_or_else(|| self.tokens()[index])
    }
}
