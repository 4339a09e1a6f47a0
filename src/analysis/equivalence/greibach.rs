//! Greibach normal form: each production is empty or begins with a letter.
//!
//! In this form the derivative of a word by a letter is a finite set of words, even if the grammar
//! was left-recursive.
//!
//! A symbol *leads* a production if only nullable symbols stand before it. The first letter of a
//! string comes through a chain of leading symbols. Where nonterminals lead one another in a cycle,
//! the left-corner transform (Rosenkrantz 1967) turns the chain round: `X` becomes the strings that
//! enter the cycle at some `Y`, each followed by a *climb*, a new nonterminal for the tails of the
//! productions on the way from `Y` up to `X`.

use rustc_hash::FxHashMap;

use super::system::{System, Variable, Word, word_length};
use crate::analysis::Dependencies;
use crate::automata::reachable;
use crate::grammar::{Budget, OutOfBudget};

/// Languages as words in a simplified system in Greibach form.
pub(super) struct Greibach {
    /// The productions of each variable are sorted. That of a letter is the letter itself.
    pub system: System,
    pub lengths: Vec<usize>,
    /// The nonterminals that were made after the conversion.
    by_productions: FxHashMap<Vec<Word>, Variable>,
}

impl Greibach {
    /// `source` must be simplified.
    pub fn new(source: &System, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let mut system = Conversion::new(source, budget)?.run(budget)?;
        system.simplify(budget)?;
        let lengths = system.shortest_lengths(budget)?;
        for letter in 0..system.letter_count {
            system.productions[letter] = vec![vec![letter]];
        }
        Ok(Self { system, lengths, by_productions: FxHashMap::default() })
    }

    pub fn length(&self, word: &[Variable]) -> usize {
        word_length(word, &self.lengths)
    }

    pub fn is_nullable(&self, word: &[Variable]) -> bool {
        word.iter().all(|&symbol| self.lengths[symbol] == 0)
    }

    /// The productions of `variable` that begin with `letter`.
    pub fn starting_with(&self, variable: Variable, letter: Variable) -> &[Word] {
        let all = &self.system.productions[variable];
        let start = all.partition_point(|word| word.first() < Some(&letter));
        let end = all.partition_point(|word| word.first() <= Some(&letter));
        &all[start..end]
    }

    /// Words that begin with a letter and together derive the non-empty strings of `words`, sorted.
    pub fn expand(&self, words: &[Word], budget: &mut Budget) -> Result<Vec<Word>, OutOfBudget> {
        let mut expanded = Vec::new();
        for word in words {
            for (symbol, tail) in leading(word, &self.lengths) {
                append_all(&mut expanded, &self.system.productions[symbol], tail, budget)?;
            }
        }
        expanded.sort_unstable();
        expanded.dedup();
        Ok(expanded)
    }

    /// The words for what can follow `string` in the language of `words`, sorted.
    pub fn derive(
        &self,
        words: &[Word],
        string: &[Variable],
        budget: &mut Budget,
    ) -> Result<Vec<Word>, OutOfBudget> {
        let mut words = words.to_vec();
        for &letter in string {
            let mut derived = Vec::new();
            for (symbol, tail) in words.iter().flat_map(|word| leading(word, &self.lengths)) {
                for production in self.starting_with(symbol, letter) {
                    budget.spend(4 + production.len() + tail.len())?;
                    derived.push([&production[1..], tail].concat());
                }
            }
            derived.sort_unstable();
            derived.dedup();
            words = derived;
        }
        Ok(words)
    }

    /// A word for the union of some productions in Greibach form, which must be sorted.
    pub fn union(&mut self, productions: Vec<Word>) -> Word {
        if let [only] = &productions[..] {
            return only.clone();
        }
        let variable = self.by_productions.entry(productions).or_insert_with_key(|productions| {
            let lengths = productions.iter().map(|word| word_length(word, &self.lengths));
            self.lengths.push(lengths.min().unwrap_or(super::system::NO_STRING));
            self.system.productions.push(productions.clone());
            self.lengths.len() - 1
        });
        vec![*variable]
    }
}

/// Each leading symbol of `word`, with the symbols after it.
fn leading<'w>(
    word: &'w [Variable],
    lengths: &[usize],
) -> impl Iterator<Item = (Variable, &'w [Variable])> + use<'w> {
    let count = word.iter().position(|&it| lengths[it] > 0).map_or(word.len(), |at| at + 1);
    (0..count).map(move |at| (word[at], &word[at + 1..]))
}

/// Adds to `words` each of `fronts` that is not empty, followed by `tail`.
fn append_all(
    words: &mut Vec<Word>,
    fronts: &[Word],
    tail: &[Variable],
    budget: &mut Budget,
) -> Result<(), OutOfBudget> {
    for front in fronts.iter().filter(|front| !front.is_empty()) {
        budget.spend(4 + front.len() + tail.len())?;
        words.push([front, tail].concat());
    }
    Ok(())
}

/// A production in which one member of a cycle leads another. Both are indices into the cycle.
struct Link<'a> {
    child: usize,
    parent: usize,
    tail: &'a [Variable],
}

/// Nonterminals that lead one another.
struct Cycle<'a> {
    size: usize,
    links: Vec<Link<'a>>,
    first_climb: Variable,
}

impl Cycle<'_> {
    fn climb(&self, from: usize, to: usize) -> Variable {
        self.first_climb + from * self.size + to
    }
}

struct Conversion<'a> {
    source: &'a System,
    lengths: Vec<usize>,
    result: System,
}

impl<'a> Conversion<'a> {
    fn new(source: &'a System, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let mut result = source.clone();
        for letter in 0..source.letter_count {
            result.productions[letter] = vec![vec![letter]];
        }
        Ok(Self { source, lengths: source.shortest_lengths(budget)?, result })
    }

    fn run(mut self, budget: &mut Budget) -> Result<System, OutOfBudget> {
        let mut leads = Dependencies::new(self.lengths.len());
        for (left, word) in self.source.all_productions() {
            for (symbol, _) in leading(word, &self.lengths) {
                leads.add(left, symbol);
            }
        }
        let mut cycles = Vec::new();
        for mut group in leads.components().filter(|it| !self.source.is_letter(it[0])) {
            group.sort_unstable();
            cycles.extend(self.convert_group(&group, budget)?);
        }
        // A tail may begin with any nonterminal, so the climbs wait until all those are converted.
        for cycle in &cycles {
            self.fill_climbs(cycle, budget)?;
        }
        for letter in 0..self.source.letter_count {
            self.result.productions[letter].clear();
        }
        Ok(self.result)
    }

    /// Converts a strongly connected group. All that lead its members from outside are converted.
    fn convert_group(
        &mut self,
        group: &[Variable],
        budget: &mut Budget,
    ) -> Result<Option<Cycle<'a>>, OutOfBudget> {
        let mut links = Vec::new();
        let mut entries = vec![Vec::new(); group.len()];
        for (parent, &member) in group.iter().enumerate() {
            let productions = self.source.productions[member].iter();
            for (symbol, tail) in productions.flat_map(|word| leading(word, &self.lengths)) {
                match group.binary_search(&symbol) {
                    Ok(child) => links.push(Link { child, parent, tail }),
                    Err(_) => {
                        let fronts = &self.result.productions[symbol];
                        append_all(&mut entries[parent], fronts, tail, budget)?;
                    }
                }
            }
        }
        if links.is_empty() {
            self.set(group[0], entries.swap_remove(0), self.lengths[group[0]] == 0);
            return Ok(None);
        }
        let size = group.len();
        budget.spend(size.saturating_mul(size).saturating_mul(8))?;
        let cycle = Cycle { size, links, first_climb: self.result.productions.len() };
        self.result.productions.resize(cycle.first_climb + size * size, Vec::new());
        for (to, &member) in group.iter().enumerate() {
            let mut productions = Vec::new();
            for (from, fronts) in entries.iter().enumerate() {
                append_all(&mut productions, fronts, &[cycle.climb(from, to)], budget)?;
            }
            self.set(member, productions, self.lengths[member] == 0);
        }
        Ok(Some(cycle))
    }

    /// A climb passes some links whose tails are empty, and then ends or reads from a tail.
    fn fill_climbs(&mut self, cycle: &Cycle, budget: &mut Budget) -> Result<(), OutOfBudget> {
        for from in 0..cycle.size {
            budget.spend(cycle.links.len() * 4)?;
            let silent = cycle.links.iter().filter(|it| word_length(it.tail, &self.lengths) == 0);
            let is_passed = reachable(cycle.size, silent.map(|it| (it.child, it.parent)), [from]);
            let mut steps = Vec::new();
            for link in cycle.links.iter().filter(|link| is_passed[link.child]) {
                let mut fronts = Vec::new();
                for (symbol, rest) in leading(link.tail, &self.lengths) {
                    append_all(&mut fronts, &self.result.productions[symbol], rest, budget)?;
                }
                steps.push((fronts, link.parent));
            }
            for (to, &can_end) in is_passed.iter().enumerate() {
                budget.spend(steps.len())?;
                let mut productions = Vec::new();
                for (fronts, parent) in &steps {
                    append_all(&mut productions, fronts, &[cycle.climb(*parent, to)], budget)?;
                }
                self.set(cycle.climb(from, to), productions, can_end);
            }
        }
        Ok(())
    }

    fn set(&mut self, variable: Variable, mut productions: Vec<Word>, is_nullable: bool) {
        if is_nullable {
            productions.push(Vec::new());
        }
        productions.sort_unstable();
        productions.dedup();
        self.result.productions[variable] = productions;
    }
}
