//! Coco/R's attributed grammars.

mod any;
mod scan;
mod sets;

use rustc_hash::FxHashMap;

use crate::grammar::{ExprKind, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Role};
use crate::notation::lower::aliases::separate_literals;
use crate::notation::lower::call_graph::only_atom;
use crate::notation::lower::characters::range;
use crate::notation::syntax::expression::{add_rules, alternatives, definition, is_head};
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::skipped_text::warn_undefined;
use crate::notation::syntax::token::{Kind, Token, extent};
use sets::Sets;

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("coco", "Coco/R", input);
    let mut section = "";
    let mut tokens =
        Scanner::new(input.source.text(), &mut draft).run(|s, c| scan::token(s, c, &mut section));
    draft.ignores_case = (0..tokens.len()).any(|at| says_ignore_case(&draft, &tokens[at..]));
    // Blanks are skipped whatever the file says.
    draft.skip(" ", Span::default());
    let mut sets = Sets::default();
    let mut spellings = FxHashMap::default();
    for section in tokens.chunk_by_mut(|_, next| !matches!(next.kind, Kind::Directive(_))) {
        let Kind::Directive(word) = section[0].kind else { continue };
        let keyword = draft.words[word].to_owned();
        if draft.ignores_case && ["TOKENS", "PRAGMAS", "PRODUCTIONS"].contains(&keyword.as_str()) {
            // "begin" and "BEGIN" are one terminal, which keeps its first spelling.
            for token in section.iter_mut() {
                if let Kind::Literal(word) = &mut token.kind {
                    *word = *spellings.entry(draft.words[*word].to_lowercase()).or_insert(*word);
                }
            }
        }
        read_section(&mut draft, &keyword, section, &mut sets);
    }
    separate_literals(&mut draft);
    any::narrow(&mut draft);
    warn_undefined(&mut draft, |name| name != "EOF");
    draft
}

/// Older versions write it as two words.
fn says_ignore_case(draft: &Draft, tokens: &[Token]) -> bool {
    let Kind::Directive(keyword) = tokens[0].kind else { return false };
    let next = tokens.get(1).and_then(Token::name).map(|word| &draft.words[word]);
    matches!((&draft.words[keyword], next), ("IGNORECASE", _) | ("IGNORE", Some("CASE")))
}

/// `section` starts with its keyword.
fn read_section(draft: &mut Draft, keyword: &str, section: &[Token], sets: &mut Sets) {
    let body = &section[1..];
    match keyword {
        "COMPILER" => draft.start = body.first().and_then(|name| Some((name.name()?, name.span))),
        "CHARACTERS" => {
            for rule in body.split_inclusive(|token| token.is(';')) {
                sets.define(draft, rule);
            }
        }
        "TOKENS" => declare_tokens(draft, body, true),
        "PRAGMAS" => declare_tokens(draft, body, false),
        "COMMENTS" => declare_comment(draft, section),
        "IGNORE" if !says_ignore_case(draft, section) => {
            let set = sets.evaluate(draft, section[0].span, body);
            draft.declare(None, Matches::Expression(set), extent(section));
        }
        "PRODUCTIONS" => add_rules(draft, body),
        // NAMES gives names to the constants of the generated code.
        _ => draft.mark(extent(section), Role::Code),
    }
}

/// A pragma is declared like a token, but does not `reach_the_parser`.
fn declare_tokens(draft: &mut Draft, mut tokens: &[Token], reach_the_parser: bool) {
    while let Some(first) = tokens.first() {
        if is_head(tokens) {
            let end = tokens.iter().position(|it| it.is(';')).map_or(tokens.len(), |at| at + 1);
            if let Some(rule) = definition(draft, &tokens[..end]) {
                declare_token(draft, rule, reach_the_parser);
            }
            tokens = &tokens[end..];
            continue;
        }
        // A token with no definition is left to a scanner that is written by hand.
        match first.kind {
            Kind::Name(word) | Kind::Literal(word) if reach_the_parser => {
                draft.declare(Some(word), Matches::OwnName, first.span);
                if first.is_literal() {
                    draft.aliases.insert(word, word);
                }
            }
            Kind::Name(_) | Kind::Literal(_) | Kind::Mark(';') => {}
            _ => {
                let hint = "a token looks like: number = digit {digit}.";
                return draft.error(first.span, "expected a token here", hint);
            }
        }
        tokens = &tokens[1..];
    }
}

fn declare_token(draft: &mut Draft, mut rule: Definition, reaches_the_parser: bool) {
    let literal = match only_atom(&rule) {
        Some(&Atom::Literal(word)) => Some(word),
        _ => None,
    };
    if draft.ignores_case {
        rule.change_atoms(|node| {
            if let ExprKind::Symbol(Atom::Literal(word)) = node.kind {
                node.kind = ExprKind::Symbol(Atom::Caseless(word));
            }
        });
    }
    let matches = Matches::Expression(Node::choice(rule.alternatives, rule.span));
    draft.declare(reaches_the_parser.then_some(rule.name), matches, rule.span);
    if let Some(word) = literal {
        draft.aliases.insert(word, rule.name);
        // A literal token wins over a class of tokens, whatever their order.
        draft.declarations.rotate_right(1);
    }
}

/// `COMMENTS FROM open TO close`, perhaps `NESTED`, is skipped as `open (itself | any)*? close`.
fn declare_comment(draft: &mut Draft, section: &[Token]) {
    let span = extent(section);
    let is_keyword = |token: &Token| {
        token.name().is_some_and(|word| ["FROM", "TO", "NESTED"].contains(&&draft.words[word]))
    };
    let parts: Vec<&[Token]> = section.split(is_keyword).collect();
    let [_, open, close, after_nested @ ..] = parts.as_slice() else {
        let hint = "write COMMENTS FROM \"/*\" TO \"*/\"";
        return draft.error(span, "these comments lack their delimiters", hint);
    };
    let [open, close] = [open, close].map(|part| {
        Node::choice(alternatives(draft, "COMMENTS", span, part).unwrap_or_default(), span)
    });
    let name = draft.words.intern(&format!("COMMENTS#{}", draft.declarations.len()));
    let call = Node::atom(Atom::Name(name), span);
    let mut inside = vec![Node::class(range('\0', char::MAX), span)];
    if !after_nested.is_empty() {
        inside.insert(0, call.clone());
    }
    let inside = Atom::Lazy(Box::new(Node::choice(inside, span).repeat(0, None, span)));
    let alternatives = vec![Node::sequence(vec![open, Node::atom(inside, span), close], span)];
    draft.lexical.push(Definition { name, name_span: span, span, alternatives, drawn: None });
    draft.declare(None, Matches::Expression(call), span);
}
