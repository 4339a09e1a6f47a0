//! One file for each language that a [`Document`] can be written in.

mod csv;
pub(crate) mod html;
pub(crate) mod latex;
mod markdown;
pub(crate) mod text;

use super::Document;

pub(crate) type Writer = fn(&Document) -> String;

/// The names that `--format` takes for a document, the default first.
pub(crate) const DOCUMENT_FORMATS: [(&str, Writer); 4] = [
    ("text", text::write),
    ("markdown", markdown::write),
    ("latex", latex::write),
    ("csv", csv::write),
];
