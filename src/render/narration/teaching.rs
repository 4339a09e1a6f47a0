//! What the steppers add to a trace: the moves on offer, why one is taken, and why not another.

use super::{MOST_TOKENS, Narrator};
use crate::analysis::{Move, TokenSet};
use crate::grammar::{Remedy, Symbol, quote};
use crate::parse::{Action, COMPLETE, Engine, Entry, Step, Trace};
use crate::render::views::items;
use crate::render::views::moves::{all_moves, bundles};

/// One thing that the recognizer could do at a step.
pub(crate) struct Offer {
    pub label: String,
    /// The tokens that guide it.
    pub guide: TokenSet,
    pub is_chosen: bool,
}

impl Narrator<'_> {
    /// The moves of the active state, the productions of the rule on top, or the actions of the
    /// bottom-up state.
    pub fn offers(&self, trace: &Trace, step: &Step) -> Vec<Offer> {
        let names = &self.names;
        match (
            trace.split(step.stack).map(|(top, _)| top),
            self.parser.productions(),
            self.lr_table(),
        ) {
            (Some(Entry::State(state)), ..) => {
                let chosen = match step.action {
                    Action::Take(own, _) => Some(own),
                    Action::Accept => Some(Move::Return),
                    _ => None,
                };
                let bundles =
                    bundles(self.analysis, names, state, &all_moves(self.analysis, state))
                        .into_iter();
                bundles
                    .map(|own| Offer {
                        is_chosen: chosen.is_some_and(|c| own.steps.contains(&c)),
                        label: own.label,
                        guide: own.guide,
                    })
                    .collect()
            }
            (Some(Entry::Expected(Symbol::Terminal(terminal), _)), ..) => {
                let (label, guide) = (
                    format!("match {}", names.terminal(terminal)),
                    TokenSet::from_iter([terminal]),
                );
                vec![Offer { label, guide, is_chosen: step.action == Action::Match }]
            }
            (Some(Entry::Expected(Symbol::Rule(rule), _)), Some(classical), _) => {
                let offer = |&index: &usize| Offer {
                    label: format!("expand {}", self.production(index)),
                    guide: classical.productions[index].predict.clone(),
                    is_chosen: step.action == Action::Expand(index as u32),
                };
                classical.productions_of(rule).iter().map(offer).collect()
            }
            (Some(Entry::Shifted(_, state)), _, Some(table)) if state != COMPLETE => {
                let shifts = table.states[state as usize].shifts().map(|(token, to)| Offer {
                    label: format!("shift {}, to I{to}", names.terminal(token)),
                    guide: TokenSet::from_iter([token]),
                    is_chosen: step.action == Action::Shift(to as u32),
                });
                let reductions = table.reductions(state as usize).map(|(core, tokens)| {
                    let is_start = table.cores[core].rule.is_none();
                    Offer {
                        label: if is_start {
                            "accept".to_owned()
                        } else {
                            format!("reduce by {}", items::item(table, names, core).plain())
                        },
                        guide: tokens.clone(),
                        is_chosen: matches!(step.action, Action::Reduce(own, _) if own == core)
                            || is_start && step.action == Action::Accept,
                    }
                });
                shifts.chain(reductions).collect()
            }
            _ => Vec::new(),
        }
    }

    fn next_in_prose(&self, step: &Step) -> String {
        self.next_terminal(step).map_or_else(
            || self.found(step.position as usize),
            |terminal| self.names.in_prose(terminal),
        )
    }

    /// One sentence that says why this step is taken.
    pub fn why(&self, trace: &Trace, step: &Step) -> String {
        let (names, token) = (&self.names, self.next_in_prose(step));
        let top = trace
            .split(step.stack)
            .map_or(String::new(), |(top, _)| self.entry(top).plain().to_owned());
        let assumed = if step.assumed.is_some() { ", which error recovery assumes," } else { "" };
        match step.action {
            Action::Take(own, looked) => {
                let reason = match (looked, trace.active(step.stack), self.guide(trace, step)) {
                    (0, ..) if matches!(self.parser.engine, Engine::Backtrack) => {
                        format!("This is the next move of {top} that has not been tried")
                    }
                    (0, ..) => {
                        "Earley's recognizer found that this move leads to a tree".to_owned()
                    }
                    (1, Some(state), _) if self.is_greedy(state, step) => format!(
                        "{token} guides several moves of {top}, and {} prefers this one",
                        self.wording.name(&Remedy::Greedy)
                    ),
                    (1, _, Some(guide)) => format!(
                        "The next token, {token},{} is in the guide set {}",
                        assumed.trim_start_matches(','),
                        names.short_set(guide, MOST_TOKENS)
                    ),
                    _ => format!("Only this move can go on with {}", self.lookahead(step, looked)),
                };
                format!("{reason}, so {}.", self.effect(trace, step, own, &top))
            }
            Action::Retreat(to) => format!(
                "No move is left in {top} on {token}, so go back to the choice of step {}.",
                to + 1
            ),
            Action::Expand(index) => {
                format!("The table has production {} in row {top} under {token}.", index + 1)
            }
            Action::Match => {
                format!("The top of the stack is the next token, {token}, so both go.")
            }
            Action::Shift(state) => {
                format!("The state on top has a move on {token}, so push it with I{state}.")
            }
            Action::Reduce(_, length) => {
                let handle = match length {
                    0 => "empty".to_owned(),
                    1 => "the top symbol".to_owned(),
                    _ => format!("the top {length} symbols"),
                };
                format!("A final item reduces on {token}, and its handle is {handle}.")
            }
            Action::Accept if trace.active(step.stack).is_some() => format!(
                "The stack is the final state {top} alone and the input is at its end: accept."
            ),
            Action::Accept => {
                "The axiom is complete and the input is at its end: accept.".to_owned()
            }
            Action::Error(index) => {
                let error = &self.parse.errors()[index as usize];
                format!(
                    "No move applies: expected {}, found {}.",
                    names.one_of(&error.expected, MOST_TOKENS),
                    self.found(error.token)
                )
            }
            Action::Skip => {
                format!("Error recovery skips {}.", quote(&self.token(step.position as usize)))
            }
        }
    }

    fn effect(&self, trace: &Trace, step: &Step, own: Move, top: &str) -> String {
        let (names, network) = (&self.names, self.names.network);
        match (own.arc().map(|arc| network.arc(arc)), trace.entries(step.stack).nth(1)) {
            (Some(arc), _) => match arc.callee() {
                Some(callee) => format!(
                    "call {}: push {}",
                    names.symbol(callee),
                    network.state_name(network.initial(callee))
                ),
                None => format!("shift it and go to {}", network.state_name(arc.to)),
            },
            (None, Some(Entry::Calling(call))) => format!(
                "return: pop {top} and go on in {}",
                network.state_name(network.arc(call).to)
            ),
            (None, _) => "return".to_owned(),
        }
    }

    /// Why `offer` is not the move of this step.
    pub fn objection(&self, step: &Step, offer: &Offer) -> String {
        let (token, guide) =
            (self.next_in_prose(step), self.names.short_set(&offer.guide, MOST_TOKENS));
        if self.next_terminal(step).is_some_and(|terminal| offer.guide.contains(terminal)) {
            format!(
                "{token} is in the guide set {guide} of {}, but it guides another move too, and that one is taken here.",
                offer.label
            )
        } else {
            format!("{} needs a token of {guide}, and the next token is {token}.", offer.label)
        }
    }
}
