//! Earley's recognizer, which takes every grammar.

mod chart;
mod forest;

use super::outcome::{Run, SyntaxError};
use super::trace::{Action, Recorder, Trace};
use super::tree::{Label, Tree};
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lookahead::residuals::{Future, Futures};
use crate::analysis::{Analysis, Move};
use crate::grammar::Budget;
use crate::grammar::{Diagnostic, Span, Symbol, TerminalId};
use crate::lexer::Token;
use crate::network::StateId;
use chart::Chart;

/// For each set of the vector, its states with the sets in which their machines were entered.
pub(crate) type Vector = Vec<Vec<(StateId, u32)>>;

pub(super) fn run(
    analysis: &Analysis,
    tokens: &[Token],
    most_trees: usize,
    is_traced: bool,
) -> Result<Run, Diagnostic> {
    let mut chart = Chart::new(analysis, tokens, if is_traced { 0 } else { usize::MAX })?;
    let mut run = Run::default();
    let last = tokens.len() - 1;
    if chart.set() >= last && chart.roots().next().is_some() {
        run.tree_count = Some(chart.count_trees());
        run.trees = chart.trees(most_trees)?;
    } else {
        let position = chart.set().min(last);
        if !is_traced {
            // The shortcuts leave out what the wrong token rules out, which is what was expected.
            drop(chart);
            chart = Chart::new(analysis, tokens, position)?;
        }
        let items = chart.items[chart.sets[position]..].iter();
        let expected = items.flat_map(|item| analysis.ini(item.state).iter());
        let end = chart.roots().next().map(|_| analysis.grammar().end());
        run.errors.push(SyntaxError::new(position, expected.chain(end).collect()));
    }
    if is_traced {
        let ends = chart.sets.iter().skip(1).copied().chain([chart.items.len()]);
        let sets = chart.sets.iter().zip(ends).map(|(&start, end)| &chart.items[start..end]);
        run.vector = Some(
            sets.map(|set| set.iter().map(|item| (item.state, item.origin)).collect()).collect(),
        );
    }
    Ok(run)
}

/// Up to `most` trees of a string of terminals. A leaf is the index of its terminal.
pub(crate) fn trees_of(analysis: &Analysis, sentence: &[TerminalId], most: usize) -> Vec<Tree> {
    let terminals = sentence.iter().copied().chain([analysis.grammar().end()]);
    let tokens: Vec<Token> =
        terminals.map(|terminal| Token { terminal, span: Span::default() }).collect();
    run(analysis, &tokens, most, false).map(|run| run.trees).unwrap_or_default()
}

/// A shortest sentence that starts with `tokens`, unless finding one takes long.
fn completed(analysis: &Analysis, tokens: &[Token]) -> Option<Vec<TerminalId>> {
    let mut futures = Futures::new(analysis);
    futures.allow(Budget::THOROUGH / 4);
    let start = futures.rest_of_rule(analysis.network().start(), Future::END);
    let rest = tokens.iter().try_fold(start, |future, token| {
        futures.spend(1).ok()?;
        futures.step(future, token.terminal)
    })?;
    futures.length(rest)?;
    let rest = Phrase::shortest(analysis, &futures.shortest_symbols(rest));
    rest.is_whole().then(|| tokens.iter().map(|token| token.terminal).chain(rest.head).collect())
}

/// The moves that build the first tree of a run, as if each guess were right, so that it can be
/// stepped through. For a rejected input they follow some sentence as far as the error.
pub(super) fn replay(
    analysis: &Analysis,
    tokens: &[Token],
    run: &Run,
    mut recorder: Recorder,
) -> Result<Option<Trace>, Diagnostic> {
    let network = analysis.network();
    let mut stack = recorder.start(network);
    let error = run.errors.first().map(|error| error.token);
    let nearest = error
        .and_then(|at| completed(analysis, &tokens[..at]))
        .map(|sentence| trees_of(analysis, &sentence, 1));
    let mut position = 0;
    let nodes =
        nearest.as_ref().unwrap_or(&run.trees).iter().take(1).flat_map(|tree| &tree.nodes[1..]);
    for (label, depth) in nodes.map(|node| (Some(node.label), node.depth)).chain([(None, 1)]) {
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
        let mut arcs =
            recorder.trace.active(stack).into_iter().flat_map(|state| network.arcs(state));
        let Some(step) = arcs.find(|arc| arc.symbol == symbol).map(Move::along) else { break };
        recorder.step(stack, position, Action::Take(step, 0))?;
        stack = recorder.apply(network, stack, step, label);
        position = (position + usize::from(matches!(step, Move::Shift(_)))).min(tokens.len() - 1);
    }
    recorder.step(
        stack,
        error.unwrap_or(position),
        error.map_or(Action::Accept, |_| Action::Error(0)),
    )?;
    Ok(recorder.finish().1)
}
