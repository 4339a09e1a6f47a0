//! Gives a line of its own to each rule that shares one: with a title, with the braces of a set of
//! rules, or with other rules.

use super::Sheet;
use super::layout::LABEL;
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::token::{Kind, Token, lines};

impl Sheet<'_> {
    pub(super) fn unfold(&mut self, tokens: &mut Vec<Token>) {
        if !self.has_arrow_sign() {
            return;
        }
        self.unwrap_set(tokens);
        let is_quoted = tokens.iter().any(Token::is_literal);
        // Where other rules have lines of their own, `fun Id -> Expr` is one alternative.
        let is_one_line =
            lines(tokens).filter(|line| line.iter().any(|token| self.is_arrow(token))).count() == 1;
        let mut guess = None;
        for line in tokens.chunk_by_mut(|_, next| !next.starts_line()) {
            let Some(first) = line.iter().position(|token| self.is_arrow(token)) else { continue };
            let indent = line[0].indent;
            // A title, as in "G[E]: E -> T".
            if first > 3 && line[0].name().is_some() && self.is_colon(&line[first - 2]) {
                line[first - 1].indent = indent;
            }
            let label = &line[..first.saturating_sub(1)];
            let is_numbered = label.len() <= LABEL && self.is_number(label);
            let (label, mut depth) = (label.len(), 0);
            for at in first + 2..line.len() {
                depth += line[at - 1].nesting();
                if !is_head(&line[at..]) || !self.is_arrow(&line[at + 1]) {
                    continue;
                }
                // Two columns of numbered rules.
                if is_numbered && at - label > first && self.is_number(&line[at - label..at]) {
                    line[at - label].indent = indent;
                } else if is_one_line
                    && !is_quoted
                    && depth == 0
                    && self.runs_on(&line[at - 1], &line[at])
                {
                    line[at].indent = indent;
                    guess = guess.or(Some(line[at + 1].span));
                }
            }
        }
        if let Some(span) = guess {
            self.doubt(
                span,
                "this arrow may start a rule or be a terminal; it is read as starting a rule",
                "give each rule a line of its own, or quote the arrow",
            );
        }
    }

    fn is_colon(&self, token: &Token) -> bool {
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
            && &self.text[last.span.end as usize..name.span.start as usize] == " "
            && (last.name().is_some() || last.kind == Kind::Empty || last.nesting() < 0)
    }

    /// Parts the rules in `P = { S -> a, S -> b }` from what stands around them.
    fn unwrap_set(&self, tokens: &mut Vec<Token>) {
        let arrow = tokens.iter().position(|token| self.is_arrow(token));
        let open = arrow.and_then(|arrow| arrow.checked_sub(2));
        let Some(open) = open.filter(|&open| tokens[open].is('{')) else { return };
        let mut depth = 0;
        let Some(length) = tokens[open..].iter().position(|token| {
            depth += i32::from(token.is('{')) - i32::from(token.is('}'));
            depth == 0
        }) else {
            return;
        };
        tokens.remove(open + length);
        for at in [open + 1, open + length] {
            if let Some(token) = tokens.get_mut(at) {
                token.indent = Some(0);
            }
        }
        if tokens[open].starts_line() {
            tokens.remove(open);
        }
    }
}
