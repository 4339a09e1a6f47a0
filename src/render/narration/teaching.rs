//! What the steppers add to a trace: the moves on offer, why one is taken, and why not another.

use super::{MOST_TOKENS, Narrator, network_move};
use crate::analysis::{Move, TokenSet};
use crate::grammar::{Remedy, RuleId, Symbol, quote};
use crate::network::StateId;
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
        match trace.entries(step.stack).next() {
            Some(Entry::State(state)) => self.moves(state, step.action),
            Some(Entry::Expected(Symbol::Terminal(terminal), _)) => vec![Offer {
                label: format!("match {}", self.names.terminal(terminal)),
                guide: TokenSet::from_iter([terminal]),
                is_chosen: step.action == Action::Match,
            }],
            Some(Entry::Expected(Symbol::Rule(rule), _)) => self.expansions(rule, step.action),
            Some(Entry::Shifted(_, state)) if state != COMPLETE => {
                self.shifts_and_reductions(state as usize, step.action)
            }
            _ => Vec::new(),
        }
    }

    fn moves(&self, state: StateId, taken: Action) -> Vec<Offer> {
        let moves = all_moves(self.analysis, state);
        let mut offers = Vec::new();
        for bundle in bundles(self.analysis, &self.names, state, &moves) {
            let is_chosen = network_move(taken).is_some_and(|step| bundle.steps.contains(&step));
            offers.push(Offer { label: bundle.label, guide: bundle.guide, is_chosen });
        }
        offers
    }

    fn expansions(&self, rule: RuleId, taken: Action) -> Vec<Offer> {
        let Some(classical) = self.parser.productions() else { return Vec::new() };
        let offer = |&index: &usize| Offer {
            label: format!("expand {}", self.production(index)),
            guide: classical.productions[index].predict.clone(),
            is_chosen: taken == Action::Expand(index as u32),
        };
        classical.productions_of(rule).iter().map(offer).collect()
    }

    fn shifts_and_reductions(&self, state: usize, taken: Action) -> Vec<Offer> {
        let Some(table) = self.lr_table() else { return Vec::new() };
        let mut offers = Vec::new();
        for (token, to) in table.states[state].shifts() {
            offers.push(Offer {
                label: format!("shift {}, to I{to}", self.names.terminal(token)),
                guide: TokenSet::from_iter([token]),
                is_chosen: taken == Action::Shift(to as u32),
            });
        }
        for (core, tokens) in table.reductions(state) {
            let is_start = table.cores[core].rule.is_none();
            let label = if is_start {
                "accept".to_owned()
            } else {
                format!("reduce by {}", items::item(table, &self.names, core).plain())
            };
            let is_chosen = match taken {
                Action::Reduce(reduced, _) => reduced == core,
                _ => is_start && taken == Action::Accept,
            };
            offers.push(Offer { label, guide: tokens.clone(), is_chosen });
        }
        offers
    }

    fn next_in_prose(&self, step: &Step) -> String {
        self.next_terminal(step).map_or_else(
            || self.found(step.position as usize),
            |terminal| self.names.in_prose(terminal),
        )
    }

    /// One sentence that says why this step is taken.
    pub fn why(&self, trace: &Trace, step: &Step) -> String {
        let names = &self.names;
        let token = self.next_in_prose(step);
        let top = trace.entries(step.stack).next();
        let top = top.map_or(String::new(), |top| self.entry(top).plain().to_owned());
        match step.action {
            Action::Take(own, looked) => {
                let reason = self.reason(trace, step, looked, &top);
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

    /// What chose a move of the network, after a look at `looked` tokens.
    fn reason(&self, trace: &Trace, step: &Step, looked: u32, top: &str) -> String {
        let token = self.next_in_prose(step);
        match (looked, trace.active(step.stack), self.guide(trace, step)) {
            (0, ..) if matches!(self.parser.engine, Engine::Backtrack) => {
                format!("This is the next move of {top} that has not been tried")
            }
            (0, ..) => "Earley's recognizer found that this move leads to a tree".to_owned(),
            (1, Some(state), _) if self.is_greedy(state, step) => {
                let greedy = self.wording.name(&Remedy::Greedy);
                format!("{token} guides several moves of {top}, and {greedy} prefers this one")
            }
            (1, _, Some(guide)) => {
                let aside =
                    if step.assumed.is_some() { " which error recovery assumes," } else { "" };
                let guide = self.names.short_set(guide, MOST_TOKENS);
                format!("The next token, {token},{aside} is in the guide set {guide}")
            }
            _ => format!("Only this move can go on with {}", self.lookahead(step, looked)),
        }
    }

    /// What a move of the network does to the stack.
    fn effect(&self, trace: &Trace, step: &Step, own: Move, top: &str) -> String {
        let names = &self.names;
        let network = names.network;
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
        let token = self.next_in_prose(step);
        let guide = self.names.short_set(&offer.guide, MOST_TOKENS);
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
