//! The machine of one rule, in a form that can be cut and joined.
//!
//! Some rewrites are plain on machines and awkward on expressions: a call can be opened on one
//! path alone, and the subset construction then merges whatever begins alike.

use rustc_hash::FxHashMap;

use super::term::{Shape, Term};
use crate::grammar::Budget;
use crate::grammar::{DrawnArc, DrawnState, RuleId, Span, Symbol};
use crate::network::{Labelled, Minimizer, Network};

/// The most work for one machine, so that a hard one leaves some for the others.
const MOST_WORK: usize = 400_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub is_final: bool,
    pub arcs: Vec<(Symbol, usize)>,
}

/// A deterministic machine. The first state is the initial one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Machine {
    pub states: Vec<State>,
}

impl Machine {
    pub fn of_rule(network: &Network, rule: RuleId) -> Self {
        let first = network.initial(rule).index();
        let states = network.states(rule).map(|state| State {
            is_final: network.is_final(state),
            arcs: network.arcs(state).map(|arc| (arc.symbol, arc.to.index() - first)).collect(),
        });
        Self { states: states.collect() }
    }

    pub fn of_term(term: &Term, budget: &mut Budget) -> Option<Self> {
        budget.spend(term.size()).ok()?;
        Nfa::of_term(term).minimal(budget)
    }

    pub fn drawn(&self) -> Vec<DrawnState> {
        let span = Span::default();
        let states = self.states.iter().zip(0..).map(|(state, number)| {
            let arcs = state.arcs.iter().map(|&(symbol, to)| DrawnArc { symbol, to, span });
            DrawnState { number, is_final: state.is_final, span, arcs: arcs.collect() }
        });
        states.collect()
    }

    /// Each arc as its source, symbol and target.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, Symbol, usize)> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(from, state)| state.arcs.iter().map(move |&(by, to)| (from, by, to)))
    }

    pub fn arc_count(&self) -> usize {
        self.states.iter().map(|state| state.arcs.len()).sum()
    }

    pub fn only_returns(&self, state: usize) -> bool {
        self.states[state].is_final && self.states[state].arcs.is_empty()
    }

    /// Whether `whole` has every move that `part` has.
    pub fn includes(&self, whole: usize, part: usize) -> bool {
        let (whole, part) = (&self.states[whole], &self.states[part]);
        (whole.is_final || !part.is_final) && part.arcs.iter().all(|arc| whole.arcs.contains(arc))
    }

    /// Turns the calls by which `rule` ends in itself into jumps to its start.
    ///
    /// A call counts as the end if what may follow it could as well follow at any end of the rule,
    /// for then the inner call can take that text itself: `E -> a ('+' E)*` is `a ('+' a)*`.
    pub fn with_loops(&self, rule: RuleId, budget: &mut Budget) -> Option<Self> {
        let finals: Vec<usize> = self.finals().collect();
        let mut jumps = Vec::new();
        for (from, _, to) in self.arcs().filter(|arc| arc.1 == rule.into()) {
            budget.spend(finals.len() * (1 + self.states[to].arcs.len().pow(2))).ok()?;
            if self.states[to].is_final && finals.iter().all(|&end| self.includes(end, to)) {
                jumps.push(from);
            }
        }
        jumps.first()?;
        self.rebuilt(budget, |from, symbol, to| {
            match symbol == rule.into() && jumps.contains(&from) {
                true => (None, 0),
                false => (Some(symbol), to),
            }
        })
    }

    /// The minimal machine in which each arc has the symbol, if any, and target that `change` gives.
    pub fn rebuilt(
        &self,
        budget: &mut Budget,
        change: impl Fn(usize, Symbol, usize) -> (Option<Symbol>, usize),
    ) -> Option<Self> {
        let mut nfa = Nfa::new();
        let base = nfa.reserve(self.states.len());
        nfa.link(Nfa::START, None, base);
        for (from, symbol, to) in self.arcs() {
            let (symbol, to) = change(from, symbol, to);
            nfa.link(base + from, symbol, base + to);
        }
        self.finals().for_each(|end| nfa.link(base + end, None, Nfa::EXIT));
        nfa.minimal(budget)
    }

    pub fn finals(&self) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(|&state| self.states[state].is_final)
    }
}

impl Term {
    /// Whether each symbol that it reads has just one place in it, whatever came before. A term
    /// too large to tell has not.
    pub(super) fn is_deterministic(&self) -> bool {
        let subsets =
            Nfa::of_term(self).subsets(&mut Budget::of((self.size() * 100 + 1000) as u64));
        subsets.is_some_and(|(_, has_merged)| !has_merged)
    }
}

/// A machine under construction, which may have empty arcs.
pub(super) struct Nfa {
    arcs: Vec<Vec<(Option<Symbol>, usize)>>,
}

impl Nfa {
    pub const START: usize = 0;
    pub const EXIT: usize = 1;

    pub fn new() -> Self {
        Self { arcs: vec![Vec::new(); 2] }
    }

    /// Adds `count` states and gives the first.
    pub fn reserve(&mut self, count: usize) -> usize {
        self.arcs.resize(self.arcs.len() + count, Vec::new());
        self.arcs.len() - count
    }

    pub fn link(&mut self, from: usize, symbol: Option<Symbol>, to: usize) {
        self.arcs[from].push((symbol, to));
    }

    fn of_term(term: &Term) -> Self {
        let mut nfa = Self::new();
        nfa.add(term, Self::START, Self::EXIT);
        nfa
    }

    fn add(&mut self, term: &Term, from: usize, to: usize) {
        match term.shape() {
            Shape::Symbol(symbol) => self.link(from, Some(*symbol), to),
            Shape::Sequence(items) => {
                let mut here = from;
                for item in items {
                    let next = self.reserve(1);
                    self.add(item, here, next);
                    here = next;
                }
                self.link(here, None, to);
            }
            Shape::Choice(_) | Shape::Option(_) => {
                term.parts().iter().for_each(|part| self.add(part, from, to));
            }
            Shape::Star(body) | Shape::Plus(body) => {
                let turn = self.reserve(2);
                self.link(from, None, turn);
                self.add(body, turn, turn + 1);
                self.link(turn + 1, None, turn);
                self.link(turn + 1, None, to);
            }
        }
        if matches!(term.shape(), Shape::Option(_) | Shape::Star(_)) {
            self.link(from, None, to);
        }
    }

    /// The arcs with a symbol that `members` reach over empty ones, in the order of the rule, and
    /// whether they reach the exit. `seen` holds `mark` for the states visited.
    fn closure(&self, members: &[usize], seen: &mut [usize], mark: usize) -> (State, usize) {
        let mut pending: Vec<_> = members.iter().rev().map(|&member| (None, member)).collect();
        let (mut arcs, mut steps) = (Vec::new(), 0);
        while let Some((symbol, to)) = pending.pop() {
            steps += 1;
            match symbol {
                Some(symbol) => arcs.push((symbol, to)),
                None if std::mem::replace(&mut seen[to], mark) == mark => {}
                None => pending.extend(self.arcs[to].iter().rev()),
            }
        }
        (State { is_final: seen[Self::EXIT] == mark, arcs }, steps)
    }

    /// The subset construction, and whether it ever merged two arcs.
    fn subsets(&self, budget: &mut Budget) -> Option<(Machine, bool)> {
        let (mut states, mut has_merged, mut spent) = (Vec::new(), false, 0);
        let mut subsets = vec![vec![Self::START]];
        let (mut numbers, mut group_of) = (FxHashMap::default(), FxHashMap::default());
        let mut seen = vec![usize::MAX; self.arcs.len()];
        while let Some(members) = subsets.get(states.len()) {
            let (State { is_final, arcs }, steps) = self.closure(members, &mut seen, states.len());
            spent += steps + 4;
            budget.spend(steps + 4).ok().filter(|_| spent <= MOST_WORK + self.arcs.len() * 16)?;
            let mut groups: Vec<(Symbol, Vec<usize>)> = Vec::new();
            group_of.clear();
            for (symbol, to) in arcs {
                match *group_of.entry(symbol).or_insert(groups.len()) {
                    group if group == groups.len() => groups.push((symbol, vec![to])),
                    group => groups[group].1.push(to),
                }
            }
            let arcs = groups.into_iter().map(|(symbol, mut targets)| {
                has_merged |= targets.len() > 1;
                targets.sort_unstable();
                targets.dedup();
                let number = numbers.entry(targets).or_insert_with_key(|targets: &Vec<usize>| {
                    subsets.push(targets.clone());
                    subsets.len() - 1
                });
                (symbol, *number)
            });
            states.push(State { is_final, arcs: arcs.collect() });
        }
        Some((Machine { states }, has_merged))
    }

    pub fn minimal(&self, budget: &mut Budget) -> Option<Machine> {
        let (machine, _) = self.subsets(budget)?;
        budget.spend(machine.arc_count() * 2 + 20).ok()?;
        let label = |symbol| match symbol {
            Symbol::Terminal(terminal) => terminal.index() as u32 * 2,
            Symbol::Rule(rule) => rule.index() as u32 * 2 + 1,
        };
        let arcs = machine.arcs().map(|(from, symbol, to)| Labelled {
            from: from as u32,
            label: label(symbol),
            to: to as u32,
        });
        let colours: Vec<u32> = machine.states.iter().map(|it| u32::from(it.is_final)).collect();
        let mut minimizer = Minimizer::default();
        let class_of = minimizer.equivalent_states(&colours, &arcs.collect::<Vec<_>>());
        let (mut numbers, mut states) = (vec![0; colours.len()], Vec::new());
        let mut is_met = vec![false; colours.len()];
        for (state, &class) in machine.states.into_iter().zip(class_of) {
            if !std::mem::replace(&mut is_met[class as usize], true) {
                numbers[class as usize] = states.len();
                states.push(state);
            }
        }
        for (_, to) in states.iter_mut().flat_map(|state| &mut state.arcs) {
            *to = numbers[class_of[*to] as usize];
        }
        Some(Machine { states })
    }
}
