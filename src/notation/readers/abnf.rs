//! ABNF (RFC 5234 and 7405), also as pasted from an RFC, with HTTP's `#` lists.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::grammar::{ExprKind, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Draft};
use crate::notation::lower::call_graph::reachable;
use crate::notation::lower::characters::range;
use crate::notation::syntax::expression::add_rules;
use crate::notation::syntax::literal::{Escapes, closers, scalar};
use crate::notation::syntax::prose::{report_skipped, skip_prose, warn_undefined};
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::token::{Kind, Token};

const CORE_RULES: &str = r#"ALPHA = %x41-5A / %x61-7A
BIT = %x30-31
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / %x41-46 / %x61-66
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB
"#;

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("abnf", "ABNF", input);
    (draft.by_character, draft.keeps_white_space) = (true, true);
    let text = input.source.text();
    let mut furniture = Vec::new();
    let tokens = Scanner::new(text, &mut draft).run(|s, c| {
        if s.starts_line() && is_page_furniture(s.near()) {
            s.take_while(|c| c != '\n');
            furniture.push(s.span());
            return None;
        }
        token(s, c)
    });
    report_skipped(&mut draft, text, &furniture);
    let tokens = skip_prose(&mut draft, text, &tokens);
    let tokens = expand_lists(&mut draft, &tokens);
    add_rules(&mut draft, &tokens);
    add_core_rules(&mut draft, input);
    warn_undefined(&mut draft, |_| true);
    draft
}

/// The footer and the header of a page of an RFC.
fn is_page_furniture(line: &str) -> bool {
    let line = line.trim_end();
    let is_header = (line.starts_with("RFC ") || line.starts_with("Internet-Draft"))
        && line.ends_with(|c: char| c.is_ascii_digit());
    is_header || line.ends_with(']') && line.contains("  [Page ")
}

fn token(s: &mut Scanner, c: char) -> Option<Kind> {
    Some(match c {
        ';' if s.line_comment(";") => return None,
        '#' if s.starts_line() && s.rest().starts_with("# ") && s.line_comment("#") => return None,
        '0'..='9' | '*' | '#' => {
            let min = s.number();
            let is_list = s.eat("#");
            let max = if is_list || s.eat("*") { s.number() } else { min };
            if is_list {
                Kind::Counted(min.unwrap_or(0), max)
            } else {
                Kind::Times(min.unwrap_or(0), max)
            }
        }
        _ if c.is_alphabetic() => {
            s.take_while(|c| c.is_alphanumeric() || c == '-' || c == '_');
            Kind::Name(s.word())
        }
        '\'' => s.quoted(c, Escapes::None),
        _ if closers(c).is_some() || s.eat_any(&["%i", "%I"]) => match string(s) {
            Kind::Literal(word) => Kind::Caseless(word),
            other => other,
        },
        '%' if s.eat_any(&["%s", "%S"]) => string(s),
        '%' => values(s).unwrap_or_else(|| {
            s.invalid("this is no character value", "write one like %x41, %x30-39 or %d13.10")
        }),
        '<' if s.eat("<\">") => Kind::Literal(s.intern("\"")),
        '<' => {
            // Prose may go on over lines, but not into the next rule.
            let is_on_one_line = s.near().contains('>');
            let inside = s
                .take_while(|c| c != '>' && (is_on_one_line || c != '='))
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            if !s.eat(">") {
                s.at = s.start + 1;
                return Some(s.invalid("this prose is never closed", "end it with '>'"));
            }
            match s.tokens.last() {
                // RFC 3986 writes the empty string as 0<pchar>.
                Some(Token { kind: Kind::Times(0, Some(0)), .. }) => Kind::Empty,
                _ => Kind::Prose(s.intern(&format!("{inside}>"))),
            }
        }
        // RFC 2812 adds an alternative without repeating the name.
        '=' if s.starts_line() && s.eat("=/") => Kind::Mark('|'),
        _ if s.eat_any(&["=/", "=", "::=", ":="]) => Kind::Define(s.word()),
        '/' if s.eat("/") => Kind::Mark('|'),
        _ => s.mark(c, "|()[]"),
    })
}

fn string(s: &mut Scanner) -> Kind {
    match s.peek().filter(|&c| closers(c).is_some()) {
        Some(quote) => s.quoted(quote, Escapes::None),
        None => s.invalid("a string must follow", "write it like %s\"text\""),
    }
}

/// Takes `%x41`, `%x30-39` or `%d13.10`.
fn values(s: &mut Scanner) -> Option<Kind> {
    s.at += 1;
    let radix = [("x", 16), ("X", 16), ("d", 10), ("D", 10), ("b", 2), ("B", 2)]
        .into_iter()
        .find(|(base, _)| s.eat(base))?
        .1;
    let value = |s: &mut Scanner| {
        u32::from_str_radix(s.take_while(|c| c.is_ascii_alphanumeric()), radix).ok()
    };
    let first = scalar(value(s)?)?;
    if s.eat("-") {
        let last = scalar(value(s)?).unwrap_or(char::MAX);
        return (first <= last).then(|| Kind::Class(Rc::new(range(first, last))));
    }
    let mut text = first.to_string();
    while s.eat(".") {
        text.push(scalar(value(s)?)?);
    }
    Some(Kind::Literal(s.intern(&text)))
}

/// Rewrites `1#x` as `( x *( *WSP "," *WSP x ) )`.
fn expand_lists(draft: &mut Draft, mut tokens: &[Token]) -> Vec<Token> {
    let mut result = Vec::new();
    while let Some(token) = tokens.split_off_first() {
        let Kind::Counted(min, max) = token.kind else {
            result.push(token.clone());
            continue;
        };
        let mut depth = 0;
        let length = tokens.iter().position(|token| {
            depth += token.nesting();
            depth <= 0
        });
        let item =
            tokens.split_off(..length.map_or(tokens.len(), |last| last + 1)).unwrap_or_default();
        if item.iter().any(|token| matches!(token.kind, Kind::Counted(..))) {
            draft.error(
                token.span,
                "a # list stands inside another",
                "give the inner one a rule of its own",
            );
        }
        let (space, comma) =
            (Kind::Name(draft.words.intern("WSP")), Kind::Literal(draft.words.intern(",")));
        let (any, (open, close)) =
            (Kind::Times(0, None), if min == 0 { ('[', ']') } else { ('(', ')') });
        let more = Kind::Times(min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
        let between = [more, Kind::Mark('('), any.clone(), space.clone(), comma, any, space];
        let placed = |kind| Token { kind, ..token.clone() };
        result.push(placed(Kind::Mark(open)));
        result.extend(item.iter().cloned().chain(between.map(placed)).chain(item.iter().cloned()));
        let span = item.last().map_or(token.span, |last| last.span);
        result.extend([')', close].map(|mark| Token { span, ..placed(Kind::Mark(mark)) }));
    }
    result
}

/// Adds the core rules that are used, and gives each name the case of its first definition.
fn add_core_rules(draft: &mut Draft, input: &mut Input) {
    let own = draft.rules.len();
    let core: Span = input.source.append("the core rules of RFC 5234", CORE_RULES);
    let tokens = Scanner::within(input.source.text(), core, draft).run(token);
    add_rules(draft, &tokens);
    let core = draft.rules.split_off(own);
    let mut spellings = FxHashMap::default();
    for rule in &mut draft.rules {
        rule.name = *spellings.entry(draft.words[rule.name].to_lowercase()).or_insert(rule.name);
    }
    let roots: Vec<_> = draft.rules.iter().map(|rule| rule.name).collect();
    for rule in core {
        let key = draft.words[rule.name].to_lowercase();
        if let Entry::Vacant(entry) = spellings.entry(key) {
            entry.insert(rule.name);
            draft.rules.push(rule);
        }
    }
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Name(name)) = &mut node.kind {
                *name = *spellings.entry(draft.words[*name].to_lowercase()).or_insert(*name);
            }
        });
    }
    let used = reachable(&draft.rules, roots);
    draft.rules.retain(|rule| used.contains(&rule.name));
}
