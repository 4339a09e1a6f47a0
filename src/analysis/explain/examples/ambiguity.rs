//! A bounded search for one sentence that goes on through two moves of a conflict.
//!
//! Machines are deterministic, so two different moves from one configuration make two trees. The
//! search reads the same tokens after both moves, until their residuals have a string in common.
//! It is an A* search: pairs are taken up by the least length that their sentence could have.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;

use super::{Example, Phrase};
use crate::analysis::explain::contexts::Contexts;
use crate::analysis::lookahead::residuals::{NODE_COST, Residual, Residuals};
use crate::analysis::{Analysis, Conflict, Move};
use crate::grammar::{Budget, OutOfBudget, Symbol, TerminalId};
use crate::network::ArcId;

/// Chains of open calls, and moves of one conflict, that are tried.
const MOST_CONTEXTS: usize = 12;
const MOST_MOVES: usize = 4;
/// The longest sentence that is worth showing with two trees.
const LONGEST: u64 = 120;

type Sentence = Vec<TerminalId>;

/// For each conflict, a sentence with two trees if the search finds one.
pub(crate) fn ambiguous_sentences(
    analysis: &Analysis,
    contexts: &Contexts,
    examples: &[Option<Example>],
    budget: &Budget,
) -> Vec<Option<Sentence>> {
    let residuals = &mut Residuals::new(analysis, budget.with_units(budget.left()));
    let mut sentences = vec![None; examples.len()];
    let jobs = examples.iter().enumerate().filter_map(|(index, e)| Some((index, e.as_ref()?)));
    budget.share(jobs, |(index, example), quota| {
        let before = residuals.budget.spent();
        residuals.budget.allow(quota);
        let search = Search { residuals, trails: Vec::new(), queue: BinaryHeap::new() };
        let outcome = search.run(contexts, &analysis.conflicts()[index], example);
        let is_finished = outcome.is_ok();
        sentences[index] = outcome.unwrap_or(None).or_else(|| coinciding(analysis, example));
        (residuals.budget.spent() - before, is_finished || sentences[index].is_some())
    });
    sentences
}

/// The sentence of an example whose two sentences are one.
fn coinciding(analysis: &Analysis, example: &Example) -> Option<Sentence> {
    let Example { prefix, rests: [(_, rest), (_, other)], .. } = example;
    if rest != other || prefix.length.saturating_add(rest.length) > LONGEST {
        return None;
    }
    let sentence = [prefix.head.as_slice(), &rest.head].concat();
    (example.is_input && is_input(analysis, &sentence)).then_some(sentence)
}

/// Whether no other token comes after an end marker. Rules can derive such strings, but no input is one.
pub(super) fn is_input(analysis: &Analysis, tokens: &[TerminalId]) -> bool {
    let end = analysis.grammar().end();
    tokens.iter().skip_while(|&&token| token != end).all(|&token| token == end)
}

/// The example's own moves, and then a few more of the conflict's.
fn candidate_moves(conflict: &Conflict, example: &Example) -> Vec<Move> {
    let own = [example.rests[0].0, example.rests[1].0];
    let others = conflict.moves.iter().copied().filter(|step| !own.contains(step));
    own.into_iter().chain(others).take(MOST_MOVES).collect()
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
        if let Some(chain) = contexts.complete(&calls, rule)
            && !found.contains(&chain)
        {
            found.push(chain);
        }
        let sites = analysis.call_sites(rule).filter(|site| contexts.distance(site.from).is_some());
        for site in sites.take(MOST_CONTEXTS) {
            let longer = [calls.as_slice(), &[site.id]].concat();
            pending.push_back((longer, network.rule_of(site.from)));
        }
    }
    found
}

/// What was read on the way to a pair.
enum Trail {
    /// These symbols, before the point of choice.
    Start(Vec<Symbol>),
    /// An earlier trail, and then a token.
    Token(usize, TerminalId),
}

/// The residuals of two moves after the same input. The order of the fields is that of the search.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    /// No sentence through this pair is shorter, in all and from here on.
    least_length: u64,
    least_rest: u64,
    trail: usize,
    left: Residual,
    right: Residual,
    tokens_read: u64,
}

struct Search<'a, 'b> {
    residuals: &'a mut Residuals<'b>,
    trails: Vec<Trail>,
    queue: BinaryHeap<Reverse<Pair>>,
}

impl Search<'_, '_> {
    fn run(
        mut self,
        contexts: &Contexts,
        conflict: &Conflict,
        example: &Example,
    ) -> Result<Option<Sentence>, OutOfBudget> {
        self.start(contexts, conflict, example)?;
        let analysis = self.residuals.analysis;
        let mut seen = FxHashSet::default();
        while let Some(Reverse(pair)) = self.queue.pop() {
            if let Some(sentence) = self.common_sentence(&pair) {
                return Ok(Some(sentence));
            }
            let lefts = self.residuals.derivatives(pair.left);
            let rights = self.residuals.derivatives(pair.right);
            self.residuals.budget.spend(lefts.len() + NODE_COST)?;
            for &(token, left) in lefts.iter() {
                if token != analysis.grammar().end()
                    && let Ok(at) = rights.binary_search_by_key(&token, |&(token, _)| token)
                    && seen.insert((left, rights[at].1))
                {
                    self.offer(pair.tokens_read + 1, left, rights[at].1);
                    self.trails.push(Trail::Token(pair.trail, token));
                }
            }
        }
        Ok(None)
    }

    /// Offers each two moves in each context.
    fn start(
        &mut self,
        contexts: &Contexts,
        conflict: &Conflict,
        example: &Example,
    ) -> Result<(), OutOfBudget> {
        let analysis = self.residuals.analysis;
        let moves = candidate_moves(conflict, example);
        for calls in candidate_contexts(analysis, contexts, conflict, example) {
            let then = self.residuals.after_calls(&calls, Residual::END);
            let prefix = contexts.prefix(conflict.state, &calls);
            let tokens_read = analysis.shortest.of_symbols(analysis.network(), &prefix);
            let starts: Vec<Residual> =
                moves.iter().map(|&step| self.residuals.after_move(step, then)).collect();
            for (index, &left) in starts.iter().enumerate() {
                for &right in &starts[..index] {
                    self.offer(tokens_read, left, right);
                }
            }
            self.residuals.budget.spend(prefix.len())?;
            self.trails.push(Trail::Start(prefix));
        }
        Ok(())
    }

    /// Queues a pair under the trail that is added next, unless its sentence would be too long.
    fn offer(&mut self, tokens_read: u64, left: Residual, right: Residual) {
        let Some(lengths) = self.residuals.length(left).zip(self.residuals.length(right)) else {
            return;
        };
        let least_rest = lengths.0.max(lengths.1);
        let least_length = tokens_read.saturating_add(least_rest);
        if least_length <= LONGEST {
            let trail = self.trails.len();
            self.queue.push(Reverse(Pair {
                least_length,
                least_rest,
                trail,
                left,
                right,
                tokens_read,
            }));
        }
    }

    /// A sentence through both sides of a pair, where they share an item or can both end.
    fn common_sentence(&mut self, pair: &Pair) -> Option<Sentence> {
        if let Some(common) = self.residuals.common(pair.left, pair.right) {
            let rest = self.residuals.shortest_symbols(common);
            if let Some(sentence) = self.sentence(pair.trail, rest) {
                return Some(sentence);
            }
        }
        if self.residuals.accepts(pair.left) && self.residuals.accepts(pair.right) {
            return self.sentence(pair.trail, Vec::new());
        }
        None
    }

    /// The tokens of a trail and then of `rest`, if they are an input and not too long.
    fn sentence(&mut self, mut trail: usize, mut rest: Vec<Symbol>) -> Option<Sentence> {
        let analysis = self.residuals.analysis;
        let prefix = loop {
            match &self.trails[trail] {
                Trail::Start(prefix) => break prefix,
                Trail::Token(earlier, token) => {
                    rest.insert(0, Symbol::Terminal(*token));
                    trail = *earlier;
                }
            }
        };
        let string = Phrase::shortest(analysis, &[prefix.as_slice(), &rest].concat());
        if string.length <= LONGEST && is_input(analysis, &string.head) {
            return Some(string.head);
        }
        self.residuals.budget.charge(prefix.len() + rest.len() + string.head.len());
        None
    }
}
