//! The account of a rewrite: its steps, and the verdict on its result.

use crate::analysis::Analysis;
use crate::grammar::{Remedy, Wording, visible};
use crate::render::count;
use crate::render::messages::Messages;
use crate::rewrite::Rewritten;

/// The steps, and the conflicts, that are written out in a text. JSON has them all.
const MOST_LINES: usize = 200;

const FIXED: &str = "Fixed: the result is LL(1).";

/// What a rewrite came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// Only the notation was to change.
    Converted,
    /// Some steps were asked for, and not the search for an LL(1) grammar.
    Rewritten,
    AlreadyLl1,
    Fixed,
    NotFixed,
}

pub(crate) struct RewriteView {
    pub file: String,
    pub result: Rewritten,
    pub outcome: Outcome,
    pub warnings: Messages,
}

impl RewriteView {
    /// `lacks_table` is for a result in plain productions that is LL(1) only as a network.
    pub fn account(&self, lacks_table: bool, wording: &dyn Wording) -> String {
        let mut lines = first_lines(self.numbered_steps());
        let is_unchanged = self.result.steps.is_empty();
        match self.outcome {
            Outcome::Converted => {}
            Outcome::Rewritten => {
                if is_unchanged {
                    lines.push("Nothing had to change.".to_owned());
                }
                lines.push(if self.result.is_ll1 {
                    "The result is LL(1).".to_owned()
                } else {
                    let fix = wording.name(&Remedy::AlsoFix);
                    format!("The result is not LL(1); {fix} tries to make it so.")
                });
            }
            Outcome::AlreadyLl1 => lines.push(self.success("The grammar is LL(1) already.")),
            Outcome::Fixed => lines.push(self.success(FIXED)),
            Outcome::NotFixed => {
                let analysis = &self.result.analysis;
                lines.push(format!("Not fixed: {}, and {}:", self.reached(), remaining(analysis)));
                lines.extend(first_lines(faults(analysis)));
            }
        }
        if lacks_table {
            lines.push(format!(
                "That is as a network of machines; {} gives productions with an LL(1) table.",
                wording.name(&Remedy::FixAsBnf)
            ));
        }
        lines.iter().map(|line| format!("{}\n", visible(line))).collect()
    }

    /// The verdict of a search for an LL(1) grammar in a few words, and then every step.
    pub fn short_account(&self) -> Vec<String> {
        let verdict = if self.result.is_ll1 {
            self.success(FIXED)
        } else {
            format!("Not fixed: {}.", self.reached())
        };
        [vec![verdict], self.numbered_steps()].concat()
    }

    /// Any grammar without a sentence has an LL(1) form, which mends nothing.
    fn success(&self, message: &str) -> String {
        let analysis = &self.result.analysis;
        if analysis.is_productive(analysis.grammar().axiom()) {
            message.to_owned()
        } else {
            "The grammar has no sentence, so there is nothing to fix.".to_owned()
        }
    }

    fn numbered_steps(&self) -> Vec<String> {
        let steps = self.result.steps.iter().zip(1..);
        steps.map(|(step, number)| format!("{number}. {}", step.text)).collect()
    }

    fn reached(&self) -> &'static str {
        if self.result.steps.is_empty() { "no rewrite helped" } else { "this is the best result" }
    }
}

fn first_lines(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_LINES {
        let left_out = lines.len() - MOST_LINES;
        lines.truncate(MOST_LINES);
        lines.push(format!("… and {left_out} more"));
    }
    lines
}

fn remaining(analysis: &Analysis) -> String {
    match analysis.conflicts().len() {
        0 => "left recursion remains".to_owned(),
        1 => "1 conflict remains".to_owned(),
        several => format!("{} remain", count(several, "conflict")),
    }
}

fn faults(analysis: &Analysis) -> Vec<String> {
    let network = analysis.network();
    let grammar = analysis.grammar();
    let mut lines = Vec::new();
    for rule in analysis.left_recursive() {
        lines.push(format!("  {} is left-recursive", grammar.name(rule)));
    }
    for conflict in analysis.conflicts() {
        lines.push(format!(
            "  in {}, at state {}, on {}",
            grammar.name(network.rule_of(conflict.state)),
            network.state_name(conflict.state),
            grammar.some_of(conflict.tokens.iter())
        ));
    }
    lines
}
