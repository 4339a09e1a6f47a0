//! Yacc, with Bison's additions, and its ports Jison and ocamlyacc.

mod scan;
mod terminals;

use crate::grammar::{Associativity, Doubt, ExprKind, Span};
use crate::notation::Input;
use crate::notation::draft::{Definition, Draft, Marked, Node, Role, Word};
use crate::notation::syntax::expression::{add_rules, is_head};
use crate::notation::syntax::precedence::StatedLevel;
use crate::notation::syntax::scan::Scanner;
use crate::notation::syntax::skipped_text::warn_undefined;
use crate::notation::syntax::token::{Kind, Token, extent};
use scan::{ACTION, Tokenizer};
use terminals::Terminals;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Bison,
    /// Tokens need no declaration, quotes make no difference to them, and rules may be EBNF.
    Jison,
    /// A bar may stand before a rule's first alternative.
    Ocamlyacc,
}

impl Dialect {
    fn of(name: &str, text: &str) -> Self {
        let has_line = |test: fn(&str) -> bool| text.lines().any(|line| test(line.trim()));
        let is_jison_directive = |line: &str| ["%lex", "%ebnf"].contains(&line);
        // OCaml's prologue opens its modules.
        let opens_module = |line: &str| {
            let module = line.trim_start_matches("%{").trim_start().strip_prefix("open ");
            module.is_some_and(|it| it.starts_with(char::is_uppercase))
        };
        if name.ends_with(".jison") || has_line(is_jison_directive) {
            Self::Jison
        } else if name.ends_with(".mly") || !name.contains(".y") && has_line(opens_module) {
            Self::Ocamlyacc
        } else {
            Self::Bison
        }
    }
}

pub(in crate::notation) fn read(input: &mut Input) -> Draft {
    let text = input.source.text();
    let dialect = Dialect::of(input.source.name(), text);
    let reading = match dialect {
        Dialect::Bison => "Yacc",
        Dialect::Jison => "Jison, without its lexer",
        Dialect::Ocamlyacc => "ocamlyacc",
    };
    let mut draft = Draft::new("yacc", reading, input);
    let mut tokenizer = Tokenizer::new(dialect);
    let tokens = Scanner::new(text, &mut draft).run(|s, c| tokenizer.token(s, c));
    let mut reader = Reader { draft, terminals: Terminals::new(text), axioms: Vec::new() };
    let rules = reader.take_directives(&tokens);
    let Reader { mut draft, terminals, axioms } = reader;
    add_rules_with_actions(&mut draft, &rules, dialect);
    if dialect == Dialect::Ocamlyacc {
        drop_leading_bars(&mut draft, text);
    }
    choose_axiom(&mut draft, &axioms, input.options.start.is_some());
    if dialect != Dialect::Jison {
        terminals.resolve(&mut draft);
        warn_undefined(&mut draft, |name| name != "EOF");
    }
    draft
}

struct Reader<'a> {
    draft: Draft,
    terminals: Terminals<'a>,
    /// What `%start` names.
    axioms: Vec<(Word, Span)>,
}

impl Reader<'_> {
    /// Obeys the directives, and returns the tokens of the rules.
    fn take_directives(&mut self, mut tokens: &[Token]) -> Vec<Token> {
        let mut rules: Vec<Token> = Vec::new();
        while let Some(token) = tokens.split_off_first() {
            if let Kind::Directive(word) = token.kind {
                let name = self.draft.words[word].to_owned();
                let (arguments, rest) = tokens.split_at(argument_count(&name, tokens));
                if let ("%prec", [member]) = (name.as_str(), arguments) {
                    self.draft.precedence.add_override(&rules, token.span, member);
                }
                self.obey(&name, token.span, arguments);
                tokens = rest;
                continue;
            }
            // A rule may go on with another alternative after its semicolon.
            while token.is('|') && rules.last().is_some_and(|last| last.is(';')) {
                rules.pop();
            }
            if !rules.is_empty() || !token.is(';') {
                rules.push(token.clone());
            }
        }
        rules
    }

    fn obey(&mut self, directive: &str, span: Span, arguments: &[Token]) {
        match directive {
            "%token" | "%term" => self.terminals.declare(&mut self.draft, arguments, true),
            "%left" | "%right" | "%nonassoc" | "%precedence" | "%binary" => {
                self.terminals.declare(&mut self.draft, arguments, false);
                self.add_level(directive, span, arguments);
            }
            "%no-default-prec" | "%no_default_prec" => self.draft.precedence.has_no_default = true,
            "%default-prec" | "%default_prec" => self.draft.precedence.has_no_default = false,
            "%dprec" | "%merge" => {
                let consequence = "the ambiguities that they settle are still reported";
                self.draft.not_modelled(span, "%dprec and %merge", consequence);
            }
            "%prec" | "%start" | "%type" | "%nterm" | "%destructor" | "%printer" => {}
            _ => {
                if !arguments.is_empty() {
                    self.draft.mark(extent(arguments), Role::Code);
                }
                return;
            }
        }
        for token in arguments {
            match token.kind {
                Kind::Name(word) if !terminals::is_number(&self.draft.words[word]) => {
                    self.draft.mark(token.span, Marked::Symbol(word));
                    if directive == "%start" {
                        self.axioms.push((word, token.span));
                    }
                }
                Kind::Stray(_) => self.draft.mark(token.span, Role::Operator),
                Kind::Invalid(ref error) => self.draft.errors.push((**error).clone()),
                _ => {}
            }
        }
    }

    fn add_level(&mut self, directive: &str, span: Span, arguments: &[Token]) {
        // `%binary` is the oldest spelling of `%nonassoc`.
        let associativity =
            Associativity::of_directive(directive).unwrap_or(Associativity::Forbidden);
        let mut members = Vec::new();
        for token in arguments {
            let name = token.name().map(|word| &self.draft.words[word]);
            if let Some(atom) = token.atom().filter(|_| !name.is_some_and(terminals::is_number)) {
                members.push(Node::atom(atom, token.span));
            }
        }
        self.draft.precedence.levels.push(StatedLevel { associativity, members, span });
    }
}

/// How many of the tokens after a directive belong to it.
fn argument_count(directive: &str, tokens: &[Token]) -> usize {
    let ends_before = |at: usize| {
        matches!(tokens[at].kind, Kind::Directive(_))
            || is_head(&tokens[at..]) && tokens[at].starts_line()
            || at > 0 && tokens[at - 1].is(';')
    };
    match directive {
        "%%" | "%merge" => 0,
        "%prec" | "%dprec" | "%expect" | "%expect-rr" => tokens.len().min(1),
        _ => (0..tokens.len()).find(|&at| ends_before(at)).unwrap_or(tokens.len()),
    }
}

/// Drops the action that ends an alternative, and makes any other one a call of an empty rule.
///
/// That is how Yacc gets to run it, and the reduction can cause a conflict. The rules are named
/// `$@1`, `$@2`, … as in Bison's reports.
fn add_rules_with_actions(draft: &mut Draft, tokens: &[Token], dialect: Dialect) {
    let mut kept = Vec::new();
    let mut actions = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if !token.is(ACTION) {
            kept.push(token.clone());
            continue;
        }
        let rest = &tokens[at + 1..];
        let goes_on = rest.first().is_some_and(|next| next.is(ACTION) || next.atom().is_some());
        if dialect == Dialect::Bison && goes_on && !is_head(rest) {
            let name = draft.words.intern(&format!("$@{}", actions.len() + 1));
            kept.push(Token { kind: Kind::Name(name), ..token.clone() });
            actions.push((name, token.span));
        }
    }
    add_rules(draft, &kept);
    for (name, span) in actions {
        draft.mark(span, Role::Code);
        let alternatives = vec![Node::sequence(Vec::new(), span)];
        draft.rules.push(Definition { name, name_span: span, span, alternatives, drawn: None });
    }
}

/// In ocamlyacc an empty alternative has an action, so `rule: | ...` does not start with one.
fn drop_leading_bars(draft: &mut Draft, text: &str) {
    for rule in &mut draft.rules {
        if let [first, _, ..] = rule.alternatives.as_slice()
            && matches!(first.kind, ExprKind::Empty)
            && let Some((before_bar, _)) = text[first.span.end as usize..].split_once('|')
            && !before_bar.contains('{')
        {
            rule.alternatives.remove(0);
        }
    }
}

/// Bison makes a parser for each start symbol, but a verdict is about one of them.
fn choose_axiom(draft: &mut Draft, axioms: &[(Word, Span)], is_chosen: bool) {
    draft.start = axioms.first().copied();
    let Some((first, _)) = draft.start.filter(|_| !is_chosen) else { return };
    for &(other, span) in axioms.iter().filter(|(other, _)| *other != first) {
        let first = &draft.words[first];
        let other = &draft.words[other];
        let doubt = Doubt::of_axiom(first, other)
            .at(span)
            .with_message(format!("{other} is a start symbol too, but the axiom is {first}"));
        draft.warnings.push(doubt);
    }
}
