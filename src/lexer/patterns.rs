//! Everything in a grammar that matches text, as patterns in the order of their precedence.

use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};

use super::nested::Nested;
use super::{Match, too_many_states};
use crate::grammar::{Error, Grammar, Handling, Span, TerminalId, TerminalKind};

/// The bytes of the nondeterministic automaton that are allowed for each state of the limit.
const BYTES_PER_STATE: usize = 1000;
/// The last character that Unicode counts as white space.
const LAST_SPACE: char = '\u{3000}';

#[derive(Debug)]
pub(super) struct Pattern {
    /// If the pattern contains itself, this has only the texts in which it does not.
    pub hir: Hir,
    pub nested: Option<Nested>,
    /// Whether it has a repetition that stops as soon as it can.
    pub is_lazy: bool,
    pub result: Match,
    pub handling: Handling,
    /// What a message calls it.
    pub subject: String,
    pub span: Span,
}

/// Terminals that match their own spelling come first, then the declared patterns, and then the
/// white space that is skipped by default.
pub(super) fn patterns(grammar: &Grammar) -> Result<Vec<Pattern>, Error> {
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
        patterns.push(Pattern::new(grammar, Some(id), hir, terminal.span));
    }
    for declared in &lexicon.patterns {
        let hir = declared.nesting.as_ref().map_or(&declared.hir, |nesting| &nesting.rules[0]);
        let mut pattern = Pattern::new(grammar, declared.token, hir.clone(), declared.span);
        pattern.handling = declared.handling.clone();
        if let Some(nesting) = &declared.nesting {
            let refusal = || grammar.error(too_many_states(Some(&pattern), grammar.limits));
            pattern.nested = Some(Nested::new(nesting, grammar.limits.states).ok_or_else(refusal)?);
        }
        patterns.push(pattern);
    }
    if !lexicon.keeps_white_space && patterns.iter().all(|it| it.result != Match::Skip) {
        // One character at a time, so that a terminal such as '\n' is never swallowed by a run.
        let spaces = class_of(('\0'..=LAST_SPACE).filter(|c| c.is_whitespace()));
        let hir = Hir::class(Class::Unicode(spaces));
        patterns.push(Pattern::new(grammar, None, hir, Span::default()));
    }
    Ok(patterns)
}

/// `None` if the automaton would take more memory than `most_states` allows.
pub(super) fn compile(patterns: &[Pattern], most_states: usize) -> Option<NFA> {
    let config = thompson::Config::new()
        .which_captures(WhichCaptures::All)
        .nfa_size_limit(Some(most_states.saturating_mul(BYTES_PER_STATE)));
    let hirs: Vec<Hir> = patterns.iter().map(Pattern::with_lazy_marks).collect();
    thompson::Compiler::new().configure(config).build_many_from_hir(&hirs).ok()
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

fn has_lazy_repetition(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(has_lazy_repetition)
}

impl Pattern {
    fn new(grammar: &Grammar, token: Option<TerminalId>, hir: Hir, span: Span) -> Self {
        let subject = |token| format!("token {}", grammar.name(token));
        Self {
            is_lazy: has_lazy_repetition(&hir),
            hir,
            nested: None,
            result: token.map_or(Match::Skip, Match::Token),
            handling: Handling::default(),
            subject: token.map_or("skipped text".to_owned(), subject),
            span,
        }
    }

    /// The pattern to compile. A thread that passes a capture group in it is in a lazy repetition.
    fn with_lazy_marks(&self) -> Hir {
        if self.is_lazy || self.hir.properties().explicit_captures_len() > 0 {
            mark_lazy_choices(&self.hir)
        } else {
            self.hir.clone()
        }
    }
}
