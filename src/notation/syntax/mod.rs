//! What the readers share: the scanner, its tokens, and the parser of expressions.

pub(super) mod bars;
pub(super) mod expression;
pub(super) mod literal;
pub(super) mod prose;
pub(super) mod scan;
pub(super) mod token;
