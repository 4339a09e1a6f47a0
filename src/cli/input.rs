//! The input of a parse and the choice of recognizer, for every command that has them.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::args::{FormArgs, GrammarArgs, LookaheadArgs, choice};
use super::{files, output};
use crate::api::Loaded;
use crate::api::parse::{Input, Parsed, Recognizer, Request};
use crate::grammar::{Diagnostic, Error};
use crate::parse::{LONGEST_INPUT, Method};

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

    /// A request that shows only the verdict.
    pub fn request(&self) -> Request {
        Request {
            method: self.method,
            search: self.lookahead.search(),
            greedy: self.greedy,
            ..Request::default()
        }
    }

    /// Parses the input with `grammar`, which was loaded as `origin` says. A grammar that the method
    /// cannot take is refused before the user is asked to type anything.
    pub fn parse(
        &self,
        grammar: &Loaded,
        origin: &GrammarArgs,
        request: &Request,
    ) -> Result<Parsed, Error> {
        let host = &origin.host();
        let recognizer = Recognizer::new(grammar, request, host)?;
        output::warn(recognizer.notes());
        let input = self.read(&origin.grammar)?;
        output::warn(&input.warnings(host));
        recognizer.parse(input, host)
    }

    /// `grammar` is the path that the grammar came from.
    pub fn read(&self, grammar: &Path) -> Result<Input, Error> {
        if let Some(text) = &self.text {
            return Ok(Input::text(text));
        }
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        if files::is_standard(path) && files::is_standard(grammar) {
            let refusal =
                Diagnostic::new("usage", "the grammar and the input cannot both be standard input");
            return Err(refusal.with_hint("give the input as a file or with -e").into());
        }
        if files::is_standard(path) && std::io::stdin().is_terminal() {
            let key = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
            output::tell(&format!(
                "Type the input, then {key} on a line of its own. (-e TEXT gives it at once.)\n"
            ));
        }
        match files::read(path, LONGEST_INPUT) {
            Ok(bytes) => Input::file(files::name(path), bytes),
            Err(failure) if path.exists() => Err(failure.into()),
            Err(failure) => {
                Err(failure.with_hint("if that is the text to parse, put -e before it").into())
            }
        }
    }
}
