//! Tells a file's notation from its content, with its extension as a hint.

pub(super) mod decode;
pub(super) mod survey;

use crate::notation::syntax::literal::{closers, looks_like_class};
use crate::notation::syntax::scan::{is_name_char, prefix};
use survey::Survey;

/// How much of a large file shows its notation.
const SAMPLE: usize = 64_000;
/// What stands for a quoted terminal and for a character class in a skeleton.
const QUOTED: char = '"';
const CLASS: char = '§';

/// The notation's name, or `None` for the family of typed files, which has its own evidence.
pub(in crate::notation) fn notation(name: &str, text: &str) -> Option<&'static str> {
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
    if sample.trim_start().starts_with('<') && sample.contains("<structure>") && survey.rules == 0 {
        return Some("jflap");
    }
    if declares_grammar(&bones) || bones.lines().any(declares_grammar) {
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
                || bones.contains("-> channel")
                || is_terminated(&bones, &survey) && bones.contains("~\"") =>
        {
            Some("antlr")
        }
        (":", _)
            if has_line("%left")
                || has_line("%right")
                || has_line("%{")
                || has_line("%union")
                || bones.contains("$$ =") =>
        {
            Some("yacc")
        }
        // Actions, with no header to tell whose they are.
        (":", _)
            if is_terminated(&bones, &survey)
                && bones.contains(QUOTED)
                && [");}", "); }"].iter().any(|end| bones.contains(end)) =>
        {
            Some(if ["\"+", ")*", ")+", ")?"].iter().any(|end| bones.contains(end)) {
                "antlr"
            } else {
                "yacc"
            })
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
        .match_indices('%')
        .filter(|(at, _)| text[*at..].starts_with("%%"))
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
            ('(', _) if after.starts_with('*') && rest.len() > last_close => {
                (' ', past_nested_comment(rest).unwrap_or_else(|| past("*)")))
            }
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

/// What follows a short `(* *)` comment, in which others may nest.
fn past_nested_comment(text: &str) -> Option<&str> {
    let (near, mut depth, mut at) = (prefix(text, 2000).as_bytes(), 0_usize, 0);
    loop {
        match near.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(&text[at + 2..]),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// Whether more than half of the rules end with what `ends` finds at the end of a line.
fn mostly(text: &str, survey: &Survey, ends: impl Fn(&str) -> bool) -> bool {
    text.lines().filter(|line| ends(line.trim())).count() * 2 > survey.rules
}

fn is_terminated(bones: &str, survey: &Survey) -> bool {
    mostly(bones, survey, |line| line.ends_with([';', '.']))
}

/// `plain` is the skeleton under the other notations' comments.
fn is_abnf(text: &str, survey: &Survey, plain: &str, is_hinted: bool) -> bool {
    const CORE: [&str; 8] = ["ALPHA", "DIGIT", "CRLF", "WSP", "DQUOTE", "HEXDIG", "VCHAR", "SP"];
    let bones = skeleton(text, true);
    let is_value = |after: &str| match after.as_bytes() {
        [b'x', digit, ..] => digit.is_ascii_hexdigit(),
        [b'd' | b'b', digit, ..] => digit.is_ascii_digit(),
        _ => false,
    };
    if bones.split('%').skip(1).any(is_value) {
        return survey.sign == "=" || !bones.contains('|');
    }
    let rules: Vec<&str> = bones
        .lines()
        .filter(|line| line.contains('=') || line.trim_start().starts_with('/'))
        .collect();
    let rules = rules.join("\n");
    // In ABNF a semicolon starts a comment, so something follows it.
    let ends_rules =
        mostly(text, survey, |line| line.len() > 1 && line.find(';') == Some(line.len() - 1))
            || mostly(&rules, survey, |line| line.ends_with('.'))
            || text.contains("*)") && is_terminated(plain, survey);
    if ends_rules || rules.contains(['{', CLASS]) {
        return false;
    }
    let is_repetition = |word: &str| {
        let operand = word
            .trim_start_matches(|c: char| c.is_ascii_digit() || "([".contains(c))
            .strip_prefix(['*', '#']);
        operand.is_some_and(|operand| {
            operand.starts_with(|c: char| c.is_alphanumeric() || "([\"".contains(c))
        })
    };
    let has_core = bones
        .split(|c: char| !c.is_alphabetic())
        .any(|word| CORE.contains(&word) && !survey.names.contains(word));
    let has_operators = rules.split_whitespace().any(is_repetition)
        || (has_core || rules.contains('/')) && !bones.contains('|');
    is_hinted || survey.sign == "=" && has_operators && (has_core || bones.contains(QUOTED))
}

fn is_w3c(text: &str, bones: &str, survey: &Survey) -> bool {
    const MARKS: [&str; 6] = ["@terminals", "<?TOKENS?>", "[WFC:", "[VC:", "[ WFC:", "[ VC:"];
    let outside: String = bones
        .split('[')
        .map(|after| after.split_once(']').map_or(after, |(_, rest)| rest))
        .collect();
    if MARKS.iter().any(|mark| text.contains(mark)) || text.contains("#x") && !outside.contains('{')
    {
        return true;
    }
    let brackets = bones.split('[').skip(1).filter_map(|after| after.split([']', '\n']).next());
    let brackets: Vec<&str> =
        brackets.filter(|inside| !inside.starts_with(char::is_numeric)).collect();
    let is_foreign = outside.contains(['{', ',', '<', 'ε', '%'])
        || outside.contains("..")
        || is_terminated(bones, survey);
    if is_foreign || brackets.iter().any(|inside| is_option(inside, survey)) {
        return false;
    }
    let is_own = |c: char| is_name_char(c) || c.is_whitespace() || "|()*+?-\".".contains(c);
    let is_all_quoted = bones.contains(QUOTED) && outside.replace("::=", "").chars().all(is_own);
    // A file that has `?` has no need of brackets for its options.
    let has_postfix = outside.contains('?') || brackets.is_empty() && outside.contains(['*', '+']);
    bones.contains(CLASS) || is_all_quoted && has_postfix
}

/// Whether what stands in square brackets is symbols, and not characters as in `[eE]`.
fn is_option(inside: &str, survey: &Survey) -> bool {
    let words = || inside.split(|c: char| c.is_whitespace() || "*+?|()".contains(c));
    let is_word = |word: &str| {
        word.len() > 3
            && word.chars().all(is_name_char)
            && word.to_lowercase().contains(['e', 'i', 'o', 'u'])
    };
    words().any(|word| survey.names.contains(word) || word == "\"" || is_word(word))
        || inside.starts_with(' ') && inside.ends_with(' ')
}

fn is_iso(bones: &str, survey: &Survey, is_hinted: bool) -> bool {
    let before = |mark| bones.match_indices(mark).map(|(at, _)| bones[..at].trim_end());
    let has_special = before('?')
        .any(|text| text.ends_with(['=', '|', ',', '(', '[', '{', '*', '-']))
        && before('?').count() > 1;
    let has_counts = before('*').any(|text| {
        text.ends_with(char::is_numeric) && text.trim_end_matches(char::is_numeric).ends_with(' ')
    });
    let has_commas = bones.lines().any(|line| {
        line.contains(',') && (line.contains(['=', '|', QUOTED]) || line.trim_end().ends_with(';'))
    });
    let has_phrases = survey.names.iter().any(|name| name.contains(' '));
    let is_telling = match bones.contains(QUOTED) {
        true => has_commas || has_special || has_phrases || has_counts,
        false => survey.sign == "=" && (has_special || has_commas && bones.contains(['{', '['])),
    };
    is_terminated(bones, survey) && (is_hinted || is_telling)
}
