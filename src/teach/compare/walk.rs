//! The search for a sentence that only one of two grammars has.
//!
//! Both grammars' residuals are walked together, and a pair of residuals is visited once however
//! many prefixes lead to it. The order is that of A*: by the length of the shortest sentence that
//! a prefix can be completed to. So the first sentence found is a shortest one.
//!
//! Recursive grammars have exponentially many pairs, most of which differ only deep in their
//! stacks. A *skimming* walk branches only at a pair whose outline, the top of its stacks, is new.
//! From any other pair it goes the shortest way towards the end, on which it meets the callers.
//! That reaches a difference however deep it lies, but may miss one, or find a longer sentence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::analysis::lookahead::residuals::{Residual, Residuals};
use crate::analysis::{Analysis, Shortest, TokenSet};
use crate::grammar::{Budget, OutOfBudget, TerminalId};

/// The work of keeping one prefix.
const PREFIX_COST: usize = 6;

/// How a walk ended.
pub(super) enum Ending {
    Found(Vec<TerminalId>),
    /// No pair is left to visit.
    Exhausted,
    /// The work ran out, after all the sentences shorter than this.
    StoppedAt(u64),
}

/// Where a grammar gives up on a string.
#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    /// The index of the first token that cannot come; the string's length if it ends too soon.
    pub token: usize,
    /// What could have come there, the end marker included.
    pub expected: TokenSet,
}

/// The residual of the grammar whose sentence is sought, and that of the other if it has one.
type Pair = (Residual, Option<Residual>);

struct Prefix {
    pair: Pair,
    /// The index of the prefix that is one token shorter, and that token.
    last_step: Option<(usize, TerminalId)>,
}

/// The residuals of two grammars with the same terminals. They are kept from one walk to the next.
pub(super) struct Walker<'a> {
    sides: [Residuals<'a>; 2],
    /// What they had spent when it was last passed on.
    paid: u64,
}

impl<'a> Walker<'a> {
    /// `lengths` measure each grammar's strings in tokens of input.
    pub fn new(sides: [&'a Analysis; 2], lengths: [&'a Shortest; 2]) -> Self {
        let residuals =
            |it: usize| Residuals::measured_by(sides[it], lengths[it], Budget::unlimited());
        Self { sides: [residuals(0), residuals(1)], paid: 0 }
    }

    fn pay(&mut self, units: usize, budget: &mut Budget) -> Result<(), OutOfBudget> {
        let spent = self.sides[0].budget.spent() + self.sides[1].budget.spent();
        let owed = spent - std::mem::replace(&mut self.paid, spent);
        budget.spend(units + owed as usize)
    }

    /// Looks for a sentence that only the grammar at `side` has. With a `skim`, outlines are that
    /// many calls deep.
    pub fn search(&mut self, side: usize, skim: Option<u8>, budget: &mut Budget) -> Ending {
        let start = (self.sides[side].start(), Some(self.sides[1 - side].start()));
        let Some(least) = self.sides[side].length(start.0) else { return Ending::Exhausted };
        let mut prefixes = vec![Prefix { pair: start, last_step: None }];
        // Of prefixes with equally short sentences, the longest is the nearest to an answer.
        let mut queue = BinaryHeap::from([(Reverse(least), 0, Reverse(0))]);
        let mut visited = FxHashSet::default();
        let mut outlines = FxHashSet::default();
        while let Some((Reverse(bound), length, Reverse(index))) = queue.pop() {
            let pair @ (own, other) = prefixes[index].pair;
            if !visited.insert(pair) {
                continue;
            }
            if self.sides[side].accepts(own)
                && !other.is_some_and(|other| self.sides[1 - side].accepts(other))
            {
                return Ending::Found(spell(&prefixes, index));
            }
            let mut successors = self.successors(side, pair);
            if skim.is_some_and(|depth| !outlines.insert(self.outline(side, pair, depth))) {
                successors.sort_by_key(|&(_, _, rest)| rest);
                successors.truncate(1);
            }
            if self.pay(PREFIX_COST * (1 + successors.len()), budget).is_err() {
                return Ending::StoppedAt(bound);
            }
            for (token, pair, rest) in successors {
                let bound = rest.saturating_add(length + 1);
                queue.push((Reverse(bound), length + 1, Reverse(prefixes.len())));
                prefixes.push(Prefix { pair, last_step: Some((index, token)) });
            }
        }
        Ending::Exhausted
    }

    /// Each token by which a sentence can go on, the pair after it, and the least that then remains.
    fn successors(&mut self, side: usize, (own, other): Pair) -> Vec<(TerminalId, Pair, u64)> {
        let own = self.continuations(side, own);
        let others = other.map_or(Vec::new(), |other| self.continuations(1 - side, other));
        let paired = |(token, next, rest)| {
            let other = others.binary_search_by_key(&token, |other| other.0).ok();
            (token, (next, other.map(|index| others[index].1)), rest)
        };
        own.into_iter().map(paired).collect()
    }

    /// The derivatives by tokens of input that have a string, each with the length of its shortest.
    fn continuations(&mut self, side: usize, from: Residual) -> Vec<(TerminalId, Residual, u64)> {
        let residuals = &mut self.sides[side];
        let end = residuals.analysis.grammar().end();
        let derivatives = residuals.derivatives(from);
        residuals.budget.charge(derivatives.len() / 2);
        let tokens = derivatives.iter().filter(|&&(token, _)| token != end);
        tokens.filter_map(|&(token, next)| Some((token, next, residuals.length(next)?))).collect()
    }

    fn outline(&mut self, side: usize, (own, other): Pair, depth: u8) -> (u64, Option<u64>) {
        let own = self.sides[side].outline(own, depth);
        (own, other.map(|other| self.sides[1 - side].outline(other, depth)))
    }

    /// Where the grammar at `side` gives up on `string`; `None` if it is a sentence.
    pub fn rejection(
        &mut self,
        side: usize,
        string: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Option<Rejection>, OutOfBudget> {
        let mut here = self.sides[side].start();
        let mut read = 0;
        for &token in string {
            self.pay(1, budget)?;
            let residuals = &mut self.sides[side];
            let next = residuals.step(here, token).filter(|&it| residuals.length(it).is_some());
            let Some(next) = next else { break };
            here = next;
            read += 1;
        }
        let can_end = self.sides[side].accepts(here);
        if read == string.len() && can_end {
            return Ok(None);
        }
        let mut expected: Vec<_> = self.continuations(side, here).iter().map(|it| it.0).collect();
        if can_end {
            expected.push(self.sides[side].analysis.grammar().end());
        }
        Ok(Some(Rejection { token: read, expected: expected.into_iter().collect() }))
    }
}

fn spell(prefixes: &[Prefix], mut index: usize) -> Vec<TerminalId> {
    let mut tokens = Vec::new();
    while let Some((shorter, token)) = prefixes[index].last_step {
        tokens.push(token);
        index = shorter;
    }
    tokens.reverse();
    tokens
}
