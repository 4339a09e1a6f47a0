//! What an item does on a token, worked out once from its closure and then looked up.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::closure::{Closure, Closures};
use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{RuleId, Symbol, TerminalId, index_type};
use crate::network::StateId;
use crate::parse::earley::count::Count;

index_type! {
    /// How far one call has got: its goal, and a state of the goal or of one of its left corners.
    pub(super) StageId
}

struct Stage {
    goal: RuleId,
    /// `None` before the first token of the call.
    state: Option<StateId>,
    closure: Closure,
    /// Whether it can do nothing but end the goal.
    only_returns: bool,
}

/// The token is consumed within the same call.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub to: StageId,
    pub ways: Count,
}

/// The token is the first of a new call.
#[derive(Clone, Copy)]
pub(super) struct Call {
    /// Where the callee is before the token.
    pub entry: StageId,
    /// Where the caller goes on.
    pub resume: StageId,
    pub ways: Count,
}

/// The moves of one stage that one token allows.
#[derive(Clone)]
pub(super) struct Moves {
    shifts: Range<u32>,
    calls: Range<u32>,
    /// The ways in which the goal ends before the token.
    pub returns: Count,
}

pub(super) struct Table<'a> {
    analysis: &'a Analysis,
    closures: Closures<'a>,
    stages: Vec<Stage>,
    numbers: FxHashMap<(RuleId, Option<StateId>), StageId>,
    moves: FxHashMap<(StageId, TerminalId), Moves>,
    shifts: Vec<Shift>,
    calls: Vec<Call>,
    /// The most arcs that closures may look at, which also bounds the room that they take.
    most_work: usize,
}

impl<'a> Table<'a> {
    pub fn new(analysis: &'a Analysis, most_work: usize) -> Self {
        Self {
            analysis,
            closures: Closures::new(analysis),
            stages: Vec::new(),
            numbers: FxHashMap::default(),
            moves: FxHashMap::default(),
            shifts: Vec::new(),
            calls: Vec::new(),
            most_work,
        }
    }

    /// Whether the table has outgrown its limit. Its moves are then no longer to be trusted.
    pub fn is_full(&self) -> bool {
        self.closures.work + self.moves.len() + self.shifts.len() + self.calls.len()
            > self.most_work
    }

    /// The stage of a call of `goal` before its first token.
    pub fn entry(&mut self, goal: RuleId) -> StageId {
        self.stage(goal, None)
    }

    #[inline]
    pub fn moves(&mut self, stage: StageId, token: TerminalId) -> Moves {
        match self.moves.get(&(stage, token)) {
            Some(known) => known.clone(),
            None => self.add_moves(stage, token),
        }
    }

    pub fn shifts(&self, moves: &Moves) -> &[Shift] {
        &self.shifts[moves.shifts.start as usize..moves.shifts.end as usize]
    }

    pub fn calls(&self, moves: &Moves) -> &[Call] {
        &self.calls[moves.calls.start as usize..moves.calls.end as usize]
    }

    /// The ways in which the goal ends, if the stage can do nothing else.
    pub fn only_returns(&self, stage: StageId) -> Option<Count> {
        let stage = &self.stages[stage.index()];
        stage.only_returns.then_some(stage.closure.returns)
    }

    /// The tokens that can come next within the call, and whether the call can end here.
    pub fn expected(&self, stage: StageId) -> (TokenSet, bool) {
        let Stage { goal, state, ref closure, .. } = self.stages[stage.index()];
        if state.is_none() {
            return (self.analysis.first(goal).clone(), self.analysis.is_nullable(goal));
        }
        let mut expected = Union::default();
        for &(state, _) in &closure.states {
            expected.add(self.analysis.ini(state));
        }
        (expected.take(), closure.returns != Count::ZERO)
    }

    fn stage(&mut self, goal: RuleId, state: Option<StateId>) -> StageId {
        if let Some(&known) = self.numbers.get(&(goal, state)) {
            return known;
        }
        let closure = match state {
            Some(state) if !self.is_full() => self.closures.of(state, Some(goal), false),
            _ => Closure::default(),
        };
        let only_returns = closure.returns != Count::ZERO
            && closure.states.iter().all(|&(state, _)| self.analysis.ini(state).is_empty());
        let stage = StageId::new(self.stages.len());
        self.stages.push(Stage { goal, state, closure, only_returns });
        self.numbers.insert((goal, state), stage);
        stage
    }

    #[cold]
    fn add_moves(&mut self, stage: StageId, token: TerminalId) -> Moves {
        let Stage { goal, state, ref closure, .. } = self.stages[stage.index()];
        let first_shift = self.shifts.len() as u32;
        let first_call = self.calls.len() as u32;
        let mut returns = closure.returns;
        match (state, token == self.analysis.grammar().end()) {
            _ if self.is_full() => {}
            (None, true) => returns = self.closures.empty.of(goal, true),
            (Some(state), true) => returns = self.closures.of(state, Some(goal), true).returns,
            (None, false) => {
                for (to, ways) in self.closures.after_corner(goal, token.into()).to_vec() {
                    self.add_shift(goal, to, ways);
                }
            }
            (Some(_), false) => {
                for (state, ways) in closure.states.clone() {
                    self.add_arcs(goal, state, ways, token);
                }
                if !self.analysis.follow(goal).contains(token) {
                    returns = Count::ZERO;
                }
            }
        }
        let moves = Moves {
            shifts: first_shift..self.shifts.len() as u32,
            calls: first_call..self.calls.len() as u32,
            returns,
        };
        self.moves.insert((stage, token), moves.clone());
        moves
    }

    /// Adds the moves along those arcs of `state` whose symbols can begin with `token`.
    fn add_arcs(&mut self, goal: RuleId, state: StateId, ways: Count, token: TerminalId) {
        let analysis = self.analysis;
        if !analysis.ini(state).contains(token) {
            return;
        }
        for arc in analysis.network().arcs(state) {
            match arc.symbol {
                Symbol::Terminal(terminal) if terminal == token => {
                    self.add_shift(goal, arc.to, ways);
                }
                Symbol::Rule(callee) if analysis.first(callee).contains(token) => {
                    let entry = self.entry(callee);
                    let resume = self.stage(goal, Some(arc.to));
                    self.calls.push(Call { entry, resume, ways });
                }
                _ => {}
            }
        }
    }

    fn add_shift(&mut self, goal: RuleId, to: StateId, ways: Count) {
        let to = self.stage(goal, Some(to));
        self.shifts.push(Shift { to, ways });
    }
}
