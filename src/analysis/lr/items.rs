//! What the bottom-up constructions work on: places within rules, and the arcs between them.
//!
//! A machine's states and a production's dot positions are both such places, so the pilot and the
//! LR automata come from one construction.

use crate::analysis::bnf::{Classical, add_first};
use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{RuleId, Symbol, index_type};
use crate::network::StateId;

index_type! {
    /// An item without its lookahead.
    pub(crate) CoreId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    State(StateId),
    Dot {
        production: usize,
        dot: usize,
    },
    /// In the added production `S' -> S`.
    Start {
        dot: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Core {
    pub position: Position,
    /// `None` in the added production.
    pub rule: Option<RuleId>,
    pub arcs: Vec<(Symbol, CoreId)>,
    pub is_final: bool,
    /// What the rest of the rule can begin with, and whether it can be empty.
    pub(super) ini: TokenSet,
    pub(super) is_nullable: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Cores {
    all: Vec<Core>,
    /// For each rule, the places where it begins.
    entries: Vec<Vec<CoreId>>,
    /// The beginning of the added production, if there is one.
    pub(super) start: Option<CoreId>,
}

impl Cores {
    /// The machines must be non-reentrant.
    pub(super) fn of_network(analysis: &Analysis) -> Self {
        let network = analysis.network();
        let id = |state: StateId| CoreId::new(state.index());
        let all = network.all_states().map(|state| Core {
            position: Position::State(state),
            rule: Some(network.rule_of(state)),
            arcs: network.arcs(state).map(|arc| (arc.symbol, id(arc.to))).collect(),
            is_final: network.is_final(state),
            ini: analysis.ini(state).clone(),
            is_nullable: analysis.is_state_nullable(state),
        });
        let entries = analysis.grammar().rules().map(|rule| vec![id(network.initial(rule))]);
        Self { all: all.collect(), entries: entries.collect(), start: None }
    }

    pub(super) fn of_productions(classical: &Classical) -> Self {
        let analysis = &*classical.analysis;
        let grammar = classical.grammar();
        let entries = vec![Vec::new(); grammar.rules.len()];
        let mut cores = Self { all: Vec::new(), entries, start: None };
        let axiom = [Symbol::Rule(grammar.axiom())];
        let union = &mut Union::default();
        cores.start = Some(cores.add_production(
            analysis,
            None,
            &axiom,
            |dot| Position::Start { dot },
            union,
        ));
        for (production, own) in classical.productions.iter().enumerate() {
            let position = |dot| Position::Dot { production, dot };
            let entry =
                cores.add_production(analysis, Some(own.rule), &own.symbols, position, union);
            cores.entries[own.rule.index()].push(entry);
        }
        cores
    }

    /// Adds one place for each position of the dot, and returns the first.
    fn add_production(
        &mut self,
        analysis: &Analysis,
        rule: Option<RuleId>,
        symbols: &[Symbol],
        position: impl Fn(usize) -> Position,
        union: &mut Union,
    ) -> CoreId {
        let first = self.all.len();
        // What the rest can begin with is gathered from the right.
        let mut ini = TokenSet::default();
        let mut is_nullable = true;
        for dot in (0..=symbols.len()).rev() {
            let mut arcs = Vec::new();
            if let Some(&symbol) = symbols.get(dot) {
                arcs = vec![(symbol, CoreId::new(first + dot + 1))];
                if add_first(analysis, &[symbol], union) {
                    union.add(&ini);
                } else {
                    is_nullable = false;
                }
                ini = union.take();
            }
            let is_final = dot == symbols.len();
            self.all.push(Core {
                position: position(dot),
                rule,
                arcs,
                is_final,
                ini: ini.clone(),
                is_nullable,
            });
        }
        self.all[first..].reverse();
        CoreId::new(first)
    }

    pub fn entries(&self, rule: RuleId) -> &[CoreId] {
        &self.entries[rule.index()]
    }

    /// The rules that `core` can call next, each with the place after the call.
    pub(super) fn calls(&self, core: CoreId) -> impl Iterator<Item = (RuleId, &Core)> {
        self[core].arcs.iter().filter_map(|&(symbol, to)| match symbol {
            Symbol::Rule(rule) => Some((rule, &self[to])),
            Symbol::Terminal(_) => None,
        })
    }
}

impl std::ops::Index<CoreId> for Cores {
    type Output = Core;

    fn index(&self, core: CoreId) -> &Core {
        &self.all[core.index()]
    }
}
