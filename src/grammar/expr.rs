//! The regular expressions on the right of rules.

use super::{Span, Symbol};

/// A regular expression over `S`: names while a file is read, symbols afterwards.
///
/// Whoever builds one keeps it within [`Limits::NESTING`](super::Limits::NESTING) brackets, so
/// that it is safe to walk, and to drop, by recursion.
#[derive(Clone, Debug)]
pub(crate) struct Expr<S = Symbol> {
    pub kind: ExprKind<S>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ExprKind<S = Symbol> {
    /// The empty string.
    Empty,
    Symbol(S),
    Sequence(Vec<Expr<S>>),
    /// A character class is the choice of its disjoint pieces, each with the span of the class.
    /// A choice of nothing matches nothing.
    Choice(Vec<Expr<S>>),
    /// `max` is `None` where there is no bound. An option is `0..=1`.
    Repeat {
        body: Box<Expr<S>>,
        min: u32,
        max: Option<u32>,
    },
}

impl<S> Expr<S> {
    /// The direct subexpressions, left to right.
    pub fn children(&self) -> &[Expr<S>] {
        match &self.kind {
            ExprKind::Empty | ExprKind::Symbol(_) => &[],
            ExprKind::Sequence(children) | ExprKind::Choice(children) => children,
            ExprKind::Repeat { body, .. } => std::slice::from_ref(body),
        }
    }

    /// Calls `visit` on this expression and then on each one inside it, left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr<S>)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }
}

/// Expressions are equal when they have the same shape, wherever they stand.
impl<S: PartialEq> PartialEq for Expr<S> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl<S: Eq> Eq for Expr<S> {}

impl<S: std::hash::Hash> std::hash::Hash for Expr<S> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}
