//! The lookahead strings on which several moves of a state still collide.
//!
//! Each move has a residual: all that can be read if it is taken. Reading one token of lookahead
//! derives every residual by it, and drops the moves that cannot begin with it. What is left is a
//! collision again, until one move remains. Equal collisions are one node, so they are the states
//! of the lookahead automaton of LL(*) parsing (Parr and Fisher 2011), with exact contexts.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::residuals::{NODE_COST, Residual, Residuals, UNKNOWN_TOKEN};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Budget, OutOfBudget, TerminalId, index_type};

index_type! {
    /// Several moves that are all still possible after some lookahead.
    pub(super) CollisionId
}

/// Where the choice stands after some lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// One move is left: an index into the conflict's moves.
    Decided(u32),
    Open(CollisionId),
    /// Two moves share a whole rest of the input.
    Inseparable,
}

/// How much more lookahead a choice needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    /// This many more tokens always decide, and fewer do not.
    Exactly(usize),
    /// More than the limit that was set.
    Beyond,
    Never,
}

/// A move that is still possible, as an index into the conflict's moves, with its residual.
type Candidate = (u32, Residual);
type Outcomes = Rc<[(TerminalId, Outcome)]>;

struct Collision {
    candidates: Rc<[Candidate]>,
    outcomes: Option<Outcomes>,
    /// The last answer about its depth, and the limit that it was given for.
    depth: Depth,
    depth_limit: usize,
}

pub(super) struct Collisions<'a> {
    pub residuals: Residuals<'a>,
    all: Vec<Collision>,
    by_candidates: FxHashMap<Rc<[Candidate]>, Outcome>,
}

impl<'a> Collisions<'a> {
    pub fn new(analysis: &'a Analysis, budget: &Budget) -> Self {
        let residuals = Residuals::new(analysis, budget.with_units(budget.left()));
        Self { residuals, all: Vec::new(), by_candidates: FxHashMap::default() }
    }

    /// The choice between `moves` of one state, whose rule is followed by `then`.
    pub fn start(&mut self, moves: &[Move], then: Residual) -> Outcome {
        let residuals = moves.iter().map(|&step| self.residuals.after_move(step, then));
        let candidates: Vec<Candidate> = (0..).zip(residuals).collect();
        self.outcome(&candidates)
    }

    /// How many tokens decide from `outcome` on, looking at no more than `limit`.
    pub fn depth(&mut self, outcome: Outcome, limit: usize) -> Result<Depth, OutOfBudget> {
        let id = match outcome {
            Outcome::Decided(_) => return Ok(Depth::Exactly(0)),
            Outcome::Inseparable => return Ok(Depth::Never),
            Outcome::Open(id) => id,
        };
        let known = &self.all[id.index()];
        match known.depth {
            Depth::Exactly(depth) if depth > limit => return Ok(Depth::Beyond),
            Depth::Beyond if known.depth_limit < limit => {}
            depth => return Ok(depth),
        }
        let depth = self.deepest_branch(id, limit)?;
        self.all[id.index()].depth = depth;
        self.all[id.index()].depth_limit = limit;
        Ok(depth)
    }

    /// Stops at the first token after which `limit` is too little.
    fn deepest_branch(&mut self, id: CollisionId, limit: usize) -> Result<Depth, OutOfBudget> {
        let mut deepest = 0;
        for &(_, next) in self.outcomes(id)?.iter() {
            match self.depth(next, limit - 1)? {
                Depth::Exactly(depth) => deepest = deepest.max(depth),
                undecided => return Ok(undecided),
            }
        }
        Ok(Depth::Exactly(deepest + 1))
    }

    /// What each next token makes of a collision, in the order of the tokens.
    pub fn outcomes(&mut self, id: CollisionId) -> Result<Outcomes, OutOfBudget> {
        if let Some(known) = self.all[id.index()].outcomes.clone() {
            self.residuals.budget.spend(known.len() / 4 + 1)?;
            return Ok(known);
        }
        let end = self.residuals.analysis.grammar().end();
        let mut outcomes = Vec::new();
        let mut candidates = Vec::new();
        for same_token in self.derive_candidates(id)?.chunk_by(|a, b| a.0 == b.0) {
            let token = same_token[0].0;
            candidates.clear();
            candidates.extend(same_token.iter().map(|&(_, candidate)| candidate));
            if token == end && candidates.len() > 1 {
                outcomes.push((token, Outcome::Inseparable));
            } else {
                outcomes.push((token, self.outcome(&candidates)));
            }
        }
        let outcomes = Outcomes::from(outcomes);
        self.all[id.index()].outcomes = Some(outcomes.clone());
        Ok(outcomes)
    }

    /// Each candidate after each token that it can read, in the order of the tokens.
    fn derive_candidates(
        &mut self,
        id: CollisionId,
    ) -> Result<Vec<(TerminalId, Candidate)>, OutOfBudget> {
        let mut derived = Vec::new();
        for &(step, residual) in self.all[id.index()].candidates.iter() {
            let derivatives = self.residuals.derivatives(residual);
            self.residuals.budget.spend(derivatives.len() + 4)?;
            for &(token, rest) in derivatives.iter() {
                if token != UNKNOWN_TOKEN {
                    derived.push((token, (step, rest)));
                }
            }
        }
        derived.sort_by_key(|&(token, _)| token);
        Ok(derived)
    }

    fn outcome(&mut self, candidates: &[Candidate]) -> Outcome {
        if let [(only, _)] = candidates {
            return Outcome::Decided(*only);
        }
        if let Some(&known) = self.by_candidates.get(candidates) {
            return known;
        }
        // Only neighbours are compared. A common rest that this misses shows at the end marker.
        let share_a_rest =
            |pair: &[Candidate]| self.residuals.common(pair[0].1, pair[1].1).is_some();
        let outcome = if candidates.windows(2).any(share_a_rest) {
            Outcome::Inseparable
        } else {
            Outcome::Open(CollisionId::new(self.all.len()))
        };
        let candidates: Rc<[Candidate]> = candidates.into();
        self.by_candidates.insert(candidates.clone(), outcome);
        self.all.push(Collision {
            candidates,
            outcomes: None,
            depth: Depth::Beyond,
            depth_limit: 0,
        });
        self.residuals.budget.charge(NODE_COST);
        outcome
    }
}
