//! For teachers: comparing grammars.

pub(crate) mod compare;
