//! The states of the lexer, each worked out from the one before it.
//!
//! A state is a list of threads, as in Pike's matcher: the places in the patterns that the text so
//! far leads to. It is not a plain subset, which is why [`crate::automata`] does not build it. A
//! lexer takes the longest match between patterns, while `/\*.*?\*/` must stop at the first `*/`.
//! So the threads of a lazy pattern stay in the order of preference, and a match drops those
//! behind it that have crossed a lazy repetition. The others go on to the longest match. That is the
//! rule of ANTLR's lexer. The automata of regex-automata are one or the other throughout.

use regex_automata::nfa::thompson::{NFA, State, Transition};
use regex_automata::util::primitives::StateID;

use super::Lexer;
use super::patterns::Pattern;

/// A place in one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pattern: u32,
    state: StateID,
    /// Whether it has entered a lazy repetition.
    has_crossed: bool,
}

pub(super) struct Subsets<'a> {
    nfa: &'a NFA,
    patterns: &'a [Pattern],
    /// For each state of the NFA, the last closure that reached it before and after such a crossing.
    last_closure_of: Vec<[usize; 2]>,
    closure_count: usize,
    /// For each class of bytes, where the threads of the current state go.
    by_class: Vec<Vec<Thread>>,
    work: usize,
}

impl<'a> Subsets<'a> {
    pub fn new(lexer: &'a Lexer) -> Self {
        Self {
            nfa: &lexer.nfa,
            patterns: &lexer.patterns,
            last_closure_of: Vec::new(),
            closure_count: 0,
            by_class: Vec::new(),
            work: 0,
        }
    }

    /// The threads handled so far.
    pub fn work(&self) -> usize {
        self.work
    }

    /// The state before any text, with the patterns that take part.
    pub fn start(&mut self, takes_part: impl Fn(&Pattern) -> bool) -> Vec<Thread> {
        let mut threads = Vec::new();
        for pattern in self.nfa.patterns().filter(|it| takes_part(&self.patterns[it.as_usize()])) {
            if let Some(state) = self.nfa.start_pattern(pattern) {
                threads.push(Thread { pattern: pattern.as_u32(), state, has_crossed: false });
            }
        }
        self.close(&threads, false)
    }

    /// The successors of a state in the order of the classes of bytes, each with the number of
    /// classes in a row that lead to it.
    pub fn successors(&mut self, threads: &[Thread]) -> Vec<(Vec<Thread>, usize)> {
        let mut by_class = std::mem::take(&mut self.by_class);
        by_class.resize(self.nfa.byte_classes().get(255) as usize + 1, Vec::new());
        self.step(threads, &mut by_class);
        let mut successors = Vec::new();
        for alike in by_class.chunk_by(|a, b| a == b) {
            self.work += (alike[0].len() + 1) * alike.len();
            successors.push((self.close(&alike[0], false), alike.len()));
        }
        self.by_class = by_class;
        successors
    }

    fn step(&self, threads: &[Thread], by_class: &mut [Vec<Thread>]) {
        for moved in by_class.iter_mut() {
            moved.clear();
        }
        let class_of = |byte: u8| self.nfa.byte_classes().get(byte) as usize;
        for thread in threads {
            for range in arcs(self.nfa.state(thread.state)) {
                for moved in &mut by_class[class_of(range.start)..=class_of(range.end)] {
                    moved.push(Thread { state: range.next, ..*thread });
                }
            }
        }
    }

    /// Whether any thread of a state can read a byte.
    pub fn reads_on(&self, threads: &[Thread]) -> bool {
        threads.iter().any(|thread| !arcs(self.nfa.state(thread.state)).is_empty())
    }

    /// The pattern that wins the whole of `text`, from the state `start`. No state on the way is kept.
    pub fn run(&mut self, start: &[Thread], text: &[u8]) -> Option<usize> {
        let (&first, rest) = text.split_first()?;
        let mut threads = self.after(start, first);
        for &byte in rest {
            threads = self.after(&threads, byte);
        }
        self.winners(&threads)[1]
    }

    pub fn after(&mut self, threads: &[Thread], byte: u8) -> Vec<Thread> {
        self.work += threads.len();
        let mut moved = Vec::new();
        for thread in threads {
            if let Some(arc) =
                arcs(self.nfa.state(thread.state)).iter().find(|arc| arc.matches_byte(byte))
            {
                moved.push(Thread { state: arc.next, ..*thread });
            }
        }
        self.close(&moved, false)
    }

    /// The pattern that a state matches before more text, and at the end of the text.
    pub fn winners(&mut self, threads: &[Thread]) -> [Option<usize>; 2] {
        let at_end = self.close(threads, true);
        [self.first_match(threads), self.first_match(&at_end)]
    }

    fn first_match(&self, threads: &[Thread]) -> Option<usize> {
        let has_matched = |it: &&Thread| matches!(self.nfa.state(it.state), State::Match { .. });
        threads.iter().find(has_matched).map(|winner| winner.pattern as usize)
    }

    /// Follows empty moves in the order of preference. A lazy pattern that has matched gives up
    /// the threads that it likes less, if they have crossed a lazy repetition.
    fn close(&mut self, threads: &[Thread], is_at_end: bool) -> Vec<Thread> {
        // A scan that finds all its states built never pays for this.
        self.last_closure_of.resize(self.nfa.states().len(), [0; 2]);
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
                State::Match { .. } if self.patterns[thread.pattern as usize].is_lazy => {
                    closed.push(thread);
                    satisfied = Some(thread.pattern);
                }
                _ => closed.push(thread),
            }
        }
        // Order means nothing in the other patterns, and sorting lets equal sets be one state.
        closed.sort_by_key(|thread| {
            let is_lazy = self.patterns[thread.pattern as usize].is_lazy;
            (thread.pattern, if is_lazy { StateID::ZERO } else { thread.state })
        });
        closed
    }
}

/// The arcs of a state that read a byte.
pub(super) fn arcs(state: &State) -> &[Transition] {
    match state {
        State::ByteRange { trans } => std::slice::from_ref(trans),
        State::Sparse(sparse) => &sparse.transitions,
        _ => &[],
    }
}

/// The index of the pattern that has the most threads in a state.
pub(super) fn busiest_pattern(threads: &[Thread]) -> usize {
    let by_pattern = threads.chunk_by(|a, b| a.pattern == b.pattern);
    by_pattern.max_by_key(|same| same.len()).map_or(0, |same| same[0].pattern as usize)
}
