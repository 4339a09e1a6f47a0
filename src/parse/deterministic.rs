//! The single-state pushdown recognizer, move by move, for traces and trees.
//!
//! The mistakes and their repairs are found beforehand. The recognizer runs into each mistake, so
//! that the trace shows it. Then it edits its input, and goes back to before the edit.

use rustc_hash::FxHashMap;

use super::MOST_END_SHIFTS;
use super::outcome::{Repair, Run, SyntaxError};
use super::recorder::Recorder;
use super::trace::{Action, Stack, Step};
use super::tree::Label;
use crate::analysis::lookahead::decisions::{Choice, Decisions};
use crate::analysis::{Analysis, Move, TokenSet};
use crate::grammar::{Diagnostic, TerminalId};
use crate::network::StateId;

/// A token as the recognizer sees it, once mistakes are repaired.
#[derive(Clone, Copy)]
struct InputToken {
    terminal: TerminalId,
    /// The index of this token in the input, or of the one that it is assumed before.
    index: u32,
    is_assumed: bool,
    /// How many tokens just before that one are skipped.
    skipped: u32,
}

/// The recognizer as it stood when a token became the next one.
#[derive(Clone, Copy)]
struct Checkpoint {
    /// The index of that token in the driver's input.
    position: usize,
    stack: Stack,
    tree_size: usize,
    /// How many tokens it had looked at.
    seen: usize,
}

struct Driver<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    choices: FxHashMap<(StateId, TerminalId), Option<Choice<'a>>>,
    input: Vec<InputToken>,
    /// The index of the next token there.
    position: usize,
    /// The latest that has looked at no token which the next repair edits.
    checkpoint: Checkpoint,
    recorder: Recorder,
}

/// Runs up to each of `errors`, which were found beforehand, then goes back to its repair and on.
pub(super) fn run(
    analysis: &Analysis,
    decisions: &Decisions,
    tokens: &[TerminalId],
    mut errors: Vec<SyntaxError>,
    mut recorder: Recorder,
) -> Result<Run, Diagnostic> {
    let as_input =
        |(&terminal, index)| InputToken { terminal, index, is_assumed: false, skipped: 0 };
    let input = tokens.iter().zip(0..).map(as_input).collect();
    let stack = recorder.start(analysis.network());
    let checkpoint = Checkpoint { position: 0, stack, tree_size: recorder.tree_size(), seen: 0 };
    let choices = FxHashMap::default();
    let mut driver =
        Driver { analysis, decisions, choices, input, position: 0, checkpoint, recorder };
    for number in 0.. {
        let repair = errors.get(number).and_then(|error| error.repair.as_ref());
        let edited = repair.map_or(usize::MAX, |repair| driver.index_of(repair.at));
        let Some(stuck) = driver.run(edited)? else { break };
        let position = driver.next().index as usize;
        if number == errors.len() {
            // The language has the input, but a greedy choice has lost it.
            errors.push(SyntaxError::new(position, driver.guided(stuck)));
        }
        driver.record(stuck, Action::Error(number as u32))?;
        let Some(repair) = &errors[number].repair else {
            driver.recorder.grow(Label::Error, stuck.height);
            for index in position..tokens.len() - 1 {
                driver.recorder.grow(Label::Token(index as u32), stuck.height + 1);
            }
            break;
        };
        driver.repair(edited, repair);
    }
    let (tree, trace) = driver.recorder.finish();
    Ok(Run { errors, trees: vec![tree], trace, ..Run::default() })
}

impl Driver<'_> {
    fn next(&self) -> InputToken {
        self.input[self.position]
    }

    /// Where the token that has `index` in the user's input stands in the driver's.
    fn index_of(&self, index: usize) -> usize {
        self.input.partition_point(|it| (it.index as usize, !it.is_assumed) < (index, true))
    }

    /// Goes on from the checkpoint, and returns the stack on which it gets stuck, if it does. The
    /// next repair edits the input from the index `edited` on.
    fn run(&mut self, edited: usize) -> Result<Option<Stack>, Diagnostic> {
        let network = self.analysis.network();
        let end = self.analysis.grammar().end();
        let Checkpoint { position, mut stack, mut seen, .. } = self.checkpoint;
        self.position = position;
        let mut end_shifts = 0;
        self.skip(stack)?;
        while end_shifts < MOST_END_SHIFTS
            && let Some((step, looked)) = self.choose(stack)
        {
            let next = self.next();
            seen = seen.max(self.position + looked);
            if step == Move::Return && stack.height == 1 {
                if next.terminal != end {
                    break;
                }
                self.record(stack, Action::Accept)?;
                return Ok(None);
            }
            self.record(stack, Action::Take(step, looked as u32))?;
            let leaf = if next.is_assumed {
                Label::Missing(next.terminal)
            } else {
                Label::Token(next.index)
            };
            stack = self.recorder.apply(network, stack, step, Some(leaf));
            match step {
                Move::Shift(_) if next.terminal == end => end_shifts += 1,
                Move::Shift(_) => {
                    self.position += 1;
                    if seen <= edited {
                        stack = self.recorder.commit(stack);
                        let tree_size = self.recorder.tree_size();
                        self.checkpoint =
                            Checkpoint { position: self.position, stack, tree_size, seen };
                    }
                    self.skip(stack)?;
                }
                Move::Call(_) | Move::Return => {}
            }
        }
        Ok(Some(stack))
    }

    /// The move, and how many tokens chose it.
    fn choose(&mut self, stack: Stack) -> Option<(Move, usize)> {
        let state = self.recorder.trace.active(stack)?;
        let token = self.next().terminal;
        let cached = self.choices.entry((state, token));
        let choice = *cached.or_insert_with(|| self.decisions.choose(self.analysis, state, token));
        match choice? {
            Choice::Take(step) => Some((step, 1)),
            Choice::Look(automaton) => {
                let ahead = &self.input[self.position..];
                automaton.decide(ahead.iter().map(|token| token.terminal))
            }
        }
    }

    /// The tokens other than the next one that guide some move on top of `stack`.
    fn guided(&self, stack: Stack) -> TokenSet {
        let Some(state) = self.recorder.trace.active(stack) else { return TokenSet::default() };
        let tokens = self.analysis.moves(state).flat_map(|(_, guide)| guide.iter());
        tokens.filter(|&token| token != self.next().terminal).collect()
    }

    /// Puts the tokens that are skipped before the next one into an error node.
    fn skip(&mut self, stack: Stack) -> Result<(), Diagnostic> {
        let InputToken { index, skipped, .. } = self.next();
        for position in index - skipped..index {
            self.recorder.step(stack, position as usize, Action::Skip)?;
            if position == index - skipped {
                self.recorder.grow(Label::Error, stack.height);
            }
            self.recorder.grow(Label::Token(position), stack.height + 1);
        }
        Ok(())
    }

    /// Edits the input from the index `start` on, and takes the tree back to the checkpoint.
    fn repair(&mut self, start: usize, &Repair { at, skipped, ref assumed }: &Repair) {
        let skipped_before = self.input[start].skipped;
        let index = (at + skipped) as u32;
        let assumed = assumed.iter().map(|&terminal| InputToken {
            terminal,
            index,
            is_assumed: true,
            skipped: 0,
        });
        self.input.splice(start..start + skipped, assumed);
        self.input[start].skipped = skipped_before + skipped as u32;
        self.recorder.prune(self.checkpoint.tree_size);
    }

    fn record(&mut self, stack: Stack, action: Action) -> Result<(), Diagnostic> {
        let next = self.next();
        let assumed = next.is_assumed.then_some(next.terminal);
        self.recorder.record(Step { stack, position: next.index, assumed, action })
    }
}
