//! The steps of a parse, one row each. A trace can have millions, so no row is kept.

use super::{INPUT_WIDTH, STACK_WIDTH, numbers};
use crate::parse::{Action, Engine, Step, Trace, Vector};
use crate::render::narration::{Narrator, pointer, pointer_path};
use crate::render::views::items::item;
use crate::render::{Grid, Row, Text};

/// The productions that one configuration shows of the output so far.
const OUTPUT_SHOWN: usize = 12;
/// The items that one step shows beside the one that reduces, and the lookaheads of one item.
const ITEMS_SHOWN: usize = 12;
const LOOKAHEADS_SHOWN: usize = 8;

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

    fn cells(&self, index: usize, step: &Step) -> Vec<Text> {
        let Self { narrator, trace, has_evidence } = *self;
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
        cells
    }

    fn has_items(&self) -> bool {
        self.narrator.parse.run.pointers.is_some()
    }

    /// The ELR parser's top items as `#1 ⟨state, lookaheads, pointer⟩`. Each element is on top at
    /// the step after it is pushed, so a trace has the items of the whole stack.
    fn item_lines(&self, step: &Step) -> Vec<Text> {
        let narrator = self.narrator;
        let Some(table) = narrator.lr_table() else { return Vec::new() };
        let items = narrator.top_items(step);
        let chain = narrator.pointer_chain(self.trace, step);
        let mut lines = Vec::new();
        for (index, own) in items.iter().enumerate() {
            let reduces = chain.first() == Some(&index);
            if index >= ITEMS_SHOWN && !reduces {
                continue;
            }
            let lookahead = narrator.names.short_set(&own.lookahead, LOOKAHEADS_SHOWN);
            let mut line = Text::from(format!("{} ⟨", pointer(Some(index))))
                .then(item(table, &narrator.names, own.core))
                .then(format!(", {lookahead}, {}⟩", pointer(own.pointer)));
            if reduces {
                line.push(&format!(" reduces: {}", pointer_path(&chain)));
            }
            lines.push(line);
        }
        if lines.len() < items.len() {
            lines.push(format!("and {} more", items.len() - lines.len()).into());
        }
        lines
    }

    /// A step's row with the first of `items`, and one more row for each of the others.
    fn rows_of(&self, index: usize, step: &Step, items: Vec<Text>) -> Vec<Row<'static>> {
        let mut cells = self.cells(index, step);
        let width = cells.len();
        let mut items = items.into_iter();
        if self.has_items() {
            cells.push(items.next().unwrap_or_default());
        }
        let mut rows = vec![Row { cells: cells.into(), starts_group: false }];
        for item in items {
            let mut cells = vec![Text::default(); width];
            cells.push(item);
            rows.push(Row { cells: cells.into(), starts_group: false });
        }
        rows
    }
}

impl Grid for Steps<'_> {
    fn header(&self) -> Vec<String> {
        let mut header = titles(&["Step", "Stack", "Input", "Move"]);
        if self.has_evidence {
            let is_guided = matches!(self.narrator.parser.engine, Engine::Deterministic(_));
            header.push(if is_guided { "Guide set" } else { "Note" }.to_owned());
        }
        if self.has_items() {
            header.push("Items on top".to_owned());
        }
        header
    }

    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        let steps = self.trace.steps.iter().enumerate();
        Box::new(steps.flat_map(|(index, step)| self.rows_of(index, step, self.item_lines(step))))
    }

    fn records(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        Box::new(self.trace.steps.iter().enumerate().flat_map(|(index, step)| {
            let lines = self.item_lines(step).into_iter();
            let joined = lines.reduce(|all, line| all.then("; ").then(line));
            self.rows_of(index, step, Vec::from_iter(joined))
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

/// Earley's sets, each pair with how it arose and from which.
pub(super) struct EarleyVector<'a> {
    pub narrator: &'a Narrator<'a>,
    pub vector: &'a Vector,
}

impl EarleyVector<'_> {
    /// The first row of a set names it, and the token that was read before it.
    fn row(&self, index: u32, is_first: bool) -> Row<'static> {
        let Self { narrator, vector } = *self;
        let set = vector.set_of(index);
        let pair = vector.pair(index);
        let name = if is_first { format!("E[{set}]") } else { String::new() };
        let read = if is_first && set > 0 { narrator.token(set - 1) } else { String::new() };
        let note = if narrator.names.network.is_final(pair.state) { "final" } else { "" };
        let mut cells = vec![name.into(), read.into(), narrator.pair(pair), note.into()];
        if self.has_tree() {
            cells.push(if pair.is_in_tree { "yes" } else { "" }.into());
        }
        cells.extend([narrator.way(pair.way).into(), narrator.way_sources(vector, pair.way, set)]);
        Row { cells: cells.into(), starts_group: is_first && set > 0 }
    }

    /// The second way of a pair, if it has one.
    fn again(&self, index: u32) -> Option<[Text; 2]> {
        let Self { narrator, vector } = *self;
        let way = vector.pair(index).other_way?;
        let sources = narrator.way_sources(vector, way, vector.set_of(index));
        Some([format!("or {}", narrator.way(way)).into(), sources])
    }

    fn has_tree(&self) -> bool {
        !self.vector.branches.is_empty()
    }
}

impl Grid for EarleyVector<'_> {
    fn header(&self) -> Vec<String> {
        let mut header = titles(&["Set", "After", "Item", "Note"]);
        if self.has_tree() {
            header.push("In tree".to_owned());
        }
        header.extend(titles(&["By", "From"]));
        header
    }

    /// A second way has a row of its own.
    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        let pairs = (0..self.vector.set_count()).flat_map(|set| self.vector.set(set).enumerate());
        Box::new(pairs.flat_map(|(at, index)| {
            let row = self.row(index, at == 0);
            let again = self.again(index).map(|way| {
                let mut cells = vec![Text::default(); row.cells.len() - way.len()];
                cells.extend(way);
                Row { cells: cells.into(), starts_group: false }
            });
            [row].into_iter().chain(again)
        }))
    }

    fn records(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        let sets = (0..self.vector.set_count()).map(|set| self.vector.listed(set));
        let pairs = sets.flat_map(|pairs| pairs.iter().enumerate());
        Box::new(pairs.map(|(at, &index)| self.row(index, at == 0)))
    }
}
