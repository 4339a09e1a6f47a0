//! Equality of languages that finite automata can hold.
//!
//! The words that derivatives lead to are the states of an automaton for the language. If no
//! nonterminal embeds itself between two non-empty strings, there are finitely many.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::greibach::Greibach;
use super::system::{System, Variable, Word};
use crate::automata::{ACCEPT, ArcOrder, Determinizer, Nfa, START, reachable};
use crate::grammar::{Budget, OutOfBudget};

pub(super) fn are_equal(system: &System, budget: &mut Budget) -> Result<bool, OutOfBudget> {
    let automata = Automata::new(system, budget)?;
    automata.are_equal(0, budget)
}

/// A system in Greibach form that knows which of its variables have finite automata.
pub(super) struct Automata {
    form: Greibach,
    is_infinite: Vec<bool>,
}

impl Automata {
    /// Words grow without bound just if a variable can come back with symbols after it.
    pub fn new(system: &System, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let form = Greibach::new(system, budget)?;
        let system = &form.system;
        budget.spend(system.size() * 2)?;
        let groups = system.recursive_groups();
        let embeds_itself = |&(left, word): &(Variable, &Word)| {
            word.iter().rev().skip(1).any(|&symbol| groups[symbol] == groups[left])
        };
        let embedding = system.all_productions().filter(embeds_itself).map(|(left, _)| left);
        let used_by = system.uses().map(|(left, symbol)| (symbol, left));
        let is_infinite = reachable(groups.len(), used_by, embedding);
        Ok(Self { form, is_infinite })
    }

    /// Whether the pair of roots with this index has finite automata of the same language.
    pub fn are_equal(&self, pair: usize, budget: &mut Budget) -> Result<bool, OutOfBudget> {
        let roots = self.form.system.roots[pair];
        if roots[0] == roots[1] {
            return Ok(true);
        }
        if roots.iter().any(|&root| self.is_infinite[root]) {
            return Ok(false);
        }
        let mut nfa = Nfa::new();
        let accepts = [ACCEPT, nfa.add_states(1)];
        for (root, accept) in roots.into_iter().zip(accepts) {
            add_automaton(&self.form, root, accept, &mut nfa, budget)?;
        }
        accept_the_same(&nfa, accepts, budget)
    }
}

/// Whether the same strings lead from the start to each of two states. The subsets are the states
/// of the product of the two automata.
pub(super) fn accept_the_same<S: Copy + Eq + Hash>(
    nfa: &Nfa<S>,
    [first, second]: [usize; 2],
    budget: &mut Budget,
) -> Result<bool, OutOfBudget> {
    // The error is the answer with which the construction stops.
    let mut determinizer = Determinizer::default();
    let product = determinizer.run(nfa, ArcOrder::FirstMention, |subset| {
        budget.spend(subset.steps + 8).map_err(Err)?;
        if subset.contains(first) == subset.contains(second) { Ok(false) } else { Err(Ok(false)) }
    });
    product.map_or_else(|answer| answer, |_| Ok(true))
}

fn add_automaton(
    form: &Greibach,
    root: Variable,
    accept: usize,
    nfa: &mut Nfa<Variable>,
    budget: &mut Budget,
) -> Result<(), OutOfBudget> {
    let first = nfa.add_states(1);
    nfa.add_arc(START, None, first);
    let mut states: FxHashMap<Word, usize> = FxHashMap::from_iter([(vec![root], first)]);
    let mut pending = vec![(vec![root], first)];
    while let Some((word, from)) = pending.pop() {
        if form.is_nullable(&word) {
            nfa.add_arc(from, None, accept);
        }
        for expanded in form.expand(&[word], budget)? {
            let to = *states.entry(expanded[1..].to_vec()).or_insert_with_key(|rest| {
                let state = nfa.add_states(1);
                pending.push((rest.clone(), state));
                state
            });
            nfa.add_arc(from, Some(expanded[0]), to);
        }
    }
    Ok(())
}
