//! One derivative: the calls and returns that need no token, and then the shifts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Future, Futures, Item, NO_STRING, Point};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::Transition;

/// What can happen first: each shift with the item after it, and each call with the item that
/// waits for it.
#[derive(Default)]
struct Closure {
    shifts: Vec<(TerminalId, Item)>,
    calls: Vec<(RuleId, Item)>,
}

impl Futures<'_> {
    pub(super) fn derive(
        &mut self,
        future: Future,
        only: Option<TerminalId>,
    ) -> Vec<(TerminalId, Future)> {
        let Closure { mut shifts, calls } = self.close(future, only);
        self.resolve_calls(calls);
        shifts.iter_mut().for_each(|(_, item)| item.then = self.resolve(item.then));
        shifts.sort_unstable();
        shifts.dedup();
        self.work += shifts.len() as u64;
        let mut items = Vec::new();
        let derivative = |group: &[(TerminalId, Item)]| {
            items.clear();
            items.extend(group.iter().map(|&(_, item)| item));
            (group[0].0, self.intern(&items))
        };
        shifts.chunk_by(|a, b| a.0 == b.0).map(derivative).collect()
    }

    /// Makes every call and return that needs no token. Each rule is entered once for all its
    /// callers, which is what keeps left recursion finite.
    fn close(&mut self, future: Future, only: Option<TerminalId>) -> Closure {
        let (analysis, network) = (self.analysis, self.analysis.network());
        let is_wanted = |token| only.is_none_or(|only| only == token);
        let mut closure = Closure::default();
        let mut pending = vec![Item { point: Point::Done, then: future }];
        let mut seen = std::mem::take(&mut self.seen);
        while let Some(item @ Item { point, then }) = pending.pop() {
            self.work += 1;
            if !seen.insert(item) {
                continue;
            }
            let mut take = |arc: Transition| match arc.symbol {
                Symbol::Terminal(token) if is_wanted(token) => {
                    closure.shifts.push((token, self.item(arc.to, then)));
                }
                Symbol::Terminal(_) => {}
                Symbol::Rule(callee) => {
                    let after = self.item(arc.to, then);
                    if only.is_none_or(|only| analysis.first(callee).contains(only)) {
                        closure.calls.push((callee, after));
                        pending.push(self.item(network.initial(callee), Future::pending(callee)));
                    }
                    if analysis.is_nullable(callee) {
                        pending.push(after);
                    }
                }
            };
            match point {
                Point::Arc(arc) => take(network.arc(arc)),
                Point::State(state) => {
                    network.arcs(state).for_each(take);
                    self.work += network.arcs(state).len() as u64 / 4;
                    if network.is_final(state) {
                        pending.push(Item { point: Point::Done, then });
                    }
                }
                // A rule that was entered here and matched nothing has been passed already.
                Point::Done if then.pending_rule().is_some() => {}
                Point::Done => pending.extend(self.node(then).items.iter()),
                Point::Forever(token) if is_wanted(token) => {
                    closure.shifts.push((token, Item { point: Point::Done, then }));
                }
                Point::Forever(_) => {}
            }
        }
        // Clearing a table costs its capacity, so a large one is not kept.
        if seen.capacity() <= 1024 {
            seen.clear();
            self.seen = seen;
        }
        closure
    }

    /// Gives each entered rule the future that follows its calls, callers before callees.
    fn resolve_calls(&mut self, mut calls: Vec<(RuleId, Item)>) {
        let corners = &self.analysis.left_corners;
        calls.sort_unstable_by_key(|&(rule, _)| Reverse(corners.group(rule)));
        self.work += calls.len() as u64 * 2;
        for group in calls.chunk_by(|a, b| corners.group(a.0) == corners.group(b.0)) {
            let rule = group[0].0;
            let is_inner = |then: Future| {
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
        let first = known.unwrap_or(Future(self.nodes.len() as u32));
        let by_rule = || group.chunk_by(|a, b| a.0 == b.0);
        for (offset, calls) in by_rule().enumerate() {
            self.resolved[calls[0].0.index()] = Future(first.0 + offset as u32);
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
        leading_to.sort_unstable();
        let offer = |futures: &Self, &(_, node, item): &(Future, Future, Item)| {
            Reverse((futures.item_length(item), node, item))
        };
        let mut queue: BinaryHeap<_> = leading_to.iter().map(|link| offer(self, link)).collect();
        while let Some(Reverse((length, future, item))) = queue.pop() {
            let node = &mut self.nodes[future.0 as usize];
            if length < node.length {
                (node.length, node.shortest) = (length, Some(item));
                let links = &leading_to[leading_to.partition_point(|link| link.0 < future)..];
                let links = links.iter().take_while(|link| link.0 == future);
                queue.extend(links.map(|link| offer(self, link)));
            }
        }
        self.by_group.insert(group, first);
    }

    fn resolve(&self, then: Future) -> Future {
        then.pending_rule().map_or(then, |rule| self.resolved[rule])
    }
}
