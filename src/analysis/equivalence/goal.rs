//! The claims of an inductive proof, and those that may be used.

use rustc_hash::FxHashMap;

use super::system::{Variable, Word};

/// The claim that each string of `left` is a string of some word in `right`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub left: Word,
    /// Sorted.
    pub right: Vec<Word>,
    /// Whether the converse is claimed too. Then `right` has one word.
    pub is_equation: bool,
}

impl Goal {
    pub fn inclusion(left: Word, mut right: Vec<Word>) -> Self {
        right.sort_unstable();
        right.dedup();
        Self { left, right, is_equation: false }
    }

    pub fn equation(one: Word, other: Word) -> Self {
        let [left, right] = if one <= other { [one, other] } else { [other, one] };
        Self { left, right: vec![right], is_equation: true }
    }

    /// The inclusions that it claims.
    pub fn inclusions(&self) -> impl Iterator<Item = (&Word, &[Word])> {
        let converse = self.is_equation.then(|| (&self.right[0], std::slice::from_ref(&self.left)));
        std::iter::once((&self.left, self.right.as_slice())).chain(converse)
    }

    pub fn size(&self) -> usize {
        self.left.len() + self.right.iter().map(|word| word.len() + 1).sum::<usize>()
    }

    pub fn longest_word(&self) -> usize {
        self.right.iter().chain([&self.left]).map(Vec::len).max().unwrap_or(0)
    }
}

/// The inclusions that are proved or are hypotheses of the induction. They can be taken back.
#[derive(Default)]
pub(super) struct Facts {
    supersets: FxHashMap<Word, Vec<Vec<Word>>>,
    /// The left side of each fact, in the order in which they were added.
    trail: Vec<Word>,
}

impl Facts {
    pub fn add(&mut self, goal: &Goal) {
        for (left, right) in goal.inclusions() {
            self.supersets.entry(left.clone()).or_default().push(right.to_vec());
            self.trail.push(left.clone());
        }
    }

    /// The unions that are known to include `word`, the newest last.
    pub fn supersets_of(&self, word: &[Variable]) -> &[Vec<Word>] {
        self.supersets.get(word).map_or(&[], Vec::as_slice)
    }

    pub fn imply(&self, goal: &Goal) -> bool {
        goal.inclusions().all(|(left, right)| {
            let is_within = |known: &Vec<Word>| known.iter().all(|word| right.contains(word));
            right.contains(left) || self.supersets_of(left).iter().any(is_within)
        })
    }

    pub fn count(&self) -> usize {
        self.trail.len()
    }

    /// Takes back all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for left in self.trail.drain(count..) {
            if let Some(supersets) = self.supersets.get_mut(&left) {
                supersets.pop();
            }
        }
    }
}
