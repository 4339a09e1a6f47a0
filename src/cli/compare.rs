//! `ebnet compare`

use std::path::{Path, PathBuf};

use super::args::ReadArgs;
use super::output::{self, DOCUMENT_FORMATS, OutputArgs};
use super::{Outcome, Status, files, wildcards};
use crate::api::compare::{self, Batch, Comparison};
use crate::api::{Format, Loaded};
use crate::grammar::{Diagnostic, Error};
use crate::network::Form;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet compare exercise.ebnf answer.txt
  ebnet compare exercise.ebnf answers/*.txt -o marks.csv    One row for each file

Exit status: 0 proved the same, 1 shown to differ, 2 undecided or unreadable; of several, the worst.")]
pub(super) struct Args {
    /// The grammar whose language is the right one; - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    reference: PathBuf,
    /// The grammars to compare with it
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Print a row in place of the sentences' trees, even for one file
    #[arg(short = 'q', long)]
    brief: bool,
    /// Multiply the work allowed for each file
    #[arg(long, value_name = "TIMES", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=100))]
    budget: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&DOCUMENT_FORMATS)?;
    if args.files.iter().chain([&args.reference]).filter(|it| files::is_standard(it)).count() > 1 {
        return Err(Diagnostic::new("usage", "only one grammar can be standard input").into());
    }
    let reference = args.reading.load_quietly(&args.reference, Form::Minimal)?;
    // The warnings and the errors follow the results.
    let mut messages = output::for_standard_error(&reference.warnings());
    messages += &output::for_standard_error(&reference.language_warnings());
    let paths = wildcards::expand(&args.files);
    let outcome = match &paths[..] {
        [path] if !args.brief && !matches!(format, Format::Json | Format::Csv) => {
            compare_file(args, &reference, path, &mut messages).and_then(|comparison| {
                args.output.show(&comparison, format)?;
                Ok(status(&comparison))
            })
        }
        _ => compare_all(args, &reference, &paths, format, &mut messages),
    };
    output::tell(&messages);
    outcome
}

fn compare_all(
    args: &Args,
    reference: &Loaded,
    paths: &[PathBuf],
    format: Format,
    messages: &mut String,
) -> Outcome {
    let mut batch = Batch::new(&reference.file().name);
    let mut worst = Status::Yes;
    for path in paths {
        match compare_file(args, reference, path, messages) {
            Ok(comparison) => {
                batch.add(&comparison);
                worst = worst.max(status(&comparison));
            }
            Err(error) => {
                let errors = output::errors(&error);
                batch.add_failure(&files::name(path), &error, &errors);
                *messages += &output::for_standard_error(&errors);
                worst = Status::Failed;
            }
        }
    }
    args.output.show(&batch, format)?;
    Ok(worst)
}

fn compare_file(
    args: &Args,
    reference: &Loaded,
    path: &Path,
    messages: &mut String,
) -> Result<Comparison, Error> {
    let file = args.reading.load_quietly(path, Form::Minimal)?;
    *messages += &output::for_standard_error(&file.warnings());
    *messages += &output::for_standard_error(&file.language_warnings());
    let request = compare::Request { budget: args.budget as f64 };
    compare::run(reference, &file, &request, &args.reading.host(path))
}

fn status(comparison: &Comparison) -> Status {
    comparison.answer().map_or(Status::Failed, Status::from)
}
