//! Marking written answers: nullable, First, Follow, predict and guide sets, and the LL(1) verdict.
//!
//! ```
//! use ebnet::api::{self, DefaultHost, GrammarFile, grade};
//!
//! let host = &DefaultHost;
//! let grammar = api::load(GrammarFile::new("g.ebnf", "S -> 'a' S 'b' | ε"), host)?;
//! assert_eq!(grade::questions(&grammar)?[..3], ["Nullable", "First(S)", "Follow(S)"]);
//!
//! let answers = grade::Answers::cells([("First(S)", "a, eps"), ("Follow(S)", "b")]);
//! let marks = grade::run(&grammar, &grade::Request::default(), &answers, host)?;
//! assert!(marks.items()[0].right);
//! assert_eq!(marks.items()[1].missing, [None]);
//! # Ok::<(), ebnet::Error>(())
//! ```

mod answers;
mod batch;
mod items;
mod reasons;

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::search::monitored;
use super::{Format, Host, Loaded, Output};
use crate::analysis::Analysis;
use crate::grammar::{Budget, Error};
use crate::network::{Form, Network};
use crate::render::views::View;
use crate::render::views::grade::{GradeView, QuestionNames};
pub use crate::render::views::grade::{Item, Line, Reason};
use crate::teach::grade::{Key, mark, only_asked, read};
pub use answers::{Answers, LARGEST_FILE};
pub use batch::Batch;

/// What to mark.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Mark exactly the [`questions`] of an exercise sheet, so that one that is left out is wrong.
    /// By default the lines that are given are marked.
    pub complete: bool,
}

/// The marks of one file.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Marks {
    view: GradeView,
}

/// What an exercise sheet asks of this grammar, as an answer file spells it: the nullable rules,
/// First and Follow of each rule, the guide set of each call and return, and the verdict.
///
/// # Errors
/// The sets pass a limit.
pub fn questions(grammar: &Loaded) -> Result<Vec<String>, Error> {
    let key = Key::new(grammar.analysis().clone())?;
    let names = QuestionNames::new(&key);
    Ok(key.sheet_questions().iter().map(|it| names.question(it).plain().to_owned()).collect())
}

/// Marks answers. A wrong answer or a line that cannot be read is a result, not an error.
///
/// States are numbered as in `grammar`, unless the answers say `Machines: non-reentrant`.
///
/// # Errors
/// The sets pass a limit, or the host has cancelled the job.
pub fn run(
    grammar: &Loaded,
    request: &Request,
    answers: &Answers,
    host: &dyn Host,
) -> Result<Marks, Error> {
    let mut analysis = grammar.analysis().clone();
    if answers.fields.is_non_reentrant {
        let network = Network::new(analysis.network().shared_grammar(), Form::NonReentrant)?;
        analysis = Arc::new(Analysis::new(network)?);
    }
    let key = Key::new(analysis)?;
    let script = read(&key, &answers.text);
    let mut marks = mark(&key, &script.answers);
    if request.complete {
        marks = only_asked(&key, &marks);
    }
    let items =
        monitored(host, |job| items::describe(&key, &marks, &mut job.aside(Budget::THOROUGH)))?;
    let mut view = GradeView {
        file: answers.name.clone(),
        right: marks.iter().filter(|mark| mark.is_right).count(),
        total: marks.len(),
        items,
        unread: Vec::new(),
        passed_over: Vec::new(),
        student: answers.fields.name.clone(),
        grammar: grammar.file().name.clone(),
    };
    for other in script.others {
        let list = if other.problem.is_some() { &mut view.unread } else { &mut view.passed_over };
        let message = other.problem.unwrap_or_else(|| "it is taken for prose".to_owned());
        list.push(Line { line: other.line, column: other.column, text: other.text, message });
    }
    Ok(Marks { view })
}

impl Marks {
    /// One for each answer, in the order of the file or of the sheet.
    pub fn items(&self) -> &[Item] {
        &self.view.items
    }

    /// How many of them are right.
    pub fn right(&self) -> usize {
        self.view.right
    }

    /// The lines that could not be read. They are not among the items.
    pub fn unread(&self) -> &[Line] {
        &self.view.unread
    }

    /// The lines that were taken for prose, such as a title.
    pub fn passed_over(&self) -> &[Line] {
        &self.view.passed_over
    }

    /// Whether there are answers, all of them right, and no line that could not be read.
    pub fn is_all_right(&self) -> bool {
        self.view.is_all_right()
    }
}

impl Output for Marks {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.view.write(format, out)
    }
}
