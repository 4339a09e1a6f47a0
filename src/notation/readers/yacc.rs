//! Yacc and Bison. Actions, types and the code around the rules are skipped.

use regex_syntax::hir::Hir;

use crate::grammar::ExprKind;
use crate::notation::Input;
use crate::notation::draft::{Atom, Draft, Matches, Word};
use crate::notation::lower::aliases::separate_literals;
use crate::notation::syntax::expression::{add_rules, is_head};
use crate::notation::syntax::literal::Escapes;
use crate::notation::syntax::prose::warn_undefined;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token};

const PRECEDENCE: [&str; 5] = ["%left", "%right", "%nonassoc", "%precedence", "%binary"];

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("yacc", "Yacc", input);
    let mut sections = 0;
    let tokens =
        Scanner::new(input.source.text(), &mut draft).run(|s, c| token(s, c, &mut sections));
    let mut ends: Vec<Word> = draft.words.find("YYEOF").into_iter().collect();
    let mut rules: Vec<Token> = Vec::new();
    let mut rest = tokens.as_slice();
    while let Some(token) = rest.split_off_first() {
        let Kind::Directive(word) = token.kind else {
            // A rule may go on with another alternative after its semicolon.
            if token.is('|') {
                rules.pop_if(|last| last.is(';'));
            }
            rules.push(token.clone());
            continue;
        };
        let name = draft.words[word].to_owned();
        let length = match name.as_str() {
            "%prec" | "%dprec" | "%expect" | "%expect-rr" => rest.len().min(1),
            "%%" | "%merge" => 0,
            _ => (0..rest.len())
                .find(|&at| {
                    matches!(rest[at].kind, Kind::Directive(_))
                        || is_head(&rest[at..]) && rest[at].starts_line()
                        || at > 0 && rest[at - 1].is(';')
                })
                .unwrap_or(rest.len()),
        };
        let arguments = rest.split_off(..length).unwrap_or_default();
        if PRECEDENCE.contains(&name.as_str())
            || ["%prec", "%dprec", "%merge"].contains(&name.as_str())
        {
            draft.not_modelled(
                token.span,
                "precedence declarations",
                "the conflicts that they settle are still reported",
            );
        }
        match name.as_str() {
            "%start" => {
                draft.start = arguments.first().and_then(|rule| Some((rule.name()?, rule.span)))
            }
            "%token" | "%term" => {
                declare(&mut draft, arguments, Some(input.source.text()), &mut ends)
            }
            _ if PRECEDENCE.contains(&name.as_str()) => {
                declare(&mut draft, arguments, None, &mut ends)
            }
            _ => {}
        }
    }
    let stray = rules.iter().take_while(|token| token.is(';')).count();
    add_rules(&mut draft, &rules[stray..]);
    separate_literals(&mut draft);
    draft
        .declarations
        .retain(|declaration| declaration.token.is_none_or(|word| !ends.contains(&word)));
    let error =
        draft.words.find("error").filter(|&word| draft.rules.iter().all(|rule| rule.name != word));
    for rule in &mut draft.rules {
        rule.change_atoms(|node| match node.kind {
            ExprKind::Symbol(Atom::Name(word) | Atom::Literal(word)) if ends.contains(&word) => {
                node.kind = ExprKind::Symbol(Atom::End)
            }
            ExprKind::Symbol(Atom::Name(word)) if Some(word) == error => {
                node.kind = ExprKind::Symbol(Atom::Literal(word))
            }
            _ => {}
        });
    }
    warn_undefined(&mut draft, |name| name != "EOF");
    draft
}

fn token(s: &mut Scanner, c: char, sections: &mut usize) -> Option<Kind> {
    if s.c_comment() || s.prologue() {
        return None;
    }
    Some(match c {
        '%' if s.eat("%%") => {
            *sections += 1;
            if *sections == 2 {
                s.at = s.text.len();
                return None;
            }
            Kind::Directive(s.word())
        }
        '%' if s.eat("%?") => {
            s.draft.predicate(s.span());
            return None;
        }
        '%' => crate::notation::readers::native::directive(s),
        '{' => {
            s.code('{', '}');
            let next = s.rest().trim_start();
            let is_followed = next.starts_with(['\'', '"'])
                || next.starts_with(is_name_char)
                    && !next.trim_start_matches(is_name_char).trim_start().starts_with([':', '[']);
            if *sections == 1
                && is_followed
                && s.tokens
                    .iter()
                    .rev()
                    .take(8)
                    .all(|token| !matches!(token.kind, Kind::Directive(_)))
            {
                s.draft.not_modelled(s.span(), "actions in the middle of a rule", "Yacc makes each an empty rule, which can add conflicts that are not reported here");
            }
            return None;
        }
        '=' if s.rest()[1..].trim_start().starts_with('{') && s.eat("=") => return None,
        '<' | '[' => {
            let close = if c == '<' { '>' } else { ']' };
            let mut depth = 0;
            let end = s.near().find(|inner| {
                depth += i32::from(inner == c) - i32::from(inner == close);
                depth == 0
            });
            match end {
                Some(end)
                    if c == '<'
                        || s.near()[1..end]
                            .trim()
                            .chars()
                            .all(|c| is_name_char(c) || "-.".contains(c)) =>
                {
                    s.at += end + 1
                }
                _ => return Some(s.mark(c, "")),
            }
            return None;
        }
        '_' if s.eat("_(") => Kind::Mark('('),
        '\'' | '"' => s.quoted(c, Escapes::Always),
        ':' if s.eat(":") => Kind::Define(s.word()),
        _ if is_name_char(c) || c == '.' => {
            s.take_while(|c| is_name_char(c) || c == '.' || c == '-');
            Kind::Name(s.word())
        }
        _ => s.mark(c, "|;"),
    })
}

/// Declares names, each perhaps with a number and a string alias. Number 0 is the end of input.
/// Without the file's `text`, no string is an alias.
fn declare(draft: &mut Draft, arguments: &[Token], text: Option<&str>, ends: &mut Vec<Word>) {
    let mut last = None;
    for token in arguments {
        match (&token.kind, last) {
            (&Kind::Name(word), Some(name)) if &draft.words[word] == "0" => ends.push(name),
            (&Kind::Name(word), _)
                if draft.words[word].starts_with(|c: char| c.is_ascii_digit()) => {}
            (&Kind::Name(word), _) => {
                draft.declare(Some(word), Matches::OwnName, token.span);
                last = Some(word);
            }
            // The alias of a token is a string; a character in single quotes is a token itself.
            (&Kind::Literal(alias), Some(name))
                if text.is_some_and(|text| text[token.span.range()].starts_with('"')) =>
            {
                draft.aliases.insert(alias, name);
                let spellings =
                    [alias, name].map(|word| Hir::literal(draft.words[word].as_bytes()));
                draft.declare(
                    Some(name),
                    Matches::Pattern(Hir::alternation(spellings.into())),
                    token.span,
                );
                last = None;
            }
            _ => {}
        }
    }
}
