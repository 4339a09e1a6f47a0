//! Errors and warnings, each with its place.

use std::fmt;
use std::sync::Arc;

use super::{Advice, Doubt, Place, Source, Span};

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
    pub(crate) hint: Option<Advice>,
    pub(crate) doubt: Option<Box<Doubt>>,
}

impl Diagnostic {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), span: None, hint: None, doubt: None }
    }

    /// A refusal: the message names the limit, and the rule where there is one.
    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new("limit", message)
    }

    pub(crate) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(crate) fn with_hint(self, hint: impl Into<Advice>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(crate) fn with_message(self, message: impl Into<String>) -> Self {
        Self { message: message.into(), ..self }
    }

    /// The two readings, if it is about a guess.
    pub fn doubt(&self) -> Option<&Doubt> {
        self.doubt.as_deref()
    }

    /// A stable name for its kind, such as `unreachable-rule`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What can be done about it.
    pub fn hint(&self) -> Option<&Advice> {
        self.hint.as_ref()
    }
}

/// Why a job could not be done: the mistakes in a grammar, or a limit that it passes.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(source: Arc<Source>, diagnostics: Vec<Diagnostic>) -> Self {
        Self { source: Some(source), diagnostics }
    }

    /// Each mistake, with its place where it has one.
    pub fn diagnostics(&self) -> impl Iterator<Item = (&Diagnostic, Option<Place>)> {
        self.diagnostics.iter().map(|diagnostic| {
            let located = self.source.as_ref().zip(diagnostic.span);
            (diagnostic, located.map(|(source, span)| source.place(span)))
        })
    }
}

/// An error that belongs to no file.
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { source: None, diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (diagnostic, place)) in self.diagnostics().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            if let Some(Place { line, column }) = place {
                write!(f, "{line}:{column}: ")?;
            }
            f.write_str(&diagnostic.message)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
