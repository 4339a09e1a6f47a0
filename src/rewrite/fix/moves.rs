//! The rewrites that the search may try on a conflict, each aimed at one cause.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::view::{Clash, Guided, Touched, View};
use crate::analysis::TokenSet;
use crate::grammar::Budget;
use crate::grammar::{RuleId, Symbol};
use crate::rewrite::bench::Bench;
use crate::rewrite::express::can_express;
use crate::rewrite::machine::{Machine, Nfa};

/// The conflicts of one rule that are each given a move of their own.
const SINGLED_OUT: usize = 4;
/// The most rules that one move changes, or unrolls into one loop.
const MOST_RULES: usize = 24;

/// A move that was made, and why.
#[derive(Clone)]
pub(super) enum Reason {
    /// Calls that compete were opened, so that what they share could merge.
    Prefix { rule: RuleId, callees: Vec<RuleId>, tokens: TokenSet },
    /// A rule was put in its callers, where it meets the tokens that follow it.
    Follow { rule: RuleId, callers: Vec<RuleId>, tokens: TokenSet },
    /// Calls of itself at its end became a loop.
    Loop { rule: RuleId, was_ambiguous: bool },
    /// Of two competing calls whose rules are the same but for their names, one was dropped.
    Twin { rule: RuleId, kept: RuleId, dropped: RuleId },
}

impl Reason {
    pub fn explain(&self, bench: &mut Bench) {
        let quoted = |tokens: &TokenSet| bench.original.grammar().some_of(tokens.iter());
        let (kind, rule, text) = match self {
            Self::Prefix { rule, callees, tokens } => {
                let (callees, name) = (bench.names(callees.clone()), bench.name(*rule));
                let why = format!("{} led to more than one choice", quoted(tokens));
                ("inline", rule, format!("inlined {callees} in {name} and left-factored: {why}"))
            }
            Self::Follow { rule, callers, tokens } => {
                let (callers, name) = (bench.names(callers.clone()), bench.name(*rule));
                let why = format!("{} could both continue {name} and follow it", quoted(tokens));
                ("inline", rule, format!("inlined {name} in {callers} and left-factored: {why}"))
            }
            Self::Twin { rule, kept, dropped } => {
                let [name, kept, dropped] = [rule, kept, dropped].map(|&it| bench.name(it));
                let why = "the two derive the same strings";
                (
                    "merge",
                    rule,
                    format!("put {kept} for {dropped} in {name} and left-factored: {why}"),
                )
            }
            Self::Loop { rule, was_ambiguous } => {
                let name = bench.name(*rule);
                let why = match was_ambiguous {
                    true => "it was ambiguous; the sentences are the same, with no precedence",
                    false => "its alternatives can now merge",
                };
                (
                    "loop",
                    rule,
                    format!("made a loop of the calls by which {name} ends in {name}: {why}"),
                )
            }
        };
        bench.note(kind, *rule, text);
    }
}

/// The grammar after some moves. The rule under repair comes first.
#[derive(Clone)]
pub(super) struct Candidate {
    pub touched: Vec<Touched>,
    pub reasons: Vec<Reason>,
    /// How many moves made a loop of right recursion, which changes how operators associate.
    pub loops: usize,
}

impl Candidate {
    /// The rules with conflicts that this candidate answers for.
    pub fn at_fault(&self) -> impl Iterator<Item = &Touched> {
        let is_concerned =
            |entry: &&Touched| entry.is_changed || entry.rule == self.touched[0].rule;
        self.touched.iter().filter(is_concerned).filter(|entry| !entry.clashes.is_empty())
    }

    fn get(&self, rule: RuleId, view: &mut View) -> (Rc<Guided>, TokenSet) {
        let own = self.touched.iter().find(|entry| entry.rule == rule);
        let entry = own.unwrap_or_else(|| view.rule(rule));
        (entry.guided.clone(), entry.follow.clone())
    }

    fn touch(&mut self, rule: RuleId, view: &mut View) -> &mut Touched {
        let at = self.touched.iter().position(|entry| entry.rule == rule).unwrap_or_else(|| {
            self.touched.push(Touched { is_changed: false, ..view.rule(rule).clone() });
            self.touched.len() - 1
        });
        &mut self.touched[at]
    }

    fn set(&mut self, rule: RuleId, machine: Machine, view: &mut View) -> Option<()> {
        let guided = can_express(&machine).then(|| view.guide(machine))?;
        let entry = self.touch(rule, view);
        (entry.guided, entry.is_changed) = (guided, true);
        Some(())
    }
}

/// A call: the state that it leaves, and the rule that it enters.
type Call = (usize, RuleId);

/// The candidates that are one move further. They have not been judged yet.
pub(super) fn successors(from: &Candidate, view: &mut View, budget: &mut Budget) -> Vec<Candidate> {
    let mut mover = Mover { from, view, budget };
    let mut found = Vec::new();
    for entry in from.at_fault() {
        found.extend(mover.make_loop(entry));
        let singles = entry.clashes.chunks(1).take(SINGLED_OUT).filter(|_| entry.clashes.len() > 1);
        for clashes in [&entry.clashes[..]].into_iter().chain(singles) {
            found.extend(mover.open_prefixes(entry.rule, clashes, false));
            found.extend(mover.open_prefixes(entry.rule, clashes, true));
        }
        found.extend(mover.put_in_callers(entry));
        found.extend(mover.merge_twins(entry));
    }
    found
}

struct Mover<'m, 'a> {
    from: &'m Candidate,
    view: &'m mut View<'a>,
    budget: &'m mut Budget,
}

impl Mover<'_, '_> {
    fn next(&mut self, reason: Reason) -> Option<Candidate> {
        self.budget.spend(self.from.touched.len() * 4 + self.from.reasons.len()).ok()?;
        let mut next = self.from.clone();
        next.reasons.push(reason);
        Some(next)
    }

    fn make_loop(&mut self, entry: &Touched) -> Option<Candidate> {
        let (rule, before) = (entry.rule, &entry.guided.machine);
        let machine = before.with_loops(rule, self.budget)?;
        let was_ambiguous = before.arcs().any(|(_, symbol, to)| {
            symbol == rule.into() && before.states[to].is_final && !before.only_returns(to)
        });
        let mut next = self.next(Reason::Loop { rule, was_ambiguous })?;
        next.loops += usize::from(!was_ambiguous);
        next.set(rule, machine, self.view).map(|()| next)
    }

    fn merge_twins(&mut self, entry: &Touched) -> Option<Candidate> {
        let (rule, clash) = (entry.rule, entry.clashes.first()?);
        let mut pairs = clash.arcs.iter().zip(clash.arcs.iter().skip(1));
        let (kept, dropped) = pairs.find_map(|pair| match (pair.0.0, pair.1.0) {
            (Symbol::Rule(a), Symbol::Rule(b)) => self.are_twins(rule, a, b).map(|()| (a, b)),
            _ => None,
        })?;
        let machine = entry.guided.machine.rebuilt(self.budget, |from, symbol, to| {
            let is_dropped = from == clash.state && symbol == dropped.into();
            (Some(if is_dropped { kept.into() } else { symbol }), to)
        })?;
        let mut next = self.next(Reason::Twin { rule, kept, dropped })?;
        next.touch(dropped, self.view);
        next.set(rule, machine, self.view).map(|()| next)
    }

    /// Whether two machines are the same, arc for arc, taking as equal the rules that they call at
    /// the same places if those are twins too. `host` is about to change, so it is nobody's twin.
    fn are_twins(&mut self, host: RuleId, first: RuleId, second: RuleId) -> Option<()> {
        let (mut pairs, mut next) = (vec![(first, second)], 0);
        while let Some(&(a, b)) = pairs.get(next) {
            next += 1;
            let [x, y] = [a, b].map(|rule| self.from.get(rule, self.view).0);
            self.budget.spend(1 + x.size / 4).ok()?;
            let finals = |it: &Guided| {
                Vec::from_iter(it.machine.states.iter().map(|it| (it.is_final, it.arcs.len())))
            };
            (a != host && b != host && next <= MOST_RULES && finals(&x) == finals(&y))
                .then_some(())?;
            for (one, other) in x.machine.arcs().zip(y.machine.arcs()).filter(|(a, b)| a != b) {
                let (Symbol::Rule(a), Symbol::Rule(b)) = (one.1, other.1) else { return None };
                (one.2 == other.2).then_some(())?;
                pairs.extend((!pairs.contains(&(a, b))).then_some((a, b)));
            }
        }
        Some(())
    }

    /// The calls of a clash to open first: the nullable ones, or else each that competes with none
    /// deeper than itself, since a deeper one may turn out to begin with it.
    fn to_open(&self, clash: &Clash) -> Vec<RuleId> {
        let height = |symbol: Symbol| match symbol {
            Symbol::Rule(_) if self.view.is_nullable(symbol) => usize::MAX,
            Symbol::Rule(rule) => self.view.heights[rule.index()],
            Symbol::Terminal(_) => 0,
        };
        let chosen = clash.arcs.iter().filter_map(|(symbol, guide)| {
            let Symbol::Rule(rule) = *symbol else { return None };
            let rivals = clash.arcs.iter().filter(|it| it.0 != *symbol && it.1.intersects(guide));
            let deepest = rivals.map(|rival| height(rival.0)).max();
            let is_first = deepest.is_some_and(|deepest| deepest <= height(*symbol));
            (is_first || self.view.is_nullable(*symbol)).then_some(rule)
        });
        chosen.filter(|&rule| !self.view.analysis.left_corners.is_recursive(rule)).collect()
    }

    fn open_prefixes(
        &mut self,
        rule: RuleId,
        clashes: &[Clash],
        unrolls: bool,
    ) -> Option<Candidate> {
        let mut calls: Vec<Call> = Vec::new();
        for clash in clashes {
            self.budget.spend(clash.arcs.len().pow(2) / 4).ok()?;
            calls.extend(self.to_open(clash).into_iter().map(|callee| (clash.state, callee)));
        }
        let callees: Vec<RuleId> = calls.iter().map(|call| call.1).collect();
        let may_differ = !unrolls || callees.iter().any(|&it| !self.tail_cycle(it).is_empty());
        let machine =
            (!calls.is_empty() && may_differ).then(|| self.open(rule, &calls, unrolls))??;
        let tokens = clashes.iter().flat_map(|clash| clash.tokens.iter()).collect();
        let mut next = self.next(Reason::Prefix { rule, callees: callees.clone(), tokens })?;
        next.loops += usize::from(unrolls);
        for callee in callees {
            next.touch(callee, self.view);
        }
        next.set(rule, machine, self.view).map(|()| next)
    }

    /// Opens `entry` wherever a token that it could read itself may follow it.
    fn put_in_callers(&mut self, entry: &Touched) -> Option<Candidate> {
        let rule = entry.rule;
        let tokens: TokenSet = entry.clashes.iter().flat_map(|it| it.following.iter()).collect();
        tokens.first()?;
        let contexts = self.view.contexts(rule, self.budget)?;
        let outside = contexts.iter().filter(|it| it.1.intersects(&tokens)).map(|it| it.0);
        let mut callers: Vec<RuleId> = outside.collect();
        callers.extend(self.from.touched.iter().filter(|it| it.is_called).map(|it| it.rule));
        callers.sort_unstable();
        callers.dedup();
        let mut changes = Vec::new();
        for caller in callers {
            let (guided, follow) = self.from.get(caller, self.view);
            let offending = guided.machine.arcs().filter(|&(_, symbol, to)| {
                let inherits = caller != rule && guided.is_nullable[to];
                symbol == rule.into()
                    && (guided.ini[to].intersects(&tokens)
                        || inherits && follow.intersects(&tokens))
            });
            let calls: Vec<Call> = offending.map(|(from, ..)| (from, rule)).collect();
            if !calls.is_empty() {
                let machine =
                    self.open(caller, &calls, true).filter(|_| changes.len() < MOST_RULES);
                changes.push((caller, machine?));
            }
        }
        changes.first()?;
        let callers = changes.iter().map(|change| change.0).collect();
        let mut next = self.next(Reason::Follow { rule, callers, tokens })?;
        for (caller, machine) in changes {
            next.set(caller, machine, self.view)?;
        }
        Some(next)
    }

    /// The rules through which `rule` can end in itself, as far as a short look finds them.
    fn tail_cycle(&mut self, rule: RuleId) -> Vec<RuleId> {
        let (mut met, mut links, mut next) = (vec![rule], Vec::new(), 0);
        while let Some(&caller) = met.get(next).filter(|_| next < MOST_RULES) {
            let machine = &self.from.get(caller, self.view).0.machine;
            self.budget.charge(1 + machine.arc_count() / 4);
            for (_, symbol, _) in machine.arcs().filter(|arc| machine.only_returns(arc.2)) {
                let Symbol::Rule(callee) = symbol else { continue };
                links.push((caller, callee));
                met.extend((met.len() < MOST_RULES && !met.contains(&callee)).then_some(callee));
            }
            next += 1;
        }
        let (mut cycle, mut pending) = (Vec::new(), vec![rule]);
        while let Some(callee) = pending.pop() {
            for &(caller, _) in links.iter().filter(|link| link.1 == callee) {
                if !cycle.contains(&caller) {
                    cycle.push(caller);
                    pending.push(caller);
                }
            }
        }
        cycle
    }

    /// The machine of `host` with a copy of the callee's in place of each of `calls`. With
    /// `unrolls`, right recursion within a copy becomes a loop, so that no call of it is left.
    fn open(&mut self, host: RuleId, calls: &[Call], unrolls: bool) -> Option<Machine> {
        let mut nfa = Nfa::new();
        let states = self.from.get(host, self.view).0.machine.states.len();
        let first = nfa.reserve(states);
        nfa.link(Nfa::START, None, first);
        // Each copy: its rule, first state, where it returns to, and the rules that it loops with.
        let mut pending = vec![(host, first, Nfa::EXIT, Vec::new())];
        let mut copies: FxHashMap<(RuleId, usize), usize> = FxHashMap::default();
        while let Some((rule, base, exit, cycle)) = pending.pop() {
            let machine = &self.from.get(rule, self.view).0.machine;
            self.budget.spend(machine.arc_count() + calls.len()).ok()?;
            for (from, symbol, to) in machine.arcs() {
                let (callee, back, cycle) = match symbol {
                    Symbol::Rule(callee) if base == first && calls.contains(&(from, callee)) => (
                        callee,
                        base + to,
                        if unrolls { self.tail_cycle(callee) } else { Vec::new() },
                    ),
                    Symbol::Rule(callee) if cycle.contains(&callee) && machine.only_returns(to) => {
                        (callee, exit, cycle.clone())
                    }
                    _ => {
                        nfa.link(base + from, Some(symbol), base + to);
                        continue;
                    }
                };
                let copy = *copies.entry((callee, back)).or_insert_with(|| {
                    let copy = nfa.reserve(self.from.get(callee, self.view).0.machine.states.len());
                    pending.push((callee, copy, back, cycle));
                    copy
                });
                nfa.link(base + from, None, copy);
            }
            machine.finals().for_each(|state| nfa.link(base + state, None, exit));
        }
        nfa.minimal(self.budget)
    }
}
