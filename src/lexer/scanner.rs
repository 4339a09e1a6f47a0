//! The longest-match loop, laid out for speed.
//!
//! The fast path runs the automaton until it stops, and takes what matches there. Only if nothing
//! does is the token scanned again, keeping track of the last match. Scans that fail are remembered,
//! which keeps the whole linear in the text (Reps, *Maximal-munch tokenization in linear time*, 1998).

use rustc_hash::FxHashSet;

use super::Token;
use super::automaton::{Automaton, DEAD, Match, START};
use crate::grammar::{Span, TerminalId};

/// The two matches that are no terminal, as the tables hold them.
const NOTHING: u32 = u32::MAX;
const SKIP: u32 = u32::MAX - 1;
/// A scan that fails this far past its last match leaves a mark at each multiple of this.
const MARK_GAP: usize = 64;

/// An [`Automaton`] in which a state is the offset of its row. A row ends with its two matches.
#[derive(Debug)]
pub(super) struct Tables {
    classes: [u8; 256],
    rows: Vec<u32>,
    match_column: usize,
    /// The state after the first byte of a token, or `SKIP` for a blank.
    first: [u32; 256],
    start: u32,
    end: TerminalId,
}

impl Tables {
    pub fn new(automaton: &Automaton, end: TerminalId) -> Self {
        let width = automaton.class_count as u32 + 2;
        let mut rows = Vec::new();
        for (targets, matches) in
            automaton.targets.chunks(automaton.class_count).zip(&automaton.matches)
        {
            rows.extend(targets.iter().map(|target| target * width));
            rows.extend(matches.map(|found| match found {
                Match::Nothing => NOTHING,
                Match::Skip => SKIP,
                Match::Token(token) => token.index() as u32,
            }));
        }
        let first = std::array::from_fn(|byte| match byte as u8 {
            byte if automaton.is_blank(byte) => SKIP,
            byte => automaton.next(START, byte) * width,
        });
        Self {
            classes: automaton.classes,
            rows,
            match_column: automaton.class_count,
            first,
            start: START * width,
            end,
        }
    }

    #[inline(always)]
    fn next(&self, state: u32, byte: u8) -> u32 {
        self.rows[state as usize + self.classes[byte as usize] as usize]
    }

    #[inline(always)]
    fn matched(&self, state: u32, is_at_end: bool) -> u32 {
        self.rows[state as usize + self.match_column + usize::from(is_at_end)]
    }

    /// Moves `at` up to the byte that stops the automaton, and returns what matches there. At the
    /// end of the text it returns `NOTHING`, and leaves the matter to the careful scan.
    #[inline(always)]
    fn run(&self, mut state: u32, text: &[u8], at: &mut usize) -> u32 {
        while let Some(&byte) = text.get(*at) {
            let next = self.next(state, byte);
            if next == DEAD {
                return self.matched(state, false);
            }
            *at += 1;
            if next == state {
                // Within a run, one byte's look-up does not wait for the one before.
                while text.get(*at).is_some_and(|&byte| self.next(state, byte) == state) {
                    *at += 1;
                }
            }
            state = next;
        }
        NOTHING
    }
}

pub(crate) struct Scanner<'a> {
    tables: &'a Tables,
    text: &'a [u8],
    at: usize,
    failures: Box<Failures>,
}

/// States and places from which no match is ahead. Without them a text full of unclosed comments
/// would be scanned to its end from each one.
#[derive(Default)]
struct Failures {
    marks: FxHashSet<(u32, usize)>,
    /// No mark lies at or past this.
    until: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(tables: &'a Tables, text: &'a str) -> Self {
        Self { tables, text: text.as_bytes(), at: 0, failures: Box::default() }
    }

    /// The next token; the end marker once the text is used up.
    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
        let tables = self.tables;
        let text = self.text;
        let mut at = self.at;
        loop {
            let Some(&byte) = text.get(at) else {
                self.at = at;
                return Token { terminal: tables.end, span: Span::new(at, at) };
            };
            let start = at;
            let state = tables.first[byte as usize];
            at += 1;
            if state == SKIP {
                continue;
            }
            // Most tokens end where the automaton stops, so no earlier match is tracked here.
            let mut found = NOTHING;
            if start >= self.failures.until {
                found = tables.run(state, text, &mut at);
            }
            if found == NOTHING {
                (found, at) = self.failures.scan_carefully(tables, text, start);
            }
            if found != SKIP {
                self.at = at;
                return Token {
                    terminal: TerminalId::new(found as usize),
                    span: Span::new(start, at),
                };
            }
        }
    }
}

impl Failures {
    /// The longest match at `start` and its end, or the run of characters that start no match.
    #[cold]
    #[inline(never)]
    fn scan_carefully(&mut self, tables: &Tables, text: &[u8], start: usize) -> (u32, usize) {
        self.longest_match(tables, text, start).unwrap_or_else(|| {
            let is_inside_character = |at: usize| matches!(text[at], 0x80..=0xBF);
            let resumes = |&at: &usize| {
                !is_inside_character(at) && self.longest_match(tables, text, at).is_some()
            };
            (NOTHING, (start + 1..text.len()).find(resumes).unwrap_or(text.len()))
        })
    }

    fn longest_match(
        &mut self,
        tables: &Tables,
        text: &[u8],
        start: usize,
    ) -> Option<(u32, usize)> {
        let mut state = tables.start;
        let mut best = None;
        // The marks since the last match, which hold if no other match comes.
        let mut passed = Vec::new();
        for (end, &byte) in (start + 1..).zip(&text[start..]) {
            state = tables.next(state, byte);
            let is_at_mark = end.is_multiple_of(MARK_GAP);
            if state == DEAD || is_at_mark && self.marks.contains(&(state, end)) {
                break;
            }
            match tables.matched(state, end == text.len()) {
                NOTHING if is_at_mark => passed.push((state, end)),
                NOTHING => {}
                found => {
                    best = Some((found, end));
                    passed.clear();
                }
            }
        }
        if let Some(&(_, last)) = passed.last() {
            self.until = self.until.max(last);
            self.marks.extend(passed);
        }
        best
    }
}
