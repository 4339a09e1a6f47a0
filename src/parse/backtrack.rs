//! The lecture's nondeterministic recognizer: it uses no guide sets, tries each move in turn, and
//! retreats from dead ends.

use super::outcome::{Run, SyntaxError};
use super::trace::{Action, Recorder, Stack, too_many_steps};
use super::tree::Label;
use crate::analysis::{Analysis, Move, Union};
use crate::grammar::{Diagnostic, Remedy, Symbol, advice};
use crate::lexer::Token;
use crate::network::StateId;

#[derive(Clone, Copy)]
struct Configuration {
    stack: Stack,
    position: usize,
    tree_size: usize,
    /// The step at which it was first reached.
    step: u32,
    /// How many of its moves have been tried.
    tried: usize,
    /// On the path: the configuration that made the open call, and the one before this in the
    /// same call if no token was read since.
    caller: Option<usize>,
    idle_since: Option<usize>,
}

/// The grammar must not be left-recursive.
pub(super) fn run(
    analysis: &Analysis,
    tokens: &[Token],
    mut recorder: Recorder,
) -> Result<Run, Diagnostic> {
    let (network, most) = (analysis.network(), analysis.grammar().limits.steps);
    let (last, end) = (tokens.len() - 1, analysis.grammar().end());
    let stack = recorder.start(network);
    let mut path = vec![Configuration {
        stack,
        position: 0,
        tree_size: 1,
        step: 0,
        tried: 0,
        caller: None,
        idle_since: None,
    }];
    let (mut furthest, mut expected) = (0, Union::default());
    let mut dead_end = None;
    let mut steps = 0;
    while let Some(&here @ Configuration { stack, position, tried, .. }) = path.last() {
        let Some(state) = recorder.trace.active(stack) else { break };
        if position > furthest {
            furthest = position;
            expected.clear();
        }
        let mut is_possible = |step: Move| {
            let wanted = match step.arc().map(|arc| network.arc(arc).symbol) {
                Some(Symbol::Terminal(terminal)) => terminal,
                None if stack.height == 1 => end,
                Some(Symbol::Rule(_)) | None => return true,
            };
            if position == furthest {
                expected.insert(wanted);
            }
            wanted == tokens[position].terminal
        };
        let mut untried = analysis.moves(state).map(|(step, _)| step).enumerate().skip(tried);
        let next = untried
            .find(|&(_, step)| is_possible(step))
            .filter(|_| tried > 0 || !spins(&recorder, &path, state));
        let Some((index, step)) = next else {
            dead_end.get_or_insert(here);
            path.pop();
            continue;
        };
        if let Some(stuck) = dead_end.take() {
            recorder.step(stuck.stack, stuck.position, Action::Retreat(here.step))?;
            recorder.prune(here.tree_size);
        }
        steps += 1;
        if steps > most {
            return Err(too_many_steps(most).with_hint(advice![
                Remedy::MoreSteps,
                " raises the limit; ",
                Remedy::Method("earley"),
                " never needs to"
            ]));
        }
        if step == Move::Return && stack.height == 1 {
            recorder.step(stack, position, Action::Accept)?;
            let (tree, trace) = recorder.finish();
            return Ok(Run { trees: vec![tree], trace, ..Run::default() });
        }
        recorder.step(stack, position, Action::Take(step, 0))?;
        let top = path.len() - 1;
        path[top].tried = index + 1;
        let stack = recorder.apply(network, stack, step, Some(Label::Token(position as u32)));
        let position = last.min(position + usize::from(matches!(step, Move::Shift(_))));
        let (caller, before) = match step {
            Move::Shift(_) => (here.caller, Some(top)),
            Move::Call(_) => (Some(top), None),
            Move::Return => (here.caller.and_then(|caller| path[caller].caller), here.caller),
        };
        let idle_since = before.filter(|&before| path[before].position == position);
        let (tree_size, step) = (recorder.tree_size(), recorder.now());
        path.push(Configuration { stack, position, tree_size, step, tried: 0, caller, idle_since });
    }
    if let Some(stuck) = dead_end {
        recorder.step(stuck.stack, stuck.position, Action::Error(0))?;
    }
    let errors = vec![SyntaxError::new(furthest, expected.take())];
    Ok(Run { errors, trace: recorder.finish().1, ..Run::default() })
}

/// Whether the last configuration is an earlier one again, as a loop over a nullable rule makes it.
fn spins(recorder: &Recorder, path: &[Configuration], state: StateId) -> bool {
    let last = path.last().and_then(|here| here.idle_since);
    let mut earlier = std::iter::successors(last, |&index| path[index].idle_since);
    earlier.any(|index| recorder.trace.active(path[index].stack) == Some(state))
}
