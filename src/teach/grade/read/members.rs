//! The members of one set, parted by commas, semicolons or spaces, which may be terminals too.

use super::vocabulary::{Vocabulary, Wanted, after_word, is_name_character};
use crate::teach::grade::{Member, Written};

/// What stands for a set with no member, unless the grammar has such a symbol.
const EMPTY_SETS: [&str; 21] = [
    "∅",
    "Ø",
    "⌀",
    "φ",
    "ϕ",
    "none",
    "nothing",
    "empty set",
    "emptyset",
    "empty",
    "no rules",
    "no",
    "no one",
    "nil",
    "null",
    "n/a",
    "nessuno",
    "keine",
    "-",
    "—",
    "/",
];

enum Piece {
    Member(Member),
    /// With whether a space stands before it.
    Separator(bool),
}

/// Whether `text` says that a set is empty.
pub(super) fn is_empty_set(vocabulary: &Vocabulary, text: &str) -> bool {
    let text = text.trim().trim_end_matches('.');
    let word = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    EMPTY_SETS.iter().any(|sign| after_word(word, sign) == Some(""))
        && !vocabulary.has_terminal(word)
        && vocabulary.rule(word).is_none()
}

/// Reads what stands between the braces of a set.
pub(super) fn members(vocabulary: &Vocabulary, text: &str, wanted: Wanted) -> Written {
    if is_empty_set(vocabulary, text) {
        return Written::default();
    }
    let separator = separator(vocabulary, text);
    let pieces = pieces(vocabulary, text, separator, wanted);
    let mut written = Written::default();
    // The separators before the first member, between each two, and after the last.
    let mut gaps: Vec<Vec<bool>> = vec![Vec::new()];
    for piece in pieces {
        match (piece, gaps.last_mut()) {
            (Piece::Separator(is_spaced), Some(gap)) => gap.push(is_spaced),
            (Piece::Separator(_), None) => {}
            (Piece::Member(member), _) => {
                written.members.insert(member);
                gaps.push(Vec::new());
            }
        }
    }
    if let Some(terminal) = vocabulary.terminal(separator).filter(|_| wanted == Wanted::Tokens) {
        match is_separator_a_member(&gaps) {
            Some(true) => drop(written.members.insert(terminal)),
            Some(false) => {}
            None => written.perhaps = Some(terminal),
        }
    }
    written
}

/// The comma, unless the list is written `a; b; c`.
fn separator(vocabulary: &Vocabulary, text: &str) -> &'static str {
    let mut parts = text.trim().split(';');
    let is_parted = text.contains(';')
        && (!vocabulary.has_terminal(";")
            || !text.contains([',', '\'', '"'])
                && parts.all(|part| !part.is_empty() && !part.ends_with(' ')));
    if is_parted && (vocabulary.has_terminal(",") || !text.contains(',')) { ";" } else { "," }
}

/// Whether a separator stands where none is needed. `None` for `a , b`, which reads both ways.
fn is_separator_a_member(gaps: &[Vec<bool>]) -> Option<bool> {
    let [first, inner @ .., last] = gaps else {
        return Some(gaps.iter().any(|gap| !gap.is_empty()));
    };
    if !first.is_empty() || gaps.iter().any(|gap| gap.len() > 1) || last == &[true] {
        return Some(true);
    }
    match inner.concat()[..] {
        [true] if inner.len() == 1 => None,
        [true] => Some(true),
        _ => Some(false),
    }
}

fn pieces(vocabulary: &Vocabulary, text: &str, separator: &str, wanted: Wanted) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut unread = text;
    while !unread.trim_start().is_empty() {
        let is_spaced = unread.starts_with(char::is_whitespace);
        let text = unread.trim_start();
        let symbol = vocabulary.symbol(text, wanted);
        let is_longer = |rest: &str| symbol.as_ref().is_some_and(|it| it.1.len() < rest.len());
        if let Some(rest) = text.strip_prefix(separator).filter(|rest| !is_longer(rest)) {
            pieces.push(Piece::Separator(is_spaced));
            unread = rest;
        } else if let Some((member, rest)) = symbol {
            // `++` is a token that the grammar lacks, not `+` twice.
            let is_doubled =
                !is_spaced && matches!(pieces.last(), Some(Piece::Member(last)) if *last == member);
            let doubled = || Member::Unknown(text[..text.len() - rest.len()].repeat(2));
            pieces.push(Piece::Member(if is_doubled { doubled() } else { member }));
            unread = rest;
        } else if let Some(rest) = after_filler(text) {
            unread = rest;
        } else {
            let (word, rest) = text.split_at(word_length(text));
            pieces.push(Piece::Member(Member::Unknown(word.to_owned())));
            unread = rest;
        }
    }
    pieces
}

/// What follows a sign or a word that only joins members.
fn after_filler(text: &str) -> Option<&str> {
    let ends_sentence = text.trim_end() == ".";
    let filler = [",", ";", "|", "and"].into_iter().find_map(|filler| after_word(text, filler));
    filler.or(ends_sentence.then_some(""))
}

/// The bytes of the word, or of the one other character, that `text` starts with.
pub(super) fn word_length(text: &str) -> usize {
    match text.chars().next() {
        Some(first) if !is_name_character(first) => first.len_utf8(),
        _ => text.find(|c| !is_name_character(c) && c != '\'').unwrap_or(text.len()),
    }
}
