//! The frames of the network's recognizers and of the table-driven parser.

use super::{Candidate, Frame, Picture, Walk};
use crate::analysis::{Move, TokenSet};
use crate::grammar::{Remedy, Symbol, quote};
use crate::network::StateId;
use crate::parse::{Action, Entry, Step};
use crate::render::narration::MOST_TOKENS;
use crate::render::picture::kinds::{move_key, state_key};
use crate::render::views::moves::{all_moves, bundles};

/// The move of the network that an action makes. To accept is to return from the axiom.
fn network_move(action: Action) -> Option<Move> {
    match action {
        Action::Take(step, _) => Some(step),
        Action::Accept => Some(Move::Return),
        _ => None,
    }
}

impl Walk<'_> {
    pub(super) fn top_down_frame(&self, step: &Step) -> Frame {
        let top = self.trace.split(step.stack).map(|(top, _)| top);
        let candidates = match top {
            Some(Entry::State(state)) => self.moves_of(state, step),
            Some(Entry::Expected(symbol, _)) => self.expansions_of(symbol, step),
            _ => Vec::new(),
        };
        let name = top.map(|top| self.narrator.entry(top).plain().to_owned());
        let mut frame = self.choice(step, candidates);
        frame.offers_title =
            name.as_ref().map_or("Moves".to_owned(), |name| format!("Moves of {name}"));
        frame.answer.why = self.top_down_why(step, &name.unwrap_or_default());
        if let Some(Entry::State(state)) = top {
            frame.picture = Some(Picture::Machine(self.narrator.names.network.rule_of(state)));
            frame.lit.push(state_key(state));
            frame.answer.lit.extend(network_move(step.action).map(|taken| move_key(state, taken)));
        }
        frame
    }

    fn moves_of(&self, state: StateId, step: &Step) -> Vec<Candidate> {
        let analysis = self.narrator.analysis;
        let taken = network_move(step.action);
        let bundles = bundles(analysis, &self.narrator.names, state, &all_moves(analysis, state));
        let candidates = bundles.into_iter().map(|bundle| Candidate {
            is_chosen: taken.is_some_and(|taken| bundle.steps.contains(&taken)),
            label: bundle.label,
            guide: bundle.guide,
        });
        candidates.collect()
    }

    /// The productions of a rule, or the match of a terminal.
    fn expansions_of(&self, symbol: Symbol, step: &Step) -> Vec<Candidate> {
        let narrator = self.narrator;
        match (symbol, narrator.parser.productions()) {
            (Symbol::Terminal(terminal), _) => vec![Candidate {
                label: format!("match {}", narrator.names.terminal(terminal)),
                guide: TokenSet::from_iter([terminal]),
                is_chosen: step.action == Action::Match,
            }],
            (Symbol::Rule(rule), Some(classical)) => {
                let candidate = |&index: &usize| Candidate {
                    label: format!("expand {}", narrator.production(index)),
                    guide: classical.productions[index].predict.clone(),
                    is_chosen: step.action == Action::Expand(index as u32),
                };
                classical.productions_of(rule).iter().map(candidate).collect()
            }
            (Symbol::Rule(_), None) => Vec::new(),
        }
    }

    /// One sentence that says why this step is taken, with `top` on the stack.
    fn top_down_why(&self, step: &Step, top: &str) -> String {
        let token = self.next_in_prose(step);
        match step.action {
            Action::Take(own, looked) => {
                format!("{}, so {}.", self.reason(step, looked, top), self.effect(step, own, top))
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
            Action::Error(index) => format!("No move applies: {}.", self.mistake(index)),
            Action::Skip => {
                let skipped = self.narrator.token(step.position as usize);
                format!("Error recovery skips {}.", quote(&skipped))
            }
            _ if self.trace.active(step.stack).is_some() => format!(
                "The stack is the final state {top} alone and the input is at its end: accept."
            ),
            _ => "The axiom is complete and the input is at its end: accept.".to_owned(),
        }
    }

    /// What chose a move of the network, after a look at this many tokens.
    fn reason(&self, step: &Step, looked: u32, top: &str) -> String {
        let narrator = self.narrator;
        let token = self.next_in_prose(step);
        match (looked, self.trace.active(step.stack), narrator.guide(self.trace, step)) {
            (0, ..) => format!("This is the next move of {top} that has not been tried"),
            (1, Some(state), _) if narrator.is_greedy(state, step) => {
                let greedy = narrator.wording.name(&Remedy::Greedy);
                format!("{token} guides several moves of {top}, and {greedy} prefers this one")
            }
            (1, _, Some(guide)) => {
                let assumed = step.assumed.map_or("", |_| " which error recovery assumes,");
                let guide = narrator.names.short_set(guide, MOST_TOKENS);
                format!("The next token, {token},{assumed} is in the guide set {guide}")
            }
            _ => format!("Only this move can go on with {}", narrator.lookahead(step, looked)),
        }
    }

    fn effect(&self, step: &Step, own: Move, top: &str) -> String {
        let names = &self.narrator.names;
        let network = names.network;
        let beneath = self.trace.entries(step.stack).nth(1);
        match (own.arc().map(|arc| network.arc(arc)), beneath) {
            (Some(arc), _) => match arc.callee() {
                Some(callee) => {
                    let initial = network.state_name(network.initial(callee));
                    format!("call {}: push {initial}", names.symbol(callee))
                }
                None => format!("shift it and go to {}", network.state_name(arc.to)),
            },
            (None, Some(Entry::Calling(call))) => {
                let next = network.state_name(network.arc(call).to);
                format!("return: pop {top} and go on in {next}")
            }
            (None, _) => "return".to_owned(),
        }
    }
}
