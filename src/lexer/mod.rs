//! Text to tokens, by the longest match.
//!
//! At equal length a terminal that matches its own spelling beats a pattern, and then the earlier
//! pattern wins. Only the patterns of the current mode compete.
//!
//! The [`patterns`] are compiled into one nondeterministic automaton, whose deterministic [`states`]
//! are built as a text needs them. A token that contains itself is beyond any such automaton, and
//! is matched by the search in [`nested`]. The [`scanner`] runs both and obeys the commands.
//! Where a long text allows it, the scanner takes a whole block in one [`sweep`].

mod automaton;
mod careful;
mod nested;
mod patterns;
mod scanner;
mod shadowing;
mod spellings;
mod states;
mod subsets;
mod survey;
mod sweep;
mod window;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use regex_automata::nfa::thompson::NFA;

use crate::grammar::{
    Advice, Diagnostic, Error, Grammar, Limits, Remedy, Source, Span, TerminalId,
};
pub(crate) use automaton::{Automaton, DEAD, START};
use patterns::Pattern;
use scanner::{MOST_AT_ONCE, Scanner};
pub(crate) use shadowing::shadowed_tokens;
pub(crate) use spellings::spellings;
use subsets::Subsets;
pub(crate) use window::Window;

/// The terminal of characters that no token matches. It is in no set.
pub(crate) const UNMATCHED: TerminalId = TerminalId::new(u32::MAX as usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

/// What the text read so far amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Match {
    Nothing,
    Skip,
    Token(TerminalId),
}

/// A limit that was passed, with the index of the pattern that is most to blame.
#[derive(Clone, Copy, Debug)]
enum Overrun {
    States(usize),
    Steps(usize),
}

#[derive(Debug)]
pub(crate) struct Lexer {
    patterns: Vec<Pattern>,
    nfa: NFA,
    /// Bytes of one class are alike in every state. Classes are runs of bytes, numbered upwards.
    classes: [u8; 256],
    /// For each mode, the indices of its patterns that contain themselves.
    nested: Vec<Vec<usize>>,
    /// The states that finished scans have built. A scan takes one table, so threads never wait.
    spare_tables: Mutex<Vec<states::Table>>,
    end: TerminalId,
    limits: Limits,
    source: Arc<Source>,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let limits = grammar.limits;
        let patterns = patterns::patterns(grammar)?;
        let Some(nfa) = patterns::compile(&patterns, limits.states) else {
            let longest = patterns.iter().max_by_key(|it| it.hir.properties().minimum_len());
            return Err(grammar.error(too_many_states(longest, limits)));
        };
        let mut nested = vec![Vec::new(); grammar.lexicon.mode_count()];
        for (index, pattern) in patterns.iter().enumerate() {
            if pattern.nested.is_some() {
                nested[pattern.handling.mode].push(index);
            }
        }
        Ok(Self {
            classes: std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8)),
            patterns,
            nfa,
            nested,
            spare_tables: Mutex::default(),
            end: grammar.end(),
            limits,
            source: grammar.source.clone(),
        })
    }

    /// Lets `read` see the terminals of `text`. If the lexer passes a limit, the result is void.
    pub fn scan<T>(&self, text: &str, read: impl FnOnce(&mut Window) -> T) -> Result<T, Error> {
        let mut window = Window::new(self, text);
        let result = read(&mut window);
        window.finish()?;
        Ok(result)
    }

    /// The terminals of all the tokens, and then the end marker.
    pub fn terminals(&self, text: &str) -> Result<Vec<TerminalId>, Error> {
        self.scan(text, |window| window.terminals(0, usize::MAX).to_vec())
    }

    /// All the tokens, and then the end marker, of a text that [`Self::scan`] has passed.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut scanner = self.rescan(text);
        let mut tokens = vec![scanner.token_after(0)];
        while let Some(last) = tokens.last().filter(|last| last.terminal != self.end) {
            tokens.push(scanner.token_after(last.span.end));
        }
        tokens
    }

    /// Of the same tokens, only those with these indices.
    pub fn tokens_at(&self, text: &str, indices: BTreeSet<usize>) -> BTreeMap<usize, Token> {
        let mut found = BTreeMap::new();
        if indices.is_empty() {
            return found;
        }
        let mut scanner = self.rescan(text);
        let mut passed = Vec::new();
        let mut token = Token { terminal: UNMATCHED, span: Span::default() };
        let mut count = 0;
        for index in indices {
            while count + MOST_AT_ONCE < index && scanner.scan_more(&mut passed) {
                count += passed.len();
                passed.clear();
            }
            while count <= index {
                token = scanner.token_after(token.span.end);
                count += 1;
            }
            found.insert(index, token);
        }
        found
    }

    /// Whether any token or skipped text can begin with `byte`.
    pub fn can_start_with(&self, byte: u8) -> bool {
        let mut subsets = Subsets::new(self);
        let start = subsets.start(|_| true);
        !subsets.after(&start, byte).is_empty()
    }

    /// Whether any token or skipped text can hold `byte`.
    pub fn can_read(&self, byte: u8) -> bool {
        // The NFA also has a loop over every byte, for searches that we never make. It is the only
        // arc with 0xFF, because the patterns match only UTF-8.
        let mut arcs = self.nfa.states().iter().flat_map(subsets::arcs);
        arcs.any(|arc| arc.matches_byte(byte) && !arc.matches_byte(0xFF))
    }

    /// A scanner without limits. The first scan of the text may have kept within them only because
    /// it found states that other texts had left, and those may be gone.
    fn rescan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(self, text, Limits { states: usize::MAX, steps: usize::MAX, ..self.limits })
    }

    fn class_count(&self) -> usize {
        self.classes[255] as usize + 1
    }

    fn mode_count(&self) -> usize {
        self.nested.len()
    }

    fn refusal(&self, overrun: Overrun) -> Error {
        let refusal = match overrun {
            Overrun::States(index) => too_many_states(self.patterns.get(index), self.limits),
            Overrun::Steps(index) => {
                let Pattern { subject, span, .. } = &self.patterns[index];
                let most = self.limits.steps;
                Diagnostic::limit(format!(
                    "{subject}: the ways to read its nesting pass the limit of {most} steps"
                ))
                .at(*span)
                .with_hint(Advice::raise(Remedy::MoreSteps))
            }
        };
        Error::new(self.source.clone(), vec![refusal])
    }
}

fn too_many_states(culprit: Option<&Pattern>, limits: Limits) -> Diagnostic {
    let subject = culprit.map_or(String::new(), |pattern| format!("{}: ", pattern.subject));
    let most = limits.states;
    let refusal =
        Diagnostic::limit(format!("{subject}the lexer passes the limit of {most} states"))
            .with_hint(Advice::raise(Remedy::MoreStates));
    match culprit {
        Some(pattern) => refusal.at(pattern.span),
        None => refusal,
    }
}

#[cfg(test)]
mod tests;
