//! Hopcroft's partition refinement, for deterministic automata that may lack some arcs.

/// An arc between numbered states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Labelled {
    pub from: u32,
    pub label: u32,
    pub to: u32,
}

/// Gives each state a class, so that two states share one exactly when every string leads both to
/// states of one colour, or leads both nowhere. Classes are numbered from 0 without gaps.
pub(crate) fn equivalent_states(colours: &[u32], arcs: &[Labelled]) -> Vec<u32> {
    let mut incoming = arcs.to_vec();
    incoming.sort_unstable_by_key(|arc| arc.to);
    let mut first_incoming = vec![0; colours.len() + 1];
    arcs.iter().for_each(|arc| first_incoming[arc.to as usize + 1] += 1);
    (0..colours.len()).for_each(|state| first_incoming[state + 1] += first_incoming[state]);

    let mut partition = Partition::new(colours);
    let mut entering: Vec<Labelled> = Vec::new();
    // Every block splits the others once. A split numbers the smaller half anew, so that half gets
    // its own turn and each arc is looked at O(log n) times.
    let mut splitter = 0;
    while splitter < partition.blocks.len() && partition.blocks.len() < colours.len() {
        entering.clear();
        let Block { start, end, .. } = partition.blocks[splitter];
        for &state in &partition.states[start..end] {
            let state = state as usize;
            entering.extend(&incoming[first_incoming[state]..first_incoming[state + 1]]);
        }
        entering.sort_unstable_by_key(|arc| arc.label);
        for same_label in entering.chunk_by(|a, b| a.label == b.label) {
            same_label.iter().for_each(|arc| partition.mark(arc.from));
            partition.split_marked();
        }
        splitter += 1;
    }
    partition.block_of
}

/// A range of [`Partition::states`], whose marked states come first.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    unmarked: usize,
    end: usize,
}

struct Partition {
    states: Vec<u32>,
    position: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    fn new(colours: &[u32]) -> Self {
        let mut states: Vec<u32> = (0..colours.len() as u32).collect();
        states.sort_unstable_by_key(|&state| (colours[state as usize], state));
        let (mut position, mut block_of) = (vec![0; states.len()], vec![0; states.len()]);
        let mut blocks = Vec::with_capacity(states.len());
        let mut start = 0;
        for group in states.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            for (offset, &state) in group.iter().enumerate() {
                position[state as usize] = start + offset;
                block_of[state as usize] = blocks.len() as u32;
            }
            blocks.push(Block { start, unmarked: start, end: start + group.len() });
            start += group.len();
        }
        Self { states, position, block_of, blocks, touched: Vec::new() }
    }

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

    fn split_marked(&mut self) {
        while let Some(index) = self.touched.pop() {
            let Block { start, unmarked, end } = self.blocks[index as usize];
            let block = |start, end| Block { start, unmarked: start, end };
            let (mut larger, mut smaller) = (block(start, unmarked), block(unmarked, end));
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
