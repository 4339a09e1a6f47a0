//! The end of the input, where a rule mentions it.

use crate::grammar::{ExprKind, RuleId};
use crate::notation::draft::{Atom, Draft, Node, Word};

/// Makes `EOF` the end marker, unless it is a rule or a token. Where the marker ends a rule that
/// none calls it is dropped, because the end of the input follows an axiom anyway.
pub(super) fn normalize(draft: &mut Draft, rule_of: &[Option<RuleId>]) {
    let is_declared = |word: Word| draft.declarations.iter().any(|it| it.token == Some(word));
    let is_free = |&word: &Word| rule_of[word.index()].is_none() && !is_declared(word);
    let eof = draft.words.find("EOF").filter(is_free);
    if draft.has_only_words && eof.is_none() {
        return;
    }
    let mut is_called = vec![false; rule_of.len()];
    for rule in &draft.rules {
        rule.atoms(|atom, _| {
            if let Some(name) = atom.name() {
                is_called[name.index()] = true;
            }
        });
    }
    for rule in draft.rules.iter_mut().filter(|rule| rule.drawn.is_none()) {
        rule.change_atoms(|node| {
            if matches!(node.kind, ExprKind::Symbol(Atom::Name(word)) if Some(word) == eof) {
                node.kind = ExprKind::Symbol(Atom::End);
            }
        });
        if !is_called[rule.name.index()] {
            for alternative in &mut rule.alternatives {
                drop_final_end(alternative);
            }
        }
    }
}

fn is_end(node: &Node) -> bool {
    matches!(node.kind, ExprKind::Symbol(Atom::End))
}

fn drop_final_end(node: &mut Node) {
    match &mut node.kind {
        ExprKind::Symbol(Atom::End) => node.kind = ExprKind::Empty,
        ExprKind::Repeat { body, min: 0, max: Some(1) } if is_end(body) => {
            node.kind = ExprKind::Empty;
        }
        ExprKind::Choice(options) => {
            for option in options {
                drop_final_end(option);
            }
        }
        ExprKind::Sequence(items) if items.last().is_some_and(is_end) => {
            items.pop();
            if items.len() == 1 {
                *node = items.remove(0);
            }
        }
        ExprKind::Sequence(items) => {
            if let Some(last) = items.last_mut() {
                drop_final_end(last);
            }
        }
        _ => {}
    }
}
