//! The tokens of one ANTLR file. Labels and code are skipped; options and commands are set aside.

use super::commands::{self, Command};
use super::literals;
use crate::grammar::{Doubt, Span};
use crate::notation::draft::{Atom, Draft, Marked, Matches, Node, Role};
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token};

/// What stands beside the tokens of a file. Each list is in the order of the text.
#[derive(Default)]
pub(super) struct Annotations {
    /// The grammar that `tokenVocab` names.
    pub vocabulary: Option<(String, Span)>,
    /// Where a rule's own options say whether case is ignored.
    pub case_options: Vec<(Span, bool)>,
    pub commands: Vec<Command>,
}

pub(super) fn scan(draft: &mut Draft, text: &str, file: Span) -> (Vec<Token>, Annotations) {
    let mut tokenizer = Tokenizer::default();
    let tokens = Scanner::within(text, file, draft).run(|s, c| tokenizer.token(s, c));
    (tokens, tokenizer.annotations)
}

#[derive(Default)]
struct Tokenizer {
    annotations: Annotations,
    /// Between a rule's colon and its semicolon.
    in_body: bool,
    in_lexer_rule: bool,
    /// The brackets that are open in the body.
    depth: usize,
}

impl Tokenizer {
    fn token(&mut self, s: &mut Scanner, c: char) -> Option<Kind> {
        if s.c_comment() {
            return None;
        }
        s.skipping = Role::Code;
        let follows = |s: &Scanner, marks: &str| {
            s.tokens.last().is_some_and(|last| marks.chars().any(|mark| last.is(mark)))
        };
        match c {
            _ if is_name_char(c) => return self.name(s),
            '\'' | '"' => return Some(literals::literal(s, c)),
            '[' if self.in_body && self.in_lexer_rule => return Some(literals::set(s)),
            '[' => s.code('[', ']'),
            '{' => self.action(s),
            '@' | '#' => skip_prefixed_name(s),
            '<' => self.element_options(s),
            '-' if s.eat("->") => self.arrow(s),
            // ANTLR 3 builds trees with these.
            '^' | '!' if s.is_glued() => s.at += 1,
            // The colon of `( options { ... } : x )`, and the comma of `import A, B`.
            ':' if follows(s, "(") => s.at += 1,
            ',' if !self.in_body => return Some(s.mark(c, ",")),
            ':' | ';' => {
                s.at += 1;
                self.in_body = c == ':';
                self.depth = 0;
                return Some(if self.in_body { Kind::Define(s.word()) } else { Kind::Mark(';') });
            }
            '(' | ')' => {
                self.depth = if c == '(' { self.depth + 1 } else { self.depth.saturating_sub(1) };
                return Some(s.mark(c, "()"));
            }
            '?' if follows(s, "*+?") && s.eat("?") => return Some(Kind::Lazy),
            '.' if s.eat("..") => return Some(Kind::Dots),
            '.' if s.eat(".") => return Some(Kind::Any),
            _ => return Some(s.mark(c, if self.in_body { "|*+?~" } else { ".=" })),
        }
        None
    }

    /// ANTLR heeds `<assoc=right>` only at the start of one of a rule's own alternatives.
    fn element_options(&self, s: &mut Scanner) {
        skip_element_options(s);
        let options: String = s.taken().split_whitespace().collect();
        if self.depth == 0
            && options.contains("assoc=right")
            && let Some(separator) = s.tokens.last().filter(|last| last.is('|') || last.defines())
        {
            s.draft.precedence.right_associative.push(separator.span);
        }
    }

    fn action(&mut self, s: &mut Scanner) {
        s.code('{', '}');
        if s.rest().trim_start().starts_with('?') {
            s.take_while(char::is_whitespace);
            s.eat_any(&["?=>", "?"]);
            s.draft.predicate(s.span());
            s.draft.has_approximate_lexer |= self.in_lexer_rule;
        } else if self.in_body && self.in_lexer_rule {
            let (code, span) = (s.taken(), s.span());
            self.annotations.commands.extend(commands::in_action(
                s.draft,
                code,
                span,
                self.depth > 0,
            ));
        }
    }

    /// After `->` a lexer rule has commands, and a parser rule of ANTLR 3 the tree to build.
    fn arrow(&mut self, s: &mut Scanner) {
        if self.in_lexer_rule {
            self.annotations.commands.extend(commands::after_arrow(s));
            s.skipping = Role::Operator;
            return;
        }
        while let Some(c) = s.peek().filter(|&c| !";|)".contains(c)) {
            match c {
                '(' => s.code('(', ')'),
                '[' => s.code('[', ']'),
                '{' => s.code('{', '}'),
                '/' if s.c_comment() => {}
                _ => s.at += c.len_utf8(),
            }
        }
    }

    fn name(&mut self, s: &mut Scanner) -> Option<Kind> {
        let name = s.name(&[]);
        let after = s.rest().trim_start();
        let after_label = after.strip_prefix("+=").or(after.strip_prefix('='));
        if let Some(rest) = after_label.filter(|_| self.in_body) {
            s.at = s.text.len() - rest.len();
            return None;
        }
        let may_have_block = !self.in_body || s.tokens.last().is_some_and(|last| last.is('('));
        if may_have_block
            && ["options", "tokens", "channels"].contains(&name)
            && after.starts_with('{')
        {
            let open = s.text.len() - after.len();
            s.at = open;
            s.code('{', '}');
            self.block(s, name, Span::new(open + 1, s.at));
            return None;
        }
        if !self.in_body && ["catch", "finally"].contains(&name) && after.starts_with(['[', '{']) {
            return None;
        }
        let is_head = s.tokens.last().is_none_or(|last| {
            last.is(';') || last.name().is_some_and(|word| is_modifier(&s.draft.words[word]))
        });
        if !self.in_body && is_head {
            self.in_lexer_rule = name.starts_with(char::is_uppercase);
        }
        Some(Kind::Name(s.word()))
    }

    /// Reads the inside of `options { ... }` or `tokens { ... }`.
    fn block(&mut self, s: &mut Scanner, keyword: &str, inside: Span) {
        let items = Scanner::within(s.text, inside, s.draft).run(|s, c| {
            if s.c_comment() {
                return None;
            }
            s.skipping = Role::Code;
            if is_name_char(c) {
                s.name(&[]);
                Some(Kind::Name(s.word()))
            } else if c == '\'' {
                Some(literals::literal(s, c))
            } else {
                s.at += c.len_utf8();
                None
            }
        });
        // No error, because the quote may be an apostrophe in code that is an option's value.
        for item in items.iter().filter(|item| matches!(item.kind, Kind::Invalid(_))) {
            let doubt = Doubt::new("this text means nothing", "it lacks a closing quote")
                .worded("this quote is never closed, so the rest of its line is skipped");
            s.draft.warnings.push(doubt.at(item.span));
        }
        match keyword {
            "tokens" => declare_tokens(s.draft, &items),
            "options" => self.options(s, &items),
            _ => {}
        }
    }

    fn options(&mut self, s: &mut Scanner, items: &[Token]) {
        let is_global = s.tokens.last().is_none_or(|last| last.is(';'));
        for pair in items.windows(2) {
            let (Some(name), Kind::Name(value) | Kind::Literal(value)) =
                (pair[0].name(), &pair[1].kind)
            else {
                continue;
            };
            let span = pair[0].span;
            match (&s.draft.words[name], &s.draft.words[*value]) {
                ("tokenVocab", value) => {
                    self.annotations.vocabulary = Some((value.to_owned(), span))
                }
                ("caseInsensitive", value) if is_global => s.draft.ignores_case = value == "true",
                ("caseInsensitive", value) => {
                    self.annotations.case_options.push((span, value == "true"));
                }
                ("greedy", "false") => s.draft.not_modelled(
                    span,
                    "options that make a loop lazy",
                    "the loop takes all that it can; write *? as ANTLR 4 does",
                ),
                _ => {}
            }
        }
    }
}

pub(super) fn is_modifier(word: &str) -> bool {
    ["fragment", "public", "private", "protected"].contains(&word)
}

/// Skips `<assoc=right>` or `<fail='a > b'>`.
fn skip_element_options(s: &mut Scanner) {
    while !s.eat(">") {
        match s.peek() {
            Some('\'') if !s.line().is_empty() => {
                literals::literal(s, '\'');
            }
            Some('{') => s.code('{', '}'),
            Some(c) => s.at += c.len_utf8(),
            None => {
                let opening = Span::new(s.start, s.start + 1);
                return s.draft.error(opening, "this '<' is never closed", "add a '>'");
            }
        }
    }
}

/// Skips `# Label` or `@parser::members`.
fn skip_prefixed_name(s: &mut Scanner) {
    s.at += 1;
    s.take_while(char::is_whitespace);
    s.name(&[]);
    if s.eat("::") {
        s.name(&[]);
    }
}

/// Declares the names in `tokens { ... }`. In ANTLR 3 a name may be followed by its spelling.
fn declare_tokens(draft: &mut Draft, items: &[Token]) {
    for (at, item) in items.iter().enumerate() {
        let Some(name) = item.name() else { continue };
        draft.mark(item.span, Marked::Symbol(name));
        let matches = match items.get(at + 1).map(|next| &next.kind) {
            Some(&Kind::Literal(spelling)) => {
                draft.aliases.insert(spelling, name);
                Matches::Expression(Node::atom(Atom::Literal(spelling), item.span))
            }
            _ => Matches::OwnName,
        };
        draft.declare(Some(name), matches, item.span);
    }
}
