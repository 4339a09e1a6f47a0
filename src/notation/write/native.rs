//! Writes ebnet's own notation.

use super::names::is_word;
use super::pattern::{can_start_with, class_text, is_either_case, regex_text};
use super::precedence::{level_directives, prec_directive, with_declared_levels};
use super::style::{Operators, Style, Text, quoted};
use super::{Needs, Writer};
use crate::grammar::{ExprKind, Grammar, Pattern, Symbol, TerminalId, TerminalKind, visible};

pub(super) const WRITER: Writer = Writer {
    name: "ebnf",
    title: "ebnet's EBNF",
    extensions: &["ebnf"],
    needs: Needs::Expressions,
    adapt: with_declared_levels,
    write: |grammar| Ok(write(grammar)),
};

pub(super) const STYLE: Style = Style {
    sign: "->",
    end: "",
    comma: "",
    empty: "ε",
    end_marker: "⊣",
    operators: Operators::Mixed,
    width: 100,
    quotes_names: false,
    rule_name: name,
    token,
    literal: |text| Text::atom(literal(text)),
    class: |class| Text::atom(format!("/{}/", class_text(class))),
};

fn write(grammar: &Grammar) -> String {
    // With no quote in it, a file is open to guesses about which signs are operators.
    let has_literals = grammar.terminals.iter().any(|it| it.kind == TerminalKind::Literal);
    let quotes_names = grammar.notation != "ebnf" || !has_literals;
    let style = Style { quotes_names, ..STYLE };
    let rule = |rule| style.annotated_rule(grammar, rule, |it| prec_directive(grammar, it)) + "\n";
    let rules: String = grammar.rules().map(rule).collect();
    let mut head = declarations(grammar, name) + &level_directives(grammar);
    if grammar.axiom().index() != 0 {
        head.insert_str(0, &start_directive(grammar));
    }
    if head.is_empty() { rules } else { format!("{head}\n{rules}") }
}

/// The style in which every terminal that is spelled out has quotes.
pub(crate) fn quoting_style() -> Style<'static> {
    Style { quotes_names: true, ..STYLE }
}

pub(crate) fn start_directive(grammar: &Grammar) -> String {
    format!("%start {}\n", name(grammar.name(grammar.axiom())))
}

pub(super) fn literal(text: &str) -> String {
    quoted(text, ['\'', '"'])
}

pub(super) fn name(text: &str) -> String {
    if text != "ε" && is_word(text.trim_end_matches('\''), &['-']) {
        return text.to_owned();
    }
    let escaped = text.replace('\\', "\\\\").replace('>', "\\>");
    let guard = if escaped.starts_with(' ') { "\\" } else { "" };
    format!("<{guard}{}>", visible(&escaped))
}

/// A pattern that stood within a rule is named by its own text.
fn is_inline(name: &str) -> bool {
    name.len() > 2 && name.starts_with('/') && name.ends_with('/')
}

/// The leading patterns that stand for a literal in either case, and need no declaration.
fn caseless(grammar: &Grammar) -> impl Iterator<Item = TerminalId> {
    grammar.lexicon.patterns.iter().map_while(|pattern| {
        pattern.token.filter(|&token| is_either_case(&pattern.hir, grammar.name(token)))
    })
}

pub(super) fn token(grammar: &Grammar, terminal: TerminalId) -> String {
    let text = grammar.name(terminal);
    match grammar[terminal].kind {
        TerminalKind::Token if is_inline(text) => text.to_owned(),
        TerminalKind::Token if caseless(grammar).any(|it| it == terminal) => {
            format!("%i{}", literal(text))
        }
        _ => name(text),
    }
}

/// For each terminal, whether a rule has it.
fn mentioned(grammar: &Grammar) -> Vec<bool> {
    let mut mentioned = vec![false; grammar.terminals.len()];
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.walk(&mut |expr| {
            if let ExprKind::Symbol(Symbol::Terminal(terminal)) = expr.kind {
                mentioned[terminal.index()] = true;
            }
        });
    }
    mentioned
}

/// Declares the spellings that no rule mentions, where text would be cut differently without them:
/// a keyword must not turn into a name because the rule that used it is gone.
pub(crate) fn spare_terminals(grammar: &Grammar) -> String {
    let mentioned = mentioned(grammar);
    let spelled = grammar.terminals().filter(|&terminal| {
        matches!(grammar[terminal].kind, TerminalKind::Literal | TerminalKind::Name)
    });
    let (used, spare): (Vec<_>, Vec<_>) = spelled.partition(|it| mentioned[it.index()]);
    let used: rustc_hash::FxHashSet<&str> = used.iter().map(|&it| grammar.name(it)).collect();
    let matters = |text: &&str| {
        let starts = |pattern: &Pattern| text.starts_with(|c| can_start_with(&pattern.hir, c));
        grammar.lexicon.patterns.iter().any(starts)
            || text.char_indices().any(|(at, _)| used.contains(&text[..at]))
    };
    let spare = spare.iter().filter(|_| !grammar.lexicon.by_character).map(|&it| grammar.name(it));
    spare.filter(matters).map(|text| format!("%token {}\n", literal(text))).collect()
}

/// The directives that say how text is cut into tokens, a line each.
pub(super) fn declarations(grammar: &Grammar, name: fn(&str) -> String) -> String {
    let lexicon = &grammar.lexicon;
    let mut lines = String::new();
    if lexicon.by_character {
        lines += "%characters\n";
    }
    if lexicon.ignores_case {
        lines += "%ignore-case\n";
    }
    let mentioned = mentioned(grammar);
    let caseless_count = caseless(grammar).count();
    for (index, pattern) in lexicon.patterns.iter().enumerate() {
        // A token that a rule spells out needs no line, if it would get the same rank without one.
        let is_last = index + 1 == lexicon.patterns.len();
        let is_implied = pattern.token.is_some_and(|token| {
            mentioned[token.index()]
                && (index < caseless_count || is_last && is_inline(grammar.name(token)))
        });
        if !is_implied {
            lines += &declaration(grammar, pattern, name);
        }
    }
    if lexicon.patterns.iter().all(|pattern| pattern.token.is_some()) {
        // White space is skipped by default, except in a grammar over characters.
        if lexicon.keeps_white_space && !lexicon.by_character {
            lines += "%skip nothing\n";
        } else if !lexicon.keeps_white_space && lexicon.by_character {
            lines += "%skip /\\s/\n";
        }
    }
    lines + &spare_terminals(grammar)
}

/// The line for one pattern, in the user's own spelling if the file had such a line.
fn declaration(grammar: &Grammar, pattern: &Pattern, name: fn(&str) -> String) -> String {
    let written = grammar.source.text().get(pattern.span.range()).unwrap_or("");
    let is_directive = written.starts_with("%token") || written.starts_with("%skip");
    if is_directive && written.ends_with('/') {
        return format!("{written}\n");
    }
    let regex = regex_text(&pattern.hir);
    match pattern.token {
        Some(token) => format!("%token {} /{regex}/\n", name(grammar.name(token))),
        None => format!("%skip /{regex}/\n"),
    }
}
