//! One file for each language, beside the template of its parsers.

mod c;
mod pseudo;
mod python;
mod rust;

pub(super) use c::C;
pub(super) use pseudo::Pseudo;
pub(super) use python::Python;
pub(super) use rust::Rust;
