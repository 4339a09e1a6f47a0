//! `ebnet parse`

use super::args::GrammarArgs;
use super::input::InputArgs;
use super::output::{self, DOCUMENT_FORMATS, OutputArgs};
use super::{Outcome, Status};
use crate::api::parse::{Parsed, Request};
use crate::api::{Format, lines};

const PICTURE_FORMATS: [Format; 2] = [Format::Svg, Format::Dot];

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("text, json, markdown, latex or csv; svg or dot for the tree")))]
#[command(after_help = "\
Examples:
  ebnet parse json.ebnf data.json
  ebnet parse grammar.ebnf -e 'a + a * a' --trace --tree
  ebnet parse grammar.ebnf -e 'a + a' --method lalr --trace
  ebnet parse grammar.ebnf -e 'a + a' --tree -o tree.svg
  ebnet parse grammar.ebnf tests.txt --lines

With neither FILE nor -e, the input is standard input.")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    /// Show each step: the stack, the remaining input, the move and what chose it
    #[arg(long)]
    trace: bool,
    /// Show the syntax tree
    #[arg(long)]
    tree: bool,
    /// Show the tree with its chains of single children collapsed
    #[arg(long)]
    compact: bool,
    /// The most trees, or derivations, to show of an ambiguous input
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..=1000))]
    max_trees: u16,
    /// Show the leftmost derivation; the rightmost for a bottom-up method
    #[arg(long)]
    derivation: bool,
    /// Take each line as an input of its own, and give one verdict for each
    #[arg(long, conflicts_with_all = ["trace", "tree", "compact", "derivation"])]
    lines: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    if args.lines {
        return run_lines(args);
    }
    let format = args.output.choose(&[&DOCUMENT_FORMATS[..], &PICTURE_FORMATS].concat())?;
    let is_picture = PICTURE_FORMATS.contains(&format);
    let request = Request {
        trace: args.trace,
        tree: args.tree || is_picture,
        compact: args.compact,
        tree_if_ambiguous: format == Format::Text,
        max_trees: args.max_trees.into(),
        derivation: args.derivation,
        ..args.input.request()
    };
    let grammar = args.grammar.load_as(args.input.form.machines)?;
    let parsed = args.input.parse(&grammar, &args.grammar, &request)?;
    // An empty picture must not replace an earlier one.
    if !is_picture || !parsed.trees().is_empty() {
        args.output.show(&parsed, format)?;
    }
    conclude(&parsed)
}

fn run_lines(args: &Args) -> Outcome {
    let format = args.output.choose(&DOCUMENT_FORMATS)?;
    let grammar = args.grammar.load_as(args.input.form.machines)?;
    let host = &args.grammar.host();
    let input = args.input.read(&args.grammar.grammar)?;
    output::warn(&input.warnings(host));
    let verdicts = lines::run(&grammar, &args.input.request(), input, host)?;
    args.output.show(&verdicts, format)?;
    Ok(verdicts.answer().map_or(Status::Failed, Status::from))
}

/// Reports the errors, which follow the result, and gives the exit status.
pub(super) fn conclude(parsed: &Parsed) -> Outcome {
    output::warn(&parsed.errors());
    Ok(parsed.parse().is_accepted().into())
}
