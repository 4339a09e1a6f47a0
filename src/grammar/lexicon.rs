//! How input text is cut into tokens, beyond the terminals that match their own spelling.

use regex_syntax::hir::{Capture, Hir, HirKind};

use super::{Span, TerminalId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    /// At equal length the earlier pattern wins.
    pub patterns: Vec<Pattern>,
    /// No white space is skipped unless a pattern says so, even where no pattern skips anything.
    pub keeps_white_space: bool,
    /// Every terminal is one character or a class of them, and the classes are disjoint.
    pub by_character: bool,
    /// Terminals that match their own spelling do so in either case.
    pub ignores_case: bool,
    /// The file's own lexer does more than these patterns say, as with predicates.
    pub is_approximate: bool,
    /// The file does not say which rules are tokens. [`reading`](super::Grammar::reading) ends with those taken.
    pub is_guessed: bool,
}

/// A token or skip declaration.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// `None` gives the parser no token.
    pub token: Option<TerminalId>,
    /// Matches only UTF-8. The only assertion allowed is the end of the text. With a `nesting`, this
    /// is its first few levels, for the notations that have only regular patterns.
    pub hir: Hir,
    pub nesting: Option<Nesting>,
    pub handling: Handling,
    pub span: Span,
}

/// When a pattern competes, and what the lexer does after its match.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Handling {
    /// The lexer starts in mode 0, which also has the terminals that match their own spelling.
    pub mode: usize,
    /// The text is the beginning of the next token.
    pub is_more: bool,
    /// Whether the token, or the one that this text begins, is kept from the parser. `None` leaves
    /// that as the text before it has said.
    pub hides: Option<bool>,
    pub switches: Vec<Switch>,
}

/// A change of the lexer's mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    Set(usize),
    /// Also puts the current mode on a stack.
    Push(usize),
    /// Goes back to the mode on top of that stack.
    Pop,
}

/// A pattern that contains itself, as patterns that call each other. Rule 0 is the whole, and no
/// rule comes to a call before it has read a character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nesting {
    pub rules: Vec<Hir>,
}

/// Something that one finite automaton cannot do, and the first pattern that does it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Feature {
    pub name: &'static str,
    pub span: Span,
}

impl Lexicon {
    pub fn mode_count(&self) -> usize {
        let mut last = 0;
        for Pattern { handling, .. } in &self.patterns {
            last = last.max(handling.mode);
            for switch in &handling.switches {
                if let Switch::Set(mode) | Switch::Push(mode) = *switch {
                    last = last.max(mode);
                }
            }
        }
        last + 1
    }

    /// What it does beyond the longest match among regular patterns.
    pub fn features(&self) -> Vec<Feature> {
        let find = |name, has: fn(&Pattern) -> bool| {
            self.patterns.iter().find(|it| has(it)).map(|it| Feature { name, span: it.span })
        };
        let found = [
            find("lexer modes", |it| it.handling.mode != 0 || !it.handling.switches.is_empty()),
            find("tokens that `more` joins", |it| it.handling.is_more),
            find("tokens that contain themselves", |it| it.nesting.is_some()),
        ];
        found.into_iter().flatten().collect()
    }
}

impl Handling {
    /// Whether a match does more than give or skip its own text.
    pub fn has_commands(&self) -> bool {
        self.is_more || !self.switches.is_empty()
    }
}

impl Nesting {
    /// A call is a numbered group that matches nothing. So, taken as a regular pattern, a rule
    /// matches those of its texts that need no call.
    pub fn call(rule: usize) -> Hir {
        Hir::capture(Capture { index: rule as u32, name: None, sub: Box::new(Hir::fail()) })
    }

    /// The rule that `hir` is a call of.
    pub fn callee(hir: &Hir) -> Option<usize> {
        let HirKind::Capture(capture) = hir.kind() else { return None };
        (*capture.sub == Hir::fail()).then_some(capture.index as usize)
    }
}
