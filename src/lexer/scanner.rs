//! The longest-match loop, and the choice of when to [`sweep`](super::sweep) in its place.
//!
//! The loop runs the automaton until it stops, and takes what matches there. In any other case the
//! token is scanned again by the [`careful`](super::careful) path.

use super::careful::Careful;
use super::states::{DEAD, NOTHING, SINGLE, SKIP};
use super::sweep::{BLOCK, Sweeper};
use super::{Lexer, Token};
use crate::grammar::{Error, Limits, Span, TerminalId};

/// The tokens that are scanned in one go where there is no sweep.
const BATCH: usize = 256;
/// A sweep gives at most a token for each byte, and then the token that the block ends in.
pub(super) const MOST_AT_ONCE: usize = BLOCK + 1;
/// After a sweep that has failed, the bytes before the next one double, up to this many.
const LONGEST_PAUSE: usize = 64 * BLOCK;

pub(super) struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a [u8],
    at: usize,
    careful: Box<Careful<'a>>,
    sweeper: Option<Box<Sweeper>>,
    /// No sweep starts before this byte.
    next_sweep: usize,
    pause: usize,
    /// The bytes that sweeps have covered.
    #[cfg(test)]
    pub swept: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str, limits: Limits) -> Self {
        Self {
            lexer,
            text: text.as_bytes(),
            at: 0,
            careful: Box::new(Careful::new(lexer, text, limits)),
            sweeper: None,
            // A short text is not worth a sweeper's tables. Also, a sweep needs the start state,
            // which is built for the first token.
            next_sweep: BLOCK,
            pause: 0,
            #[cfg(test)]
            swept: 0,
        }
    }

    /// Adds the terminals of at most [`MOST_AT_ONCE`] more tokens, and tells whether the text goes on.
    pub fn scan_more(&mut self, terminals: &mut Vec<TerminalId>) -> bool {
        if self.sweep(terminals) {
            return true;
        }
        for _ in 0..BATCH {
            let terminal = self.next_token().terminal;
            if terminal == self.lexer.end {
                return false;
            }
            terminals.push(terminal);
        }
        true
    }

    /// Sweeps the next block and the rest of its last token, if that can be done.
    fn sweep(&mut self, terminals: &mut Vec<TerminalId>) -> bool {
        let is_due = self.at >= self.next_sweep.max(self.careful.marked_until);
        let Some(block) = self.text[self.at..].first_chunk().filter(|_| is_due) else {
            return false;
        };
        let sweeper = self.sweeper.get_or_insert_with(|| Box::new(Sweeper::new(self.lexer.end)));
        let known = terminals.len();
        let mut at = self.at + BLOCK;
        let state = sweeper.sweep(block, &mut self.careful, terminals);
        match state.map_or(NOTHING, |state| self.run(state, &mut at)) {
            SKIP => {}
            found if found < self.lexer.end.index() as u32 => {
                terminals.push(TerminalId::new(found as usize));
            }
            _ => {
                terminals.truncate(known);
                self.pause = (2 * self.pause).clamp(BLOCK, LONGEST_PAUSE);
                self.next_sweep = self.at + self.pause;
                return false;
            }
        }
        #[cfg(test)]
        {
            self.swept += at - self.at;
        }
        self.pause /= 2;
        self.at = at;
        true
    }

    /// The next token; the end marker once the text is used up.
    #[inline(always)]
    fn next_token(&mut self) -> Token {
        let text = self.text;
        let mut at = self.at;
        loop {
            let Some(&byte) = text.get(at) else {
                self.at = at;
                return Token { terminal: self.lexer.end, span: Span::new(at, at) };
            };
            let mut start = at;
            let state = self.careful.first[byte as usize];
            at += 1;
            if state == SKIP {
                continue;
            }
            if state >= SINGLE {
                self.at = at;
                let terminal = TerminalId::new((state - SINGLE) as usize);
                return Token { terminal, span: Span::new(start, at) };
            }
            // Most tokens end where the automaton stops, so no earlier match is tracked here.
            let mut found = NOTHING;
            if start >= self.careful.marked_until {
                found = self.run(state, &mut at);
            }
            if found == NOTHING {
                let span;
                (found, span) = self.careful.token(start);
                (start, at) = (span.start as usize, span.end as usize);
            }
            if found != SKIP {
                self.at = at;
                let terminal = TerminalId::new(found as usize);
                return Token { terminal, span: Span::new(start, at) };
            }
        }
    }

    /// The next token, given where the one before has ended. That is where the end marker stands.
    #[inline(always)]
    pub fn token_after(&mut self, end: u32) -> Token {
        let token = self.next_token();
        let is_end = token.terminal == self.lexer.end;
        if is_end { Token { span: Span { start: end, end }, ..token } } else { token }
    }

    /// The refusal, if a limit was passed. The rest of the text was then given as unmatched.
    pub fn within_limits(&self) -> Result<(), Error> {
        self.careful.overrun.map_or(Ok(()), |overrun| Err(self.lexer.refusal(overrun)))
    }

    /// Moves `at` up to the byte that stops the automaton, and returns what matches there. At the
    /// end of the text it returns `NOTHING`, and leaves the matter to the careful path.
    #[inline(always)]
    fn run(&self, mut state: u32, at: &mut usize) -> u32 {
        let states = &self.careful.states;
        let after = |state, byte: u8| states.known_next(state, self.lexer.classes[byte as usize]);
        while let Some(&byte) = self.text.get(*at) {
            let next = after(state, byte);
            if next == DEAD {
                return states.plain_match(state);
            }
            *at += 1;
            if next == state {
                // Within a loop on one state, a byte's look-up does not wait for the one before.
                while self.text.get(*at).is_some_and(|&byte| after(state, byte) == state) {
                    *at += 1;
                }
            }
            state = next;
        }
        NOTHING
    }
}
