//! A shortest string of some symbols, which may be far too long to write out.

use crate::analysis::Analysis;
use crate::grammar::{Symbol, TerminalId};

/// Tokens of the longest phrase that is kept whole, and of each end of a longer one.
const LONGEST: u64 = 1000;
const KEPT: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Phrase {
    /// Saturates.
    pub length: u64,
    /// All the tokens, or the first few.
    pub head: Vec<TerminalId>,
    /// The last few tokens of an abbreviated phrase; otherwise empty.
    pub tail: Vec<TerminalId>,
}

impl Phrase {
    /// The symbols must be productive.
    pub fn shortest(analysis: &Analysis, symbols: &[Symbol]) -> Self {
        let network = analysis.network();
        let shortest = &analysis.shortest;
        let length = shortest.of_symbols(network, symbols);
        let forwards = shortest.expand(network, symbols, false);
        if length <= LONGEST {
            return Self { length, head: forwards.collect(), tail: Vec::new() };
        }
        let mut tail: Vec<_> = shortest.expand(network, symbols, true).take(KEPT).collect();
        tail.reverse();
        Self { length, head: forwards.take(KEPT).collect(), tail }
    }

    pub fn is_whole(&self) -> bool {
        self.tail.is_empty()
    }
}
