//! `ebnet grade`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::args::{FormArgs, ReadArgs};
use super::output::{self, DOCUMENT_FORMATS, OutputArgs};
use super::{Outcome, files, wildcards};
use crate::api::Loaded;
use crate::api::grade::{self, Answers, Batch, LARGEST_FILE, Marks, Request};
use crate::grammar::{Diagnostic, Error};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet grade grammar.ebnf answers.txt
  ebnet grade grammar.ebnf class/*.txt -o marks.csv    One row for each file
  ebnet grade exam/ class/*.txt -o marks.csv           Each with its own exercise

Answers are lines such as
  Nullable = A, B
  First(E) = { (, a }
  Follow(T) = { +, ), $ }
  Predict(A -> a B) = { a }
  Gui(1_E, T) = { (, a }      the move on T from state 1_E
  Gui(2_E) = { ), $ }         the return
  LL(1) = no

Exit status: 0 if every answer is right, and 1 otherwise.")]
pub(super) struct Args {
    /// The grammar file, or a folder that `ebnet exercise` has filled
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    grammar: PathBuf,
    /// The answer files; - for standard input
    #[arg(required = true, value_hint = clap::ValueHint::FilePath)]
    answers: Vec<PathBuf>,
    /// Mark all the questions of an exercise sheet, so that one left out is wrong; a folder implies it
    #[arg(long)]
    complete: bool,
    /// With several files, give the marks and reasons of each after the rows
    #[arg(long)]
    details: bool,
    #[command(flatten)]
    form: FormArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

/// The grammars that answers are marked against, each loaded once.
struct Grammars<'a> {
    args: &'a Args,
    /// The names of the exercises, if the user gave a folder.
    exercises: Option<Vec<String>>,
    loaded: BTreeMap<PathBuf, Loaded>,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(&DOCUMENT_FORMATS)?;
    if files::is_standard(&args.grammar) && args.answers.iter().any(|it| files::is_standard(it)) {
        let refusal = "the grammar and the answers cannot both be standard input";
        return Err(Diagnostic::new("usage", refusal).into());
    }
    let mut grammars = Grammars { args, exercises: None, loaded: BTreeMap::new() };
    if args.grammar.is_dir() {
        grammars.exercises = Some(exercises_in(&args.grammar)?);
    } else {
        grammars.load(&args.grammar)?;
    }
    let mut batch = Batch::new(args.details);
    let mut messages = String::new();
    for path in &wildcards::expand(&args.answers) {
        match grammars.mark(path) {
            Ok(marks) => batch.add(marks),
            Err(error) => {
                let errors = output::errors(&error);
                messages += &output::for_standard_error(&errors);
                batch.add_failure(&files::name(path), errors);
            }
        }
    }
    let shown = args.output.show(&batch, format);
    output::tell(&messages);
    shown?;
    Ok(batch.is_all_right().into())
}

/// The names of the `.ebnf` files in `folder`, without that ending.
fn exercises_in(folder: &Path) -> Result<Vec<String>, Diagnostic> {
    let cannot_read = |error| files::failure(&format!("read {}", files::name(folder)), &error);
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(cannot_read)? {
        let name = entry.map_err(cannot_read)?.file_name();
        if let Some(stem) = name.to_str().and_then(|name| name.strip_suffix(".ebnf")) {
            names.push(stem.to_owned());
        }
    }
    if names.is_empty() {
        let refusal =
            Diagnostic::new("usage", format!("{} has no .ebnf file", files::name(folder)));
        return Err(refusal.with_hint("give a grammar file, or a folder of exercises"));
    }
    names.sort();
    Ok(names)
}

impl Grammars<'_> {
    fn load(&mut self, path: &Path) -> Result<Loaded, Error> {
        if let Some(known) = self.loaded.get(path) {
            return Ok(known.clone());
        }
        let grammar = self.args.reading.load_quietly(path, self.args.form.machines)?;
        output::warn(&grammar.warnings());
        self.loaded.insert(path.to_owned(), grammar.clone());
        Ok(grammar)
    }

    fn mark(&mut self, path: &Path) -> Result<Marks, Error> {
        let answers = Answers::file(files::name(path), files::read(path, LARGEST_FILE)?)?;
        let origin = match &self.exercises {
            Some(names) => self.args.grammar.join(format!("{}.ebnf", answers.exercise(names)?)),
            None => self.args.grammar.clone(),
        };
        let request = Request { complete: self.args.complete || self.exercises.is_some() };
        grade::run(&self.load(&origin)?, &request, &answers, &self.args.reading.host(&origin))
    }
}
