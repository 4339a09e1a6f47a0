//! `ebnet report`

use super::args::GrammarArgs;
use super::input::InputArgs;
use super::output::{self, OutputArgs};
use super::{Outcome, Status};
use crate::api::{Format, check, parse, report};

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("html")))]
#[command(mut_arg("fragment", |arg| arg.hide(true)))]
#[command(after_help = "\
Examples:
  ebnet report grammar.ebnf -o grammar.html
  ebnet report grammar.ebnf -e 'a + a * a' -o lesson.html    With a stepper for that input")]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&[Format::Html])?;
    let origin = &args.grammar;
    let grammar = origin.reading.load_quietly(&origin.grammar, args.input.form.machines)?;
    let mut parsed = None;
    if args.input.is_given() {
        let request = parse::Request { steps: true, ..args.input.request() };
        // No page is written if the parse cannot be done, and a warning may be the reason.
        let warn = |_: &_| {
            if let Ok(check) = check::run(&grammar, &check::Request::default(), &origin.host()) {
                output::warn(check.warnings());
            }
        };
        parsed = Some(args.input.parse(&grammar, origin, &request).inspect_err(warn)?);
    }
    let request =
        report::Request { search: args.input.lookahead.search(), parsed: parsed.as_ref() };
    let report = report::run(&grammar, &request, &origin.host())?;
    output::warn(&report.warnings);
    args.output.show(&report, format)?;
    Ok(Status::Yes)
}
