//! A file with its comments and terminals blanked out, so that only the notation's signs are left.

use crate::notation::syntax::literal::{closers, looks_like_class, plain_terminal};
use crate::notation::syntax::scan::{is_name_char, prefix};

/// Stands for a quoted terminal.
pub(super) const QUOTED: char = '"';
/// Stands for brackets that are surely a character class, or a W3C link.
pub(super) const CLASS: char = '§';
/// Stands for one sign in square brackets, such as `[+]`: a class, if the terminals are quoted.
pub(super) const BRACKETED_SIGN: char = '¤';

/// The most characters of a quoted terminal. A quote with no partner so near is a sign like others.
const LONGEST_TERMINAL: usize = 200;
/// The most bytes of a comment in which others are looked for.
const LONGEST_NESTING: usize = 2000;

/// Which comments to take out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    /// `/* */`, `(* *)`, `//` and `#`.
    Usual,
    /// `;`, as in ABNF.
    Semicolon,
}

/// The text with a space for each comment, and one sign for each quoted terminal and each class.
pub(super) fn skeleton(text: &str, comments: Comments) -> String {
    // A `(*` with less text after it than this is never closed, and so starts no comment.
    let last_close = if text.contains("*)") { text.rfind("*)") } else { None };
    let after_last_close = last_close.map_or(usize::MAX, |at| text.len() - at);
    let mut kept = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        if is_always_kept(c) {
            kept.push(c);
            rest = &rest[1..];
            continue;
        }
        let after = &rest[c.len_utf8()..];
        let past = |end: &str| rest.find(end).map_or("", |at| &rest[at + end.len()..]);
        let line_end = || &rest[rest.find('\n').unwrap_or(rest.len())..];
        let is_prime = c != '"' && kept.ends_with(is_name_char);
        if !is_prime && let Some(next) = past_quote(c, after) {
            kept.push(QUOTED);
            rest = next;
            continue;
        }
        let (sign, next) = match c {
            ';' if comments == Comments::Semicolon => (' ', line_end()),
            _ if comments == Comments::Semicolon => (c, after),
            '/' if after.starts_with('*') => (' ', past("*/")),
            '(' if after.starts_with('*') && rest.len() > after_last_close => {
                (' ', past_nested_comment(rest).unwrap_or_else(|| past("*)")))
            }
            '/' if after.starts_with('/') => (' ', line_end()),
            '#' if !after.starts_with('x') => (' ', line_end()),
            '[' if looks_like_class(rest) || is_link(after) => (CLASS, past("]")),
            '[' if is_sign_and_bracket(after) => (BRACKETED_SIGN, &after[2..]),
            _ => (c, after),
        };
        kept.push(sign);
        rest = next;
    }
    kept
}

/// Whether `c` is ASCII and starts no terminal, comment or class.
fn is_always_kept(c: char) -> bool {
    c.is_ascii() && !matches!(c, '\'' | '"' | '`' | ';' | '/' | '(' | '#' | '[')
}

/// A skeleton without what stands in braces, which in a generator's file is code.
pub(super) fn without_actions(skeleton: &str) -> String {
    let mut kept = String::new();
    let mut depth = 0_usize;
    for c in skeleton.chars() {
        if c == '}' {
            depth = depth.saturating_sub(1);
        }
        if depth == 0 {
            kept.push(c);
        }
        if c == '{' {
            depth += 1;
        }
    }
    kept
}

/// What follows the terminal that `open` begins, if it is a quote and is closed on its line.
fn past_quote(open: char, after: &str) -> Option<&str> {
    match plain_terminal(open, after) {
        Some(length) => Some(&after[length + 1..]),
        None => past_any_quote(open, after),
    }
}

fn past_any_quote(open: char, after: &str) -> Option<&str> {
    let closers = closers(open)?;
    for (at, c) in after.char_indices().take(LONGEST_TERMINAL).take_while(|&(_, c)| c != '\n') {
        let next = &after[at + c.len_utf8()..];
        // The middle quote of `"""` is the terminal.
        if closers.contains(&c) && (at > 0 || !next.starts_with(closers)) {
            return Some(next);
        }
    }
    None
}

/// What follows a short `(* *)` comment, in which others may nest.
fn past_nested_comment(text: &str) -> Option<&str> {
    let near = prefix(text, LONGEST_NESTING).as_bytes();
    let mut depth = 0_usize;
    let mut at = 0;
    loop {
        match near.get(at..at + 2)? {
            b"(*" => depth += 1,
            b"*)" if depth == 1 => return Some(&text[at + 2..]),
            b"*)" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
}

fn is_link(text: &str) -> bool {
    text.starts_with("http://") || text.starts_with("https://")
}

/// Whether `text` goes on as `+]` does. `"]"` is a terminal in an option instead.
fn is_sign_and_bracket(text: &str) -> bool {
    match text.as_bytes() {
        [quote @ (b'"' | b'\''), b']', next, ..] if quote == next => false,
        [sign, b']', ..] => sign.is_ascii_punctuation() || *sign == b' ',
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_terminal_ends_where_any_other_would() {
        const SIGNS: [char; 8] = ['\'', '"', '`', '’', '\\', 'a', 'é', '\n'];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut after = "a".repeat([0, 0, 62, LONGEST_TERMINAL][random.usize(..4)]);
            after.extend((0..5).map(|_| SIGNS[random.usize(..SIGNS.len())]));
            for open in SIGNS {
                assert_eq!(past_quote(open, &after), past_any_quote(open, &after), "{after}");
            }
        }
    }

    #[test]
    fn no_quote_is_always_kept() {
        assert!(('\0'..='\x7F').all(|c| !is_always_kept(c) || closers(c).is_none()));
    }
}
