//! Splits terms by how they begin, seen through the nullable rules in front.
//!
//! `A B` can begin with `B` if `A` is nullable. To bring that case to the front, the term is written
//! as `A_nonempty B | B`, with a helper rule for the strings of `A` that are not empty.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Dependencies;
use crate::grammar::{Budget, RuleId};
use crate::rewrite::left_corners::left_corners;
use crate::rewrite::term::{Shape, Term};
use crate::rewrite::working::WorkingGrammar;

/// The largest non-empty part of a rule that is written in place rather than named: anywhere, and
/// where it is called once.
const INLINED: usize = 4;
const INLINED_ONCE: usize = 40;

/// A term as `rule tail | rest`, where `rest` cannot begin with `rule`.
pub(super) struct Split {
    pub tail: Term,
    pub rest: Term,
}

/// Each method gives `None` where it would pass a limit.
pub(super) struct Splitter<'b, 'a> {
    pub working: &'b mut WorkingGrammar<'a>,
    pub budget: &'b mut Budget,
    /// The nullable rules that must not be split into their empty and non-empty cases.
    pub whole: FxHashSet<RuleId>,
    /// The nullable rules whose empty case was taken apart since this was last cleared.
    pub opened: Vec<RuleId>,
    /// For a nullable rule, the helper that derives all its other strings.
    helpers: FxHashMap<RuleId, RuleId>,
    /// The rules whose helpers have no body yet, with those helpers.
    unfilled: Vec<(RuleId, RuleId)>,
}

impl<'b, 'a> Splitter<'b, 'a> {
    pub fn new(working: &'b mut WorkingGrammar<'a>, budget: &'b mut Budget) -> Self {
        Self {
            working,
            budget,
            whole: FxHashSet::default(),
            opened: Vec::new(),
            helpers: FxHashMap::default(),
            unfilled: Vec::new(),
        }
    }

    /// Pays for a new term, and holds it to the limits on a rule.
    pub fn checked(&mut self, term: Term) -> Option<Term> {
        self.budget.spend(term.size() + 1).ok()?;
        self.working.fits(&term).then_some(term)
    }

    /// What `term` derives, but for the empty string.
    pub fn nonempty(&mut self, term: &Term) -> Option<Term> {
        if !self.working.is_nullable(term) {
            return Some(term.clone());
        }
        if let Some(rule) = term.callee() {
            self.opened.push(rule);
            return (!self.whole.contains(&rule)).then(|| Term::symbol(self.helper(rule)));
        }
        let mut options = Vec::new();
        for (at, part) in term.parts().iter().enumerate() {
            let nonempty = self.nonempty(part)?;
            options.push(self.checked(match term.shape() {
                Shape::Sequence(items) => nonempty.then(Term::of_items(&items[at + 1..])),
                Shape::Star(_) | Shape::Plus(_) => nonempty.plus(),
                _ => nonempty,
            })?);
        }
        self.checked(Term::choice(options))
    }

    fn helper(&mut self, rule: RuleId) -> RuleId {
        *self.helpers.entry(rule).or_insert_with(|| {
            let helper =
                self.working.helper(rule, &format!("{}_nonempty", self.working.name(rule)));
            self.unfilled.push((rule, helper));
            helper
        })
    }

    /// Gives bodies to the helpers that [`Self::nonempty`] has named.
    pub fn fill_helpers(&mut self) -> Option<()> {
        let opened = self.opened.len();
        while let Some(&(rule, helper)) = self.unfilled.last() {
            let at = self.unfilled.len() - 1;
            let body = self.nonempty(&self.working.body(rule).clone())?;
            self.working.set(helper, body);
            self.unfilled.remove(at);
        }
        self.opened.truncate(opened);
        Some(())
    }

    /// Parts the strings of `term` that begin with a call of `rule` from the others.
    pub fn split(&mut self, term: &Term, rule: RuleId) -> Option<Split> {
        self.budget.spend(1 + term.size() / 4).ok()?;
        if !left_corners(self.working, term).contains(&rule) {
            return Some(Split { tail: Term::nothing(), rest: term.clone() });
        }
        let Split { tail, rest } = match term.shape() {
            Shape::Symbol(_) => Split { tail: Term::empty(), rest: Term::nothing() },
            Shape::Sequence(items) => self.split_sequence(items, rule)?,
            Shape::Choice(_) | Shape::Option(_) => self.split_choice(&term.options(), rule)?,
            Shape::Star(body) | Shape::Plus(body) => {
                let first = self.split(body, rule)?;
                let more = body.clone().star();
                let may_skip = term.matches_empty() || self.working.is_nullable(&first.rest);
                let rest = self.nonempty(&first.rest)?.then(more.clone());
                let rest = if may_skip { rest.option() } else { rest };
                Split { tail: first.tail.then(more), rest }
            }
        };
        Some(Split { tail: self.checked(tail)?, rest: self.checked(rest)? })
    }

    fn split_choice(&mut self, options: &[Term], rule: RuleId) -> Option<Split> {
        let mut tails = Vec::new();
        let mut rests = Vec::new();
        for option in options {
            let Split { tail, rest } = self.split(option, rule)?;
            tails.push(tail);
            rests.push(rest);
        }
        Some(Split { tail: Term::choice(tails), rest: Term::choice(rests) })
    }

    /// Each item in turn is the first that is not empty, for as long as `rule` may still come first.
    fn split_sequence(&mut self, items: &[Term], rule: RuleId) -> Option<Split> {
        let mut tails = Vec::new();
        let mut rests = Vec::new();
        for (at, item) in items.iter().enumerate() {
            let Split { tail, rest } = self.split(item, rule)?;
            let after = self.checked(Term::of_items(&items[at + 1..]))?;
            tails.push(tail.then(after.clone()));
            let hides_rule = self.working.is_nullable(&rest)
                && left_corners(self.working, &after).contains(&rule);
            if !hides_rule {
                rests.push(rest.then(after));
                break;
            }
            rests.push(self.nonempty(&rest)?.then(after));
        }
        Some(Split { tail: Term::choice(tails), rest: Term::choice(rests) })
    }

    /// Writes in place the helpers that are tiny, or small and called once.
    pub fn inline_helpers(self) {
        let Self { working, helpers, .. } = self;
        if helpers.is_empty() {
            return;
        }
        let helpers: FxHashSet<RuleId> = helpers.into_values().collect();
        let mut uses = vec![0; working.next_rule().index()];
        let mut graph = Dependencies::new(uses.len());
        for rule in working.live_rules() {
            for callee in working.body(rule).calls().into_iter().filter(|it| helpers.contains(it)) {
                uses[callee.index()] += 1;
                graph.add(rule.index(), callee.index());
            }
        }
        // Callees come first, so each body here is complete when a caller takes it.
        let mut bodies: FxHashMap<RuleId, Term> = FxHashMap::default();
        for component in graph.components() {
            for rule in component.iter().map(|&index| RuleId::new(index)) {
                let body = working.body(rule).substitute(&|callee| bodies.get(&callee).cloned());
                if body != *working.body(rule) && working.fits(&body) {
                    working.set(rule, body.clone());
                }
                let most = if uses[rule.index()] == 1 { INLINED_ONCE } else { INLINED };
                let is_recursive = component.len() > 1 || body.calls().contains(&rule);
                if helpers.contains(&rule) && !is_recursive && body.size() <= most {
                    bodies.insert(rule, body);
                }
            }
        }
    }
}
