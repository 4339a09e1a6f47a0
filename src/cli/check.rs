//! `ebnet check`

use std::path::{Path, PathBuf};

use super::args::{FormArgs, LookaheadArgs, ReadArgs};
use super::output::{self, DOCUMENT_FORMATS, OutputArgs};
use super::{Outcome, Status, files, wildcards};
use crate::api::Batch;
use crate::api::check::{self, Check};
use crate::grammar::Error;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet check grammar.ebnf
  ebnet check grammar.ebnf -k 3         Is it LL(k) for some k up to 3?
  ebnet check grammar.ebnf --classes    LL and LR side by side
  ebnet check grammar.ebnf --rule expr  The conflicts of one rule
  ebnet check --brief homework/*.txt    One line for each file")]
pub(super) struct Args {
    /// The grammar files; - for standard input
    #[arg(value_name = "GRAMMAR", required = true, value_hint = clap::ValueHint::FilePath)]
    grammars: Vec<PathBuf>,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    #[command(flatten)]
    form: FormArgs,
    /// Only the conflicts of this rule; may be repeated, or a list with commas
    #[arg(long = "rule", value_name = "RULE", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["classes", "brief"])]
    rules: Vec<String>,
    /// Give every conflict in full, however many there are
    #[arg(long, conflicts_with_all = ["classes", "brief"])]
    all: bool,
    /// In place of the conflicts, tell which of the LL and LR classes it belongs to
    #[arg(long)]
    classes: bool,
    /// Print only the verdict of each file
    #[arg(short = 'q', long, conflicts_with = "classes")]
    brief: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    keep_freed_memory();
    let format = args.output.choose(&DOCUMENT_FORMATS)?;
    let mut batch = Batch::new(args.output.coloured(format), args.brief);
    // The warnings and the errors follow the results.
    let mut messages = String::new();
    let mut worst = Status::Yes;
    let paths = wildcards::expand(&args.grammars);
    for path in &paths {
        match check_file(args, path) {
            Ok(check) => {
                batch.add(&check);
                messages += &output::for_standard_error(check.warnings());
                worst = worst.max(check.answer().map_or(Status::Failed, Status::from));
                if paths.len() == 1 {
                    // The process is about to end, and freeing a large grammar takes a tenth of
                    // its time.
                    std::mem::forget(check);
                }
            }
            Err(error) => {
                let errors = output::errors(&error);
                batch.add_failure(&files::name(path), &errors);
                messages += &output::for_standard_error(&errors);
                worst = Status::Failed;
            }
        }
    }
    // A grammar that cannot be read must not cost the user an earlier report.
    let delivered = if batch.has_checks() || args.output.output.is_none() {
        args.output.deliver(format, &|out| batch.write(out))
    } else {
        Ok(())
    };
    output::tell(&messages);
    delivered?;
    Ok(worst)
}

/// Lets the machines reuse the memory of the reader's tokens, since fresh pages are a good part of
/// the time of a check.
///
/// The GNU allocator gives each large block back to the system, but from then on keeps blocks of up
/// to that size. This one is never touched, so it costs next to nothing with any allocator.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}

fn check_file(args: &Args, path: &Path) -> Result<Check, Error> {
    let grammar = args.reading.load_quietly(path, args.form.machines)?;
    let request = check::Request {
        search: args.lookahead.search(),
        classes: args.classes,
        rules: args.rules.clone(),
        all: args.all,
    };
    check::run(&grammar, &request, &args.reading.host(path))
}
