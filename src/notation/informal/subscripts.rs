//! Textbooks number the uses of a rule, as in `E -> E₁ + T`, to speak of each.

use super::{Sheet, stands_alone};
use crate::grammar::{Remedy, advice};
use crate::notation::Symbols;
use crate::notation::draft::{Word, only_char};
use crate::notation::syntax::token::{Kind, Token};

impl Sheet<'_> {
    /// Reads `E₁` as `E` if it has no rule, and `E1` too where digits are not terminals.
    pub(super) fn drop_subscripts(&mut self, symbols: Option<Symbols>) {
        if symbols.is_some() {
            return;
        }
        let has_digits = self.rules.iter().any(|rule| {
            (0..rule.body.len()).any(|at| {
                let token = &rule.body[at];
                let is_numbered = self.subscripted(token).is_some_and(|(_, digit)| digit != '0');
                self.bare_text(token)
                    .is_some_and(|text| text.contains(|c: char| c.is_ascii_digit()))
                    && (!is_numbered || stands_alone(&rule.body, at))
            })
        });
        let first = self.rewrite(|sheet, body, at| {
            let (rule, digit) = sheet.subscripted(&body[at])?;
            (!has_digits || !digit.is_ascii()).then_some(Kind::Name(rule))
        });
        if let Some(span) = first {
            self.doubt(
                span,
                format!(
                    "{} has no rule; it is read as a numbered use of one",
                    &self.text[span.range()]
                ),
                advice![
                    Remedy::Symbols(Symbols::Words),
                    " reads it as a terminal, and ",
                    Remedy::Symbols(Symbols::Letters),
                    " as two symbols"
                ],
            );
        }
    }

    /// The rule and the digit of a word that has no rule itself. A plain digit follows one letter.
    fn subscripted(&self, token: &Token) -> Option<(Word, char)> {
        let text = self.bare_text(token).filter(|_| matches!(token.kind, Kind::Name(_)))?;
        let (at, digit) = text.char_indices().next_back().filter(|last| last.1.is_numeric())?;
        let stem = text[..at].trim_end_matches('_');
        let rule = self.draft.words.find(stem).filter(|rule| self.names.contains(rule))?;
        (('₀'..='₉').contains(&digit) || digit.is_ascii() && only_char(stem).is_some())
            .then_some((rule, digit))
    }
}
