//! Turns token rules, aliases, differences and prose into plain expressions, and then the draft
//! into a [`Grammar`](crate::grammar::Grammar).

pub(super) mod aliases;
pub(super) mod call_graph;
pub(super) mod characters;
mod difference;
mod end_marker;
mod exceptions;
mod inline;
pub(super) mod lexical_split;
mod precedence;
pub(super) mod resolve;
mod terminals;
mod token_guess;
mod token_patterns;

use rustc_hash::FxHashSet;

use crate::notation::draft::{Atom, Draft};

/// Leaves a draft in which every token is a pattern, and no syntax rule has a difference.
pub(in crate::notation) fn lower(draft: &mut Draft) {
    if !draft.errors.is_empty() || draft.has_only_words {
        return;
    }
    if draft.notation == "pgen" && draft.declarations.is_empty() {
        aliases::separate_keywords_from_tokens(draft);
    }
    token_patterns::compile(draft);
    warn_of_prose(draft);
    if draft.mentions(|atom| matches!(atom, Atom::Except(_))) {
        exceptions::replace(draft);
    }
}

/// Warns of each description in words, where it first stands.
fn warn_of_prose(draft: &mut Draft) {
    let mut seen = FxHashSet::default();
    let mut first_mentions = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| {
            if let Atom::Prose(word) = *atom
                && seen.insert(word)
            {
                first_mentions.push((word, span));
            }
        });
    }
    for (word, span) in first_mentions {
        draft.warn(
            "prose",
            span,
            format!("{} is prose, so it is taken as one terminal", &draft.words[word]),
            "the verdict assumes that it overlaps no other terminal, and real text will not match it",
        );
    }
}
