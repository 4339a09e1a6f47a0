//! Earley's vector as the textbook writes it, with how each pair arose.
//!
//! This is what a trace and a stepper show. It shares nothing with the chart that recognizes an
//! input, which leaves out pairs to be fast.

mod builder;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::analysis::Analysis;
use crate::grammar::{Budget, Diagnostic, Symbol, TerminalId};
use crate::network::{ArcId, Network, StateId};
use crate::parse::recorder::Recorder;
use crate::parse::trace::{Action, Stack, Trace};
use crate::parse::tree::{Label, Tree};
use builder::EmptyCalls;

/// How a pair enters its set. The numbers are indices into [`Vector::pairs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// The axiom's initial state, in the first set.
    Start,
    /// The pair `from` has an arc on the token that was read.
    Scan { from: u32, arc: ArcId },
    /// The pair `from` has an arc that calls this pair's machine.
    Closure { from: u32, arc: ArcId },
    /// The pair `from` has an arc on a nonterminal, whose machine ends in the pair `completed`.
    Shift { from: u32, arc: ArcId, completed: u32 },
}

impl Way {
    /// The pairs that it rests on.
    pub fn sources(self) -> Vec<u32> {
        match self {
            Self::Start => Vec::new(),
            Self::Scan { from, .. } | Self::Closure { from, .. } => vec![from],
            Self::Shift { from, completed, .. } => vec![from, completed],
        }
    }

    pub fn arc(self) -> Option<ArcId> {
        match self {
            Self::Start => None,
            Self::Scan { arc, .. } | Self::Closure { arc, .. } | Self::Shift { arc, .. } => {
                Some(arc)
            }
        }
    }

    pub fn is_same_operation(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

/// A state, with the set in which its machine was entered.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub state: StateId,
    pub origin: u32,
    /// The way that first made it, which rests only on earlier pairs.
    pub way: Way,
    /// A second scan or shift that makes it. If the tree does not take the first way, it takes this.
    pub other_way: Option<Way>,
    /// Whether more than one of scan, closure and shift makes it.
    pub has_several_operations: bool,
    pub is_in_tree: bool,
}

/// One rule's node in the tree.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    node: usize,
    /// The path through the rule's machine: the initial pair, and one after each child.
    pub pairs: Vec<u32>,
    pub arcs: Vec<ArcId>,
}

#[derive(Debug, Default)]
pub(crate) struct Vector {
    /// Set by set, each pair after those that it rests on.
    pub pairs: Vec<Pair>,
    /// Where each set starts among the pairs.
    starts: Vec<u32>,
    /// The indices of the pairs, ordered within each set by state and origin.
    sorted: Vec<u32>,
    /// The indices of the pairs in the order of JSON and CSV, which scripts rely on.
    listed: Vec<u32>,
    /// In preorder. Empty for a rejected input.
    pub branches: Vec<Branch>,
}

impl Vector {
    /// The sets up to the last token that can be scanned, with the pairs of `tree` marked.
    pub(super) fn new(
        analysis: &Analysis,
        tokens: &[TerminalId],
        tree: Option<&Tree>,
        job: &Budget,
    ) -> Result<Self, Diagnostic> {
        let mut vector = builder::build(analysis, tokens, EmptyCalls::Completed, job)?;
        vector.sort();
        let listing = builder::build(analysis, tokens, EmptyCalls::SteppedOver, job)?;
        for set in 0..listing.set_count() {
            for index in listing.set(set) {
                let Pair { state, origin, .. } = listing.pair(index);
                vector.listed.extend(vector.find(set, state, origin));
            }
        }
        if let Some(tree) = tree {
            vector.branches =
                vector.branches_of(analysis.network(), tokens, tree).unwrap_or_default();
        }
        Ok(vector)
    }

    pub fn set_count(&self) -> usize {
        self.starts.len()
    }

    /// The indices of the pairs of a set.
    pub fn set(&self, set: usize) -> Range<u32> {
        self.starts[set]..self.starts.get(set + 1).copied().unwrap_or(self.pairs.len() as u32)
    }

    /// The same in the order of JSON and CSV, where a shift over a nullable rule follows its call.
    pub fn listed(&self, set: usize) -> &[u32] {
        &self.listed[self.slice(set)]
    }

    pub fn set_of(&self, pair: u32) -> usize {
        self.starts.partition_point(|&start| start <= pair) - 1
    }

    pub fn pair(&self, index: u32) -> Pair {
        self.pairs[index as usize]
    }

    /// The pair that shows that the input is a sentence.
    pub fn accepting(&self) -> Option<u32> {
        self.branches.first()?.pairs.last().copied()
    }

    fn slice(&self, set: usize) -> Range<usize> {
        let Range { start, end } = self.set(set);
        start as usize..end as usize
    }

    fn key(&self, index: u32) -> (StateId, u32) {
        let pair = self.pair(index);
        (pair.state, pair.origin)
    }

    fn sort(&mut self) {
        let mut sorted: Vec<u32> = (0..self.pairs.len() as u32).collect();
        for set in 0..self.set_count() {
            sorted[self.slice(set)].sort_unstable_by_key(|&index| self.key(index));
        }
        self.sorted = sorted;
    }

    fn find(&self, set: usize, state: StateId, origin: u32) -> Option<u32> {
        let sorted = &self.sorted[self.slice(set)];
        let at = sorted.binary_search_by_key(&(state, origin), |&index| self.key(index)).ok()?;
        Some(sorted[at])
    }

    /// Follows the children of each rule's node through its machine, and marks the pairs on the way.
    fn branches_of(
        &mut self,
        network: &Network,
        tokens: &[TerminalId],
        tree: &Tree,
    ) -> Option<Vec<Branch>> {
        let mut branches: Vec<Branch> = Vec::new();
        // The branches that lead down to the node at hand.
        let mut open: Vec<usize> = Vec::new();
        let mut set = 0;
        for node in 0..=tree.nodes.len() {
            // One more turn, without a node, closes every branch.
            let next = tree.nodes.get(node);
            while open.len() > next.map_or(0, |next| next.depth as usize) {
                let completed = *branches[open.pop()?].pairs.last()?;
                if let Some(&parent) = open.last() {
                    let rule = network.rule_of(self.pair(completed).state);
                    self.extend(network, &mut branches[parent], rule.into(), Some(completed), set)?;
                }
            }
            match next.map(|next| next.label) {
                Some(Label::Rule(rule)) => {
                    let first = self.find(set, network.initial(rule), set as u32)?;
                    self.pairs[first as usize].is_in_tree = true;
                    open.push(branches.len());
                    branches.push(Branch { node, pairs: vec![first], arcs: Vec::new() });
                }
                Some(Label::Token(index)) => {
                    // The end marker is matched without being consumed.
                    set = (index as usize + 1).min(tokens.len() - 1);
                    let token = tokens[index as usize];
                    self.extend(network, &mut branches[*open.last()?], token.into(), None, set)?;
                }
                _ => {}
            }
        }
        Some(branches)
    }

    /// Takes `branch` over its next child, which is a token or a rule that ends in `completed`.
    fn extend(
        &mut self,
        network: &Network,
        branch: &mut Branch,
        child: Symbol,
        completed: Option<u32>,
        set: usize,
    ) -> Option<()> {
        let from = *branch.pairs.last()?;
        let Pair { state, origin, .. } = self.pair(from);
        let arc = network.arcs(state).find(|arc| arc.symbol == child)?;
        let index = self.find(set, arc.to, origin)?;
        let way = match completed {
            Some(completed) => Way::Shift { from, arc: arc.id, completed },
            None => Way::Scan { from, arc: arc.id },
        };
        let pair = &mut self.pairs[index as usize];
        pair.is_in_tree = true;
        if pair.way != way {
            pair.other_way = Some(way);
        }
        branch.pairs.push(index);
        branch.arcs.push(arc.id);
        Some(())
    }

    /// A step for each pair, one for the verdict, and one for each branch of `tree`.
    pub(super) fn steps(
        &self,
        tree: Option<&Tree>,
        verdict: Action,
        mut recorder: Recorder,
    ) -> Result<Trace, Diagnostic> {
        let last = self.set_count() - 1;
        for set in 0..=last {
            for pair in self.set(set) {
                recorder.step(Stack::default(), set, Action::AddPair(pair))?;
            }
        }
        recorder.step(Stack::default(), last, verdict)?;
        let Some(tree) = tree else { return Ok(recorder.trace) };
        let ends = tree.ends();
        // The root shows with the verdict, and every other node with the branch above it.
        let mut born = vec![recorder.now() - 1; tree.nodes.len()];
        for (index, branch) in self.branches.iter().enumerate() {
            for child in Tree::children(&ends, branch.node) {
                born[child] = recorder.now();
            }
            recorder.step(Stack::default(), last, Action::AddBranch(index as u32))?;
        }
        let lives = born.into_iter().map(|step| step..u32::MAX);
        recorder.trace.nodes = tree.nodes.iter().copied().zip(lives).collect();
        Ok(recorder.trace)
    }
}
