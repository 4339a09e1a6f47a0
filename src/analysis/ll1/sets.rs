//! Ini, Follow and the guide sets.

use crate::analysis::ll1::calls::Calls;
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

/// Ini(q) holds `a` for each arc `q -a->`. For each arc `q -B-> r` it holds Ini(0_B), and Ini(r)
/// too if B is nullable. Only the arcs that `counts` admits are taken.
pub(in crate::analysis) fn ini(
    network: &Network,
    shortest: &Shortest,
    counts: impl Fn(&Transition) -> bool,
) -> Result<Vec<TokenSet>, Diagnostic> {
    let mut includes = Dependencies::new(network.state_count());
    for arc in network.all_arcs().filter(&counts) {
        let Some(entry) = arc.callee().map(|callee| network.initial(callee)) else { continue };
        includes.add(arc.from.index(), entry.index());
        if is_nullable(shortest, entry) {
            includes.add(arc.from.index(), arc.to.index());
        }
    }
    includes.solve(|state, set| {
        for arc in network.arcs(StateId::new(state)).filter(&counts) {
            if let Symbol::Terminal(terminal) = arc.symbol {
                set.insert(terminal);
            }
        }
    })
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

/// A shift is guided by its terminal. A call `q -B-> r` in A is guided by Ini(0_B); plus Ini(r) if
/// B is nullable; plus Follow(A) if r is nullable as well.
fn guides(
    network: &Network,
    shortest: &Shortest,
    ini: &[TokenSet],
    follow: &[TokenSet],
) -> Result<Vec<TokenSet>, Diagnostic> {
    let mut singletons = vec![None; network.grammar().terminals.len()];
    let mut union = Union::default();
    let guide = |arc: Transition| match arc.symbol {
        Symbol::Terminal(terminal) => {
            let singleton = singletons[terminal.index()].get_or_insert_with(|| {
                union.insert(terminal);
                union.take()
            });
            Ok(TokenSet::clone(singleton))
        }
        Symbol::Rule(callee) => {
            let entry = network.initial(callee);
            if !is_nullable(shortest, entry) {
                return Ok(ini[entry.index()].clone());
            }
            union.add(&ini[entry.index()]);
            union.add(&ini[arc.to.index()]);
            if is_nullable(shortest, arc.to) {
                union.add(&follow[network.rule_of(arc.from).index()]);
            }
            take_within_limit(&mut union)
        }
    };
    network.all_arcs().map(guide).collect()
}
