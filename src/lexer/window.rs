//! The terminals near the place where a recognizer is, scanned as it asks for them.

use super::Lexer;
use super::scanner::Scanner;
use crate::grammar::{Error, TerminalId};

/// Forgotten terminals stay until they are this many, since removing them moves all the others.
const FEWEST_TO_REMOVE: usize = if cfg!(test) { 1 } else { 8192 };

pub(crate) struct Window<'a> {
    scanner: Scanner<'a>,
    end: TerminalId,
    terminals: Vec<TerminalId>,
    /// The index in the input of the first of them.
    first: usize,
    /// Whether the end marker is the last of them.
    is_complete: bool,
}

impl<'a> Window<'a> {
    pub(super) fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        let scanner = Scanner::new(lexer, text, lexer.limits);
        Self { scanner, end: lexer.end, terminals: Vec::new(), first: 0, is_complete: false }
    }

    /// The terminal of the token with this index, or `None` past the end marker.
    pub fn terminal(&mut self, index: usize) -> Option<TerminalId> {
        self.terminals(index, 1).first().copied()
    }

    /// So many terminals from the index `from` on, or fewer if the end marker comes first.
    #[inline]
    pub fn terminals(&mut self, from: usize, count: usize) -> &[TerminalId] {
        let start = from - self.first;
        while self.terminals.len() < start + count && !self.is_complete {
            self.scan();
        }
        let length = self.terminals.len();
        &self.terminals[start.min(length)..(start + count).min(length)]
    }

    /// Promises that no earlier token will be asked for.
    #[inline]
    pub fn forget_before(&mut self, index: usize) {
        let count = index.saturating_sub(self.first).min(self.terminals.len());
        if count >= FEWEST_TO_REMOVE.max(self.terminals.len() / 2) {
            self.terminals.drain(..count);
            self.first += count;
        }
    }

    /// Scans the rest of the text. If the lexer has passed a limit, that is the error, and the
    /// terminals from there on were wrong.
    pub(super) fn finish(mut self) -> Result<(), Error> {
        while !self.is_complete {
            self.terminals.clear();
            self.scan();
        }
        self.scanner.within_limits()
    }

    fn scan(&mut self) {
        if !self.scanner.scan_more(&mut self.terminals) {
            self.terminals.push(self.end);
            self.is_complete = true;
        }
    }
}
