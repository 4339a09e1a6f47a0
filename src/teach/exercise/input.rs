//! Picks the sentence that a student is to trace.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::analysis::Analysis;
use crate::analysis::explain::sentences;
use crate::grammar::{Budget, TerminalId};
use crate::parse::{Label, trees_of};

/// Tokens in a sentence that is worth tracing and fits on a page.
pub(super) const LENGTHS: RangeInclusive<usize> = 4..=6;
/// The shortest sentences that are looked at, and the most tokens in one.
const CANDIDATES: usize = 150;
const LONGEST: u64 = 40;
/// Of those, how many are parsed.
const FINALISTS: usize = 12;

/// A sentence of a handy length that uses many of the terminals and the rules. `None` if the
/// language has no short sentence.
pub(crate) fn sentence_to_trace(analysis: &Analysis, job: &Budget) -> Option<Vec<TerminalId>> {
    let mut candidates = sentences::shortest(analysis, CANDIDATES, LONGEST, job).list;
    let misfit = |sentence: &[TerminalId]| super::distance(sentence.len(), LENGTHS);
    let variety = |sentence: &[TerminalId]| sentence.iter().collect::<BTreeSet<_>>().len();
    candidates.sort_by_key(|sentence| (misfit(sentence), Reverse(variety(sentence))));
    candidates.truncate(FINALISTS);
    candidates.into_iter().min_by_key(|sentence| {
        let trees = trees_of(analysis, sentence, 2);
        let nodes = trees.iter().take(1).flat_map(|tree| tree.nodes());
        let rules = nodes.filter_map(|node| match node.label {
            Label::Rule(rule) => Some(rule),
            _ => None,
        });
        // A sentence with one tree has one trace.
        (misfit(sentence), trees.len(), Reverse(rules.collect::<BTreeSet<_>>().len()))
    })
}
