//! Grammar to an equivalent Grammar.
