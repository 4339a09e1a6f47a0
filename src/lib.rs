//! Analyzes EBNF grammars as recursive networks of finite machines.
//!
//! The stages are types. A [`Grammar`] is read from any supported notation; its [`Network`] has one
//! minimal deterministic machine for each rule; an [`Analysis`] gives every move its guide set and
//! finds the LL(1) conflicts; a [`Parser`] recognizes text.
//!
//! ```
//! use ebnet::{Analysis, Form, Grammar, Network, ParseOptions, Parser};
//!
//! let grammar: Grammar = "list -> '[' [list (',' list)*] ']'".parse()?;
//! let analysis = Analysis::new(Network::new(grammar, Form::Minimal)?)?;
//! assert!(analysis.is_ll1());
//!
//! let parser = Parser::new(analysis, &ParseOptions::default())?;
//! assert!(parser.parse("[[], [[]]]")?.is_accepted());
//!
//! let parse = parser.parse("[[] []]")?;
//! let error = &parse.errors()[0];
//! let grammar = parser.analysis().grammar();
//! let expected: Vec<&str> = error.expected.iter().map(|token| grammar.name(token)).collect();
//! assert_eq!((parse.place(error.token).column, expected), (5, vec![",", "]"]));
//! # Ok::<(), ebnet::Error>(())
//! ```
//!
//! The module [`api`] has every job of the `ebnet` command: reports, tables, pictures, rewriting and
//! generated parsers, each in all its formats.
//!
//! The library is not a framework for building compilers: there are no semantic actions and no typed
//! trees.

#![deny(missing_docs)]

mod analysis;
pub mod api;
mod automata;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod codegen;
mod grammar;
mod lexer;
#[cfg(feature = "lsp")]
mod lsp;
mod network;
mod notation;
mod parse;
mod render;
mod rewrite;
mod teach;
#[cfg(test)]
mod testing;
#[cfg(any(feature = "web", feature = "wasm"))]
mod web;

pub use analysis::{Analysis, Conflict, Move, TokenSet};
pub use grammar::{
    Advice, Diagnostic, Doubt, Error, Grammar, Limits, Monitor, Place, Remedy, RuleId, Symbol,
    TerminalId, Wording,
};
pub use network::{ArcId, Form, Network, StateId, Transition};
pub use notation::{Classification, Piece, ReadOptions, Role, Symbols};
pub use parse::{Label, Method, Node, Parse, ParseOptions, Parser, SyntaxError, Tree};
