//! Rewrites pasted LaTeX as the text that it would print, and remembers where each byte came from.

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

pub(super) struct Cleaned {
    pub text: String,
    /// For each byte and for the end, its offset in the file.
    pub origins: Vec<u32>,
}

/// The name of the command that `text` starts with.
fn command(text: &str) -> Option<&str> {
    let after = text.strip_prefix('\\')?;
    let letters = after.bytes().take_while(u8::is_ascii_alphabetic).count();
    Some(&after[..letters.max(after.chars().next()?.len_utf8())])
}

/// `None` unless the text has an arrow, a bar, an ε or a font or environment of LaTeX, outside quotes.
pub(super) fn clean(text: &str) -> Option<Cleaned> {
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
    if !commands.any(|(at, _)| command(&text[at..]).is_some_and(is_telling)) {
        return None;
    }
    // In a plain file that borrows just \epsilon, braces and dollars are the grammar's own.
    let has_markup =
        ["\\begin", "\\text", "\\math", "\\\\", "\\{", "\\rightarrow", "\\to", "\\mid", "$\\"]
            .iter()
            .any(|mark| text.contains(mark));
    let mut cleaned = Cleaned { text: String::new(), origins: Vec::new() };
    let mut rest = text;
    // For each open brace, whether it only groups.
    let mut braces = Vec::new();
    while let Some(c) = rest.chars().next() {
        let at = text.len() - rest.len();
        let mut length = c.len_utf8();
        let printed = match (command(rest), c) {
            (Some(name), _) => {
                let printed;
                (printed, length) = expand(name, &rest[1 + name.len()..]);
                printed
            }
            _ if !has_markup => &rest[..length],
            (_, '%') => {
                length = rest.find('\n').unwrap_or(rest.len());
                ""
            }
            (_, '{') => {
                let groups = text[..at]
                    .ends_with(|c: char| c.is_ascii_alphabetic() || "^_".contains(c))
                    || rest.starts_with("{\\")
                    || rest.starts_with("{}");
                braces.push(groups);
                if groups { "" } else { "{" }
            }
            // A change of font parts two symbols.
            (_, '}') if braces.pop() == Some(true) => {
                if ["}\\text", "}\\math"].iter().any(|font| rest.starts_with(font)) {
                    " "
                } else {
                    ""
                }
            }
            (_, '$' | '^') => "",
            (_, '&' | '~') => " ",
            _ => &rest[..length],
        };
        cleaned.text += printed;
        cleaned.origins.resize(cleaned.text.len(), at as u32);
        rest = &rest[length..];
    }
    cleaned.origins.push(text.len() as u32);
    Some(cleaned)
}

/// What a command prints, and how many bytes it takes with the arguments that print nothing.
fn expand<'a>(name: &'a str, after: &str) -> (&'a str, usize) {
    let mut rest = after;
    let has_layout =
        ["begin", "end", "label", "tag", "hspace", "vspace", "documentclass", "usepackage"]
            .contains(&name);
    while let Some(close) = [('{', '}'), ('[', ']')].into_iter().find(|(open, _)| {
        has_layout && rest.starts_with(*open)
            || name == "\\" && *open == '[' && rest.starts_with('[')
    }) {
        rest = rest.split_once(close.1).map_or("", |(_, rest)| rest);
    }
    let printed = match SIGNS.iter().find(|(_, names)| names.contains(&name)) {
        Some((sign, _)) => {
            // TeX ignores the space that ends a command's name.
            rest = if *sign == "⟨" { rest.trim_start_matches(' ') } else { rest };
            sign
        }
        None if has_layout || name.len() > 1 && rest.starts_with('{') => "",
        None => name,
    };
    (printed, 1 + name.len() + after.len() - rest.len())
}
