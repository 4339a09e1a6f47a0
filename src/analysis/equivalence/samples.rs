//! Sample strings of words, by which the search for a proof drops most false guesses at once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::greibach::Greibach;
use super::system::{Variable, Word};
use crate::grammar::{Budget, OutOfBudget};

/// A set of places in a sample is one machine word, and so is a set of samples.
const LONGEST: usize = 62;
const MOST_SAMPLES: usize = 48;
/// The samples of a word that are drawn at random.
const DRAWN: usize = 20;
/// How many letters longer than the shortest a random sample may be.
const MOST_SPARE: usize = 12;

pub(super) struct Sample {
    pub letters: Word,
    /// For each place, a number for the rest of the string. Samples that end alike share them.
    suffixes: Vec<u32>,
}

pub(super) struct Samples {
    of_word: FxHashMap<Word, Rc<[Sample]>>,
    suffixes: FxHashMap<(Variable, u32), u32>,
    /// For a variable and a suffix, the lengths of the suffix's prefixes that it derives, as bits.
    matches: FxHashMap<(Variable, u32), u64>,
    random: fastrand::Rng,
}

impl Samples {
    pub fn new() -> Self {
        Self {
            of_word: FxHashMap::default(),
            suffixes: FxHashMap::default(),
            matches: FxHashMap::default(),
            random: fastrand::Rng::with_seed(1),
        }
    }

    /// Some strings of `word`, the shortest first. A word whose strings are all long has none.
    pub fn of(
        &mut self,
        form: &Greibach,
        word: &[Variable],
        budget: &mut Budget,
    ) -> Result<Rc<[Sample]>, OutOfBudget> {
        if let Some(known) = self.of_word.get(word) {
            return Ok(known.clone());
        }
        let mut strings = Vec::new();
        if form.length(word) <= LONGEST {
            strings.push(self.draw(form, word, 0, budget)?);
            let beginnings = form.expand(&[word.to_vec()], budget)?;
            for beginning in beginnings.iter().take(MOST_SAMPLES - DRAWN - 1) {
                if form.length(beginning) <= LONGEST {
                    strings.push(self.draw(form, beginning, 0, budget)?);
                }
            }
            for draw in 0..DRAWN {
                let spare = (2 + draw * MOST_SPARE / DRAWN).min(LONGEST - form.length(word));
                strings.push(self.draw(form, word, spare, budget)?);
            }
        }
        strings.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        strings.dedup();
        let samples: Rc<[Sample]> = strings.into_iter().map(|it| self.sample(it)).collect();
        self.of_word.insert(word.to_vec(), samples.clone());
        Ok(samples)
    }

    /// A random string of `word` that is at most `spare` letters longer than the shortest.
    fn draw(
        &mut self,
        form: &Greibach,
        word: &[Variable],
        mut spare: usize,
        budget: &mut Budget,
    ) -> Result<Word, OutOfBudget> {
        let mut string = Vec::new();
        let mut stack: Word = word.iter().rev().copied().collect();
        while let Some(symbol) = stack.pop() {
            if form.system.is_letter(symbol) {
                string.push(symbol);
                continue;
            }
            let productions = &form.system.productions[symbol];
            budget.spend(2 + productions.len())?;
            // Early symbols must not always use up what the later ones could take.
            let allowed = if stack.is_empty() || self.random.u8(..4) > 0 { spare } else { 0 };
            let excess = |word: &Word| form.length(word) - form.lengths[symbol];
            let fitting = productions.iter().filter(|word| excess(word) <= allowed);
            let pick = self.random.u32(..fitting.clone().count().max(1) as u32);
            if let Some(chosen) = fitting.clone().nth(pick as usize) {
                spare -= excess(chosen);
                stack.extend(chosen.iter().rev());
            }
        }
        Ok(string)
    }

    fn sample(&mut self, letters: Word) -> Sample {
        let mut suffixes = vec![0; letters.len() + 1];
        for (at, &letter) in letters.iter().enumerate().rev() {
            let fresh = self.suffixes.len() as u32 + 1;
            suffixes[at] = *self.suffixes.entry((letter, suffixes[at + 1])).or_insert(fresh);
        }
        Sample { letters, suffixes }
    }

    pub fn derives(
        &mut self,
        form: &Greibach,
        word: &[Variable],
        sample: &Sample,
        budget: &mut Budget,
    ) -> bool {
        self.ends(form, word, sample, 0, budget) >> sample.letters.len() != 0
    }

    /// The places, as bits, at which a match of `word` that begins at `start` can end.
    ///
    /// Each level of the recursion reads a letter, so the length of the sample bounds its depth.
    fn ends(
        &mut self,
        form: &Greibach,
        word: &[Variable],
        sample: &Sample,
        start: usize,
        budget: &mut Budget,
    ) -> u64 {
        let mut places = 1u64 << start;
        for &symbol in word {
            let mut starts = std::mem::take(&mut places);
            while starts != 0 {
                let at = starts.trailing_zeros() as usize;
                starts &= starts - 1;
                budget.charge(1);
                places |= self.match_lengths(form, symbol, sample, at, budget) << at;
            }
        }
        places
    }

    fn match_lengths(
        &mut self,
        form: &Greibach,
        symbol: Variable,
        sample: &Sample,
        at: usize,
        budget: &mut Budget,
    ) -> u64 {
        let mut lengths = u64::from(form.lengths[symbol] == 0);
        let Some(&letter) = sample.letters.get(at) else { return lengths };
        if form.system.is_letter(symbol) {
            return u64::from(symbol == letter) << 1;
        }
        let key = (symbol, sample.suffixes[at]);
        if let Some(&known) = self.matches.get(&key) {
            return known;
        }
        budget.charge(4);
        for production in form.starting_with(symbol, letter) {
            lengths |= self.ends(form, &production[1..], sample, at + 1, budget) >> at;
        }
        self.matches.insert(key, lengths);
        lengths
    }
}
