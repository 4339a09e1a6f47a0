//! A typed file on its way from tokens to rules, and the questions that every step asks of it.

use rustc_hash::FxHashSet;

use crate::grammar::{Diagnostic, Doubt, Remedy, Span};
use crate::notation::detect::rule_heads::{ARROWS, RuleHeads};
use crate::notation::draft::{Draft, Word};
use crate::notation::syntax::token::{Kind, Token};

/// What the name of a notation says of the signs that may be operators.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::notation) enum Style {
    Ebnf,
    Bnf,
}

/// A rule, as its tokens.
pub(super) struct TypedRule {
    /// The name and the arrow.
    pub head: [Token; 2],
    pub body: Vec<Token>,
    pub terminator: Option<Span>,
}

impl TypedRule {
    /// An empty rule with the name and the arrow that `tokens` start with.
    pub fn new(tokens: &[Token]) -> Self {
        Self { head: [tokens[0].clone(), tokens[1].clone()], body: Vec::new(), terminator: None }
    }

    pub fn name(&self) -> Option<Word> {
        self.head[0].name()
    }

    /// The body, cut at every bar.
    pub fn alternatives(&self) -> impl Iterator<Item = &[Token]> {
        self.body.split(|token| token.is('|'))
    }
}

pub(super) struct Sheet<'a> {
    pub draft: Draft,
    pub text: &'a str,
    pub rules: Vec<TypedRule>,
    /// The names that have a rule.
    pub names: FxHashSet<Word>,
    pub style: Option<Style>,
    /// The arrow, or other sign, that defines most rules.
    pub sign: &'static str,
    /// See [`RuleHeads::short_sign`].
    pub short_sign: Option<&'static str>,
    /// The names of rules stand in angle brackets.
    pub is_angled: bool,
}

impl<'a> Sheet<'a> {
    pub fn new(draft: Draft, text: &'a str, style: Option<Style>, heads: &RuleHeads) -> Self {
        Self {
            draft,
            text,
            rules: Vec::new(),
            names: FxHashSet::default(),
            style,
            sign: heads.sign,
            short_sign: heads.short_sign,
            is_angled: heads.is_angled,
        }
    }

    /// The tokens of all the bodies.
    pub fn tokens(&self) -> impl Iterator<Item = &Token> + Clone {
        self.rules.iter().flat_map(|rule| &rule.body)
    }

    pub fn has_quotes(&self) -> bool {
        self.tokens().any(Token::is_literal)
    }

    pub fn is_rule(&self, token: &Token) -> bool {
        token.name().is_some_and(|name| self.names.contains(&name))
    }

    pub fn has_rule(&self, name: &str) -> bool {
        self.draft.words.find(name).is_some_and(|word| self.names.contains(&word))
    }

    /// The text of an unquoted word or sign that is no rule.
    pub fn bare_text(&self, token: &Token) -> Option<&str> {
        match token.kind {
            Kind::Name(word) | Kind::Angled(word) | Kind::Stray(word) if !self.is_rule(token) => {
                Some(&self.draft.words[word])
            }
            _ => None,
        }
    }

    /// Whether the user has said what this word or sign is.
    pub fn is_settled(&self, text: &str) -> bool {
        self.draft.options.settles(text)
    }

    /// Whether a token is one of some signs, and the user has not said what that sign is.
    pub fn is_stray(&self, token: &Token, among: &[&str]) -> bool {
        let Kind::Stray(word) = token.kind else { return false };
        among.contains(&&self.draft.words[word]) && !self.is_settled(&self.draft.words[word])
    }

    pub fn is_arrow(&self, token: &Token) -> bool {
        matches!(token.kind, Kind::Define(word) if ARROWS.contains(&&self.draft.words[word]))
    }

    /// Whether a token is an arrow, or the sign that defines this file's rules.
    pub fn is_own_sign(&self, token: &Token) -> bool {
        self.is_arrow(token)
            || matches!(token.kind, Kind::Define(word) if &self.draft.words[word] == self.sign)
    }

    /// Gives a token a new kind wherever `new_kind` has one for it, and returns the first such place.
    pub fn rewrite(
        &mut self,
        new_kind: impl Fn(&Self, &[Token], usize) -> Option<Kind>,
    ) -> Option<Span> {
        let mut first = None;
        for rule in 0..self.rules.len() {
            for at in 0..self.rules[rule].body.len() {
                if let Some(kind) = new_kind(self, &self.rules[rule].body, at) {
                    let token = &mut self.rules[rule].body[at];
                    token.kind = kind;
                    first = first.or(Some(token.span));
                }
            }
        }
        first
    }

    /// Raises a doubt about how the file is arranged. Naming the notation confirms such a guess.
    pub fn doubt_arrangement(&mut self, warning: Diagnostic) {
        if self.style.is_none() {
            self.draft.warnings.push(warning);
        }
    }

    /// Raises the doubt that an unquoted sign, which was read as `role`, is a terminal.
    pub fn doubt_sign(&mut self, span: Option<Span>, sign: &str, role: &str) {
        let Some(span) = span else { return };
        let doubt = Doubt::between(&format!("'{sign}'"), role, "a terminal")
            .selected_by(Remedy::Terminal(sign.to_owned()));
        self.doubt_arrangement(doubt.at(span));
    }
}

/// Whether the alternative, or the part of a group, that holds token `at` has no other token.
pub(super) fn stands_alone(body: &[Token], at: usize) -> bool {
    let before = at.checked_sub(1).map(|at| &body[at]);
    let after = body.get(at + 1);
    match (before, after) {
        (None, None) => true,
        (None, Some(other)) | (Some(other), None) => other.is('|'),
        (Some(before), Some(after)) if before.is('|') => after.is('|') || after.nesting() < 0,
        (Some(before), Some(after)) => before.nesting() > 0 && after.is('|'),
    }
}

/// Whether token `at` is the last of its alternative.
pub(super) fn ends_alternative(body: &[Token], at: usize) -> bool {
    body.get(at + 1).is_none_or(|next| next.is('|'))
}
