//! What each `* + ?` and each pair of brackets says about itself, by its place in its rule.
//!
//! Whether it is an operator or a terminal is decided later, from the clues of the whole file.

use crate::grammar::Span;
use crate::notation::draft::Word;
use crate::notation::syntax::expression::BRACKETS;
use crate::notation::syntax::token::{Kind, Token};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Clue {
    /// A postfix that ends an operand, or brackets around a `|`.
    Operator,
    /// Braces that only group, as in `{<item>}*`.
    Braces,
    /// Braces that continue a list, as in `id { , id }`.
    List,
    /// Brackets that hold what an option or a loop usually does, as in `{ , id }`.
    Idiom,
    /// Nothing tells, but an operator is the likelier: `a*b`, `[ x ]`.
    MaybeOperator,
    /// Nothing tells, but a terminal is the likelier: `E+T`.
    MaybeTerminal,
    /// As an operator it would make its rule left-recursive, as in `SS+`, `[S]S` or `S[S]`.
    Recursive,
    /// An operator spaced between two operands.
    Between,
    /// Brackets that do nothing.
    Needless,
    /// An operator with no operand, or a bracket with no partner or nothing inside.
    Terminal,
}

/// An operator, or a pair of brackets.
pub(super) struct Sign {
    /// The index of its rule, and its place in that rule's body.
    pub rule: usize,
    pub at: usize,
    /// The closing bracket, or `at` again.
    pub end: usize,
    /// The operator or the opening bracket.
    pub mark: char,
    pub span: Span,
    pub clue: Clue,
    /// It stands inside a pair of brackets.
    pub is_inner: bool,
}

impl Sign {
    pub fn is_pair(&self) -> bool {
        self.end > self.at
    }

    /// The closing bracket, if it is a bracket.
    pub fn partner(&self) -> Option<char> {
        BRACKETS.iter().find(|pair| pair.0 == self.mark).map(|pair| pair.1)
    }
}

pub(super) fn is_postfix(token: &Token) -> bool {
    matches!(token.kind, Kind::Mark('*' | '+' | '?') | Kind::Counted(..))
}

pub(super) fn starts_operand(token: &Token) -> bool {
    !matches!(token.kind, Kind::Mark('|' | ')' | ']' | '}'))
}

/// A bracket that has not met its partner yet.
struct OpenBracket {
    at: usize,
    /// A bar stands directly within it.
    has_bar: bool,
}

/// Reads the body of one rule from left to right.
pub(super) struct ClueFinder<'a> {
    rule: usize,
    name: Option<Word>,
    body: &'a [Token],
    is_rule: &'a dyn Fn(&Token) -> bool,
    open: Vec<OpenBracket>,
    /// Where the current alternative of the rule starts.
    start: usize,
    signs: Vec<Sign>,
}

impl<'a> ClueFinder<'a> {
    pub fn new(
        rule: usize,
        name: Option<Word>,
        body: &'a [Token],
        is_rule: &'a dyn Fn(&Token) -> bool,
    ) -> Self {
        Self { rule, name, body, is_rule, open: Vec::new(), start: 0, signs: Vec::new() }
    }

    /// The signs of the rule, inner pairs before outer ones.
    pub fn signs(mut self) -> Vec<Sign> {
        for (at, token) in self.body.iter().enumerate() {
            match token.kind {
                Kind::Mark('(' | '[' | '{') => self.open.push(OpenBracket { at, has_bar: false }),
                Kind::Mark('|') => match self.open.last_mut() {
                    Some(bracket) => bracket.has_bar = true,
                    None => self.start = at + 1,
                },
                Kind::Mark('*' | '+' | '?') => self.add(at, at, self.operator_clue(at)),
                Kind::Mark(close @ (')' | ']' | '}')) => self.close(at, close),
                _ => {}
            }
        }
        for bracket in std::mem::take(&mut self.open) {
            self.add(bracket.at, bracket.at, Clue::Terminal);
        }
        self.signs
    }

    fn add(&mut self, at: usize, end: usize, clue: Clue) {
        let token = &self.body[at];
        let Kind::Mark(mark) = token.kind else { return };
        let mark = BRACKETS.iter().find(|pair| pair.1 == mark).map_or(mark, |pair| pair.0);
        let is_unpaired = at == end && token.nesting() != 0;
        let is_inner = !self.open.is_empty() && !is_unpaired;
        self.signs.push(Sign { rule: self.rule, at, end, mark, span: token.span, clue, is_inner });
    }

    fn close(&mut self, at: usize, close: char) {
        let body = self.body;
        let is_partner = |open: &mut OpenBracket| {
            BRACKETS.iter().any(|pair| pair.1 == close && body[open.at].is(pair.0))
        };
        let Some(open) = self.open.pop_if(is_partner) else {
            return self.add(at, at, Clue::Terminal);
        };
        let from = open.at;
        let is_recursive = from == self.start && self.is_own(from + 1)
            || from == self.start + 1 && self.is_own(self.start) && self.ends_alternative(at);
        let clue = match self.pair_clue(from, at, open.has_bar) {
            Clue::MaybeOperator if close != ')' && is_recursive => Clue::Recursive,
            clue => clue,
        };
        self.add(from, at, clue);
    }

    /// Whether token `at` is the name of this rule.
    fn is_own(&self, at: usize) -> bool {
        self.body[at].name().is_some_and(|name| Some(name) == self.name)
    }

    fn ends_alternative(&self, at: usize) -> bool {
        self.body.get(at + 1).is_none_or(|next| next.is('|'))
    }

    fn operator_clue(&self, at: usize) -> Clue {
        let Some(before) = self.body[..at].last() else { return Clue::Terminal };
        let follows_terminal_operator = is_postfix(before)
            && self.signs.last().is_some_and(|it| it.end + 1 == at && it.clue == Clue::Terminal);
        if !before.ends_operand() || follows_terminal_operator {
            return Clue::Terminal;
        }
        let is_recursive = at - self.start <= 2
            && (self.start..at).all(|at| self.is_own(at))
            && self.ends_alternative(at);
        match self.postfix_clue(at) {
            Clue::Operator if is_recursive => Clue::Recursive,
            clue => clue,
        }
    }

    /// What the spacing says of an operator that has an operand before it.
    fn postfix_clue(&self, at: usize) -> Clue {
        let before = &self.body[at - 1];
        let next = self.body.get(at + 1).filter(|next| starts_operand(next));
        match (self.body[at].spaced, next) {
            (true, Some(_)) => Clue::Between,
            (true, None) if !before.is(')') => Clue::MaybeTerminal,
            (false, Some(next)) if !next.spaced => {
                let repeats_group = before.nesting() < 0 && !self.body[at].is('+');
                let is_infix = !repeats_group && self.looks_infix(at);
                if is_infix { Clue::MaybeTerminal } else { Clue::MaybeOperator }
            }
            _ => Clue::Operator,
        }
    }

    /// Whether an operator that touches both its neighbours joins them, as in `E+T` or `a*a`.
    fn looks_infix(&self, at: usize) -> bool {
        let (before, next) = (&self.body[at - 1], &self.body[at + 1]);
        let is_rule = self.is_rule;
        let next_is_last =
            self.body.get(at + 2).is_none_or(|after| !starts_operand(after) || is_postfix(after));
        is_rule(before) && (is_rule(next) || next.is('('))
            || next_is_last && (is_rule(before) || is_rule(next) || before.kind == next.kind)
    }

    fn pair_clue(&self, from: usize, to: usize, has_bar: bool) -> Clue {
        let inside = &self.body[from + 1..to];
        let ([first, ..], [.., last]) = (inside, inside) else { return Clue::Terminal };
        let postfix = match self.body.get(to + 1) {
            Some(Token { kind: Kind::Counted(..), .. }) => Some(Clue::Operator),
            Some(next) if is_postfix(next) => Some(self.postfix_clue(to + 1)),
            _ => None,
        };
        let is_repeated = postfix == Some(Clue::Operator);
        match self.body[from].kind {
            _ if first.is('|') || last.is('|') && !is_repeated && inside.len() < 3 => {
                Clue::Terminal
            }
            Kind::Mark('{') if is_repeated => Clue::Braces,
            _ if has_bar => Clue::Operator,
            Kind::Mark('(') => postfix.filter(|&it| it != Clue::Between).unwrap_or(Clue::Needless),
            _ if self.holds_just_a_loop(from, to) => Clue::Needless,
            _ => self.content_clue(from, inside),
        }
    }

    /// `{ a* }` and `[ { a } ]` would say the same without their outer brackets.
    fn holds_just_a_loop(&self, from: usize, to: usize) -> bool {
        let Some(inner) = self.signs.last().filter(|inner| inner.end + 1 == to) else {
            return false;
        };
        inner.at == from + 1 && inner.mark == '{'
            || inner.at == from + 2 && "*?".contains(inner.mark) && inner.clue == Clue::Operator
    }

    /// What the symbols `inside` the square brackets or braces at `from` say.
    fn content_clue(&self, from: usize, inside: &[Token]) -> Clue {
        let is_rule = self.is_rule;
        let (first, last) = (&inside[0], &inside[inside.len() - 1]);
        let before = self.body[..from].last();
        let starts_with_separator = matches!(first.kind, Kind::Stray(_))
            || is_postfix(first)
            || first.is('(')
                && inside.len() > 3
                && matches!(inside[1].kind, Kind::Stray(_) | Kind::Mark('+' | '*'));
        let repeats_neighbour = self.body[from].is('{')
            && last.name().is_some()
            && before.is_some_and(|before| before.kind == last.kind);
        // An index such as [ num ] starts with no keyword, as [ else stmt ] does.
        let is_clause = self.body[from].is('[')
            && before.is_some_and(is_rule)
            && inside.len() == 2
            && matches!(first.kind, Kind::Name(_))
            && !is_rule(first)
            && last.spaced
            && last.name().is_some();
        if repeats_neighbour && (starts_with_separator || inside.len() == 2 && is_rule(last)) {
            Clue::List
        } else if starts_with_separator || repeats_neighbour || is_clause {
            Clue::Idiom
        } else {
            Clue::MaybeOperator
        }
    }
}
