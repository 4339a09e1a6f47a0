//! The names of the lexer's modes. A command may name a mode before it is declared.

use crate::grammar::{Span, Switch};
use crate::notation::draft::Draft;

/// The modes after the default one, whose number is 0, in the order of their first mentions.
#[derive(Default)]
pub(super) struct Modes {
    list: Vec<Mode>,
    /// The mode that the next lexer rule is in.
    pub current: usize,
}

struct Mode {
    name: String,
    first_mention: Span,
    is_declared: bool,
}

impl Modes {
    pub fn number(&mut self, name: &str, span: Span) -> usize {
        if ["DEFAULT_MODE", "0"].contains(&name) {
            return 0;
        }
        let index = self.list.iter().position(|mode| mode.name == name).unwrap_or_else(|| {
            self.list.push(Mode { name: name.to_owned(), first_mention: span, is_declared: false });
            self.list.len() - 1
        });
        index + 1
    }

    /// Obeys `mode NAME;`.
    pub fn declare(&mut self, name: &str, span: Span) {
        self.current = self.number(name, span);
        if self.current > 0 {
            self.list[self.current - 1].is_declared = true;
        }
    }

    /// Makes each change to an undeclared mode stay where it is, with a warning.
    pub fn replace_undeclared(&self, draft: &mut Draft) {
        for mode in self.list.iter().filter(|mode| !mode.is_declared) {
            draft.has_approximate_lexer = true;
            draft.warn(
                "not-modelled",
                mode.first_mention,
                format!("there is no mode named {}, so the lexer stays in its mode", mode.name),
                "the verdict holds, but an input may be cut into other tokens",
            );
        }
        for declaration in &mut draft.declarations {
            for switch in &mut declaration.handling.switches {
                if let Switch::Set(mode) | Switch::Push(mode) = switch
                    && *mode > 0
                    && !self.list[*mode - 1].is_declared
                {
                    *mode = declaration.handling.mode;
                }
            }
        }
    }
}
