//! What is legal in a grammar but probably a mistake.

use rustc_hash::FxHashSet;

use super::spelling::{misspellings, undefined_capitals};
use crate::analysis::Analysis;
use crate::analysis::ll1::calls::call_graph;
use crate::grammar::{Expr, ExprKind, RuleId, Span, Symbol, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// `root` is a likelier axiom, with the number of rules that it reaches.
    Unreachable {
        rule: RuleId,
        root: Option<(RuleId, usize)>,
    },
    Unproductive(RuleId),
    EmptyLanguage,
    NullableRepetition {
        rule: RuleId,
        span: Span,
    },
    RepeatedAlternative {
        rule: RuleId,
        span: Span,
    },
    /// `meant` is a rule or a declared token.
    Misspelt {
        name: TerminalId,
        meant: Symbol,
    },
    /// A capital letter with no rule, where capital letters are the rules.
    Undefined(TerminalId),
}

pub(crate) fn findings(analysis: &Analysis) -> Vec<Finding> {
    let grammar = analysis.grammar();
    let mut found = misspellings(analysis);
    found.extend(undefined_capitals(grammar));
    if !analysis.is_productive(grammar.axiom()) {
        found.push(Finding::EmptyLanguage);
    }
    found.extend(analysis.unproductive().map(Finding::Unproductive));
    if analysis.unreachable().next().is_some() {
        let root = likelier_axiom(analysis);
        found.extend(analysis.unreachable().map(|rule| Finding::Unreachable { rule, root }));
    }
    for rule in grammar.rules() {
        let alternatives = &grammar[rule].alternatives;
        note_repeats(rule, alternatives, &mut found);
        for alternative in alternatives {
            inspect(analysis, rule, alternative, &mut found);
        }
    }
    found.dedup();
    found
}

/// A rule that reaches every other one; or, in a large grammar, most of them and far more than the
/// axiom does.
fn likelier_axiom(analysis: &Analysis) -> Option<(RuleId, usize)> {
    const LARGE: usize = 10;
    const MOST_TRIES: usize = 20;
    let total = analysis.grammar().rules.len();
    let graph = call_graph(analysis.network());
    // Only the last group can reach all the others.
    let last = graph.components().last()?.into_iter().min().map(RuleId::new);
    let uncalled = analysis.unreachable().filter(|&rule| analysis.calls.sites(rule).is_empty());
    let reach = |rule: RuleId| (rule, graph.reached_from(rule.index()).count_ones(..));
    let (rule, reached) =
        uncalled.take(MOST_TRIES).chain(last).map(reach).max_by_key(|best| best.1)?;
    let by_axiom = total - analysis.unreachable().count();
    (reached == total || reached >= LARGE.max(total / 2).max(2 * by_axiom))
        .then_some((rule, reached))
}

/// Notes what is odd within `expr`, and tells whether it is nullable.
fn inspect(analysis: &Analysis, rule: RuleId, expr: &Expr, found: &mut Vec<Finding>) -> bool {
    let children = expr.children();
    let mut nullable = 0;
    for child in children {
        if inspect(analysis, rule, child, found) {
            nullable += 1;
        }
    }
    match expr.kind {
        ExprKind::Empty => true,
        ExprKind::Symbol(Symbol::Terminal(_)) => false,
        ExprKind::Symbol(Symbol::Rule(callee)) => analysis.is_nullable(callee),
        ExprKind::Sequence(_) => nullable == children.len(),
        ExprKind::Choice(_) => {
            note_repeats(rule, children, found);
            nullable > 0
        }
        ExprKind::Repeat { min, max, .. } => {
            if nullable > 0 && max.is_none() {
                found.push(Finding::NullableRepetition { rule, span: expr.span });
            }
            nullable > 0 || min == 0
        }
    }
}

fn note_repeats(rule: RuleId, options: &[Expr], found: &mut Vec<Finding>) {
    /// Up to here, comparing every pair is quicker than hashing.
    const FEW: usize = 8;
    let mut seen = FxHashSet::default();
    for (index, option) in options.iter().enumerate() {
        let is_repeat = if options.len() <= FEW {
            options[..index].contains(option)
        } else {
            !seen.insert(option)
        };
        if is_repeat {
            found.push(Finding::RepeatedAlternative { rule, span: option.span });
        }
    }
}
