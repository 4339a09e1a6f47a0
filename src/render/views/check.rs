//! The verdict, how the file was read, left recursion, and each conflict.

pub(crate) mod digest;
pub(crate) mod doubts;

use std::io::{self, Write};
use std::sync::Arc;

use self::digest::Digest;
use self::doubts::OtherVerdicts;
use super::classes::{self, ClassVerdict};
use super::conflict::ConflictView;
use super::{View, leaving_out, precedence, productions};
use crate::analysis::explain::review::Review;
use crate::analysis::lookahead::Lookahead;
use crate::analysis::{Analysis, CycleStep, TokenSet};
use crate::grammar::{Remedy, RuleId, Span, Symbols, Wording, visible};
use crate::parse::Tree;
use crate::render::excerpt::excerpt;
use crate::render::messages::Messages;
use crate::render::{Document, Names, count, json};

/// How much of a large grammar is written out; JSON has all of it.
const MOST_TERMINALS: usize = 40;
const MOST_CYCLE_STEPS: usize = 12;
const MOST_CLASHES: usize = 5;

pub(crate) struct CheckView {
    pub analysis: Arc<Analysis>,
    pub review: Review,
    /// For each conflict, two trees of its ambiguous sentence, if it has one.
    pub trees: Vec<Vec<Tree>>,
    pub warnings: Messages,
    pub other_verdicts: OtherVerdicts,
    pub classes: Option<Vec<ClassVerdict>>,
    /// Whether a quick search found an equivalent grammar that is LL(1).
    pub is_fixable: bool,
    /// How many conflicts are written out on a page.
    pub most_conflicts: usize,
    /// What [`Self::whole`] writes of the faults. A page leaves it empty.
    pub digest: Digest,
    pub wording: Arc<dyn Wording>,
}

/// One reason why a grammar is not LL(1), and what happens at each of its places.
pub(crate) struct Fault {
    pub code: &'static str,
    pub title: String,
    pub marks: Vec<(Span, String)>,
}

impl CheckView {
    /// The answer in one line.
    pub fn verdict(&self) -> String {
        let lookahead = &self.review.lookahead;
        let faults = self.counted_faults();
        let mut line = match (self.review.k.filter(|&k| k > 1), lookahead.least_strong_k()) {
            _ if self.analysis.is_ll1() => "LL(1)".to_owned(),
            (None, _) => format!("not LL(1): {faults}"),
            (Some(_), Some(least)) => format!("strong LL({least}), not LL(1): {faults}"),
            (Some(k), None) if lookahead.is_undecided() => {
                format!("undecided: the budget ended the search for strong LL({k})")
            }
            (Some(k), None) => format!("not strong LL({k}): {faults}"),
        };
        if let Some(least) = self.least_k(lookahead)
            && Some(least) != lookahead.least_strong_k()
        {
            line += &format!("; LL({least}) with calling contexts");
        }
        line = leaving_out(line, &self.analysis);
        match self.conditions().first() {
            Some(condition) => format!("{line} {condition}"),
            None => line,
        }
    }

    /// The doubts on which the verdict depends. The first is a part of its line.
    fn conditions(&self) -> Vec<String> {
        self.other_verdicts.conditions(&self.analysis, &*self.wording)
    }

    /// `2 conflicts and left recursion`.
    fn counted_faults(&self) -> String {
        let mut faults = Vec::new();
        if !self.analysis.conflicts().is_empty() {
            faults.push(count(self.analysis.conflicts().len(), "conflict"));
        }
        if !self.review.cycles.is_empty() {
            faults.push("left recursion".to_owned());
        }
        faults.join(" and ")
    }

    /// The least k with calling contexts, which is sought only when a k is asked for.
    fn least_k(&self, lookahead: &Lookahead) -> Option<usize> {
        self.review.k.and(lookahead.least_k())
    }

    pub fn verdict_line(&self) -> Document<'static> {
        let file = visible(self.analysis.grammar().source.name());
        let is_good = self.review.verdict() == Some(true);
        let mut document = Document::default();
        document.verdict(is_good, format!("{file}: {}", self.verdict()));
        document
    }

    /// The verdict and all that follows it. It borrows nothing, so it can outlive the analysis.
    pub fn whole(&self) -> Document<'static> {
        let mut document = self.verdict_line();
        document.append(self.summary());
        document.append(match &self.classes {
            Some(verdicts) => classes::document(verdicts),
            None => digest::document(self),
        });
        document
    }

    /// How the file was read, to follow the words "read as".
    pub fn reading(&self) -> String {
        let grammar = self.analysis.grammar();
        if !grammar.lexicon.is_guessed {
            return grammar.reading.clone();
        }
        let remedy = self.wording.name(&Remedy::Symbols(Symbols::Words));
        format!("{} ({remedy} keeps them as syntax)", grammar.reading)
    }

    /// The lines under the verdict.
    pub fn summary(&self) -> Document<'static> {
        let names = Names::new(self.analysis.network());
        let mut document = Document::default();
        for condition in self.conditions().iter().skip(1) {
            let class = sentence_case(doubts::class(self.analysis.is_ll1()));
            document.paragraph(format!("{class} {condition}."));
        }
        document.paragraph(reading(&names, &self.reading()));
        document.append(doubts::as_read(names.grammar));
        self.add_clashes(&names, &mut document);
        let operators = &self.review.operator_rules;
        if let Some(remark) = precedence::beside_verdict(&self.analysis, operators, &*self.wording)
        {
            document.paragraph(remark);
        }
        let remarks = [self.what_settles(), self.k_as_bnf(), self.end_of_budget(), self.fix()];
        for remark in remarks.into_iter().flatten() {
            document.paragraph(remark);
        }
        document
    }

    /// Where the network is LL(1) and the productions are not, says why.
    fn add_clashes(&self, names: &Names, document: &mut Document) {
        let Some((classical, clashes)) = &self.review.classical else { return };
        if clashes.is_empty() || !self.analysis.is_ll1() {
            return;
        }
        let mut reasons = Vec::new();
        for clash in clashes.iter().take(MOST_CLASHES) {
            reasons.push(productions::clash_reason(classical, names, clash));
        }
        if clashes.len() > MOST_CLASHES {
            reasons.push(format!("and {} more", count(clashes.len() - MOST_CLASHES, "rule")));
        }
        document.paragraph(
            "That is the network's verdict. As BNF productions the grammar is not LL(1):",
        );
        document.lines(reasons);
        document.paragraph(
            "A machine merges what its alternatives have in common, and a table of productions \
             does not.",
        );
    }

    fn what_settles(&self) -> Option<String> {
        if self.review.verdict() == Some(true) {
            return None;
        }
        let lookahead = &self.review.lookahead;
        if let Some(k) = lookahead.strong_k() {
            let remedy = self.wording.quoted(&Remedy::Lookahead(k));
            return Some(format!("It is strong LL({k}): {remedy} settles every conflict."));
        }
        let is_scanned = lookahead.needs.iter().all(|need| need.automaton().is_some());
        (is_scanned && self.review.cycles.is_empty()).then(|| {
            "Scanning ahead settles every conflict, so it can be parsed deterministically.".into()
        })
    }

    /// The lookahead that the productions need, where it is not the network's.
    fn k_as_bnf(&self) -> Option<String> {
        let network = &self.review.lookahead;
        let bnf = self.review.classical_lookahead.as_ref()?;
        if bnf.strong_k() == network.strong_k() && self.least_k(bnf) == self.least_k(network) {
            return None;
        }
        let whose = if self.analysis.is_ll1() { "" } else { "That k is the network's. " };
        let contexts = match self.least_k(bnf) {
            Some(k) if Some(k) != bnf.strong_k() => format!(", and LL({k}) with calling contexts"),
            _ => String::new(),
        };
        Some(format!("{whose}As BNF productions it is {}{contexts}.", classes::strong_class(bnf)))
    }

    fn end_of_budget(&self) -> Option<String> {
        let lookahead = &self.review.lookahead;
        if self.review.k.is_none() || !lookahead.is_cut_short() {
            return None;
        }
        let contexts = if lookahead.is_undecided() { "" } else { " with calling contexts" };
        Some(format!(
            "The budget ended the search{contexts} before k = {}; {} raises it.",
            lookahead.k,
            self.wording.name(&Remedy::LargerBudget)
        ))
    }

    fn fix(&self) -> Option<String> {
        let remedy = sentence_case(&self.wording.name(&Remedy::Fix));
        self.is_fixable.then(|| format!("{remedy} finds an equivalent grammar that is LL(1)."))
    }

    /// Left recursion, and then the conflicts, as a page shows them.
    pub fn faults(&self) -> Document<'static> {
        let names = Names::new(self.analysis.network());
        let mut document = Document::default();
        for cycle in &self.review.cycles {
            let fault = self.cycle_fault(&names, cycle);
            document.heading(fault.title);
            document.lines(excerpt(&names.grammar.source, &fault.marks));
        }
        for conflict in self.conflicts(&names).take(self.most_conflicts) {
            document.append(conflict.document());
        }
        let total = self.analysis.conflicts().len();
        if total > self.most_conflicts {
            document.heading(format!(
                "{} not shown; {} has them all",
                count(total - self.most_conflicts, "more conflict"),
                self.wording.name(&Remedy::AllConflicts)
            ));
        }
        document
    }

    /// The conflicts of the rules that are asked for.
    pub fn conflicts<'v>(&'v self, names: &'v Names) -> impl Iterator<Item = ConflictView<'v>> {
        let all = self.trees.iter().enumerate().map(|(index, trees)| {
            ConflictView::new(&self.analysis, names, &self.review, trees, index)
        });
        all.filter(|view| self.digest.covers(names.network.rule_of(view.conflict.state)))
    }

    /// The rules of a cycle, ending with the first again.
    pub fn cycle_rules(&self, cycle: &[CycleStep]) -> Vec<RuleId> {
        let network = self.analysis.network();
        let steps = cycle.last().into_iter().chain(cycle);
        steps.filter_map(|step| network.arc(step.call).callee()).collect()
    }

    /// The left recursions and then the conflicts, each with its places alone.
    pub fn marked_faults<'v>(&'v self, names: &'v Names) -> impl Iterator<Item = Fault> {
        let cycles = self.review.cycles.iter().map(|cycle| self.cycle_fault(names, cycle));
        cycles.chain(self.conflicts(names).map(|conflict| Fault {
            code: "conflict",
            title: conflict.title(),
            marks: conflict.marks(),
        }))
    }

    fn cycle_fault(&self, names: &Names, cycle: &[CycleStep]) -> Fault {
        let mut rules: Vec<String> =
            self.cycle_rules(cycle).into_iter().map(|rule| names.symbol(rule)).collect();
        if cycle.len() > MOST_CYCLE_STEPS {
            let left_out = format!("({} more)", cycle.len() - MOST_CYCLE_STEPS);
            rules.splice(MOST_CYCLE_STEPS..cycle.len(), [left_out]);
        }
        let mut marks = Vec::new();
        for step in cycle.iter().take(MOST_CYCLE_STEPS) {
            let Some(span) = step.span else { continue };
            let arc = names.network.arc(step.call);
            let caller = names.symbol(names.network.rule_of(arc.from));
            let place = match &step.behind[..] {
                [] => "first".to_owned(),
                behind => format!("after {}, which can be empty", names.symbols(behind)),
            };
            marks.push((span, format!("{caller} calls {} {place}", names.symbol(arc.symbol))));
        }
        let title = format!("Left recursion: {}", rules.join(" → "));
        Fault { code: "left-recursion", title, marks }
    }
}

fn reading(names: &Names, how: &str) -> String {
    let grammar = names.grammar;
    let terminals: TokenSet = grammar.terminals().collect();
    format!(
        "Read as {how}: {}, axiom {}, terminals {}.",
        count(grammar.rules.len(), "rule"),
        names.symbol(grammar.axiom()),
        names.short_set(&terminals, MOST_TERMINALS)
    )
}

fn sentence_case(phrase: &str) -> String {
    let mut letters = phrase.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl View for CheckView {
    fn document(&self) -> Document<'_> {
        self.whole()
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        json::check::write(self, out)
    }
}
