//! Sentences that show why a state is in conflict.
//!
//! An example is built in three steps. First comes a token that two moves can both begin with, and
//! a chain of open calls under which they can. Then comes the shortest input that reaches the state
//! with those calls open. Last, each move is followed to the token and on to the nearest end.

mod ambiguity;
mod phrase;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::analysis::explain::contexts::Contexts;
use crate::analysis::ll1::sets;
use crate::analysis::{Analysis, Conflict, Move, Overlap, TokenSet, Union};
use crate::grammar::{Budget, RuleId, Symbol, TerminalId};
use crate::network::{ArcId, StateId, Transition};
pub(crate) use ambiguity::ambiguous_sentences;
pub(crate) use phrase::Phrase;

/// Arcs visited for all the examples of a grammar. One example can cost the depth of the call
/// graph, and a generated grammar can have as many conflicts.
const MOST_WORK: u64 = 1_000_000;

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
    /// Whether the prefix has no end marker, or else the token is one.
    is_input: bool,
}

/// An example for each conflict, until the limit on work ends the list. There is none where no
/// sentence takes both moves, which needs a useless rule or state.
pub(crate) fn examples(
    analysis: &Analysis,
    contexts: &Contexts,
    job: &Budget,
) -> Vec<Option<Example>> {
    let network = analysis.network();
    let mut useful_ini = None;
    if analysis.unproductive().next().is_some() {
        let is_useful = |arc: &_| analysis.shortest.through(network, *arc).is_some();
        useful_ini = sets::ini(network, &analysis.shortest, is_useful).ok();
    }
    let ini = useful_ini.as_ref().unwrap_or(&analysis.sets.ini);
    let mut finder = Finder { analysis, contexts, ini, budget: job.aside(MOST_WORK) };
    let mut examples = Vec::new();
    for conflict in analysis.conflicts() {
        if finder.budget.spend(0).is_err() {
            break;
        }
        examples.push(finder.example(conflict));
    }
    examples
}

struct Finder<'a> {
    analysis: &'a Analysis,
    contexts: &'a Contexts<'a>,
    /// Ini without the arcs that no sentence takes.
    ini: &'a sets::SharedSets,
    budget: Budget,
}

impl Finder<'_> {
    fn example(&mut self, conflict: &Conflict) -> Option<Example> {
        let state = conflict.state;
        self.contexts.distance(state)?;
        let openings: Vec<Opening> =
            conflict.moves.iter().filter_map(|&step| self.opening(state, step)).collect();
        let (token, calls) = self.shared_token(conflict, &openings)?;
        let readers = openings.iter().filter(|opening| opening.reads.contains(token));
        let passers = openings.iter().filter(|o| o.passes && !o.reads.contains(token));
        let mut moves = readers.chain(passers).map(|opening| opening.step);
        let mut pair = [moves.next()?, moves.next()?];
        pair.sort_unstable_by_key(|step| (step.arc().is_none(), step.arc()));
        self.budget.charge(calls.len());
        let mut rest = |step| Some((step, self.rest(step, token, &calls)?));
        let rests = [rest(pair[0])?, rest(pair[1])?];
        let symbols = self.contexts.prefix(state, &calls);
        let prefix = self.phrase(&symbols);
        let full_length = self.analysis.shortest.of_symbols(self.analysis.network(), &symbols);
        let is_input = prefix.length == full_length || token == self.analysis.grammar().end();
        Some(Example { prefix, token, rests, calls, is_input })
    }

    /// A token that two of the moves can begin with, and the open calls under which they can.
    fn shared_token(
        &mut self,
        conflict: &Conflict,
        openings: &[Opening],
    ) -> Option<(TerminalId, Vec<ArcId>)> {
        let rule = self.analysis.network().rule_of(conflict.state);
        let read_twice = Overlap::default().among(openings.iter().map(|opening| &opening.reads));
        if let Some(token) = read_twice.first() {
            return Some((token, self.contexts.complete(&[], rule)?));
        }
        // One of the moves reads nothing, so the token must come from the callers.
        let passing = openings.iter().filter(|opening| opening.passes).count();
        let is_read = |token| openings.iter().any(|o| !o.passes && o.reads.contains(token));
        let has_rival = |&token: &TerminalId| passing > 1 || passing == 1 && is_read(token);
        self.context_before(rule, &conflict.tokens.iter().filter(has_rival).collect())
    }

    fn opening(&self, state: StateId, step: Move) -> Option<Opening> {
        let analysis = self.analysis;
        let network = self.analysis.network();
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
        let grammar = self.analysis.grammar();
        let network = self.analysis.network();
        // For each rule that was climbed to, its call that leads down towards `rule`.
        let mut left_by: FxHashMap<RuleId, Option<ArcId>> = FxHashMap::default();
        let start =
            Climb { prefix: 0, goes_on: true, token: None, inside: 0, caller: rule, call: None };
        let mut queue = BinaryHeap::from([Reverse(start)]);
        while let Some(Reverse(climb)) = queue.pop() {
            if let Some(token) = climb.token {
                let inner = |call: &ArcId| left_by[&network.arc(*call).callee()?];
                let mut calls: Vec<ArcId> = std::iter::successors(climb.call, inner).collect();
                calls.reverse();
                return Some((token, self.contexts.complete(&calls, climb.caller)?));
            }
            if left_by.contains_key(&climb.caller) {
                continue;
            }
            left_by.insert(climb.caller, climb.call);
            if climb.caller == grammar.axiom() && tokens.contains(grammar.end()) {
                let token = Some(grammar.end());
                queue.push(Reverse(Climb { prefix: climb.inside, goes_on: false, token, ..climb }));
            }
            for site in self.analysis.call_sites(climb.caller) {
                self.budget.charge(1);
                if let Some(higher) = self.climb_to(site, climb.inside, tokens) {
                    queue.push(Reverse(higher));
                }
            }
        }
        None
    }

    /// The step up to a call, if one of `tokens` or the end of the caller can come after it.
    fn climb_to(&self, site: Transition, inside: u64, tokens: &TokenSet) -> Option<Climb> {
        let token = self.ini[site.to.index()].intersection(tokens).first();
        if token.is_none() && !self.analysis.is_state_nullable(site.to) {
            return None;
        }
        Some(Climb {
            prefix: inside.saturating_add(self.contexts.distance(site.from)?),
            goes_on: token.is_none(),
            token,
            inside: inside.saturating_add(self.contexts.distance_within_rule(site.from)?),
            caller: self.analysis.network().rule_of(site.from),
            call: Some(site.id),
        })
    }

    /// The rest of a sentence that takes `step` and starts with `token`.
    fn rest(&mut self, step: Move, token: TerminalId, calls: &[ArcId]) -> Option<Phrase> {
        let analysis = self.analysis;
        let network = self.analysis.network();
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
        let analysis = self.analysis;
        let network = self.analysis.network();
        // Each state's predecessor, and the state that was left open on the way from it.
        type Link = Option<(StateId, Option<StateId>)>;
        let mut links: FxHashMap<StateId, Link> = FxHashMap::default();
        // Dijkstra's algorithm, on the tokens that the open states still owe. An entry without a
        // state is the goal: the token has been shifted.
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
                self.budget.charge(1);
                let Some(rest) = analysis.shortest.length(arc.to) else { continue };
                let entry = arc.callee().map(|callee| network.initial(callee));
                if entry.is_some() || arc.symbol == Symbol::Terminal(token) {
                    let link = Some((state, Some(arc.to)));
                    queue.push(Reverse((owed.saturating_add(rest), entry, link)));
                }
                if entry.is_some_and(|entry| analysis.is_state_nullable(entry)) {
                    queue.push(Reverse((owed, Some(arc.to), Some((state, None)))));
                }
            }
        }
        None
    }

    /// The shortest string of `symbols`, without the end markers that it ends in.
    fn phrase(&mut self, symbols: &[Symbol]) -> Phrase {
        let mut phrase = Phrase::shortest(self.analysis, symbols);
        self.budget.charge(symbols.len() + phrase.head.len());
        while phrase.is_whole() && phrase.head.last() == Some(&self.analysis.grammar().end()) {
            phrase.head.pop();
            phrase.length -= 1;
        }
        phrase
    }
}

/// A way up the call graph. The order of the fields is that of the search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Climb {
    /// The tokens from the start of the sentence to the start of the rule in conflict.
    prefix: u64,
    /// Whether the token is still to be found further up.
    goes_on: bool,
    token: Option<TerminalId>,
    /// The part of the prefix that lies inside `caller`.
    inside: u64,
    caller: RuleId,
    /// The call that was climbed last.
    call: Option<ArcId>,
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
