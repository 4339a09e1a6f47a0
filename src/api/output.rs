//! Writing a result.

use std::io::{self, Write};

use serde::Serialize;

use super::Format;
use crate::grammar::{Diagnostic, Error};
use crate::render::json;

/// The result of a job, which can be written as the command writes it.
///
/// Every result has [`Format::Json`]. One that is made of prose and tables also has text,
/// Markdown, LaTeX, CSV and HTML. The others say which formats they have.
pub trait Output {
    /// Writes it as it is made, so that a huge tree or trace takes no more memory. There are many
    /// small writes, so a file should be buffered.
    ///
    /// # Errors
    /// Those of `out`, or [`Unsupported`](io::ErrorKind::Unsupported) before anything is written if
    /// the result has no such format.
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()>;

    /// The same as a string.
    ///
    /// # Errors
    /// The result has no such format.
    fn render(&self, format: Format) -> Result<String, Error> {
        let refusal = |reason: String| Error::from(Diagnostic::new("usage", reason));
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).map_err(|error| refusal(error.to_string()))?;
        String::from_utf8(bytes).map_err(|error| refusal(error.to_string()))
    }
}

/// Writes a result that is one file, whose `text` is in the format `own`.
pub(super) fn write_file(
    result: &impl Serialize,
    own: Format,
    text: &str,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Json => json::write(result, out),
        Format::Terminal if own == Format::Text => out.write_all(text.as_bytes()),
        _ if format == own => out.write_all(text.as_bytes()),
        _ => Err(format.unsupported()),
    }
}
