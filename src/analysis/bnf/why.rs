//! The shortest chain of productions that puts a token into First or Follow.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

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

/// A reason, and the rule whose set must be explained next. `None` ends the chain.
type Link = (Reason, Option<RuleId>);

/// Why `token` is in First(`rule`), from the rule down to the token.
pub(crate) fn in_first(
    classical: &Classical,
    rule: RuleId,
    token: TerminalId,
) -> Option<Vec<Reason>> {
    shortest_chain(rule, |rule| {
        let mut links = Vec::new();
        for &production in classical.productions_of(rule) {
            let leading = classical.leading(&classical.productions[production].symbols);
            for (at, &symbol) in leading.iter().enumerate() {
                let reason = Reason::Begins { production, at };
                match symbol {
                    Symbol::Rule(inner) => links.push((reason, Some(inner))),
                    Symbol::Terminal(terminal) if terminal == token => links.push((reason, None)),
                    Symbol::Terminal(_) => {}
                }
            }
        }
        links
    })
}

/// Why `token` is in Follow(`rule`), from the rule out to where the token stands.
pub(crate) fn in_follow(
    classical: &Classical,
    rule: RuleId,
    token: TerminalId,
) -> Option<Vec<Reason>> {
    let links = follow_links(classical, token);
    let mut chain = shortest_chain(rule, |rule| links[rule.index()].clone())?;
    if let Some(&Reason::Precedes { production, next, .. }) = chain.last()
        && let Symbol::Rule(after) = classical.productions[production].symbols[next]
    {
        chain.extend(in_first(classical, after, token)?);
    }
    Some(chain)
}

/// For each rule, the ways in which `token` could come to follow it.
fn follow_links(classical: &Classical, token: TerminalId) -> Vec<Vec<Link>> {
    let analysis = &*classical.analysis;
    let grammar = classical.grammar();
    let mut links = vec![Vec::new(); grammar.rules.len()];
    if token == grammar.end() {
        links[grammar.axiom().index()].push((Reason::Axiom, None));
    }
    for (production, own) in classical.productions.iter().enumerate() {
        if !analysis.is_reachable(own.rule) {
            continue;
        }
        // Read from the right: where the token can come next, and whether all so far is nullable.
        let mut next = None;
        let mut can_end = true;
        for (at, &symbol) in own.symbols.iter().enumerate().rev() {
            let mut begins_with_token = symbol == token.into();
            if let Symbol::Rule(inner) = symbol {
                if let Some(next) = next {
                    links[inner.index()].push((Reason::Precedes { production, at, next }, None));
                }
                if can_end {
                    links[inner.index()].push((Reason::Ends { production, at }, Some(own.rule)));
                }
                begins_with_token = analysis.first(inner).contains(token);
            }
            if !is_nullable(analysis, symbol) {
                next = None;
                can_end = false;
            }
            if begins_with_token {
                next = Some(at);
            }
        }
    }
    links
}

/// Searches breadth-first for a link that ends the chain.
fn shortest_chain(start: RuleId, links: impl Fn(RuleId) -> Vec<Link>) -> Option<Vec<Reason>> {
    let mut reached_by: FxHashMap<RuleId, Option<(Reason, RuleId)>> =
        FxHashMap::from_iter([(start, None)]);
    let mut pending = VecDeque::from([start]);
    while let Some(rule) = pending.pop_front() {
        for (reason, next) in links(rule) {
            let Some(next) = next else {
                let path =
                    std::iter::successors(Some((reason, rule)), |(_, from)| reached_by[from]);
                let mut chain: Vec<Reason> = path.map(|(reason, _)| reason).collect();
                chain.reverse();
                return Some(chain);
            };
            if let Entry::Vacant(entry) = reached_by.entry(next) {
                entry.insert(Some((reason, rule)));
                pending.push_back(next);
            }
        }
    }
    None
}
