//! The tokens of a Coco/R file. Attributes, actions and the code around them are skipped.

use crate::grammar::Span;
use crate::notation::draft::Role;
use crate::notation::readers::escapes;
use crate::notation::syntax::literal::scalar;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::Kind;

const SECTIONS: [&str; 9] = [
    "COMPILER",
    "IGNORECASE",
    "CHARACTERS",
    "TOKENS",
    "NAMES",
    "PRAGMAS",
    "COMMENTS",
    "IGNORE",
    "PRODUCTIONS",
];

/// The pairs of signs around code: an action, and attributes with and without `>` in them.
const CODE: [(&str, &str); 3] = [("(.", ".)"), ("<.", ".>"), ("<", ">")];

/// The keyword of a section becomes a directive. `section` is the last one so far.
pub(super) fn token<'a>(s: &mut Scanner<'a>, c: char, section: &mut &'a str) -> Option<Kind> {
    if comment(s) {
        return None;
    }
    let has_name = s.tokens.last().is_some_and(|last| last.name().is_some());
    let in_code = section.is_empty() || *section == "COMPILER" && has_name;
    if !in_code && s.block_comment("(*", "*)") {
        return None;
    }
    s.skipping = Role::Code;
    if is_name_char(c) {
        let name = s.name(&[]);
        if SECTIONS.contains(&name) && *section != "PRODUCTIONS" {
            *section = name;
            return Some(Kind::Directive(s.word()));
        }
        return if in_code { None } else { keyword_or_name(s, section) };
    }
    if in_code {
        code_piece(s, c);
        return None;
    }
    if CODE.iter().any(|(open, close)| code(s, open, close)) {
        return None;
    }
    Some(match c {
        // An option for Coco/R itself, such as `$namespace=Calc`.
        '$' => {
            s.take_while(|c| !c.is_whitespace());
            return None;
        }
        '\'' | '"' => escapes::quoted(s, c, escapes::coco),
        '=' if s.eat("=") => Kind::Define(s.word()),
        '.' if s.eat("..") => Kind::Dots,
        '.' if s.eat(".") => Kind::Mark(';'),
        _ => s.mark(c, "|()[]{}+-"),
    })
}

/// What the word just taken is.
fn keyword_or_name(s: &mut Scanner, section: &str) -> Option<Kind> {
    let next = s.rest().trim_start();
    let is_between_rules =
        section == "PRODUCTIONS" && s.tokens.last().is_some_and(|last| last.is(';'));
    match s.taken() {
        "END" if is_between_rules && !next.starts_with(['=', '<', '(']) => s.at = s.text.len(),
        "SYNC" | "WEAK" => s.skipping = Role::Operator,
        "IF" if next.starts_with('(') => {
            s.take_while(|c| c != '(');
            s.code('(', ')');
            s.draft.predicate(s.span());
        }
        "CONTEXT" if next.starts_with('(') => {
            s.take_while(|c| c != '(');
            s.code('(', ')');
            s.draft.lexer_not_modelled(s.span(), "lookahead conditions on tokens");
        }
        "CHR" if s.eat("(") => {
            return Some(match s.number().and_then(scalar).filter(|_| s.eat(")")) {
                Some(c) => Kind::Literal(s.intern(&c.to_string())),
                None => s.invalid("this is no character", "write one like CHR(10)"),
            });
        }
        "ANY" => return Some(Kind::Any),
        _ => return Some(Kind::Name(s.word())),
    }
    None
}

/// Skips a comment if one starts here. Those in `/* */` nest, in code too.
fn comment(s: &mut Scanner) -> bool {
    s.line_comment("//") || crate::notation::readers::comments::nested(s, "/*", "*/")
}

/// Skips the code between `open` and `close` if that starts here. A string or a comment hides `close`.
fn code(s: &mut Scanner, open: &str, close: &str) -> bool {
    if !s.eat(open) {
        return false;
    }
    while !s.eat(close) {
        let Some(c) = s.peek() else {
            let opening = Span::new(s.start, s.start + open.len());
            s.draft.error(
                opening,
                format!("this '{open}' is never closed"),
                format!("add a '{close}'"),
            );
            break;
        };
        // Coco/R would miss the end of `(. x++; // count .)`, but its author would not.
        let hides_close = s.rest().starts_with("//")
            && s.rest().lines().next().is_some_and(|line| line.contains(close))
            && !closes_before_reopening(s.rest(), open, close);
        if hides_close || !comment(s) {
            code_piece(s, c);
        }
    }
    true
}

/// Whether the lines after the first one have a `close` before any `open`.
fn closes_before_reopening(text: &str, open: &str, close: &str) -> bool {
    let later = text.split_once('\n').map_or("", |(_, later)| later);
    later.split_once(close).is_some_and(|(before, _)| !before.contains(open))
}

/// Takes a string, or else the one character `c`. A quote with no partner on its line opens nothing.
fn code_piece(s: &mut Scanner, c: char) {
    s.at += c.len_utf8();
    if c != '"' && c != '\'' {
        return;
    }
    let mut is_escaped = false;
    for (at, inner) in s.rest().char_indices().take(2000).take_while(|&(_, c)| c != '\n') {
        if inner == c && !is_escaped {
            s.at += at + 1;
            return;
        }
        is_escaped = inner == '\\' && !is_escaped;
    }
}
