//! Decides whether a `;`, `.` or `,` at the end of a rule ends it or is a terminal.

use rustc_hash::FxHashSet;

use super::sheet::{Sheet, TypedRule};
use crate::grammar::{Doubt, Span};
use crate::notation::syntax::token::Kind;

/// So many rules that all end with one sign do not do so by chance.
const HABIT: usize = 3;

impl Sheet<'_> {
    /// A file that quotes nothing leaves the reading in doubt unless it has a habit.
    pub(super) fn take_terminators(&mut self) {
        let usual = if self.count_ended(";") >= self.count_ended(".") { ";" } else { "." };
        let signs = self.likely_terminators(usual);
        let Some(&sign) = signs.first() else { return self.doubt_kept_sign(usual) };
        let total = self.rules.len();
        // The last item of a list has no comma.
        let is_on_all = self.count_ended(sign) + usize::from(sign == ",") >= total;
        // The many forms of a statement all end with a semicolon, so they count once.
        let count = if sign == ";" { self.names.len() } else { total };
        let is_habit = is_on_all && count >= HABIT;
        let mut first = None;
        for at in 0..total {
            if self.final_sign(&self.rules[at], &signs).is_some() {
                let rule = &mut self.rules[at];
                rule.terminator = rule.body.pop().map(|last| last.span);
                first = first.or(rule.terminator);
            }
        }
        if let Some(span) = first.filter(|_| !is_habit && !self.has_quotes()) {
            self.doubt_sign(first, &self.text[span.range()], "the end of its rule");
        }
    }

    /// The place of the last token of a rule that has no terminator yet, if it is one of `signs`.
    fn final_sign(&self, rule: &TypedRule, signs: &[&str]) -> Option<Span> {
        let last = rule.body.last().filter(|_| rule.terminator.is_none())?;
        self.is_stray(last, signs).then_some(last.span)
    }

    fn is_ended(&self, rule: &TypedRule, sign: &str) -> bool {
        rule.terminator.is_some() || self.final_sign(rule, &[sign]).is_some()
    }

    fn count_ended(&self, sign: &str) -> usize {
        self.rules.iter().filter(|rule| self.is_ended(rule, sign)).count()
    }

    fn ends_most_names(&self, sign: &str) -> bool {
        let ended = self.rules.iter().filter(|rule| self.is_ended(rule, sign));
        ended.map(TypedRule::name).collect::<FxHashSet<_>>().len() * 2 > self.names.len()
    }

    /// The signs that end rules: any in a file that quotes its punctuation, and else the `usual`
    /// one if nearly all rules have it.
    fn likely_terminators(&self, usual: &'static str) -> Vec<&'static str> {
        let quotes_signs = self.tokens().any(|token| {
            matches!(token.kind, Kind::Literal(word) if !self.draft.words[word].contains(char::is_alphanumeric))
        });
        if self.is_list(quotes_signs) {
            return vec![",", ";", "."];
        }
        if quotes_signs {
            return vec![";", "."];
        }
        let ended = self.count_ended(usual);
        let total = self.rules.len();
        let is_likely = if self.has_quotes() {
            ended * 2 > total
        } else {
            // Statements end with a semicolon, and the rules for other names do not.
            ended * 4 >= total * 3 && (usual != ";" || self.ends_most_names(usual))
        };
        if is_likely { vec![usual] } else { Vec::new() }
    }

    /// Whether commas part the rules, as they part the members of a set.
    fn is_list(&self, quotes_signs: bool) -> bool {
        let has_comma = |rule: &TypedRule| match rule.body.as_slice() {
            [_, ..] if rule.terminator.is_some() => true,
            [_, .., last] => self.is_stray(last, &[","]) && (quotes_signs || !last.spaced),
            _ => false,
        };
        matches!(self.rules.as_slice(), [rules @ .., _] if !rules.is_empty() && rules.iter().all(has_comma))
    }

    /// A sign that stays a terminal is in doubt if it ends the rules of most names.
    fn doubt_kept_sign(&mut self, sign: &str) {
        let first = self.rules.iter().find_map(|rule| self.final_sign(rule, &[sign]));
        if let Some(span) = first.filter(|_| self.ends_most_names(sign)) {
            let doubt = Doubt::between(&format!("'{sign}'"), "a terminal", "the end of its rule");
            let hint = "end every rule with it, or none; or quote it where it is a terminal";
            self.doubt_arrangement(doubt.at(span).with_hint(hint));
        }
    }
}
