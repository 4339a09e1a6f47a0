//! Nondeterministic automata with empty moves, and their construction from an expression.
//!
//! The construction is Thompson's (1968), except that a subexpression is laid between two states
//! that its parent gives it, which saves most of the empty moves. The invariant is that it adds no
//! arc into the first of these states and none out of the second. So the options of a choice can
//! share both, and no path can cross from one option into another.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Label;
use crate::grammar::{Expr, ExprKind, Span};

/// The initial state of every [`Nfa`].
pub(crate) const START: usize = 0;
/// The final state of every [`Nfa`].
pub(crate) const ACCEPT: usize = 1;

/// Ends a state's list of arcs.
const NO_ARC: u32 = u32::MAX;

/// A regular expression, however it is stored.
pub(crate) trait Expression: Sized {
    type Symbol;

    fn operator(&self) -> Operator<'_, Self>;

    /// Where it stands in the source, if it comes from one.
    fn span(&self) -> Span {
        Span::default()
    }
}

/// The outermost operator of an [`Expression`], with its operands.
pub(crate) enum Operator<'a, E: Expression> {
    Symbol(E::Symbol),
    /// Of no items, it is the empty string.
    Sequence(&'a [E]),
    /// Of no options, it matches nothing.
    Choice(&'a [E]),
    Repeat {
        body: &'a E,
        min: u32,
        max: Option<u32>,
    },
}

impl<S: Copy> Expression for Expr<S> {
    type Symbol = S;

    fn operator(&self) -> Operator<'_, Self> {
        match &self.kind {
            ExprKind::Empty => Operator::Sequence(&[]),
            ExprKind::Symbol(symbol) => Operator::Symbol(*symbol),
            ExprKind::Sequence(items) => Operator::Sequence(items),
            ExprKind::Choice(options) => Operator::Choice(options),
            ExprKind::Repeat { body, min, max } => Operator::Repeat { body, min: *min, max: *max },
        }
    }

    fn span(&self) -> Span {
        self.span
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NfaArc {
    /// `None` for an empty move.
    pub label: Option<Label>,
    pub to: u32,
    /// The part of the expression that it stands for.
    pub span: Span,
    /// The arc that was added to the same state before this one.
    previous: u32,
}

/// An automaton that begins with the two states [`START`] and [`ACCEPT`], and no arc.
#[derive(Debug)]
pub(crate) struct Nfa<S> {
    /// By label, which is the order of first mention.
    symbols: Vec<S>,
    labels: FxHashMap<S, Label>,
    /// For each state, the head of its list in `arcs`.
    last_arcs: Vec<u32>,
    arcs: Vec<NfaArc>,
    most_arcs: usize,
}

/// An expression needs more arcs than were allowed, as counted repetitions can.
#[derive(Debug)]
pub(crate) struct TooLarge;

impl<S: Copy + Eq + Hash> Nfa<S> {
    pub fn new() -> Self {
        Self {
            symbols: Vec::new(),
            labels: FxHashMap::default(),
            last_arcs: vec![NO_ARC; 2],
            arcs: Vec::new(),
            most_arcs: usize::MAX,
        }
    }

    /// Starts a new automaton, in which expressions may take about `most_arcs` arcs.
    pub fn reset(&mut self, most_arcs: usize) {
        // Clearing the map would cost as much as its largest use, every time.
        for symbol in self.symbols.drain(..) {
            self.labels.remove(&symbol);
        }
        self.arcs.clear();
        super::refill(&mut self.last_arcs, [NO_ARC; 2]);
        self.most_arcs = most_arcs;
    }

    pub fn state_count(&self) -> usize {
        self.last_arcs.len()
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The symbols, each at the index of its label.
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// The arcs that leave `state`, the newest first.
    pub fn arcs(&self, state: usize) -> impl Iterator<Item = &NfaArc> {
        let arc = |index: u32| self.arcs.get(index as usize);
        std::iter::successors(arc(self.last_arcs[state]), move |later| arc(later.previous))
    }

    /// The label of `symbol`. A new symbol gets the next number.
    pub fn label(&mut self, symbol: S) -> Label {
        *self.labels.entry(symbol).or_insert_with(|| {
            self.symbols.push(symbol);
            self.symbols.len() as Label - 1
        })
    }

    /// Adds `count` states, and returns the first of them.
    pub fn add_states(&mut self, count: usize) -> usize {
        let first = self.state_count();
        self.last_arcs.resize(first + count, NO_ARC);
        first
    }

    /// Adds an arc, which is an empty move if it has no symbol.
    pub fn add_arc(&mut self, from: usize, symbol: Option<S>, to: usize) {
        self.add_arc_at(from, symbol, to, Span::default());
    }

    /// Adds an arc that stands for a place in the source.
    pub fn add_arc_at(&mut self, from: usize, symbol: Option<S>, to: usize, span: Span) {
        let label = symbol.map(|symbol| self.label(symbol));
        let previous = std::mem::replace(&mut self.last_arcs[from], self.arcs.len() as u32);
        self.arcs.push(NfaArc { label, to: to as u32, span, previous });
    }

    /// Adds the paths from `from` to `to` that spell the strings of `expr`.
    pub fn connect<E>(&mut self, expr: &E, from: usize, to: usize) -> Result<(), TooLarge>
    where
        E: Expression<Symbol = S>,
    {
        if self.arcs.len() >= self.most_arcs {
            return Err(TooLarge);
        }
        let span = expr.span();
        match expr.operator() {
            Operator::Symbol(symbol) => self.add_arc_at(from, Some(symbol), to, span),
            Operator::Sequence(_) => {
                let end = self.append(expr, from)?;
                self.add_arc_at(end, None, to, span);
            }
            // This arc leads nowhere, but it counts towards the bound, so repeating it ends.
            Operator::Choice([]) => self.add_arc_at(from, None, from, span),
            Operator::Choice(options) => {
                for option in options {
                    self.connect(option, from, to)?;
                }
            }
            Operator::Repeat { max: Some(0), .. } => self.add_arc_at(from, None, to, span),
            Operator::Repeat { body, min, max: Some(max) } => {
                let mut here = from;
                for copy in 1..=max {
                    let next = if copy == max { to } else { self.add_states(1) };
                    self.connect(body, here, next)?;
                    if copy > min {
                        self.add_arc_at(here, None, to, span);
                    }
                    here = next;
                }
            }
            Operator::Repeat { body, min, max: None } => self.connect_loop(body, min, from, to)?,
        }
        Ok(())
    }

    /// Adds the paths for `expr` after `from`, and returns the state in which they all end.
    pub fn append<E>(&mut self, expr: &E, from: usize) -> Result<usize, TooLarge>
    where
        E: Expression<Symbol = S>,
    {
        let items = match expr.operator() {
            Operator::Sequence(items) => items,
            _ => std::slice::from_ref(expr),
        };
        let mut here = from;
        for item in items {
            let next = self.add_states(1);
            self.connect(item, here, next)?;
            here = next;
        }
        Ok(here)
    }

    /// `min` or more turns of `body`. The loop gets two states of its own, to keep the invariant.
    fn connect_loop<E>(
        &mut self,
        body: &E,
        min: u32,
        from: usize,
        to: usize,
    ) -> Result<(), TooLarge>
    where
        E: Expression<Symbol = S>,
    {
        let mut here = from;
        for _ in 1..min {
            let next = self.add_states(1);
            self.connect(body, here, next)?;
            here = next;
        }
        let turn_start = self.add_states(1);
        let turn_end = self.add_states(1);
        self.add_arc(here, None, turn_start);
        self.connect(body, turn_start, turn_end)?;
        self.add_arc(turn_end, None, turn_start);
        self.add_arc(turn_end, None, to);
        if min == 0 {
            self.add_arc(from, None, to);
        }
        Ok(())
    }
}
