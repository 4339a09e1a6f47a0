//! First, Follow and guide sets of length k, written out.

use crate::analysis::lookahead::residuals::{Residual, Residuals, UNKNOWN_TOKEN};
use crate::analysis::{Analysis, Move};
use crate::grammar::{Budget, Diagnostic, Error, Remedy, RuleId, TerminalId, advice};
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

/// Lists the sets of length k, by walking the residuals depth first. All share one budget.
pub(crate) struct LongSets<'a> {
    residuals: Residuals<'a>,
}

impl<'a> LongSets<'a> {
    /// Of `job`, only the monitor is used.
    pub fn new(analysis: &'a Analysis, job: &Budget) -> Self {
        Self { residuals: Residuals::new(analysis, job.aside(MOST_WORK)) }
    }

    /// A string shorter than `k` is a whole string of the rule, or ends with the end marker.
    pub fn first(&mut self, rule: RuleId, k: usize) -> Result<StringSet, Error> {
        let initial = self.residuals.analysis.network().initial(rule);
        let residual = self.residuals.rest_of_rule(initial, Residual::UNKNOWN);
        let mut set = self.list(residual, k)?;
        for string in &mut set.strings {
            string.retain(|&token| token != UNKNOWN_TOKEN);
        }
        set.strings.sort();
        Ok(set)
    }

    pub fn follow(&mut self, rule: RuleId, k: usize) -> Result<StringSet, Error> {
        self.list(Residual::follow(rule), k)
    }

    pub fn guide(&mut self, state: StateId, step: Move, k: usize) -> Result<StringSet, Error> {
        let then = Residual::follow(self.residuals.analysis.network().rule_of(state));
        let residual = self.residuals.after_move(step, then);
        self.list(residual, k)
    }

    fn list(&mut self, residual: Residual, k: usize) -> Result<StringSet, Error> {
        let end = self.residuals.analysis.grammar().end();
        let mut set = StringSet::default();
        let mut string = Vec::new();
        // For each token of `string`, and one more: the ways to go on, and how many were taken.
        let mut branches = vec![(self.residuals.derivatives(residual), 0)];
        while let Some((derivatives, taken)) = branches.last_mut() {
            let Some(&(token, rest)) = derivatives.get(*taken) else {
                branches.pop();
                string.pop();
                continue;
            };
            *taken += 1;
            self.residuals.budget.spend(k + 4).map_err(|_| {
                let refusal = format!("the sets of length {k} pass the limit of {MOST_WORK} steps");
                Diagnostic::limit(refusal).with_hint(advice!["try ", Remedy::LessLookahead])
            })?;
            if string.len() + 1 < k && token != end && token != UNKNOWN_TOKEN {
                string.push(token);
                branches.push((self.residuals.derivatives(rest), 0));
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
