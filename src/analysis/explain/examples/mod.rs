//! Sentences that show why a state is in conflict.

mod ambiguity;
mod phrase;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::analysis::explain::contexts::Contexts;
use crate::analysis::ll1::sets;
use crate::analysis::{Analysis, Conflict, Move, TokenSet, Union};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::{ArcId, StateId};
pub(crate) use ambiguity::ambiguous_sentences;
pub(crate) use phrase::Phrase;

/// Arcs visited for all the examples of a grammar. One example can cost the depth of the call
/// graph, and a generated grammar can have as many conflicts.
const MOST_WORK: usize = 1_000_000;

/// Two sentences that agree up to the point of choice and on the next token, and go on through
/// different moves with the same calls open.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    /// As short as any such pair of sentences allows.
    pub prefix: Phrase,
    pub token: TerminalId,
    /// Each move with the rest of its sentence, from the token on.
    pub rests: [(Move, Phrase); 2],
    /// From the inside out.
    calls: Vec<ArcId>,
}

/// An example for each conflict, until the limit on work ends the list. There is none where no
/// sentence takes both moves, which needs a useless rule or state.
pub(crate) fn examples(analysis: &Analysis, contexts: &Contexts) -> Vec<Option<Example>> {
    let (network, shortest) = (analysis.network(), &analysis.shortest);
    let is_useful = |arc: &_| shortest.through(network, *arc).is_some();
    let useful_ini =
        analysis.unproductive().next().and_then(|_| sets::ini(network, shortest, is_useful).ok());
    let ini = useful_ini.as_deref().unwrap_or(&analysis.sets.ini);
    let mut finder = Finder { analysis, contexts, ini, work: 0 };
    let example = |conflict| {
        let found = (finder.work < MOST_WORK).then(|| finder.example(conflict));
        found.filter(|found| found.is_some() || finder.work < MOST_WORK)
    };
    analysis.conflicts().iter().map_while(example).collect()
}

struct Finder<'a> {
    analysis: &'a Analysis,
    contexts: &'a Contexts<'a>,
    /// Ini without the arcs that no sentence takes.
    ini: &'a [TokenSet],
    work: usize,
}

impl Finder<'_> {
    fn example(&mut self, conflict: &Conflict) -> Option<Example> {
        let (analysis, state) = (self.analysis, conflict.state);
        self.contexts.distance(state)?;
        let openings: Vec<Opening> =
            conflict.moves.iter().filter_map(|&step| self.opening(state, step)).collect();
        let rule = analysis.network().rule_of(state);
        let (mut read, mut read_twice) = (Union::default(), Union::default());
        openings.iter().for_each(|opening| read.add_noting_shared(&opening.reads, &mut read_twice));
        let (token, calls) = match read_twice.take().first() {
            Some(token) => (token, self.contexts.complete(&[], rule)?),
            None => {
                // One of the moves reads nothing, so the token must come from the callers.
                let passing: Vec<_> = openings.iter().filter(|opening| opening.passes).collect();
                let has_rival = |&token: &TerminalId| {
                    passing.len() > 1
                        || passing.len() == 1
                            && openings.iter().any(|o| !o.passes && o.reads.contains(token))
                };
                self.context_before(rule, &conflict.tokens.iter().filter(has_rival).collect())?
            }
        };
        let readers = openings.iter().filter(|opening| opening.reads.contains(token));
        let passers = openings.iter().filter(|o| o.passes && !o.reads.contains(token));
        let mut moves = readers.chain(passers).map(|opening| opening.step);
        let mut pair = [moves.next()?, moves.next()?];
        pair.sort_unstable_by_key(|step| (step.arc().is_none(), step.arc()));
        self.work += calls.len();
        let prefix = self.contexts.prefix(state, &calls);
        let mut rest = |step| Some((step, self.rest(step, token, &calls)?));
        let rests = [rest(pair[0])?, rest(pair[1])?];
        let prefix = self.phrase(&prefix);
        Some(Example { prefix, token, rests, calls })
    }

    fn opening(&self, state: StateId, step: Move) -> Option<Opening> {
        let (analysis, network) = (self.analysis, self.analysis.network());
        let Some(arc) = step.arc().map(|arc| network.arc(arc)) else {
            return Some(Opening { step, reads: TokenSet::default(), passes: true });
        };
        let passes = analysis.shortest.through(network, arc)? == 0;
        let Some(callee) = arc.callee() else {
            return Some(Opening { step, reads: analysis.guide(state, step).clone(), passes });
        };
        let mut reads = Union::default();
        reads.add(&self.ini[network.initial(callee).index()]);
        if analysis.is_nullable(callee) {
            reads.add(&self.ini[arc.to.index()]);
        }
        Some(Opening { step, reads: reads.take(), passes })
    }

    /// The open calls, with the shortest prefix, under which one of `tokens` directly follows
    /// `rule`: an A* search up the call graph through nullable ends of rules.
    fn context_before(
        &mut self,
        rule: RuleId,
        tokens: &TokenSet,
    ) -> Option<(TerminalId, Vec<ArcId>)> {
        let (analysis, network, contexts) = (self.analysis, self.analysis.network(), self.contexts);
        let (axiom, end) = (analysis.grammar().axiom(), analysis.grammar().end());
        let mut left_by: FxHashMap<RuleId, Option<ArcId>> = FxHashMap::default();
        // Each entry: the whole prefix, whether it needs to go on, the token found, the part of the
        // prefix inside the caller, the caller, and its call.
        let mut queue = BinaryHeap::from([Reverse((0, true, None, 0u64, rule, None))]);
        while let Some(Reverse((_, _, token, inside, caller, call))) = queue.pop() {
            if let Some(token) = token {
                let inner = |call: &ArcId| left_by[&network.arc(*call).callee()?];
                let mut calls: Vec<ArcId> = std::iter::successors(call, inner).collect();
                calls.reverse();
                return Some((token, contexts.complete(&calls, caller)?));
            }
            if left_by.contains_key(&caller) {
                continue;
            }
            left_by.insert(caller, call);
            if caller == axiom && tokens.contains(end) {
                queue.push(Reverse((inside, false, Some(end), inside, caller, call)));
            }
            for site in analysis.call_sites(caller) {
                self.work += 1;
                let distances =
                    contexts.distance(site.from).zip(contexts.distance_within_rule(site.from));
                let Some((distance, within)) = distances else { continue };
                let token = self.ini[site.to.index()].intersection(tokens).first();
                if token.is_some() || analysis.is_state_nullable(site.to) {
                    let (whole, inside) =
                        (inside.saturating_add(distance), inside.saturating_add(within));
                    let outer = network.rule_of(site.from);
                    queue.push(Reverse((
                        whole,
                        token.is_none(),
                        token,
                        inside,
                        outer,
                        Some(site.id),
                    )));
                }
            }
        }
        None
    }

    /// The rest of a sentence that takes `step` and starts with `token`.
    fn rest(&mut self, step: Move, token: TerminalId, calls: &[ArcId]) -> Option<Phrase> {
        let (analysis, network) = (self.analysis, self.analysis.network());
        let mut open: Vec<StateId> = calls.iter().rev().map(|&call| network.arc(call).to).collect();
        let mut symbols = Vec::new();
        if let Some(arc) = step.arc().map(|arc| network.arc(arc)) {
            open.push(arc.to);
            match arc.callee() {
                Some(callee) => open.push(network.initial(callee)),
                None => symbols.push(arc.symbol),
            }
        }
        while let Some(state) = open.pop() {
            if !symbols.is_empty() {
                symbols.extend(analysis.shortest.completion(network, state));
            } else if self.ini[state.index()].contains(token) {
                open.extend(self.reach_token(state, token)?);
                symbols.push(Symbol::Terminal(token));
            }
        }
        Some(self.phrase(&symbols))
    }

    /// The states left open, the outermost first, once `token` has been shifted from `start` in the
    /// way that leaves the least to do.
    fn reach_token(&mut self, start: StateId, token: TerminalId) -> Option<Vec<StateId>> {
        let (analysis, network) = (self.analysis, self.analysis.network());
        // Each state's predecessor, and the state that was left open on the way from it.
        type Link = Option<(StateId, Option<StateId>)>;
        let mut links: FxHashMap<StateId, Link> = FxHashMap::default();
        // No state stands for the token being shifted.
        let mut queue = BinaryHeap::from([Reverse((0u64, Some(start), Link::None))]);
        while let Some(Reverse((owed, state, link))) = queue.pop() {
            let Some(state) = state else {
                let path = std::iter::successors(link, |(from, _)| links[from]);
                let mut open: Vec<StateId> = path.filter_map(|(_, open)| open).collect();
                open.reverse();
                return Some(open);
            };
            if links.contains_key(&state) || !self.ini[state.index()].contains(token) {
                continue;
            }
            links.insert(state, link);
            for arc in network.arcs(state) {
                self.work += 1;
                let Some(rest) = analysis.shortest.length(arc.to) else { continue };
                let entry = arc.callee().map(|callee| network.initial(callee));
                if entry.is_some() || arc.symbol == Symbol::Terminal(token) {
                    queue.push(Reverse((
                        owed.saturating_add(rest),
                        entry,
                        Some((state, Some(arc.to))),
                    )));
                }
                if entry.is_some_and(|entry| analysis.is_state_nullable(entry)) {
                    queue.push(Reverse((owed, Some(arc.to), Some((state, None)))));
                }
            }
        }
        None
    }

    fn phrase(&mut self, symbols: &[Symbol]) -> Phrase {
        let mut phrase = Phrase::shortest(self.analysis, symbols);
        self.work += symbols.len() + phrase.head.len();
        while phrase.is_whole() && phrase.head.last() == Some(&self.analysis.grammar().end()) {
            phrase.head.pop();
            phrase.length -= 1;
        }
        phrase
    }
}

/// How a move can begin.
struct Opening {
    step: Move,
    /// The tokens that it can read first before its rule ends.
    reads: TokenSet,
    /// Whether it can end its rule without reading any.
    passes: bool,
}

#[cfg(test)]
mod tests;
