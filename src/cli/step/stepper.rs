//! Where the user is in a trace, and what each key does.

use std::ops::ControlFlow;

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::parse::{Step, Trace};
use crate::render::narration::{Narrator, Offer};

#[derive(Debug, Default)]
pub(super) struct Practice {
    /// The move under the cursor.
    pub selected: usize,
    /// Whether the last answer was right, and why.
    pub feedback: Option<(bool, String)>,
    pub right: usize,
    pub wrong: usize,
}

pub(super) struct Stepper<'a> {
    pub narrator: &'a Narrator<'a>,
    pub trace: &'a Trace,
    pub at: usize,
    pub practice: Option<Practice>,
}

impl<'a> Stepper<'a> {
    pub fn new(narrator: &'a Narrator<'a>, trace: &'a Trace, is_practice: bool) -> Self {
        Self { narrator, trace, at: 0, practice: is_practice.then(Practice::default) }
    }

    pub fn step(&self) -> &Step {
        &self.trace.steps[self.at]
    }

    pub fn offers(&self) -> Vec<Offer> {
        self.narrator.offers(self.trace, self.step())
    }

    /// Whether the move is hidden for the user to find. Errors and the last step are only shown.
    pub fn is_asking(&self) -> bool {
        self.practice.is_some()
            && self.at + 1 < self.trace.steps.len()
            && self.offers().iter().any(|offer| offer.is_chosen)
    }

    pub fn press(&mut self, key: KeyEvent) -> ControlFlow<()> {
        let (trace, at, is_asking) = (self.trace, self.at, self.is_asking());
        let selected = self.practice.as_ref().map_or(0, |practice| practice.selected);
        match key.code {
            KeyCode::Char('c' | 'd') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                return ControlFlow::Break(());
            }
            KeyCode::Char('q') | KeyCode::Esc => return ControlFlow::Break(()),
            KeyCode::Char('p') => self.practice = self.practice.is_none().then(Practice::default),
            KeyCode::Char(digit @ '1'..='9') if is_asking => {
                self.answer(digit as usize - '1' as usize)
            }
            KeyCode::Enter if is_asking => self.answer(selected),
            KeyCode::Up if is_asking => self.select(selected.saturating_sub(1)),
            KeyCode::Down if is_asking => self.select(selected + 1),
            KeyCode::Right | KeyCode::Down | KeyCode::Enter | KeyCode::Char(' ' | 'l' | 'n') => {
                self.go(at + 1)
            }
            KeyCode::Left | KeyCode::Up | KeyCode::Backspace | KeyCode::Char('h' | 'b') => {
                self.go(at.saturating_sub(1))
            }
            KeyCode::Char('o') => self.go(trace.over(at)),
            KeyCode::Char('u') => self.go(trace.out(at)),
            KeyCode::Char('e') => self.go(trace.next_error(at)),
            KeyCode::Home | KeyCode::Char('g') => self.go(0),
            KeyCode::End | KeyCode::Char('G') => self.go(usize::MAX),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn go(&mut self, to: usize) {
        self.at = to.min(self.trace.steps.len() - 1);
        if let Some(practice) = &mut self.practice {
            (practice.selected, practice.feedback) = (0, None);
        }
    }

    fn select(&mut self, index: usize) {
        let last = self.offers().len() - 1;
        self.practice.iter_mut().for_each(|practice| practice.selected = index.min(last));
    }

    fn answer(&mut self, index: usize) {
        let Some(offer) = self.offers().into_iter().nth(index) else { return };
        let text = match offer.is_chosen {
            true => format!("Right. {}", self.narrator.why(self.trace, self.step())),
            false => format!("No: {}", self.narrator.objection(self.step(), &offer)),
        };
        if offer.is_chosen {
            self.go(self.at + 1);
        }
        if let Some(practice) = &mut self.practice {
            *if offer.is_chosen { &mut practice.right } else { &mut practice.wrong } += 1;
            practice.feedback = Some((offer.is_chosen, text));
        }
    }
}
