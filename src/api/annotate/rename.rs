//! Gives a rule another name in the user's own text.
//!
//! What may be a name differs between notations, and a new name can change how the rest of a typed
//! file is read. So no rule about names is repeated here: the changed text is read again, and must
//! be the same grammar but for that name.

use std::ops::Range;

use crate::api::Host;
use crate::grammar::{Diagnostic, Error, ExprKind, Grammar, Symbol};
use crate::notation::{self, ReadOptions};

/// The ranges of `text` to replace by `new`, so that the rule `old` has that name. `file` is the
/// name of its file.
///
/// # Errors
/// The text has mistakes or does not define `old`, or the new name would change the grammar.
pub fn rename(
    file: &str,
    text: &str,
    options: &ReadOptions,
    old: &str,
    new: &str,
    host: &dyn Host,
) -> Result<Vec<Range<usize>>, Error> {
    let refuse = |reason: String| Error::from(Diagnostic::new("rename", reason));
    let read = |text: &str, options: &ReadOptions| {
        notation::read(file, text.as_bytes(), options, &|name| host.sibling(name))
    };
    let before = read(text, options)?;
    let notes = super::run(file, text, options, host)?;
    if notes.definitions(old).next().is_none() {
        return Err(refuse(format!("{old} is not defined in this file")));
    }
    if old != new && (before.rule(new).is_some() || notes.uses(new).next().is_some()) {
        return Err(refuse(format!("the name {new} is taken")));
    }

    let ranges: Vec<_> = notes.uses(old).map(|piece| bare_name(text, &piece.range, old)).collect();
    let mut changed = String::new();
    let mut copied = 0;
    for range in &ranges {
        changed += &text[copied..range.start];
        changed += new;
        copied = range.end;
    }
    changed += &text[copied..];

    let mut options = options.clone();
    if options.start.as_deref() == Some(old) {
        options.start = Some(new.to_owned());
    }
    match read(&changed, &options) {
        Ok(after) if outline(&after, [new, old]) == outline(&before, [old, old]) => Ok(ranges),
        _ => Err(refuse(format!("with the name {new}, the file would not be the same grammar"))),
    }
}

/// The part of `piece` that spells `name`, without any angle brackets.
fn bare_name(text: &str, piece: &Range<usize>, name: &str) -> Range<usize> {
    // ABNF's names are the same in either case.
    match text[piece.clone()].to_ascii_lowercase().find(&name.to_ascii_lowercase()) {
        Some(at) => piece.start + at..piece.start + at + name.len(),
        None => piece.clone(),
    }
}

#[derive(PartialEq)]
enum Entry<'a> {
    Head(&'a str),
    Rule(&'a str),
    Terminal(&'a str),
    /// An operator, by its number of operands.
    Operator(usize),
}

/// The axiom and then every rule in prefix form, with the name `from` written as `to`.
fn outline<'a>(grammar: &'a Grammar, [from, to]: [&'a str; 2]) -> Vec<Entry<'a>> {
    let name =
        |symbol: Symbol| if grammar.name(symbol) == from { to } else { grammar.name(symbol) };
    let entry = |symbol: Symbol| match symbol {
        Symbol::Rule(_) => Entry::Rule(name(symbol)),
        Symbol::Terminal(_) => Entry::Terminal(name(symbol)),
    };
    let mut entries = vec![entry(grammar.axiom().into())];
    for rule in grammar.rules() {
        entries.push(Entry::Head(name(rule.into())));
        for alternative in &grammar[rule].alternatives {
            alternative.walk(&mut |part| match part.kind {
                ExprKind::Symbol(symbol) => entries.push(entry(symbol)),
                _ => entries.push(Entry::Operator(part.children().len())),
            });
        }
        for state in grammar[rule].drawn.iter().flatten() {
            entries.extend(state.arcs.iter().map(|arc| entry(arc.symbol)));
        }
    }
    entries
}
