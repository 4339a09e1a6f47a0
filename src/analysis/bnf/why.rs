//! The shortest chain of productions that puts a token into First or Follow.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Classical, is_nullable};
use crate::grammar::{RuleId, Symbol, TerminalId};

/// One link of a chain. `at` and `next` are positions in the production's right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The symbol at `at` can begin the production.
    Begins { production: usize, at: usize },
    /// The rule at `at` can end the production.
    Ends { production: usize, at: usize },
    /// The symbol at `next` can come right after the rule at `at`.
    Precedes { production: usize, at: usize, next: usize },
    /// The end marker follows the axiom.
    Axiom,
}

/// Why `token` is in First(`rule`), from the rule down to the token.
pub(crate) fn in_first(
    classical: &Classical,
    rule: RuleId,
    token: TerminalId,
) -> Option<Vec<Reason>> {
    search(rule, |rule| {
        let links = classical.productions_of(rule).iter().flat_map(|&production| {
            let leading = classical.leading(&classical.productions[production].symbols);
            leading.iter().enumerate().filter_map(move |(at, symbol)| {
                let reason = Reason::Begins { production, at };
                match *symbol {
                    Symbol::Rule(inner) => Some((reason, Some(inner))),
                    Symbol::Terminal(terminal) => (terminal == token).then_some((reason, None)),
                }
            })
        });
        links.collect()
    })
}

/// Why `token` is in Follow(`rule`), from the rule out to where the token stands.
pub(crate) fn in_follow(
    classical: &Classical,
    rule: RuleId,
    token: TerminalId,
) -> Option<Vec<Reason>> {
    let (analysis, grammar) = (&*classical.analysis, classical.grammar());
    let mut links = vec![Vec::new(); grammar.rules.len()];
    if token == grammar.end() {
        links[grammar.axiom().index()].push((Reason::Axiom, None));
    }
    for (production, own) in classical.productions.iter().enumerate() {
        let (mut next, mut can_end) = (None, true);
        for (at, &symbol) in
            own.symbols.iter().enumerate().rev().filter(|_| analysis.is_reachable(own.rule))
        {
            let begins_with_token = match symbol {
                Symbol::Terminal(terminal) => terminal == token,
                Symbol::Rule(inner) => {
                    let links = &mut links[inner.index()];
                    links
                        .extend(next.map(|next| (Reason::Precedes { production, at, next }, None)));
                    links.extend(
                        can_end.then_some((Reason::Ends { production, at }, Some(own.rule))),
                    );
                    analysis.first(inner).contains(token)
                }
            };
            let is_nullable = is_nullable(analysis, symbol);
            next = if begins_with_token { Some(at) } else { next.filter(|_| is_nullable) };
            can_end &= is_nullable;
        }
    }
    let mut chain = search(rule, |rule| links[rule.index()].clone())?;
    if let Some(&Reason::Precedes { production, next, .. }) = chain.last()
        && let Symbol::Rule(after) = classical.productions[production].symbols[next]
    {
        chain.extend(in_first(classical, after, token)?);
    }
    Some(chain)
}

/// Breadth first. A link leads to another rule, or with `None` ends the chain.
fn search(
    start: RuleId,
    links: impl Fn(RuleId) -> Vec<(Reason, Option<RuleId>)>,
) -> Option<Vec<Reason>> {
    let mut reached: FxHashMap<RuleId, Option<(Reason, RuleId)>> =
        FxHashMap::from_iter([(start, None)]);
    let mut pending = VecDeque::from([start]);
    while let Some(rule) = pending.pop_front() {
        for (reason, next) in links(rule) {
            let Some(next) = next else {
                let path = std::iter::successors(Some((reason, rule)), |(_, from)| reached[from]);
                let mut chain: Vec<Reason> = path.map(|(reason, _)| reason).collect();
                chain.reverse();
                return Some(chain);
            };
            reached.entry(next).or_insert_with(|| {
                pending.push_back(next);
                Some((reason, rule))
            });
        }
    }
    None
}
