//! What the readers share: the scanner, its tokens, and the parser of expressions.

pub(super) mod expression;
pub(super) mod leading_bar;
pub(super) mod literal;
pub(super) mod precedence;
pub(super) mod scan;
pub(super) mod skipped_text;
pub(super) mod token;
