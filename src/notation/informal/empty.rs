//! Finds the empty string under its many spellings, some of which may as well be terminals.
//!
//! This step decides what is read as the empty string, and doubts it where that is a guess. What
//! stays a terminal is doubted for all notations alike, in [`crate::notation::doubts`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::sheet::{Sheet, stands_alone};
use crate::grammar::Span;
use crate::notation::doubts::empty_signs::{empty_sign_doubt, may_mean_empty};
use crate::notation::draft::Word;
use crate::notation::readers::native::EMPTY_WORDS;
use crate::notation::syntax::token::{Kind, Token};

/// Besides the native words, what is the empty string where it is a whole alternative.
const LIKELY_EMPTY: [&str; 5] = ["empty", "∈", "€", "𝜆", "ℇ"];
/// The same, but only in angle brackets.
const ANGLED_EMPTY: [&str; 5] = ["null", "nil", "nothing", "void", "empty string"];

impl Sheet<'_> {
    /// Reads `epsilon`, `λ`, `<empty>` and their kin. Such a word is in doubt only if it is also
    /// used as a terminal, or if the file has another spelling of the empty string.
    pub(super) fn read_sure_empty(&mut self) {
        let declared: FxHashSet<Word> =
            self.draft.declarations.iter().filter_map(|it| it.token).collect();
        let mut found = Vec::new();
        let mut has_other_spelling = false;
        for body in self.rules.iter().map(|rule| &rule.body) {
            for (at, token) in body.iter().enumerate() {
                has_other_spelling |= token.kind == Kind::Empty;
                let is_declared = token.name().is_some_and(|name| declared.contains(&name));
                if !is_declared && self.spells_empty(token, stands_alone(body, at)) {
                    found.push((token.span, self.bare_text(token).unwrap_or("").to_owned()));
                }
            }
        }
        self.rewrite(|_, body, at| {
            let is_found = found.binary_search_by_key(&body[at].span, |it| it.0).is_ok();
            is_found.then_some(Kind::Empty)
        });
        let is_epsilon = |text: &str| text.to_lowercase().starts_with("eps") || text == "ϵ";
        let Some((span, text)) = found.iter().find(|it| !is_epsilon(&it.1)) else { return };
        let is_also_terminal = self.tokens().any(|token| self.bare_text(token) == Some(text));
        has_other_spelling |= found.iter().any(|other| other.1 != *text);
        if has_other_spelling || is_also_terminal {
            self.draft.warnings.push(empty_sign_doubt(text, true).at(*span));
        }
    }

    fn spells_empty(&self, token: &Token, is_alone: bool) -> bool {
        let Some(text) = self.bare_text(token).filter(|text| !self.is_settled(text)) else {
            return false;
        };
        // Among other symbols, λ and lambda may be the lambda calculus's.
        if !is_alone {
            return ["epsilon", "ϵ"].contains(&text);
        }
        matches!(token.kind, Kind::Angled(_)) && ANGLED_EMPTY.contains(&text)
            || EMPTY_WORDS.iter().chain(&LIKELY_EMPTY).any(|word| word.eq_ignore_ascii_case(text))
    }

    /// In a file with no other empty string, takes the likeliest sign as one, with a doubt.
    pub(super) fn guess_empty(&mut self) {
        let has_empty = self.tokens().any(|token| token.kind == Kind::Empty)
            || self
                .tokens()
                .filter_map(|it| self.bare_text(it))
                .any(|it| self.draft.options.is_empty_sign(it));
        let has_blank = self.rules.iter().any(|rule| rule.alternatives().any(<[Token]>::is_empty));
        let guess = self.lone_hash().or_else(|| self.end_of_list().filter(|_| !has_blank));
        let Some((span, text)) = guess.filter(|_| !has_empty) else { return };
        self.rewrite(|sheet, body, at| {
            (sheet.bare_text(&body[at]) == Some(&text)).then_some(Kind::Empty)
        });
        self.draft.warnings.push(empty_sign_doubt(&text, true).at(span));
    }

    /// A `#` that stands only alone. In `relation -> = | # | <`, as in Wirth's languages, it is
    /// one sign among others.
    fn lone_hash(&self) -> Option<(Span, String)> {
        let is_sign = |token: &Token| matches!(token.kind, Kind::Stray(_) | Kind::Mark(_));
        let mut first = None;
        for rule in &self.rules {
            let lists_signs = || rule.body.len() > 3 && rule.body.iter().take(40).all(is_sign);
            for (at, token) in rule.body.iter().enumerate() {
                if !self.is_stray(token, &["#"]) {
                    continue;
                }
                if !stands_alone(&rule.body, at) || lists_signs() {
                    return None;
                }
                first = first.or(Some(token.span));
            }
        }
        Some((first?, "#".to_owned()))
    }

    /// A sign that stands only alone, and is all that ends a list, as in `X -> + T X | @`.
    /// A word counts only in a rule with a primed name.
    fn end_of_list(&self) -> Option<(Span, String)> {
        let mut by_name: FxHashMap<Option<Word>, Vec<&[Token]>> = FxHashMap::default();
        let mut among_others = FxHashSet::default();
        for rule in &self.rules {
            by_name.entry(rule.name()).or_default().extend(rule.alternatives());
            for symbols in rule.alternatives().filter(|symbols| symbols.len() > 1) {
                among_others.extend(symbols.iter().filter_map(|token| self.bare_text(token)));
            }
        }
        self.rules.iter().find_map(|rule| {
            let all = by_name.remove(&rule.name())?;
            let calls_itself_last =
                |symbols: &&&[Token]| symbols.last().and_then(Token::name) == rule.name();
            let ends: Vec<_> = all.iter().filter(|symbols| !calls_itself_last(symbols)).collect();
            let [[token]] = ends.as_slice() else { return None };
            let text = self.bare_text(token)?;
            let is_primed = self.draft.words[rule.name()?].ends_with('\'');
            let is_sign = text.starts_with(|c: char| c.is_ascii_punctuation());
            let is_candidate =
                may_mean_empty(text) && !among_others.contains(text) && !self.is_settled(text);
            (all.len() > 1 && is_candidate && (is_primed || is_sign))
                .then(|| (token.span, text.to_owned()))
        })
    }
}
