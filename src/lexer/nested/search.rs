//! The match of a token that contains itself, by a depth-first search with a stack of its own.
//!
//! Threads are followed in the order of preference. A match gives up the later threads that have
//! crossed a lazy repetition by its end, as in [`subsets`](crate::lexer::subsets).
//!
//! A thread that fails is remembered with the number of frames that it returned through. It fails
//! in the same way on any stack with those frames on top. So of all the depths at which a place in a
//! nested comment can be reached, one is searched, and unclosed comments take linear time too.
//!
//! That does not help where a comment is closed, and what must follow it never comes: each depth
//! then fails in its own way. So a search for the loosened pattern goes first, and rules that out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stacks::{BOTTOM, StackId, Stacks};
use super::{Nested, Step, StepId};

/// A thread without choices is remembered where it passes a multiple of this.
const MARK_GAP: u32 = 64;
/// What each byte of the text adds to the limit on steps: in work, and in threads remembered.
const WORK_PER_BYTE: usize = 32;
const MEMORY_PER_BYTE: usize = 6;
/// The end of a chain of failures.
const NO_FAILURE: u32 = u32::MAX;

/// The search has passed the limit on its steps.
pub(in crate::lexer) struct TooManySteps;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    step: StepId,
    at: u32,
    stack: StackId,
    /// Whether it has entered a lazy repetition.
    has_crossed: bool,
}

/// The least depth of the threads that came of some thread, if they all failed for good. `None` if
/// one matched, or was dropped for a reason that holds only for the current token.
type Reach = Option<u32>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Any,
    Longest,
}

enum Task {
    Follow(Thread),
    /// All that came of this thread has been followed. The reach is that of the one before it.
    Conclude(Thread, Reach),
}

struct Failure {
    stack: StackId,
    /// How many frames of it were returned through.
    frames: u32,
    /// The one before it at the same step and place.
    earlier: u32,
}

/// What holds for the whole text.
#[derive(Default)]
struct Memory {
    stacks: Stacks,
    failures: Vec<Failure>,
    /// The last failure at each step and place.
    last_failure: FxHashMap<(StepId, u32), u32>,
    /// No failure lies past this.
    until: u32,
}

pub(in crate::lexer) struct Search<'a> {
    nested: &'a Nested,
    text: &'a str,
    memory: Memory,
    tasks: Vec<Task>,
    /// The remembered threads of the current token, but for those that failed for good.
    seen: FxHashSet<Thread>,
    reach: Reach,
    best: Option<u32>,
    work: usize,
    most_steps: usize,
    loose: Option<Box<Self>>,
    /// The end of the last loose match. Looking for it again from each start would be quadratic.
    loose_end: usize,
}

impl<'a> Search<'a> {
    pub fn new(nested: &'a Nested, text: &'a str, most_steps: usize) -> Self {
        Self {
            nested,
            text,
            memory: Memory::default(),
            tasks: Vec::new(),
            seen: FxHashSet::default(),
            reach: None,
            best: None,
            work: 0,
            most_steps,
            loose: nested.loose.as_ref().map(|loose| Box::new(Self::new(loose, text, most_steps))),
            loose_end: 0,
        }
    }

    /// The end of the match at `start`.
    pub fn longest_match(&mut self, start: usize) -> Result<Option<usize>, TooManySteps> {
        if let Some(loose) = self.loose.as_mut().filter(|_| start >= self.loose_end) {
            match loose.search(start, Wanted::Any) {
                Ok(None) => return Ok(None),
                Ok(Some(end)) => self.loose_end = end,
                Err(TooManySteps) => self.loose = None,
            }
        }
        self.search(start, Wanted::Longest)
    }

    fn search(&mut self, start: usize, wanted: Wanted) -> Result<Option<usize>, TooManySteps> {
        let at = start as u32;
        if at > self.memory.until {
            self.memory = Memory::default();
        }
        self.seen = FxHashSet::default();
        self.best = None;
        let step = self.nested.entries[0];
        self.tasks.push(Task::Follow(Thread { step, at, stack: BOTTOM, has_crossed: false }));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Follow(thread) => self.follow(thread)?,
                Task::Conclude(thread, outer) => self.conclude(thread, outer),
            }
            if wanted == Wanted::Any && self.best.is_some() {
                self.tasks.clear();
            }
        }
        Ok(self.best.map(|end| end as usize))
    }

    /// Takes a thread to its end, and leaves a task for each way that it passes by.
    fn follow(&mut self, mut thread: Thread) -> Result<(), TooManySteps> {
        let mut has_passed_mark = false;
        loop {
            if thread.has_crossed && self.best >= Some(thread.at) {
                self.reach = None;
                return Ok(());
            }
            if (has_passed_mark || self.branches(thread)) && !self.is_new(thread)? {
                return Ok(());
            }
            let Some(next) = self.advance(thread) else { return Ok(()) };
            has_passed_mark = next.at / MARK_GAP != thread.at / MARK_GAP;
            thread = next;
        }
    }

    /// Whether the text at `at` lets a thread go on with `step`.
    fn is_open(&self, step: StepId, at: u32) -> bool {
        self.nested.ahead[step as usize].holds(self.text.as_bytes().get(at as usize).copied())
    }

    /// Whether a thread is about to make a choice or a call.
    fn branches(&self, Thread { step, at, .. }: Thread) -> bool {
        match self.nested.steps[step as usize] {
            Step::Fork(first, second) => self.is_open(first, at) && self.is_open(second, at),
            Step::Call { .. } => self.is_open(step, at),
            _ => false,
        }
    }

    /// The thread after one step; `None` if it ends there.
    fn advance(&mut self, thread: Thread) -> Option<Thread> {
        let nested = self.nested;
        let byte = self.text.as_bytes().get(thread.at as usize).copied();
        let is_open = |step| self.is_open(step, thread.at);
        let go_to = |step| Thread { step, ..thread };
        let past = |length: usize, step| Thread { step, at: thread.at + length as u32, ..thread };
        if !is_open(thread.step) {
            return None;
        }
        match nested.steps[thread.step as usize] {
            Step::Byte(_, next) => Some(past(1, next)),
            Step::Class(_, next) if byte.is_some_and(|it| it.is_ascii()) => Some(past(1, next)),
            Step::Class(class, next) => {
                self.member_length(class, thread.at).map(|it| past(it, next))
            }
            Step::Fork(only, closed) if !is_open(closed) => Some(go_to(only)),
            Step::Fork(closed, only) if !is_open(closed) => Some(go_to(only)),
            Step::Fork(first, second) => {
                self.tasks.push(Task::Follow(go_to(second)));
                Some(go_to(first))
            }
            Step::Cross(next) => Some(Thread { has_crossed: true, ..go_to(next) }),
            Step::EndOfText(next) => Some(go_to(next)),
            Step::Call { rule, next } => {
                let stack = self.memory.stacks.push(thread.stack, next);
                Some(Thread { stack, ..go_to(nested.entries[rule]) })
            }
            Step::Return => self.return_from(thread),
            Step::Fail => None,
        }
    }

    /// The bytes in the character at `at`, if the class has it.
    fn member_length(&self, class: usize, at: u32) -> Option<usize> {
        let c = self.text.get(at as usize..)?.chars().next()?;
        let ranges = self.nested.classes[class].ranges();
        let range = ranges.get(ranges.partition_point(|range| range.end() < c))?;
        (range.start() <= c).then_some(c.len_utf8())
    }

    fn return_from(&mut self, thread: Thread) -> Option<Thread> {
        let Some((step, stack)) = self.memory.stacks.pop(thread.stack) else {
            self.best = self.best.max(Some(thread.at));
            self.reach = None;
            return None;
        };
        self.reach = self.reach.min(Some(self.memory.stacks.depth(stack)));
        Some(Thread { step, stack, ..thread })
    }

    /// Whether a thread is worth following. If so, what comes of it will be remembered.
    fn is_new(&mut self, thread: Thread) -> Result<bool, TooManySteps> {
        self.charge()?;
        let depth = self.memory.stacks.depth(thread.stack);
        if let Some(frames) = self.known_failure(thread) {
            self.reach = self.reach.min(Some(depth - frames));
            return Ok(false);
        }
        if !self.seen.insert(thread) {
            self.reach = None;
            return Ok(false);
        }
        self.tasks.push(Task::Conclude(thread, self.reach));
        self.reach = Some(depth);
        Ok(true)
    }

    /// The frames that a thread would return through, if it is known to fail.
    fn known_failure(&mut self, thread: Thread) -> Option<u32> {
        let Memory { stacks, failures, last_failure, .. } = &self.memory;
        let mut index = *last_failure.get(&(thread.step, thread.at))?;
        loop {
            let &Failure { stack, frames, earlier } = failures.get(index as usize)?;
            self.work += 1;
            if stacks.have_same_top([stack, thread.stack], frames, &mut self.work) {
                return Some(frames);
            }
            index = earlier;
        }
    }

    fn conclude(&mut self, thread: Thread, outer: Reach) {
        if let Some(least) = self.reach {
            let Memory { stacks, failures, last_failure, until } = &mut self.memory;
            let earlier = last_failure.insert((thread.step, thread.at), failures.len() as u32);
            failures.push(Failure {
                stack: thread.stack,
                frames: stacks.depth(thread.stack) - least,
                earlier: earlier.unwrap_or(NO_FAILURE),
            });
            *until = thread.at.max(*until);
            self.seen.remove(&thread);
        }
        self.reach = self.reach.min(outer);
    }

    fn charge(&mut self) -> Result<(), TooManySteps> {
        self.work += 1;
        let limit =
            |per_byte| self.most_steps.saturating_add(self.text.len().saturating_mul(per_byte));
        let remembered = self.seen.len() + self.memory.failures.len();
        if self.work > limit(WORK_PER_BYTE) || remembered > limit(MEMORY_PER_BYTE) {
            return Err(TooManySteps);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::Grammar;
    use crate::lexer::Lexer;
    use crate::notation::ReadOptions;

    #[test]
    fn a_far_loose_match_is_not_found_again_from_each_start() {
        let rules = b"lexer grammar L; T : 'a' N 'z' ; fragment N : '(' (N | [ax])* ')' ;";
        let grammar = Grammar::read("L.g4", rules, &ReadOptions::default()).unwrap();
        let lexer = Lexer::new(&grammar).unwrap();
        let nested = lexer.patterns.iter().find_map(|it| it.nested.as_ref()).unwrap();
        let text = "a()".repeat(500) + "z";
        let mut search = Search::new(nested, &text, usize::MAX);
        for start in (0..3 * 499).step_by(3) {
            assert!(matches!(search.longest_match(start), Ok(None)));
        }
        assert!(matches!(search.longest_match(3 * 499), Ok(Some(1501))));
        assert!(search.loose.unwrap().work < 2 * text.len());
    }
}
