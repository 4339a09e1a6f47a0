//! The words for each step of a parse, which the trace and both steppers share.

mod items;
mod pairs;
pub(crate) mod walk;

use unicode_width::UnicodeWidthStr;

use super::names::{kind, needs_quotes};
use super::views::moves::all_moves;
use super::{Names, Text, clip};
use crate::analysis::lookahead::decisions::Settlement;
use crate::analysis::lr::{LrTable, Position};
use crate::analysis::{Analysis, Move, TokenSet};
use crate::grammar::{Symbol, TerminalId, TerminalKind, Wording, quote, visible};
use crate::network::StateId;
use crate::parse::{
    Action, COMPLETE, Cause, Engine, Entry, Label, Parse, Parser, Step, SyntaxError, Trace,
};
pub(crate) use items::{pointer, pointer_path};
pub(crate) use pairs::operation;

/// Members of a set, and columns of a token, that one step shows.
const MOST_TOKENS: usize = 8;
const WIDEST_TOKEN: usize = 20;
const LONGEST_HANDLE: usize = 9;

pub(crate) struct Narrator<'a> {
    pub names: Names<'a>,
    pub analysis: &'a Analysis,
    pub parser: &'a Parser,
    pub parse: &'a Parse,
    wording: &'a dyn Wording,
}

impl<'a> Narrator<'a> {
    pub fn new(parser: &'a Parser, parse: &'a Parse, wording: &'a dyn Wording) -> Self {
        Self {
            names: Names::new(parser.analysis().network()),
            analysis: parser.analysis(),
            parser,
            parse,
            wording,
        }
    }

    pub fn lr_table(&self) -> Option<&'a LrTable> {
        match &self.parser.engine {
            Engine::ShiftReduce(table) => Some(table),
            _ => None,
        }
    }

    /// A token of the input as it is written there.
    pub fn token(&self, index: usize) -> String {
        match self.parse.token(index) {
            (Some(terminal), _) if terminal == self.names.grammar.end() => "⊣".to_owned(),
            (_, text) if text.contains(char::is_whitespace) && text.trim().is_empty() => {
                quote(&clip(text, WIDEST_TOKEN))
            }
            (_, text) => visible(&clip(text, WIDEST_TOKEN)).into_owned(),
        }
    }

    /// A token in a sentence of prose, with its name where its text does not tell it.
    pub fn found(&self, index: usize) -> String {
        let (terminal, text) = self.parse.token(index);
        let text = quote(&clip(text, 2 * WIDEST_TOKEN));
        match terminal.map(|terminal| (terminal, &self.names.grammar[terminal].kind)) {
            None => format!("{text}, which no token matches"),
            Some((terminal, TerminalKind::Token)) => {
                format!("{} {text}", self.names.terminal(terminal))
            }
            Some((terminal, TerminalKind::End)) => self.names.in_prose(terminal),
            Some(_) => text,
        }
    }

    pub fn label(&self, label: Label) -> String {
        match label {
            Label::Rule(rule) => self.names.symbol(rule),
            Label::Missing(terminal) => format!("error: missing {}", self.names.in_prose(terminal)),
            Label::Error => "error".to_owned(),
            Label::Token(index) => match self.parse.token(index as usize) {
                (Some(terminal), text)
                    if self.names.grammar[terminal].kind == TerminalKind::Token =>
                {
                    format!(
                        "{} {}",
                        self.names.terminal(terminal),
                        visible(&clip(text, 3 * WIDEST_TOKEN))
                    )
                }
                (_, text) if !text.is_empty() && needs_quotes(text) => {
                    quote(&clip(text, 3 * WIDEST_TOKEN))
                }
                _ => self.token(index as usize),
            },
        }
    }

    pub fn message(&self, error: &SyntaxError) -> String {
        let names = &self.names;
        let cause = match error.cause {
            Some(Cause::EmptyCell(rule)) => format!("empty cell in row {}: ", names.symbol(rule)),
            Some(Cause::Mismatch(terminal)) => {
                format!("mismatched terminal, with {} on the stack: ", names.in_prose(terminal))
            }
            Some(Cause::LeftoverInput) => "leftover input, with the stack empty: ".to_owned(),
            None => String::new(),
        };
        let found = self.parse.token(error.token).0;
        if found == Some(names.grammar.end()) && error.expected.is_empty() {
            return "the rules ask for more after the end of the input".to_owned();
        }
        format!(
            "{cause}expected {}, found {}",
            names.one_of(&error.expected, usize::MAX),
            self.found(error.token)
        )
    }

    pub fn entry(&self, entry: Entry) -> Text {
        let names = &self.names;
        match entry {
            Entry::State(state) => names.state(state),
            Entry::Calling(arc) => names.state(names.network.arc(arc).from),
            Entry::Expected(symbol, _) | Entry::Shifted(Some(symbol), COMPLETE) => {
                names.symbol(symbol).into()
            }
            Entry::Shifted(Some(symbol), state) => {
                format!("{} I{state}", names.symbol(symbol)).into()
            }
            Entry::Shifted(None, state) => format!("I{state}").into(),
        }
    }

    /// As much of the top of the stack as fits in `width` columns. The top is on the right, except
    /// for the table-driven parser, whose stack reads as the rest of a sentential form.
    pub fn stack(&self, trace: &Trace, step: &Step, width: usize) -> Text {
        let mut shown: Vec<Text> = Vec::new();
        let mut used = 0;
        for entry in trace.entries(step.stack) {
            let text = self.entry(entry);
            used += text.plain().width() + 1;
            if used > width && !shown.is_empty() {
                break;
            }
            shown.push(text);
        }
        let is_sentential = matches!(self.parser.engine, Engine::Table(_));
        let hidden = step.stack.height as usize - shown.len();
        if hidden > 0 {
            shown.push(format!("({hidden} more)").into());
        } else if is_sentential {
            shown.push("⊣".into());
        }
        if !is_sentential {
            shown.reverse();
        }
        shown.into_iter().reduce(|all, next| all.then(" ").then(next)).unwrap_or_default()
    }

    /// As much of the remaining input as fits in `width` columns.
    pub fn remaining(&self, step: &Step, width: usize) -> String {
        let mut text = step
            .assumed
            .map_or(String::new(), |token| format!("[{}] ", self.names.terminal(token)));
        let mut used = text.width();
        for index in step.position as usize..self.parse.tokens().len() {
            let token = self.token(index);
            used += token.width();
            if index > step.position as usize && used > width {
                return text + "…";
            }
            used += 1;
            text.extend([&token, " "]);
        }
        text.trim_end().to_owned()
    }

    pub fn kind(action: Action) -> &'static str {
        match action {
            Action::Take(step, _) => kind(step),
            Action::Retreat(_) => "retreat",
            Action::Expand(_) => "expand",
            Action::Match => "match",
            Action::Shift(_) => "shift",
            Action::Reduce(..) => "reduce",
            Action::AddPair(_) => "pair",
            Action::AddBranch(_) => "branch",
            Action::Accept => "accept",
            Action::Error(_) => "error",
            Action::Skip => "skip",
        }
    }

    fn production(&self, index: usize) -> String {
        let production = self
            .parser
            .productions()
            .map(|classical| self.names.production(&classical.productions[index]));
        format!("{}: {}", index + 1, clip(&production.unwrap_or_default(), 50))
    }

    pub fn action(&self, trace: &Trace, step: &Step) -> String {
        let kind = Self::kind(step.action);
        let token = self.token(step.position as usize);
        match step.action {
            Action::Take(own, _) => clip(&self.names.step(own), 50),
            Action::Retreat(to) => format!("{kind} to step {}", to + 1),
            Action::Expand(production) => {
                format!("{kind} {}", self.production(production as usize))
            }
            Action::Match | Action::Skip => format!("{kind} {token}"),
            Action::Shift(state) => format!("{kind} {token}, to I{state}"),
            Action::Reduce(core, length) => {
                match self.lr_table().map(|table| table.cores[core].position) {
                    Some(Position::Dot { production, .. }) => {
                        format!("{kind} {}", self.production(production))
                    }
                    Some(Position::State(state)) => {
                        let rule = self.names.symbol(self.names.network.rule_of(state));
                        let handle = self.handle(trace, step, length as usize);
                        clip(&format!("{kind} {rule} → {handle}"), 60)
                    }
                    _ => kind.to_owned(),
                }
            }
            Action::AddPair(_) | Action::AddBranch(_) | Action::Accept | Action::Error(_) => {
                kind.to_owned()
            }
        }
    }

    /// The symbols that a reduction of the pilot takes off the stack, or the last of many.
    fn handle(&self, trace: &Trace, step: &Step, length: usize) -> String {
        let mut symbols: Vec<Symbol> = Vec::new();
        for entry in trace.entries(step.stack).take(length.min(LONGEST_HANDLE)) {
            if let Entry::Shifted(Some(symbol), _) = entry {
                symbols.insert(0, symbol);
            }
        }
        let cut = if length > LONGEST_HANDLE { "… " } else { "" };
        format!("{cut}{}", self.names.symbols(&symbols))
    }

    pub fn next_terminal(&self, step: &Step) -> Option<TerminalId> {
        step.assumed.or(self.parse.token(step.position as usize).0)
    }

    /// The guide set of the move that a step of the network takes.
    pub fn guide(&self, trace: &Trace, step: &Step) -> Option<&'a TokenSet> {
        let Action::Take(own, _) = step.action else { return None };
        Some(self.analysis.guide(trace.active(step.stack)?, own))
    }

    fn is_greedy(&self, state: StateId, step: &Step) -> bool {
        let Engine::Deterministic(decisions) = &self.parser.engine else { return false };
        let Some(Settlement::Prefer(moves)) = decisions.settlement(state) else { return false };
        self.next_terminal(step).is_some_and(|token| moves.contains_key(&token))
    }

    fn lookahead(&self, step: &Step, looked: u32) -> String {
        let first = step.position as usize;
        let tokens =
            (first..self.parse.tokens().len()).take(looked.min(MOST_TOKENS as u32) as usize);
        let more = if looked as usize > MOST_TOKENS { " …" } else { "" };
        tokens.map(|index| self.token(index)).collect::<Vec<_>>().join(" ") + more
    }

    /// Which of the moves of `state` a guess takes, if there are several.
    fn choice(&self, state: StateId, taken: Move) -> String {
        let moves = all_moves(self.analysis, state);
        match moves.iter().position(|&step| step == taken) {
            Some(index) if moves.len() > 1 => format!("choice {} of {}", index + 1, moves.len()),
            _ => String::new(),
        }
    }

    /// The last column of a trace: what chose the move, in a few words.
    pub fn evidence(&self, trace: &Trace, step: &Step) -> String {
        let names = &self.names;
        let text = match (step.action, trace.active(step.stack), self.guide(trace, step)) {
            (Action::Take(own, 0), Some(state), _) => self.choice(state, own),
            (Action::Take(_, 1), Some(state), Some(guide)) => {
                names.short_set(guide, MOST_TOKENS)
                    + if self.is_greedy(state, step) { " greedy" } else { "" }
            }
            (Action::Take(_, looked), ..) => format!("lookahead {}", self.lookahead(step, looked)),
            (Action::Error(index), ..) => format!(
                "expected {}",
                names.short_set(&self.parse.errors()[index as usize].expected, MOST_TOKENS)
            ),
            (Action::Retreat(_), ..) => "dead end".to_owned(),
            _ => String::new(),
        };
        clip(&text, 60)
    }
}
