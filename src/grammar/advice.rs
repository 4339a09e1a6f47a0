//! What the user can do about something, as data.
//!
//! The engine knows that a higher limit or another notation would help. It does not know whether
//! the user has flags, a form or an editor's menu. So it names a [`Remedy`], and each front end
//! puts that into its own words.

use super::Symbols;

/// A setting to choose, or another job to run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise [`Limits::file_bytes`](super::Limits::file_bytes).
    LargerFiles,
    /// Raise [`Limits::repeat`](super::Limits::repeat).
    MoreRepeats,
    /// Raise [`Limits::states`](super::Limits::states).
    MoreStates,
    /// Raise [`Limits::steps`](super::Limits::steps).
    MoreSteps,
    /// Allow the searches more work.
    LargerBudget,
    /// Read the file in the notation of this name.
    Notation(&'static str),
    /// Read a run of letters as one symbol or as several.
    Symbols(Symbols),
    /// Read this sign or word as the empty string.
    Empty(String),
    /// Read this sign or word as a terminal, wherever it stands.
    Terminal(String),
    /// Take this rule as the axiom.
    Start(String),
    /// Look this many tokens ahead.
    Lookahead(usize),
    /// Look fewer tokens ahead.
    LessLookahead,
    /// Settle conflicts in favour of reading on.
    Greedy,
    /// Parse with the method of this name.
    Method(&'static str),
    /// Write the notation of this name.
    WriteAs(&'static str),
    /// Name the rules that are wanted.
    ChooseRules,
    /// Check the grammar.
    Check,
    /// Get every conflict of a check, however many there are.
    AllConflicts,
    /// List the machines with their guide sets.
    Net,
    /// List the sets with the rounds of their fixpoints.
    Rounds,
    /// Show the table of the method of this name.
    Table(&'static str),
    /// Draw the picture of the kind of this name.
    Diagram(&'static str),
    /// Search for an equivalent grammar that is LL(1).
    Fix,
    /// Add that search to the steps of the rewrite at hand.
    AlsoFix,
    /// Add that search to the rewrite at hand, and ask for plain productions.
    FixAsBnf,
}

impl Remedy {
    /// The name and the value of the setting, if the remedy is about how a file is read.
    pub fn reading_option(&self) -> Option<(&'static str, &str)> {
        Some(match self {
            Self::Notation(name) => ("notation", name),
            Self::Symbols(Symbols::Words) => ("symbols", "words"),
            Self::Symbols(Symbols::Letters) => ("symbols", "letters"),
            Self::Empty(sign) => ("empty", sign),
            Self::Terminal(sign) => ("terminal", sign),
            Self::Start(rule) => ("start", rule),
            _ => return None,
        })
    }
}

/// How a front end names remedies to its users.
pub trait Wording: Send + Sync {
    /// The remedy as a noun phrase that fits "… settles the conflict" and "try …".
    fn name(&self, remedy: &Remedy) -> String;

    /// The same where it could be mistaken for the prose around it, so that a flag can be set off.
    fn quoted(&self, remedy: &Remedy) -> String {
        self.name(remedy)
    }
}

/// A sentence in which remedies stand among the words. The `advice!` macro builds one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Advice {
    parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Remedy(Remedy),
}

/// Joins text, remedies and other advice: `advice![Remedy::Greedy, " settles it"]`.
macro_rules! advice {
    ($($part:expr),+ $(,)?) => { $crate::grammar::Advice::default()$(.then($part))+ };
}
pub(crate) use advice;

impl Advice {
    /// The usual hint under a refusal.
    pub(crate) fn raise(limit: Remedy) -> Self {
        advice![limit, " raises the limit"]
    }

    pub(crate) fn then(mut self, more: impl Into<Advice>) -> Self {
        self.parts.extend(more.into().parts);
        self
    }

    /// The sentence, with its remedies in the words of one front end.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let mut sentence = String::new();
        for part in &self.parts {
            match part {
                Part::Text(text) => sentence += text,
                Part::Remedy(remedy) => sentence += &wording.name(remedy),
            }
        }
        sentence
    }

    /// The remedies that it names, in order.
    pub fn remedies(&self) -> impl Iterator<Item = &Remedy> {
        self.parts.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Remedy(remedy) => Some(remedy),
        })
    }
}

impl From<String> for Advice {
    fn from(text: String) -> Self {
        Self { parts: vec![Part::Text(text)] }
    }
}

impl From<&str> for Advice {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Remedy> for Advice {
    fn from(remedy: Remedy) -> Self {
        Self { parts: vec![Part::Remedy(remedy)] }
    }
}
