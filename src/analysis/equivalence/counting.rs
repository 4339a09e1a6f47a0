//! Equality of bounded languages, such as `aⁿbⁿcᵐ`, by counting (Ginsburg and Spanier 1964).
//!
//! First a finite automaton is made that accepts every sentence of both grammars, and maybe more.
//! If none of its states lies on two cycles, a string is known by how often it takes each arc. The
//! counts of a grammar's sentences form a semilinear set, and two such sets can be compared.

use rustc_hash::FxHashMap;

use super::semilinear::{MOST_DIMENSIONS, Semilinear};
use super::system::{System, Variable, Word};
use crate::analysis::Dependencies;
use crate::automata::{ACCEPT, ArcOrder, Determinizer, Dfa, Minimizer, Nfa, PathGraph, START};
use crate::grammar::{Budget, OutOfBudget};

/// `system` must be simplified.
pub(super) fn are_equal(system: &System, budget: &mut Budget) -> Result<bool, OutOfBudget> {
    let envelope = budget.within(budget.left() / 8, |budget| envelope(system, budget))?;
    if envelope.arc_count() >= MOST_DIMENSIONS || !is_flat(&envelope) {
        return Ok(false);
    }
    let mut paths = Product::new(system, &envelope, budget)?.build(budget)?;
    paths.simplify(budget)?;
    let counts = counts(&paths, budget)?;
    let [first, second] = paths.roots[0];
    counts[first].equals(&counts[second], budget)
}

/// The minimal automaton of a regular language that includes those of both roots.
///
/// Each use of a recursive group gets a copy of the group, within which a nonterminal may return
/// to any of its uses (Mohri and Nederhof 2001).
fn envelope(system: &System, budget: &mut Budget) -> Result<Dfa<Variable>, OutOfBudget> {
    let groups = system.recursive_groups();
    let mut nfa = Nfa::new();
    let mut copies: Vec<_> = system.roots[0].iter().map(|&root| (root, START, ACCEPT)).collect();
    while let Some((root, from, to)) = copies.pop() {
        // Each member has a state to enter it by, and the next one to leave it by.
        let entry = nfa.add_states(2);
        nfa.add_arc(from, None, entry);
        nfa.add_arc(entry + 1, None, to);
        let mut entries = FxHashMap::from_iter([(root, entry)]);
        let mut members = vec![(root, entry)];
        while let Some((member, entry)) = members.pop() {
            for word in &system.productions[member] {
                budget.spend(8 + word.len() * 8)?;
                let mut here = entry;
                for &symbol in word {
                    let next = nfa.add_states(1);
                    if system.is_letter(symbol) {
                        nfa.add_arc(here, Some(symbol), next);
                    } else if groups[symbol] != groups[root] {
                        copies.push((symbol, here, next));
                    } else {
                        let inner = *entries.entry(symbol).or_insert_with(|| {
                            let inner = nfa.add_states(2);
                            members.push((symbol, inner));
                            inner
                        });
                        nfa.add_arc(here, None, inner);
                        nfa.add_arc(inner + 1, None, next);
                    }
                    here = next;
                }
                nfa.add_arc(here, None, entry + 1);
            }
        }
    }
    minimal(&nfa, budget)
}

fn minimal(nfa: &Nfa<Variable>, budget: &mut Budget) -> Result<Dfa<Variable>, OutOfBudget> {
    let mut determinizer = Determinizer::default();
    let subsets = determinizer.run(nfa, ArcOrder::FirstMention, |subset| {
        budget.spend(subset.steps + 16).map(|()| subset.accepts())
    })?;
    subsets.drop_dead_ends();
    let mut dfa = Dfa::default();
    Minimizer::default().minimize(subsets, nfa.symbols(), &mut dfa);
    Ok(dfa)
}

/// Whether each strongly connected part is at most one cycle. A path then has no choice but when
/// to leave a cycle, and never comes back to it.
fn is_flat(dfa: &Dfa<Variable>) -> bool {
    let mut graph = Dependencies::new(dfa.state_count());
    for (from, _, to) in dfa.arcs() {
        graph.add(from, to);
    }
    graph.components().all(|part| {
        let arcs_within =
            |state| dfa.arcs_of(state).iter().filter(|it| part.contains(&it.1)).count();
        part.iter().all(|&state| arcs_within(state) <= 1)
    })
}

/// A state, a variable, and the state to which some of its strings lead from the first.
type Triple = (usize, Variable, usize);

/// The system that derives the paths of an automaton in place of their strings (Bar-Hillel, Perles
/// and Shamir 1961). Its letters are the arcs.
struct Product<'a> {
    source: &'a System,
    dfa: &'a Dfa<Variable>,
    /// For each variable and state, the states that its strings lead to, as bits.
    targets: Vec<Vec<u64>>,
    result: System,
    variables: FxHashMap<Triple, Variable>,
    pending: Vec<(Triple, Variable)>,
}

impl<'a> Product<'a> {
    fn new(
        source: &'a System,
        dfa: &'a Dfa<Variable>,
        budget: &mut Budget,
    ) -> Result<Self, OutOfBudget> {
        let mut product = Self {
            source,
            dfa,
            targets: vec![vec![0; dfa.state_count()]; source.productions.len()],
            result: System::new(dfa.arc_count()),
            variables: FxHashMap::default(),
            pending: Vec::new(),
        };
        for (arc, (from, letter, to)) in dfa.arcs().enumerate() {
            product.targets[letter][from] = 1 << to;
            product.variables.insert((from, letter, to), arc);
        }
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            budget.spend(source.size() * dfa.state_count() * 2)?;
            for (left, word) in source.all_productions() {
                for from in dfa.states() {
                    let reached = product.reach(from, word);
                    has_grown |= reached & !product.targets[left][from] != 0;
                    product.targets[left][from] |= reached;
                }
            }
        }
        Ok(product)
    }

    fn states_in(&self, bits: u64) -> impl Iterator<Item = usize> + use<> {
        self.dfa.states().filter(move |state| bits >> state & 1 == 1)
    }

    /// The states that the strings of `word` lead to from `from`, as bits.
    fn reach(&self, from: usize, word: &[Variable]) -> u64 {
        let mut reached = 1 << from;
        for &symbol in word {
            reached = self.states_in(reached).fold(0, |bits, it| bits | self.targets[symbol][it]);
        }
        reached
    }

    fn variable(&mut self, triple: Triple) -> Variable {
        *self.variables.entry(triple).or_insert_with(|| {
            let variable = self.result.productions.len();
            self.result.productions.push(Vec::new());
            self.pending.push((triple, variable));
            variable
        })
    }

    fn build(mut self, budget: &mut Budget) -> Result<System, OutOfBudget> {
        let dfa = self.dfa;
        let roots = self.source.roots[0].map(|root| {
            let productions = dfa.finals().map(|end| vec![self.variable((0, root, end))]).collect();
            self.result.productions.push(productions);
            self.result.productions.len() - 1
        });
        self.result.roots.push(roots);
        while let Some(((from, left, to), variable)) = self.pending.pop() {
            for word in &self.source.productions[left] {
                let paths = self.paths(from, word, to, budget)?;
                self.result.productions[variable].extend(paths);
            }
        }
        Ok(self.result)
    }

    /// Each way to choose the states between the symbols of `word`.
    fn paths(
        &mut self,
        from: usize,
        word: &[Variable],
        to: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Word>, OutOfBudget> {
        let mut paths = vec![(from, Vec::new())];
        for (at, &symbol) in word.iter().enumerate() {
            for (here, path) in std::mem::take(&mut paths) {
                for next in self.states_in(self.targets[symbol][here]) {
                    budget.spend(8 + word.len() * 4)?;
                    if self.reach(next, &word[at + 1..]) >> to & 1 == 1 {
                        let step = self.variable((here, symbol, next));
                        paths.push((next, [path.as_slice(), &[step]].concat()));
                    }
                }
            }
        }
        Ok(paths.into_iter().filter(|(end, _)| *end == to).map(|(_, path)| path).collect())
    }
}

/// For each variable, the counts of the letters in its strings.
///
/// Each recursive group is solved by Newton's method. A group of n nonterminals needs at most n
/// steps after the first approximation (Esparza, Kiefer and Luttenberger 2007), and a linear one
/// needs one.
fn counts(system: &System, budget: &mut Budget) -> Result<Vec<Semilinear>, OutOfBudget> {
    let mut counts = vec![Semilinear::default(); system.productions.len()];
    for (letter, count) in counts.iter_mut().enumerate().take(system.letter_count) {
        *count = Semilinear::unit(system.letter_count, letter);
    }
    for group in system.components().filter(|group| !system.is_letter(group[0])) {
        let members_in = |word: &Word| word.iter().filter(|it| group.contains(it)).count();
        let words = group.iter().flat_map(|&member| &system.productions[member]);
        let is_linear = words.map(members_in).all(|count| count <= 1);
        let steps = if is_linear { 1 } else { group.len() + 1 };
        for _ in 0..steps {
            let solution = newton_step(system, &group, &counts, budget)?;
            if group.iter().zip(&solution).all(|(&member, new)| counts[member] == *new) {
                break;
            }
            for (&member, new) in group.iter().zip(solution) {
                counts[member] = new;
            }
        }
    }
    Ok(counts)
}

/// Solves the linear system in which at most one member in each production is unknown, and every
/// other symbol has its present `counts`.
fn newton_step(
    system: &System,
    group: &[Variable],
    counts: &[Semilinear],
    budget: &mut Budget,
) -> Result<Vec<Semilinear>, OutOfBudget> {
    let dimensions = system.letter_count;
    let sum = |symbols: &[Variable], budget: &mut Budget| {
        symbols
            .iter()
            .try_fold(Semilinear::zero(dimensions), |sum, &it| sum.plus(&counts[it], budget))
    };
    let mut equations = PathGraph::<Semilinear>::new(group.len());
    for (from, &member) in group.iter().enumerate() {
        for word in &system.productions[member] {
            budget.spend(8 + word.len() * group.len())?;
            equations.add(from, sum(word, budget)?, equations.exit());
            for (at, symbol) in word.iter().enumerate() {
                if let Some(to) = group.iter().position(|member| member == symbol) {
                    equations.add(from, sum(&[&word[..at], &word[at + 1..]].concat(), budget)?, to);
                }
            }
        }
    }
    let mut solution = Vec::new();
    for member in 0..group.len() {
        budget.spend(group.len() * group.len() * 8)?;
        let mut graph = equations.clone();
        graph.add(graph.entry(), Semilinear::zero(dimensions), member);
        while let Some(state) = graph.cheapest(|state| graph.route_count(state)) {
            let eliminated = graph.eliminate(state, |route| {
                let mut path = route.before.plus(route.after, budget).ok()?;
                if let Some(turn) = route.turn {
                    path = path.plus(&turn.star(dimensions, budget).ok()?, budget).ok()?;
                }
                Some([path])
            });
            eliminated.ok_or(OutOfBudget)?;
        }
        solution.push(graph.into_result().unwrap_or_default().reduced(budget)?);
    }
    Ok(solution)
}
