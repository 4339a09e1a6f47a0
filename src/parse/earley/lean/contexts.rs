//! The items that wait for a call to end, which is all that matters of the set where it began.
//!
//! Earley's item has the number of that set as its origin. Here it has the waiting items
//! themselves, as its *context*. Equal contexts are stored once, so items that began in different
//! sets but have the same future become one. Contexts that no item leads to are dropped.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::moves::StageId;
use crate::grammar::index_type;
use crate::parse::earley::count::Count;

index_type! {
    /// A context. It is greater than the contexts of the items that wait in it.
    pub(super) ContextId
}

/// The context of the axiom, in which nothing waits.
pub(super) const OUTERMOST: ContextId = ContextId::new(0);

/// Below this many waiting items, none is dropped. So few stay in the processor's cache.
const FEWEST_TO_DROP: usize = if cfg!(test) { 8 } else { 1 << 14 };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub context: ContextId,
    pub stage: StageId,
    /// How many trees lead to it. When its call ends, this multiplies those of the waiting items.
    pub trees: Count,
}

impl Item {
    /// Items with one key are merged.
    pub fn key(&self) -> u64 {
        (self.context.index() as u64) << 32 | self.stage.index() as u64
    }
}

pub(super) struct Contexts {
    waiting: Vec<Item>,
    /// Where each context starts among the waiting items, and where the last one ends.
    starts: Vec<u32>,
    /// By the hash of their items. Where two collide, one is merely no longer shared.
    known: FxHashMap<u64, ContextId>,
    /// The number of waiting items at which the unused ones are next dropped.
    next_drop: usize,
}

impl Contexts {
    pub fn new() -> Self {
        Self {
            waiting: Vec::new(),
            starts: vec![0, 0],
            known: FxHashMap::default(),
            next_drop: FEWEST_TO_DROP,
        }
    }

    /// The waiting items of all contexts.
    pub fn size(&self) -> usize {
        self.waiting.len()
    }

    pub fn waiting(&self, context: ContextId) -> &[Item] {
        let index = context.index();
        &self.waiting[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// The context in which these items wait.
    pub fn of(&mut self, waiting: &[Item]) -> ContextId {
        let hash = FxBuildHasher.hash_one(waiting);
        if let Some(&known) = self.known.get(&hash)
            && self.waiting(known) == waiting
        {
            return known;
        }
        let context = ContextId::new(self.starts.len() - 1);
        self.waiting.extend_from_slice(waiting);
        self.starts.push(self.waiting.len() as u32);
        self.known.insert(hash, context);
        context
    }

    /// Now and then, drops the contexts that `items` do not lead to. The others keep their order,
    /// but get new numbers.
    #[inline]
    pub fn keep_only(&mut self, items: &mut [Item]) {
        if self.waiting.len() >= self.next_drop {
            self.drop_unused(items);
        }
    }

    #[cold]
    fn drop_unused(&mut self, items: &mut [Item]) {
        let count = self.starts.len() - 1;
        let mut is_used = vec![false; count];
        for item in items.iter() {
            is_used[item.context.index()] = true;
        }
        for index in (1..count).rev() {
            if is_used[index] {
                for item in self.waiting(ContextId::new(index)) {
                    is_used[item.context.index()] = true;
                }
            }
        }
        // Each context moves down, over those that are dropped.
        self.known.clear();
        let mut numbers = vec![OUTERMOST; count];
        let mut starts = vec![0, 0];
        let mut size = 0;
        for index in (1..count).filter(|&index| is_used[index]) {
            let start = size;
            for at in self.starts[index]..self.starts[index + 1] {
                let item = self.waiting[at as usize];
                self.waiting[size] = Item { context: numbers[item.context.index()], ..item };
                size += 1;
            }
            numbers[index] = ContextId::new(starts.len() - 1);
            starts.push(size as u32);
            self.known.insert(FxBuildHasher.hash_one(&self.waiting[start..size]), numbers[index]);
        }
        self.waiting.truncate(size);
        self.starts = starts;
        for item in items {
            item.context = numbers[item.context.index()];
        }
        self.next_drop = FEWEST_TO_DROP.max(3 * size);
    }
}
