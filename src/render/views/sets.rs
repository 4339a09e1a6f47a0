//! Nullable, First and Follow of each rule, and the predict set of each production.

use std::sync::Arc;

use super::{View, productions, rounds, some_rules, yes_or_no};
use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::lookahead::StringSet;
use crate::analysis::rounds::Rounds;
use crate::grammar::RuleId;
use crate::render::{Document, Names, Table};

/// First and Follow of each rule, as strings of `k` tokens, for a `k` above 1.
pub(crate) struct LongRuleSets {
    pub k: usize,
    pub first: Vec<StringSet>,
    pub follow: Vec<StringSet>,
}

pub(crate) struct SetsView {
    pub analysis: Arc<Analysis>,
    pub long: Option<LongRuleSets>,
    pub classical: Option<Classical>,
    /// Only with `classical`, whose rules they are about.
    pub rounds: Option<Rounds>,
}

impl SetsView {
    /// Only the table of the rules.
    pub fn of_rules(analysis: Arc<Analysis>) -> Self {
        Self { analysis, long: None, classical: None, rounds: None }
    }

    fn rules(&self) -> Table {
        let analysis = &self.analysis;
        let names = Names::new(analysis.network());
        let k = self.long.as_ref().map_or(String::new(), |long| format!(", k = {}", long.k));
        let mut table =
            Table::new(["Rule", "Nullable", &format!("First (Ini){k}"), &format!("Follow{k}")]);
        for rule in names.grammar.rules() {
            let [first, follow] = match &self.long {
                Some(long) => {
                    [&long.first, &long.follow].map(|sets| names.string_set(&sets[rule.index()]))
                }
                None => [analysis.first(rule), analysis.follow(rule)].map(|set| names.set(set)),
            };
            let nullable = yes_or_no(analysis.is_nullable(rule));
            table.row([names.symbol(rule), nullable.to_owned(), first, follow]);
        }
        table
    }
}

impl View for SetsView {
    fn document(&self) -> Document<'_> {
        let mut document = Document::of_table(self.rules());
        let unreachable = Vec::from_iter(self.analysis.unreachable());
        if !unreachable.is_empty() {
            let rules = some_rules(&Names::new(self.analysis.network()), &unreachable);
            document.paragraph(format!("The axiom does not reach {rules}. Nothing follows such a rule, it adds to no Follow set, and the verdicts leave it out."));
        }
        if let Some(classical) = &self.classical {
            document.append(productions::with_predict_sets(classical));
            if let Some(all) = &self.rounds {
                document.append(rounds::document(classical, all));
            }
        }
        document
    }
}

/// The sets of one rule, as lines of plain text.
pub(crate) fn rule_summary(analysis: &Analysis, names: &Names, rule: RuleId) -> String {
    const MOST_TOKENS: usize = 60;
    let name = names.symbol(rule);
    let nullable = if analysis.is_nullable(rule) { "nullable" } else { "not nullable" };
    let first = names.short_set(analysis.first(rule), MOST_TOKENS);
    let follow = names.short_set(analysis.follow(rule), MOST_TOKENS);
    format!("{name} is {nullable}\nFirst({name}) = {first}\nFollow({name}) = {follow}")
}
