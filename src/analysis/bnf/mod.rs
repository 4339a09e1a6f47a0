//! The same theory on numbered BNF productions, as most courses teach it.

mod expansion;
mod lookahead;
mod rounds;
pub(crate) mod why;

use std::sync::Arc;

use super::{Analysis, Overlap, TokenSet, Union};
use crate::grammar::{Error, Grammar, RuleId, Span, Symbol, TerminalId};
use crate::network::{Form, Network};
pub(crate) use expansion::{Expansion, expand, is_plain, plain_symbols};

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub span: Span,
    /// First of its right side; plus Follow of its rule if that side is nullable.
    pub predict: TokenSet,
}

/// A rule whose productions the next token does not tell apart.
#[derive(Clone, Debug)]
pub(crate) struct Clash {
    pub rule: RuleId,
    pub tokens: TokenSet,
    pub productions: Vec<usize>,
}

/// A grammar as productions. A production is known by its index; its number is one more.
#[derive(Debug)]
pub(crate) struct Classical {
    /// Of the grammar in plain BNF.
    pub analysis: Arc<Analysis>,
    /// As written; the helpers of a rule follow its last production.
    pub productions: Vec<Production>,
    /// Whether regular operators had to be expanded.
    pub is_expanded: bool,
    by_rule: Vec<Vec<usize>>,
    /// How many rules the user wrote. The helpers come after them.
    written_rules: usize,
}

impl Classical {
    pub fn new(analysis: &Arc<Analysis>) -> Result<Self, Error> {
        let written = analysis.grammar();
        let written_rules = written.rules.len();
        let is_expanded = !is_plain(written);
        let (analysis, owners) = if is_expanded {
            let Expansion { grammar, owners } = expand(written)?;
            (Arc::new(Analysis::new(Network::new(grammar, Form::Minimal)?)?), owners)
        } else {
            (analysis.clone(), written.rules().collect())
        };
        let grammar = analysis.grammar();
        let mut productions = productions(&analysis);
        productions.sort_by_key(|production| {
            let owner = owners[production.rule.index()];
            let is_helper = owner != production.rule;
            let last_of_owner =
                grammar[owner].alternatives.last().map_or(0, |last| last.span.start);
            (if is_helper { last_of_owner } else { production.span.start }, owner, is_helper)
        });
        let mut by_rule = vec![Vec::new(); grammar.rules.len()];
        for (index, production) in productions.iter().enumerate() {
            by_rule[production.rule.index()].push(index);
        }
        Ok(Self { analysis, productions, is_expanded, by_rule, written_rules })
    }

    pub fn grammar(&self) -> &Grammar {
        self.analysis.grammar()
    }

    /// The user's rules that the axiom does not reach.
    pub fn unreachable(&self) -> Vec<RuleId> {
        self.analysis.unreachable().filter(|rule| rule.index() < self.written_rules).collect()
    }

    pub fn productions_of(&self, rule: RuleId) -> &[usize] {
        &self.by_rule[rule.index()]
    }

    /// The rules in the order of their first productions.
    pub fn rules(&self) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = self.grammar().rules().collect();
        rules.sort_by_key(|&rule| {
            self.productions_of(rule).first().map_or(usize::MAX, |&first| first)
        });
        rules
    }

    /// One cell of the LL(1) table.
    pub fn cell(&self, rule: RuleId, token: TerminalId) -> impl Iterator<Item = usize> {
        let productions = self.productions_of(rule).iter().copied();
        productions.filter(move |&index| self.productions[index].predict.contains(token))
    }

    /// The filled cells of one row of the LL(1) table, in the order of their tokens.
    pub fn row(&self, rule: RuleId) -> Vec<(TerminalId, Vec<usize>)> {
        let entries = self.productions_of(rule).iter().flat_map(|&index| {
            self.productions[index].predict.iter().map(move |token| (token, index))
        });
        let mut entries: Vec<(TerminalId, usize)> = entries.collect();
        entries.sort_unstable();
        let cells = entries.chunk_by(|a, b| a.0 == b.0);
        cells.map(|cell| (cell[0].0, cell.iter().map(|&(_, index)| index).collect())).collect()
    }

    /// One entry for each reachable rule that has a cell with several productions.
    pub fn clashes(&self) -> Vec<Clash> {
        let predict = |index: usize| &self.productions[index].predict;
        let mut overlap = Overlap::default();
        let mut clashes = Vec::new();
        for rule in self.rules() {
            let own = self.productions_of(rule).iter().copied();
            let tokens = overlap.among(own.clone().map(predict));
            if self.analysis.is_reachable(rule) && !tokens.is_empty() {
                let productions = own.filter(|&index| predict(index).intersects(&tokens)).collect();
                clashes.push(Clash { rule, tokens, productions });
            }
        }
        clashes
    }

    pub fn is_ll1(&self) -> bool {
        self.analysis.left_recursive().next().is_none() && self.clashes().is_empty()
    }

    /// The symbols of `symbols` that only nullable ones precede.
    pub fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !is_nullable(&self.analysis, symbol));
        &symbols[..solid.map_or(symbols.len(), |at| at + 1)]
    }
}

/// The productions of a grammar in plain BNF, rule by rule.
fn productions(analysis: &Analysis) -> Vec<Production> {
    let grammar = analysis.grammar();
    let mut predict = Union::default();
    let mut productions = Vec::new();
    for rule in grammar.rules() {
        for alternative in &grammar[rule].alternatives {
            let symbols = plain_symbols(alternative).unwrap_or_default();
            if add_first(analysis, &symbols, &mut predict) {
                predict.add(analysis.follow(rule));
            }
            productions.push(Production {
                rule,
                symbols,
                span: alternative.span,
                predict: predict.take(),
            });
        }
    }
    productions
}

fn is_nullable(analysis: &Analysis, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Rule(rule) if analysis.is_nullable(rule))
}

/// Adds First of `symbols` to `set`, and tells whether they are all nullable.
pub(crate) fn add_first(analysis: &Analysis, symbols: &[Symbol], set: &mut Union) -> bool {
    for &symbol in symbols {
        match symbol {
            Symbol::Terminal(terminal) => set.insert(terminal),
            Symbol::Rule(rule) => set.add(analysis.first(rule)),
        }
        if !is_nullable(analysis, symbol) {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests;
