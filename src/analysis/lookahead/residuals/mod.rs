//! The languages that can still be read from a set of configurations, and their derivatives.
//!
//! A future is a set of items, each a point in a machine followed by another future. Equal sets
//! are one node, so the derivatives form a deterministic automaton over tokens, usually infinite,
//! that is built only as far as it is asked for. Tokens that lead to the same node are explored
//! once, and a loop in the lookahead shows as a loop between nodes. Lookahead, ambiguity, the
//! order of sentences and exact error places all rest on this.

mod derive;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, Move};
use crate::grammar::{Budget, OutOfBudget};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::{ArcId, StateId, Transition};

/// A node of one [`Futures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Future(u32);

impl Future {
    /// Nothing but the end of the input.
    pub const END: Self = Self(0);
    /// An unknown context, which reads as the token [`UNKNOWN_TOKEN`].
    pub const UNKNOWN: Self = Self(1);
    const FIRST_FOLLOW: u32 = 2;
    /// Marks a stand-in for whatever follows the calls of a rule in the derivative at hand.
    const PENDING: u32 = 1 << 31;

    /// Whatever follows any call of `rule`: the context of strong LL(k).
    pub fn follow(rule: RuleId) -> Self {
        Self(Self::FIRST_FOLLOW + rule.index() as u32)
    }

    fn pending(rule: RuleId) -> Self {
        Self(Self::PENDING | rule.index() as u32)
    }

    fn pending_rule(self) -> Option<usize> {
        (self.0 & Self::PENDING != 0).then_some((self.0 & !Self::PENDING) as usize)
    }
}

pub(super) const UNKNOWN_TOKEN: TerminalId = TerminalId::new(u32::MAX as usize - 1);
const NO_STRING: u64 = u64::MAX;
/// How often a rule may mention the end of the input before a parse ends.
pub(crate) const MOST_END_SHIFTS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Point {
    /// Any state that can only return. They are all alike, which merges keywords.
    Done,
    /// This token for ever.
    Forever(TerminalId),
    State(StateId),
    /// A state that is bound to take this arc.
    Arc(ArcId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    point: Point,
    then: Future,
}

type Derivatives = Rc<[(TerminalId, Future)]>;

struct Node {
    /// Sorted.
    items: Rc<[Item]>,
    /// The length of a shortest string, and the item that gives it. Contexts of strong LL(k) count
    /// as empty.
    length: u64,
    shortest: Option<Item>,
    derivatives: Option<Derivatives>,
}

pub(crate) struct Futures<'a> {
    pub analysis: &'a Analysis,
    nodes: Vec<Node>,
    by_items: FxHashMap<Rc<[Item]>, Future>,
    /// The first of the nodes made together for a group of left-recursive rules.
    by_group: FxHashMap<Vec<(RuleId, Item)>, Future>,
    steps: FxHashMap<(Future, TerminalId), Option<Future>>,
    /// What each pending stand-in has been resolved to.
    resolved: Vec<Future>,
    seen: FxHashSet<Item>,
    pub work: u64,
    deadline: u64,
    /// Whom to tell of the work done.
    budget: Budget,
}

impl<'a> Futures<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self::reporting(analysis, &Budget::unlimited())
    }

    /// For a search that tells its progress through `budget`.
    pub fn reporting(analysis: &'a Analysis, budget: &Budget) -> Self {
        let grammar = analysis.grammar();
        let mut futures = Self {
            analysis,
            nodes: Vec::new(),
            by_items: FxHashMap::default(),
            by_group: FxHashMap::default(),
            steps: FxHashMap::default(),
            resolved: vec![Future::END; grammar.rules.len()],
            seen: FxHashSet::default(),
            work: 0,
            deadline: u64::MAX,
            budget: budget.clone(),
        };
        for (token, then) in [(grammar.end(), Future::END), (UNKNOWN_TOKEN, Future::UNKNOWN)] {
            futures.push(Rc::new([Item { point: Point::Forever(token), then }]), 0, None);
        }
        for rule in grammar.rules() {
            let after = |site: Transition| {
                futures.item(site.to, Future::follow(analysis.network().rule_of(site.to)))
            };
            let mut items: Vec<Item> = analysis.call_sites(rule).map(after).collect();
            if rule == grammar.axiom() {
                items.push(Item { point: Point::Done, then: Future::END });
            }
            items.sort_unstable();
            items.dedup();
            futures.push(items.into(), 0, None);
        }
        futures
    }

    /// Lets the searches that follow do `quota` more work.
    pub fn allow(&mut self, quota: u64) {
        self.deadline = self.work.saturating_add(quota);
    }

    pub fn spend(&mut self, work: usize) -> Result<(), OutOfBudget> {
        self.work += work as u64;
        // The deadline bounds this search; the budget only keeps the monitor informed.
        let _ = self.budget.spend((self.work - self.budget.spent()) as usize);
        if self.work > self.deadline { Err(OutOfBudget) } else { Ok(()) }
    }

    /// The rest of a rule from `state`, and then `then`.
    pub fn rest_of_rule(&mut self, state: StateId, then: Future) -> Future {
        self.intern(&[self.item(state, then)])
    }

    /// The rest of a rule by way of `step`, and then `then`.
    pub fn after_move(&mut self, step: Move, then: Future) -> Future {
        step.arc().map_or(then, |arc| self.intern(&[Item { point: Point::Arc(arc), then }]))
    }

    /// What follows the innermost of some open calls, which are listed from the inside out.
    pub fn after_calls(&mut self, calls: &[ArcId], then: Future) -> Future {
        let network = self.analysis.network();
        self.work += calls.len() as u64;
        calls.iter().rev().fold(then, |then, &call| self.rest_of_rule(network.arc(call).to, then))
    }

    /// The length of a shortest string of `future`.
    pub fn length(&self, future: Future) -> Option<u64> {
        Some(self.node(future).length).filter(|&length| length != NO_STRING)
    }

    /// A future whose strings are in both, where the two have an item in common.
    pub fn common(&mut self, a: Future, b: Future) -> Option<Future> {
        if a == b {
            return self.length(a).map(|_| a);
        }
        let (mut few, mut many) = (&self.node(a).items, &self.node(b).items);
        if few.len() > many.len() {
            std::mem::swap(&mut few, &mut many);
        }
        let shared = few.iter().filter(|item| many.binary_search(item).is_ok());
        let best = shared.map(|&item| (self.item_length(item), item)).min();
        self.work += few.len() as u64;
        best.filter(|&(length, _)| length != NO_STRING).map(|(_, item)| self.intern(&[item]))
    }

    /// Symbols that derive a shortest string of `future`.
    pub fn shortest_symbols(&self, future: Future) -> Vec<Symbol> {
        let (network, shortest) = (self.analysis.network(), &self.analysis.shortest);
        let mut symbols = Vec::new();
        let mut next = self.node(future).shortest;
        while let Some(Item { point, then }) = next {
            match point {
                Point::State(state) => symbols.extend(shortest.completion(network, state)),
                Point::Arc(arc) => {
                    symbols.push(network.arc(arc).symbol);
                    symbols.extend(shortest.completion(network, network.arc(arc).to));
                }
                Point::Done | Point::Forever(_) => {}
            }
            next = self.node(then).shortest;
        }
        symbols
    }

    /// Each token that can come first, in order, with what can come after it.
    pub fn derivatives(&mut self, future: Future) -> Derivatives {
        let known = self.node(future).derivatives.clone();
        let derivatives = known.unwrap_or_else(|| self.derive(future, None).into());
        self.nodes[future.0 as usize].derivatives = Some(derivatives.clone());
        derivatives
    }

    /// What can come after `token`, if that can come first.
    pub fn step(&mut self, future: Future, token: TerminalId) -> Option<Future> {
        if let Some(&known) = self.steps.get(&(future, token)) {
            return known;
        }
        let next = self.derive(future, Some(token)).first().map(|&(_, next)| next);
        self.steps.insert((future, token), next);
        next
    }

    /// Whether the input may end here.
    pub fn accepts(&mut self, mut future: Future) -> bool {
        let finished = Item { point: Point::Done, then: Future::END };
        for _ in 0..MOST_END_SHIFTS {
            match self.step(future, self.analysis.grammar().end()) {
                Some(next) if next == Future::END || self.node(next).items.contains(&finished) => {
                    return true;
                }
                Some(next) => future = next,
                None => break,
            }
        }
        false
    }

    fn item(&self, state: StateId, then: Future) -> Item {
        let only_returns = self.analysis.network().only_returns(state);
        Item { point: if only_returns { Point::Done } else { Point::State(state) }, then }
    }

    fn item_length(&self, item: Item) -> u64 {
        let (network, shortest) = (self.analysis.network(), &self.analysis.shortest);
        let own = match item.point {
            Point::Done | Point::Forever(_) => Some(0),
            Point::State(state) => shortest.length(state),
            Point::Arc(arc) => shortest.through(network, network.arc(arc)),
        };
        let both = own.zip(self.length(item.then));
        both.map_or(NO_STRING, |(own, rest)| own.saturating_add(rest).min(NO_STRING - 1))
    }

    fn intern(&mut self, items: &[Item]) -> Future {
        // Dropping a tail call is what turns right recursion into a loop.
        if let [Item { point: Point::Done, then }] = items {
            return *then;
        }
        if let Some(&known) = self.by_items.get(items) {
            return known;
        }
        let best = items.iter().map(|&item| (self.item_length(item), item)).min();
        let best = best.filter(|&(length, _)| length != NO_STRING);
        let items: Rc<[Item]> = items.into();
        let future = self.push(items.clone(), best.map_or(NO_STRING, |b| b.0), best.map(|b| b.1));
        self.by_items.insert(items, future);
        self.work += 8;
        future
    }

    fn push(&mut self, items: Rc<[Item]>, length: u64, shortest: Option<Item>) -> Future {
        self.nodes.push(Node { items, length, shortest, derivatives: None });
        Future(self.nodes.len() as u32 - 1)
    }

    fn node(&self, future: Future) -> &Node {
        &self.nodes[future.0 as usize]
    }
}
