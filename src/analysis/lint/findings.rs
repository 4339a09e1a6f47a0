//! What is legal in a grammar but probably a mistake.

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::grammar::{Expr, ExprKind, RuleId, Span, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Unreachable(RuleId),
    Unproductive(RuleId),
    EmptyLanguage,
    NullableRepetition { rule: RuleId, span: Span },
    RepeatedAlternative { rule: RuleId, span: Span },
}

pub(crate) fn findings(analysis: &Analysis) -> Vec<Finding> {
    let grammar = analysis.grammar();
    let mut found = Vec::new();
    if !analysis.is_productive(grammar.axiom()) {
        found.push(Finding::EmptyLanguage);
    }
    found.extend(analysis.unproductive().map(Finding::Unproductive));
    found.extend(analysis.unreachable().map(Finding::Unreachable));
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

/// Notes what is odd within `expr`, and tells whether it is nullable.
fn inspect(analysis: &Analysis, rule: RuleId, expr: &Expr, found: &mut Vec<Finding>) -> bool {
    let children = expr.children();
    let mut nullable = 0;
    for child in children {
        let is_nullable = match child.kind {
            ExprKind::Symbol(symbol) => is_nullable(analysis, symbol),
            _ => inspect(analysis, rule, child, found),
        };
        nullable += usize::from(is_nullable);
    }
    match expr.kind {
        ExprKind::Empty => true,
        ExprKind::Symbol(symbol) => is_nullable(analysis, symbol),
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

fn is_nullable(analysis: &Analysis, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Rule(callee) if analysis.is_nullable(callee))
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
