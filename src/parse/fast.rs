//! The deterministic recognizer with nothing to record: yes or no, as fast as it can be said.
//!
//! One look-up stands for a whole chain of calls and the shift that ends it. Calls that match
//! nothing are stepped over, and a state that could only return is never pushed. Tokens are not
//! stored, so the memory used is the input and the stack.

use super::MOST_END_SHIFTS;
use crate::analysis::lookahead::decisions::{Choice, Decisions};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::Lexer;
use crate::network::StateId;

/// Cells are filled when first used, so only the pages that are touched take memory.
const MOST_CELLS: usize = 1 << 24;

/// The kinds of cell, in its two lowest bits. A zeroed cell is unknown.
const UNKNOWN: u64 = 0;
/// Consume the token, and go to the row in the upper half.
const SHIFT: u64 = 1;
/// Consume the token, and go to the row on the stack.
const SHIFT_AND_RETURN: u64 = 2;
/// Go to the row on the stack, and look again.
const RETURN: u64 = 3;
const KIND: u64 = 3;

struct Table<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    width: usize,
    /// Between its kind and its row, a cell holds the start of what it pushes first.
    cells: Vec<u64>,
    /// Lists of rows, each after its length. The list at 0 is empty.
    pushes: Vec<u32>,
}

/// Whether `text` is accepted; `None` if the grammar looks further ahead or is too large for this.
pub(super) fn recognizes(
    analysis: &Analysis,
    decisions: &Decisions,
    lexer: &Lexer,
    text: &str,
) -> Option<bool> {
    let network = analysis.network();
    let end = analysis.grammar().end();
    let width = end.index() + 1;
    let size = (network.state_count() + 1).checked_mul(width)?;
    if size > MOST_CELLS || decisions.looks_ahead() {
        return None;
    }
    let mut table = Table { analysis, decisions, width, cells: vec![0; size], pushes: vec![0] };
    // The row beneath the axiom has no moves.
    let bottom = (size - width) as u32;
    let mut stack = vec![bottom];
    let mut row = table.row(network.start());
    let mut scanner = lexer.scan(text);
    let mut end_shifts = 0;
    loop {
        let token = scanner.next_token().terminal;
        // The one terminal past the end marker stands for text that no token matches.
        if token >= end {
            end_shifts += 1;
            if token > end || end_shifts > MOST_END_SHIFTS {
                return Some(false);
            }
        }
        loop {
            let cell = table.cells[row as usize + token.index()];
            let list = cell as u32 >> 2;
            if list != 0 {
                let count = table.pushes[list as usize] as usize;
                // The lists are so short that this is quicker than a copy.
                for &row in &table.pushes[list as usize + 1..][..count] {
                    stack.push(row);
                }
            }
            match cell & KIND {
                SHIFT => row = (cell >> 32) as u32,
                SHIFT_AND_RETURN => row = stack.pop()?,
                RETURN => {
                    row = stack.pop()?;
                    continue;
                }
                _ if row == bottom => return Some(token == end),
                _ if table.fill(row, token) == UNKNOWN => return Some(false),
                _ => continue,
            }
            break;
        }
    }
}

impl Table<'_> {
    fn row(&self, state: StateId) -> u32 {
        (state.index() * self.width) as u32
    }

    /// Works out a cell. It stays unknown if there is no move.
    #[cold]
    fn fill(&mut self, row: u32, token: TerminalId) -> u64 {
        let cell =
            self.follow_chain(StateId::new(row as usize / self.width), token).unwrap_or(UNKNOWN);
        self.cells[row as usize + token.index()] = cell;
        cell
    }

    /// Follows the moves on `token` from `state` as far as its shift, or to a return.
    fn follow_chain(&mut self, mut state: StateId, token: TerminalId) -> Option<u64> {
        let analysis = self.analysis;
        let network = self.analysis.network();
        let mut open = Vec::new();
        loop {
            let Choice::Take(step) = self.decisions.choose(analysis, state, token)? else {
                return None;
            };
            let (Move::Shift(arc) | Move::Call(arc)) = step else { return Some(RETURN) };
            let arc = network.arc(arc);
            if arc.callee().is_some_and(|callee| !analysis.first(callee).contains(token)) {
                state = arc.to;
                continue;
            }
            if !network.only_returns(arc.to) {
                open.push(self.row(arc.to));
            }
            match arc.symbol {
                Symbol::Rule(callee) => state = network.initial(callee),
                Symbol::Terminal(_) => break,
            }
        }
        let Some(next) = open.pop() else { return Some(SHIFT_AND_RETURN) };
        let list = if open.is_empty() { 0 } else { self.pushes.len() as u64 };
        if list != 0 {
            self.pushes.push(open.len() as u32);
            self.pushes.extend(open);
        }
        Some(u64::from(next) << 32 | list << 2 | SHIFT)
    }
}
