//! All the terminals of a grammar as one minimal automaton over bytes.
//!
//! The subset construction is done here rather than by regex-automata, whose automata are either
//! longest-match or leftmost-first throughout. A lexer needs the longest match between patterns
//! while `/\*.*?\*/` still stops at the first `*/`.

use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::grammar::{Advice, Diagnostic, Grammar, Remedy, Span, TerminalId, TerminalKind};
use crate::network::{Labelled, Minimizer};

/// For each state that the limit allows: bytes of the nondeterministic automaton, and steps.
const BYTES_PER_STATE: usize = 1000;
const WORK_PER_STATE: usize = 1000;

pub(crate) const DEAD: u32 = 0;
pub(crate) const START: u32 = 1;

/// What the text read so far amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Match {
    Nothing,
    Skip,
    Token(TerminalId),
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    /// Bytes of one class are alike in every state.
    pub classes: [u8; 256],
    pub class_count: usize,
    /// One row of `class_count` targets for each state.
    pub targets: Vec<u32>,
    /// For each state, its match before more text and at the end of the text.
    pub matches: Vec<[Match; 2]>,
}

struct Entry {
    hir: Hir,
    result: Match,
    span: Span,
}

impl Automaton {
    pub fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let entries = entries(grammar);
        let most = grammar.limits.states;
        let refusal = |entry: Option<&Entry>| {
            let name = entry.map_or(String::new(), |entry| match entry.result {
                Match::Token(token) => format!("token {}: ", grammar.name(token)),
                Match::Skip | Match::Nothing => "skipped text: ".to_owned(),
            });
            let refusal =
                Diagnostic::limit(format!("{name}the lexer passes the limit of {most} states"));
            Diagnostic {
                span: entry.map(|e| e.span),
                ..refusal.with_hint(Advice::raise(Remedy::MoreStates))
            }
        };
        let config = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(most.saturating_mul(BYTES_PER_STATE)));
        let hirs: Vec<&Hir> = entries.iter().map(|entry| &entry.hir).collect();
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&hirs).map_err(
            |_| {
                let shortest = |entry: &&Entry| entry.hir.properties().minimum_len();
                refusal(entries.iter().max_by_key(shortest))
            },
        )?;
        let is_lazy = entries.iter().map(|entry| has_lazy_repetition(&entry.hir)).collect();
        let visited = vec![0; nfa.states().len()];
        let mut subsets =
            Subsets { nfa: &nfa, entries: &entries, is_lazy, visited, round: 0, work: 0 };
        subsets
            .determinize(most)
            .map(Self::minimized)
            .map_err(|culprit| refusal(entries.get(culprit)))
    }

    pub fn state_count(&self) -> usize {
        self.matches.len()
    }

    pub fn next(&self, state: u32, byte: u8) -> u32 {
        self.targets[state as usize * self.class_count + self.classes[byte as usize] as usize]
    }

    /// Whether `byte` can be skipped between tokens without running the automaton: it starts
    /// nothing but skipped text, which goes on only with bytes like it.
    pub fn is_blank(&self, byte: u8) -> bool {
        let state = self.next(START, byte);
        let is_alike = |other| [DEAD, state].contains(&self.next(state, other));
        let restarts = |other| self.next(state, other) == DEAD || self.next(START, other) == state;
        self.matches[state as usize] == [Match::Skip; 2]
            && (0..=255).all(|b| is_alike(b) && restarts(b))
    }

    fn minimized(self) -> Self {
        let mut palette = FxHashMap::default();
        let colour = |(state, matches): (usize, &[Match; 2])| {
            let fresh = palette.len() as u32;
            *palette.entry((state.min(2), *matches)).or_insert(fresh)
        };
        let colours: Vec<u32> = self.matches.iter().enumerate().map(colour).collect();
        let arcs =
            self.targets.iter().enumerate().filter(|&(_, &to)| to != DEAD).map(|(cell, &to)| {
                Labelled {
                    from: (cell / self.class_count) as u32,
                    label: (cell % self.class_count) as u32,
                    to,
                }
            });
        let mut minimizer = Minimizer::default();
        let class_of = minimizer.equivalent_states(&colours, &arcs.collect::<Vec<_>>());
        let (mut numbers, mut kept) = (vec![None; class_of.len()], Vec::new());
        let renumber = |(state, &class): (usize, &u32)| {
            *numbers[class as usize].get_or_insert_with(|| {
                kept.push(state);
                kept.len() as u32 - 1
            })
        };
        let number_of: Vec<u32> = class_of.iter().enumerate().map(renumber).collect();
        // Byte classes with equal columns are merged as well.
        let mut columns: Vec<Vec<u32>> = Vec::new();
        let merged = (0..self.class_count).map(|class| {
            let targets = kept.iter().map(|state| self.targets[state * self.class_count + class]);
            let column: Vec<u32> = targets.map(|to| number_of[to as usize]).collect();
            columns.iter().position(|other| *other == column).unwrap_or_else(|| {
                columns.push(column);
                columns.len() - 1
            }) as u8
        });
        let merged: Vec<u8> = merged.collect();
        Self {
            classes: self.classes.map(|class| merged[class as usize]),
            class_count: columns.len(),
            targets: (0..kept.len()).flat_map(|row| columns.iter().map(move |c| c[row])).collect(),
            matches: kept.iter().map(|&state| self.matches[state]).collect(),
        }
    }
}

/// Everything that matches text, the strongest claim first.
fn entries(grammar: &Grammar) -> Vec<Entry> {
    let lexicon = &grammar.lexicon;
    let class = |ranges: &[(char, char)]| {
        ClassUnicode::new(ranges.iter().map(|&(start, end)| ClassUnicodeRange::new(start, end)))
    };
    let either_case = |letter| {
        let mut cases = class(&[(letter, letter)]);
        cases.case_fold_simple();
        Hir::class(Class::Unicode(cases))
    };
    let mut entries = Vec::new();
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
        entries.push(Entry { hir, result: Match::Token(id), span: terminal.span });
    }
    for pattern in &lexicon.patterns {
        let result = pattern.token.map_or(Match::Skip, Match::Token);
        entries.push(Entry { hir: pattern.hir.clone(), result, span: pattern.span });
    }
    if !lexicon.keeps_white_space && entries.iter().all(|entry| entry.result != Match::Skip) {
        // One character at a time, so that a terminal such as '\n' is never swallowed by a run.
        let spaces = ('\0'..='\u{3000}').filter(|c| c.is_whitespace()).map(|c| (c, c));
        let hir = Hir::class(Class::Unicode(class(&spaces.collect::<Vec<_>>())));
        entries.push(Entry { hir, result: Match::Skip, span: Span::default() });
    }
    entries
}

fn has_lazy_repetition(hir: &Hir) -> bool {
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        if matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) {
            return true;
        }
        pending.extend(hir.kind().subs());
    }
    false
}

/// A place in the pattern of one entry.
type Thread = (u32, StateID);

struct Subsets<'a> {
    nfa: &'a NFA,
    entries: &'a [Entry],
    is_lazy: Vec<bool>,
    /// The round in which each state of the NFA was last reached.
    visited: Vec<usize>,
    round: usize,
    work: usize,
}

impl Subsets<'_> {
    /// The error is the entry that has the most threads in the last subset.
    fn determinize(&mut self, most: usize) -> Result<Automaton, usize> {
        let nfa = self.nfa;
        let classes: [u8; 256] = std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8));
        let class_count = classes[255] as usize + 1;
        let starts = nfa.patterns().filter_map(|id| Some((id.as_u32(), nfa.start_pattern(id)?)));
        let mut subsets = vec![Vec::new(), self.close(&starts.collect::<Vec<_>>(), false)];
        let mut numbers = FxHashMap::from_iter([(Vec::new(), DEAD)]);
        let mut automaton =
            Automaton { classes, class_count, targets: Vec::new(), matches: Vec::new() };
        let mut by_class: Vec<Vec<Thread>> = vec![Vec::new(); class_count];
        while let Some(subset) = subsets.get_mut(automaton.state_count()).map(std::mem::take) {
            if subsets.len() > most || self.work > most.saturating_mul(WORK_PER_STATE) {
                let by_entry = subset.chunk_by(|a, b| a.0 == b.0);
                return Err(by_entry
                    .max_by_key(|same| same.len())
                    .map_or(0, |same| same[0].0 as usize));
            }
            by_class.iter_mut().for_each(Vec::clear);
            for &(entry, state) in &subset {
                let ranges = match nfa.state(state) {
                    State::ByteRange { trans } => std::slice::from_ref(trans),
                    State::Sparse(sparse) => &sparse.transitions,
                    _ => &[],
                };
                for range in ranges {
                    let covered = classes[range.start as usize] as usize
                        ..=classes[range.end as usize] as usize;
                    by_class[covered]
                        .iter_mut()
                        .for_each(|threads| threads.push((entry, range.next)));
                }
            }
            let mut target = DEAD;
            for (class, threads) in by_class.iter().enumerate() {
                self.work += threads.len() + 1;
                if class == 0 || *threads != by_class[class - 1] {
                    target =
                        *numbers.entry(self.close(threads, false)).or_insert_with_key(|next| {
                            subsets.push(next.clone());
                            subsets.len() as u32 - 1
                        });
                }
                automaton.targets.push(target);
            }
            let at_end = self.close(&subset, true);
            // Nothing matches the empty string.
            let is_start = automaton.state_count() == START as usize;
            automaton.matches.push([&subset, &at_end].map(|threads| {
                let winner = threads
                    .iter()
                    .find(|(_, state)| matches!(nfa.state(*state), State::Match { .. }));
                winner
                    .filter(|_| !is_start)
                    .map_or(Match::Nothing, |w| self.entries[w.0 as usize].result)
            }));
        }
        Ok(automaton)
    }

    /// Follows empty moves in the order of preference. A lazy pattern that has matched gives up
    /// the threads that it likes less.
    fn close(&mut self, threads: &[Thread], is_at_end: bool) -> Vec<Thread> {
        self.round += 1;
        let mut closed = Vec::new();
        let mut satisfied = None;
        let mut pending: Vec<Thread> = threads.iter().rev().copied().collect();
        while let Some((entry, state)) = pending.pop() {
            self.work += 1;
            if satisfied == Some(entry)
                || std::mem::replace(&mut self.visited[state], self.round) == self.round
            {
                continue;
            }
            match self.nfa.state(state) {
                State::Union { alternates } => {
                    pending.extend(alternates.iter().rev().map(|&to| (entry, to)))
                }
                State::BinaryUnion { alt1, alt2 } => {
                    pending.extend([(entry, *alt2), (entry, *alt1)])
                }
                State::Capture { next, .. } => pending.push((entry, *next)),
                State::Look { next, .. } if is_at_end => pending.push((entry, *next)),
                State::Fail => {}
                State::Match { .. } if self.is_lazy[entry as usize] => {
                    closed.push((entry, state));
                    satisfied = Some(entry);
                }
                _ => closed.push((entry, state)),
            }
        }
        closed.sort_by_key(|&(entry, state)| {
            (entry, Some(state).filter(|_| !self.is_lazy[entry as usize]))
        });
        closed
    }
}
