//! Tells a file's notation from its content, with its extension as a hint.

use super::literal::{closers, looks_like_class};
use super::scan::{is_name_char, prefix};
use super::survey::Survey;

/// How much of a large file shows its notation.
const SAMPLE: usize = 200_000;
/// What stands for a quoted terminal and for a character class in a skeleton.
const QUOTED: char = '"';
const CLASS: char = '§';

/// The notation's name, or `None` for the family of typed files, which has its own evidence.
pub(super) fn notation(name: &str, text: &str) -> Option<&'static str> {
    let extension =
        name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase());
    let lines = || text.lines().map(str::trim);
    let sample = prefix(text, SAMPLE);
    let survey = Survey::of(sample);
    let bones = skeleton(sample, false);
    let words = || bones.split(|c: char| c.is_whitespace()).filter(|word| !word.is_empty());
    let opening: String = words().take(3).collect::<Vec<_>>().join(" ");
    if opening.replace(' ', "").starts_with("mnet{")
        || opening.starts_with("machine ") && opening.contains('{') && bones.contains("state")
    {
        return Some("mnet");
    }
    if bones.lines().any(declares_grammar) {
        return Some("antlr");
    }
    if has_yacc_rules(text, extension.starts_with('y')) {
        return Some("yacc");
    }
    if words().any(|word| word == "COMPILER") && lines().any(|line| line.starts_with("PRODUCTIONS"))
    {
        return Some("coco");
    }
    let has_line = |start: &str| bones.lines().any(|line| line.trim_start().starts_with(start));
    match (survey.sign, extension.as_str()) {
        (":", "g4" | "g") => Some("antlr"),
        (":", "y" | "yy" | "ypp" | "yacc") => Some("yacc"),
        (":", _)
            if has_line("fragment ")
                || bones.contains("-> skip")
                || bones.contains("-> channel") =>
        {
            Some("antlr")
        }
        (":", _)
            if has_line("%left") || has_line("%right") || has_line("%{") || has_line("%union") =>
        {
            Some("yacc")
        }
        ("", "mnet") => Some("mnet"),
        _ if survey.is_angled => None,
        ("=" | "::=" | ":=", _) if is_abnf(sample, &survey, &bones, extension == "abnf") => {
            Some("abnf")
        }
        ("::=", _) if is_w3c(sample, &bones, &survey) => Some("w3c"),
        ("=" | "::=" | ":=", _) if is_iso(&bones, &survey, extension.contains("iso")) => {
            Some("iso")
        }
        _ => None,
    }
}

/// Whether a line `%%` is followed by a name and a colon.
fn has_yacc_rules(text: &str, is_hinted: bool) -> bool {
    let mut marks = text
        .match_indices("%%")
        .filter(|(at, _)| *at == 0 || text[..*at].trim_end_matches([' ', '\t']).ends_with('\n'));
    marks.next().is_some_and(|(at, _)| {
        let rules = skeleton(prefix(&text[at + 2..], SAMPLE), false);
        let is_head = |(name, after): (&str, &str)| {
            !name.contains(['>', '→', '=']) && !after.starts_with([':', '='])
        };
        is_hinted || rules.split_once(':').is_some_and(is_head)
    })
}

fn declares_grammar(line: &str) -> bool {
    let Some((header, _)) = line.split_once(';') else { return false };
    let words: Vec<&str> = header.split_whitespace().collect();
    matches!(words[..], ["grammar", name] | ["lexer" | "parser", "grammar", name] if name.chars().all(is_name_char))
}

/// The text without its comments, and with one sign for each quoted terminal and each class.
fn skeleton(text: &str, is_abnf: bool) -> String {
    let (mut bones, mut rest) = (String::new(), text);
    let last_close = text.rfind("*)").map_or(usize::MAX, |at| text.len() - at);
    while let Some(c) = rest.chars().next() {
        let after = &rest[c.len_utf8()..];
        let past = |end: &str| rest.find(end).map_or("", |at| &rest[at + end.len()..]);
        let line_end = || &rest[rest.find('\n').unwrap_or(rest.len())..];
        let quote =
            closers(c).filter(|_| !bones.ends_with(is_name_char) || c == '"').and_then(|closers| {
                let mut inside = after.char_indices().take(200).take_while(|&(_, c)| c != '\n');
                let (at, close) = inside.find(|(at, c)| {
                    closers.contains(c) && (*at > 0 || !after[c.len_utf8()..].starts_with(closers))
                })?;
                Some(&after[at + close.len_utf8()..])
            });
        let (kept, next) = match (c, quote) {
            (_, Some(next)) => (QUOTED, next),
            (';', _) if is_abnf => (' ', line_end()),
            _ if is_abnf => (c, after),
            ('/', _) if after.starts_with('*') => (' ', past("*/")),
            ('(', _) if after.starts_with('*') && rest.len() > last_close => (' ', past("*)")),
            ('/', _) if after.starts_with('/') => (' ', line_end()),
            ('#', _) if !after.starts_with('x') => (' ', line_end()),
            ('[', _) if looks_like_class(rest) => (CLASS, past("]")),
            _ => (c, after),
        };
        bones.push(kept);
        rest = next;
    }
    bones
}

/// Whether most rules end with a semicolon or a full stop.
fn is_terminated(bones: &str, survey: &Survey) -> bool {
    bones.lines().filter(|line| line.trim_end().ends_with([';', '.'])).count() * 2 > survey.rules
}

fn is_abnf(text: &str, survey: &Survey, plain: &str, is_hinted: bool) -> bool {
    let bones = skeleton(text, true);
    let has_values = bones.split('%').skip(1).any(|after| matches!(after.as_bytes(), [b'x' | b'd' | b'b', digit, ..] if digit.is_ascii_hexdigit()));
    let rules =
        || bones.lines().filter(|line| line.contains('=') || line.trim_start().starts_with('/'));
    let has_prefix = rules()
        .flat_map(str::split_whitespace)
        .map(|word| word.trim_start_matches(['(', '[']))
        .any(|word| {
            let operand =
                word.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(['*', '#']);
            operand.is_some_and(|operand| {
                operand.starts_with(|c: char| c.is_alphanumeric() || "([\"".contains(c))
            })
        });
    let has_core = bones.split(|c: char| !c.is_alphabetic()).any(|word| {
        ["ALPHA", "DIGIT", "CRLF", "WSP", "DQUOTE", "HEXDIG", "VCHAR", "SP"].contains(&word)
            && !survey.names.contains(word)
    });
    let has_slash = rules().any(|line| line.contains('/'));
    let is_foreign = rules().any(|line| line.contains(['{', CLASS]))
        || plain.contains("(*") && !has_values && is_terminated(plain, survey);
    let ends_rules = text
        .lines()
        .filter(|line| {
            line.split_once(';')
                .is_some_and(|(before, after)| after.trim().is_empty() && !before.trim().is_empty())
        })
        .count()
        * 2
        > survey.rules
        || rules().filter(|line| line.trim_end().ends_with('.')).count() * 2 > survey.rules;
    let is_quoted = bones.contains(QUOTED) || has_core;
    has_values && (survey.sign == "=" || !bones.contains('|'))
        || !is_foreign
            && !ends_rules
            && (is_hinted
                || survey.sign == "="
                    && is_quoted
                    && (has_prefix || (has_slash || has_core) && !bones.contains('|')))
}

fn is_w3c(text: &str, bones: &str, survey: &Survey) -> bool {
    let is_marked = ["@terminals", "<?TOKENS?>", "[WFC:", "[VC:", "[ WFC:", "[ VC:"]
        .iter()
        .any(|mark| text.contains(mark));
    let holds_symbols = |inside: &str| {
        inside
            .split(|c: char| c.is_whitespace() || "*+?|()".contains(c))
            .any(|word| survey.names.contains(word))
            || inside.starts_with(' ') && inside.ends_with(' ')
            || inside.contains("\" ")
            || inside.contains(" \"")
            || inside == "\""
            || inside.len() > 3
                && inside.chars().all(char::is_alphabetic)
                && inside.contains(['a', 'e', 'i', 'o', 'u', 'A', 'E', 'I', 'O', 'U'])
                && !inside.starts_with("abf")
    };
    let mut brackets = bones
        .split('[')
        .skip(1)
        .map(|after| after.split([']', '\n']).next().unwrap_or(""))
        .filter(|inside| !inside.starts_with(|c: char| c.is_ascii_digit()));
    let (has_brackets, has_codes) = (brackets.clone().next().is_some(), text.contains("#x"));
    let has_options = brackets.any(holds_symbols);
    let outside: String = bones
        .split('[')
        .map(|after| after.split_once(']').map_or(after, |(_, rest)| rest))
        .collect();
    let has_postfix = outside.contains(['*', '+', '?']);
    let is_foreign = outside.contains(['{', ',', '<', 'ε', '%'])
        || outside.contains("..")
        || is_terminated(bones, survey);
    is_marked
        || has_codes && !outside.contains('{')
        || !is_foreign
            && !has_options
            && (bones.contains(CLASS)
                || bones.contains(QUOTED)
                    && has_postfix
                    && (!has_brackets || bones.contains('?'))
                    && is_all_quoted(&outside))
}

/// Whether all the punctuation left is that of W3C's operators.
fn is_all_quoted(bones: &str) -> bool {
    bones
        .replace("::=", "")
        .chars()
        .all(|c| is_name_char(c) || c.is_whitespace() || "|()*+?-\".".contains(c))
}

fn is_iso(bones: &str, survey: &Survey, is_hinted: bool) -> bool {
    let has_special = bones.match_indices('?').any(|(at, _)| {
        bones[..at].trim_end().ends_with(['=', '|', ',', '(', '[', '{', '*', '-'])
            && bones[at + 1..].contains('?')
    });
    let has_commas = bones.lines().any(|line| {
        line.contains(',') && (line.contains(['=', '|', QUOTED]) || line.trim_end().ends_with(';'))
    });
    let has_phrases = survey.names.iter().any(|name| name.contains(' '));
    let has_counts = bones.match_indices('*').any(|(at, _)| {
        bones[..at]
            .trim_end()
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .strip_suffix(' ')
            .is_some_and(|before| before.len() + 1 < bones[..at].trim_end().len())
    });
    is_terminated(bones, survey)
        && (is_hinted
            || (bones.contains(QUOTED) || has_special && survey.sign == "=")
                && (has_commas || has_special || has_phrases || has_counts))
        || is_terminated(bones, survey)
            && survey.sign == "="
            && has_commas
            && bones.contains(['{', '['])
}
