//! A short text for a named token, such as `(` for `LPAREN`, to stand for it in an example.
//!
//! The states of a real language's lexer cost more than all the rest of a check, so they are not
//! built. A few of the shortest texts are read off a token's own pattern, and the first one that
//! the pattern wins is taken.

use std::borrow::Cow;

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use rustc_hash::{FxHashMap, FxHashSet};

use super::subsets::Subsets;
use super::{Lexer, Match};
use crate::grammar::{Budget, Grammar, OutOfBudget, TerminalId, TerminalKind};

/// The work for all the tokens. Those that come later keep their names.
const MOST_WORK: u64 = 2_000_000;
/// The most bytes of a text.
const LONGEST_TEXT: usize = 40;
/// How many texts of a pattern are tried.
const TEXTS: usize = 4;
/// The characters that stand for a class, the most readable first.
const READABLE: &str = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Those of `tokens` for which a text is found, each with it. A text has no white space, and is
/// neither the text nor the name of another terminal.
pub(crate) fn spellings(
    grammar: &Grammar,
    tokens: &[TerminalId],
    job: &Budget,
) -> Vec<(TerminalId, String)> {
    let is_named = |token: &TerminalId| grammar[*token].kind == TerminalKind::Token;
    let mut wanted: FxHashSet<TerminalId> = tokens.iter().copied().filter(is_named).collect();
    let mut found = Vec::new();
    if wanted.is_empty() {
        return found;
    }
    let Ok(lexer) = Lexer::new(grammar) else { return found };
    let mut subsets = Subsets::new(&lexer);
    let mut starts = FxHashMap::default();
    let mut taken: FxHashSet<String> =
        grammar.terminals().map(|it| grammar.name(it).to_owned()).collect();
    // After `more`, a pattern of another mode matches only the end of its token.
    let has_more = lexer.patterns.iter().any(|it| it.handling.is_more);
    let mut budget = job.aside(MOST_WORK);
    for (index, pattern) in lexer.patterns.iter().enumerate() {
        let Match::Token(token) = pattern.result else { continue };
        let mode = pattern.handling.mode;
        if !wanted.contains(&token) || has_more && mode != 0 {
            continue;
        }
        let Ok(texts) = texts(&pattern.hir, &mut budget) else { break };
        let before = subsets.work();
        let start =
            starts.entry(mode).or_insert_with(|| subsets.start(|it| it.handling.mode == mode));
        for text in texts {
            let is_free = text == grammar.name(token) || !taken.contains(&text);
            if is_free && subsets.run(start, text.as_bytes()) == Some(index) {
                wanted.remove(&token);
                taken.insert(text.clone());
                found.push((token, text));
                break;
            }
        }
        budget.charge(subsets.work() - before + start.len());
    }
    found
}

fn is_invisible(c: char) -> bool {
    c.is_whitespace() || c.is_control()
}

fn holds(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    ranges.get(ranges.partition_point(|it| it.end() < c)).is_some_and(|it| it.start() <= c)
}

fn characters(class: &Class) -> Option<Cow<'_, ClassUnicode>> {
    match class {
        Class::Unicode(class) => Some(Cow::Borrowed(class)),
        Class::Bytes(class) => class.to_unicode_class().map(Cow::Owned),
    }
}

/// A few texts that `hir` matches, the best first.
fn texts(hir: &Hir, budget: &mut Budget) -> Result<Vec<String>, OutOfBudget> {
    budget.spend(TEXTS * TEXTS)?;
    let mut found = Vec::new();
    match hir.kind() {
        HirKind::Empty => found.push(String::new()),
        // The end of the text cannot stand inside a sentence.
        HirKind::Look(_) => {}
        HirKind::Literal(literal) => found.extend(String::from_utf8(literal.0.to_vec())),
        HirKind::Class(class) => {
            let Some(class) = characters(class) else { return Ok(found) };
            let signs = ('!'..='~').filter(char::is_ascii_punctuation);
            let others = class.iter().map(|range| range.start()).filter(|c| !c.is_ascii());
            let members = READABLE.chars().chain(signs).filter(|&c| holds(&class, c)).chain(others);
            found.extend(members.take(TEXTS).map(String::from));
        }
        HirKind::Capture(capture) => found = texts(&capture.sub, budget)?,
        HirKind::Concat(parts) => {
            found.push(String::new());
            for part in parts {
                found = joined(&found, &texts(part, budget)?);
            }
        }
        HirKind::Alternation(options) => {
            for option in options {
                found.extend(texts(option, budget)?);
            }
        }
        HirKind::Repetition(repetition) => found = repeated(repetition, budget)?,
    }
    Ok(best(found))
}

/// Texts with the fewest rounds, and with one more. A lazy repetition may stop before that one.
fn repeated(repetition: &Repetition, budget: &mut Budget) -> Result<Vec<String>, OutOfBudget> {
    let once = texts(&repetition.sub, budget)?;
    let mut found = vec![String::new()];
    // After so many rounds each text is too long, or the rounds can be empty.
    for _ in 0..repetition.min.min(LONGEST_TEXT as u32 + 1) {
        budget.spend(TEXTS * TEXTS)?;
        found = joined(&found, &once);
    }
    if repetition.greedy && repetition.max != Some(repetition.min) {
        found.extend(joined(&found, &once));
    }
    Ok(found)
}

fn joined(heads: &[String], tails: &[String]) -> Vec<String> {
    let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
    best(pairs.collect())
}

/// The shortest few, and of equally long ones the most readable.
fn best(mut texts: Vec<String>) -> Vec<String> {
    texts.retain(|text| text.len() <= LONGEST_TEXT && !text.contains(is_invisible));
    let rank = |c: char| READABLE.find(c).unwrap_or(READABLE.len() + c as usize);
    texts.sort_by_cached_key(|text| (text.len(), text.chars().map(rank).collect::<Vec<_>>()));
    texts.dedup();
    texts.truncate(TEXTS);
    texts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::ReadOptions;

    fn grammar(text: &str) -> Grammar {
        Grammar::read("test.g4", text.as_bytes(), &ReadOptions::default()).unwrap()
    }

    #[test]
    fn the_lexer_reads_each_text_as_its_token() {
        let grammar = grammar(
            "grammar G; s : 'b' LP A ID INT HEX TEXT IF LOST BREAK GREEK ;
             LP : '(' ; A : 'a' ; IF : [iI] [fF] ; ID : [a-z]+ ; INT : '0' | [1-9] [0-9]* ;
             HEX : [0-9]+ 'h'? ; TEXT : '<' .*? '>' ; LOST : 'lost' ; BREAK : '\\n' ;
             GREEK : [α-ω] [α-ω] ;",
        );
        let lexer = Lexer::new(&grammar).unwrap();
        let mut found = Vec::new();
        let tokens: Vec<_> = grammar.terminals().collect();
        for (token, text) in spellings(&grammar, &tokens, &Budget::unlimited()) {
            let read = lexer.terminals(&text).unwrap();
            assert_eq!(read, [token, grammar.end()], "{text}");
            found.push(format!("{} {text}", grammar.name(token)));
        }
        found.sort();
        assert_eq!(found, ["A a", "GREEK αα", "ID c", "IF if", "INT 1", "LP (", "TEXT <>"]);
    }
}
