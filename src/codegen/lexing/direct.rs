//! A small automaton as code, in which a state is a place and costs no look-up.
//!
//! Each state first runs over the bytes that keep it where it is, then notes its match, and then
//! branches on the next byte. A state with one way in is written where that way is.

use std::ops::RangeInclusive;

use crate::lexer::{Automaton, DEAD, Match, START};

/// Past this, tables are smaller and no slower.
const MOST_STATES: usize = 128;
/// States written inside one another.
const DEEPEST: usize = 4;

pub(crate) type Bytes = Vec<RangeInclusive<u8>>;

pub(crate) enum Onward {
    Inline(Code),
    Jump(u32),
}

pub(crate) struct Code {
    /// The bit of [`Direct::runs`] for the bytes on which the state stays.
    pub run: Option<u8>,
    pub found: Match,
    pub arms: Vec<(Bytes, Onward)>,
}

pub(crate) struct Direct {
    pub start: Code,
    /// The states that are jumped to.
    pub states: Vec<(u32, Code)>,
    /// For each byte, the runs that it belongs to.
    pub runs: [u8; 256],
}

struct Builder<'a> {
    automaton: &'a Automaton,
    /// How many other states lead to each.
    sources: Vec<usize>,
    runs: Vec<Bytes>,
    jumps: Vec<u32>,
}

/// The bytes that lead from `state` to each live state, in the order of their first bytes.
fn arcs(automaton: &Automaton, state: u32) -> Vec<(Bytes, u32)> {
    let bytes: Vec<u8> = (0..=255).collect();
    let mut arcs: Vec<(Bytes, u32)> = Vec::new();
    for alike in bytes.chunk_by(|&a, &b| automaton.next(state, a) == automaton.next(state, b)) {
        let (range, to) = (alike[0]..=alike[alike.len() - 1], automaton.next(state, alike[0]));
        match arcs.iter_mut().find(|arc| arc.1 == to) {
            Some((bytes, _)) => bytes.push(range),
            None if to == DEAD => {}
            None => arcs.push((vec![range], to)),
        }
    }
    arcs
}

impl Direct {
    /// `None` if the automaton is better left as tables.
    pub fn new(automaton: &Automaton) -> Option<Self> {
        let count = automaton.state_count();
        let is_plain = |state: u32| match automaton.matches[state as usize] {
            [Match::Nothing, Match::Nothing] => {
                arcs(automaton, state).iter().any(|arc| arc.1 != state)
            }
            [inside, at_end] => inside == at_end,
        };
        if count > MOST_STATES || !(START..count as u32).all(is_plain) {
            return None;
        }
        let mut sources = vec![0; count];
        for from in START..count as u32 {
            for (_, to) in arcs(automaton, from) {
                sources[to as usize] += usize::from(to != from);
            }
        }
        let mut builder = Builder { automaton, sources, runs: Vec::new(), jumps: Vec::new() };
        let start = builder.code(START, 0)?;
        let mut states = Vec::new();
        while let Some(&state) = builder.jumps.get(states.len()) {
            states.push((state, builder.code(state, 0)?));
        }
        let mut runs = [0; 256];
        for (bit, bytes) in builder.runs.into_iter().enumerate() {
            for byte in bytes.into_iter().flatten() {
                runs[byte as usize] |= 1 << bit;
            }
        }
        Some(Self { start, states, runs })
    }
}

impl Builder<'_> {
    fn code(&mut self, state: u32, depth: usize) -> Option<Code> {
        let found = self.automaton.matches[state as usize][0];
        let mut code = Code { run: None, found, arms: Vec::new() };
        for (bytes, to) in arcs(self.automaton, state) {
            let is_last = arcs(self.automaton, to).iter().all(|arc| arc.1 == to);
            if to == state {
                code.run = Some(1u8.checked_shl(place(&mut self.runs, bytes) as u32)?);
            } else if is_last || self.sources[to as usize] == 1 && depth < DEEPEST {
                code.arms.push((bytes, Onward::Inline(self.code(to, depth + 1)?)));
            } else {
                place(&mut self.jumps, to);
                code.arms.push((bytes, Onward::Jump(to)));
            }
        }
        Some(code)
    }
}

/// The index of `item`, which is added if it is new.
fn place<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|other| *other == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

/// A byte as C writes it; Rust puts a `b` before the quote.
pub(crate) fn byte_literal(byte: u8, prefix: &str) -> String {
    match byte {
        b'"' => format!("{prefix}'\"'"),
        b' '..=b'~' | b'\t' | b'\n' | b'\r' => format!("{prefix}'{}'", byte.escape_ascii()),
        _ => format!("0x{byte:02X}"),
    }
}
