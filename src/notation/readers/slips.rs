//! What is valid in the native notation, and so keeps its meaning, but looks like a slip.

use crate::grammar::Diagnostic;
use crate::notation::draft::{Draft, ambiguous_reading};
use crate::notation::syntax::token::{Kind, Token};

pub(in crate::notation) fn slips(draft: &Draft, tokens: &[Token]) -> Vec<Diagnostic> {
    let text = |token: &Token| token.name().map(|word| &draft.words[word]);
    let touch = |a: &Token, b: &Token| a.span.end == b.span.start;
    let is_defined = |word| {
        tokens.windows(2).any(|pair| {
            let declares = matches!(pair[0].kind, Kind::Directive(_));
            pair[1].defines() && text(&pair[0]) == Some(word)
                || declares && text(&pair[1]) == Some(word)
        })
    };
    let may_mean_empty = draft.words.find("empty").is_some() && !is_defined("empty");
    let slip = |at: usize| {
        let (span, message, hint) = match &tokens[at..] {
            // The prime of `'then S 'else'` takes the place of the quote that is missing.
            [quoted @ Token { kind: Kind::Literal(word), .. }, next, ..]
                if touch(quoted, next)
                    && text(next).is_some_and(|name| name.ends_with('\''))
                    && draft.words[*word].ends_with(' ')
                    && draft.words[*word].len() > 1 =>
            {
                (
                    quoted.span,
                    "a closing quote may be missing; this is read as one terminal",
                    "close it, or put a space after it if that is meant",
                )
            }
            [operand, open, count, close, ..]
                if open.is('{')
                    && close.is('}')
                    && operand.ends_operand()
                    && touch(operand, open)
                    && text(count).is_some_and(|digits| digits.parse::<u32>().is_ok()) =>
            {
                (
                    open.span.to(close.span),
                    "this may be a count; it is read as a repetition of a terminal",
                    "write the symbol that many times, or quote the number",
                )
            }
            [before, word, rest @ ..]
                if may_mean_empty
                    && text(word) == Some("empty")
                    && (before.is('|') || before.defines())
                    && rest.first().is_none_or(|next| next.is('|') || next.starts_line()) =>
            {
                (
                    word.span,
                    "'empty' may be the empty string or a terminal; it is read as a terminal",
                    "write ε for the empty string, or quote the terminal",
                )
            }
            _ => return None,
        };
        Some(ambiguous_reading(span, message, hint))
    };
    (0..tokens.len()).filter_map(slip).collect()
}
