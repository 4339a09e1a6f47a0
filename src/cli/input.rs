//! The input of a parse and the choice of recognizer, for every command that has them.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::{FormArgs, LookaheadArgs, choice};
use super::{files, output, table};
use crate::analysis::Analysis;
use crate::grammar::{Diagnostic, Error, Source};
use crate::lexer::Lexer;
use crate::notation::{Decoded, decode};
use crate::parse::{Engine, LONGEST_INPUT, Method, ParseOptions, Parser};

#[derive(clap::Args, Clone, Debug)]
pub(super) struct InputArgs {
    /// The text to parse; - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Parse TEXT in place of a file
    #[arg(
        short = 'e',
        long = "input",
        value_name = "TEXT",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub text: Option<String>,
    /// The recognizer; by default the deterministic one where it applies, and Earley's otherwise
    #[arg(long, ignore_case = true, value_parser = choice(Method::NAMES))]
    pub method: Option<Method>,
    /// Settle conflicts in favour of consuming input, then of the earlier alternative
    #[arg(long)]
    pub greedy: bool,
    #[command(flatten)]
    pub lookahead: LookaheadArgs,
    #[command(flatten)]
    pub form: FormArgs,
}

impl InputArgs {
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.text.is_some()
    }

    pub fn parser(&self, analysis: Arc<Analysis>, trees: usize) -> Result<Parser, Error> {
        let options =
            ParseOptions { method: self.method, k: self.lookahead.k, greedy: self.greedy, trees };
        let parser = self.lookahead.search(|budget| Parser::within(analysis, &options, budget))?;
        if let Engine::ShiftReduce(table) = &parser.engine {
            table::note_mended_machines(table);
        }
        Ok(parser)
    }

    /// `grammar` is the path that the grammar came from.
    pub fn read(&self, grammar: &Path, lexer: &Lexer) -> Result<Source, Error> {
        if let Some(text) = &self.text {
            return Ok(Source::new("input", text.as_str()));
        }
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        if files::is_standard(path) && files::is_standard(grammar) {
            let refusal =
                Diagnostic::new("usage", "the grammar and the input cannot both be standard input");
            return Err(refusal.with_hint("give the input as a file or with -e").into());
        }
        let name = files::name(path);
        if files::is_standard(path) && std::io::stdin().is_terminal() {
            let key = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
            output::tell(&format!(
                "Type the input, then {key} on a line of its own. (-e TEXT gives it at once.)\n"
            ));
        }
        let bytes = files::read(path, LONGEST_INPUT).map_err(|failure| match path.exists() {
            true => failure,
            false => failure.with_hint("if that is the text to parse, put -e before it"),
        });
        let decoded = decode(bytes?);
        let Decoded { text, note } =
            decoded.map_err(|error| Error::new(Source::new(&name, "").into(), vec![error]))?;
        if let Some(note) = note {
            output::warn(&Source::new(&name, text.as_str()), &[note]);
        }
        Ok(Source::new(name, fit_line_ends(text, lexer)))
    }
}

/// Line ends are the editor's doing. Where a grammar has no use for CR, they all become LF; where
/// it has no use for LF either, the one that ends the file is dropped.
fn fit_line_ends(mut text: String, lexer: &Lexer) -> String {
    if !lexer.can_start_with(b'\r') && text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !lexer.can_read(b'\n') && text.ends_with('\n') {
        text.pop();
    }
    text
}
