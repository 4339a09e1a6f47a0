//! The bounds past which a job is refused rather than left to exhaust the machine.

/// The limits that a user can raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in a grammar file (`--max-file-size`).
    pub file_bytes: usize,
    /// The count in a repetition such as `4*DIGIT` (`--max-repeat`).
    pub repeat: u32,
    /// States of one machine, of the lexer or of an LR automaton (`--max-states`).
    pub states: usize,
    /// Steps of a trace, of backtracking, or of a parse between two tokens (`--max-steps`).
    pub steps: usize,
}

impl Limits {
    /// Brackets and postfix operators inside one another in a rule. Expressions are walked by
    /// recursion, so this one is fixed.
    pub(crate) const NESTING: usize = 200;
}

impl Default for Limits {
    fn default() -> Self {
        Self { file_bytes: 16 << 20, repeat: 10_000, states: 100_000, steps: 2_000_000 }
    }
}
