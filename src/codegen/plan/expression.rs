//! The textbook translation of an expression: `if` for a choice, `while` for a repetition.
//!
//! It applies where no token can be read in two ways within the rule. The machine then has the
//! same single way to read each token, so the two agree, greedy choices included.

use super::{Block, Purpose, Statement, Test};
use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{Expr, ExprKind, RuleId, Symbol};

/// The body of `rule`, unless its expression needs merging, or it was given as a machine.
pub(super) fn translate(analysis: &Analysis, rule: RuleId, purpose: Purpose) -> Option<Block> {
    let end = After { tokens: TokenSet::default(), can_return: true };
    let alternatives = &analysis.grammar()[rule].alternatives;
    Some(Translator { analysis, rule, purpose }.choice(alternatives, &end)?.block)
}

/// What can come after a part of the rule, within the rule.
#[derive(Clone)]
struct After {
    tokens: TokenSet,
    can_return: bool,
}

/// The code for a subexpression, and what the code around it must know of that.
struct Part {
    block: Block,
    first: TokenSet,
    is_nullable: bool,
}

struct Translator<'a> {
    analysis: &'a Analysis,
    rule: RuleId,
    purpose: Purpose,
}

fn union<'a>(sets: impl IntoIterator<Item = &'a TokenSet>) -> TokenSet {
    let mut union = Union::default();
    for set in sets {
        union.add(set);
    }
    union.take()
}

impl Translator<'_> {
    fn part(&self, expr: &Expr, after: &After) -> Option<Part> {
        match &expr.kind {
            ExprKind::Empty => self.sequence(&[], after),
            ExprKind::Symbol(Symbol::Terminal(terminal)) => {
                let first = TokenSet::from_iter([*terminal]);
                Some(Part {
                    block: vec![Statement::Expect(first.clone())],
                    first,
                    is_nullable: false,
                })
            }
            ExprKind::Symbol(Symbol::Rule(rule)) => Some(Part {
                block: vec![Statement::Call(*rule)],
                first: self.analysis.first(*rule).clone(),
                is_nullable: self.analysis.is_nullable(*rule),
            }),
            ExprKind::Sequence(items) => self.sequence(items, after),
            ExprKind::Choice(options) => self.choice(options, after),
            ExprKind::Repeat { body, min, max } => self.repeat(body, (*min, *max), after),
        }
    }

    /// Goes from right to left, because each item needs to know what can come after it.
    fn sequence(&self, items: &[Expr], after: &After) -> Option<Part> {
        let mut whole = Part { block: Vec::new(), first: TokenSet::default(), is_nullable: true };
        let mut after = after.clone();
        for item in items.iter().rev() {
            let part = self.part(item, &after)?;
            whole.block.extend(part.block.into_iter().rev());
            if part.is_nullable {
                after.tokens = union([&part.first, &after.tokens]);
                whole.first = union([&part.first, &whole.first]);
            } else {
                after = After { tokens: part.first.clone(), can_return: false };
                whole.first = part.first;
                whole.is_nullable = false;
            }
        }
        whole.block.reverse();
        Some(whole)
    }

    /// `None` unless one token tells the options apart, and at most one of them can be empty.
    fn choice(&self, options: &[Expr], after: &After) -> Option<Part> {
        if let [only] = options {
            return self.part(only, after);
        }
        let parts: Vec<Part> =
            options.iter().map(|option| self.part(option, after)).collect::<Option<_>>()?;
        let first = union(parts.iter().map(|part| &part.first));
        let has_overlap = first.len() < parts.iter().map(|part| part.first.len()).sum();
        let (mut nullable, reading): (Vec<Part>, Vec<Part>) =
            parts.into_iter().partition(|part| part.is_nullable);
        let empty = nullable.pop();
        let is_unclear = |part: &Part| {
            part.first.is_empty() || empty.is_some() && part.first.intersects(&after.tokens)
        };
        if has_overlap
            || reading.is_empty()
            || !nullable.is_empty()
            || reading.iter().any(is_unclear)
        {
            return None;
        }
        let is_nullable = empty.is_some();
        let guide = empty.as_ref().filter(|_| self.purpose == Purpose::Reading).map(|empty| {
            let is_free = |token: &_| !reading.iter().any(|part| part.first.contains(*token));
            self.guide(empty, after).iter().filter(is_free).collect::<TokenSet>()
        });
        let mut arms: Vec<(Test, Block)> =
            reading.into_iter().map(|part| (Test::Token(part.first), part.block)).collect();
        let statement = match (empty, guide) {
            (Some(empty), Some(guide)) if !guide.is_empty() => {
                arms.push((Test::Token(guide), empty.block));
                Statement::choose_or_fail(arms)
            }
            (Some(empty), _) => Statement::Choose(arms, Some(empty.block)),
            (None, _) => Statement::choose_or_fail(arms),
        };
        Some(Part { block: vec![statement], first, is_nullable })
    }

    /// The guide set of a nullable part.
    fn guide(&self, part: &Part, after: &After) -> TokenSet {
        let follow = after.can_return.then(|| self.analysis.follow(self.rule));
        union([&part.first, &after.tokens].into_iter().chain(follow))
    }

    fn repeat(&self, body: &Expr, bounds: (u32, Option<u32>), after: &After) -> Option<Part> {
        let mut after_turn = after.clone();
        if bounds.1.is_none() {
            after_turn.tokens = union([&self.first(body).0, &after.tokens]);
        }
        let Part { block, first, is_nullable } = self.part(body, &after_turn)?;
        if is_nullable || first.is_empty() || first.intersects(&after.tokens) {
            return None;
        }
        let test = Test::Token(first.clone());
        let statement = match bounds {
            (0, Some(1)) => Statement::Choose(vec![(test, block)], Some(Vec::new())),
            (0, None) => Statement::While(test, block),
            (1, None) => Statement::DoWhile(block, test),
            _ => return None,
        };
        Some(Part { block: vec![statement], first, is_nullable: bounds.0 == 0 })
    }

    /// The tokens that can begin `expr`, and whether it is nullable.
    fn first(&self, expr: &Expr) -> (TokenSet, bool) {
        let mut tokens = Union::default();
        let mut add = |inner: &Expr| {
            let (first, is_nullable) = self.first(inner);
            tokens.add(&first);
            is_nullable
        };
        let is_nullable = match &expr.kind {
            ExprKind::Symbol(Symbol::Terminal(terminal)) => {
                return (TokenSet::from_iter([*terminal]), false);
            }
            ExprKind::Symbol(Symbol::Rule(rule)) => {
                return (self.analysis.first(*rule).clone(), self.analysis.is_nullable(*rule));
            }
            // `all` stops after the first item that cannot be empty, as First does.
            ExprKind::Empty | ExprKind::Sequence(_) => expr.children().iter().all(add),
            ExprKind::Choice(options) => {
                let mut is_nullable = false;
                for option in options {
                    is_nullable |= add(option);
                }
                is_nullable
            }
            ExprKind::Repeat { body, min, .. } => add(body) || *min == 0,
        };
        (tokens.take(), is_nullable)
    }
}
