//! Replaces calls by the rules that they name, to get a plain regular expression.
//!
//! Token patterns and differences both need one.

use regex_syntax::hir::ClassUnicode;

use super::call_graph::{Bodies, Side, bodies, loop_body};
use super::characters::{either_case, range};
use super::difference::subtract;
use crate::grammar::{Diagnostic, ExprKind, Limits, Span};
use crate::notation::draft::{Atom, Definition, Node, Word, Words, only_char};

/// The most symbols in one inlined expression.
pub(super) const SIZE: usize = 100_000;
/// The most in all those of one grammar.
const TOTAL_SIZE: usize = 2_000_000;

/// An expression that calls no rule.
pub(super) struct Inlined {
    pub node: Node,
    pub losses: Losses,
    /// How many times a rule was followed into itself.
    pub recursion_depth: usize,
}

/// Where an inlined expression is not exactly what was written.
#[derive(Default)]
pub(super) struct Losses {
    /// A call that was cut off, because the rule was already open.
    pub recursion: Option<(Word, Span)>,
    /// A difference of which only the left side was kept.
    pub difference: Option<Span>,
}

impl Losses {
    pub fn is_empty(&self) -> bool {
        self.recursion.is_none() && self.difference.is_none()
    }
}

/// The warning for [`Losses::difference`].
pub(super) fn lost_difference(span: Span) -> Diagnostic {
    let message = "this difference is not between regular sets that are spelled out, or is too large, so nothing is taken away";
    let hint =
        "the grammar read accepts more than the one written, so a conflict here may be false";
    Diagnostic::new("not-modelled", message).at(span).with_hint(hint)
}

pub(super) struct Inliner<'a> {
    words: &'a mut Words,
    bodies: Bodies<'a>,
    /// A literal is its characters, and not one symbol.
    by_character: bool,
    /// The rules that are being expanded, outermost first.
    open: Vec<Word>,
    recursion_depth: usize,
    /// A call that is not followed stays a call, and is not cut off.
    keeps_calls: bool,
    /// The symbols that the current expression may still have.
    budget: usize,
    /// The same for all the expressions that are still to come.
    total_budget: usize,
    losses: Losses,
}

impl<'a> Inliner<'a> {
    pub fn new(words: &'a mut Words, definitions: &'a [Definition], by_character: bool) -> Self {
        Self {
            words,
            bodies: bodies(definitions),
            by_character,
            open: Vec::new(),
            recursion_depth: 1,
            keeps_calls: false,
            budget: 0,
            total_budget: TOTAL_SIZE,
            losses: Losses::default(),
        }
    }

    pub fn words(&self) -> &Words {
        self.words
    }

    /// Inlines `node`, or gives `None` if it grows too large.
    pub fn inline(&mut self, node: &Node, recursion_depth: usize) -> Option<Inlined> {
        let allowed = SIZE.min(self.total_budget);
        self.budget = allowed;
        self.recursion_depth = recursion_depth;
        self.open.clear();
        let expanded = self.expand(node, 0);
        self.total_budget -= allowed - self.budget;
        let losses = std::mem::take(&mut self.losses);
        Some(Inlined { node: expanded?, losses, recursion_depth })
    }

    /// Inlines `node`, but leaves each call of a rule within itself as it stands.
    pub fn inline_but_for_recursion(&mut self, node: &Node) -> Option<Inlined> {
        self.keeps_calls = true;
        let inlined = self.inline(node, 1);
        self.keeps_calls = false;
        inlined
    }

    pub fn is_rule(&self, name: Word) -> bool {
        self.bodies.contains_key(&name)
    }

    fn expand(&mut self, node: &Node, depth: usize) -> Option<Node> {
        let cost = match &node.kind {
            ExprKind::Symbol(Atom::Class(class)) => 1 + class.ranges().len() / 4,
            ExprKind::Symbol(Atom::Literal(word) | Atom::Caseless(word)) => {
                1 + self.words[*word].len() / 4
            }
            _ => 1,
        };
        self.budget = self.budget.checked_sub(cost).filter(|_| depth <= Limits::NESTING)?;
        let span = node.span;
        let depth = depth + 1;
        Some(match &node.kind {
            ExprKind::Sequence(items) => Node::sequence(self.all(items, depth)?, span),
            ExprKind::Choice(items) => Node::choice(self.all(items, depth)?, span),
            ExprKind::Repeat { body, min, max } => {
                self.expand(body, depth)?.repeat(*min, *max, span)
            }
            ExprKind::Symbol(Atom::Name(name)) if self.bodies.contains_key(name) => {
                self.call(*name, span, depth)?
            }
            ExprKind::Symbol(Atom::Lazy(inner)) => {
                Node::atom(Atom::Lazy(Box::new(self.expand(inner, depth)?)), span)
            }
            ExprKind::Symbol(Atom::Not(inner)) => {
                let inner = self.expand(inner, depth)?;
                let mut class = self.class_of(&inner).unwrap_or_else(|| {
                    self.losses.difference = Some(span);
                    ClassUnicode::empty()
                });
                class.negate();
                Node::class(class, span)
            }
            ExprKind::Symbol(Atom::Except(sides)) => self.difference(sides, span, depth)?,
            _ => node.clone(),
        })
    }

    fn all(&mut self, nodes: &[Node], depth: usize) -> Option<Vec<Node>> {
        nodes.iter().map(|node| self.expand(node, depth)).collect()
    }

    /// By Arden's rule `A -> A x | y A | z` is `y* z x*`, so only deeper recursion is cut off.
    fn call(&mut self, name: Word, span: Span, depth: usize) -> Option<Node> {
        if self.open.iter().filter(|&&open| open == name).count() >= self.recursion_depth {
            self.losses.recursion.get_or_insert((name, span));
            if self.keeps_calls {
                return Some(Node::atom(Atom::Name(name), span));
            }
            return Some(Node::choice(Vec::new(), span));
        }
        self.open.push(name);
        let mut before = Vec::new();
        let mut middle = Vec::new();
        let mut after = Vec::new();
        for alternative in self.bodies[&name].clone() {
            let (list, items) = match loop_body(name, alternative) {
                Some((Side::Left, items)) => (&mut after, items),
                Some((Side::Right, items)) => (&mut before, items),
                None => (&mut middle, std::slice::from_ref(alternative)),
            };
            list.push(Node::sequence(self.all(items, depth)?, span));
        }
        self.open.pop();
        let star = |list: Vec<Node>| {
            (!list.is_empty()).then(|| Node::choice(list, span).repeat(0, None, span))
        };
        let parts = [star(before), Some(Node::choice(middle, span)), star(after)];
        Some(Node::sequence(parts.into_iter().flatten().collect(), span))
    }

    fn difference(&mut self, [left, right]: &[Node; 2], span: Span, depth: usize) -> Option<Node> {
        let before = self.losses.recursion.take();
        let left = self.expand(left, depth)?;
        let has_calls = self.keeps_calls && self.losses.recursion.is_some();
        let earlier = before.or(self.losses.recursion.take());
        let right = self.expand(right, depth)?;
        let is_regular = std::mem::replace(&mut self.losses.recursion, earlier).is_none();
        if self.by_character
            && let (Some(mut kept), Some(removed)) = (self.class_of(&left), self.class_of(&right))
        {
            kept.difference(&removed);
            return Some(Node::class(kept, span));
        }
        let sides = [&left, &right];
        let exact = (is_regular && !has_calls)
            .then(|| subtract(sides, span, self.words, self.by_character, &mut self.budget));
        Some(exact.flatten().unwrap_or_else(|| {
            self.losses.difference = Some(span);
            left
        }))
    }

    /// The characters of an inlined expression that matches just single ones.
    fn class_of(&self, node: &Node) -> Option<ClassUnicode> {
        match &node.kind {
            ExprKind::Symbol(Atom::Class(class)) => Some((**class).clone()),
            ExprKind::Symbol(Atom::Literal(word)) => {
                only_char(&self.words[*word]).map(|c| range(c, c))
            }
            ExprKind::Symbol(Atom::Caseless(word)) => {
                only_char(&self.words[*word]).map(either_case)
            }
            ExprKind::Choice(items) => {
                let classes: Vec<_> =
                    items.iter().map(|item| self.class_of(item)).collect::<Option<_>>()?;
                Some(ClassUnicode::new(classes.iter().flat_map(ClassUnicode::iter).copied()))
            }
            _ => None,
        }
    }
}
