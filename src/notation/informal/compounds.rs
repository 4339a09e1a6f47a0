//! Terminals of several signs, such as `<=`, which may be several terminals.

use rustc_hash::FxHashSet;

use super::sheet::Sheet;
use crate::grammar::{Diagnostic, Doubt, Remedy};
use crate::notation::syntax::token::{Kind, Token};

impl Sheet<'_> {
    /// A run of signs is one terminal. That is sure where the file puts space around its signs.
    pub(super) fn compound_doubts(&self) -> Vec<Diagnostic> {
        if self.has_quotes() || self.spaces_its_signs() {
            return Vec::new();
        }
        let mut seen = FxHashSet::default();
        let mut doubts = Vec::new();
        for token in self.tokens() {
            let Kind::Stray(word) = token.kind else { continue };
            let text = &self.draft.words[word];
            let is_compound = text.len() > 1 && text.chars().all(|c| c.is_ascii_punctuation());
            if is_compound && !self.is_settled(text) && seen.insert(word) {
                let doubt = Doubt::between(&format!("'{text}'"), "one symbol", "several")
                    .selected_by_terminals(text.chars())
                    .confirmed_by(Remedy::Terminal(text.to_owned()));
                doubts.push(doubt.at(token.span));
            }
        }
        doubts
    }

    /// Whether space parts some sign from the next symbol, and no sign touches one. Brackets,
    /// operators, commas and semicolons touch their neighbours even in a file that spaces all else.
    fn spaces_its_signs(&self) -> bool {
        let is_sign = |token: &Token| matches!(token.kind, Kind::Stray(word) if ![",", ";"].contains(&&self.draft.words[word]));
        let mut has_space = false;
        for symbols in self.rules.iter().flat_map(|rule| rule.alternatives()) {
            for pair in symbols.windows(2) {
                if !pair[1].spaced && pair.iter().any(is_sign) {
                    return false;
                }
                has_space |= pair[1].spaced && pair.iter().any(|token| token.name().is_none());
            }
        }
        has_space
    }
}
