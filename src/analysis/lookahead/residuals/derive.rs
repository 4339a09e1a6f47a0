//! One derivative: the calls and returns that need no token, and then the shifts.
//!
//! A rule may be called from several items at once, and under left recursion from itself. So each
//! rule is entered only once, with a stand-in for whatever follows it. When all the calls are
//! known, each stand-in is resolved to the set of the items that wait for its rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Item, NO_STRING, Point, Residual, Residuals};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::Transition;

/// What can happen before a token is read.
#[derive(Default)]
struct Closure {
    /// The one token that is of interest, if not all are.
    only: Option<TerminalId>,
    /// Each shift, with the item after it.
    shifts: Vec<(TerminalId, Item)>,
    /// Each call, with the item that waits for it.
    calls: Vec<(RuleId, Item)>,
    /// The items that are still to be looked at.
    pending: Vec<Item>,
}

impl Closure {
    fn shift(&mut self, token: TerminalId, after: Item) {
        if self.only.is_none_or(|only| only == token) {
            self.shifts.push((token, after));
        }
    }
}

impl Residuals<'_> {
    /// The residual by each token that can come first, or by `only` that one.
    pub(super) fn derive(
        &mut self,
        residual: Residual,
        only: Option<TerminalId>,
    ) -> Vec<(TerminalId, Residual)> {
        let Closure { mut shifts, calls, .. } = self.close(residual, only);
        self.resolve_calls(calls);
        for (_, item) in &mut shifts {
            item.then = self.resolve(item.then);
        }
        shifts.sort_unstable();
        shifts.dedup();
        self.budget.charge(shifts.len());
        let mut derivatives = Vec::new();
        let mut items = Vec::new();
        for same_token in shifts.chunk_by(|a, b| a.0 == b.0) {
            items.clear();
            items.extend(same_token.iter().map(|&(_, item)| item));
            derivatives.push((same_token[0].0, self.intern(&items)));
        }
        derivatives
    }

    /// Makes every call and return that needs no token.
    fn close(&mut self, residual: Residual, only: Option<TerminalId>) -> Closure {
        let network = self.analysis.network();
        let mut closure = Closure { only, ..Closure::default() };
        closure.pending.push(Item { point: Point::Done, then: residual });
        let mut seen = std::mem::take(&mut self.seen);
        while let Some(item @ Item { point, then }) = closure.pending.pop() {
            self.budget.charge(1);
            if !seen.insert(item) {
                continue;
            }
            match point {
                Point::Arc(arc) => self.take_arc(network.arc(arc), then, &mut closure),
                Point::State(state) => {
                    for arc in network.arcs(state) {
                        self.take_arc(arc, then, &mut closure);
                    }
                    self.budget.charge(network.arcs(state).len() / 4);
                    if network.is_final(state) {
                        closure.pending.push(Item { point: Point::Done, then });
                    }
                }
                // A rule that was entered here and matched nothing has been stepped over already.
                Point::Done if then.pending_rule().is_some() => {}
                Point::Done => closure.pending.extend(self.node(then).items.iter()),
                Point::Forever(token) => closure.shift(token, Item { point: Point::Done, then }),
            }
        }
        // Clearing a table costs its capacity, so a large one is not kept.
        if seen.capacity() <= 1024 {
            seen.clear();
            self.seen = seen;
        }
        closure
    }

    /// Notes a shift, or enters a call and steps over it too if it is nullable.
    #[inline]
    fn take_arc(&self, arc: Transition, then: Residual, closure: &mut Closure) {
        let analysis = self.analysis;
        let after = self.item(arc.to, then);
        match arc.symbol {
            Symbol::Terminal(token) => closure.shift(token, after),
            Symbol::Rule(callee) => {
                if closure.only.is_none_or(|only| analysis.first(callee).contains(only)) {
                    let entry = analysis.network().initial(callee);
                    closure.calls.push((callee, after));
                    closure.pending.push(self.item(entry, Residual::pending(callee)));
                }
                if analysis.is_nullable(callee) {
                    closure.pending.push(after);
                }
            }
        }
    }

    /// Gives each entered rule the residual that follows its calls, callers before callees.
    fn resolve_calls(&mut self, mut calls: Vec<(RuleId, Item)>) {
        let corners = &self.analysis.left_corners;
        calls.sort_unstable_by_key(|&(rule, _)| Reverse(corners.group(rule)));
        self.budget.charge(calls.len() * 2);
        for group in calls.chunk_by(|a, b| corners.group(a.0) == corners.group(b.0)) {
            let rule = group[0].0;
            let is_inner = |then: Residual| {
                let caller = then.pending_rule().map(RuleId::new);
                caller.is_some_and(|caller| corners.group(caller) == corners.group(rule))
            };
            let resolved = group.iter().map(|&(callee, item)| {
                let then = if is_inner(item.then) { item.then } else { self.resolve(item.then) };
                (callee, Item { then, ..item })
            });
            let mut group: Vec<(RuleId, Item)> = resolved.collect();
            group.sort_unstable();
            group.dedup();
            if corners.is_recursive(rule) {
                self.intern_cycle(group);
            } else {
                let items: Vec<Item> = group.iter().map(|&(_, item)| item).collect();
                self.resolved[rule.index()] = self.intern(&items);
            }
        }
    }

    /// Left-recursive rules follow one another, so their nodes are made together.
    fn intern_cycle(&mut self, group: Vec<(RuleId, Item)>) {
        let known = self.by_group.get(&group).copied();
        let first = known.unwrap_or(Residual(self.nodes.len() as u32));
        let by_rule = || group.chunk_by(|a, b| a.0 == b.0);
        for (offset, calls) in by_rule().enumerate() {
            self.resolved[calls[0].0.index()] = Residual(first.0 + offset as u32);
        }
        if known.is_some() {
            return;
        }
        let mut leading_to = Vec::new();
        for calls in by_rule() {
            let resolve = |&(_, item): &(_, Item)| Item { then: self.resolve(item.then), ..item };
            let mut items: Vec<Item> = calls.iter().map(resolve).collect();
            items.sort_unstable();
            let node = self.push(items.as_slice().into(), NO_STRING, None);
            leading_to.extend(items.iter().map(|&item| (item.then, node, item)));
        }
        self.measure_cycle(leading_to);
        self.by_group.insert(group, first);
    }

    /// Gives the nodes of a cycle their shortest strings, by Dijkstra's algorithm. Each entry of
    /// `leading_to` is the residual that an item leads to, the item's node, and the item.
    fn measure_cycle(&mut self, mut leading_to: Vec<(Residual, Residual, Item)>) {
        leading_to.sort_unstable();
        let offer = |residuals: &Self, &(_, node, item): &(Residual, Residual, Item)| {
            Reverse((residuals.item_length(item), node, item))
        };
        let mut queue: BinaryHeap<_> = leading_to.iter().map(|link| offer(self, link)).collect();
        while let Some(Reverse((length, residual, item))) = queue.pop() {
            let node = &mut self.nodes[residual.0 as usize];
            if length < node.length {
                node.length = length;
                node.shortest = Some(item);
                let links = &leading_to[leading_to.partition_point(|link| link.0 < residual)..];
                let links = links.iter().take_while(|link| link.0 == residual);
                queue.extend(links.map(|link| offer(self, link)));
            }
        }
    }

    fn resolve(&self, then: Residual) -> Residual {
        then.pending_rule().map_or(then, |rule| self.resolved[rule])
    }
}
