//! Finds the declared tokens that never match, because others take all their texts.
//!
//! The whole lexer settles that, but for a real language it costs more than all the rest of a
//! check. So a few texts of each token are tried first. A token that wins one is cleared, and the
//! states are built only if some token wins none.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::states::most_work;
use super::subsets::Subsets;
use super::survey::Survey;
use super::{Lexer, Match};
use crate::grammar::{Diagnostic, Grammar};

/// The most states of a lexer that is built only for a warning.
const MOST_STATES: usize = 20_000;
/// The most bytes of a text that is tried.
const LONGEST_TEXT: usize = 1000;
/// How many texts of a token are tried.
const TEXTS: usize = 4;

/// A warning for each such token. `lexer` is the grammar's own, if that has been built.
pub(crate) fn shadowed_tokens(grammar: &Grammar, lexer: Option<&Lexer>) -> Vec<Diagnostic> {
    // With predicates, a token may win where its rivals are switched off.
    if grammar.lexicon.patterns.is_empty() || grammar.lexicon.is_approximate {
        return Vec::new();
    }
    let built;
    let lexer = match lexer {
        Some(lexer) => lexer,
        None => {
            built = Lexer::new(grammar);
            let Ok(lexer) = &built else { return Vec::new() };
            lexer
        }
    };
    let most_states = grammar.limits.states.min(MOST_STATES);
    let Some(mut is_suspect) = suspects(grammar, lexer, most_states) else { return Vec::new() };
    let Ok(survey) = Survey::new(lexer, most_states) else { return Vec::new() };
    for (pattern, wins) in lexer.patterns.iter().zip(survey.wins) {
        // The survey does not see the texts in which a token contains itself.
        if let Match::Token(token) = pattern.result
            && (wins || pattern.nested.is_some())
        {
            is_suspect[token.index()] = false;
        }
    }
    let mut warnings = Vec::new();
    for pattern in &grammar.lexicon.patterns {
        let Some(token) = pattern.token.filter(|it| is_suspect[it.index()]) else { continue };
        is_suspect[token.index()] = false;
        let message = format!("token {} never matches", grammar.name(token));
        let hint = "a literal or an earlier pattern takes each of its texts";
        warnings.push(Diagnostic::new("shadowed-token", message).at(pattern.span).with_hint(hint));
    }
    warnings
}

/// For each terminal, whether it has a pattern with texts and won none of those tried.
/// `None` if there is no such terminal, or the patterns are too large.
fn suspects(grammar: &Grammar, lexer: &Lexer, most_states: usize) -> Option<Vec<bool>> {
    let mut subsets = Subsets::new(lexer);
    let starts: Vec<_> =
        (0..lexer.mode_count()).map(|mode| subsets.start(|it| it.handling.mode == mode)).collect();
    let mut has_text = vec![false; lexer.end.index()];
    let mut has_won = vec![false; lexer.end.index()];
    for pattern in &grammar.lexicon.patterns {
        let Some(token) = pattern.token else { continue };
        for variant in 0..TEXTS {
            let mut text = Vec::new();
            if has_won[token.index()] || add_text(&pattern.hir, variant, &mut text).is_none() {
                continue;
            }
            has_text[token.index()] = true;
            let winner = subsets.run(&starts[pattern.handling.mode], &text);
            has_won[token.index()] =
                winner.is_some_and(|winner| lexer.patterns[winner].result == Match::Token(token));
        }
        if subsets.work() > most_work(most_states) {
            return None;
        }
    }
    let is_suspect: Vec<bool> =
        has_text.iter().zip(has_won).map(|(&has, won)| has && !won).collect();
    is_suspect.contains(&true).then_some(is_suspect)
}

/// Appends a text that `hir` matches, if one is found. Each `variant` makes other choices.
fn add_text(hir: &Hir, variant: usize, text: &mut Vec<u8>) -> Option<()> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend_from_slice(&literal.0),
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => class,
                Class::Bytes(class) => &class.to_unicode_class()?,
            };
            let range = class.ranges().get(variant.checked_rem(class.ranges().len())?)?;
            let member = if variant < TEXTS / 2 { range.end() } else { range.start() };
            text.extend_from_slice(member.encode_utf8(&mut [0; 4]).as_bytes());
        }
        HirKind::Capture(capture) => add_text(&capture.sub, variant, text)?,
        HirKind::Concat(parts) => {
            for part in parts {
                add_text(part, variant, text)?;
            }
        }
        HirKind::Alternation(options) => {
            add_text(&options[variant % options.len()], variant, text)?
        }
        HirKind::Repetition(repetition) => {
            let wanted = repetition.min.saturating_add(variant as u32);
            for _ in 0..wanted.min(repetition.max.unwrap_or(u32::MAX)) {
                let before = text.len();
                add_text(&repetition.sub, variant, text)?;
                if text.len() == before {
                    break;
                }
            }
        }
    }
    (text.len() <= LONGEST_TEXT).then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::ReadOptions;

    fn warnings(text: &str) -> Vec<String> {
        let grammar = Grammar::read("test", text.as_bytes(), &ReadOptions::default()).unwrap();
        shadowed_tokens(&grammar, None).into_iter().map(|it| it.message).collect()
    }

    #[test]
    fn a_token_that_loses_all_its_texts_is_found_in_any_notation() {
        for text in [
            "grammar G; s : ID IF ; ID : [a-z]+ ; IF : 'if' ;",
            "s ::= ID IF\n@terminals\nID ::= [a-z]+\nIF ::= 'i' [f-g]",
            "COMPILER S\nTOKENS ID = 'i' {'f'}. IF = 'i' 'f'.\nPRODUCTIONS S = ID IF. END S.",
        ] {
            assert_eq!(warnings(text), ["token IF never matches"], "{text}");
        }
    }

    #[test]
    fn a_token_that_can_win_gets_no_warning() {
        for text in [
            // B wins only "m", which is none of the texts that are tried.
            "grammar G; s : A B ; A : [a-ln-z] ; B : [a-z] ;",
            "lexer grammar G; A : 'a' -> mode(M) ; mode M; B : 'a' ;",
            "grammar G; s : A B ; A : 'a' {p()}? ; B : 'a' ;",
            "%token a PLUS \"+\"\n%%\ns : a 'a' PLUS '+' ;",
        ] {
            assert_eq!(warnings(text), [""; 0], "{text}");
        }
    }
}
