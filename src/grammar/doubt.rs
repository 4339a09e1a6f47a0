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
}

impl Doubt {
    /// Each reading is a clause that can follow "if", such as "e is a terminal". The second may
    /// refer to the first: "it is the empty string".
    pub(crate) fn new(taken: impl Into<String>, other: impl Into<String>) -> Self {
        Self { taken: taken.into(), other: other.into(), remedies: Vec::new() }
    }

    /// Adds a setting that it takes to get the other reading.
    pub(crate) fn selected_by(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// The warning that carries this doubt. Its code, message and hint can be replaced.
    pub(crate) fn at(self, span: Span) -> Diagnostic {
        let message = format!("this is read as if {}, but perhaps {}", self.taken, self.other);
        let mut hint = self.how_to_select();
        hint.doubt = Some(Box::new(self));
        Diagnostic { hint: Some(hint), ..Diagnostic::new("ambiguous-reading", message).at(span) }
    }

    fn how_to_select(&self) -> Advice {
        let [first, rest @ ..] = self.remedies.as_slice() else {
            return "quotes around a terminal leave no doubt".into();
        };
        let mut settings = Advice::from(first.clone());
        for remedy in rest {
            settings = advice![settings, " ", remedy.clone()];
        }
        advice![settings, " selects the other reading"]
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
