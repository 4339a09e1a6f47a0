//! Residuals: the languages that can still be read after some input.
//!
//! The residual of a language by a token is the set of all that can follow that token in it, also
//! called its derivative (Brzozowski 1964). Here a residual is a set of items, each a point in a
//! machine followed by another residual, as in a graph-structured stack. Equal sets are one node,
//! so the residuals form a deterministic automaton over tokens, usually infinite, that is built
//! only as far as it is asked for. Tokens that lead to the same node are explored once, and a loop
//! in the lookahead shows as a loop between nodes. Lookahead, ambiguity, the order of sentences and
//! exact error places all rest on this.
//!
//! Each operation takes time polynomial in the nodes made so far, and charges it to
//! [`Residuals::budget`]. The caller stops the search by spending from that budget between steps.

mod derive;

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::{Analysis, Move, Shortest};
use crate::grammar::{Budget, RuleId, Symbol, TerminalId};
use crate::network::{ArcId, StateId, Transition};

/// A node of one [`Residuals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Residual(u32);

impl Residual {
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
/// The work of making one node, in units of the budget.
pub(crate) const NODE_COST: usize = 8;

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
    then: Residual,
}

type Derivatives = Rc<[(TerminalId, Residual)]>;

struct Node {
    /// Sorted.
    items: Rc<[Item]>,
    /// The length of a shortest string, and the item that gives it. Contexts of strong LL(k) count
    /// as empty.
    length: u64,
    shortest: Option<Item>,
    derivatives: Option<Derivatives>,
    /// Whether the input may end here, once that is known.
    accepts: Option<bool>,
}

pub(crate) struct Residuals<'a> {
    pub analysis: &'a Analysis,
    pub budget: Budget,
    /// What lengths are measured by.
    shortest: &'a Shortest,
    nodes: Vec<Node>,
    by_items: FxHashMap<Rc<[Item]>, Residual>,
    /// The first of the nodes made together for a group of left-recursive rules.
    by_group: FxHashMap<Vec<(RuleId, Item)>, Residual>,
    steps: FxHashMap<(Residual, TerminalId), Option<Residual>>,
    /// What each pending stand-in has been resolved to.
    resolved: Vec<Residual>,
    /// Kept between derivatives for its memory alone.
    seen: FxHashSet<Item>,
}

impl<'a> Residuals<'a> {
    pub fn new(analysis: &'a Analysis, budget: Budget) -> Self {
        Self::measured_by(analysis, &analysis.shortest, budget)
    }

    /// Makes the fixed nodes: the end, the unknown context, and what follows each rule.
    pub fn measured_by(analysis: &'a Analysis, shortest: &'a Shortest, budget: Budget) -> Self {
        let grammar = analysis.grammar();
        let mut residuals = Self {
            analysis,
            budget,
            shortest,
            nodes: Vec::new(),
            by_items: FxHashMap::default(),
            by_group: FxHashMap::default(),
            steps: FxHashMap::default(),
            resolved: vec![Residual::END; grammar.rules.len()],
            seen: FxHashSet::default(),
        };
        for (token, then) in [(grammar.end(), Residual::END), (UNKNOWN_TOKEN, Residual::UNKNOWN)] {
            residuals.push(Rc::new([Item { point: Point::Forever(token), then }]), 0, None);
        }
        for rule in grammar.rules() {
            let after = |site: Transition| {
                residuals.item(site.to, Residual::follow(analysis.network().rule_of(site.to)))
            };
            let mut items: Vec<Item> = analysis.call_sites(rule).map(after).collect();
            if rule == grammar.axiom() {
                items.push(Item { point: Point::Done, then: Residual::END });
            }
            items.sort_unstable();
            items.dedup();
            residuals.push(items.into(), 0, None);
        }
        residuals
    }

    /// The whole language.
    pub fn start(&mut self) -> Residual {
        self.rest_of_rule(self.analysis.network().start(), Residual::END)
    }

    /// The rest of a rule from `state`, and then `then`.
    pub fn rest_of_rule(&mut self, state: StateId, then: Residual) -> Residual {
        self.intern(&[self.item(state, then)])
    }

    /// The rest of a rule by way of `step`, and then `then`.
    pub fn after_move(&mut self, step: Move, then: Residual) -> Residual {
        step.arc().map_or(then, |arc| self.intern(&[Item { point: Point::Arc(arc), then }]))
    }

    /// What follows the innermost of some open calls, which are listed from the inside out.
    pub fn after_calls(&mut self, calls: &[ArcId], then: Residual) -> Residual {
        let network = self.analysis.network();
        self.budget.charge(calls.len());
        calls.iter().rev().fold(then, |then, &call| self.rest_of_rule(network.arc(call).to, then))
    }

    /// The length of a shortest string of `residual`.
    pub fn length(&self, residual: Residual) -> Option<u64> {
        Some(self.node(residual).length).filter(|&length| length != NO_STRING)
    }

    /// A residual whose strings are in both, where the two have an item in common.
    pub fn common(&mut self, a: Residual, b: Residual) -> Option<Residual> {
        if a == b {
            return self.length(a).map(|_| a);
        }
        let mut few = &self.node(a).items;
        let mut many = &self.node(b).items;
        if few.len() > many.len() {
            std::mem::swap(&mut few, &mut many);
        }
        let shared = few.iter().filter(|item| many.binary_search(item).is_ok());
        let best = shared.map(|&item| (self.item_length(item), item)).min();
        self.budget.charge(few.len());
        best.filter(|&(length, _)| length != NO_STRING).map(|(_, item)| self.intern(&[item]))
    }

    /// A hash of the points of `residual`, and of those that follow them, `depth` levels down.
    pub fn outline(&mut self, residual: Residual, depth: u8) -> u64 {
        if depth == 0 {
            return 0;
        }
        let items = self.node(residual).items.clone();
        self.budget.charge(items.len());
        let mut points: Vec<(Point, u64)> =
            items.iter().map(|item| (item.point, self.outline(item.then, depth - 1))).collect();
        points.sort_unstable();
        points.dedup();
        FxBuildHasher.hash_one(points)
    }

    /// Symbols that derive a shortest string of `residual`.
    pub fn shortest_symbols(&self, residual: Residual) -> Vec<Symbol> {
        let network = self.analysis.network();
        let shortest = self.shortest;
        let mut symbols = Vec::new();
        let mut next = self.node(residual).shortest;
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
    pub fn derivatives(&mut self, residual: Residual) -> Derivatives {
        let known = self.node(residual).derivatives.clone();
        let derivatives = known.unwrap_or_else(|| self.derive(residual, None).into());
        self.nodes[residual.0 as usize].derivatives = Some(derivatives.clone());
        derivatives
    }

    /// What can come after `token`, if that can come first.
    pub fn step(&mut self, residual: Residual, token: TerminalId) -> Option<Residual> {
        if let Some(&known) = self.steps.get(&(residual, token)) {
            return known;
        }
        let next = self.derive(residual, Some(token)).first().map(|&(_, next)| next);
        self.steps.insert((residual, token), next);
        next
    }

    /// Whether the input may end here: whether some chain of items leads to the end, each of
    /// which can finish without consuming a token.
    ///
    /// Deriving by the end marker again and again would tell too, but a rule that mentions the end
    /// marker could keep that going for ever.
    pub fn accepts(&mut self, start: Residual) -> bool {
        if let Some(known) = self.node(start).accepts {
            return known;
        }
        // Depth first. Each node on the path has the number of its items that were tried.
        let mut path = vec![(start, 0)];
        let mut visited = FxHashSet::from_iter([start]);
        while let Some((residual, tried)) = path.last_mut() {
            self.budget.charge(1);
            let Some(&Item { point, then }) = self.node(*residual).items.get(*tried) else {
                path.pop();
                continue;
            };
            *tried += 1;
            if !self.finishes_at_end(point) {
                continue;
            }
            let known = self.node(then).accepts;
            if then == Residual::END || known == Some(true) {
                for (residual, _) in path {
                    self.nodes[residual.0 as usize].accepts = Some(true);
                }
                return true;
            }
            if known.is_none() && visited.insert(then) {
                path.push((then, 0));
            }
        }
        for residual in visited {
            self.nodes[residual.0 as usize].accepts = Some(false);
        }
        false
    }

    fn finishes_at_end(&self, point: Point) -> bool {
        match point {
            Point::Done => true,
            Point::Forever(token) => token == self.analysis.grammar().end(),
            Point::State(state) => self.analysis.finishes_at_end(state),
            Point::Arc(arc) => self.analysis.passes_at_end(self.analysis.network().arc(arc)),
        }
    }

    fn item(&self, state: StateId, then: Residual) -> Item {
        let only_returns = self.analysis.network().only_returns(state);
        Item { point: if only_returns { Point::Done } else { Point::State(state) }, then }
    }

    fn item_length(&self, item: Item) -> u64 {
        let network = self.analysis.network();
        let shortest = self.shortest;
        let own = match item.point {
            Point::Done | Point::Forever(_) => Some(0),
            Point::State(state) => shortest.length(state),
            Point::Arc(arc) => shortest.through(network, network.arc(arc)),
        };
        let both = own.zip(self.length(item.then));
        both.map_or(NO_STRING, |(own, rest)| own.saturating_add(rest).min(NO_STRING - 1))
    }

    /// The one node for a sorted set of items.
    fn intern(&mut self, items: &[Item]) -> Residual {
        // Dropping a tail call is what turns right recursion into a loop.
        if let [Item { point: Point::Done, then }] = items {
            return *then;
        }
        if let Some(&known) = self.by_items.get(items) {
            return known;
        }
        let (length, shortest) =
            match items.iter().map(|&item| (self.item_length(item), item)).min() {
                Some((length, item)) if length != NO_STRING => (length, Some(item)),
                _ => (NO_STRING, None),
            };
        let items: Rc<[Item]> = items.into();
        let residual = self.push(items.clone(), length, shortest);
        self.by_items.insert(items, residual);
        self.budget.charge(NODE_COST);
        residual
    }

    fn push(&mut self, items: Rc<[Item]>, length: u64, shortest: Option<Item>) -> Residual {
        self.nodes.push(Node { items, length, shortest, derivatives: None, accepts: None });
        Residual(self.nodes.len() as u32 - 1)
    }

    fn node(&self, residual: Residual) -> &Node {
        &self.nodes[residual.0 as usize]
    }
}
