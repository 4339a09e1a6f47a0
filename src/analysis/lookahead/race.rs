//! The strings on which several moves still collide, deepened one token at a time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::lookahead::residuals::{Future, Futures, UNKNOWN_TOKEN};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Budget, OutOfBudget};
use crate::grammar::{TerminalId, index_type};

index_type! {
    /// The moves that are still in the race after some lookahead, each with its future.
    pub(super) Heat
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// One move is left: an index into the conflict's moves.
    Won(u32),
    Open(Heat),
    /// Two moves share a whole rest of the input.
    Tied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    /// This many more tokens always decide, and fewer do not.
    Exactly(usize),
    Beyond,
    Never,
}

type Runners = Rc<[(u32, Future)]>;
type Outcomes = Rc<[(TerminalId, Outcome)]>;

struct HeatData {
    runners: Runners,
    outcomes: Option<Outcomes>,
    /// The last answer about its depth, and the limit that it was given for.
    depth: (Depth, usize),
}

pub(super) struct Race<'a> {
    pub futures: Futures<'a>,
    heats: Vec<HeatData>,
    by_runners: FxHashMap<Runners, Outcome>,
}

impl<'a> Race<'a> {
    pub fn new(analysis: &'a Analysis, budget: &Budget) -> Self {
        Self {
            futures: Futures::reporting(analysis, budget),
            heats: Vec::new(),
            by_runners: FxHashMap::default(),
        }
    }

    /// The race between `moves` of one state, whose rule is followed by `then`.
    pub fn start(&mut self, moves: &[Move], then: Future) -> Outcome {
        let futures = moves.iter().map(|&step| self.futures.after_move(step, then));
        let runners: Vec<(u32, Future)> = (0..).zip(futures).collect();
        self.outcome(&runners)
    }

    /// How many tokens decide from `outcome` on, looking at no more than `limit`.
    pub fn depth(&mut self, outcome: Outcome, limit: usize) -> Result<Depth, OutOfBudget> {
        let heat = match outcome {
            Outcome::Won(_) => return Ok(Depth::Exactly(0)),
            Outcome::Tied => return Ok(Depth::Never),
            Outcome::Open(heat) => heat,
        };
        match self.heats[heat.index()].depth {
            (Depth::Exactly(depth), _) if depth > limit => return Ok(Depth::Beyond),
            (Depth::Beyond, tried) if tried < limit => {}
            (known, _) => return Ok(known),
        }
        let mut depth = Depth::Exactly(1);
        for &(_, next) in self.outcomes(heat)?.iter() {
            match (self.depth(next, limit - 1)?, depth) {
                (Depth::Exactly(more), Depth::Exactly(most)) => {
                    depth = Depth::Exactly(most.max(more + 1))
                }
                (undecided, _) => {
                    depth = undecided;
                    break;
                }
            }
        }
        self.heats[heat.index()].depth = (depth, limit);
        Ok(depth)
    }

    /// What each next token makes of a heat, in the order of the tokens.
    pub fn outcomes(&mut self, heat: Heat) -> Result<Outcomes, OutOfBudget> {
        if let Some(known) = self.heats[heat.index()].outcomes.clone() {
            self.futures.spend(known.len() / 4 + 1)?;
            return Ok(known);
        }
        let mut next = Vec::new();
        for &(runner, future) in self.heats[heat.index()].runners.clone().iter() {
            let derivatives = self.futures.derivatives(future);
            self.futures.spend(derivatives.len() + 4)?;
            let known = derivatives.iter().filter(|(token, _)| *token != UNKNOWN_TOKEN);
            next.extend(known.map(|&(token, future)| (token, (runner, future))));
        }
        next.sort_by_key(|&(token, _)| token);
        let end = self.futures.analysis.grammar().end();
        let mut runners = Vec::new();
        let outcomes = next.chunk_by(|a, b| a.0 == b.0).map(|group| {
            let token = group[0].0;
            runners.clear();
            runners.extend(group.iter().map(|&(_, runner)| runner));
            let is_tied = token == end && runners.len() > 1;
            (token, if is_tied { Outcome::Tied } else { self.outcome(&runners) })
        });
        let outcomes: Outcomes = outcomes.collect();
        self.heats[heat.index()].outcomes = Some(outcomes.clone());
        Ok(outcomes)
    }

    fn outcome(&mut self, runners: &[(u32, Future)]) -> Outcome {
        if let [(winner, _)] = runners {
            return Outcome::Won(*winner);
        }
        if let Some(&known) = self.by_runners.get(runners) {
            return known;
        }
        // Neighbours only: this is a shortcut, and any tie that it misses shows at the end marker.
        let is_tied =
            runners.windows(2).any(|pair| self.futures.common(pair[0].1, pair[1].1).is_some());
        let outcome =
            if is_tied { Outcome::Tied } else { Outcome::Open(Heat::new(self.heats.len())) };
        let runners: Runners = runners.into();
        self.heats.push(HeatData {
            runners: runners.clone(),
            outcomes: None,
            depth: (Depth::Beyond, 0),
        });
        self.by_runners.insert(runners, outcome);
        self.futures.work += 8;
        outcome
    }
}
