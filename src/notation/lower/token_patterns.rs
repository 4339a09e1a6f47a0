//! Makes one regular expression of each token that is spelled by rules, and a [`Nesting`] of one
//! that contains itself.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use rustc_hash::FxHashSet;

use super::characters::caseless;
use super::inline::{Inlined, Inliner, SIZE, lost_difference};
use crate::grammar::{Diagnostic, ExprKind, Limits, Nesting};
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Word, Words, only_char};

/// How many levels of a token that contains itself go into its regular pattern. The later depths
/// are for a token that grows too large at the earlier ones.
const DEPTHS: [usize; 3] = [5, 2, 1];

/// A choice of this many single characters and classes is merged into one class.
const MANY_CHARACTERS: usize = 16;

/// Replaces every [`Matches::Expression`] by a [`Matches::Pattern`].
pub(super) fn compile(draft: &mut Draft) {
    for rule in &mut draft.lexical {
        merge_characters(rule, &draft.words);
    }
    let mut inliner = Inliner::new(&mut draft.words, &draft.lexical, true);
    let mut reported = FxHashSet::default();
    for declaration in &mut draft.declarations {
        let Matches::Expression(node) = &declaration.matches else { continue };
        let Some(mut inlined) = DEPTHS.into_iter().find_map(|depth| inliner.inline(node, depth))
        else {
            let name = declaration.token.map_or("a skipped token", |word| &inliner.words()[word]);
            draft.errors.push(too_large(name).at(declaration.span));
            return;
        };
        if inlined.losses.recursion.is_some() {
            declaration.nesting = nesting(&mut inliner, node);
        }
        if declaration.nesting.is_some() {
            inlined.losses.recursion = None;
        }
        for warning in losses(&inlined, inliner.words()) {
            if reported.insert(warning.message.clone()) {
                draft.warnings.push(warning);
            }
        }
        declaration.matches = Matches::Pattern(pattern(&inlined.node, inliner.words(), &[], true));
    }
}

/// Makes one class of a rule that lists many characters. [`choice`] would do the same, but only
/// after the list had been copied into each token that uses it.
fn merge_characters(rule: &mut Definition, words: &Words) {
    let mut ranges = Vec::new();
    for alternative in &rule.alternatives {
        match &alternative.kind {
            ExprKind::Symbol(Atom::Class(class)) => ranges.extend(class.iter()),
            ExprKind::Symbol(Atom::Literal(word)) => match only_char(&words[*word]) {
                Some(only) => ranges.push(ClassUnicodeRange::new(only, only)),
                None => return,
            },
            _ => return,
        }
    }
    let class = ClassUnicode::new(ranges);
    if class.ranges().len() >= MANY_CHARACTERS {
        rule.alternatives = vec![Node::class(class, rule.span)];
    }
}

/// `None` if the token recurs on the left or within a difference, which no lexer of ours follows.
fn nesting(inliner: &mut Inliner, token: &Node) -> Option<Nesting> {
    let mut callees = Vec::new();
    let mut rules = Vec::new();
    let mut node = token.clone();
    loop {
        let inlined = inliner.inline_but_for_recursion(&node)?;
        inlined.node.atoms(&mut |atom, _| {
            if let Atom::Name(name) = *atom
                && inliner.is_rule(name)
                && !callees.contains(&name)
            {
                callees.push(name);
            }
        });
        let rule = pattern(&inlined.node, inliner.words(), &callees, true);
        if inlined.losses.difference.is_some() || starts_with_call(&rule) {
            return None;
        }
        rules.push(rule);
        let Some(&name) = callees.get(rules.len() - 1) else { return Some(Nesting { rules }) };
        node = Node::atom(Atom::Name(name), token.span);
    }
}

fn starts_with_call(hir: &Hir) -> bool {
    let mut parts = hir.kind().subs();
    if matches!(hir.kind(), HirKind::Concat(_))
        && let Some(first_text) = parts.iter().position(|part| !may_be_empty(part))
    {
        parts = &parts[..=first_text];
    }
    Nesting::callee(hir).is_some() || parts.iter().any(starts_with_call)
}

/// Whether it matches the empty string without a call.
fn may_be_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) | HirKind::Capture(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || may_be_empty(&repetition.sub),
        HirKind::Concat(parts) => parts.iter().all(may_be_empty),
        HirKind::Alternation(options) => options.iter().any(may_be_empty),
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
            "token rule {} contains itself on the left or in a difference, which is followed {} levels deep",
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
/// The `callees` are the rules of a [`Nesting`], from its second on.
fn pattern(node: &Node, words: &Words, callees: &[Word], greedy: bool) -> Hir {
    let all =
        |items: &[Node]| items.iter().map(|item| pattern(item, words, callees, true)).collect();
    match &node.kind {
        ExprKind::Empty => Hir::empty(),
        ExprKind::Sequence(items) => Hir::concat(all(items)),
        ExprKind::Choice(items) => choice(all(items)),
        &ExprKind::Repeat { ref body, min, max } => {
            let sub = Box::new(pattern(body, words, callees, true));
            Hir::repetition(Repetition { min, max, greedy, sub })
        }
        ExprKind::Symbol(Atom::Literal(word)) => Hir::literal(words[*word].as_bytes()),
        ExprKind::Symbol(Atom::Caseless(word)) => caseless(&words[*word]),
        ExprKind::Symbol(Atom::Class(class)) => Hir::class(Class::Unicode((**class).clone())),
        ExprKind::Symbol(Atom::Lazy(inner)) => pattern(inner, words, callees, false),
        ExprKind::Symbol(Atom::End) => Hir::look(Look::End),
        ExprKind::Symbol(Atom::Name(name)) => match callees.iter().position(|it| it == name) {
            Some(index) => Nesting::call(index + 1),
            None => Hir::fail(),
        },
        ExprKind::Symbol(_) => Hir::fail(),
    }
}

/// Grammars spell Unicode's letters as hundreds of alternatives, each of which would be a thread in
/// every state of the lexer.
fn choice(options: Vec<Hir>) -> Hir {
    let mut ranges = Vec::new();
    for option in &options {
        let only = match option.kind() {
            HirKind::Class(Class::Unicode(class)) => {
                ranges.extend(class.iter());
                continue;
            }
            HirKind::Literal(bytes) => str::from_utf8(&bytes.0).ok().and_then(only_char),
            _ => None,
        };
        let Some(only) = only else { return Hir::alternation(options) };
        ranges.push(ClassUnicodeRange::new(only, only));
    }
    if ranges.len() < MANY_CHARACTERS {
        return Hir::alternation(options);
    }
    Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::Span;
    use crate::notation::lower::characters::range;

    #[test]
    fn merging_the_characters_of_a_rule_keeps_its_pattern() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut words = Words::default();
        let span = Span::default();
        let mut merged = 0;
        for _ in 0..200 {
            let mut alternatives = Vec::new();
            for _ in 0..random.usize(1..40) {
                let low = random.char('!'..='\u{400}');
                alternatives.push(match random.u32(0..60) {
                    0 => Node::atom(Atom::Literal(words.intern("ab")), span),
                    1..20 => Node::class(range(low, (low..).nth(3).unwrap()), span),
                    _ => Node::atom(Atom::Literal(words.intern(&low.to_string())), span),
                });
            }
            let count = alternatives.len();
            let expected = pattern(&Node::choice(alternatives.clone(), span), &words, &[], true);
            let name = words.intern("LETTER");
            let mut rule = Definition { name, name_span: span, span, alternatives, drawn: None };
            merge_characters(&mut rule, &words);
            merged += usize::from(rule.alternatives.len() < count);
            assert_eq!(
                pattern(&Node::choice(rule.alternatives, span), &words, &[], true),
                expected
            );
        }
        assert!(merged > 20);
    }
}
