//! Settles shift-reduce conflicts by precedence, as Bison does.
//!
//! The reductions of a state take turns in the order of their productions. Where a reduction and a
//! shift share a token and both have a level, the loser leaves the table, and under `%nonassoc`
//! both do. Two reductions are never compared.

use super::{CoreId, LrTable, Position};
use crate::analysis::TokenSet;
use crate::analysis::bnf::Production;
use crate::automata::reachable;
use crate::grammar::{Associativity, Resolution, Symbol, TerminalId};

/// The conflicts of one reduction that precedence has settled in one way, and for one reason.
#[derive(Clone, Debug)]
pub(crate) struct Settled {
    pub state: usize,
    pub reduction: CoreId,
    pub tokens: TokenSet,
    pub resolution: Resolution,
    /// What decided, if the two levels are the same.
    pub associativity: Option<Associativity>,
}

impl LrTable {
    /// Takes the losers out of the table. The pilot's states merge alternatives, so it has none.
    pub(super) fn apply_precedence(&mut self) {
        if self.productions.is_none() || self.analysis.grammar().precedence.is_empty() {
            return;
        }
        for state in 0..self.states.len() {
            let mut reductions: Vec<(CoreId, TokenSet)> =
                self.reductions(state).map(|(core, tokens)| (core, tokens.clone())).collect();
            reductions.sort_by_key(|reduction| reduction.0);
            for (core, tokens) in reductions {
                self.settle(state, core, tokens);
            }
        }
    }

    fn settle(&mut self, state: usize, reduction: CoreId, mut lookahead: TokenSet) {
        let precedence = &self.analysis.grammar().precedence;
        let level = self.production(reduction).and_then(|(it, _)| precedence.level_at(it.span));
        let Some(read) = level else { return };
        let mut outcomes = Vec::new();
        for (token, _) in self.states[state].shifts() {
            if lookahead.contains(token)
                && let Some(next) = self.level_of_shift(state, reduction, token)
                && let Some(resolution) = precedence.resolve(read, next)
            {
                outcomes.push((resolution, next == read, token));
            }
        }
        if outcomes.is_empty() {
            return;
        }
        outcomes.sort_unstable();
        let own_associativity = precedence.levels[read].associativity;
        for group in outcomes.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (resolution, is_same_level, _) = group[0];
            let tokens: TokenSet = group.iter().map(|outcome| outcome.2).collect();
            if resolution != Resolution::Reduce {
                lookahead = lookahead.without(&tokens);
            }
            if resolution != Resolution::Shift {
                self.states[state].moves.retain(|&(symbol, _)| match symbol {
                    Symbol::Terminal(token) => !tokens.contains(token),
                    Symbol::Rule(_) => true,
                });
            }
            let associativity = is_same_level.then_some(own_associativity);
            self.settled.push(Settled { state, reduction, tokens, resolution, associativity });
        }
        self.narrowed.insert((state, reduction), lookahead);
    }

    /// The production of an item, and how many symbols stand before its dot.
    fn production(&self, core: CoreId) -> Option<(&Production, usize)> {
        let Position::Dot { production, dot } = self.cores[core].position else { return None };
        Some((&self.productions.as_ref()?.productions[production], dot))
    }

    fn level_of_shift(&self, state: usize, reduction: CoreId, token: TerminalId) -> Option<usize> {
        let precedence = &self.analysis.grammar().precedence;
        if !precedence.is_by_order {
            return precedence.of_terminal.get(&token).copied();
        }
        let operators = self.rival_operators(state, reduction, token)?;
        let mut levels = operators.iter().map(|it| precedence.level_at(it.span));
        let first = levels.next()??;
        levels.all(|level| level == Some(first)).then_some(first)
    }

    /// The productions that would go on with `token`, if they and the reduction are operators of
    /// one rule that compete for an operand.
    fn rival_operators(
        &self,
        state: usize,
        reduction: CoreId,
        token: TerminalId,
    ) -> Option<Vec<&Production>> {
        let (reduced, _) = self.production(reduction)?;
        let operand = Symbol::Rule(reduced.rule);
        if reduced.symbols.last() != Some(&operand) {
            return None;
        }
        let precedence = &self.analysis.grammar().precedence;
        let mut rivals = Vec::new();
        for &(core, _) in &self.states[state].base {
            let first = &self.cores[core].ini;
            if first.contains(token) {
                let (rival, dot) = self.production(core)?;
                let has_one_level =
                    precedence.is_by_order || precedence.common_level(first.iter()).is_some();
                if rival.rule != reduced.rule || dot != 1 || !has_one_level {
                    return None;
                }
                rivals.push(rival);
            }
        }
        Some(rivals)
    }

    /// A production whose precedence settles more than a contest between the operators of one
    /// rule, as with the dangling else. Rules for the levels cannot say that.
    pub fn settled_beyond_operators(&self) -> Option<&Production> {
        let is_beyond = |it: &&Settled| {
            let mut tokens = it.tokens.iter();
            tokens.any(|token| self.rival_operators(it.state, it.reduction, token).is_none())
        };
        Some(self.production(self.settled.iter().find(is_beyond)?.reduction)?.0)
    }

    /// A state that only a removed shift led to has no say in the verdict.
    pub(super) fn drop_unreachable_conflicts(&mut self) {
        if self.settled.is_empty() {
            return;
        }
        let states = self.states.iter().enumerate();
        let moves = states.flat_map(|(from, it)| it.moves.iter().map(move |&(_, to)| (from, to)));
        let is_reached = reachable(self.states.len(), moves, std::iter::once(0));
        self.conflicts.retain(|conflict| is_reached[conflict.state]);
        self.settled.retain(|settled| is_reached[settled.state]);
    }

    /// The tokens that `%nonassoc` makes an error in a state.
    pub fn forbidden(&self, state: usize) -> impl Iterator<Item = TerminalId> {
        let first = self.settled.partition_point(|it| it.state < state);
        let own = self.settled[first..].iter().take_while(move |it| it.state == state);
        own.filter(|it| it.resolution == Resolution::Error).flat_map(|it| it.tokens.iter())
    }

    /// How many conflicts precedence has settled, one for each state, reduction and token.
    pub fn settled_count(&self) -> usize {
        self.settled.iter().map(|it| it.tokens.len()).sum()
    }
}
