//! Changes to a [`System`] that keep the language of each root.

use rustc_hash::FxHashMap;

use super::system::{NO_STRING, System, Variable, Word, word_length};
use crate::automata::reachable;
use crate::grammar::{Budget, OutOfBudget};

/// The longest production that inlining makes, and the most that it gives one nonterminal.
const LONGEST_INLINED: usize = 12;
const MOST_ALTERNATIVES: usize = 24;

/// Which nonterminals are written out in the productions that use them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inlining {
    /// Those with one production. Common prefixes stay merged, so LL(1) rules stay LL(1).
    Chains,
    /// Also those that are used once. That gives back the productions of a textbook.
    Alternatives,
}

impl System {
    /// Drops what is useless, and merges the nonterminals that are the same but for their names.
    pub fn simplify(&mut self, budget: &mut Budget) -> Result<(), OutOfBudget> {
        let lengths = self.shortest_lengths(budget)?;
        budget.spend(self.size() * 4)?;
        for productions in &mut self.productions {
            productions.retain(|word| word_length(word, &lengths) != NO_STRING);
        }
        self.erase_empty_symbols();
        let classes = self.alike_classes(&lengths, budget)?;
        self.keep_reachable(&classes);
        Ok(())
    }

    /// Erases each use of a nonterminal that derives nothing but ε. All must be productive.
    fn erase_empty_symbols(&mut self) {
        let used_by = self.uses().map(|(left, symbol)| (symbol, left));
        let has_letter = reachable(self.productions.len(), used_by, 0..self.letter_count);
        for word in self.productions.iter_mut().flatten() {
            word.retain(|&symbol| has_letter[symbol]);
        }
    }

    /// For each variable, the first that has the same productions up to this very relation.
    ///
    /// Variables start in one class for each shortest length, and a class is split while its
    /// members' productions differ in their classes. In the end, a derivation from one member can
    /// be copied step by step from any other, so they have one language.
    fn alike_classes(
        &self,
        lengths: &[usize],
        budget: &mut Budget,
    ) -> Result<Vec<Variable>, OutOfBudget> {
        let mut classes: Vec<Variable> = (0..self.productions.len()).collect();
        let mut first_of_length = FxHashMap::default();
        for variable in self.nonterminals() {
            classes[variable] = *first_of_length.entry(lengths[variable]).or_insert(variable);
        }
        let size = self.size();
        loop {
            budget.spend(size * 2)?;
            let mut refined = classes.clone();
            let mut first_of_shape = FxHashMap::default();
            for variable in self.nonterminals() {
                let shape = (classes[variable], renamed(&self.productions[variable], &classes));
                refined[variable] = *first_of_shape.entry(shape).or_insert(variable);
            }
            if refined == classes {
                return Ok(classes);
            }
            classes = refined;
        }
    }

    /// Keeps one nonterminal for each class that the roots reach.
    fn keep_reachable(&mut self, classes: &[Variable]) {
        let uses = self.uses().map(|(left, symbol)| (classes[left], classes[symbol]));
        let roots = self.roots.iter().flatten().map(|&root| classes[root]);
        let is_reached = reachable(classes.len(), uses, roots);
        let kept: Vec<Variable> =
            (0..classes.len()).filter(|&it| self.is_letter(it) || is_reached[it]).collect();
        let number = |class: &Variable| kept.partition_point(|other| other < class);
        let numbers: Vec<Variable> = classes.iter().map(number).collect();
        self.productions =
            kept.iter().map(|&it| renamed(&self.productions[it], &numbers)).collect();
        for root in self.roots.iter_mut().flatten() {
            *root = numbers[*root];
        }
    }

    /// A simplified copy with some nonterminals written out. The system must be simplified.
    pub fn inlined(&self, inlining: Inlining, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let mut system = self.clone();
        let mut users = vec![Vec::new(); system.productions.len()];
        for (left, symbol) in self.uses() {
            users[symbol].push(left);
        }
        for variable in system.nonterminals().rev() {
            let own = system.productions[variable].clone();
            let is_root = system.roots.iter().flatten().any(|&root| root == variable);
            let is_used_once = users[variable].len() == 1 && !is_root;
            let is_wanted = own.len() == 1 || inlining == Inlining::Alternatives && is_used_once;
            if !is_wanted || own.iter().any(|word| word.contains(&variable)) {
                continue;
            }
            let mut is_gone = !is_root;
            let own_users = std::mem::take(&mut users[variable]);
            for &user in &own_users {
                budget.spend(4 * (system.productions[user].len() + own.len()))?;
                is_gone &= substitute(&mut system.productions[user], variable, &own);
            }
            for &symbol in own.iter().flatten() {
                budget.spend(own_users.len() + users[symbol].len() / 8)?;
                if is_gone {
                    users[symbol].retain(|&user| user != variable);
                }
                users[symbol].extend(&own_users);
            }
        }
        system.simplify(budget)?;
        Ok(system)
    }
}

/// The sorted productions with each symbol replaced by its entry in `names`.
fn renamed(productions: &[Word], names: &[Variable]) -> Vec<Word> {
    let rename = |word: &Word| word.iter().map(|&symbol| names[symbol]).collect();
    let mut productions: Vec<Word> = productions.iter().map(rename).collect();
    productions.sort_unstable();
    productions.dedup();
    productions
}

/// Puts each of `alternatives` in place of one use of `variable`, unless that makes too much.
fn substitute(productions: &mut Vec<Word>, variable: Variable, alternatives: &[Word]) -> bool {
    let find = |(index, word): (usize, &Word)| {
        word.iter().position(|&symbol| symbol == variable).map(|at| (index, at))
    };
    let Some((index, at)) = productions.iter().enumerate().find_map(find) else { return true };
    let word = &productions[index];
    let is_too_long = alternatives.iter().any(|it| it.len() + word.len() - 1 > LONGEST_INLINED);
    let is_too_many =
        alternatives.len() > 1 && productions.len() + alternatives.len() > MOST_ALTERNATIVES;
    if is_too_long || is_too_many {
        return false;
    }
    let word = productions.swap_remove(index);
    for alternative in alternatives {
        productions.push([&word[..at], alternative, &word[at + 1..]].concat());
    }
    true
}
