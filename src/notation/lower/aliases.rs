//! Literals in the notations where `'ID'` is not the token `ID`, but may be an alias of some token.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::call_graph::{Names, defined};
use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Declaration, Draft, Matches, Word};

/// Replaces each alias by its token, and keeps any other literal apart from a token of that name.
///
/// Terminals are told apart by their names, so such a literal becomes a token that is named with
/// its quotes. It is declared first, because a literal beats a pattern.
pub(in crate::notation) fn separate_literals(draft: &mut Draft) {
    let tokens: Names = draft.declarations.iter().filter_map(|it| it.token).collect();
    let mut quoted_tokens = Vec::new();
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            let ExprKind::Symbol(Atom::Literal(word)) = &mut node.kind else { return };
            if let Some(&token) = draft.aliases.get(word) {
                *word = token;
            } else if tokens.contains(word) {
                let matches = Matches::Pattern(Hir::literal(draft.words[*word].as_bytes()));
                let quoted = draft.words.intern(&format!("'{}'", &draft.words[*word]));
                quoted_tokens.push(Declaration::new(Some(quoted), matches, node.span));
                draft.aliases.insert(*word, quoted);
                *word = quoted;
            }
        });
    }
    draft.declarations.splice(..0, quoted_tokens);
}

/// Declares a token for a literal that shares its spelling with another terminal, in a file that
/// has no lexer to tell the two apart. An input can then spell it with its quotes.
pub(in crate::notation) fn declare_quoted(
    draft: &mut Draft,
    literal: Word,
    quote: char,
    span: Span,
) -> Word {
    let name = format!("{quote}{}{quote}", &draft.words[literal]);
    let token = draft.words.intern(&name);
    draft.declare(Some(token), Matches::Pattern(Hir::literal(name.into_bytes())), span);
    token
}

/// In pgen a bare name in capitals is a token, and so is not the keyword `'NAME'`.
pub(super) fn separate_keywords_from_tokens(draft: &mut Draft) {
    let rules = defined(&draft.rules);
    let mut tokens = Names::default();
    for rule in &draft.rules {
        rule.atoms(|atom, _| {
            if let Some(name) = atom.name().filter(|name| !rules.contains(name))
                && draft.words[name].len() > 1
                && draft.words[name].chars().all(|c| c.is_ascii_uppercase() || c == '_')
            {
                tokens.insert(name);
            }
        });
    }
    let mut keywords = FxHashMap::default();
    let mut rules = std::mem::take(&mut draft.rules);
    for rule in &mut rules {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Literal(word)) = node.kind
                && tokens.contains(&word)
            {
                let declare = || declare_quoted(draft, word, '\'', node.span);
                node.kind =
                    ExprKind::Symbol(Atom::Name(*keywords.entry(word).or_insert_with(declare)));
            }
        });
    }
    draft.rules = rules;
}
