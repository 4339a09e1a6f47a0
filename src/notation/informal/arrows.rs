//! Where the arrow ends and the right side begins: `S ->> a` and `S:=a` can be cut in two ways.

use super::sheet::{Sheet, TypedRule, stands_alone};
use crate::grammar::{Doubt, Remedy};
use crate::notation::detect::rule_heads::sign;
use crate::notation::draft::Role;
use crate::notation::syntax::scan::is_space;
use crate::notation::syntax::token::{Kind, Token};

/// The characters that arrows are made of, before their point.
const SHAFT: [char; 7] = ['-', '=', ':', '~', '–', '—', '−'];
const PART: &str = "a part of the arrow";

impl Sheet<'_> {
    pub(super) fn settle_arrows(&mut self) {
        self.doubt_cut();
        let Some(first) = self.rules.first() else { return };
        let Some(tail) = self.tail(first).filter(|tail| !self.is_settled(tail)) else { return };
        if self.rules.iter().any(|rule| self.tail(rule) != Some(tail)) {
            return;
        }
        let tail = tail.to_owned();
        let (arrow, token) = (&first.head[1], &first.body[0]);
        let span = token.span;
        let is_one_sign =
            arrow.spaced && !token.spaced && first.body.get(1).is_some_and(|next| next.spaced);
        if self.names.len() > 1 || is_one_sign {
            self.drop_tails(&tail);
            self.doubt_sign(Some(span), &tail, PART);
        } else if !token.spaced && !stands_alone(&first.body, 0) {
            let doubt = Doubt::between(&format!("'{tail}'"), "a terminal", PART);
            self.doubt_arrangement(doubt.confirmed_by(Remedy::Terminal(tail)).at(span));
        }
    }

    /// The sign that starts a right side, if the arrow would still look like one with it.
    fn tail(&self, rule: &TypedRule) -> Option<&str> {
        let (Kind::Stray(word) | Kind::Define(word)) = rule.body.first()?.kind else { return None };
        let tail = &self.draft.words[word];
        let has_point = !self.text[rule.head[1].span.range()].ends_with(SHAFT);
        let point = if has_point { tail } else { tail.trim_start_matches(SHAFT) };
        point.chars().all(|c| c == '>').then_some(tail)
    }

    /// Drops the sign after each arrow, and after each that stands for a bar.
    fn drop_tails(&mut self, tail: &str) {
        let text = self.text;
        let is_arrow = |token: &Token| token.is('|') && sign(&text[token.span.range()]).is_some();
        for rule in &mut self.rules {
            let mut follows_arrow = true;
            rule.body.retain(|token| {
                let is_tail = follows_arrow
                    && matches!(token.kind, Kind::Stray(word) | Kind::Define(word) if &self.draft.words[word] == tail);
                follows_arrow = is_arrow(token);
                if is_tail {
                    self.draft.mark(token.span, Role::Operator);
                }
                !is_tail
            });
        }
    }

    /// In a file with both `S:a` and `B:=b`, the `=` is a terminal or a part of a second arrow.
    fn doubt_cut(&mut self) {
        let Some(short) = self.short_sign else { return };
        let found = self.rules.iter().find_map(|rule| {
            let arrow = rule.head[1].span;
            let long = sign(self.text[arrow.start as usize..].trim_start_matches(is_space))?;
            let rest = long.strip_prefix(short).filter(|rest| !rest.is_empty())?;
            Some((arrow, rest))
        });
        let Some((span, rest)) = found else { return };
        if rest.chars().all(|c| self.is_settled(&c.to_string())) {
            return;
        }
        let subject = format!("'{rest}' after '{short}'");
        let doubt = if self.sign == short {
            Doubt::between(&subject, "a terminal", PART)
        } else {
            Doubt::between(&subject, PART, "a terminal").selected_by_terminals(rest.chars())
        };
        self.doubt_arrangement(doubt.at(span));
    }
}
