//! Exercises: a sheet, its solution and a blank answer file, for a given grammar or for invented ones.
//!
//! ```
//! use ebnet::api::{DefaultHost, Format, exercise};
//!
//! let mut request = exercise::Request::default();
//! request.format = Format::Html;
//! let batch = exercise::invent(&exercise::Invention::default(), &request, &DefaultHost)?;
//! let names: Vec<&str> = batch.files().iter().map(|file| file.name.as_str()).collect();
//! assert_eq!(names, ["ex001.ebnf", "ex001-sheet.html", "ex001-solution.html", "ex001-answers.txt"]);
//! # Ok::<(), ebnet::Error>(())
//! ```

mod given;
mod handouts;

use serde::Serialize;

use super::search::monitored;
use super::{Format, GrammarFile, Host, Loaded, load};
use crate::grammar::{Diagnostic, Error};
use crate::network::Form;
use crate::render::handout::Handout;
pub use crate::teach::exercise::Class;
use crate::teach::exercise::{Inventor, RULES};
use handouts::Exercise;

/// Exercises in one batch.
pub(crate) const MOST_EXERCISES: usize = 1000;

/// How to write exercises.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// LaTeX, which is the default, Markdown or HTML.
    pub format: Format,
    /// What the names of the files start with: letters, digits, `-`, `_` and `.`. By default it is
    /// the name of the given grammar, or `ex`. An invented exercise has its number after it.
    pub name: Option<String>,
    /// The input to trace, for a given grammar. By default a short sentence is picked.
    pub input: Option<String>,
}

impl Default for Request {
    fn default() -> Self {
        Self { format: Format::Latex, name: None, input: None }
    }
}

/// Which grammars to invent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invention {
    /// Each grammar is of one of these, drawn at random. By default they are all LL(1).
    pub classes: Vec<Class>,
    /// How many; 1 by default, and at most 1000.
    pub count: usize,
    /// The same seed gives the same grammars; 1 by default.
    pub seed: u64,
    /// The rules in each, from 2 to 4; 3 by default. It sets the difficulty of the batch.
    pub rules: usize,
    /// The form of the machines on the sheets.
    pub machines: Form,
}

impl Default for Invention {
    fn default() -> Self {
        Self { classes: vec![Class::Ll1], count: 1, seed: 1, rules: 3, machines: Form::Minimal }
    }
}

/// A file to write.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct File {
    /// A name with no folder in it.
    pub name: String,
    /// Its contents.
    pub text: String,
}

/// The files of some exercises.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Exercises {
    names: Vec<String>,
    files: Vec<File>,
}

impl Exercises {
    /// The name of each exercise, such as `ex001`.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For each exercise `NAME.ebnf`, `NAME-sheet`, `NAME-solution` and `NAME-answers.txt`.
    /// In Markdown the sheet and the solution are each followed by a picture in SVG.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    fn add(&mut self, exercise: &Exercise, format: Format, host: &dyn Host) -> Result<(), Error> {
        for (name, text) in exercise.files(format, host)? {
            self.files.push(File { name, text });
        }
        self.names.push(exercise.name.clone());
        Ok(())
    }
}

fn usage(message: String) -> Error {
    Diagnostic::new("usage", message).into()
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || "-_.".contains(c)
}

impl Request {
    fn validate(&self) -> Result<(), Error> {
        if !Handout::FORMATS.contains(&self.format) {
            return Err(usage(self.format.unsupported().to_string()));
        }
        match &self.name {
            Some(name)
                if !name.starts_with(char::is_alphanumeric)
                    || !name.chars().all(is_name_character) =>
            {
                Err(usage(format!(
                    "the name {name:?} must be a letter or a digit, and then also -, _ or ."
                )))
            }
            _ => Ok(()),
        }
    }
}

/// Makes the exercise of one grammar.
///
/// # Errors
/// The request is not valid, the input is no sentence, the grammar or its pictures pass a limit, or
/// the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Exercises, Error> {
    request.validate()?;
    let name = request.name.clone().unwrap_or_else(|| given::name(&grammar.file().name));
    let grammar = given::standing_alone(grammar, &name, host)?;
    let exercise =
        Exercise { name, grammar, is_invented: false, class: None, input: request.input.clone() };
    let mut exercises = Exercises::default();
    exercises.add(&exercise, request.format, host)?;
    Ok(exercises)
}

/// Invents grammars of like difficulty, no two of them equal up to renaming, and makes their exercises.
///
/// # Errors
/// The request is not valid, there are not that many such grammars, or the host has cancelled the job.
pub fn invent(
    invention: &Invention,
    request: &Request,
    host: &dyn Host,
) -> Result<Exercises, Error> {
    request.validate()?;
    let Invention { classes, count, seed, rules, machines } = invention;
    if classes.is_empty() || !RULES.contains(rules) || !(1..=MOST_EXERCISES).contains(count) {
        return Err(usage(format!(
            "a batch needs a class, 2 to 4 rules and 1 to {MOST_EXERCISES} exercises"
        )));
    }
    // In a mixed batch, a question about the class would give the verdict away.
    let class = classes.first().copied().filter(|first| classes.iter().all(|it| it == first));
    let mut inventor = Inventor::new(*seed, *rules, *machines);
    let mut exercises = Exercises::default();
    for number in 1..=*count {
        let text = monitored(host, |job| inventor.next(classes, job))?;
        let text = text.map_err(|_| {
            let message = format!("only {} different grammars of that kind were found", number - 1);
            Diagnostic::limit(message).with_hint("there are more with more rules")
        })?;
        let name = format!("{}{number:03}", request.name.as_deref().unwrap_or("ex"));
        let file =
            GrammarFile { machines: *machines, ..GrammarFile::new(format!("{name}.ebnf"), text) };
        let exercise =
            Exercise { name, grammar: load(file, host)?, is_invented: true, class, input: None };
        exercises.add(&exercise, request.format, host)?;
    }
    Ok(exercises)
}
