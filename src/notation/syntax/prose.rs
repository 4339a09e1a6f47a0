//! The headings and sentences that come along when rules are pasted from a specification.

use rustc_hash::FxHashSet;

use super::expression::is_head;
use super::token::{Kind, Token, extent, lines};
use crate::grammar::Span;
use crate::notation::draft::{Atom, Draft, Word};
use crate::notation::listed;

/// Reports lines that are left out. Lines that follow one another share a warning.
pub(in crate::notation) fn report_skipped(draft: &mut Draft, text: &str, skipped: &[Span]) {
    let is_next = |a: &Span, b: &Span| {
        text.get(a.end as usize..b.start as usize)
            .is_some_and(|gap| gap.trim().is_empty() && gap.matches('\n').count() <= 1)
    };
    for run in skipped.chunk_by(is_next) {
        let first = text[run[0].range()].trim();
        let shown: String =
            first.chars().take(40).chain((first.chars().count() > 40).then_some('…')).collect();
        let message = match run.len() {
            1 => format!("skipped a line that is no rule: {shown}"),
            count => format!("skipped {count} lines that are no rules, from: {shown}"),
        };
        draft.warn(
            "skipped-line",
            run[0].to(run[run.len() - 1]),
            message,
            "a rule starts with its name and an arrow, and a line that continues it is indented",
        );
    }
}

/// Removes the lines that neither start a rule nor continue one.
pub(in crate::notation) fn skip_prose(
    draft: &mut Draft,
    text: &str,
    tokens: &[Token],
) -> Vec<Token> {
    let names: FxHashSet<Word> =
        tokens.windows(2).filter(|pair| is_head(pair)).filter_map(|pair| pair[0].name()).collect();
    let (mut kept, mut skipped) = (Vec::<Token>::new(), Vec::new());
    let (mut at, mut margin, mut depth) = (0, None, 0);
    for line in lines(tokens) {
        let is_unfinished = depth > 0
            || kept.last().is_some_and(|last| last.is('|') || last.is(',') || last.defines());
        let is_ended = kept.last().is_none_or(|last| last.is(';'));
        let is_rule_text = line[0].name().is_none()
            && !matches!(line[0].kind, Kind::Stray(_) | Kind::Times(..))
            || line.iter().all(|token| token.name().is_none_or(|name| names.contains(&name)))
                && line.len() > 1;
        let continues = !is_ended
            && (is_unfinished
                && skipped
                    .last()
                    .is_none_or(|span: &Span| span.end < kept[kept.len() - 1].span.start)
                || line[0].indent > margin && margin.is_some()
                || is_rule_text);
        if is_head(&tokens[at..]) || matches!(line[0].kind, Kind::Directive(_)) {
            (margin, depth) = (line[0].indent, 0);
        } else if !continues
            && !line.iter().any(|token| {
                token.is('|') && !kept.is_empty() || token.defines() && line[0].name().is_none()
            })
        {
            skipped.push(extent(line));
            (at, margin) = (at + line.len(), None);
            continue;
        }
        depth += line.iter().map(Token::nesting).sum::<i32>();
        kept.extend_from_slice(line);
        at += line.len();
    }
    report_skipped(draft, text, &skipped);
    kept
}

/// For notations without bare terminals: warns of the names that have no rule and pass `test`.
pub(in crate::notation) fn warn_undefined(draft: &mut Draft, test: impl Fn(&str) -> bool) {
    let tokens = draft.declarations.iter().filter_map(|declaration| declaration.token);
    let mut known: FxHashSet<Word> =
        draft.rules.iter().map(|rule| rule.name).chain(tokens).collect();
    let mut missing = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| match *atom {
            Atom::Name(word) if known.insert(word) && test(&draft.words[word]) => {
                missing.push((word, span))
            }
            _ => {}
        });
    }
    if let Some(&(_, span)) = missing.first() {
        let names = listed(missing.iter().map(|(word, _)| &draft.words[*word]));
        draft.warn(
            "undefined-name",
            span,
            format!("nothing defines {names}"),
            "each is taken as a terminal that matches its own name and overlaps no other",
        );
    }
}
