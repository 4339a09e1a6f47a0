//! The deterministic automaton of a small expression, with each set of places in one word.
//!
//! A position is one mention of a symbol, and has a set of the positions that can follow it
//! (Glushkov 1961). A state is the set of positions that can be read next, so the ends of
//! alternatives and the turns of a loop are one state from the start. For most rules of a grammar
//! the result is minimal as it stands.

use super::{Dfa, Expression, Label, Operator};

/// A set of positions, with one bit for each.
type Set = u64;

/// Stands in a set where the expression may end.
const END: Set = 1 << MOST_POSITIONS;
const MOST_POSITIONS: usize = Set::BITS as usize - 1;
/// States are looked up one by one, which is quick only while they are few.
const MOST_STATES: usize = 64;

/// How the strings of a subexpression begin and end.
#[derive(Clone, Copy)]
struct Ends {
    first: Set,
    last: Set,
    is_nullable: bool,
}

#[derive(Clone, Copy)]
struct Position {
    /// The first position that has the same symbol, so labels are in the order of first mention.
    label: Label,
    follow: Set,
}

pub(crate) struct Positions<S> {
    symbols: Vec<S>,
    positions: Vec<Position>,
    /// For each label, the positions that have it.
    mentions: Vec<Set>,
    states: Vec<Set>,
    /// For each state, the labels of its arcs, and [`END`] if it is final.
    outlines: Vec<Set>,
    result: Dfa<Label>,
}

/// An automaton without dead ends. It is numbered breadth-first, and has its arcs in the order in
/// which the expression first mentions their symbols.
pub(crate) struct SmallAutomaton<'a, S> {
    pub dfa: &'a Dfa<Label>,
    /// The symbol of each label.
    pub symbols: &'a [S],
    /// Any two states differ in their labels, or in being final.
    pub is_plainly_minimal: bool,
}

impl<S: Copy + Eq> Positions<S> {
    pub fn new() -> Self {
        Self {
            symbols: Vec::new(),
            positions: Vec::new(),
            mentions: Vec::new(),
            states: Vec::new(),
            outlines: Vec::new(),
            result: Dfa::default(),
        }
    }

    /// The automaton of a choice. `None` if it is too large, or holds a counted repetition or a
    /// choice of nothing.
    pub fn determinize<E>(&mut self, options: &[E]) -> Option<SmallAutomaton<'_, S>>
    where
        E: Expression<Symbol = S>,
    {
        self.symbols.clear();
        self.positions.clear();
        self.mentions.clear();
        let ends = self.add_choice(options)?;
        self.link(ends.last, END);

        self.result.clear();
        self.outlines.clear();
        super::refill(&mut self.states, [ends.first | if ends.is_nullable { END } else { 0 }]);
        let mut is_plainly_minimal = true;
        while let Some(&state) = self.states.get(self.result.state_count()) {
            if self.states.len() > MOST_STATES {
                return None;
            }
            let outline = self.add_state(state);
            is_plainly_minimal &= !self.outlines.contains(&outline);
            self.outlines.push(outline);
        }
        Some(SmallAutomaton { dfa: &self.result, symbols: &self.symbols, is_plainly_minimal })
    }

    /// Gives the result its next state, and returns the outline of that.
    fn add_state(&mut self, state: Set) -> Set {
        let Self { positions, mentions, states, result, .. } = self;
        let mut labels = 0;
        for position in members(state & !END) {
            labels |= 1 << positions[position].label;
        }
        let arc = |label: usize| {
            let mut target = 0;
            for position in members(state & mentions[label]) {
                target |= positions[position].follow;
            }
            let number = states.iter().position(|&known| known == target).unwrap_or(states.len());
            if number == states.len() {
                states.push(target);
            }
            (label as Label, number)
        };
        result.add_state(state & END != 0, members(labels).map(arc));
        labels | state & END
    }

    fn add<E: Expression<Symbol = S>>(&mut self, expr: &E) -> Option<Ends> {
        match expr.operator() {
            Operator::Symbol(symbol) => self.add_symbol(symbol),
            Operator::Sequence(items) => self.add_sequence(items),
            Operator::Choice(options) => self.add_choice(options),
            Operator::Repeat { body, min: min @ (0 | 1), max: max @ (None | Some(1)) } => {
                let ends = self.add(body)?;
                if max.is_none() {
                    self.link(ends.last, ends.first);
                }
                Some(Ends { is_nullable: ends.is_nullable || min == 0, ..ends })
            }
            Operator::Repeat { .. } => None,
        }
    }

    fn add_symbol(&mut self, symbol: S) -> Option<Ends> {
        let position = self.positions.len();
        if position == MOST_POSITIONS {
            return None;
        }
        let label = self.symbols.iter().position(|&known| known == symbol).unwrap_or(position);
        self.symbols.push(symbol);
        self.positions.push(Position { label: label as Label, follow: 0 });
        self.mentions.push(0);
        self.mentions[label] |= 1 << position;
        Some(Ends { first: 1 << position, last: 1 << position, is_nullable: false })
    }

    fn add_sequence<E: Expression<Symbol = S>>(&mut self, items: &[E]) -> Option<Ends> {
        let mut ends = Ends { first: 0, last: 0, is_nullable: true };
        for item in items {
            let next = self.add(item)?;
            self.link(ends.last, next.first);
            if ends.is_nullable {
                ends.first |= next.first;
            }
            ends.last = if next.is_nullable { ends.last | next.last } else { next.last };
            ends.is_nullable &= next.is_nullable;
        }
        Some(ends)
    }

    fn add_choice<E: Expression<Symbol = S>>(&mut self, options: &[E]) -> Option<Ends> {
        let (first_option, others) = options.split_first()?;
        let mut ends = self.add(first_option)?;
        for option in others {
            let other = self.add(option)?;
            ends.first |= other.first;
            ends.last |= other.last;
            ends.is_nullable |= other.is_nullable;
        }
        Some(ends)
    }

    /// Lets each position of `from` be followed by each of `to`.
    fn link(&mut self, from: Set, to: Set) {
        for position in members(from) {
            self.positions[position].follow |= to;
        }
    }
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        let least = set.trailing_zeros() as usize;
        set &= set - 1;
        Some(least)
    })
}
