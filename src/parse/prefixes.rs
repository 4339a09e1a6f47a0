//! A recognizer as a function from a prefix and a token to a longer prefix.
//!
//! Error recovery tries many edits from many places, so it needs configurations that are cheap to
//! keep and to compare.

use rustc_hash::FxHashMap;

use super::MOST_END_SHIFTS;
use super::skim::{Skimmed, Skimmer};
use crate::analysis::lookahead::decisions::{Choice, Decisions};
use crate::analysis::lookahead::residuals::{Residual, Residuals};
use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::Window;
use crate::network::StateId;

pub(super) trait Prefixes {
    /// Equal ones go on in the same ways.
    type Prefix: Copy + Eq + std::hash::Hash;

    fn start(&mut self) -> Self::Prefix;
    fn step(&mut self, prefix: Self::Prefix, token: TerminalId) -> Option<Self::Prefix>;
    fn accepts(&mut self, prefix: Self::Prefix) -> bool;
    /// Exactly the tokens that can come next.
    fn expected(&mut self, prefix: Self::Prefix) -> TokenSet;
    /// The work done so far. One step can take much of it, as on a deep stack of nullable states.
    fn work(&self) -> u64;

    /// A quicker way to read on from a prefix, if there is one; see [`Skimmer::skim`].
    fn skim(
        &mut self,
        _prefix: Self::Prefix,
        _from: usize,
        _margin: usize,
        _window: &mut Window,
    ) -> Skimmed<Self::Prefix> {
        Skimmed::NotFar
    }
}

/// With more lookahead a recognizer can stop before the mistake, or after a wrong turn, so the
/// language itself is asked.
impl Prefixes for Residuals<'_> {
    type Prefix = Residual;

    fn start(&mut self) -> Residual {
        Residuals::start(self)
    }

    fn step(&mut self, prefix: Residual, token: TerminalId) -> Option<Residual> {
        Residuals::step(self, prefix, token)
    }

    fn accepts(&mut self, prefix: Residual) -> bool {
        Residuals::accepts(self, prefix)
    }

    fn expected(&mut self, prefix: Residual) -> TokenSet {
        self.derivatives(prefix).iter().map(|&(token, _)| token).collect()
    }

    fn work(&self) -> u64 {
        self.budget.spent()
    }
}

/// The stacks of a recognizer that looks at one token, as they stand after a shift. Each is stored
/// once, as its top and the number of the rest; 0 is the empty one.
pub(super) struct Stacks<'a> {
    analysis: &'a Analysis,
    decisions: &'a Decisions,
    skimmer: Skimmer<'a>,
    stacks: Vec<(StateId, u32)>,
    numbers: FxHashMap<(StateId, u32), u32>,
    steps: FxHashMap<(u32, TerminalId), Option<u32>>,
    returns_at_end: FxHashMap<StateId, bool>,
    /// The moves made so far.
    work: u64,
}

/// Why a token cannot be shifted.
enum Stop {
    NoMove,
    /// Every open rule has returned.
    EmptyStack,
}

impl<'a> Stacks<'a> {
    pub fn new(analysis: &'a Analysis, decisions: &'a Decisions) -> Self {
        Self {
            analysis,
            decisions,
            skimmer: Skimmer::new(analysis, decisions),
            stacks: Vec::new(),
            numbers: FxHashMap::default(),
            steps: FxHashMap::default(),
            returns_at_end: FxHashMap::default(),
            work: 0,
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

    /// Whether the recognizer leaves the machine from `state` once the input has ended. That does
    /// not depend on the stack beneath, so it is worked out once for each state.
    fn returns_at_end(&mut self, state: StateId) -> bool {
        if let Some(&known) = self.returns_at_end.get(&state) {
            return known;
        }
        let end = self.analysis.grammar().end();
        let mut outcome = Ok(self.push(0, state));
        for _ in 0..MOST_END_SHIFTS {
            let Ok(stack) = outcome else { break };
            outcome = self.shift(stack, end);
        }
        let returns = matches!(outcome, Err(Stop::EmptyStack));
        self.returns_at_end.insert(state, returns);
        returns
    }

    /// Makes the moves that `token` guides, up to its shift.
    fn shift(&mut self, stack: u32, token: TerminalId) -> Result<u32, Stop> {
        let analysis = self.analysis;
        let network = self.analysis.network();
        let (mut state, mut below) = self.split(stack).ok_or(Stop::EmptyStack)?;
        loop {
            self.work += 1;
            let Some(Choice::Take(step)) = self.decisions.choose(analysis, state, token) else {
                return Err(Stop::NoMove);
            };
            let Some(arc) = step.arc().map(|arc| network.arc(arc)) else {
                (state, below) = self.split(below).ok_or(Stop::EmptyStack)?;
                continue;
            };
            match arc.symbol {
                Symbol::Terminal(_) => return Ok(self.push(below, arc.to)),
                Symbol::Rule(callee) if analysis.first(callee).contains(token) => {
                    below = self.push(below, arc.to);
                    state = network.initial(callee);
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

    fn accepts(&mut self, mut stack: u32) -> bool {
        while let Some((state, below)) = self.split(stack) {
            self.work += 1;
            if !self.returns_at_end(state) {
                return false;
            }
            stack = below;
        }
        true
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn skim(
        &mut self,
        stack: u32,
        from: usize,
        margin: usize,
        window: &mut Window,
    ) -> Skimmed<u32> {
        let entries = std::iter::successors(self.split(stack), |&(_, below)| self.split(below));
        let mut states: Vec<StateId> = entries.map(|(state, _)| state).collect();
        states.reverse();
        match self.skimmer.skim(&states, from, margin, window) {
            Skimmed::Accepted => Skimmed::Accepted,
            Skimmed::NotFar => Skimmed::NotFar,
            Skimmed::UpTo(states, position) => {
                let stack = states.into_iter().fold(0, |below, state| self.push(below, state));
                Skimmed::UpTo(stack, position)
            }
        }
    }

    fn expected(&mut self, mut stack: u32) -> TokenSet {
        let mut expected = Union::default();
        while let Some((state, below)) = self.split(stack) {
            self.work += 1;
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
