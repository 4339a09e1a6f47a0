//! The rewrites that the search may try on a conflict, each aimed at one cause.

use rustc_hash::FxHashMap;

use super::candidate::{Candidate, Reason};
use super::overlay::{Clash, Overlay, RuleState};
use crate::analysis::TokenSet;
use crate::automata::{ACCEPT, Nfa, START, reachable};
use crate::grammar::{Budget, RuleId, Symbol};
use crate::rewrite::machine::Machine;

/// The conflicts of one rule that are each given a move of their own.
const SINGLED_OUT: usize = 4;
/// The most rules that one move changes, or unrolls into one loop.
const MOST_RULES: usize = 24;

/// A call: the state that it leaves, and the rule that it enters.
type Call = (usize, RuleId);

/// What becomes of the right recursion of a rule that is opened.
#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    Kept,
    /// It becomes a loop within the copy, so that no call of it is left.
    Unrolled,
}

/// The candidates that are one move further. They have not been judged yet.
pub(super) fn successors(
    from: &Candidate,
    overlay: &mut Overlay,
    budget: &mut Budget,
) -> Vec<Candidate> {
    let mut mover = Mover { from, overlay, budget };
    let mut found = Vec::new();
    for entry in from.at_fault() {
        found.extend(mover.make_loop(entry));
        let mut targets = vec![entry.clashes.as_slice()];
        if entry.clashes.len() > 1 {
            targets.extend(entry.clashes.chunks(1).take(SINGLED_OUT));
        }
        for clashes in targets {
            found.extend(mover.open_prefixes(entry.rule, clashes, Recursion::Kept));
            found.extend(mover.open_prefixes(entry.rule, clashes, Recursion::Unrolled));
        }
        found.extend(mover.put_in_callers(entry));
        found.extend(mover.merge_twins(entry));
    }
    found
}

/// Each move gives `None` where it does not apply, or passes a limit.
struct Mover<'m, 'a> {
    from: &'m Candidate,
    overlay: &'m mut Overlay<'a>,
    budget: &'m mut Budget,
}

/// A copy of a rule's machine within the machine that is being made.
struct MachineCopy {
    rule: RuleId,
    first_state: usize,
    /// Where its final states lead.
    exit: usize,
    /// The rules whose calls at its end are opened too.
    tail_cycle: Vec<RuleId>,
}

impl Mover<'_, '_> {
    fn next(&mut self, reason: Reason) -> Option<Candidate> {
        self.budget.spend(self.from.touched.len() * 4 + self.from.reasons.len()).ok()?;
        let mut next = self.from.clone();
        next.reasons.push(reason);
        Some(next)
    }

    fn make_loop(&mut self, entry: &RuleState) -> Option<Candidate> {
        let rule = entry.rule;
        let before = &entry.guided.machine;
        let machine = before.with_loops(rule, self.budget)?;
        let was_ambiguous = before.arcs().any(|(_, symbol, to)| {
            symbol == rule.into() && before.is_final(to) && !before.only_returns(to)
        });
        let mut next = self.next(Reason::Loop { rule, was_ambiguous })?;
        next.loops += usize::from(!was_ambiguous);
        next.with_machine(rule, machine, self.overlay)
    }

    fn merge_twins(&mut self, entry: &RuleState) -> Option<Candidate> {
        let rule = entry.rule;
        let clash = entry.clashes.first()?;
        let (kept, dropped) =
            clash.arcs.windows(2).find_map(|pair| match (pair[0].0, pair[1].0) {
                (Symbol::Rule(a), Symbol::Rule(b)) if self.are_twins(rule, a, b) => Some((a, b)),
                _ => None,
            })?;
        let machine = entry.guided.machine.rebuilt(self.budget, |from, symbol, to| {
            let is_dropped = from == clash.state && symbol == dropped.into();
            (Some(if is_dropped { kept.into() } else { symbol }), to)
        })?;
        let mut next = self.next(Reason::Twin { rule, kept, dropped })?;
        next.touch(dropped, self.overlay);
        next.with_machine(rule, machine, self.overlay)
    }

    /// Whether two machines are the same, arc for arc, taking as equal the rules that they call at
    /// the same places if those are twins too. `host` is about to change, so it is nobody's twin.
    fn are_twins(&mut self, host: RuleId, first: RuleId, second: RuleId) -> bool {
        let mut pairs = vec![(first, second)];
        let mut compared = 0;
        while let Some(&(first, second)) = pairs.get(compared) {
            compared += 1;
            let one = self.from.guided(first, self.overlay);
            let other = self.from.guided(second, self.overlay);
            let is_affordable = self.budget.spend(1 + one.size / 4).is_ok();
            if !is_affordable || first == host || second == host || compared > MOST_RULES {
                return false;
            }
            let Some(callees) = differing_calls(&one.machine, &other.machine) else { return false };
            for pair in callees {
                if !pairs.contains(&pair) {
                    pairs.push(pair);
                }
            }
        }
        true
    }

    /// The calls of a clash to open first: the nullable ones, or else each that competes with none
    /// deeper than itself, since a deeper one may turn out to begin with it.
    fn to_open(&self, clash: &Clash) -> Vec<RuleId> {
        let height = |symbol: Symbol| match symbol {
            Symbol::Rule(_) if self.overlay.is_nullable(symbol) => usize::MAX,
            Symbol::Rule(rule) => self.overlay.heights[rule.index()],
            Symbol::Terminal(_) => 0,
        };
        let mut chosen = Vec::new();
        for (symbol, guide) in &clash.arcs {
            let Symbol::Rule(rule) = *symbol else { continue };
            let rivals = clash.arcs.iter().filter(|it| it.0 != *symbol && it.1.intersects(guide));
            let deepest = rivals.map(|rival| height(rival.0)).max();
            let is_deepest = deepest.is_some_and(|deepest| deepest <= height(*symbol));
            if (is_deepest || self.overlay.is_nullable(*symbol))
                && !self.overlay.analysis.left_corners.is_recursive(rule)
            {
                chosen.push(rule);
            }
        }
        chosen
    }

    /// Opens the competing calls, so that the prefixes of their rules merge.
    fn open_prefixes(
        &mut self,
        rule: RuleId,
        clashes: &[Clash],
        recursion: Recursion,
    ) -> Option<Candidate> {
        let mut calls: Vec<Call> = Vec::new();
        for clash in clashes {
            self.budget.spend(clash.arcs.len().pow(2) / 4).ok()?;
            calls.extend(self.to_open(clash).into_iter().map(|callee| (clash.state, callee)));
        }
        let callees: Vec<RuleId> = calls.iter().map(|&(_, callee)| callee).collect();
        let unrolls = recursion == Recursion::Unrolled;
        if calls.is_empty() || unrolls && callees.iter().all(|&it| self.tail_cycle(it).is_empty()) {
            return None;
        }
        let machine = self.open(rule, &calls, recursion)?;
        let tokens = clashes.iter().flat_map(|clash| clash.tokens.iter()).collect();
        let mut next = self.next(Reason::Prefix { rule, callees: callees.clone(), tokens })?;
        next.loops += usize::from(unrolls);
        for callee in callees {
            next.touch(callee, self.overlay);
        }
        next.with_machine(rule, machine, self.overlay)
    }

    /// Opens `entry` wherever a token that it could read itself may follow it.
    fn put_in_callers(&mut self, entry: &RuleState) -> Option<Candidate> {
        let rule = entry.rule;
        let tokens: TokenSet = entry.clashes.iter().flat_map(|it| it.following.iter()).collect();
        if tokens.is_empty() {
            return None;
        }
        let mut changes = Vec::new();
        for caller in self.possible_callers(rule, &tokens)? {
            let calls = calls_followed_by(self.from.rule(caller, self.overlay), rule, &tokens);
            if !calls.is_empty() {
                changes.push((caller, self.open(caller, &calls, Recursion::Unrolled)?));
            }
            if changes.len() > MOST_RULES {
                return None;
            }
        }
        if changes.is_empty() {
            return None;
        }
        let callers = changes.iter().map(|&(caller, _)| caller).collect();
        let mut next = self.next(Reason::Follow { rule, callers, tokens })?;
        for (caller, machine) in changes {
            next = next.with_machine(caller, machine, self.overlay)?;
        }
        Some(next)
    }

    /// The rules that may let one of `tokens` follow `rule`.
    fn possible_callers(&mut self, rule: RuleId, tokens: &TokenSet) -> Option<Vec<RuleId>> {
        let contexts = self.overlay.contexts(rule, self.budget)?;
        let contexts = contexts.iter().filter(|context| context.following.intersects(tokens));
        let mut callers: Vec<RuleId> = contexts.map(|context| context.caller).collect();
        callers.extend(self.from.touched.iter().filter(|it| it.is_called).map(|it| it.rule));
        callers.sort_unstable();
        callers.dedup();
        Some(callers)
    }

    /// The rules through which `rule` can end in itself, as far as a short look finds them.
    fn tail_cycle(&mut self, rule: RuleId) -> Vec<RuleId> {
        // `rule` is the first of those met, and a link leads from a callee's index to its caller's.
        let mut met = vec![rule];
        let mut links = Vec::new();
        let mut caller = 0;
        while caller < met.len() {
            let machine = &self.from.guided(met[caller], self.overlay).machine;
            self.budget.charge(1 + machine.arc_count() / 4);
            for (_, symbol, _) in machine.arcs().filter(|&(_, _, to)| machine.only_returns(to)) {
                let Symbol::Rule(callee) = symbol else { continue };
                if met.len() < MOST_RULES && !met.contains(&callee) {
                    met.push(callee);
                }
                if let Some(callee) = met.iter().position(|&known| known == callee) {
                    links.push((callee, caller));
                }
            }
            caller += 1;
        }
        let last_callers = links.iter().filter(|link| link.0 == 0).map(|link| link.1);
        let leads_back = reachable(met.len(), links.iter().copied(), last_callers);
        (0..met.len()).filter(|&index| leads_back[index]).map(|index| met[index]).collect()
    }

    /// The machine of `host` with a copy of the callee's in place of each of `calls`.
    fn open(&mut self, host: RuleId, calls: &[Call], recursion: Recursion) -> Option<Machine> {
        let mut nfa = Nfa::new();
        let host_start = self.add_states_of(host, &mut nfa);
        nfa.add_arc(START, None, host_start);
        let mut pending = vec![MachineCopy {
            rule: host,
            first_state: host_start,
            exit: ACCEPT,
            tail_cycle: Vec::new(),
        }];
        // Calls that have the same rule and exit share a copy. That makes loops of recursion.
        let mut copies: FxHashMap<(RuleId, usize), usize> = FxHashMap::default();
        while let Some(copy) = pending.pop() {
            let base = copy.first_state;
            let machine = &self.from.guided(copy.rule, self.overlay).machine;
            self.budget.spend(machine.arc_count() + calls.len()).ok()?;
            for (from, symbol, to) in machine.arcs() {
                let (rule, exit, tail_cycle) = match symbol {
                    Symbol::Rule(rule) if base == host_start && calls.contains(&(from, rule)) => {
                        match recursion {
                            Recursion::Kept => (rule, base + to, Vec::new()),
                            Recursion::Unrolled => (rule, base + to, self.tail_cycle(rule)),
                        }
                    }
                    Symbol::Rule(rule)
                        if copy.tail_cycle.contains(&rule) && machine.only_returns(to) =>
                    {
                        (rule, copy.exit, copy.tail_cycle.clone())
                    }
                    _ => {
                        nfa.add_arc(base + from, Some(symbol), base + to);
                        continue;
                    }
                };
                let target = *copies.entry((rule, exit)).or_insert_with(|| {
                    let first_state = self.add_states_of(rule, &mut nfa);
                    pending.push(MachineCopy { rule, first_state, exit, tail_cycle });
                    first_state
                });
                nfa.add_arc(base + from, None, target);
            }
            for state in machine.finals() {
                nfa.add_arc(base + state, None, copy.exit);
            }
        }
        Machine::of_nfa(&nfa, self.budget)
    }

    fn add_states_of(&mut self, rule: RuleId, nfa: &mut Nfa<Symbol>) -> usize {
        nfa.add_states(self.from.guided(rule, self.overlay).machine.state_count())
    }
}

/// The calls of `callee` in `caller` after which one of `tokens` can come.
fn calls_followed_by(caller: &RuleState, callee: RuleId, tokens: &TokenSet) -> Vec<Call> {
    let sets = &caller.guided.sets;
    let follow_clashes = caller.rule != callee && caller.follow.intersects(tokens);
    let calls = caller.guided.machine.arcs().filter(|&(_, symbol, to)| {
        symbol == callee.into()
            && (sets.ini(to).intersects(tokens) || sets.is_nullable(to) && follow_clashes)
    });
    calls.map(|(from, _, _)| (from, callee)).collect()
}

/// The pairs of rules that two machines call at the same places, if they differ in nothing else.
fn differing_calls(one: &Machine, other: &Machine) -> Option<Vec<(RuleId, RuleId)>> {
    let is_alike = |state: usize| {
        one.is_final(state) == other.is_final(state)
            && one.arcs_of(state).len() == other.arcs_of(state).len()
    };
    if one.state_count() != other.state_count() || !one.states().all(is_alike) {
        return None;
    }
    let mut pairs = Vec::new();
    for ((_, symbol, to), (_, other_symbol, other_to)) in one.arcs().zip(other.arcs()) {
        match (symbol, other_symbol) {
            _ if to != other_to => return None,
            _ if symbol == other_symbol => {}
            (Symbol::Rule(a), Symbol::Rule(b)) => pairs.push((a, b)),
            _ => return None,
        }
    }
    Some(pairs)
}
