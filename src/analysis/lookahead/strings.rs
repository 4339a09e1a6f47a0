//! First, Follow and guide sets of length k, written out.

use crate::analysis::lookahead::residuals::{Future, Futures};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Diagnostic, Error, Remedy, RuleId, TerminalId, advice};
use crate::network::StateId;

/// The strings listed for one set, and the work for all sets: they grow exponentially with k.
const MOST_STRINGS: usize = 1000;
const MOST_WORK: u64 = 60_000_000;

/// Strings of k tokens, or fewer where the input or the rule ends, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct StringSet {
    pub strings: Vec<Vec<TerminalId>>,
    /// Whether there are more than those listed.
    pub is_cut: bool,
}

pub(crate) struct LongSets<'a>(Futures<'a>);

impl<'a> LongSets<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut futures = Futures::new(analysis);
        futures.allow(MOST_WORK);
        Self(futures)
    }

    /// A string shorter than `k` is a whole string of the rule.
    pub fn first(&mut self, rule: RuleId, k: usize) -> Result<StringSet, Error> {
        let future = self.0.rest_of_rule(self.0.analysis.network().initial(rule), Future::END);
        let mut set = self.list(future, k)?;
        let end = self.0.analysis.grammar().end();
        set.strings.iter_mut().for_each(|string| string.retain(|&token| token != end));
        set.strings.sort();
        Ok(set)
    }

    pub fn follow(&mut self, rule: RuleId, k: usize) -> Result<StringSet, Error> {
        self.list(Future::follow(rule), k)
    }

    pub fn guide(&mut self, state: StateId, step: Move, k: usize) -> Result<StringSet, Error> {
        let then = Future::follow(self.0.analysis.network().rule_of(state));
        let future = self.0.after_move(step, then);
        self.list(future, k)
    }

    fn list(&mut self, future: Future, k: usize) -> Result<StringSet, Error> {
        let end = self.0.analysis.grammar().end();
        let mut set = StringSet::default();
        let mut string = Vec::new();
        let mut branches = vec![(self.0.derivatives(future), 0)];
        while let Some((derivatives, taken)) = branches.last_mut() {
            let Some(&(token, rest)) = derivatives.get(*taken) else {
                branches.pop();
                string.pop();
                continue;
            };
            *taken += 1;
            self.0.spend(k + 4).map_err(|_| {
                let refusal = format!("the sets of length {k} pass the limit of {MOST_WORK} steps");
                Diagnostic::limit(refusal).with_hint(advice!["try ", Remedy::LessLookahead])
            })?;
            if string.len() + 1 < k && token != end {
                string.push(token);
                branches.push((self.0.derivatives(rest), 0));
            } else if set.strings.len() < MOST_STRINGS {
                set.strings.push([string.as_slice(), &[token]].concat());
            } else {
                set.is_cut = true;
                break;
            }
        }
        Ok(set)
    }
}
