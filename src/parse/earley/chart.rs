//! The Earley vector, built on the network's own states.
//!
//! A nullable call is stepped over when it is made (Aycock and Horspool). Two things keep right
//! recursion linear: a rule is completed only if the next token can follow it, and a chain of
//! completions with no choice in it is jumped in one step (Leo).

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::analysis::lookahead::residuals::MOST_END_SHIFTS;
use crate::grammar::{Diagnostic, RuleId, Symbol, TerminalId};
use crate::lexer::Token;
use crate::network::StateId;

pub(super) const NONE: u32 = u32::MAX;
/// For each step that the limit allows: items, further derivations that are kept, and derivations
/// that are looked at. Each token of the input allows this many steps more.
const ITEMS_PER_STEP: usize = 5;
const LINKS_PER_STEP: usize = 5;
const WORK_PER_STEP: usize = 50;
const STEPS_PER_TOKEN: usize = 12;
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

pub(super) struct Chart<'a> {
    pub analysis: &'a Analysis,
    pub items: Vec<Item>,
    /// Where each set starts among the items.
    pub sets: Vec<usize>,
    pub links: Vec<Link>,
    pub jumps: Vec<Jump>,
    /// Whether derivations were dropped for lack of room.
    pub is_pruned: bool,
    /// The rule called, the calling item and the state after the call; in order within each set.
    waiting: Vec<(RuleId, u32, StateId)>,
    waiting_starts: Vec<usize>,
    jump_at: FxHashMap<(u32, RuleId), u32>,
    /// The items of the newest set: for each state its latest item, and any others by origin.
    latest: Vec<u32>,
    others: FxHashMap<(StateId, u32), u32>,
    steps: usize,
    work: usize,
}

impl<'a> Chart<'a> {
    /// Builds sets until one accepts the input or leads nowhere. Those from `plain_from` on are
    /// built as the textbook does, with no shortcut.
    pub fn new(
        analysis: &'a Analysis,
        tokens: &[Token],
        plain_from: usize,
    ) -> Result<Self, Diagnostic> {
        let most = analysis.grammar().limits.steps;
        let mut chart = Self {
            analysis,
            items: Vec::new(),
            sets: vec![0],
            links: Vec::new(),
            jumps: Vec::new(),
            is_pruned: false,
            waiting: Vec::new(),
            waiting_starts: vec![0],
            jump_at: FxHashMap::default(),
            latest: vec![NONE; analysis.network().state_count()],
            others: FxHashMap::default(),
            steps: most.saturating_add((tokens.len() * STEPS_PER_TOKEN).min(MOST_STEPS_FOR_TOKENS)),
            work: 0,
        };
        chart.add(analysis.network().start(), 0, NONE, Cause::Entered);
        let last = tokens.len() - 1;
        for set in 0..last + MOST_END_SHIFTS {
            let shifts = chart.close(tokens[set.min(last)].terminal, set >= plain_from);
            if chart.items.len() / ITEMS_PER_STEP > chart.steps
                || chart.work / WORK_PER_STEP > chart.steps
            {
                return Err(crate::parse::trace::too_many_steps(most));
            }
            if shifts.is_empty() || set >= last && chart.roots().next().is_some() {
                break;
            }
            chart.sets.push(chart.items.len());
            chart.others.clear();
            for (item, to) in shifts {
                chart.add(
                    to,
                    chart.items[item as usize].origin,
                    item,
                    Cause::Token(set.min(last) as u32),
                );
            }
        }
        Ok(chart)
    }

    /// The index of the newest set.
    pub fn set(&self) -> usize {
        self.sets.len() - 1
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

    /// Predicts and completes in the newest set, and returns its shifts on `token`.
    fn close(&mut self, token: TerminalId, is_plain: bool) -> Vec<(u32, StateId)> {
        let (analysis, network) = (self.analysis, self.analysis.network());
        let set = self.set() as u32;
        let mut shifts = Vec::new();
        let mut index = self.sets[self.set()] as u32;
        while let Some(&Item { state, origin, .. }) = self.items.get(index as usize) {
            let is_hopeful = is_plain
                || analysis.is_state_nullable(state)
                || analysis.ini(state).contains(token);
            for arc in network.arcs(state).take_while(|_| is_hopeful) {
                match arc.symbol {
                    Symbol::Terminal(terminal) => {
                        shifts.extend((terminal == token).then_some((index, arc.to)))
                    }
                    Symbol::Rule(callee) => {
                        if is_plain || analysis.first(callee).contains(token) {
                            self.waiting.push((callee, index, arc.to));
                            self.add(network.initial(callee), set, NONE, Cause::Entered);
                        }
                        if analysis.is_nullable(callee) {
                            self.add(arc.to, origin, index, Cause::Empty(callee));
                        }
                    }
                }
            }
            let rule = network.rule_of(state);
            if network.is_final(state)
                && origin < set
                && (is_plain || analysis.follow(rule).contains(token))
            {
                self.complete(index, rule, origin, is_plain);
            }
            index += 1;
        }
        self.waiting[self.waiting_starts[set as usize]..].sort_unstable();
        self.waiting_starts.push(self.waiting.len());
        shifts
    }

    fn complete(&mut self, item: u32, rule: RuleId, origin: u32, is_plain: bool) {
        let jump = if is_plain { NONE } else { self.jump(origin, rule) };
        if let Some(&Jump { top: (state, origin), .. }) = self.jumps.get(jump as usize) {
            return self.add(state, origin, jump, Cause::Jump(item));
        }
        for at in self.waiting_for(origin, rule) {
            let (_, caller, to) = self.waiting[at];
            self.add(to, self.items[caller as usize].origin, caller, Cause::Completed(item));
        }
    }

    fn waiting_for(&self, set: u32, rule: RuleId) -> std::ops::Range<usize> {
        let start = self.waiting_starts[set as usize];
        let all = &self.waiting[start..self.waiting_starts[set as usize + 1]];
        start + all.partition_point(|entry| entry.0 < rule)
            ..start + all.partition_point(|entry| entry.0 <= rule)
    }

    /// The jump for completing `rule` from `set`, or `NONE`.
    fn jump(&mut self, mut set: u32, mut rule: RuleId) -> u32 {
        let network = self.analysis.network();
        let mut chain = Vec::new();
        let mut outer = NONE;
        // The end of the input also waits for the axiom in the first set.
        while let [(_, waiting, to)] = self.waiting[self.waiting_for(set, rule)]
            && network.only_returns(to)
            && (set, rule) != (0, network.grammar().axiom())
        {
            if let Some(&known) = self.jump_at.get(&(set, rule)) {
                outer = known;
                break;
            }
            let origin = self.items[waiting as usize].origin;
            chain.push(((set, rule), waiting, (to, origin)));
            (set, rule) = (origin, network.rule_of(to));
        }
        for (key, waiting, own) in chain.into_iter().rev() {
            let top = self.jumps.get(outer as usize).map_or(own, |outer| outer.top);
            self.jumps.push(Jump { waiting, outer, top });
            outer = self.jumps.len() as u32 - 1;
            self.jump_at.insert(key, outer);
        }
        outer
    }

    fn add(&mut self, state: StateId, origin: u32, before: u32, cause: Cause) {
        self.work += 1;
        let fresh = self.items.len() as u32;
        let latest = self.latest[state.index()];
        let index = match self
            .items
            .get(latest as usize)
            .filter(|_| latest as usize >= self.sets[self.set()])
        {
            Some(item) if item.origin == origin => latest,
            Some(_) => *self.others.entry((state, origin)).or_insert(fresh),
            None => {
                self.latest[state.index()] = fresh;
                fresh
            }
        };
        if index == fresh {
            self.items.push(Item { state, origin, link: Link { before, cause, next: NONE } });
        } else if matches!(cause, Cause::Entered) {
        } else if self.links.len() / LINKS_PER_STEP < self.steps {
            let next = std::mem::replace(
                &mut self.items[index as usize].link.next,
                self.links.len() as u32,
            );
            self.links.push(Link { before, cause, next });
        } else {
            self.is_pruned = true;
        }
    }
}
