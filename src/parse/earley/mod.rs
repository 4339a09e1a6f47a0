//! Earley's recognizer, which takes every grammar.

mod chart;
mod forest;
mod trees;

use super::outcome::{Run, SyntaxError, Vector};
use super::trace::{Action, Recorder, Trace};
use super::tree::{Label, Tree};
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lookahead::residuals::Residuals;
use crate::analysis::{Analysis, Move, TokenSet};
use crate::grammar::{Budget, Diagnostic, Span, Symbol, TerminalId};
use crate::lexer::{Token, UNMATCHED};
use chart::Chart;

pub(super) fn run(
    analysis: &Analysis,
    tokens: &[Token],
    most_trees: usize,
    is_traced: bool,
    job: &Budget,
) -> Result<Run, Diagnostic> {
    let chart = Chart::new(analysis, tokens, if is_traced { 0 } else { usize::MAX }, job)?;
    let mut run = Run { vector: is_traced.then(|| vector(&chart)), ..Run::default() };
    let position = chart.set();
    if position + 1 == tokens.len() && chart.roots().next().is_some() {
        run.tree_count = Some(chart.count_trees());
        run.trees = trees::first_trees(&chart, most_trees, job)?;
    } else {
        drop(chart);
        run.errors.push(SyntaxError::new(position, expected(analysis, &tokens[..position], job)?));
    }
    Ok(run)
}

fn vector(chart: &Chart) -> Vector {
    let ends = chart.sets.iter().skip(1).copied().chain([chart.items.len()]);
    let sets = chart.sets.iter().zip(ends).map(|(&start, end)| &chart.items[start..end]);
    sets.map(|set| set.iter().map(|item| (item.state, item.origin)).collect()).collect()
}

/// The tokens that can come after `prefix`. The shortcuts leave out whatever the next token rules
/// out, so the chart is built again with its last set in full.
fn expected(analysis: &Analysis, prefix: &[Token], job: &Budget) -> Result<TokenSet, Diagnostic> {
    let tokens = [prefix, &[Token { terminal: UNMATCHED, span: Span::default() }]].concat();
    let chart = Chart::new(analysis, &tokens, prefix.len(), job)?;
    let items = chart.items[chart.sets[chart.set()]..].iter();
    let expected = items.flat_map(|item| analysis.ini(item.state).iter());
    let end = chart.roots().next().map(|_| analysis.grammar().end());
    Ok(expected.chain(end).collect())
}

/// Up to `most` trees of a string of terminals. A leaf is the index of its terminal.
pub(crate) fn trees_of(analysis: &Analysis, sentence: &[TerminalId], most: usize) -> Vec<Tree> {
    let terminals = sentence.iter().copied().chain([analysis.grammar().end()]);
    let tokens: Vec<Token> =
        terminals.map(|terminal| Token { terminal, span: Span::default() }).collect();
    run(analysis, &tokens, most, false, &Budget::unlimited())
        .map(|run| run.trees)
        .unwrap_or_default()
}

/// A shortest sentence that starts with `prefix`, unless finding one takes long.
fn completed(analysis: &Analysis, prefix: &[Token], job: &Budget) -> Option<Vec<TerminalId>> {
    let mut residuals = Residuals::new(analysis, job.aside(Budget::THOROUGH / 4));
    let mut rest = residuals.start();
    for token in prefix {
        residuals.budget.spend(1).ok()?;
        rest = residuals.step(rest, token.terminal)?;
    }
    residuals.length(rest)?;
    let rest = Phrase::shortest(analysis, &residuals.shortest_symbols(rest));
    rest.is_whole().then(|| prefix.iter().map(|token| token.terminal).chain(rest.head).collect())
}

/// The moves that build the first tree of a run, as if each guess were right, so that it can be
/// stepped through. For a rejected input they follow some sentence as far as the error.
pub(super) fn replay(
    analysis: &Analysis,
    tokens: &[Token],
    run: &Run,
    mut recorder: Recorder,
    job: &Budget,
) -> Result<Option<Trace>, Diagnostic> {
    let network = analysis.network();
    let error = run.errors.first().map(|error| error.token);
    let nearest = error.and_then(|at| completed(analysis, &tokens[..at], job));
    let nearest = nearest.map(|sentence| trees_of(analysis, &sentence, 1));
    let tree = nearest.as_ref().unwrap_or(&run.trees).first();
    let nodes = tree.map_or(&[][..], |tree| &tree.nodes[1..]);
    let mut stack = recorder.start(network);
    let mut position = 0;
    // One more turn, without a node, makes the last returns.
    for (label, depth) in nodes.iter().map(|node| (Some(node.label), node.depth)).chain([(None, 1)])
    {
        if error == Some(position) {
            break;
        }
        while stack.height > depth {
            recorder.step(stack, position, Action::Take(Move::Return, 0))?;
            stack = recorder.apply(network, stack, Move::Return, None);
        }
        let symbol = match label {
            Some(Label::Rule(rule)) => Symbol::Rule(rule),
            Some(Label::Token(index)) => Symbol::Terminal(tokens[index as usize].terminal),
            _ => break,
        };
        let Some(state) = recorder.trace.active(stack) else { break };
        let Some(arc) = network.arcs(state).find(|arc| arc.symbol == symbol) else { break };
        recorder.step(stack, position, Action::Take(Move::along(arc), 0))?;
        stack = recorder.apply(network, stack, Move::along(arc), label);
        if arc.callee().is_none() && position + 1 < tokens.len() {
            position += 1;
        }
    }
    match error {
        Some(at) => recorder.step(stack, at, Action::Error(0))?,
        None => recorder.step(stack, position, Action::Accept)?,
    }
    Ok(recorder.finish().1)
}
