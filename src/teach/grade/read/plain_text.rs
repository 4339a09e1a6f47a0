//! Takes from a line what LaTeX, Markdown and word processors add to it.
//!
//! This differs from the cleaning of a pasted grammar in that `$` and braces mostly mean something.

use super::heads::is_keyword;
use crate::notation::{latex_sign, plain_character};

const ENTITIES: [(&str, &str); 7] = [
    ("&gt;", ">"),
    ("&lt;", "<"),
    ("&epsilon;", "ε"),
    ("&nbsp;", " "),
    ("&amp;", "&"),
    ("<sub>", "_"),
    ("</sub>", ""),
];
/// Lowered characters, and the plain ones that they stand for.
const LOWERED: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx"];
/// LaTeX commands whose arguments print nothing.
const LAYOUT: [&str; 7] =
    ["begin", "end", "label", "hspace", "vspace", "documentclass", "usepackage"];

/// A line without its markup.
pub(super) fn line(text: &str) -> String {
    let mut text = characters(text);
    for (entity, plain) in ENTITIES {
        text = text.replace(entity, plain);
    }
    text = without_markdown(&text);
    if is_latex(&text) { printed(&text) } else { text }
}

/// Text in which look-alikes are one character. The grammar's names go through this too.
pub(super) fn characters(text: &str) -> String {
    let mut plain = String::new();
    let mut is_lowered = false;
    for c in text.chars() {
        let lowered = LOWERED[0].chars().zip(LOWERED[1].chars()).find(|pair| pair.0 == c);
        if lowered.is_some() && !is_lowered && !plain.ends_with('_') {
            plain.push('_');
        }
        is_lowered = lowered.is_some();
        match lowered.map_or(c, |pair| pair.1) {
            '‘' | '’' | '′' | '´' => plain.push('\''),
            '“' | '”' | '„' => plain.push('"'),
            '″' => plain.push_str("''"),
            '−' | '–' | '‐' | '‑' => plain.push('-'),
            '∗' => plain.push('*'),
            '⟨' | '〈' => plain.push('<'),
            '⟩' | '〉' => plain.push('>'),
            '、' => plain.push(','),
            '\u{200B}' | '\u{FEFF}' | '\u{FE0F}' | '\u{1A}' => {}
            c if c.is_whitespace() && c != '\t' => plain.push(' '),
            c => plain.push(plain_character(c).unwrap_or(c)),
        }
    }
    plain
}

/// Drops the marks of bold text and of code. A backtick that ends a name is a prime.
fn without_markdown(text: &str) -> String {
    let is_bold = text.split_once("**").is_some_and(|(_, after)| {
        after.starts_with(|c: char| c.is_alphanumeric() || c == '{') && after.contains("**")
    });
    let text = if is_bold { &text.replace("**", "") } else { text };
    let mut plain = String::new();
    let mut is_in_code = false;
    for (at, c) in text.char_indices() {
        if c != '`' {
            plain.push(c);
        } else if is_in_code {
            is_in_code = false;
        } else if plain.ends_with(char::is_alphabetic) {
            plain.push('\'');
        } else if text[at + 1..].contains('`') {
            is_in_code = true;
        } else {
            plain.push(c);
        }
    }
    plain
}

fn is_latex(text: &str) -> bool {
    let has_command = text.match_indices('\\').any(|(at, _)| {
        let is_quoted =
            text[..at].ends_with(['\'', '"']) && text[at + 1..].starts_with(['\'', '"']);
        let name = command(&text[at + 1..]);
        !is_quoted && (name.len() > 1 || ["}", "$", "#", "_", "[", "]", "*"].contains(&name))
    });
    let opens_formula = |after: &str| after.starts_with(char::is_alphanumeric);
    let has_formula = text.matches('$').count() > 1
        && text.split('$').skip(1).any(|after| opens_formula(after) && !after.starts_with("end"));
    let has_group = text.contains("_{") || text.contains("^{");
    has_command || has_formula || has_group || text.trim_end().ends_with(" \\\\")
}

/// The name of the command after a backslash: a word, or one other character.
fn command(after: &str) -> &str {
    let letters = after.bytes().take_while(u8::is_ascii_alphabetic).count();
    &after[..letters.max(after.chars().next().map_or(0, char::len_utf8))]
}

/// What LaTeX would print. The cells of a table are parted by tabs.
fn printed(text: &str) -> String {
    let has_set_braces = text.contains("\\}") || text.contains("\\rbrace");
    let is_aligned = text.contains("&=") || text.contains("& ") && !text.contains("&,");
    let mut plain = String::new();
    // For each open brace, whether it only groups.
    let mut braces = Vec::new();
    let mut takes_group = false;
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let follows_command = std::mem::replace(&mut takes_group, matches!(c, '_' | '^'));
        match c {
            '\\' => {
                let name = command(rest);
                rest = after_command(name, &rest[name.len()..]);
                takes_group = name.len() > 1 && name != "set";
                plain += &characters(sign(name, rest));
                // A macro such as `\First{E}` prints brackets.
                if let Some((argument, after)) =
                    rest.strip_prefix('{').and_then(|it| it.split_once('}'))
                    && is_keyword(name)
                    && !argument.contains(['{', '\\'])
                {
                    plain += &format!("({argument})");
                    rest = after;
                }
            }
            '{' => {
                braces.push(has_set_braces || follows_command);
                if braces.last() == Some(&false) {
                    plain.push(c);
                }
            }
            '}' if braces.pop() == Some(true) => {}
            '$' if !is_member(&plain, rest) => {}
            '^' if rest.starts_with(['{', '\\', '\'', '+']) => {}
            '%' if !is_member(&plain, rest) => break,
            '&' if is_aligned && !is_member(&plain, rest) => plain.push('\t'),
            '~' if !is_member(&plain, rest) => plain.push(' '),
            _ => plain.push(c),
        }
    }
    plain
}

/// Whether a sign stands alone in a list, where its author forgot the backslash.
fn is_member(before: &str, after: &str) -> bool {
    let after = after.trim_start();
    before.trim_end().ends_with(['{', ',', '='])
        && (after.is_empty() || after.starts_with([',', '}']) || after.starts_with("\\}"))
}

/// The text after a command and those of its arguments that print nothing.
fn after_command<'a>(name: &str, mut rest: &'a str) -> &'a str {
    while LAYOUT.contains(&name) && rest.starts_with(['{', '[']) {
        let closer = if rest.starts_with('{') { '}' } else { ']' };
        rest = rest.split_once(closer).map_or("", |(_, after)| after);
    }
    if name.ends_with("section") { rest.trim_start_matches('*') } else { rest }
}

/// What a command prints. One that is not known, such as `\First`, prints its name.
fn sign<'a>(name: &'a str, after: &str) -> &'a str {
    match name {
        "lbrace" | "textbraceleft" => "{",
        "rbrace" | "textbraceright" => "}",
        "textdollar" | "dollar" => "$",
        "sharp" => "#",
        "bot" | "perp" => "⊥",
        "setminus" | "backslash" | "textbackslash" => "\\",
        "checkmark" => "✓",
        "dashrightarrow" | "xrightarrow" => "→",
        "maketitle" | "toprule" | "midrule" | "bottomrule" | "centering" | "bigskip" => "",
        _ if LAYOUT.contains(&name) => "",
        _ => match latex_sign(name) {
            Some("\n") => "\t",
            Some(sign) => sign,
            None if name.len() > 1 && after.starts_with('{') && !is_keyword(name) => "",
            None => name,
        },
    }
}
