//! The tokens of a typed file. Whatever may be a terminal is kept, for later steps to decide.

use rustc_hash::FxHashSet;

use super::cleaned::Cleaned;
use super::comments::{Comment, Comments};
use super::labels::LONG_LABEL;
use crate::notation::detect::rule_heads::{ARROWS, CLOSING, OPENING, RuleHeads, sign};
use crate::notation::draft::{Draft, Word};
use crate::notation::readers::native;
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::literal::{Escapes, closers, looks_like_class};
use crate::notation::syntax::scan::{Scanner, is_name_char, is_space};
use crate::notation::syntax::token::{Kind, Token};

/// The characters that fonts and keyboards offer for ε.
const EPSILONS: &str = "εϵɛ𝜀𝜖𝛆𝜺єЄԐƐ";
/// The signs that may be operators.
const MARKS: &str = "|()[]{}*+?";
/// The terminals of several signs that are whole even with no space around them, longest first.
const COMPOUNDS: [&str; 20] = [
    "<<=", ">>=", "===", "!==", "==", "!=", "<=", ">=", "<>", "<<", ">>", "&&", "||", "++", "**",
    "+=", "-=", "*=", "/=", "--",
];

/// The tokens, and the comments that follow something on their lines.
pub(super) fn scan(
    draft: &mut Draft,
    text: &str,
    cleaned: Option<&Cleaned>,
    heads: &RuleHeads,
) -> (Vec<Token>, Vec<Comment>) {
    let text = cleaned.map_or(text, |cleaned| &cleaned.text);
    let mut scanner = Scanner::new(text, draft);
    scanner.origins = cleaned.map(|cleaned| cleaned.origins.as_slice());
    let has_classes = text.match_indices('[').any(|(at, _)| is_sure_class(&text[at..], heads));
    let mut comments = Comments::new(text, heads);
    let tokens = scanner.run(|s, c| {
        if comments.skip(s, c) {
            return s.comment_as_prose();
        }
        let is_class = c == '['
            && !s.draft.options.settles("[")
            && (is_sure_class(s.near(), heads) || has_classes && is_plain_class(s.near(), heads));
        Some(if is_class { s.class(Escapes::Lenient) } else { token(s, c, heads) })
    });
    (tokens, comments.within_rules)
}

fn token(s: &mut Scanner, c: char, heads: &RuleHeads) -> Kind {
    if let Some(kind) = phrase(s, c, heads) {
        return kind;
    }
    if is_name_char(c) {
        let word = s.primed_name(&['-']);
        let is_empty = EPSILONS.contains(s.taken()) && !s.draft.options.settles(s.taken());
        return if is_empty { Kind::Empty } else { Kind::Name(word) };
    }
    if let Some(kind) = angled(s, c, heads) {
        return kind;
    }
    let is_settled = s.draft.options.settles(c.encode_utf8(&mut [0; 4]));
    if !is_settled && let Some(kind) = special(s, c, heads) {
        return kind;
    }
    punctuation(s, c, heads)
}

/// Takes what a sign starts if it is more than punctuation: a quotation, a pattern, an operator.
fn special(s: &mut Scanner, c: char, heads: &RuleHeads) -> Option<Kind> {
    Some(match c {
        _ if closers(c).is_some() => quoted(s, c, heads),
        '%' if s.rest()[1..].starts_with(char::is_alphabetic) && native::is_directive(s.rest()) => {
            native::directive(s)
        }
        '/' if s.in_directive() || is_pattern(s.near()) => native::pattern(s),
        '#' => {
            let meant = s.hex_char()?;
            Kind::Literal(s.intern(&meant.to_string()))
        }
        '\\' if s.rest()[1..].starts_with(|next| MARKS.contains(next)) => {
            s.take(2);
            Kind::Stray(s.word())
        }
        '⊣' if s.eat("⊣") => Kind::End,
        '.' | '…' if s.eat_any(&["...", "..", "…"]) => Kind::Dots,
        '∣' | '│' | '｜' | '¦' => {
            s.take(c.len_utf8());
            Kind::Mark('|')
        }
        '∗' if s.eat("∗") => Kind::Mark('*'),
        '⁺' if s.eat("⁺") => Kind::Mark('+'),
        '∊' if s.eat("∊") => Kind::Empty,
        '^' if s.is_glued() && s.eat_any(&["^*", "^{*}", "^∗"]) => Kind::Mark('*'),
        '^' if s.is_glued() && s.eat_any(&["^+", "^{+}"]) => Kind::Mark('+'),
        // Word processors and typesetters turn a minus into these.
        '–' | '−' if sign(s.near()).is_none() => {
            s.take(c.len_utf8());
            Kind::Stray(s.intern("-"))
        }
        '{' if takes_counts(s, heads) => s.counts()?,
        _ => return None,
    })
}

/// Whether `line` starts with text between slashes that has a class or an escape such as `\d`.
fn is_pattern(line: &str) -> bool {
    if looks_like_class(&line[1..]) {
        return true;
    }
    let Some((inside, _)) = line[1..].split_once('/') else { return false };
    let has_escape =
        ["\\d", "\\w", "\\s", "\\S", "\\.", "\\p{"].iter().any(|it| inside.contains(it));
    let has_class = inside.match_indices('[').any(|(at, _)| looks_like_class(&inside[at..]));
    !inside.contains(is_space) && (has_escape || has_class)
}

fn is_sure_class(text: &str, heads: &RuleHeads) -> bool {
    looks_like_class(text) && !holds_rule(text, heads)
}

/// `[eE]`, `[+-]` or `[01]`, which is a class in a file that has others.
fn is_plain_class(text: &str, heads: &RuleHeads) -> bool {
    let Some((inside, _)) = text[1..].split_once(']') else { return false };
    let quote = inside.chars().next().and_then(closers);
    let is_quoted = quote.is_some_and(|quotes| inside.chars().skip(1).any(|c| quotes.contains(&c)));
    let has_both_cases = |c: char| {
        inside.contains(c.to_ascii_lowercase()) && inside.contains(c.to_ascii_uppercase())
    };
    inside.len() > 1
        && inside.is_ascii()
        && !is_quoted
        && !inside.contains([' ', '|', '['])
        && !holds_rule(text, heads)
        && (inside.contains('\\') || inside.chars().all(has_both_cases))
}

/// `[^factor]` is an optional power, and no class.
fn holds_rule(class: &str, heads: &RuleHeads) -> bool {
    let inside = class[1..].split(']').next().unwrap_or("");
    heads.names.contains(inside.trim_matches([' ', '^', '<', '>']))
}

/// After a bare word, braces around a number may as well be terminals.
fn takes_counts(s: &Scanner, heads: &RuleHeads) -> bool {
    let Some(last) = s.tokens.last() else { return false };
    let Kind::Name(word) = last.kind else { return last.is(')') || last.atom().is_some() };
    let name = &s.draft.words[word];
    name.len() > 1 && heads.names.contains(name)
}

/// Takes an alternative that is said in words: `(empty)`, or ISO 14977's `? any letter ?`.
fn phrase(s: &mut Scanner, c: char, heads: &RuleHeads) -> Option<Kind> {
    const EMPTY: [&str; 5] = ["\\e", "(empty)", "(epsilon)", "empty string", "(empty string)"];
    if !"(e?\\".contains(c) || !s.tokens.last().is_some_and(|last| last.defines() || last.is('|')) {
        return None;
    }
    let text = s.near().split('|').next()?.trim_end().trim_end_matches([';', '.']).trim_end();
    let kind = if EMPTY.contains(&text) && !heads.names.contains("empty") {
        Kind::Empty
    } else {
        let words: Vec<_> = text.strip_prefix('?')?.strip_suffix('?')?.split_whitespace().collect();
        let mut names = text.split(|c| !is_name_char(c) && c != '-');
        let is_prose = names.any(|name| name.len() > 2 && !heads.names.contains(name));
        if !is_prose || s.draft.options.settles("?") {
            return None;
        }
        Kind::Prose(s.intern(&format!("? {} ?", words.join(" "))))
    };
    s.take(text.len());
    Some(kind)
}

/// Takes an arrow, an operator, or a terminal of one or more signs.
fn punctuation(s: &mut Scanner, c: char, heads: &RuleHeads) -> Kind {
    let line = s.near();
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{}|'\"`;,_#".contains(c);
    let run = &line[..line.find(|c| !is_sign(c)).unwrap_or(line.len())];
    // A full stop at the end of a line may end the rule.
    let ends_line = line[run.len()..].trim().is_empty();
    let run = run.strip_suffix('.').filter(|it| ends_line && !it.ends_with('.')).unwrap_or(run);
    let is_after_name = follows_first_name(s);
    if !is_after_name && let Some(named) = named_sign(s, run) {
        s.take(named);
        return if named == 1 && MARKS.contains(c) { Kind::Mark(c) } else { Kind::Stray(s.word()) };
    }
    if let Some(arrow) = defining_sign(line, run, heads, is_after_name || s.starts_line()) {
        s.take(arrow.len());
        return Kind::Define(s.word());
    }
    let length = match COMPOUNDS.iter().find(|compound| line.starts_with(**compound)) {
        _ if run.len() > 1 && stands_apart(s, run.len()) => run.len(),
        _ if line.starts_with("|=") && stands_apart(s, 2) || line.starts_with("$$") => 2,
        Some(compound) if !heads.is_angled || !compound.ends_with('<') => compound.len(),
        _ => return s.mark(c, MARKS),
    };
    s.take(length);
    Kind::Stray(s.word())
}

/// Whether the last token is a name, and no arrow or bar has come before it on its line.
fn follows_first_name(s: &Scanner) -> bool {
    let recent = || s.tokens.iter().rev().take(LONG_LABEL + 1);
    let Some(before) = recent().position(Token::starts_line) else { return false };
    recent().next().is_some_and(|last| last.name().is_some())
        && !recent().take(before + 1).any(|token| token.defines() || token.is('|'))
}

fn stands_apart(s: &Scanner, length: usize) -> bool {
    !s.is_glued() && s.rest()[length..].chars().next().is_none_or(is_space)
}

/// The length of the sign here that the user has named. An arrow that starts a line stays whole,
/// and so does a longer sign, such as this `run`, that has space around it and some unnamed part.
fn named_sign(s: &Scanner, run: &str) -> Option<usize> {
    let length = s.named_sign()?.len();
    let arrow = sign(s.rest()).map_or(0, str::len);
    let longest = run.len().max(arrow);
    let is_named = |c: char| s.draft.options.settles(&c.to_string());
    let is_partly_unnamed = longest > length && !s.rest()[..longest].chars().all(is_named);
    let stays_whole = arrow > 0 && s.starts_line() || is_partly_unnamed && stands_apart(s, longest);
    (!stays_whole).then_some(length)
}

/// The arrow or other defining sign that `line` starts with. `run` is its first run of signs.
fn defining_sign(
    line: &str,
    run: &str,
    heads: &RuleHeads,
    may_define: bool,
) -> Option<&'static str> {
    let found = sign(line).filter(|&found| found != "- >" || heads.sign == found);
    if found.is_some_and(|found| ARROWS.contains(&found)) {
        return found;
    }
    // With its own sign, a file may write E=-E and E::=E.
    let own = heads.sign;
    let runs_into_body = run.len() > own.len() && !line[run.len()..].starts_with(is_space);
    if may_define
        && !own.is_empty()
        && line.starts_with(own)
        && (found == Some(own) || runs_into_body || heads.short_sign == Some(own))
    {
        return Some(own);
    }
    let starts_compound = COMPOUNDS.iter().any(|compound| line.starts_with(compound));
    found.filter(|&found| {
        found == run || !found.is_ascii() || found == ":=" || found.len() == 1 && !starts_compound
    })
}

/// A name in angle brackets, unless the brackets are terminals, as in `S -> <S>S`.
fn angled(s: &mut Scanner, open: char, heads: &RuleHeads) -> Option<Kind> {
    let close = CLOSING[OPENING.iter().position(|&c| c == open)?];
    let (inside, _) = s.near()[open.len_utf8()..].split_once(close)?;
    let name = inside.split_whitespace().collect::<Vec<_>>().join(" ").replace(['’', '′'], "'");
    let is_words = name.chars().all(|c| is_name_char(c) || " -".contains(c));
    let is_tight = heads.is_padded && name.starts_with(is_name_char) && is_words
        || inside.starts_with(is_name_char)
            && !inside.ends_with(is_space)
            && !inside.contains(['<', '|'])
            && !inside.ends_with(['-', '=']);
    let has_rule = heads.names.contains(inside.trim());
    let is_prose = is_tight && !heads.is_angled && !has_rule && name.split(' ').count() > 3;
    let is_name = match (heads.is_angled, has_rule) {
        (true, true) => true,
        _ if s.draft.options.settles("<") => false,
        (true, false) => is_tight,
        (false, true) => is_tight && name.len() > 2 && !s.is_glued(),
        (false, false) => {
            let holds_rule = name.split(' ').any(|word| heads.names.contains(word));
            is_prose || is_tight && name.len() > 1 && is_words && !holds_rule
        }
    };
    if !is_name {
        return None;
    }
    s.take(open.len_utf8() + inside.len() + close.len_utf8());
    Some(match name {
        _ if is_prose => Kind::Prose(s.intern(&format!("<{name}>"))),
        _ if EPSILONS.contains(&name) => Kind::Empty,
        _ => Kind::Angled(s.intern(&name)),
    })
}

/// A quote is itself a terminal where it has no partner, or where the pair holds symbols.
fn quoted(s: &mut Scanner, open: char, heads: &RuleHeads) -> Kind {
    if s.eat("```") {
        return Kind::Stray(s.word());
    }
    let after = &s.near()[open.len_utf8()..];
    // A word processor may have curled just one quote of the pair.
    let inside = after.split(['"', '“', '”', ' ']).next().unwrap_or("");
    if open == '"' && !inside.is_empty() && after[inside.len()..].starts_with('”') {
        s.take(1 + inside.len() + '”'.len_utf8());
        return Kind::Literal(s.intern(inside));
    }
    if after.contains(closers(open).unwrap_or(&[])) {
        match s.quoted(open, Escapes::Lenient) {
            Kind::Literal(word) if !holds_symbols(&s.draft.words[word], heads) => {
                return Kind::Literal(word);
            }
            Kind::Empty => return Kind::Empty,
            _ => {}
        }
    }
    s.at = s.start + open.len_utf8();
    Kind::Stray(s.word())
}

/// Whether the text between two quotes is a part of the rule, as in `" chars "`.
fn holds_symbols(text: &str, heads: &RuleHeads) -> bool {
    let angled = || text.split('<').skip(1).filter_map(|after| after.split_once('>'));
    let is_padded = text.starts_with(' ') && text.ends_with(' ');
    is_padded && (heads.names.contains(text.trim()) || text == " | ")
        || heads.is_angled
            && (angled().count() > 1 || angled().any(|(name, _)| heads.names.contains(name)))
}

/// Whether the only quotes stand around rule names with spaces, as in `string -> " chars "`.
pub(super) fn quotes_a_rule(draft: &Draft, tokens: &[Token]) -> bool {
    let padded_word = |token: &Token| {
        let Kind::Literal(word) = token.kind else { return None };
        draft.words.find(draft.words[word].strip_prefix(' ')?.strip_suffix(' ')?)
    };
    let mut quoted = tokens.iter().filter(|token| token.is_literal()).map(padded_word).peekable();
    if !matches!(quoted.peek(), Some(Some(_))) {
        return false;
    }
    let names: FxHashSet<Word> =
        tokens.windows(2).filter(|pair| is_head(pair)).filter_map(|pair| pair[0].name()).collect();
    quoted.all(|word| word.is_some_and(|word| names.contains(&word)))
}
