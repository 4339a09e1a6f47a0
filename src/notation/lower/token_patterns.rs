//! Makes one regular expression of each token that is spelled by rules.

use regex_syntax::hir::{Class, Hir, Look, Repetition};
use rustc_hash::FxHashSet;

use super::characters::caseless;
use super::inline::{Inlined, Inliner, SIZE, lost_difference};
use crate::grammar::{Diagnostic, ExprKind, Limits};
use crate::notation::draft::{Atom, Draft, Matches, Node, Words};

/// How deep a token that contains itself, such as a nested comment, is followed. The second depth
/// is for a token that grows too large at the first.
const DEPTHS: [usize; 2] = [5, 2];

/// Replaces every [`Matches::Expression`] by a [`Matches::Pattern`].
pub(super) fn compile(draft: &mut Draft) {
    let mut inliner = Inliner::new(&mut draft.words, &draft.lexical, true);
    let mut reported = FxHashSet::default();
    for declaration in &mut draft.declarations {
        let Matches::Expression(node) = &declaration.matches else { continue };
        let Some(inlined) = DEPTHS.into_iter().find_map(|depth| inliner.inline(node, depth)) else {
            let name = declaration.token.map_or("a skipped token", |word| &inliner.words()[word]);
            draft.errors.push(too_large(name).at(declaration.span));
            return;
        };
        for warning in losses(&inlined, inliner.words()) {
            if reported.insert(warning.message.clone()) {
                draft.warnings.push(warning);
            }
        }
        declaration.matches = Matches::Pattern(pattern(&inlined.node, inliner.words(), true));
    }
}

fn too_large(token: &str) -> Diagnostic {
    Diagnostic::limit(format!(
        "with the rules that it uses, {token} passes the limit of {SIZE} symbols or {} levels",
        Limits::NESTING
    ))
}

/// A warning for each way in which a token's pattern falls short of its rules.
fn losses(inlined: &Inlined, words: &Words) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    if let Some(span) = inlined.losses.difference {
        warnings.push(lost_difference(span));
    }
    if let Some((name, span)) = inlined.losses.recursion {
        let message = format!(
            "token rule {} contains itself, which is followed {} levels deep",
            &words[name], inlined.recursion_depth
        );
        let hint = "the verdict holds, but text nested deeper is cut into other tokens";
        warnings.push(Diagnostic::new("not-modelled", message).at(span).with_hint(hint));
    }
    inlined.node.atoms(&mut |atom, span| {
        if let Atom::Name(word) | Atom::Prose(word) = *atom {
            let message = format!("{} is part of a token, but no rule spells it", &words[word]);
            let hint = "the verdict holds, but in an input it matches nothing";
            warnings.push(Diagnostic::new("prose", message).at(span).with_hint(hint));
        }
    });
    warnings
}

/// The pattern of an inlined expression. `greedy` is for its outermost repetition alone.
fn pattern(node: &Node, words: &Words, greedy: bool) -> Hir {
    let all = |items: &[Node]| items.iter().map(|item| pattern(item, words, true)).collect();
    match &node.kind {
        ExprKind::Empty => Hir::empty(),
        ExprKind::Sequence(items) => Hir::concat(all(items)),
        ExprKind::Choice(items) => Hir::alternation(all(items)),
        &ExprKind::Repeat { ref body, min, max } => {
            let sub = Box::new(pattern(body, words, true));
            Hir::repetition(Repetition { min, max, greedy, sub })
        }
        ExprKind::Symbol(Atom::Literal(word)) => Hir::literal(words[*word].as_bytes()),
        ExprKind::Symbol(Atom::Caseless(word)) => caseless(&words[*word]),
        ExprKind::Symbol(Atom::Class(class)) => Hir::class(Class::Unicode((**class).clone())),
        ExprKind::Symbol(Atom::Lazy(inner)) => pattern(inner, words, false),
        ExprKind::Symbol(Atom::End) => Hir::look(Look::End),
        ExprKind::Symbol(_) => Hir::fail(),
    }
}
