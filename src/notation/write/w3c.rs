//! Writes the EBNF of W3C specifications. Tokens go below `<?TOKENS?>`, as REx has them.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::names::{is_word, renamed};
use super::pattern::unicode;
use super::style::{Binding, Operators, Style, Text};
use super::{Needs, Writer, axiom_first, iso};
use crate::grammar::{Grammar, visible};

pub(super) const WRITER: Writer = Writer {
    name: "w3c",
    title: "W3C EBNF",
    extensions: &["w3c"],
    needs: Needs::Expressions,
    adapt: |grammar| renamed(grammar, |name, _| suits(name), suits),
    write: |grammar| Ok(write(grammar)),
};

pub(super) const STYLE: Style = Style {
    sign: "::=",
    end: "",
    comma: "",
    empty: "''",
    operators: Operators::Postfix,
    literal,
    class,
    ..iso::STYLE
};

fn suits(name: &str) -> bool {
    name != "ε" && is_word(name, &['-'])
}

fn write(grammar: &Grammar) -> String {
    let mut text: String =
        axiom_first(grammar).map(|rule| STYLE.rule(grammar, rule) + "\n").collect();
    let mut tokens = String::new();
    for (index, declared) in grammar.lexicon.patterns.iter().enumerate() {
        let body = pattern(&declared.hir).0.replace('\n', " ");
        match declared.token {
            Some(token) => tokens += &format!("{} ::= {body}\n", grammar.name(token)),
            None => text += &format!("Skipped_{} ::= {body} /* ws: definition */\n", index + 1),
        }
    }
    if tokens.is_empty() { text } else { format!("{text}\n<?TOKENS?>\n\n{tokens}") }
}

fn pattern(hir: &Hir) -> Text {
    let all = |parts: &[Hir]| parts.iter().map(pattern).collect();
    match hir.kind() {
        HirKind::Empty => Text::atom(STYLE.empty),
        HirKind::Literal(bytes) => literal(&String::from_utf8_lossy(&bytes.0)),
        HirKind::Class(members) => class(&unicode(members)),
        HirKind::Look(_) => Text::atom("$"),
        HirKind::Capture(capture) => pattern(&capture.sub),
        HirKind::Concat(parts) => STYLE.sequence(all(parts)),
        HirKind::Alternation(parts) => Text::join(all(parts), " | ", Binding::Choice),
        HirKind::Repetition(it) => STYLE.repeat(pattern(&it.sub), it.min, it.max),
    }
}

fn code(c: char) -> String {
    format!("#x{:X}", c as u32)
}

/// There are no escapes: a character that does not show is written by its code.
fn literal(text: &str) -> Text {
    let mark = if text.contains('\'') { '"' } else { '\'' };
    let is_coded = |c: char| c == mark || visible(&c.to_string()).len() != c.len_utf8();
    let chars: Vec<char> = text.chars().collect();
    let runs = chars.chunk_by(|&a, &b| !is_coded(a) && !is_coded(b)).map(|run| match run {
        &[c] if is_coded(c) => Text::atom(code(c)),
        _ => Text::atom(format!("{mark}{}{mark}", String::from_iter(run))),
    });
    STYLE.sequence(runs.collect())
}

fn class(class: &ClassUnicode) -> Text {
    let mut shown = class.clone();
    shown.negate();
    let is_negated = shown.ranges().len() < class.ranges().len() && !shown.ranges().is_empty()
        || class.ranges().is_empty();
    let shown = if is_negated { &shown } else { class };
    // A digit or a letter after a code would lengthen it, so the codes come last.
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_+*.!$%&=@~".contains(c);
    let (plain, coded): (Vec<ClassUnicodeRange>, Vec<_>) =
        shown.iter().partition(|range| is_plain(range.start()) && is_plain(range.end()));
    let mut text = String::from(if is_negated { "[^" } else { "[" });
    for (ranges, spell) in [(plain, String::from as fn(char) -> String), (coded, code)] {
        for range in ranges {
            text += &spell(range.start());
            if range.end() > range.start() {
                text += &format!("-{}", spell(range.end()));
            }
        }
    }
    Text::atom(text + "]")
}
