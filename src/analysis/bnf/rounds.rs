//! The nullable, First and Follow fixpoints, round by round as they are worked by hand.
//!
//! Each round reads only the round before it, so the tables do not depend on the order of the rules.

use super::{Classical, add_first};
use crate::analysis::rounds::{Fixpoint, Rounds};
use crate::analysis::{TokenSet, Union};
use crate::grammar::{Budget, Error, RuleId, Symbol};

impl Rounds {
    pub fn of_productions(classical: &Classical, job: &Budget) -> Result<Self, Error> {
        let fixpoint =
            Fixpoint { size: classical.productions.len(), equations: "productions", job };
        Ok(Self {
            nullable: nullable(classical, &fixpoint)?,
            first: first(classical, &fixpoint)?,
            follow: follow(classical, &fixpoint)?,
        })
    }
}

fn right_sides(classical: &Classical, rule: RuleId) -> impl Iterator<Item = &[Symbol]> {
    classical.productions_of(rule).iter().map(|&index| &classical.productions[index].symbols[..])
}

/// A is nullable if it has a production whose symbols are all nullable.
fn nullable(classical: &Classical, fixpoint: &Fixpoint) -> Result<Vec<Vec<bool>>, Error> {
    let rules = classical.grammar().rules();
    fixpoint.iterate(vec![false; rules.len()], |known| {
        let is_known =
            |symbol: &Symbol| matches!(symbol, Symbol::Rule(rule) if known[rule.index()]);
        let is_nullable = |rule| right_sides(classical, rule).any(|side| side.iter().all(is_known));
        rules.clone().map(is_nullable).collect()
    })
}

/// First(A) takes in First(X) for each A -> α X β with α nullable.
fn first(classical: &Classical, fixpoint: &Fixpoint) -> Result<Vec<Vec<TokenSet>>, Error> {
    let rules = classical.grammar().rules();
    let mut union = Union::default();
    fixpoint.iterate(vec![TokenSet::default(); rules.len()], |known| {
        let mut sets = Vec::new();
        for rule in rules.clone() {
            for symbol in right_sides(classical, rule).flat_map(|side| classical.leading(side)) {
                match symbol {
                    Symbol::Terminal(terminal) => union.insert(*terminal),
                    Symbol::Rule(other) => union.add(&known[other.index()]),
                }
            }
            sets.push(union.take());
        }
        sets
    })
}

/// One mention of a rule B in a reachable production A -> α B β.
#[derive(Clone)]
struct Mention {
    /// First(β).
    after: TokenSet,
    /// A, if β is nullable.
    ends: Option<RuleId>,
}

/// The mentions of each rule.
fn mentions(classical: &Classical) -> Vec<Vec<Mention>> {
    let analysis = &*classical.analysis;
    let mut mentions = vec![Vec::new(); classical.grammar().rules.len()];
    let mut union = Union::default();
    for production in classical.productions.iter().filter(|p| analysis.is_reachable(p.rule)) {
        let mut mention = Mention { after: TokenSet::default(), ends: Some(production.rule) };
        for &symbol in production.symbols.iter().rev() {
            if let Symbol::Rule(rule) = symbol {
                mentions[rule.index()].push(mention.clone());
            }
            if add_first(analysis, &[symbol], &mut union) {
                union.add(&mention.after);
            } else {
                mention.ends = None;
            }
            mention.after = union.take();
        }
    }
    mentions
}

/// For each reachable A -> α B β, Follow(B) takes in First(β), and Follow(A) if β is nullable.
fn follow(classical: &Classical, fixpoint: &Fixpoint) -> Result<Vec<Vec<TokenSet>>, Error> {
    let grammar = classical.grammar();
    let mentions = mentions(classical);
    let mut start = vec![TokenSet::default(); grammar.rules.len()];
    start[grammar.axiom().index()] = TokenSet::from_iter([grammar.end()]);
    let mut union = Union::default();
    fixpoint.iterate(start, |known| {
        let mut sets = Vec::new();
        for (own, mentions) in known.iter().zip(&mentions) {
            union.add(own);
            for mention in mentions {
                union.add(&mention.after);
                if let Some(outer) = mention.ends {
                    union.add(&known[outer.index()]);
                }
            }
            sets.push(union.take());
        }
        sets
    })
}
