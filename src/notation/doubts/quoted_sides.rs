//! Programs keep a grammar as strings, so quotes may stand around whole alternatives.

use rustc_hash::FxHashSet;

use crate::grammar::{Diagnostic, Doubt, Remedy};
use crate::notation::draft::{Atom, Draft};
use crate::notation::syntax::scan::is_name_char;

/// The doubt about a file that quotes everything, and so calls no rule, but has a rule's name
/// within quotes.
pub(super) fn quoted_alternatives(draft: &Draft, text: &str) -> Option<Diagnostic> {
    let mut literals = Vec::new();
    for rule in &draft.rules {
        let mut has_name = false;
        rule.atoms(|atom, span| match *atom {
            Atom::Literal(word) if word != rule.name => literals.push((&draft.words[word], span)),
            _ => has_name |= atom.name().is_some(),
        });
        if has_name {
            return None;
        }
    }
    let rules: FxHashSet<&str> = draft.rules.iter().map(|rule| &draft.words[rule.name]).collect();
    let (_, span) = literals.into_iter().find(|(literal, span)| {
        let is_quoted = text.get(span.range()).is_some_and(|written| written != *literal);
        is_quoted && literal.split(|c| !is_name_char(c)).any(|word| holds_rule(word, &rules))
    })?;
    let doubt = Doubt::between("what is quoted here", "one terminal", "a whole alternative");
    if !text[span.range()].starts_with('"') {
        return Some(doubt.at(span).with_hint("remove the quotes if they only enclose"));
    }
    // A quote that is the empty string leaves just what it encloses.
    let doubt = doubt.selected_by(Remedy::Empty("\"".to_owned()));
    Some(doubt.confirmed_by(Remedy::Notation("ebnf")).at(span))
}

/// Whether a word names a rule, or has a capital that does, as `aSb` has and `Stop` has not.
fn holds_rule(word: &str, rules: &FxHashSet<&str>) -> bool {
    let capitals = || word.matches(char::is_uppercase);
    let is_plain_word = word.len() > 3 && word.chars().skip(1).all(char::is_lowercase);
    rules.contains(word)
        || !is_plain_word && capitals().count() > 0 && capitals().all(|it| rules.contains(it))
}
