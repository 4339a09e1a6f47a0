//! What the textbook asks of a pilot beyond its conflicts: the single-transition property (STP),
//! the ELL(1) condition, and the compact pilot.
//!
//! The definitions are those of Crespi Reghizzi, Breveglieri and Morzenti, *Formal Languages and
//! Compilation*. Every function here is for the pilot, and not for a table on productions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conflicts::{self, item_arcs};
use super::{CoreId, LrTable, MacroState};
use crate::analysis::{Overlap, TokenSet, Union};
use crate::grammar::{RuleId, Symbol};
use crate::network::{Network, StateId};

/// Several machine states of one macro-state that have an arc on one symbol: a violation of STP.
#[derive(Clone, Debug)]
pub(crate) struct MultipleTransition {
    /// The macro-states that it leaves and enters.
    pub from: usize,
    pub to: usize,
    pub symbol: Symbol,
    /// The source and the target of each machine's arc, ordered by target.
    pub arcs: Vec<(StateId, StateId)>,
    /// Whether two of the arcs reach one state.
    pub is_convergent: bool,
    /// Whether two such arcs also share a lookahead, which is a convergence conflict.
    pub has_conflict: bool,
}

/// The three clauses of the ELL(1) condition. Without useless rules it is the LL(1) condition.
#[derive(Clone, Debug)]
pub(crate) struct Ell1 {
    pub left_recursive: Vec<RuleId>,
    /// How many conflicts the pilot has.
    pub conflicts: usize,
    pub multiple_transitions: Vec<MultipleTransition>,
}

impl Ell1 {
    pub fn holds(&self) -> bool {
        self.left_recursive.is_empty()
            && self.conflicts == 0
            && self.multiple_transitions.is_empty()
    }
}

/// The pilot with the macro-states that have the same machine states merged.
#[derive(Debug)]
pub(crate) struct CompactPilot {
    /// Its macro-states are numbered in the order of their first members.
    pub table: LrTable,
    /// For each of its macro-states, those of the full pilot that it stands for.
    pub members: Vec<Vec<usize>>,
}

/// A machine that was given a fresh initial state for the pilot, because an arc entered its own.
#[derive(Clone, Debug)]
pub(crate) struct Renumbering {
    pub rule: RuleId,
    /// Each state of the pilot's machine with its number in the network. The first is the fresh
    /// one, with the number of the state that it copies.
    pub states: Vec<(StateId, u32)>,
}

/// Compares the user's network with its non-reentrant form, by walking both together.
pub(super) fn renumberings(given: &Network, non_reentrant: &Network) -> Vec<Renumbering> {
    let mut all = Vec::new();
    for rule in given.grammar().rules() {
        if given.states(rule).len() == non_reentrant.states(rule).len() {
            continue;
        }
        let mut states = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(non_reentrant.initial(rule), given.initial(rule))];
        while let Some((state, original)) = pending.pop() {
            if seen.insert(state) {
                states.push((state, given.number(original)));
                let arcs = non_reentrant.arcs(state).zip(given.arcs(original));
                pending.extend(arcs.map(|(arc, original)| (arc.to, original.to)));
            }
        }
        states.sort_unstable();
        all.push(Renumbering { rule, states });
    }
    all
}

impl LrTable {
    /// Every violation of STP, by macro-state and then by symbol.
    pub fn multiple_transitions(&self) -> Vec<MultipleTransition> {
        // The places of a pilot are the states of its network, in their order.
        let machine_state = |core: CoreId| StateId::new(core.index());
        let mut overlap = Overlap::default();
        let mut found = Vec::new();
        for (from, state) in self.states.iter().enumerate() {
            let arcs = item_arcs(self, state);
            // Both lists are ordered by symbol, and have the same symbols.
            for (arcs, &(symbol, to)) in
                arcs.chunk_by(|a, b| a.symbol == b.symbol).zip(&state.moves)
            {
                if arcs.len() < 2 {
                    continue;
                }
                let mut converging =
                    arcs.chunk_by(|a, b| a.to == b.to).filter(|arcs| arcs.len() > 1).peekable();
                let is_convergent = converging.peek().is_some();
                let has_conflict = converging
                    .any(|arcs| !overlap.among(arcs.iter().map(|arc| arc.lookahead)).is_empty());
                let arcs = arcs
                    .iter()
                    .map(|arc| (machine_state(arc.from), machine_state(arc.to)))
                    .collect();
                found.push(MultipleTransition {
                    from,
                    to,
                    symbol,
                    arcs,
                    is_convergent,
                    has_conflict,
                });
            }
        }
        found
    }

    pub fn ell1(&self) -> Ell1 {
        Ell1 {
            left_recursive: self.analysis.left_recursive().collect(),
            conflicts: self.conflicts.len(),
            multiple_transitions: self.multiple_transitions(),
        }
    }

    /// The compact pilot, which only a pilot with the single-transition property has.
    ///
    /// The states of a base decide those of its closure and of its successors. So macro-states are
    /// grouped by their bases, and the moves of a group's first member serve for all.
    pub fn compact(&self) -> Option<CompactPilot> {
        if !self.multiple_transitions().is_empty() {
            return None;
        }
        let mut numbers: FxHashMap<Vec<CoreId>, usize> = FxHashMap::default();
        let mut members: Vec<Vec<usize>> = Vec::new();
        let mut group_of = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            let base = state.base.iter().map(|(core, _)| *core).collect();
            let group = *numbers.entry(base).or_insert(members.len());
            if group == members.len() {
                members.push(Vec::new());
            }
            members[group].push(index);
            group_of.push(group);
        }
        let states = members.iter().map(|group| self.merged(group, &group_of)).collect();
        let mut table = Self {
            method: self.method,
            analysis: self.analysis.clone(),
            productions: None,
            cores: self.cores.clone(),
            states,
            conflicts: Vec::new(),
            settled: Vec::new(),
            narrowed: FxHashMap::default(),
            renumbered: self.renumbered.clone(),
            every_token: self.every_token.clone(),
            end_only: self.end_only.clone(),
        };
        table.conflicts = conflicts::find(&table);
        Some(CompactPilot { table, members })
    }

    /// One macro-state with the lookaheads of all of `group`.
    fn merged(&self, group: &[usize], group_of: &[usize]) -> MacroState {
        let mut merged = self.states[group[0]].clone();
        for &other in &group[1..] {
            unite(&mut merged.base, &self.states[other].base);
            unite(&mut merged.closure, &self.states[other].closure);
        }
        for (_, to) in &mut merged.moves {
            *to = group_of[*to];
        }
        merged
    }
}

/// Adds to each entry the lookahead that `others` has under the same key.
fn unite<Key: Eq + std::hash::Hash>(entries: &mut [(Key, TokenSet)], others: &[(Key, TokenSet)]) {
    let others: FxHashMap<&Key, &TokenSet> = others.iter().map(|(key, set)| (key, set)).collect();
    let mut union = Union::default();
    for (key, lookahead) in entries {
        union.add(lookahead);
        union.add(others[&*key]);
        *lookahead = union.take();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::{Kind, LrMethod};
    use super::*;
    use crate::analysis::Analysis;
    use crate::testing::{self, analysis, analyze};

    fn pilot(analysis: Analysis) -> LrTable {
        LrTable::new(&Arc::new(analysis), LrMethod::Elr).unwrap()
    }

    fn grammars_without_useless_rules(count: u64) -> impl Iterator<Item = Analysis> {
        let analyses = testing::random_grammars(count).map(analyze);
        analyses.filter(|analysis| {
            analysis.unreachable().chain(analysis.unproductive()).next().is_none()
        })
    }

    #[test]
    fn the_three_clauses_agree_with_the_guide_sets() {
        // How many grammars are ELL(1), and how many fail by each clause alone.
        let mut counts = [0; 4];
        for analysis in grammars_without_useless_rules(1800) {
            let is_ll1 = analysis.is_ll1();
            let pilot = pilot(analysis);
            let ell1 = pilot.ell1();
            assert_eq!(ell1.holds(), is_ll1, "{}", pilot.analysis.grammar().source.text());
            let transitions = &ell1.multiple_transitions;
            let converges = pilot.conflicts.iter().any(|c| matches!(c.kind, Kind::Convergence(_)));
            assert_eq!(transitions.iter().any(|transition| transition.has_conflict), converges);
            match (ell1.left_recursive.len(), ell1.conflicts, transitions.len()) {
                (0, 0, 0) => counts[0] += 1,
                (_, 0, 0) => counts[1] += 1,
                (0, _, 0) => counts[2] += 1,
                (0, 0, _) => counts[3] += 1,
                _ => {}
            }
        }
        assert!(counts[0] > 100 && counts.iter().all(|&count| count > 0), "{counts:?}");
    }

    #[test]
    fn the_compact_pilot_has_each_machine_s_prospect_set_on_its_final_states() {
        let mut merged = 0;
        for pilot in grammars_without_useless_rules(600).filter(Analysis::is_ll1).map(pilot) {
            let CompactPilot { table, members } = pilot.compact().unwrap();
            assert!(table.conflicts.is_empty());
            let mut lookaheads: FxHashMap<RuleId, Union> = FxHashMap::default();
            for (core, tokens) in (0..table.states.len()).flat_map(|state| table.reductions(state))
            {
                lookaheads.entry(table.cores[core].rule.unwrap()).or_default().add(tokens);
            }
            for (rule, mut tokens) in lookaheads {
                assert_eq!(&tokens.take(), table.analysis.follow(rule));
            }
            merged += usize::from(members.len() < pilot.states.len());
        }
        assert!(merged > 5, "{merged}");
    }

    #[test]
    fn worked_pilots() {
        let nested = pilot(analysis("S -> 'a' S 'b' | ε"));
        assert_eq!((nested.states.len(), nested.compact().unwrap().table.states.len()), (7, 4));
        assert!(nested.renumbered.is_empty());

        let converging = pilot(analysis("S -> 'a'+ S 'b' | 'c'"));
        assert!(converging.compact().is_none());
        let kinds = converging
            .multiple_transitions()
            .into_iter()
            .map(|it| (it.is_convergent, it.has_conflict));
        assert_eq!(Vec::from_iter(kinds), [(true, false), (true, true)]);

        let list = pilot(analysis("S -> 'a' (',' 'a')*"));
        let network = list.analysis.network();
        let numbers =
            list.renumbered[0].states.iter().map(|&(state, old)| (network.number(state), old));
        assert_eq!(Vec::from_iter(numbers), [(0, 0), (1, 1), (2, 0)]);
    }
}
