//! The first few trees of an Earley chart.
//!
//! Building a tree meets a series of choices between derivations. A tree is named by its plan: the
//! choices at which it does not take the first way. Plans with the fewest entries come first, and
//! a plan is only extended after its last entry, so no tree comes twice.

use std::collections::VecDeque;

use super::chart::{Cause, Chart, Link};
use super::empty::EmptyRest;
use crate::grammar::{Budget, Diagnostic, OutOfBudget, RuleId};
use crate::parse::recorder::too_many_steps;
use crate::parse::tree::{Label, Node, Tree};

/// The number of a choice, and the way that is taken there.
type Departure = (usize, usize);

/// Up to `most` different trees.
pub(super) fn first_trees(
    chart: &Chart,
    most: usize,
    job: &Budget,
) -> Result<Vec<Tree>, Diagnostic> {
    let most_steps = chart.analysis.grammar().limits.steps;
    let mut trees = Vec::new();
    let mut plans: VecDeque<Vec<Departure>> = VecDeque::from([Vec::new()]);
    while trees.len() < most
        && let Some(plan) = plans.pop_front()
    {
        let budget = job.aside(most_steps as u64);
        let mut builder =
            Builder { chart, plan: &plan, widths: Vec::new(), tasks: Vec::new(), budget };
        trees.push(builder.build().map_err(|_| too_many_steps(most_steps))?);
        let first_free = plan.last().map_or(0, |&(choice, _)| choice + 1);
        let widths = builder.widths.iter().enumerate().skip(first_free);
        let departures =
            widths.flat_map(|(choice, &width)| (1..width).map(move |way| (choice, way)));
        for departure in departures.take(most - trees.len()) {
            plans.push_back([plan.as_slice(), &[departure]].concat());
        }
    }
    Ok(trees)
}

enum Task {
    Node(Label),
    /// The children that lead up to an item.
    Item(u32),
    Empty(EmptyRest),
}

struct Builder<'a> {
    chart: &'a Chart<'a>,
    plan: &'a [Departure],
    /// How many ways each choice so far had.
    widths: Vec<usize>,
    /// Each with its depth in the tree. The last is the next in preorder.
    tasks: Vec<(Task, u32)>,
    /// For the parts that consume nothing, which can be exponentially larger than the chart.
    budget: Budget,
}

impl Builder<'_> {
    fn build(&mut self) -> Result<Tree, OutOfBudget> {
        if let Some(root) = self.choose(self.chart.roots().collect()) {
            self.push_call(root, 0);
        }
        let mut nodes = Vec::new();
        while let Some((task, depth)) = self.tasks.pop() {
            match task {
                Task::Node(label) => nodes.push(Node { label, depth }),
                Task::Item(item) => self.expand_item(item, depth),
                Task::Empty(rest) => self.expand_empty(rest, depth)?,
            }
        }
        Ok(Tree { nodes })
    }

    fn choose<T: Copy>(&mut self, ways: Vec<T>) -> Option<T> {
        if ways.len() < 2 {
            return ways.first().copied();
        }
        let planned = self.plan.iter().find(|&&(choice, _)| choice == self.widths.len());
        self.widths.push(ways.len());
        ways.get(planned.map_or(0, |&(_, way)| way)).copied()
    }

    /// A derivation gives the last child, and the item that gives those before it.
    fn expand_item(&mut self, item: u32, depth: u32) {
        let Some(Link { mut before, cause, .. }) =
            self.choose(self.chart.derivations(item).collect())
        else {
            return;
        };
        match cause {
            Cause::Entered => return,
            Cause::Token(index) => self.tasks.push((Task::Node(Label::Token(index)), depth)),
            Cause::Empty(rule) => self.push_empty_call(rule, false, depth),
            Cause::EmptyAtEnd(rule) => self.push_empty_call(rule, true, depth),
            Cause::Completed(inner) => self.push_call(inner, depth),
            Cause::Jump(inner) => before = self.push_jumped_calls(before, inner, depth),
        }
        self.tasks.push((Task::Item(before), depth));
    }

    fn expand_empty(&mut self, rest: EmptyRest, depth: u32) -> Result<(), OutOfBudget> {
        let Some(arc) = self.choose(rest.ways(self.chart.analysis)).flatten() else {
            return Ok(());
        };
        self.tasks.push((Task::Empty(EmptyRest { state: arc.to, ..rest }), depth));
        match arc.callee() {
            Some(callee) => self.push_empty_call(callee, rest.is_at_end, depth),
            None => self.tasks.push((Task::Node(Label::Token(self.chart.last)), depth)),
        }
        self.budget.spend(1)
    }

    /// The node of an item's rule, and its children up to that item.
    fn push_call(&mut self, item: u32, depth: u32) {
        let rule = self.chart.analysis.network().rule_of(self.chart.items[item as usize].state);
        self.tasks.push((Task::Item(item), depth + 1));
        self.tasks.push((Task::Node(Label::Rule(rule)), depth));
    }

    fn push_empty_call(&mut self, rule: RuleId, is_at_end: bool, depth: u32) {
        let state = self.chart.analysis.network().initial(rule);
        self.tasks.push((Task::Empty(EmptyRest { state, is_at_end }), depth + 1));
        self.tasks.push((Task::Node(Label::Rule(rule)), depth));
    }

    /// Restores the nested calls that a chain of jumps left out, each the last child of the next.
    /// Returns the outermost waiting item.
    fn push_jumped_calls(&mut self, mut jump: u32, inner: u32, depth: u32) -> u32 {
        let mut nested = Vec::new();
        let mut outermost = inner;
        while let Some(next) = self.chart.jumps.get(jump as usize) {
            nested.push(outermost);
            outermost = next.waiting;
            jump = next.outer;
        }
        let depths = (depth..depth + nested.len() as u32).rev();
        for (item, depth) in nested.into_iter().zip(depths) {
            self.push_call(item, depth);
        }
        outermost
    }
}
