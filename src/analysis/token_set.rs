//! Sets of terminals, as bit sets that store only their non-zero words.
//!
//! A grammar may have as many terminals as states, so dense sets would take quadratic room.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::grammar::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Word {
    index: u32,
    bits: u64,
}

/// The non-zero words of a set, in order. Most sets have at most one, and then need no allocation.
#[derive(Clone, Default, PartialEq, Eq)]
enum Words {
    #[default]
    None,
    One(Word),
    Several(Arc<[Word]>),
}

impl Deref for Words {
    type Target = [Word];

    fn deref(&self) -> &[Word] {
        match self {
            Self::None => &[],
            Self::One(word) => std::slice::from_ref(word),
            Self::Several(words) => words,
        }
    }
}

impl FromIterator<Word> for Words {
    fn from_iter<I: IntoIterator<Item = Word>>(words: I) -> Self {
        let mut words = words.into_iter();
        let Some(first) = words.next() else { return Self::None };
        let Some(second) = words.next() else { return Self::One(first) };
        Self::Several([first, second].into_iter().chain(words).collect())
    }
}

impl Hash for Words {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.deref().hash(state);
    }
}

impl fmt::Debug for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(f)
    }
}

/// An immutable set of terminals, which may hold the end marker. Cloning shares it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TokenSet(Words);

fn split(terminal: TerminalId) -> (usize, u64) {
    (terminal.index() / 64, 1 << (terminal.index() % 64))
}

impl TokenSet {
    pub(crate) fn only(terminal: TerminalId) -> Self {
        let (index, bits) = split(terminal);
        Self(Words::One(Word { index: index as u32, bits }))
    }

    /// Whether `terminal` is a member.
    pub fn contains(&self, terminal: TerminalId) -> bool {
        let (index, bit) = split(terminal);
        self.word(index as u32) & bit != 0
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.bits.count_ones() as usize).sum()
    }

    /// The members by name, the end marker last.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + Clone {
        self.0.iter().flat_map(|word| {
            let rest = |bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
            std::iter::successors(Some(word.bits), rest).map(|bits| {
                TerminalId::new(word.index as usize * 64 + bits.trailing_zeros() as usize)
            })
        })
    }

    pub(crate) fn first(&self) -> Option<TerminalId> {
        self.iter().next()
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self(self.common_words(other).collect())
    }

    /// The members that `other` lacks.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let words =
            self.0.iter().map(|word| Word { bits: word.bits & !other.word(word.index), ..*word });
        Self(words.filter(|word| word.bits != 0).collect())
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        self.common_words(other).next().is_some()
    }

    fn common_words<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Word> {
        let (few, many) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        let words =
            few.0.iter().map(|word| Word { bits: word.bits & many.word(word.index), ..*word });
        words.filter(|word| word.bits != 0)
    }

    /// The room that it takes, in words.
    pub(crate) fn words(&self) -> usize {
        self.0.len()
    }

    fn word(&self, index: u32) -> u64 {
        self.0.binary_search_by_key(&index, |word| word.index).map_or(0, |at| self.0[at].bits)
    }
}

impl FromIterator<TerminalId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TerminalId>>(terminals: I) -> Self {
        let mut union = Union::default();
        for terminal in terminals {
            union.insert(terminal);
        }
        union.take()
    }
}

/// Gathers one set after another, in time that depends on their words alone.
#[derive(Debug, Default)]
pub(crate) struct Union {
    dense: Vec<u64>,
    touched: Vec<u32>,
    /// The first set added, for as long as nothing else has added to it, so that it can be shared.
    only: Option<TokenSet>,
    /// The words of all the sets made, for the limit on memory.
    pub words_made: usize,
}

impl Union {
    pub fn insert(&mut self, terminal: TerminalId) {
        let (index, bit) = split(terminal);
        self.merge(index, bit);
    }

    pub fn add(&mut self, set: &TokenSet) {
        let was_empty = self.touched.is_empty();
        for word in set.0.iter() {
            self.merge(word.index as usize, word.bits);
        }
        if was_empty {
            self.only = Some(set.clone());
        }
    }

    /// Adds `set`, and gives `shared` the members that were here already.
    pub fn add_noting_shared(&mut self, set: &TokenSet, shared: &mut Union) {
        for word in set.0.iter() {
            let earlier = self.merge(word.index as usize, word.bits);
            shared.merge(word.index as usize, earlier & word.bits);
        }
    }

    /// Returns the word as it was.
    fn merge(&mut self, index: usize, bits: u64) -> u64 {
        if index >= self.dense.len() {
            self.dense.resize(index + 1, 0);
        }
        let earlier = self.dense[index];
        if bits & !earlier != 0 {
            if earlier == 0 {
                self.touched.push(index as u32);
            }
            self.dense[index] |= bits;
            self.only = None;
        }
        earlier
    }

    pub fn clear(&mut self) {
        for index in self.touched.drain(..) {
            self.dense[index as usize] = 0;
        }
        self.only = None;
    }

    /// The set gathered so far; the next one starts empty.
    pub fn take(&mut self) -> TokenSet {
        let set = match self.only.take() {
            Some(set) => set,
            None if self.touched.is_empty() => TokenSet::default(),
            None => {
                self.touched.sort_unstable();
                self.words_made += self.touched.len();
                let word = |&index: &u32| Word { index, bits: self.dense[index as usize] };
                TokenSet(self.touched.iter().map(word).collect())
            }
        };
        self.clear();
        set
    }
}

/// Finds the tokens that several sets share, for one group of sets after another.
#[derive(Debug, Default)]
pub(crate) struct Overlap {
    seen: Union,
    shared: Union,
}

impl Overlap {
    /// The tokens that are in more than one of `sets`.
    pub fn among<'a>(&mut self, sets: impl IntoIterator<Item = &'a TokenSet>) -> TokenSet {
        for set in sets {
            self.seen.add_noting_shared(set, &mut self.shared);
        }
        self.seen.clear();
        self.shared.take()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sets_agree_with_ordered_sets_across_many_words() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut union = Union::default();
        let mut shared = Union::default();
        for _ in 0..200 {
            let [a, b]: [BTreeSet<_>; 2] = [(); 2].map(|()| {
                (0..random.usize(0..60)).map(|_| TerminalId::new(random.usize(0..500))).collect()
            });
            let [x, y] = [&a, &b].map(|set| set.iter().copied().collect::<TokenSet>());
            assert!(x.intersection(&y).iter().eq(a.intersection(&b).copied()));
            assert!(x.without(&y).iter().eq(a.difference(&b).copied()));
            union.add(&x);
            union.add_noting_shared(&y, &mut shared);
            assert!(union.take().iter().eq(a.union(&b).copied()));
            assert_eq!(shared.take(), x.intersection(&y));
            assert!((0..500).map(TerminalId::new).all(|t| x.contains(t) == a.contains(&t)));
        }
    }
}
