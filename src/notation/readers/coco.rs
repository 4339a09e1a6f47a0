//! Coco/R's attributed grammars. Attributes and actions are skipped.

use crate::grammar::{ExprKind, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Draft, Matches, Node};
use crate::notation::lower::aliases::separate_literals;
use crate::notation::lower::characters::range;
use crate::notation::syntax::expression::{add_rules, alternatives, definition, is_head};
use crate::notation::syntax::literal::{Escapes, scalar};
use crate::notation::syntax::prose::warn_undefined;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token, extent};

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

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("coco", "Coco/R", input);
    let mut section = "";
    let tokens =
        Scanner::new(input.source.text(), &mut draft).run(|s, c| token(s, c, &mut section));
    draft.skip(" ", Span::default());
    for tokens in tokens.chunk_by(|_, next| !matches!(next.kind, Kind::Directive(_))) {
        let (Kind::Directive(word), body) = (&tokens[0].kind, &tokens[1..]) else { continue };
        match &*draft.words[*word].to_owned() {
            "COMPILER" => {
                draft.start = body.first().and_then(|name| Some((name.name()?, name.span)))
            }
            "IGNORECASE" => draft.ignores_case = true,
            "CHARACTERS" => body
                .split_inclusive(|token| token.is(';'))
                .for_each(|rule| character_set(&mut draft, rule)),
            "TOKENS" => token_rules(&mut draft, body, true),
            "PRAGMAS" => token_rules(&mut draft, body, false),
            "COMMENTS" => comment(&mut draft, tokens),
            "IGNORE" => {
                let set = set(&mut draft, tokens[0].span, body);
                draft.declare(None, Matches::Expression(set), extent(tokens));
            }
            "PRODUCTIONS" => add_rules(&mut draft, body),
            _ => {}
        }
    }
    separate_literals(&mut draft);
    warn_undefined(&mut draft, |name| name != "EOF");
    draft
}

fn token<'a>(s: &mut Scanner<'a>, c: char, section: &mut &'a str) -> Option<Kind> {
    let is_code = section.is_empty()
        || *section == "COMPILER" && s.tokens.last().is_some_and(|last| last.name().is_some());
    if s.c_comment()
        || !is_code
            && (s.block_comment("(.", ".)")
                || s.block_comment("(*", "*)")
                || s.block_comment("<.", ".>")
                || s.block_comment("<", ">"))
    {
        return None;
    }
    let kind = match c {
        _ if is_name_char(c) => match s.name(&[]) {
            name if SECTIONS.contains(&name) && *section != "PRODUCTIONS" => {
                *section = name;
                return Some(Kind::Directive(s.word()));
            }
            _ if is_code => return None,
            "END"
                if *section == "PRODUCTIONS"
                    && s.tokens.last().is_some_and(|last| last.is(';'))
                    && !s.rest().trim_start().starts_with('=') =>
            {
                s.at = s.text.len();
                return None;
            }
            "SYNC" | "WEAK" => return None,
            name @ ("IF" | "CONTEXT") if s.rest().trim_start().starts_with('(') => {
                s.take_while(|c| c != '(');
                s.code('(', ')');
                match name {
                    "IF" => s.draft.predicate(s.span()),
                    _ => s.draft.not_modelled(
                        s.span(),
                        "lookahead conditions on tokens",
                        "the verdict holds, but an input may be cut into other tokens",
                    ),
                }
                return None;
            }
            "CHR" if s.eat("(") => match s.number().and_then(scalar).filter(|_| s.eat(")")) {
                Some(c) => Kind::Literal(s.intern(&c.to_string())),
                None => s.invalid("this is no character", "write one like CHR(10)"),
            },
            "ANY" => {
                if *section == "PRODUCTIONS" {
                    s.draft.not_modelled(
                        s.span(),
                        "the exceptions to ANY",
                        "it matches every token here, so a conflict with it may be false",
                    );
                }
                Kind::Any
            }
            _ => Kind::Name(s.word()),
        },
        '\'' | '"' => s.quoted(c, Escapes::Always),
        '=' if s.eat("=") => Kind::Define(s.word()),
        '.' if s.eat("..") => Kind::Dots,
        '.' if s.eat(".") => Kind::Mark(';'),
        _ => s.mark(c, "|()[]{}+-"),
    };
    (!is_code).then_some(kind)
}

/// A union and difference of sets, in which a string stands for each of its characters.
fn set(draft: &mut Draft, before: Span, tokens: &[Token]) -> Node {
    let mut whole = Node::choice(Vec::new(), before);
    let terms = tokens.chunk_by(|_, next| !next.is('+') && !next.is('-') && !next.is(';'));
    for (count, term) in terms.filter(|term| !term[0].is(';')).enumerate() {
        let operand = &term[usize::from(term[0].is('+') || term[0].is('-'))..];
        let node = match operand {
            _ if count >= crate::grammar::Limits::NESTING / 2 => {
                draft.error(
                    term[0].span,
                    "this set has too many terms",
                    "name some of them as a set of their own",
                );
                break;
            }
            [Token { kind: Kind::Literal(word), span, .. }] => Node::choice(
                draft.words[*word].chars().map(|c| Node::class(range(c, c), *span)).collect(),
                *span,
            ),
            _ => Node::choice(
                alternatives(draft, "CHARACTERS", before, operand).unwrap_or_default(),
                extent(term),
            ),
        };
        let span = before.to(node.span);
        whole = if term[0].is('-') {
            Node::atom(Atom::Except(Box::new([whole, node])), span)
        } else {
            Node::choice(vec![whole, node], span)
        };
    }
    whole
}

fn character_set(draft: &mut Draft, tokens: &[Token]) {
    if let Some(mut rule) = definition(draft, &tokens[..tokens.len().min(2)]) {
        rule.alternatives = vec![set(draft, tokens[1].span, &tokens[2..])];
        draft.lexical.push(rule);
    }
}

fn token_rules(draft: &mut Draft, mut tokens: &[Token], is_kept: bool) {
    while let Some(first) = tokens.first() {
        let length = if is_head(tokens) {
            tokens.iter().position(|token| token.is(';')).map_or(tokens.len(), |end| end + 1)
        } else {
            1
        };
        let own = tokens.split_off(..length).unwrap_or_default();
        if length == 1 {
            first
                .name()
                .into_iter()
                .for_each(|name| draft.declare(Some(name), Matches::OwnName, first.span));
        } else if let Some(rule) = definition(draft, own) {
            let mut node = Node::choice(rule.alternatives, rule.span);
            let is_literal = matches!(node.kind, ExprKind::Symbol(Atom::Literal(_)));
            node.change_atoms(&mut |atom| {
                if let ExprKind::Symbol(Atom::Literal(word)) = atom.kind {
                    draft.aliases.extend(is_literal.then_some((word, rule.name)));
                    if draft.ignores_case {
                        atom.kind = ExprKind::Symbol(Atom::Caseless(word));
                    }
                }
            });
            draft.declare(is_kept.then_some(rule.name), Matches::Expression(node), rule.span);
            // A literal token wins over a class of tokens, whatever their order.
            if is_literal {
                draft.declarations.rotate_right(1);
            }
        }
    }
}

/// `COMMENTS FROM open TO close`, perhaps `NESTED`.
fn comment(draft: &mut Draft, tokens: &[Token]) {
    let is_keyword = |token: &Token| {
        token.name().is_some_and(|word| ["FROM", "TO", "NESTED"].contains(&&draft.words[word]))
    };
    let (parts, span): (Vec<&[Token]>, _) = (tokens.split(is_keyword).collect(), extent(tokens));
    let [_, open, close, nested @ ..] = parts.as_slice() else {
        return draft.error(
            span,
            "these comments lack their delimiters",
            "write COMMENTS FROM \"/*\" TO \"*/\"",
        );
    };
    let [open, close] = [open, close].map(|part| {
        Node::choice(alternatives(draft, "COMMENTS", span, part).unwrap_or_default(), span)
    });
    let name = draft.words.intern(&format!("COMMENTS#{}", draft.declarations.len()));
    let mut inside = vec![Node::class(range('\0', char::MAX), span)];
    inside.splice(..0, nested.first().map(|_| Node::atom(Atom::Name(name), span)));
    let inside =
        Node::atom(Atom::Lazy(Box::new(Node::choice(inside, span).repeat(0, None, span))), span);
    let alternatives = vec![Node::sequence(vec![open, inside, close], span)];
    draft.lexical.push(crate::notation::draft::Definition {
        name,
        name_span: span,
        span,
        alternatives,
        drawn: None,
    });
    draft.declare(None, Matches::Expression(Node::atom(Atom::Name(name), span)), span);
}
