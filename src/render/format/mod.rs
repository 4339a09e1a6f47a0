//! One file for each language that a [`Document`] can be written in.

mod csv;
pub(crate) mod html;
pub(crate) mod latex;
mod markdown;
pub(crate) mod text;
pub(crate) mod typeset;

use std::io::{self, Write};

use super::Document;
use latex::Extent;
use text::Colours;

/// What a CSV file starts with. Without it, a spreadsheet takes the file for a legacy code page.
pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// A language that a result can be written in. Each result says which of them it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text.
    Text,
    /// The same text with a terminal's colour codes. Whatever has [`Text`](Self::Text) has this.
    Terminal,
    /// One JSON object on one line.
    Json,
    /// GitHub-flavoured Markdown.
    Markdown,
    /// A LaTeX file that compiles as it is. Pictures are in TikZ.
    Latex,
    /// The same without a preamble, for `\input`. Its first line names the packages that it needs.
    /// Whatever has [`Latex`](Self::Latex) has this.
    LatexFragment,
    /// The tables of a result as comma-separated values.
    Csv,
    /// A whole page for a report, and a fragment of a page for any other result.
    Html,
    /// A picture in Graphviz's language.
    Dot,
    /// A picture in SVG.
    Svg,
}

impl Format {
    /// Its name in small letters, such as `markdown`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Terminal => "terminal",
            Self::Json => "json",
            Self::Markdown => "markdown",
            Self::Latex => "latex",
            Self::LatexFragment => "latex-fragment",
            Self::Csv => "csv",
            Self::Html => "html",
            Self::Dot => "dot",
            Self::Svg => "svg",
        }
    }

    pub(crate) fn write(self, document: &Document, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Text => text::write(document, Colours::Off, out),
            Self::Terminal => text::write(document, Colours::On, out),
            Self::Markdown => markdown::write(document, out),
            Self::Latex => latex::write(document, Extent::Whole, out),
            Self::LatexFragment => latex::write(document, Extent::Fragment, out),
            Self::Csv => csv::write(document, out),
            Self::Html => html::write(document, usize::MAX, out),
            Self::Json | Self::Dot | Self::Svg => Err(self.unsupported()),
        }
    }

    /// How much of a LaTeX file it is, if it is LaTeX.
    pub(crate) fn latex(self) -> Option<Extent> {
        match self {
            Self::Latex => Some(Extent::Whole),
            Self::LatexFragment => Some(Extent::Fragment),
            _ => None,
        }
    }

    /// The refusal of a result that has no such form.
    pub(crate) fn unsupported(self) -> io::Error {
        let message = format!("this result cannot be written as {}", self.name());
        io::Error::new(io::ErrorKind::Unsupported, message)
    }
}

/// The text that `write` writes. It must fail only where its stream does.
fn collected(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("every format is UTF-8")
}
