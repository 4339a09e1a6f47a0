//! Tokens that contain themselves, such as nested comments.
//!
//! ANTLR keeps a thread for each way to read such a token, with a stack of calls in each. The `/*`
//! inside `'/*' (COMMENT | .)*? '*/'` may also be two plain characters, so every depth is alive at
//! once, and the work is quadratic. The [`Search`] finds the same match by following one thread at a
//! time, in the order of preference, over the steps that are compiled here.

mod search;
mod stacks;

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use crate::grammar::Nesting;
pub(super) use search::Search;

/// An index into [`Nested::steps`].
type StepId = u32;

#[derive(Clone, Copy, Debug)]
enum Step {
    Byte(u8, StepId),
    /// A character of the class with this index.
    Class(usize, StepId),
    /// Either step, and the first is preferred.
    Fork(StepId, StepId),
    /// The first choice of a lazy repetition comes next.
    Cross(StepId),
    EndOfText(StepId),
    Call {
        rule: usize,
        next: StepId,
    },
    Return,
    Fail,
}

/// The one [`Step::Fail`]. It is followed by a [`Step::Return`] for each rule.
const FAIL: StepId = 0;

fn return_of(rule: usize) -> StepId {
    FAIL + 1 + rule as StepId
}

/// A set of bytes, and of the end of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Ahead {
    bytes: [u64; 4],
    has_end: bool,
}

impl Ahead {
    const ANYTHING: Self = Self { bytes: [u64::MAX; 4], has_end: true };

    fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            set.bytes[byte as usize / 64] |= 1 << (byte % 64);
        }
        set
    }

    fn or(self, other: Self) -> Self {
        let bytes = std::array::from_fn(|at| self.bytes[at] | other.bytes[at]);
        Self { bytes, has_end: self.has_end || other.has_end }
    }

    /// `None` is the end of the text.
    fn holds(&self, byte: Option<u8>) -> bool {
        byte.map_or(self.has_end, |byte| self.bytes[byte as usize / 64] >> (byte % 64) & 1 == 1)
    }
}

/// One pattern and the rules that it calls, as steps.
#[derive(Clone, Debug)]
pub(super) struct Nested {
    steps: Vec<Step>,
    /// For each step, what may come next in the text. A fork with one way open costs nothing.
    ahead: Vec<Ahead>,
    classes: Vec<ClassUnicode>,
    /// The first step of each rule. Rule 0 is the pattern.
    entries: Vec<StepId>,
    /// The steps that may still be compiled.
    allowance: usize,
    /// The same without a stack; see [`Self::loosened`].
    loose: Option<Box<Self>>,
}

impl Nested {
    /// `None` if that takes more than `most_steps`.
    pub fn new(nesting: &Nesting, most_steps: usize) -> Option<Self> {
        let mut nested = Self {
            steps: vec![Step::Fail],
            ahead: Vec::new(),
            classes: Vec::new(),
            entries: Vec::new(),
            allowance: most_steps.min(StepId::MAX as usize / 4),
            loose: None,
        };
        nested.steps.extend(nesting.rules.iter().map(|_| Step::Return));
        for (index, rule) in nesting.rules.iter().enumerate() {
            let entry = nested.compile(rule, return_of(index))?;
            nested.entries.push(entry);
        }
        nested.look_ahead();
        nested.loose = Some(Box::new(nested.loosened()));
        Some(nested)
    }

    /// A pattern that matches wherever this one does, and more: a rule may return to any of its
    /// calls, and no repetition is lazy. It has no depths to try, so its search fails in linear time.
    fn loosened(&self) -> Self {
        let mut loose = self.clone();
        for rule in 1..self.entries.len() {
            loose.steps[return_of(rule) as usize] = Step::Fail;
        }
        for (id, &step) in self.steps.iter().enumerate() {
            match step {
                Step::Cross(next) => loose.steps[id] = Step::Fork(next, FAIL),
                Step::Call { rule, next } => {
                    loose.steps[id] = Step::Fork(self.entries[rule], FAIL);
                    let exit = return_of(rule) as usize;
                    loose.steps.push(loose.steps[exit]);
                    loose.steps[exit] = Step::Fork(loose.steps.len() as StepId - 1, next);
                }
                _ => {}
            }
        }
        loose.look_ahead();
        loose
    }

    pub fn can_start_with(&self, byte: u8) -> bool {
        self.ahead[self.entries[0] as usize].holds(Some(byte))
    }

    fn add(&mut self, step: Step) -> Option<StepId> {
        self.allowance = self.allowance.checked_sub(1)?;
        self.steps.push(step);
        Some(self.steps.len() as StepId - 1)
    }

    /// The first step of what matches `hir` and goes on with `next`.
    fn compile(&mut self, hir: &Hir, next: StepId) -> Option<StepId> {
        match hir.kind() {
            HirKind::Empty => Some(next),
            HirKind::Literal(bytes) => {
                bytes.0.iter().rev().try_fold(next, |next, &byte| self.add(Step::Byte(byte, next)))
            }
            HirKind::Class(Class::Unicode(class)) => {
                self.classes.push(class.clone());
                self.add(Step::Class(self.classes.len() - 1, next))
            }
            // Only the class that matches nothing is kept as bytes.
            HirKind::Class(Class::Bytes(_)) => Some(FAIL),
            HirKind::Look(_) => self.add(Step::EndOfText(next)),
            HirKind::Capture(capture) => match Nesting::callee(hir) {
                Some(rule) => self.add(Step::Call { rule, next }),
                None => self.compile(&capture.sub, next),
            },
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, next))
            }
            HirKind::Alternation(options) => {
                let (last, others) = options.split_last()?;
                let mut rest = self.compile(last, next)?;
                for option in others.iter().rev() {
                    let preferred = self.compile(option, next)?;
                    rest = self.add(Step::Fork(preferred, rest))?;
                }
                Some(rest)
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: StepId) -> Option<StepId> {
        let &Repetition { min, max, greedy, ref sub } = repetition;
        let choice = |body| if greedy { Step::Fork(body, next) } else { Step::Fork(next, body) };
        let mut first = next;
        if let Some(max) = max {
            for _ in min..max {
                let body = self.compile(sub, first)?;
                first = self.add(choice(body))?;
            }
        } else {
            first = self.add(Step::Fail)?;
            let body = self.compile(sub, first)?;
            self.steps[first as usize] = choice(body);
        }
        if !greedy {
            first = self.add(Step::Cross(first))?;
        }
        (0..min).try_fold(first, |next, _| self.compile(sub, next))
    }

    /// The least solution, by rounds. Most steps lead to earlier ones, so few rounds are needed.
    fn look_ahead(&mut self) {
        let of_class: Vec<Ahead> = self.classes.iter().map(first_bytes).collect();
        let mut ahead = vec![Ahead::default(); self.steps.len()];
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (id, step) in self.steps.iter().enumerate() {
                let set = match *step {
                    Step::Byte(byte, _) => Ahead::of([byte]),
                    Step::Class(class, _) => of_class[class],
                    Step::Fork(first, second) => ahead[first as usize].or(ahead[second as usize]),
                    Step::Cross(next) => ahead[next as usize],
                    Step::EndOfText(next) => {
                        Ahead { has_end: ahead[next as usize].has_end, ..Ahead::default() }
                    }
                    Step::Call { rule, .. } => ahead[self.entries[rule] as usize],
                    Step::Return => Ahead::ANYTHING,
                    Step::Fail => Ahead::default(),
                };
                has_changed |= set != ahead[id];
                ahead[id] = set;
            }
        }
        self.ahead = ahead;
    }
}

fn first_bytes(class: &ClassUnicode) -> Ahead {
    let first = |c: char| c.encode_utf8(&mut [0; 4]).as_bytes()[0];
    Ahead::of(class.iter().flat_map(|range| first(range.start())..=first(range.end())))
}
