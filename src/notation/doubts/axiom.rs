//! The first rule is the axiom only by convention, and some authors write theirs last.

use super::calls::Calls;
use crate::grammar::{Diagnostic, Doubt, Remedy};
use crate::notation::draft::{Draft, Word};

/// The most rules whose reach is measured, since each takes a pass over the grammar.
const MOST_TRIES: usize = 20;
/// From this many rules on, reaching most of them is telling.
const LARGE: usize = 10;

/// The doubt that another rule is the axiom: it reaches every rule, or most rules and twice what
/// the first one reaches. In a small grammar the first rule must be among them.
pub(super) fn likelier_axiom(draft: &Draft, calls: &Calls) -> Option<Diagnostic> {
    if draft.start.is_some() || draft.options.start.is_some() {
        return None;
    }
    let first = draft.rules[0].name;
    let mut seen = vec![false; draft.words.len()];
    let by_first = calls.visit(first, &mut seen);
    if by_first == calls.rule_count {
        return None;
    }
    let roots = roots(calls, draft, seen);
    let reach = |root| calls.visit(root, &mut vec![false; draft.words.len()]);
    let (reached, root) = roots.iter().rev().take(MOST_TRIES).map(|&it| (reach(it), it)).max()?;
    let total = calls.rule_count;
    let mut by_root = vec![false; draft.words.len()];
    calls.visit(root, &mut by_root);
    let reaches_far_more =
        reached >= (total / 2).max(2 * by_first) && (reached >= LARGE || by_root[first.index()]);
    if reached < total && !reaches_far_more {
        return None;
    }
    let (first, name) = (&draft.words[first], &draft.words[root]);
    let share = if reached == total { "all".to_owned() } else { format!("{reached} of the") };
    let message = format!(
        "the axiom may be {name}, which reaches {share} {total} rules; it is read as {first}, the first rule"
    );
    let doubt =
        Doubt::of_axiom(first, name).worded(message).confirmed_by(Remedy::Start(first.to_owned()));
    let span = draft.rules.iter().find(|rule| rule.name == root)?.name_span;
    Some(Diagnostic { code: "likelier-axiom", ..doubt.at(span) })
}

/// The rules from which a search must start anew to see them all, those that saw most last.
/// The very last stays last, since it reaches every rule if any rule does.
fn roots(calls: &Calls, draft: &Draft, mut seen: Vec<bool>) -> Vec<Word> {
    let mut roots = Vec::new();
    for rule in &draft.rules {
        let found = calls.visit(rule.name, &mut seen);
        if found > 0 {
            roots.push((found, rule.name));
        }
    }
    let last = roots.pop();
    roots.sort_unstable();
    roots.into_iter().chain(last).map(|(_, root)| root).collect()
}
