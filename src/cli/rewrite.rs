//! `ebnet rewrite`

use std::path::Path;

use clap::builder::PossibleValuesParser;

use super::args::GrammarArgs;
use super::output::{self, OutputArgs};
use super::{Outcome, Status};
use crate::api::{Format, rewrite};
use crate::grammar::Diagnostic;
use crate::notation::write;

/// The extensions of notations that are read and never written.
const READ_ONLY: [&str; 6] = ["g4", "y", "yy", "abnf", "atg", "jff"];

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("text, latex, or json for the grammar with its steps and verdict")))]
#[command(mut_arg("output", |arg| arg.help("Write to FILE; its extension picks the notation")))]
#[command(after_help = "\
Steps are taken in the order listed above, and keep the file's own notation where they can.
With no step and no --to, the grammar is converted to ebnet's EBNF.
The grammar goes to standard output, and the steps to standard error.

Examples:
  ebnet rewrite grammar.ebnf --fix                     Look for an equivalent LL(1) grammar
  ebnet rewrite grammar.ebnf --left-recursion --bnf    The textbook's E -> T E'
  ebnet rewrite exam.mnet                              Machines as rules
  ebnet rewrite grammar.ebnf --to w3c
  ebnet rewrite grammar.ebnf -o grammar.tex            Typeset")]
pub(super) struct Args {
    /// Drop the unproductive and the unreachable rules
    #[arg(long, visible_alias = "remove-useless", help_heading = "Steps")]
    drop_useless: bool,
    /// Put a rule's body in place of its calls; may be repeated, or a list with commas
    #[arg(long, value_name = "RULE", value_delimiter = ',', help_heading = "Steps")]
    inline: Vec<String>,
    /// Remove left recursion: direct, indirect and behind nullable rules
    #[arg(long, visible_alias = "remove-left-recursion", help_heading = "Steps")]
    left_recursion: bool,
    /// Write the common prefix of alternatives once
    #[arg(long, visible_alias = "factor", help_heading = "Steps")]
    left_factor: bool,
    /// Search for a small equivalent grammar that is LL(1); exit 1 if conflicts remain
    #[arg(long, help_heading = "Steps")]
    fix: bool,
    /// Give plain productions, with tail rules in place of loops
    #[arg(long, visible_alias = "expand", help_heading = "Steps")]
    bnf: bool,
    /// The notation to write
    #[arg(long, value_name = "NOTATION", ignore_case = true,
          value_parser = PossibleValuesParser::new(rewrite::notations()))]
    to: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let mut output = args.output.clone();
    // The name of a notation is taken for a format too.
    let named = output.format.take_if(|name| write::named(name).is_some());
    let format = output.choose(&[Format::Text, Format::Latex, Format::Json])?;
    let to = match args.to.clone().or(named) {
        Some(name) => Some(name),
        None => implied_notation(output.output.as_deref(), format)?,
    };
    let request = rewrite::Request {
        drop_useless: args.drop_useless,
        inline: args.inline.clone(),
        left_recursion: args.left_recursion,
        left_factor: args.left_factor,
        fix: args.fix,
        bnf: args.bnf,
        to,
    };
    let result = rewrite::run(&args.grammar.load()?, &request, &args.grammar.host())?;
    output.show(&result, format)?;
    if format != Format::Json {
        output::tell(&result.account());
    }
    output::warn(result.warnings());
    Ok(Status::from(result.is_ll1() || !args.fix))
}

/// The notation that the extension of the output file stands for.
fn implied_notation(path: Option<&Path>, format: Format) -> Result<Option<String>, Diagnostic> {
    let Some(extension) = path.and_then(Path::extension) else { return Ok(None) };
    if let Some(notation) = rewrite::notation_of_extension(&extension.to_string_lossy()) {
        return Ok(Some(notation.to_owned()));
    }
    if format == Format::Text && READ_ONLY.iter().any(|own| extension.eq_ignore_ascii_case(own)) {
        let message = format!("this command cannot write a .{} file", extension.display());
        let hint = format!("its notations are {}", rewrite::notations().join(", "));
        return Err(Diagnostic::new("usage", message).with_hint(hint));
    }
    Ok(None)
}
