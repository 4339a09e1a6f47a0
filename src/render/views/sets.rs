//! Nullable, First and Follow of each rule, and the predict set of each production.

use serde_json::json;

use super::net::rule_json;
use super::{View, array, ll1_table, rounds, with_member};
use crate::analysis::Analysis;
use crate::analysis::bnf::Classical;
use crate::analysis::bnf::rounds::Rounds;
use crate::analysis::lookahead::StringSet;
use crate::render::{Document, Names, Table};

pub(crate) struct SetsView<'a> {
    pub analysis: &'a Analysis,
    /// A k above 1, with First and Follow of that length for each rule.
    pub long: Option<(usize, Vec<[StringSet; 2]>)>,
    pub classical: Option<&'a Classical>,
    pub rounds: Option<Rounds>,
}

impl View for SetsView<'_> {
    fn document(&self) -> Document {
        let (analysis, names) = (self.analysis, Names::new(self.analysis.network()));
        let k = self.long.as_ref().map_or(String::new(), |(k, _)| format!(", k = {k}"));
        let mut table = Table::new([
            "Rule".into(),
            "Nullable".into(),
            format!("First (Ini){k}"),
            format!("Follow{k}"),
        ]);
        for rule in names.grammar.rules() {
            let [first, follow] = match &self.long {
                Some((_, sets)) => sets[rule.index()].each_ref().map(|set| names.string_set(set)),
                None => [analysis.first(rule), analysis.follow(rule)].map(|set| names.set(set)),
            };
            let nullable = if analysis.is_nullable(rule) { "yes" } else { "no" };
            table.row([names.symbol(rule), nullable.to_owned(), first, follow]);
        }
        let mut document = Document::default();
        document.table(table);
        if let Some(classical) = self.classical {
            document.append(ll1_table::productions(classical, true));
            self.rounds.iter().for_each(|all| document.append(rounds::document(classical, all)));
        }
        document
    }

    fn json(&self) -> String {
        let names = Names::new(self.analysis.network());
        let rules = names.grammar.rules().map(|rule| {
            let mut entry = rule_json(self.analysis, &names, rule);
            if let Some([first, follow]) = self.long.as_ref().map(|(_, sets)| &sets[rule.index()]) {
                entry["first_k"] = names.json_strings(first);
                entry["follow_k"] = names.json_strings(follow);
                entry["abbreviated"] = (first.is_cut || follow.is_cut).into();
            }
            entry
        });
        let k = self.long.as_ref().map_or(1, |long| long.0);
        let mut out = with_member(
            json!({"axiom": names.json(names.grammar.axiom()), "k": k}).to_string(),
            "rules",
            &array(rules),
        );
        if let Some(classical) = self.classical {
            out = with_member(out, "productions", &ll1_table::productions_json(classical));
            if let Some(all) = &self.rounds {
                out = with_member(out, "steps", &rounds::json(classical, all).to_string());
            }
        }
        out
    }
}
