//! A trace with every step already in words, so that the page's script has nothing to work out.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::analysis::Move;
use crate::grammar::RuleId;
use crate::parse::{Action, Label, Step, Trace};
use crate::render::format::html::inline;
use crate::render::narration::Narrator;
use crate::render::picture::kinds::{move_key, state_key};

/// What a page holds of a long parse: steps, entries of one stack, and moves of one state.
const MOST_STEPS: usize = 3000;
const MOST_ENTRIES: usize = 12;
const MOST_OFFERS: usize = 16;

fn shown(trace: &Trace) -> &[Step] {
    &trace.steps[..trace.steps.len().min(MOST_STEPS)]
}

pub(crate) fn machines_used(narrator: &Narrator, trace: &Trace) -> BTreeSet<RuleId> {
    let states = shown(trace).iter().filter_map(|step| trace.active(step.stack));
    states.map(|state| narrator.names.network.rule_of(state)).collect()
}

pub(crate) fn story(narrator: &Narrator, trace: &Trace) -> Value {
    let (steps, names) = (shown(trace), &narrator.names);
    let frame = |(index, step): (usize, &Step)| {
        let stack = trace
            .entries(step.stack)
            .take(MOST_ENTRIES)
            .map(|entry| inline(&narrator.entry(entry)));
        let offers = narrator.offers(trace, step).into_iter().enumerate();
        let offers = offers.filter(|(index, offer)| offer.is_chosen || *index < MOST_OFFERS).map(|(_, offer)| {
            json!({"move": offer.label, "guide": names.short_set(&offer.guide, MOST_OFFERS), "chosen": offer.is_chosen})
        });
        let state = trace.active(step.stack);
        let taken = match step.action {
            Action::Take(own, _) => Some(own),
            Action::Accept => Some(Move::Return),
            _ => None,
        };
        let lit = state
            .map(state_key)
            .into_iter()
            .chain(state.zip(taken).map(|(state, own)| move_key(state, own)));
        json!({
            "stack": Value::from_iter(stack),
            "beneath": (step.stack.height as usize).saturating_sub(MOST_ENTRIES),
            "position": step.position,
            "assumed": step.assumed.map(|token| names.terminal(token)),
            "offers": Value::from_iter(offers),
            "why": narrator.why(trace, step),
            "error": matches!(step.action, Action::Error(_)),
            "machine": state.map(|state| names.network.rule_of(state).index()),
            "lit": Value::from_iter(lit),
            "over": trace.over(index),
            "out": trace.out(index),
        })
    };
    let (mut nodes, mut above) = (Vec::new(), Vec::new());
    for (node, life) in &trace.nodes {
        above.truncate(node.depth as usize);
        let is_shown = (life.start as usize) < steps.len();
        let parent: Option<usize> = above.last().copied().flatten();
        above.push(is_shown.then_some(nodes.len()));
        let kind = match node.label {
            Label::Rule(_) => "nonterminal",
            Label::Token(_) => "token",
            Label::Missing(_) | Label::Error => "error",
        };
        nodes.extend(is_shown.then(|| json!({"text": narrator.label(node.label), "kind": kind, "parent": parent, "born": life.start, "gone": life.end})));
    }
    let read = steps.iter().map(|step| step.position as usize).max().unwrap_or(0);
    let tokens =
        (0..narrator.parse.tokens.len().min(read + 100)).map(|index| narrator.token(index));
    json!({
        "tokens": Value::from_iter(tokens),
        "nodes": nodes,
        "frames": Value::from_iter(steps.iter().enumerate().map(frame)),
        "total": trace.steps.len(),
    })
}
