//! Text to tokens, by the longest match.
//!
//! At equal length a terminal that matches its own spelling beats a pattern, and then the earlier
//! pattern wins.

mod automaton;
mod patterns;
mod scanner;
mod shadowing;
mod subsets;

use std::collections::VecDeque;

use crate::grammar::{Error, Grammar, Span, TerminalId};
pub(crate) use automaton::{Automaton, DEAD, Match, START};
pub(crate) use scanner::Scanner;
pub(crate) use shadowing::shadowed_tokens;

/// The terminal of characters that no token matches. It is in no set.
pub(crate) const UNMATCHED: TerminalId = TerminalId::new(u32::MAX as usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    pub automaton: Automaton,
    tables: scanner::Tables,
    end: TerminalId,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let automaton = Automaton::new(grammar).map_err(|refusal| grammar.error(refusal))?;
        let tables = scanner::Tables::new(&automaton, grammar.end());
        Ok(Self { automaton, tables, end: grammar.end() })
    }

    pub fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(&self.tables, text)
    }

    /// All the tokens, and then the end marker, which stands right after the last of them.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut scanner = self.scan(text);
        let tokens = std::iter::repeat_with(|| scanner.next_token());
        let mut tokens: Vec<Token> =
            tokens.take_while(|token| token.terminal != self.end).collect();
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token { terminal: self.end, span: Span { start: end, end } });
        tokens
    }

    /// Whether any token or skipped text can begin with `byte`.
    pub fn can_start_with(&self, byte: u8) -> bool {
        self.automaton.next(START, byte) != DEAD
    }

    /// Whether any token or skipped text can hold `byte`.
    pub fn can_read(&self, byte: u8) -> bool {
        (0..self.automaton.state_count() as u32)
            .any(|state| self.automaton.next(state, byte) != DEAD)
    }

    /// For each terminal, a shortest text that is read as it, in letters and digits if possible.
    ///
    /// The search is breadth-first, and tries the most readable bytes first.
    pub fn samples(&self) -> Vec<Option<String>> {
        let automaton = &self.automaton;
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.sort_by_key(|b| {
            (!b.is_ascii_lowercase(), !b.is_ascii_alphanumeric(), !matches!(b, b' '..=b'~'))
        });
        let mut samples = vec![None; self.end.index()];
        let mut entered_by = vec![None; automaton.state_count()];
        let mut pending = VecDeque::from([START]);
        while let Some(state) = pending.pop_front() {
            if let Match::Token(token) = automaton.matches[state as usize][0]
                && samples[token.index()].is_none()
            {
                samples[token.index()] = text_leading_to(state, &entered_by);
            }
            for &byte in &bytes {
                let next = automaton.next(state, byte);
                if next > START && entered_by[next as usize].is_none() {
                    entered_by[next as usize] = Some((state, byte));
                    pending.push_back(next);
                }
            }
        }
        samples
    }
}

/// `entered_by` has, for each state, the state before it and the byte between them.
fn text_leading_to(mut state: u32, entered_by: &[Option<(u32, u8)>]) -> Option<String> {
    let mut text = Vec::new();
    while let Some((previous, byte)) = entered_by[state as usize] {
        text.push(byte);
        state = previous;
    }
    text.reverse();
    String::from_utf8(text).ok()
}

#[cfg(test)]
mod tests;
