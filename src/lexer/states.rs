//! The deterministic states of the lexer, built when a text first needs them.
//!
//! All the states of a real language, with its Unicode classes, take far longer to build than the
//! few that its texts use. So an arc starts out leading to a state that stands for "not known yet".
//! That state matches nothing and has no way on, which sends the scanner to its careful path
//! without a test of its own in the fast one.

use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashMap;

use super::subsets::{Subsets, Thread, busiest_pattern};
use super::{Lexer, Match, Overrun};

/// The steps of building that are allowed for each state of the limit.
const WORK_PER_STATE: usize = 1000;

/// The state from which nothing matches. Every state is the offset of its row.
pub(super) const DEAD: u32 = 0;
/// The two codes that are no terminal.
pub(super) const NOTHING: u32 = u32::MAX;
pub(super) const SKIP: u32 = u32::MAX - 1;
/// Added to the code of a token that is one byte long, whatever follows. No state is as large.
pub(super) const SINGLE: u32 = 1 << 31;

/// A row has a target for each class of bytes, and then these columns. The first has the code of
/// what matches, or [`NOTHING`] where that has commands to obey.
const PLAIN_MATCH: usize = 0;
/// The index of the pattern that wins before more text. The next column is for the end of the text.
const WINNER: usize = 1;
const EXTRA_COLUMNS: usize = 3;

/// What a scan leaves for the next one.
#[derive(Debug, Default)]
pub(super) struct Table {
    rows: Vec<u32>,
    threads: Vec<Arc<[Thread]>>,
    numbers: FxHashMap<Arc<[Thread]>, u32>,
    /// For each mode that has been entered.
    entries: Vec<Option<Box<Entry>>>,
}

/// How the tokens of one mode begin.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// The state before any text, without the patterns that contain themselves.
    pub start: u32,
    /// The state after the first byte, or [`DEAD`] where such a pattern may begin. A byte that needs
    /// no state has [`SKIP`], or its token with [`SINGLE`].
    pub first: [u32; 256],
}

pub(super) struct States<'a> {
    lexer: &'a Lexer,
    subsets: Subsets<'a>,
    table: Table,
    class_count: usize,
    /// The state that stands for an arc not yet followed.
    unknown: u32,
    /// The most states that may be added to those that the table came with.
    most_states: usize,
    inherited: usize,
}

pub(super) fn code(result: Match) -> u32 {
    match result {
        Match::Nothing => NOTHING,
        Match::Skip => SKIP,
        Match::Token(token) => token.index() as u32,
    }
}

/// The steps that building so many states may take.
pub(super) fn most_work(most_states: usize) -> usize {
    most_states.saturating_mul(WORK_PER_STATE)
}

impl<'a> States<'a> {
    pub fn new(lexer: &'a Lexer, most_states: usize) -> Self {
        let spare = lexer.spare_tables.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut table = spare.unwrap_or_default();
        let class_count = lexer.class_count();
        let width = class_count + EXTRA_COLUMNS;
        if table.rows.is_empty() {
            // The dead state and the unknown one.
            for _ in 0..2 {
                table.rows.extend(std::iter::repeat_n(DEAD, class_count));
                table.rows.extend([NOTHING; EXTRA_COLUMNS]);
                table.threads.push(Arc::new([]));
            }
            table.numbers.insert(Arc::new([]), DEAD);
            table.entries.resize(lexer.mode_count(), None);
        }
        Self {
            lexer,
            subsets: Subsets::new(lexer),
            inherited: table.threads.len(),
            table,
            class_count,
            unknown: width as u32,
            most_states: most_states.min(u32::MAX as usize / width / 4),
        }
    }

    /// The target of an arc as far as it is known.
    #[inline(always)]
    pub fn known_next(&self, state: u32, class: u8) -> u32 {
        self.table.rows[state as usize + class as usize]
    }

    /// The code of what a state matches before more text, if no command comes with it.
    #[inline(always)]
    pub fn plain_match(&self, state: u32) -> u32 {
        self.table.rows[state as usize + self.class_count + PLAIN_MATCH]
    }

    /// The index of the pattern that matches in a state.
    pub fn winner(&self, state: u32, is_at_end: bool) -> Option<usize> {
        let column = self.class_count + WINNER + usize::from(is_at_end);
        let winner = self.table.rows[state as usize + column];
        (winner != NOTHING).then_some(winner as usize)
    }

    #[inline]
    pub fn next(&mut self, state: u32, byte: u8) -> Result<u32, Overrun> {
        let next = self.known_next(state, self.lexer.classes[byte as usize]);
        if next == self.unknown { self.follow(state, byte) } else { Ok(next) }
    }

    #[cold]
    fn follow(&mut self, state: u32, byte: u8) -> Result<u32, Overrun> {
        let threads = self.threads(state);
        let successor = self.subsets.after(&threads, byte);
        let next = self.number(successor)?;
        self.table.rows[state as usize + self.lexer.classes[byte as usize] as usize] = next;
        Ok(next)
    }

    /// The target for each class of bytes. This is quicker than following the arcs one by one.
    pub fn row(&mut self, state: u32) -> Result<&[u32], Overrun> {
        let cells = state as usize..state as usize + self.class_count;
        if self.table.rows[cells.clone()].contains(&self.unknown) {
            let threads = self.threads(state);
            let mut at = cells.start;
            for (successor, class_count) in self.subsets.successors(&threads) {
                let next = self.number(successor)?;
                self.table.rows[at..at + class_count].fill(next);
                at += class_count;
            }
        }
        Ok(&self.table.rows[cells])
    }

    /// A new state before any text in a mode, which no arc enters. A pattern that contains itself
    /// takes part with the texts in which it does not.
    pub fn start_with_all(&mut self, mode: usize) -> Result<u32, Overrun> {
        let threads = self.subsets.start(|pattern| pattern.handling.mode == mode);
        self.add(threads.into())
    }

    pub fn entry(&mut self, mode: usize) -> Result<&Entry, Overrun> {
        let entry = match self.table.entries[mode].take() {
            Some(entry) => entry,
            None => Box::new(self.new_entry(mode)?),
        };
        Ok(self.table.entries[mode].insert(entry))
    }

    fn new_entry(&mut self, mode: usize) -> Result<Entry, Overrun> {
        let lexer = self.lexer;
        let threads = self.subsets.start(|it| it.handling.mode == mode && it.nested.is_none());
        let start = self.add(threads.into())?;
        let row = self.row(start)?;
        let mut targets = lexer.classes.map(|class| row[class as usize]);
        for nested in lexer.nested[mode].iter().filter_map(|&it| lexer.patterns[it].nested.as_ref())
        {
            for byte in (0..=255).filter(|&byte| nested.can_start_with(byte)) {
                targets[byte as usize] = DEAD;
            }
        }
        let mut first = targets;
        for target in &mut first {
            *target = self.shortcut(*target, &targets)?.unwrap_or(*target);
        }
        Ok(Entry { start, first })
    }

    /// What a first byte that leads to `state` amounts to, if the automaton need not be run for it.
    /// It may be a whole token, or start skipped text that goes on only with bytes like it.
    fn shortcut(&mut self, state: u32, first: &[u32; 256]) -> Result<Option<u32>, Overrun> {
        let found = self.plain_match(state);
        if found == NOTHING || self.winner(state, false) != self.winner(state, true) {
            return Ok(None);
        }
        if found != SKIP {
            let threads = self.threads(state);
            return Ok((!self.subsets.reads_on(&threads)).then_some(found | SINGLE));
        }
        let classes = &self.lexer.classes;
        let row = self.row(state)?;
        let mut targets = classes.iter().map(|&class| row[class as usize]).zip(first);
        let is_blank = targets.all(|(next, &anew)| next == DEAD || next == state && anew == state);
        Ok(is_blank.then_some(SKIP))
    }

    fn threads(&self, state: u32) -> Arc<[Thread]> {
        self.table.threads[state as usize / (self.class_count + EXTRA_COLUMNS)].clone()
    }

    fn number(&mut self, threads: Vec<Thread>) -> Result<u32, Overrun> {
        if self.subsets.work() > most_work(self.most_states) {
            return Err(Overrun::States(busiest_pattern(&threads)));
        }
        if let Some(&known) = self.table.numbers.get(&*threads) {
            return Ok(known);
        }
        let threads: Arc<[Thread]> = threads.into();
        let state = self.add(threads.clone())?;
        self.table.numbers.insert(threads, state);
        Ok(state)
    }

    fn add(&mut self, threads: Arc<[Thread]>) -> Result<u32, Overrun> {
        if self.table.threads.len() - self.inherited >= self.most_states {
            return Err(Overrun::States(busiest_pattern(&threads)));
        }
        let winners = self.subsets.winners(&threads);
        let winner = winners[0].map(|index| &self.lexer.patterns[index]);
        let plain = winner.filter(|it| !it.handling.has_commands()).map(|it| code(it.result));
        let Table { rows, threads: all_threads, .. } = &mut self.table;
        let state = rows.len() as u32;
        rows.extend(std::iter::repeat_n(self.unknown, self.class_count));
        rows.push(plain.unwrap_or(NOTHING));
        rows.extend(winners.map(|winner| winner.map_or(NOTHING, |index| index as u32)));
        all_threads.push(threads);
        Ok(state)
    }
}

impl Drop for States<'_> {
    /// Hands the table on, unless it has outgrown the limit.
    fn drop(&mut self) {
        if self.table.threads.len() <= self.most_states.min(self.lexer.limits.states) {
            let mut spare = self.lexer.spare_tables.lock().unwrap_or_else(PoisonError::into_inner);
            spare.push(std::mem::take(&mut self.table));
        }
    }
}
