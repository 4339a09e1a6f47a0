//! Bytes to [`Grammar`]: decoding, detection, and one reader for each notation.
//!
//! A reader cuts its text with the shared scanner, hands the rules to the shared expression
//! parser, and leaves a [`Draft`]. What follows is the same for every notation.

mod classify;
mod detect;
mod doubts;
mod draft;
mod informal;
mod lower;
mod options;
mod readers;
mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod write;

use std::str::FromStr;

pub(crate) use detect::decode::{Decoded, decode};
pub(crate) use informal::{latex_sign, plain_character};

pub use classify::{Classification, Piece};
pub use draft::Role;
use draft::{Draft, Marked};
use informal::Style;
use lower::resolve;
pub use options::ReadOptions;
use readers::{abnf, antlr, coco, iso, jflap, mnet, native, w3c, yacc};
use syntax::scan;

pub use crate::grammar::Symbols;
use crate::grammar::{Advice, Diagnostic, Error, Grammar, Limits, Remedy, Source};

/// What a reader works from.
struct Input<'a> {
    source: Source,
    options: &'a ReadOptions,
    sibling: &'a dyn Fn(&str) -> Option<Vec<u8>>,
    /// Whether to record what each character is.
    classifies: bool,
}

/// A notation's name for `--notation`, and its reader.
type Notation = (&'static str, fn(&mut Input) -> Draft);

const NOTATIONS: &[Notation] = &[
    ("ebnf", |input| informal::read(input, Some(Style::Ebnf))),
    ("bnf", |input| informal::read(input, Some(Style::Bnf))),
    ("wirth", |input| informal::read(input, Some(Style::Ebnf))),
    ("pgen", |input| informal::read(input, Some(Style::Ebnf))),
    ("iso", iso::read),
    ("w3c", w3c::read),
    ("abnf", abnf::read),
    ("antlr", antlr::read),
    ("yacc", yacc::read),
    ("coco", coco::read),
    ("jflap", jflap::read),
    ("mnet", mnet::read),
];

/// The names that `--notation` takes.
pub(crate) fn names() -> Vec<&'static str> {
    NOTATIONS.iter().map(|&(name, _)| name).collect()
}

/// Reads the grammar in the file `name`. `sibling` loads a file that lies beside it.
pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    sibling: &dyn Fn(&str) -> Option<Vec<u8>>,
) -> Result<Grammar, Error> {
    let (mut draft, source) = read_draft(name, bytes, options, sibling, false)?;
    doubts::raise(&mut draft, source.text());
    let grammar = resolve::resolve(draft, source, options.start.as_deref())?;
    if options.strict && grammar.doubts().next().is_some() {
        let doubts = grammar.doubts().map(|(warning, _)| warning.clone()).collect();
        return Err(Error::new(grammar.source, doubts));
    }
    Ok(grammar)
}

/// Says what each character of a file is read as, even if the file has mistakes.
pub(crate) fn classify(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    sibling: &dyn Fn(&str) -> Option<Vec<u8>>,
) -> Result<Classification, Error> {
    let (mut draft, _) = read_draft(name, bytes, options, sibling, true)?;
    // An axiom that is not declared has the place of its definition.
    if let Some((axiom, span)) = draft.start
        && !draft.marks.iter().any(|mark| mark.span == span && matches!(mark.what, Marked::Head(_)))
    {
        draft.mark(span, Marked::Symbol(axiom));
    }
    Ok(classify::classify(&draft, &grammar_text(bytes, options.limits)?.text))
}

fn read_draft(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    sibling: &dyn Fn(&str) -> Option<Vec<u8>>,
    classifies: bool,
) -> Result<(Draft, Source), Error> {
    let chosen = options.notation.as_deref().map(named).transpose()?;
    if let Some(sign) = options.empty.iter().find(|sign| options.is_terminal(sign)) {
        let message = format!("'{sign}' cannot be both the empty string and a terminal");
        return Err(Diagnostic::new("usage", message).into());
    }
    let Decoded { text, note } = grammar_text(bytes, options.limits)
        .map_err(|error| Error::new(Source::new(name, "").into(), vec![error]))?;
    let mut input = Input { source: Source::new(name, text), options, sibling, classifies };
    let notation = match chosen {
        Some(notation) => Some(notation),
        None => detect::notation(name, input.source.text())
            .map_err(|refusal| Error::new(Source::new(name, "").into(), vec![refusal]))?
            .and_then(|name| named(name).ok()),
    };
    let mut draft = match notation {
        Some((_, read)) => read(&mut input),
        None => informal::read(&input, None),
    };
    lower::lower(&mut draft);
    if draft.by_character {
        draft.reading += ", character by character";
    }
    // A wrong guess at the encoding may be the cause of the errors.
    if draft.errors.is_empty() {
        draft.warnings.extend(note);
    } else {
        draft.errors.extend(note);
    }
    Ok((draft, input.source))
}

/// Whether `text` has the syntax of the native notation, with nothing pasted or informal in it.
pub(crate) fn has_native_syntax(text: &str, limits: Limits) -> bool {
    let options = &ReadOptions { limits, ..ReadOptions::default() };
    let input =
        Input { source: Source::new("", text), options, sibling: &|_| None, classifies: false };
    let (mut draft, tokens) = native::scan(&input);
    native::parse(&mut draft, tokens);
    draft.errors.is_empty()
}

fn named(name: &str) -> Result<Notation, Diagnostic> {
    NOTATIONS.iter().copied().find(|(known, _)| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let message =
            format!("there is no notation named {name}; the notations are {}", names().join(", "));
        Diagnostic::new("unknown-notation", message)
    })
}

/// Names for a message, of which only the first few are shown.
fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 6;
    let more = names.len().saturating_sub(SHOWN);
    let shown = names.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

/// The text of a grammar file, with every line ended by LF.
fn grammar_text(bytes: &[u8], limits: Limits) -> Result<Decoded, Diagnostic> {
    // Spans are 32 bits wide, and decoding may triple the size.
    let limit = limits.file_bytes.min(1 << 30);
    if bytes.len() > limit {
        let message = format!("the file is larger than the limit of {limit} bytes");
        return Err(Diagnostic::limit(message).with_hint(Advice::raise(Remedy::LargerFiles)));
    }
    let Decoded { mut text, mut note } = decode(bytes.to_vec())?;
    if text.trim_matches(scan::is_space).is_empty() {
        return Err(Diagnostic::new("empty", "the file is empty")
            .with_hint("a rule looks like: S -> 'a' S 'b' | ε"));
    }
    if text.as_bytes().contains(&0x1B) && text.contains("\x1B[") {
        let error = Diagnostic::new("encoding", "the file holds a terminal's colour codes");
        return Err(error.with_hint("save the grammar again from a program that writes no colour"));
    }
    for line_end in ["\r\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"] {
        if !text.as_bytes().contains(&line_end.as_bytes()[0]) {
            continue;
        }
        if let Some(span) = note.as_mut().and_then(|note| note.span.as_mut()) {
            let lost = text[..span.start as usize].matches(line_end).count() * (line_end.len() - 1);
            span.start -= lost as u32;
            span.end -= lost as u32;
        }
        text = text.replace(line_end, "\n");
    }
    Ok(Decoded { text, note })
}

impl Grammar {
    /// Reads a grammar in any notation. The extension of `name` is a hint to which one.
    ///
    /// No other file is opened, so the tokens of a split ANTLR grammar match their own names.
    pub fn read(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Grammar, Error> {
        read(name, bytes, options, &|_| None)
    }

    /// Says what each character of a file is read as: a rule's name, a terminal, a comment, …
    ///
    /// It works on a file with mistakes too, and fails only if the bytes are no text, or too many.
    pub fn classify(
        name: &str,
        bytes: &[u8],
        options: &ReadOptions,
    ) -> Result<Classification, Error> {
        classify(name, bytes, options, &|_| None)
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read("grammar", text.as_bytes(), &ReadOptions::default())
    }
}
