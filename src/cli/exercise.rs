//! `ebnet exercise`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use tempfile::NamedTempFile;

use super::args::{FormArgs, ReadArgs, choice};
use super::output::{self, OutputArgs};
use super::{Outcome, Status, files};
use crate::api::exercise::{self, Class, File, Invention, MOST_EXERCISES, Request};
use crate::grammar::Diagnostic;
use crate::render::count;
use crate::render::handout::Handout;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet exercise grammar.ebnf -o week3                   A sheet for your own grammar
  ebnet exercise --class ll2 --format html -o week4
  ebnet exercise --class ll1,not-ll1 --count 100 --seed 7 -o exam

Each exercise is NAME.ebnf, NAME-sheet, NAME-solution and NAME-answers.txt, which
`ebnet grade` marks. If one of the files exists, none is written.")]
pub(super) struct Args {
    /// The grammar file; without one, grammars are invented
    #[arg(value_hint = clap::ValueHint::FilePath)]
    grammar: Option<PathBuf>,
    /// The folder to write to, which is made if it does not exist
    #[arg(short, long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    /// latex, markdown or html [default: latex]
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// What the names of the files start with [default: ex, or the name of the grammar]
    #[arg(long)]
    name: Option<String>,
    /// The input to trace, in place of a short sentence that is picked
    #[arg(
        short = 'e',
        long,
        value_name = "TEXT",
        requires = "grammar",
        allow_hyphen_values = true
    )]
    input: Option<String>,
    #[command(flatten)]
    form: FormArgs,
    #[command(flatten)]
    invention: InventionArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

#[derive(clap::Args)]
#[group(conflicts_with = "grammar")]
struct InventionArgs {
    /// The class of the grammars; a list with commas mixes classes
    #[arg(long, help_heading = "Inventing grammars", default_value = "ll1", value_delimiter = ',',
          ignore_case = true, value_parser = choice(Class::NAMES))]
    class: Vec<Class>,
    /// How many, no two of them alike
    #[arg(short = 'n', long, value_name = "N", help_heading = "Inventing grammars", default_value_t = 1,
          value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_EXERCISES as u64))]
    count: usize,
    /// The same seed gives the same grammars
    #[arg(long, help_heading = "Inventing grammars", default_value_t = 1)]
    seed: u64,
    /// The rules in each, from 2 to 4, which set the difficulty
    #[arg(long, value_name = "N", help_heading = "Inventing grammars", default_value_t = 3,
          value_parser = RangedU64ValueParser::<usize>::new().range(2..=4))]
    rules: usize,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = OutputArgs { format: args.format.clone(), ..OutputArgs::default() };
    let format = format.choose(&Handout::FORMATS)?;
    let request = Request { format, name: args.name.clone(), input: args.input.clone() };
    let machines = args.form.machines;
    let exercises = match &args.grammar {
        Some(path) => {
            let grammar = args.reading.load_quietly(path, machines)?;
            output::warn(&grammar.warnings());
            exercise::run(&grammar, &request, &args.reading.host(path))?
        }
        None => {
            let InventionArgs { class, count, seed, rules } = &args.invention;
            let invention = Invention {
                classes: class.clone(),
                count: *count,
                seed: *seed,
                rules: *rules,
                machines,
            };
            exercise::invent(&invention, &request, &args.reading.host(&args.output))?
        }
    };
    write_all_or_none(&args.output, exercises.files())?;
    let names = match exercises.names() {
        [first, .., last] => format!("{first} to {last}"),
        names => names.concat(),
    };
    let total = count(exercises.names().len(), "exercise");
    let folder = crate::grammar::visible(&files::name(&args.output)).into_owned();
    output::print(&|out| writeln!(out, "Wrote {total} to {folder}: {names}"))?;
    Ok(Status::Yes)
}

/// Writes every file under a temporary name, and only then gives each its own. If that fails,
/// perhaps because another program has just taken a name, those that were written are removed.
fn write_all_or_none(folder: &Path, batch: &[File]) -> Result<(), Diagnostic> {
    let mut paths = batch.iter().map(|file| folder.join(&file.name));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        let message = format!("{} exists, so nothing was written", files::name(&taken));
        return Err(
            Diagnostic::new("io", message).with_hint("give another folder, or another --name")
        );
    }
    let mut written = Vec::new();
    write_new_files(folder, batch, &mut written).map_err(|error| {
        for path in written {
            // There is nothing more to be done about a file that cannot be removed.
            let _ = fs::remove_file(path);
        }
        files::failure(&format!("write to {}", files::name(folder)), &error)
    })
}

fn write_new_files(folder: &Path, batch: &[File], written: &mut Vec<PathBuf>) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut drafts = Vec::new();
    for file in batch {
        let mut draft: NamedTempFile = tempfile::Builder::new()
            .prefix(".ebnet")
            .make_in(folder, |path| fs::File::create_new(path))?;
        draft.write_all(file.text.as_bytes())?;
        // This closes it, since a batch has more files than may be open at once.
        drafts.push(draft.into_temp_path());
    }
    for (draft, file) in drafts.into_iter().zip(batch) {
        let path = folder.join(&file.name);
        draft.persist_noclobber(&path)?;
        written.push(path);
    }
    Ok(())
}
