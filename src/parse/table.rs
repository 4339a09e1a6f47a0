//! The classical table-driven LL(1) parser: a stack of symbols, with expand and match moves.

use super::MOST_END_SHIFTS;
use super::outcome::{Cause, Run, SyntaxError};
use super::recorder::Recorder;
use super::trace::{Action, Entry, Stack};
use super::tree::Label;
use crate::analysis::bnf::{Classical, add_first};
use crate::analysis::lookahead::decisions::refuse_left_recursion;
use crate::analysis::settle::greedy_choice;
use crate::analysis::{TokenSet, Union};
use crate::grammar::{Diagnostic, Remedy, RuleId, Symbol, TerminalId, advice};
use crate::lexer::Window;

/// Refuses a table with a conflict, unless those are to be settled greedily.
pub(super) fn check(classical: &Classical, is_greedy: bool) -> Result<(), Diagnostic> {
    refuse_left_recursion(&classical.analysis)?;
    if is_greedy {
        return Ok(());
    }
    let Some(clash) = classical.clashes().into_iter().next() else { return Ok(()) };
    let grammar = classical.grammar();
    let rule = grammar.name(clash.rule);
    let tokens = grammar.some_of(clash.tokens.iter());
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
    window: &mut Window,
    mut recorder: Recorder,
) -> Result<Run, Diagnostic> {
    let grammar = classical.grammar();
    let mut stack = recorder.push(Stack::default(), Entry::Expected(grammar.axiom().into(), 0));
    let mut position = 0;
    let mut after_match = stack;
    let mut end_matches = 0;
    let mut output = Vec::new();
    let cause = loop {
        window.forget_before(position);
        let token = window.terminal(position).unwrap_or(grammar.end());
        let Some((Entry::Expected(symbol, depth), below)) = recorder.trace.split(stack) else {
            break (token != grammar.end()).then_some(Cause::LeftoverInput);
        };
        match symbol {
            Symbol::Terminal(terminal) if terminal != token || end_matches == MOST_END_SHIFTS => {
                break Some(Cause::Mismatch(terminal));
            }
            Symbol::Terminal(_) => {
                recorder.step(stack, position, Action::Match)?;
                recorder.grow(Label::Token(position as u32), depth);
                stack = below;
                if token == grammar.end() {
                    end_matches += 1;
                } else {
                    stack = recorder.commit(stack);
                    after_match = stack;
                    position += 1;
                }
            }
            Symbol::Rule(rule) => {
                let Some(production) = choose(classical, rule, token) else {
                    break Some(Cause::EmptyCell(rule));
                };
                recorder.step(stack, position, Action::Expand(production as u32))?;
                recorder.grow(Label::Rule(rule), depth);
                output.push(production as u32);
                stack = below;
                for &symbol in classical.productions[production].symbols.iter().rev() {
                    stack = recorder.push(stack, Entry::Expected(symbol, depth + 1));
                }
            }
        }
    };
    if cause.is_none() {
        recorder.step(stack, position, Action::Accept)?;
        let (tree, trace) = recorder.finish();
        return Ok(Run { trees: vec![tree], trace, output, ..Run::default() });
    }
    recorder.step(stack, position, Action::Error(0))?;
    let expected = expected(classical, &recorder, after_match);
    let errors = vec![SyntaxError { cause, ..SyntaxError::new(position, expected) }];
    Ok(Run { errors, trace: recorder.finish().1, output, ..Run::default() })
}

/// The production in a cell, or the greedy choice among several.
fn choose(classical: &Classical, rule: RuleId, token: TerminalId) -> Option<usize> {
    let begins_with_token = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => terminal == token,
        Symbol::Rule(inner) => classical.analysis.first(inner).contains(token),
    };
    let consumes = |index: usize| {
        classical.leading(&classical.productions[index].symbols).iter().any(begins_with_token)
    };
    greedy_choice(classical.cell(rule, token), |&index| consumes(index))
}

/// First of the symbols on `stack`, with the end marker if they are all nullable.
fn expected(classical: &Classical, recorder: &Recorder, stack: Stack) -> TokenSet {
    let mut expected = Union::default();
    for entry in recorder.trace.entries(stack) {
        if let Entry::Expected(symbol, _) = entry
            && !add_first(&classical.analysis, &[symbol], &mut expected)
        {
            return expected.take();
        }
    }
    expected.insert(classical.grammar().end());
    expected.take()
}
