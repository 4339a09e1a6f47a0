//! Finds each mistake in an input once, by mending it and going on.
//!
//! At a mistake, every edit of one token is tried, there and some way back, and the one after which
//! the input reads furthest is kept. Going back matters: a lost opening bracket shows only later.
//! Where no such edit helps, several tokens are skipped and assumed, as few as will do.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::outcome::{Repair, SyntaxError};
use super::prefixes::Prefixes;
use crate::grammar::TerminalId;
use crate::lexer::{Token, UNMATCHED};

/// Past this many, an input is probably not meant for this grammar.
pub(crate) const MOST_ERRORS: usize = 100;
/// How many tokens back an edit is tried, and how many ahead it is followed.
const LOOK_BACK: usize = 400;
const LOOK_AHEAD: usize = 2000;
/// The tokens that must read well after an edit for it to count as a repair.
const PROOF: usize = 3;
/// Tokens read for each search at one mistake.
const WORK: usize = 300_000;
/// The strings of assumed tokens that are tried.
const MOST_ASSUMPTIONS: usize = 300;

pub(super) fn find_errors<P: Prefixes>(mut prefixes: P, tokens: &[Token]) -> Vec<SyntaxError> {
    let history = VecDeque::from([prefixes.start()]);
    let mut mender = Mender { prefixes, tokens, history, at: 0, work: 0 };
    let mut errors = Vec::new();
    while !mender.read_on() {
        let expected = mender.prefixes.expected(mender.current());
        let mut error = SyntaxError::new(mender.at, expected);
        let mended = if errors.len() + 1 < MOST_ERRORS { mender.mend() } else { None };
        let Some(Candidate { repair, prefix, .. }) = mended else {
            errors.push(error);
            break;
        };
        (mender.history, mender.at) = (VecDeque::from([prefix]), repair.at + repair.skipped);
        error.repair = Some(repair);
        errors.push(error);
    }
    errors
}

struct Candidate<Prefix> {
    repair: Repair,
    /// After the edit.
    prefix: Prefix,
    /// The index of the first token that then fails; `usize::MAX` if none does in sight.
    reach: usize,
}

struct Mender<'a, P: Prefixes> {
    prefixes: P,
    tokens: &'a [Token],
    /// The prefixes before the latest tokens, ending with the one before the token `at`.
    history: VecDeque<P::Prefix>,
    at: usize,
    work: usize,
}

impl<P: Prefixes> Mender<'_, P> {
    fn current(&self) -> P::Prefix {
        self.history[self.history.len() - 1]
    }

    fn last(&self) -> usize {
        self.tokens.len() - 1
    }

    /// Reads up to the next mistake, and tells whether there is none.
    fn read_on(&mut self) -> bool {
        while self.at < self.last() {
            let Some(next) = self.prefixes.step(self.current(), self.tokens[self.at].terminal)
            else {
                return false;
            };
            if self.history.len() > LOOK_BACK {
                self.history.pop_front();
            }
            self.history.push_back(next);
            self.at += 1;
        }
        self.prefixes.accepts(self.current())
    }

    fn mend(&mut self) -> Option<Candidate<P::Prefix>> {
        self.edit_one_token().or_else(|| self.skip_and_assume())
    }

    /// Of edits that do equally well, the one nearest to the mistake is kept.
    fn edit_one_token(&mut self) -> Option<Candidate<P::Prefix>> {
        self.work = 0;
        let mut best = None;
        for back in 0..self.history.len() {
            let (at, before) = (self.at - back, self.history[self.history.len() - 1 - back]);
            let assumed = self.assumptions(before);
            let insertions = assumed.iter().map(|&(token, after)| (0, Some(token), after));
            let replacements = assumed.iter().map(|&(token, after)| (1, Some(token), after));
            for (skipped, token, prefix) in
                insertions.chain([(1, None, before)]).chain(replacements)
            {
                self.consider(&mut best, prefix, at + skipped, || Repair {
                    at,
                    skipped,
                    assumed: Vec::from_iter(token),
                });
            }
            if self.work > WORK || best.as_ref().is_some_and(|best| best.reach == usize::MAX) {
                break;
            }
        }
        best
    }

    /// Tries edits at the mistake by their size, and a few sizes past the first that works.
    fn skip_and_assume(&mut self) -> Option<Candidate<P::Prefix>> {
        self.work = 0;
        let mut seen = FxHashSet::from_iter([self.current()]);
        let mut strings = vec![(Vec::new(), self.current())];
        let mut next = 0;
        while next < strings.len() && strings.len() < MOST_ASSUMPTIONS {
            let (string, before) = strings[next].clone();
            let longer =
                self.assumptions(before).into_iter().filter(|&(_, after)| seen.insert(after));
            strings.extend(
                longer.map(|(token, after)| ([string.as_slice(), &[token]].concat(), after)),
            );
            next += 1;
        }
        let (at, mut best) = (self.at, None);
        let (mut size, mut largest) = (2, self.last() - at + strings[strings.len() - 1].0.len());
        while size <= largest && self.work <= WORK {
            for (string, prefix) in strings.iter().take_while(|(string, _)| string.len() <= size) {
                let skipped = size - string.len();
                self.consider(&mut best, *prefix, at + skipped, || Repair {
                    at,
                    skipped,
                    assumed: string.clone(),
                });
            }
            if best.is_some() {
                largest = largest.min(size + PROOF);
            }
            size += 1;
        }
        best
    }

    fn assumptions(&mut self, before: P::Prefix) -> Vec<(TerminalId, P::Prefix)> {
        let end = self.tokens[self.last()].terminal;
        let expected = self.prefixes.expected(before);
        self.work += expected.len();
        let tokens = expected.iter().filter(|&token| token != end);
        tokens.filter_map(|token| Some((token, self.prefixes.step(before, token)?))).collect()
    }

    fn consider(
        &mut self,
        best: &mut Option<Candidate<P::Prefix>>,
        prefix: P::Prefix,
        resume: usize,
        repair: impl FnOnce() -> Repair,
    ) {
        if resume > self.last() || best.as_ref().is_some_and(|best| best.reach == usize::MAX) {
            return;
        }
        let reach = self.reach(prefix, resume);
        // Stray characters are a mistake of their own, whatever comes before them.
        let meets_stray = || reach > self.at && self.tokens[reach].terminal == UNMATCHED;
        let is_proved = reach >= resume.max(self.at) + PROOF || meets_stray();
        if is_proved && best.as_ref().is_none_or(|best| reach > best.reach) {
            *best = Some(Candidate { repair: repair(), prefix, reach });
        }
    }

    fn reach(&mut self, mut prefix: P::Prefix, resume: usize) -> usize {
        for index in resume..resume.max(self.at) + LOOK_AHEAD {
            self.work += 1;
            // An edit that changes nothing for long meets the same mistake.
            let earlier = (self.history.len() + index).checked_sub(self.at + 1);
            if earlier.and_then(|earlier| self.history.get(earlier)) == Some(&prefix) {
                return self.at;
            }
            if index == self.last() {
                return if self.prefixes.accepts(prefix) { usize::MAX } else { index };
            }
            match self.prefixes.step(prefix, self.tokens[index].terminal) {
                Some(next) => prefix = next,
                None => return index,
            }
        }
        usize::MAX
    }
}
