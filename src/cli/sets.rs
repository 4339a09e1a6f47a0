//! `ebnet sets`

use super::args::{GrammarArgs, LookaheadArgs};
use super::output::{self, DOCUMENT_FORMATS, OutputArgs};
use super::{Outcome, Status};
use crate::api::sets;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet sets grammar.ebnf
  ebnet sets grammar.ebnf --steps        Each round, as it is worked by hand
  ebnet sets grammar.ebnf --why T '+'    Why is + in First(T) or Follow(T)?")]
pub(super) struct Args {
    #[command(flatten)]
    lookahead: LookaheadArgs,
    /// Also print the rounds of each fixpoint
    #[arg(long)]
    steps: bool,
    /// Show the chain of rules that puts TOKEN into First or Follow of RULE ($ is the end of input)
    #[arg(long, num_args = 2, value_names = ["RULE", "TOKEN"], allow_hyphen_values = true, conflicts_with_all = ["steps", "k"])]
    why: Vec<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let grammar = args.grammar.load()?;
    let host = &args.grammar.host();
    if let [.., rule, token] = &args.why[..] {
        let why = sets::why(&grammar, rule, token, host)?;
        args.output.show(&why, args.output.choose(&DOCUMENT_FORMATS)?)?;
    } else {
        let request = sets::Request { search: args.lookahead.search(), steps: args.steps };
        let sets = sets::run(&grammar, &request, host)?;
        output::warn(sets.notes());
        args.output.show(&sets, args.output.choose(&DOCUMENT_FORMATS)?)?;
    }
    Ok(Status::Yes)
}
