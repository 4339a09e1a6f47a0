//! Coco/R's `ANY` in a production: any token that is no alternative to it in that production.
//!
//! In `{ANY} "end"` it is any token but `"end"`. The definition is that of the Coco/R manual: where
//! an alternative, an option or a loop starts with `ANY`, the tokens that start the other ways on
//! are taken from it. What follows the production itself does not count.

use rustc_hash::FxHashMap;

use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Draft, Node, Word};
use crate::notation::lower::call_graph::{Bodies, Names, bodies};

/// Gives each `ANY` its exceptions.
pub(super) fn narrow(draft: &mut Draft) {
    if !draft.mentions(|atom| matches!(atom, Atom::Not(_))) {
        return;
    }
    let bodies = bodies(&draft.rules);
    let mut search =
        Search { nullable: nullable(&bodies), bodies, exceptions: FxHashMap::default() };
    for rule in &draft.rules {
        search.choice(&rule.alternatives, &[]);
    }
    let exceptions = search.exceptions;
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Not(excluded)) = &mut node.kind
                && let Some(tokens) = exceptions.get(&node.span)
            {
                **excluded = Node::choice(tokens.clone(), node.span);
            }
        });
    }
}

/// The rules that match the empty string: the least fixed point.
fn nullable(bodies: &Bodies) -> Names {
    let mut nullable = Names::default();
    loop {
        let known = nullable.len();
        for (&name, alternatives) in bodies {
            if alternatives.iter().any(|node| is_nullable(node, &nullable)) {
                nullable.insert(name);
            }
        }
        if nullable.len() == known {
            return nullable;
        }
    }
}

fn is_nullable(node: &Node, rules: &Names) -> bool {
    match &node.kind {
        ExprKind::Empty | ExprKind::Repeat { min: 0, .. } => true,
        ExprKind::Symbol(atom) => atom.name().is_some_and(|name| rules.contains(&name)),
        ExprKind::Choice(options) => options.iter().any(|it| is_nullable(it, rules)),
        _ => node.children().iter().all(|it| is_nullable(it, rules)),
    }
}

struct Search<'a> {
    bodies: Bodies<'a>,
    nullable: Names,
    /// For the `ANY` at each place, the tokens that it does not match.
    exceptions: FxHashMap<Span, Vec<Node>>,
}

impl<'a> Search<'a> {
    /// `next` holds the symbols that can come first after `node` within its production.
    fn visit(&mut self, node: &'a Node, next: &[&'a Node]) {
        match &node.kind {
            ExprKind::Choice(options) => self.choice(options, next),
            ExprKind::Repeat { body, max, .. } => {
                let first = self.leading(body, &[]);
                self.exclude(&first, next);
                let again = if max.is_none() { first } else { Vec::new() };
                self.visit(body, &[&again, next].concat());
            }
            ExprKind::Sequence(items) => {
                let mut next = next.to_vec();
                for item in items.iter().rev() {
                    self.visit(item, &next);
                    // In `[a] ANY`, the `a` is an alternative to ANY too.
                    if is_nullable(item, &self.nullable) {
                        self.exclude(&next, &self.leading(item, &[]));
                    }
                    next = self.leading(item, &next);
                }
            }
            ExprKind::Empty | ExprKind::Symbol(_) => {}
        }
    }

    fn choice(&mut self, options: &'a [Node], next: &[&'a Node]) {
        let mut first = Vec::new();
        let mut own = Vec::new();
        for option in options {
            self.visit(option, next);
            first.push(self.leading(option, next));
            own.push(self.leading(option, &[]));
        }
        for (at, own) in own.iter().enumerate().filter(|(_, own)| own.iter().any(|it| is_any(it))) {
            self.exclude(own, &[first[..at].concat(), first[at + 1..].concat()].concat());
        }
    }

    /// The symbols that can come first in `node` followed by `next`.
    fn leading(&self, node: &'a Node, next: &[&'a Node]) -> Vec<&'a Node> {
        let mut found = Vec::new();
        self.add_leading(node, &mut found);
        if is_nullable(node, &self.nullable) {
            found.extend(next);
        }
        found
    }

    fn add_leading(&self, node: &'a Node, found: &mut Vec<&'a Node>) {
        if matches!(node.kind, ExprKind::Symbol(_)) {
            found.push(node);
        }
        for child in node.children() {
            self.add_leading(child, found);
            if matches!(node.kind, ExprKind::Sequence(_)) && !is_nullable(child, &self.nullable) {
                break;
            }
        }
    }

    /// Takes the tokens that start any of the `rivals` from each `ANY` among `symbols`.
    fn exclude(&mut self, symbols: &[&'a Node], rivals: &[&'a Node]) {
        for any in symbols.iter().filter(|it| is_any(it)) {
            let tokens = self.first_tokens(rivals);
            self.exceptions.entry(any.span).or_default().extend(tokens);
        }
    }

    fn first_tokens(&self, symbols: &[&'a Node]) -> Vec<Node> {
        let mut tokens = Vec::new();
        let mut pending = symbols.to_vec();
        let mut entered = Names::default();
        while let Some(node) = pending.pop() {
            match rule_called(node).and_then(|name| self.bodies.get_key_value(&name)) {
                Some((&name, alternatives)) if entered.insert(name) => {
                    for alternative in alternatives {
                        self.add_leading(alternative, &mut pending);
                    }
                }
                None if !is_any(node) => tokens.push(node.clone()),
                _ => {}
            }
        }
        tokens
    }
}

fn rule_called(node: &Node) -> Option<Word> {
    if let ExprKind::Symbol(atom) = &node.kind { atom.name() } else { None }
}

fn is_any(node: &Node) -> bool {
    matches!(node.kind, ExprKind::Symbol(Atom::Not(_)))
}
