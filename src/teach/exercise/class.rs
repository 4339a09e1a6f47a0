//! The classes that an invented grammar can be asked to have, each with its proof.

use std::sync::Arc;

use super::distance;
use crate::analysis::Analysis;
use crate::analysis::explain::review::Review;
use crate::analysis::lookahead::Lookahead;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::Budget;
use crate::parse::trees_of;

/// States in conflict. More would make the verdict plain at a glance.
const MOST_CONFLICTS: usize = 2;
/// Tokens in the sentence with two trees that a student must find.
const LONGEST_AMBIGUOUS_SENTENCE: usize = 6;

/// Macro-states in a pilot that is drawn by hand.
const MOST_MACRO_STATES: usize = 20;
/// Work for one proof. A class that takes more to show is too hard to show by hand.
const WORK: u64 = 4000;

/// A kind of grammar to invent. Only `LeftRecursive` has left recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// LL(1).
    Ll1,
    /// With a conflict in one or two states.
    NotLl1,
    /// Strong LL(2), and not LL(1).
    Ll2,
    /// Left-recursive and ELR(1), so that the recursion is its only fault.
    LeftRecursive,
    /// ELR(1), and not LL(1).
    ElrNotLl1,
    /// With a short sentence that has two trees.
    Ambiguous,
}

impl Class {
    /// Each class with the name by which users choose it.
    pub const NAMES: [(&str, Self); 6] = [
        ("ll1", Self::Ll1),
        ("not-ll1", Self::NotLl1),
        ("ll2", Self::Ll2),
        ("left-recursive", Self::LeftRecursive),
        ("elr-not-ll1", Self::ElrNotLl1),
        ("ambiguous", Self::Ambiguous),
    ];

    /// How far the conflicts and the left recursion are from what this class calls for.
    pub(super) fn faults(self, analysis: &Analysis) -> usize {
        let conflicts = analysis.conflicts().len();
        let left_recursive = analysis.left_recursive().count();
        match self {
            Self::Ll1 => conflicts + left_recursive,
            Self::LeftRecursive => {
                distance(conflicts, 0..=MOST_CONFLICTS) + distance(left_recursive, 1..=2)
            }
            _ => distance(conflicts, 1..=MOST_CONFLICTS) + left_recursive,
        }
    }

    /// Whether a grammar with no [faults](Self::faults) is shown to be of this class.
    pub(super) fn holds(self, analysis: &Arc<Analysis>, job: &Budget) -> bool {
        let budget = &job.aside(WORK);
        match self {
            Self::Ll1 | Self::NotLl1 => true,
            Self::Ll2 => Lookahead::new(analysis, 2, budget, &|_| false).strong_k() == Some(2),
            Self::LeftRecursive | Self::ElrNotLl1 => {
                LrTable::within(analysis, LrMethod::Elr, MOST_MACRO_STATES, job)
                    .is_ok_and(|pilot| pilot.conflicts.is_empty())
            }
            Self::Ambiguous => has_short_ambiguous_sentence(analysis, budget),
        }
    }
}

/// The sentence is one that `check` shows, so the solution has it.
fn has_short_ambiguous_sentence(analysis: &Arc<Analysis>, budget: &Budget) -> bool {
    let review = Review::new(analysis, None, budget);
    let mut sentences = review.explanations.iter().filter_map(|it| it.ambiguous.as_ref());
    sentences.any(|sentence| {
        (1..=LONGEST_AMBIGUOUS_SENTENCE).contains(&sentence.len())
            && trees_of(analysis, sentence, 2).len() == 2
    })
}
