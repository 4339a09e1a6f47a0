//! Token patterns back to regular expressions that people can read.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use super::style::{Binding, Text};
use crate::grammar::{class_name, visible};
use crate::notation::lower::characters::caseless;

/// A pattern as it stands between slashes.
pub(crate) fn regex_text(hir: &Hir) -> String {
    text(hir).0
}

fn text(hir: &Hir) -> Text {
    let all = |parts: &[Hir]| parts.iter().map(text).collect();
    match hir.kind() {
        HirKind::Empty => Text(String::new(), Binding::Sequence),
        HirKind::Literal(bytes) => {
            let chars = String::from_utf8_lossy(&bytes.0);
            Text::join(chars.chars().map(character).collect(), "", Binding::Sequence)
        }
        HirKind::Class(class) => Text::atom(class_text(&unicode(class))),
        HirKind::Look(_) => Text::atom("$"),
        HirKind::Capture(capture) => text(&capture.sub),
        HirKind::Concat(parts) => Text::join(all(parts), "", Binding::Sequence),
        HirKind::Alternation(parts) => Text::join(all(parts), "|", Binding::Choice),
        HirKind::Repetition(repetition) => {
            let sign = match (repetition.min, repetition.max) {
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (0, Some(1)) => "?".to_owned(),
                (min, None) => format!("{{{min},}}"),
                (min, Some(max)) if min == max => format!("{{{min}}}"),
                (min, Some(max)) => format!("{{{min},{max}}}"),
            };
            let lazy = if repetition.greedy { "" } else { "?" };
            Text(text(&repetition.sub).at(Binding::Atom) + &sign + lazy, Binding::Postfix)
        }
    }
}

fn character(c: char) -> Text {
    let guard = if "\\/.+*?()|[]{}^$".contains(c) { "\\" } else { "" };
    Text::atom(format!("{guard}{}", visible(&c.to_string())))
}

pub(super) fn unicode(class: &Class) -> ClassUnicode {
    match class {
        Class::Unicode(class) => class.clone(),
        Class::Bytes(class) => class.to_unicode_class().unwrap_or_else(ClassUnicode::empty),
    }
}

pub(super) fn class_text(class: &ClassUnicode) -> String {
    let is_named = |name: &&str| {
        let hir = regex_syntax::parse(name).map(Hir::into_kind);
        matches!(hir, Ok(HirKind::Class(Class::Unicode(named))) if named == *class)
    };
    match class.ranges() {
        [] => r"[^\s\S]".to_owned(),
        [all] if (all.start(), all.end()) == ('\0', char::MAX) => r"[\s\S]".to_owned(),
        // The named classes have many ranges, so a small class is spared the comparison.
        ranges if ranges.len() < 10 => class_name(class),
        _ => match [r"\s", r"\S", r"\d", r"\w"].into_iter().find(is_named) {
            Some(name) => name.to_owned(),
            None => class_name(class),
        },
    }
}

/// Whether `hir` matches just `word`, in either case.
pub(crate) fn is_either_case(hir: &Hir, word: &str) -> bool {
    word.contains(char::is_alphabetic) && *hir == caseless(word)
}

/// Whether some text that `hir` matches begins with `c`.
pub(super) fn can_start_with(hir: &Hir, c: char) -> bool {
    match hir.kind() {
        HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0).starts_with(c),
        HirKind::Class(class) => unicode(class).iter().any(|it| it.start() <= c && c <= it.end()),
        HirKind::Concat(parts) => {
            let solid = parts.iter().position(|part| part.properties().minimum_len() != Some(0));
            parts.iter().take(solid.map_or(usize::MAX, |at| at + 1)).any(|it| can_start_with(it, c))
        }
        other => other.subs().iter().any(|part| can_start_with(part, c)),
    }
}
