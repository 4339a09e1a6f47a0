//! ANTLR's literals and character sets.

use std::rc::Rc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::grammar::{Doubt, Span};
use crate::notation::lower::characters::range;
use crate::notation::readers::escapes;
use crate::notation::syntax::literal::scalar;
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::token::Kind;

/// The properties that regex-syntax lacks: those of annex C of Unicode's standard for regular
/// expressions, and ANTLR's own. No text holds a surrogate.
const MORE_PROPERTIES: [(&str, &str); 11] = [
    ("alnum", r"[\p{Alphabetic}\d]"),
    ("blank", r"[\p{Zs}\t]"),
    ("graph", r"[^\s\p{Cc}\p{Cn}]"),
    ("print", r"[[^\s\p{Cc}\p{Cn}]\p{Zs}]"),
    ("xdigit", r"[\d\p{Hex_Digit}]"),
    ("emojipresentation=emojidefault", r"[\p{Emoji}&&\p{Emoji_Presentation}]"),
    ("emojipresentation=textdefault", r"[\p{Emoji}--\p{Emoji_Presentation}]"),
    ("emojipresentation=text", r"\P{Emoji}"),
    ("ep", r"\p{Extended_Pictographic}"),
    ("cs", r"[a&&b]"),
    ("surrogate", r"[a&&b]"),
];

pub(super) fn literal(s: &mut Scanner, quote: char) -> Kind {
    let kind = escapes::quoted(s, quote, known_or_c);
    doubt_foreign_escape(s);
    kind
}

fn known_or_c(after: &str) -> Option<(char, usize)> {
    escapes::antlr(after).or_else(|| escapes::c(after))
}

/// ANTLR refuses a letter or a digit after a backslash unless it has that escape.
fn doubt_foreign_escape(s: &mut Scanner) {
    let mut rest = s.taken();
    while let Some((_, after)) = rest.split_once('\\') {
        let Some(c) = after.chars().next() else { return };
        let is_property = s.taken().starts_with('[') && matches!(c, 'p' | 'P');
        if c.is_ascii_alphanumeric() && !is_property && escapes::antlr(after).is_none() {
            let at = s.at - after.len();
            let doubt =
                Doubt::new(format!("\\{c} is an escape"), "its backslash stands for itself")
                    .at(Span::new(at - 1, at + 1))
                    .with_message(format!(
                        "ANTLR has no escape \\{c}; it is read as in other languages"
                    ))
                    .with_hint("write a character as \\u0041, and a backslash as \\\\");
            s.draft.warnings.push(doubt);
            return;
        }
        rest = &after[c.len_utf8()..];
    }
}

/// Takes a set such as `[a-z_\p{Greek}]`. A caret does not negate it.
pub(super) fn set(s: &mut Scanner) -> Kind {
    s.at += 1;
    match members(s) {
        Ok(class) => {
            doubt_foreign_escape(s);
            Kind::Class(Rc::new(class))
        }
        Err(message) => {
            let kind = s.invalid(message, "a class looks like [a-z_]");
            s.at += s.line().find(']').map_or(0, |end| end + 1);
            kind
        }
    }
}

fn members(s: &mut Scanner) -> Result<ClassUnicode, &'static str> {
    let mut ranges = Vec::new();
    while !s.eat("]") {
        if let Some(escape) = class_escape(s.near()) {
            s.at += escape.len();
            let class = named_class(escape).ok_or("this class of characters is unknown")?;
            ranges.extend(class.iter());
            continue;
        }
        let low =
            escapes::character(s, known_or_c).ok_or("this character class is never closed")?;
        let is_range = !s.line().starts_with("-]") && s.eat("-");
        let high = if is_range { escapes::character(s, known_or_c) } else { Some(low) };
        let high = high.filter(|&high| low <= high);
        ranges.push(ClassUnicodeRange::new(
            low,
            high.ok_or("this range runs backwards or has no end")?,
        ));
    }
    Ok(ClassUnicode::new(ranges))
}

/// The `\p{Letter}` or `\d` that `text` starts with.
fn class_escape(text: &str) -> Option<&str> {
    match text.strip_prefix('\\')?.as_bytes() {
        [b'p' | b'P', b'{', ..] => Some(&text[..=text.find('}')?]),
        [b'd' | b's' | b'w', ..] => Some(&text[..2]),
        _ => None,
    }
}

fn named_class(escape: &str) -> Option<ClassUnicode> {
    if let Some(class) = parse_class(escape) {
        return Some(class);
    }
    let name = loose(escape.get(3..escape.len() - 1)?);
    let mut class = match MORE_PROPERTIES.iter().find(|(known, _)| *known == name) {
        Some((_, pattern)) => parse_class(pattern)?,
        None => block(["in", "block=", "blk="].iter().find_map(|it| name.strip_prefix(it))?)?,
    };
    if escape.starts_with("\\P") {
        class.negate();
    }
    Some(class)
}

fn parse_class(pattern: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(bytes) => {
            String::from_utf8_lossy(&bytes.0).chars().next().map(|c| range(c, c))
        }
        _ => None,
    }
}

/// Unicode compares names without their case, spaces, hyphens and underscores.
fn loose(name: &str) -> String {
    name.replace([' ', '-', '_'], "").to_lowercase()
}

/// The Unicode block with this loose name.
fn block(name: &str) -> Option<ClassUnicode> {
    let name = match name {
        "ascii" => "basiclatin",
        "greek" => "greekandcoptic",
        "latin1" | "latin1sup" => "latin1supplement",
        "cjk" => "cjkunifiedideographs",
        other => other,
    };
    // Every block starts at a multiple of 16.
    let mut code = 0;
    while code <= char::MAX as u32 {
        match char::from_u32(code).and_then(unicode_blocks::find_unicode_block) {
            Some(block) if loose(block.name()) == name => {
                return Some(range(scalar(block.start())?, scalar(block.end())?));
            }
            Some(block) => code = block.end() + 1,
            None => code += 16,
        }
    }
    None
}
