//! ANTLR 4. Lexer rules become token patterns, and the files that a grammar names are read too.

mod commands;
mod lexer_rules;
mod literals;
mod modes;
mod scan;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::grammar::Span;
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Word};
use crate::notation::lower::aliases::separate_literals;
use crate::notation::lower::call_graph::{Names, defined};
use crate::notation::syntax::expression::definition;
use crate::notation::syntax::skipped_text::warn_undefined;
use crate::notation::syntax::token::{Kind, Token, extent};
use crate::notation::{Input, grammar_text};
use lexer_rules::LexerRule;
use modes::Modes;
use scan::{Annotations, is_modifier};

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let mut reader = Reader { draft: Draft::new("antlr", "ANTLR 4", input), ..Reader::default() };
    reader.file(input.source.text(), Span::new(0, input.source.text().len()));
    let is_whole = reader.load_other_files(input);
    let mut draft = reader.draft;
    reader.modes.replace_undeclared(&mut draft);
    if draft.rules.is_empty() {
        accept_any_tokens(&mut draft);
    }
    separate_literals(&mut draft);
    declare_withheld_tokens(&mut draft);
    warn_undefined(&mut draft, |name| is_whole && name != "EOF");
    draft.keeps_white_space = is_whole && !draft.lexical.is_empty();
    draft
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    /// The name of the first grammar.
    name: String,
    /// The grammars still to load, each with the place that asks for it.
    wanted: VecDeque<(String, Option<Span>)>,
    /// The rules of earlier files, which override those that they import.
    overriding: Names,
    modes: Modes,
}

impl Reader {
    /// Reads the grammars that the first one leads to, and says whether all were found.
    fn load_other_files(&mut self, input: &mut Input) -> bool {
        if self.draft.rules.is_empty()
            && let Some(stem) = self.name.strip_suffix("Lexer")
        {
            self.wanted.push_back((format!("{stem}Parser"), None));
        }
        let mut loaded = FxHashSet::from_iter([self.name.clone()]);
        let mut is_whole = true;
        while let Some((name, place)) = self.wanted.pop_front() {
            let file = format!("{name}.g4");
            if !loaded.insert(name) {
                continue;
            }
            let found = (input.sibling)(&file).map(|bytes| grammar_text(&bytes, self.draft.limits));
            match (found, place) {
                (Some(Ok(decoded)), _) => {
                    let span = input.source.append(&file, &decoded.text);
                    self.draft.reading += &format!(", with {file}");
                    self.file(input.source.text(), span);
                }
                (Some(Err(error)), Some(span)) => {
                    let message = format!("{file} cannot be read: {}", error.message);
                    self.draft.error(span, message, "mend that file");
                }
                (None, Some(span)) => {
                    is_whole = false;
                    self.draft.warn(
                        "missing-file",
                        span,
                        format!("{file} is not beside this file"),
                        "what it defines is taken as terminals that match their own names",
                    );
                }
                (_, None) => {}
            }
        }
        is_whole
    }

    fn file(&mut self, text: &str, span: Span) {
        self.overriding = &defined(&self.draft.rules) | &defined(&self.draft.lexical);
        self.modes.current = 0;
        let (tokens, annotations) = scan::scan(&mut self.draft, text, span);
        if let Some((name, span)) = &annotations.vocabulary {
            self.wanted.push_back((name.clone(), Some(*span)));
        }
        for statement in tokens.split_inclusive(|token| token.is(';')) {
            let colon = statement.iter().position(Token::defines);
            let head = &statement[..colon.unwrap_or(statement.len())];
            let is_understood = match colon {
                _ if head.iter().any(|token| self.is_junk(token)) => false,
                Some(colon) => self.rule(&statement[..colon], &statement[colon..], &annotations),
                None => self.declaration(statement),
            };
            if !is_understood {
                let hint = "a rule looks like: name : 'a' b ;";
                self.draft.error(statement[0].span, "expected a rule here", hint);
            }
        }
    }

    /// Whether a token has no place in a declaration, or before the colon of a rule.
    fn is_junk(&self, token: &Token) -> bool {
        match token.kind {
            Kind::Stray(word) => !["=", ".", ",", "@"].contains(&&self.draft.words[word]),
            ref kind => matches!(kind, Kind::Invalid(_)),
        }
    }

    /// Obeys `grammar G;`, `import A, B;` or `mode M;`, and says whether it is one of them.
    fn declaration(&mut self, statement: &[Token]) -> bool {
        let names: Vec<Word> = statement.iter().filter_map(Token::name).collect();
        let words: Vec<&str> = names.iter().map(|&word| &self.draft.words[word]).collect();
        match words[..] {
            [.., "grammar", name] if self.name.is_empty() => self.name = name.to_owned(),
            [.., "grammar", _] => {}
            ["import", ..] => {
                // In `import Short = Long` the file is Long's.
                for import in statement[1..].split(|token| token.is(',')) {
                    if let Some((name, span)) =
                        import.iter().rev().find_map(|it| Some((it.name()?, it.span)))
                    {
                        self.wanted.push_back((self.draft.words[name].to_owned(), Some(span)));
                    }
                }
            }
            ["mode", name] => self.modes.declare(name, extent(statement)),
            _ => return statement[0].is(';'),
        }
        true
    }

    /// Adds the rule with this `head`, whose `body` starts with its colon. False if it has no name.
    fn rule(&mut self, head: &[Token], body: &[Token], annotations: &Annotations) -> bool {
        let draft = &mut self.draft;
        let names: Vec<&Token> = head.iter().filter(|token| token.name().is_some()).collect();
        let Some((_, before_last)) = names.split_last() else { return false };
        let text = |token: &Token| token.name().map_or("", |word| &draft.words[word]);
        let modifiers = before_last.iter().take_while(|token| is_modifier(text(token))).count();
        let is_fragment = names[..modifiers].iter().any(|token| text(token) == "fragment");
        let name = names[modifiers];
        if name.name().is_some_and(|name| self.overriding.contains(&name)) {
            return true;
        }
        if let Some(pair) = body[1..].windows(2).find(|pair| pair[1].defines()) {
            let message = "a rule starts here, but the one before it has not ended";
            draft.error(pair[0].span, message, "end each rule with ';'");
            return true;
        }
        let tokens: Vec<Token> = [name].into_iter().chain(body).cloned().collect();
        match definition(draft, &tokens) {
            Some(rule) if draft.words[rule.name].starts_with(char::is_uppercase) => {
                let lexer_rule = LexerRule { rule, body, is_fragment };
                lexer_rules::add(draft, &mut self.modes, lexer_rule, annotations);
            }
            Some(rule) => draft.rules.push(rule),
            None => {}
        }
        true
    }
}

/// Gives a lexer grammar that has no parser the one rule that it implies.
fn accept_any_tokens(draft: &mut Draft) {
    let tokens: Vec<Node> = (draft.declarations.iter())
        .filter_map(|it| Some(Node::atom(Atom::Name(it.token?), it.span)))
        .collect();
    let Some(span) = tokens.first().map(|token| token.span) else { return };
    let name = draft.words.intern("tokens");
    let alternatives = vec![Node::choice(tokens, span).repeat(0, None, span)];
    draft.rules.push(Definition { name, name_span: span, span, alternatives, drawn: None });
    draft.warn(
        "not-modelled",
        span,
        "this grammar has only lexer rules, so it is read as any sequence of its tokens",
        "give the parser grammar instead",
    );
}

/// A parser rule may name a fragment, or a token that is skipped. No text then matches it.
fn declare_withheld_tokens(draft: &mut Draft) {
    let mut withheld = defined(&draft.lexical);
    for token in draft.declarations.iter().filter_map(|it| it.token) {
        withheld.remove(&token);
    }
    let aliased: Names = draft.aliases.values().copied().collect();
    let mut mentions = Vec::new();
    for rule in &draft.rules {
        rule.atoms(|atom, span| match *atom {
            Atom::Literal(word) if !aliased.contains(&word) => {}
            Atom::Name(word) | Atom::Literal(word) if withheld.remove(&word) => {
                mentions.push((word, span));
            }
            _ => {}
        });
    }
    for (token, span) in mentions {
        draft.declare(Some(token), Matches::Expression(Node::choice(Vec::new(), span)), span);
        draft.warn(
            "shadowed-token",
            span,
            format!("token {} never reaches the parser", &draft.words[token]),
            "it is a fragment, or the lexer skips it, hides it or gives it another type",
        );
    }
}
