//! Where the user is in a walk, and what each key does.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::parse::Step;
use crate::render::narration::walk::{Answer, Frame, Walk};

#[derive(Debug, Default)]
pub(super) struct Practice {
    /// The offer under the cursor.
    pub selected: usize,
    /// Why the last answer at this step was wrong.
    pub objection: Option<String>,
    /// The steps whose questions have had the right answer.
    pub solved: BTreeSet<usize>,
    pub wrong: usize,
}

pub(super) struct Stepper<'a> {
    pub walk: Walk<'a>,
    pub at: usize,
    /// The frame of the step `at`.
    pub frame: Frame,
    pub practice: Option<Practice>,
}

impl<'a> Stepper<'a> {
    pub fn new(walk: Walk<'a>, is_practice: bool) -> Self {
        Self { frame: walk.frame(0), walk, at: 0, practice: is_practice.then(Practice::default) }
    }

    pub fn step(&self) -> &Step {
        &self.walk.trace.steps[self.at]
    }

    /// The practice, while it waits for an answer at this step.
    pub fn asking(&self) -> Option<&Practice> {
        let practice = self.practice.as_ref()?;
        (self.frame.question.is_some() && !practice.solved.contains(&self.at)).then_some(practice)
    }

    /// The frame's answer, unless the user is still to find it.
    pub fn answer(&self) -> Option<&Answer> {
        self.asking().is_none().then_some(&self.frame.answer)
    }

    pub fn press(&mut self, key: KeyEvent) -> ControlFlow<()> {
        let is_interrupt = matches!(key.code, KeyCode::Char('c' | 'd'))
            && key.modifiers.contains(KeyModifiers::CONTROL);
        if is_interrupt || matches!(key.code, KeyCode::Char('q') | KeyCode::Esc) {
            return ControlFlow::Break(());
        }
        let selected = self.asking().map(|practice| practice.selected);
        match (key.code, selected) {
            (KeyCode::Char('p'), _) => self.toggle_practice(),
            (KeyCode::Char(digit @ '1'..='9'), Some(_)) => self.pick(digit as usize - '1' as usize),
            (KeyCode::Enter, Some(selected)) => self.pick(selected),
            (KeyCode::Up, Some(selected)) => self.select(selected.saturating_sub(1)),
            (KeyCode::Down, Some(selected)) => self.select(selected + 1),
            (code, _) => {
                if let Some(step) = self.destination(code) {
                    self.go(step);
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The step that a key leads to, if it is one that moves.
    fn destination(&self, key: KeyCode) -> Option<usize> {
        use KeyCode::{Backspace, Char, Down, End, Enter, Home, Left, Right, Up};
        let trace = self.walk.trace;
        match key {
            Right | Down | Enter | Char(' ' | 'l' | 'n') => Some(self.at + 1),
            Left | Up | Backspace | Char('h' | 'b') => Some(self.at.saturating_sub(1)),
            Char('o') => Some(trace.over(self.at)),
            Char('u') => Some(trace.out(self.at)),
            Char('e') => Some(trace.next_error(self.at)),
            Home | Char('g') => Some(0),
            End | Char('G') => Some(usize::MAX),
            _ => None,
        }
    }

    fn go(&mut self, step: usize) {
        self.at = step.min(self.walk.trace.steps.len() - 1);
        self.frame = self.walk.frame(self.at);
        if let Some(practice) = &mut self.practice {
            practice.selected = 0;
            practice.objection = None;
        }
    }

    fn toggle_practice(&mut self) {
        self.practice = match self.practice {
            Some(_) => None,
            None => Some(Practice::default()),
        };
    }

    fn select(&mut self, index: usize) {
        if let Some(practice) = &mut self.practice {
            practice.selected = index.min(self.frame.offers.len() - 1);
        }
    }

    fn pick(&mut self, index: usize) {
        let Some(offer) = self.frame.offers.get(index) else { return };
        let Some(practice) = &mut self.practice else { return };
        practice.selected = index;
        practice.objection = offer.objection.clone();
        if offer.objection.is_some() {
            practice.wrong += 1;
        } else {
            practice.solved.insert(self.at);
        }
    }
}
