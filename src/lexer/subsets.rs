//! The states of the lexer, each worked out from the one before it.
//!
//! A state is a list of threads, as in Pike's matcher: the places in the patterns that the text so
//! far leads to. It is not a plain subset, which is why [`crate::grammar::automata`] does not build it. A
//! lexer takes the longest match between patterns, while `/\*.*?\*/` must stop at the first `*/`.
//! So the threads of a lazy pattern stay in the order of preference, and a match drops those
//! behind it that have crossed a lazy repetition. The others go on to the longest match. That is the
//! rule of ANTLR's lexer. The automata of regex-automata are one or the other throughout.

use regex_automata::nfa::thompson::{NFA, State, Transition};
use regex_automata::util::primitives::StateID;

use super::Match;
use super::patterns::Pattern;

/// A place in one pattern.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pattern: u32,
    state: StateID,
    /// Whether it has entered a lazy repetition.
    has_crossed: bool,
}

pub(super) struct Subsets<'a> {
    nfa: &'a NFA,
    patterns: &'a [Pattern],
    is_lazy: Vec<bool>,
    /// For each state of the NFA, the last closure that reached it before and after such a crossing.
    last_closure_of: Vec<[usize; 2]>,
    closure_count: usize,
    /// For each class of bytes, where the threads of the current state go.
    by_class: Vec<Vec<Thread>>,
    work: usize,
}

impl<'a> Subsets<'a> {
    pub fn new(nfa: &'a NFA, patterns: &'a [Pattern]) -> Self {
        Self {
            nfa,
            patterns,
            is_lazy: patterns.iter().map(Pattern::is_lazy).collect(),
            last_closure_of: vec![[0; 2]; nfa.states().len()],
            closure_count: 0,
            by_class: vec![Vec::new(); nfa.byte_classes().get(255) as usize + 1],
            work: 0,
        }
    }

    /// The class of each byte. Classes are runs of bytes, numbered upwards.
    pub fn byte_classes(&self) -> [u8; 256] {
        std::array::from_fn(|byte| self.nfa.byte_classes().get(byte as u8))
    }

    /// The threads handled so far.
    pub fn work(&self) -> usize {
        self.work
    }

    /// The state before any text.
    pub fn start(&mut self) -> Vec<Thread> {
        let mut threads = Vec::new();
        for pattern in self.nfa.patterns() {
            if let Some(state) = self.nfa.start_pattern(pattern) {
                threads.push(Thread { pattern: pattern.as_u32(), state, has_crossed: false });
            }
        }
        self.close(&threads, false)
    }

    /// Appends to `row` the successor of a state on each class of bytes, as `number` names it.
    pub fn add_row(
        &mut self,
        threads: &[Thread],
        row: &mut Vec<u32>,
        mut number: impl FnMut(Vec<Thread>) -> u32,
    ) {
        let mut by_class = std::mem::take(&mut self.by_class);
        self.step(threads, &mut by_class);
        for alike in by_class.chunk_by(|a, b| a == b) {
            self.work += (alike[0].len() + 1) * alike.len();
            let target = number(self.close(&alike[0], false));
            row.extend(std::iter::repeat_n(target, alike.len()));
        }
        self.by_class = by_class;
    }

    fn step(&self, threads: &[Thread], by_class: &mut [Vec<Thread>]) {
        for moved in by_class.iter_mut() {
            moved.clear();
        }
        let class_of = |byte: u8| self.nfa.byte_classes().get(byte) as usize;
        for thread in threads {
            for range in self.arcs(thread) {
                for moved in &mut by_class[class_of(range.start)..=class_of(range.end)] {
                    moved.push(Thread { state: range.next, ..*thread });
                }
            }
        }
    }

    fn arcs(&self, thread: &Thread) -> &'a [Transition] {
        match self.nfa.state(thread.state) {
            State::ByteRange { trans } => std::slice::from_ref(trans),
            State::Sparse(sparse) => &sparse.transitions,
            _ => &[],
        }
    }

    /// What the whole of `text` matches, from the state `start`. No state on the way is kept.
    pub fn run(&mut self, start: &[Thread], text: &[u8]) -> Match {
        let Some((&first, rest)) = text.split_first() else { return Match::Nothing };
        let mut threads = self.after(start, first);
        for &byte in rest {
            threads = self.after(&threads, byte);
        }
        self.matches(&threads)[1]
    }

    fn after(&mut self, threads: &[Thread], byte: u8) -> Vec<Thread> {
        self.work += threads.len();
        let mut moved = Vec::new();
        for thread in threads {
            if let Some(arc) = self.arcs(thread).iter().find(|arc| arc.matches_byte(byte)) {
                moved.push(Thread { state: arc.next, ..*thread });
            }
        }
        self.close(&moved, false)
    }

    /// What a state matches before more text, and at the end of the text.
    pub fn matches(&mut self, threads: &[Thread]) -> [Match; 2] {
        let at_end = self.close(threads, true);
        [self.first_match(threads), self.first_match(&at_end)]
    }

    fn first_match(&self, threads: &[Thread]) -> Match {
        let has_matched = |it: &&Thread| matches!(self.nfa.state(it.state), State::Match { .. });
        let winner = threads.iter().find(has_matched);
        winner.map_or(Match::Nothing, |winner| self.patterns[winner.pattern as usize].result)
    }

    /// Follows empty moves in the order of preference. A lazy pattern that has matched gives up
    /// the threads that it likes less, if they have crossed a lazy repetition.
    fn close(&mut self, threads: &[Thread], is_at_end: bool) -> Vec<Thread> {
        self.closure_count += 1;
        let mut closed = Vec::new();
        let mut satisfied = None;
        let mut pending: Vec<Thread> = threads.iter().rev().copied().collect();
        while let Some(thread) = pending.pop() {
            self.work += 1;
            let last_closure =
                &mut self.last_closure_of[thread.state][usize::from(thread.has_crossed)];
            let is_given_up = thread.has_crossed && satisfied == Some(thread.pattern);
            if *last_closure == self.closure_count || is_given_up {
                continue;
            }
            *last_closure = self.closure_count;
            let at = |&state: &StateID| Thread { state, ..thread };
            match self.nfa.state(thread.state) {
                State::Union { alternates } => pending.extend(alternates.iter().rev().map(at)),
                State::BinaryUnion { alt1, alt2 } => pending.extend([at(alt2), at(alt1)]),
                // Group 0 is the whole pattern, and any other marks a lazy repetition.
                State::Capture { next, group_index, .. } => {
                    let has_crossed = thread.has_crossed || group_index.as_usize() > 0;
                    pending.push(Thread { has_crossed, ..at(next) });
                }
                // The only assertion that a pattern may have is the end of the text.
                State::Look { next, .. } if is_at_end => pending.push(at(next)),
                State::Fail => {}
                State::Match { .. } if self.is_lazy[thread.pattern as usize] => {
                    closed.push(thread);
                    satisfied = Some(thread.pattern);
                }
                _ => closed.push(thread),
            }
        }
        // Order means nothing in the other patterns, and sorting lets equal sets be one state.
        closed.sort_by_key(|thread| {
            let is_lazy = self.is_lazy[thread.pattern as usize];
            (thread.pattern, if is_lazy { StateID::ZERO } else { thread.state })
        });
        closed
    }
}

/// The index of the pattern that has the most threads in a state.
pub(super) fn busiest_pattern(threads: &[Thread]) -> usize {
    let by_pattern = threads.chunk_by(|a, b| a.pattern == b.pattern);
    by_pattern.max_by_key(|same| same.len()).map_or(0, |same| same[0].pattern as usize)
}
