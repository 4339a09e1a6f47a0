//! An Earley chart read as a forest of trees, and how many trees it holds.
//!
//! Each derivation of an item is a product of smaller parts, and the item's trees are the sum of
//! its products.

use super::chart::{Cause, Chart, Link, NONE};
use super::count::{Count, Forest};
use super::empty::EmptyTrees;
use crate::parse::outcome::TreeCount;

#[derive(Clone, Copy)]
enum Part {
    Item(u32),
    /// The waiting items of a chain of jumps, from this one outwards.
    Jump(u32),
}

struct ChartForest<'a> {
    chart: &'a Chart<'a>,
    empty: EmptyTrees<'a>,
}

impl Chart<'_> {
    pub(super) fn derivations(&self, item: u32) -> impl Iterator<Item = Link> {
        let first = self.items[item as usize].link;
        std::iter::successors(Some(first), |link| self.links.get(link.next as usize).copied())
    }

    pub(super) fn count_trees(&self) -> TreeCount {
        let forest = ChartForest { chart: self, empty: EmptyTrees::new(self.analysis) };
        let mut counts = vec![Count::ZERO; self.items.len() + self.jumps.len()];
        let mut total = Count::ZERO;
        for root in self.roots() {
            total += forest.count(Part::Item(root), &mut counts);
        }
        total.reported(!self.is_pruned)
    }
}

impl Forest for ChartForest<'_> {
    type Part = Part;

    /// The items come first, and then the jumps.
    fn slot(&self, part: Part) -> usize {
        match part {
            Part::Item(item) => item as usize,
            Part::Jump(jump) => self.chart.items.len() + jump as usize,
        }
    }

    fn visit_products(&self, part: Part, mut visit: impl FnMut(Count, &[Part])) {
        use Part::{Item, Jump};
        match part {
            Item(item) => {
                for Link { before, cause, .. } in self.chart.derivations(item) {
                    match cause {
                        Cause::Entered => visit(Count::ONE, &[]),
                        Cause::Token(_) => visit(Count::ONE, &[Item(before)]),
                        Cause::Empty(rule) => visit(self.empty.of(rule, false), &[Item(before)]),
                        Cause::EmptyAtEnd(rule) => {
                            visit(self.empty.of(rule, true), &[Item(before)])
                        }
                        Cause::Completed(inner) => visit(Count::ONE, &[Item(before), Item(inner)]),
                        Cause::Jump(inner) => visit(Count::ONE, &[Jump(before), Item(inner)]),
                    }
                }
            }
            Jump(jump) => match self.chart.jumps[jump as usize] {
                jump if jump.outer == NONE => visit(Count::ONE, &[Item(jump.waiting)]),
                jump => visit(Count::ONE, &[Item(jump.waiting), Jump(jump.outer)]),
            },
        }
    }
}
