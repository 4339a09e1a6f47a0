//! The ways to reduce a goal to others without reading a letter.
//!
//! Each plan is sound by its form alone, because concatenation and union are monotone: if its
//! goals hold for the strings up to some length, so does the goal that it serves. Samples only
//! choose among plans.

use super::goal::Goal;
use super::induction::Prover;
use super::system::{Variable, Word};
use crate::grammar::OutOfBudget;

/// Goals that together imply another.
pub(super) type Plan = Vec<Goal>;

/// The most symbols of a head that is split off, in an equation and in an inclusion.
const LONGEST_EQUATION_HEAD: usize = 8;
const LONGEST_INCLUSION_HEAD: usize = 2;
/// How many strings of a head are tried for splitting, and how many facts for replacing.
const HEAD_STRINGS: usize = 2;
const FACTS_TRIED: usize = 2;

impl Prover {
    /// Drops the words on the right that no sample of the left needs.
    pub(super) fn narrowings(&mut self, goal: &Goal) -> Result<Vec<Plan>, OutOfBudget> {
        if goal.right.len() < 2 {
            return Ok(Vec::new());
        }
        let mut plans = Vec::new();
        for kept in self.covers(&goal.left, &goal.right)? {
            if kept.len() < goal.right.len() {
                let right = kept.iter().map(|&index| goal.right[index].clone()).collect();
                plans.push(vec![Goal::inclusion(goal.left.clone(), right)]);
            }
        }
        Ok(plans)
    }

    /// Small sets of `words`, by index, that derive every sample of `left`: each single word that
    /// does, or else one set from which no word can be dropped.
    fn covers(&mut self, left: &Word, words: &[Word]) -> Result<Vec<Vec<usize>>, OutOfBudget> {
        let samples = self.samples.of(&self.form, left, &mut self.budget)?;
        let all = (1u64 << samples.len()) - 1;
        let mut derived = Vec::new();
        for word in words {
            let mut bits = 0;
            for (index, sample) in samples.iter().enumerate() {
                let derives = self.samples.derives(&self.form, word, sample, &mut self.budget);
                bits |= u64::from(derives) << index;
            }
            self.budget.spend(words.len())?;
            derived.push(bits);
        }
        let is_cover = |kept: &[usize]| kept.iter().fold(0, |bits, &it| bits | derived[it]) == all;
        let mut kept: Vec<usize> = (0..words.len()).collect();
        kept.sort_by_key(|&index| words[index].len());
        let singles: Vec<Vec<usize>> =
            kept.iter().map(|&index| vec![index]).filter(|single| is_cover(single)).collect();
        if !singles.is_empty() || !is_cover(&kept) {
            return Ok(singles);
        }
        for place in (0..kept.len()).rev() {
            let dropped = kept.remove(place);
            if !is_cover(&kept) {
                kept.insert(place, dropped);
            }
        }
        Ok(vec![kept])
    }

    /// `α β = γ δ` follows from `α = γ` and `β = δ`.
    pub(super) fn equation_cuts(&mut self, goal: &Goal) -> Result<Vec<Plan>, OutOfBudget> {
        let mut plans = Vec::new();
        for (head, tail) in proper_cuts(&goal.left) {
            for (other_head, other_tail) in proper_cuts(&goal.right[0]) {
                self.budget.spend(2)?;
                if self.form.length(head) == self.form.length(other_head) {
                    self.budget.spend(goal.size())?;
                    plans.push(vec![
                        Goal::equation(head.to_vec(), other_head.to_vec()),
                        Goal::equation(tail.to_vec(), other_tail.to_vec()),
                    ]);
                }
            }
        }
        Ok(plans)
    }

    /// `α β = γ δ` follows from `α Z = γ` and `β = Z δ`, for any language `Z`.
    ///
    /// `Z` is guessed as what is left of `γ` after a shortest string of `α`, and can begin `β`. In
    /// LL(1) grammars that is right if `γ` is long enough. This is the splitting of Korenjak and
    /// Hopcroft (1966), with the restriction by which Olshansky and Pnueli (1977) allow for ε.
    pub(super) fn equation_splits(&mut self, goal: &Goal) -> Result<Vec<Plan>, OutOfBudget> {
        let mut plans = Vec::new();
        for [one, other] in [[&goal.left, &goal.right[0]], [&goal.right[0], &goal.left]] {
            for (head, tail) in proper_cuts(one).take(LONGEST_EQUATION_HEAD) {
                let samples = self.samples.of(&self.form, head, &mut self.budget)?;
                let Some(shortest) = samples.first() else { break };
                let beginnings = self.form.expand(&[tail.to_vec()], &mut self.budget)?;
                let firsts: Vec<Variable> = beginnings.iter().map(|word| word[0]).collect();
                for (other_head, other_tail) in proper_cuts(other) {
                    let middle = self.remainder(other_head, &shortest.letters, &firsts)?;
                    let Some(middle) = middle else { continue };
                    plans.push(vec![
                        Goal::equation([head, &middle].concat(), other_head.to_vec()),
                        Goal::equation(tail.to_vec(), [&middle, other_tail].concat()),
                    ]);
                    // A head that is not used up leaves nothing to guess, so longer ones add nothing.
                    if !self.form.is_nullable(&middle) {
                        break;
                    }
                }
            }
        }
        Ok(plans)
    }

    /// What can follow `string` in `word`, and is empty or begins with one of `firsts`.
    fn remainder(
        &mut self,
        word: &[Variable],
        string: &[Variable],
        firsts: &[Variable],
    ) -> Result<Option<Word>, OutOfBudget> {
        let mut derived = self.form.derive(&[word.to_vec()], string, &mut self.budget)?;
        let mut productions = self.form.expand(&derived, &mut self.budget)?;
        let count = productions.len();
        productions.retain(|production| firsts.binary_search(&production[0]).is_ok());
        if productions.len() == count && derived.len() == 1 {
            return Ok(derived.pop());
        }
        if derived.iter().any(|word| self.form.is_nullable(word)) {
            productions.insert(0, Vec::new());
        }
        Ok((!productions.is_empty()).then(|| self.form.union(productions)))
    }

    /// `α β ⊆ R` follows from `α ⊆ Γ` and `β ⊆ Δ`, if `R` has all the words of `Γ Δ`.
    pub(super) fn inclusion_cuts(&mut self, goal: &Goal) -> Result<Vec<Plan>, OutOfBudget> {
        self.budget.spend(goal.size() * goal.size())?;
        let mut products = by_common_suffix(&goal.right);
        products.extend(by_common_prefix(&goal.right));
        products.sort_unstable();
        products.dedup();
        let mut plans = Vec::new();
        for [heads, tails] in products {
            let least = |words: &[Word]| words.iter().map(|word| self.form.length(word)).min();
            for at in 0..=goal.left.len() {
                let (head, tail) = goal.left.split_at(at);
                if least(&heads) <= Some(self.form.length(head))
                    && least(&tails) <= Some(self.form.length(tail))
                {
                    self.budget.spend(goal.size() + 16)?;
                    plans.push(vec![
                        Goal::inclusion(head.to_vec(), heads.clone()),
                        Goal::inclusion(tail.to_vec(), tails.clone()),
                    ]);
                }
            }
        }
        Ok(plans)
    }

    /// `α β ⊆ R` follows from `α Z ⊆ Γ` and `β ⊆ Z δ`, if `R` has all the words of `Γ δ`.
    ///
    /// `Z` is guessed among the words for what is left of `Γ` after a string of `α`. With an empty
    /// `δ`, this keeps the left side from growing in an ambiguous grammar.
    pub(super) fn inclusion_splits(&mut self, goal: &Goal) -> Result<Vec<Plan>, OutOfBudget> {
        let mut products = by_common_suffix(&goal.right);
        products.retain(|[heads, _]| heads.len() == goal.right.len());
        products.push([goal.right.clone(), vec![Vec::new()]]);
        let mut plans = Vec::new();
        for (head, tail) in proper_cuts(&goal.left).take(LONGEST_INCLUSION_HEAD) {
            let samples = self.samples.of(&self.form, head, &mut self.budget)?;
            for sample in samples.iter().take(HEAD_STRINGS) {
                for [heads, suffix] in &products {
                    let middles = self.form.derive(heads, &sample.letters, &mut self.budget)?;
                    let ends: Vec<Word> =
                        middles.iter().map(|it| [it.as_slice(), &suffix[0]].concat()).collect();
                    for kept in self.covers(&tail.to_vec(), &ends)? {
                        let front = |&it: &usize| [head, &middles[it]].concat();
                        let mut plan: Plan = kept
                            .iter()
                            .map(|it| Goal::inclusion(front(it), heads.clone()))
                            .collect();
                        let ends = kept.iter().map(|&it| ends[it].clone()).collect();
                        plan.push(Goal::inclusion(tail.to_vec(), ends));
                        plans.push(plan);
                    }
                }
            }
        }
        Ok(plans)
    }

    /// Replaces a prefix or a suffix of the left side by the words that are known to include it.
    /// This is the B-transformation of Madhavan, Mayer, Gulwani and Kuncak (2015).
    pub(super) fn replacements(&mut self, goal: &Goal) -> Result<Vec<Plan>, OutOfBudget> {
        let left = goal.left.as_slice();
        let prefixes = (1..=left.len()).map(|end| 0..end);
        let suffixes = (1..left.len()).map(|start| start..left.len());
        let mut plans = Vec::new();
        for part in prefixes.chain(suffixes) {
            for words in self.facts.supersets_of(&left[part.clone()]).iter().rev().take(FACTS_TRIED)
            {
                self.budget.spend(words.len() * goal.size())?;
                let replaced =
                    |word: &Word| [&left[..part.start], word, &left[part.end..]].concat();
                let goals =
                    words.iter().map(|it| Goal::inclusion(replaced(it), goal.right.clone()));
                plans.push(goals.collect());
            }
        }
        Ok(plans)
    }
}

/// Each way to cut a word in two that are not empty.
fn proper_cuts(word: &[Variable]) -> impl Iterator<Item = (&[Variable], &[Variable])> {
    (1..word.len()).map(|at| word.split_at(at))
}

/// For each proper prefix of one of `words`: that prefix, and all that follows it in them.
fn by_common_prefix(words: &[Word]) -> Vec<[Vec<Word>; 2]> {
    let mut prefixes: Vec<_> = words.iter().flat_map(|it| proper_cuts(it)).map(|it| it.0).collect();
    prefixes.sort_unstable();
    prefixes.dedup();
    let product = |prefix: &[Variable]| {
        let tails = words.iter().filter_map(|word| word.strip_prefix(prefix));
        [vec![prefix.to_vec()], tails.map(<[_]>::to_vec).collect()]
    };
    prefixes.into_iter().map(product).collect()
}

/// For each proper suffix of one of `words`: all that precedes it in them, and that suffix.
fn by_common_suffix(words: &[Word]) -> Vec<[Vec<Word>; 2]> {
    let mut suffixes: Vec<_> = words.iter().flat_map(|it| proper_cuts(it)).map(|it| it.1).collect();
    suffixes.sort_unstable();
    suffixes.dedup();
    let product = |suffix: &[Variable]| {
        let heads = words.iter().filter_map(|word| word.strip_suffix(suffix));
        [heads.map(<[_]>::to_vec).collect(), vec![suffix.to_vec()]]
    };
    suffixes.into_iter().map(product).collect()
}
