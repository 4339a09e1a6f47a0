//! The verdict, how the file was read, left recursion, and each conflict.

use serde_json::{Value, json};

use super::conflict::ConflictView;
use super::{View, array, classes, leaving_out, ll1_table, with_member};
use crate::analysis::classes::Classes;
use crate::analysis::explain::review::Review;
use crate::analysis::lookahead::{Lookahead, Need};
use crate::analysis::{Analysis, CycleStep, TokenSet};
use crate::grammar::{Diagnostic, RuleId, visible};
use crate::parse::Tree;
use crate::render::diagnostics::{self, excerpt};
use crate::render::{Document, Names, count};

/// How much of a large grammar is written out; JSON has all of it.
const MOST_TERMINALS: usize = 40;
const MOST_CYCLE_STEPS: usize = 12;
const MOST_CLASHES: usize = 5;

pub(crate) struct CheckView<'a> {
    pub analysis: &'a Analysis,
    pub review: Review,
    /// For each conflict, two trees of its ambiguous sentence, if it has one.
    pub trees: Vec<Vec<Tree>>,
    pub warnings: Vec<Diagnostic>,
    pub classes: Option<Classes>,
    /// Whether a quick try of `rewrite --fix` made it LL(1).
    pub is_fixable: bool,
    /// How many conflicts are written out.
    pub most_conflicts: usize,
}

impl CheckView<'_> {
    /// The answer in one line.
    pub fn verdict(&self) -> String {
        let (analysis, lookahead) = (self.analysis, &self.review.lookahead);
        let mut faults = Vec::new();
        faults.extend(
            (!analysis.conflicts().is_empty())
                .then(|| count(analysis.conflicts().len(), "conflict")),
        );
        faults.extend((!self.review.cycles.is_empty()).then(|| "left recursion".to_owned()));
        let faults = faults.join(" and ");
        let mut line = match (self.review.k.filter(|&k| k > 1), lookahead.least_strong_k()) {
            _ if analysis.is_ll1() => "LL(1)".to_owned(),
            (None, _) => format!("not LL(1): {faults}"),
            (Some(_), Some(least)) => format!("strong LL({least}), not LL(1): {faults}"),
            (Some(k), None) if lookahead.is_undecided() => {
                format!("undecided: the budget ended the search for strong LL({k})")
            }
            (Some(k), None) => format!("not strong LL({k}): {faults}"),
        };
        if let Some(least) = lookahead
            .least_k()
            .filter(|&k| self.review.k.is_some() && Some(k) != lookahead.least_strong_k())
        {
            line += &format!("; LL({least}) with calling contexts");
        }
        leaving_out(line, analysis)
    }

    pub fn verdict_line(&self) -> Document {
        let mut document = Document::default();
        let file = visible(self.analysis.grammar().source.name());
        document
            .verdict(self.review.verdict() == Some(true), format!("{file}: {}", self.verdict()));
        document
    }

    /// The lines under the verdict.
    pub fn summary(&self) -> Document {
        let (names, lookahead) = (Names::new(self.analysis.network()), &self.review.lookahead);
        let grammar = names.grammar;
        let terminals: TokenSet = grammar.terminals().collect();
        let terminals = names.short_set(&terminals, MOST_TERMINALS);
        let (rules, axiom) = (count(grammar.rules.len(), "rule"), names.symbol(grammar.axiom()));
        let mut document = Document::default();
        document.paragraph(format!(
            "Read as {}: {rules}, axiom {axiom}, terminals {terminals}.",
            grammar.reading
        ));
        if let Some((classical, clashes)) =
            self.review.classical.as_ref().filter(|(_, c)| !c.is_empty() && self.analysis.is_ll1())
        {
            document.paragraph(
                "That is the network's verdict. As BNF productions the grammar is not LL(1):",
            );
            let reasons = clashes
                .iter()
                .take(MOST_CLASHES)
                .map(|clash| ll1_table::clash_reason(classical, &names, clash));
            let others = (clashes.len() > MOST_CLASHES)
                .then(|| format!("and {} more", count(clashes.len() - MOST_CLASHES, "rule")));
            document.lines(reasons.chain(others).collect());
            document.paragraph("A machine merges what its alternatives have in common, and a table of productions does not.");
        }
        if self.review.verdict() != Some(true) {
            let is_scanned = |need: &Need| need.automaton().is_some();
            match lookahead.strong_k() {
                Some(k) => document
                    .paragraph(format!("It is strong LL({k}): `-k {k}` settles every conflict.")),
                None if self.review.cycles.is_empty() && lookahead.needs.iter().all(is_scanned) => {
                    document.paragraph("Scanning ahead settles every conflict, so it can be parsed deterministically.");
                }
                None => {}
            }
        }
        if let Some(classical) = &self.review.classical_lookahead {
            let full = |of: &Lookahead| of.least_k().filter(|_| self.review.k.is_some());
            let contexts = full(classical).filter(|&k| Some(k) != classical.strong_k());
            let contexts =
                contexts.map_or(String::new(), |k| format!(", and LL({k}) with calling contexts"));
            if (classical.strong_k(), full(classical)) != (lookahead.strong_k(), full(lookahead)) {
                let whose = if self.analysis.is_ll1() { "" } else { "That k is the network's. " };
                let class = classes::strong_class(classical);
                document.paragraph(format!("{whose}As BNF productions it is {class}{contexts}."));
            }
        }
        if self.review.k.is_some() && lookahead.is_cut_short() {
            let what = if lookahead.is_undecided() {
                "the search"
            } else {
                "the search with calling contexts"
            };
            document.paragraph(format!(
                "The budget ended {what} before k = {}; --budget raises it.",
                lookahead.k
            ));
        }
        if self.is_fixable {
            document.paragraph("`ebnet rewrite --fix` finds an equivalent grammar that is LL(1).");
        }
        document
    }

    /// Left recursion, and then the conflicts.
    pub fn faults(&self) -> Document {
        let names = Names::new(self.analysis.network());
        let mut document = Document::default();
        self.review.cycles.iter().for_each(|cycle| self.add_cycle(&names, cycle, &mut document));
        let total = self.analysis.conflicts().len();
        (0..total.min(self.most_conflicts))
            .for_each(|index| document.append(self.conflict(&names, index).document()));
        if total > self.most_conflicts {
            document.heading(format!(
                "{} not shown; `check --format json` has them all",
                count(total - self.most_conflicts, "more conflict")
            ));
        }
        document
    }

    fn conflict<'v>(&'v self, names: &'v Names, index: usize) -> ConflictView<'v> {
        ConflictView::new(self.analysis, names, &self.review, &self.trees[index], index)
    }

    /// The rules of a cycle, ending with the first again.
    fn cycle_rules(&self, cycle: &[CycleStep]) -> Vec<RuleId> {
        let callees =
            cycle.iter().filter_map(|step| self.analysis.network().arc(step.call).callee());
        callees.clone().next_back().into_iter().chain(callees).collect()
    }

    fn add_cycle(&self, names: &Names, cycle: &[CycleStep], document: &mut Document) {
        let mut rules: Vec<String> =
            self.cycle_rules(cycle).into_iter().map(|rule| names.symbol(rule)).collect();
        if cycle.len() > MOST_CYCLE_STEPS {
            let left_out = format!("({} more)", cycle.len() - MOST_CYCLE_STEPS);
            rules.splice(MOST_CYCLE_STEPS..cycle.len(), [left_out]);
        }
        document.heading(format!("Left recursion: {}", rules.join(" → ")));
        let marks = cycle.iter().take(MOST_CYCLE_STEPS).filter_map(|step| {
            let arc = names.network.arc(step.call);
            let place = match &step.behind[..] {
                [] => "first".to_owned(),
                behind => format!("after {}, which can be empty", names.symbols(behind)),
            };
            let (caller, callee) =
                (names.symbol(names.network.rule_of(arc.from)), names.symbol(arc.symbol));
            Some((step.span?, format!("{caller} calls {callee} {place}")))
        });
        document.lines(excerpt(&names.grammar.source, &marks.collect::<Vec<_>>()));
    }
}

impl View for CheckView<'_> {
    fn document(&self) -> Document {
        let mut document = self.verdict_line();
        document.append(self.summary());
        document.append(match &self.classes {
            Some(all) => classes::document(self.analysis, &self.review, all),
            None => self.faults(),
        });
        document
    }

    fn json(&self) -> String {
        let (analysis, names) = (self.analysis, Names::new(self.analysis.network()));
        let (grammar, lookahead) = (names.grammar, &self.review.lookahead);
        let sorted = |rules: &mut dyn Iterator<Item = RuleId>| {
            let mut rules: Vec<&str> = rules.map(|rule| grammar.name(rule)).collect();
            rules.sort_unstable();
            rules
        };
        let mut out = json!({
            "file": grammar.source.name(),
            "notation": grammar.notation,
            "axiom": names.json(grammar.axiom()),
            "ll1": analysis.is_ll1(),
            "left_recursive": sorted(&mut analysis.left_recursive()),
            "unreachable": sorted(&mut analysis.unreachable()),
            "unproductive": sorted(&mut analysis.unproductive()),
            "reading": grammar.reading,
            "terminals": names.json_list(grammar.terminals()),
            "cycles": Value::from_iter(self.review.cycles.iter().map(|cycle| names.json_list(self.cycle_rules(cycle)))),
            "fixable": self.is_fixable,
        });
        if self.review.k.is_some() {
            out["least_strong_k"] = lookahead.least_strong_k().into();
            out["least_k"] = lookahead.least_k().into();
            out["budget_ended"] = lookahead.is_cut_short().into();
        }
        if let Some((_, clashes)) = &self.review.classical {
            let conflicts =
                Value::from_iter(clashes.iter().map(|clash| ll1_table::clash_json(&names, clash)));
            out["classical"] = json!({"ll1": clashes.is_empty() && self.review.cycles.is_empty(), "conflicts": conflicts});
            if self.review.k.is_some() {
                let own = self.review.classical_lookahead.as_ref();
                let own = own.or(clashes.is_empty().then_some(lookahead));
                out["classical"]["least_strong_k"] = own.and_then(Lookahead::least_strong_k).into();
                out["classical"]["least_k"] = own.and_then(Lookahead::least_k).into();
                out["classical"]["budget_ended"] = own.unwrap_or(lookahead).is_cut_short().into();
            }
        }
        if let Some(all) = &self.classes {
            out["classes"] = classes::json(analysis, &self.review, all);
        }
        out["warnings"] = diagnostics::json(Some(&grammar.source), &self.warnings);
        let conflicts =
            (0..analysis.conflicts().len()).map(|index| self.conflict(&names, index).json());
        with_member(out.to_string(), "conflicts", &array(conflicts))
    }
}
