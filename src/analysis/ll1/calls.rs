//! The call graph: who calls a rule, and which rules the axiom reaches.

use fixedbitset::FixedBitSet;

use crate::analysis::propagate::Dependencies;
use crate::grammar::{Lists, RuleId};
use crate::network::{ArcId, Network};

#[derive(Debug)]
pub(crate) struct Calls {
    sites: Lists<ArcId>,
    reachable: FixedBitSet,
}

impl Calls {
    pub fn new(network: &Network) -> Self {
        let mut calls = Vec::new();
        for arc in network.all_arcs() {
            if let Some(callee) = arc.callee() {
                calls.push((callee.index() as u32, arc.id));
            }
        }
        let sites = Lists::new(network.grammar().rules.len(), &calls);
        Self { sites, reachable: reached_from_axiom(network) }
    }

    /// The arcs that call `rule`, in any machine.
    pub fn sites(&self, rule: RuleId) -> &[ArcId] {
        self.sites.get(rule.index())
    }

    pub fn is_reachable(&self, rule: RuleId) -> bool {
        self.reachable[rule.index()]
    }
}

fn reached_from_axiom(network: &Network) -> FixedBitSet {
    let axiom = network.grammar().axiom();
    let mut reached = FixedBitSet::with_capacity(network.grammar().rules.len());
    reached.insert(axiom.index());
    let mut pending = vec![axiom];
    while let Some(rule) = pending.pop() {
        for callee in callees(network, rule) {
            if !reached.put(callee.index()) {
                pending.push(callee);
            }
        }
    }
    reached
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
