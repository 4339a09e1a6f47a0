//! ebnet's own notation. Nothing in it is guessed.

use std::rc::Rc;

use regex_syntax::hir::{Class, Hir, HirKind, Look, LookSet};
use rustc_hash::FxHashSet;

use crate::grammar::{Associativity, Diagnostic, ExprKind, Span};
use crate::notation::Input;
use crate::notation::draft::{Atom, Draft, Matches, Role, syntax_error};
use crate::notation::syntax::expression::{add_rules, is_head};
use crate::notation::syntax::literal::{Escapes, looks_like_class};
use crate::notation::syntax::precedence;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token, extent, lines};

/// The words that stand for the empty string when they are a whole alternative and have no rule.
pub(in crate::notation) const EMPTY_WORDS: [&str; 6] = ["eps", "epsilon", "lambda", "λ", "Λ", "ϵ"];

pub(in crate::notation) fn scan(input: &Input) -> (Draft, Vec<Token>) {
    let mut draft = Draft::new("ebnf", "EBNF", input);
    let tokens = Scanner::new(input.source.text(), &mut draft).run(token);
    (draft, tokens)
}

pub(in crate::notation) fn parse(draft: &mut Draft, mut tokens: Vec<Token>) {
    take_directives(draft, &mut tokens);
    inline_patterns(draft, &mut tokens);
    check_continuations(draft, &mut tokens);
    draft.has_only_words =
        !tokens.iter().any(|token| matches!(token.kind, Kind::Class(_) | Kind::Dots | Kind::End));
    add_rules(draft, &tokens);
    drop(tokens);
    let mut is_rule = vec![false; draft.words.len()];
    for rule in &draft.rules {
        is_rule[rule.name.index()] = true;
    }
    for declaration in &draft.declarations {
        if let Some(word) = declaration.token.filter(|word| is_rule[word.index()]) {
            let message = format!("{} is both a token and a rule", &draft.words[word]);
            draft.errors.push(syntax_error(declaration.span, message, "rename one of them"));
        }
    }
    read_empty_words(draft, &[]);
    let has_patterns = draft
        .declarations
        .iter()
        .any(|it| it.token.is_some() && matches!(it.matches, Matches::Pattern(_)));
    draft.by_character |= !has_patterns && draft.has_classes();
    draft.keeps_white_space |= draft.by_character;
}

fn token(s: &mut Scanner, c: char) -> Option<Kind> {
    if let Some(sign) = s.named_sign().filter(|_| is_in_body(s)) {
        s.take(sign.len());
        return Some(Kind::Stray(s.word()));
    }
    Some(match c {
        '\'' | '"' => s.quoted(c, Escapes::Lenient),
        _ if is_name_char(c) => match s.primed_name(&['-']) {
            _ if s.taken() == "ε" && !s.draft.options.is_terminal("ε") => Kind::Empty,
            word => Kind::Name(word),
        },
        '-' | '→' if s.eat_any(&["->", "→"]) => Kind::Define(s.word()),
        '#' if s.line_comment("#") => return None,
        '<' => s.angled(),
        '/' if opens_pattern(s) => pattern(s),
        '$' if ends_alternative(&s.near()[1..]) && s.eat("$") => Kind::End,
        '%' => directive(s),
        '⊣' if s.eat("⊣") => Kind::End,
        '.' if s.eat("..") => Kind::Dots,
        '[' if looks_like_class(s.near()) => {
            s.class(Escapes::Lenient);
            s.invalid(
                "square brackets mark an option, not a character class",
                format!("write /{}/", s.taken()),
            )
        }
        _ => s.mark(c, "|()[]{}*+?"),
    })
}

/// Whether the current token is neither a rule's arrow, nor a part of a directive, nor a comment
/// on a line of its own.
fn is_in_body(s: &Scanner) -> bool {
    if s.starts_line() {
        return !s.rest().starts_with(['#', '%']);
    }
    let is_arrow = s.rest().starts_with("->") || s.rest().starts_with('→');
    let defines_rule = is_arrow && s.tokens.last().is_some_and(Token::starts_line);
    !s.in_directive() && !defines_rule
}

fn ends_alternative(rest: &str) -> bool {
    rest.trim_start().chars().next().is_none_or(|next| "|)#".contains(next))
}

/// Whether `text` starts with one of our own directives.
pub(in crate::notation) fn is_directive(text: &str) -> bool {
    let name = text[1..].split(|c: char| !c.is_alphabetic() && c != '-').next().unwrap_or("");
    ["start", "token", "skip", "ignore-case", "characters", "empty"].contains(&name)
        || precedence::starts_directive(text)
        || text.starts_with("%i'")
        || text.starts_with("%i\"")
}

/// Takes what starts with `%`.
pub(in crate::notation) fn directive(s: &mut Scanner) -> Kind {
    s.at += 1;
    match (s.name(&['-']), s.peek()) {
        ("", _) => Kind::Stray(s.word()),
        ("empty", _) => Kind::Empty,
        ("i", Some(quote @ ('\'' | '"'))) => match s.quoted(quote, Escapes::Lenient) {
            Kind::Literal(word) => Kind::Caseless(word),
            other => other,
        },
        _ => Kind::Directive(s.word()),
    }
}

/// Within a rule, the slash of `a / b` or `a/b` is no pattern.
fn opens_pattern(s: &Scanner) -> bool {
    s.in_directive() || !s.text[..s.at].ends_with(is_name_char) && !s.rest().starts_with("/ ")
}

/// Takes a regular expression between slashes. A slash within a class does not end it.
pub(in crate::notation) fn pattern(s: &mut Scanner) -> Kind {
    s.at += 1;
    if declares_level(s) {
        return Kind::Stray(s.word());
    }
    let line = s.line();
    let mut escaped = false;
    let mut in_class = false;
    for (at, c) in line.char_indices() {
        match c {
            '/' if !escaped && !in_class => {
                s.at += at + 1;
                return Kind::Pattern(s.intern(&line[..at]));
            }
            '[' | ']' if !escaped => in_class = c == '[',
            _ => {}
        }
        escaped = c == '\\' && !escaped;
    }
    s.at += line.len();
    s.invalid("this pattern is never closed", "end it with '/', or quote '/' if it is a terminal")
}

/// In `%left * /` the slash is an operator.
fn declares_level(s: &Scanner) -> bool {
    if !s.in_directive() {
        return false;
    }
    let first = s.tokens.iter().rfind(|token| token.starts_line());
    first.is_some_and(|token| Associativity::of_directive(&s.text[token.span.range()]).is_some())
}

fn compile(pattern: &str, span: Span) -> Result<Hir, Diagnostic> {
    let hir = regex_syntax::parse(pattern).map_err(|error| {
        let (problem, place) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(*error.span())),
            regex_syntax::Error::Translate(error) => {
                (error.kind().to_string(), Some(*error.span()))
            }
            _ => (error.to_string(), None),
        };
        let at = |offset: usize| span.start as usize + 1 + offset;
        let span =
            place.map_or(span, |place| Span::new(at(place.start.offset), at(place.end.offset)));
        syntax_error(
            span,
            format!("this pattern is invalid: {problem}"),
            "patterns have the syntax of Rust's regex crate",
        )
    })?;
    if !hir.properties().look_set().subtract(LookSet::singleton(Look::End)).is_empty() {
        return Err(syntax_error(
            span,
            "a pattern cannot hold an assertion such as ^ or \\b",
            "remove it: a token starts where the last one ended, and the longest match wins",
        ));
    }
    if hir.properties().maximum_len() == Some(0) {
        return Err(syntax_error(
            span,
            "this pattern matches only the empty string",
            "a pattern takes at least one character; ε is the empty string, and # starts a comment",
        ));
    }
    Ok(hir)
}

/// Makes a pattern within a rule a class, or else a token that is named by its text.
pub(in crate::notation) fn inline_patterns(draft: &mut Draft, tokens: &mut [Token]) {
    let mut declared = FxHashSet::default();
    for token in tokens {
        let Kind::Pattern(word) = token.kind else { continue };
        token.kind = match compile(&draft.words[word], token.span) {
            Err(error) => Kind::Invalid(Box::new(error)),
            Ok(hir) => match hir.kind() {
                HirKind::Class(Class::Unicode(class)) => Kind::Class(Rc::new(class.clone())),
                HirKind::Class(Class::Bytes(class)) => Kind::Class(Rc::new(
                    class.to_unicode_class().unwrap_or_else(regex_syntax::hir::ClassUnicode::empty),
                )),
                HirKind::Literal(bytes) => {
                    Kind::Literal(draft.words.intern(&String::from_utf8_lossy(&bytes.0)))
                }
                _ => {
                    let name = draft.words.intern(&format!("/{}/", &draft.words[word]));
                    if declared.insert(name) {
                        draft.declare(Some(name), Matches::Pattern(hir), token.span);
                    }
                    Kind::Name(name)
                }
            },
        };
    }
}

/// Obeys and removes each `%prec`, and the lines that start with a directive.
pub(in crate::notation) fn take_directives(draft: &mut Draft, tokens: &mut Vec<Token>) {
    precedence::take_overrides(draft, tokens);
    let is_directive =
        |token: &Token| token.starts_line() && matches!(token.kind, Kind::Directive(_));
    if !tokens.iter().any(is_directive) {
        return;
    }
    for line in lines(tokens).filter(|line| is_directive(&line[0])) {
        if let Err(error) = obey(draft, line) {
            draft.errors.push(error);
        }
    }
    let mut inside = false;
    tokens.retain(|token| {
        inside = is_directive(token) || inside && !token.starts_line();
        !inside
    });
}

fn obey(draft: &mut Draft, line: &[Token]) -> Result<(), Diagnostic> {
    let Kind::Directive(word) = &line[0].kind else { return Ok(()) };
    let span = extent(line);
    let terminal = |token: &Token| match token.kind {
        Kind::Literal(word) => Some(word),
        _ => token.name(),
    };
    let name = draft.words[*word].to_owned();
    if let Some(associativity) = Associativity::of_directive(&name) {
        let is_sound = precedence::declare_level(draft, associativity, line);
        return if is_sound { Ok(()) } else { Err(misused_directive(&name, line)) };
    }
    match (name.as_str(), &line[1..]) {
        (_, [.., Token { kind: Kind::Invalid(error), .. }]) => return Err((**error).clone()),
        ("%start", [rule]) if rule.name().is_some() => {
            if draft.start.is_some() {
                return Err(syntax_error(span, "the axiom is declared twice", "keep one %start"));
            }
            draft.start = rule.name().map(|word| (word, rule.span));
        }
        ("%token", [token, Token { kind: Kind::Pattern(text), span: at, .. }])
            if terminal(token).is_some() =>
        {
            draft.declare(
                terminal(token),
                Matches::Pattern(compile(&draft.words[*text], *at)?),
                span,
            );
        }
        ("%token", tokens @ [_, ..])
            if tokens.iter().all(|token| token.name().is_some())
                || tokens.iter().all(Token::is_literal) =>
        {
            for token in tokens {
                draft.declare(terminal(token), Matches::OwnName, token.span);
            }
        }
        ("%skip", [Token { kind: Kind::Pattern(text), span: at, .. }]) => {
            draft.declare(None, Matches::Pattern(compile(&draft.words[*text], *at)?), span);
        }
        ("%skip", [what]) if what.name().is_some_and(|word| &draft.words[word] == "nothing") => {
            draft.keeps_white_space = true
        }
        ("%ignore-case", []) => draft.ignores_case = true,
        ("%no-default-prec", []) => draft.precedence.has_no_default = true,
        ("%characters", []) => draft.by_character = true,
        (name, _) => return Err(misused_directive(name, line)),
    }
    Ok(())
}

fn misused_directive(name: &str, line: &[Token]) -> Diagnostic {
    let usage = match name {
        "%start" => "%start RULE",
        "%token" => "%token NAME /pattern/",
        "%skip" => "%skip /pattern/, or %skip nothing",
        "%ignore-case" | "%characters" | "%no-default-prec" => name,
        "%left" | "%right" | "%nonassoc" | "%precedence" => &format!("{name} '+' '-'"),
        _ => {
            let hint = "the directives are %start, %token, %skip, %ignore-case, %characters, \
                        %left, %right, %nonassoc and %prec";
            return syntax_error(line[0].span, format!("there is no directive {name}"), hint);
        }
    };
    syntax_error(extent(line), format!("this {name} is malformed"), format!("write {usage}"))
}

/// Catches a rule whose arrow is missing, which would otherwise continue the rule before it.
fn check_continuations(draft: &Draft, tokens: &mut [Token]) {
    let mut margin = None;
    let mut depth = 0;
    for at in 0..tokens.len() {
        let token = &tokens[at];
        if is_head(&tokens[at..]) && token.starts_line() {
            margin = token.indent;
            depth = 0;
        } else if token.defines()
            && !tokens[at.saturating_sub(1)].starts_line()
            && !token.starts_line()
        {
            let error = syntax_error(
                token.span,
                "this arrow does not follow a name at the start of a line",
                "give each rule one name and a line of its own, or quote '->' if it is a terminal",
            );
            tokens[at].kind = Kind::Invalid(Box::new(error));
        } else if let Some(name) = token.name().filter(|_| token.starts_line() && depth <= 0)
            && (margin.is_none()
                || token.indent <= margin && !tokens[at - 1].is('|') && !tokens[at - 1].defines())
        {
            tokens[at].kind =
                Kind::Invalid(Box::new(missing_arrow(&draft.words[name], token.span)));
        } else {
            depth += token.nesting();
        }
    }
}

pub(in crate::notation) fn missing_arrow(name: &str, span: Span) -> Diagnostic {
    syntax_error(
        span,
        format!("expected an arrow after {name}"),
        format!("write {name} -> ..., or indent the line if it continues a rule"),
    )
}

/// Reads [`EMPTY_WORDS`], and `more`, as the empty string.
pub(in crate::notation) fn read_empty_words(draft: &mut Draft, more: &[&str]) {
    let mut spans = Vec::new();
    for word in EMPTY_WORDS.iter().chain(more).filter_map(|text| draft.words.find(text)) {
        if draft.rules.iter().chain(&draft.lexical).any(|rule| rule.name == word)
            || draft.declarations.iter().any(|it| it.token == Some(word))
        {
            continue;
        }
        for alternative in draft.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            if matches!(alternative.kind, ExprKind::Symbol(Atom::Name(name)) if name == word) {
                alternative.kind = ExprKind::Empty;
                spans.push(alternative.span);
            }
        }
    }
    for span in spans {
        draft.mark(span, Role::Empty);
    }
}
