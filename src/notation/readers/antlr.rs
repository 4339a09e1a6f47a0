//! ANTLR 4. Lexer rules become token patterns, and the files that a grammar names are read too.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Word};
use crate::notation::lower::aliases::separate_literals;
use crate::notation::syntax::expression::definition;
use crate::notation::syntax::literal::Escapes;
use crate::notation::syntax::prose::warn_undefined;
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token, extent};
use crate::notation::{Input, grammar_text};

const CUT_DIFFERENTLY: &str = "the verdict holds, but an input may be cut into other tokens";

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut draft = Draft::new("antlr", "ANTLR 4", input);
    let mut reader = Reader::default();
    reader.file(&mut draft, input.source.text(), Span::new(0, input.source.text().len()));
    if draft.rules.is_empty()
        && let Some(stem) = reader.name.strip_suffix("Lexer")
    {
        reader.wanted.push_back((format!("{stem}Parser"), None));
    }
    let mut loaded = FxHashSet::from_iter([reader.name.clone()]);
    let mut is_whole = true;
    while let Some((name, place)) = reader.wanted.pop_front() {
        let file = format!("{name}.g4");
        if !loaded.insert(name) {
            continue;
        }
        match ((input.sibling)(&file).map(|bytes| grammar_text(&bytes, draft.limits)), place) {
            (Some(Ok(decoded)), _) => {
                let span = input.source.append(&file, &decoded.text);
                draft.reading += &format!(", with {file}");
                reader.file(&mut draft, input.source.text(), span);
            }
            (Some(Err(error)), Some(span)) => draft.error(
                span,
                format!("{file} cannot be read: {}", error.message),
                "mend that file",
            ),
            (None, Some(span)) => {
                is_whole = false;
                draft.warn(
                    "missing-file",
                    span,
                    format!("{file} is not beside this file"),
                    "what it defines is taken as terminals that match their own names",
                );
            }
            (_, None) => {}
        }
    }
    if draft.rules.is_empty() {
        accept_any_tokens(&mut draft);
    }
    separate_literals(&mut draft);
    warn_undefined(&mut draft, |name| is_whole && name != "EOF");
    draft.keeps_white_space = is_whole && !draft.lexical.is_empty();
    draft
}

/// Gives a lexer grammar that has no parser the one rule that it implies.
fn accept_any_tokens(draft: &mut Draft) {
    let tokens =
        draft.declarations.iter().filter_map(|it| Some(Node::atom(Atom::Name(it.token?), it.span)));
    let tokens: Vec<Node> = tokens.collect();
    let Some(span) = tokens.first().map(|token| token.span) else { return };
    let (name, alternatives) =
        (draft.words.intern("tokens"), vec![Node::choice(tokens, span).repeat(0, None, span)]);
    draft.rules.push(Definition { name, name_span: span, span, alternatives, drawn: None });
    draft.warn(
        "not-modelled",
        span,
        "this grammar has only lexer rules, so it is read as any sequence of its tokens",
        "give the parser grammar instead",
    );
}

#[derive(Default)]
struct Reader {
    /// The name of the first grammar.
    name: String,
    /// The grammars still to load, each with the place that asks for it.
    wanted: VecDeque<(String, Option<Span>)>,
    /// The rules of earlier files, which override those that they import.
    defined: FxHashSet<Word>,
    /// Where the options of a rule, or of the whole file, say whether case is ignored.
    case_options: Vec<(u32, bool)>,
    in_body: bool,
    in_lexer_rule: bool,
}

impl Reader {
    fn file(&mut self, draft: &mut Draft, text: &str, span: Span) {
        (self.in_body, self.in_lexer_rule) = (false, false);
        let tokens = Scanner::within(text, span, draft).run(|s, c| self.token(s, c));
        let mut in_mode = false;
        let mut defined = Vec::new();
        for statement in tokens.split_inclusive(|token| token.is(';')) {
            let colon = statement.iter().position(Token::defines);
            let names: Vec<&Token> = statement[..colon.unwrap_or(statement.len())]
                .iter()
                .filter(|token| token.name().is_some())
                .collect();
            let words: Vec<String> = names
                .iter()
                .filter_map(|token| token.name())
                .map(|word| draft.words[word].to_owned())
                .collect();
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            match (words.as_slice(), colon) {
                ([.., "grammar", name], None) if self.name.is_empty() => {
                    self.name = (*name).to_owned()
                }
                ([.., "grammar", _], None) => {}
                (["import", ..], None) => self.wanted.extend(
                    words
                        .iter()
                        .zip(&names)
                        .skip(1)
                        .map(|(name, token)| ((*name).to_owned(), Some(token.span))),
                ),
                (["mode", _], None) => {
                    in_mode = true;
                    draft.not_modelled(extent(statement), "lexer modes", CUT_DIFFERENTLY);
                }
                (_, Some(colon)) if !names.is_empty() => {
                    let is_modifier = |word: &&&str| {
                        ["fragment", "public", "private", "protected"].contains(word)
                    };
                    let head =
                        names[words.iter().take(names.len() - 1).take_while(is_modifier).count()];
                    if head.name().is_some_and(|name| !self.defined.contains(&name)) {
                        defined.extend(head.name());
                        self.rule(
                            draft,
                            head,
                            &statement[colon..],
                            words[0] == "fragment",
                            in_mode,
                        );
                    }
                }
                _ if statement.len() == 1 && statement[0].is(';') => {}
                _ => draft.error(
                    statement[0].span,
                    "expected a rule here",
                    "a rule looks like: name : 'a' b ;",
                ),
            }
        }
        self.defined.extend(defined);
    }

    fn rule(
        &self,
        draft: &mut Draft,
        head: &Token,
        body: &[Token],
        is_fragment: bool,
        in_mode: bool,
    ) {
        if let Some(pair) = body[1..].windows(2).find(|pair| pair[1].defines()) {
            return draft.error(
                pair[0].span,
                "a rule starts here, but the one before it has not ended",
                "end each rule with ';'",
            );
        }
        let (commands, body): (Vec<&Token>, Vec<&Token>) =
            body.iter().partition(|token| matches!(token.kind, Kind::Directive(_)));
        let tokens: Vec<Token> = [head].into_iter().chain(body).cloned().collect();
        let Some(mut rule) = definition(draft, &tokens) else { return };
        if !draft.words[rule.name].starts_with(char::is_uppercase) {
            return draft.rules.push(rule);
        }
        let own_option = self
            .case_options
            .get(self.case_options.partition_point(|option| option.0 < rule.span.start));
        let folds = own_option
            .filter(|option| option.0 < rule.span.end)
            .map_or(draft.ignores_case, |option| option.1);
        let commands: String = commands
            .iter()
            .filter_map(|token| {
                if let Kind::Directive(word) = token.kind { Some(&draft.words[word]) } else { None }
            })
            .collect();
        let has = |command: &str| commands.split(|c| !is_name_char(c)).any(|word| word == command);
        let retyped = commands
            .split_once("type(")
            .and_then(|(_, rest)| rest.split_once(')'))
            .map(|(name, _)| draft.words.intern(name));
        let is_skipped = has("skip")
            || has("more")
            || (has("channel") || has("HIDDEN")) && !has("DEFAULT_TOKEN_CHANNEL");
        if has("more") {
            draft.not_modelled(rule.name_span, "tokens that `more` joins", CUT_DIFFERENTLY);
        }
        let token = retyped.or(Some(rule.name)).filter(|_| !is_skipped);
        if let ([Node { kind: ExprKind::Symbol(Atom::Literal(word)), .. }], Some(token), false) =
            (rule.alternatives.as_slice(), token, is_fragment)
        {
            draft.aliases.entry(*word).or_insert(token);
        }
        // Outside its mode, a rule such as ~["]+ would swallow the whole input.
        let mut is_too_wide = false;
        rule.change_atoms(|node| match &mut node.kind {
            ExprKind::Symbol(Atom::Not(_)) => is_too_wide = in_mode,
            ExprKind::Symbol(Atom::Name(word)) if &draft.words[*word] == "EOF" => {
                node.kind = ExprKind::Symbol(Atom::End)
            }
            ExprKind::Symbol(Atom::Literal(word)) if folds => {
                node.kind = ExprKind::Symbol(Atom::Caseless(*word))
            }
            ExprKind::Symbol(Atom::Class(class)) if folds => Rc::make_mut(class).case_fold_simple(),
            _ => {}
        });
        if !is_fragment {
            let node = if is_too_wide {
                Node::choice(Vec::new(), rule.span)
            } else {
                Node::atom(Atom::Name(rule.name), rule.name_span)
            };
            draft.declare(token, Matches::Expression(node), rule.span);
        }
        draft.lexical.push(rule);
    }

    fn token(&mut self, s: &mut Scanner, c: char) -> Option<Kind> {
        if s.c_comment() {
            return None;
        }
        let follows_repetition =
            s.tokens.last().is_some_and(|last| last.is('*') || last.is('+') || last.is('?'));
        match c {
            _ if is_name_char(c) => return self.name(s),
            '\'' | '"' => return Some(s.quoted(c, Escapes::Always)),
            '[' if self.in_body && self.in_lexer_rule => return Some(s.class(Escapes::Always)),
            '[' => s.code('[', ']'),
            '{' => {
                s.code('{', '}');
                if self.in_body
                    && self.in_lexer_rule
                    && ["skip()", "Skip()", "=HIDDEN", "= HIDDEN"]
                        .iter()
                        .any(|call| s.taken().contains(call))
                    && !s.taken().contains("if")
                {
                    return Some(Kind::Directive(s.intern("skip,")));
                }
                if s.eat("?") {
                    s.eat("=>");
                    s.draft.predicate(s.span());
                }
            }
            '@' | '#' => {
                s.at += 1;
                s.take_while(char::is_whitespace);
                s.name(&[]);
                if c == '@' && s.eat("::") {
                    s.name(&[]);
                }
            }
            '<' if s.block_comment("<", ">") => {}
            '^' | '!' if s.is_glued() => s.at += 1,
            '-' if s.eat("->") => {
                let commands = s
                    .take_while(|c| c != ';' && c != '|' && c != '/')
                    .replace(char::is_whitespace, "");
                return Some(Kind::Directive(s.intern(&(commands + ","))));
            }
            ':' if s.tokens.last().is_some_and(|last| last.is('(')) => s.at += 1,
            ':' | ';' => {
                s.at += 1;
                self.in_body = c == ':';
                return Some(if self.in_body { Kind::Define(s.word()) } else { Kind::Mark(';') });
            }
            '?' if follows_repetition && s.eat("?") => return Some(Kind::Lazy),
            '.' if s.eat("..") => return Some(Kind::Dots),
            '.' if s.eat(".") => return Some(Kind::Any),
            _ => return Some(s.mark(c, "|()*+?~")),
        }
        None
    }

    fn name(&mut self, s: &mut Scanner) -> Option<Kind> {
        let name = s.name(&[]);
        let after = s.rest().trim_start();
        if self.in_body
            && let Some(rest) = after.strip_prefix("+=").or(after.strip_prefix('='))
        {
            s.at = s.text.len() - rest.len();
            return None;
        }
        if ["options", "tokens", "channels"].contains(&name)
            && after.starts_with('{')
            && (!self.in_body || s.tokens.last().is_some_and(|last| last.is('(')))
        {
            s.at = s.text.len() - after.len();
            let span = Span::new(s.start, s.start + name.len());
            let start = s.at;
            s.code('{', '}');
            self.block(s, name, Span::new(start + 1, s.at), span);
            return None;
        }
        if !self.in_body && ["catch", "finally"].contains(&name) && after.starts_with(['[', '{']) {
            return None;
        }
        let is_head = s.tokens.last().is_none_or(|last| {
            last.is(';') || last.name().is_some_and(|word| &s.draft.words[word] == "fragment")
        });
        if !self.in_body && is_head {
            self.in_lexer_rule = name.starts_with(char::is_uppercase);
        }
        Some(Kind::Name(s.word()))
    }

    /// Reads the inside of `options { ... }` or `tokens { ... }`.
    fn block(&mut self, s: &mut Scanner, keyword: &str, inside: Span, place: Span) {
        let is_global = s.tokens.last().is_none_or(|last| last.is(';'));
        let items = Scanner::within(s.text, inside, s.draft).run(|s, c| match c {
            _ if s.c_comment() => None,
            _ if is_name_char(c) => Some(Kind::Name({
                s.name(&[]);
                s.word()
            })),
            '\'' if keyword == "tokens" => Some(s.quoted(c, Escapes::Always)),
            _ => {
                s.mark(c, "");
                None
            }
        });
        for (at, item) in items.iter().enumerate() {
            let Some(word) = item.name() else { continue };
            let next = items.get(at + 1).map(|next| &next.kind);
            let value =
                items.get(at + 1).and_then(Token::name).map_or("", |word| &s.draft.words[word]);
            match (keyword, &s.draft.words[word], next) {
                ("tokens", _, Some(&Kind::Literal(spelling))) => {
                    s.draft.aliases.insert(spelling, word);
                    s.draft.declare(
                        Some(word),
                        Matches::Expression(Node::atom(Atom::Literal(spelling), item.span)),
                        item.span,
                    );
                }
                ("tokens", ..) => s.draft.declare(Some(word), Matches::OwnName, item.span),
                ("options", "tokenVocab", _) => {
                    self.wanted.push_back((value.to_owned(), Some(item.span)))
                }
                ("options", "caseInsensitive", _) if is_global => {
                    s.draft.ignores_case = value == "true"
                }
                ("options", "caseInsensitive", _) => {
                    self.case_options.push((place.start, value == "true"))
                }
                _ => {}
            }
        }
    }
}
