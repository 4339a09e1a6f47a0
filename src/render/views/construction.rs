//! The Berry-Sethi construction of one machine, stage by stage.

use std::sync::Arc;

use super::expression::{self, Binding};
use super::{View, with_commas, yes_or_no};
use crate::analysis::Analysis;
use crate::analysis::construction::{Construction, Positions};
use crate::render::{Document, Names, Table, Text, count};

pub(crate) struct ConstructionView {
    pub analysis: Arc<Analysis>,
    pub construction: Construction,
    /// For each state of the minimal machine, the states that become it.
    pub classes: Vec<Vec<usize>>,
}

fn subset_state(index: usize) -> Text {
    Text::from(format!("q{index}"))
}

impl ConstructionView {
    /// `a_3`, or `⊣`.
    fn position(&self, names: &Names, position: usize) -> Text {
        let Some(&symbol) = self.construction.symbols.get(position) else { return "⊣".into() };
        let mut text = Text::from(expression::operand(names, symbol));
        text.push_lowered(&(position + 1).to_string());
        text
    }

    fn set(&self, names: &Names, positions: &Positions) -> Text {
        let members = positions.iter().map(|&position| self.position(names, position));
        Text::from("{").then(with_commas(members)).then("}")
    }

    /// With its numbers and its end marker.
    pub fn expression(&self, names: &Names) -> Text {
        let mut text = Text::default();
        let leaf = |&position: &usize| self.position(names, position);
        expression::write(&self.construction.expression, Binding::Sequence, &leaf, &mut text);
        text.then(" ⊣")
    }

    fn followers(&self, names: &Names) -> Table {
        let mut table = Table::new(["After", "Can come"]);
        table.row(["the start".into(), self.set(names, &self.construction.initials)]);
        table.start_group();
        for (position, followers) in self.construction.followers.iter().enumerate() {
            table.row([self.position(names, position), self.set(names, followers)]);
        }
        table
    }

    fn states(&self, names: &Names) -> Table {
        let mut table = Table::new(["State", "Numbered symbols", "Final", "Arcs"]);
        for (index, state) in self.construction.states.iter().enumerate() {
            let arcs = state.arcs.iter().map(|&(symbol, to)| {
                Text::from(format!("{} → ", expression::operand(names, symbol)))
                    .then(subset_state(to))
            });
            let is_final = yes_or_no(state.is_final).into();
            table.row([
                subset_state(index),
                self.set(names, &state.positions),
                is_final,
                with_commas(arcs),
            ]);
        }
        table
    }

    fn merges(&self, names: &Names) -> Table {
        let mut table = Table::new(["Minimal machine", "Stands for"]);
        for (number, class) in self.classes.iter().enumerate() {
            let mut state = Text::from(number.to_string());
            state.push_lowered(&names.symbol(self.construction.rule));
            table.row([state, with_commas(class.iter().map(|&index| subset_state(index)))]);
        }
        table
    }

    fn outcome(&self) -> String {
        let before = self.construction.states.len();
        let kept: usize = self.classes.iter().map(Vec::len).sum();
        let mut outcome = match self.classes.len() {
            after if after == kept => "Minimization merges no states.".to_owned(),
            after => format!("Minimization merges {} into {after}.", count(kept, "state")),
        };
        if kept < before {
            outcome += &format!(
                " It drops {} from which no final state can be reached.",
                count(before - kept, "state")
            );
        }
        outcome
    }
}

impl View for ConstructionView {
    fn document(&self) -> Document<'_> {
        let names = Names::new(self.analysis.network());
        let mut numbered = Table::new(["Rule", "Expression"]);
        numbered.row([names.symbol(self.construction.rule).into(), self.expression(&names)]);
        let mut document = Document::default();
        document.heading("Numbered expression");
        document.table(numbered);
        document.heading("Initials and followers");
        document.table(self.followers(&names));
        document.heading("Berry-Sethi states");
        document.table(self.states(&names));
        document.heading("Minimization");
        document.table(self.merges(&names));
        document.paragraph(self.outcome());
        document
    }
}
