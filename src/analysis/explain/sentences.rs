//! Sentences of the language: the shortest in order, or random ones.

use std::collections::BTreeMap;

use crate::analysis::lookahead::residuals::{Future, Futures};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Diagnostic, Symbol, TerminalId};
use crate::network::StateId;

/// Tokens in one sentence. A short grammar can have only exponentially long ones.
pub(crate) const LONGEST_SENTENCE: u64 = 100_000;
/// Tokens in all the sentences, which are held in memory.
const MOST_TOKENS: usize = 20_000_000;
/// Work for all the sentences, and more for each token that is given out.
const MOST_WORK: u64 = 20_000_000;
const WORK_PER_TOKEN: u64 = 20;
/// Random walks for one sentence.
const TRIES: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Sentences {
    pub list: Vec<Vec<TerminalId>>,
    /// The limit that cut the list short.
    pub refusal: Option<Diagnostic>,
    tokens: usize,
}

impl Sentences {
    /// Adds a sentence, and tells whether there was room for it.
    fn add(&mut self, sentence: Vec<TerminalId>) -> bool {
        self.tokens += sentence.len();
        if self.tokens > MOST_TOKENS {
            let refusal = format!("the sentences pass the limit of {MOST_TOKENS} tokens in all");
            self.refusal = Some(Diagnostic::limit(refusal));
        } else {
            self.list.push(sentence);
        }
        self.refusal.is_none()
    }
}

fn too_long(length: u64) -> Diagnostic {
    let count = if length >= u64::MAX - 1 { "over 10^19".to_owned() } else { length.to_string() };
    Diagnostic::limit(format!(
        "the next sentence has {count} tokens, past the limit of {LONGEST_SENTENCE}"
    ))
}

/// A prefix, as its last token and the index of the prefix before that.
type Link = Option<(usize, TerminalId)>;

/// The first `count` sentences of at most `longest` tokens, by length and then by token.
///
/// Prefixes form a trie, so an ambiguous sentence comes once. Each prefix waits until the length
/// of its shortest sentence has its turn, so every prefix that is taken up yields a sentence.
pub(crate) fn shortest(analysis: &Analysis, count: usize, longest: u64) -> Sentences {
    let mut futures = Futures::new(analysis);
    let start = futures.rest_of_rule(analysis.network().start(), Future::END);
    let mut found = Sentences::default();
    let mut links: Vec<Link> = Vec::new();
    let spell = |links: &[Link], link: Link| {
        let path = std::iter::successors(link, |&(before, _)| links[before]);
        let mut tokens: Vec<TerminalId> = path.map(|(_, token)| token).collect();
        tokens.reverse();
        tokens
    };
    let mut waiting: BTreeMap<u64, Vec<(Link, u64, Future)>> =
        futures.length(start).map(|length| (length, vec![(None, 0, start)])).into_iter().collect();
    let mut allowed = MOST_WORK;
    while found.list.len() < count
        && let Some((length, mut prefixes)) = waiting.pop_first().filter(|next| next.0 <= longest)
    {
        if length > LONGEST_SENTENCE {
            found.refusal = Some(too_long(length));
            break;
        }
        futures.work += prefixes.iter().map(|prefix| prefix.1 / 4).sum::<u64>();
        if futures.work <= allowed {
            prefixes.sort_by_cached_key(|prefix| std::cmp::Reverse(spell(&links, prefix.0)));
        }
        while let Some((link, read, future)) = prefixes.pop().filter(|_| found.list.len() < count) {
            if futures.work > allowed {
                let refusal =
                    format!("finding more sentences passes the limit of {MOST_WORK} steps");
                return Sentences { refusal: Some(Diagnostic::limit(refusal)), ..found };
            }
            if futures.accepts(future) {
                if !found.add(spell(&links, link)) {
                    return found;
                }
                allowed += (read + 1) * WORK_PER_TOKEN;
            }
            links.push(link);
            for &(token, rest) in futures.derivatives(future).iter().rev() {
                futures.work += 1;
                let rest_length =
                    futures.length(rest).filter(|_| token != analysis.grammar().end());
                let Some(total) = rest_length.map(|rest| rest.saturating_add(read + 1)) else {
                    continue;
                };
                let queue =
                    if total <= length { &mut prefixes } else { waiting.entry(total).or_default() };
                queue.push((Some((links.len() - 1, token)), read + 1, rest));
            }
        }
    }
    found
}

/// `count` random sentences of at most `longest` tokens. By default that is well above the shortest.
pub(crate) fn random(
    analysis: &Analysis,
    count: usize,
    longest: Option<u64>,
    seed: u64,
) -> Sentences {
    let mut found = Sentences::default();
    let Some(least) = analysis.shortest.length(analysis.network().start()) else { return found };
    let longest = longest.unwrap_or(least.saturating_add(30));
    if least > longest {
        return found;
    }
    if least > LONGEST_SENTENCE {
        return Sentences { refusal: Some(too_long(least)), ..found };
    }
    let mut random = fastrand::Rng::with_seed(seed);
    let end = analysis.grammar().end();
    // Only a rule that mentions the end of the input makes a walk fail.
    let walks = (0..count.saturating_mul(100)).filter_map(|_| {
        let spare = random.u64(0..=longest.min(LONGEST_SENTENCE) - least);
        let mut tokens = Vec::new();
        // Many walks end at once, so the longest of a few is kept.
        for _ in 0..TRIES {
            tokens = std::cmp::max_by_key(tokens, walk(analysis, &mut random, spare), Vec::len);
            if tokens.len() as u64 >= least + spare / 2 {
                break;
            }
        }
        while tokens.pop_if(|token| *token == end).is_some() {}
        (!tokens.contains(&end)).then_some(tokens)
    });
    for sentence in walks.take(count) {
        if !found.add(sentence) {
            break;
        }
    }
    found
}

/// Takes random moves while they add at most `spare` tokens to the shortest sentence.
fn walk(analysis: &Analysis, random: &mut fastrand::Rng, mut spare: u64) -> Vec<TerminalId> {
    let (network, shortest) = (analysis.network(), &analysis.shortest);
    let mut tokens = Vec::new();
    let mut stack: Vec<StateId> = vec![network.start()];
    // Cycles of calls cost no tokens, so the moves are counted too.
    let mut moves_left = (spare + shortest.length(network.start()).unwrap_or(0) + 1) * 100;
    while let Some(state) = stack.pop() {
        let least = shortest.length(state).unwrap_or(0);
        if moves_left == 0 {
            let symbols: Vec<Symbol> = shortest.completion(network, state).collect();
            tokens.extend(shortest.expand(network, &symbols, false));
            continue;
        }
        moves_left -= 1;
        let affordable = analysis.moves(state).filter_map(|(step, _)| {
            let length =
                step.arc().map_or(Some(0), |arc| shortest.through(network, network.arc(arc)))?;
            (length - least <= spare).then_some((step, length - least))
        });
        let affordable: Vec<(Move, u64)> = affordable.collect();
        let mut pick = || affordable[random.usize(..affordable.len())];
        // A second draw leans towards growing while much room is left and few calls could use it.
        let (step, extra) = match pick() {
            (_, 0) if spare > 4 * stack.len() as u64 => pick(),
            first => first,
        };
        spare -= extra;
        if let Some(arc) = step.arc().map(|arc| network.arc(arc)) {
            stack.push(arc.to);
            match arc.symbol {
                Symbol::Terminal(token) => tokens.push(token),
                Symbol::Rule(callee) => stack.push(network.initial(callee)),
            }
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, analyze, naive};

    #[test]
    fn sentences_are_those_of_the_enumerated_language() {
        for analysis in testing::random_grammars(300).map(analyze) {
            let language = naive::sentences(analysis.grammar(), 4);
            let mut ordered = Vec::from_iter(language.iter().cloned());
            ordered.sort_by_key(Vec::len);
            let text = analysis.grammar().source.text();
            assert_eq!(shortest(&analysis, usize::MAX, 4).list, ordered, "{text}");
            let drawn = random(&analysis, 5, Some(4), 7).list;
            assert_eq!(drawn.len(), if language.is_empty() { 0 } else { 5 });
            assert!(drawn.iter().all(|sentence| language.contains(sentence)), "{text}");
        }
    }
}
