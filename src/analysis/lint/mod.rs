//! What is legal in a grammar but probably a mistake.

mod findings;

pub(crate) use findings::{Finding, findings};
