//! Bottom-up analysis: the ELR(1) pilot of a network, and the LR automata of its productions.

mod collection;
mod conflicts;
mod items;
mod lalr;
pub(crate) mod pilot;
mod precedence;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::analysis::bnf::Classical;
use crate::analysis::settle::greedy_choice;
use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{
    Advice, Budget, Diagnostic, Error, Remedy, RuleId, Symbol, TerminalId, advice,
};
use crate::network::{Form, Network};
pub(crate) use conflicts::{Kind, LrConflict};
pub(crate) use items::{CoreId, Cores, Position};
pub(crate) use precedence::Settled;

/// What a shift-reduce parser can do on a token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LrAction {
    /// With the state that it leads to.
    Shift(usize),
    /// By this final item.
    Reduce(CoreId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LrMethod {
    Lr0,
    Slr,
    Lalr,
    Lr1,
    Elr,
}

impl LrMethod {
    pub const ALL: [Self; 5] = [Self::Lr0, Self::Slr, Self::Lalr, Self::Lr1, Self::Elr];

    /// The name by which users choose it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lr0 => "lr0",
            Self::Slr => "slr",
            Self::Lalr => "lalr",
            Self::Lr1 => "lr1",
            Self::Elr => "elr",
        }
    }

    /// The class of grammars that it takes.
    pub fn class(self) -> &'static str {
        match self {
            Self::Lr0 => "LR(0)",
            Self::Slr => "SLR(1)",
            Self::Lalr => "LALR(1)",
            Self::Lr1 => "LR(1)",
            Self::Elr => "ELR(1)",
        }
    }

    /// Whether its items carry lookaheads.
    pub fn has_lookaheads(self) -> bool {
        !matches!(self, Self::Lr0 | Self::Slr)
    }
}

/// A set of items, with the lookaheads of one place merged.
#[derive(Clone, Debug, Default)]
pub(crate) struct MacroState {
    /// Ordered by place.
    pub base: Vec<(CoreId, TokenSet)>,
    /// Each entry stands for all the beginnings of its rule.
    pub closure: Vec<(RuleId, TokenSet)>,
    /// Ordered by symbol.
    pub moves: Vec<(Symbol, usize)>,
}

impl MacroState {
    /// The base, and then the closure.
    pub fn items<'a>(&'a self, cores: &'a Cores) -> impl Iterator<Item = (CoreId, &'a TokenSet)> {
        let closure = self.closure.iter().flat_map(|(rule, lookahead)| {
            cores.entries(*rule).iter().map(move |&core| (core, lookahead))
        });
        self.base.iter().map(|(core, lookahead)| (*core, lookahead)).chain(closure)
    }

    pub fn goto(&self, symbol: Symbol) -> Option<usize> {
        self.moves.binary_search_by_key(&symbol, |entry| entry.0).ok().map(|at| self.moves[at].1)
    }

    pub fn shifts(&self) -> impl Iterator<Item = (TerminalId, usize)> {
        self.moves.iter().map_while(|&(symbol, to)| match symbol {
            Symbol::Terminal(token) => Some((token, to)),
            Symbol::Rule(_) => None,
        })
    }
}

#[derive(Debug)]
pub(crate) struct LrTable {
    pub method: LrMethod,
    /// Of the non-reentrant network for the pilot, and of the plain BNF grammar otherwise.
    pub analysis: Arc<Analysis>,
    /// `None` for the pilot.
    pub productions: Option<Arc<Classical>>,
    pub cores: Cores,
    pub states: Vec<MacroState>,
    /// Those that precedence leaves.
    pub conflicts: Vec<LrConflict>,
    /// In the order of their states. The shifts that have lost are gone from `states`.
    pub settled: Vec<Settled>,
    /// The tokens that precedence has left to a reduction of a state.
    narrowed: FxHashMap<(usize, CoreId), TokenSet>,
    /// The machines whose states the pilot numbers otherwise than the network does.
    pub renumbered: Vec<pilot::Renumbering>,
    every_token: TokenSet,
    end_only: TokenSet,
}

impl LrTable {
    #[cfg(test)]
    pub fn new(analysis: &Arc<Analysis>, method: LrMethod) -> Result<Self, Error> {
        Self::within(analysis, method, analysis.grammar().limits.states, &Budget::unlimited())
    }

    /// With at most `most` states, under the monitor of `job`.
    pub fn within(
        analysis: &Arc<Analysis>,
        method: LrMethod,
        most: usize,
        job: &Budget,
    ) -> Result<Self, Error> {
        let mut renumbered = Vec::new();
        let (analysis, productions, cores) = if method == LrMethod::Elr {
            let network = Network::new(analysis.network().shared_grammar(), Form::NonReentrant)?;
            renumbered = pilot::renumberings(analysis.network(), &network);
            let analysis = Analysis::new(network)?;
            let cores = Cores::of_network(&analysis);
            (Arc::new(analysis), None, cores)
        } else {
            let classical = Classical::new(analysis)?;
            let cores = Cores::of_productions(&classical);
            (classical.analysis.clone(), Some(Arc::new(classical)), cores)
        };
        let grammar = analysis.grammar();
        let is_canonical = matches!(method, LrMethod::Lr1 | LrMethod::Elr);
        let mut states =
            collection::collection(grammar, &cores, is_canonical, most, job).map_err(|_| {
                let refusal = format!(
                    "the {} automaton is larger than the limit of {most} states allows",
                    method.class()
                );
                Diagnostic::limit(refusal).with_hint(Advice::raise(Remedy::MoreStates))
            })?;
        if method == LrMethod::Lalr {
            lalr::add_lookaheads(grammar, &cores, &mut states)?;
        }
        let every_token = grammar.terminals().chain([grammar.end()]).collect();
        let end_only = TokenSet::from_iter([grammar.end()]);
        let conflicts = Vec::new();
        let mut table = Self {
            method,
            analysis,
            productions,
            cores,
            states,
            conflicts,
            settled: Vec::new(),
            narrowed: FxHashMap::default(),
            renumbered,
            every_token,
            end_only,
        };
        table.apply_precedence();
        table.conflicts = conflicts::find(&table);
        table.drop_unreachable_conflicts();
        Ok(table)
    }

    /// The final items of a state, each with the tokens on which it reduces.
    pub fn reductions(&self, state: usize) -> impl Iterator<Item = (CoreId, &TokenSet)> {
        let finals =
            self.states[state].items(&self.cores).filter(|&(core, _)| self.cores[core].is_final);
        finals.map(move |(core, lookahead)| match (self.cores[core].rule, self.method) {
            _ if self.narrowed.contains_key(&(state, core)) => {
                (core, &self.narrowed[&(state, core)])
            }
            (None, _) => (core, &self.end_only),
            (Some(_), LrMethod::Lr0) => (core, &self.every_token),
            (Some(rule), LrMethod::Slr) => (core, self.analysis.follow(rule)),
            (Some(_), _) => (core, lookahead),
        })
    }

    /// What to do in a state on a token. A conflict that precedence has left is settled greedily.
    pub fn action(&self, state: usize, token: TerminalId) -> Option<LrAction> {
        if self.forbidden(state).any(|forbidden| forbidden == token) {
            return None;
        }
        let reductions = self.reductions(state).filter(|(_, on)| on.contains(token));
        let reduction = reductions.map(|(core, _)| core).min().map(LrAction::Reduce);
        let shift = self.states[state].goto(token.into()).map(LrAction::Shift);
        greedy_choice(reduction.into_iter().chain(shift), |it| matches!(it, LrAction::Shift(_)))
    }

    /// For the pilot of a grammar with precedence, the warning that it is not applied.
    pub fn unapplied_precedence(&self) -> Option<Diagnostic> {
        let level = self.analysis.grammar().precedence.levels.first()?;
        if self.productions.is_some() || self.conflicts.is_empty() {
            return None;
        }
        let message = "the pilot does not apply precedence, because a machine merges alternatives";
        let hint = advice![Remedy::Method("lalr"), " applies it"];
        Some(Diagnostic::new("not-modelled", message).at(level.span).with_hint(hint))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::analysis;

    fn verdicts(text: &str) -> [(usize, bool); 4] {
        let analysis = Arc::new(analysis(text));
        [LrMethod::Lr0, LrMethod::Slr, LrMethod::Lalr, LrMethod::Lr1].map(|method| {
            let table = LrTable::new(&analysis, method).unwrap();
            (table.states.len(), table.conflicts.is_empty())
        })
    }

    #[test]
    fn textbook_grammars_separate_the_classes() {
        let sums = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | id";
        assert_eq!(verdicts(sums), [(12, false), (12, true), (12, true), (22, true)]);
        let pointers = "S -> L '=' R | R\nL -> '*' R | id\nR -> L";
        assert_eq!(verdicts(pointers), [(10, false), (10, false), (10, true), (14, true)]);
        let merged = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c";
        assert_eq!(verdicts(merged), [(13, false), (13, false), (13, false), (14, true)]);
    }
}
