//! Analyze EBNF grammars as recursive networks of finite machines.

#![deny(missing_docs)]

mod grammar;
mod notation;

pub use grammar::{Diagnostic, Error, Grammar, Limits, Place, RuleId, Symbol, TerminalId};
pub use notation::{ReadOptions, Symbols};
