//! Lines of a source text, with carets under the spans that a message is about.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::grammar::{Source, Span, visible};

/// Characters shown on either side of a place on a long line.
const REACH: usize = 60;

/// Source lines, each followed by one row for each of its labelled spans.
pub(super) fn excerpt(source: &Source, marks: &[(Span, String)]) -> Vec<String> {
    let text = source.text();
    let mut marks: Vec<&(Span, String)> = marks.iter().collect();
    marks.sort_by_key(|(span, _)| span.start);
    let gutter = marks.iter().map(|(span, _)| source.place(*span).line.to_string().len());
    let gutter = gutter.max().unwrap_or(1);

    let mut lines = Vec::new();
    let mut last_window: Option<Window> = None;
    for (span, label) in marks {
        let mut at = text.len().min(span.start as usize);
        while !text.is_char_boundary(at) {
            at -= 1;
        }
        let window = match last_window.take() {
            Some(window) if at <= window.range.end => window,
            _ => {
                let window = Window::around(text, at);
                let number = source.place(*span).line;
                let line = format!("{number:>gutter$} | {}", window.line(text));
                lines.push(line.trim_end().to_owned());
                window
            }
        };
        let indent = " ".repeat(window.lead.width() + shown(&text[window.range.start..at]).width());
        let covered = text.get(at..window.range.end.min(span.end as usize)).unwrap_or("");
        let carets = "^".repeat(shown(covered).width().max(1));
        lines.push(format!("{:gutter$} | {indent}{carets} {label}", "").trim_end().to_owned());
        last_window = Some(window);
    }
    lines
}

/// The part of one line that is shown, with an ellipsis on each side where it is cut.
struct Window {
    range: Range<usize>,
    lead: &'static str,
    trail: &'static str,
}

impl Window {
    fn around(text: &str, at: usize) -> Self {
        let is_line_end = |c: char| c == '\n' || c == '\r';
        let is_in_line = |&(_, c): &(usize, char)| !is_line_end(c);
        let before = text[..at].char_indices().rev().take(REACH).take_while(is_in_line);
        let start = before.last().map_or(at, |(start, _)| start);
        let after = text[start..].char_indices().take(2 * REACH).take_while(is_in_line);
        let end = after.last().map_or(start, |(offset, c)| start + offset + c.len_utf8());
        let starts_line = start == 0 || text[..start].ends_with(is_line_end);
        let ends_line = end == text.len() || text[end..].starts_with(is_line_end);
        Self {
            range: start..end,
            lead: if starts_line { "" } else { "…" },
            trail: if ends_line { "" } else { "…" },
        }
    }

    fn line(&self, text: &str) -> String {
        format!("{}{}{}", self.lead, shown(&text[self.range.clone()]), self.trail)
    }
}

fn shown(part: &str) -> String {
    visible(&part.replace('\t', "    ")).into_owned()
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
