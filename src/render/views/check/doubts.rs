//! What the doubts of a reading mean for its verdict.

use crate::analysis::Analysis;
use crate::grammar::{Grammar, Remedy, Wording, visible};
use crate::notation::write::quoting_style;
use crate::render::Document;

/// The largest grammar that is printed as it was read, in rules and in bytes of their text.
const SMALL_RULES: usize = 12;
const SMALL_TEXT: usize = 1200;

/// The LL(1) verdicts under the readings that were not taken.
#[derive(Default)]
pub(crate) struct OtherVerdicts {
    /// For each doubt, the verdict under its other reading, if that has one.
    pub each: Vec<Option<bool>>,
    /// The remedies of all the doubts, if they change the verdict together though none does alone.
    pub opposite_together: Vec<Remedy>,
}

impl OtherVerdicts {
    /// For each other reading with the opposite verdict, the words that follow the verdict:
    /// `if e is a terminal; not LL(1) if it is the empty string (…)`.
    pub fn conditions(&self, analysis: &Analysis, wording: &dyn Wording) -> Vec<String> {
        let opposite = !analysis.is_ll1();
        let condition = |taken: &str, other: &str, remedies: &[Remedy]| {
            let settings: Vec<String> = remedies.iter().map(|it| wording.name(it)).collect();
            let verdict = class(opposite);
            let text = format!("if {taken}; {verdict} if {other} ({})", settings.join(" "));
            visible(&text).into_owned()
        };
        let mut shown: Vec<&[Remedy]> = Vec::new();
        let mut conditions = Vec::new();
        for ((_, doubt), &verdict) in analysis.grammar().doubts().zip(&self.each) {
            if verdict == Some(opposite) && !shown.contains(&doubt.remedies()) {
                shown.push(doubt.remedies());
                conditions.push(condition(doubt.taken(), doubt.other(), doubt.remedies()));
            }
        }
        if !self.opposite_together.is_empty() {
            let other = "each doubt goes the other way";
            conditions.push(condition("it is read as meant", other, &self.opposite_together));
        }
        conditions
    }
}

pub(crate) fn class(is_ll1: bool) -> &'static str {
    if is_ll1 { "LL(1)" } else { "not LL(1)" }
}

/// A small grammar whose reading has a doubt, with every terminal in quotes.
pub(crate) fn as_read(grammar: &Grammar) -> Document<'static> {
    let mut document = Document::default();
    let size = || grammar.rules.iter().flat_map(|it| &it.definitions).map(|it| it.range().len());
    if grammar.doubts().next().is_none()
        || grammar.rules.len() > SMALL_RULES
        || size().sum::<usize>() > SMALL_TEXT
        || grammar.rules.iter().any(|rule| rule.drawn.is_some())
        || quoting_style().check_length(grammar).is_err()
    {
        return document;
    }
    let rules: Vec<String> = grammar.rules().map(|it| quoting_style().rule(grammar, it)).collect();
    // A few counts or classes can stand for a long text.
    if rules.iter().map(String::len).sum::<usize>() <= 2 * SMALL_TEXT {
        let lines = rules.iter().flat_map(|rule| rule.lines());
        document.lines(lines.map(|line| visible(line).into_owned()).collect());
    }
    document
}
