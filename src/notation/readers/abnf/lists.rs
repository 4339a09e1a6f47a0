//! HTTP's addition to ABNF: `1#item` is a list with commas.

use crate::grammar::Span;
use crate::notation::draft::Draft;
use crate::notation::syntax::token::{Kind, Token};

/// Writes out HTTP's lists, such as `1#x`.
pub(super) fn expand_lists(draft: &mut Draft, mut tokens: &[Token]) -> Vec<Token> {
    let mut result = Vec::new();
    while let Some(token) = tokens.split_off_first() {
        let Kind::Counted(min, max) = token.kind else {
            result.push(token.clone());
            continue;
        };
        let (item, rest) = tokens.split_at(operand_length(tokens));
        tokens = rest;
        if item.iter().any(|token| matches!(token.kind, Kind::Counted(..))) {
            let hint = "give the inner one a rule of its own";
            draft.error(token.span, "a # list stands inside another", hint);
        }
        result.extend(list(draft, token, (min, max), item));
    }
    result
}

/// How many tokens the first operand has: one, or a pair of brackets with their content.
fn operand_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        if depth <= 0 {
            return at + 1;
        }
    }
    tokens.len()
}

/// `( item *( *WSP "," *WSP item ) )`, in square brackets if the list may be empty.
fn list(
    draft: &mut Draft,
    sign: &Token,
    (min, max): (u32, Option<u32>),
    item: &[Token],
) -> Vec<Token> {
    let space = Kind::Name(draft.words.intern("WSP"));
    let comma = Kind::Literal(draft.words.intern(","));
    let any = Kind::Times(0, None);
    let more = Kind::Times(min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
    let between = [more, Kind::Mark('('), any.clone(), space.clone(), comma, any, space];
    let (open, close) = if min == 0 { ('[', ']') } else { ('(', ')') };
    let placed = |kind| Token { kind, ..sign.clone() };
    let mut tokens = vec![placed(Kind::Mark(open))];
    tokens.extend_from_slice(item);
    tokens.extend(between.map(placed));
    tokens.extend_from_slice(item);
    // The brackets close after the item, and take up none of its text.
    let end = item.last().unwrap_or(sign).span.end;
    let span = Span { start: end, end };
    tokens.extend([')', close].map(|mark| Token { span, ..placed(Kind::Mark(mark)) }));
    tokens
}
