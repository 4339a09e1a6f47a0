//! Regular expressions that tidy themselves as they are built.
//!
//! Rewriting copies and joins expressions all the time. A [`Term`] is shared, knows its size, and
//! is always in a normal form, so no step needs to clean up after itself.

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::grammar::{Expr, ExprKind, RuleId, Span, Symbol};

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Symbol(Symbol),
    /// Of no items, it is the empty string.
    Sequence(Vec<Term>),
    /// Of no options, it matches nothing.
    Choice(Vec<Term>),
    Option(Term),
    Star(Term),
    Plus(Term),
}

#[derive(Debug, PartialEq, Eq)]
struct Node {
    hash: u64,
    size: usize,
    nesting: usize,
    matches_empty: bool,
    shape: Shape,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Term(Rc<Node>);

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Shape {
    fn parts(&self) -> &[Term] {
        match self {
            Self::Symbol(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Option(body) | Self::Star(body) | Self::Plus(body) => std::slice::from_ref(body),
        }
    }
}

impl Term {
    fn new(shape: Shape) -> Self {
        let parts = shape.parts();
        let size = match shape {
            Shape::Symbol(_) => 1,
            _ => parts.iter().map(Term::size).fold(0, usize::saturating_add),
        };
        let own_level = match &shape {
            Shape::Symbol(_) | Shape::Sequence(_) => 0,
            Shape::Choice(_) => 1,
            // An operator shares the brackets of a choice.
            Shape::Option(body) | Shape::Star(body) | Shape::Plus(body) => {
                usize::from(!matches!(body.shape(), Shape::Choice(_)))
            }
        };
        let nesting = own_level + parts.iter().map(Term::nesting).max().unwrap_or(0);
        let matches_empty = match shape {
            Shape::Symbol(_) => false,
            Shape::Sequence(_) | Shape::Plus(_) => parts.iter().all(Term::matches_empty),
            Shape::Choice(_) => parts.iter().any(Term::matches_empty),
            Shape::Option(_) | Shape::Star(_) => true,
        };
        let hash = FxBuildHasher.hash_one(&shape);
        Self(Rc::new(Node { hash, size, nesting, matches_empty, shape }))
    }

    /// The empty string.
    pub fn empty() -> Self {
        Self::new(Shape::Sequence(Vec::new()))
    }

    /// The empty language.
    pub fn nothing() -> Self {
        Self::new(Shape::Choice(Vec::new()))
    }

    pub fn symbol(symbol: impl Into<Symbol>) -> Self {
        Self::new(Shape::Symbol(symbol.into()))
    }

    pub fn sequence(parts: impl IntoIterator<Item = Term>) -> Self {
        let mut items = Vec::new();
        for part in parts {
            if part.is_nothing() {
                return part;
            }
            for item in part.items() {
                append(&mut items, item.clone());
            }
        }
        if items.len() == 1 { items.remove(0) } else { Self::new(Shape::Sequence(items)) }
    }

    /// The sequence of some items of another.
    pub fn of_items(items: &[Term]) -> Self {
        Self::sequence(items.iter().cloned())
    }

    /// A flat choice without repeats. An empty option makes the whole optional.
    pub fn choice(parts: impl IntoIterator<Item = Term>) -> Self {
        let mut options: Vec<Term> = parts.into_iter().flat_map(|part| part.options()).collect();
        let is_optional = options.iter().any(Term::is_empty);
        let mut seen = FxHashSet::default();
        options.retain(|option| !option.is_empty() && seen.insert(option.clone()));
        let all =
            if options.len() == 1 { options.remove(0) } else { Self::new(Shape::Choice(options)) };
        if is_optional { all.option() } else { all }
    }

    pub fn then(self, next: Term) -> Self {
        Self::sequence([self, next])
    }

    pub fn or(self, other: Term) -> Self {
        Self::choice([self, other])
    }

    pub fn option(self) -> Self {
        match self.shape() {
            _ if self.matches_empty() => self,
            _ if self.is_nothing() => Self::empty(),
            Shape::Plus(body) => Self::new(Shape::Star(body.clone())),
            _ => Self::new(Shape::Option(self)),
        }
    }

    pub fn star(self) -> Self {
        let body = self.loop_body();
        if body.is_nothing() { Self::empty() } else { Self::new(Shape::Star(body)) }
    }

    pub fn plus(self) -> Self {
        if self.matches_empty() {
            self.star()
        } else if self.is_nothing() {
            self
        } else {
            Self::new(Shape::Plus(self.loop_body()))
        }
    }

    /// What a loop around this term has to repeat: no empty string, and no inner loop.
    fn loop_body(&self) -> Self {
        match self.shape() {
            Shape::Symbol(_) => self.clone(),
            Shape::Sequence(_) if !self.matches_empty() => self.clone(),
            shape => Self::choice(shape.parts().iter().map(Term::loop_body)),
        }
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn parts(&self) -> &[Term] {
        self.shape().parts()
    }

    /// The number of symbols when it is written out.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Brackets and operators inside one another, as a reader counts them.
    pub fn nesting(&self) -> usize {
        self.0.nesting
    }

    /// Whether it matches the empty string without the help of a nullable rule.
    pub fn matches_empty(&self) -> bool {
        self.0.matches_empty
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.shape(), Shape::Sequence(items) if items.is_empty())
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self.shape(), Shape::Choice(options) if options.is_empty())
    }

    /// The rule, if the term is just a call.
    pub fn callee(&self) -> Option<RuleId> {
        if let Shape::Symbol(Symbol::Rule(rule)) = self.shape() { Some(*rule) } else { None }
    }

    /// The term as a sequence.
    pub fn items(&self) -> &[Term] {
        if let Shape::Sequence(items) = self.shape() { items } else { std::slice::from_ref(self) }
    }

    /// The term as a choice, with the empty string last.
    pub fn options(&self) -> Vec<Term> {
        match self.shape() {
            Shape::Choice(options) => options.clone(),
            Shape::Option(body) => [body.options(), vec![Self::empty()]].concat(),
            _ => vec![self.clone()],
        }
    }

    /// The same operator over other parts.
    pub fn with_parts(&self, parts: Vec<Term>) -> Self {
        match self.shape() {
            _ if parts == self.parts() => self.clone(),
            Shape::Symbol(_) | Shape::Sequence(_) => Self::sequence(parts),
            Shape::Choice(_) => Self::choice(parts),
            Shape::Option(_) => Self::choice(parts).option(),
            Shape::Star(_) => Self::choice(parts).star(),
            Shape::Plus(_) => Self::choice(parts).plus(),
        }
    }

    /// Replaces each call for which `body` gives a term.
    pub fn substitute(&self, body: &impl Fn(RuleId) -> Option<Term>) -> Self {
        self.callee().and_then(body).unwrap_or_else(|| {
            self.with_parts(self.parts().iter().map(|part| part.substitute(body)).collect())
        })
    }

    /// The rules that it calls, with repeats.
    pub fn calls(&self) -> Vec<RuleId> {
        let mut calls = Vec::new();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            calls.extend(term.callee());
            pending.extend(term.parts().iter().rev());
        }
        calls
    }

    pub fn from_alternatives(alternatives: &[Expr]) -> Self {
        Self::choice(alternatives.iter().map(Self::from_expr))
    }

    fn from_expr(expr: &Expr) -> Self {
        match &expr.kind {
            ExprKind::Empty => Self::empty(),
            ExprKind::Symbol(symbol) => Self::symbol(*symbol),
            ExprKind::Sequence(items) => Self::sequence(items.iter().map(Self::from_expr)),
            ExprKind::Choice(options) => Self::from_alternatives(options),
            ExprKind::Repeat { body, min, max } => {
                let body = Self::from_expr(body);
                let mut items = vec![body.clone(); *min as usize];
                match max {
                    Some(max) => items.extend(vec![body.option(); (max - min) as usize]),
                    None if *min == 0 => items.push(body.star()),
                    None => items[*min as usize - 1] = body.plus(),
                }
                Self::sequence(items)
            }
        }
    }

    pub fn to_alternatives(&self) -> Vec<Expr> {
        self.options().iter().map(Term::to_expr).collect()
    }

    fn to_expr(&self) -> Expr {
        let all = || self.parts().iter().map(Term::to_expr).collect();
        let repeat =
            |body: &Term, min, max| ExprKind::Repeat { body: Box::new(body.to_expr()), min, max };
        let kind = match self.shape() {
            _ if self.is_empty() => ExprKind::Empty,
            Shape::Symbol(symbol) => ExprKind::Symbol(*symbol),
            Shape::Sequence(_) => ExprKind::Sequence(all()),
            Shape::Choice(_) => ExprKind::Choice(all()),
            Shape::Option(body) => repeat(body, 0, Some(1)),
            Shape::Star(body) => repeat(body, 0, None),
            Shape::Plus(body) => repeat(body, 1, None),
        };
        Expr { kind, span: Span::default() }
    }
}

/// Adds an item to a sequence, joining it with a loop beside it where that reads better.
fn append(items: &mut Vec<Term>, item: Term) {
    match (items.last().map(Term::shape), item.shape()) {
        // x* x* is x*, and x+ x* is x+.
        (Some(Shape::Star(last) | Shape::Plus(last)), Shape::Star(body)) if last == body => {}
        // x x* is x+.
        (_, Shape::Star(body)) if items.ends_with(body.items()) => {
            items.truncate(items.len() - body.items().len());
            items.push(body.clone().plus());
        }
        // (x y)* x is x (y x)*, which the next token can decide.
        (Some(Shape::Star(body)), _) if body.items()[0] == item => {
            let turned = Term::sequence(body.items()[1..].iter().chain([&item]).cloned());
            items.pop();
            items.push(item);
            append(items, turned.star());
        }
        _ => items.push(item),
    }
}
