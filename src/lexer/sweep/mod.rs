//! The terminals of a block of text, found without a branch at the end of each token.
//!
//! Most tokens are a few bytes long, so a longest-match loop spends its time on mispredicted ends
//! of tokens. Here the automaton never stops: where a token ends, the arc says so and goes on into
//! the next token. What is left is that each look-up waits for the one before. So the block is cut
//! into lanes that run side by side. Each guesses its first state from the bytes just before it,
//! and is run again if the lane before it ends in another state.
//!
//! A block is not swept if a token in it needs more: backing up, a command, nesting or a mistake.

use rustc_hash::FxHashMap;

use super::careful::Careful;
use super::states::{self, DEAD};
use crate::grammar::TerminalId;

const LANES: usize = 4;
const LANE: usize = 1024;
pub(super) const BLOCK: usize = LANES * LANE;
/// The bytes before a lane from which it guesses its state.
const RUN_UP: usize = 48;

/// A row has a cell for each byte. With a fixed number of rows, a look-up needs no test of bounds.
const MOST_ROWS: usize = 1 << 12;
const CELLS: usize = MOST_ROWS * 256;

/// An arc. From the top, its bits are a code, the row of its target, and whether it has a code.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cell(u32);

/// A code is the terminal that ends before the arc's byte, or one of the two below.
const CODE_SHIFT: u32 = CELLS.ilog2();
/// The token at hand needs the careful path, so the block cannot be swept.
const STOP: u32 = UNKNOWN - 1;
/// The arc is not worked out yet, and its target is a guess.
const UNKNOWN: u32 = u32::MAX >> CODE_SHIFT;

impl Cell {
    fn new(target: usize, code: Option<u32>) -> Self {
        Self(target as u32 | code.map_or(0, |code| code << CODE_SHIFT | 1))
    }

    /// A row is known by the index of its first cell.
    fn target(self) -> usize {
        self.0 as usize & (CELLS - 256)
    }

    fn has_code(self) -> bool {
        self.0 & 1 == 1
    }

    fn code(self) -> u32 {
        self.0 >> CODE_SHIFT
    }
}

/// A stretch of the block, as far as it has been run.
#[derive(Clone, Copy)]
struct Lane {
    row: usize,
    /// How many of its arcs had a code.
    count: usize,
}

impl Lane {
    /// Writes the arc in any case, and keeps it only by counting it.
    #[inline(always)]
    fn take(&mut self, cells: &[u32; CELLS], byte: u8, kept: &mut [Cell; LANE]) {
        let cell = Cell(cells[self.row | byte as usize]);
        kept[self.count % LANE] = cell;
        self.count += usize::from(cell.has_code());
        self.row = cell.target();
    }
}

pub(super) struct Sweeper {
    end: TerminalId,
    /// Plain numbers, so that the rows which are not in use take no memory.
    cells: Box<[u32; CELLS]>,
    /// The lexer's state for each row, and the other way round.
    states: Vec<u32>,
    rows: FxHashMap<u32, usize>,
    /// For each lane, its arcs that have a code.
    kept: [[Cell; LANE]; LANES],
}

impl Sweeper {
    pub fn new(end: TerminalId) -> Self {
        Self {
            end,
            cells: vec![0; CELLS].try_into().expect("the length is that of the array"),
            states: Vec::new(),
            rows: FxHashMap::default(),
            kept: [[Cell(0); LANE]; LANES],
        }
    }

    /// Adds the terminals of the tokens that end within `block`, and returns the lexer's state at
    /// its end. If it returns `None`, what it has added is of no use.
    pub fn sweep(
        &mut self,
        block: &[u8; BLOCK],
        careful: &mut Careful,
        terminals: &mut Vec<TerminalId>,
    ) -> Option<u32> {
        let start = self.row_of(careful.start, careful)?;
        let mut lanes = self.run_lanes(block, start);
        if self.highest_code(&lanes) >= STOP {
            self.learn(block, start, careful)?;
            lanes = self.run_lanes(block, start);
        }
        for (lane, kept) in lanes.iter().zip(&self.kept) {
            let codes = kept[..lane.count].iter().map(|cell| cell.code());
            terminals.extend(codes.map(|code| TerminalId::new(code as usize)));
        }
        Some(self.states[lanes[LANES - 1].row / 256])
    }

    #[inline(never)]
    fn run_lanes(&mut self, block: &[u8; BLOCK], start: usize) -> [Lane; LANES] {
        let Self { cells, kept, .. } = self;
        let cells: &[u32; CELLS] = cells;
        let mut guesses = [start; LANES];
        for back in (1..=RUN_UP).rev() {
            for (index, row) in guesses.iter_mut().enumerate().skip(1) {
                *row = Cell(cells[*row | block[index * LANE - back] as usize]).target();
            }
        }
        // The mask changes nothing, but shows the compiler that the row is within the table.
        let lane_from = |row: usize| Lane { row: row & (CELLS - 256), count: 0 };
        let [mut first, mut second, mut third, mut fourth] = guesses.map(lane_from);
        for at in 0..LANE {
            first.take(cells, block[at], &mut kept[0]);
            second.take(cells, block[LANE + at], &mut kept[1]);
            third.take(cells, block[2 * LANE + at], &mut kept[2]);
            fourth.take(cells, block[3 * LANE + at], &mut kept[3]);
        }
        let mut lanes = [first, second, third, fourth];
        for index in 1..LANES {
            if guesses[index] != lanes[index - 1].row {
                let mut lane = lane_from(lanes[index - 1].row);
                for &byte in &block[index * LANE..][..LANE] {
                    lane.take(cells, byte, &mut kept[index]);
                }
                lanes[index] = lane;
            }
        }
        lanes
    }

    fn highest_code(&self, lanes: &[Lane; LANES]) -> u32 {
        let highest = |(lane, kept): (&Lane, &[Cell; LANE])| {
            kept[..lane.count].iter().map(|cell| cell.code() as i16).fold(0, i16::max)
        };
        lanes.iter().zip(&self.kept).map(highest).fold(0, i16::max) as u32
    }

    /// Works out each new arc that the block takes. `None` if one of them stops the sweep.
    #[cold]
    fn learn(&mut self, block: &[u8; BLOCK], start: usize, careful: &mut Careful) -> Option<()> {
        let mut row = start;
        for &byte in block {
            let mut cell = Cell(self.cells[row | byte as usize]);
            if cell.code() == UNKNOWN {
                let state = self.states[row / 256];
                cell = self.new_cell(state, byte, careful).unwrap_or(Cell::new(start, Some(STOP)));
                self.cells[row | byte as usize] = cell.0;
                // Say that no token has begun with this byte, but a state loops on it, as the
                // inside of a string does on a letter. A lane that meets it between tokens has
                // guessed wrong, and that state is a better guess.
                let at_start = &mut self.cells[start | byte as usize];
                if cell == Cell::new(row, None) && Cell(*at_start).code() == UNKNOWN {
                    *at_start = Cell::new(row, Some(UNKNOWN)).0;
                }
            }
            if cell.code() == STOP {
                return None;
            }
            row = cell.target();
        }
        Some(())
    }

    /// `None` where a sweep has to stop.
    fn new_cell(&mut self, state: u32, byte: u8, careful: &mut Careful) -> Option<Cell> {
        let mut code = None;
        if state != careful.start {
            let target = careful.states.next(state, byte).ok()?;
            if target != DEAD {
                return Some(Cell::new(self.row_of(target, careful)?, None));
            }
            code = match careful.states.plain_match(state) {
                states::SKIP => None,
                terminal if terminal < STOP.min(self.end.index() as u32) => Some(terminal),
                _ => return None,
            };
        }
        if careful.first[byte as usize] == DEAD {
            return None;
        }
        let target = careful.states.next(careful.start, byte).ok()?;
        Some(Cell::new(self.row_of(target, careful)?, code))
    }

    /// `None` if the rows are used up.
    fn row_of(&mut self, state: u32, careful: &Careful) -> Option<usize> {
        if let Some(&known) = self.rows.get(&state) {
            return Some(known);
        }
        let row = self.states.len() * 256;
        let start = self.rows.get(&careful.start).map_or(row, |&start| start);
        self.cells.get_mut(row..row + 256)?.fill(Cell::new(start, Some(UNKNOWN)).0);
        self.states.push(state);
        self.rows.insert(state, row);
        Some(row)
    }
}

#[cfg(test)]
mod tests;
