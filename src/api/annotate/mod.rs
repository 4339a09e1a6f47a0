//! What an editor shows in the text of a grammar: how each character was read, the problems at
//! their places, and the sets of each rule.
//!
//! Every range is in bytes of the text as it was given, whatever its line ends.
//!
//! ```
//! use ebnet::ReadOptions;
//! use ebnet::api::DefaultHost;
//! use ebnet::api::annotate::{self, Severity};
//!
//! let text = "S -> A 'a'\r\nA -> 'a' | ε";
//! let notes = annotate::run("g.ebnf", text, &ReadOptions::default(), &DefaultHost)?;
//! let conflict = &notes.problems[0];
//! assert_eq!(conflict.severity, Severity::Conflict);
//! assert_eq!(conflict.range.clone(), Some(17..20));
//! assert_eq!(notes.uses("A").count(), 2);
//! # Ok::<(), ebnet::Error>(())
//! ```

mod offsets;
mod problems;
mod rename;

use std::ops::Range;

use super::host::stop_if_cancelled;
use super::{GrammarFile, Host, Search, check, load};
use crate::grammar::Error;
use crate::notation::{self, Piece, ReadOptions, Role};
use crate::render::Names;
use crate::render::views::check::CheckView;
use crate::render::views::sets::rule_summary;
use offsets::Offsets;
pub use problems::{Problem, Related, Severity};
pub use rename::rename;

/// All that is known of one text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Annotations {
    /// The text, cut into what each part was read as.
    pub pieces: Vec<Piece>,
    /// The errors; or else the conflicts and then the warnings.
    pub problems: Vec<Problem>,
    /// The rules that this text defines. There are none if it has an error.
    pub rules: Vec<RuleNote>,
}

/// One rule, and where it is defined.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleNote {
    /// Its name, as [`Piece::name`] has it.
    pub name: String,
    /// Its first definition, from the name to the end.
    pub definition: Range<usize>,
    /// The name in that definition.
    pub head: Range<usize>,
    /// Lines of plain text that give whether it is nullable, and its First and Follow.
    pub summary: String,
}

/// Reads and checks `text`, whose file is called `name`. Its mistakes are part of the result.
///
/// # Errors
/// The host has cancelled the job.
pub fn run(
    name: &str,
    text: &str,
    options: &ReadOptions,
    host: &dyn Host,
) -> Result<Annotations, Error> {
    let file = GrammarFile { options: options.clone(), ..GrammarFile::new(name, text) };
    match load(file.clone(), host) {
        Ok(grammar) => {
            let check = check::view(&grammar, &Search::default(), None, host)?;
            Ok(Annotations::of_file(&file, Ok(&check), host))
        }
        Err(error) => {
            stop_if_cancelled(host)?;
            Ok(Annotations::of_file(&file, Err(&error), host))
        }
    }
}

impl Annotations {
    /// For a job that has checked `file` already. The file must be UTF-8.
    pub(super) fn of_file(
        file: &GrammarFile,
        check: Result<&CheckView, &Error>,
        host: &dyn Host,
    ) -> Self {
        let sibling = |name: &str| host.sibling(name);
        let (read, mut pieces) =
            match notation::classify(&file.name, &file.bytes, &file.options, &sibling) {
                Ok(classification) => (classification.text, classification.pieces),
                Err(_) => (String::new(), Vec::new()),
            };
        let offsets = Offsets::new(&read, &String::from_utf8_lossy(&file.bytes));
        for piece in &mut pieces {
            piece.range = offsets.given(piece.range.clone()).unwrap_or_default();
        }
        match check {
            Ok(check) => Self {
                pieces,
                problems: problems::of_check(check, &offsets),
                rules: rule_notes(check, &offsets),
            },
            Err(error) => {
                Self { pieces, problems: problems::of_error(error, &offsets, host), rules: vec![] }
            }
        }
    }

    /// Whether the text could not be read as a grammar.
    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| problem.severity == Severity::Error)
    }

    /// The name under a cursor, which may stand just after it.
    pub fn name_at(&self, offset: usize) -> Option<&Piece> {
        let begun = self.pieces.partition_point(|piece| piece.range.start <= offset);
        let mut near = self.pieces[..begun].iter().rev().take(2);
        near.find(|piece| piece.name.is_some() && offset <= piece.range.end)
    }

    /// Every place of the rule or token called `name`, with its definitions.
    pub fn uses<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Piece> {
        self.pieces.iter().filter(move |piece| piece.name.as_deref() == Some(name))
    }

    /// The places at which `name` is defined.
    pub fn definitions<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Piece> {
        self.uses(name).filter(|piece| piece.role == Role::Definition)
    }

    /// The names and rules of `old`, moved to where they stand in `new`. An editor navigates by
    /// these while the new text has a mistake.
    ///
    /// All between the first and the last difference counts as changed, and is dropped.
    pub fn carried_over(&self, old: &str, new: &str) -> Self {
        let edit = offsets::Edit::between(old, new);
        let mut carried = Self::default();
        for piece in &self.pieces {
            if let Some(range) = edit.moved(&piece.range) {
                carried.pieces.push(Piece { range, ..piece.clone() });
            }
        }
        for rule in &self.rules {
            if let Some(head) = edit.moved(&rule.head) {
                let definition = edit.moved(&rule.definition).unwrap_or(head.clone());
                carried.rules.push(RuleNote { head, definition, ..rule.clone() });
            }
        }
        carried
    }
}

fn rule_notes(check: &CheckView, offsets: &Offsets) -> Vec<RuleNote> {
    let grammar = check.analysis.grammar();
    let names = Names::new(check.analysis.network());
    let mut notes = Vec::new();
    for id in grammar.rules() {
        let rule = &grammar[id];
        let whole = rule.definitions.first().map_or(rule.span, |first| first.to(rule.span));
        // A rule of another file, or one that the notation supplies, has no place here.
        if let (Some(head), Some(definition)) = (offsets.of(rule.span), offsets.of(whole)) {
            let summary = rule_summary(&check.analysis, &names, id);
            notes.push(RuleNote { name: rule.name.clone(), definition, head, summary });
        }
    }
    notes
}
