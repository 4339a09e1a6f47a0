//! The frames of the shift-reduce parsers, whose columns are the elements of the stack.

use super::{
    Candidate, Column, ColumnId, ColumnLine, Frame, MOST_COLUMNS, Mark, Picture, Role, Walk,
};
use crate::analysis::TokenSet;
use crate::analysis::lr::{CoreId, LrMethod, LrTable};
use crate::grammar::Symbol;
use crate::parse::{Action, COMPLETE, Entry, StackItem, Step};
use crate::render::narration::{MOST_TOKENS, pointer, pointer_path};
use crate::render::picture::kinds::macro_state_key;
use crate::render::views::items::item;
use crate::render::{Text, count};

/// The macro-state of a stack entry. The completed axiom has none.
fn macro_state(entry: Entry) -> Option<usize> {
    match entry {
        Entry::Shifted(_, state) if state != COMPLETE => Some(state as usize),
        _ => None,
    }
}

impl Walk<'_> {
    pub(super) fn bottom_up_frame(&self, table: &LrTable, index: usize) -> Frame {
        let step = &self.trace.steps[index];
        let state = self.trace.entries(step.stack).next().and_then(macro_state);
        let candidates = state.map_or(Vec::new(), |state| self.actions_of(table, state, step));
        let mut frame = self.choice(step, candidates);
        frame.offers_title = state.map_or("Moves".to_owned(), |state| format!("Moves of I{state}"));
        frame.columns = self.stack_columns(step);
        frame.picture = Some(Picture::Automaton);
        frame.lit.extend(state.map(macro_state_key));
        let chain = self.narrator.pointer_chain(self.trace, step);
        frame.answer.marks = self.item_marks(table, step, &frame.columns, &chain);
        frame.answer.why = match step.action {
            Action::Shift(to) => {
                let token = self.next_in_prose(step);
                let top = state.unwrap_or_default();
                format!("I{top} has a move on {token}, so shift it and push I{to}.")
            }
            Action::Reduce(core, length) => {
                let reason = self.reason_to_reduce(table, step, core, &chain);
                format!("{reason} {}", self.effect_of_reducing(index, length))
            }
            Action::Error(error) => format!("No move applies: {}.", self.mistake(error)),
            _ => "The axiom is complete and the input is at its end: accept.".to_owned(),
        };
        frame
    }

    fn actions_of(&self, table: &LrTable, state: usize, step: &Step) -> Vec<Candidate> {
        let names = &self.narrator.names;
        let next = self.narrator.next_terminal(step);
        let shifts = table.states[state].shifts().map(|(token, to)| Candidate {
            label: format!("shift {}, to I{to}", names.terminal(token)),
            guide: TokenSet::from_iter([token]),
            // Several tokens can lead to one macro-state.
            is_chosen: step.action == Action::Shift(to as u32) && next == Some(token),
        });
        let reductions = table.reductions(state).map(|(core, tokens)| {
            let guide = tokens.clone();
            if table.cores[core].rule.is_none() {
                let is_chosen = step.action == Action::Accept;
                return Candidate { label: "accept".to_owned(), guide, is_chosen };
            }
            Candidate {
                label: format!("reduce by {}", item(table, names, core).plain()),
                guide,
                is_chosen: matches!(step.action, Action::Reduce(own, _) if own == core),
            }
        });
        shifts.chain(reductions).collect()
    }

    /// Pointers lead into every element of the ELR stack. An LR parser needs only its top one.
    fn stack_columns(&self, step: &Step) -> Vec<ColumnId> {
        let pointers = self.narrator.parse.run.pointers.as_ref();
        let mut columns = Vec::new();
        let mut stack = step.stack;
        while let Some((entry, below)) = self.trace.split(stack) {
            if columns.len() == MOST_COLUMNS {
                columns.push(ColumnId::Gap);
                break;
            }
            let element = pointers.and_then(|pointers| pointers.top(stack));
            let is_open = macro_state(entry).is_some() && (element.is_some() || columns.is_empty());
            columns.push(if is_open {
                ColumnId::Open(entry, element)
            } else {
                ColumnId::Closed(entry)
            });
            stack = below;
        }
        columns.reverse();
        columns
    }

    fn items_of(&self, table: &LrTable, entry: Entry, element: Option<usize>) -> Vec<StackItem> {
        if let Some((pointers, element)) = self.narrator.parse.run.pointers.as_ref().zip(element) {
            return pointers.items(table, element);
        }
        let Some(state) = macro_state(entry) else { return Vec::new() };
        let items = table.states[state].items(&table.cores);
        items.map(|(core, on)| StackItem { core, lookahead: on.clone(), pointer: None }).collect()
    }

    pub(super) fn macro_state_column(
        &self,
        table: &LrTable,
        entry: Entry,
        element: Option<usize>,
    ) -> Column {
        let names = &self.narrator.names;
        let mut lines = Vec::new();
        for (own, number) in self.items_of(table, entry, element).iter().zip(1..) {
            let mut text = item(table, names, own.core);
            if element.is_some() && table.cores[own.core].is_final {
                text = Text::from("(").then(text).then(")");
            }
            if table.method.has_lookaheads() {
                text.push(&format!(" {}", names.short_set(&own.lookahead, MOST_TOKENS)));
            }
            let note = match own.pointer {
                Some(_) => format!("←{}", pointer(own.pointer)),
                None if element.is_some() => pointer(None),
                None => String::new(),
            };
            lines.push(ColumnLine { number, text, note, is_in_tree: false });
        }
        let closure = macro_state(entry).map(|state| {
            let state = &table.states[state];
            lines.len() - state.items(&table.cores).skip(state.base.len()).count()
        });
        Column { title: self.narrator.entry(entry).plain().to_owned(), closure, lines }
    }

    /// The items that shift or the one that reduces, and those that its pointers lead to.
    fn item_marks(
        &self,
        table: &LrTable,
        step: &Step,
        columns: &[ColumnId],
        chain: &[usize],
    ) -> Vec<Mark> {
        let Some(&ColumnId::Open(entry, element)) = columns.last() else { return Vec::new() };
        let top = columns.len() - 1;
        if !chain.is_empty() {
            let shown = (0..=top).rev().take(MOST_COLUMNS).zip(chain);
            let role = |column| if column == top { Role::Subject } else { Role::Source };
            return shown
                .map(|(column, &line)| Mark { column, line, role: role(column) })
                .collect();
        }
        let token = self.narrator.next_terminal(step).map(Symbol::Terminal);
        let acts = |core: CoreId| match step.action {
            Action::Shift(_) => table.cores[core].arcs.iter().any(|arc| Some(arc.0) == token),
            Action::Reduce(reducing, _) => core == reducing,
            Action::Accept => table.cores[core].is_final && table.cores[core].rule.is_none(),
            _ => false,
        };
        let items = self.items_of(table, entry, element).into_iter().enumerate();
        let acting = items.filter(|(_, own)| acts(own.core));
        acting.map(|(line, _)| Mark { column: top, line, role: Role::Subject }).collect()
    }

    fn reason_to_reduce(
        &self,
        table: &LrTable,
        step: &Step,
        core: CoreId,
        chain: &[usize],
    ) -> String {
        let names = &self.narrator.names;
        let token = self.narrator.next_terminal(step).map_or("", |token| names.terminal(token));
        let name = item(table, names, core);
        let name = name.plain();
        let rule = table.cores[core].rule.map_or(String::new(), |rule| names.symbol(rule));
        match table.method {
            LrMethod::Lr0 => {
                format!("The item {name} is complete, and LR(0) reduces on any token.")
            }
            LrMethod::Slr => {
                format!("The item {name} is complete, and {token} is in Follow({rule}).")
            }
            LrMethod::Lalr | LrMethod::Lr1 => {
                format!("The item {name} is complete, and has the lookahead {token}.")
            }
            LrMethod::Elr => {
                let number = pointer(chain.first().copied());
                let path = match chain {
                    [_] => "It is initial too.".to_owned(),
                    _ => {
                        format!("The pointers {} lead to the start of {rule}.", pointer_path(chain))
                    }
                };
                format!("Item {number}, {name}, is final and has the lookahead {token}. {path}")
            }
        }
    }

    /// The next step has the rule of the reduction on top.
    fn effect_of_reducing(&self, index: usize, length: u32) -> String {
        let popped = match length {
            0 => "The handle is empty: pop nothing".to_owned(),
            _ => format!("Pop the handle of {}", count(length as usize, "symbol")),
        };
        let next = self.trace.steps.get(index + 1);
        match next.and_then(|next| self.trace.entries(next.stack).next()) {
            Some(top) => format!("{popped}, and push {}.", self.narrator.entry(top).plain()),
            None => format!("{popped}."),
        }
    }
}
