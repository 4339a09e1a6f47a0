//! Comments that nest, as those of ISO 14977 and Coco/R do.

use crate::grammar::{Doubt, Span};
use crate::notation::syntax::scan::Scanner;

const NEVER_CLOSED: &str =
    "this opens a comment that is never closed, so comments are read as not nesting";

/// Skips a comment if one starts here.
///
/// If those within it do not balance, it ends at the first `close` instead, with a doubt.
pub(super) fn nested(s: &mut Scanner, open: &str, close: &str) -> bool {
    if !s.rest().starts_with(open) {
        return false;
    }
    let start = s.at;
    let flat = s.rest()[open.len()..].split_once(close).map(|(inside, _)| inside);
    let inner = flat.and_then(|inside| inside.find(open));
    // A search that fails reads all the rest of the text, so it is not repeated.
    let has_failed =
        inner.is_some() && s.draft.warnings.iter().any(|it| it.message == NEVER_CLOSED);
    if !has_failed && let Some(length) = balanced_length(s.rest(), open, close) {
        s.at += length;
        return true;
    }
    let Some(inside) = flat else { return s.block_comment(open, close) };
    if let Some(at) = inner.filter(|_| !has_failed).map(|at| start + open.len() + at) {
        let doubt = Doubt::new("comments do not nest", "they do, and one is never closed")
            .at(Span::new(at, at + open.len()))
            .with_message(NEVER_CLOSED)
            .with_hint(format!("remove it, or add a {close}"));
        s.draft.warnings.push(doubt);
    }
    s.at += open.len() + inside.len() + close.len();
    true
}

/// The length of the comment that `text` starts with. In ISO's, a sign in quotes does not count.
fn balanced_length(text: &str, open: &str, close: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0_usize;
    let mut at = 0;
    while at < bytes.len() {
        let opens = bytes[at..].starts_with(open.as_bytes());
        if !opens && !bytes[at..].starts_with(close.as_bytes()) {
            at += 1;
            continue;
        }
        let is_quoted = open == "(*"
            && at > 0
            && matches!(bytes[at - 1], b'"' | b'\'')
            && bytes.get(at + 2) == Some(&bytes[at - 1]);
        at += 2;
        if !is_quoted {
            depth = if opens { depth + 1 } else { depth - 1 };
        }
        if depth == 0 {
            return Some(at);
        }
    }
    None
}
