//! Writes BNF with names in angle brackets. Tokens are declared as in the native notation.

use regex_syntax::hir::ClassUnicode;

use super::names::{is_word, renamed};
use super::style::{Style, Text, quoted};
use super::{Needs, Writer, axiom_first, native};
use crate::grammar::Grammar;

pub(super) const WRITER: Writer = Writer {
    name: "bnf",
    title: "BNF",
    extensions: &["bnf"],
    needs: Needs::Productions,
    rename: |grammar| {
        let suits_rule = |name: &str, _| is_word(name.trim_end_matches('\''), &['-', ' ', '.']);
        renamed(grammar, suits_rule, |name| is_word(name, &['-']))
    },
    write: |grammar| Ok(write(grammar)),
};

pub(super) const STYLE: Style = Style {
    sign: "::=",
    empty: "\"\"",
    quotes_names: true,
    rule_name: |name| format!("<{name}>"),
    literal: |text| Text::atom(quoted(text, ['"', '\''])),
    class,
    ..native::STYLE
};

fn write(grammar: &Grammar) -> String {
    let head = native::declarations(grammar, native::name);
    let rules: String = axiom_first(grammar).map(|rule| STYLE.rule(grammar, rule) + "\n").collect();
    if head.is_empty() { rules } else { format!("{head}\n{rules}") }
}

fn class(class: &ClassUnicode) -> Text {
    (native::STYLE.class)(class)
}
