//! The rewrites that a user can ask for one by one. Each keeps the language of every rule.

pub(super) mod inline;
pub(super) mod left_factor;
pub(super) mod left_recursion;
pub(super) mod levels;
pub(super) mod loops;
pub(super) mod productions;
mod splitting;
pub(super) mod useless;
