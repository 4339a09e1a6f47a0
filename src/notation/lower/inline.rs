//! Replaces calls by the rules that they name, to get a plain regular expression.
//!
//! Token patterns and differences both need one.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::characters::{either_case, range};
use super::difference::subtract;
use crate::grammar::{ExprKind, Limits, Span};
use crate::notation::draft::{Atom, Definition, Node, Word, Words, only_char};

/// The most symbols in one inlined expression.
pub(in crate::notation) const SIZE: usize = 100_000;
/// The most in all those of one grammar.
const TOTAL_SIZE: usize = 2_000_000;

/// The alternatives of each name, from all its definitions.
pub(in crate::notation) type Bodies<'a> = FxHashMap<Word, Vec<&'a Node>>;

pub(in crate::notation) fn bodies(definitions: &[Definition]) -> Bodies<'_> {
    let mut bodies = Bodies::default();
    for definition in definitions {
        bodies.entry(definition.name).or_default().extend(&definition.alternatives);
    }
    bodies
}

/// Where an inlined expression is not exactly what was written.
#[derive(Default)]
pub(in crate::notation) struct Losses {
    /// A call that was cut off, because the rule was already open.
    pub recursion: Option<(Word, Span)>,
    /// A difference of which only the left side was kept.
    pub difference: Option<Span>,
}

pub(in crate::notation) struct Inliner<'a> {
    words: &'a mut Words,
    bodies: Bodies<'a>,
    /// A literal is its characters, and not one symbol.
    by_character: bool,
    open: Vec<Word>,
    levels: usize,
    budget: usize,
    total_budget: usize,
    losses: Losses,
}

impl<'a> Inliner<'a> {
    pub fn new(words: &'a mut Words, definitions: &'a [Definition], by_character: bool) -> Self {
        let (bodies, open, losses) = (bodies(definitions), Vec::new(), Losses::default());
        Self {
            words,
            bodies,
            by_character,
            open,
            levels: 1,
            budget: 0,
            total_budget: TOTAL_SIZE,
            losses,
        }
    }

    pub fn words(&self) -> &Words {
        self.words
    }

    /// Inlines `node`, with a recursive rule at most `levels` deep. `None` if it grows too large.
    pub fn inline(&mut self, node: &Node, levels: usize) -> Option<(Node, Losses)> {
        let allowed = SIZE.min(self.total_budget);
        (self.levels, self.budget, self.losses) = (levels, allowed, Losses::default());
        self.open.clear();
        let inlined = self.expand(node, 0);
        self.total_budget -= allowed - self.budget;
        Some((inlined?, std::mem::take(&mut self.losses)))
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
        let (span, depth) = (node.span, depth + 1);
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

    /// `A -> A x | y A | z` is `y* z x*`, so only deeper recursion is cut off.
    fn call(&mut self, name: Word, span: Span, depth: usize) -> Option<Node> {
        if self.open.iter().filter(|&&open| open == name).count() >= self.levels {
            self.losses.recursion.get_or_insert((name, span));
            return Some(Node::choice(Vec::new(), span));
        }
        self.open.push(name);
        let [mut before, mut middle, mut after] = [const { Vec::new() }; 3];
        for alternative in self.bodies[&name].clone() {
            let (list, items) = match looping(name, alternative) {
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
        let left = self.expand(left, depth)?;
        let earlier = self.losses.recursion.take();
        let right = self.expand(right, depth)?;
        let is_regular = std::mem::replace(&mut self.losses.recursion, earlier).is_none();
        if self.by_character
            && let (Some(mut kept), Some(removed)) = (self.class_of(&left), self.class_of(&right))
        {
            kept.difference(&removed);
            return Some(Node::class(kept, span));
        }
        let sides = [&left, &right];
        let exact = is_regular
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

pub(in crate::notation) enum Side {
    Left,
    Right,
}

/// If an alternative of rule `name` starts or ends with a call of that rule, the rest of it.
pub(in crate::notation) fn looping(name: Word, alternative: &Node) -> Option<(Side, &[Node])> {
    let is_call =
        |node: &Node| matches!(node.kind, ExprKind::Symbol(Atom::Name(word)) if word == name);
    let ExprKind::Sequence(items) = &alternative.kind else { return None };
    match items.as_slice() {
        [first, rest @ ..] if is_call(first) => Some((Side::Left, rest)),
        [rest @ .., last] if is_call(last) => Some((Side::Right, rest)),
        _ => None,
    }
}
