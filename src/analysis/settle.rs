//! How a conflict is settled without more lookahead, for every recognizer.
//!
//! Declared precedence speaks first, where the method can follow it: see
//! [`Precedence::resolve`](crate::grammar::Precedence::resolve). What it leaves is refused, or
//! else settled greedily. That is Yacc's default too.

/// The greedy choice among rival moves in the order of the grammar: the first that consumes the
/// next token, or else the first.
pub(crate) fn greedy_choice<T>(
    rivals: impl IntoIterator<Item = T>,
    consumes: impl Fn(&T) -> bool,
) -> Option<T> {
    rivals.into_iter().min_by_key(|rival| !consumes(rival))
}
