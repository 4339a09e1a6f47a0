//! `ebnet table`

use super::Outcome;
use super::args::{GrammarArgs, choice};
use super::output::{self, DOCUMENT_FORMATS, OutputArgs};
use crate::api::table;
use crate::parse::Method;

const METHODS: [(&str, Method); 6] = [
    ("ll1", Method::Table),
    ("elr", Method::Elr),
    ("lr0", Method::Lr0),
    ("slr", Method::Slr),
    ("lalr", Method::Lalr),
    ("lr1", Method::Lr1),
];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet table grammar.ebnf                  The classical LL(1) table
  ebnet table grammar.ebnf --method elr     The pilot of the network
  ebnet table grammar.ebnf --method lalr -o table.csv")]
pub(super) struct Args {
    /// The kind of table
    #[arg(long, default_value = "ll1", ignore_case = true, value_parser = choice(METHODS))]
    method: Method,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let grammar = args.grammar.load()?;
    let request = table::Request { method: args.method };
    let table = table::run(&grammar, &request, &args.grammar.host())?;
    output::warn(table.notes());
    args.output.show(&table, args.output.choose(&DOCUMENT_FORMATS)?)?;
    Ok(table.holds().into())
}
