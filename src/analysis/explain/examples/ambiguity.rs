//! A bounded search for one sentence that goes on through two moves of a conflict.
//!
//! Machines are deterministic, so two different moves from one configuration make two trees.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;

use super::{Example, Phrase};
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::lookahead::residuals::{Future, Futures};
use crate::analysis::{Analysis, Conflict};
use crate::grammar::{Budget, OutOfBudget};
use crate::grammar::{Symbol, TerminalId};
use crate::network::ArcId;

/// Chains of open calls, and moves of one conflict, that are tried.
const MOST_CONTEXTS: usize = 12;
const MOST_MOVES: usize = 4;
/// The longest sentence that is worth showing with two trees.
const LONGEST: u64 = 120;

/// For each conflict, a sentence with two trees if the search finds one.
pub(crate) fn ambiguous_sentences(
    analysis: &Analysis,
    contexts: &Contexts,
    examples: &[Option<Example>],
    budget: &Budget,
) -> Vec<Option<Vec<TerminalId>>> {
    let futures = &mut Futures::reporting(analysis, budget);
    let mut sentences = vec![None; examples.len()];
    let jobs = examples.iter().enumerate().filter_map(|(index, e)| Some((index, e.as_ref()?)));
    budget.share(jobs, |(index, example), quota| {
        let before = futures.work;
        futures.allow(quota);
        let outcome = search(futures, contexts, &analysis.conflicts()[index], example);
        let is_finished = outcome.is_ok();
        sentences[index] = outcome.unwrap_or(None).or_else(|| coinciding(example));
        (futures.work - before, is_finished || sentences[index].is_some())
    });
    sentences
}

/// The sentence of an example whose two sentences are one.
fn coinciding(
    Example { prefix, rests: [(_, a), (_, b)], .. }: &Example,
) -> Option<Vec<TerminalId>> {
    let is_short = prefix.length.saturating_add(a.length) <= LONGEST;
    (a == b && is_short).then(|| [prefix.head.as_slice(), &a.head].concat())
}

/// The example's own context first, then others by their nearest callers.
fn candidate_contexts(
    analysis: &Analysis,
    contexts: &Contexts,
    conflict: &Conflict,
    example: &Example,
) -> Vec<Vec<ArcId>> {
    let network = analysis.network();
    let mut found = vec![example.calls.clone()];
    let mut pending = VecDeque::from([(Vec::new(), network.rule_of(conflict.state))]);
    for _ in 0..MOST_CONTEXTS {
        let Some((calls, rule)) = pending.pop_front() else { break };
        found.extend(contexts.complete(&calls, rule).filter(|calls| !found.contains(calls)));
        let sites = analysis.call_sites(rule).filter(|site| contexts.distance(site.from).is_some());
        for site in sites.take(MOST_CONTEXTS) {
            pending
                .push_back(([calls.as_slice(), &[site.id]].concat(), network.rule_of(site.from)));
        }
    }
    found
}

/// One of two ways in which a pair of futures came about.
enum Trail {
    /// With these symbols before the point of choice.
    Start(Vec<Symbol>),
    /// By a token from an earlier pair.
    Token(usize, TerminalId),
}

/// An A* search over pairs of futures, by the length of the shortest sentence that could result.
fn search(
    futures: &mut Futures,
    contexts: &Contexts,
    conflict: &Conflict,
    example: &Example,
) -> Result<Option<Vec<TerminalId>>, OutOfBudget> {
    let analysis = futures.analysis;
    let mut trails = Vec::new();
    let mut queue = BinaryHeap::new();
    let entry = |futures: &Futures, read: u64, a, b, trail: usize| {
        let rest = futures.length(a)?.max(futures.length(b)?);
        let total = read.saturating_add(rest);
        (total <= LONGEST).then_some(Reverse((total, rest, trail, a, b, read)))
    };
    let mut moves = example.rests.iter().map(|(step, _)| *step).collect::<Vec<_>>();
    let others = conflict.moves.iter().filter(|step| example.rests.iter().all(|r| r.0 != **step));
    moves.extend(others.take(MOST_MOVES - 2));
    for calls in candidate_contexts(analysis, contexts, conflict, example) {
        let then = futures.after_calls(&calls, Future::END);
        let prefix = contexts.prefix(conflict.state, &calls);
        let lengths =
            prefix.iter().filter_map(|&s| analysis.shortest.of_symbol(analysis.network(), s));
        let read = lengths.fold(0, u64::saturating_add);
        let starts: Vec<Future> =
            moves.iter().map(|&step| futures.after_move(step, then)).collect();
        for (index, &a) in starts.iter().enumerate() {
            let pairs = starts[..index].iter();
            queue.extend(pairs.filter_map(|&b| entry(futures, read, a, b, trails.len())));
        }
        futures.spend(prefix.len())?;
        trails.push(Trail::Start(prefix));
    }
    let mut seen = FxHashSet::default();
    while let Some(Reverse((_, _, trail, a, b, read))) = queue.pop() {
        if let Some(common) = futures.common(a, b) {
            let rest = futures.shortest_symbols(common);
            return Ok(sentence(analysis, &trails, trail, rest));
        }
        if futures.accepts(a) && futures.accepts(b) {
            return Ok(sentence(analysis, &trails, trail, Vec::new()));
        }
        let (from_a, from_b) = (futures.derivatives(a), futures.derivatives(b));
        futures.spend(from_a.len() + 8)?;
        for &(token, a) in from_a.iter().filter(|(token, _)| *token != analysis.grammar().end()) {
            if let Ok(at) = from_b.binary_search_by_key(&token, |&(token, _)| token)
                && seen.insert((a, from_b[at].1))
            {
                queue.extend(entry(futures, read + 1, a, from_b[at].1, trails.len()));
                trails.push(Trail::Token(trail, token));
            }
        }
    }
    Ok(None)
}

fn sentence(
    analysis: &Analysis,
    trails: &[Trail],
    mut trail: usize,
    mut symbols: Vec<Symbol>,
) -> Option<Vec<TerminalId>> {
    loop {
        match &trails[trail] {
            Trail::Token(earlier, token) => {
                symbols.insert(0, Symbol::Terminal(*token));
                trail = *earlier;
            }
            Trail::Start(prefix) => {
                let phrase = Phrase::shortest(analysis, &[prefix.as_slice(), &symbols].concat());
                return (phrase.length <= LONGEST).then_some(phrase.head);
            }
        }
    }
}
