//! Where a result goes and in which format, and the messages beside it.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::files;
use crate::grammar::{Diagnostic, Error, Source};
use crate::render::diagnostics::{Severity, report};
use crate::render::format::DOCUMENT_FORMATS;
use crate::render::views::View;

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
}

/// The formats that every [`View`] has.
pub(super) fn view_formats() -> Vec<&'static str> {
    DOCUMENT_FORMATS.iter().map(|&(name, _)| name).chain(["json"]).collect()
}

impl OutputArgs {
    /// The format that is asked for, out of `offered`; the first of them by default.
    pub fn choose(&self, offered: &[&'static str]) -> Result<&'static str, Diagnostic> {
        let proper = |name: &str| {
            let name = name.to_lowercase();
            ALIASES.iter().find(|alias| alias.0 == name).map_or(name, |alias| alias.1.to_owned())
        };
        let extension =
            self.output.as_deref().and_then(Path::extension).map(|e| proper(&e.to_string_lossy()));
        let implied = extension.filter(|name| TELLING.contains(&name.as_str()));
        let Some(name) = self.format.as_deref().map(proper).or(implied) else {
            return Ok(offered[0]);
        };
        offered.iter().copied().find(|&format| format == name).ok_or_else(|| {
            Diagnostic::new("usage", format!("this command cannot write {name}"))
                .with_hint(format!("its formats are {}", offered.join(", ")))
        })
    }

    /// Writes `view` in the format that is asked for.
    pub fn show(&self, view: &dyn View) -> Result<(), Diagnostic> {
        let format = self.choose(&view_formats())?;
        self.deliver(format, &render(view, format))
    }

    /// Writes text that is in `format` already.
    pub fn deliver(&self, format: &str, text: &str) -> Result<(), Diagnostic> {
        match self.output.as_deref().filter(|path| !files::is_standard(path)) {
            Some(path) if format == "text" => files::write(path, plain(text).as_bytes()),
            // Without the mark, a spreadsheet takes the file for a legacy code page.
            Some(path) if format == "csv" => {
                files::write(path, format!("\u{FEFF}{text}").as_bytes())
            }
            Some(path) => files::write(path, text.as_bytes()),
            None if format == "text" && has_colour(&std::io::stdout()) => {
                print(&mut anstream::stdout(), text)
            }
            None if format == "text" => print(&mut std::io::stdout(), &plain(text)),
            None => print(&mut std::io::stdout(), text),
        }
    }
}

pub(super) fn render(view: &dyn View, format: &str) -> String {
    match DOCUMENT_FORMATS.iter().find(|(name, _)| *name == format) {
        Some((_, write)) => write(&view.document()),
        None => view.json() + "\n",
    }
}

fn has_colour(stream: &impl std::io::IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Text without its colours. Only the text format writes escapes, and each ends at an `m`.
pub(super) fn plain(text: &str) -> String {
    let mut parts = text.split('\u{1b}');
    parts
        .next()
        .into_iter()
        .chain(parts.map(|part| part.split_once('m').map_or(part, |(_, rest)| rest)))
        .collect()
}

/// A reader that has gone away is no error: `ebnet … | head` ends quietly.
fn print(stream: &mut dyn Write, text: &str) -> Result<(), Diagnostic> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(files::failure("write the output", &error))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn tell(text: &str) {
    let _ = match has_colour(&std::io::stderr()) {
        true => print(&mut anstream::stderr(), text),
        false => print(&mut std::io::stderr(), &plain(text)),
    };
}

pub(super) fn warn(source: &Source, warnings: &[Diagnostic]) {
    tell(&report(Some(source), warnings, Severity::Warning));
}

pub(super) fn complain(error: &Error) {
    tell(&report(error.source.as_deref(), &error.diagnostics, Severity::Error));
}
