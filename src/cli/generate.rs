//! `ebnet generate`

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;

use super::args::{GrammarArgs, LookaheadArgs};
use super::output::OutputArgs;
use super::{Outcome, Status};
use crate::api::{Format, generate};
use crate::codegen::{LANGUAGES, Language};
use crate::grammar::Diagnostic;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet generate grammar.ebnf --lang pseudo
  ebnet generate grammar.ebnf -o parser.tex
  ebnet generate json.ebnf -o json.rs && rustc -O json.rs && ./json --tree < data.json
  ebnet generate labels.ebnf -k 2 -o labels.py
  ebnet generate dangling-else.ebnf --greedy --lang c

Without -k or --greedy, the grammar has to be LL(1).")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The language; by default that of the file given with -o, or else pseudo-code
    #[arg(long, value_name = "NAME", ignore_case = true,
          value_parser = PossibleValuesParser::new(generate::languages()))]
    lang: Option<String>,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    /// Settle conflicts in favour of reading on, and then of the earlier alternative
    #[arg(long)]
    greedy: bool,
    /// Write to FILE; its extension (.rs, .c, .py or .txt) picks the language, and .tex typesets it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// text, or latex to typeset the program
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// Write LaTeX for \input, without a preamble
    #[arg(long)]
    fragment: bool,
}

pub(super) fn run(args: &Args) -> Outcome {
    let output = OutputArgs {
        output: args.output.clone(),
        format: args.format.clone(),
        fragment: args.fragment,
    };
    let format = args.format(&output)?;
    let request = generate::Request {
        language: Some(args.language(format)?.name.to_owned()),
        search: args.lookahead.search(),
        greedy: args.greedy,
    };
    let parser = generate::run(&args.grammar.load()?, &request, &args.grammar.host())?;
    output.show(&parser, format)?;
    Ok(Status::Yes)
}

impl Args {
    /// Any extension but LaTeX's is left to name a language.
    fn format(&self, output: &OutputArgs) -> Result<Format, Diagnostic> {
        match output.choose(&[Format::Text, Format::Latex]) {
            Err(_) if self.format.is_none() && !self.fragment => Ok(Format::Text),
            chosen => chosen,
        }
    }

    fn language(&self, format: Format) -> Result<Language, Diagnostic> {
        let source_file = self.output.as_deref().filter(|_| format == Format::Text);
        let extension = source_file.and_then(Path::extension).unwrap_or_default();
        let is_meant = |language: &Language| match &self.lang {
            Some(name) => name.eq_ignore_ascii_case(language.name),
            None => extension.is_empty() || extension.eq_ignore_ascii_case(language.extension),
        };
        LANGUAGES.into_iter().find(is_meant).ok_or_else(|| {
            let message = format!("no language has the extension .{}", extension.display());
            let names = generate::languages().join(", ");
            Diagnostic::new("usage", message).with_hint(format!("--lang takes {names}"))
        })
    }
}
