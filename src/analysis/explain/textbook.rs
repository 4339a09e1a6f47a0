//! The guide sets of the textbook, where they differ from ours.
//!
//! Crespi Reghizzi, Breveglieri and Morzenti give the guide set of a call a fourth clause: it also
//! holds the guide sets of the calls that leave the callee's initial state. That can only add
//! tokens that follow a nullable rule in other callers, so it may show a clash in an LL(1) grammar.

use std::collections::BTreeMap;

use crate::analysis::{Analysis, Dependencies, Move, Overlap, TokenSet};
use crate::grammar::Error;
use crate::network::{ArcId, StateId};

/// The calls whose guide sets the fourth clause enlarges.
#[derive(Debug, Default)]
pub(crate) struct TextbookGuides {
    larger: BTreeMap<ArcId, TokenSet>,
}

impl TextbookGuides {
    pub fn new(analysis: &Analysis) -> Result<Self, Error> {
        let network = analysis.network();
        let calls: Vec<_> = network.all_arcs().filter(|arc| arc.callee().is_some()).collect();
        // One node for each call, and then one for each rule: all the calls of its initial state.
        let mut includes = Dependencies::new(calls.len() + network.grammar().rules.len());
        for (node, arc) in calls.iter().enumerate() {
            if let Some(callee) = arc.callee() {
                includes.add(node, calls.len() + callee.index());
            }
            let rule = network.rule_of(arc.from);
            if arc.from == network.initial(rule) {
                includes.add(calls.len() + rule.index(), node);
            }
        }
        let ours = |node: usize| analysis.guide(calls[node].from, Move::Call(calls[node].id));
        let sets = includes.solve(|node, set| {
            if node < calls.len() {
                set.add(ours(node));
            }
        })?;
        let mut larger = BTreeMap::new();
        for (node, (arc, set)) in calls.iter().zip(sets).enumerate() {
            if set != *ours(node) {
                larger.insert(arc.id, set);
            }
        }
        Ok(Self { larger })
    }

    /// The textbook's guide set of a call, if that is not ours.
    pub fn of(&self, arc: ArcId) -> Option<&TokenSet> {
        self.larger.get(&arc)
    }

    /// Each such call with the textbook's set, in the order of the arcs.
    pub fn iter(&self) -> impl Iterator<Item = (ArcId, &TokenSet)> {
        self.larger.iter().map(|(&arc, set)| (arc, set))
    }

    /// The tokens that guide several moves of `state` by the textbook's sets, but not by ours.
    pub fn added_clash(&self, analysis: &Analysis, state: StateId) -> TokenSet {
        if analysis.network().arcs(state).all(|arc| self.of(arc.id).is_none()) {
            return TokenSet::default();
        }
        let mut overlap = Overlap::default();
        let ours = overlap.among(analysis.moves(state).map(|(_, guide)| guide));
        let theirs = analysis
            .moves(state)
            .map(|(step, guide)| step.arc().and_then(|arc| self.of(arc)).unwrap_or(guide));
        overlap.among(theirs).without(&ours)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{self, analysis, analyze, spell};

    #[test]
    fn the_fourth_clause_can_show_a_clash_in_an_ll1_grammar() {
        let analysis = analysis("S -> a (A b | d) | c A d\nA -> B\nB -> x | ε");
        let network = analysis.network();
        let guides = TextbookGuides::new(&analysis).unwrap();
        let words = |set: &TokenSet| spell(analysis.grammar(), &Vec::from_iter(set.iter()));
        let describe = |(arc, set)| {
            let state = network.arc(arc).from;
            [network.state_name(state), words(set), words(&guides.added_clash(&analysis, state))]
        };
        assert!(analysis.is_ll1());
        assert_eq!(
            Vec::from_iter(guides.iter().map(describe)),
            [["1_S", "b d x", "d"], ["2_S", "b d x", ""]]
        );
    }

    #[test]
    fn the_sets_are_those_of_the_clause_applied_until_nothing_changes() {
        let mut differing = 0;
        for analysis in testing::random_grammars(600).map(analyze) {
            let network = analysis.network();
            let ours = |arc: crate::network::Transition| analysis.guide(arc.from, Move::along(arc));
            let mut sets: Vec<BTreeSet<_>> =
                network.all_arcs().map(|arc| ours(arc).iter().collect()).collect();
            for _ in network.grammar().rules() {
                for arc in network.all_arcs() {
                    let inner = arc
                        .callee()
                        .into_iter()
                        .flat_map(|callee| network.arcs(network.initial(callee)));
                    for call in inner.filter(|arc| arc.callee().is_some()) {
                        sets[arc.id.index()] = &sets[arc.id.index()] | &sets[call.id.index()];
                    }
                }
            }
            let guides = TextbookGuides::new(&analysis).unwrap();
            for arc in network.all_arcs() {
                let found = guides.of(arc.id).unwrap_or(ours(arc));
                assert!(found.iter().eq(sets[arc.id.index()].iter().copied()));
            }
            differing += guides.iter().count();
        }
        assert!(differing > 15, "{differing}");
    }
}
