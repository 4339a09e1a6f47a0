//! Bytes to [`Grammar`](crate::Grammar) and back.
