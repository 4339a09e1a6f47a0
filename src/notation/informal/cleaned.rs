//! A text that was rewritten before scanning, with the way back to the file.

use crate::grammar::Span;
use crate::notation::draft::{Draft, Role};

#[derive(Default)]
pub(super) struct Cleaned {
    pub text: String,
    /// For each byte, the piece of the file that it stands for.
    pub origins: Vec<Span>,
    /// The comments that were taken out.
    pub comments: Vec<Span>,
}

impl Cleaned {
    pub fn push(&mut self, text: &str, origin: Span) {
        self.text += text;
        self.origins.resize(self.text.len(), origin);
    }

    /// Classifies what was taken out of `file`. The scanner paints over the rest.
    pub fn mark_markup(&self, draft: &mut Draft, file: &str) {
        draft.mark(Span::new(0, file.len()), Role::Layout);
        for &comment in &self.comments {
            draft.mark(comment, Role::Comment);
        }
    }
}
