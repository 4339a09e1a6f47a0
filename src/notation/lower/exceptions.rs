//! Replaces each `A - B` in the syntax rules by an expression for what is left.

use rustc_hash::FxHashSet;

use super::call_graph::{drop_unused, reachable};
use super::inline::{Inliner, lost_difference};
use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Draft, Node};

/// A difference that cannot be worked out exactly becomes its left side, with a warning.
pub(super) fn replace(draft: &mut Draft) {
    let written = draft.rules.clone();
    let mut inliner = Inliner::new(&mut draft.words, &written, draft.by_character);
    let mut operands = Vec::new();
    let mut reported = FxHashSet::default();
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            let ExprKind::Symbol(Atom::Except(sides)) = &node.kind else { return };
            node.atoms(&mut |atom, _| operands.extend(atom.name()));
            if let Some(exact) = inliner.inline(node, 1).filter(|it| it.losses.is_empty()) {
                *node = placed_at(exact.node, node.span);
                return;
            }
            // The differences of `A - B - C` start at one place, and share a warning.
            if reported.insert(node.span.start) {
                draft.warnings.push(lost_difference(node.span));
            }
            *node = sides[0].clone();
        });
    }
    // A rule that only differences used has done its work, and is not an unreachable rule.
    let mut helpers = reachable(&written, operands);
    helpers.remove(&written[0].name);
    if let Some((axiom, _)) = draft.start {
        helpers.remove(&axiom);
    }
    drop_unused(&mut draft.rules, &helpers);
}

/// Inlined symbols belong to the place where they are used.
fn placed_at(mut node: Node, span: Span) -> Node {
    node.change_atoms(&mut |atom| atom.span = span);
    Node { span, ..node }
}
