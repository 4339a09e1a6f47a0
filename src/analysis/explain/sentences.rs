//! Sentences of the language: the shortest in order, or random ones.

use std::collections::BTreeMap;

use crate::analysis::lookahead::residuals::{Residual, Residuals};
use crate::analysis::{Analysis, Measure, Move, Shortest};
use crate::grammar::{Budget, Diagnostic, OutOfBudget, Symbol, TerminalId};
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
    /// Adds a sentence, or a refusal if there is no room for it.
    fn add(&mut self, sentence: Vec<TerminalId>) {
        self.tokens += sentence.len();
        if self.tokens > MOST_TOKENS {
            let refusal = format!("the sentences pass the limit of {MOST_TOKENS} tokens in all");
            self.refusal = Some(Diagnostic::limit(refusal));
        } else {
            self.list.push(sentence);
        }
    }
}

fn too_long(length: u64) -> Diagnostic {
    let count = if length >= u64::MAX - 1 { "over 10^19".to_owned() } else { length.to_string() };
    Diagnostic::limit(format!(
        "the next sentence has {count} tokens, past the limit of {LONGEST_SENTENCE}"
    ))
}

/// Lengths in tokens of input, where those differ from the analysis's own.
pub(crate) fn input_lengths(analysis: &Analysis) -> Option<Shortest> {
    let measure = Measure::ConsumedTokens;
    analysis.mentions_end().then(|| Shortest::new(analysis.network(), &analysis.calls, measure))
}

/// The first `count` sentences of at most `longest` tokens, by length and then by token.
///
/// Of `job`, only the monitor is used.
pub(crate) fn shortest(analysis: &Analysis, count: usize, longest: u64, job: &Budget) -> Sentences {
    let lengths = input_lengths(analysis);
    let lengths = lengths.as_ref().unwrap_or(&analysis.shortest);
    let mut enumeration = Enumeration {
        residuals: Residuals::measured_by(analysis, lengths, job.aside(MOST_WORK)),
        trie: Vec::new(),
        waiting: BTreeMap::new(),
        found: Sentences::default(),
    };
    let start = enumeration.residuals.start();
    if let Some(length) = enumeration.residuals.length(start) {
        enumeration.waiting.insert(length, vec![Prefix { link: None, length: 0, rest: start }]);
    }
    while enumeration.wants_more(count)
        && let Some((length, prefixes)) = enumeration.waiting.pop_first()
        && length <= longest
    {
        if length > LONGEST_SENTENCE {
            enumeration.found.refusal = Some(too_long(length));
        } else if enumeration.list_length(length, prefixes, count).is_err() {
            let refusal = format!("finding more sentences passes the limit of {MOST_WORK} steps");
            enumeration.found.refusal = Some(Diagnostic::limit(refusal));
        }
    }
    enumeration.found
}

/// A string of tokens, as the index in the trie of all but its last token, and that token.
type Link = Option<(usize, TerminalId)>;

struct Prefix {
    link: Link,
    length: u64,
    rest: Residual,
}

/// Walks the trie of the prefixes of the language, so that an ambiguous sentence comes once.
///
/// Each prefix waits until the length of its shortest sentence has its turn. So every prefix that
/// is taken up yields a sentence, unless a rule puts tokens after the end marker.
struct Enumeration<'a> {
    residuals: Residuals<'a>,
    trie: Vec<Link>,
    waiting: BTreeMap<u64, Vec<Prefix>>,
    found: Sentences,
}

impl Enumeration<'_> {
    fn wants_more(&self, count: usize) -> bool {
        self.found.list.len() < count && self.found.refusal.is_none()
    }

    /// Lists the sentences of one length, depth first from the prefixes that waited for it.
    fn list_length(
        &mut self,
        length: u64,
        mut stack: Vec<Prefix>,
        count: usize,
    ) -> Result<(), OutOfBudget> {
        let end = self.residuals.analysis.grammar().end();
        self.residuals.budget.spend(stack.iter().map(|prefix| prefix.length as usize / 4).sum())?;
        stack.sort_by_cached_key(|prefix| std::cmp::Reverse(self.spell(prefix.link)));
        while self.wants_more(count)
            && let Some(prefix) = stack.pop()
        {
            self.residuals.budget.spend(0)?;
            if self.residuals.accepts(prefix.rest) {
                self.found.add(self.spell(prefix.link));
                let budget = &mut self.residuals.budget;
                budget.allow(budget.left() + (prefix.length + 1) * WORK_PER_TOKEN);
            }
            self.trie.push(prefix.link);
            for &(token, rest) in self.residuals.derivatives(prefix.rest).iter().rev() {
                self.residuals.budget.charge(1);
                if token != end
                    && let Some(rest_length) = self.residuals.length(rest)
                {
                    let link = Some((self.trie.len() - 1, token));
                    let longer = Prefix { link, length: prefix.length + 1, rest };
                    match rest_length.saturating_add(longer.length) {
                        total if total <= length => stack.push(longer),
                        total => self.waiting.entry(total).or_default().push(longer),
                    }
                }
            }
        }
        Ok(())
    }

    fn spell(&self, link: Link) -> Vec<TerminalId> {
        let path = std::iter::successors(link, |&(before, _)| self.trie[before]);
        let mut tokens: Vec<TerminalId> = path.map(|(_, token)| token).collect();
        tokens.reverse();
        tokens
    }
}

/// `count` random sentences of at most `longest` tokens. By default that is well above the shortest.
///
/// Of `job`, only the monitor is used.
pub(crate) fn random(
    analysis: &Analysis,
    count: usize,
    longest: Option<u64>,
    seed: u64,
    job: &Budget,
) -> Sentences {
    let lengths = input_lengths(analysis);
    let shortest = lengths.as_ref().unwrap_or(&analysis.shortest);
    let mut found = Sentences::default();
    let Some(least) = shortest.length(analysis.network().start()) else { return found };
    let longest = longest.unwrap_or(least.saturating_add(30));
    if least > longest {
        return found;
    }
    if least > LONGEST_SENTENCE {
        return Sentences { refusal: Some(too_long(least)), ..found };
    }
    let random = fastrand::Rng::with_seed(seed);
    let mut walker = Walker { analysis, shortest, random, budget: job.aside(MOST_WORK) };
    // Only a rule that mentions the end of the input makes a draw fail.
    for _ in 0..count.saturating_mul(100) {
        if found.list.len() == count || found.refusal.is_some() {
            break;
        }
        if walker.budget.spend(1).is_err() {
            let refusal = format!("finding more sentences passes the limit of {MOST_WORK} steps");
            found.refusal = Some(Diagnostic::limit(refusal));
        } else if let Some(sentence) = walker.draw(least, longest.min(LONGEST_SENTENCE)) {
            found.add(sentence);
            // The limit on tokens bounds the draws that succeed.
            walker.budget.allow(MOST_WORK);
        }
    }
    found
}

/// Makes sentences by random moves of the recognizer.
struct Walker<'a> {
    analysis: &'a Analysis,
    shortest: &'a Shortest,
    random: fastrand::Rng,
    budget: Budget,
}

impl Walker<'_> {
    /// One sentence, unless the walk put a token after the end marker.
    fn draw(&mut self, least: u64, longest: u64) -> Option<Vec<TerminalId>> {
        let end = self.analysis.grammar().end();
        let spare = self.random.u64(0..=longest - least);
        let mut tokens = Vec::new();
        // Many walks end at once, so the longest of a few is kept.
        for _ in 0..TRIES {
            tokens = std::cmp::max_by_key(tokens, self.walk(spare), Vec::len);
            if tokens.len() as u64 >= least + spare / 2 {
                break;
            }
        }
        while tokens.last() == Some(&end) {
            tokens.pop();
        }
        (!tokens.contains(&end)).then_some(tokens)
    }

    /// Takes random moves while they add at most `spare` tokens to the shortest sentence.
    fn walk(&mut self, mut spare: u64) -> Vec<TerminalId> {
        let network = self.analysis.network();
        let mut tokens = Vec::new();
        let mut stack: Vec<StateId> = vec![network.start()];
        // Cycles of calls cost no tokens, so the moves are counted too.
        let mut moves_left = (spare + self.shortest.length(network.start()).unwrap_or(0) + 1) * 100;
        while let Some(state) = stack.pop() {
            self.budget.charge(1 + network.arcs(state).len());
            if moves_left == 0 {
                let symbols: Vec<Symbol> = self.shortest.completion(network, state).collect();
                tokens.extend(self.shortest.expand(network, &symbols, false));
                continue;
            }
            moves_left -= 1;
            let (step, extra) = self.pick_move(state, spare, stack.len());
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

    /// A random move, and how many of the `spare` tokens it costs.
    fn pick_move(&mut self, state: StateId, spare: u64, open_calls: usize) -> (Move, u64) {
        let network = self.analysis.network();
        let least = self.shortest.length(state).unwrap_or(0);
        let mut affordable = Vec::new();
        for (step, _) in self.analysis.moves(state) {
            let length =
                step.arc().map_or(Some(0), |arc| self.shortest.through(network, network.arc(arc)));
            if let Some(length) = length
                && length - least <= spare
            {
                affordable.push((step, length - least));
            }
        }
        let mut pick = || affordable[self.random.usize(..affordable.len())];
        // A second draw leans towards growing while much room is left and few calls could use it.
        match pick() {
            (_, 0) if spare > 4 * open_calls as u64 => pick(),
            first => first,
        }
    }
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
            assert_eq!(
                shortest(&analysis, usize::MAX, 4, &Budget::unlimited()).list,
                ordered,
                "{text}"
            );
            let drawn = random(&analysis, 5, Some(4), 7, &Budget::unlimited()).list;
            assert_eq!(drawn.len(), if language.is_empty() { 0 } else { 5 });
            assert!(drawn.iter().all(|sentence| language.contains(sentence)), "{text}");
        }
    }
}
