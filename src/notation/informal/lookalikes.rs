//! Symbols that are read as they stand, though they look like a remark or a choice. No flag gives
//! them that other meaning, so their doubts ask for an edit.

use rustc_hash::FxHashSet;

use super::sheet::{Sheet, TypedRule};
use crate::grammar::{Doubt, Remedy, Span};
use crate::notation::syntax::token::{Kind, Token, extent, lines};

impl Sheet<'_> {
    pub(super) fn doubt_lookalikes(&mut self) {
        if self.has_quotes() {
            return;
        }
        self.doubt_remark();
        self.doubt_bars();
        self.doubt_separator();
    }

    fn doubt_remark(&mut self) {
        let found =
            self.rules.iter().flat_map(|rule| lines(&rule.body)).find_map(|line| self.remark(line));
        let Some(span) = found else { return };
        let doubt = Doubt::between("this", "a part of the rule", "a remark").at(span);
        self.doubt_arrangement(doubt.with_hint("start a remark with //, or close the gap"));
    }

    /// What follows the one wide gap in a line, if it calls no rule and is more than a plain word.
    fn remark(&self, line: &[Token]) -> Option<Span> {
        let is_wide = |&at: &usize| {
            let gap = line[at - 1].span.end as usize..line[at].span.start as usize;
            let gap = self.text.get(gap).unwrap_or("");
            gap.trim().is_empty()
                && (gap.len() > 2 || gap.contains('\t'))
                && !line[at - 1].is('|')
                && !line[at].is('|')
        };
        let mut gaps = (1..line.len()).filter(is_wide);
        let rest = &line[gaps.next()?..];
        let is_remark = gaps.next().is_none()
            && rest.iter().any(|token| token.name().is_some())
            && !rest.iter().any(|token| token.is('|') || self.is_rule(token))
            && (rest.len() > 1 || self.is_number(rest));
        is_remark.then(|| extent(rest))
    }

    fn doubt_bars(&mut self) {
        let Some(rule) = self.rules.iter().find(|rule| has_senseless_choice(rule)) else { return };
        let Some(bar) = rule.body.iter().find(|token| token.is('|')) else { return };
        let doubt = Doubt::between("each '|' in this rule", "a choice", "a terminal").at(bar.span);
        self.doubt_arrangement(doubt.with_hint("write \\| or '|' for the terminal"));
    }

    /// A grammar with no choice and no operator has one sentence at most, so a comma or an `or`
    /// may be meant as its choice.
    fn doubt_separator(&mut self) {
        if self.has_choice() || self.tokens().any(|token| matches!(token.kind, Kind::Mark(_))) {
            return;
        }
        let mut triples = self.rules.iter().flat_map(|rule| rule.body.windows(3));
        let found = triples.find_map(|near| {
            let text = self.bare_text(&near[1]).filter(|text| !self.is_settled(text))?;
            let parts = text == "or" || text == "," && !near[1].spaced && near[2].spaced;
            parts.then(|| (text.to_owned(), near[1].span))
        });
        let Some((text, span)) = found else { return };
        let doubt = Doubt::between(&format!("'{text}'"), "a terminal", "a choice");
        self.doubt_arrangement(doubt.confirmed_by(Remedy::Terminal(text)).at(span));
    }
}

/// Whether a rule derives just itself and also repeats an alternative, as `R -> R | R | a` and
/// `E -> |E| | a` do when their bars are choices.
fn has_senseless_choice(rule: &TypedRule) -> bool {
    let mut seen = FxHashSet::default();
    let mut has_repeat = false;
    for symbols in rule.alternatives() {
        match symbols {
            [] => has_repeat |= !seen.insert(None),
            [only] if only.name().is_some() => has_repeat |= !seen.insert(only.name()),
            _ => {}
        }
    }
    has_repeat && seen.contains(&rule.name())
}
