//! The classical LL(1) table.

use super::{MOST_COLUMNS, View, leaving_out_rules, productions, some_rules, table_cell};
use crate::analysis::bnf::{Clash, Classical};
use crate::grammar::RuleId;
use crate::render::{Document, Names, Table, Text, count};

pub(crate) struct Ll1TableView {
    pub classical: Classical,
    pub clashes: Vec<Clash>,
    pub is_ll1: bool,
}

impl Ll1TableView {
    fn verdict(&self, names: &Names) -> String {
        let analysis = &self.classical.analysis;
        let cells: usize = self.clashes.iter().map(|clash| clash.tokens.len()).sum();
        let unreachable = self.classical.unreachable().len();
        let verdict = match analysis.left_recursive().next() {
            _ if cells > 0 => {
                format!("not LL(1) as BNF: {} in conflict, marked with !", count(cells, "cell"))
            }
            Some(rule) => format!("not LL(1) as BNF: {} is left-recursive", names.symbol(rule)),
            None if unreachable > 0 => {
                "LL(1) as BNF: no cell of a reachable rule has two productions".to_owned()
            }
            None => "LL(1) as BNF: no cell has two productions".to_owned(),
        };
        leaving_out_rules(verdict, unreachable)
    }

    fn grid(&self, names: &Names) -> Table {
        let tokens = names.grammar.terminals().chain([names.grammar.end()]);
        let mut header = vec!["Rule"];
        header.extend(tokens.map(|token| names.terminal(token)));
        let width = header.len();
        let mut table = Table::new(header);
        for rule in self.classical.rules() {
            let mut row = vec![Text::default(); width];
            row[0] = names.symbol(rule).into();
            for (token, productions) in self.classical.row(rule) {
                row[token.index() + 1] = self.cell(rule, &productions);
            }
            table.row(row);
        }
        table
    }

    /// The filled cells, one on each row.
    fn list(&self, names: &Names) -> Table {
        let mut table = Table::new(["Rule", "Token", "Production"]);
        for rule in self.classical.rules() {
            for (token, productions) in self.classical.row(rule) {
                let name = names.symbol(rule).into();
                table.row([name, names.terminal(token).into(), self.cell(rule, &productions)]);
            }
        }
        table
    }

    fn cell(&self, rule: RuleId, productions: &[usize]) -> Text {
        let numbers: Vec<String> =
            productions.iter().map(|index| (index + 1).to_string()).collect();
        if self.classical.analysis.is_reachable(rule) {
            table_cell(&numbers)
        } else {
            numbers.join("/").into()
        }
    }
}

impl View for Ll1TableView {
    fn document(&self) -> Document<'_> {
        let names = Names::new(self.classical.analysis.network());
        let mut document = Document::default();
        document.verdict(self.is_ll1, self.verdict(&names));
        for clash in &self.clashes {
            let reason = productions::clash_reason(&self.classical, &names, clash);
            document.paragraph(format!("In row {}, {reason}.", names.symbol(clash.rule)));
        }
        document.append(productions::with_predict_sets(&self.classical));
        document.heading("LL(1) table");
        let is_wide = names.grammar.terminals.len() > MOST_COLUMNS;
        document.table(if is_wide { self.list(&names) } else { self.grid(&names) });
        let unreachable = self.classical.unreachable();
        if !unreachable.is_empty() {
            let rules = some_rules(&names, &unreachable);
            document.paragraph(format!("The axiom does not reach {rules}. No parse uses such a row, so none of its cells is a conflict."));
        }
        document
    }
}
