//! `ebnet net`

use super::args::{GrammarArgs, LookaheadArgs, MachineArgs};
use super::output::{DOCUMENT_FORMATS, OutputArgs};
use super::{Outcome, Status};
use crate::api::net;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet net grammar.ebnf
  ebnet net grammar.ebnf --machines non-reentrant    As exams draw them
  ebnet net grammar.ebnf -k 2 -o guides.tex")]
pub(super) struct Args {
    #[command(flatten)]
    machines: MachineArgs,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let grammar = args.grammar.load_as(args.machines.form.machines)?;
    let request =
        net::Request { rules: args.machines.rules.clone(), search: args.lookahead.search() };
    let net = net::run(&grammar, &request, &args.grammar.host())?;
    args.output.show(&net, args.output.choose(&DOCUMENT_FORMATS)?)?;
    Ok(Status::Yes)
}
