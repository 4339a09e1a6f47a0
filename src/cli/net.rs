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
  ebnet net grammar.ebnf -k 2 -o guides.tex
  ebnet net grammar.ebnf --why 2_E ')'               Which moves of 2_E does ) guide, and why?
  ebnet net grammar.ebnf --construction E            From the expression of E to its machine")]
pub(super) struct Args {
    #[command(flatten)]
    machines: MachineArgs,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    /// Also print the rounds of each fixpoint, state by state
    #[arg(long)]
    steps: bool,
    /// Show which moves of STATE, such as 2_E, TOKEN guides and why ($ is the end of input)
    #[arg(long, num_args = 2, value_names = ["STATE", "TOKEN"], allow_hyphen_values = true, conflicts_with_all = ["steps", "k", "rules"])]
    why: Vec<String>,
    /// Build the machine of RULE by the Berry-Sethi method, and then minimize it
    #[arg(long, value_name = "RULE", conflicts_with_all = ["steps", "k", "rules", "why"])]
    construction: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let grammar = args.grammar.load_as(args.machines.form.machines)?;
    let host = &args.grammar.host();
    if let [.., state, token] = &args.why[..] {
        let why = net::why(&grammar, state, token, host)?;
        args.output.show(&why, args.output.choose(&DOCUMENT_FORMATS)?)?;
    } else if let Some(rule) = &args.construction {
        let construction = net::construction(&grammar, rule, host)?;
        args.output.show(&construction, args.output.choose(&DOCUMENT_FORMATS)?)?;
    } else {
        let rules = args.machines.rules.clone();
        let request = net::Request { rules, search: args.lookahead.search(), steps: args.steps };
        let net = net::run(&grammar, &request, host)?;
        args.output.show(&net, args.output.choose(&DOCUMENT_FORMATS)?)?;
    }
    Ok(Status::Yes)
}
