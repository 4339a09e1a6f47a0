//! Data to text, JSON, DOT, SVG, LaTeX and HTML.
//!
//! A view turns the data of one command into a [`Document`] and into JSON. A format turns any
//! document into one output language, and is the only place that escapes for that language.

pub(crate) mod diagnostics;
mod document;
pub(crate) mod flags;
pub(crate) mod format;
mod names;
pub(crate) mod narration;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod views;

pub(crate) use document::{Block, Document, Table, Text, Tone, TreeLine};
pub(crate) use names::{Names, clip, count};
