//! The JSON of each view, as structs whose fields are its members in order.
//!
//! They are built only when JSON is asked for. They borrow their names from the grammar, and a list
//! that can be long is [`Lazy`], so the output is written as it is made. Scripts depend on these
//! shapes: a field may be added, and none may change.

pub(crate) mod check;
pub(crate) mod compare;
mod net;
pub(crate) mod parse;
mod pilot;
mod reasons;
pub(crate) mod rewrite;
pub(crate) mod sets;
pub(crate) mod table;
mod tree;

use std::cell::RefCell;
use std::io::{self, BufWriter, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::{CompactFormatter, Formatter};

use super::Names;
use super::names::kind;
use crate::analysis::explain::examples::Phrase;
use crate::analysis::lookahead::StringSet;
use crate::analysis::{Move, TokenSet};
use crate::grammar::{Symbol, TerminalId};

/// The name of a symbol. The end marker is `None`, and so `null`.
type Name<'a> = Option<&'a str>;

/// Writes `value` on one line.
pub(crate) fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    write_with(CompactFormatter, value, out)
}

fn write_with(
    formatter: impl Formatter,
    value: &impl Serialize,
    out: &mut dyn Write,
) -> io::Result<()> {
    // The serializer writes a few bytes at a time.
    let mut out = BufWriter::new(out);
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut out, formatter))?;
    out.write_all(b"\n")?;
    out.flush()
}

/// For a value of plain fields, with no syntax tree in it.
pub(crate) fn to_string(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plain fields can always be serialized")
}

/// A list whose elements are made as they are serialized, which can be done once.
struct Lazy<'a, T>(RefCell<Box<dyn Iterator<Item = T> + 'a>>);

impl<'a, T> Lazy<'a, T> {
    fn new(elements: impl Iterator<Item = T> + 'a) -> Self {
        Self(RefCell::new(Box::new(elements)))
    }
}

impl<T: Serialize> Serialize for Lazy<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

#[derive(Serialize)]
struct MoveJson<'a> {
    kind: &'static str,
    /// A return has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<Name<'a>>,
}

impl<'a> Names<'a> {
    fn json(&self, symbol: impl Into<Symbol>) -> Name<'a> {
        let symbol = symbol.into();
        (symbol != self.grammar.end().into()).then(|| self.grammar.name(symbol))
    }

    fn json_list<S: Into<Symbol>>(&self, symbols: impl IntoIterator<Item = S>) -> Vec<Name<'a>> {
        symbols.into_iter().map(|symbol| self.json(symbol)).collect()
    }

    fn json_set(&self, set: &TokenSet) -> Vec<Name<'a>> {
        self.json_list(set.iter())
    }

    fn json_sentence(&self, tokens: &[TerminalId]) -> Vec<Name<'a>> {
        self.json_list(tokens.iter().copied())
    }

    fn json_strings(&self, set: &StringSet) -> Vec<Vec<Name<'a>>> {
        set.strings.iter().map(|string| self.json_sentence(string)).collect()
    }

    /// An abbreviated phrase has `"…"` in its middle.
    fn json_phrase(&self, phrase: &Phrase) -> Vec<Name<'a>> {
        let mut tokens = self.json_sentence(&phrase.head);
        if !phrase.is_whole() {
            tokens.push(Some("…"));
        }
        tokens.extend(self.json_sentence(&phrase.tail));
        tokens
    }

    fn json_move(&self, step: Move) -> MoveJson<'a> {
        let symbol = step.arc().map(|arc| self.json(self.network.arc(arc).symbol));
        MoveJson { kind: kind(step), symbol }
    }
}
