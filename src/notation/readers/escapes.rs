//! Quoted terminals with the backslash escapes of one parser generator or another.

use crate::notation::syntax::literal::scalar;
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::token::Kind;

/// Given the text after a backslash, the character that it stands for and the bytes that it takes.
pub(super) type Escape = fn(&str) -> Option<(char, usize)>;

/// Takes a terminal between two of `quote`. An escape that is unknown stands for its own character.
pub(super) fn quoted(s: &mut Scanner, quote: char, escape: Escape) -> Kind {
    s.at += 1;
    let mut text = String::new();
    while let Some(c) = s.line().chars().next() {
        if c == quote {
            s.at += 1;
            return if text.is_empty() { Kind::Empty } else { Kind::Literal(s.intern(&text)) };
        }
        text.extend(character(s, escape));
    }
    s.invalid(
        "this quote is never closed",
        format!("end the terminal with {quote} on the same line"),
    )
}

/// Takes one character or escape, unless the line ends first.
pub(super) fn character(s: &mut Scanner, escape: Escape) -> Option<char> {
    let is_escaped = s.line().starts_with('\\') && s.eat("\\");
    if is_escaped && let Some((meant, length)) = escape(s.line()) {
        s.at += length;
        return Some(meant);
    }
    let c = s.line().chars().next()?;
    s.at += c.len_utf8();
    Some(c)
}

/// The escapes of C, as Yacc has them. A hexadecimal one takes all the digits that follow.
pub(super) fn c(after: &str) -> Option<(char, usize)> {
    match after.chars().next()? {
        'x' => code(after, 1, 1..=usize::MAX, 16),
        'u' => code(after, 1, 4..=4, 16),
        'U' => code(after, 1, 8..=8, 16),
        '0'..='7' => code(after, 0, 1..=3, 8),
        _ => letter(after, "abfnrtv"),
    }
}

/// Coco/R has no octal escapes but `\0`, and its hexadecimal ones have four digits at most.
pub(super) fn coco(after: &str) -> Option<(char, usize)> {
    match after.chars().next()? {
        'x' | 'u' => code(after, 1, 1..=4, 16),
        '0' => Some(('\0', 1)),
        _ => letter(after, "abfnrtv"),
    }
}

/// The escapes of ANTLR 4, and no others.
pub(super) fn antlr(after: &str) -> Option<(char, usize)> {
    match after.chars().next()? {
        'u' if after.starts_with("u{") => {
            let (meant, end) = code(after, 2, 1..=6, 16)?;
            after[end..].starts_with('}').then_some((meant, end + 1))
        }
        'u' => surrogate_pair(after).or_else(|| code(after, 1, 4..=4, 16)),
        _ => letter(after, "bfnrt"),
    }
}

/// The one character of `uD83D\uDE00`, as Java spells it.
fn surrogate_pair(after: &str) -> Option<(char, usize)> {
    let (high, low) = after.get(1..11)?.split_once("\\u")?;
    let units = [u16::from_str_radix(high, 16).ok()?, u16::from_str_radix(low, 16).ok()?];
    let joined = char::decode_utf16(units).next()?.ok()?;
    (joined.len_utf16() == 2).then_some((joined, 11))
}

/// The control character that one of the `known` letters stands for.
fn letter(after: &str, known: &str) -> Option<(char, usize)> {
    let meant = match after.chars().next().filter(|&c| known.contains(c))? {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => '\x0B',
    };
    Some((meant, 1))
}

/// The character whose code starts at byte `start` and has some number of `digits`, and its end.
fn code(
    text: &str,
    start: usize,
    digits: std::ops::RangeInclusive<usize>,
    radix: u32,
) -> Option<(char, usize)> {
    let found = text[start..].chars().take(*digits.end()).take_while(|c| c.is_digit(radix)).count();
    let end = start + Some(found).filter(|found| digits.contains(found))?;
    Some((scalar(u32::from_str_radix(&text[start..end], radix).ok()?)?, end))
}
