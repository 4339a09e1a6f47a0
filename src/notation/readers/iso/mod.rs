//! ISO 14977 EBNF: commas between symbols, names of several words, `3 * x` and `? prose ?`.
//!
//! Files that look like ISO often borrow escapes and ranges, which it lacks. Each is read as its
//! author meant, with a doubt. If the user names the notation, the standard's reading is taken
//! wherever it has one.

mod names;
mod scan;

use super::{minus, native};
use crate::notation::Input;
use crate::notation::draft::Draft;
use crate::notation::lower::lexical_split;
use crate::notation::syntax::expression::add_rules;
use crate::notation::syntax::leading_bar;
use crate::notation::syntax::skipped_text::skip_prose;
use crate::notation::syntax::token::{Kind, Token};

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("iso", "ISO 14977 EBNF", input);
    let text = input.source.text();
    let exact = input.options.notation.is_some();
    let tokens = scan::scan(&mut draft, text, exact);
    let tokens = minus::split_names(&mut draft, tokens.clone(), &names::head_words(&tokens), exact);
    let tokens = names::join(&mut draft, &tokens);
    let tokens = skip_prose(&mut draft, text, &tokens);
    let tokens = minus::settle_ranges(&mut draft, tokens, exact);
    add_rules(&mut draft, &spell_empty_sequences(tokens));
    native::read_empty_words(&mut draft, &["empty", "EPSILON"]);
    if !exact {
        leading_bar::settle(&mut draft, text);
    }
    lexical_split::settle(&mut draft, input.options, false);
    draft
}

/// Any operand may be nothing at all, as in `"a", , "b"` or `x -`. This writes it as an ε.
fn spell_empty_sequences(tokens: Vec<Token>) -> Vec<Token> {
    let mut result: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        let ends_operand = ",|)]};".chars().any(|mark| token.is(mark));
        let is_missing = match result.as_slice() {
            // The parser knows `{x}-`, and makes it `x+`.
            [.., before, last] if last.is('-') => ends_operand && !before.is('}'),
            [.., last] if matches!(last.kind, Kind::Times(..)) => ends_operand,
            [.., last] => token.is(',') && !last.ends_operand() && !last.is(';'),
            [] => false,
        };
        if is_missing {
            let mut span = token.span;
            span.end = span.start;
            result.push(Token { kind: Kind::Empty, span, indent: None, spaced: true });
        }
        result.push(token);
    }
    result
}
