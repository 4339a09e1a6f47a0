//! Every job of the `ebnet` command, for a Rust program.
//!
//! [`load()`] reads and analyzes a [`GrammarFile`]. Each job is a module with a `Request` and a
//! function `run`, which takes the loaded grammar and gives a typed result. A result has accessors,
//! is `Serialize` in the shape of the command's JSON, and is an [`Output`] that can be written in
//! any [`Format`] that the command has for it.
//!
//! Nothing here opens a file, starts a program or reads a clock. What a job needs from outside, it
//! asks of a [`Host`].
//!
//! ```
//! use ebnet::api::{self, DefaultHost, Format, GrammarFile, Output, check, diagram, parse, rewrite};
//!
//! let host = &DefaultHost;
//! let grammar = api::load(GrammarFile::new("sums.ebnf", "E -> E '+' 'n' | 'n'"), host)?;
//!
//! let check = check::run(&grammar, &check::Request::default(), host)?;
//! assert_eq!(check.answer(), Some(false));
//! assert!(check.render(Format::Markdown)?.contains("## Left recursion: E → E"));
//! assert_eq!(serde_json::to_value(&check)?["left_recursive"][0], "E");
//!
//! let mut request = rewrite::Request::default();
//! request.fix = true;
//! assert_eq!(rewrite::run(&grammar, &request, host)?.text(), "E -> 'n' ('+' 'n')*\n");
//!
//! let mut request = parse::Request::default();
//! request.tree = true;
//! let parsed = parse::run(&grammar, &request, parse::Input::text("n + n"), host)?;
//! assert!(parsed.parse().is_accepted());
//! let mut latex = Vec::new();
//! parsed.write(Format::Latex, &mut latex)?;
//!
//! let picture = diagram::run(&grammar, &diagram::Request::default(), host)?;
//! assert!(picture.text().contains("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod annotate;
pub mod check;
pub mod compare;
pub mod diagram;
pub mod editor;
pub mod exercise;
pub mod generate;
pub mod grade;
pub mod lines;
pub mod net;
pub mod parse;
mod precedence;
pub mod report;
pub mod rewrite;
pub mod sentences;
pub mod sets;
pub mod table;

mod batch;
mod classes;
mod host;
mod input;
mod load;
mod other_readings;
mod output;
mod search;
mod sections;
mod wording;

pub use crate::render::format::Format;
pub use crate::render::messages::{Message, Messages};
pub use batch::Batch;
pub use host::{DefaultHost, Host};
pub(crate) use load::{FORMS, SYMBOLS};
pub use load::{GrammarFile, Loaded, load};
pub use output::Output;
pub use search::Search;
