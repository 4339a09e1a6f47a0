//! Finds the empty string under its many spellings, some of which may as well be terminals.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Sheet, stands_alone};
use crate::notation::draft::Word;
use crate::notation::readers::native::EMPTY_WORDS;
use crate::notation::syntax::token::{Kind, Token};

/// What some courses write for the empty string, and others use as a terminal.
const MAYBE_EMPTY: [&str; 22] = [
    "@", "<>", "^", "$", "~", "&", "_", "!", "-", "∧", "∅", "Ø", "φ", "ϕ", "ξ", "e", "null", "nil",
    "NULL", "none", "None", "nothing",
];

impl Sheet<'_> {
    pub(super) fn bare_text(&self, token: &Token) -> Option<&str> {
        match token.kind {
            Kind::Name(word) | Kind::Angled(word) | Kind::Stray(word) if !self.is_rule(token) => {
                Some(&self.draft.words[word])
            }
            _ => None,
        }
    }

    pub(super) fn read_empty(&mut self) {
        let declared: FxHashSet<Word> =
            self.draft.declarations.iter().filter_map(|it| it.token).collect();
        // In relation -> = | # | <, as in Wirth's languages, the # is one sign among others.
        let lists_signs = |body: &[Token]| {
            body.len() > 3
                && body[1].is('|')
                && body[3].is('|')
                && body.iter().take(40).all(|token| {
                    matches!(token.kind, Kind::Stray(_) | Kind::Define(_) | Kind::Mark(_))
                })
        };
        self.rewrite(|sheet, body, at| {
            let is_sign = sheet.is_stray(&body[at], &["#"]) && lists_signs(body);
            let is_declared = || body[at].name().is_some_and(|name| declared.contains(&name));
            // Among other symbols, λ and lambda may be the lambda calculus's.
            let is_sure =
                sheet.bare_text(&body[at]).is_some_and(|it| ["epsilon", "ϵ"].contains(&it));
            ((is_sure || stands_alone(body, at))
                && !is_sign
                && sheet.is_empty_word(&body[at])
                && !is_declared())
            .then_some(Kind::Empty)
        });
    }

    fn is_empty_word(&self, token: &Token) -> bool {
        self.bare_text(token).is_some_and(|text| {
            let is_angled = matches!(token.kind, Kind::Angled(_))
                && ["null", "nil", "nothing", "void", "empty string"].contains(&text);
            let mut known = EMPTY_WORDS.iter().chain(&["empty", "#", "∈", "€", "𝜆", "ℇ"]);
            is_angled || known.any(|word| word.eq_ignore_ascii_case(text))
        })
    }

    /// In a file with no other empty string, warns of a sign that may be one. It is taken as one
    /// where it is all that ends a list, as in `X -> + T X | @`.
    pub(super) fn guess_empty(&mut self) {
        let mut alternatives: FxHashMap<Word, Vec<&[Token]>> = FxHashMap::default();
        for rule in &self.rules {
            let Some(name) = rule.head[0].name() else { continue };
            alternatives.entry(name).or_default().extend(rule.body.split(|token| token.is('|')));
        }
        if self.tokens().any(|token| token.kind == Kind::Empty)
            || alternatives.values().flatten().any(|symbols| symbols.is_empty())
        {
            return;
        }
        let among_others = alternatives.values().flatten().filter(|symbols| symbols.len() > 1);
        let used: FxHashSet<&str> =
            among_others.copied().flatten().filter_map(|token| self.bare_text(token)).collect();
        let mut alone: FxHashMap<&str, usize> = FxHashMap::default();
        for symbols in alternatives.values().flatten().filter(|symbols| symbols.len() == 1) {
            *alone.entry(self.bare_text(&symbols[0]).unwrap_or("")).or_default() += 1;
        }
        let is_operator = |token: &Token| {
            token.name().is_none() || self.bare_text(token).is_some_and(|text| text.len() > 1)
        };
        // Terminals are named in the order of the alphabet, so an e without a d is suspect.
        let terminals = || self.tokens().filter_map(|token| self.bare_text(token));
        let lacks_d = terminals().all(|text| text == "id" || !text.contains('d'));
        let mut seen = FxHashSet::default();
        let names = self.rules.iter().filter_map(|rule| rule.head[0].name());
        let suspects = names.filter(|&name| seen.insert(name)).filter_map(|rule| {
            let (all, name) = (&alternatives[&rule], &self.draft.words[rule]);
            let (token, text) = all.iter().find_map(|symbols| {
                let [token] = symbols else { return None };
                let text = self.bare_text(token)?;
                (MAYBE_EMPTY.contains(&text) && !used.contains(text)).then_some((token, text))
            })?;
            let others = || all.iter().filter(|it| it.len() > 1 || it[0].kind != token.kind);
            let is_own = |token: &Token| token.name() == Some(rule);
            let ends_list = all.len() > 1 && others().all(|it| is_own(&it[it.len() - 1]));
            let is_primed = name.ends_with('\'');
            let is_sign = text.starts_with(|c: char| c.is_ascii_punctuation());
            let is_suspect = match text {
                _ if is_primed => true,
                "e" => lacks_d && (alone[text] > 1 || others().copied().flatten().any(is_own)),
                "NULL" => ends_list || name.len() == 1,
                _ if text.is_ascii() && !is_sign => ends_list,
                "-" | "!" if !ends_list && alone[text] == 1 => false,
                // The rule may list operators.
                _ => all.len() > 1 && !others().all(|it| it.len() == 1 && is_operator(&it[0])),
            };
            is_suspect.then_some((token, text, ends_list && (is_primed || is_sign)))
        });
        let Some((token, text, is_empty)) = suspects.min_by_key(|suspect| !suspect.2) else {
            return;
        };
        let taken = if is_empty { "the empty string" } else { "a terminal" };
        let message =
            format!("'{text}' may be the empty string or a terminal; it is read as {taken}");
        let Token { kind, span, .. } = token.clone();
        self.doubt(span, message, "write ε for the empty string, or quote the terminal");
        self.rewrite(|_, body, at| (is_empty && body[at].kind == kind).then_some(Kind::Empty));
    }
}
