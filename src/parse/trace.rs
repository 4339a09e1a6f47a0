//! The record of a parse, step by step, which every recognizer shares.
//!
//! Stacks are linked from the top down and share what lies beneath, so a step costs the same
//! however deep the stack is, and a recognizer can go back to any earlier one.

use std::ops::Range;

use super::tree::Node;
#[cfg(feature = "cli")]
use super::tree::Tree;
use crate::analysis::Move;
use crate::analysis::lr::CoreId;
use crate::grammar::{Symbol, TerminalId};
use crate::network::{ArcId, StateId};

const FEWEST_FRAMES_TO_DROP: usize = if cfg!(test) { 0 } else { 4096 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entry {
    State(StateId),
    /// The source of this arc, waiting for its call to return.
    Calling(ArcId),
    /// A symbol that the table-driven parser still expects, with its depth in the tree.
    Expected(Symbol, u32),
    /// A state of a shift-reduce parser, with the symbol that led to it.
    Shifted(Option<Symbol>, u32),
}

/// A stack in a [`Trace`]; the default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stack {
    top: u32,
    pub height: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// A move of the network, chosen by looking at this many tokens; 0 for a guess.
    Take(Move, u32),
    /// Give up a guess and go back to the configuration of this step.
    Retreat(u32),
    /// Replace a rule by the right side of this production.
    Expand(u32),
    Match,
    /// Shift the token and enter this state.
    Shift(u32),
    /// Replace this many symbols by the rule of a final item.
    Reduce(CoreId, u32),
    /// Put the pair with this index into Earley's vector.
    AddPair(u32),
    /// Read the branch of the tree with this index off Earley's vector.
    AddBranch(u32),
    Accept,
    /// No move applies: this is the error with that index.
    Error(u32),
    /// Error recovery passes over the token.
    Skip,
}

/// A configuration, and what is done in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub stack: Stack,
    /// The index of the next token.
    pub position: u32,
    /// A token that error recovery has put before that one.
    pub assumed: Option<TerminalId>,
    pub action: Action,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub steps: Vec<Step>,
    /// Every node that is ever part of the tree, with the steps at which it is. Those of one step
    /// are in preorder.
    pub nodes: Vec<(Node, Range<u32>)>,
    frames: Vec<(Entry, u32)>,
}

impl Trace {
    /// The entries of `stack`, from the top down.
    pub fn entries(&self, stack: Stack) -> impl Iterator<Item = Entry> {
        std::iter::successors(self.split(stack), |&(_, below)| self.split(below))
            .map(|(top, _)| top)
    }

    /// The stack that has `entry` on top of `below`.
    pub(super) fn push(&mut self, below: Stack, entry: Entry) -> Stack {
        self.frames.push((entry, below.top));
        Stack { top: self.frames.len() as u32 - 1, height: below.height + 1 }
    }

    /// Drops the other stacks once they take most of the room, and returns `stack` as it then is.
    pub(super) fn keep_only(&mut self, stack: Stack) -> Stack {
        if self.frames.len() < FEWEST_FRAMES_TO_DROP + 2 * stack.height as usize {
            return stack;
        }
        let entries: Vec<Entry> = self.entries(stack).collect();
        self.frames.clear();
        entries.into_iter().rev().fold(Stack::default(), |below, entry| self.push(below, entry))
    }

    /// The top of `stack` and what lies beneath.
    pub fn split(&self, stack: Stack) -> Option<(Entry, Stack)> {
        let height = stack.height.checked_sub(1)?;
        let (entry, top) = self.frames[stack.top as usize];
        Some((entry, Stack { top, height }))
    }

    /// The machine state on top of `stack`, if it is a stack of the network.
    pub fn active(&self, stack: Stack) -> Option<StateId> {
        match self.split(stack)?.0 {
            Entry::State(state) => Some(state),
            _ => None,
        }
    }
}

/// Moving about in a trace. Each gives the last step where there is no better one.
impl Trace {
    fn first_after(&self, from: usize, is_wanted: impl Fn(&Step) -> bool) -> usize {
        let found = self.steps.iter().skip(from + 1).position(is_wanted);
        found.map_or(self.steps.len() - 1, |offset| from + 1 + offset)
    }

    /// The step after the whole of the call or the expansion that step `from` makes, or after the
    /// set of Earley's vector that it adds to.
    pub fn over(&self, from: usize) -> usize {
        let Step { stack, action, position, .. } = self.steps[from];
        match action {
            Action::Take(Move::Call(_), _) => {
                self.first_after(from, |step| step.stack.height <= stack.height)
            }
            Action::Expand(_) => self.out(from),
            Action::AddPair(_) => self.first_after(from, |step| {
                step.position > position || !matches!(step.action, Action::AddPair(_))
            }),
            _ => self.first_after(from, |_| true),
        }
    }

    /// The first step with a lower stack than step `from` has, or the first after Earley's vector.
    pub fn out(&self, from: usize) -> usize {
        if matches!(self.steps[from].action, Action::AddPair(_)) {
            return self.first_after(from, |step| !matches!(step.action, Action::AddPair(_)));
        }
        self.first_after(from, |step| step.stack.height < self.steps[from].stack.height)
    }

    #[cfg(feature = "cli")]
    pub fn next_error(&self, from: usize) -> usize {
        self.first_after(from, |step| matches!(step.action, Action::Error(_)))
    }

    /// The tree as it stands at a step; for a bottom-up parser, the trees on its stack. With it
    /// comes the index of the node that was added last.
    #[cfg(feature = "cli")]
    pub fn tree_at(&self, step: usize) -> (Tree, usize) {
        let mut nodes = Vec::new();
        // The step that added that node, and its index.
        let mut newest = (0, 0);
        // The depth, in the final tree, of the root that the node at hand lies under.
        let mut root = None;
        for (node, life) in &self.nodes {
            root = root.filter(|&depth| depth < node.depth);
            if life.contains(&(step as u32)) {
                newest = newest.max((life.start, nodes.len()));
                nodes.push(Node { depth: node.depth - *root.get_or_insert(node.depth), ..*node });
            }
        }
        (Tree { nodes }, newest.1)
    }
}
