//! What is legal in a grammar but probably a mistake.

mod findings;
mod spelling;

pub(crate) use findings::{Finding, findings};
