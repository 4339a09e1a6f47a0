//! The right answer to every question about one grammar.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Member, Notion, Question, Subject};
use crate::analysis::bnf::{Classical, add_first};
use crate::analysis::explain::textbook::TextbookGuides;
use crate::analysis::{Analysis, Move, TokenSet, Union};
use crate::grammar::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Solution {
    YesOrNo(bool),
    Set(BTreeSet<Member>),
}

#[derive(Debug)]
pub(crate) struct Key {
    pub analysis: Arc<Analysis>,
    /// `None` if the productions would pass a limit.
    pub classical: Option<Classical>,
    textbook: TextbookGuides,
}

fn tokens(set: &TokenSet) -> Solution {
    Solution::Set(set.iter().map(Member::Token).collect())
}

impl Key {
    pub fn new(analysis: Arc<Analysis>) -> Result<Self, Error> {
        let textbook = TextbookGuides::new(&analysis)?;
        Ok(Self { classical: Classical::new(&analysis).ok(), textbook, analysis })
    }

    /// The analysis that has the helper rules of the BNF expansion after the grammar's own.
    pub fn with_helpers(&self) -> &Analysis {
        self.classical.as_ref().map_or(&self.analysis, |classical| &classical.analysis)
    }

    /// What an exercise sheet asks. The guide set of a shift is its own label, so it is left out.
    pub fn sheet_questions(&self) -> Vec<Question> {
        let rules = self.analysis.grammar().rules();
        let mut questions = vec![Question::NullableRules];
        questions.extend(rules.clone().map(|rule| Question::First(Subject::rule(rule))));
        questions.extend(rules.map(Question::Follow));
        for state in self.analysis.network().all_states() {
            for (step, _) in self.analysis.moves(state) {
                if !matches!(step, Move::Shift(_)) {
                    questions.push(Question::Guide(state, step));
                }
            }
        }
        questions.push(Question::Ll1(Notion::Network));
        questions
    }

    /// A First set is given without ε.
    pub fn solution(&self, question: &Question) -> Solution {
        let analysis = &*self.analysis;
        match (question, &self.classical) {
            (Question::NullableRules, _) => {
                let rules = analysis.grammar().rules().filter(|&rule| analysis.is_nullable(rule));
                Solution::Set(rules.map(Member::Rule).collect())
            }
            (Question::Nullable(subject), _) => Solution::YesOrNo(self.is_nullable(subject)),
            (Question::First(subject), _) => tokens(&self.first(subject).0),
            (Question::Follow(rule), _) => tokens(self.with_helpers().follow(*rule)),
            (Question::Predict(index), Some(classical)) => {
                tokens(&classical.productions[*index].predict)
            }
            (Question::Predict(_), None) => Solution::Set(BTreeSet::new()),
            (Question::Guide(state, step), _) => tokens(analysis.guide(*state, *step)),
            (Question::Ll1(Notion::Productions), Some(classical)) => {
                Solution::YesOrNo(classical.is_ll1())
            }
            (Question::Ll1(_), _) => Solution::YesOrNo(analysis.is_ll1()),
        }
    }

    /// The textbook's guide set of a call, where that is larger than the slides'.
    pub fn other_solution(&self, question: &Question) -> Option<BTreeSet<Member>> {
        let Question::Guide(_, Move::Call(arc)) = question else { return None };
        Some(self.textbook.of(*arc)?.iter().map(Member::Token).collect())
    }

    pub fn is_nullable(&self, subject: &Subject) -> bool {
        self.first(subject).1
    }

    /// The tokens that can begin `subject`, and whether it is nullable.
    fn first(&self, subject: &Subject) -> (TokenSet, bool) {
        match subject {
            Subject::State(state) => {
                (self.analysis.ini(*state).clone(), self.analysis.is_state_nullable(*state))
            }
            Subject::Symbols(symbols) => {
                let mut first = Union::default();
                let is_nullable = add_first(self.with_helpers(), symbols, &mut first);
                (first.take(), is_nullable)
            }
        }
    }
}
