//! What a recognizer writes to as it runs: its stacks, and the tree and the trace if they are wanted.

use super::Detail;
use super::trace::{Action, Entry, Stack, Step, Trace};
use super::tree::{Label, Node, Tree};
use crate::analysis::Move;
use crate::grammar::{Advice, Diagnostic, Remedy};
use crate::network::Network;

pub(super) struct Recorder {
    pub trace: Trace,
    is_tracing: bool,
    /// Whether a tree or a trace is wanted.
    pub keeps_nodes: bool,
    tree: Vec<Node>,
    /// For each node of the tree, its index among those of the trace.
    alive: Vec<u32>,
    most_steps: usize,
    /// The position of the last step, and how many more steps may be taken there.
    position: u32,
    steps_left: usize,
}

impl Recorder {
    pub fn new(detail: Detail, wants_tree: bool, most_steps: usize) -> Self {
        let is_tracing = detail != Detail::Nothing;
        Self {
            trace: Trace::default(),
            is_tracing,
            keeps_nodes: is_tracing || wants_tree,
            tree: Vec::new(),
            alive: Vec::new(),
            most_steps,
            position: 0,
            steps_left: 0,
        }
    }

    pub fn push(&mut self, below: Stack, entry: Entry) -> Stack {
        self.trace.push(below, entry)
    }

    /// Returns `stack` anew, and may free all others: no `Stack` from before may be used again.
    pub fn commit(&mut self, stack: Stack) -> Stack {
        if self.is_tracing { stack } else { self.trace.keep_only(stack) }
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

    /// Adds the next node in preorder.
    pub fn grow(&mut self, label: Label, depth: u32) {
        self.grow_at(self.now(), label, depth);
    }

    /// The same for a node that the trace shows from some earlier step on.
    pub fn grow_at(&mut self, step: u32, label: Label, depth: u32) {
        let node = Node { label, depth };
        if self.keeps_nodes {
            self.tree.push(node);
        }
        if self.is_tracing {
            self.alive.push(self.trace.nodes.len() as u32);
            self.trace.nodes.push((node, step..u32::MAX));
        }
    }

    pub fn tree_size(&self) -> usize {
        self.tree.len()
    }

    /// Takes the newest nodes out of the tree.
    pub fn prune(&mut self, tree_size: usize) {
        let now = self.now();
        self.tree.truncate(tree_size);
        for node in self.alive.drain(tree_size.min(self.alive.len())..) {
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
        (Tree { nodes: self.tree }, self.is_tracing.then_some(self.trace))
    }
}

pub(super) fn too_many_steps(most: usize) -> Diagnostic {
    Diagnostic::limit(format!("the parse passes the limit of {most} steps"))
        .with_hint(Advice::raise(Remedy::MoreSteps))
}
