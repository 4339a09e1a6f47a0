//! Writes BNF with names in angle brackets. Tokens are declared as in the native notation.

use std::borrow::Cow;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{is_word, renamed};
use super::pattern::class_text;
use super::style::{Binding, LISTED, Style, Text, members, quoted};
use super::{Needs, Writer, axiom_first, native};
use crate::grammar::{ExprKind, Grammar, Rule, RuleId, Symbol, TerminalKind, class_name};

pub(super) const WRITER: Writer = Writer {
    name: "bnf",
    title: "BNF",
    extensions: &["bnf"],
    needs: Needs::Productions,
    adapt: |grammar| {
        let suits_rule = |name: &str, _| is_word(name.trim_end_matches('\''), &['-', ' ', '.']);
        name_classes(renamed(grammar, suits_rule, |name| is_word(name, &['-'])))
    },
    write: |grammar| Ok(write(grammar)),
};

pub(super) const STYLE: Style = Style {
    sign: "::=",
    empty: "\"\"",
    quotes_names: true,
    rule_name: |name| format!("<{name}>"),
    literal,
    class,
    ..native::STYLE
};

fn write(grammar: &Grammar) -> String {
    let mut head = native::declarations(grammar, native::name);
    // Only in the native notation does `%characters` imply this.
    if grammar.lexicon.by_character && grammar.lexicon.keeps_white_space {
        head += "%skip nothing\n";
    }
    let rules: String = axiom_first(grammar).map(|rule| STYLE.rule(grammar, rule) + "\n").collect();
    if head.is_empty() { rules } else { format!("{head}\n{rules}") }
}

pub(super) fn literal(text: &str) -> Text {
    Text::atom(quoted(text, ['"', '\'']))
}

/// A small class is listed. A large one is a complement, which no reader takes for an option.
fn class(class: &ClassUnicode) -> Text {
    if let Some(members) = members(class, LISTED).filter(|members| !members.is_empty()) {
        let options = members.into_iter().map(|c| literal(&c.to_string())).collect();
        return Text::join(options, "\n| ", Binding::Choice);
    }
    let name = class_name(class);
    if name.starts_with("[^") {
        return Text::atom(format!("/{name}/"));
    }
    let mut others = class.clone();
    others.negate();
    Text::atom(format!("/[^{}]/", class_text(&others)))
}

/// Gives a rule of its own to each class that stands beside other symbols, where a list of its
/// characters would need brackets.
fn name_classes(mut grammar: Cow<'_, Grammar>) -> Cow<'_, Grammar> {
    if !grammar.terminals.iter().any(|it| matches!(it.kind, TerminalKind::Class(_))) {
        return grammar;
    }
    let Grammar { rules, terminals, .. } = grammar.to_mut();
    let names = rules.iter().map(|it| &it.name).chain(terminals.iter().map(|it| &it.name));
    let taken: FxHashSet<String> = names.cloned().collect();
    let mut fresh = (1..).map(|it| format!("characters{it}")).filter(|it| !taken.contains(it));
    let first = rules.len();
    let mut added = Vec::new();
    let mut rule_of = FxHashMap::default();
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let ExprKind::Sequence(items) = &mut alternative.kind else { continue };
        for item in items {
            let ExprKind::Symbol(Symbol::Terminal(terminal)) = item.kind else { continue };
            if !matches!(terminals[terminal.index()].kind, TerminalKind::Class(_)) {
                continue;
            }
            let rule = *rule_of.entry(terminal).or_insert_with(|| {
                added.push(Rule {
                    name: fresh.next().unwrap_or_default(),
                    span: item.span,
                    definitions: Vec::new(),
                    alternatives: vec![item.clone()],
                    drawn: None,
                });
                RuleId::new(first + added.len() - 1)
            });
            item.kind = ExprKind::Symbol(rule.into());
        }
    }
    rules.append(&mut added);
    grammar
}
