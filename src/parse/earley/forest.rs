//! The trees in an Earley chart: how many there are, and the first few.

use std::collections::VecDeque;

use super::chart::{Cause, Chart, Link, NONE};
use crate::grammar::{Diagnostic, RuleId};
use crate::network::{StateId, Transition};
use crate::parse::outcome::TreeCount;
use crate::parse::trace::too_many_steps;
use crate::parse::tree::{Label, Node, Tree};

/// A part of the forest. Its trees are the sum, over its derivations, of the product of their parts.
#[derive(Clone, Copy)]
enum Part {
    Item(u32),
    /// The waiting items of a chain of jumps, from this one outwards.
    Jump(u32),
    /// The rest of a rule from this state, matching nothing.
    Empty(StateId),
}

impl Chart<'_> {
    fn derivations(&self, item: u32) -> impl Iterator<Item = Link> {
        let first = self.items[item as usize].link;
        std::iter::successors(Some(first), |link| self.links.get(link.next as usize).copied())
    }

    /// The ways to match nothing from `state`: `None` ends the rule. The first way always ends.
    fn empty_ways(&self, state: StateId) -> Vec<Option<(Transition, RuleId)>> {
        let (analysis, network) = (self.analysis, self.analysis.network());
        let calls =
            network.arcs(state).filter(|&arc| analysis.shortest.through(network, arc) == Some(0));
        let mut ways: Vec<_> = calls.filter_map(|arc| Some(Some((arc, arc.callee()?)))).collect();
        ways.extend(network.is_final(state).then_some(None));
        ways.sort_by_key(|way| way.map(|(arc, _)| arc.id) != analysis.shortest.first_arc(state));
        ways
    }

    fn for_each_product(&self, part: Part, mut visit: impl FnMut(&[Part])) {
        let entry = |rule| Part::Empty(self.analysis.network().initial(rule));
        match part {
            Part::Item(item) => {
                self.derivations(item).for_each(|Link { before, cause, .. }| match cause {
                    Cause::Entered => visit(&[]),
                    Cause::Token(_) => visit(&[Part::Item(before)]),
                    Cause::Empty(rule) => visit(&[Part::Item(before), entry(rule)]),
                    Cause::Completed(inner) => visit(&[Part::Item(before), Part::Item(inner)]),
                    Cause::Jump(inner) => visit(&[Part::Jump(before), Part::Item(inner)]),
                })
            }
            Part::Jump(jump) => match self.jumps[jump as usize] {
                jump if jump.outer == NONE => visit(&[Part::Item(jump.waiting)]),
                jump => visit(&[Part::Item(jump.waiting), Part::Jump(jump.outer)]),
            },
            Part::Empty(state) => self.empty_ways(state).into_iter().for_each(|way| match way {
                None => visit(&[]),
                Some((arc, callee)) => visit(&[entry(callee), Part::Empty(arc.to)]),
            }),
        }
    }

    /// Every part has a tree, so a cycle among those that the roots use means infinitely many.
    pub(super) fn count_trees(&self) -> TreeCount {
        const UNSEEN: u128 = 0;
        const OPEN: u128 = u128::MAX;
        const MANY: u128 = u128::MAX - 1;
        let index = |part| match part {
            Part::Item(item) => item as usize,
            Part::Jump(jump) => self.items.len() + jump as usize,
            Part::Empty(state) => self.items.len() + self.jumps.len() + state.index(),
        };
        let mut counts =
            vec![
                UNSEEN;
                self.items.len() + self.jumps.len() + self.analysis.network().state_count()
            ];
        let mut pending: Vec<(Part, bool)> =
            self.roots().map(|root| (Part::Item(root), false)).collect();
        let mut has_cycle = false;
        while let Some((part, is_ready)) = pending.pop().filter(|_| !has_cycle) {
            if is_ready {
                let mut sum: u128 = 0;
                self.for_each_product(part, |parts| {
                    sum = sum.saturating_add(
                        parts.iter().map(|&p| counts[index(p)]).fold(1, u128::saturating_mul),
                    );
                });
                counts[index(part)] = sum.min(MANY);
            } else if counts[index(part)] == UNSEEN {
                counts[index(part)] = OPEN;
                pending.push((part, true));
                self.for_each_product(part, |parts| {
                    has_cycle |= parts.iter().any(|&inner| counts[index(inner)] == OPEN);
                    pending.extend(
                        parts.iter().filter(|&&p| counts[index(p)] == UNSEEN).map(|&p| (p, false)),
                    );
                });
            }
        }
        match self.roots().map(|root| counts[root as usize]).fold(0, u128::saturating_add) {
            _ if has_cycle => TreeCount::Infinite,
            count if count >= MANY || self.is_pruned => {
                TreeCount::AtLeast(count.min(10u128.pow(38)))
            }
            count => TreeCount::Exactly(count),
        }
    }

    /// Up to `most` different trees. A tree is named by the choices at which it does not take the
    /// first derivation, and those with the fewest come first.
    pub(super) fn trees(&self, most: usize) -> Result<Vec<Tree>, Diagnostic> {
        let mut trees = Vec::new();
        let mut plans = VecDeque::from([Vec::new()]);
        while let Some(plan) = plans.pop_front().filter(|_| trees.len() < most) {
            let mut choices = Choices { plan: &plan, widths: Vec::new() };
            trees.push(self.tree(&mut choices)?);
            let free = plan.last().map_or(0, |&(choice, _)| choice + 1);
            let widths = choices.widths.iter().enumerate().skip(free);
            let others =
                widths.flat_map(|(choice, &width)| (1..width).map(move |way| (choice, way)));
            plans.extend(
                others.take(most - trees.len()).map(|other| [plan.as_slice(), &[other]].concat()),
            );
        }
        Ok(trees)
    }

    fn tree(&self, choices: &mut Choices) -> Result<Tree, Diagnostic> {
        enum Task {
            Node(Label),
            Item(u32),
            Empty(StateId),
        }
        let network = self.analysis.network();
        let most = self.analysis.grammar().limits.steps;
        let rule_of =
            |item: u32| Task::Node(Label::Rule(network.rule_of(self.items[item as usize].state)));
        let call = |item: u32, depth: u32| [(Task::Item(item), depth + 1), (rule_of(item), depth)];
        let empty_call = |rule, depth: u32| {
            [
                (Task::Empty(network.initial(rule)), depth + 1),
                (Task::Node(Label::Rule(rule)), depth),
            ]
        };
        let mut nodes = Vec::new();
        let mut empty_steps = 0;
        let mut tasks = Vec::from_iter(
            choices.pick(self.roots().collect()).into_iter().flat_map(|root| call(root, 0)),
        );
        while let Some((task, depth)) = tasks.pop() {
            match task {
                Task::Node(label) => nodes.push(Node { label, depth }),
                Task::Empty(state) => {
                    if let Some((arc, callee)) = choices.pick(self.empty_ways(state)).flatten() {
                        tasks.push((Task::Empty(arc.to), depth));
                        tasks.extend(empty_call(callee, depth));
                        empty_steps += 1;
                        if empty_steps > most {
                            return Err(too_many_steps(most));
                        }
                    }
                }
                Task::Item(item) => {
                    let Some(Link { mut before, cause, .. }) =
                        choices.pick(self.derivations(item).collect())
                    else {
                        continue;
                    };
                    match cause {
                        Cause::Entered => continue,
                        Cause::Token(index) => tasks.push((Task::Node(Label::Token(index)), depth)),
                        Cause::Empty(rule) => tasks.extend(empty_call(rule, depth)),
                        Cause::Completed(inner) => tasks.extend(call(inner, depth)),
                        Cause::Jump(inner) => {
                            let jump = |index: u32| self.jumps.get(index as usize);
                            let chain =
                                std::iter::successors(jump(before), |last| jump(last.outer));
                            let mut nested: Vec<u32> =
                                [inner].into_iter().chain(chain.map(|j| j.waiting)).collect();
                            before = nested.pop().unwrap_or(inner);
                            let depths = (depth..depth + nested.len() as u32).rev();
                            tasks.extend(
                                nested
                                    .into_iter()
                                    .zip(depths)
                                    .flat_map(|(item, depth)| call(item, depth)),
                            );
                        }
                    }
                    tasks.push((Task::Item(before), depth));
                }
            }
        }
        Ok(Tree { nodes })
    }
}

/// The choices met while one tree is built.
struct Choices<'a> {
    /// The number of each choice that does not take its first way, and the way that it takes.
    plan: &'a [(usize, usize)],
    /// How many ways each choice so far had.
    widths: Vec<usize>,
}

impl Choices<'_> {
    fn pick<T: Copy>(&mut self, ways: Vec<T>) -> Option<T> {
        if ways.len() < 2 {
            return ways.first().copied();
        }
        let planned = self.plan.iter().find(|&&(choice, _)| choice == self.widths.len());
        self.widths.push(ways.len());
        ways.get(planned.map_or(0, |&(_, way)| way)).copied()
    }
}
