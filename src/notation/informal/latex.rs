//! Rewrites pasted LaTeX as the text that it would print, and remembers where each byte came from.

use super::cleaned::Cleaned;
use crate::grammar::Span;

/// The commands that print a sign.
const SIGNS: [(&str, &[&str]); 33] = [
    (
        " → ",
        &[
            "rightarrow",
            "to",
            "longrightarrow",
            "Rightarrow",
            "Longrightarrow",
            "mapsto",
            "Coloneqq",
            "produces",
        ],
    ),
    (" | ", &["mid", "vert", "|", "alt"]),
    ("ε", &["varepsilon", "epsilon", "eps"]),
    ("λ", &["lambda", "Lambda"]),
    ("\n", &["\\", "newline", "item", "par", "cr"]),
    (" ", &[" ", ",", ";", ":", ">", "quad", "qquad", "enspace", "space", "[", "]"]),
    (
        "",
        &[
            "!",
            "(",
            ")",
            "left",
            "right",
            "big",
            "Big",
            "bigl",
            "bigr",
            "nonumber",
            "notag",
            "displaystyle",
            "noindent",
            "hline",
            "bf",
            "it",
            "tt",
            "rm",
            "sf",
        ],
    ),
    ("⟨", &["langle"]),
    ("⟩", &["rangle"]),
    ("<", &["lt", "textless"]),
    (">", &["gt", "textgreater"]),
    ("'", &["prime"]),
    ("*", &["ast", "star"]),
    ("×", &["times"]),
    ("÷", &["div"]),
    ("·", &["cdot"]),
    ("...", &["dots", "ldots", "cdots"]),
    ("∧", &["land", "wedge"]),
    ("∨", &["lor", "vee"]),
    ("¬", &["neg", "lnot"]),
    ("⊣", &["dashv"]),
    ("⊢", &["vdash"]),
    ("∪", &["cup"]),
    ("∩", &["cap"]),
    ("∅", &["emptyset", "varnothing"]),
    ("≤", &["le", "leq"]),
    ("≥", &["ge", "geq"]),
    ("≠", &["ne", "neq"]),
    ("↑", &["uparrow"]),
    ("α", &["alpha"]),
    ("β", &["beta"]),
    ("γ", &["gamma"]),
    ("δ", &["delta"]),
];

/// What the command of this name prints, if that is a sign.
pub(crate) fn sign(name: &str) -> Option<&'static str> {
    SIGNS.iter().find(|(_, names)| names.contains(&name)).map(|&(sign, _)| sign)
}

/// The name of the command that `text` starts with.
fn command(text: &str) -> Option<&str> {
    let after = text.strip_prefix('\\')?;
    let letters = after.bytes().take_while(u8::is_ascii_alphabetic).count();
    Some(&after[..letters.max(after.chars().next()?.len_utf8())])
}

/// Whether the text has an arrow, a bar, an ε or a font or environment of LaTeX, outside quotes.
fn is_latex(text: &str) -> bool {
    const MARKUP: [&str; 7] = ["begin", "langle", "texttt", "textbf", "textit", "mathit", "mathtt"];
    // A file with plain arrows and such commands may be a grammar of LaTeX itself.
    let has_arrows = text.contains("->") || text.contains('→');
    let is_telling = |name: &str| {
        name.len() > 1 && SIGNS[..4].iter().any(|(_, names)| names.contains(&name))
            || !has_arrows && MARKUP.contains(&name)
    };
    let is_quoted =
        |before: &str| before.strip_suffix('\\').unwrap_or(before).ends_with(['\'', '"']);
    let mut commands = text.match_indices('\\').filter(|(at, _)| !is_quoted(&text[..*at]));
    commands.any(|(at, _)| command(&text[at..]).is_some_and(is_telling))
}

/// What the text would print, or `None` if it is not LaTeX.
pub(super) fn clean(text: &str) -> Option<Cleaned> {
    const TYPESET: [&str; 9] =
        ["\\begin", "\\text", "\\math", "\\\\", "\\{", "\\rightarrow", "\\to", "\\mid", "$\\"];
    if !is_latex(text) {
        return None;
    }
    // In a plain file that borrows just \epsilon, braces and dollars are the grammar's own.
    let is_typeset = TYPESET.iter().any(|mark| text.contains(mark));
    let mut cleaned = Cleaned::default();
    let mut braces = Vec::new();
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        let itself = &rest[..c.len_utf8()];
        let (printed, length) = match command(rest) {
            Some(name) => expand(name, &rest[1 + name.len()..]),
            None if !is_typeset => (itself, itself.len()),
            None if c == '%' => {
                let length = rest.find('\n').unwrap_or(rest.len());
                cleaned.comments.push(Span::new(at, at + length));
                ("", length)
            }
            None => (active_sign(before, rest, &mut braces).unwrap_or(itself), itself.len()),
        };
        cleaned.push(printed, Span::new(at, at + length));
        at += length;
    }
    Some(cleaned)
}

/// What the first character of `rest` prints, unless that is itself. `braces` says for each open
/// brace whether it only groups.
fn active_sign(before: &str, rest: &str, braces: &mut Vec<bool>) -> Option<&'static str> {
    match rest.chars().next()? {
        '{' => {
            let is_argument =
                before.ends_with(|c: char| c.is_ascii_alphabetic() || "^_".contains(c));
            let groups = is_argument || rest.starts_with("{\\") || rest.starts_with("{}");
            braces.push(groups);
            groups.then_some("")
        }
        '}' if braces.pop() == Some(true) => {
            // A change of font parts two symbols.
            let changes_font = rest.starts_with("}\\text") || rest.starts_with("}\\math");
            Some(if changes_font { " " } else { "" })
        }
        '$' | '^' => Some(""),
        '&' | '~' => Some(" "),
        _ => None,
    }
}

/// What a command prints, and how many bytes it takes with the arguments that print nothing.
fn expand<'a>(name: &'a str, after: &str) -> (&'a str, usize) {
    const LAYOUT: [&str; 8] =
        ["begin", "end", "label", "tag", "hspace", "vspace", "documentclass", "usepackage"];
    let is_layout = LAYOUT.contains(&name);
    let mut rest = after;
    loop {
        let close = match rest.chars().next() {
            Some('{') if is_layout => '}',
            Some('[') if is_layout || name == "\\" => ']',
            _ => break,
        };
        rest = rest.split_once(close).map_or("", |(_, rest)| rest);
    }
    let printed = match sign(name) {
        Some(sign) => sign,
        None if is_layout || name.len() > 1 && rest.starts_with('{') => "",
        None => name,
    };
    if printed == "⟨" {
        // TeX ignores the space that ends a command's name.
        rest = rest.trim_start_matches(' ');
    }
    (printed, 1 + name.len() + after.len() - rest.len())
}
