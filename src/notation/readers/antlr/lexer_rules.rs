//! Turns ANTLR's lexer rules into tokens.

use std::rc::Rc;

use super::commands::Command;
use super::modes::Modes;
use super::scan::Annotations;
use crate::grammar::{Doubt, ExprKind, Handling, Span, Switch};
use crate::notation::draft::{Atom, Declaration, Definition, Draft, Matches, Node, Word};
use crate::notation::lower::call_graph::only_atom;
use crate::notation::lower::characters::with_both_cases;
use crate::notation::syntax::token::Token;

pub(super) struct LexerRule<'a> {
    pub rule: Definition,
    /// The tokens from its colon to its semicolon.
    pub body: &'a [Token],
    pub is_fragment: bool,
}

pub(super) fn add(
    draft: &mut Draft,
    modes: &mut Modes,
    mut lexer_rule: LexerRule,
    annotations: &Annotations,
) {
    let span = lexer_rule.rule.span;
    let commands = within(&annotations.commands, span, |command| command.span);
    let own_option = within(&annotations.case_options, span, |&(span, _)| span).first();
    let ignores_case = own_option.map_or(draft.ignores_case, |&(_, ignores)| ignores);
    if !lexer_rule.is_fragment {
        add_alias(draft, &lexer_rule, commands);
    }
    adapt_atoms(draft, &mut lexer_rule.rule, ignores_case);
    if !lexer_rule.is_fragment {
        declare(draft, modes, &lexer_rule.rule, commands);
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

/// What comes of a match.
#[derive(Clone, PartialEq)]
struct Outcome {
    /// The token that the parser gets, if any.
    token: Option<Word>,
    handling: Handling,
}

/// Declares the rule as one token, or each alternative as its own where their commands differ.
fn declare(draft: &mut Draft, modes: &mut Modes, rule: &Definition, commands: &[Command]) {
    let outcomes = outcomes_of_alternatives(draft, modes, rule, commands);
    let call = [Node::atom(Atom::Name(rule.name), rule.name_span)];
    let is_uniform = outcomes.iter().all(|outcome| *outcome == outcomes[0]);
    let nodes = if is_uniform { &call[..] } else { &rule.alternatives };
    for (node, Outcome { token, handling }) in nodes.iter().zip(outcomes) {
        let plain = Declaration::new(token, Matches::Expression(node.clone()), rule.span);
        draft.declarations.push(Declaration { handling, ..plain });
    }
}

fn outcomes_of_alternatives(
    draft: &mut Draft,
    modes: &mut Modes,
    rule: &Definition,
    commands: &[Command],
) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    let mut start = rule.span.start;
    for (index, _) in rule.alternatives.iter().enumerate() {
        let end = rule.alternatives.get(index + 1).map_or(rule.span.end, |next| next.span.start);
        let own = within(commands, Span { start, end }, |command| command.span);
        outcomes.push(run(draft, modes, rule, own));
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
        let outcome = outcomes[earlier.len()].clone();
        outcomes.fill(outcome);
    }
    outcomes
}

/// What is left after some commands. Of `skip`, `more` and `type` the last one counts, and so does
/// the last channel.
fn run(draft: &mut Draft, modes: &mut Modes, rule: &Definition, commands: &[Command]) -> Outcome {
    const DEFAULT_CHANNEL: [&str; 3] = ["0", "DEFAULT_TOKEN_CHANNEL", "DEFAULT_CHANNEL"];
    let mut token = Some(rule.name);
    let mut handling = Handling { mode: modes.current, ..Handling::default() };
    for Command { name, argument, span, .. } in commands {
        match name.as_str() {
            "skip" | "more" => {
                token = None;
                handling.is_more = name == "more";
            }
            "type" if argument.starts_with(char::is_uppercase) => {
                token = Some(draft.words.intern(argument));
                handling.is_more = false;
            }
            "type" => draft.lexer_not_modelled(*span, "token types that have no name"),
            "channel" => handling.hides = Some(!DEFAULT_CHANNEL.contains(&argument.as_str())),
            "mode" => handling.switches.push(Switch::Set(modes.number(argument, *span))),
            "pushMode" => handling.switches.push(Switch::Push(modes.number(argument, *span))),
            "popMode" => handling.switches.push(Switch::Pop),
            _ => {}
        }
    }
    Outcome { token: token.filter(|_| handling.hides != Some(true)), handling }
}
