//! Finite automata over any symbol.
//!
//! An expression becomes an [`Nfa`], the [`Determinizer`] makes a [`Dfa`] of that, and the
//! [`Minimizer`] merges its equivalent states. State elimination on a [`PathGraph`] leads back to
//! an expression. A small expression takes a shorter way to its [`Dfa`], through [`Positions`].
//!
//! Most machines of a grammar are so small that allocating would cost more than building them. So
//! each stage is a value that keeps its buffers, and serves one automaton after another.

mod dfa;
mod elimination;
mod expression;
mod minimize;
mod nfa;
mod positions;
mod reach;
mod subsets;
#[cfg(test)]
mod tests;

pub(crate) use dfa::{Dfa, Numbering};
pub(crate) use elimination::{PathGraph, Paths, Route};
pub(crate) use expression::to_expression;
pub(crate) use minimize::{Labelled, Minimizer};
pub(crate) use nfa::{ACCEPT, Expression, Nfa, Operator, START, TooLarge};
pub(crate) use positions::Positions;
pub(crate) use reach::reachable;
pub(crate) use subsets::{ArcOrder, Determinizer, Subset};

/// The number that an [`Nfa`] gives to a symbol. The stages after it compare only these.
pub(crate) type Label = u32;

/// Replaces the contents of a buffer, and keeps its memory.
fn refill<T>(buffer: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    buffer.clear();
    buffer.extend(items);
}
