//! For teachers: comparing grammars, marking answers and making exercises.

pub(crate) mod compare;
pub(crate) mod exercise;
pub(crate) mod grade;
