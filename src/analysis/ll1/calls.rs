//! The call graph: who calls a rule, and which rules the axiom reaches.

use fixedbitset::FixedBitSet;

use crate::analysis::propagate::Dependencies;
use crate::grammar::RuleId;
use crate::network::{ArcId, Network};

#[derive(Debug)]
pub(crate) struct Calls {
    sites: Vec<Vec<ArcId>>,
    reachable: FixedBitSet,
}

impl Calls {
    pub fn new(network: &Network) -> Self {
        let mut sites = vec![Vec::new(); network.grammar().rules.len()];
        for arc in network.all_arcs() {
            if let Some(callee) = arc.callee() {
                sites[callee.index()].push(arc.id);
            }
        }
        Self { sites, reachable: reached_from(network, network.grammar().axiom()) }
    }

    /// The arcs that call `rule`, in any machine.
    pub fn sites(&self, rule: RuleId) -> &[ArcId] {
        &self.sites[rule.index()]
    }

    pub fn is_reachable(&self, rule: RuleId) -> bool {
        self.reachable[rule.index()]
    }
}

/// The rules that a rule calls, with repeats.
pub(crate) fn callees(network: &Network, rule: RuleId) -> impl Iterator<Item = RuleId> {
    network.machine_arcs(rule).filter_map(|arc| arc.callee())
}

/// The groups of rules that call one another, each after all the groups that it calls.
pub(crate) fn call_components(network: &Network) -> Vec<Vec<RuleId>> {
    let mut graph = Dependencies::new(network.grammar().rules.len());
    for rule in network.grammar().rules() {
        callees(network, rule).for_each(|callee| graph.add(rule.index(), callee.index()));
    }
    graph.components().map(|group| group.into_iter().map(RuleId::new).collect()).collect()
}

pub(in crate::analysis) fn reached_from(network: &Network, root: RuleId) -> FixedBitSet {
    let mut reached = FixedBitSet::with_capacity(network.grammar().rules.len());
    reached.insert(root.index());
    let mut pending = vec![root];
    while let Some(rule) = pending.pop() {
        pending.extend(callees(network, rule).filter(|callee| !reached.put(callee.index())));
    }
    reached
}
