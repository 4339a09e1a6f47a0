//! `ebnet sentences`

use super::args::GrammarArgs;
use super::output::{self, OutputArgs};
use super::{Outcome, Status};
use crate::api::{Format, sentences};

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("text or json")))]
#[command(mut_arg("fragment", |arg| arg.hide(true)))]
#[command(after_help = "\
Examples:
  ebnet sentences grammar.ebnf -n 50
  ebnet sentences grammar.ebnf --random --seed 7 --spell    Test inputs for a parser")]
pub(super) struct Args {
    /// How many to list
    #[arg(short = 'n', long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    count: u32,
    /// The most tokens in a sentence
    #[arg(long, value_name = "N")]
    max_length: Option<u64>,
    /// Draw them at random
    #[arg(long)]
    random: bool,
    /// The seed for --random, which it implies
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write sample text in place of token names and classes, so that a sentence can be parsed
    #[arg(long)]
    spell: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&[Format::Text, Format::Json])?;
    let request = sentences::Request {
        count: args.count as usize,
        max_length: args.max_length,
        seed: args.seed.or(args.random.then_some(0)),
        spell: args.spell,
    };
    let grammar = args.grammar.load()?;
    output::warn(&grammar.language_warnings());
    let sentences = sentences::run(&grammar, &request, &args.grammar.host())?;
    args.output.show(&sentences, format)?;
    match sentences.refusal() {
        Some(limit) => Err(limit.clone()),
        None => Ok(Status::Yes),
    }
}
