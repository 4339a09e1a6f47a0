//! The one set of tokens onto which every notation maps its own spellings.

use std::rc::Rc;

use regex_syntax::hir::ClassUnicode;

use crate::grammar::{Diagnostic, Span};
use crate::notation::draft::{Atom, Marked, Node, Role, Word};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::notation) enum Kind {
    Name(Word),
    /// A name in angle brackets.
    Angled(Word),
    Literal(Word),
    Caseless(Word),
    Class(Rc<ClassUnicode>),
    Prose(Word),
    Empty,
    End,
    /// Any one character, or token.
    Any,
    /// The arrow, or whatever else follows the name of a rule.
    Define(Word),
    /// An operator, a bracket or punctuation.
    Mark(char),
    /// Punctuation that is no operator in this notation.
    Stray(Word),
    /// The dots of a range.
    Dots,
    /// A count before its operand.
    Times(u32, Option<u32>),
    /// A count after its operand.
    Counted(u32, Option<u32>),
    /// Makes the repetition before it lazy.
    Lazy,
    Directive(Word),
    /// A regular expression between slashes.
    Pattern(Word),
    /// A mistake, reported only if the token turns out to be part of a rule.
    Invalid(Box<Diagnostic>),
}

impl Kind {
    /// What a token of this kind is, as far as the token alone can tell.
    pub fn marked(&self) -> Marked {
        match *self {
            Self::Name(word) | Self::Angled(word) => Marked::Word(word),
            Self::Literal(_)
            | Self::Caseless(_)
            | Self::Class(_)
            | Self::Prose(_)
            | Self::Pattern(_)
            | Self::End
            | Self::Any => Role::Terminal.into(),
            Self::Empty => Role::Empty.into(),
            Self::Define(_)
            | Self::Mark(_)
            | Self::Dots
            | Self::Times(..)
            | Self::Counted(..)
            | Self::Lazy
            | Self::Directive(_) => Role::Operator.into(),
            Self::Stray(_) | Self::Invalid(_) => Role::Skipped.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(in crate::notation) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The width of the white space that starts its line, if it is the first token there.
    pub indent: Option<u16>,
    /// White space or a comment comes before it.
    pub spaced: bool,
}

impl Token {
    pub fn is(&self, mark: char) -> bool {
        matches!(self.kind, Kind::Mark(own) if own == mark)
    }

    pub fn starts_line(&self) -> bool {
        self.indent.is_some()
    }

    pub fn name(&self) -> Option<Word> {
        match self.kind {
            Kind::Name(word) | Kind::Angled(word) => Some(word),
            _ => None,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, Kind::Literal(_))
    }

    pub fn defines(&self) -> bool {
        matches!(self.kind, Kind::Define(_))
    }

    /// One for an opening bracket, minus one for a closing one.
    pub fn nesting(&self) -> i32 {
        match self.kind {
            Kind::Mark('(' | '[' | '{') => 1,
            Kind::Mark(')' | ']' | '}') => -1,
            _ => 0,
        }
    }

    /// Whether a postfix operator could follow it.
    pub fn ends_operand(&self) -> bool {
        !matches!(
            self.kind,
            Kind::Define(_) | Kind::Times(..) | Kind::Mark('(' | '[' | '{' | '|' | ',' | '-' | ';')
        )
    }

    pub fn atom(&self) -> Option<Atom> {
        Some(match &self.kind {
            Kind::Name(word) | Kind::Angled(word) => Atom::Name(*word),
            Kind::Literal(word) => Atom::Literal(*word),
            Kind::Caseless(word) => Atom::Caseless(*word),
            Kind::Class(class) => Atom::Class(class.clone()),
            Kind::Prose(word) => Atom::Prose(*word),
            Kind::End => Atom::End,
            Kind::Any => Atom::Not(Box::new(Node::choice(Vec::new(), self.span))),
            _ => return None,
        })
    }
}

/// The span of a non-empty run of tokens.
pub(in crate::notation) fn extent(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

/// The tokens, line by line.
pub(in crate::notation) fn lines(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.chunk_by(|_, next| !next.starts_line())
}
