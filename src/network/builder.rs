//! A rule's expression to its minimal machine, within the limits.

use crate::automata::{
    ACCEPT, ArcOrder, Determinizer, Dfa, Label, Minimizer, Nfa, Numbering, Positions, START,
    Subset, TooLarge,
};
use crate::grammar::{Grammar, Rule, Symbol};

/// For each state that the limit allows: arcs before and after the subset construction, and steps
/// of work in the whole network. They bound time and memory where states alone would not.
const ARCS_PER_STATE: usize = 20;
const WORK_PER_STATE: usize = 400;
/// Both allowances grow with the file, so that its length alone never stops it.
const ALLOWANCE_PER_BYTE: usize = 8;

/// The limit that a rule has passed.
#[derive(Clone, Copy)]
pub(super) enum Excess {
    States,
    Work,
}

/// Builds one machine after another in the same buffers.
pub(super) struct Builder {
    positions: Positions<Symbol>,
    nfa: Nfa<Symbol>,
    determinizer: Determinizer,
    minimizer: Minimizer,
    machine: Dfa<Symbol>,
    allowance: Allowance,
}

/// What the rules that are still to come may use.
struct Allowance {
    most_states: usize,
    source_bytes: usize,
    work: usize,
    arcs: usize,
}

impl Builder {
    pub fn new(grammar: &Grammar) -> Self {
        Self {
            positions: Positions::new(),
            nfa: Nfa::new(),
            determinizer: Determinizer::default(),
            minimizer: Minimizer::default(),
            machine: Dfa::default(),
            allowance: Allowance::new(grammar),
        }
    }

    pub fn minimal_machine(&mut self, rule: &Rule) -> Result<&Dfa<Symbol>, Excess> {
        if !self.build_small(rule) {
            self.build_any(rule)?;
        }
        Ok(&self.machine)
    }

    /// Builds the machine if the rule is small and within the limits, and tells whether it was.
    fn build_small(&mut self, rule: &Rule) -> bool {
        let Some(small) = self.positions.determinize(&rule.alternatives) else { return false };
        if !self.allowance.spend_on_whole(small.dfa) {
            return false;
        }
        if small.is_plainly_minimal {
            self.machine.copy_from(small.dfa, small.symbols);
        } else {
            self.minimizer.minimize(small.dfa, small.symbols, &mut self.machine);
        }
        true
    }

    fn build_any(&mut self, rule: &Rule) -> Result<(), Excess> {
        let Self { nfa, determinizer, minimizer, machine, allowance, .. } = self;
        load(nfa, rule, allowance.arcs).map_err(|TooLarge| Excess::Work)?;
        let subsets = determinizer.run(nfa, ArcOrder::FirstMention, |subset| {
            allowance.spend(subset, nfa.state_count())?;
            Ok(subset.accepts())
        })?;
        allowance.work = allowance.work.saturating_sub(nfa.state_count());
        allowance.arcs -= subsets.arc_count();
        // Only an empty class of characters makes dead ends.
        subsets.drop_dead_ends();
        minimizer.minimize(subsets, nfa.symbols(), machine);
        if machine.state_count() > allowance.most_states {
            return Err(Excess::States);
        }
        Ok(())
    }
}

impl Allowance {
    fn new(grammar: &Grammar) -> Self {
        let most_states = grammar.limits.states;
        let source_bytes = grammar.source.text().len();
        let total = |per_state: usize| {
            most_states.saturating_mul(per_state).saturating_add(source_bytes * ALLOWANCE_PER_BYTE)
        };
        Self { most_states, source_bytes, work: total(WORK_PER_STATE), arcs: total(ARCS_PER_STATE) }
    }

    /// Pays for a finished automaton, if that can be afforded.
    fn spend_on_whole(&mut self, dfa: &Dfa<Label>) -> bool {
        let arcs = dfa.arc_count();
        let is_affordable =
            dfa.state_count() <= self.most_states && arcs <= self.arcs.min(self.work);
        if is_affordable {
            self.arcs -= arcs;
            self.work -= arcs;
        }
        is_affordable
    }

    fn spend(&mut self, subset: &Subset, nfa_states: usize) -> Result<(), Excess> {
        // Minimization can still merge the states that the rule spells out one by one.
        let spelled_out = nfa_states.min(self.source_bytes);
        if subset.state_count > self.most_states.saturating_add(spelled_out) {
            return Err(Excess::States);
        }
        if subset.steps > self.work || subset.arc_count > self.arcs {
            return Err(Excess::Work);
        }
        self.work -= subset.steps;
        Ok(())
    }
}

/// Makes `nfa` the automaton of `rule`. Each alternative reaches [`ACCEPT`] by an empty move that
/// carries the alternative's span.
pub(super) fn load(nfa: &mut Nfa<Symbol>, rule: &Rule, most_arcs: usize) -> Result<(), TooLarge> {
    nfa.reset(most_arcs);
    for alternative in &rule.alternatives {
        let end = nfa.append(alternative, START)?;
        nfa.add_arc_at(end, None, ACCEPT, alternative.span);
    }
    Ok(())
}

/// Whether an arc enters the initial state.
pub(super) fn is_reentrant(machine: &Dfa<Symbol>) -> bool {
    machine.arcs().any(|(_, _, to)| to == 0)
}

/// The machine behind a fresh initial state that has the same moves as the old one.
pub(super) fn with_fresh_start(machine: &Dfa<Symbol>) -> Dfa<Symbol> {
    let mut result = Dfa::default();
    for original in std::iter::once(0).chain(machine.states()) {
        let arcs = machine.arcs_of(original).iter().map(|&(symbol, to)| (symbol, to + 1));
        result.add_state(machine.is_final(original), arcs);
    }
    result
}

/// The same machine with its states in breadth-first order.
pub(super) fn renumbered(machine: &Dfa<Symbol>) -> Dfa<Symbol> {
    let describe = |state| (machine.is_final(state), machine.arcs_of(state).iter().copied());
    let mut result = Dfa::default();
    Numbering::default().copy(machine.state_count(), 0, describe, &mut result);
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    /// Whether the rule is small. If so, both ways must give the same machine.
    fn is_small_and_agrees(grammar: &Grammar, rule: &Rule) -> bool {
        let mut builder = Builder::new(grammar);
        if !builder.build_small(rule) {
            return false;
        }
        let small = builder.machine.clone();
        assert!(builder.build_any(rule).is_ok());
        assert_eq!(small, builder.machine, "{}", grammar.source.text());
        true
    }

    #[test]
    fn a_small_rule_gets_the_machine_of_the_general_construction() {
        for grammar in testing::random_grammars(1500) {
            for rule in &grammar.rules {
                assert!(is_small_and_agrees(&grammar, rule));
            }
        }
    }

    #[test]
    fn a_rule_is_small_up_to_a_word_of_positions_and_of_states() {
        let is_small = |body: &str| {
            let grammar = testing::grammar(&format!("S -> {body}"));
            is_small_and_agrees(&grammar, &grammar.rules[0])
        };
        assert!(is_small(&"'a' ".repeat(63)));
        assert!(!is_small(&"'a' ".repeat(64)));
        assert!(is_small(&format!("('a'|'b')* 'a' {}", "('a'|'b') ".repeat(5))));
        assert!(!is_small(&format!("('a'|'b')* 'a' {}", "('a'|'b') ".repeat(6))));
    }
}
