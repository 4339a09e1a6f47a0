//! The longest-match loop, laid out for speed.
//!
//! It runs the automaton until it stops, and takes what matches there. In any other case the token
//! is scanned again by the [`careful`](super::careful) path.

use super::careful::Careful;
use super::states::{DEAD, NOTHING, SINGLE, SKIP};
use super::{Lexer, Token};
use crate::grammar::{Error, Span, TerminalId};

pub(crate) struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a [u8],
    at: usize,
    careful: Box<Careful<'a>>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        Self { lexer, text: text.as_bytes(), at: 0, careful: Box::new(Careful::new(lexer, text)) }
    }

    /// The next token; the end marker once the text is used up.
    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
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
