//! Decides whether a word without a rule, such as `aSb`, is one symbol or several.
//!
//! Words are split where the rules are named by letters and some word glues a letter to such a
//! name. Whichever way that goes, three kinds of word are in doubt:
//!
//! - one that stays whole, though it holds a rule's name or stands among letters;
//! - one that is split, though it looks like a word or the file spaces other symbols;
//! - one that can be split in two ways.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::{
    Alphabet, Glue, Piece, has_syllable, is_in_capitals, is_keyword, is_letter, is_marked_letter,
    is_spaced,
};
use super::sheet::Sheet;
use crate::grammar::{Diagnostic, Doubt, Remedy, Span};
use crate::notation::Symbols;
use crate::notation::draft::{Word, only_char};
use crate::notation::syntax::token::{Kind, Token};

/// The most words of one file that are doubted one by one.
const MOST_DOUBTS: usize = 8;

/// A word that has no rule and no declaration, at its first place.
struct Unknown<'w> {
    word: Word,
    text: &'w str,
    span: Span,
    glue: Glue,
}

/// The words of a file, and how it writes them.
struct Vocabulary<'w> {
    alphabet: Alphabet<'w>,
    unknown: Vec<Unknown<'w>>,
    /// The terminals of one letter, in a file that may glue such terminals.
    lone_letters: FxHashSet<char>,
    /// The rules are named by letters.
    has_letters: bool,
    is_spaced: bool,
    /// The file is read letter by letter.
    splits: bool,
    /// Bare words are its only way to write terminals, and no brackets set its rules apart.
    is_bare: bool,
    has_quotes: bool,
    /// Brackets set its rules apart, and nothing parts its terminals.
    may_glue_terminals: bool,
}

impl Sheet<'_> {
    /// Splits words into their symbols, and tells whether the file is read letter by letter.
    pub(super) fn split_words(&mut self) -> bool {
        let mut vocabulary = self.vocabulary();
        let axiom = self.rules.first().and_then(|rule| rule.name());
        let mut doubts = Vec::new();
        doubts.extend(vocabulary.settle_clash(axiom.map_or("", |name| &self.draft.words[name])));
        let mut pieces = FxHashMap::default();
        for unknown in &vocabulary.unknown {
            if let Some(parts) = vocabulary.symbols_of(unknown) {
                pieces.insert(unknown.word, parts.into_iter().map(str::to_owned).collect());
            }
        }
        doubts.extend(vocabulary.doubts(&pieces));
        doubts.extend(self.compound_doubts());
        let splits = vocabulary.splits;
        if self.draft.options.symbols.is_none() {
            self.draft.warnings.append(&mut doubts);
        }
        self.replace_words(&pieces);
        splits
    }

    fn vocabulary(&self) -> Vocabulary<'_> {
        let words = &self.draft.words;
        let options = &self.draft.options;
        let names = || self.names.iter().map(|&name| &words[name]);
        let alphabet = Alphabet { rules: names().filter(|_| !self.is_angled).collect(), options };
        let has_letters =
            names().any(is_letter) && names().all(|name| is_letter(name) || is_marked_letter(name));
        let is_spaced = is_spaced(self.tokens());
        let mut seen = self.names.clone();
        seen.extend(self.draft.declarations.iter().filter_map(|it| it.token));
        let mut unknown = Vec::new();
        for token in self.tokens() {
            let Kind::Name(word) = token.kind else { continue };
            let text = &words[word];
            if seen.insert(word) && only_char(text).is_none() && !options.settles(text) {
                let glue = alphabet.glue(text, is_spaced);
                unknown.push(Unknown { word, text, span: token.span, glue });
            }
        }
        let splits = match options.symbols {
            Some(symbols) => symbols == Symbols::Letters,
            None => has_letters && unknown.iter().any(|it| it.glue >= Glue::Likely),
        };
        let has_quotes = self.has_quotes();
        let is_bare = !self.is_angled && !has_quotes;
        let may_glue_terminals = self.is_angled && !has_quotes && !is_spaced;
        let terminals = self.tokens().filter(|_| may_glue_terminals);
        let lone_letters = terminals.filter_map(|it| only_char(self.bare_text(it)?)).collect();
        Vocabulary {
            alphabet,
            unknown,
            lone_letters,
            has_letters,
            is_spaced,
            splits,
            is_bare,
            has_quotes,
            may_glue_terminals,
        }
    }

    fn replace_words(&mut self, pieces: &FxHashMap<Word, Vec<String>>) {
        if pieces.is_empty() {
            return;
        }
        for at in 0..self.rules.len() {
            let mut body = Vec::new();
            for token in std::mem::take(&mut self.rules[at].body) {
                match token.kind {
                    Kind::Name(word) if pieces.contains_key(&word) => {
                        self.push_pieces(&token, &pieces[&word], &mut body)
                    }
                    _ => body.push(token),
                }
            }
            self.rules[at].body = body;
        }
    }

    fn push_pieces(&mut self, token: &Token, pieces: &[String], body: &mut Vec<Token>) {
        // Curly primes are longer in the file than in the name, so characters are counted.
        let written = self.text[token.span.range()].char_indices();
        let mut places = written.map(|(at, _)| token.span.start + at as u32).skip(1);
        let mut start = token.span.start;
        for (index, piece) in pieces.iter().enumerate() {
            let next = places.nth(piece.chars().count() - 1).filter(|_| index + 1 < pieces.len());
            let end = next.unwrap_or(token.span.end);
            let word = self.draft.words.intern(piece);
            let kind = match piece.as_str() {
                "ε" | "ϵ" => Kind::Empty,
                "-" => Kind::Stray(word),
                // A bare letter is no rule where the rules have brackets.
                _ if self.is_angled && self.names.contains(&word) => Kind::Stray(word),
                _ => Kind::Name(word),
            };
            body.push(Token {
                kind,
                span: Span { start, end },
                indent: token.indent.filter(|_| index == 0),
                spaced: token.spaced && index == 0,
            });
            start = end;
        }
    }
}

impl<'w> Vocabulary<'w> {
    /// The symbols of a word, unless it is read as one.
    fn symbols_of(&self, unknown: &Unknown<'w>) -> Option<Vec<&'w str>> {
        let Unknown { text, glue, .. } = *unknown;
        let is_told = self.alphabet.options.symbols.is_some();
        let looks_whole = is_keyword(text) || has_syllable(text) || is_in_capitals(text);
        let pieces = self.alphabet.split(text);
        let is_capitalized_rule =
            |it: &Piece| it.is_rule && it.text.starts_with(char::is_uppercase);
        // `TermRest'` is two symbols if its parts have rules, and no words are spaced.
        let joins_rules =
            self.is_bare && !self.is_spaced && !is_told && pieces.iter().all(is_capitalized_rule);
        if self.splits && (is_told || glue >= Glue::Likely || !looks_whole)
            || joins_rules
            || self.alphabet.is_spelled_by_options(text)
        {
            return Some(pieces.iter().map(|piece| piece.text).collect());
        }
        // `expr-term` is three symbols if its parts have rules.
        let is_difference = text.split('-').all(|part| self.alphabet.rules.contains(part));
        is_difference.then(|| text.split('-').flat_map(|part| ["-", part]).skip(1).collect())
    }

    /// `S0` within `0S0` may be a rule, or the rule `S` and the terminal `0`. It is the rule unless
    /// the user has named that terminal, or `S0` is a new axiom, which is never called.
    fn settle_clash(&mut self, axiom: &str) -> Option<Diagnostic> {
        let mut pieces = Vec::new();
        for unknown in self.unknown.iter().filter(|_| self.splits) {
            pieces.extend(self.alphabet.split(unknown.text).into_iter().map(|it| (it, unknown)));
        }
        let terminals: FxHashSet<&str> =
            pieces.iter().filter(|it| !it.0.is_rule).map(|it| it.0.text).collect();
        let (name, last, unknown) = pieces.iter().find_map(|&(piece, unknown)| {
            let (stem, last) = piece.text.split_at(piece.text.char_indices().next_back()?.0);
            let clashes = self.alphabet.rules.contains(stem) && terminals.contains(last);
            (piece.is_rule && clashes).then_some((piece.text, last, unknown))
        })?;
        let subject = format!("{name} in {}", unknown.text);
        let is_settled = self.alphabet.options.settles(last);
        if name == axiom || is_settled {
            self.alphabet.rules.remove(name);
        }
        let doubt = if name == axiom {
            Doubt::between(&subject, "two symbols", "a rule")
        } else {
            Doubt::between(&subject, "a rule", "two symbols").selected_by_terminals([last])
        };
        let warning = doubt.at(unknown.span).with_hint("put spaces between the symbols");
        (!is_settled).then_some(warning)
    }

    fn doubts(&self, split: &FxHashMap<Word, Vec<String>>) -> Vec<Diagnostic> {
        let mut letters = self.lone_letters.clone();
        letters.extend(split.values().flatten().filter_map(|piece| only_char(piece)));
        let mut doubts: Vec<(Doubt, Span)> = Vec::new();
        for unknown in &self.unknown {
            let found = match split.get(&unknown.word) {
                _ if self.alphabet.is_spelled_by_options(unknown.text) => None,
                Some(pieces) => self.doubt_split(unknown, pieces, &letters),
                None => self.doubt_whole(unknown, &letters),
            };
            let is_new = |new: &Doubt| doubts.iter().all(|old| old.0.remedies() != new.remedies());
            if let Some(doubt) = found.filter(is_new) {
                doubts.push((doubt, unknown.span));
            }
            if doubts.len() == MOST_DOUBTS {
                break;
            }
        }
        doubts.into_iter().map(|(doubt, span)| doubt.at(span)).collect()
    }

    /// The doubt about a word that is split into `pieces`.
    fn doubt_split(
        &self,
        unknown: &Unknown,
        pieces: &[String],
        letters: &FxHashSet<char>,
    ) -> Option<Doubt> {
        if !self.splits && unknown.text.contains('-') {
            return None;
        }
        if self.is_spaced || !self.splits {
            let doubt = Doubt::between(unknown.text, "several symbols", "one");
            return Some(doubt.selected_by_terminals([unknown.text]).confirmed_by(LETTERS));
        }
        if let Some(keyword) = pieces.iter().find(|it| self.may_be_letters(it, letters)) {
            return Some(whole_word_doubt(keyword).selected_by_terminals(keyword.chars()));
        }
        let mut runs = unknown.text.split(|c: char| !c.is_lowercase());
        let run = runs.find(|run| has_syllable(run) && !pieces.iter().any(|piece| piece == run))?;
        let doubt = Doubt::between(run, "several symbols", "one").selected_by_terminals([run]);
        Some(doubt.confirmed_by(LETTERS))
    }

    /// Whether a keyword has a letter that is a terminal elsewhere, and is short enough for chance.
    fn may_be_letters(&self, word: &str, letters: &FxHashSet<char>) -> bool {
        let known = word.chars().filter(|c| letters.contains(c)).count();
        is_keyword(word) && known * 2 >= word.len() && !self.alphabet.options.settles(word)
    }

    /// Whether a hyphen may be a minus, since it stands beside what may be a symbol itself.
    fn may_hold_minus(&self, word: &str) -> bool {
        let is_symbol = |part: &str| {
            part.len() == 1
                || is_keyword(part)
                || is_in_capitals(part)
                || self.alphabet.rules.contains(part)
                || self.unknown.iter().take(100).any(|other| other.text == part)
        };
        !self.has_quotes && word.contains('-') && word.split('-').any(is_symbol)
    }

    /// The doubt about a word that stays whole.
    fn doubt_whole(&self, unknown: &Unknown, letters: &FxHashSet<char>) -> Option<Doubt> {
        let text = unknown.text;
        let doubt = whole_word_doubt(text);
        if is_keyword(text) {
            let is_doubtful = self.may_be_letters(text, letters);
            return is_doubtful.then(|| doubt.selected_by_terminals(text.chars()));
        }
        if self.may_hold_minus(text)
            && (self.is_spaced || !self.has_letters && !self.may_glue_terminals)
        {
            let parts = text.split('-').filter(|part| !self.alphabet.rules.contains(part));
            return Some(doubt.selected_by_terminals(["-"]).selected_by_terminals(parts));
        }
        // Without a space between any two symbols, nothing shows where words end.
        let is_run = !has_syllable(text) && !is_in_capitals(text) && !text.contains('_');
        let among_letters = self.has_letters && (self.splits || !self.is_spaced || is_run)
            || self.may_glue_terminals && is_run;
        let pieces = self.alphabet.split(text);
        let among_letters = among_letters && (self.splits || !self.has_quotes);
        if !among_letters && !((self.is_bare || self.has_letters) && holds_rule(text, &pieces)) {
            return None;
        }
        let terminals = terminals_among(text, &pieces);
        if terminals.is_empty() || among_letters && !self.splits && !self.is_spaced {
            let kept = self
                .unknown
                .iter()
                .map(|it| it.text)
                .filter(|&other| other != text && (is_keyword(other) || self.is_spaced))
                .filter(|other| !self.alphabet.is_spelled_by_options(other));
            return Some(doubt.selected_by(LETTERS).selected_by_terminals(kept));
        }
        Some(doubt.selected_by_terminals(terminals))
    }
}

const LETTERS: Remedy = Remedy::Symbols(Symbols::Letters);

pub(super) fn whole_word_doubt(word: &str) -> Doubt {
    Doubt::between(word, "one symbol", "several").confirmed_by(Remedy::Terminal(word.to_owned()))
}

/// Whether a word begins or ends with a rule's name, or has one in capitals within it. A token's
/// name such as `TRUE` does so only by chance.
fn holds_rule(word: &str, pieces: &[Piece]) -> bool {
    let [first, .., last] = pieces else { return false };
    if is_in_capitals(word) {
        return pieces.iter().all(|piece| piece.is_rule);
    }
    let stands_out = |piece: &Piece| piece.is_rule && piece.text.starts_with(char::is_uppercase);
    first.is_rule || last.is_rule || pieces.iter().any(stands_out)
}

/// The terminals that would stand between the rules of a word. What looks like a word stays whole.
fn terminals_among(word: &str, pieces: &[Piece]) -> Vec<String> {
    let mut terminals = Vec::new();
    for run in pieces.split(|piece| piece.is_rule) {
        let whole: String = run.iter().map(|piece| piece.text).collect();
        if whole != word && (has_syllable(&whole) || is_keyword(&whole)) {
            terminals.push(whole);
        } else {
            terminals.extend(run.iter().map(|piece| piece.text.to_owned()));
        }
    }
    terminals
}
