//! Textbooks number the uses of a rule, as in `E -> E₁ + T`, to speak of each.

use super::alphabet::is_spaced;
use super::sheet::{Sheet, stands_alone};
use crate::grammar::Doubt;
use crate::notation::draft::{Word, only_char};
use crate::notation::syntax::token::{Kind, Token};

impl Sheet<'_> {
    /// Reads `E₁` as `E` if it has no rule, and `E1` too where digits are not terminals.
    pub(super) fn drop_subscripts(&mut self) {
        if self.draft.options.symbols.is_some() {
            return;
        }
        let has_digits = self.has_digit_terminals();
        let is_spaced = is_spaced(self.tokens());
        let numbered_use = |sheet: &Self, token: &Token| {
            sheet.subscripted(token).filter(|(_, digit)| !has_digits || !digit.is_ascii())
        };
        let first = self.tokens().find_map(|token| Some((token, numbered_use(self, token)?)));
        let Some((token, (rule, digit))) = first else { return };
        let word = self.bare_text(token).unwrap_or("");
        let taken = format!("a numbered use of {}", &self.draft.words[rule]);
        let doubt = if is_spaced || !digit.is_ascii() {
            Doubt::between(word, &taken, "a terminal").selected_by_terminals([word])
        } else {
            Doubt::between(word, &taken, "two symbols").selected_by_terminals([digit])
        };
        self.doubt_arrangement(doubt.at(token.span));
        self.rewrite(|sheet, body, at| Some(Kind::Name(numbered_use(sheet, &body[at])?.0)));
    }

    /// Whether some word has a digit that numbers no use: a 0, or one in a whole alternative.
    fn has_digit_terminals(&self) -> bool {
        self.rules.iter().any(|rule| {
            rule.body.iter().enumerate().any(|(at, token)| {
                let text = self.bare_text(token).unwrap_or("");
                let is_numbered = self.subscripted(token).is_some_and(|(_, digit)| digit != '0');
                text.contains(|c: char| c.is_ascii_digit())
                    && (!is_numbered || stands_alone(&rule.body, at))
            })
        })
    }

    /// The rule and the digit of a word that has no rule itself. A plain digit follows one letter.
    fn subscripted(&self, token: &Token) -> Option<(Word, char)> {
        let text = self.bare_text(token).filter(|_| matches!(token.kind, Kind::Name(_)))?;
        let (at, digit) = text.char_indices().next_back().filter(|last| last.1.is_numeric())?;
        let stem = text[..at].trim_end_matches('_');
        let rule = self.draft.words.find(stem).filter(|rule| self.names.contains(rule))?;
        let is_subscript =
            ('₀'..='₉').contains(&digit) || digit.is_ascii() && only_char(stem).is_some();
        let is_settled = self.is_settled(text) || self.is_settled(&text[at..]);
        (is_subscript && !is_settled).then_some((rule, digit))
    }
}
