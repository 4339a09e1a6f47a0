//! Earley's recognizer, which takes every grammar.
//!
//! It comes in three forms. The [`chart`] keeps every derivation, so that trees can be read off it.
//! The [`lean`] one gives only the verdict and the number of trees, and forgets what it has read.
//! The [`vector`] is the textbook's, for a trace.

mod chart;
mod count;
mod empty;
mod forest;
pub(super) mod lean;
mod trees;
mod vector;

use super::Detail;
use super::outcome::{Run, SyntaxError};
use super::precedence::Levelled;
use super::recorder::Recorder;
use super::trace::Action;
use super::tree::Tree;
use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{Budget, Diagnostic, TerminalId};
use crate::lexer::UNMATCHED;
use chart::Chart;
pub(crate) use vector::{Pair, Vector, Way};

/// With `levelled`, only the trees that precedence selects count.
pub(super) fn run(
    written: &Analysis,
    levelled: Option<&Levelled>,
    tokens: &[TerminalId],
    most_trees: usize,
    job: &Budget,
) -> Result<Run, Diagnostic> {
    let analysis = levelled.map_or(written, |levelled| &levelled.analysis);
    let chart = Chart::new(analysis, tokens, usize::MAX, job)?;
    let mut run = Run::default();
    if chart.accepts() {
        run.tree_count = Some(chart.count_trees());
        run.trees = trees::first_trees(&chart, most_trees, job)?;
        if let Some(levelled) = levelled {
            run.trees = run.trees.iter().map(|tree| levelled.as_written(tree)).collect();
        }
    } else {
        let position = chart.set();
        drop(chart);
        run.errors.push(SyntaxError::new(position, expected(analysis, &tokens[..position], job)?));
    }
    Ok(run)
}

/// A run with the textbook's vector, in which the pairs of the first tree are marked.
pub(super) fn run_traced(
    analysis: &Analysis,
    levelled: Option<&Levelled>,
    tokens: &[TerminalId],
    most_trees: usize,
    detail: Detail,
    job: &Budget,
) -> Result<Run, Diagnostic> {
    let mut traced = match run(analysis, levelled, tokens, most_trees.max(1), job) {
        // A tree that is too large is no obstacle if only the vector was asked for.
        Err(_) if most_trees == 0 => run(analysis, levelled, tokens, 0, job)?,
        outcome => outcome?,
    };
    let tree = traced.trees.first();
    // The vector is that of the rules as written, which may read on where precedence stops.
    let mut tokens = tokens.to_vec();
    if let Some(error) = traced.errors.first().filter(|error| error.token + 1 < tokens.len())
        && levelled.is_some()
    {
        tokens[error.token] = UNMATCHED;
    }
    let vector = Vector::new(analysis, &tokens, tree, job)?;
    if detail == Detail::Steps {
        let verdict = if traced.errors.is_empty() { Action::Accept } else { Action::Error(0) };
        let recorder = Recorder::new(detail, true, analysis.grammar().limits.steps);
        traced.trace = Some(vector.steps(tree, verdict, recorder)?);
    }
    traced.vector = Some(vector);
    Ok(traced)
}

/// The tokens that can come after `prefix`. The shortcuts leave out whatever the next token rules
/// out, so the chart is built again with its last set in full.
fn expected(
    analysis: &Analysis,
    prefix: &[TerminalId],
    job: &Budget,
) -> Result<TokenSet, Diagnostic> {
    let tokens = [prefix, &[UNMATCHED]].concat();
    let chart = Chart::new(analysis, &tokens, prefix.len(), job)?;
    let items = chart.items[chart.sets[chart.set()]..].iter();
    let expected = items.flat_map(|item| analysis.ini(item.state).iter());
    let end = chart.roots().next().map(|_| analysis.grammar().end());
    Ok(expected.chain(end).collect())
}

/// Up to `most` trees of a string of terminals. A leaf is the index of its terminal.
pub(crate) fn trees_of(analysis: &Analysis, sentence: &[TerminalId], most: usize) -> Vec<Tree> {
    let tokens = [sentence, &[analysis.grammar().end()]].concat();
    let job = Budget::unlimited();
    match Chart::new(analysis, &tokens, usize::MAX, &job) {
        Ok(chart) if chart.accepts() => trees::first_trees(&chart, most, &job).unwrap_or_default(),
        _ => Vec::new(),
    }
}
