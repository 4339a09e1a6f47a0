//! The sets of a network, and the LL(1) condition on them.

pub(super) mod calls;
pub(super) mod conflicts;
pub(super) mod equations;
pub(super) mod left_recursion;
pub(super) mod sets;
pub(super) mod shortest;
#[cfg(test)]
mod tests;
