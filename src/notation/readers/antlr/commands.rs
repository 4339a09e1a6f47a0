//! What a lexer rule does with its text: the commands after `->`, and actions that do the same.

use crate::grammar::{Doubt, Span};
use crate::notation::draft::Draft;
use crate::notation::syntax::scan::{Scanner, is_name_char};

/// A command such as `skip` or `channel(HIDDEN)`.
pub(super) struct Command {
    pub name: String,
    /// Empty if it has none.
    pub argument: String,
    pub span: Span,
    /// It is a statement in an action, and so belongs to its own alternative alone.
    pub is_code: bool,
}

/// Takes the commands that follow a `->`.
pub(super) fn after_arrow(s: &mut Scanner) -> Vec<Command> {
    let mut commands = Vec::new();
    loop {
        skip_gaps(s);
        let start = s.at;
        let name = s.name(&[]).to_owned();
        let span = Span::new(start, s.at);
        let mut argument = String::new();
        skip_gaps(s);
        if s.eat("(") {
            skip_gaps(s);
            argument = s.name(&[]).to_owned();
            skip_gaps(s);
            s.eat(")");
            skip_gaps(s);
        }
        match name.as_str() {
            "skip" | "more" | "popMode" if argument.is_empty() => {}
            "type" | "channel" | "mode" | "pushMode" if !argument.is_empty() => {}
            _ => s.draft.error(
                s.span(),
                "this is no lexer command",
                "they are skip, more, popMode, type(T), channel(C), mode(M) and pushMode(M)",
            ),
        }
        commands.push(Command { name, argument, span, is_code: false });
        if !s.eat(",") {
            return commands;
        }
    }
}

fn skip_gaps(s: &mut Scanner) {
    s.take_while(char::is_whitespace);
    while s.c_comment() {
        s.take_while(char::is_whitespace);
    }
}

/// The commands that the statements of an action amount to, such as `skip();`.
///
/// One that may not run is left out, with a doubt. `is_optional` says that the action itself may not.
pub(super) fn in_action(
    draft: &mut Draft,
    code: &str,
    span: Span,
    is_optional: bool,
) -> Vec<Command> {
    const BRANCHES: [&str; 7] = ["if", "switch", "while", "for", "?", "&&", "||"];
    let words = code_words(code);
    let mut commands = Vec::new();
    for at in 0..words.len() {
        // A method of some other object is none of the lexer's.
        let is_foreign = match words[..at] {
            [.., owner, "."] | [.., owner, "-", ">"] => !["this", "self", "l"].contains(&owner),
            _ => false,
        };
        if !is_foreign && let Some((name, argument)) = statement(&words[at..]) {
            let name = name.to_owned();
            commands.push(Command { name, argument: argument.to_owned(), span, is_code: true });
        }
    }
    // Popping an empty stack of modes does nothing here, so a test for one changes nothing either.
    let is_guarded_pop = matches!(&commands[..], [only] if only.name == "popMode")
        && words.iter().any(|it| ["_modeStack", "modeStack", "ModeStack"].contains(it))
        && words.iter().filter(|it| BRANCHES.contains(it)).eq([&"if"]);
    let has_branches = !is_guarded_pop && words.iter().any(|it| BRANCHES.contains(it));
    if !commands.is_empty() && (is_optional || has_branches) {
        let doubt = Doubt::new("this action leaves its token alone", "it skips or changes it")
            .at(span)
            .with_message("this action may skip or change its token; it is read as never doing so")
            .with_hint("the verdict holds, but an input may be cut into other tokens");
        draft.warnings.push(doubt);
        draft.has_approximate_lexer = true;
        commands.clear();
    }
    commands
}

/// The command and its argument, if `words` start with a call or an assignment that is one.
fn statement<'a>(words: &[&'a str]) -> Option<(&'static str, &'a str)> {
    // The last name of `Token.HIDDEN_CHANNEL`.
    let value = |words: &[&'a str]| {
        let is_path = |word: &&&str| word.starts_with(is_name_char) || [".", ":"].contains(word);
        words.iter().take_while(is_path).last().copied()
    };
    match words {
        ["skip" | "Skip", "(", ")", ..] => Some(("skip", "")),
        ["more" | "More", "(", ")", ..] => Some(("more", "")),
        ["popMode" | "PopMode", "(", ")", ..] => Some(("popMode", "")),
        ["pushMode" | "PushMode", "(", rest @ ..] => Some(("pushMode", value(rest)?)),
        ["mode" | "Mode" | "setMode" | "SetMode", "(", rest @ ..] => Some(("mode", value(rest)?)),
        ["setChannel" | "SetChannel", "(", rest @ ..]
        | ["$", "channel", "=", rest @ ..]
        | ["_channel" | "Channel", "=", rest @ ..] => Some(("channel", value(rest)?)),
        ["setType" | "SetType", "(", rest @ ..]
        | ["$", "type", "=", rest @ ..]
        | ["_type", "=", rest @ ..] => Some(("type", value(rest)?)),
        _ => None,
    }
}

/// The names and signs of some code, without its strings and comments. A line end is a `;`.
fn code_words(mut code: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(c) = code.chars().next() {
        let through = |end: &str| code[2..].find(end).map_or(code.len(), |at| 2 + at + end.len());
        let length = match c {
            '/' if code.starts_with("//") => through("\n"),
            '/' if code.starts_with("/*") => through("*/"),
            '&' | '|' if code[1..].starts_with(c) => 2,
            '"' | '\'' => string_length(code, c),
            _ if is_name_char(c) => code.find(|c| !is_name_char(c)).unwrap_or(code.len()),
            _ => c.len_utf8(),
        };
        let (word, rest) = code.split_at(length);
        if word.ends_with('\n') {
            words.push(";");
        } else if !c.is_whitespace() && !word.starts_with("/*") {
            words.push(word);
        }
        code = rest;
    }
    words
}

fn string_length(code: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (at, c) in code.char_indices().skip(1) {
        if c == quote && !is_escaped {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    code.len()
}
