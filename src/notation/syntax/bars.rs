//! Decides whether a bar before a rule's first alternative follows an empty one, as in Yacc, or
//! only lines the alternatives up, as in ML.

use crate::grammar::ExprKind;
use crate::notation::detect::survey::sign;
use crate::notation::draft::{Definition, Draft, ambiguous_reading};

/// With this many rules in ML's style and none in another, nothing is in doubt.
const HABIT: usize = 3;

pub(in crate::notation) fn settle(draft: &mut Draft, text: &str) {
    let leads = |rule: &Definition| {
        let [first, _, ..] = rule.alternatives.as_slice() else { return false };
        let after = text[first.span.end as usize..].trim_start_matches([' ', '\t']);
        matches!(first.kind, ExprKind::Empty)
            && sign(&text[first.span.range()]).is_some()
            && after.starts_with('\n')
            && after.trim_start().starts_with('|')
    };
    // A rule whose other alternatives all call it needs the empty one.
    let can_end = |rule: &Definition| {
        rule.alternatives[1..].iter().any(|node| {
            let mut calls_itself = false;
            node.atoms(&mut |atom, _| calls_itself |= atom.name() == Some(rule.name));
            !calls_itself
        })
    };
    let leaders = || draft.rules.iter().filter(|rule| leads(rule));
    let Some(doubtful) = leaders().find(|rule| rule.alternatives.len() > 2 && can_end(rule)) else {
        return;
    };
    let is_tall =
        |rule: &&Definition| rule.alternatives.len() > 1 && text[rule.span.range()].contains('\n');
    let is_layout = draft.rules.iter().filter(is_tall).all(|rule| leads(rule) && can_end(rule));
    if !is_layout || leaders().count() < HABIT {
        let taken = if is_layout { "layout" } else { "following one" };
        draft.warnings.push(ambiguous_reading(
            doubtful.alternatives[0].span,
            format!(
                "the next '|' may follow an empty alternative or be layout; it is read as {taken}"
            ),
            "write '' for an empty alternative, or remove that '|'",
        ));
    }
    for rule in draft.rules.iter_mut().filter(|rule| is_layout && leads(rule)) {
        rule.alternatives.remove(0);
    }
}
