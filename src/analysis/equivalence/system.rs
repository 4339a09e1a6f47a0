//! The productions of two grammars, side by side over one alphabet.

use crate::analysis::{Analysis, Dependencies};
use crate::grammar::{Budget, OutOfBudget, RuleId, Symbol};
use crate::network::{Network, StateId};

/// A letter or a nonterminal. The letters have the lowest numbers.
pub(super) type Variable = usize;
/// A sentential form. It stands for the language that it derives.
pub(super) type Word = Vec<Variable>;

/// The length of a shortest string of a variable that derives none.
pub(super) const NO_STRING: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct System {
    pub letter_count: usize,
    /// By variable. A letter has none.
    pub productions: Vec<Vec<Word>>,
    /// The pairs of nonterminals whose languages are in question.
    pub roots: Vec<[Variable; 2]>,
}

impl System {
    pub fn new(letter_count: usize) -> Self {
        Self { letter_count, productions: vec![Vec::new(); letter_count], roots: Vec::new() }
    }

    /// The simplified system whose one pair of roots derives the sentences of the two grammars.
    pub fn of_languages(sides: [&Analysis; 2], budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let mut system = Self::new(sides[0].grammar().terminals.len());
        let roots = sides.map(|side| system.add_sentences(side.network()));
        system.roots.push(roots);
        system.simplify(budget)?;
        Ok(system)
    }

    /// Adds a nonterminal for each state, which derives the rest of its rule, and returns the
    /// first. `letter_of` may give a letter to stand for the calls of a rule. The end marker is a
    /// letter like any other.
    pub fn add_states(
        &mut self,
        network: &Network,
        letter_of: impl Fn(RuleId) -> Option<Variable>,
    ) -> Variable {
        let first = self.productions.len();
        let variable = |state: StateId| first + state.index();
        for state in network.all_states() {
            let mut productions = Vec::new();
            for arc in network.arcs(state) {
                let symbol = match arc.symbol {
                    Symbol::Terminal(terminal) => terminal.index(),
                    Symbol::Rule(rule) => {
                        letter_of(rule).unwrap_or(variable(network.initial(rule)))
                    }
                };
                productions.push(vec![symbol, variable(arc.to)]);
            }
            if network.is_final(state) {
                productions.push(Vec::new());
            }
            self.productions.push(productions);
        }
        first
    }

    /// Adds a network, and returns the nonterminal that derives its sentences.
    fn add_sentences(&mut self, network: &Network) -> Variable {
        let first = self.add_states(network, |_| None);
        let start = first + network.start().index();
        let end = network.grammar().end();
        if network.all_arcs().any(|arc| arc.symbol == end.into()) {
            self.remove_end_marker(first, end.index(), start)
        } else {
            start
        }
    }

    /// The end marker matches only when the input has ended, and consumes nothing. So `w` is a
    /// sentence if the axiom derives `w` followed by any number of end markers.
    ///
    /// Each state from `first` on becomes three nonterminals. It keeps its strings that have no end
    /// marker. Its *ended* copy derives ε if it has a string of end markers alone. Its *last* copy
    /// derives each `w` that it has with end markers after it. Returns the last copy of `start`.
    fn remove_end_marker(&mut self, first: Variable, end: Variable, start: Variable) -> Variable {
        let count = self.productions.len() - first;
        let ended = |state: Variable| state + count;
        let last = |state: Variable| state + 2 * count;
        self.productions.resize(first + 3 * count, Vec::new());
        for state in first..first + count {
            self.productions[last(state)].push(vec![ended(state)]);
            for production in std::mem::take(&mut self.productions[state]) {
                let [symbol, next] = production[..] else {
                    self.productions[state].push(Vec::new());
                    self.productions[ended(state)].push(Vec::new());
                    continue;
                };
                if symbol == end {
                    self.productions[ended(state)].push(vec![ended(next)]);
                    continue;
                }
                self.productions[state].push(production);
                self.productions[last(state)].push(vec![symbol, last(next)]);
                if !self.is_letter(symbol) {
                    self.productions[ended(state)].push(vec![ended(symbol), ended(next)]);
                    self.productions[last(state)].push(vec![last(symbol), ended(next)]);
                }
            }
        }
        last(start)
    }

    pub fn is_letter(&self, variable: Variable) -> bool {
        variable < self.letter_count
    }

    pub fn nonterminals(&self) -> std::ops::Range<Variable> {
        self.letter_count..self.productions.len()
    }

    /// Each production with its left side.
    pub fn all_productions(&self) -> impl Iterator<Item = (Variable, &Word)> {
        self.nonterminals().flat_map(|left| self.productions[left].iter().map(move |it| (left, it)))
    }

    /// Each symbol of each production, after the left side.
    pub fn uses(&self) -> impl Iterator<Item = (Variable, Variable)> {
        self.all_productions().flat_map(|(left, word)| word.iter().map(move |&it| (left, it)))
    }

    /// The groups of variables that use one another, each after all those that it uses.
    pub fn components(&self) -> impl Iterator<Item = Vec<Variable>> + use<> {
        let mut graph = Dependencies::new(self.productions.len());
        for (left, symbol) in self.uses() {
            graph.add(left, symbol);
        }
        graph.components()
    }

    /// For each variable, the number of its group among the [`Self::components`].
    pub fn recursive_groups(&self) -> Vec<usize> {
        let mut groups = vec![0; self.productions.len()];
        for (group, members) in self.components().enumerate() {
            for member in members {
                groups[member] = group;
            }
        }
        groups
    }

    /// The work of reading it once.
    pub fn size(&self) -> usize {
        self.productions.len() + self.all_productions().map(|(_, it)| it.len() + 1).sum::<usize>()
    }

    pub fn has_equal_roots(&self) -> bool {
        self.roots.iter().all(|[first, second]| first == second)
    }

    /// The system in which every string is written backwards.
    pub fn mirrored(&self) -> Self {
        let mut mirrored = self.clone();
        for word in mirrored.productions.iter_mut().flatten() {
            word.reverse();
        }
        mirrored
    }

    /// For each variable, the length of its shortest string.
    ///
    /// A production is looked at again whenever one of its symbols has got shorter.
    pub fn shortest_lengths(&self, budget: &mut Budget) -> Result<Vec<usize>, OutOfBudget> {
        budget.spend(self.size())?;
        let mut lengths = vec![NO_STRING; self.productions.len()];
        lengths[..self.letter_count].fill(1);
        let mut uses = vec![Vec::new(); lengths.len()];
        let mut pending = std::collections::VecDeque::new();
        for production @ (_, word) in self.all_productions() {
            pending.push_back(production);
            for &symbol in word {
                uses[symbol].push(production);
            }
        }
        while let Some((left, word)) = pending.pop_front() {
            budget.spend(1 + word.len() / 2)?;
            let length = word_length(word, &lengths);
            if length < lengths[left] {
                lengths[left] = length;
                pending.extend(&uses[left]);
            }
        }
        Ok(lengths)
    }
}

/// The length of a shortest string of `word`. Lengths can be exponential, so they saturate.
pub(super) fn word_length(word: &[Variable], lengths: &[usize]) -> usize {
    let mut total: usize = 0;
    for &symbol in word {
        if lengths[symbol] == NO_STRING {
            return NO_STRING;
        }
        total = total.saturating_add(lengths[symbol]).min(NO_STRING - 1);
    }
    total
}
