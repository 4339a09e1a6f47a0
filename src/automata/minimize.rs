//! Minimization by partition refinement (Hopcroft 1971), for automata that may lack arcs.
//!
//! States start in one block for each colour, such as final and not final. A block then serves as
//! a splitter: for each label, the states with an arc of that label into it are parted from those
//! without. The invariant is that equivalent states are never parted. Every block is a splitter
//! once, and that of the first partition too, because a missing arc leads to no block at all. A
//! split makes its smaller part the new block, so each arc is looked at O(log n) times.

use std::iter::repeat_n;

use super::{Dfa, Label, Numbering, refill};

/// An arc between numbered states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Labelled {
    pub from: u32,
    pub label: Label,
    pub to: u32,
}

#[derive(Default)]
pub(crate) struct Minimizer {
    colours: Vec<u32>,
    /// The arcs, ordered by target.
    incoming: Vec<Labelled>,
    /// For each state, where its arcs begin in `incoming`.
    first_incoming: Vec<usize>,
    /// The arcs into the current splitter.
    entering: Vec<Labelled>,
    partition: Partition,
    first_member: Vec<usize>,
    numbering: Numbering,
}

impl Minimizer {
    /// Fills `result` with the smallest automaton that behaves like `dfa`, numbered breadth-first.
    /// `symbols` has the symbol of each label.
    pub fn minimize<S: Copy>(&mut self, dfa: &Dfa<Label>, symbols: &[S], result: &mut Dfa<S>) {
        refill(&mut self.colours, dfa.states().map(|state| u32::from(dfa.is_final(state))));
        self.incoming.clear();
        for (from, label, to) in dfa.arcs() {
            self.incoming.push(Labelled { from: from as u32, label, to: to as u32 });
        }
        self.refine();

        let class_of = |state: usize| self.partition.block_of[state] as usize;
        let class_count = self.partition.blocks.len();
        refill(&mut self.first_member, repeat_n(0, class_count));
        for state in dfa.states().rev() {
            self.first_member[class_of(state)] = state;
        }
        let describe = |class: usize| {
            let member = self.first_member[class];
            let arcs = dfa.arcs_of(member).iter();
            (dfa.is_final(member), arcs.map(|&(label, to)| (symbols[label as usize], class_of(to))))
        };
        self.numbering.copy(class_count, class_of(0), describe, result);
    }

    /// Gives each state a class, so that two states share one exactly when every string leads both
    /// to states of one colour, or leads both nowhere. Classes are numbered from 0 without gaps.
    pub fn equivalent_states(&mut self, colours: &[u32], arcs: &[Labelled]) -> &[u32] {
        refill(&mut self.colours, colours.iter().copied());
        refill(&mut self.incoming, arcs.iter().copied());
        self.refine();
        &self.partition.block_of
    }

    fn refine(&mut self) {
        let state_count = self.colours.len();
        self.index_incoming(state_count);
        let Self { colours, incoming, first_incoming, entering, partition, .. } = self;
        partition.start(colours);
        let mut splitter = 0;
        while splitter < partition.blocks.len() && partition.blocks.len() < state_count {
            entering.clear();
            let Block { start, end, .. } = partition.blocks[splitter];
            for &state in &partition.states[start..end] {
                let state = state as usize;
                entering.extend(&incoming[first_incoming[state]..first_incoming[state + 1]]);
            }
            entering.sort_unstable_by_key(|arc| arc.label);
            for same_label in entering.chunk_by(|a, b| a.label == b.label) {
                for arc in same_label {
                    partition.mark(arc.from);
                }
                partition.split_marked();
            }
            splitter += 1;
        }
    }

    fn index_incoming(&mut self, state_count: usize) {
        self.incoming.sort_unstable_by_key(|arc| arc.to);
        refill(&mut self.first_incoming, repeat_n(0, state_count + 1));
        for arc in &self.incoming {
            self.first_incoming[arc.to as usize + 1] += 1;
        }
        for state in 0..state_count {
            self.first_incoming[state + 1] += self.first_incoming[state];
        }
    }
}

/// A range of [`Partition::states`], whose marked states come first.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    unmarked: usize,
    end: usize,
}

/// A partition that can be refined in time proportional to the states that are marked.
#[derive(Default)]
struct Partition {
    /// The members of each block are consecutive.
    states: Vec<u32>,
    /// For each state, its index in `states`.
    position: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks that have a marked state.
    touched: Vec<u32>,
}

impl Partition {
    /// One block for each colour.
    fn start(&mut self, colours: &[u32]) {
        let Self { states, position, block_of, blocks, .. } = self;
        refill(states, 0..colours.len() as u32);
        states.sort_unstable_by_key(|&state| (colours[state as usize], state));
        refill(position, repeat_n(0, colours.len()));
        refill(block_of, repeat_n(0, colours.len()));
        blocks.clear();
        let mut start = 0;
        for group in states.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            for (offset, &state) in group.iter().enumerate() {
                position[state as usize] = start + offset;
                block_of[state as usize] = blocks.len() as u32;
            }
            blocks.push(Block { start, unmarked: start, end: start + group.len() });
            start += group.len();
        }
    }

    /// Moves `state` to the marked front of its block.
    ///
    /// The automaton is deterministic, so no state is marked twice for one label.
    fn mark(&mut self, state: u32) {
        let index = self.block_of[state as usize];
        let block = &mut self.blocks[index as usize];
        if block.unmarked == block.start {
            self.touched.push(index);
        }
        let displaced = self.states[block.unmarked];
        self.states.swap(block.unmarked, self.position[state as usize]);
        self.position.swap(displaced as usize, state as usize);
        block.unmarked += 1;
    }

    /// Parts the marked states of each block from the others. The smaller part is the new block.
    fn split_marked(&mut self) {
        while let Some(index) = self.touched.pop() {
            let Block { start, unmarked, end } = self.blocks[index as usize];
            let block = |start, end| Block { start, unmarked: start, end };
            let mut larger = block(start, unmarked);
            let mut smaller = block(unmarked, end);
            if unmarked - start < end - unmarked {
                std::mem::swap(&mut larger, &mut smaller);
            }
            self.blocks[index as usize] = larger;
            if smaller.start < smaller.end {
                for &state in &self.states[smaller.start..smaller.end] {
                    self.block_of[state as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(smaller);
            }
        }
    }
}
