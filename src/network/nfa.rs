//! A rule's expression as a nondeterministic automaton with empty moves.
//!
//! Its arcs keep the spans of the symbols that they stand for, which is how a move of the finished
//! machine is traced back to the source.

use rustc_hash::FxHashMap;

use crate::grammar::{Expr, ExprKind, Rule, Span, Symbol};

const NONE: u32 = u32::MAX;
pub(super) const START: u32 = 0;
pub(super) const ACCEPT: u32 = 1;

#[derive(Clone, Copy, Debug)]
pub(super) struct NfaArc {
    /// An index into [`Nfa::symbols`], or `None` for an empty move.
    pub label: Option<u32>,
    pub to: u32,
    pub span: Span,
    next: u32,
}

/// Its buffers serve one rule after another.
#[derive(Debug, Default)]
pub(super) struct Nfa {
    /// In the order in which the rule mentions them.
    pub symbols: Vec<Symbol>,
    labels: FxHashMap<Symbol, u32>,
    first_arcs: Vec<u32>,
    arcs: Vec<NfaArc>,
    most_arcs: usize,
}

/// Counted repetitions have multiplied past the bound.
#[derive(Debug)]
pub(super) struct TooLarge;

impl Nfa {
    /// Each alternative reaches [`ACCEPT`] by an empty move that carries the alternative's span.
    pub fn load(&mut self, rule: &Rule, most_arcs: usize) -> Result<(), TooLarge> {
        for symbol in self.symbols.drain(..) {
            self.labels.remove(&symbol);
        }
        self.arcs.clear();
        self.first_arcs.clear();
        self.first_arcs.extend([NONE, NONE]);
        self.most_arcs = most_arcs;
        for alternative in &rule.alternatives {
            let end = self.fresh();
            self.connect(alternative, START, end)?;
            self.add(end, None, ACCEPT, alternative.span)?;
        }
        Ok(())
    }

    pub fn state_count(&self) -> usize {
        self.first_arcs.len()
    }

    pub fn arcs(&self, state: u32) -> impl Iterator<Item = &NfaArc> {
        let arc = |index: u32| self.arcs.get(index as usize);
        std::iter::successors(arc(self.first_arcs[state as usize]), move |last| arc(last.next))
    }

    /// Adds no arc into `from` and none out of `to`, so alternatives can share both.
    fn connect(&mut self, expr: &Expr, from: u32, to: u32) -> Result<(), TooLarge> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Empty => self.add(from, None, to, span),
            ExprKind::Symbol(symbol) => {
                let label = *self.labels.entry(*symbol).or_insert_with(|| {
                    self.symbols.push(*symbol);
                    self.symbols.len() as u32 - 1
                });
                self.add(from, Some(label), to, span)
            }
            // An arc to nowhere matches nothing, and counts towards the bound like any other.
            ExprKind::Choice(options) if options.is_empty() => self.add(from, None, from, span),
            ExprKind::Choice(options) => {
                options.iter().try_for_each(|option| self.connect(option, from, to))
            }
            ExprKind::Sequence(items) => match items.split_last() {
                Some((last, others)) => {
                    let at = others.iter().try_fold(from, |at, item| self.extend(item, at))?;
                    self.connect(last, at, to)
                }
                None => self.add(from, None, to, span),
            },
            ExprKind::Repeat { body, min, max: Some(max) } => {
                let mut at = from;
                for count in 0..*max {
                    if count >= *min {
                        self.add(at, None, to, span)?;
                    }
                    at = self.extend(body, at)?;
                }
                self.add(at, None, to, span)
            }
            ExprKind::Repeat { body, min, max: None } => {
                let at = (1..*min).try_fold(from, |at, _| self.extend(body, at))?;
                let entry = self.fresh();
                self.add(at, None, entry, span)?;
                let exit = self.extend(body, entry)?;
                self.add(exit, None, entry, span)?;
                self.add(if *min == 0 { entry } else { exit }, None, to, span)
            }
        }
    }

    fn extend(&mut self, expr: &Expr, from: u32) -> Result<u32, TooLarge> {
        let to = self.fresh();
        self.connect(expr, from, to).map(|()| to)
    }

    fn fresh(&mut self) -> u32 {
        self.first_arcs.push(NONE);
        self.first_arcs.len() as u32 - 1
    }

    fn add(&mut self, from: u32, label: Option<u32>, to: u32, span: Span) -> Result<(), TooLarge> {
        if self.arcs.len() >= self.most_arcs {
            return Err(TooLarge);
        }
        let next = std::mem::replace(&mut self.first_arcs[from as usize], self.arcs.len() as u32);
        self.arcs.push(NfaArc { label, to, span, next });
        Ok(())
    }
}
