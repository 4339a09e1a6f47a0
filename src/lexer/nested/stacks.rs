//! Stacks of calls that share their frames, so that a stack is a number and equal ones are equal numbers.

use rustc_hash::FxHashMap;

use super::StepId;

pub(super) type StackId = u32;

/// The stack of the pattern itself, from which a return is a match.
pub(super) const BOTTOM: StackId = 0;

#[derive(Clone, Copy)]
struct Frame {
    returns_to: StepId,
    below: StackId,
    depth: u32,
    /// What is left without the frames on top that return to the same step.
    below_run: StackId,
}

pub(super) struct Stacks {
    frames: Vec<Frame>,
    numbers: FxHashMap<(StackId, StepId), StackId>,
}

impl Default for Stacks {
    fn default() -> Self {
        let bottom = Frame { returns_to: StepId::MAX, below: BOTTOM, depth: 0, below_run: BOTTOM };
        Self { frames: vec![bottom], numbers: FxHashMap::default() }
    }
}

impl Stacks {
    pub fn push(&mut self, below: StackId, returns_to: StepId) -> StackId {
        *self.numbers.entry((below, returns_to)).or_insert_with(|| {
            let top = self.frames[below as usize];
            let below_run = if top.returns_to == returns_to { top.below_run } else { below };
            self.frames.push(Frame { returns_to, below, depth: top.depth + 1, below_run });
            self.frames.len() as StackId - 1
        })
    }

    /// The step to return to and the stack that is left; `None` for [`BOTTOM`].
    pub fn pop(&self, stack: StackId) -> Option<(StepId, StackId)> {
        let Frame { returns_to, below, .. } = self.frames[stack as usize];
        (stack != BOTTOM).then_some((returns_to, below))
    }

    pub fn depth(&self, stack: StackId) -> u32 {
        self.frames[stack as usize].depth
    }

    /// Whether two stacks have the same `count` frames on top. Each run of equal frames is one
    /// unit of `work`, however long it is.
    pub fn have_same_top(&self, mut pair: [StackId; 2], mut count: u32, work: &mut usize) -> bool {
        while count > 0 && pair[0] != pair[1] {
            *work += 1;
            let tops = pair.map(|stack| self.frames[stack as usize]);
            let [run, other_run] = tops.map(|top| top.depth - self.depth(top.below_run));
            if tops[0].returns_to != tops[1].returns_to {
                return false;
            }
            if run != other_run {
                return count <= run.min(other_run);
            }
            count = count.saturating_sub(run);
            pair = tops.map(|top| top.below_run);
        }
        true
    }
}
