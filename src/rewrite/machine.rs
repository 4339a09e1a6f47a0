//! The machine of one rule, and the rewrites that work on it alone.
//!
//! Some rewrites are plain on machines and awkward on expressions: a call can be opened on one
//! path alone, and the subset construction then merges whatever begins alike.

use super::term::{Shape, Term};
use crate::automata::{
    ACCEPT, ArcOrder, Determinizer, Dfa, Expression, Minimizer, Nfa, Operator, START, Subset,
};
use crate::grammar::{Budget, OutOfBudget, RuleId, Symbol};

/// The most work for one machine, so that a hard one leaves some for the others. A machine gets
/// more for each state that it is made from, so that size alone never stops it.
const MOST_WORK: usize = 400_000;
const WORK_PER_STATE: usize = 16;

/// Its arcs are in the order in which the rule offers them, which a rewritten rule then keeps.
pub(super) type Machine = Dfa<Symbol>;

impl Machine {
    pub(super) fn of_term(term: &Term, budget: &mut Budget) -> Option<Self> {
        budget.spend(term.size()).ok()?;
        Self::of_nfa(&term.to_nfa()?, budget)
    }

    /// The minimal machine of `nfa`.
    pub(super) fn of_nfa(nfa: &Nfa<Symbol>, budget: &mut Budget) -> Option<Self> {
        let mut meter = Meter::new(nfa, budget);
        let mut determinizer = Determinizer::default();
        let subsets = determinizer.run(nfa, ArcOrder::AsOffered, |subset| meter.admit(subset));
        let subsets = subsets.ok()?;
        budget.spend(subsets.arc_count() * 2 + 20).ok()?;
        let mut machine = Self::default();
        Minimizer::default().minimize(subsets, nfa.symbols(), &mut machine);
        Some(machine)
    }

    pub(super) fn only_returns(&self, state: usize) -> bool {
        self.is_final(state) && self.arcs_of(state).is_empty()
    }

    /// The arcs of `state`, and its return if it has one.
    pub(super) fn move_count(&self, state: usize) -> usize {
        self.arcs_of(state).len() + usize::from(self.is_final(state))
    }

    /// Whether the state `whole` has every move that `part` has.
    pub(super) fn includes(&self, whole: usize, part: usize) -> bool {
        (self.is_final(whole) || !self.is_final(part))
            && self.arcs_of(part).iter().all(|arc| self.arcs_of(whole).contains(arc))
    }

    /// Turns the calls by which `rule` ends in itself into jumps to its start. `None` if it has none.
    ///
    /// A call counts as the end if what may follow it could as well follow at any end of the rule,
    /// for then the inner call can take that text itself: `E -> a ('+' E)*` is `a ('+' a)*`.
    pub(super) fn with_loops(&self, rule: RuleId, budget: &mut Budget) -> Option<Self> {
        let finals: Vec<usize> = self.finals().collect();
        let mut jumps = Vec::new();
        for (from, _, to) in self.arcs().filter(|&(_, symbol, _)| symbol == rule.into()) {
            budget.spend(finals.len() * (1 + self.arcs_of(to).len().pow(2))).ok()?;
            if self.is_final(to) && finals.iter().all(|&end| self.includes(end, to)) {
                jumps.push(from);
            }
        }
        if jumps.is_empty() {
            return None;
        }
        self.rebuilt(budget, |from, symbol, to| {
            let is_jump = symbol == rule.into() && jumps.contains(&from);
            if is_jump { (None, 0) } else { (Some(symbol), to) }
        })
    }

    /// The minimal machine in which each arc has the symbol, if any, and target that `change` gives.
    pub(super) fn rebuilt(
        &self,
        budget: &mut Budget,
        change: impl Fn(usize, Symbol, usize) -> (Option<Symbol>, usize),
    ) -> Option<Self> {
        let mut nfa = Nfa::new();
        let base = nfa.add_states(self.state_count());
        nfa.add_arc(START, None, base);
        for (from, symbol, to) in self.arcs() {
            let (symbol, to) = change(from, symbol, to);
            nfa.add_arc(base + from, symbol, base + to);
        }
        for end in self.finals() {
            nfa.add_arc(base + end, None, ACCEPT);
        }
        Self::of_nfa(&nfa, budget)
    }
}

/// Charges a subset construction to a budget, and to the bound on one machine.
struct Meter<'a> {
    budget: &'a mut Budget,
    work_left: usize,
}

impl<'a> Meter<'a> {
    fn new(nfa: &Nfa<Symbol>, budget: &'a mut Budget) -> Self {
        Self { budget, work_left: MOST_WORK + nfa.state_count() * WORK_PER_STATE }
    }

    /// Pays for a subset, and tells whether it is final.
    fn admit(&mut self, subset: &Subset) -> Result<bool, OutOfBudget> {
        let cost = subset.steps + 4;
        self.budget.spend(cost)?;
        self.work_left = self.work_left.checked_sub(cost).ok_or(OutOfBudget)?;
        Ok(subset.accepts())
    }
}

impl Term {
    /// Whether each symbol that it reads has just one place in it, whatever came before. A term
    /// too large to tell has not.
    pub(super) fn is_deterministic(&self) -> bool {
        let Some(nfa) = self.to_nfa() else { return false };
        let mut budget = Budget::of((self.size() * 100 + 1000) as u64);
        let mut meter = Meter::new(&nfa, &mut budget);
        let unmerged = |subset: &Subset| {
            if subset.has_merged { Err(OutOfBudget) } else { meter.admit(subset) }
        };
        Determinizer::default().run(&nfa, ArcOrder::AsOffered, unmerged).is_ok()
    }

    fn to_nfa(&self) -> Option<Nfa<Symbol>> {
        let mut nfa = Nfa::new();
        nfa.connect(self, START, ACCEPT).ok()?;
        Some(nfa)
    }
}

impl Expression for Term {
    type Symbol = Symbol;

    fn operator(&self) -> Operator<'_, Self> {
        match self.shape() {
            Shape::Symbol(symbol) => Operator::Symbol(*symbol),
            Shape::Sequence(items) => Operator::Sequence(items),
            Shape::Choice(options) => Operator::Choice(options),
            Shape::Option(body) => Operator::Repeat { body, min: 0, max: Some(1) },
            Shape::Star(body) => Operator::Repeat { body, min: 0, max: None },
            Shape::Plus(body) => Operator::Repeat { body, min: 1, max: None },
        }
    }
}
