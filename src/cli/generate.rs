//! `ebnet generate`

use super::Outcome;
use super::args::GrammarArgs;
use crate::grammar::Diagnostic;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    args.grammar.load()?;
    Err(Diagnostic::new("usage", "generate is not available yet").into())
}
