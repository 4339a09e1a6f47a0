//! Works out what the model has no word for: token rules, aliases, differences and prose.

pub(super) mod characters;
pub(super) mod difference;
pub(super) mod inline;
pub(super) mod levels;
pub(super) mod resolve;
pub(super) mod terminals;

use regex_syntax::hir::{Class, Hir, Look, Repetition};
use rustc_hash::FxHashSet;

use crate::grammar::{Diagnostic, ExprKind, Limits, Span};
use crate::notation::draft::{Atom, Declaration, Draft, Matches, Node, Word, Words};
use inline::{Inliner, SIZE};
use levels::reachable;
use terminals::caseless;

/// How deep a token that contains itself, such as a nested comment, may nest.
const LEVELS: usize = 5;

pub(in crate::notation) fn lower(draft: &mut Draft) {
    if !draft.errors.is_empty() || draft.has_only_words {
        return;
    }
    compile_tokens(draft);
    let (mut has_difference, mut prose) = (false, Vec::new());
    for rule in &draft.rules {
        rule.atoms(|atom, span| match *atom {
            Atom::Except(_) => has_difference = true,
            Atom::Prose(word) => prose.push((word, span)),
            _ => {}
        });
    }
    let mut seen = FxHashSet::default();
    for (word, span) in prose.into_iter().filter(|(word, _)| seen.insert(*word)) {
        let message = format!("{} is prose, so it is taken as one terminal", &draft.words[word]);
        draft.warn("prose", span, message, "the verdict assumes that it overlaps no other terminal, and real text will not match it");
    }
    if has_difference {
        work_out_differences(draft);
    }
}

/// For notations in which `'ID'` is not the token `ID`, but may be another name for some token.
pub(in crate::notation) fn separate_literals(draft: &mut Draft) {
    let tokens: FxHashSet<Word> = draft.declarations.iter().filter_map(|it| it.token).collect();
    let mut clashes = Vec::new();
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            let ExprKind::Symbol(Atom::Literal(word)) = &mut node.kind else { return };
            if let Some(&token) = draft.aliases.get(word) {
                *word = token;
            } else if tokens.contains(word) {
                let pattern = Hir::literal(draft.words[*word].as_bytes());
                let quoted = draft.words.intern(&format!("'{}'", &draft.words[*word]));
                draft.aliases.insert(std::mem::replace(word, quoted), quoted);
                clashes.push(Declaration {
                    token: Some(quoted),
                    matches: Matches::Pattern(pattern),
                    span: node.span,
                });
            }
        });
    }
    draft.declarations.splice(..0, clashes);
}

fn compile_tokens(draft: &mut Draft) {
    let mut inliner = Inliner::new(&mut draft.words, &draft.lexical, true);
    let mut warned = FxHashSet::default();
    for declaration in &mut draft.declarations {
        let Matches::Expression(node) = &declaration.matches else { continue };
        let Some((inlined, losses, levels)) = [LEVELS, 2].into_iter().find_map(|levels| {
            inliner.inline(node, levels).map(|(node, losses)| (node, losses, levels))
        }) else {
            let name = declaration.token.map_or("a skipped token", |word| &inliner.words()[word]);
            let message = format!(
                "with the rules that it uses, {name} passes the limit of {SIZE} symbols or {} levels",
                Limits::NESTING
            );
            return draft.errors.push(Diagnostic::limit(message).at(declaration.span));
        };
        let words = inliner.words();
        let mut warnings: Vec<_> = losses.difference.map(lost_difference).into_iter().collect();
        warnings.extend(losses.recursion.map(|(name, span)| {
            let message = format!(
                "token rule {} contains itself, which is followed {levels} levels deep",
                &words[name]
            );
            Diagnostic::new("not-modelled", message)
                .at(span)
                .with_hint("the verdict holds, but text nested deeper is cut into other tokens")
        }));
        inlined.atoms(&mut |atom, span| {
            if let Atom::Name(word) | Atom::Prose(word) = *atom {
                let message = format!("{} is part of a token, but no rule spells it", &words[word]);
                warnings.push(
                    Diagnostic::new("prose", message)
                        .at(span)
                        .with_hint("the verdict holds, but in an input it matches nothing"),
                );
            }
        });
        draft
            .warnings
            .extend(warnings.into_iter().filter(|warning| warned.insert(warning.message.clone())));
        declaration.matches = Matches::Pattern(pattern(&inlined, words, true));
    }
}

fn pattern(node: &Node, words: &Words, greedy: bool) -> Hir {
    let all = |items: &[Node]| items.iter().map(|item| pattern(item, words, true)).collect();
    match &node.kind {
        ExprKind::Empty => Hir::empty(),
        ExprKind::Sequence(items) => Hir::concat(all(items)),
        ExprKind::Choice(items) => Hir::alternation(all(items)),
        &ExprKind::Repeat { ref body, min, max } => Hir::repetition(Repetition {
            min,
            max,
            greedy,
            sub: Box::new(pattern(body, words, true)),
        }),
        ExprKind::Symbol(Atom::Literal(word)) => Hir::literal(words[*word].as_bytes()),
        ExprKind::Symbol(Atom::Caseless(word)) => caseless(&words[*word]),
        ExprKind::Symbol(Atom::Class(class)) => Hir::class(Class::Unicode((**class).clone())),
        ExprKind::Symbol(Atom::Lazy(inner)) => pattern(inner, words, false),
        ExprKind::Symbol(Atom::End) => Hir::look(Look::End),
        ExprKind::Symbol(_) => Hir::fail(),
    }
}

fn work_out_differences(draft: &mut Draft) {
    let written = draft.rules.clone();
    let mut inliner = Inliner::new(&mut draft.words, &written, draft.by_character);
    let (mut inside, mut warned) = (Vec::new(), FxHashSet::default());
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            let ExprKind::Symbol(Atom::Except(sides)) = &node.kind else { return };
            node.atoms(&mut |atom, _| inside.extend(atom.name()));
            *node = match inliner.inline(node, 1) {
                Some((exact, losses))
                    if losses.recursion.is_none() && losses.difference.is_none() =>
                {
                    with_span(exact, node.span)
                }
                _ => {
                    let is_new = warned.insert(node.span.start);
                    draft.warnings.extend(is_new.then(|| lost_difference(node.span)));
                    sides[0].clone()
                }
            };
        });
    }
    // A rule that only differences used has done its work, and is not an unreachable rule.
    let inside = reachable(&written, inside);
    let others = draft.rules.iter().map(|rule| rule.name).filter(|name| !inside.contains(name));
    let axioms = draft.start.map(|start| start.0).into_iter().chain([written[0].name]);
    let kept = reachable(&draft.rules, others.chain(axioms).collect());
    draft.rules.retain(|rule| kept.contains(&rule.name));
}

/// Inlined symbols belong to the place where they are used.
fn with_span(mut node: Node, span: Span) -> Node {
    node.change_atoms(&mut |atom| atom.span = span);
    Node { span, ..node }
}

fn lost_difference(span: Span) -> Diagnostic {
    Diagnostic::new("not-modelled", "this difference is not between regular sets that are spelled out, or is too large, so nothing is taken away")
        .at(span)
        .with_hint("the grammar read accepts more than the one written, so a conflict here may be false")
}
