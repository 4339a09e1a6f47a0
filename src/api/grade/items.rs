//! Marks as data that names its symbols.

use super::Item;
use super::reasons::Explainer;
use crate::grammar::Budget;
use crate::render::views::grade::QuestionNames;
use crate::teach::grade::{Key, Mark, Member};

/// Members that a summary lists, of those that are missing and of those that are extra.
const MOST_LISTED: usize = 12;

/// Once the budget is spent, the remaining items have no reasons.
pub(super) fn describe(key: &Key, marks: &[Mark], budget: &mut Budget) -> Vec<Item> {
    let names = &QuestionNames::new(key);
    let grammar = key.with_helpers().grammar();
    let json = |member: &Member| match member {
        Member::Token(token) if *token == grammar.end() => None,
        Member::Token(token) => Some(grammar.name(*token).to_owned()),
        Member::Rule(rule) => Some(grammar.name(*rule).to_owned()),
        other => Some(names.member(other)),
    };
    let mut explainer = Explainer { names, budget };
    let mut items = Vec::new();
    for mark in marks {
        items.push(Item {
            question: names.question(&mark.question).plain().to_owned(),
            right: mark.is_right,
            missing: mark.missing.iter().map(json).collect(),
            extra: mark.extra.iter().map(json).collect(),
            line: mark.line,
            blank: mark.is_blank,
            reasons: explainer.reasons(mark),
            summary: summary(names, mark),
        });
    }
    items
}

fn summary(names: &QuestionNames, mark: &Mark) -> String {
    let mut faults = Vec::new();
    for (label, members) in [("missing", &mark.missing), ("extra", &mark.extra)] {
        match members.len() {
            0 => {}
            some if some <= MOST_LISTED => {
                faults.push(format!("{label} {{{}}}", names.list(members)))
            }
            some => faults.push(format!("{label} {some} members")),
        }
    }
    match mark.line {
        _ if mark.is_right => "right".to_owned(),
        None => "wrong: not answered".to_owned(),
        Some(_) if mark.is_blank => "wrong: left blank".to_owned(),
        Some(_) if faults.is_empty() => "wrong".to_owned(),
        Some(_) => format!("wrong: {}", faults.join(", ")),
    }
}
