//! Evidence for a verdict: example sentences, and the ways that lead to a state.

pub(crate) mod contexts;
pub(crate) mod examples;
pub(crate) mod reasons;
pub(crate) mod review;
pub(crate) mod sentences;
pub(crate) mod textbook;
pub(crate) mod triage;
