//! What the user says about how to read a grammar.

use crate::grammar::{Limits, Remedy, Symbols};

/// How to read a grammar. The default detects everything.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The notation, by the name that `--notation` takes.
    pub notation: Option<String>,
    /// Whether a run of letters is one symbol or several.
    pub symbols: Option<Symbols>,
    /// The axiom, in place of the declared one or the first rule.
    pub start: Option<String>,
    /// The bounds past which a grammar is refused.
    pub limits: Limits,
    /// The unquoted signs and words that stand for the empty string.
    pub empty: Vec<String>,
    /// The signs and words that are terminals wherever they stand in a rule.
    pub terminal: Vec<String>,
    /// Whether a file is refused if its reading has a [`Doubt`](crate::grammar::Doubt).
    pub strict: bool,
    /// Whether declared precedence, and the order of the operators in an ANTLR rule, are ignored.
    pub no_precedence: bool,
}

impl ReadOptions {
    /// These options with some remedies applied, such as those that select the other reading of a
    /// [`Doubt`](crate::grammar::Doubt). Remedies that are not about reading change nothing.
    #[must_use]
    pub fn with(&self, remedies: &[Remedy]) -> Self {
        let mut options = self.clone();
        for remedy in remedies {
            match remedy {
                Remedy::Notation(name) => options.notation = Some((*name).to_owned()),
                Remedy::Symbols(symbols) => options.symbols = Some(*symbols),
                Remedy::Start(rule) => options.start = Some(rule.clone()),
                Remedy::Empty(sign) => options.empty.push(sign.clone()),
                Remedy::Terminal(sign) => options.terminal.push(sign.clone()),
                _ => {}
            }
        }
        options
    }

    pub(super) fn is_empty_sign(&self, text: &str) -> bool {
        self.empty.iter().any(|sign| sign == text)
    }

    pub(super) fn is_terminal(&self, text: &str) -> bool {
        self.terminal.iter().any(|sign| sign == text)
    }

    /// The signs and words of which the user has said what they are.
    pub(super) fn named(&self) -> impl Iterator<Item = &str> {
        self.empty.iter().chain(&self.terminal).map(String::as_str).filter(|it| !it.is_empty())
    }

    pub(super) fn names_any(&self) -> bool {
        self.named().next().is_some()
    }

    pub(super) fn settles(&self, text: &str) -> bool {
        self.named().any(|sign| sign == text)
    }

    /// The longest named sign or word that `text` starts with.
    pub(super) fn named_prefix<'t>(&self, text: &'t str) -> Option<&'t str> {
        let length = self.named().filter(|sign| text.starts_with(sign)).map(str::len).max()?;
        Some(&text[..length])
    }
}
