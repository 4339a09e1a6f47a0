//! The classical table-driven LL(1) parser: a stack of symbols, with expand and match moves.

use super::outcome::{Cause, Run, SyntaxError};
use super::trace::{Action, Entry, Recorder, Stack};
use super::tree::Label;
use crate::analysis::bnf::{Classical, add_first};
use crate::analysis::lookahead::decisions::refuse_left_recursion;
use crate::analysis::{TokenSet, Union};
use crate::grammar::{Diagnostic, Remedy, RuleId, Symbol, TerminalId, advice};
use crate::lexer::Token;

/// Refuses a table with a conflict, unless those are to be settled greedily.
pub(super) fn check(classical: &Classical, is_greedy: bool) -> Result<(), Diagnostic> {
    refuse_left_recursion(&classical.analysis)?;
    let Some(clash) = classical.clashes().into_iter().find(|_| !is_greedy) else { return Ok(()) };
    let grammar = classical.grammar();
    let (rule, tokens) = (grammar.name(clash.rule), grammar.some_of(clash.tokens.iter()));
    Err(Diagnostic::new(
        "conflict",
        format!("the LL(1) table has a conflict in row {rule} under {tokens}"),
    )
    .at(classical.productions[clash.productions[0]].span)
    .with_hint(advice![
        Remedy::Table("ll1"),
        " shows it; ",
        Remedy::Greedy,
        " settles it in favour of reading on"
    ]))
}

pub(super) fn run(
    classical: &Classical,
    tokens: &[Token],
    mut recorder: Recorder,
) -> Result<Run, Diagnostic> {
    let grammar = classical.grammar();
    let mut stack = recorder.push(Stack::default(), Entry::Expected(grammar.axiom().into(), 0));
    let (mut position, mut after_match) = (0, stack);
    let mut output = Vec::new();
    let cause = loop {
        let token = tokens[position].terminal;
        let Some((Entry::Expected(symbol, depth), below)) = recorder.trace.split(stack) else {
            break (token != grammar.end()).then_some(Cause::LeftoverInput);
        };
        match symbol {
            Symbol::Terminal(terminal) if terminal != token => {
                break Some(Cause::Mismatch(terminal));
            }
            Symbol::Terminal(_) => {
                recorder.step(stack, position, Action::Match)?;
                recorder.grow(Label::Token(position as u32), depth);
                (stack, after_match, position) =
                    (below, below, (position + 1).min(tokens.len() - 1));
            }
            Symbol::Rule(rule) => {
                let Some(production) = choose(classical, rule, token) else {
                    break Some(Cause::EmptyCell(rule));
                };
                recorder.step(stack, position, Action::Expand(production as u32))?;
                recorder.grow(Label::Rule(rule), depth);
                output.push(production as u32);
                let symbols = classical.productions[production].symbols.iter().rev();
                stack = symbols.fold(below, |stack, &symbol| {
                    recorder.push(stack, Entry::Expected(symbol, depth + 1))
                });
            }
        }
    };
    recorder.step(
        stack,
        position,
        if cause.is_some() { Action::Error(0) } else { Action::Accept },
    )?;
    let error = cause.map(|cause| SyntaxError {
        cause: Some(cause),
        ..SyntaxError::new(position, expected(classical, &recorder, after_match))
    });
    let (tree, trace) = recorder.finish();
    let trees = Vec::from_iter(error.is_none().then_some(tree));
    Ok(Run { errors: Vec::from_iter(error), trees, trace, output, ..Run::default() })
}

/// Of several productions in a cell, the first that consumes the token, or else the first.
fn choose(classical: &Classical, rule: RuleId, token: TerminalId) -> Option<usize> {
    let consumes = |&index: &usize| {
        classical.leading(&classical.productions[index].symbols).iter().any(
            |symbol| match *symbol {
                Symbol::Terminal(terminal) => terminal == token,
                Symbol::Rule(inner) => classical.analysis.first(inner).contains(token),
            },
        )
    };
    classical.cell(rule, token).min_by_key(|index| !consumes(index))
}

fn expected(classical: &Classical, recorder: &Recorder, stack: Stack) -> TokenSet {
    let mut expected = Union::default();
    let passes = |entry| matches!(entry, Entry::Expected(s, _) if add_first(&classical.analysis, &[s], &mut expected));
    if recorder.trace.entries(stack).all(passes) {
        expected.insert(classical.grammar().end());
    }
    expected.take()
}
