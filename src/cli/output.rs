//! Where a result goes and in which format, and the messages beside it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{self, Contents};
use super::flags::Flags;
use crate::api::{Format, Messages, Output};
use crate::grammar::{Diagnostic, Error};
use crate::render::format::BYTE_ORDER_MARK;

/// The formats of a result that is made of prose and tables, the default first.
pub(super) const DOCUMENT_FORMATS: [Format; 5] =
    [Format::Text, Format::Markdown, Format::Latex, Format::Csv, Format::Json];

/// The extensions that stand for a format, and the other names of formats.
const ALIASES: [(&str, &str); 7] = [
    ("txt", "text"),
    ("md", "markdown"),
    ("tex", "latex"),
    ("tikz", "latex"),
    ("gv", "dot"),
    ("htm", "html"),
    ("jsonl", "json"),
];
/// Extensions that promise something which another format would not keep.
const TELLING: [&str; 12] =
    ["json", "markdown", "latex", "csv", "dot", "svg", "html", "png", "pdf", "jpg", "docx", "xlsx"];

#[derive(clap::Args, Clone, Debug, Default)]
pub(super) struct OutputArgs {
    /// Write to FILE; its extension picks the format
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// text, json, markdown, latex or csv
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,
    /// Write LaTeX for \input, without a preamble
    #[arg(long)]
    pub fragment: bool,
}

impl OutputArgs {
    /// The format that is asked for, out of `offered`; the first of them by default.
    pub fn choose(&self, offered: &[Format]) -> Result<Format, Diagnostic> {
        if !self.fragment {
            return self.named(offered, offered[0]);
        }
        match self.named(offered, Format::Latex)? {
            Format::Latex if offered.contains(&Format::Latex) => Ok(Format::LatexFragment),
            Format::Latex => Err(Diagnostic::new("usage", "this command cannot write latex")
                .with_hint("--fragment is only for LaTeX")),
            other => {
                let message = format!("--fragment is only for LaTeX, not for {}", other.name());
                Err(Diagnostic::new("usage", message))
            }
        }
    }

    /// The format that `--format` or the file's extension names, or else `default`.
    fn named(&self, offered: &[Format], default: Format) -> Result<Format, Diagnostic> {
        let extension = self.output.as_deref().and_then(Path::extension);
        let implied = extension.map(|extension| proper_name(&extension.to_string_lossy()));
        let implied = implied.filter(|name| TELLING.contains(&name.as_str()));
        let Some(name) = self.format.as_deref().map(proper_name).or(implied) else {
            return Ok(default);
        };
        offered.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
            let names: Vec<&str> = offered.iter().map(|format| format.name()).collect();
            Diagnostic::new("usage", format!("this command cannot write {name}"))
                .with_hint(format!("its formats are {}", names.join(", ")))
        })
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !files::is_standard(path))
    }

    /// `format`, with colours if it is text for a terminal.
    pub fn coloured(&self, format: Format) -> Format {
        let is_seen = self.file().is_none() && has_colour(&io::stdout());
        if format == Format::Text && is_seen { Format::Terminal } else { format }
    }

    pub fn show(&self, result: &dyn Output, format: Format) -> Result<(), Diagnostic> {
        self.deliver(format, &|out| result.write(self.coloured(format), out))
    }

    /// Writes `contents`, which are in `format` or in its coloured form.
    pub fn deliver(&self, format: Format, contents: Contents) -> Result<(), Diagnostic> {
        match self.file() {
            Some(path) if format == Format::Csv => files::write(path, &|out| {
                out.write_all(BYTE_ORDER_MARK.as_bytes())?;
                contents(out)
            }),
            Some(path) => files::write(path, contents),
            None if self.coloured(format) == Format::Terminal => {
                files::write_to_stream(anstream::stdout(), contents).map_err(cannot_print)
            }
            None => print(contents),
        }
    }
}

fn proper_name(name: &str) -> String {
    let name = name.to_lowercase();
    let alias = ALIASES.iter().find(|&&(alias, _)| alias == name);
    alias.map_or(name, |&(_, proper)| proper.to_owned())
}

fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard output.
pub(super) fn print(contents: Contents) -> Result<(), Diagnostic> {
    files::write_to_stream(io::stdout(), contents).map_err(cannot_print)
}

fn cannot_print(error: io::Error) -> Diagnostic {
    files::failure("write the output", &error)
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn tell(text: &str) {
    let contents: Contents = &|out| out.write_all(text.as_bytes());
    let _ = if has_colour(&io::stderr()) {
        files::write_to_stream(anstream::stderr(), contents)
    } else {
        files::write_to_stream(io::stderr(), contents)
    };
}

pub(super) fn for_standard_error(messages: &Messages) -> String {
    if has_colour(&io::stderr()) { messages.coloured() } else { messages.to_string() }
}

pub(super) fn warn(messages: &Messages) {
    tell(&for_standard_error(messages));
}

pub(super) fn errors(error: &Error) -> Messages {
    Messages::of_error(error, Arc::new(Flags))
}

pub(super) fn complain(error: &Error) {
    warn(&errors(error));
}
