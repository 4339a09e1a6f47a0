//! Cuts a word such as `aSb` into symbols, and says how likely it is to be several.

use rustc_hash::FxHashSet;

use crate::notation::ReadOptions;
use crate::notation::draft::only_char;
use crate::notation::syntax::token::Token;

/// The words that stay whole among letters.
const KEYWORDS: [&str; 47] = [
    "id", "num", "int", "if", "then", "else", "while", "do", "begin", "end", "and", "or", "not",
    "true", "false", "var", "const", "number", "ident", "digit", "letter", "real", "float", "char",
    "bool", "string", "print", "read", "write", "for", "op", "relop", "addop", "mulop", "other",
    "eof", "nil", "null", "let", "in", "return", "stmt", "expr", "term", "atom", "fi", "mod",
];

/// The longest name of a rule that is looked for within a word.
const LONGEST_NAME: usize = 32;

/// How strongly a word suggests that it is several symbols.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Glue {
    None,
    Faint,
    Likely,
    Sure,
}

/// One symbol within a word.
#[derive(Clone, Copy)]
pub(super) struct Piece<'w> {
    pub text: &'w str,
    pub is_rule: bool,
}

/// The symbols that are known: the names of the rules, and what the user has named.
pub(super) struct Alphabet<'a> {
    pub rules: FxHashSet<&'a str>,
    pub options: &'a ReadOptions,
}

impl Alphabet<'_> {
    /// The symbols of a word: at each place the longest known one, or else one letter.
    pub fn split<'w>(&self, mut word: &'w str) -> Vec<Piece<'w>> {
        let mut pieces: Vec<Piece> = Vec::new();
        while let Some(first) = word.chars().next() {
            let starts_run = pieces.last().is_none_or(|it| !it.text.ends_with(char::is_lowercase));
            let keyword = self.keyword_at(word).filter(|_| starts_run);
            let rule = self.rule_at(word).filter(|&rule| Some(rule) >= keyword);
            let primed = word.len() - word[first.len_utf8()..].trim_start_matches('\'').len();
            let named = self.options.named_prefix(word).map(str::len);
            let length = rule.or(keyword).max(named).unwrap_or(primed);
            let (text, rest) = word.split_at(length);
            pieces.push(Piece { text, is_rule: rule == Some(length) });
            word = rest;
        }
        pieces
    }

    /// The bytes of the longest rule name that `text` starts with. `A` does not start `A'`.
    fn rule_at(&self, text: &str) -> Option<usize> {
        (1..=text.len().min(LONGEST_NAME)).rfind(|&end| {
            let Some((name, rest)) = text.split_at_checked(end) else { return false };
            self.rules.contains(name) && !rest.starts_with('\'')
        })
    }

    /// The bytes of the keyword that `text` starts with, unless the user has asked for letters.
    fn keyword_at(&self, text: &str) -> Option<usize> {
        let run = text.split(|c: char| !c.is_lowercase()).next()?;
        let is_spelled_out = || {
            self.options.symbols.is_some()
                || run.chars().all(|c| self.options.settles(&c.to_string()))
        };
        (KEYWORDS.contains(&run) && !is_spelled_out()).then_some(run.len())
    }

    /// Whether a word consists of rules and of symbols that the user has named, one at least.
    pub fn is_spelled_by_options(&self, word: &str) -> bool {
        if self.options.terminal.is_empty() && self.options.empty.is_empty() {
            return false;
        }
        let pieces = self.split(word);
        pieces.iter().any(|piece| !piece.is_rule)
            && pieces.iter().all(|piece| piece.is_rule || self.options.settles(piece.text))
    }

    /// `is_spaced` says that the file puts spaces between symbols elsewhere.
    pub fn glue(&self, word: &str, is_spaced: bool) -> Glue {
        let pieces = self.split(word);
        let rules = pieces.iter().filter(|piece| piece.is_rule).count();
        let has_capital = |piece: &Piece| piece.text.contains(char::is_uppercase);
        let has_other_capitals = pieces.iter().any(|piece| !piece.is_rule && has_capital(piece));
        let is_short = word.chars().filter(|c| !"'_".contains(*c)).count() <= 3;
        let is_token_name =
            !word.contains(char::is_lowercase) && has_other_capitals && (!is_short || is_spaced);
        let has_underscore =
            word.trim_matches('_').contains('_') && pieces.iter().any(|piece| piece.text == "_");
        let is_capitalized_word = word.starts_with(char::is_uppercase)
            && !is_short
            && has_syllable(word)
            && pieces[1..].iter().all(|piece| !piece.is_rule);
        match rules {
            0 => Glue::None,
            // `A12` may be a rule that is missing, and not `A1` before a 2.
            1 if is_letter(word) && pieces[0].text.ends_with(char::is_numeric) => Glue::Faint,
            // With rules I and D, even ID is two symbols.
            2.. if rules == pieces.len() && !is_spaced => Glue::Sure,
            _ if pieces.len() < 2 || is_keyword(word) || has_underscore || is_token_name => {
                Glue::None
            }
            _ if rules == pieces.len() => Glue::Sure,
            _ if !pieces.iter().any(|piece| piece.is_rule && has_capital(piece)) => {
                if is_spaced {
                    Glue::None
                } else {
                    Glue::Likely
                }
            }
            _ if is_capitalized_word => Glue::Faint,
            _ if !is_spaced || is_short && !has_other_capitals => Glue::Sure,
            _ if has_syllable(word) => Glue::Faint,
            _ => Glue::Likely,
        }
    }
}

pub(in crate::notation) fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Whether a word looks like one of a language, and not like `abba`, `iii` or `xyz`.
pub(super) fn has_syllable(word: &str) -> bool {
    word.len() > 2
        && word.contains(|c: char| c.is_lowercase() && !"aeiou".contains(c))
        && word.contains(|c| ('h'..='v').contains(&c))
        && word.contains(['a', 'e', 'i', 'o', 'u', 'y', 'm', 'r'])
}

/// `NUM` or `LEFT_PAREN`: how tokens are named.
pub(super) fn is_in_capitals(word: &str) -> bool {
    word.len() > 2 && word.chars().all(|c| c.is_uppercase() || c == '_')
}

/// `S`, `E'`, `A1` or `A_1`.
pub(super) fn is_letter(name: &str) -> bool {
    let marks = name.strip_prefix(char::is_alphabetic);
    marks.is_some_and(|marks| marks.chars().all(|c| c.is_numeric() || "'_".contains(c)))
}

/// `Ep`, `Xa` or `T_a`: a capital with a letter for its prime or subscript.
pub(super) fn is_marked_letter(name: &str) -> bool {
    let mark = name.strip_prefix(char::is_uppercase).map(|rest| rest.trim_start_matches('_'));
    mark.and_then(only_char).is_some_and(char::is_lowercase)
}

/// Whether the file puts a space between two words.
pub(super) fn is_spaced<'a>(tokens: impl Iterator<Item = &'a Token> + Clone) -> bool {
    tokens.clone().zip(tokens.skip(1)).any(|(left, right)| {
        left.name().is_some()
            && right.name().is_some()
            && right.spaced
            && !right.starts_line()
            && right.span.start <= left.span.end + 1
    })
}
