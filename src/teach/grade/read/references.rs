//! Answers that are given by way of others, as in `Follow(X) = Follow(E) ∪ {+}`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Operand, Term, Value};
use crate::teach::grade::{Answer, Given, Question, Written};

/// An answer that may still refer to others.
pub(super) struct Entry {
    pub question: Question,
    pub value: Value,
    pub line: usize,
    /// It stands in the working of another answer, so a line of its own replaces it.
    pub is_chained: bool,
}

/// Puts the student's own sets in the place of references to them. Also returns the lines that
/// refer to a set that is not given.
pub(super) fn resolve(mut entries: Vec<Entry>) -> (Vec<Answer>, Vec<usize>) {
    /// How long a chain of references to later lines may be.
    const PASSES: usize = 8;
    let own = entries.iter().filter(|entry| !entry.is_chained);
    let mut answered: FxHashSet<Question> = own.map(|entry| entry.question.clone()).collect();
    entries.retain(|entry| !entry.is_chained || answered.insert(entry.question.clone()));
    let mut sets: FxHashMap<Question, Written> = FxHashMap::default();
    for _ in 0..PASSES {
        for entry in &mut entries {
            if let Value::Terms(terms) = &entry.value
                && let Some(written) = evaluate(terms, &sets)
            {
                entry.value = Value::Plain(Given::Set(written));
            }
            if let Value::Plain(Given::Set(written)) = &entry.value {
                sets.entry(entry.question.clone()).or_insert_with(|| written.clone());
            }
        }
    }
    let mut answers = Vec::new();
    let mut unresolved = Vec::new();
    for Entry { question, value, line, .. } in entries {
        match value {
            Value::Plain(given) => answers.push(Answer { question, given, line }),
            Value::Terms(_) => unresolved.push(line),
        }
    }
    unresolved.dedup();
    (answers, unresolved)
}

/// From left to right.
fn evaluate(terms: &[Term], sets: &FxHashMap<Question, Written>) -> Option<Written> {
    let mut result = Written::default();
    for term in terms {
        let written = match &term.operand {
            Operand::Set(written) => written,
            Operand::Reference(question) => sets.get(question)?,
        };
        if term.is_subtracted {
            result.members.retain(|member| !written.members.contains(member));
        } else {
            result.members.extend(written.members.iter().cloned());
            result.perhaps = result.perhaps.or(written.perhaps.clone());
        }
    }
    Some(result)
}
