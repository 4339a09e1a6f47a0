//! Recursive-descent parsers.
