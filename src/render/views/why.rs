//! The chain of productions that puts a token into First or Follow.

use serde::Serialize;

use super::View;
use crate::analysis::bnf::Classical;
use crate::analysis::bnf::why::Reason;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::render::{Document, Names, Table};

/// One step of the reasoning that puts a token into a set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Link {
    /// The number of the production that it rests on, from 1. The axiom's end marker has none,
    /// and nor has a step through a machine.
    pub production: Option<usize>,
    /// What the step shows.
    pub reason: String,
}

pub(crate) struct WhyView {
    pub classical: Classical,
    pub rule: RuleId,
    pub token: TerminalId,
    /// `None` where the token is not in the set.
    pub first: Option<Vec<Link>>,
    pub follow: Option<Vec<Link>>,
}

/// A chain of reasons, in words.
pub(crate) fn links(classical: &Classical, chain: &[Reason]) -> Vec<Link> {
    let names = Names::new(classical.analysis.network());
    chain.iter().map(|&reason| link(classical, &names, reason)).collect()
}

fn link(classical: &Classical, names: &Names, reason: Reason) -> Link {
    let (Reason::Begins { production, at }
    | Reason::Ends { production, at }
    | Reason::Precedes { production, at, .. }) = reason
    else {
        let axiom = names.symbol(names.grammar.axiom());
        return Link {
            production: None, reason: format!("{axiom} is the axiom, so ⊣ follows it")
        };
    };
    let symbols = &classical.productions[production].symbols;
    let rule = names.symbol(classical.productions[production].rule);
    let symbol = names.symbol(symbols[at]);
    let gives = |symbol: Symbol| match symbol {
        Symbol::Terminal(_) => format!("{} is in", names.symbol(symbol)),
        Symbol::Rule(_) => format!("First({}) is part of", names.symbol(symbol)),
    };
    let (mut claim, passed) = match reason {
        Reason::Precedes { next, .. } => {
            (format!("{} Follow({symbol})", gives(symbols[next])), &symbols[at + 1..next])
        }
        Reason::Ends { .. } => {
            (format!("Follow({rule}) is part of Follow({symbol})"), &symbols[at + 1..])
        }
        _ => (format!("{} First({rule})", gives(symbols[at])), &symbols[..at]),
    };
    if !passed.is_empty() {
        claim += &format!(" as {} can be empty", names.symbols(passed));
    }
    Link { production: Some(production + 1), reason: claim }
}

impl WhyView {
    fn table(&self, names: &Names, chain: &[Link]) -> Table {
        let mut table = Table::new(["No.", "Production", "So"]);
        for Link { production, reason } in chain {
            match production {
                Some(number) => {
                    let text = names.production(&self.classical.productions[number - 1]);
                    table.row([number.to_string(), text, reason.clone()]);
                }
                None => table.row(["", "", reason]),
            }
        }
        table
    }
}

impl View for WhyView {
    fn document(&self) -> Document<'_> {
        let names = Names::new(self.classical.analysis.network());
        let token = names.terminal(self.token);
        let rule = names.symbol(self.rule);
        let mut document = Document::default();
        for (set, chain) in [("First", &self.first), ("Follow", &self.follow)] {
            match chain {
                Some(chain) => {
                    document.heading(format!("{token} is in {set}({rule})"));
                    document.table(self.table(&names, chain));
                }
                None => document.paragraph(format!("{token} is not in {set}({rule}).")),
            }
        }
        document
    }
}
