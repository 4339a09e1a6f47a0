//! Ini, Follow and the guide sets.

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
    pub ini: Vec<TokenSet>,
    /// By rule.
    pub follow: Vec<TokenSet>,
    /// By arc.
    pub guides: Vec<TokenSet>,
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
) -> Result<Vec<TokenSet>, Diagnostic> {
    let arcs_of = |state: usize| {
        network.arcs(StateId::new(state)).filter(&counts).map(|arc| (arc.symbol, arc.to.index()))
    };
    solve_ini(
        network.state_count(),
        arcs_of,
        |rule| First::OfState(network.initial(rule).index()),
        |rule| is_nullable(shortest, network.initial(rule)),
    )
}

/// Follow(B) holds ⊣ if B is the axiom. For each arc `q -B-> r` in a reachable machine A it holds
/// Ini(r), and Follow(A) too if r is nullable.
fn follow(
    network: &Network,
    calls: &Calls,
    shortest: &Shortest,
    ini: &[TokenSet],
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
    ini: &[TokenSet],
    follow: &[TokenSet],
) -> Result<Vec<TokenSet>, Diagnostic> {
    let mut singletons = vec![None; network.grammar().terminals.len()];
    let mut union = Union::default();
    let remainder = |state: StateId| Remainder {
        ini: &ini[state.index()],
        is_nullable: is_nullable(shortest, state),
    };
    let guide = |arc: Transition| match arc.symbol {
        Symbol::Terminal(terminal) => {
            let singleton = singletons[terminal.index()].get_or_insert_with(|| {
                union.insert(terminal);
                union.take()
            });
            Ok(TokenSet::clone(singleton))
        }
        Symbol::Rule(callee) => {
            let callee = remainder(network.initial(callee));
            // Most calls share their rule's set, and so take no time or memory.
            if !callee.is_nullable {
                return Ok(callee.ini.clone());
            }
            let follow = &follow[network.rule_of(arc.from).index()];
            add_call_guide(callee, remainder(arc.to), follow, &mut union);
            take_within_limit(&mut union)
        }
    };
    network.all_arcs().map(guide).collect()
}
