//! The tokens of a typed file. Whatever may be a terminal is kept, for later steps to decide.

use rustc_hash::FxHashSet;

use super::latex::Cleaned;
use super::layout::LABEL;
use crate::grammar::Span;
use crate::notation::detect::survey::{ARROWS, CLOSING, OPENING, Survey, sign};
use crate::notation::draft::{Draft, Word, Words};
use crate::notation::readers::native;
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::literal::{Escapes, closers, looks_like_class};
use crate::notation::syntax::scan::{Scanner, is_name_char, is_space};
use crate::notation::syntax::token::{Kind, Token};

/// The characters that fonts and keyboards offer for ε.
const EPSILONS: &str = "εϵɛ𝜀𝜖𝛆𝜺єЄԐƐ";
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
    survey: &Survey,
) -> (Vec<Token>, Vec<Span>) {
    let text = cleaned.map_or(text, |cleaned| &cleaned.text);
    let mut scanner = Scanner::new(text, draft);
    scanner.origins = cleaned.map(|cleaned| cleaned.origins.as_slice());
    let last_closers = [text.rfind("*)"), text.rfind("*/")];
    let has_classes = text
        .match_indices('[')
        .any(|(at, _)| looks_like_class(&text[at..]) && !holds_rule(&text[at..], survey));
    let mut comments = Vec::new();
    let tokens = scanner.run(|s, c| {
        if is_line_comment(s, c) || is_remark(s, c, survey) {
            s.take_while(|c| c != '\n');
            comments.extend((!s.starts_line()).then(|| s.span()));
            return None;
        }
        let [pascal, c_style] =
            last_closers.map(|close| close.is_some_and(|close| close > s.at + 1));
        if pascal && is_pascal_comment(s, survey) && s.block_comment("(*", "*)")
            || c_style && s.block_comment("/*", "*/")
        {
            return s.comment_as_prose();
        }
        if c == '[' && has_classes && is_plain_class(s.near(), survey) {
            return Some(s.class(Escapes::Lenient));
        }
        Some(token(s, c, survey))
    });
    (tokens, comments)
}

fn is_line_comment(s: &Scanner, c: char) -> bool {
    if !"#/;%-".contains(c) {
        return false;
    }
    let line = s.near();
    let after = line.trim_start_matches(c);
    let is_alone = after.trim_start().chars().next().is_none_or(|next| "|;,.".contains(next));
    let follows_operand = s.tokens.last().is_some_and(|last| !last.defines() && !last.is('|'));
    match c {
        '#' if line.starts_with("#x") && line[2..].starts_with(|c: char| c.is_ascii_hexdigit()) => {
            false
        }
        '#' if s.starts_line() => true,
        '#' => !s.is_glued() && !is_alone && (follows_operand || after.starts_with(is_space)),
        '/' => {
            line.starts_with("//")
                && (s.starts_line() || !is_alone && (!s.is_glued() || after.starts_with(is_space)))
        }
        '-' => s.starts_line() && line.starts_with("--") && !after.starts_with('>'),
        _ => {
            s.starts_line()
                && after.starts_with(is_space)
                && !is_alone
                && (c == '%' || s.text[..s.at].ends_with('\n') || s.at == 0)
        }
    }
}

/// Words after `--`, or after a `;` that stands well apart, none of which is an operator.
fn is_remark(s: &Scanner, c: char, survey: &Survey) -> bool {
    let (opener, least_words) = match c {
        '-' if !s.is_glued() => ("--", 2),
        ';' if s.text[..s.at].ends_with("  ") || s.text[..s.at].ends_with('\t') => (";", 1),
        _ => return false,
    };
    let Some(after) = s.near().strip_prefix(opener) else { return false };
    let after = after.trim_start_matches(c);
    let is_word = |word: &str| {
        word.len() > 3 && word.chars().all(char::is_alphabetic) && !survey.names.contains(word)
    };
    !s.starts_line()
        && s.tokens.last().is_some_and(Token::ends_operand)
        && after.strip_prefix(' ').is_some_and(|text| text.starts_with(char::is_alphabetic))
        && !after.contains(['|', '<', '>', '=', '→', ';', '{', '}'])
        && after.split_whitespace().count() >= least_words
        && after.split_whitespace().any(is_word)
        && (c == '-'
            || !after.contains(':')
                && !after.split_whitespace().any(|word| survey.names.contains(word)))
}

/// In `T -> F (* F)*` the bracket opens a group.
fn is_pascal_comment(s: &Scanner, survey: &Survey) -> bool {
    let Some(after) = s.rest().strip_prefix("(*") else { return false };
    let is_signs = after.trim_start().starts_with(['|', ')']);
    !is_signs
        && (s.starts_line()
            || !ARROWS.contains(&survey.sign)
            || s.near().contains(" *)")
            || !s.near().contains(')'))
}

fn token(s: &mut Scanner, c: char, survey: &Survey) -> Kind {
    if let Some(kind) = phrase(s, c, survey) {
        return kind;
    }
    if is_name_char(c) {
        let word = s.primed_name(&['-']);
        return if EPSILONS.contains(s.taken()) { Kind::Empty } else { Kind::Name(word) };
    }
    if let Some(kind) = angled(s, c, survey) {
        return kind;
    }
    match c {
        _ if closers(c).is_some() => quoted(s, c, survey),
        '%' if s.rest()[1..].starts_with(char::is_alphabetic) && native::is_directive(s.rest()) => {
            native::directive(s)
        }
        '/' if s.in_directive()
            || s.rest().starts_with("/[") && looks_like_class(&s.near()[1..]) =>
        {
            native::pattern(s)
        }
        '[' if looks_like_class(s.near()) && !holds_rule(s.near(), survey) => {
            s.class(Escapes::Lenient)
        }
        '#' if s.rest().starts_with("#x") => match s.hex_char() {
            Some(c) => Kind::Literal(s.intern(&c.to_string())),
            None => s.mark(c, ""),
        },
        '⊣' if s.eat("⊣") => Kind::End,
        '.' | '…' if s.eat_any(&["...", "..", "…"]) => Kind::Dots,
        '∣' | '│' | '｜' | '¦' => {
            s.at += c.len_utf8();
            Kind::Mark('|')
        }
        '∗' if s.eat("∗") => Kind::Mark('*'),
        '⁺' if s.eat("⁺") => Kind::Mark('+'),
        '∊' if s.eat("∊") => Kind::Empty,
        '^' if s.is_glued() && s.eat_any(&["^*", "^{*}", "^∗"]) => Kind::Mark('*'),
        '^' if s.is_glued() && s.eat_any(&["^+", "^{+}"]) => Kind::Mark('+'),
        // Word processors and typesetters turn a minus into these.
        '–' | '−' if sign(s.near()).is_none() => {
            s.at += c.len_utf8();
            Kind::Stray(s.intern("-"))
        }
        '{' if s.tokens.last().is_some_and(|last| takes_counts(last, &s.draft.words, survey)) => {
            s.counts().unwrap_or_else(|| s.mark(c, "{"))
        }
        _ => punctuation(s, c, survey),
    }
}

/// `[eE]`, `[+-]` or `[01]`, which is a class in a file that has others.
fn is_plain_class(text: &str, survey: &Survey) -> bool {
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
        && !holds_rule(text, survey)
        && (inside.contains('\\') || inside.chars().all(has_both_cases))
}

/// `[^factor]` is an optional power, and no class.
fn holds_rule(class: &str, survey: &Survey) -> bool {
    let inside = class[1..].split(']').next().unwrap_or("");
    survey.names.contains(inside.trim_matches([' ', '^', '<', '>']))
}

/// After a bare word, braces around a number may as well be terminals.
fn takes_counts(token: &Token, words: &Words, survey: &Survey) -> bool {
    match token.kind {
        Kind::Name(word) => words[word].len() > 1 && survey.names.contains(&words[word]),
        _ => token.is(')') || token.atom().is_some(),
    }
}

/// Takes an alternative that is said in words: `(empty)`, or ISO 14977's `? any letter ?`.
fn phrase(s: &mut Scanner, c: char, survey: &Survey) -> Option<Kind> {
    if !"(e?".contains(c) || !s.tokens.last().is_some_and(|last| last.defines() || last.is('|')) {
        return None;
    }
    let text = s.near().split('|').next()?.trim_end().trim_end_matches([';', '.']).trim_end();
    let kind = if ["(empty)", "(epsilon)", "empty string", "(empty string)"].contains(&text) {
        (!survey.names.contains("empty")).then_some(Kind::Empty)?
    } else {
        let words: Vec<_> = text.strip_prefix('?')?.strip_suffix('?')?.split_whitespace().collect();
        words.iter().find(|word| word.len() > 2 && !survey.names.contains(*word))?;
        Kind::Prose(s.intern(&format!("? {} ?", words.join(" "))))
    };
    s.at += text.len();
    Some(kind)
}

fn punctuation(s: &mut Scanner, c: char, survey: &Survey) -> Kind {
    let line = s.near();
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{}|'\"`;,_#".contains(c);
    let run = &line[..line.find(|c| !is_sign(c)).unwrap_or(line.len())];
    // A label such as (12) may stand before the name.
    let label = s.tokens.iter().rev().take(LABEL + 1).position(Token::starts_line);
    let follows_name = s.tokens.last().is_some_and(|last| last.name().is_some())
        && label.is_some_and(|length| !s.tokens.iter().rev().take(length + 1).any(Token::defines));
    // With its own sign, a file may write E=-E and E::=E.
    let own = Some(survey.sign).filter(|own| {
        !own.is_empty() && line.starts_with(own) && (follows_name || s.starts_line())
    });
    let found = sign(line).filter(|&found| found != "- >" || survey.sign == found);
    let arrow = found.filter(|found| ARROWS.contains(found)).or(own.filter(|&own| {
        found == Some(own) || run.len() > own.len() && !line[run.len()..].starts_with(is_space)
    }));
    if let Some(arrow) = arrow.or(found.filter(|&found| {
        found == run
            || !found.is_ascii()
            || found == ":="
            || found.len() == 1 && !COMPOUNDS.iter().any(|compound| line.starts_with(compound))
    })) {
        s.take(arrow.len());
        return Kind::Define(s.word());
    }
    let stands_apart =
        |length: usize| !s.is_glued() && line[length..].chars().next().is_none_or(is_space);
    let length = match COMPOUNDS.iter().find(|compound| line.starts_with(**compound)) {
        _ if run.len() > 1 && stands_apart(run.len()) => run.len(),
        _ if line.starts_with("|=") && stands_apart(2) || line.starts_with("$$") => 2,
        Some(compound) if !survey.is_angled || !compound.ends_with('<') => compound.len(),
        _ => return s.mark(c, "|()[]{}*+?"),
    };
    s.take(length);
    Kind::Stray(s.word())
}

/// A name in angle brackets, unless the brackets are terminals, as in `S -> <S>S`.
fn angled(s: &mut Scanner, open: char, survey: &Survey) -> Option<Kind> {
    let close = CLOSING[OPENING.iter().position(|&c| c == open)?];
    let (inside, _) = s.near()[open.len_utf8()..].split_once(close)?;
    let name = inside.split_whitespace().collect::<Vec<_>>().join(" ").replace(['’', '′'], "'");
    let is_padded = survey.is_padded
        && name.starts_with(is_name_char)
        && name.chars().all(|c| is_name_char(c) || " -".contains(c));
    let is_tight = is_padded
        || inside.starts_with(is_name_char)
            && !inside.ends_with(is_space)
            && !inside.contains(['<', '|'])
            && !inside.ends_with(['-', '=']);
    if is_tight
        && !survey.is_angled
        && name.split(' ').count() > 3
        && !survey.names.contains(inside)
    {
        s.at += open.len_utf8() + inside.len() + close.len_utf8();
        return Some(Kind::Prose(s.intern(&format!("<{name}>"))));
    }
    let is_name = match survey.names.contains(inside.trim()) {
        true => survey.is_angled || is_tight && name.len() > 2 && !s.is_glued(),
        false => {
            is_tight
                && (survey.is_angled
                    || name.len() > 1
                        && name.chars().all(|c| is_name_char(c) || " -".contains(c))
                        && !name.split(' ').any(|word| survey.names.contains(word)))
        }
    };
    is_name.then(|| {
        s.at += open.len_utf8() + inside.len() + close.len_utf8();
        if EPSILONS.contains(&name) { Kind::Empty } else { Kind::Angled(s.intern(&name)) }
    })
}

/// A quote is itself a terminal where it has no partner, or where the pair holds symbols.
fn quoted(s: &mut Scanner, open: char, survey: &Survey) -> Kind {
    let is_fence = s.rest().starts_with("```");
    let is_closed = s.near()[open.len_utf8()..].contains(closers(open).unwrap_or(&[]));
    // A word processor may have curled just one quote of the pair.
    let inside = s.near()[open.len_utf8()..].split(['"', '“', '”', ' ']).next().unwrap_or("");
    if open == '"' && !inside.is_empty() && s.rest()[1 + inside.len()..].starts_with('”') {
        s.at += 1 + inside.len() + '”'.len_utf8();
        return Kind::Literal(s.intern(inside));
    }
    let kind = if is_closed && !is_fence { s.quoted(open, Escapes::Lenient) } else { Kind::Any };
    let holds_symbols = |text: &str| {
        let mut angled = text.split('<').skip(1).filter_map(|after| after.split_once('>'));
        let is_padded = text.starts_with(' ') && text.ends_with(' ');
        is_padded && (survey.names.contains(text.trim()) || text.trim() == "|" && text.len() == 3)
            || survey.is_angled
                && (angled.clone().count() > 1
                    || angled.any(|(name, _)| survey.names.contains(name)))
    };
    match kind {
        Kind::Literal(word) if !holds_symbols(&s.draft.words[word]) => kind,
        Kind::Empty => kind,
        _ => {
            s.at = s.start + if is_fence { 3 } else { open.len_utf8() };
            Kind::Stray(s.word())
        }
    }
}

/// Whether the only quotes stand around rule names with spaces, as in `string -> " chars "`.
pub(super) fn quotes_a_rule(draft: &Draft, tokens: &[Token]) -> bool {
    let mut quoted = tokens
        .iter()
        .filter_map(|token| {
            if let Kind::Literal(word) = token.kind { Some(&draft.words[word]) } else { None }
        })
        .peekable();
    let padded = |text: &str| draft.words.find(text.strip_prefix(' ')?.strip_suffix(' ')?);
    if quoted.peek().is_none_or(|text| padded(text).is_none()) {
        return false;
    }
    let names: FxHashSet<Word> =
        tokens.windows(2).filter(|pair| is_head(pair)).filter_map(|pair| pair[0].name()).collect();
    quoted.all(|text| padded(text).is_some_and(|word| names.contains(&word)))
}
