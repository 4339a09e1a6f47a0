//! Errors and warnings as people read them: the place, the line itself, and a hint.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::flags::Flags;
use super::format::text::{Paint, paint};
use crate::analysis::{Analysis, Finding};
use crate::grammar::{Diagnostic, Place, Remedy, Source, Span, Symbol, advice, visible};

/// Characters shown on either side of a place on a long line.
const REACH: usize = 60;
/// Of one kind of warning: those shown with their line, and those shown at all.
const SHOWN_IN_FULL: usize = 3;
const SHOWN: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// Source lines, each followed by one row for each of its labelled spans.
pub(crate) fn excerpt(source: &Source, marks: &[(Span, String)]) -> Vec<String> {
    let text = source.text();
    let mut marks: Vec<&(Span, String)> = marks.iter().collect();
    marks.sort_by_key(|(span, _)| span.start);
    let gutter =
        marks.iter().map(|mark| source.place(mark.0).line.to_string().len()).max().unwrap_or(1);
    let show = |part: &str| visible(&part.replace('\t', "    ")).into_owned();
    let is_line_end = |c: char| c == '\n' || c == '\r';
    let (mut lines, mut window, mut lead) = (Vec::new(), None::<std::ops::Range<usize>>, "");
    for (span, label) in marks {
        let at = (0..=text.len().min(span.start as usize))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0);
        let shown = window.take().filter(|window| at <= window.end).unwrap_or_else(|| {
            let before =
                text[..at].char_indices().rev().take(REACH).take_while(|&(_, c)| !is_line_end(c));
            let start = before.last().map_or(at, |(start, _)| start);
            let after =
                text[start..].char_indices().take(2 * REACH).take_while(|&(_, c)| !is_line_end(c));
            let end = after.last().map_or(start, |(offset, c)| start + offset + c.len_utf8());
            lead = if start == 0 || text[..start].ends_with(is_line_end) { "" } else { "…" };
            let trail =
                if end == text.len() || text[end..].starts_with(is_line_end) { "" } else { "…" };
            let line = format!(
                "{:>gutter$} | {lead}{}{trail}",
                source.place(*span).line,
                show(&text[start..end])
            );
            lines.push(line.trim_end().to_owned());
            start..end
        });
        let indent = " ".repeat(lead.width() + show(&text[shown.start..at]).width());
        let covered = text.get(at..shown.end.min(span.end as usize)).unwrap_or("");
        let carets = "^".repeat(show(covered).width().max(1));
        lines.push(format!("{:gutter$} | {indent}{carets} {label}", "").trim_end().to_owned());
        window = Some(shown);
    }
    lines
}

/// `file:line:column`, or as much of it as there is.
pub(crate) fn location(source: &Source, span: Option<Span>) -> String {
    let Some(span) = span else { return visible(source.name()).into_owned() };
    let Place { line, column } = source.place(span);
    format!("{}:{line}:{column}", visible(source.file(span)))
}

/// Text for a terminal. A long run of warnings of one kind is given more and more briefly.
pub(crate) fn report(
    source: Option<&Source>,
    diagnostics: &[Diagnostic],
    severity: Severity,
) -> String {
    let label = match severity {
        Severity::Error => paint(Paint::Bad, "error"),
        Severity::Warning => paint(Paint::Warning, "warning"),
    };
    let mut counts = std::collections::BTreeMap::new();
    let mut last_hint = None;
    let mut out = String::new();
    for diagnostic in diagnostics {
        let seen: &mut usize = counts.entry(diagnostic.code).or_default();
        *seen += 1;
        if *seen > SHOWN {
            continue;
        }
        let place = source.map_or(String::new(), |source| location(source, diagnostic.span) + ": ");
        out += &format!("{place}{label}: {}\n", visible(&diagnostic.message));
        if severity == Severity::Error || *seen <= SHOWN_IN_FULL {
            let lines = source
                .zip(diagnostic.span)
                .map(|(source, span)| excerpt(source, &[(span, String::new())]));
            let hint = diagnostic
                .hint
                .as_ref()
                .filter(|&hint| {
                    last_hint.replace(hint) != Some(hint) || severity == Severity::Error
                })
                .map(|hint| format!("hint: {}", visible(&hint.worded(&Flags))));
            lines.into_iter().flatten().chain(hint).for_each(|line| out += &format!("  {line}\n"));
        }
    }
    for (code, seen) in counts.into_iter().filter(|&(_, seen)| seen > SHOWN) {
        out += &format!("{label}: {} more of the kind {code}\n", seen - SHOWN);
    }
    out
}

pub(crate) fn json(source: Option<&Source>, diagnostics: &[Diagnostic]) -> Value {
    let entry = |Diagnostic { code, message, span, hint }: &Diagnostic| {
        let place = source.zip(*span).map(|(source, span)| source.place(span));
        let (line, column) = (place.map(|place| place.line), place.map(|place| place.column));
        json!({"code": code, "message": message, "line": line, "column": column, "hint": hint.as_ref().map(|hint| hint.worded(&Flags))})
    };
    diagnostics.iter().map(entry).collect()
}

/// The reader's warnings, and then the findings of the analysis.
pub(crate) fn warnings(analysis: &Analysis, findings: &[Finding]) -> Vec<Diagnostic> {
    let grammar = analysis.grammar();
    let axiom = &grammar[grammar.axiom()];
    let describe = |finding: &Finding| match *finding {
        Finding::Unreachable { rule, root } => {
            let message = format!(
                "rule {} cannot be reached from the axiom {}",
                grammar.name(rule),
                axiom.name
            );
            let hint = root.map(|(root, reached)| {
                let total = grammar.rules.len();
                let share = if reached == total {
                    "every rule".to_owned()
                } else {
                    format!("{reached} of the {total} rules")
                };
                let name = grammar.name(root);
                advice![format!("{name} reaches {share}: try "), Remedy::Start(name.to_owned())]
            });
            Diagnostic {
                hint,
                ..Diagnostic::new("unreachable-rule", message).at(grammar[rule].span)
            }
        }
        Finding::Unproductive(rule) => Diagnostic::new(
            "unproductive-rule",
            format!("rule {} derives no string of terminals", grammar.name(rule)),
        )
        .at(grammar[rule].span)
        .with_hint("it needs an alternative that does not depend on such a rule"),
        Finding::EmptyLanguage => {
            let message =
                format!("the language is empty: the axiom {} derives no sentence", axiom.name);
            Diagnostic::new("empty-language", message).at(axiom.span)
        }
        Finding::NullableRepetition { rule, span } => {
            let message = format!("in rule {}, what is repeated can be empty", grammar.name(rule));
            Diagnostic::new("nullable-repetition", message)
                .at(span)
                .with_hint("as written this is ambiguous, even where the machine hides it")
        }
        Finding::RepeatedAlternative { rule, span } => {
            let message =
                format!("in rule {}, this alternative is given twice", grammar.name(rule));
            Diagnostic::new("repeated-alternative", message)
                .at(span)
                .with_hint("the machine merges the two")
        }
        Finding::Undefined(name) => {
            let message =
                format!("{} has no rule, so it is read as a terminal", grammar.name(name));
            Diagnostic::new("undefined-rule", message)
                .at(grammar[name].span)
                .with_hint("give it a rule, or put it in quotes if that is meant")
        }
        Finding::Misspelt { name, meant } => {
            let (text, other) = (grammar.name(name), grammar.name(meant));
            let (code, message) = match meant {
                Symbol::Rule(_) => {
                    ("misspelt-rule", format!("{text} has no rule and is close to {other}"))
                }
                Symbol::Terminal(_) => (
                    "misspelt-token",
                    format!("{text} is not declared and is close to the token {other}"),
                ),
            };
            Diagnostic::new(code, message).at(grammar[name].span).with_hint(format!(
                "it is read as a terminal; write {other}, or put it in quotes if that is meant"
            ))
        }
    };
    grammar.warnings.iter().cloned().chain(findings.iter().map(describe)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carets_stand_under_wide_characters_tabs_and_escapes() {
        let source = Source::new("g", "x\n文\t\u{1b}ab c\r\n");
        let marks = [(Span::new(10, 11), "two".to_owned()), (Span::new(7, 9), "one".to_owned())];
        let expected =
            ["2 | 文    \\u{1b}ab c", "  |             ^^ one", "  |                ^ two"];
        assert_eq!(excerpt(&source, &marks), expected);
    }

    #[test]
    fn a_long_line_is_cut_to_a_window() {
        let source = Source::new("g", "a".repeat(500) + "X" + &"b".repeat(500));
        let lines = excerpt(&source, &[(Span::new(500, 501), String::new())]);
        assert_eq!(lines[0], format!("1 | …{}X{}…", "a".repeat(60), "b".repeat(59)));
        assert_eq!(lines[1], format!("  | {}^", " ".repeat(61)));
    }
}
