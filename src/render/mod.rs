//! Data to text, JSON, DOT, SVG, LaTeX and HTML.
//!
//! A view holds the data of one job. It becomes a [`Document`] in [`views`], and JSON in [`json`].
//! A format turns any document into one output language, and is the only place that escapes for
//! that language.

mod document;
mod excerpt;
pub(crate) mod findings;
pub(crate) mod format;
pub(crate) mod handout;
pub(crate) mod json;
pub(crate) mod messages;
mod names;
pub(crate) mod narration;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod views;

pub(crate) use document::{Block, Document, Grid, Row, Table, Text, Tone, TreeBlock, TreeLine};
pub(crate) use names::{Names, clip, count};
