//! The deterministic recognizer with nothing to record, which skims the input up to a mistake.
//!
//! The top few states of the stack are taken together as one *row* of a table, which is filled as
//! the input needs it. So one look-up stands for a whole chain of returns and calls and the shift
//! that ends it, and the rest of the stack is touched only when a row overflows or runs out. Calls
//! that match nothing are stepped over, and a state that could only return is never pushed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::MOST_END_SHIFTS;
use crate::analysis::Analysis;
use crate::analysis::lookahead::decisions::{Choice, Decisions};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::Window;
use crate::network::StateId;

/// The states in a row. Past so many cells, new rows have one state each, so that they stay few.
const LONGEST_ROW: usize = if cfg!(test) { 3 } else { 8 };
const CELLS_FOR_LONG_ROWS: usize = if cfg!(test) { 60 } else { 1 << 18 };
/// Past this many, the input is left to the plain recognizer.
const MOST_CELLS: usize = 1 << 24;
/// The stack is copied before each batch of tokens. So that this takes linear time, a batch has at
/// least one token for so many rows.
const ROWS_PER_TOKEN: usize = 8;

/// A cell below this is the row after a shift. From here on, it is this plus an index into
/// [`Skimmer::overflows`].
const OVERFLOW: u32 = 1 << 31;
/// The row has run out: go to the one on the stack, and look again.
const RETURN: u32 = u32::MAX - 1;
const UNKNOWN: u32 = u32::MAX;

/// How far the input reads well.
pub(super) enum Skimmed<Prefix> {
    Accepted,
    /// The recognizer before the token with this index.
    UpTo(Prefix, usize),
    /// Nothing was gained, and the plain recognizer goes on from where it was.
    NotFar,
}

/// The rows of a stack, its top last, before the token `position`.
#[derive(Clone)]
struct Checkpoint {
    stack: Vec<u32>,
    position: usize,
}

pub(super) struct Skimmer<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    /// A column for each terminal, for the end marker, and for text that no token matches.
    width: usize,
    /// A row is known by the index of its first cell.
    cells: Vec<u32>,
    /// The states of each row, the top last.
    states: Vec<Arc<[StateId]>>,
    rows: FxHashMap<Arc<[StateId]>, u32>,
    /// The rows that stand in the place of one that has overflowed.
    overflows: Vec<Vec<u32>>,
}

impl<'a> Skimmer<'a> {
    /// No decision may look at more than one token.
    pub fn new(analysis: &'a Analysis, decisions: &'a Decisions) -> Self {
        Self {
            analysis,
            decisions,
            width: analysis.grammar().end().index() + 2,
            cells: Vec::new(),
            states: Vec::new(),
            rows: FxHashMap::default(),
            overflows: Vec::new(),
        }
    }

    /// Reads on from a stack before the token `from`. If the input is not accepted, the result lies
    /// at least `margin` tokens before the next mistake, and the window keeps the tokens from there.
    pub fn skim(
        &mut self,
        stack: &[StateId],
        from: usize,
        margin: usize,
        window: &mut Window,
    ) -> Skimmed<Vec<StateId>> {
        let end = self.analysis.grammar().end();
        let Some(mut stack) = self.rows_of(stack) else { return Skimmed::NotFar };
        let mut position = from;
        // At the starts of the last two batches of tokens.
        let mut older = Checkpoint { stack: Vec::new(), position };
        let mut newer = older.clone();
        loop {
            std::mem::swap(&mut older, &mut newer);
            newer.stack.clone_from(&stack);
            newer.position = position;
            window.forget_before(older.position);
            let batch = window.terminals(position, margin.max(stack.len() / ROWS_PER_TOKEN));
            let is_last = batch.last().is_none_or(|&last| last == end);
            let batch = &batch[..batch.len().saturating_sub(usize::from(is_last))];
            position += batch.len();
            if self.read(&mut stack, batch.iter().copied()).is_none() {
                break;
            }
            if is_last {
                // A rule may match the end marker. Once all have returned, the stack runs out.
                self.read(&mut stack, std::iter::repeat_n(end, MOST_END_SHIFTS));
                if stack.is_empty() {
                    return Skimmed::Accepted;
                }
                break;
            }
        }
        if older.position == from {
            return Skimmed::NotFar;
        }
        let rows = older.stack.iter().map(|&row| &self.states[row as usize / self.width]);
        Skimmed::UpTo(rows.flat_map(|states| states.iter().copied()).collect(), older.position)
    }

    /// `None` at a token that cannot be read. The stack is then empty if every rule has returned.
    #[inline(never)]
    fn read(
        &mut self,
        stack: &mut Vec<u32>,
        tokens: impl Iterator<Item = TerminalId>,
    ) -> Option<()> {
        let last_column = self.width - 1;
        let mut row = *stack.last()?;
        for token in tokens {
            let column = token.index().min(last_column);
            row = match self.cells[row as usize + column] {
                next @ ..OVERFLOW => next,
                _ => self.leave_row(stack, row, token)?,
            };
        }
        *stack.last_mut()? = row;
        Some(())
    }

    /// Reads a token that takes more than a look-up, and returns the new top row.
    #[inline(never)]
    fn leave_row(&mut self, stack: &mut Vec<u32>, mut row: u32, token: TerminalId) -> Option<u32> {
        loop {
            let index = row as usize + token.index().min(self.width - 1);
            match self.cells[index] {
                next @ ..OVERFLOW => return Some(next),
                UNKNOWN => self.cells[index] = self.new_cell(row, token)?,
                RETURN => {
                    stack.pop();
                    row = *stack.last()?;
                }
                overflow => {
                    stack.pop();
                    stack.extend_from_slice(&self.overflows[(overflow - OVERFLOW) as usize]);
                    return stack.last().copied();
                }
            }
        }
    }

    /// Follows the moves on `token` as far as its shift, or until the row has run out.
    #[cold]
    fn new_cell(&mut self, row: u32, token: TerminalId) -> Option<u32> {
        let analysis = self.analysis;
        let network = analysis.network();
        let mut open = self.states[row as usize / self.width].to_vec();
        loop {
            let Some(state) = open.pop() else { return Some(RETURN) };
            let Choice::Take(step) = self.decisions.choose(analysis, state, token)? else {
                return None;
            };
            let Some(arc) = step.arc().map(|arc| network.arc(arc)) else { continue };
            if arc.callee().is_some_and(|callee| !analysis.first(callee).contains(token)) {
                open.push(arc.to);
                continue;
            }
            if !network.only_returns(arc.to) {
                open.push(arc.to);
            }
            match arc.symbol {
                Symbol::Rule(callee) => open.push(network.initial(callee)),
                Symbol::Terminal(_) => break,
            }
        }
        let rows = self.rows_of(&open)?;
        if let [only] = rows[..] {
            return Some(only);
        }
        self.overflows.push(rows);
        Some(OVERFLOW + (self.overflows.len() - 1) as u32)
    }

    /// The rows that hold a stack; `None` if the table is full. Where there are several, the top
    /// one is only half full, so that the next few calls and returns stay within it.
    fn rows_of(&mut self, stack: &[StateId]) -> Option<Vec<u32>> {
        let longest = if self.cells.len() < CELLS_FOR_LONG_ROWS { LONGEST_ROW } else { 1 };
        if stack.len() <= longest || self.rows.contains_key(stack) {
            return Some(vec![self.row_of(stack)?]);
        }
        let (below, top) = stack.split_at(stack.len() - longest.div_ceil(2));
        below.chunks(longest).chain([top]).map(|states| self.row_of(states)).collect()
    }

    fn row_of(&mut self, states: &[StateId]) -> Option<u32> {
        if let Some(&known) = self.rows.get(states) {
            return Some(known);
        }
        let row = self.cells.len();
        if row + self.width > MOST_CELLS {
            return None;
        }
        self.cells.resize(row + self.width, UNKNOWN);
        let states: Arc<[StateId]> = states.into();
        self.states.push(states.clone());
        self.rows.insert(states, row as u32);
        Some(row as u32)
    }
}

#[cfg(test)]
mod tests;
