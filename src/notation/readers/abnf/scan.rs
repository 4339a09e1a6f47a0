//! The tokens of ABNF.

use std::rc::Rc;

use crate::grammar::Doubt;
use crate::notation::lower::characters::range;
use crate::notation::syntax::literal::{Escapes, closers, scalar};
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::token::Kind;

pub(super) fn token(s: &mut Scanner, c: char) -> Option<Kind> {
    Some(match c {
        ';' if s.line_comment(";") => return None,
        '#' if s.starts_line() && s.rest().starts_with("# ") && s.line_comment("#") => return None,
        '0'..='9' | '*' | '#' => counts(s),
        _ if c.is_alphabetic() => {
            s.take_while(|c| c.is_alphanumeric() || c == '-' || c == '_');
            Kind::Name(s.word())
        }
        '\'' => single_quoted(s),
        _ if closers(c).is_some() || s.eat_any(&["%i", "%I"]) => match string(s) {
            Kind::Literal(word) => Kind::Caseless(word),
            other => other,
        },
        '%' if s.eat_any(&["%s", "%S"]) => string(s),
        '%' => values(s).unwrap_or_else(|| {
            s.invalid("this is no character value", "write one like %x41, %x30-39 or %d13.10")
        }),
        '<' if s.eat("<\">") => Kind::Literal(s.intern("\"")),
        '<' => prose(s),
        // RFC 2812 adds an alternative without repeating the name.
        '=' if s.starts_line() && s.eat("=/") => Kind::Mark('|'),
        _ if s.eat_any(&["=/", "=", "::=", ":="]) => Kind::Define(s.word()),
        '/' if s.eat("/") => Kind::Mark('|'),
        _ => s.mark(c, "|()[]"),
    })
}

/// Takes `2`, `1*3`, or the `1#3` of a list.
fn counts(s: &mut Scanner) -> Kind {
    let min = s.number();
    if s.eat("#") {
        return Kind::Counted(min.unwrap_or(0), s.number());
    }
    let max = if s.eat("*") { s.number() } else { min };
    Kind::Times(min.unwrap_or(0), max)
}

/// Takes `<a description>`, which may go on over lines, but not into the next rule.
fn prose(s: &mut Scanner) -> Kind {
    let is_on_one_line = s.near().contains('>');
    let inside = s.take_while(|c| c != '>' && (is_on_one_line || c != '='));
    if !s.eat(">") {
        s.at = s.start + 1;
        return s.invalid("this prose is never closed", "end it with '>'");
    }
    // RFC 3986 writes the empty string as 0<pchar>.
    if s.tokens.last().is_some_and(|last| last.kind == Kind::Times(0, Some(0))) {
        return Kind::Empty;
    }
    Kind::Prose(s.intern(&(inside.split_whitespace().collect::<Vec<_>>().join(" ") + ">")))
}

/// ABNF has no single quotes. The dialects that add them use them for text whose case counts.
fn single_quoted(s: &mut Scanner) -> Kind {
    const MESSAGE: &str =
        "ABNF has no single quotes; the case of the letters in them is taken to count";
    let kind = s.quoted('\'', Escapes::None);
    if matches!(kind, Kind::Literal(_))
        && s.taken().contains(char::is_alphabetic)
        && !s.text[..s.start].ends_with(char::is_alphabetic)
        && s.draft.warnings.iter().all(|warning| warning.message != MESSAGE)
    {
        let doubt = Doubt::new("case counts between single quotes", "it does not")
            .at(s.span())
            .with_message(MESSAGE)
            .with_hint("write %s\"text\" if case counts, and \"text\" if not");
        s.draft.warnings.push(doubt);
    }
    kind
}

fn string(s: &mut Scanner) -> Kind {
    match s.peek().filter(|&c| closers(c).is_some()) {
        Some(quote) => s.quoted(quote, Escapes::None),
        None => s.invalid("a string must follow", "write it like %s\"text\""),
    }
}

/// Takes `%x41`, `%x30-39` or `%d13.10`.
fn values(s: &mut Scanner) -> Option<Kind> {
    s.at += 1;
    let bases = [(["x", "X"], 16), (["d", "D"], 10), (["b", "B"], 2)];
    let (_, radix) = bases.into_iter().find(|(letters, _)| s.eat_any(letters))?;
    let value = |s: &mut Scanner| {
        u32::from_str_radix(s.take_while(|c| c.is_ascii_alphanumeric()), radix).ok()
    };
    let first = scalar(value(s)?)?;
    if s.eat("-") {
        let last = scalar(value(s)?).unwrap_or(char::MAX);
        return (first <= last).then(|| Kind::Class(Rc::new(range(first, last))));
    }
    let mut text = first.to_string();
    while s.eat(".") {
        text.push(scalar(value(s)?)?);
    }
    Some(Kind::Literal(s.intern(&text)))
}
