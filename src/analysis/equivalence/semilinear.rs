//! Semilinear sets of vectors: what becomes of context-free languages when only the number of each
//! letter counts (Parikh 1966).

use rustc_hash::{FxHashMap, FxHashSet};

use super::regular::accept_the_same;
use crate::automata::{ACCEPT, Nfa, Paths, START};
use crate::grammar::{Budget, OutOfBudget};

/// One digit of each count fits a machine word.
pub(super) const MOST_DIMENSIONS: usize = 64;
/// Larger numbers and sets are given up, like work beyond the budget.
const LARGEST_COUNT: u32 = 1 << 20;
const MOST_PERIODS: usize = 12;

type Vector = Vec<u32>;

/// The base plus any sum of periods.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Linear {
    base: Vector,
    /// None is zero.
    periods: Vec<Vector>,
}

/// A union of linear sets. The default is the empty set.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Semilinear(Vec<Linear>);

impl Paths for Semilinear {
    type Path = Self;

    fn with(known: Option<Self>, path: Self) -> Self {
        known.unwrap_or_default().or(path)
    }
}

impl Semilinear {
    /// The counts of the empty string.
    pub fn zero(dimensions: usize) -> Self {
        Self(vec![Linear { base: vec![0; dimensions], periods: Vec::new() }])
    }

    /// The counts of one letter.
    pub fn unit(dimensions: usize, letter: usize) -> Self {
        let mut set = Self::zero(dimensions);
        set.0[0].base[letter] = 1;
        set
    }

    pub fn or(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// The counts of a concatenation.
    pub fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let mut sums = Vec::new();
        for first in &self.0 {
            for second in &other.0 {
                budget.spend(first.base.len() + 8)?;
                let base = add(&first.base, &second.base);
                if base.iter().any(|&count| count > LARGEST_COUNT) {
                    return Err(OutOfBudget);
                }
                sums.push(Linear { base, periods: [&first.periods[..], &second.periods].concat() });
            }
        }
        Self(sums).reduced(budget)
    }

    /// The counts of a repetition. Order means nothing, so each linear set repeats on its own.
    pub fn star(&self, dimensions: usize, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let mut result = Self::zero(dimensions);
        for linear in &self.0 {
            let mut repeated = linear.clone();
            if !is_zero(&linear.base) {
                repeated.periods.push(linear.base.clone());
            }
            if linear.periods.is_empty() {
                repeated.base.fill(0);
            }
            result = result.plus(&Self::zero(dimensions).or(Self(vec![repeated])), budget)?;
        }
        Ok(result)
    }

    /// The same set, without the periods and linear sets that others make up.
    pub fn reduced(mut self, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        for linear in &mut self.0 {
            linear.periods.sort_unstable();
            linear.periods.dedup();
            for index in (0..linear.periods.len()).rev() {
                let period = linear.periods.remove(index);
                if !is_sum_of(&period, &linear.periods, budget)? {
                    linear.periods.insert(index, period);
                }
            }
        }
        self.0.sort_unstable();
        self.0.dedup();
        for index in (0..self.0.len()).rev() {
            let linear = self.0.remove(index);
            if !self.has_superset_of(&linear, budget)? {
                self.0.insert(index, linear);
            }
        }
        Ok(self)
    }

    fn has_superset_of(&self, part: &Linear, budget: &mut Budget) -> Result<bool, OutOfBudget> {
        for whole in &self.0 {
            budget.spend(2)?;
            let Some(offset) = subtract(&part.base, &whole.base) else { continue };
            let mut is_within = true;
            for vector in part.periods.iter().chain([&offset]) {
                is_within = is_within && is_sum_of(vector, &whole.periods, budget)?;
            }
            if is_within {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Compares the automata that read the sets' vectors in binary (Büchi 1960).
    pub fn equals(&self, other: &Self, budget: &mut Budget) -> Result<bool, OutOfBudget> {
        let mut nfa = Nfa::new();
        let accepts = [ACCEPT, nfa.add_states(1)];
        for (set, accept) in [self, other].into_iter().zip(accepts) {
            for linear in &set.0 {
                linear.add_automaton(&mut nfa, accept, budget)?;
            }
        }
        accept_the_same(&nfa, accepts, budget)
    }
}

impl Linear {
    /// A symbol is one binary digit of every count, the lowest first. The automaton guesses the
    /// same digit of how often each period is taken, and its state is the carry of the sum.
    fn add_automaton(
        &self,
        nfa: &mut Nfa<u64>,
        accept: usize,
        budget: &mut Budget,
    ) -> Result<(), OutOfBudget> {
        if self.periods.len() > MOST_PERIODS {
            return Err(OutOfBudget);
        }
        let mut subset_sums = vec![vec![0; self.base.len()]];
        for period in &self.periods {
            let with_period: Vec<Vector> = subset_sums.iter().map(|it| add(it, period)).collect();
            subset_sums.extend(with_period);
        }
        let first = nfa.add_states(1);
        nfa.add_arc(START, None, first);
        let mut states = FxHashMap::from_iter([(self.base.clone(), first)]);
        let mut pending = vec![(self.base.clone(), first)];
        while let Some((carry, from)) = pending.pop() {
            if is_zero(&carry) {
                nfa.add_arc(from, None, accept);
            }
            for addend in &subset_sums {
                budget.spend(carry.len() / 2 + 8)?;
                let sum = add(&carry, addend);
                let digits = sum.iter().fold(0, |bits, &count| bits << 1 | u64::from(count & 1));
                let next = sum.into_iter().map(|count| count / 2).collect();
                let to = *states.entry(next).or_insert_with_key(|next: &Vector| {
                    let state = nfa.add_states(1);
                    pending.push((next.clone(), state));
                    state
                });
                nfa.add_arc(from, Some(digits), to);
            }
        }
        Ok(())
    }
}

fn is_zero(vector: &Vector) -> bool {
    vector.iter().all(|&count| count == 0)
}

fn add(first: &Vector, second: &Vector) -> Vector {
    first.iter().zip(second).map(|(a, b)| a + b).collect()
}

fn subtract(first: &Vector, second: &Vector) -> Option<Vector> {
    first.iter().zip(second).map(|(a, b)| a.checked_sub(*b)).collect()
}

/// Whether `vector` is a sum of `periods`, each taken any number of times.
fn is_sum_of(
    vector: &Vector,
    periods: &[Vector],
    budget: &mut Budget,
) -> Result<bool, OutOfBudget> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![vector.clone()];
    while let Some(rest) = pending.pop() {
        budget.spend(4 + periods.len() * 4)?;
        if is_zero(&rest) {
            return Ok(true);
        }
        for smaller in periods.iter().filter_map(|period| subtract(&rest, period)) {
            if seen.insert(smaller.clone()) {
                pending.push(smaller);
            }
        }
    }
    Ok(false)
}
