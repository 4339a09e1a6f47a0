//! The steps of a parse, one row each. A trace can have millions, so no row is kept.

use super::{INPUT_WIDTH, STACK_WIDTH, numbers};
use crate::network::StateId;
use crate::parse::{Action, Engine, Trace};
use crate::render::narration::Narrator;
use crate::render::{Grid, Row, Text};

/// The productions that one configuration shows of the output so far.
const OUTPUT_SHOWN: usize = 12;

fn titles(titles: &[&str]) -> Vec<String> {
    titles.iter().map(|&title| title.to_owned()).collect()
}

/// The stack, the input and the move of each step, and what chose the move.
pub(super) struct Steps<'a> {
    narrator: &'a Narrator<'a>,
    trace: &'a Trace,
    /// Whether any step has something for the last column.
    has_evidence: bool,
}

impl<'a> Steps<'a> {
    pub fn new(narrator: &'a Narrator<'a>, trace: &'a Trace) -> Self {
        let has_evidence =
            trace.steps.iter().any(|step| !narrator.evidence(trace, step).is_empty());
        Self { narrator, trace, has_evidence }
    }
}

impl Grid for Steps<'_> {
    fn header(&self) -> Vec<String> {
        let mut header = titles(&["Step", "Stack", "Input", "Move"]);
        if self.has_evidence {
            let is_guided = matches!(self.narrator.parser.engine, Engine::Deterministic(_));
            header.push(if is_guided { "Guide set" } else { "Note" }.to_owned());
        }
        header
    }

    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        let Self { narrator, trace, has_evidence } = *self;
        Box::new(trace.steps.iter().enumerate().map(move |(index, step)| {
            let is_error = matches!(step.action, Action::Error(_));
            let mut cells = vec![
                (index + 1).to_string().into(),
                narrator.stack(trace, step, STACK_WIDTH),
                narrator.remaining(step, INPUT_WIDTH).into(),
                Text::from(narrator.action(trace, step)).marked(is_error),
            ];
            if has_evidence {
                cells.push(narrator.evidence(trace, step).into());
            }
            Row { cells: cells.into(), starts_group: false }
        }))
    }
}

/// The (input, stack, output) configurations of the table-driven parser.
pub(super) struct Configurations<'a> {
    pub narrator: &'a Narrator<'a>,
    pub trace: &'a Trace,
}

impl Grid for Configurations<'_> {
    fn header(&self) -> Vec<String> {
        titles(&["Step", "Input", "Stack", "Output", "Move"])
    }

    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        let Self { narrator, trace } = *self;
        let mut expanded: usize = 0;
        Box::new(trace.steps.iter().enumerate().map(move |(index, step)| {
            let start = expanded.saturating_sub(OUTPUT_SHOWN);
            let cut = if start > 0 { "… " } else { "" };
            let output = numbers(&narrator.parse.run.output[start..expanded]);
            if matches!(step.action, Action::Expand(_)) {
                expanded += 1;
            }
            let cells = vec![
                (index + 1).to_string().into(),
                narrator.remaining(step, INPUT_WIDTH).into(),
                narrator.stack(trace, step, STACK_WIDTH),
                format!("{cut}{output}").into(),
                narrator.action(trace, step).into(),
            ];
            Row { cells: cells.into(), starts_group: false }
        }))
    }
}

/// Earley's sets, each with its pairs of a state and an origin.
pub(super) struct EarleyVector<'a> {
    pub narrator: &'a Narrator<'a>,
    pub sets: &'a [Vec<(StateId, u32)>],
}

impl EarleyVector<'_> {
    /// The first row of a set names it, and the token that was read before it.
    fn row(&self, set: usize, at: usize) -> Row<'static> {
        let narrator = self.narrator;
        let (state, origin) = self.sets[set][at];
        let name = if at == 0 { format!("E[{set}]") } else { String::new() };
        let read = if at == 0 && set > 0 {
            narrator.token(set.min(narrator.parse.tokens.len()) - 1)
        } else {
            String::new()
        };
        let item = Text::from("⟨").then(narrator.names.state(state)).then(format!(", {origin}⟩"));
        let note = if narrator.names.network.is_final(state) { "final" } else { "" };
        let cells = vec![name.into(), read.into(), item, note.into()];
        Row { cells: cells.into(), starts_group: at == 0 && set > 0 }
    }
}

impl Grid for EarleyVector<'_> {
    fn header(&self) -> Vec<String> {
        titles(&["Set", "After", "Item", "Note"])
    }

    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        let sets = self.sets.iter().enumerate();
        Box::new(
            sets.flat_map(move |(set, items)| (0..items.len()).map(move |at| self.row(set, at))),
        )
    }
}
