//! Recursive-descent parsers: one procedure for each machine.
//!
//! A [`plan`] says what each procedure does, [`layout`] turns it into lines, and a target supplies the
//! words of its language and the fixed part of the file.

mod layout;
mod lexing;
mod names;
mod plan;
mod printer;
mod targets;
mod template;

use crate::analysis::Analysis;
use crate::analysis::lookahead::decisions::Decisions;
use crate::grammar::Error;
use plan::Plan;
use printer::{Printer, Target};

/// A language that a parser can be written in.
#[derive(Clone, Copy)]
pub(crate) struct Language {
    /// The name that `--lang` takes.
    pub name: &'static str,
    pub extension: &'static str,
    target: &'static dyn Target,
}

pub(crate) const LANGUAGES: [Language; 4] = [
    Language { name: "pseudo", extension: "txt", target: &targets::Pseudo },
    Language { name: "rust", extension: "rs", target: &targets::Rust },
    Language { name: "c", extension: "c", target: &targets::C },
    Language { name: "python", extension: "py", target: &targets::Python },
];

/// The text of a parser that makes the given decisions.
pub(crate) fn generate(
    analysis: &Analysis,
    decisions: &Decisions,
    language: Language,
) -> Result<String, Error> {
    let plan = Plan::new(analysis, decisions, language.target.purpose());
    language.target.file(&mut Printer::new(analysis, &plan, language.target))
}
