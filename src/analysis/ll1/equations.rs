//! The equations for Ini and for guide sets, stated once.
//!
//! They are solved for a whole network, and also for one machine that is not part of it yet, such
//! as a rewrite that is being tried.

use crate::analysis::Analysis;
use crate::analysis::propagate::Dependencies;
use crate::analysis::token_set::{TokenSet, Union};
use crate::automata::{Dfa, reachable};
use crate::grammar::{Diagnostic, RuleId, Symbol};

/// Where the equations find the tokens that begin a rule.
pub(super) enum First<'a> {
    /// They are the Ini of this state, which is being solved too.
    OfState(usize),
    Known(&'a TokenSet),
}

/// Ini(q) holds `a` for each arc `q -a->`. For each arc `q -B-> r` it holds Ini(0_B), and Ini(r)
/// too if B is nullable. `arcs_of` gives the symbol and target of each arc of a state.
pub(super) fn solve_ini<'a, Arcs: Iterator<Item = (Symbol, usize)>>(
    state_count: usize,
    arcs_of: impl Fn(usize) -> Arcs,
    first: impl Fn(RuleId) -> First<'a>,
    is_nullable: impl Fn(RuleId) -> bool,
) -> Result<Vec<TokenSet>, Diagnostic> {
    let mut includes = Dependencies::new(state_count);
    for from in 0..state_count {
        for (symbol, to) in arcs_of(from) {
            let Symbol::Rule(callee) = symbol else { continue };
            if let First::OfState(entry) = first(callee) {
                includes.add(from, entry);
            }
            if is_nullable(callee) {
                includes.add(from, to);
            }
        }
    }
    includes.solve(|state, set| {
        for (symbol, _) in arcs_of(state) {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal),
                Symbol::Rule(callee) => {
                    if let First::Known(tokens) = first(callee) {
                        set.add(tokens);
                    }
                }
            }
        }
    })
}

/// What can be read from a state up to the end of its rule.
#[derive(Clone, Copy)]
pub(super) struct Remainder<'a> {
    pub ini: &'a TokenSet,
    pub is_nullable: bool,
}

impl Remainder<'_> {
    /// Adds what can come next in a state r of a rule A: Ini(r), plus Follow(A) if r is nullable.
    pub fn add_next(self, follow: &TokenSet, union: &mut Union) {
        union.add(self.ini);
        if self.is_nullable {
            union.add(follow);
        }
    }
}

/// Adds the guide set of a call `q -B-> r`: Ini(0_B), plus what can come next in r if B is nullable.
pub(super) fn add_call_guide(
    callee: Remainder,
    after: Remainder,
    follow: &TokenSet,
    union: &mut Union,
) {
    union.add(callee.ini);
    if callee.is_nullable {
        after.add_next(follow, union);
    }
}

/// The sets of a machine that calls the rules of an analysis without being one of them.
pub(crate) struct MachineSets {
    ini: Vec<TokenSet>,
    is_nullable: Vec<bool>,
}

impl MachineSets {
    pub fn new(analysis: &Analysis, machine: &Dfa<Symbol>) -> Self {
        let count = machine.state_count();
        let can_skip = |symbol| matches!(symbol, Symbol::Rule(rule) if analysis.is_nullable(rule));
        let skips = machine.arcs().filter(|&(_, symbol, _)| can_skip(symbol));
        let is_nullable = reachable(count, skips.map(|(from, _, to)| (to, from)), machine.finals());
        let ini = solve_ini(
            count,
            |state| machine.arcs_of(state).iter().copied(),
            |rule| First::Known(analysis.first(rule)),
            |rule| analysis.is_nullable(rule),
        );
        // Past the limit on memory every token is assumed, which hides no conflict.
        let ini = ini.unwrap_or_else(|_| {
            let grammar = analysis.grammar();
            vec![grammar.terminals().chain([grammar.end()]).collect(); count]
        });
        Self { ini, is_nullable }
    }

    pub fn ini(&self, state: usize) -> &TokenSet {
        &self.ini[state]
    }

    pub fn is_nullable(&self, state: usize) -> bool {
        self.is_nullable[state]
    }

    /// Adds what can come next in `state`, if `follow` can come after the machine.
    pub fn add_next(&self, state: usize, follow: &TokenSet, union: &mut Union) {
        self.remainder(state).add_next(follow, union);
    }

    /// Adds the guide set of an arc with `symbol` into the state `to`.
    pub fn add_guide(
        &self,
        analysis: &Analysis,
        symbol: Symbol,
        to: usize,
        follow: &TokenSet,
        union: &mut Union,
    ) {
        match symbol {
            Symbol::Terminal(terminal) => union.insert(terminal),
            Symbol::Rule(rule) => {
                let callee = Remainder {
                    ini: analysis.first(rule),
                    is_nullable: analysis.is_nullable(rule),
                };
                add_call_guide(callee, self.remainder(to), follow, union);
            }
        }
    }

    fn remainder(&self, state: usize) -> Remainder<'_> {
        Remainder { ini: self.ini(state), is_nullable: self.is_nullable(state) }
    }
}
