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
        let reachable = call_graph(network).reached_from(network.grammar().axiom().index());
        Self { sites, reachable }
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

/// Each rule depends on the rules that it calls.
pub(in crate::analysis) fn call_graph(network: &Network) -> Dependencies {
    let mut graph = Dependencies::new(network.grammar().rules.len());
    for rule in network.grammar().rules() {
        for callee in callees(network, rule) {
            graph.add(rule.index(), callee.index());
        }
    }
    graph
}

/// The groups of rules that call one another, each after all the groups that it calls.
pub(crate) fn call_components(network: &Network) -> Vec<Vec<RuleId>> {
    let groups = call_graph(network).components();
    groups.map(|group| group.into_iter().map(RuleId::new).collect()).collect()
}
