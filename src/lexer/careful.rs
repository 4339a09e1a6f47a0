//! One token with nothing taken for granted: new states, backing up, nesting, commands and mistakes.
//!
//! Scans that fail are remembered, which keeps the whole linear in the text (Reps, *Maximal-munch
//! tokenization in linear time*, 1998). Commands mean what they do in ANTLR's lexer.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::nested::Search;
use super::states::{DEAD, NOTHING, SKIP, States, code};
use super::{Lexer, Overrun};
use crate::grammar::{Handling, Limits, Span, Switch};

/// A scan that fails this far past its last match leaves a mark at each multiple of this.
const MARK_GAP: usize = 64;

/// A match of one pattern. The greater one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Piece {
    end: usize,
    pattern: Reverse<usize>,
}

pub(super) struct Careful<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    pub states: States<'a>,
    /// That of the current mode's [`Entry`](super::states::Entry). It is all dead until that is entered.
    pub first: [u32; 256],
    pub start: u32,
    mode: usize,
    outer_modes: Vec<usize>,
    /// States and places from which no match is ahead. Without them a text full of unclosed
    /// comments would be scanned to its end from each one.
    marks: FxHashSet<(u32, usize)>,
    /// No mark lies past this.
    pub marked_until: usize,
    /// For each pattern that contains itself and has been tried.
    searches: FxHashMap<usize, Search<'a>>,
    most_steps: usize,
    /// The place of the last empty match, and how many there have left no mode behind.
    empty_at: usize,
    empty_count: usize,
    pub overrun: Option<Overrun>,
}

impl<'a> Careful<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str, limits: Limits) -> Self {
        Self {
            lexer,
            text,
            states: States::new(lexer, limits.states),
            most_steps: limits.steps,
            first: [DEAD; 256],
            start: DEAD,
            mode: 0,
            outer_modes: Vec::new(),
            marks: FxHashSet::default(),
            marked_until: 0,
            searches: FxHashMap::default(),
            empty_at: 0,
            empty_count: 0,
            overrun: None,
        }
    }

    /// The code and the span of what starts at `start`: a token, skipped text, or unmatched text.
    #[cold]
    #[inline(never)]
    pub fn token(&mut self, start: usize) -> (u32, Span) {
        self.join_pieces(start).unwrap_or_else(|overrun| {
            self.overrun = Some(overrun);
            (NOTHING, Span::new(start, self.text.len()))
        })
    }

    /// A token is any number of matches that say `more`, and then one that does not.
    fn join_pieces(&mut self, start: usize) -> Result<(u32, Span), Overrun> {
        if self.start == DEAD {
            self.enter(self.mode)?;
        }
        let mut at = start;
        let mut is_hidden = false;
        loop {
            let longest = self.longest_match(at)?;
            let Some(piece) = longest.filter(|it| it.end > at || self.takes_empty(*it)) else {
                return self.mistake(at);
            };
            let pattern = &self.lexer.patterns[piece.pattern.0];
            self.switch_modes(&pattern.handling)?;
            is_hidden = pattern.handling.hides.unwrap_or(is_hidden);
            at = piece.end;
            if !pattern.handling.is_more {
                let found = if is_hidden { SKIP } else { code(pattern.result) };
                return Ok((found, Span::new(start, at)));
            }
        }
    }

    /// An empty match counts if it changes the mode, or ends a token at the end of the text. Modes
    /// that hand over to each other in a circle are stopped.
    fn takes_empty(&mut self, Piece { end, pattern }: Piece) -> bool {
        let switches = &self.lexer.patterns[pattern.0].handling.switches;
        if self.empty_at != end {
            self.empty_at = end;
            self.empty_count = 0;
        }
        if switches[..] != [Switch::Pop] || self.outer_modes.is_empty() {
            self.empty_count += 1;
        }
        let has_effect = !switches.is_empty() || end == self.text.len();
        has_effect && self.empty_count <= self.lexer.mode_count()
    }

    fn switch_modes(&mut self, handling: &Handling) -> Result<(), Overrun> {
        let mut mode = self.mode;
        for switch in &handling.switches {
            mode = match *switch {
                Switch::Set(other) => other,
                Switch::Push(inner) => {
                    self.outer_modes.push(mode);
                    inner
                }
                // ANTLR crashes where there is no mode to go back to. We leave that to the parser.
                Switch::Pop => self.outer_modes.pop().unwrap_or(mode),
            };
        }
        if mode == self.mode { Ok(()) } else { self.enter(mode) }
    }

    fn enter(&mut self, mode: usize) -> Result<(), Overrun> {
        let entry = self.states.entry(mode)?;
        self.first = entry.first;
        self.start = entry.start;
        self.mode = mode;
        Ok(())
    }

    /// The run of characters that start no match. At the end of the text there is none, and ANTLR
    /// drops what `more` has gathered.
    fn mistake(&mut self, start: usize) -> Result<(u32, Span), Overrun> {
        let length = self.text.len();
        if start == length {
            return Ok((SKIP, Span::new(length, length)));
        }
        for at in start + 1..length {
            if self.text.is_char_boundary(at)
                && self.longest_match(at)?.is_some_and(|piece| piece.end > at)
            {
                return Ok((NOTHING, Span::new(start, at)));
            }
        }
        Ok((NOTHING, Span::new(start, length)))
    }

    fn longest_match(&mut self, start: usize) -> Result<Option<Piece>, Overrun> {
        let lexer = self.lexer;
        let mut best = self.longest_regular_match(start)?;
        let Some(&byte) = self.text.as_bytes().get(start) else { return Ok(best) };
        for &index in &lexer.nested[self.mode] {
            let nested = lexer.patterns[index].nested.as_ref();
            let Some(nested) = nested.filter(|it| it.can_start_with(byte)) else { continue };
            let new_search = || Search::new(nested, self.text, self.most_steps);
            let search = self.searches.entry(index).or_insert_with(new_search);
            let end = search.longest_match(start).map_err(|_| Overrun::Steps(index))?;
            best = best.max(end.map(|end| Piece { end, pattern: Reverse(index) }));
        }
        Ok(best)
    }

    fn longest_regular_match(&mut self, start: usize) -> Result<Option<Piece>, Overrun> {
        let text = self.text.as_bytes();
        let piece = |end, winner| Piece { end, pattern: Reverse(winner) };
        let mut state = self.start;
        let mut best = self.states.winner(state, start == text.len()).map(|it| piece(start, it));
        // The marks since the last match, which hold if no other match comes.
        let mut passed = Vec::new();
        for (end, &byte) in (start + 1..).zip(&text[start..]) {
            state = self.states.next(state, byte)?;
            let is_at_mark = end.is_multiple_of(MARK_GAP);
            if state == DEAD || is_at_mark && self.marks.contains(&(state, end)) {
                break;
            }
            match self.states.winner(state, end == text.len()) {
                None if is_at_mark => passed.push((state, end)),
                None => {}
                Some(winner) => {
                    best = Some(piece(end, winner));
                    passed.clear();
                }
            }
        }
        if let Some(&(_, last)) = passed.last() {
            self.marked_until = self.marked_until.max(last);
            self.marks.extend(passed);
        }
        Ok(best)
    }
}
