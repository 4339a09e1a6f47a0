//! A [`Grammar`] to text, with one writer for each notation.
//!
//! A writer says as much as its notation can. Whether that is everything is found out by reading
//! the text back, not by a list of what each notation lacks.

mod bnf;
mod iso;
mod mnet;
mod names;
mod native;
mod pattern;
mod precedence;
mod style;
mod w3c;

use std::borrow::Cow;

use crate::grammar::{Diagnostic, Grammar, RuleId};
pub(crate) use native::{quoting_style, spare_terminals, start_directive};
pub(crate) use pattern::{is_either_case, regex_text};
pub(crate) use style::Style;

/// The form in which a writer must be given its rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needs {
    Expressions,
    /// No regular operators.
    Productions,
    /// Every rule `drawn`.
    Machines,
}

/// A notation that can be written.
pub(crate) struct Writer {
    /// What `--to` takes.
    pub name: &'static str,
    /// What a message calls it.
    pub title: &'static str,
    pub extensions: &'static [&'static str],
    pub needs: Needs,
    /// Changes the names that the notation cannot spell, and adds any rules that it needs.
    pub adapt: fn(&Grammar) -> Cow<'_, Grammar>,
    pub write: fn(&Grammar) -> Result<String, Diagnostic>,
}

pub(crate) const NATIVE: &Writer = &native::WRITER;

pub(crate) const WRITERS: &[&Writer] =
    &[NATIVE, &bnf::WRITER, &iso::WRITER, &w3c::WRITER, &mnet::WRITER];

/// The writer of this name.
pub(crate) fn named(name: &str) -> Option<&'static Writer> {
    WRITERS.iter().copied().find(|writer| writer.name.eq_ignore_ascii_case(name))
}

/// The writer that a file's extension asks for.
pub(crate) fn for_extension(extension: &str) -> Option<&'static Writer> {
    let extension = extension.to_lowercase();
    WRITERS.iter().copied().find(|writer| writer.extensions.contains(&extension.as_str()))
}

/// The style of a rule that is to stand among those of the grammar's own file, if there is one.
pub(crate) fn source_style(grammar: &Grammar) -> Option<Style<'_>> {
    let first = &grammar.rules[0];
    let text = grammar.source.text();
    let definition = text.get(first.definitions.first()?.range())?;
    let after_name = text.get(first.span.end as usize..)?.trim_start();
    let signs = ["::=", ":=", "-->", "->", "→", "=>", "=", ":"];
    let sign = signs.into_iter().find(|sign| after_name.starts_with(sign))?;
    let is_past_body = first.alternatives.iter().all(|it| it.span.end != first.definitions[0].end);
    let end = [" ;", " ."].into_iter().find(|end| is_past_body && definition.ends_with(&end[1..]));
    let style = match grammar.notation {
        "iso" => iso::STYLE,
        "w3c" => w3c::STYLE,
        "bnf" | "ebnf" if definition.starts_with('<') && sign != "->" => bnf::STYLE,
        "wirth" => Style {
            comma: "",
            empty: "\"\"",
            literal: bnf::literal,
            class: native::STYLE.class,
            ..iso::STYLE
        },
        "bnf" | "ebnf" | "pgen" => native::STYLE,
        _ => return None,
    };
    Some(Style { sign, end: end.unwrap_or(""), quotes_names: false, ..style })
}

/// The axiom, and then the other rules in their order.
fn axiom_first(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    let others = grammar.rules().filter(|&rule| rule != grammar.axiom());
    std::iter::once(grammar.axiom()).chain(others)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, random_grammars};

    fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
        Style { width: usize::MAX, ..native::STYLE }.rule(grammar, rule)
    }

    #[test]
    fn a_rule_is_written_with_no_needless_brackets() {
        for line in [
            "E -> ['+' | '-'] T (('+' | '-') T)* | ε",
            "S -> ('a' 'b')+ 'c'? \"'\" '\\n' '\\\\' id",
            "<two words> -> E' <two words>*",
            "word -> /[a-z]/+ (/[0-9]/ '_')?",
        ] {
            assert_eq!(rule_text(&grammar(line), RuleId::new(0)), line);
        }
    }

    #[test]
    fn written_rules_match_the_same_right_sides() {
        use crate::testing::naive::right_sides;
        for first in random_grammars(200) {
            let lines: Vec<String> = first.rules().map(|rule| rule_text(&first, rule)).collect();
            let second = grammar(&lines.join("\n"));
            for rule in first.rules() {
                assert_eq!(right_sides(&first, rule, 4), right_sides(&second, rule, 4));
            }
        }
    }
}
