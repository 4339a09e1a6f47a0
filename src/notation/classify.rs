//! Says what each character of a file was read as.
//!
//! While a file is read, each stage leaves [`Mark`]s on the draft: first the scanner, for every
//! token and comment, then the reader, and last the expression parser. A later mark paints over an
//! earlier one, so a `(` that was scanned as an operator and read as a terminal ends as a terminal.
//! White space without a mark is layout. Anything else without one is [`Role::Skipped`].

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::draft::{Draft, Mark, Marked, Role, Word};
use super::syntax::scan::is_space;

/// A file, cut into pieces that cover each of its characters once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    /// The decoded text, with every line ended by LF.
    pub text: String,
    /// The pieces, in order.
    pub pieces: Vec<Piece>,
}

/// A run of characters that were read as one thing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// Its bytes in [`Classification::text`].
    pub range: Range<usize>,
    /// What it was read as.
    pub role: Role,
    /// The rule or token that it names, as the grammar spells it: `expr` for `<expr>`.
    pub name: Option<String>,
}

/// Cuts `text`, the main file of `draft`, into pieces.
pub(super) fn classify(draft: &Draft, text: &str) -> Classification {
    let mut latest: Vec<Option<u32>> = vec![None; text.len()];
    for (index, mark) in draft.marks.iter().enumerate() {
        // The marks of a further file lie beyond the text.
        if let Some(bytes) = latest.get_mut(mark.span.range()) {
            bytes.fill(Some(index as u32));
        }
    }
    let names = Names::of(draft);
    let mut pieces: Vec<Piece> = Vec::new();
    let mut previous = None;
    for (at, c) in text.char_indices() {
        let end = at + c.len_utf8();
        let owner = latest[at].ok_or(is_space(c));
        if let Some(piece) = pieces.last_mut().filter(|_| previous == Some(owner)) {
            piece.range.end = end;
            continue;
        }
        let (role, name) = match owner {
            Ok(index) => names.role_of(&draft.marks[index as usize]),
            Err(true) => (Role::Layout, None),
            Err(false) => (Role::Skipped, None),
        };
        let name = name.map(|word| draft.words[word].to_owned());
        pieces.push(Piece { range: at..end, role, name });
        previous = Some(owner);
    }
    Classification { text: text.to_owned(), pieces }
}

/// What the names of a file turned out to be.
struct Names {
    rules: FxHashSet<Word>,
    tokens: FxHashSet<Word>,
}

impl Names {
    fn of(draft: &Draft) -> Self {
        let defined = draft.marks.iter().filter_map(|mark| match mark.what {
            Marked::Head(name) => Some(name),
            _ => None,
        });
        let kept = draft.rules.iter().chain(&draft.lexical).map(|rule| rule.name);
        Self {
            rules: defined.chain(kept).collect(),
            tokens: draft.declarations.iter().filter_map(|it| it.token).collect(),
        }
    }

    fn role_of(&self, mark: &Mark) -> (Role, Option<Word>) {
        match mark.what {
            Marked::As(role) => (role, None),
            Marked::Head(name) => (Role::Definition, Some(name)),
            Marked::Symbol(name) if self.rules.contains(&name) => (Role::Rule, Some(name)),
            Marked::Symbol(name) => (Role::Terminal, Some(name)),
            Marked::Word(name) if self.tokens.contains(&name) => (Role::Terminal, Some(name)),
            Marked::Word(_) => (Role::Operator, None),
        }
    }
}
