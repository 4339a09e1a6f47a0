//! Errors and warnings as people read them: the place, the line itself, and a hint.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::excerpt::excerpt;
use super::format::text::{Colours, Paint};
use crate::grammar::{Diagnostic, Error, Place, Source, Span, Wording, visible};

/// Of one kind of warning: those shown with their line, and those shown at all.
const SHOWN_IN_FULL: usize = 3;
const SHOWN: usize = 100;

/// One error or warning, with its place and with its hint in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Message<'a> {
    /// A stable name for its kind, such as `unreachable-rule`.
    pub code: &'a str,
    /// What is wrong.
    pub message: &'a str,
    /// The line on which it starts, from 1.
    pub line: Option<usize>,
    /// The column at which it starts, in characters from 1.
    pub column: Option<usize>,
    /// What can be done about it.
    pub hint: Option<String>,
    /// The file that holds the place, which may be one that the grammar draws on.
    pub file: Option<&'a str>,
    /// The line on which it ends.
    pub end_line: Option<usize>,
    /// The column after its last character.
    pub end_column: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Error,
    Warning,
}

/// Errors, or warnings, about one text.
///
/// They display as a compiler's do, each with its line of the text, and serialize as a list.
#[derive(Clone)]
pub struct Messages {
    source: Option<Arc<Source>>,
    diagnostics: Vec<Diagnostic>,
    severity: Severity,
    wording: Arc<dyn Wording>,
}

impl Messages {
    /// The reasons why a job could not be done.
    pub fn of_error(error: &Error, wording: Arc<dyn Wording>) -> Self {
        Self {
            source: error.source.clone(),
            diagnostics: error.diagnostics.clone(),
            severity: Severity::Error,
            wording,
        }
    }

    pub(crate) fn warnings(
        source: Option<Arc<Source>>,
        diagnostics: Vec<Diagnostic>,
        wording: Arc<dyn Wording>,
    ) -> Self {
        Self { source, diagnostics, severity: Severity::Warning, wording }
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.diagnostics.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// Each of them, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Message<'_>> {
        self.diagnostics.iter().map(|diagnostic| self.message(diagnostic))
    }

    /// The same, with the remedies of each hint as data.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What they display as, with a terminal's colour codes.
    pub fn coloured(&self) -> String {
        self.text(Colours::On)
    }

    fn message<'a>(&'a self, diagnostic: &'a Diagnostic) -> Message<'a> {
        let source = self.source.as_deref();
        let located = source.zip(diagnostic.span);
        let start = located.map(|(source, span)| source.place(span));
        let end = located.map(|(source, span)| source.place(Span { start: span.end, ..span }));
        Message {
            code: diagnostic.code,
            message: &diagnostic.message,
            line: start.map(|place| place.line),
            column: start.map(|place| place.column),
            hint: diagnostic.hint.as_ref().map(|hint| hint.worded(&*self.wording)),
            file: located.map(|(source, span)| source.file(span)).or(source.map(Source::name)),
            end_line: end.map(|place| place.line),
            end_column: end.map(|place| place.column),
        }
    }

    /// A long run of warnings of one kind is given more and more briefly.
    fn text(&self, colours: Colours) -> String {
        let is_error = self.severity == Severity::Error;
        let label = match self.severity {
            Severity::Error => colours.paint(Paint::Bad, "error"),
            Severity::Warning => colours.paint(Paint::Warning, "warning"),
        };
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        let mut last_hint = None;
        let mut out = String::new();
        for diagnostic in &self.diagnostics {
            let seen = counts.entry(diagnostic.code).or_default();
            *seen += 1;
            if *seen > SHOWN {
                continue;
            }
            let place = self.location(diagnostic.span);
            out += &format!("{place}{label}: {}\n", visible(&diagnostic.message));
            if !is_error && *seen > SHOWN_IN_FULL {
                continue;
            }
            if let Some((source, span)) = self.source.as_deref().zip(diagnostic.span) {
                for line in excerpt(source, &[(span, String::new())]) {
                    out += &format!("  {line}\n");
                }
            }
            if let Some(hint) = &diagnostic.hint {
                if is_error || last_hint != Some(hint) {
                    out += &format!("  hint: {}\n", visible(&hint.worded(&*self.wording)));
                }
                last_hint = Some(hint);
            }
        }
        for (code, seen) in counts {
            if seen > SHOWN {
                out += &format!("{label}: {} more of the kind {code}\n", seen - SHOWN);
            }
        }
        out
    }

    /// `file:line:column: `, or as much of it as there is.
    fn location(&self, span: Option<Span>) -> String {
        match (&self.source, span) {
            (None, _) => String::new(),
            (Some(source), None) => format!("{}: ", visible(source.name())),
            (Some(source), Some(span)) => {
                let Place { line, column } = source.place(span);
                format!("{}:{line}:{column}: ", visible(source.file(span)))
            }
        }
    }
}

impl fmt::Display for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Colours::Off))
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Serialize for Messages {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}
