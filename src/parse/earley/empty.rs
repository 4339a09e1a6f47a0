//! The trees of calls that consume nothing. A recognizer steps over such a call, so its trees come
//! from the network.

use std::cell::RefCell;

use super::count::{Count, Forest};
use crate::analysis::Analysis;
use crate::grammar::RuleId;
use crate::network::{StateId, Transition};

/// The rest of a rule from a state, where it consumes nothing.
#[derive(Clone, Copy)]
pub(super) struct EmptyRest {
    pub state: StateId,
    /// Whether the input has ended, so that end markers match too.
    pub is_at_end: bool,
}

impl EmptyRest {
    /// The arcs by which it can go on; `None` ends the rule. Always taking the first one ends.
    pub fn ways(self, analysis: &Analysis) -> Vec<Option<Transition>> {
        let Self { state, is_at_end } = self;
        let network = analysis.network();
        let passes = |&arc: &Transition| match is_at_end {
            true => analysis.passes_at_end(arc),
            false => analysis.shortest.through(network, arc) == Some(0),
        };
        let mut ways: Vec<_> = network.arcs(state).filter(passes).map(Some).collect();
        if network.is_final(state) {
            ways.push(None);
        }
        let shortest = match analysis.shortest_at_end() {
            Some(at_end) if is_at_end => at_end,
            _ => &analysis.shortest,
        };
        ways.sort_by_key(|way| way.map(|arc| arc.id) != shortest.first_arc(state));
        ways
    }
}

/// Counts such trees when they are first asked for.
pub(super) struct EmptyTrees<'a> {
    analysis: &'a Analysis,
    counts: RefCell<Vec<Count>>,
}

impl<'a> EmptyTrees<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self { analysis, counts: RefCell::default() }
    }

    /// The number of trees of `rule` that consume nothing, which may be zero.
    pub fn of(&self, rule: RuleId, is_at_end: bool) -> Count {
        let analysis = self.analysis;
        let state = analysis.network().initial(rule);
        if !(analysis.is_state_nullable(state) || is_at_end && analysis.finishes_at_end(state)) {
            return Count::ZERO;
        }
        let mut counts = self.counts.borrow_mut();
        counts.resize(2 * analysis.network().state_count(), Count::ZERO);
        let rest = EmptyRest { state, is_at_end };
        match counts[self.slot(rest)] {
            Count::ZERO => self.count(rest, &mut counts),
            known => known,
        }
    }
}

impl Forest for EmptyTrees<'_> {
    type Part = EmptyRest;

    fn slot(&self, rest: EmptyRest) -> usize {
        2 * rest.state.index() + usize::from(rest.is_at_end)
    }

    fn visit_products(&self, rest: EmptyRest, mut visit: impl FnMut(Count, &[EmptyRest])) {
        let from = |state| EmptyRest { state, ..rest };
        for way in rest.ways(self.analysis) {
            let Some(arc) = way else {
                visit(Count::ONE, &[]);
                continue;
            };
            match arc.callee().map(|callee| self.analysis.network().initial(callee)) {
                Some(entry) => visit(Count::ONE, &[from(entry), from(arc.to)]),
                None => visit(Count::ONE, &[from(arc.to)]),
            }
        }
    }
}
