//! Finds each mistake in an input once, by repairing it and going on.
//!
//! At a mistake, every edit of one token is tried, there and some way back, and the one after which
//! the input reads furthest is kept. Going back matters: a lost opening bracket shows only later.
//! Where no such edit helps, several tokens are skipped and assumed, as few as will do.
//! This follows the repair method of Burke and Fisher (1987). No edit is tried far from the mistake,
//! so only a window of the tokens is kept.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::outcome::{Repair, SyntaxError};
use super::prefixes::Prefixes;
use super::skim::Skimmed;
use crate::grammar::{Budget, TerminalId};
use crate::lexer::{UNMATCHED, Window};

/// Past this many, an input is probably not meant for this grammar.
pub(crate) const MOST_ERRORS: usize = 100;
/// How many tokens back an edit is tried, and how many ahead it is followed.
const LOOK_BACK: usize = 400;
const LOOK_AHEAD: usize = 2000;
/// The tokens that must read well after an edit for it to count as a repair.
const PROOF: usize = 3;
/// Tokens read for each search at one mistake.
const WORK: u64 = 300_000;
/// The moves of the recognizer that reading one token pays for.
const MOVES_PER_TOKEN: u64 = 64;
/// The strings of assumed tokens that are tried.
const MOST_ASSUMPTIONS: usize = 300;

pub(super) fn find_errors<P: Prefixes>(
    mut prefixes: P,
    window: &mut Window,
    end: TerminalId,
    job: &Budget,
) -> Vec<SyntaxError> {
    let history = VecDeque::from([prefixes.start()]);
    let budget = job.aside(WORK);
    let mut repairer = Repairer { prefixes, window, end, history, at: 0, budget, charged: 0 };
    let mut errors = Vec::new();
    let mut is_mistake_in_sight = false;
    while !repairer.read_on(is_mistake_in_sight) {
        let expected = repairer.prefixes.expected(repairer.current());
        let mut error = SyntaxError::new(repairer.at, expected);
        let best = if errors.len() + 1 < MOST_ERRORS { repairer.repair() } else { None };
        let Some(Candidate { repair, prefix, reach }) = best else {
            errors.push(error);
            break;
        };
        is_mistake_in_sight = reach != usize::MAX;
        repairer.history = VecDeque::from([prefix]);
        repairer.at = repair.at + repair.skipped;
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

struct Repairer<'a, 'w, P: Prefixes> {
    prefixes: P,
    window: &'a mut Window<'w>,
    end: TerminalId,
    /// The prefixes before the latest tokens, ending with the one before the token `at`.
    history: VecDeque<P::Prefix>,
    at: usize,
    /// Of the search at hand.
    budget: Budget,
    /// The recognizer's work when it was last charged.
    charged: u64,
}

impl<P: Prefixes> Repairer<'_, '_, P> {
    fn current(&self) -> P::Prefix {
        self.history[self.history.len() - 1]
    }

    fn terminal(&mut self, index: usize) -> TerminalId {
        self.window.terminal(index).unwrap_or(self.end)
    }

    /// Reads up to the next mistake, and tells whether there is none.
    fn read_on(&mut self, is_mistake_in_sight: bool) -> bool {
        if !is_mistake_in_sight {
            match self.prefixes.skim(self.current(), self.at, LOOK_BACK, self.window) {
                Skimmed::Accepted => return true,
                Skimmed::UpTo(prefix, at) => {
                    self.history = VecDeque::from([prefix]);
                    self.at = at;
                }
                Skimmed::NotFar => {}
            }
        }
        loop {
            self.window.forget_before(self.at.saturating_sub(LOOK_BACK));
            let token = self.terminal(self.at);
            if token == self.end {
                return self.prefixes.accepts(self.current());
            }
            let Some(next) = self.prefixes.step(self.current(), token) else { return false };
            if self.history.len() > LOOK_BACK {
                self.history.pop_front();
            }
            self.history.push_back(next);
            self.at += 1;
        }
    }

    fn start_search(&mut self) {
        self.budget.allow(WORK);
        self.charged = self.prefixes.work();
    }

    /// Charges for some tokens, and for what the recognizer has done beyond the usual.
    fn charge(&mut self, tokens: usize) {
        let moves = self.prefixes.work() - self.charged;
        self.charged += moves;
        self.budget.charge(tokens + (moves / MOVES_PER_TOKEN) as usize);
    }

    fn is_spent(&mut self) -> bool {
        self.budget.spend(0).is_err()
    }

    fn repair(&mut self) -> Option<Candidate<P::Prefix>> {
        self.edit_one_token().or_else(|| self.skip_and_assume())
    }

    /// Of edits that do equally well, the one nearest to the mistake is kept.
    fn edit_one_token(&mut self) -> Option<Candidate<P::Prefix>> {
        self.start_search();
        let mut best = None;
        for back in 0..self.history.len() {
            let at = self.at - back;
            let before = self.history[self.history.len() - 1 - back];
            let assumed = self.assumptions(before);
            let insertions = assumed.iter().map(|&(token, after)| (0, Some(token), after));
            let replacements = assumed.iter().map(|&(token, after)| (1, Some(token), after));
            let deletion = (1, None, before);
            for (skipped, token, prefix) in insertions.chain([deletion]).chain(replacements) {
                let repair = || Repair { at, skipped, assumed: Vec::from_iter(token) };
                self.consider(&mut best, prefix, at + skipped, repair);
            }
            if self.is_spent() || best.as_ref().is_some_and(|best| best.reach == usize::MAX) {
                break;
            }
        }
        best
    }

    /// Tries edits at the mistake by their size, and a few sizes past the first that works.
    fn skip_and_assume(&mut self) -> Option<Candidate<P::Prefix>> {
        self.start_search();
        let strings = self.assumed_strings();
        let at = self.at;
        let mut best = None;
        let mut size = 2;
        let mut largest = usize::MAX;
        let longest = strings[strings.len() - 1].0.len();
        while size <= largest
            && !self.is_spent()
            && self.window.terminal(at + size.saturating_sub(longest)).is_some()
        {
            for (string, prefix) in strings.iter().take_while(|(string, _)| string.len() <= size) {
                let skipped = size - string.len();
                let repair = || Repair { at, skipped, assumed: string.clone() };
                self.consider(&mut best, *prefix, at + skipped, repair);
            }
            if best.is_some() {
                largest = largest.min(size + PROOF);
            }
            size += 1;
        }
        best
    }

    /// The shortest strings that could come at the mistake, one for each prefix that they lead to.
    fn assumed_strings(&mut self) -> Vec<(Vec<TerminalId>, P::Prefix)> {
        let mut seen = FxHashSet::from_iter([self.current()]);
        let mut strings = vec![(Vec::new(), self.current())];
        let mut next = 0;
        while next < strings.len() && strings.len() < MOST_ASSUMPTIONS {
            let (string, before) = strings[next].clone();
            for (token, after) in self.assumptions(before) {
                if seen.insert(after) {
                    strings.push(([string.as_slice(), &[token]].concat(), after));
                }
            }
            next += 1;
        }
        strings
    }

    /// Each token that could come after `before`, with the prefix that it makes.
    fn assumptions(&mut self, before: P::Prefix) -> Vec<(TerminalId, P::Prefix)> {
        let end = self.end;
        let expected = self.prefixes.expected(before);
        self.charge(expected.len());
        let tokens = expected.iter().filter(|&token| token != end);
        tokens.filter_map(|token| Some((token, self.prefixes.step(before, token)?))).collect()
    }

    /// Keeps an edit as the best if the input reads well enough after it, and further than before.
    fn consider(
        &mut self,
        best: &mut Option<Candidate<P::Prefix>>,
        prefix: P::Prefix,
        resume: usize,
        repair: impl FnOnce() -> Repair,
    ) {
        if self.window.terminal(resume).is_none()
            || best.as_ref().is_some_and(|best| best.reach == usize::MAX)
        {
            return;
        }
        let reach = self.reach(prefix, resume);
        // Stray characters are a mistake of their own, whatever comes before them.
        let is_proved = reach >= resume.max(self.at) + PROOF
            || reach > self.at && self.terminal(reach) == UNMATCHED;
        if is_proved && best.as_ref().is_none_or(|best| reach > best.reach) {
            *best = Some(Candidate { repair: repair(), prefix, reach });
        }
    }

    /// The index of the first token that fails when reading goes on at `resume`.
    fn reach(&mut self, mut prefix: P::Prefix, resume: usize) -> usize {
        for index in resume..resume.max(self.at) + LOOK_AHEAD {
            self.charge(1);
            // An edit that changes nothing for long meets the same mistake.
            let earlier = (self.history.len() + index).checked_sub(self.at + 1);
            if earlier.and_then(|earlier| self.history.get(earlier)) == Some(&prefix) {
                return self.at;
            }
            let token = self.terminal(index);
            if token == self.end {
                return if self.prefixes.accepts(prefix) { usize::MAX } else { index };
            }
            match self.prefixes.step(prefix, token) {
                Some(next) => prefix = next,
                None => return index,
            }
        }
        usize::MAX
    }
}
