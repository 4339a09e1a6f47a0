//! An Earley chart read as a forest of trees, and how many trees it holds.
//!
//! Each derivation of an item is a product of smaller parts, and the item's trees are the sum of
//! its products. Calls that were stepped over have no items, so their trees come from the network.

use super::chart::{Cause, Chart, Link, NONE};
use crate::grammar::RuleId;
use crate::network::{StateId, Transition};
use crate::parse::outcome::TreeCount;

/// The rest of a rule from a state, where it consumes nothing.
#[derive(Clone, Copy)]
pub(super) struct EmptyRest {
    pub state: StateId,
    /// Whether the input has ended, so that end markers match too.
    pub is_at_end: bool,
}

#[derive(Clone, Copy)]
enum Part {
    Item(u32),
    /// The waiting items of a chain of jumps, from this one outwards.
    Jump(u32),
    Empty(EmptyRest),
}

/// In place of a count: the part has not been met, or is being counted.
const UNSEEN: u128 = 0;
const OPEN: u128 = u128::MAX;
/// Counts stop here.
const MANY: u128 = u128::MAX - 1;

impl Chart<'_> {
    pub(super) fn derivations(&self, item: u32) -> impl Iterator<Item = Link> {
        let first = self.items[item as usize].link;
        std::iter::successors(Some(first), |link| self.links.get(link.next as usize).copied())
    }

    pub(super) fn empty_call(&self, rule: RuleId, is_at_end: bool) -> EmptyRest {
        EmptyRest { state: self.analysis.network().initial(rule), is_at_end }
    }

    /// The arcs by which a rest can go on; `None` ends the rule. Always taking the first one ends.
    pub(super) fn empty_ways(
        &self,
        EmptyRest { state, is_at_end }: EmptyRest,
    ) -> Vec<Option<Transition>> {
        let analysis = self.analysis;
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

    /// Calls `visit` with the factors of each product of `part`.
    fn visit_products(&self, part: Part, mut visit: impl FnMut(&[Part])) {
        let empty = |rule, is_at_end| Part::Empty(self.empty_call(rule, is_at_end));
        match part {
            Part::Item(item) => {
                for Link { before, cause, .. } in self.derivations(item) {
                    match cause {
                        Cause::Entered => visit(&[]),
                        Cause::Token(_) => visit(&[Part::Item(before)]),
                        Cause::Empty(rule) => visit(&[Part::Item(before), empty(rule, false)]),
                        Cause::EmptyAtEnd(rule) => visit(&[Part::Item(before), empty(rule, true)]),
                        Cause::Completed(inner) => visit(&[Part::Item(before), Part::Item(inner)]),
                        Cause::Jump(inner) => visit(&[Part::Jump(before), Part::Item(inner)]),
                    }
                }
            }
            Part::Jump(jump) => match self.jumps[jump as usize] {
                jump if jump.outer == NONE => visit(&[Part::Item(jump.waiting)]),
                jump => visit(&[Part::Item(jump.waiting), Part::Jump(jump.outer)]),
            },
            Part::Empty(rest) => {
                for way in self.empty_ways(rest) {
                    let Some(arc) = way else {
                        visit(&[]);
                        continue;
                    };
                    let after = Part::Empty(EmptyRest { state: arc.to, ..rest });
                    match arc.callee() {
                        Some(callee) => visit(&[empty(callee, rest.is_at_end), after]),
                        None => visit(&[after]),
                    }
                }
            }
        }
    }

    /// Where the count of a part is kept: the items come first, then the jumps, then the rests.
    fn slot(&self, part: Part) -> usize {
        match part {
            Part::Item(item) => item as usize,
            Part::Jump(jump) => self.items.len() + jump as usize,
            Part::Empty(EmptyRest { state, is_at_end }) => {
                self.items.len() + self.jumps.len() + 2 * state.index() + usize::from(is_at_end)
            }
        }
    }

    /// Counts each part after its factors, depth first. Every part has a tree, so a cycle among
    /// those that the roots use means infinitely many.
    pub(super) fn count_trees(&self) -> TreeCount {
        let rests = 2 * self.analysis.network().state_count();
        let mut counts = vec![UNSEEN; self.items.len() + self.jumps.len() + rests];
        // Each part comes up twice: to be opened, and when its factors are ready.
        let mut pending: Vec<(Part, bool)> =
            self.roots().map(|root| (Part::Item(root), false)).collect();
        while let Some((part, is_ready)) = pending.pop() {
            if is_ready {
                counts[self.slot(part)] = self.sum_of_products(part, &counts);
            } else if counts[self.slot(part)] == UNSEEN {
                counts[self.slot(part)] = OPEN;
                pending.push((part, true));
                let mut has_cycle = false;
                self.visit_products(part, |factors| {
                    for &factor in factors {
                        match counts[self.slot(factor)] {
                            OPEN => has_cycle = true,
                            UNSEEN => pending.push((factor, false)),
                            _ => {}
                        }
                    }
                });
                if has_cycle {
                    return TreeCount::Infinite;
                }
            }
        }
        let count = self.roots().map(|root| counts[root as usize]).fold(0, u128::saturating_add);
        if count >= MANY || self.is_pruned {
            TreeCount::AtLeast(count.min(10u128.pow(38)))
        } else {
            TreeCount::Exactly(count)
        }
    }

    fn sum_of_products(&self, part: Part, counts: &[u128]) -> u128 {
        let mut sum: u128 = 0;
        self.visit_products(part, |factors| {
            let factors = factors.iter().map(|&factor| counts[self.slot(factor)]);
            sum = sum.saturating_add(factors.fold(1, u128::saturating_mul));
        });
        sum.min(MANY)
    }
}
