//! A recognizer as a function from a prefix and a token to a longer prefix.
//!
//! Error recovery tries many edits from many places, so it needs configurations that are cheap to
//! keep and to compare.

use rustc_hash::FxHashMap;

use crate::analysis::lookahead::decisions::{Choice, Decisions};
use crate::analysis::lookahead::residuals::{Future, Futures, MOST_END_SHIFTS};
use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{Symbol, TerminalId};
use crate::network::StateId;

pub(super) trait Prefixes {
    /// Equal ones go on in the same ways.
    type Prefix: Copy + Eq + std::hash::Hash;

    fn start(&mut self) -> Self::Prefix;
    fn step(&mut self, prefix: Self::Prefix, token: TerminalId) -> Option<Self::Prefix>;
    fn accepts(&mut self, prefix: Self::Prefix) -> bool;
    /// Exactly the tokens that can come next.
    fn expected(&mut self, prefix: Self::Prefix) -> TokenSet;
}

/// With more lookahead a recognizer can stop before the mistake, or after a wrong turn, so the
/// language itself is asked.
impl Prefixes for Futures<'_> {
    type Prefix = Future;

    fn start(&mut self) -> Future {
        self.rest_of_rule(self.analysis.network().start(), Future::END)
    }

    fn step(&mut self, prefix: Future, token: TerminalId) -> Option<Future> {
        Futures::step(self, prefix, token)
    }

    fn accepts(&mut self, prefix: Future) -> bool {
        Futures::accepts(self, prefix)
    }

    fn expected(&mut self, prefix: Future) -> TokenSet {
        self.derivatives(prefix).iter().map(|&(token, _)| token).collect()
    }
}

/// The stacks of a recognizer that looks at one token, as they stand after a shift. Each is stored
/// once, as its top and the number of the rest; 0 is the empty one.
pub(super) struct Stacks<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    stacks: Vec<(StateId, u32)>,
    numbers: FxHashMap<(StateId, u32), u32>,
    steps: FxHashMap<(u32, TerminalId), Option<u32>>,
}

impl<'a> Stacks<'a> {
    pub fn new(analysis: &'a Analysis, decisions: &'a Decisions) -> Self {
        Self {
            analysis,
            decisions,
            stacks: Vec::new(),
            numbers: FxHashMap::default(),
            steps: FxHashMap::default(),
        }
    }

    fn push(&mut self, below: u32, state: StateId) -> u32 {
        if self.analysis.network().only_returns(state) {
            return below;
        }
        *self.numbers.entry((state, below)).or_insert_with(|| {
            self.stacks.push((state, below));
            self.stacks.len() as u32
        })
    }

    fn split(&self, stack: u32) -> Option<(StateId, u32)> {
        Some(self.stacks[stack.checked_sub(1)? as usize])
    }

    /// The error holds whether the stack was emptied.
    fn shift(&mut self, stack: u32, token: TerminalId) -> Result<u32, bool> {
        let (analysis, network) = (self.analysis, self.analysis.network());
        let (mut state, mut below) = self.split(stack).ok_or(true)?;
        loop {
            let Some(Choice::Take(step)) = self.decisions.choose(analysis, state, token) else {
                return Err(false);
            };
            let Some(arc) = step.arc().map(|arc| network.arc(arc)) else {
                (state, below) = self.split(below).ok_or(true)?;
                continue;
            };
            match arc.symbol {
                Symbol::Terminal(_) => return Ok(self.push(below, arc.to)),
                Symbol::Rule(callee) if analysis.first(callee).contains(token) => {
                    (state, below) = (network.initial(callee), self.push(below, arc.to));
                }
                Symbol::Rule(_) => state = arc.to,
            }
        }
    }
}

impl Prefixes for Stacks<'_> {
    type Prefix = u32;

    fn start(&mut self) -> u32 {
        self.push(0, self.analysis.network().start())
    }

    fn step(&mut self, stack: u32, token: TerminalId) -> Option<u32> {
        if let Some(&known) = self.steps.get(&(stack, token)) {
            return known;
        }
        let next = self.shift(stack, token).ok();
        self.steps.insert((stack, token), next);
        next
    }

    fn accepts(&mut self, stack: u32) -> bool {
        let end = self.analysis.grammar().end();
        (0..MOST_END_SHIFTS).try_fold(stack, |stack, _| self.shift(stack, end)) == Err(true)
    }

    fn expected(&mut self, mut stack: u32) -> TokenSet {
        let mut expected = Union::default();
        while let Some((state, below)) = self.split(stack) {
            expected.add(self.analysis.ini(state));
            if !self.analysis.is_state_nullable(state) {
                return expected.take();
            }
            stack = below;
        }
        expected.insert(self.analysis.grammar().end());
        expected.take()
    }
}
