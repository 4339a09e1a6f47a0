//! The nullable, First and Follow fixpoints, round by round as they are worked by hand.
//!
//! Each round reads only the round before it, so the tables do not depend on the order of the rules.

use super::{Classical, add_first, is_nullable};
use crate::analysis::{TokenSet, Union};
use crate::grammar::{Diagnostic, Error, Symbol};

/// Rounds times productions: a chain of rules takes as many rounds as it has rules.
const MOST_WORK: usize = 500_000;

/// Each table has one column for each round, with one value for each rule. It starts with round 0
/// and ends with the first round that changes nothing.
#[derive(Debug)]
pub(crate) struct Rounds {
    pub nullable: Vec<Vec<bool>>,
    pub first: Vec<Vec<TokenSet>>,
    pub follow: Vec<Vec<TokenSet>>,
}

impl Rounds {
    pub fn new(classical: &Classical) -> Result<Self, Error> {
        let (analysis, grammar) = (&*classical.analysis, classical.grammar());
        let sides = |rule| {
            classical.productions_of(rule).iter().map(|&p| &classical.productions[p].symbols)
        };
        let mut union = Union::default();
        let empty = vec![TokenSet::default(); grammar.rules.len()];

        // A is nullable if it has a production whose symbols are all nullable.
        let nullable = iterate(classical, vec![false; empty.len()], |known| {
            let is_known =
                |symbol: &Symbol| matches!(symbol, Symbol::Rule(rule) if known[rule.index()]);
            grammar.rules().map(|rule| sides(rule).any(|side| side.iter().all(is_known))).collect()
        })?;

        // First(A) takes in First(X) for each A -> α X β with α nullable.
        let first = iterate(classical, empty.clone(), |known| {
            let sets = grammar.rules().map(|rule| {
                for symbol in sides(rule).flat_map(|side| classical.leading(side)) {
                    match symbol {
                        Symbol::Terminal(terminal) => union.insert(*terminal),
                        Symbol::Rule(other) => union.add(&known[other.index()]),
                    }
                }
                union.take()
            });
            sets.collect()
        })?;

        // For each reachable A -> α B β, Follow(B) takes in First(β), and Follow(A) if β is nullable.
        let mut sources = vec![Vec::new(); empty.len()];
        for production in classical.productions.iter().filter(|p| analysis.is_reachable(p.rule)) {
            let (mut after, mut outer) = (TokenSet::default(), Some(production.rule));
            for &symbol in production.symbols.iter().rev() {
                if let Symbol::Rule(rule) = symbol {
                    sources[rule.index()].push((after.clone(), outer));
                }
                if add_first(analysis, &[symbol], &mut union) {
                    union.add(&after);
                }
                (after, outer) = (union.take(), outer.filter(|_| is_nullable(analysis, symbol)));
            }
        }
        let mut start = empty;
        start[grammar.axiom().index()] = TokenSet::from_iter([grammar.end()]);
        let follow = iterate(classical, start, |known| {
            let sets = known.iter().zip(&sources).map(|(own, sources)| {
                union.add(own);
                for (after, outer) in sources {
                    union.add(after);
                    outer.iter().for_each(|outer| union.add(&known[outer.index()]));
                }
                union.take()
            });
            sets.collect()
        })?;
        Ok(Self { nullable, first, follow })
    }
}

fn iterate<T: PartialEq>(
    classical: &Classical,
    start: Vec<T>,
    mut round: impl FnMut(&[T]) -> Vec<T>,
) -> Result<Vec<Vec<T>>, Error> {
    let mut rounds = vec![start];
    while rounds.len() * classical.productions.len() <= MOST_WORK {
        let last = &rounds[rounds.len() - 1];
        let next = round(last);
        let is_settled = next == *last;
        rounds.push(next);
        if is_settled {
            return Ok(rounds);
        }
    }
    let refusal = format!("the rounds times the productions pass the limit of {MOST_WORK}");
    Err(Diagnostic::limit(refusal)
        .with_hint("the sets alone, without their rounds, have no such limit")
        .into())
}
