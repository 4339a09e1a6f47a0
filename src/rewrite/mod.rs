//! A grammar to an equivalent grammar.

pub(crate) mod write;
