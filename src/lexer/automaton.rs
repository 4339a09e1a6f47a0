//! All the terminals of a grammar as one minimal automaton over bytes, for a generated parser.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::states::{self, States};
use super::{Lexer, Match, Overrun};
use crate::automata::{Labelled, Minimizer};
use crate::grammar::Error;

/// The state from which nothing matches.
pub(crate) const DEAD: u32 = 0;
/// The state before the first byte of a token. No arc enters it.
pub(crate) const START: u32 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    /// Bytes of one class are alike in every state.
    pub classes: [u8; 256],
    pub class_count: usize,
    /// One row of `class_count` targets for each state.
    pub targets: Vec<u32>,
    /// For each state, its match before more text and at the end of the text.
    pub matches: Vec<[Match; 2]>,
}

impl Automaton {
    /// The lexer must have none of the [`features`](crate::grammar::Lexicon::features) that are
    /// beyond one automaton.
    pub fn new(lexer: &Lexer) -> Result<Self, Error> {
        Self::explore(lexer).map(Self::minimized).map_err(|overrun| lexer.refusal(overrun))
    }

    /// Builds every state, and numbers them breadth-first.
    fn explore(lexer: &Lexer) -> Result<Self, Overrun> {
        let mut states = States::new(lexer, lexer.limits.states);
        let mut found = vec![states::DEAD, states.start_with_all(0)?];
        let mut numbers = FxHashMap::from_iter([(states::DEAD, DEAD)]);
        let mut targets = Vec::new();
        let mut matches = Vec::new();
        while let Some(&state) = found.get(matches.len()) {
            for &next in states.row(state)? {
                targets.push(*numbers.entry(next).or_insert_with(|| {
                    found.push(next);
                    found.len() as u32 - 1
                }));
            }
            let winners = [false, true].map(|is_at_end| states.winner(state, is_at_end));
            matches
                .push(winners.map(|it| it.map_or(Match::Nothing, |it| lexer.patterns[it].result)));
        }
        // No token is empty, even if its pattern matches the empty string.
        matches[START as usize] = [Match::Nothing; 2];
        Ok(Self { classes: lexer.classes, class_count: lexer.class_count(), targets, matches })
    }

    pub fn state_count(&self) -> usize {
        self.matches.len()
    }

    pub fn next(&self, state: u32, byte: u8) -> u32 {
        self.targets[state as usize * self.class_count + self.classes[byte as usize] as usize]
    }

    /// Whether a scan can run on without bound after a match, and find no other. That takes a cycle
    /// of states that match nothing, as within a comment whose opening is made of tokens.
    pub fn backs_up_far(&self) -> bool {
        let has_match = |state: u32| self.matches[state as usize][0] != Match::Nothing;
        let mut graph = DiGraph::<(), ()>::new();
        let after_match = graph.add_node(());
        for Labelled { from, to, .. } in self.arcs().into_iter().filter(|arc| !has_match(arc.to)) {
            // No arc leaves the dead state, so its node can stand for all the states that match.
            graph.extend_with_edges([(if has_match(from) { DEAD } else { from }, to)]);
        }
        let reached: FxHashSet<_> = Dfs::new(&graph, after_match).iter(&graph).collect();
        let graph =
            graph.filter_map(|node, ()| reached.contains(&node).then_some(()), |_, ()| Some(()));
        toposort(&graph, None).is_err()
    }

    /// Merges equivalent states, and then the classes of bytes that have become alike.
    fn minimized(self) -> Self {
        let mut minimizer = Minimizer::default();
        let class_of = minimizer.equivalent_states(&self.colours(), &self.arcs());
        let mut kept = Vec::new();
        let mut number_of_class = vec![None; class_of.len()];
        let mut number_of_state = Vec::new();
        for (state, &class) in class_of.iter().enumerate() {
            number_of_state.push(*number_of_class[class as usize].get_or_insert_with(|| {
                kept.push(state);
                kept.len() as u32 - 1
            }));
        }

        let mut columns: Vec<Vec<u32>> = Vec::new();
        let mut column_of_class = Vec::new();
        for class in 0..self.class_count {
            let targets = kept.iter().map(|state| self.targets[state * self.class_count + class]);
            let column: Vec<u32> = targets.map(|to| number_of_state[to as usize]).collect();
            let index = columns.iter().position(|other| *other == column).unwrap_or(columns.len());
            if index == columns.len() {
                columns.push(column);
            }
            column_of_class.push(index as u8);
        }
        Self {
            classes: self.classes.map(|class| column_of_class[class as usize]),
            class_count: columns.len(),
            targets: (0..kept.len()).flat_map(|row| columns.iter().map(move |c| c[row])).collect(),
            matches: kept.iter().map(|&state| self.matches[state]).collect(),
        }
    }

    /// States may merge only if they match the same. [`DEAD`] and [`START`] merge with no other.
    fn colours(&self) -> Vec<u32> {
        let mut palette = FxHashMap::default();
        let mut colours = Vec::new();
        for (state, matches) in self.matches.iter().enumerate() {
            let role = state.min(START as usize + 1);
            let fresh = palette.len() as u32;
            colours.push(*palette.entry((role, *matches)).or_insert(fresh));
        }
        colours
    }

    fn arcs(&self) -> Vec<Labelled> {
        let mut arcs = Vec::new();
        for (from, row) in self.targets.chunks(self.class_count).enumerate() {
            for (class, &to) in row.iter().enumerate() {
                if to != DEAD {
                    arcs.push(Labelled { from: from as u32, label: class as u32, to });
                }
            }
        }
        arcs
    }
}
