//! The numbered productions and the classical LL(1) table.

use serde_json::{Value, json};

use super::{MOST_COLUMNS, View, array, leaving_out, with_member};
use crate::analysis::bnf::{Clash, Classical, Production};
use crate::render::{Document, Names, Table, Text, clip, count};

pub(crate) struct Ll1TableView<'a> {
    pub classical: &'a Classical,
    pub clashes: Vec<Clash>,
}

pub(crate) fn productions(classical: &Classical, with_predict: bool) -> Document {
    let names = Names::new(classical.analysis.network());
    let mut table = Table::new(["No.", "Production", "Predict set"]);
    for (index, production) in classical.productions.iter().enumerate() {
        let predict = if with_predict { names.set(&production.predict) } else { String::new() };
        table.row([(index + 1).to_string(), names.production(production), predict]);
    }
    let mut document = Document::default();
    document.heading(if classical.is_expanded {
        "Productions, expanded to BNF"
    } else {
        "Productions"
    });
    document.table(table.without_empty_end());
    document
}

pub(super) fn productions_json(classical: &Classical) -> String {
    let names = Names::new(classical.analysis.network());
    array(classical.productions.iter().zip(1..).map(|(Production { rule, symbols, predict, .. }, number)| {
        let (symbols, predict) = (names.json_list(symbols.iter().copied()), names.json_list(predict.iter()));
        json!({"number": number, "rule": names.json(*rule), "symbols": symbols, "predict": predict})
    }))
}

fn numbers(productions: &[usize]) -> Vec<usize> {
    productions.iter().map(|index| index + 1).collect()
}

pub(super) fn clash_json(names: &Names, Clash { rule, tokens, productions }: &Clash) -> Value {
    json!({"rule": names.json(*rule), "tokens": names.json_list(tokens.iter()), "productions": numbers(productions)})
}

/// Why a row is at fault, in one line.
pub(super) fn clash_reason(classical: &Classical, names: &Names, clash: &Clash) -> String {
    let predict = |index: usize| &classical.productions[index].predict;
    let rivals = clash
        .tokens
        .first()
        .map(|token| classical.cell(clash.rule, token).take(2).collect::<Vec<_>>());
    let Some(&[first, second]) = rivals.as_deref() else { return String::new() };
    let shared = names.list(&predict(first).intersection(predict(second)), 4);
    let [first, second] = [first, second].map(|index| {
        format!("{} ({})", index + 1, clip(&names.production(&classical.productions[index]), 40))
    });
    format!("productions {first} and {second} are both predicted by {shared}")
}

impl Ll1TableView<'_> {
    pub fn is_ll1(&self) -> bool {
        self.clashes.is_empty() && self.classical.analysis.left_recursive().next().is_none()
    }

    fn grid(&self, names: &Names) -> Table {
        let terminals = &names.grammar.terminals;
        let is_list = terminals.len() > MOST_COLUMNS;
        let columns = names
            .grammar
            .terminals()
            .chain([names.grammar.end()])
            .map(|token| names.terminal(token));
        let mut table = if is_list {
            Table::new(["Rule", "Token", "Production"])
        } else {
            Table::new(["Rule"].into_iter().chain(columns))
        };
        for rule in self.classical.rules() {
            let mut row = vec![Text::default(); if is_list { 1 } else { terminals.len() + 1 }];
            row[0] = names.symbol(rule).into();
            for (token, productions) in self.classical.row(rule) {
                let entries: Vec<String> =
                    numbers(&productions).iter().map(usize::to_string).collect();
                let cell = super::lr_table::cell(&entries);
                if is_list {
                    table.row([row[0].clone(), names.terminal(token).into(), cell]);
                } else {
                    row[token.index() + 1] = cell;
                }
            }
            table.rows.extend((!is_list).then_some(row));
        }
        table
    }
}

impl View for Ll1TableView<'_> {
    fn document(&self) -> Document {
        let (classical, names) = (self.classical, Names::new(self.classical.analysis.network()));
        let mut document = Document::default();
        let cells: usize = self.clashes.iter().map(|clash| clash.tokens.len()).sum();
        let verdict = match classical.analysis.left_recursive().next() {
            _ if cells > 0 => {
                format!("not LL(1) as BNF: {} in conflict, marked with !", count(cells, "cell"))
            }
            Some(rule) => format!("not LL(1) as BNF: {} is left-recursive", names.symbol(rule)),
            None => "LL(1) as BNF: no cell has two productions".to_owned(),
        };
        document.verdict(self.is_ll1(), leaving_out(verdict, &classical.analysis));
        for clash in &self.clashes {
            document.paragraph(format!(
                "In row {}, {}.",
                names.symbol(clash.rule),
                clash_reason(classical, &names, clash)
            ));
        }
        document.append(productions(classical, true));
        document.heading("LL(1) table");
        document.table(self.grid(&names));
        document
    }

    fn json(&self) -> String {
        let names = Names::new(self.classical.analysis.network());
        let rows = self.classical.rules().into_iter().map(|rule| {
            let cells = self.classical.row(rule).into_iter();
            let cells = cells.map(|(token, productions)| json!({"token": names.json(token), "productions": numbers(&productions)}));
            json!({"rule": names.json(rule), "cells": Value::from_iter(cells)})
        });
        let conflicts =
            Value::from_iter(self.clashes.iter().map(|clash| clash_json(&names, clash)));
        let head = json!({"method": "ll1", "ll1": self.is_ll1(), "expanded": self.classical.is_expanded, "conflicts": conflicts});
        with_member(
            with_member(head.to_string(), "productions", &productions_json(self.classical)),
            "rows",
            &array(rows),
        )
    }
}
