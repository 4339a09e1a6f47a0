//! A trace as a stepper shows it, one [`Frame`] for each step.
//!
//! The terminal and the page both draw these frames, and decide nothing themselves. In practice
//! they keep back a frame's [`Answer`] while its question is open.

mod bottom_up;
mod earley;
#[cfg(test)]
mod tests;
mod top_down;

use super::{MOST_TOKENS, Narrator};
use crate::analysis::TokenSet;
use crate::grammar::RuleId;
use crate::parse::{Action, Entry, Step, Trace};
use crate::render::Text;

/// The columns of one frame, beside older ones that it marks, and the members of one guide set.
const MOST_COLUMNS: usize = 16;
const MOST_GUIDE_TOKENS: usize = 16;

pub(crate) struct Walk<'a> {
    pub narrator: &'a Narrator<'a>,
    pub trace: &'a Trace,
    /// The most moves that a frame lists, beside the one that is taken.
    pub most_offers: usize,
}

/// What the recognizer remembers, which decides how a stepper is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    /// A stack of states or symbols.
    Stack,
    /// A stack of macro-states, one column each.
    MacroStates,
    /// Earley's sets, one column each.
    Vector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Picture {
    Machine(RuleId),
    /// The pilot, or the LR automaton.
    Automaton,
}

/// One step. All but its answer can be shown before the move is known.
#[derive(Default)]
pub(crate) struct Frame {
    /// From left to right.
    pub columns: Vec<ColumnId>,
    /// The line of the last column that this step adds. Later lines are not there yet, and the
    /// note of this one is part of the answer.
    pub newest: Option<usize>,
    /// Whether the lines that make the tree are told from the others.
    pub shows_tree_lines: bool,
    pub offers_title: String,
    pub offers: Vec<Offer>,
    /// `None` where there is nothing to choose.
    pub question: Option<String>,
    pub picture: Option<Picture>,
    /// The keys of what to light in the picture.
    pub lit: Vec<String>,
    pub answer: Answer,
}

/// What gives the move away.
#[derive(Default)]
pub(crate) struct Answer {
    /// The index of the offer that is taken.
    pub chosen: Option<usize>,
    pub why: String,
    pub is_error: bool,
    pub marks: Vec<Mark>,
    pub lit: Vec<String>,
}

/// One thing that the recognizer could do at a step.
pub(crate) struct Offer {
    pub label: String,
    /// The tokens that guide it, which are part of the answer.
    pub guide: String,
    /// Why it is the wrong answer to the question; `None` for the right one.
    pub objection: Option<String>,
}

/// Names the content of a column, which many frames share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ColumnId {
    /// Stands for columns that are left out.
    Gap,
    /// A stack entry without its items.
    Closed(Entry),
    /// A stack entry with its items; for the ELR parser, those of this stack element.
    Open(Entry, Option<usize>),
    Set(usize),
}

/// A stack element or a set of the vector.
#[derive(Default)]
pub(crate) struct Column {
    pub title: String,
    pub lines: Vec<ColumnLine>,
    /// The line at which a macro-state's closure starts.
    pub closure: Option<usize>,
}

/// An item or a pair.
pub(crate) struct ColumnLine {
    /// What pointers and notes call it.
    pub number: usize,
    pub text: Text,
    /// Where it came from.
    pub note: String,
    pub is_in_tree: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// An index into [`Frame::columns`].
    pub column: usize,
    pub line: usize,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The step is about this line.
    Subject,
    /// The subject came from this line.
    Source,
}

/// A move that tokens guide, before it is put into words.
struct Candidate {
    label: String,
    guide: TokenSet,
    is_chosen: bool,
}

impl Walk<'_> {
    pub fn memory(&self) -> Memory {
        if self.narrator.parse.run.vector.is_some() {
            Memory::Vector
        } else if self.narrator.lr_table().is_some() {
            Memory::MacroStates
        } else {
            Memory::Stack
        }
    }

    pub fn memory_title(&self) -> &'static str {
        if self.memory() == Memory::Vector { "Vector" } else { "Stack" }
    }

    /// How to read the columns.
    pub fn legend(&self) -> &'static str {
        match self.memory() {
            Memory::Vector => "(q) is final, ★ is in the tree",
            _ if self.narrator.parse.run.pointers.is_some() => "(q) is final, ←#n is a pointer",
            _ => "",
        }
    }

    pub fn frame(&self, index: usize) -> Frame {
        let step = &self.trace.steps[index];
        let mut frame = match (&self.narrator.parse.run.vector, self.narrator.lr_table()) {
            (Some(vector), _) => self.earley_frame(vector, step),
            (None, Some(table)) => self.bottom_up_frame(table, index),
            (None, None) => self.top_down_frame(step),
        };
        frame.answer.is_error = matches!(step.action, Action::Error(_));
        frame
    }

    pub fn column(&self, id: ColumnId) -> Column {
        match (id, &self.narrator.parse.run.vector, self.narrator.lr_table()) {
            (ColumnId::Set(set), Some(vector), _) => self.set_column(vector, set),
            (ColumnId::Open(entry, element), _, Some(table)) => {
                self.macro_state_column(table, entry, element)
            }
            (ColumnId::Closed(entry), ..) => {
                Column { title: self.narrator.entry(entry).plain().to_owned(), ..Column::default() }
            }
            _ => Column { title: "…".to_owned(), ..Column::default() },
        }
    }

    /// A frame that lists `candidates`, and asks for the move if one of several is taken.
    fn choice(&self, step: &Step, candidates: Vec<Candidate>) -> Frame {
        let is_asked = candidates.len() > 1 && candidates.iter().any(|own| own.is_chosen);
        let question = is_asked.then(|| "Which move comes next?".to_owned());
        let mut frame = Frame { question, ..Frame::default() };
        for (index, candidate) in candidates.into_iter().enumerate() {
            if candidate.is_chosen {
                frame.answer.chosen = Some(frame.offers.len());
            } else if index >= self.most_offers {
                continue;
            }
            let is_wrong = is_asked && !candidate.is_chosen;
            frame.offers.push(Offer {
                objection: is_wrong.then(|| self.objection(step, &candidate)),
                guide: self.narrator.names.short_set(&candidate.guide, MOST_GUIDE_TOKENS),
                label: candidate.label,
            });
        }
        frame
    }

    /// Why `candidate` is not the move of this step.
    fn objection(&self, step: &Step, candidate: &Candidate) -> String {
        let Candidate { label, guide, .. } = candidate;
        let token = self.next_in_prose(step);
        let is_guided = self.narrator.next_terminal(step).is_some_and(|next| guide.contains(next));
        match step.action {
            Action::Take(_, 0) => {
                format!("{label} is not the next in turn; backtracking tries the moves in order.")
            }
            _ if is_guided => {
                format!("{token} guides {label}, but it guides another move too, which wins here.")
            }
            _ => {
                let guide = self.narrator.names.short_set(guide, MOST_TOKENS);
                format!("{label} needs a token of {guide}, and the next token is {token}.")
            }
        }
    }

    fn next_in_prose(&self, step: &Step) -> String {
        match self.narrator.next_terminal(step) {
            Some(terminal) => self.narrator.names.in_prose(terminal),
            None => self.narrator.found(step.position as usize),
        }
    }

    /// `expected …, found …` for the error with this index.
    fn mistake(&self, index: u32) -> String {
        let error = &self.narrator.parse.errors()[index as usize];
        let expected = self.narrator.names.one_of(&error.expected, MOST_TOKENS);
        format!("expected {expected}, found {}", self.narrator.found(error.token))
    }
}
