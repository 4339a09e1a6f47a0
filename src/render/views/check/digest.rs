//! The faults as `check` writes them: a few as they come, and many under a table of them all.

use std::cmp::Reverse;

use super::CheckView;
use crate::analysis::TokenSet;
use crate::analysis::explain::triage::{Cause, Group};
use crate::grammar::{Remedy, RuleId, TerminalId};
use crate::render::excerpt::excerpt;
use crate::render::views::conflict::ConflictView;
use crate::render::{Document, Names, Table, count};

/// The most conflicts that need no table.
const HANDFUL: usize = 6;
/// How much is written unless all is asked for: the rows of the table, and those shown in full.
const MOST_ROWS: usize = 60;
const ROWS_IN_FULL: usize = 3;
/// How much a cell of the table lists.
const MOST_RULES: usize = 2;
const MOST_TOKENS: usize = 2;
const MOST_LINES: usize = 3;

/// Which faults are asked for, and what is needed to write them.
#[derive(Default)]
pub(crate) struct Digest {
    /// In the order of the grammar; none stands for all.
    pub rules: Vec<RuleId>,
    /// Whether each conflict of those rules is written in full, however many there are.
    pub is_complete: bool,
    /// The faults of those rules, worst first.
    pub groups: Vec<Group>,
    /// The texts that stand for tokens in the examples.
    pub spellings: Vec<(TerminalId, String)>,
}

impl Digest {
    pub fn covers(&self, rule: RuleId) -> bool {
        self.rules.is_empty()
            || self.rules.binary_search_by_key(&rule.index(), |it| it.index()).is_ok()
    }
}

pub(super) fn document(check: &CheckView) -> Document<'static> {
    let network = check.analysis.network();
    let digest = &check.digest;
    let mut writer = Writer {
        check,
        names: Names::new(network),
        spelled: Names::new(network).with_spellings(&digest.spellings),
        document: Document::default(),
    };
    let total = conflicts_in(&digest.groups);
    if !digest.rules.is_empty() {
        writer.add_choice(total);
    }
    if total <= HANDFUL {
        writer.add_in_order();
    } else if digest.is_complete {
        writer.add_table(usize::MAX);
        for group in &digest.groups {
            writer.add_group(group, usize::MAX);
        }
    } else {
        writer.add_table(MOST_ROWS);
        writer.add_worst(total);
    }
    writer.document
}

struct Writer<'a> {
    check: &'a CheckView,
    names: Names<'a>,
    /// The names for sentences.
    spelled: Names<'a>,
    document: Document<'static>,
}

impl Writer<'_> {
    /// Says how many of the whole grammar's conflicts the chosen rules have.
    fn add_choice(&mut self, total: usize) {
        let rules = self.rule_list(&self.check.digest.rules, usize::MAX);
        self.document.paragraph(match total {
            0 => format!("There is no conflict in {rules}."),
            _ => {
                let all = self.check.analysis.conflicts().len();
                format!("Conflicts in {rules}: {total} of the grammar's {all}.")
            }
        });
    }

    /// Left recursion and then the conflicts, each in the order of the grammar.
    fn add_in_order(&mut self) {
        let mut cycles = Vec::new();
        let mut conflicts = Vec::new();
        for group in &self.check.digest.groups {
            cycles.extend(&group.cycles);
            conflicts.extend(&group.conflicts);
        }
        cycles.sort_unstable();
        conflicts.sort_unstable();
        self.add_faults(&cycles, &conflicts);
    }

    /// One conflict for each of the first rows of the table, and the way to the others.
    fn add_worst(&mut self, total: usize) {
        let mut shown = 0;
        for group in self.check.digest.groups.iter().take(ROWS_IN_FULL) {
            self.add_group(group, 1);
            shown += group.conflicts.len().min(1);
        }
        let wording = &self.check.wording;
        self.document.heading(format!(
            "{} not shown; {} picks the rules to show, and {} has them all",
            count(total - shown, "more conflict"),
            wording.quoted(&Remedy::ChooseRules),
            wording.name(&Remedy::AllConflicts)
        ));
    }

    fn add_group(&mut self, group: &Group, most_conflicts: usize) {
        let shown = group.conflicts.len().min(most_conflicts);
        self.add_faults(&group.cycles, &group.conflicts[..shown]);
    }

    fn add_faults(&mut self, cycles: &[usize], conflicts: &[usize]) {
        let CheckView { analysis, review, trees, .. } = self.check;
        for &index in cycles {
            let fault = self.check.cycle_fault(&self.names, &review.cycles[index]);
            self.document.heading(fault.title);
            self.document.lines(excerpt(&self.names.grammar.source, &fault.marks));
        }
        for &index in conflicts {
            let mut view = ConflictView::new(analysis, &self.names, review, &trees[index], index);
            view.spelled = &self.spelled;
            self.document.append(view.document());
        }
    }

    fn add_table(&mut self, most_rows: usize) {
        let groups = &self.check.digest.groups;
        let mut table = Table::new(["Rule", "Cause", "Conflicts", "Lines", "On"]);
        for group in groups.iter().take(most_rows) {
            table.row(self.row(group));
        }
        self.document.heading("Conflicts by rule and cause, worst first");
        self.document.table(table);
        if let Some(rest) = groups.get(most_rows..).filter(|rest| !rest.is_empty()) {
            let conflicts = count(conflicts_in(rest), "conflict");
            self.document
                .paragraph(format!("And {conflicts} in {}.", count(rest.len(), "more row")));
        }
        let mut totals = Vec::new();
        for alike in groups.chunk_by(|a, b| a.cause == b.cause) {
            totals.push(format!("{} ({})", cause(alike[0].cause), conflicts_in(alike)));
        }
        self.document.paragraph(format!("In all: {}.", totals.join("; ")));
    }

    fn row(&self, group: &Group) -> [String; 5] {
        let conflicts = self.check.analysis.conflicts();
        let tokens: TokenSet =
            group.conflicts.iter().flat_map(|&index| conflicts[index].tokens.iter()).collect();
        [
            self.rule_list(&group.rules, MOST_RULES),
            cause(group.cause),
            group.conflicts.len().to_string(),
            self.lines(group),
            self.names.short_set(&tokens, MOST_TOKENS),
        ]
    }

    /// For each conflict, the first line on which one of its moves is written.
    fn lines(&self, group: &Group) -> String {
        let mut lines = Vec::new();
        for &index in &group.conflicts {
            let origins = self.check.review.explanations[index].origins.iter().flatten();
            lines.extend(origins.min().map(|&span| self.names.grammar.source.place(span).line));
        }
        lines.sort_unstable();
        lines.dedup();
        let mut shown: Vec<String> = lines.iter().take(MOST_LINES).map(usize::to_string).collect();
        if lines.len() > MOST_LINES {
            shown.push("…".to_owned());
        }
        shown.join(", ")
    }

    fn rule_list(&self, rules: &[RuleId], most: usize) -> String {
        let mut shown: Vec<String> =
            rules.iter().take(most).map(|&rule| self.names.symbol(rule)).collect();
        if rules.len() > most {
            shown.push(format!("{} more", rules.len() - most));
        }
        shown.join(", ")
    }
}

fn conflicts_in(groups: &[Group]) -> usize {
    groups.iter().map(|group| group.conflicts.len()).sum()
}

fn cause(cause: Cause) -> String {
    match cause {
        Cause::Ambiguity => "ambiguous".to_owned(),
        Cause::AmbiguousLeftRecursion => "left recursion, ambiguous".to_owned(),
        Cause::LeftRecursion => "left recursion".to_owned(),
        Cause::Unbounded => "no k is enough".to_owned(),
        Cause::MoreThan(Reverse(tried)) => format!("needs over {}", count(tried, "token")),
        Cause::Scan => "scanning ahead decides".to_owned(),
        Cause::Tokens(Reverse(k)) => format!("needs {k} tokens"),
        Cause::Operators => "operators with precedence".to_owned(),
    }
}
