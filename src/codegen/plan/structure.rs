//! A control-flow graph back to sequences, choices and loops.
//!
//! The graph is walked from its entry. The first node met of a cycle heads a loop; the arms of a
//! choice run until they meet again. Any meeting point gives correct code, since what lies outside
//! it is copied, so the one that copies least is taken, and too much copying is given up. The only
//! jumps are those that Python has: out of the innermost loop, to its head, and `return`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{EXIT, Edge, Flow, Node};
use super::{Block, DEEPEST, Statement};
use crate::grammar::Budget;

/// Edges followed in the searches for one machine.
const MOST_WORK: u64 = 2_000_000;
/// The cost of reaching a node that no jump leads to.
const OUT_OF_REACH: usize = 1_000_000;

/// The structured form, if there is one not much longer than a loop over states.
pub(super) fn structure(mut flow: Flow) -> Option<Block> {
    flow.nodes = flow.nodes.iter().map(Node::with_merged_shifts).collect();
    let mut entering = vec![0; flow.nodes.len()];
    let mut edge_count = 0;
    for edge in flow.nodes.iter().flat_map(Node::edges) {
        entering[edge.to] += 1;
        edge_count += 1;
    }
    let entry = flow.entry;
    let room = edge_count * 3 / 2 + 8;
    let budget = Budget::of(MOST_WORK);
    let mut structurer = Structurer { flow, entering, loops: Vec::new(), room, budget };
    structurer.block(entry, EXIT, 0)
}

#[derive(Clone, Copy)]
struct OpenLoop {
    head: usize,
    exit: usize,
}

struct Structurer {
    flow: Flow,
    /// How many edges enter each node.
    entering: Vec<usize>,
    /// The innermost is the last.
    loops: Vec<OpenLoop>,
    /// How many more edges may be written.
    room: usize,
    budget: Budget,
}

impl Structurer {
    /// The code from `node` up to `end`.
    fn block(&mut self, mut node: usize, end: usize, depth: usize) -> Option<Block> {
        let mut block = Vec::new();
        while node != end {
            if self.is_barrier(node) {
                block.push(self.jump(node)?);
                break;
            }
            if depth > DEEPEST || self.budget.left() == 0 {
                return None;
            }
            node = match self.cycle(node, end) {
                Some(members) => self.repeat(node, &members, end, depth, &mut block)?,
                None => self.branch(node, end, depth, &mut block)?,
            };
        }
        Some(block)
    }

    /// Whether `node` is reached by a jump, and is not to be written here.
    fn is_barrier(&self, node: usize) -> bool {
        node == EXIT || self.loops.iter().any(|open| node == open.head || node == open.exit)
    }

    fn jump(&self, node: usize) -> Option<Statement> {
        match self.loops.last() {
            Some(open) if node == open.head => Some(Statement::Continue),
            Some(open) if node == open.exit => Some(Statement::Break),
            _ => (node == EXIT).then_some(Statement::Return),
        }
    }

    fn reach(&mut self, starts: impl IntoIterator<Item = usize>, stop: usize) -> Vec<usize> {
        let reached = self.flow.reach(starts, |node| node == stop || self.is_barrier(node));
        let edges = reached.iter().map(|&node| 1 + self.flow.nodes[node].guarded.len());
        self.budget.charge(edges.sum());
        reached
    }

    fn targets(&self, node: usize) -> Vec<usize> {
        self.flow.nodes[node].edges().map(|edge| edge.to).collect()
    }

    /// The nodes that lie on a cycle with `head` that avoids `end`, nearest first, if any do.
    fn cycle(&mut self, head: usize, end: usize) -> Option<Vec<usize>> {
        // A node that is reached and is on a cycle has a second way in.
        if self.entering[head] + usize::from(head == self.flow.entry) < 2 && self.loops.is_empty() {
            return None;
        }
        let mut reached = self.reach(self.targets(head), end);
        reached.retain(|&node| node != end && !self.is_barrier(node));
        let mut sources: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for &node in &reached {
            for to in self.targets(node) {
                sources.entry(to).or_default().push(node);
            }
        }
        // Of the nodes that the head reaches, those that lead back to it.
        let mut members = FxHashSet::default();
        let mut pending = vec![head];
        while let Some(node) = pending.pop() {
            for &source in sources.get(&node).into_iter().flatten() {
                if members.insert(source) {
                    pending.push(source);
                }
            }
        }
        reached.retain(|node| members.contains(node));
        members.contains(&head).then_some(reached)
    }

    /// Writes the loop that `head` begins, and returns where to go on.
    fn repeat(
        &mut self,
        head: usize,
        members: &[usize],
        end: usize,
        depth: usize,
        block: &mut Block,
    ) -> Option<usize> {
        let inside: FxHashSet<usize> = members.iter().copied().collect();
        for &member in members {
            self.postpone_exits(member, &inside);
        }
        let targets = members.iter().flat_map(|&member| self.targets(member));
        let exits: Vec<usize> = targets.filter(|to| !inside.contains(to)).collect();
        let exit = match exits[..] {
            [only] => only,
            _ => self.meeting_point(&exits, end, true),
        };
        self.loops.push(OpenLoop { head, exit });
        let mut body = Vec::new();
        let next = self.branch(head, head, depth + 1, &mut body)?;
        body.extend(self.block(next, head, depth + 1)?);
        self.loops.pop();
        block.push(Statement::Loop(body));
        Some(exit)
    }

    /// Moves the edges that leave a loop to a node of their own, so that they come after it.
    fn postpone_exits(&mut self, member: usize, inside: &FxHashSet<usize>) {
        let to = self.flow.nodes.len();
        let node = &mut self.flow.nodes[member];
        let leaves = |edge: &Edge| !inside.contains(&edge.to);
        let does_more = node.guarded.iter().any(|(_, edge)| leaves(edge))
            || node.otherwise.as_ref().is_some_and(|edge| !edge.action.is_empty());
        if !does_more || !node.otherwise.as_ref().is_none_or(leaves) {
            return;
        }
        let guarded = node.guarded.extract_if(.., |(_, edge)| leaves(edge)).collect();
        let otherwise = node.otherwise.replace(Edge { action: Vec::new(), to });
        self.flow.nodes.push(Node { guarded, otherwise });
        self.entering.push(1);
        self.room += 1;
    }

    /// Writes the moves of `index`, and returns where to go on.
    fn branch(
        &mut self,
        index: usize,
        end: usize,
        depth: usize,
        block: &mut Block,
    ) -> Option<usize> {
        let node = self.flow.nodes[index].clone();
        self.room = self.room.checked_sub(node.edges().count())?;
        if let Some(edge) = self.flow.only_edge(&node) {
            block.extend(edge.action.iter().cloned());
            return Some(edge.to);
        }
        let meeting = self.meeting_point(&self.targets(index), end, false);
        block.push(node.choice(|edge| {
            Some([edge.action.clone(), self.block(edge.to, meeting, depth + 1)?].concat())
        })?);
        Some(meeting)
    }

    /// The best place for the ways from `starts` to meet. With `leaves_loop`, they lie in a loop
    /// that is not yet open, from which the present one's head and exit are out of reach.
    fn meeting_point(&mut self, starts: &[usize], end: usize, leaves_loop: bool) -> usize {
        let mut candidates = self.reach(starts.iter().copied(), EXIT);
        candidates
            .retain(|&node| node != end && (self.entering[node] > 1 || self.is_barrier(node)));
        let mut best = (self.cost(starts, end, end, leaves_loop), end);
        for candidate in candidates {
            if best.0 == (0, 0) || self.budget.left() == 0 {
                break;
            }
            let cost = self.cost(starts, candidate, end, leaves_loop);
            if cost < best.0 {
                best = (cost, candidate);
            }
        }
        best.1
    }

    /// How many nodes would be written more than once, and how many jumps there would be.
    fn cost(
        &mut self,
        starts: &[usize],
        meeting: usize,
        end: usize,
        leaves_loop: bool,
    ) -> (usize, usize) {
        let (mut copies, mut jumps) = (0, 0);
        // The code at `end` is written by whoever asked for this block.
        let mut written = FxHashSet::from_iter([end]);
        let ways = starts.iter().map(|&start| (start, meeting, leaves_loop));
        for (start, stop, is_in_new_loop) in ways.chain([(meeting, end, false)]) {
            for node in self.reach([start], stop).into_iter().filter(|&node| node != stop) {
                if !self.is_barrier(node) {
                    copies += usize::from(!written.insert(node));
                } else if node == EXIT || !is_in_new_loop && self.jump(node).is_some() {
                    jumps += 1;
                } else {
                    copies += OUT_OF_REACH;
                }
            }
        }
        (copies, jumps)
    }
}
