//! Decides whether a bar before a rule's first alternative follows an empty one, as in Yacc, or
//! only lines the alternatives up, as in ML.

use crate::grammar::{Doubt, ExprKind};
use crate::notation::detect::rule_heads::sign;
use crate::notation::draft::{Definition, Draft};

/// With this many rules in ML's style and none in another, nothing is in doubt.
const HABIT: usize = 3;

pub(in crate::notation) fn settle(draft: &mut Draft, text: &str) {
    let leaders = || draft.rules.iter().filter(|rule| has_leading_bar(rule, text));
    let Some(doubtful) = leaders().find(|rule| rule.alternatives.len() > 2 && can_end(rule)) else {
        return;
    };
    let is_tall =
        |rule: &&Definition| rule.alternatives.len() > 1 && text[rule.span.range()].contains('\n');
    let mut tall = draft.rules.iter().filter(is_tall);
    let is_layout = tall.all(|rule| has_leading_bar(rule, text) && can_end(rule));
    if (!is_layout || leaders().count() < HABIT) && draft.options.notation.is_none() {
        let mut roles = ["the end of an empty alternative", "layout"];
        if is_layout {
            roles.reverse();
        }
        let doubt = Doubt::between("the next '|'", roles[0], roles[1]);
        let hint = "write '' for an empty alternative, or remove that '|'";
        draft.warnings.push(doubt.at(doubtful.alternatives[0].span).with_hint(hint));
    }
    for rule in draft.rules.iter_mut().filter(|rule| is_layout && has_leading_bar(rule, text)) {
        rule.alternatives.remove(0);
    }
}

/// Whether nothing follows a rule's arrow on its line, and the next line starts with a bar.
fn has_leading_bar(rule: &Definition, text: &str) -> bool {
    let [first, _, ..] = rule.alternatives.as_slice() else { return false };
    let after = text[first.span.end as usize..].trim_start_matches([' ', '\t']);
    matches!(first.kind, ExprKind::Empty)
        && sign(&text[first.span.range()]).is_some()
        && after.starts_with('\n')
        && after.trim_start().starts_with('|')
}

/// A rule whose other alternatives all call it needs the empty one.
fn can_end(rule: &Definition) -> bool {
    rule.alternatives[1..].iter().any(|node| {
        let mut calls_itself = false;
        node.atoms(&mut |atom, _| calls_itself |= atom.name() == Some(rule.name));
        !calls_itself
    })
}
