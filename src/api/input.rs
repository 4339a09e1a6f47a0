//! The text that a parse is run on.

use super::{Host, Messages};
use crate::grammar::{Diagnostic, Error, Source};
use crate::lexer::Lexer;
use crate::notation::{Decoded, decode};

/// A text to parse.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    text: String,
    is_file: bool,
    /// How its encoding was guessed, if it was.
    note: Option<Diagnostic>,
}

impl Input {
    /// A text that is parsed exactly as it is. Messages call it `input`.
    pub fn text(text: impl Into<String>) -> Self {
        Self { name: "input".to_owned(), text: text.into(), is_file: false, note: None }
    }

    /// The contents of a file. Its encoding is detected, and its line ends are fitted to the grammar.
    ///
    /// # Errors
    /// The bytes are no text.
    pub fn file(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, Error> {
        let name = name.into();
        match decode(bytes) {
            Ok(Decoded { text, note }) => Ok(Self { name, text, is_file: true, note }),
            Err(mistake) => Err(Error::new(Source::new(name, "").into(), vec![mistake])),
        }
    }

    /// A note on its encoding, if that had to be guessed.
    pub fn warnings(&self, host: &dyn Host) -> Messages {
        let source = self.note.as_ref().map(|_| Source::new(&self.name, &self.text).into());
        Messages::warnings(source, Vec::from_iter(self.note.clone()), host.wording())
    }

    /// Its lines, whichever way they end. The line end that closes the text starts no further line.
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        let lines = self.text.split_terminator('\n');
        lines.flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
    }

    /// A file's line ends are the editor's doing. Where a grammar has no use for CR, they all become
    /// LF; where it has no use for LF either, the one that ends the file is dropped.
    pub(super) fn fitted_to(self, lexer: &Lexer) -> Source {
        let mut text = self.text;
        if self.is_file && !lexer.can_start_with(b'\r') && text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if self.is_file && !lexer.can_read(b'\n') && text.ends_with('\n') {
            text.pop();
        }
        Source::new(self.name, text)
    }
}
