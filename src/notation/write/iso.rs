//! Writes ISO 14977 EBNF, which has no tokens, classes or escapes.
//!
//! What cannot stand between quotes is written as a special sequence of code points.

use std::borrow::Cow;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::names::{is_word, renamed_with};
use super::style::{Binding, LISTED, Operators, Style, Text, members};
use super::{Needs, Writer, axiom_first, native};
use crate::grammar::{Grammar, visible};

pub(super) const WRITER: Writer = Writer {
    name: "iso",
    title: "ISO 14977 EBNF",
    extensions: &["iso", "isoebnf", "iso-ebnf"],
    needs: Needs::Expressions,
    adapt,
    write: |grammar| STYLE.check_length(grammar).map(|()| write(grammar)),
};

pub(super) const STYLE: Style = Style {
    sign: "=",
    end: " ;",
    comma: ",",
    empty: "(* empty *)",
    end_marker: "EOF",
    operators: Operators::Brackets,
    quotes_names: true,
    rule_name: str::to_owned,
    token: |grammar, terminal| grammar.name(terminal).to_owned(),
    literal,
    class,
    ..native::STYLE
};

/// A name is letters and digits. It may have spaces, but they do not tell it from another.
fn adapt(grammar: &Grammar) -> Cow<'_, Grammar> {
    let mut namesakes: FxHashMap<String, usize> = FxHashMap::default();
    for rule in grammar.rules() {
        *namesakes.entry(grammar.name(rule).replace(' ', "")).or_default() += 1;
    }
    let suits = |name: &str| {
        name != "ε"
            && name.starts_with(char::is_alphabetic)
            && is_word(name, &[' '])
            && !name.contains('_')
            && (!name.contains(' ') || namesakes.get(&name.replace(' ', "")) == Some(&1))
    };
    renamed_with(grammar, [" ", ""], |name, _| suits(name), suits)
}

fn write(grammar: &Grammar) -> String {
    axiom_first(grammar).map(|rule| STYLE.rule(grammar, rule) + "\n").collect()
}

fn code(c: char) -> String {
    format!("U+{:04X}", c as u32)
}

fn literal(text: &str) -> Text {
    // `"\n"` is two characters in ISO, but many would take it for one.
    let looks_escaped = text.len() > 1 && text.contains('\\');
    match ['"', '\''].into_iter().find(|&quote| !text.contains(quote)) {
        Some(quote) if visible(text) == text && !looks_escaped => {
            Text::atom(format!("{quote}{text}{quote}"))
        }
        _ => Text::atom(format!("? {} ?", text.chars().map(code).collect::<Vec<_>>().join(" "))),
    }
}

fn class(class: &ClassUnicode) -> Text {
    let options = match members(class, LISTED) {
        // Nothing is left of a terminal without itself.
        Some(members) if members.is_empty() => return Text::atom("(\"a\" - (\"a\" | \"a\"))"),
        Some(members) => members.into_iter().map(|c| literal(&c.to_string())).collect(),
        None => (class.iter())
            .map(|range| {
                Text::atom(format!("? {} to {} ?", code(range.start()), code(range.end())))
            })
            .collect(),
    };
    Text::join(options, "\n| ", Binding::Choice)
}
