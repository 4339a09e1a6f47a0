//! Everything in a grammar that matches text, as patterns in the order of their precedence.

use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};

use super::Match;
use crate::grammar::{Grammar, Span, TerminalKind};

/// The last character that Unicode counts as white space.
const LAST_SPACE: char = '\u{3000}';

pub(super) struct Pattern {
    pub hir: Hir,
    pub result: Match,
    pub span: Span,
}

/// Terminals that match their own spelling come first, then the declared patterns, and then the
/// white space that is skipped by default.
pub(super) fn patterns(grammar: &Grammar) -> Vec<Pattern> {
    let lexicon = &grammar.lexicon;
    let mut patterns = Vec::new();
    for id in grammar.terminals() {
        let terminal = &grammar[id];
        let hir = match &terminal.kind {
            TerminalKind::Token | TerminalKind::End => continue,
            TerminalKind::Class(class) => Hir::class(Class::Unicode(class.clone())),
            _ if lexicon.ignores_case => {
                Hir::concat(terminal.name.chars().map(either_case).collect())
            }
            _ => Hir::literal(terminal.name.as_bytes()),
        };
        patterns.push(Pattern { hir, result: Match::Token(id), span: terminal.span });
    }
    for declared in &lexicon.patterns {
        let result = declared.token.map_or(Match::Skip, Match::Token);
        patterns.push(Pattern { hir: declared.hir.clone(), result, span: declared.span });
    }
    if !lexicon.keeps_white_space && patterns.iter().all(|it| it.result != Match::Skip) {
        // One character at a time, so that a terminal such as '\n' is never swallowed by a run.
        let spaces = class_of(('\0'..=LAST_SPACE).filter(|c| c.is_whitespace()));
        let hir = Hir::class(Class::Unicode(spaces));
        patterns.push(Pattern { hir, result: Match::Skip, span: Span::default() });
    }
    patterns
}

fn class_of(members: impl IntoIterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(members.into_iter().map(|member| ClassUnicodeRange::new(member, member)))
}

fn either_case(letter: char) -> Hir {
    let mut cases = class_of([letter]);
    cases.case_fold_simple();
    Hir::class(Class::Unicode(cases))
}

/// Puts an empty capture group where each lazy repetition first has a choice, and removes all others.
fn mark_lazy_choices(hir: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(mark_lazy_choices).collect();
    let mark = || Hir::capture(Capture { index: 1, name: None, sub: Box::new(Hir::empty()) });
    match hir.kind() {
        HirKind::Capture(capture) => mark_lazy_choices(&capture.sub),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        HirKind::Repetition(Repetition { min, max, greedy, sub }) => {
            let repeat = |sub| {
                Hir::repetition(Repetition {
                    min: *min,
                    max: *max,
                    greedy: *greedy,
                    sub: Box::new(sub),
                })
            };
            let sub = mark_lazy_choices(sub);
            match (greedy, min) {
                (true, _) => repeat(sub),
                (false, 0) => Hir::concat(vec![mark(), repeat(sub)]),
                (false, _) => repeat(Hir::concat(vec![sub, mark()])),
            }
        }
        _ => hir.clone(),
    }
}

impl Pattern {
    /// The pattern to compile. A thread that passes a capture group in it is in a lazy repetition.
    pub fn with_lazy_marks(&self) -> Hir {
        if self.is_lazy() || self.hir.properties().explicit_captures_len() > 0 {
            mark_lazy_choices(&self.hir)
        } else {
            self.hir.clone()
        }
    }

    /// Whether it has a repetition that stops as soon as it can.
    pub fn is_lazy(&self) -> bool {
        let mut pending = vec![&self.hir];
        while let Some(hir) = pending.pop() {
            if matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) {
                return true;
            }
            pending.extend(hir.kind().subs());
        }
        false
    }
}
