//! Turns ANTLR's lexer rules into tokens.

use std::rc::Rc;

use super::commands::Command;
use super::scan::Annotations;
use crate::grammar::{Doubt, ExprKind, Span};
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Word};
use crate::notation::lower::call_graph::only_atom;
use crate::notation::lower::characters::with_both_cases;
use crate::notation::syntax::token::Token;

pub(super) struct LexerRule<'a> {
    pub rule: Definition,
    /// The tokens from its colon to its semicolon.
    pub body: &'a [Token],
    pub is_fragment: bool,
    /// Its mode, unless that is the default one.
    pub mode: Option<Word>,
}

pub(super) fn add(draft: &mut Draft, mut lexer_rule: LexerRule, annotations: &Annotations) {
    let span = lexer_rule.rule.span;
    let commands = within(&annotations.commands, span, |command| command.span);
    let own_option = within(&annotations.case_options, span, |&(span, _)| span).first();
    let ignores_case = own_option.map_or(draft.ignores_case, |&(_, ignores)| ignores);
    if !lexer_rule.is_fragment {
        add_alias(draft, &lexer_rule, commands);
    }
    adapt_atoms(draft, &mut lexer_rule.rule, ignores_case);
    if !lexer_rule.is_fragment {
        declare(draft, &lexer_rule, commands);
    }
    draft.lexical.push(lexer_rule.rule);
}

/// The items that start within `span`, from a list that is in the order of the text.
fn within<T>(items: &[T], span: Span, span_of: fn(&T) -> Span) -> &[T] {
    let first = items.partition_point(|item| span_of(item).start < span.start);
    let end = items.partition_point(|item| span_of(item).start < span.end);
    &items[first..end.max(first)]
}

/// A literal in the parser stands for the rule whose whole body it is. Brackets undo that.
fn add_alias(draft: &mut Draft, LexerRule { rule, body, .. }: &LexerRule, commands: &[Command]) {
    let Some(&Atom::Literal(word)) = only_atom(rule) else { return };
    if body.iter().any(|token| token.is('(')) {
        return;
    }
    // Of the rules for one literal, the parser means the one that reaches it.
    let is_replaceable = draft.aliases.get(&word).is_none_or(|earlier| {
        !commands.iter().any(|command| command.name == "type")
            && !draft.declarations.iter().any(|it| it.token == Some(*earlier))
    });
    if is_replaceable {
        draft.aliases.insert(word, rule.name);
    }
}

fn adapt_atoms(draft: &Draft, rule: &mut Definition, ignores_case: bool) {
    rule.change_atoms(|node| {
        let ExprKind::Symbol(atom) = &mut node.kind else { return };
        match atom {
            Atom::Name(word) if &draft.words[*word] == "EOF" => *atom = Atom::End,
            Atom::Literal(word) if ignores_case => *atom = Atom::Caseless(*word),
            Atom::Class(class) if ignores_case => *class = Rc::new(with_both_cases(class)),
            _ => {}
        }
    });
}

/// Declares the rule as one token, or each alternative as its own where their commands differ.
fn declare(draft: &mut Draft, LexerRule { rule, mode, .. }: &LexerRule, commands: &[Command]) {
    // The modes are merged, and outside its own a rule such as ~["]+ would swallow the whole input.
    let mut is_too_wide = false;
    rule.atoms(|atom, _| is_too_wide |= mode.is_some() && matches!(atom, Atom::Not(_)));
    let tokens = tokens_of_alternatives(draft, rule, commands);
    if is_too_wide {
        let nothing = Node::choice(Vec::new(), rule.span);
        draft.declare(tokens[0], Matches::Expression(nothing), rule.span);
    } else if tokens.iter().all(|&token| token == tokens[0]) {
        let call = Node::atom(Atom::Name(rule.name), rule.name_span);
        draft.declare(tokens[0], Matches::Expression(call), rule.span);
    } else {
        for (alternative, token) in rule.alternatives.iter().zip(tokens) {
            draft.declare(token, Matches::Expression(alternative.clone()), rule.span);
        }
    }
}

/// For each alternative, the token that the parser gets from it, if any.
fn tokens_of_alternatives(
    draft: &mut Draft,
    rule: &Definition,
    commands: &[Command],
) -> Vec<Option<Word>> {
    let mut tokens = Vec::new();
    let mut start = rule.span.start;
    for (index, _) in rule.alternatives.iter().enumerate() {
        let end = rule.alternatives.get(index + 1).map_or(rule.span.end, |next| next.span.start);
        let own = within(commands, Span { start, end }, |command| command.span);
        tokens.push(run(draft, rule, own));
        start = end;
    }
    // ANTLR refuses `'a' | 'b' -> skip`, whose author surely means both alternatives.
    if let [earlier @ .., last] = rule.alternatives.as_slice()
        && let Some(first) = commands.first().filter(|it| !it.is_code && !earlier.is_empty())
        && first.span.start >= last.span.start
    {
        let doubt = Doubt::new("this command is for the whole rule", "it is for one alternative")
            .at(first.span)
            .with_message("this command follows one alternative, but is read as for all of them")
            .with_hint("put the alternatives in brackets, as ANTLR requires");
        draft.warnings.push(doubt);
        let token = tokens[earlier.len()];
        tokens.fill(token);
    }
    tokens
}

/// The token that is left after some commands. A later one overrides an earlier one of its kind.
fn run(draft: &mut Draft, rule: &Definition, commands: &[Command]) -> Option<Word> {
    const DEFAULT_CHANNEL: [&str; 3] = ["0", "DEFAULT_TOKEN_CHANNEL", "DEFAULT_CHANNEL"];
    let mut token = Some(rule.name);
    let mut is_hidden = false;
    for Command { name, argument, span, .. } in commands {
        match name.as_str() {
            "skip" => token = None,
            "more" => {
                token = None;
                draft.lexer_not_modelled(rule.name_span, "tokens that `more` joins");
            }
            "type" if argument.starts_with(char::is_uppercase) => {
                token = Some(draft.words.intern(argument));
            }
            "type" => draft.lexer_not_modelled(*span, "token types that have no name"),
            "channel" => is_hidden = !DEFAULT_CHANNEL.contains(&argument.as_str()),
            _ => {}
        }
    }
    token.filter(|_| !is_hidden)
}
