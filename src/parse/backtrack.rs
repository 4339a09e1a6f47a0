//! The nondeterministic pushdown recognizer, run by backtracking.
//!
//! It uses no guide sets. It tries each move in turn, depth first, and retreats from dead ends.
//! The grammar must not be left-recursive, or the search would descend for ever.

use super::outcome::{Run, SyntaxError};
use super::recorder::{Recorder, too_many_steps};
use super::trace::{Action, Stack};
use super::tree::Label;
use crate::analysis::{Analysis, Move, Union};
use crate::grammar::{Budget, Diagnostic, Remedy, Symbol, TerminalId, advice};
use crate::network::StateId;

#[derive(Clone, Copy)]
struct Configuration {
    stack: Stack,
    position: usize,
    /// Whether the end marker has been matched.
    has_ended: bool,
    tree_size: usize,
    /// The step at which it was first reached.
    step: u32,
    /// How many of its moves have been tried.
    tried: usize,
    /// The index on the path of the configuration that made the open call.
    caller: Option<usize>,
    /// The same of the configuration before this in the same call, if no token was read since.
    idle_since: Option<usize>,
}

struct Search<'a> {
    analysis: &'a Analysis,
    tokens: &'a [TerminalId],
    recorder: Recorder,
    /// The configurations from the first to the current one.
    path: Vec<Configuration>,
    /// The furthest position that was reached, and the tokens that were wanted there.
    furthest: usize,
    expected: Union,
}

pub(super) fn run(
    analysis: &Analysis,
    tokens: &[TerminalId],
    mut recorder: Recorder,
    job: &Budget,
) -> Result<Run, Diagnostic> {
    let most = analysis.grammar().limits.steps;
    let mut budget = job.aside(most as u64);
    let stack = recorder.start(analysis.network());
    let start = Configuration {
        stack,
        position: 0,
        has_ended: false,
        tree_size: recorder.tree_size(),
        step: 0,
        tried: 0,
        caller: None,
        idle_since: None,
    };
    let mut search = Search {
        analysis,
        tokens,
        recorder,
        path: vec![start],
        furthest: 0,
        expected: Union::default(),
    };
    let mut dead_end = None;
    while let Some(&here) = search.path.last() {
        let Some(step) = search.next_move(here) else {
            dead_end.get_or_insert(here);
            search.path.pop();
            continue;
        };
        if let Some(stuck) = dead_end.take() {
            search.recorder.step(stuck.stack, stuck.position, Action::Retreat(here.step))?;
            search.recorder.prune(here.tree_size);
        }
        budget.spend(1).map_err(|_| refusal(most))?;
        if step == Move::Return && here.stack.height == 1 {
            search.recorder.step(here.stack, here.position, Action::Accept)?;
            let (tree, trace) = search.recorder.finish();
            return Ok(Run { trees: vec![tree], trace, ..Run::default() });
        }
        search.recorder.step(here.stack, here.position, Action::Take(step, 0))?;
        search.advance(here, step);
    }
    if let Some(stuck) = dead_end {
        search.recorder.step(stuck.stack, stuck.position, Action::Error(0))?;
    }
    let errors = vec![SyntaxError::new(search.furthest, search.expected.take())];
    Ok(Run { errors, trace: search.recorder.finish().1, ..Run::default() })
}

fn refusal(most: usize) -> Diagnostic {
    let hint = advice![
        Remedy::MoreSteps,
        " raises the limit; ",
        Remedy::Method("earley"),
        " never needs to"
    ];
    too_many_steps(most).with_hint(hint)
}

impl Search<'_> {
    /// The first move of the last configuration that is possible and has not been tried.
    fn next_move(&mut self, here: Configuration) -> Option<Move> {
        let state = self.recorder.trace.active(here.stack)?;
        if here.position > self.furthest {
            self.furthest = here.position;
            self.expected.clear();
        }
        let mut untried = self.analysis.moves(state).enumerate().skip(here.tried);
        let (index, (step, _)) = untried.find(|&(_, (step, _))| self.is_possible(here, step))?;
        if here.tried == 0 && self.repeats_itself(here, state) {
            return None;
        }
        self.path.last_mut()?.tried = index + 1;
        Some(step)
    }

    /// Also notes the token that the move wants, for the error message.
    fn is_possible(&mut self, here: Configuration, step: Move) -> bool {
        let wanted = match step.arc().map(|arc| self.analysis.network().arc(arc).symbol) {
            Some(Symbol::Terminal(terminal)) => terminal,
            Some(Symbol::Rule(_)) => return !self.recurses_at_end(here),
            None if here.stack.height == 1 => self.analysis.grammar().end(),
            None => return true,
        };
        if here.position == self.furthest && !here.has_ended {
            self.expected.insert(wanted);
        }
        wanted == self.tokens[here.position]
    }

    /// Whether a configuration is an earlier one again, as a loop over a nullable rule makes it.
    fn repeats_itself(&self, here: Configuration, state: StateId) -> bool {
        let mut earlier =
            std::iter::successors(here.idle_since, |&index| self.path[index].idle_since);
        earlier.any(|index| self.recorder.trace.active(self.path[index].stack) == Some(state))
    }

    /// Whether the input has ended, and an open call was made from this same state since. Rules
    /// that match the end marker can do that for ever, and the inner call can do nothing new.
    fn recurses_at_end(&self, here: Configuration) -> bool {
        if !self.analysis.mentions_end() {
            return false;
        }
        let caller = |callee: &Configuration| callee.caller.map(|index| self.path[index]);
        let callers = std::iter::successors(caller(&here), caller);
        let trace = &self.recorder.trace;
        callers
            .take_while(|caller| caller.position == self.tokens.len() - 1)
            .any(|caller| trace.active(caller.stack) == trace.active(here.stack))
    }

    /// Makes a move from the last configuration, and puts the result on the path.
    fn advance(&mut self, here: Configuration, step: Move) {
        let leaf = Label::Token(here.position as u32);
        let stack = self.recorder.apply(self.analysis.network(), here.stack, step, Some(leaf));
        let consumed = usize::from(matches!(step, Move::Shift(_)));
        let position = (here.position + consumed).min(self.tokens.len() - 1);
        let top = self.path.len() - 1;
        let (caller, before) = match step {
            Move::Shift(_) => (here.caller, Some(top)),
            Move::Call(_) => (Some(top), None),
            Move::Return => (here.caller.and_then(|caller| self.path[caller].caller), here.caller),
        };
        self.path.push(Configuration {
            stack,
            position,
            has_ended: here.has_ended || here.position + consumed > position,
            tree_size: self.recorder.tree_size(),
            step: self.recorder.now(),
            tried: 0,
            caller,
            idle_since: before.filter(|&before| self.path[before].position == position),
        });
    }
}
