//! Splits a grammar into rules of syntax and rules that spell tokens, or has it read character by
//! character.

use super::aliases::separate_literals;
use super::call_graph::{Names, calls, defined, drop_unused, only_atom, reachable};
use super::characters::contains;
use super::token_guess::{blank_rules, guess_token_rules};
use crate::grammar::{ExprKind, Span};
use crate::notation::draft::{Atom, Definition, Draft, Matches, Node, Word, only_char};
use crate::notation::{ReadOptions, Symbols, listed};

/// Decides whether the terminals of a grammar are tokens, literals or characters.
///
/// With `spaces_count`, a grammar that has classes and no tokens must spell its own white space,
/// as the XML specification's does.
pub(in crate::notation) fn settle(draft: &mut Draft, options: &ReadOptions, spaces_count: bool) {
    if draft.rules.is_empty() || !draft.errors.is_empty() {
        return;
    }
    if let Some(word) = options.start.as_ref().and_then(|name| draft.words.find(name)) {
        draft.start = Some((word, Span::default()));
    }
    if options.symbols == Some(Symbols::Letters) {
        let syntax = defined(&draft.rules);
        draft.rules.extend(draft.lexical.drain(..).filter(|rule| !syntax.contains(&rule.name)));
    }
    if !draft.lexical.is_empty() {
        declare_tokens(draft);
        return;
    }
    if !draft.declarations.is_empty() {
        return;
    }
    if options.symbols.is_none()
        && let Some(tokens) = guess_token_rules(draft)
    {
        move_to_lexical(draft, &tokens);
        let declared = declare_tokens(draft);
        let names = listed(declared.iter().map(|&word| &draft.words[word]));
        draft.reading += &format!(", with token rules {names}");
        draft.has_guessed_tokens = true;
    } else {
        choose_literals_or_characters(draft, options.symbols, spaces_count);
    }
}

fn choose_literals_or_characters(draft: &mut Draft, symbols: Option<Symbols>, spaces_count: bool) {
    draft.by_character |= match symbols {
        Some(symbols) => symbols == Symbols::Letters,
        None => draft.has_classes() && (spaces_count || !has_bare_words(draft)),
    };
    let spells_space = draft.mentions(|atom| match atom {
        Atom::Literal(word) => &draft.words[*word] == " ",
        Atom::Class(class) => contains(class, ' '),
        _ => false,
    });
    draft.keeps_white_space |= spells_space || draft.by_character && spaces_count;
}

/// Whether some terminal is a bare word, which a grammar over characters would have spelled.
fn has_bare_words(draft: &Draft) -> bool {
    let rules = defined(&draft.rules);
    let is_bare_word = |name| !rules.contains(&name) && only_char(&draft.words[name]).is_none();
    draft.mentions(|atom| atom.name().is_some_and(is_bare_word))
}

/// Moves the `tokens` out of the syntax. A helper such as `sign = "+" | "-"` may serve both.
fn move_to_lexical(draft: &mut Draft, tokens: &Names) {
    let parts = reachable(&draft.rules, tokens.iter().copied());
    draft.lexical = draft.rules.iter().filter(|rule| parts.contains(&rule.name)).cloned().collect();
    draft.rules.retain(|rule| !tokens.contains(&rule.name));
    drop_unused(&mut draft.rules, &parts);
}

/// Declares a token for each lexical rule that the syntax uses, and returns their names.
/// An unused rule that is named as a comment is skipped in the input.
fn declare_tokens(draft: &mut Draft) -> Vec<Word> {
    let syntax = defined(&draft.rules);
    let used: Names =
        draft.rules.iter().flat_map(calls).filter(|name| !syntax.contains(name)).collect();
    let blank = blank_rules(draft, &draft.lexical);
    let lexical = std::mem::take(&mut draft.lexical);
    let mut undeclared = used.clone();
    let mut declared = Vec::new();
    let mut end_markers = Names::default();
    let mut comments = Vec::new();
    for rule in &lexical {
        if matches!(only_atom(rule), Some(Atom::End)) {
            end_markers.insert(rule.name);
        } else if undeclared.remove(&rule.name) {
            if let Some(&Atom::Literal(word)) = only_atom(rule) {
                draft.aliases.entry(word).or_insert(rule.name);
            }
            draft.keeps_white_space |= blank.contains(&rule.name);
            draft.declare(Some(rule.name), call_of(rule), rule.span);
            declared.push(rule.name);
        } else if !used.contains(&rule.name)
            && draft.words[rule.name].to_lowercase().ends_with("comment")
        {
            comments.push(rule);
        }
    }
    skip_comments(draft, &comments);
    draft.lexical = lexical;
    for rule in &mut draft.rules {
        rule.change_atoms(|node| {
            if matches!(&node.kind, ExprKind::Symbol(Atom::Name(it)) if end_markers.contains(it)) {
                node.kind = ExprKind::Symbol(Atom::End);
            }
        });
    }
    separate_literals(draft);
    declared
}

/// Skips the `comments` and white space, unless the file has its own idea of what to skip.
fn skip_comments(draft: &mut Draft, comments: &[&Definition]) {
    let skips_already = draft.declarations.iter().any(|it| it.token.is_none());
    if comments.is_empty() || draft.keeps_white_space || skips_already {
        return;
    }
    draft.skip(r"\s+", Span::default());
    for rule in comments {
        draft.declare(None, call_of(rule), rule.span);
    }
}

fn call_of(rule: &Definition) -> Matches {
    Matches::Expression(Node::atom(Atom::Name(rule.name), rule.name_span))
}
