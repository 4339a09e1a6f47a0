//! Earley's sets with every derivation of each item, built on the network's own states.
//!
//! Set i holds a pair of a state and an origin j when the state's machine can be entered after j
//! tokens of a sentence, and be in that state after i (Earley 1970).
//!
//! A nullable call is stepped over when it is made (Aycock and Horspool 2002). Two things keep
//! right recursion linear: a rule is completed only if the next token can follow it, and a chain
//! of completions with no choice in it is jumped in one step (Leo 1991).
//!
//! The end marker matches without being consumed. So in the last set it is stepped over like a
//! nullable call, and so is every rule that can match end markers alone.

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::grammar::{Budget, Diagnostic, RuleId, Symbol, TerminalId};
use crate::network::{StateId, Transition};
use crate::parse::recorder::too_many_steps;

pub(super) const NONE: u32 = u32::MAX;
/// For each step that the limit allows: items, further derivations that are kept, and derivations
/// that are looked at. Each token of the input allows this many steps more.
const ITEMS_PER_STEP: usize = 5;
const LINKS_PER_STEP: usize = 5;
const WORK_PER_STEP: usize = 50;
const STEPS_PER_TOKEN: usize = 12;
/// Looking at this many arcs costs as much as one derivation.
const ARCS_PER_DERIVATION: usize = 32;
/// The most steps that tokens can add, which keeps a chart to a few gigabytes.
const MOST_STEPS_FOR_TOKENS: usize = 12_000_000;

/// A state, and the set in which its machine was entered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub state: StateId,
    pub origin: u32,
    /// The derivation that first made it, which rests only on earlier items.
    pub link: Link,
}

/// One derivation of an item: an earlier item, and what carried that one on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// For [`Cause::Jump`], an index of a jump instead.
    pub before: u32,
    pub cause: Cause,
    /// The item's next derivation, in [`Chart::links`].
    pub next: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Entered,
    Token(u32),
    /// A call that matched nothing.
    Empty(RuleId),
    /// A call that matched end markers or nothing, in the last set.
    EmptyAtEnd(RuleId),
    /// A call that ended in this final item.
    Completed(u32),
    /// The same, at the bottom of a chain of jumps.
    Jump(u32),
}

/// The only item of its set that waits for some rule, which its own rule then ends with.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jump {
    pub waiting: u32,
    /// The jump that the waiting item's rule completes in turn.
    pub outer: u32,
    /// The item at the end of the chain.
    top: (StateId, u32),
}

/// A call that is open in some set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    callee: RuleId,
    /// The item that made the call.
    caller: u32,
    /// The state after the call.
    to: StateId,
}

/// What a set is built for.
#[derive(Clone, Copy)]
struct Next {
    token: TerminalId,
    /// Whether the set is built in full, and not just as far as `token` needs.
    is_plain: bool,
    /// Whether the input has ended, in a grammar whose rules mention that.
    is_at_end: bool,
}

pub(super) struct Chart<'a> {
    pub analysis: &'a Analysis,
    pub items: Vec<Item>,
    /// Where each set starts among the items.
    pub sets: Vec<usize>,
    pub links: Vec<Link>,
    pub jumps: Vec<Jump>,
    /// Whether derivations were dropped for lack of room.
    pub is_pruned: bool,
    /// The index of the end marker among the tokens.
    pub last: u32,
    /// In order within each set.
    waiting: Vec<Waiting>,
    waiting_starts: Vec<usize>,
    jump_at: FxHashMap<(u32, RuleId), u32>,
    /// The items of the newest set: for each state its latest item, and any others by origin.
    latest: Vec<u32>,
    others: FxHashMap<(StateId, u32), u32>,
    /// The steps that are allowed, from which the limits on items and derivations follow.
    steps: usize,
    budget: Budget,
}

impl<'a> Chart<'a> {
    /// Builds sets until the input ends or one leads nowhere. Those from `plain_from` on are built
    /// as the textbook does, with no shortcut.
    pub fn new(
        analysis: &'a Analysis,
        tokens: &[TerminalId],
        plain_from: usize,
        job: &Budget,
    ) -> Result<Self, Diagnostic> {
        let most = analysis.grammar().limits.steps;
        let steps =
            most.saturating_add((tokens.len() * STEPS_PER_TOKEN).min(MOST_STEPS_FOR_TOKENS));
        let mut chart = Self {
            analysis,
            items: Vec::new(),
            sets: vec![0],
            links: Vec::new(),
            jumps: Vec::new(),
            is_pruned: false,
            last: tokens.len() as u32 - 1,
            waiting: Vec::new(),
            waiting_starts: vec![0],
            jump_at: FxHashMap::default(),
            latest: vec![NONE; analysis.network().state_count()],
            others: FxHashMap::default(),
            steps,
            budget: job.aside((steps as u64).saturating_mul(WORK_PER_STEP as u64)),
        };
        chart.add(analysis.network().start(), 0, NONE, Cause::Entered);
        for (set, &token) in tokens.iter().enumerate() {
            let is_last = set + 1 == tokens.len();
            let is_at_end = is_last && token == analysis.grammar().end() && analysis.mentions_end();
            let shifts = chart.close(Next { token, is_plain: set >= plain_from, is_at_end });
            if chart.items.len() / ITEMS_PER_STEP > steps || chart.budget.spend(0).is_err() {
                return Err(too_many_steps(most));
            }
            if shifts.is_empty() {
                break;
            }
            chart.sets.push(chart.items.len());
            chart.others.clear();
            for (item, to) in shifts {
                let origin = chart.items[item as usize].origin;
                chart.add(to, origin, item, Cause::Token(set as u32));
            }
        }
        Ok(chart)
    }

    /// The index of the newest set.
    pub fn set(&self) -> usize {
        self.sets.len() - 1
    }

    /// Whether all the tokens were read, and are a sentence.
    pub fn accepts(&self) -> bool {
        self.set() == self.last as usize && self.roots().next().is_some()
    }

    /// The items of the newest set that end a sentence.
    pub fn roots(&self) -> impl Iterator<Item = u32> {
        let network = self.analysis.network();
        (self.sets[self.set()] as u32..self.items.len() as u32).filter(move |&index| {
            let Item { state, origin, .. } = self.items[index as usize];
            origin == 0
                && network.is_final(state)
                && network.rule_of(state) == network.grammar().axiom()
        })
    }

    /// Predicts and completes in the newest set. Returns the items that shift the next token, each
    /// with its target.
    fn close(&mut self, next: Next) -> Vec<(u32, StateId)> {
        let analysis = self.analysis;
        let network = analysis.network();
        let set = self.set() as u32;
        let mut shifts = Vec::new();
        let mut index = self.sets[self.set()] as u32;
        while let Some(&Item { state, origin, .. }) = self.items.get(index as usize) {
            if next.is_plain
                || analysis.is_state_nullable(state)
                || analysis.ini(state).contains(next.token)
            {
                self.budget.charge(network.arcs(state).len() / ARCS_PER_DERIVATION);
                for arc in network.arcs(state) {
                    match arc.symbol {
                        Symbol::Rule(callee) => self.predict(index, origin, arc, callee, next),
                        Symbol::Terminal(terminal) if terminal != next.token => {}
                        Symbol::Terminal(_) if next.is_at_end => {
                            self.add(arc.to, origin, index, Cause::Token(set))
                        }
                        Symbol::Terminal(_) => shifts.push((index, arc.to)),
                    }
                }
            }
            let rule = network.rule_of(state);
            if network.is_final(state)
                && origin < set
                && (next.is_plain || analysis.follow(rule).contains(next.token))
            {
                self.complete(index, rule, origin, next.is_plain);
            }
            index += 1;
        }
        self.waiting[self.waiting_starts[set as usize]..].sort_unstable();
        self.waiting_starts.push(self.waiting.len());
        shifts
    }

    /// Enters the machine that `arc` calls, and steps over the call if it need consume nothing.
    #[inline]
    fn predict(&mut self, caller: u32, origin: u32, arc: Transition, callee: RuleId, next: Next) {
        let analysis = self.analysis;
        let entry = analysis.network().initial(callee);
        if next.is_plain || analysis.ini(entry).contains(next.token) {
            self.waiting.push(Waiting { callee, caller, to: arc.to });
            self.add(entry, self.set() as u32, NONE, Cause::Entered);
        }
        if next.is_at_end && analysis.finishes_at_end(entry) {
            self.add(arc.to, origin, caller, Cause::EmptyAtEnd(callee));
        } else if analysis.is_state_nullable(entry) {
            self.add(arc.to, origin, caller, Cause::Empty(callee));
        }
    }

    /// Carries on the items that wait for `rule` in the set `origin`.
    fn complete(&mut self, item: u32, rule: RuleId, origin: u32, is_plain: bool) {
        let jump = if is_plain { NONE } else { self.jump(origin, rule) };
        if let Some(&Jump { top: (state, origin), .. }) = self.jumps.get(jump as usize) {
            return self.add(state, origin, jump, Cause::Jump(item));
        }
        for at in self.waiting_for(origin, rule) {
            let Waiting { caller, to, .. } = self.waiting[at];
            self.add(to, self.items[caller as usize].origin, caller, Cause::Completed(item));
        }
    }

    fn waiting_for(&self, set: u32, rule: RuleId) -> std::ops::Range<usize> {
        let start = self.waiting_starts[set as usize];
        let all = &self.waiting[start..self.waiting_starts[set as usize + 1]];
        start + all.partition_point(|entry| entry.callee < rule)
            ..start + all.partition_point(|entry| entry.callee <= rule)
    }

    /// The jump for completing `rule` from `set`, or `NONE`.
    fn jump(&mut self, mut set: u32, mut rule: RuleId) -> u32 {
        let network = self.analysis.network();
        let mut chain = Vec::new();
        let mut outer = NONE;
        // The end of the input also waits for the axiom in the first set.
        while let [Waiting { caller: waiting, to, .. }] = self.waiting[self.waiting_for(set, rule)]
            && network.only_returns(to)
            && (set, rule) != (0, network.grammar().axiom())
        {
            if let Some(&known) = self.jump_at.get(&(set, rule)) {
                outer = known;
                break;
            }
            let origin = self.items[waiting as usize].origin;
            chain.push(((set, rule), waiting, (to, origin)));
            set = origin;
            rule = network.rule_of(to);
        }
        for (key, waiting, own) in chain.into_iter().rev() {
            let top = self.jumps.get(outer as usize).map_or(own, |outer| outer.top);
            self.jumps.push(Jump { waiting, outer, top });
            outer = self.jumps.len() as u32 - 1;
            self.jump_at.insert(key, outer);
        }
        outer
    }

    /// Puts an item into the newest set, or notes one more derivation of it.
    fn add(&mut self, state: StateId, origin: u32, before: u32, cause: Cause) {
        self.budget.charge(1);
        let index = self.index_of(state, origin) as usize;
        if index == self.items.len() {
            self.items.push(Item { state, origin, link: Link { before, cause, next: NONE } });
            return;
        }
        // A machine is entered in one way, however many calls it has.
        if matches!(cause, Cause::Entered) {
            return;
        }
        if self.links.len() / LINKS_PER_STEP < self.steps {
            let first = &mut self.items[index].link;
            self.links.push(Link { before, cause, next: first.next });
            first.next = self.links.len() as u32 - 1;
        } else {
            self.is_pruned = true;
        }
    }

    /// The index of an item of the newest set. A new item is given the next one that is free.
    #[inline]
    fn index_of(&mut self, state: StateId, origin: u32) -> u32 {
        let fresh = self.items.len() as u32;
        let latest = self.latest[state.index()];
        if latest == NONE || (latest as usize) < self.sets[self.set()] {
            self.latest[state.index()] = fresh;
            fresh
        } else if self.items[latest as usize].origin == origin {
            latest
        } else {
            *self.others.entry((state, origin)).or_insert(fresh)
        }
    }
}
