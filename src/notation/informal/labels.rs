//! The numbers and bullets that stand before and after rules.

use super::sheet::{Sheet, TypedRule};
use crate::grammar::Span;
use crate::notation::draft::Role;
use crate::notation::syntax::token::{Kind, Token, extent};

/// The most tokens in a label such as `(1)` or `1.2.`.
pub(super) const LABEL: usize = 4;
/// The most tokens in a label of several numbers, such as `(2), (3) & (4)`.
pub(super) const LONG_LABEL: usize = 16;

const BULLETS: [&str; 9] = ["-", "•", "◦", "–", "·", "▪", "●", ">", "\u{F0B7}"];

impl Sheet<'_> {
    /// Whether some tokens are numbers and punctuation.
    pub(super) fn is_number(&self, tokens: &[Token]) -> bool {
        let is_digits = |token: &Token| matches!(token.kind, Kind::Name(word) if self.draft.words[word].starts_with(char::is_numeric));
        let is_punctuation = |token: &Token| token.name().is_none() && !token.is('|');
        tokens.iter().any(is_digits) && tokens.iter().all(|it| is_digits(it) || is_punctuation(it))
    }

    /// Whether the tokens before a rule are nothing, numbers, a bullet, `a)` or `R1:`.
    pub(super) fn is_label(&self, tokens: &[Token]) -> bool {
        let Some(last) = tokens.last() else { return true };
        let has_arrow = tokens.iter().any(|token| self.is_own_sign(token));
        if tokens.len() > LABEL {
            return self.is_number(tokens) && !has_arrow;
        }
        let sign = self.bare_text(last).unwrap_or("");
        let closes = last.is(')') || last.is(']') || last.defines() || sign == ".";
        let is_bullet = tokens.len() == 1 && (last.is('*') || BULLETS.contains(&sign));
        self.is_number(tokens) || is_bullet || closes && !tokens[0].is('|') && !has_arrow
    }

    /// Drops the `(1)`, `[2]`, `... (3)` or `(rule 4)` that ends every alternative, or every line.
    pub(super) fn take_trailing_numbers(&mut self) {
        let by_alternative = |last: &Token, next: &Token| last.is('|') || next.is('|');
        let by_line = |_: &Token, next: &Token| next.starts_line();
        let found = self.numbers(by_alternative).or_else(|| self.numbers(by_line));
        let Some(numbers) = found else { return };
        for (rule, spans) in self.rules.iter_mut().zip(numbers) {
            let is_inside = |token: &Token| {
                let next = spans.partition_point(|span| span.end <= token.span.start);
                spans.get(next).is_some_and(|span| span.start <= token.span.start)
            };
            rule.body.retain(|token| !is_inside(token));
            for span in spans {
                self.draft.mark(span, Role::Layout);
            }
        }
    }

    /// For each rule, the numbers that end the parts into which `is_cut` cuts it. Every part must
    /// have one, and they must all differ: `a ( 0 )` twice has terminals.
    fn numbers(&self, is_cut: impl Fn(&Token, &Token) -> bool) -> Option<Vec<Vec<Span>>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut numbers = Vec::new();
        for TypedRule { body, .. } in &self.rules {
            let parts = body.chunk_by(|last, next| !is_cut(last, next));
            let mut spans = Vec::new();
            for part in parts.filter(|part| !matches!(part, [bar] if bar.is('|'))) {
                let label = self.final_number(part)?;
                if !seen.insert(part[part.len() - 2].name()) {
                    return None;
                }
                spans.push(extent(label));
            }
            if spans.is_empty() {
                return None;
            }
            numbers.push(spans);
        }
        (seen.len() > 1).then_some(numbers)
    }

    /// The number that ends some tokens, with its brackets and the dots that lead to it.
    fn final_number<'t>(&self, tokens: &'t [Token]) -> Option<&'t [Token]> {
        let [rest @ .., number, close] = tokens else { return None };
        let word = self.bare_text(rest.last()?).unwrap_or("");
        let rest = &rest[..rest.len() - usize::from(word.eq_ignore_ascii_case("rule"))];
        let (open, rest) = rest.split_last()?;
        let dots = rest.iter().rev().take_while(|token| token.kind == Kind::Dots).count();
        let is_apart = rest.last().is_none_or(|last| open.span.start > last.span.end + 1);
        let is_label = open.is('(') && close.is(')') && (open.spaced || dots > 0)
            || open.is('[') && close.is(']') && is_apart;
        let is_number = self.is_number(std::slice::from_ref(number));
        (is_label && is_number).then_some(&tokens[rest.len() - dots..])
    }
}
