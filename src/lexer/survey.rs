//! What each pattern can win, found by walking all the states of every mode.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::states::{DEAD, States};
use super::{Lexer, Match, Overrun};
use crate::grammar::{Error, Switch};

/// For each state, the state before it and the byte between them.
type Trail = FxHashMap<u32, (u32, u8)>;

pub(super) struct Survey {
    /// For each pattern, the first text found that it wins before more text.
    texts: Vec<Option<String>>,
    /// The patterns that have such a text, in the order in which those were found.
    found: Vec<usize>,
    /// For each pattern, whether it wins any text, be it only the empty one or at the end.
    pub wins: Vec<bool>,
}

impl Survey {
    /// The search is breadth-first, and tries the most readable bytes first.
    pub fn new(lexer: &Lexer, most_states: usize) -> Result<Self, Overrun> {
        let count = lexer.patterns.len();
        let mut survey =
            Self { texts: vec![None; count], found: Vec::new(), wins: vec![false; count] };
        let mut states = States::new(lexer, most_states);
        let bytes = readable_byte_of_each_class(lexer);
        let mut trail = Trail::default();
        let mut pending = VecDeque::new();
        for mode in 0..lexer.mode_count() {
            pending.push_back(states.start_with_all(mode)?);
            while let Some(state) = pending.pop_front() {
                survey.note(&states, state, &trail);
                let row = states.row(state)?;
                for &byte in &bytes {
                    let next = row[lexer.classes[byte as usize] as usize];
                    if next != DEAD && !trail.contains_key(&next) {
                        trail.insert(next, (state, byte));
                        pending.push_back(next);
                    }
                }
            }
        }
        Ok(survey)
    }

    fn note(&mut self, states: &States, state: u32, trail: &Trail) {
        if let Some(winner) = states.winner(state, true) {
            self.wins[winner] = true;
        }
        let Some(winner) = states.winner(state, false) else { return };
        self.wins[winner] = true;
        if self.texts[winner].is_none() && trail.contains_key(&state) {
            self.texts[winner] = text_leading_to(state, trail);
            self.found.push(winner);
        }
    }
}

fn readable_byte_of_each_class(lexer: &Lexer) -> Vec<u8> {
    let mut bytes: Vec<u8> = (0..=255).collect();
    bytes.sort_by_key(|b| {
        (!b.is_ascii_lowercase(), !b.is_ascii_alphanumeric(), !matches!(b, b' '..=b'~'))
    });
    let mut is_seen = [false; 256];
    bytes.retain(|&it| !std::mem::replace(&mut is_seen[lexer.classes[it as usize] as usize], true));
    bytes
}

fn text_leading_to(mut state: u32, trail: &Trail) -> Option<String> {
    let mut text = Vec::new();
    while let Some(&(previous, byte)) = trail.get(&state) {
        text.push(byte);
        state = previous;
    }
    text.reverse();
    String::from_utf8(text).ok()
}

impl Lexer {
    /// For each terminal, a shortest text that is read as it in the first mode that has one, in
    /// letters and digits if possible.
    pub fn samples(&self) -> Result<Vec<Option<String>>, Error> {
        let Survey { texts, found, .. } =
            Survey::new(self, self.limits.states).map_err(|overrun| self.refusal(overrun))?;
        // A mode that is entered with `more` holds the ends of tokens that begin with that text.
        let mut openings: Vec<Option<String>> = vec![None; self.mode_count()];
        openings[0] = Some(String::new());
        let mut samples = vec![None; self.end.index()];
        for index in found {
            let pattern = &self.patterns[index];
            let opening = openings[pattern.handling.mode].clone().unwrap_or_default();
            let text = opening + texts[index].as_deref().unwrap_or_default();
            if let Match::Token(token) = pattern.result {
                samples[token.index()].get_or_insert(text);
            } else if pattern.handling.is_more
                && let Some(&(Switch::Push(mode) | Switch::Set(mode))) =
                    pattern.handling.switches.last()
            {
                openings[mode].get_or_insert(text);
            }
        }
        Ok(samples)
    }
}
