//! Decides whether `aSb` is one symbol or three.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Sheet;
use crate::grammar::{Diagnostic, Remedy, Span, advice};
use crate::notation::Symbols;
use crate::notation::draft::{Draft, Word, Words, ambiguous_reading, only_char};
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::token::{Kind, Token};

/// The words that stay whole among letters.
const KEYWORDS: [&str; 47] = [
    "id", "num", "int", "if", "then", "else", "while", "do", "begin", "end", "and", "or", "not",
    "true", "false", "var", "const", "number", "ident", "digit", "letter", "real", "float", "char",
    "bool", "string", "print", "read", "write", "for", "op", "relop", "addop", "mulop", "other",
    "eof", "nil", "null", "let", "in", "return", "stmt", "expr", "term", "atom", "fi", "mod",
];

/// How much a word suggests that it is several symbols.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Glue {
    None,
    Faint,
    Likely,
    Sure,
}

/// The longest name of a rule that is looked for within a word.
const LONGEST_NAME: usize = 32;

/// The names of the rules.
struct Alphabet<'r>(FxHashSet<&'r str>);

impl Alphabet<'_> {
    /// The bytes of the longest rule name that `text` starts with. `A` does not start `A'`, nor
    /// does `A1` start `A12`.
    fn rule_at(&self, text: &str) -> Option<usize> {
        (1..=text.len().min(LONGEST_NAME)).rfind(|&end| {
            text.split_at_checked(end).is_some_and(|(name, rest)| {
                let goes_on = rest.starts_with('\'')
                    || name.ends_with(char::is_numeric) && rest.starts_with(char::is_numeric);
                !goes_on && self.0.contains(name)
            })
        })
    }

    /// The symbols of a word, each with whether it is a rule.
    fn split<'a>(&self, mut word: &'a str, keeps_keywords: bool) -> Vec<(&'a str, bool)> {
        let mut pieces: Vec<(&str, bool)> = Vec::new();
        while let Some(first) = word.chars().next() {
            let starts_run =
                pieces.last().is_none_or(|(last, _)| !last.ends_with(char::is_lowercase));
            let run = if starts_run && keeps_keywords {
                word.split(|c: char| !c.is_lowercase()).next().unwrap_or("")
            } else {
                ""
            };
            let rule = self.rule_at(word).filter(|_| !KEYWORDS.contains(&run));
            let primed = word.len() - word[first.len_utf8()..].trim_start_matches('\'').len();
            let (piece, rest) = word.split_at(rule.unwrap_or(if KEYWORDS.contains(&run) {
                run.len()
            } else {
                primed
            }));
            pieces.push((piece, rule.is_some()));
            word = rest;
        }
        pieces
    }

    /// The first rule within a word that may as well be a shorter rule and a terminal of the file.
    fn clash<'w>(
        &self,
        words: &'w Words,
        glued: &[(Glue, Word, Span)],
    ) -> Option<(&'w str, Word, Span)> {
        let pieces = || {
            glued.iter().flat_map(|&(_, word, span)| {
                self.split(&words[word], true).into_iter().map(move |piece| (piece, word, span))
            })
        };
        let terminals: FxHashSet<&str> = pieces().filter(|it| !it.0.1).map(|it| it.0.0).collect();
        pieces().find_map(|((name, is_rule), word, span)| {
            let (stem, last) = name.split_at(name.char_indices().next_back()?.0);
            (is_rule && self.0.contains(stem) && terminals.contains(last))
                .then_some((name, word, span))
        })
    }

    /// `is_spaced` says that the file puts spaces between symbols elsewhere.
    fn glue(&self, word: &str, is_spaced: bool) -> Glue {
        let pieces = self.split(word, true);
        let mut rules = pieces.iter().filter(|piece| piece.1).map(|piece| piece.0);
        let has_other_capitals =
            pieces.iter().any(|(piece, is_rule)| !is_rule && piece.contains(char::is_uppercase));
        let is_short = word.chars().filter(|c| !"'_".contains(*c)).count() <= 3;
        let is_shouted = !word.contains(char::is_lowercase);
        let is_word = pieces.len() < 2
            || is_keyword(word)
            || word.trim_matches('_').contains('_') && pieces.iter().any(|piece| piece.0 == "_");
        match rules.clone().count() {
            0 => Glue::None,
            // With rules I and D, even ID is two symbols.
            count if count > 1 && count == pieces.len() && !is_spaced => Glue::Sure,
            _ if is_word || is_shouted && has_other_capitals && (!is_short || is_spaced) => {
                Glue::None
            }
            count if count == pieces.len() => Glue::Sure,
            _ if !rules.any(|rule| rule.starts_with(char::is_uppercase)) => {
                if is_spaced {
                    Glue::None
                } else {
                    Glue::Likely
                }
            }
            _ if word.starts_with(char::is_uppercase)
                && !is_short
                && has_syllable(word)
                && pieces[1..].iter().all(|piece| !piece.1) =>
            {
                Glue::Faint
            }
            _ if !is_spaced || is_short && !has_other_capitals => Glue::Sure,
            _ if has_syllable(word) => Glue::Faint,
            _ => Glue::Likely,
        }
    }
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Whether a word looks like one of a language, and not like `abba` or `xyz`.
fn has_syllable(word: &str) -> bool {
    word.len() > 2
        && word.contains(|c| ('h'..='v').contains(&c))
        && word.contains(['a', 'e', 'i', 'o', 'u', 'y', 'm', 'r'])
}

/// `S`, `E'`, `A1` or `A_1`.
fn is_letter(name: &str) -> bool {
    name.strip_prefix(char::is_alphabetic)
        .is_some_and(|rest| rest.chars().all(|c| c.is_numeric() || "'_".contains(c)))
}

/// `Ep`, `Xa` or `T_a`: a capital with a letter for its prime or subscript.
fn is_marked_letter(name: &str) -> bool {
    let mark = name.strip_prefix(char::is_uppercase).map(|rest| rest.trim_start_matches('_'));
    mark.and_then(only_char).is_some_and(char::is_lowercase)
}

/// Whether the file puts a space between two words.
fn is_spaced<'a>(tokens: impl Iterator<Item = &'a Token> + Clone) -> bool {
    tokens.clone().zip(tokens.skip(1)).any(|(a, b)| {
        a.name().is_some()
            && b.name().is_some()
            && b.span.start == a.span.end + 1
            && !b.starts_line()
    })
}

/// The bare words that are no rules, each at its first place, and how much each is glued.
fn glued_words<'a>(
    words: &Words,
    alphabet: &Alphabet,
    known: &FxHashSet<Word>,
    tokens: impl Iterator<Item = &'a Token> + Clone,
) -> Vec<(Glue, Word, Span)> {
    let is_spaced = is_spaced(tokens.clone());
    let mut seen = known.clone();
    let unknown = tokens.filter_map(|token| match token.kind {
        Kind::Name(word) if seen.insert(word) => {
            Some((alphabet.glue(&words[word], is_spaced), word, token.span))
        }
        _ => None,
    });
    unknown.collect()
}

fn doubt(word: &str, span: Span, is_split: bool) -> Diagnostic {
    let (taken, hint) = match is_split {
        true => (
            "several",
            advice![
                Remedy::Symbols(Symbols::Words),
                " reads it as one; ",
                Remedy::Symbols(Symbols::Letters),
                " confirms this reading"
            ],
        ),
        false => (
            "one",
            advice![
                Remedy::Symbols(Symbols::Letters),
                " reads it as several; ",
                Remedy::Symbols(Symbols::Words),
                " confirms this reading"
            ],
        ),
    };
    let message = format!("{word} may be one symbol or several; it is read as {taken}");
    ambiguous_reading(span, message, hint)
}

/// The warning for a native file in which some word looks glued.
pub(super) fn native_doubt(draft: &Draft, tokens: &[Token]) -> Option<Diagnostic> {
    let heads = || tokens.windows(2).filter(|pair| is_head(pair)).filter_map(|pair| pair[0].name());
    if !heads().all(|name| is_letter(&draft.words[name])) {
        return None;
    }
    let declared = tokens
        .windows(2)
        .filter(|pair| matches!(pair[0].kind, Kind::Directive(_)))
        .filter_map(|pair| pair[1].name());
    let alphabet = Alphabet(heads().map(|name| &draft.words[name]).collect());
    let glued =
        glued_words(&draft.words, &alphabet, &heads().chain(declared).collect(), tokens.iter());
    glued
        .into_iter()
        .find(|glued| glued.0 >= Glue::Likely)
        .map(|(_, word, span)| doubt(&draft.words[word], span, false))
}

impl Sheet<'_> {
    /// Splits words into their symbols where the evidence or `symbols` says so.
    pub(super) fn split_letters(&mut self, symbols: Option<Symbols>) -> bool {
        let words = &self.draft.words;
        let names = || self.names.iter().map(|&name| &words[name]);
        let has_letters =
            names().any(is_letter) && names().all(|name| is_letter(name) || is_marked_letter(name));
        if symbols == Some(Symbols::Words) || symbols.is_none() && !has_letters {
            self.split_hyphens();
            if symbols.is_none() {
                self.split_names();
            }
            return false;
        }
        let mut alphabet = Alphabet(names().filter(|_| !self.is_angled).collect());
        let declared = self.draft.declarations.iter().filter_map(|it| it.token);
        let glued = glued_words(
            words,
            &alphabet,
            &self.names.iter().copied().chain(declared).collect(),
            self.tokens(),
        );
        let strongest = glued.iter().rev().max_by_key(|glued| glued.0).copied();
        let splits = symbols.is_some() || strongest.is_some_and(|glued| glued.0 >= Glue::Likely);
        let is_run = |word: &str| {
            word.len() > 1
                && word.chars().all(|c| "abcdxyz01".contains(c))
                && !["add", "10", "bad", "by", "day"].contains(&word)
        };
        let mut doubtful = match strongest {
            Some((Glue::Faint | Glue::Likely, word, span)) => Some((word, span, splits)),
            _ if splits => None,
            _ => glued
                .iter()
                .find(|glued| is_run(&words[glued.1]))
                .map(|&(_, word, span)| (word, span, false)),
        };
        if splits && let Some((name, word, span)) = alphabet.clash(words, &glued) {
            // A new axiom is never called, so 0S0 holds S even beside a rule S0.
            let is_axiom = self.rules[0].head[0].name() == words.find(name);
            if is_axiom {
                alphabet.0.remove(name);
            }
            let taken = if is_axiom { "two symbols" } else { "the rule" };
            let message = format!(
                "{name} in {} may be a rule or two symbols; it is read as {taken}",
                &words[word]
            );
            let hint = "put spaces between the symbols";
            self.draft.warnings.push(ambiguous_reading(span, message, hint));
        }
        let mut pieces = FxHashMap::default();
        for &(glue, word, span) in glued.iter().filter(|_| splits) {
            let text = &words[word];
            let is_shouted = text.len() > 2 && text.chars().all(|c| c.is_uppercase() || c == '_');
            if symbols.is_some()
                || glue >= Glue::Likely
                || !is_keyword(text) && !has_syllable(text) && !is_shouted
            {
                pieces.insert(
                    word,
                    alphabet
                        .split(text, symbols.is_none())
                        .iter()
                        .map(|piece| piece.0.to_owned())
                        .collect(),
                );
            } else if !is_keyword(text) {
                doubtful = doubtful.or(Some((word, span, false)));
            }
        }
        let doubtful = doubtful.filter(|_| symbols.is_none());
        self.draft
            .warnings
            .extend(doubtful.map(|(word, span, is_split)| doubt(&words[word], span, is_split)));
        self.replace(&pieces);
        splits
    }

    /// `TermRest'` is two symbols if it has no rule, its parts have, and no words are spaced.
    fn split_names(&mut self) {
        if self.is_angled || self.tokens().any(Token::is_literal) {
            return;
        }
        let words = &self.draft.words;
        let names = self.names.iter().map(|&name| &words[name]);
        let alphabet =
            Alphabet(names.filter(|name| name.starts_with(char::is_uppercase)).collect());
        let (mut seen, mut first) = (self.names.clone(), None);
        let mut pieces = FxHashMap::default();
        for token in self.tokens() {
            let Some(word) = token.name().filter(|&word| seen.insert(word)) else { continue };
            let parts = alphabet.split(&words[word], false);
            if parts.iter().all(|part| part.1) {
                pieces.insert(word, parts.iter().map(|part| part.0.to_owned()).collect());
                first = first.or(Some((word, token.span)));
            }
        }
        let Some((word, span)) = first else { return };
        let splits = !is_spaced(self.tokens());
        self.draft.warnings.push(doubt(&words[word], span, splits));
        if splits {
            self.replace(&pieces);
        }
    }

    /// `expr-term` is three symbols if it has no rule and its parts have.
    fn split_hyphens(&mut self) {
        let words = &self.draft.words;
        let is_rule = |part: &str| words.find(part).is_some_and(|word| self.names.contains(&word));
        let pieces = self.tokens().filter_map(|token| match token.kind {
            Kind::Name(word)
                if words[word].contains('-')
                    && !self.is_rule(token)
                    && words[word].split('-').all(is_rule) =>
            {
                Some((
                    word,
                    words[word]
                        .split('-')
                        .flat_map(|part| ["-", part])
                        .skip(1)
                        .map(str::to_owned)
                        .collect(),
                ))
            }
            _ => None,
        });
        self.replace(&pieces.collect());
    }

    fn replace(&mut self, pieces: &FxHashMap<Word, Vec<String>>) {
        for rule in self.rules.iter_mut().filter(|_| !pieces.is_empty()) {
            for token in std::mem::take(&mut rule.body) {
                let Some(parts) = token
                    .name()
                    .filter(|_| !matches!(token.kind, Kind::Angled(_)))
                    .and_then(|word| pieces.get(&word))
                else {
                    rule.body.push(token);
                    continue;
                };
                // Curly primes and LaTeX are longer in the file than in the name.
                let mut places = self.text[token.span.range()]
                    .char_indices()
                    .map(|(at, _)| token.span.start + at as u32);
                let mut start = places.next().unwrap_or(token.span.start);
                for (index, part) in parts.iter().enumerate() {
                    let end = places.nth(part.chars().count() - 1).unwrap_or(token.span.end);
                    let word = self.draft.words.intern(part);
                    let kind = match part.as_str() {
                        "ε" | "ϵ" => Kind::Empty,
                        "-" => Kind::Stray(word),
                        _ if self.is_angled => Kind::Literal(word),
                        _ => Kind::Name(word),
                    };
                    let span = Span { start: std::mem::replace(&mut start, end), end };
                    rule.body.push(Token {
                        kind,
                        span,
                        indent: token.indent.filter(|_| index == 0),
                        spaced: token.spaced && index == 0,
                    });
                }
            }
        }
    }
}
