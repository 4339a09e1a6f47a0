//! All the terminals of a grammar as one minimal automaton over bytes.

use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::patterns::{Pattern, patterns};
use super::subsets::{Subsets, Thread, busiest_pattern};
use crate::grammar::automata::{Labelled, Minimizer};
use crate::grammar::{Advice, Diagnostic, Grammar, Remedy, TerminalId};

/// For each state that the limit allows: bytes of the nondeterministic automaton, and steps.
const BYTES_PER_STATE: usize = 1000;
const WORK_PER_STATE: usize = 1000;

/// The state from which nothing matches.
pub(crate) const DEAD: u32 = 0;
/// The state before the first byte of a token. No arc enters it.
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

impl Automaton {
    pub fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        Self::within(grammar, grammar.limits.states)
    }

    /// The steps that building so many states may take.
    pub(super) fn most_work(most_states: usize) -> usize {
        most_states.saturating_mul(WORK_PER_STATE)
    }

    pub(super) fn within(grammar: &Grammar, most_states: usize) -> Result<Self, Diagnostic> {
        let patterns = patterns(grammar);
        let Some(nfa) = compile(&patterns, most_states) else {
            let longest = patterns.iter().max_by_key(|it| it.hir.properties().minimum_len());
            return Err(refusal(grammar, longest));
        };
        match Self::explore(Subsets::new(&nfa, &patterns), most_states) {
            Ok(automaton) => Ok(automaton.minimized()),
            Err(culprit) => Err(refusal(grammar, patterns.get(culprit))),
        }
    }

    /// Builds every state. The error is the index of the pattern that is most to blame.
    fn explore(mut subsets: Subsets, most_states: usize) -> Result<Self, usize> {
        let classes = subsets.byte_classes();
        let class_count = classes[255] as usize + 1;
        let mut automaton = Self { classes, class_count, targets: Vec::new(), matches: Vec::new() };
        let mut found: Vec<Vec<Thread>> = vec![Vec::new(), subsets.start()];
        let mut numbers = FxHashMap::from_iter([(Vec::new(), DEAD)]);
        while automaton.state_count() < found.len() {
            let state = automaton.state_count();
            let threads = std::mem::take(&mut found[state]);
            if found.len() > most_states || subsets.work() > Self::most_work(most_states) {
                return Err(busiest_pattern(&threads));
            }
            subsets.add_row(&threads, &mut automaton.targets, |successor| {
                *numbers.entry(successor).or_insert_with_key(|new| {
                    found.push(new.clone());
                    found.len() as u32 - 1
                })
            });
            let matches = subsets.matches(&threads);
            // No token is empty, even if its pattern matches the empty string.
            automaton.matches.push(if state == START as usize {
                [Match::Nothing; 2]
            } else {
                matches
            });
        }
        Ok(automaton)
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

    /// Merges equivalent states, and then the classes of bytes that have become alike.
    fn minimized(self) -> Self {
        let mut minimizer = Minimizer::default();
        let class_of = minimizer.equivalent_states(&self.colours(), &self.arcs());
        let mut kept = Vec::new();
        let mut number_of_class = vec![None; class_of.len()];
        let mut number_of_state = Vec::new();
        for (state, &class) in class_of.iter().enumerate() {
            number_of_state.push(*number_of_class[class as usize].get_or_insert_with(|| {
                kept.push(state);
                kept.len() as u32 - 1
            }));
        }

        let mut columns: Vec<Vec<u32>> = Vec::new();
        let mut column_of_class = Vec::new();
        for class in 0..self.class_count {
            let targets = kept.iter().map(|state| self.targets[state * self.class_count + class]);
            let column: Vec<u32> = targets.map(|to| number_of_state[to as usize]).collect();
            let index = columns.iter().position(|other| *other == column).unwrap_or(columns.len());
            if index == columns.len() {
                columns.push(column);
            }
            column_of_class.push(index as u8);
        }
        Self {
            classes: self.classes.map(|class| column_of_class[class as usize]),
            class_count: columns.len(),
            targets: (0..kept.len()).flat_map(|row| columns.iter().map(move |c| c[row])).collect(),
            matches: kept.iter().map(|&state| self.matches[state]).collect(),
        }
    }

    /// States may merge only if they match the same. [`DEAD`] and [`START`] merge with no other.
    fn colours(&self) -> Vec<u32> {
        let mut palette = FxHashMap::default();
        let mut colours = Vec::new();
        for (state, matches) in self.matches.iter().enumerate() {
            let role = state.min(START as usize + 1);
            let fresh = palette.len() as u32;
            colours.push(*palette.entry((role, *matches)).or_insert(fresh));
        }
        colours
    }

    fn arcs(&self) -> Vec<Labelled> {
        let mut arcs = Vec::new();
        for (from, row) in self.targets.chunks(self.class_count).enumerate() {
            for (class, &to) in row.iter().enumerate() {
                if to != DEAD {
                    arcs.push(Labelled { from: from as u32, label: class as u32, to });
                }
            }
        }
        arcs
    }
}

/// `None` if the automaton would take more memory than `most_states` allows.
pub(super) fn compile(patterns: &[Pattern], most_states: usize) -> Option<NFA> {
    let config = thompson::Config::new()
        .which_captures(WhichCaptures::All)
        .nfa_size_limit(Some(most_states.saturating_mul(BYTES_PER_STATE)));
    let hirs: Vec<Hir> = patterns.iter().map(Pattern::with_lazy_marks).collect();
    thompson::Compiler::new().configure(config).build_many_from_hir(&hirs).ok()
}

fn refusal(grammar: &Grammar, culprit: Option<&Pattern>) -> Diagnostic {
    let subject = match culprit.map(|pattern| pattern.result) {
        Some(Match::Token(token)) => format!("token {}: ", grammar.name(token)),
        Some(Match::Skip | Match::Nothing) => "skipped text: ".to_owned(),
        None => String::new(),
    };
    let most = grammar.limits.states;
    let refusal =
        Diagnostic::limit(format!("{subject}the lexer passes the limit of {most} states"))
            .with_hint(Advice::raise(Remedy::MoreStates));
    match culprit {
        Some(pattern) => refusal.at(pattern.span),
        None => refusal,
    }
}
