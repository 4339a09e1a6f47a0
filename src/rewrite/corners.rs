//! What a term can begin with, seen through the nullable rules in front.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bench::Bench;
use super::term::{Shape, Term};
use crate::analysis::Dependencies;
use crate::grammar::Budget;
use crate::grammar::RuleId;

/// The largest non-empty part of a rule that is written in place rather than named.
const INLINED: usize = 4;
const INLINED_ONCE: usize = 40;

/// The items of a sequence that only nullable ones precede, or all the parts of anything else.
fn leading_parts<'t>(bench: &Bench, term: &'t Term) -> &'t [Term] {
    let parts = term.parts();
    let is_sequence = matches!(term.shape(), Shape::Sequence(_));
    let solid = is_sequence.then(|| parts.iter().position(|part| !bench.is_nullable(part)));
    &parts[..solid.flatten().map_or(parts.len(), |at| at + 1)]
}

/// The rules that `term` can call before it reads a token.
pub(super) fn left_corners(bench: &Bench, term: &Term) -> Vec<RuleId> {
    let (mut corners, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        corners.extend(term.callee());
        pending.extend(leading_parts(bench, term));
    }
    corners
}

/// Each rule depends on its left corners.
pub(super) fn corner_graph(bench: &Bench) -> Dependencies {
    let mut graph = Dependencies::new(bench.next_rule().index());
    for rule in bench.rules() {
        let corners = left_corners(bench, bench.body(rule));
        corners.iter().for_each(|corner| graph.add(rule.index(), corner.index()));
    }
    graph
}

/// Replaces each left corner for which `body` gives a term.
pub(super) fn substitute_corners(
    bench: &Bench,
    term: &Term,
    body: &impl Fn(RuleId) -> Option<Term>,
) -> Term {
    term.callee().and_then(body).unwrap_or_else(|| {
        let leading = leading_parts(bench, term);
        let changed = leading.iter().map(|part| substitute_corners(bench, part, body));
        term.with_parts(changed.chain(term.parts()[leading.len()..].iter().cloned()).collect())
    })
}

/// Cuts terms by how they begin. Each method gives `None` where it would pass a limit.
pub(super) struct Cutter<'b, 'a> {
    pub bench: &'b mut Bench<'a>,
    pub budget: &'b mut Budget,
    /// The nullable rules that must not be split into their empty and non-empty cases.
    pub whole: FxHashSet<RuleId>,
    /// The nullable rules whose empty case was taken apart since this was last cleared.
    pub opened: Vec<RuleId>,
    /// For a nullable rule, the helper that derives all its other strings.
    helpers: FxHashMap<RuleId, RuleId>,
    unfilled: Vec<(RuleId, RuleId)>,
}

impl<'b, 'a> Cutter<'b, 'a> {
    pub fn new(bench: &'b mut Bench<'a>, budget: &'b mut Budget) -> Self {
        let (whole, helpers) = Default::default();
        Self { bench, budget, whole, opened: Vec::new(), helpers, unfilled: Vec::new() }
    }

    pub fn checked(&mut self, term: Term) -> Option<Term> {
        self.budget.spend(term.size() + 1).ok()?;
        self.bench.fits(&term).then_some(term)
    }

    /// What `term` derives, but for the empty string.
    pub fn nonempty(&mut self, term: &Term) -> Option<Term> {
        if !self.bench.is_nullable(term) {
            return Some(term.clone());
        }
        if let Some(rule) = term.callee() {
            self.opened.push(rule);
            return (!self.whole.contains(&rule)).then(|| Term::symbol(self.helper(rule)));
        }
        let mut options = Vec::new();
        for (at, part) in term.parts().iter().enumerate() {
            let solid = self.nonempty(part)?;
            options.push(self.checked(match term.shape() {
                Shape::Sequence(items) => solid.then(Term::sequence(items[at + 1..].to_vec())),
                Shape::Star(_) | Shape::Plus(_) => solid.plus(),
                _ => solid,
            })?);
        }
        self.checked(Term::choice(options))
    }

    fn helper(&mut self, rule: RuleId) -> RuleId {
        *self.helpers.entry(rule).or_insert_with(|| {
            let helper = self.bench.helper(rule, &format!("{}_nonempty", self.bench.name(rule)));
            self.unfilled.push((rule, helper));
            helper
        })
    }

    /// Gives bodies to the helpers that [`Self::nonempty`] has named.
    pub fn fill_helpers(&mut self) -> Option<()> {
        let opened = self.opened.len();
        while let Some(&(rule, helper)) = self.unfilled.last() {
            let at = self.unfilled.len() - 1;
            let body = self.nonempty(&self.bench.body(rule).clone())?;
            self.bench.set(helper, body);
            self.unfilled.remove(at);
        }
        self.opened.truncate(opened);
        Some(())
    }

    /// `(tail, rest)` such that `term` is `rule tail | rest`, and `rest` cannot begin with `rule`.
    pub fn split(&mut self, term: &Term, rule: RuleId) -> Option<(Term, Term)> {
        self.budget.spend(1 + term.size() / 4).ok()?;
        if !left_corners(self.bench, term).contains(&rule) {
            return Some((Term::nothing(), term.clone()));
        }
        let (tail, rest) = match term.shape() {
            Shape::Symbol(_) => (Term::empty(), Term::nothing()),
            Shape::Sequence(items) => self.split_sequence(items, rule)?,
            Shape::Choice(_) | Shape::Option(_) => {
                let options = term.options();
                let halves = options.iter().map(|option| self.split(option, rule));
                let (tails, rests): (Vec<_>, Vec<_>) = halves.collect::<Option<_>>()?;
                (Term::choice(tails), Term::choice(rests))
            }
            Shape::Star(body) | Shape::Plus(body) => {
                let (tail, rest) = self.split(body, rule)?;
                let more = body.clone().star();
                let may_skip = term.matches_empty() || self.bench.is_nullable(&rest);
                let rest = self.nonempty(&rest)?.then(more.clone());
                (tail.then(more), if may_skip { rest.option() } else { rest })
            }
        };
        Some((self.checked(tail)?, self.checked(rest)?))
    }

    fn split_sequence(&mut self, items: &[Term], rule: RuleId) -> Option<(Term, Term)> {
        let (mut tails, mut rests) = (Vec::new(), Vec::new());
        for (at, item) in items.iter().enumerate() {
            let (tail, rest) = self.split(item, rule)?;
            let after = self.checked(Term::sequence(items[at + 1..].to_vec()))?;
            tails.push(tail.then(after.clone()));
            if !self.bench.is_nullable(&rest) || !left_corners(self.bench, &after).contains(&rule) {
                rests.push(rest.then(after));
                break;
            }
            rests.push(self.nonempty(&rest)?.then(after));
        }
        Some((Term::choice(tails), Term::choice(rests)))
    }

    /// Writes in place the helpers that are tiny, or small and called once.
    pub fn inline_helpers(self) {
        let Self { bench, helpers, .. } = self;
        if helpers.is_empty() {
            return;
        }
        let helpers: FxHashSet<RuleId> = helpers.into_values().collect();
        let mut uses = vec![0; bench.next_rule().index()];
        let mut graph = Dependencies::new(uses.len());
        for rule in bench.live_rules() {
            for callee in bench.body(rule).calls().into_iter().filter(|it| helpers.contains(it)) {
                uses[callee.index()] += 1;
                graph.add(rule.index(), callee.index());
            }
        }
        let mut bodies: FxHashMap<RuleId, Term> = FxHashMap::default();
        for component in graph.components() {
            for rule in component.iter().map(|&index| RuleId::new(index)) {
                let body = bench.body(rule).substitute(&|callee| bodies.get(&callee).cloned());
                if body != *bench.body(rule) && bench.fits(&body) {
                    bench.set(rule, body.clone());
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
