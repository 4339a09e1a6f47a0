//! A guess that a reader had to make, as data.

use super::{Advice, Diagnostic, Remedy, Span, advice};

/// The two readings of a piece of a file, of which one was taken.
///
/// A doubt is part of a warning, which gives it a code, a message and a place. See
/// [`Grammar::doubts`](super::Grammar::doubts).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    taken: String,
    other: String,
    remedies: Vec<Remedy>,
    confirmation: Option<Remedy>,
    /// The message of its warning.
    message: String,
}

impl Doubt {
    /// Each reading is a clause that can follow "if", such as "e is a terminal". The second may
    /// refer to the first: "it is the empty string".
    pub(crate) fn new(taken: impl Into<String>, other: impl Into<String>) -> Self {
        let taken = taken.into();
        let other = other.into();
        let message = format!("this is read as if {taken}, but perhaps {other}");
        Self { taken, other, remedies: Vec::new(), confirmation: None, message }
    }

    /// The doubt whether `subject` is one thing or another, such as "a terminal" or "a range".
    pub(crate) fn between(subject: &str, taken: &str, other: &str) -> Self {
        Self::new(format!("{subject} is {taken}"), format!("it is {other}"))
            .worded(format!("{subject} is read as {taken}, but may be {other}"))
    }

    /// The doubt whether the axiom is the rule `taken`, as it was read, or the rule `other`.
    pub(crate) fn of_axiom(taken: &str, other: &str) -> Self {
        Self::new(format!("the axiom is {taken}"), format!("it is {other}"))
            .selected_by(Remedy::Start(other.to_owned()))
    }

    pub(crate) fn worded(self, message: impl Into<String>) -> Self {
        Self { message: message.into(), ..self }
    }

    /// Adds a setting that it takes to get the other reading.
    pub(crate) fn selected_by(mut self, remedy: Remedy) -> Self {
        if !self.remedies.contains(&remedy) {
            self.remedies.push(remedy);
        }
        self
    }

    /// Adds signs that must be terminals to get the other reading.
    pub(crate) fn selected_by_terminals(
        mut self,
        signs: impl IntoIterator<Item: ToString>,
    ) -> Self {
        for sign in signs {
            self = self.selected_by(Remedy::Terminal(sign.to_string()));
        }
        self
    }

    /// Names the setting that keeps the reading taken, and ends the doubt.
    pub(crate) fn confirmed_by(self, remedy: Remedy) -> Self {
        Self { confirmation: Some(remedy), ..self }
    }

    /// The warning that carries this doubt. Its code, message and hint can be replaced.
    pub(crate) fn at(self, span: Span) -> Diagnostic {
        let mut warning = Diagnostic::new("ambiguous-reading", self.message.clone()).at(span);
        warning.hint = self.hint();
        warning.doubt = Some(Box::new(self));
        warning
    }

    fn hint(&self) -> Option<Advice> {
        let selects = self.settings().map(|it| advice![it, " selects the other reading"]);
        match (selects, self.confirmation.clone()) {
            (Some(selects), Some(it)) => Some(advice![selects, "; ", it, " confirms this one"]),
            (None, Some(it)) => Some(advice![it, " confirms this reading"]),
            (selects, None) => selects,
        }
    }

    /// The remedies, one after the other.
    pub(crate) fn settings(&self) -> Option<Advice> {
        let (first, rest) = self.remedies.split_first()?;
        let mut settings = Advice::from(first.clone());
        for remedy in rest {
            settings = advice![settings, " ", remedy.clone()];
        }
        Some(settings)
    }

    /// The reading that was taken, as a clause that can follow "if".
    pub fn taken(&self) -> &str {
        &self.taken
    }

    /// The reading that was not taken, as a clause that can follow [`Self::taken`].
    pub fn other(&self) -> &str {
        &self.other
    }

    /// The settings that together select the other reading. With none, only an edit does.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }
}
