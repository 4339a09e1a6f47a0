//! What is valid in the native notation, and so keeps its meaning, but may be meant otherwise.

use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, Glue, is_letter, is_spaced};
use super::sign_clues::is_postfix;
use super::words::whole_word_doubt;
use crate::grammar::{Diagnostic, Doubt, Remedy};
use crate::notation::Symbols;
use crate::notation::draft::Draft;
use crate::notation::syntax::expression::{at_heads, is_head};
use crate::notation::syntax::token::{Kind, Token};

/// The two readings of an operator, or of the pair that an opening bracket starts.
pub(super) fn operator_doubt(mark: char, is_operator: bool) -> Doubt {
    let (subject, does, operator) = match mark {
        '(' => ("'(' and ')'", "group", "a group"),
        '[' => ("'[' and ']'", "mark an option", "an option"),
        '{' => ("'{' and '}'", "mark a repetition", "a repetition"),
        _ => {
            let subject = format!("'{mark}'");
            let [taken, other] = in_order(["an operator", "a terminal"], is_operator);
            let message =
                format!("{subject} may be an operator or a terminal; it is read as {taken}");
            return Doubt::between(&subject, taken, other).worded(message);
        }
    };
    let [taken, other] = in_order([does, "are terminals"], is_operator);
    let read_as = if is_operator { operator } else { "terminals" };
    Doubt::new(format!("{subject} {taken}"), format!("they {other}"))
        .worded(format!("{subject} may {does} or be terminals; they are read as {read_as}"))
}

fn in_order([first, second]: [&str; 2], keeps_order: bool) -> [&str; 2] {
    if keeps_order { [first, second] } else { [second, first] }
}

fn bodies(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    at_heads(tokens).filter(|rule| is_head(rule)).map(|rule| &rule[2..])
}

/// The doubts about a `+` or `*` that is spaced between two operands, as in `E + T`.
pub(super) fn spaced_operators(tokens: &[Token]) -> Vec<Diagnostic> {
    let is_bare = |token: &Token| matches!(token.kind, Kind::Name(_));
    let mut doubted = FxHashSet::default();
    let mut doubts = Vec::new();
    for near in bodies(tokens).flat_map(|body| body.windows(3)) {
        let Kind::Mark(mark @ ('*' | '+')) = near[1].kind else { continue };
        let is_between = is_bare(&near[0]) && (is_bare(&near[2]) || near[2].is('('));
        if is_between && near[1].spaced && doubted.insert(mark) {
            let doubt = operator_doubt(mark, true).selected_by_terminals([mark]);
            doubts.push(doubt.confirmed_by(Remedy::Notation("ebnf")).at(near[1].span));
        }
    }
    doubts
}

/// The doubt about `( E )` in a file that quotes its terminals, but no parenthesis.
pub(in crate::notation) fn needless_group(draft: &Draft, tokens: &[Token]) -> Option<Diagnostic> {
    bodies(tokens).find_map(|body| needless_group_in(draft, body))
}

pub(super) fn needless_group_in(draft: &Draft, body: &[Token]) -> Option<Diagnostic> {
    let at = (0..body.len()).find(|&at| {
        let [open, inner, close, rest @ ..] = &body[at..] else { return false };
        open.is('(')
            && matches!(inner.kind, Kind::Name(_))
            && close.is(')')
            && !rest.first().is_some_and(is_postfix)
    })?;
    if draft.words.find("(").is_some() || draft.options.settles("(") {
        return None;
    }
    let doubt = operator_doubt('(', true).selected_by_terminals(['(', ')']);
    Some(doubt.confirmed_by(Remedy::Notation("ebnf")).at(body[at].span))
}

/// The doubt about a word such as `aSb`, in a file whose rules are named by letters.
pub(super) fn glued_word(draft: &Draft, tokens: &[Token]) -> Option<Diagnostic> {
    if draft.options.symbols.is_some() {
        return None;
    }
    let mut heads = Vec::new();
    let mut is_known = vec![false; draft.words.len()];
    for pair in tokens.windows(2) {
        if is_head(pair)
            && let Some(name) = pair[0].name()
        {
            if !is_letter(&draft.words[name]) {
                return None;
            }
            heads.push(name);
            is_known[name.index()] = true;
        } else if let (Kind::Directive(_), Some(name)) = (&pair[0].kind, pair[1].name()) {
            is_known[name.index()] = true;
        }
    }
    let mut unknown = Vec::new();
    for token in tokens {
        if let Kind::Name(word) = token.kind
            && !std::mem::replace(&mut is_known[word.index()], true)
        {
            unknown.push((&draft.words[word], token.span));
        }
    }
    if unknown.is_empty() {
        return None;
    }
    let rules = heads.iter().map(|&name| &draft.words[name]).collect();
    let alphabet = Alphabet { rules, options: &draft.options };
    let is_spaced = is_spaced(tokens.iter());
    let (text, span) = unknown.into_iter().find(|(text, _)| {
        !draft.options.settles(text) && alphabet.glue(text, is_spaced) >= Glue::Likely
    })?;
    Some(whole_word_doubt(text).selected_by(Remedy::Symbols(Symbols::Letters)).at(span))
}

/// The doubts about a lost quote, and about a count in the style of regular expressions.
pub(super) fn likely_typos(draft: &Draft, tokens: &[Token]) -> Vec<Diagnostic> {
    let mut doubts = Vec::new();
    for (at, pair) in tokens.windows(2).enumerate() {
        // Both begin with two tokens that touch.
        if pair[1].spaced {
            continue;
        }
        if pair[1].is('{') {
            doubts.extend(count(draft, &tokens[at..]));
        } else if pair[1].name().is_some() {
            doubts.extend(lost_quote(draft, &tokens[at..]));
        }
    }
    doubts
}

/// In `'then S 'else'`, a prime takes the place of the quote that is missing.
fn lost_quote(draft: &Draft, tokens: &[Token]) -> Option<Diagnostic> {
    let [quoted @ Token { kind: Kind::Literal(word), .. }, next, ..] = tokens else { return None };
    if !draft.words[next.name()?].ends_with('\'') {
        return None;
    }
    draft.words[*word].strip_suffix(' ').filter(|text| !text.is_empty())?;
    let doubt = Doubt::new("this is one terminal", "a closing quote is missing")
        .worded("a closing quote may be missing; this is read as one terminal");
    Some(doubt.at(quoted.span).with_hint("close it, or put a space after it if that is meant"))
}

/// `'x'{2}`
fn count(draft: &Draft, tokens: &[Token]) -> Option<Diagnostic> {
    let [operand, open, count, close, ..] = tokens else { return None };
    if !close.is('}') || !operand.ends_operand() {
        return None;
    }
    draft.words[count.name()?].parse::<u32>().ok()?;
    let doubt = Doubt::between("this", "a repetition of a terminal", "a count");
    let hint = "write the symbol that many times, or quote the number";
    Some(doubt.at(open.span.to(close.span)).with_hint(hint))
}
