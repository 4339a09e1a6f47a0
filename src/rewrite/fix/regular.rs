//! Replaces a recursive rule whose language is regular by a finite machine.
//!
//! A rule such as `t -> t '+' t | t ('&' t)* '!' t | 'x'` embeds itself, and no rewriting of it
//! gives a regular expression. So a machine is guessed from what the rule derives: residuals that
//! have the same short strings are taken for one state (Biermann and Feldman 1972). The guess is
//! used only if it is proved equal to the rule.

use rustc_hash::FxHashMap;

use crate::analysis::equivalence::prove;
use crate::analysis::lookahead::residuals::{Residual, Residuals};
use crate::analysis::{Analysis, call_components};
use crate::automata::Nfa;
use crate::grammar::{Budget, Grammar, RuleId, Span, Symbol, Terminal, TerminalId, TerminalKind};
use crate::rewrite::machine::Machine;
use crate::rewrite::machine_to_terms::machine_to_terms;
use crate::rewrite::working::{WorkingGrammar, analyze};

/// The largest group of rules that is tried, and the largest machine that is guessed.
const MOST_RULES: usize = 6;
const MOST_STATES: usize = 16;
/// The lengths of the strings by which residuals are told apart, tried in turn.
const HORIZONS: [u8; 3] = [3, 5, 8];
/// The work for one rule.
const WORK_PER_RULE: u64 = 1_500_000;

/// Tries each recursive rule that has a conflict, and tells whether any was replaced.
pub(super) fn replace_regular_rules(working: &mut WorkingGrammar, budget: &mut Budget) -> bool {
    let Ok(analysis) = analyze(working.grammar()) else { return false };
    let network = analysis.network();
    let is_at_fault =
        |&rule: &RuleId| network.states(rule).any(|it| analysis.conflict_at(it).is_some());
    let mut has_replaced = false;
    for group in call_components(network) {
        let is_recursive = network
            .machine_arcs(group[0])
            .any(|arc| arc.callee().is_some_and(|callee| group.contains(&callee)));
        if group.len() > MOST_RULES || !is_recursive || !group.iter().any(is_at_fault) {
            continue;
        }
        for &rule in &group {
            let machine = budget.within(WORK_PER_RULE, |budget| {
                Excerpt::new(&analysis, &group, rule, budget)?.finite_machine(budget)
            });
            let Some(machine) = machine else { continue };
            working.set_with_helpers(rule, machine_to_terms(&machine, rule, working.next_rule()));
            let name = working.name(rule);
            let text = format!(
                "wrote {name} without recursion: its language is regular; the sentences are the \
                 same, but not their trees"
            );
            working.note("regular", rule, text);
            has_replaced = true;
        }
    }
    has_replaced
}

/// A group of rules as a grammar of its own, in which every other symbol is a terminal.
struct Excerpt {
    analysis: Analysis,
    /// The symbol that each terminal stands for.
    symbols: Vec<Symbol>,
}

impl Excerpt {
    fn new(whole: &Analysis, group: &[RuleId], axiom: RuleId, budget: &mut Budget) -> Option<Self> {
        let original = whole.grammar();
        let number = |rule: RuleId| group.iter().position(|&it| it == rule).map(RuleId::new);
        // The automaton numbers the symbols from outside the group as it meets them.
        let mut outside = Nfa::new();
        let mut rules = Vec::new();
        for &rule in group {
            let mut states = whole.network().machine(rule).to_drawn();
            for arc in states.iter_mut().flat_map(|state| &mut state.arcs) {
                budget.spend(super::WORK_PER_STATE).ok()?;
                arc.symbol = match arc.symbol {
                    Symbol::Rule(callee) if group.contains(&callee) => number(callee)?.into(),
                    other => TerminalId::new(outside.label(other) as usize).into(),
                };
            }
            let mut rule = original[rule].clone();
            rule.drawn = Some(states);
            rules.push(rule);
        }
        let symbols = outside.symbols().to_vec();
        let terminal = |kind| Terminal { name: String::new(), kind, span: Span::default() };
        let mut terminals = vec![terminal(TerminalKind::Token); symbols.len()];
        terminals.push(terminal(TerminalKind::End));
        budget.spend(original.rules.len() * 8).ok()?;
        let grammar = Grammar { rules, terminals, axiom: number(axiom)?, ..original.clone() };
        Some(Self { analysis: analyze(grammar).ok()?, symbols })
    }

    /// A machine over the outside symbols that is proved to have the axiom's language.
    fn finite_machine(&self, budget: &mut Budget) -> Option<Machine> {
        for horizon in HORIZONS {
            let mut learner = Learner::new(&self.analysis, budget.aside(budget.left() / 4));
            let guess = learner.guess(horizon);
            budget.spend(learner.residuals.budget.spent() as usize).ok()?;
            let guess = guess?;
            let mut grammar = self.analysis.grammar().clone();
            grammar.rules[grammar.axiom.index()].drawn = Some(guess.to_drawn());
            let guessed = analyze(grammar).ok()?;
            if budget
                .within(budget.left() / 2, |it| prove([&self.analysis, &guessed], it))
                .is_some()
            {
                return guess.rebuilt(budget, |_, symbol, to| match symbol {
                    Symbol::Terminal(terminal) => (Some(self.symbols[terminal.index()]), to),
                    Symbol::Rule(_) => (Some(symbol), to),
                });
            }
        }
        None
    }
}

/// What tells a residual apart: whether it can end, and the behaviour after each token.
type Behaviour = (bool, Vec<(TerminalId, usize)>);

struct Learner<'a> {
    residuals: Residuals<'a>,
    numbers: FxHashMap<Behaviour, usize>,
    known: FxHashMap<(Residual, u8), usize>,
}

impl<'a> Learner<'a> {
    fn new(analysis: &'a Analysis, budget: Budget) -> Self {
        let residuals = Residuals::new(analysis, budget);
        Self { residuals, numbers: FxHashMap::default(), known: FxHashMap::default() }
    }

    /// The machine with one state for each behaviour within `horizon` tokens.
    fn guess(&mut self, horizon: u8) -> Option<Machine> {
        let start = self.residuals.start();
        let mut states = vec![(self.behaviour(start, horizon)?, start)];
        let mut machine = Machine::default();
        while let Some(&(_, residual)) = states.get(machine.state_count()) {
            let mut arcs = Vec::new();
            for (token, next) in self.continuations(residual)? {
                let behaviour = self.behaviour(next, horizon)?;
                let to = states.iter().position(|it| it.0 == behaviour).unwrap_or(states.len());
                if to == states.len() {
                    states.push((behaviour, next));
                }
                arcs.push((token.into(), to));
            }
            if states.len() > MOST_STATES {
                return None;
            }
            machine.add_state(self.residuals.accepts(residual), arcs);
        }
        Some(machine)
    }

    /// A number that residuals share if they have the same prefixes and strings up to `horizon`.
    fn behaviour(&mut self, residual: Residual, horizon: u8) -> Option<usize> {
        if let Some(&known) = self.known.get(&(residual, horizon)) {
            return Some(known);
        }
        let mut after = Vec::new();
        if horizon > 0 {
            for (token, next) in self.continuations(residual)? {
                after.push((token, self.behaviour(next, horizon - 1)?));
            }
        }
        let fresh = self.numbers.len();
        let number =
            *self.numbers.entry((self.residuals.accepts(residual), after)).or_insert(fresh);
        self.known.insert((residual, horizon), number);
        Some(number)
    }

    fn continuations(&mut self, residual: Residual) -> Option<Vec<(TerminalId, Residual)>> {
        let mut all = self.residuals.derivatives(residual).to_vec();
        self.residuals.budget.spend(4 + all.len()).ok()?;
        let end = self.residuals.analysis.grammar().end();
        all.retain(|&(token, next)| token != end && self.residuals.length(next).is_some());
        Some(all)
    }
}
