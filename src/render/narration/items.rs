//! The items on the ELR parser's stack, as the trace and the steppers list them.

use super::Narrator;
use crate::parse::{StackItem, Step, Trace};

impl Narrator<'_> {
    /// The items of the ELR parser's top stack element. Other methods have none.
    pub fn top_items(&self, step: &Step) -> Vec<StackItem> {
        let Some((pointers, table)) = self.parse.run.pointers.as_ref().zip(self.lr_table()) else {
            return Vec::new();
        };
        pointers.top(step.stack).map_or(Vec::new(), |top| pointers.items(table, top))
    }

    /// For a reduction of the ELR parser, the index of the item that reduces, and then of each item
    /// that its pointers lead to.
    pub fn pointer_chain(&self, trace: &Trace, step: &Step) -> Vec<usize> {
        match (&self.parse.run.pointers, self.lr_table(), self.next_terminal(step)) {
            (Some(pointers), Some(table), Some(token)) => pointers.chain(table, trace, step, token),
            _ => Vec::new(),
        }
    }
}

/// `#3`, or `⊥` where a machine begins.
pub(crate) fn pointer(index: Option<usize>) -> String {
    index.map_or("⊥".to_owned(), |index| format!("#{}", index + 1))
}

/// `#1 → #2 → #4`, cut in the middle if it is long.
pub(crate) fn pointer_path(chain: &[usize]) -> String {
    const KEPT: usize = 4;
    let mut words: Vec<String> = chain.iter().map(|&index| pointer(Some(index))).collect();
    if words.len() > 2 * KEPT + 1 {
        words.splice(KEPT..chain.len() - KEPT, ["…".to_owned()]);
    }
    words.join(" → ")
}
