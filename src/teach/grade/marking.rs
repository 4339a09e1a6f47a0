//! Compares answers with the key.

use std::collections::BTreeSet;

use super::{Answer, Given, Key, Member, Notion, Question, Solution, Subject, Written};

#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub question: Question,
    /// `None` for a question of the sheet that the file leaves out.
    pub line: Option<usize>,
    pub is_right: bool,
    pub is_blank: bool,
    pub missing: Vec<Member>,
    pub extra: Vec<Member>,
}

/// One mark for each answer, in order.
pub(crate) fn mark(key: &Key, answers: &[Answer]) -> Vec<Mark> {
    // Who works with predict sets and no machines gives the verdict on the productions.
    let asks = |is_kind: fn(&Question) -> bool| answers.iter().any(|it| is_kind(&it.question));
    let is_on_productions = asks(|question| matches!(question, Question::Predict(_)))
        && !asks(|question| matches!(question, Question::Guide(..)))
        && key.solution(&Question::Ll1(Notion::Productions))
            != key.solution(&Question::Ll1(Notion::Network));
    let mut marks = Vec::new();
    for answer in answers {
        let question = match &answer.question {
            Question::Ll1(_) if is_on_productions => &Question::Ll1(Notion::Productions),
            question => question,
        };
        marks.push(mark_one(key, question, &answer.given, Some(answer.line)));
    }
    marks
}

/// One mark for each question of the sheet. One that is left out is wrong, and so is one that is
/// answered several times unless every answer is right.
pub(crate) fn only_asked(key: &Key, marks: &[Mark]) -> Vec<Mark> {
    let worst = |question: &Question| {
        let own = marks.iter().filter(|mark| mark.question == *question);
        own.min_by_key(|mark| (mark.is_blank, mark.is_right)).cloned()
    };
    let mut asked = Vec::new();
    for question in key.sheet_questions() {
        let mut mark = worst(&question);
        if question == Question::NullableRules && mark.as_ref().is_none_or(|it| it.is_blank) {
            mark = nullable_rule_by_rule(key, &worst).or(mark);
        }
        asked.push(mark.unwrap_or_else(|| mark_one(key, &question, &Given::Blank, None)));
    }
    asked
}

/// The mark for the set of nullable rules, if each rule has a yes or a no of its own.
fn nullable_rule_by_rule(key: &Key, mark_of: &dyn Fn(&Question) -> Option<Mark>) -> Option<Mark> {
    let mut written = Written::default();
    let mut line = None;
    for rule in key.analysis.grammar().rules() {
        let mark = mark_of(&Question::Nullable(Subject::rule(rule))).filter(|it| !it.is_blank)?;
        if mark.is_right == key.analysis.is_nullable(rule) {
            written.members.insert(Member::Rule(rule));
        }
        line = line.or(mark.line);
    }
    Some(mark_one(key, &Question::NullableRules, &Given::Set(written), line))
}

fn mark_one(key: &Key, question: &Question, given: &Given, line: Option<usize>) -> Mark {
    let mut mark = Mark {
        question: question.clone(),
        line,
        is_right: false,
        is_blank: *given == Given::Blank,
        missing: Vec::new(),
        extra: Vec::new(),
    };
    match (key.solution(question), given) {
        (Solution::YesOrNo(right), _) => mark.is_right = *given == Given::YesOrNo(right),
        (Solution::Set(right), Given::Set(written)) => {
            // Of two right sets, the answer is held against the nearer one.
            let sets = std::iter::once(right).chain(key.other_solution(question));
            let differences = sets.map(|right| difference(key, question, written, &right));
            let nearest = differences.min_by_key(|(missing, extra)| missing.len() + extra.len());
            (mark.missing, mark.extra) = nearest.unwrap_or_default();
            mark.is_right = mark.missing.is_empty() && mark.extra.is_empty();
        }
        (Solution::Set(right), _) => mark.missing = right.into_iter().collect(),
    }
    mark
}

/// The members that `written` lacks, and those that it should not have.
fn difference(
    key: &Key,
    question: &Question,
    written: &Written,
    right: &BTreeSet<Member>,
) -> (Vec<Member>, Vec<Member>) {
    let is_optional = |member: &Member| match (question, member) {
        (Question::First(subject), Member::Empty) => key.is_nullable(subject),
        // A helper rule of the BNF expansion.
        (Question::NullableRules, Member::Rule(rule)) => key.with_helpers().is_nullable(*rule),
        _ => false,
    };
    let missing = right.difference(&written.members);
    let missing = missing.filter(|&member| written.perhaps.as_ref() != Some(member));
    let extra = written.members.difference(right).filter(|member| !is_optional(member));
    (missing.cloned().collect(), extra.cloned().collect())
}
