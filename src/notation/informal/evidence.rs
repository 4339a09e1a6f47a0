//! What each `* + ?` and each pair of brackets in a rule says about itself.

use crate::grammar::Span;
use crate::notation::draft::Word;
use crate::notation::syntax::expression::BRACKETS;
use crate::notation::syntax::token::{Kind, Token};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Clue {
    /// A postfix that ends an operand, or brackets around a `|`.
    Operator,
    /// Braces that only group, as in `{<item>}*`.
    Braces,
    /// Braces that continue a list, as in `id { , id }`.
    List,
    /// Brackets that hold what an option or a loop usually does, as in `{ , id }`.
    Idiom,
    /// Nothing tells. The flag says whether an operator is the likelier.
    Open(bool),
    /// As an operator it would make its rule left-recursive, as in `SS+`, `[S]S` or `S[S]`.
    Recursive,
    /// An operator spaced between two operands.
    Between,
    /// Brackets that do nothing.
    Needless,
    /// An operator with no operand, or a bracket with no partner or nothing inside.
    Terminal,
}

/// An operator, or a pair of brackets.
pub(super) struct Sign {
    pub rule: usize,
    pub at: usize,
    /// The closing bracket, or `at` again.
    pub end: usize,
    /// The operator or the opening bracket.
    pub mark: char,
    pub span: Span,
    pub clue: Clue,
    /// It stands inside a pair of brackets.
    pub is_inner: bool,
    pub follows_group: bool,
}

pub(super) fn is_postfix(token: &Token) -> bool {
    matches!(token.kind, Kind::Mark('*' | '+' | '?') | Kind::Counted(..))
}

pub(super) fn starts_operand(token: &Token) -> bool {
    !matches!(token.kind, Kind::Mark('|' | ')' | ']' | '}'))
}

/// The signs of one rule, inner pairs before outer ones.
pub(super) fn signs(
    rule: usize,
    name: Option<Word>,
    body: &[Token],
    is_rule: &dyn Fn(&Token) -> bool,
) -> Vec<Sign> {
    let mut signs: Vec<Sign> = Vec::new();
    // Each open bracket, and whether a bar stands directly within it.
    let mut open: Vec<(usize, bool)> = Vec::new();
    let mut start = 0;
    let sign = |at: usize, end, clue, is_inner| {
        let mark = if let Kind::Mark(mark) = body[at].kind { mark } else { ' ' };
        let mark = BRACKETS.iter().find(|pair| pair.1 == mark).map_or(mark, |pair| pair.0);
        let follows_group = at > 0 && body[at - 1].nesting() < 0;
        Sign { rule, at, end, mark, span: body[at].span, clue, is_inner, follows_group }
    };
    let is_own = |token: &Token| token.name().is_some() && token.name() == name;
    for (at, token) in body.iter().enumerate() {
        match token.kind {
            Kind::Mark('(' | '[' | '{') => open.push((at, false)),
            Kind::Mark('|') => match open.last_mut() {
                Some(last) => last.1 = true,
                None => start = at + 1,
            },
            Kind::Mark('*' | '+' | '?') => {
                let has_operand = at > 0
                    && body[at - 1].ends_operand()
                    && signs.last().is_none_or(|last| {
                        last.end + 1 != at
                            || last.clue != Clue::Terminal
                            || !is_postfix(&body[at - 1])
                    });
                let clue =
                    match if has_operand { postfix(body, at, is_rule) } else { Clue::Terminal } {
                        Clue::Operator
                            if at - start <= 2
                                && body[start..at].iter().all(is_own)
                                && body.get(at + 1).is_none_or(|next| next.is('|')) =>
                        {
                            Clue::Recursive
                        }
                        clue => clue,
                    };
                signs.push(sign(at, at, clue, !open.is_empty()));
            }
            Kind::Mark(close @ (')' | ']' | '}')) => match open.pop_if(|last| {
                BRACKETS.iter().any(|pair| pair.1 == close && body[last.0].is(pair.0))
            }) {
                Some((from, has_bar)) => {
                    let clue = match pair(body, from, at, has_bar, signs.last(), is_rule) {
                        Clue::Open(_)
                            if close != ')' && from == start && is_own(&body[from + 1]) =>
                        {
                            Clue::Recursive
                        }
                        Clue::Open(_)
                            if close != ')'
                                && from == start + 1
                                && is_own(&body[start])
                                && body.get(at + 1).is_none_or(|next| next.is('|')) =>
                        {
                            Clue::Recursive
                        }
                        clue => clue,
                    };
                    signs.push(sign(from, at, clue, !open.is_empty()));
                }
                None => signs.push(sign(at, at, Clue::Terminal, false)),
            },
            _ => {}
        }
    }
    signs.extend(open.iter().map(|&(at, _)| sign(at, at, Clue::Terminal, false)));
    signs
}

fn postfix(body: &[Token], at: usize, is_rule: &dyn Fn(&Token) -> bool) -> Clue {
    let (before, next) = (&body[at - 1], body.get(at + 1).filter(|next| starts_operand(next)));
    let after_group = before.nesting() < 0;
    match (body[at].spaced, next) {
        (true, Some(_)) => Clue::Between,
        (true, None) if before.is(')') => Clue::Operator,
        (true, None) => Clue::Open(false),
        (false, Some(next)) if !next.spaced => {
            let ends =
                body.get(at + 2).is_none_or(|after| !starts_operand(after) || is_postfix(after));
            let is_infix = is_rule(before) && (is_rule(next) || next.is('('))
                || ends && (is_rule(before) || is_rule(next) || before.kind == next.kind);
            Clue::Open(after_group && !body[at].is('+') || !is_infix)
        }
        (false, _) => Clue::Operator,
    }
}

/// `inner` is the sign that ended last before this pair did.
fn pair(
    body: &[Token],
    from: usize,
    to: usize,
    has_bar: bool,
    inner: Option<&Sign>,
    is_rule: &dyn Fn(&Token) -> bool,
) -> Clue {
    let inside = &body[from + 1..to];
    let ([first, ..], [.., last]) = (inside, inside) else { return Clue::Terminal };
    let following = body.get(to + 1).filter(|next| is_postfix(next));
    let operator = following.map(|next| {
        if matches!(next.kind, Kind::Counted(..)) {
            Clue::Operator
        } else {
            postfix(body, to + 1, is_rule)
        }
    });
    if first.is('|') || last.is('|') && operator != Some(Clue::Operator) && inside.len() < 3 {
        return Clue::Terminal;
    }
    if body[from].is('{') && operator == Some(Clue::Operator) {
        return Clue::Braces;
    }
    if has_bar {
        return Clue::Operator;
    }
    if body[from].is('(') {
        return operator.filter(|&clue| clue != Clue::Between).unwrap_or(Clue::Needless);
    }
    let is_loop = |sign: &Sign| {
        sign.end + 1 == to
            && (sign.at == from + 1 && sign.mark == '{'
                || sign.at == from + 2 && "*?".contains(sign.mark) && sign.clue == Clue::Operator)
    };
    let is_separator = matches!(first.kind, Kind::Stray(_))
        || is_postfix(first)
        || first.is('(')
            && inside.len() > 3
            && matches!(inside[1].kind, Kind::Stray(_) | Kind::Mark('+' | '*'));
    let repeats_neighbour =
        body[from].is('{') && from > 0 && last.name().is_some() && body[from - 1].kind == last.kind;
    // An index such as [ num ] starts with no keyword, as [ else stmt ] does.
    let is_clause = body[from].is('[')
        && from > 0
        && is_rule(&body[from - 1])
        && matches!(inside, [Token { kind: Kind::Name(_), .. }, next] if !is_rule(first) && next.spaced && next.name().is_some());
    match inner {
        Some(inner) if is_loop(inner) => Clue::Needless,
        _ if repeats_neighbour && (is_separator || inside.len() == 2 && is_rule(last)) => {
            Clue::List
        }
        _ if is_separator || repeats_neighbour || is_clause => Clue::Idiom,
        _ => Clue::Open(true),
    }
}
