//! Recognizes the notations of standards: ABNF, W3C's EBNF and ISO 14977.

use super::Clues;
use super::skeleton::{BRACKETED_SIGN, CLASS, Comments, QUOTED, skeleton};
use crate::notation::syntax::scan::is_name_char;

pub(super) fn notation(file: &Clues) -> Option<&'static str> {
    if file.heads.is_angled || !["=", "::=", ":="].contains(&file.heads.sign) {
        None
    } else if file.extension.starts_with("iso") && file.sample.contains(';') {
        Some("iso")
    } else if is_abnf(file) {
        Some("abnf")
    } else if file.heads.sign == "::=" && is_w3c(file) {
        Some("w3c")
    } else if is_iso(file) {
        Some("iso")
    } else {
        None
    }
}

fn is_abnf(file: &Clues) -> bool {
    const CORE: [&str; 8] = ["ALPHA", "DIGIT", "CRLF", "WSP", "DQUOTE", "HEXDIG", "VCHAR", "SP"];
    let skeleton = skeleton(file.sample, Comments::Semicolon);
    let has_equals = file.heads.sign == "=";
    if skeleton.split('%').skip(1).any(is_abnf_value) {
        return has_equals || !skeleton.contains('|');
    }
    let is_rule = |line: &&str| line.contains('=') || line.trim_start().starts_with('/');
    let rules = skeleton.lines().filter(is_rule).collect::<Vec<_>>().join("\n");
    // In ABNF a semicolon starts a comment, so something follows it.
    let ends_with_semicolon = |line: &str| line.len() > 1 && line.find(';') == Some(line.len() - 1);
    let ends_rules = file.most_rules(file.sample, ends_with_semicolon)
        || file.most_rules(&rules, |line| line.ends_with('.'))
        || file.sample.contains("*)") && file.is_terminated();
    if ends_rules || rules.contains(['{', CLASS]) {
        return false;
    }
    let has_core = skeleton
        .split(|c: char| !c.is_alphabetic())
        .any(|word| CORE.contains(&word) && !file.heads.names.contains(word));
    let has_operators = rules.split_whitespace().any(is_abnf_repetition)
        || (has_core || rules.contains('/')) && !skeleton.contains('|');
    file.extension == "abnf"
        || has_equals && has_operators && (has_core || skeleton.contains(QUOTED))
}

/// Whether what follows a `%` goes on as `x41`, `d13` or `s"text"` does.
fn is_abnf_value(after: &str) -> bool {
    match after.as_bytes() {
        [b'x', digit, ..] => digit.is_ascii_hexdigit(),
        [b'd' | b'b', digit, ..] => digit.is_ascii_digit(),
        [b's', b'"', ..] => true,
        _ => false,
    }
}

/// Whether a word is like `1*DIGIT` or `#item`.
fn is_abnf_repetition(word: &str) -> bool {
    let after_count = word.trim_start_matches(|c: char| c.is_ascii_digit() || "([".contains(c));
    after_count.strip_prefix(['*', '#']).is_some_and(|operand| {
        operand.starts_with(|c: char| c.is_alphanumeric() || "([\"".contains(c))
    })
}

fn is_w3c(file: &Clues) -> bool {
    const MARKS: [&str; 6] = ["@terminals", "<?TOKENS?>", "[WFC:", "[VC:", "[ WFC:", "[ VC:"];
    let unbracketed: String = file
        .skeleton
        .split('[')
        .map(|after| after.split_once(']').map_or(after, |(_, rest)| rest))
        .collect();
    if MARKS.iter().any(|mark| file.sample.contains(mark))
        || file.sample.contains("#x") && !unbracketed.contains('{')
    {
        return true;
    }
    // What stands in square brackets, but for the numbers of rules.
    let bracketed: Vec<&str> = (file.skeleton.split('[').skip(1))
        .filter_map(|after| after.split([']', '\n']).next())
        .filter(|inside| !inside.starts_with(char::is_numeric))
        .collect();
    let has_other_signs = unbracketed.contains(['{', ',', '<', 'ε', '%'])
        || unbracketed.contains("..")
        || file.is_terminated();
    if has_other_signs || bracketed.iter().any(|inside| is_option(inside, file)) {
        return false;
    }
    let is_own = |c: char| {
        is_name_char(c) || c.is_whitespace() || c == BRACKETED_SIGN || "|()*+?-\".".contains(c)
    };
    let is_all_quoted = file.has_quotes() && unbracketed.replace("::=", "").chars().all(is_own);
    // A file that has `?` has no need of brackets for its options.
    let has_postfix =
        unbracketed.contains('?') || bracketed.is_empty() && unbracketed.contains(['*', '+']);
    file.skeleton.contains(CLASS)
        || file.lines().any(defines_digits)
        || is_all_quoted && (has_postfix || file.skeleton.contains(BRACKETED_SIGN))
}

/// Whether a line is like `bit ::= [01]`, which nobody means as an optional `01`.
fn defines_digits(line: &str) -> bool {
    let Some((_, body)) = line.split_once("::=") else { return false };
    let inside = body.trim().trim_end_matches(['+', '*']).strip_prefix('[');
    let inside = inside.and_then(|it| it.strip_suffix(']')).unwrap_or("");
    inside.len() > 1 && inside.chars().all(|c| c.is_ascii_digit())
}

/// Whether what stands in square brackets is symbols, and not characters as in `[eE]`.
fn is_option(inside: &str, file: &Clues) -> bool {
    let is_word = |word: &str| {
        word.len() > 3
            && word.chars().all(is_name_char)
            && word.to_lowercase().contains(['e', 'i', 'o', 'u'])
    };
    let mut words = inside.split(|c: char| c.is_whitespace() || "*+?|()".contains(c));
    words.any(|word| file.heads.names.contains(word) || word == "\"" || is_word(word))
        || inside.starts_with(' ') && inside.ends_with(' ')
}

fn is_iso(file: &Clues) -> bool {
    let skeleton = &file.skeleton;
    let before = |sign| skeleton.match_indices(sign).map(|(at, _)| skeleton[..at].trim_end());
    let has_special_sequence = before('?').count() > 1
        && before('?').any(|text| text.ends_with(['=', '|', ',', '(', '[', '{', '*', '-']));
    let has_counts = before('*').any(|text| {
        text.ends_with(char::is_numeric) && text.trim_end_matches(char::is_numeric).ends_with(' ')
    });
    let has_commas = file.lines().any(|line| {
        line.contains(',') && (line.contains(['=', '|', QUOTED]) || line.ends_with(';'))
    });
    let has_phrases = file.heads.names.iter().any(|name| name.contains(' '));
    let is_telling = if file.has_quotes() {
        has_commas || has_special_sequence || has_phrases || has_counts
    } else {
        let has_brackets = skeleton.contains(['{', '[']);
        file.heads.sign == "=" && (has_special_sequence || has_commas && has_brackets)
    };
    file.is_terminated() && (file.extension.contains("iso") || is_telling)
}
