//! ABNF (RFC 5234 and 7405), also as pasted from an RFC, with HTTP's `#` lists.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::grammar::{Doubt, ExprKind, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Marked, Role, Word};
use crate::notation::lower::call_graph::{Names, defined, reachable};
use crate::notation::lower::characters::range;
use crate::notation::syntax::expression::{add_rules, is_head};
use crate::notation::syntax::literal::{Escapes, closers, scalar};
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::skipped_text::{report_skipped, skip_prose, warn_undefined};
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
    draft.by_character = true;
    draft.keeps_white_space = true;
    let text = input.source.text();
    let mut furniture = Vec::new();
    let tokens = Scanner::new(text, &mut draft).run(|s, c| {
        if s.starts_line() && is_page_furniture(s.near()) {
            s.take_while(|c| c != '\n');
            furniture.push(s.span());
            s.skipping = Role::Skipped;
            return None;
        }
        token(s, c)
    });
    report_skipped(&mut draft, text, &furniture);
    let tokens = skip_prose(&mut draft, text, &tokens);
    doubt_missing_alternative(&mut draft, &tokens);
    let expanded = expand_lists(&mut draft, &tokens);
    add_rules(&mut draft, &expanded);
    for sign in tokens.iter().filter(|token| matches!(token.kind, Kind::Counted(..))) {
        draft.mark(sign.span, Role::Operator);
    }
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
        '0'..='9' | '*' | '#' => counts(s),
        _ if c.is_alphabetic() => {
            s.take_while(|c| c.is_alphanumeric() || c == '-' || c == '_');
            Kind::Name(s.word())
        }
        '\'' => single_quoted(s),
        _ if closers(c).is_some() || s.eat_any(&["%i", "%I"]) => match string(s) {
            Kind::Literal(word) => Kind::Caseless(word),
            other => other,
        },
        '%' if s.eat_any(&["%s", "%S"]) => string(s),
        '%' => values(s).unwrap_or_else(|| {
            s.invalid("this is no character value", "write one like %x41, %x30-39 or %d13.10")
        }),
        '<' if s.eat("<\">") => Kind::Literal(s.intern("\"")),
        '<' => prose(s),
        // RFC 2812 adds an alternative without repeating the name.
        '=' if s.starts_line() && s.eat("=/") => Kind::Mark('|'),
        _ if s.eat_any(&["=/", "=", "::=", ":="]) => Kind::Define(s.word()),
        '/' if s.eat("/") => Kind::Mark('|'),
        _ => s.mark(c, "|()[]"),
    })
}

/// Takes `2`, `1*3`, or the `1#3` of a list.
fn counts(s: &mut Scanner) -> Kind {
    let min = s.number();
    if s.eat("#") {
        return Kind::Counted(min.unwrap_or(0), s.number());
    }
    let max = if s.eat("*") { s.number() } else { min };
    Kind::Times(min.unwrap_or(0), max)
}

/// Takes `<a description>`, which may go on over lines, but not into the next rule.
fn prose(s: &mut Scanner) -> Kind {
    let is_on_one_line = s.near().contains('>');
    let inside = s.take_while(|c| c != '>' && (is_on_one_line || c != '='));
    if !s.eat(">") {
        s.at = s.start + 1;
        return s.invalid("this prose is never closed", "end it with '>'");
    }
    // RFC 3986 writes the empty string as 0<pchar>.
    if s.tokens.last().is_some_and(|last| last.kind == Kind::Times(0, Some(0))) {
        return Kind::Empty;
    }
    Kind::Prose(s.intern(&(inside.split_whitespace().collect::<Vec<_>>().join(" ") + ">")))
}

/// ABNF has no single quotes. The dialects that add them use them for text whose case counts.
fn single_quoted(s: &mut Scanner) -> Kind {
    const MESSAGE: &str =
        "ABNF has no single quotes; the case of the letters in them is taken to count";
    let kind = s.quoted('\'', Escapes::None);
    if matches!(kind, Kind::Literal(_))
        && s.taken().contains(char::is_alphabetic)
        && !s.text[..s.start].ends_with(char::is_alphabetic)
        && s.draft.warnings.iter().all(|warning| warning.message != MESSAGE)
    {
        let doubt = Doubt::new("case counts between single quotes", "it does not")
            .at(s.span())
            .with_message(MESSAGE)
            .with_hint("write %s\"text\" if case counts, and \"text\" if not");
        s.draft.warnings.push(doubt);
    }
    kind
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
    let bases = [(["x", "X"], 16), (["d", "D"], 10), (["b", "B"], 2)];
    let (_, radix) = bases.into_iter().find(|(letters, _)| s.eat_any(letters))?;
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

/// ABNF has no empty alternative, so a `/` with nothing on one side may be a slip.
fn doubt_missing_alternative(draft: &mut Draft, tokens: &[Token]) {
    for (at, bar) in tokens.iter().enumerate().skip(1).filter(|(_, token)| token.is('|')) {
        let after = &tokens[at + 1..];
        let is_last = is_head(after) || after.first().is_none_or(|next| next.nesting() < 0);
        if is_last || !tokens[at - 1].ends_operand() {
            let doubt = Doubt::new("this '/' has an empty alternative beside it", "it is a slip")
                .at(bar.span)
                .with_message("ABNF has no empty alternatives, but one is read beside this '/'")
                .with_hint("remove the '/', or write \"\" for the empty string");
            draft.warnings.push(doubt);
        }
    }
}

/// Writes out HTTP's lists, such as `1#x`.
fn expand_lists(draft: &mut Draft, mut tokens: &[Token]) -> Vec<Token> {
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

/// Adds the core rules that are used, unless the file defines them itself. `=/` only extends one.
fn add_core_rules(draft: &mut Draft, input: &mut Input) {
    let own = draft.rules.len();
    let file = input.source.append("the core rules of RFC 5234", CORE_RULES);
    let text = input.source.text();
    let tokens = Scanner::within(text, file, draft).run(token);
    add_rules(draft, &tokens);
    unify_spellings(draft);
    let core = draft.rules.split_off(own);
    let replaced = check_definitions(draft, text, &defined(&core));
    let roots = defined(&draft.rules);
    draft.rules.extend(core.into_iter().filter(|rule| !replaced.contains(&rule.name)));
    let used = reachable(&draft.rules, roots);
    draft.rules.retain(|rule| used.contains(&rule.name));
}

/// Case does not count in names, so each gets that of its first definition, or else first mention.
fn unify_spellings(draft: &mut Draft) {
    let mut spellings = FxHashMap::default();
    let mut unify = |name: &mut Word| {
        *name = *spellings.entry(draft.words[*name].to_lowercase()).or_insert(*name);
    };
    let mut renamed = Vec::new();
    for rule in &mut draft.rules {
        unify(&mut rule.name);
        renamed.push((rule.name_span, Marked::Head(rule.name)));
    }
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Name(name)) = &mut node.kind {
                let written = *name;
                unify(name);
                if *name != written {
                    renamed.push((node.span, Marked::Symbol(*name)));
                }
            }
        });
    }
    for (span, what) in renamed {
        draft.mark(span, what);
    }
}

/// Returns the names that `=` defines. Each should have one `=`, here or among the `core` rules.
fn check_definitions(draft: &mut Draft, text: &str, core: &Names) -> Names {
    let is_addition =
        |rule: &Definition| text[rule.name_span.end as usize..].trim_start().starts_with("=/");
    let mut based = Names::default();
    for rule in draft.rules.iter().filter(|rule| !is_addition(rule)) {
        if !based.insert(rule.name) {
            let name = &draft.words[rule.name];
            let doubt = Doubt::new(format!("this rule adds to {name}"), "it replaces it")
                .at(rule.name_span)
                .with_message(format!("{name} is defined twice; both are read as its alternatives"))
                .with_hint("write =/ to add alternatives, or remove one of the two");
            draft.warnings.push(doubt);
        }
    }
    let mut known = &based | core;
    for rule in draft.rules.iter().filter(|rule| known.insert(rule.name)) {
        let name = &draft.words[rule.name];
        let doubt = Doubt::new(format!("this is all of {name}"), "another document has the rest")
            .at(rule.name_span)
            .with_message(format!("=/ adds to {name}, but no rule defines it with ="))
            .with_hint("copy its definition here, or write =");
        draft.warnings.push(doubt);
    }
    based
}
