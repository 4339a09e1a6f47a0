//! Gives a line of its own to each rule that shares one: with a title, with the braces of a set of
//! rules, or with other rules.
//!
//! A token starts a line if it has an indentation, so giving it one cuts the line there.

use super::labels::LABEL;
use super::sheet::Sheet;
use crate::grammar::Span;
use crate::notation::detect::rule_heads::ARROWS;
use crate::notation::draft::Role;
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::token::{Kind, Token, lines};

impl Sheet<'_> {
    pub(super) fn part_shared_lines(&mut self, tokens: &mut Vec<Token>) {
        if !self.sign.is_empty() && !ARROWS.contains(&self.sign) {
            return;
        }
        self.unwrap_set(tokens);
        // Where other rules have lines of their own, `fun Id -> Expr` is one alternative.
        let with_arrows = lines(tokens).filter(|line| line.iter().any(|it| self.is_arrow(it)));
        let may_run_on = with_arrows.count() == 1 && !tokens.iter().any(Token::is_literal);
        let mut guess = None;
        for line in tokens.chunk_by_mut(|_, next| !next.starts_line()) {
            guess = guess.or(self.part_line(line, may_run_on));
        }
        if let Some(span) = guess {
            self.doubt_sign(guess, &self.text[span.range()], "the arrow of another rule");
        }
    }

    /// Returns the first arrow that starts a rule only by a guess.
    fn part_line(&self, line: &mut [Token], may_run_on: bool) -> Option<Span> {
        let first = line.iter().position(|token| self.is_arrow(token))?;
        let indent = line[0].indent;
        // A title, as in "G[E]: E -> T".
        if first > 3 && line[0].name().is_some() && self.is_colon(&line[first - 2]) {
            line[first - 1].indent = indent;
        }
        let label = first.saturating_sub(1);
        let is_numbered = label <= LABEL && self.is_number(&line[..label]);
        let mut depth = 0;
        let mut guess = None;
        for at in first + 2..line.len() {
            depth += line[at - 1].nesting();
            if !is_head(&line[at..]) || !self.is_arrow(&line[at + 1]) {
                continue;
            }
            let arrow = line[at + 1].span;
            if is_numbered && at - label > first && self.is_number(&line[at - label..at]) {
                // The second column of numbered rules.
                line[at - label].indent = indent;
            } else if may_run_on
                && depth == 0
                && self.runs_on(&line[at - 1], &line[at])
                && !self.is_settled(&self.text[arrow.range()])
            {
                line[at].indent = indent;
                guess = guess.or(Some(arrow));
            }
        }
        guess
    }

    pub(super) fn is_colon(&self, token: &Token) -> bool {
        matches!(token.kind, Kind::Define(word) if &self.draft.words[word] == ":")
    }

    /// Whether a rule's name follows the end of another rule after just one space, as it does
    /// when line ends were lost.
    fn runs_on(&self, last: &Token, name: &Token) -> bool {
        let looks_like_rule = match name.kind {
            Kind::Name(word) => self.draft.words[word].starts_with(char::is_uppercase),
            _ => true,
        };
        looks_like_rule
            && self.text.get(last.span.end as usize..name.span.start as usize) == Some(" ")
            && (last.name().is_some() || last.kind == Kind::Empty || last.nesting() < 0)
    }

    /// Parts the rules in `P = { S -> a, S -> b }` from what stands around them.
    fn unwrap_set(&mut self, tokens: &mut Vec<Token>) {
        let arrow = tokens.iter().position(|token| self.is_arrow(token));
        let open = arrow.and_then(|arrow| arrow.checked_sub(2));
        let Some(open) = open.filter(|&open| tokens[open].is('{')) else { return };
        let mut depth = 0;
        let close = (open..tokens.len()).find(|&at| {
            depth += i32::from(tokens[at].is('{')) - i32::from(tokens[at].is('}'));
            depth == 0
        });
        let Some(close) = close else { return };
        self.draft.mark(tokens.remove(close).span, Role::Layout);
        for at in [open + 1, close] {
            if let Some(token) = tokens.get_mut(at) {
                token.indent = Some(0);
            }
        }
        if tokens[open].starts_line() {
            self.draft.mark(tokens.remove(open).span, Role::Layout);
        }
    }
}
