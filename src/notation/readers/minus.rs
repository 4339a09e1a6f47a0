//! The `-` of ISO 14977 and W3C, which is an exception there, and elsewhere a range or a hyphen.

use rustc_hash::FxHashSet;

use crate::grammar::{Doubt, Remedy, Span};
use crate::notation::draft::{Draft, Role, Word, only_char};
use crate::notation::syntax::token::{Kind, Token};

/// Settles each `'a' - 'z'`. Nobody takes one character from another, so it is a range with a doubt,
/// unless the user has named the notation and so made it `exact`.
pub(super) fn settle_ranges(draft: &mut Draft, tokens: Vec<Token>, exact: bool) -> Vec<Token> {
    let mut result = Vec::with_capacity(tokens.len());
    let mut is_reported = false;
    for (at, token) in tokens.iter().enumerate() {
        if !ends_range(draft, &tokens[..=at]) {
            result.push(token.clone());
        } else if exact {
            // The parser takes only a bare literal for the end of a range.
            let kinds = [Kind::Mark('('), Kind::Empty, token.kind.clone(), Kind::Mark(')')];
            result.extend(kinds.map(|kind| Token { kind, indent: None, ..token.clone() }));
        } else {
            result.push(token.clone());
            if !std::mem::replace(&mut is_reported, true) {
                let doubt =
                    Doubt::new("'-' between two characters is a range", "it is an exception")
                        .selected_by(Remedy::Notation(draft.notation))
                        .at(tokens[at - 2].span.to(token.span))
                        .with_message(
                            "this is read as a range, but in this notation '-' is an exception",
                        );
                draft.warnings.push(doubt);
            }
        }
    }
    result
}

/// Whether the tokens end with a character, a minus and a later character, as an operand.
fn ends_range(draft: &Draft, tokens: &[Token]) -> bool {
    let [.., before, low, minus, high] = tokens else { return false };
    let character = |token: &Token| match token.kind {
        Kind::Literal(word) => only_char(&draft.words[word]),
        _ => None,
    };
    minus.is('-')
        && !before.is('-')
        && !matches!(before.kind, Kind::Times(..))
        && character(low).zip(character(high)).is_some_and(|(low, high)| low <= high)
}

/// Cuts `letter-vowel` into an exception where no rule has that name.
///
/// `heads` are the words that the names of rules consist of. With `exact` a name has no hyphen, unless
/// a rule's has. Otherwise both sides must be rules; one alone leaves a name, with a doubt.
pub(super) fn split_names(
    draft: &mut Draft,
    tokens: Vec<Token>,
    heads: &FxHashSet<Word>,
    exact: bool,
) -> Vec<Token> {
    let has_hyphens = heads.iter().any(|&word| draft.words[word].contains('-'));
    let mut reported = FxHashSet::default();
    let mut result = Vec::with_capacity(tokens.len());
    for token in tokens {
        let name = match token.kind {
            Kind::Name(word) if !heads.contains(&word) && draft.words[word].contains('-') => {
                draft.words[word].to_owned()
            }
            _ => {
                result.push(token);
                continue;
            }
        };
        let is_rule = |text: &str| draft.words.find(text).is_some_and(|it| heads.contains(&it));
        let hyphens: Vec<usize> = name.match_indices('-').map(|(at, _)| at).collect();
        let between_rules = |&&at: &&usize| is_rule(&name[..at]) && is_rule(&name[at + 1..]);
        let cuts = if exact && !has_hyphens || name.split('-').all(is_rule) {
            hyphens
        } else {
            hyphens.iter().take(8).find(between_rules).into_iter().copied().collect()
        };
        if cuts.is_empty()
            && !has_hyphens
            && name.split('-').any(is_rule)
            && reported.insert(name.clone())
        {
            let mut doubt = Doubt::new(format!("{name} is one name"), "it is an exception");
            if draft.notation == "iso" {
                doubt = doubt.selected_by(Remedy::Notation("iso"));
            }
            let message =
                format!("{name} has no rule, and is read as one name and not as an exception");
            let hint = "put spaces round the '-' for an exception";
            draft.warnings.push(doubt.at(token.span).with_message(message).with_hint(hint));
        }
        cut(draft, &token, &name, &cuts, &mut result);
    }
    result
}

/// Appends the pieces of a name between the hyphens at `cuts`, with a minus for each.
fn cut(draft: &mut Draft, token: &Token, name: &str, cuts: &[usize], result: &mut Vec<Token>) {
    let offset = token.span.start as usize;
    let mut indent = token.indent;
    let mut start = 0;
    for &end in cuts.iter().chain([&name.len()]) {
        let kind = Kind::Name(draft.words.intern(&name[start..end]));
        let span = Span::new(offset + start, offset + end);
        result.push(Token { kind, span, indent: indent.take(), spaced: token.spaced });
        if end < name.len() {
            let span = Span::new(offset + end, offset + end + 1);
            draft.mark(span, Role::Operator);
            result.push(Token { kind: Kind::Mark('-'), span, indent: None, spaced: false });
        }
        start = end + 1;
    }
}
