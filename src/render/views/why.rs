//! The chain of productions that puts a token into First or Follow.

use serde_json::{Value, json};

use super::View;
use crate::analysis::bnf::Classical;
use crate::analysis::bnf::why::Reason;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::render::{Document, Names, Table};

pub(crate) struct WhyView<'a> {
    pub classical: &'a Classical,
    pub rule: RuleId,
    pub token: TerminalId,
    /// `None` where the token is not in the set.
    pub first: Option<Vec<Reason>>,
    pub follow: Option<Vec<Reason>>,
}

impl WhyView<'_> {
    /// The production that a link rests on, and what it shows.
    fn explain(&self, names: &Names, reason: Reason) -> (Option<usize>, String) {
        let (Reason::Begins { production, at }
        | Reason::Ends { production, at }
        | Reason::Precedes { production, at, .. }) = reason
        else {
            return (
                None,
                format!("{} is the axiom, so ⊣ follows it", names.symbol(names.grammar.axiom())),
            );
        };
        let own = &self.classical.productions[production];
        let (rule, symbol) = (names.symbol(own.rule), names.symbol(own.symbols[at]));
        let gives = |symbol: Symbol| match symbol {
            Symbol::Terminal(_) => format!("{} is in", names.symbol(symbol)),
            Symbol::Rule(_) => format!("First({}) is part of", names.symbol(symbol)),
        };
        let (claim, passed) = match reason {
            Reason::Precedes { next, .. } => (
                format!("{} Follow({symbol})", gives(own.symbols[next])),
                &own.symbols[at + 1..next],
            ),
            Reason::Ends { .. } => {
                (format!("Follow({rule}) is part of Follow({symbol})"), &own.symbols[at + 1..])
            }
            _ => (format!("{} First({rule})", gives(own.symbols[at])), &own.symbols[..at]),
        };
        let because = if passed.is_empty() {
            String::new()
        } else {
            format!(" as {} can be empty", names.symbols(passed))
        };
        (Some(production), claim + &because)
    }
}

impl View for WhyView<'_> {
    fn document(&self) -> Document {
        let names = Names::new(self.classical.analysis.network());
        let mut document = Document::default();
        for (set, chain) in [("First", &self.first), ("Follow", &self.follow)] {
            let is = if chain.is_some() { "is" } else { "is not" };
            let claim = format!(
                "{} {is} in {set}({})",
                names.terminal(self.token),
                names.symbol(self.rule)
            );
            let Some(chain) = chain else {
                document.paragraph(claim + ".");
                continue;
            };
            let mut table = Table::new(["No.", "Production", "So"]);
            for (production, claim) in chain.iter().map(|&reason| self.explain(&names, reason)) {
                let shown = production.map(|index| {
                    ((index + 1).to_string(), names.production(&self.classical.productions[index]))
                });
                let (number, text) = shown.unwrap_or_default();
                table.row([number, text, claim]);
            }
            document.heading(claim);
            document.table(table);
        }
        document
    }

    fn json(&self) -> String {
        let names = Names::new(self.classical.analysis.network());
        let link = |&reason: &Reason| {
            let (production, claim) = self.explain(&names, reason);
            json!({"production": production.map(|index| index + 1), "reason": claim})
        };
        let [first, follow] = [&self.first, &self.follow]
            .map(|chain| chain.as_ref().map(|chain| Value::from_iter(chain.iter().map(link))));
        json!({"rule": names.json(self.rule), "token": names.json(self.token), "first": first, "follow": follow}).to_string()
    }
}
