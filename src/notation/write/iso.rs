//! Writes ISO 14977 EBNF, which has neither tokens nor classes.

use regex_syntax::hir::ClassUnicode;

use super::names::{is_word, renamed};
use super::style::{Binding, Operators, Style, Text, members, quoted};
use super::{Needs, Writer, axiom_first, native};
use crate::grammar::Grammar;

/// The most characters of a class that are listed one by one.
pub(super) const LISTED: usize = 128;

pub(super) const WRITER: Writer = Writer {
    name: "iso",
    title: "ISO 14977 EBNF",
    extensions: &["iso", "isoebnf", "iso-ebnf"],
    needs: Needs::Expressions,
    adapt: |grammar| renamed(grammar, |name, _| suits(name), suits),
    write: |grammar| STYLE.check_length(grammar).map(|()| write(grammar)),
};

pub(super) const STYLE: Style = Style {
    sign: "=",
    end: " ;",
    comma: ",",
    empty: "\"\"",
    end_marker: "EOF",
    operators: Operators::Brackets,
    quotes_names: true,
    rule_name: str::to_owned,
    token: |grammar, terminal| grammar.name(terminal).to_owned(),
    literal,
    class,
    ..native::STYLE
};

fn suits(name: &str) -> bool {
    name != "ε" && name.starts_with(char::is_alphabetic) && is_word(name, &['-', ' '])
}

fn write(grammar: &Grammar) -> String {
    axiom_first(grammar).map(|rule| STYLE.rule(grammar, rule) + "\n").collect()
}

fn literal(text: &str) -> Text {
    Text::atom(quoted(text, ['"', '\'']))
}

/// A class too large to list is written with ranges, a common extension of the standard.
fn class(class: &ClassUnicode) -> Text {
    let one = |c: char| literal(&c.to_string());
    let options = match members(class, LISTED) {
        Some(members) => members.into_iter().map(one).collect(),
        None => {
            let ranges = class.iter().map(|range| (one(range.start()).0, one(range.end()).0));
            ranges.map(|(low, high)| Text(format!("{low}..{high}"), Binding::Postfix)).collect()
        }
    };
    Text::join(options, "\n| ", Binding::Choice)
}
