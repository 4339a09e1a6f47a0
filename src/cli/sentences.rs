//! `ebnet sentences`

use super::args::GrammarArgs;
use super::output::OutputArgs;
use super::{Outcome, Status};
use crate::analysis::explain::sentences;
use crate::lexer::Lexer;
use crate::render::{Names, views};

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("text or json")))]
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
    let format = args.output.choose(&["text", "json"])?;
    let analysis = args.grammar.load()?;
    let found = match args.seed.or(args.random.then_some(0)) {
        Some(seed) => sentences::random(&analysis, args.count as usize, args.max_length, seed),
        None => {
            sentences::shortest(&analysis, args.count as usize, args.max_length.unwrap_or(u64::MAX))
        }
    };
    let samples = args
        .spell
        .then(|| Lexer::new(analysis.grammar()))
        .transpose()?
        .map(|lexer| lexer.samples());
    let names = Names::new(analysis.network());
    let text = match format {
        "json" => views::sentences::json(&names, &found.list, samples.as_deref()) + "\n",
        _ => views::sentences::text(&names, &found.list, samples.as_deref()),
    };
    args.output.deliver(format, &text)?;
    found.refusal.map_or(Ok(Status::Yes), |refusal| Err(refusal.into()))
}
