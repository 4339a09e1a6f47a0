//! Ini, Follow and the guide sets.

use std::ops::Index;

use crate::analysis::ll1::calls::Calls;
use crate::analysis::ll1::equations::{First, Remainder, add_call_guide, solve_ini};
use crate::analysis::ll1::shortest::Shortest;
use crate::analysis::propagate::{Dependencies, take_within_limit};
use crate::analysis::token_set::{TokenSet, Union};
use crate::grammar::{Diagnostic, Symbol};
use crate::network::{Network, StateId, Transition};

#[derive(Debug)]
pub(in crate::analysis) struct Sets {
    /// By state.
    pub ini: SharedSets,
    /// By rule.
    pub follow: Vec<TokenSet>,
    /// By arc.
    pub guides: SharedSets,
}

/// A set for each state or arc. Most of them have just the set of one symbol, which is kept once.
#[derive(Debug)]
pub(in crate::analysis) struct SharedSets {
    sets: Vec<TokenSet>,
    /// For each state or arc, its index in `sets`.
    indices: Vec<u32>,
}

impl Index<usize> for SharedSets {
    type Output = TokenSet;

    fn index(&self, owner: usize) -> &TokenSet {
        &self.sets[self.indices[owner] as usize]
    }
}

impl Sets {
    pub fn new(network: &Network, calls: &Calls, shortest: &Shortest) -> Result<Self, Diagnostic> {
        let ini = ini(network, shortest, |_| true)?;
        let follow = follow(network, calls, shortest, &ini)?;
        let guides = guides(network, shortest, &ini, &follow)?;
        Ok(Self { ini, follow, guides })
    }
}

fn is_nullable(shortest: &Shortest, state: StateId) -> bool {
    shortest.length(state) == Some(0)
}

/// Ini of each state, over the arcs that `counts` admits.
pub(in crate::analysis) fn ini(
    network: &Network,
    shortest: &Shortest,
    counts: impl Fn(&Transition) -> bool,
) -> Result<SharedSets, Diagnostic> {
    let grammar = network.grammar();
    let can_skip = |rule| is_nullable(shortest, network.initial(rule));
    // The states that can only go on with one symbol have one equation, and so have those that
    // cannot go on at all. The first state that has an equation stands for the others.
    let mut of_terminal = vec![None; grammar.terminals.len()];
    let mut of_rule = vec![None; grammar.rules.len()];
    let mut of_nothing = None;
    let mut representatives = Vec::new();
    let mut indices = Vec::with_capacity(network.state_count());
    for state in network.all_states() {
        let mut symbols = network.arcs(state).filter(&counts).map(|arc| arc.symbol);
        let mut own = None;
        let equation = match (symbols.next(), symbols.next()) {
            (None, _) => &mut of_nothing,
            (Some(Symbol::Terminal(terminal)), None) => &mut of_terminal[terminal.index()],
            (Some(Symbol::Rule(rule)), None) if !can_skip(rule) => &mut of_rule[rule.index()],
            _ => &mut own,
        };
        indices.push(*equation.get_or_insert_with(|| {
            representatives.push(state);
            representatives.len() as u32 - 1
        }));
    }

    let equation_of = |state: StateId| indices[state.index()] as usize;
    let arcs_of = |equation: usize| {
        let arcs = network.arcs(representatives[equation]).filter(&counts);
        arcs.map(|arc| (arc.symbol, equation_of(arc.to)))
    };
    let first = |rule| First::OfState(equation_of(network.initial(rule)));
    let sets = solve_ini(representatives.len(), arcs_of, first, can_skip)?;
    Ok(SharedSets { sets, indices })
}

/// Follow(B) holds ⊣ if B is the axiom. For each arc `q -B-> r` in a reachable machine A it holds
/// Ini(r), and Follow(A) too if r is nullable.
fn follow(
    network: &Network,
    calls: &Calls,
    shortest: &Shortest,
    ini: &SharedSets,
) -> Result<Vec<TokenSet>, Diagnostic> {
    let grammar = network.grammar();
    let sites = |rule: usize| {
        let sites = calls.sites(crate::grammar::RuleId::new(rule)).iter();
        sites
            .map(|&arc| network.arc(arc))
            .filter(|arc| calls.is_reachable(network.rule_of(arc.from)))
    };
    let mut includes = Dependencies::new(grammar.rules.len());
    for rule in 0..grammar.rules.len() {
        for arc in sites(rule).filter(|arc| is_nullable(shortest, arc.to)) {
            includes.add(rule, network.rule_of(arc.from).index());
        }
    }
    includes.solve(|rule, set| {
        for arc in sites(rule) {
            set.add(&ini[arc.to.index()]);
        }
        if rule == grammar.axiom().index() {
            set.insert(grammar.end());
        }
    })
}

/// The guide set of each arc. That of a shift is its terminal.
fn guides(
    network: &Network,
    shortest: &Shortest,
    ini: &SharedSets,
    follow: &[TokenSet],
) -> Result<SharedSets, Diagnostic> {
    let grammar = network.grammar();
    let remainder = |state: StateId| Remainder {
        ini: &ini[state.index()],
        is_nullable: is_nullable(shortest, state),
    };
    // One set for each terminal, then the First of each rule, then one for each nullable call.
    let mut sets = Vec::with_capacity(grammar.terminals.len() + grammar.rules.len());
    sets.extend(grammar.terminals().chain([grammar.end()]).map(TokenSet::only));
    let first_of_rules = sets.len();
    sets.extend(grammar.rules().map(|rule| ini[network.initial(rule).index()].clone()));

    let mut indices = Vec::with_capacity(network.all_arcs().len());
    let mut union = Union::default();
    for arc in network.all_arcs() {
        let index = match arc.symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Rule(callee) if !is_nullable(shortest, network.initial(callee)) => {
                first_of_rules + callee.index()
            }
            Symbol::Rule(callee) => {
                let callee = remainder(network.initial(callee));
                let follow = &follow[network.rule_of(arc.from).index()];
                add_call_guide(callee, remainder(arc.to), follow, &mut union);
                sets.push(take_within_limit(&mut union)?);
                sets.len() - 1
            }
        };
        indices.push(index as u32);
    }
    Ok(SharedSets { sets, indices })
}
