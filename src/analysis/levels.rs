//! Turns a rule with operators into one rule for each level of precedence.
//!
//! An operand has a context: the alternative that is open on its left, and the operator that
//! follows it. An operator may stand at the operand's left edge only if it wins against the first,
//! and an alternative may end it only if it wins against the second. So each context selects some
//! alternatives, and gives their own operands a context in turn. Unlike the textbook's ladder,
//! this keeps `a * not b + c`, where a loose prefix follows a tight operator (Aasa 1995).
//!
//! Contexts that select the same trees are merged, as the states of an automaton are. A context
//! that allows all that a tighter one does then calls that one, which gives the ladder wherever
//! there is one.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Analysis;
use crate::grammar::{
    Budget, Diagnostic, Expr, ExprKind, Operands, OutOfBudget, Precedence, Resolution, RuleId,
    Symbol, TerminalId,
};

/// The work for one rule, in alternatives looked at.
const WORK: u64 = 20_000_000;

/// An alternative as precedence sees it.
#[derive(Clone, Copy)]
struct Operator {
    operands: Operands,
    /// The level with which it competes for its left operand, and for its right one.
    left_level: Option<usize>,
    right_level: Option<usize>,
}

/// The levels that compete for an operand from its two sides.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Context {
    before: Option<usize>,
    after: Option<usize>,
}

/// An alternative in a context, with the numbers of the contexts of its operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Use {
    alternative: usize,
    left: Option<usize>,
    right: Option<usize>,
}

impl Use {
    fn renumbered(self, numbers: &[usize]) -> Self {
        let number = |context: usize| numbers[context];
        Self { left: self.left.map(number), right: self.right.map(number), ..self }
    }
}

/// Whether precedence decides between every two operators of `rule`, and it has some that compete.
pub(crate) fn settles_operators(analysis: &Analysis, rule: RuleId) -> bool {
    let precedence = &analysis.grammar().precedence;
    if precedence.is_empty() {
        return false;
    }
    let operators = operators(analysis, rule);
    let levels = |level: fn(&Operator) -> Option<Option<usize>>| {
        let mut levels: Vec<Option<usize>> = operators.iter().filter_map(level).collect();
        levels.sort_unstable();
        levels.dedup();
        levels
    };
    let read = levels(|it| it.operands.right.then_some(it.right_level));
    let next = levels(|it| it.operands.left.then_some(it.left_level));
    // Two different levels always have a winner.
    let is_decided = |level: &Option<usize>| {
        level.is_some() && (!next.contains(level) || resolve(precedence, *level, *level).is_some())
    };
    !read.is_empty() && !next.is_empty() && !next.contains(&None) && read.iter().all(is_decided)
}

/// The alternatives of `rule` and of each tighter level, which are the rules from `first_helper`
/// on. `None` if precedence rules out no tree of it.
pub(crate) fn levels_of(
    analysis: &Analysis,
    rule: RuleId,
    first_helper: RuleId,
    job: &Budget,
) -> Result<Option<Vec<Vec<Expr>>>, Diagnostic> {
    let grammar = analysis.grammar();
    let written = &grammar[rule].alternatives;
    if !written.iter().any(|it| grammar.precedence.level_at(it.span).is_some()) {
        return Ok(None);
    }
    let refuse = |_: OutOfBudget| {
        let name = grammar.name(rule);
        Diagnostic::limit(format!("rule {name}: its levels of precedence pass the limit on work"))
            .at(grammar[rule].span)
    };
    let budget = &mut job.aside(WORK);
    let all = contexts(&grammar.precedence, &operators(analysis, rule), budget).map_err(refuse)?;
    let levels = merged(&all, budget).map_err(refuse)?;
    if levels.len() == 1 {
        return Ok(None);
    }
    let call = |level: usize| {
        let callee = if level == 0 { rule } else { RuleId::new(first_helper.index() + level - 1) };
        ExprKind::Symbol(callee.into())
    };
    let mut bodies = Vec::new();
    for (index, uses) in levels.iter().enumerate() {
        budget.spend(levels.len() * uses.len()).map_err(refuse)?;
        let is_part = |other: &usize| {
            let other = &levels[*other];
            !other.is_empty() && other.iter().all(|it| uses.binary_search(it).is_ok())
        };
        let tighter = (index + 1..levels.len()).find(is_part);
        let shared = tighter.map_or(&[][..], |level| &levels[level]);
        let own = uses.iter().filter(|it| shared.binary_search(it).is_err());
        let mut body: Vec<Expr> =
            own.map(|it| with_operands(&written[it.alternative], it, call)).collect();
        if let Some(level) = tighter {
            body.push(Expr { kind: call(level), span: grammar[rule].span });
        }
        bodies.push(body);
    }
    Ok(Some(bodies))
}

fn with_operands(alternative: &Expr, used: &Use, call: impl Fn(usize) -> ExprKind) -> Expr {
    let mut copy = alternative.clone();
    if let ExprKind::Sequence(items) = &mut copy.kind
        && let [first, .., last] = items.as_mut_slice()
    {
        for (operand, level) in [(first, used.left), (last, used.right)] {
            if let Some(level) = level {
                operand.kind = call(level);
            }
        }
    }
    copy
}

fn operators(analysis: &Analysis, rule: RuleId) -> Vec<Operator> {
    let grammar = analysis.grammar();
    let precedence = &grammar.precedence;
    let mut operators = Vec::new();
    for alternative in &grammar[rule].alternatives {
        let operands = Operands::of(alternative, rule);
        let right_level = precedence.level_at(alternative.span);
        let mut left_level = right_level;
        if operands.left && !precedence.is_by_order {
            let mut first = Vec::new();
            let rest = &alternative.children()[1..];
            let is_solid = rest.iter().any(|item| add_first(analysis, item, &mut first));
            left_level = precedence.common_level(first).filter(|_| is_solid);
        }
        operators.push(Operator { operands, left_level, right_level });
    }
    operators
}

/// Adds the terminals that `expr` can begin with, and tells whether it is never empty.
fn add_first(analysis: &Analysis, expr: &Expr, first: &mut Vec<TerminalId>) -> bool {
    match &expr.kind {
        ExprKind::Empty => false,
        ExprKind::Symbol(Symbol::Terminal(terminal)) => {
            first.push(*terminal);
            true
        }
        ExprKind::Symbol(Symbol::Rule(rule)) => {
            first.extend(analysis.first(*rule).iter());
            !analysis.is_nullable(*rule)
        }
        ExprKind::Sequence(items) => items.iter().any(|item| add_first(analysis, item, first)),
        ExprKind::Choice(options) => {
            let mut is_solid = true;
            for option in options {
                is_solid &= add_first(analysis, option, first);
            }
            is_solid
        }
        ExprKind::Repeat { body, min, .. } => add_first(analysis, body, first) && *min > 0,
    }
}

fn resolve(
    precedence: &Precedence,
    read: Option<usize>,
    next: Option<usize>,
) -> Option<Resolution> {
    precedence.resolve(read?, next?)
}

/// What each context allows, starting with the free one. Where precedence is silent, both stay.
fn contexts(
    precedence: &Precedence,
    operators: &[Operator],
    budget: &mut Budget,
) -> Result<Vec<Vec<Use>>, OutOfBudget> {
    let allows = |read, next, way| resolve(precedence, read, next).is_none_or(|it| it == way);
    let mut found = vec![Context::default()];
    let mut numbers = FxHashMap::from_iter([(Context::default(), 0)]);
    let mut all: Vec<Vec<Use>> = Vec::new();
    while let Some(&Context { before, after }) = found.get(all.len()) {
        // These are kept, so they cost more than a look.
        budget.spend(operators.len() * 8)?;
        let mut number = |context: Context| {
            *numbers.entry(context).or_insert_with(|| {
                found.push(context);
                found.len() - 1
            })
        };
        let mut uses = Vec::new();
        for (alternative, operator) in operators.iter().enumerate() {
            let &Operator { operands, left_level, right_level } = operator;
            if operands.left && !allows(before, left_level, Resolution::Shift)
                || operands.right && !allows(right_level, after, Resolution::Reduce)
            {
                continue;
            }
            let left = operands.left.then(|| number(Context { before, after: left_level }));
            let right = operands.right.then(|| number(Context { before: right_level, after }));
            uses.push(Use { alternative, left, right });
        }
        all.push(uses);
    }
    Ok(all)
}

/// One context of each class of equivalent ones, by Moore's refinement. The free one stays first,
/// and the others are in the order of how much they allow.
fn merged(all: &[Vec<Use>], budget: &mut Budget) -> Result<Vec<Vec<Use>>, OutOfBudget> {
    let renumbered = |uses: &[Use], numbers: &[usize]| -> Vec<Use> {
        uses.iter().map(|it| it.renumbered(numbers)).collect()
    };
    let mut class_of = vec![0; all.len()];
    let mut count = 1;
    loop {
        let mut classes: FxHashMap<Vec<Use>, usize> = FxHashMap::default();
        let mut refined = Vec::new();
        for uses in all {
            budget.spend(uses.len())?;
            let fresh = classes.len();
            refined.push(*classes.entry(renumbered(uses, &class_of)).or_insert(fresh));
        }
        class_of = refined;
        if std::mem::replace(&mut count, classes.len()) == classes.len() {
            break;
        }
    }
    let mut members: Vec<usize> = (0..all.len()).collect();
    members.sort_by_key(|&context| (Reverse(all[context].len()), class_of[context]));
    members.dedup_by_key(|context| class_of[*context]);
    let mut rank = vec![0; count];
    for (place, &context) in members.iter().enumerate() {
        rank[class_of[context]] = place;
    }
    let numbers: Vec<usize> = class_of.iter().map(|&class| rank[class]).collect();
    Ok(members.iter().map(|&context| renumbered(&all[context], &numbers)).collect())
}
