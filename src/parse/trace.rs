//! The record of a parse, step by step, which every recognizer shares.
//!
//! Stacks are linked from the top down and share what lies beneath, so a step costs the same
//! however deep the stack is, and a recognizer can go back to any earlier one.

use std::ops::Range;

use super::tree::{Label, Node, Tree};
use crate::analysis::Move;
use crate::analysis::lr::CoreId;
use crate::grammar::{Advice, Diagnostic, Remedy, Symbol, TerminalId};
use crate::network::{ArcId, Network, StateId};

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

/// What a recognizer writes to as it runs.
pub(super) struct Recorder {
    pub trace: Trace,
    is_tracing: bool,
    /// The indices of the nodes that are in the tree now.
    alive: Vec<u32>,
    most_steps: usize,
    /// The position of the last step, and how many more steps may be taken there.
    position: u32,
    steps_left: usize,
}

impl Recorder {
    pub fn new(is_tracing: bool, most_steps: usize) -> Self {
        Self {
            trace: Trace::default(),
            is_tracing,
            alive: Vec::new(),
            most_steps,
            position: 0,
            steps_left: 0,
        }
    }

    pub fn push(&mut self, below: Stack, entry: Entry) -> Stack {
        self.trace.frames.push((entry, below.top));
        Stack { top: self.trace.frames.len() as u32 - 1, height: below.height + 1 }
    }

    pub fn step(
        &mut self,
        stack: Stack,
        position: usize,
        action: Action,
    ) -> Result<(), Diagnostic> {
        self.record(Step { stack, position: position as u32, assumed: None, action })
    }

    /// Refuses too long a trace, and too many steps on one token: the tree of an empty string can
    /// be exponentially large. Unwinding the stack is allowed for.
    pub fn record(&mut self, step: Step) -> Result<(), Diagnostic> {
        if step.position != self.position || self.steps_left == 0 {
            self.position = step.position;
            self.steps_left = self.most_steps.saturating_add(step.stack.height as usize * 4);
        }
        self.steps_left -= 1;
        if self.steps_left == 0 || self.trace.steps.len() >= self.most_steps {
            return Err(too_many_steps(self.most_steps));
        }
        if self.is_tracing {
            self.trace.steps.push(step);
        }
        Ok(())
    }

    /// The number of the step that is recorded next.
    pub fn now(&self) -> u32 {
        self.trace.steps.len() as u32
    }

    pub fn grow(&mut self, label: Label, depth: u32) {
        self.alive.push(self.trace.nodes.len() as u32);
        self.trace.nodes.push((Node { label, depth }, self.now()..u32::MAX));
    }

    pub fn tree_size(&self) -> usize {
        self.alive.len()
    }

    /// Takes the newest nodes out of the tree.
    pub fn prune(&mut self, tree_size: usize) {
        let now = self.now();
        for node in self.alive.drain(tree_size..) {
            self.trace.nodes[node as usize].1.end = now;
        }
    }

    /// The stack and the tree of a network's recognizer before its first move.
    pub fn start(&mut self, network: &Network) -> Stack {
        self.grow(Label::Rule(network.grammar().axiom()), 0);
        self.push(Stack::default(), Entry::State(network.start()))
    }

    /// Makes a move of the network. A shift adds `leaf` to the tree.
    pub fn apply(
        &mut self,
        network: &Network,
        stack: Stack,
        step: Move,
        leaf: Option<Label>,
    ) -> Stack {
        let below = self.trace.split(stack).map_or(stack, |(_, below)| below);
        let Some(arc) = step.arc().map(|arc| network.arc(arc)) else {
            return match self.trace.split(below) {
                Some((Entry::Calling(call), rest)) => {
                    self.push(rest, Entry::State(network.arc(call).to))
                }
                _ => below,
            };
        };
        let Some(callee) = arc.callee() else {
            if let Some(leaf) = leaf {
                self.grow(leaf, stack.height);
            }
            return self.push(below, Entry::State(arc.to));
        };
        self.grow(Label::Rule(callee), stack.height);
        let waiting = self.push(below, Entry::Calling(arc.id));
        self.push(waiting, Entry::State(network.initial(callee)))
    }

    pub fn finish(self) -> (Tree, Option<Trace>) {
        let nodes =
            self.trace.nodes.iter().filter(|(_, life)| life.end == u32::MAX).map(|(node, _)| *node);
        (Tree { nodes: nodes.collect() }, self.is_tracing.then_some(self.trace))
    }
}

pub(super) fn too_many_steps(most: usize) -> Diagnostic {
    Diagnostic::limit(format!("the parse passes the limit of {most} steps"))
        .with_hint(Advice::raise(Remedy::MoreSteps))
}
