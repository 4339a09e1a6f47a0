//! A trace with every step already in words, so that the page's script has nothing to work out.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::grammar::RuleId;
use crate::parse::{Action, Label, Step, Trace};
use crate::render::format::html::inline;
use crate::render::narration::{Narrator, network_move};
use crate::render::picture::kinds::{move_key, state_key};

/// What a page holds of a long parse: steps, entries of one stack, moves of one state, and tokens
/// past the last one that is read.
const MOST_STEPS: usize = 3000;
const MOST_ENTRIES: usize = 12;
const MOST_OFFERS: usize = 16;
const MOST_UNREAD: usize = 100;

/// What `stepper.js` plays.
#[derive(Serialize)]
pub(crate) struct Story<'a> {
    tokens: Vec<String>,
    nodes: Vec<Node>,
    frames: Vec<Frame<'a>>,
    /// The steps of the whole trace.
    total: usize,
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

/// One step.
#[derive(Serialize)]
struct Frame<'a> {
    /// HTML, the top first.
    stack: Vec<String>,
    /// How many entries are left out.
    beneath: usize,
    position: u32,
    assumed: Option<&'a str>,
    offers: Vec<Offer>,
    why: String,
    error: bool,
    machine: Option<usize>,
    /// The keys of the state and the arc to light in the picture.
    lit: Vec<String>,
    over: usize,
    out: usize,
}

#[derive(Serialize)]
struct Offer {
    r#move: String,
    guide: String,
    chosen: bool,
}

fn shown(trace: &Trace) -> &[Step] {
    &trace.steps[..trace.steps.len().min(MOST_STEPS)]
}

pub(crate) fn machines_used(narrator: &Narrator, trace: &Trace) -> BTreeSet<RuleId> {
    let states = shown(trace).iter().filter_map(|step| trace.active(step.stack));
    states.map(|state| narrator.names.network.rule_of(state)).collect()
}

pub(crate) fn story<'a>(narrator: &'a Narrator, trace: &Trace) -> Story<'a> {
    let steps = shown(trace);
    let read = steps.iter().map(|step| step.position as usize).max().unwrap_or(0);
    let tokens = 0..narrator.parse.tokens.len().min(read + MOST_UNREAD);
    Story {
        tokens: tokens.map(|index| narrator.token(index)).collect(),
        nodes: nodes(narrator, trace),
        frames: (0..steps.len()).map(|index| frame(narrator, trace, index)).collect(),
        total: trace.steps.len(),
    }
}

fn nodes(narrator: &Narrator, trace: &Trace) -> Vec<Node> {
    let mut nodes = Vec::new();
    // For each ancestor of the next node, its index if it is shown.
    let mut ancestors: Vec<Option<usize>> = Vec::new();
    for (node, life) in &trace.nodes {
        ancestors.truncate(node.depth as usize);
        if life.start as usize >= shown(trace).len() {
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
        let text = narrator.label(node.label);
        nodes.push(Node { text, kind, parent, born: life.start, gone: life.end });
    }
    nodes
}

fn frame<'a>(narrator: &'a Narrator, trace: &Trace, index: usize) -> Frame<'a> {
    let names = &narrator.names;
    let step = &trace.steps[index];
    let state = trace.active(step.stack);
    let mut lit = Vec::new();
    if let Some(state) = state {
        lit.push(state_key(state));
        if let Some(taken) = network_move(step.action) {
            lit.push(move_key(state, taken));
        }
    }
    let entries = trace.entries(step.stack).take(MOST_ENTRIES);
    Frame {
        stack: entries.map(|entry| inline(&narrator.entry(entry))).collect(),
        beneath: (step.stack.height as usize).saturating_sub(MOST_ENTRIES),
        position: step.position,
        assumed: step.assumed.map(|token| names.terminal(token)),
        offers: offers(narrator, trace, step),
        why: narrator.why(trace, step),
        error: matches!(step.action, Action::Error(_)),
        machine: state.map(|state| names.network.rule_of(state).index()),
        lit,
        over: trace.over(index),
        out: trace.out(index),
    }
}

/// The first few, and the one that is taken.
fn offers(narrator: &Narrator, trace: &Trace, step: &Step) -> Vec<Offer> {
    let mut offers = Vec::new();
    for (index, offer) in narrator.offers(trace, step).into_iter().enumerate() {
        if offer.is_chosen || index < MOST_OFFERS {
            let guide = narrator.names.short_set(&offer.guide, MOST_OFFERS);
            offers.push(Offer { r#move: offer.label, guide, chosen: offer.is_chosen });
        }
    }
    offers
}
