//! The LL(1) verdict, with each conflict explained.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::search::monitored;
use super::{Format, Host, Loaded, Messages, Output, Search, classes};
use crate::analysis::classes::Classes;
use crate::analysis::explain::review::Review;
use crate::analysis::explain::triage;
use crate::analysis::{Analysis, Conflict};
use crate::grammar::{Diagnostic, Error, Place, RuleId, Span, TerminalId};
use crate::lexer::{Lexer, shadowed_tokens, spellings};
use crate::parse::{Tree, trees_of};
use crate::render::views::View;
use crate::render::views::check::CheckView;
use crate::render::views::check::digest::Digest;
pub use crate::render::views::classes::ClassVerdict;
use crate::rewrite::quick_fix_within;

/// Conflicts written out on a page; a generated grammar can have thousands.
const MOST_CONFLICTS: usize = 500;
/// The trees of one ambiguous sentence can take a pass over the whole network.
const STATES_FOR_TREES: usize = 500_000;

/// What to find out beyond the LL(1) verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// With a k, the question is whether the grammar is strong LL(k).
    pub search: Search,
    /// Tell which of the LL and LR classes it belongs to. In a text they replace the conflicts.
    pub classes: bool,
    /// The names of the rules whose conflicts are written; none stands for all. The verdict is
    /// about the whole grammar in any case.
    pub rules: Vec<String>,
    /// Write every conflict in full. Otherwise a text gives many as a table and the worst few.
    pub all: bool,
}

/// The verdict on a grammar, and the reasons for it.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Check {
    pub(super) view: CheckView,
}

/// What is known of one conflict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation<'a> {
    /// Its state, its tokens and its moves.
    pub conflict: &'a Conflict,
    /// For each of those moves, where it is written.
    pub places: Vec<Vec<Place>>,
    /// The tokens of lookahead that settle it, if a number was found.
    pub needs: Option<usize>,
    /// A sentence with two trees, if one was found.
    pub ambiguous_sentence: Option<&'a [TerminalId]>,
    /// Those trees, unless the grammar is so large that they were left out.
    pub trees: &'a [Tree],
}

/// Checks a grammar. A grammar that is not LL(1) is a result, not an error.
///
/// # Errors
/// The k is out of range, a rule is unknown, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Check, Error> {
    let rules =
        if request.rules.is_empty() { Vec::new() } else { grammar.rules_named(&request.rules)? };
    let mut view = view(grammar, &request.search, None, host)?;
    view.digest = digest(&view, rules, request.all, host)?;
    if request.classes {
        let analysis = grammar.analysis();
        let most_states = analysis.grammar().limits.states;
        let evidence = monitored(host, |job| Classes::new(analysis, most_states, job))?;
        view.classes = Some(classes::verdicts(analysis, &view.review, &evidence));
    }
    Ok(Check { view })
}

/// Sorts the faults of `rules`, or of the whole grammar if there are none, for a text.
fn digest(
    view: &CheckView,
    mut rules: Vec<RuleId>,
    all: bool,
    host: &dyn Host,
) -> Result<Digest, Error> {
    let CheckView { analysis, review, trees, .. } = view;
    rules.sort_unstable_by_key(|rule| rule.index());
    let mut digest = Digest { is_complete: all || !rules.is_empty(), rules, ..Digest::default() };
    let is_ambiguous = |conflict: usize| trees[conflict].len() > 1;
    digest.groups = triage::groups(analysis, review, &|rule| digest.covers(rule), &is_ambiguous);
    let tokens = example_tokens(review);
    digest.spellings = monitored(host, |job| spellings(analysis.grammar(), &tokens, job))?;
    Ok(digest)
}

fn example_tokens(review: &Review) -> Vec<TerminalId> {
    let mut tokens = Vec::new();
    for explanation in &review.explanations {
        tokens.extend(explanation.ambiguous.iter().flatten());
        let Some(example) = &explanation.example else { continue };
        for phrase in [&example.prefix, &example.rests[0].1, &example.rests[1].1] {
            tokens.extend(phrase.head.iter().chain(&phrase.tail));
        }
    }
    tokens
}

/// Gathers what there is to say about a grammar. `lexer` is its lexer, if that is built already.
pub(super) fn view(
    grammar: &Loaded,
    search: &Search,
    lexer: Option<&Lexer>,
    host: &dyn Host,
) -> Result<CheckView, Error> {
    let analysis = grammar.analysis();
    let mut warnings = grammar.diagnostics(|_| true);
    warnings.extend(shadowed_tokens(analysis.grammar(), lexer));
    let other_verdicts = super::other_readings::verdicts(grammar, host)?;
    search.run(host, |budget| {
        let review = Review::new(analysis, search.k, budget);
        CheckView {
            analysis: analysis.clone(),
            trees: ambiguous_trees(analysis, &review),
            review,
            warnings: grammar.as_warnings(warnings),
            other_verdicts,
            classes: None,
            is_fixable: !analysis.is_ll1() && quick_fix_within(analysis, budget),
            most_conflicts: MOST_CONFLICTS,
            digest: Digest::default(),
            wording: host.wording(),
        }
    })
}

/// For each conflict, two trees of its ambiguous sentence, for as many as can be afforded.
fn ambiguous_trees(analysis: &Arc<Analysis>, review: &Review) -> Vec<Vec<Tree>> {
    let mut affordable = (STATES_FOR_TREES / analysis.network().state_count()).max(1);
    let mut trees = Vec::new();
    for explanation in &review.explanations {
        match &explanation.ambiguous {
            Some(sentence) if affordable > 0 => {
                affordable -= 1;
                trees.push(trees_of(analysis, sentence, 2));
            }
            _ => trees.push(Vec::new()),
        }
    }
    trees
}

impl Check {
    /// Whether the grammar is LL(1), or strong LL(k) if a k was asked for. `None` if the budget ran
    /// out before that was known.
    pub fn answer(&self) -> Option<bool> {
        self.view.review.verdict()
    }

    /// The answer in a line of words, such as `not LL(1): 2 conflicts`.
    pub fn verdict(&self) -> String {
        self.view.verdict()
    }

    /// The least k for which it is strong LL(k), if the search found one.
    pub fn least_strong_k(&self) -> Option<usize> {
        self.view.review.lookahead.least_strong_k()
    }

    /// The least k for which it is LL(k) with calling contexts, which is sought if a k is asked for.
    pub fn least_k(&self) -> Option<usize> {
        self.view.review.k.and(self.view.review.lookahead.least_k())
    }

    /// Whether a quick search found an equivalent grammar that is LL(1).
    pub fn is_fixable(&self) -> bool {
        self.view.is_fixable
    }

    /// One for each of [`Analysis::conflicts`].
    pub fn explanations(&self) -> impl Iterator<Item = Explanation<'_>> {
        let CheckView { analysis, review, trees, .. } = &self.view;
        let source = &analysis.grammar().source;
        let places = |spans: &Vec<Span>| spans.iter().map(|&span| source.place(span)).collect();
        analysis.conflicts().iter().enumerate().map(move |(index, conflict)| Explanation {
            conflict,
            places: review.explanations[index].origins.iter().map(places).collect(),
            needs: review.lookahead.needs[index].tokens(),
            ambiguous_sentence: review.explanations[index].ambiguous.as_deref(),
            trees: &trees[index],
        })
    }

    /// The verdict for each class, if they were asked for.
    pub fn classes(&self) -> &[ClassVerdict] {
        self.view.classes.as_deref().unwrap_or_default()
    }

    /// Each doubt of the reading, with the LL(1) verdict under its other reading if that has one.
    pub fn doubts(&self) -> impl Iterator<Item = (&Diagnostic, Option<bool>)> {
        let warnings = self.view.analysis.grammar().doubts().map(|(warning, _)| warning);
        warnings.zip(self.view.other_verdicts.each.iter().copied())
    }

    /// What may have been misread, and what is legal but probably a mistake.
    pub fn warnings(&self) -> &Messages {
        &self.view.warnings
    }
}

impl Output for Check {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.view.write(format, out)
    }
}
