//! Literals in the notations where `'ID'` is not the token `ID`, but may be an alias of some token.

use regex_syntax::hir::Hir;

use super::call_graph::Names;
use crate::grammar::ExprKind;
use crate::notation::draft::{Atom, Declaration, Draft, Matches};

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
                quoted_tokens.push(Declaration { token: Some(quoted), matches, span: node.span });
                draft.aliases.insert(*word, quoted);
                *word = quoted;
            }
        });
    }
    draft.declarations.splice(..0, quoted_tokens);
}
