//! Earley's recognizer for a verdict and a number of trees. Its memory grows with the nesting and
//! the ambiguity that are still open, and not with the length of the input.
//!
//! It differs from the chart in three ways.
//!
//! - Only the newest set is kept. Each item carries its number of trees, in place of its
//!   derivations, and its [`contexts`] in place of its origin.
//! - Nothing is predicted. One item stands for a call together with the calls that it begins with,
//!   which are its left corners. They are found afterwards, in its [`closure`].
//! - What an item does on a token is looked up in a table of [`moves`].
//!
//! So between conflicts there is one item, and the work is that of a deterministic parser. The
//! price is that two calls share no left corner. Where that, or much ambiguity, makes the work
//! large, this recognizer gives up and leaves the input to the chart.

mod closure;
mod contexts;
mod moves;

use rustc_hash::FxHashSet;

use super::count::Count;
use crate::analysis::{Analysis, TokenSet, Union};
use crate::grammar::{Budget, TerminalId};
use crate::lexer::Window;
use crate::parse::outcome::{Run, SyntaxError};
use contexts::{ContextId, Contexts, Item, OUTERMOST};
use moves::{StageId, Table};

/// For each step that the grammar's limit allows: the items that may be handled.
const WORK_PER_STEP: u64 = 5;
/// For each token that is read: the further items that may be handled, and that may wait.
const WORK_PER_TOKEN: u64 = 600;
const WAITING_PER_TOKEN: usize = 4;
/// The arcs that the table may look at, and the items that may wait from the start.
const MOST_TABLE_WORK: usize = 2_000_000;
const MOST_WAITING: usize = 1_000_000;
/// Moving this many items up in a list costs as much as handling one.
const MOVES_PER_UNIT: usize = 8;
/// Tokens that are taken from the window at a time.
const BATCH: usize = 1024;

/// `None` if it gives up, or is cancelled.
pub(in crate::parse) fn run(analysis: &Analysis, window: &mut Window, job: &Budget) -> Option<Run> {
    let grammar = analysis.grammar();
    let most_work = (grammar.limits.steps as u64).saturating_mul(WORK_PER_STEP);
    let mut recognizer = Recognizer::new(analysis, job.aside(most_work));
    let mut position = 0;
    loop {
        window.forget_before(position);
        for &token in window.terminals(position, BATCH) {
            let trees = recognizer.read(token)?;
            if token == grammar.end() && trees != Count::ZERO {
                return Some(Run { tree_count: Some(trees.reported(true)), ..Run::default() });
            }
            if recognizer.next.is_empty() {
                let error = SyntaxError::new(position, recognizer.expected(grammar.end()));
                return Some(Run { errors: vec![error], ..Run::default() });
            }
            position += 1;
            recognizer.advance(position)?;
        }
    }
}

struct Recognizer<'a> {
    table: Table<'a>,
    contexts: Contexts,
    /// The items that the last token led to, and those that this one does. Each list of items is
    /// in the order of their keys.
    items: Vec<Item>,
    next: Vec<Item>,
    /// The items that have yet to move on this token.
    pending: Vec<Item>,
    /// The calls that begin with this token: the callee's entry, and the item that waits for it.
    calls: Vec<(StageId, Item)>,
    /// The items that wait for one of them.
    waiting: Vec<Item>,
    budget: Budget,
}

impl<'a> Recognizer<'a> {
    fn new(analysis: &'a Analysis, budget: Budget) -> Self {
        let mut table = Table::new(analysis, MOST_TABLE_WORK);
        let stage = table.entry(analysis.grammar().axiom());
        Self {
            table,
            contexts: Contexts::new(),
            items: vec![Item { context: OUTERMOST, stage, trees: Count::ONE }],
            next: Vec::new(),
            pending: Vec::new(),
            calls: Vec::new(),
            waiting: Vec::new(),
            budget,
        }
    }

    /// Finds the items after `token`. Returns the trees of the axiom that end before it.
    ///
    /// The innermost context goes first. A return only adds to items of contexts further out, so
    /// each item has all its trees by the time that it moves.
    fn read(&mut self, token: TerminalId) -> Option<Count> {
        self.pending.clone_from(&self.items);
        let mut returned = Count::ZERO;
        while let Some(item) = self.pending.pop() {
            returned += self.make_moves(item, token);
            let is_last = self.pending.last().is_none_or(|next| next.context != item.context);
            if is_last && item.context != OUTERMOST && returned != Count::ZERO {
                for &waiting in self.contexts.waiting(item.context) {
                    let item = Item { trees: waiting.trees * returned, ..waiting };
                    add(&mut self.pending, item, &mut self.budget);
                }
                returned = Count::ZERO;
            }
            self.budget.spend(1).ok()?;
        }
        if !self.calls.is_empty() {
            self.enter_calls(token);
        }
        (!self.table.is_full()).then_some(returned)
    }

    /// Makes the item's shifts and notes its calls. Returns the trees with which its goal ends.
    fn make_moves(&mut self, item: Item, token: TerminalId) -> Count {
        let moves = self.table.moves(item.stage, token);
        for shift in self.table.shifts(&moves) {
            let item = Item { stage: shift.to, trees: item.trees * shift.ways, ..item };
            add(&mut self.next, item, &mut self.budget);
        }
        for call in self.table.calls(&moves) {
            let mut waiting = Item { stage: call.resume, trees: item.trees * call.ways, ..item };
            // An item that will only pass the return on need not wait itself. This keeps right
            // recursion linear, as Leo's shortcut does in the chart.
            if let Some(ways) = self.table.only_returns(call.resume)
                && let &[outer] = self.contexts.waiting(item.context)
            {
                waiting = Item { trees: waiting.trees * ways * outer.trees, ..outer };
            }
            self.calls.push((call.entry, waiting));
            self.budget.charge(1);
        }
        if moves.returns == Count::ZERO { Count::ZERO } else { item.trees * moves.returns }
    }

    /// Gives each callee the context of the items that wait for it, and lets it shift `token`.
    fn enter_calls(&mut self, token: TerminalId) {
        let mut calls = std::mem::take(&mut self.calls);
        calls.sort_unstable_by_key(|(entry, waiting)| (*entry, waiting.key()));
        for group in calls.chunk_by(|one, other| one.0 == other.0) {
            self.waiting.clear();
            for &(_, waiting) in group {
                add(&mut self.waiting, waiting, &mut self.budget);
            }
            // A common number of trees goes with the callee, so that more contexts are equal.
            let mut trees = Count::ONE;
            if self.waiting.iter().all(|item| item.trees == self.waiting[0].trees) {
                for item in &mut self.waiting {
                    trees = std::mem::replace(&mut item.trees, Count::ONE);
                }
            }
            let context = self.contexts.of(&self.waiting);
            self.make_moves(Item { context, stage: group[0].0, trees }, token);
        }
        calls.clear();
        self.calls = calls;
    }

    /// Goes on to the next set, with `position` tokens read.
    fn advance(&mut self, position: usize) -> Option<()> {
        std::mem::swap(&mut self.items, &mut self.next);
        self.next.clear();
        self.contexts.keep_only(&mut self.items);
        self.budget.grant(WORK_PER_TOKEN);
        let most_waiting = position.saturating_mul(WAITING_PER_TOKEN).saturating_add(MOST_WAITING);
        (self.contexts.size() <= most_waiting.min(i32::MAX as usize)).then_some(())
    }

    /// The tokens that can come next.
    fn expected(&self, end: TerminalId) -> TokenSet {
        let mut expected = Union::default();
        let mut ended: FxHashSet<ContextId> = FxHashSet::default();
        let mut pending = self.items.clone();
        while let Some(Item { context, stage, .. }) = pending.pop() {
            let (tokens, can_end) = self.table.expected(stage);
            expected.add(&tokens);
            if can_end && ended.insert(context) {
                pending.extend_from_slice(self.contexts.waiting(context));
            }
        }
        if ended.contains(&OUTERMOST) {
            expected.insert(end);
        }
        expected.take()
    }
}

/// Puts an item in its place in a list, or adds its trees to the item that is there.
#[inline]
fn add(items: &mut Vec<Item>, item: Item, budget: &mut Budget) {
    budget.charge(1);
    if items.last().is_none_or(|last| last.key() < item.key()) {
        return items.push(item);
    }
    match items.binary_search_by_key(&item.key(), Item::key) {
        Ok(at) => items[at].trees += item.trees,
        Err(at) => {
            budget.charge((items.len() - at) / MOVES_PER_UNIT);
            items.insert(at, item);
        }
    }
}

#[cfg(test)]
mod tests;
