//! The nullable, Ini and Follow fixpoints of a network, round by round as they are worked by hand.
//!
//! Each round reads only the round before it, so the tables do not depend on any order of the
//! states. A set only grows, so the first round that changes nothing has the least solution.

use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{Budget, Diagnostic, Error, RuleId, Symbol};
use crate::network::StateId;

/// Rounds times equations: a chain of rules takes as many rounds as it has rules.
const MOST_WORK: u64 = 500_000;

/// Each table has one column for each round. It starts with round 0 and ends with the first round
/// that changes nothing. On a network, `nullable` and `first` have one value for each state and
/// `follow` one for each rule. On productions, all have one for each rule.
#[derive(Debug)]
pub(crate) struct Rounds {
    pub nullable: Vec<Vec<bool>>,
    pub first: Vec<Vec<TokenSet>>,
    pub follow: Vec<Vec<TokenSet>>,
}

impl Rounds {
    pub fn of_network(analysis: &Analysis, job: &Budget) -> Result<Self, Error> {
        let network = analysis.network();
        let size = network.state_count() + network.all_arcs().len();
        let fixpoint = Fixpoint { size, equations: "states and arcs", job };
        Ok(Self {
            nullable: nullable(analysis, &fixpoint)?,
            first: ini(analysis, &fixpoint)?,
            follow: follow(analysis, &fixpoint)?,
        })
    }
}

/// A state is nullable if it is final, or has an arc `-B-> r` with 0_B and r both nullable.
fn nullable(analysis: &Analysis, fixpoint: &Fixpoint) -> Result<Vec<Vec<bool>>, Error> {
    let network = analysis.network();
    let finals = network.all_states().map(|state| network.is_final(state)).collect();
    fixpoint.iterate(finals, |known| {
        let is_known = |state: StateId| known[state.index()];
        let is_empty = |callee| is_known(network.initial(callee));
        let passes = |state| {
            network.arcs(state).any(|arc| arc.callee().is_some_and(is_empty) && is_known(arc.to))
        };
        network.all_states().map(|state| is_known(state) || passes(state)).collect()
    })
}

/// Ini(q) takes in `a` for each arc `q -a->`. For each arc `q -B-> r` it takes in Ini(0_B), and
/// Ini(r) too if B is nullable.
fn ini(analysis: &Analysis, fixpoint: &Fixpoint) -> Result<Vec<Vec<TokenSet>>, Error> {
    let network = analysis.network();
    let mut union = Union::default();
    fixpoint.iterate(vec![TokenSet::default(); network.state_count()], |known| {
        let mut sets = Vec::new();
        for state in network.all_states() {
            for arc in network.arcs(state) {
                match arc.symbol {
                    Symbol::Terminal(token) => union.insert(token),
                    Symbol::Rule(callee) => {
                        union.add(&known[network.initial(callee).index()]);
                        if analysis.is_nullable(callee) {
                            union.add(&known[arc.to.index()]);
                        }
                    }
                }
            }
            sets.push(union.take());
        }
        sets
    })
}

/// For each arc `q -B-> r` in a reachable machine A, Follow(B) takes in Ini(r), and Follow(A) too
/// if r is nullable.
fn follow(analysis: &Analysis, fixpoint: &Fixpoint) -> Result<Vec<Vec<TokenSet>>, Error> {
    let grammar = analysis.grammar();
    let mut start = vec![TokenSet::default(); grammar.rules.len()];
    start[grammar.axiom().index()] = TokenSet::from_iter([grammar.end()]);
    let mut union = Union::default();
    fixpoint.iterate(start, |known| {
        let of = |rule: RuleId| &known[rule.index()];
        let mut sets = Vec::new();
        for rule in grammar.rules() {
            union.add(of(rule));
            for site in analysis.call_sites(rule) {
                union.add(analysis.ini(site.to));
                if analysis.is_state_nullable(site.to) {
                    union.add(of(analysis.network().rule_of(site.from)));
                }
            }
            sets.push(union.take());
        }
        sets
    })
}

/// Runs the rounds of one system of equations, within the limit on work.
pub(in crate::analysis) struct Fixpoint<'a> {
    /// The work of one round, and what it counts.
    pub size: usize,
    pub equations: &'static str,
    pub job: &'a Budget,
}

impl Fixpoint<'_> {
    /// Applies `round` until it changes nothing, and keeps every result.
    pub fn iterate<T: PartialEq>(
        &self,
        start: Vec<T>,
        mut round: impl FnMut(&[T]) -> Vec<T>,
    ) -> Result<Vec<Vec<T>>, Error> {
        let mut budget = self.job.aside(MOST_WORK);
        let mut rounds = vec![start];
        while budget.spend(self.size).is_ok() {
            let last = &rounds[rounds.len() - 1];
            let next = round(last);
            let is_settled = next == *last;
            rounds.push(next);
            if is_settled {
                return Ok(rounds);
            }
        }
        let refusal =
            format!("the rounds times the {} pass the limit of {MOST_WORK}", self.equations);
        Err(Diagnostic::limit(refusal)
            .with_hint("the sets alone, without their rounds, have no such limit")
            .into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, analysis, analyze};

    #[test]
    fn the_rounds_end_at_the_network_s_sets() {
        for analysis in testing::random_grammars(300).map(analyze) {
            let Rounds { nullable, first, follow } =
                Rounds::of_network(&analysis, &Budget::unlimited()).unwrap();
            for state in analysis.network().all_states() {
                assert_eq!(
                    nullable.last().unwrap()[state.index()],
                    analysis.is_state_nullable(state)
                );
                assert_eq!(&first.last().unwrap()[state.index()], analysis.ini(state));
            }
            for rule in analysis.grammar().rules() {
                assert_eq!(&follow.last().unwrap()[rule.index()], analysis.follow(rule));
            }
        }
    }

    #[test]
    fn a_token_moves_up_one_call_in_each_round() {
        let analysis = analysis("S -> A\nA -> B\nB -> 'b'");
        let rounds = Rounds::of_network(&analysis, &Budget::unlimited()).unwrap();
        let start = analysis.network().start().index();
        assert_eq!(
            Vec::from_iter(rounds.first.iter().map(|sets| sets[start].len())),
            [0, 0, 0, 1, 1]
        );
    }
}
