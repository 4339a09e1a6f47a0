//! The frames of a stepper as JSON, so that the page's script has nothing to work out.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::parse::{Label, Trace};
use crate::render::format::html::inline;
use crate::render::narration::Narrator;
use crate::render::narration::walk::{self, ColumnId, Memory, Picture, Role, Walk};

/// What a page holds of a long parse: steps, entries of one stack, moves of one state, and tokens
/// past the last one that is read.
pub(super) const MOST_STEPS: usize = 3000;
const MOST_ENTRIES: usize = 12;
const MOST_OFFERS: usize = 16;
const MOST_UNREAD: usize = 100;

/// What `stepper.js` plays. The parts are those of [`walk`].
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Story {
    memory: &'static str,
    memory_title: &'static str,
    legend: &'static str,
    tokens: Vec<String>,
    nodes: Vec<Node>,
    /// Each once; frames have their indices.
    columns: Vec<Column>,
    frames: Vec<Frame>,
    /// The steps of the whole trace.
    total: usize,
    /// The pictures that the frames show.
    #[serde(skip)]
    pub pictures: BTreeSet<Picture>,
    #[serde(skip)]
    column_indices: FxHashMap<ColumnId, usize>,
}

/// A node of the tree, which is there from the step `born` up to the step `gone`.
#[derive(Serialize)]
struct Node {
    text: String,
    kind: &'static str,
    parent: Option<usize>,
    born: u32,
    gone: u32,
}

#[derive(Serialize)]
struct Column {
    title: String,
    lines: Vec<Line>,
    closure: Option<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    number: usize,
    html: String,
    note: String,
    in_tree: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Frame {
    /// HTML, the top first. Empty where there are columns.
    stack: Vec<String>,
    /// How many entries are left out.
    beneath: usize,
    columns: Vec<usize>,
    newest: Option<usize>,
    shows_tree_lines: bool,
    position: u32,
    assumed: Option<String>,
    offers_title: String,
    offers: Vec<Offer>,
    question: Option<String>,
    picture: Option<String>,
    lit: Vec<String>,
    answer: Answer,
    over: usize,
    out: usize,
}

#[derive(Serialize)]
struct Answer {
    chosen: Option<usize>,
    why: String,
    error: bool,
    /// The column, the line and the role of each.
    marks: Vec<(usize, usize, &'static str)>,
    lit: Vec<String>,
}

#[derive(Serialize)]
struct Offer {
    label: String,
    guide: String,
    objection: Option<String>,
}

/// What the script knows a picture by.
pub(super) fn picture_id(picture: Picture) -> String {
    match picture {
        Picture::Machine(rule) => format!("machine-{}", rule.index()),
        Picture::Automaton => "automaton".to_owned(),
    }
}

impl Story {
    pub fn new(narrator: &Narrator, trace: &Trace) -> Self {
        let walk = Walk { narrator, trace, most_offers: MOST_OFFERS };
        let steps = &trace.steps[..trace.steps.len().min(MOST_STEPS)];
        let read = steps.iter().map(|step| step.position as usize).max().unwrap_or(0);
        let tokens = 0..narrator.parse.tokens().len().min(read + MOST_UNREAD);
        let mut story = Self {
            memory: match walk.memory() {
                Memory::Stack => "stack",
                Memory::MacroStates => "macro-states",
                Memory::Vector => "vector",
            },
            memory_title: walk.memory_title(),
            legend: walk.legend(),
            tokens: tokens.map(|index| narrator.token(index)).collect(),
            nodes: nodes(&walk, steps.len()),
            columns: Vec::new(),
            frames: Vec::new(),
            total: trace.steps.len(),
            pictures: BTreeSet::new(),
            column_indices: FxHashMap::default(),
        };
        for index in 0..steps.len() {
            story.add_frame(&walk, index);
        }
        story
    }

    fn add_frame(&mut self, walk: &Walk, index: usize) {
        let Walk { narrator, trace, .. } = *walk;
        let step = &trace.steps[index];
        let frame = walk.frame(index);
        self.pictures.extend(frame.picture);
        let columns = frame.columns.iter().map(|&id| self.column_index(walk, id)).collect();
        let height = if frame.columns.is_empty() { step.stack.height as usize } else { 0 };
        let entries = trace.entries(step.stack).take(height.min(MOST_ENTRIES));
        let offer = |walk::Offer { label, guide, objection }| Offer { label, guide, objection };
        self.frames.push(Frame {
            stack: entries.map(|entry| inline(&narrator.entry(entry))).collect(),
            beneath: height.saturating_sub(MOST_ENTRIES),
            columns,
            newest: frame.newest,
            shows_tree_lines: frame.shows_tree_lines,
            position: step.position,
            assumed: step.assumed.map(|token| narrator.names.terminal(token).to_owned()),
            offers_title: frame.offers_title,
            offers: frame.offers.into_iter().map(offer).collect(),
            question: frame.question,
            picture: frame.picture.map(picture_id),
            lit: frame.lit,
            answer: answer(frame.answer),
            over: trace.over(index),
            out: trace.out(index),
        });
    }

    fn column_index(&mut self, walk: &Walk, id: ColumnId) -> usize {
        *self.column_indices.entry(id).or_insert_with(|| {
            let walk::Column { title, lines, closure } = walk.column(id);
            let lines = lines.into_iter().map(|line| Line {
                number: line.number,
                html: inline(&line.text),
                note: line.note,
                in_tree: line.is_in_tree,
            });
            self.columns.push(Column { title, lines: lines.collect(), closure });
            self.columns.len() - 1
        })
    }
}

fn answer(walk::Answer { chosen, why, is_error, marks, lit }: walk::Answer) -> Answer {
    let marks = marks.iter().map(|mark| {
        (mark.column, mark.line, if mark.role == Role::Subject { "subject" } else { "source" })
    });
    Answer { chosen, why, error: is_error, marks: marks.collect(), lit }
}

/// The nodes that are in the tree at any of the first `step_count` steps.
fn nodes(walk: &Walk, step_count: usize) -> Vec<Node> {
    let mut nodes = Vec::new();
    // For each ancestor of the next node, its index if it is shown.
    let mut ancestors: Vec<Option<usize>> = Vec::new();
    for (node, life) in &walk.trace.nodes {
        ancestors.truncate(node.depth as usize);
        if life.start as usize >= step_count {
            ancestors.push(None);
            continue;
        }
        let parent = ancestors.last().copied().flatten();
        ancestors.push(Some(nodes.len()));
        let kind = match node.label {
            Label::Rule(_) => "nonterminal",
            Label::Token(_) => "token",
            Label::Missing(_) | Label::Error => "error",
        };
        let text = walk.narrator.label(node.label);
        nodes.push(Node { text, kind, parent, born: life.start, gone: life.end });
    }
    nodes
}
