//! A first look at a file, before its notation is known: how do its lines begin?

use rustc_hash::FxHashSet;

use crate::notation::syntax::scan::{PRIMES, is_name_char, is_space};

/// The signs that mean nothing but "is defined as". The last two are arrows in symbol fonts.
pub(in crate::notation) const ARROWS: [&str; 38] = [
    "->", "→", "::=", "-->", "--->", "–>", "—>", "−>", "‐>", "‑>", "—→", "==>", "⟶", "⇒", "⟹", "↦",
    "➔", "➜", "➝", "➞", "⭢", "🡪", "🡒", "⇨", "⩴", "∷=", "－>", "- >", "::-", "−→", "-→", "–→",
    "——>", ":: =", ": : =", ": :=", "\u{F0E0}", "\u{F0AE}",
];
/// The signs that define a rule in some files and are terminals in others, longest first.
pub(in crate::notation) const SIGNS: [&str; 11] =
    [":==", ":=", "::", ":-", "=>", "<-", "←", "≔", "=", ":", "："];

/// Angle brackets, as keyboards and typesetters have them.
pub(in crate::notation) const OPENING: [char; 5] = ['<', '‹', '⟨', '\u{2329}', '\u{3008}'];
pub(in crate::notation) const CLOSING: [char; 5] = ['>', '›', '⟩', '\u{232A}', '\u{3009}'];

/// The arrow or sign that `text` starts with.
pub(in crate::notation) fn sign(text: &str) -> Option<&'static str> {
    let first = text.as_bytes().first()?;
    ARROWS
        .iter()
        .chain(&SIGNS)
        .copied()
        .find(|sign| sign.as_bytes()[0] == *first && text.starts_with(sign))
}

/// The names that start lines and are followed by the commonest sign.
#[derive(Default)]
pub(in crate::notation) struct RuleHeads<'a> {
    /// Empty if no line starts like a rule.
    pub sign: &'static str,
    /// The `:` of a file with both `S:a` and `B:=b`, which may be the only sign that it means.
    pub short_sign: Option<&'static str>,
    pub names: FxHashSet<&'a str>,
    /// How many lines start so.
    pub rules: usize,
    /// Most of the names are in angle brackets.
    pub is_angled: bool,
    /// They are written `< name >`.
    pub is_padded: bool,
}

/// The start of a rule.
struct Head<'a> {
    name: &'a str,
    sign: &'static str,
    /// What follows the sign, on its line and perhaps beyond.
    rest: &'a str,
}

impl<'a> Head<'a> {
    /// What follows the sign on its line.
    fn body(&self) -> &'a str {
        self.rest.split_once('\n').map_or(self.rest, |(body, _)| body)
    }
}

impl<'a> RuleHeads<'a> {
    pub fn of(text: &'a str) -> Self {
        Self::with_terminals(text, |_| false)
    }

    /// `is_terminal` tells the signs that the user has named.
    pub fn with_terminals(text: &'a str, is_terminal: impl Fn(&str) -> bool) -> Self {
        let mut heads = heads(text);
        let Some(mut sign) = commonest_sign(&heads) else { return Self::default() };
        let short_sign = short_sign(&heads);
        if let Some(short) = short_sign {
            let count = |sign| heads.iter().filter(|head| head.sign == sign).count();
            let is_told = sign[short.len()..].chars().all(|c| is_terminal(&c.to_string()));
            if is_told || count(short) >= count(sign) {
                sign = short;
            }
        }
        if short_sign != Some(sign) {
            heads.retain(|head| head.sign == sign);
        }
        let names = || heads.iter().map(|head| head.name);
        let angled = names().filter(|name| name.starts_with(OPENING)).count();
        Self {
            sign,
            short_sign,
            names: names()
                .map(|it| it.trim_matches(OPENING).trim_matches(CLOSING).trim())
                .collect(),
            rules: heads.len(),
            is_angled: angled * 2 > heads.len(),
            is_padded: names().all(|name| name.trim_start_matches(OPENING).starts_with(' ')),
        }
    }
}

/// The heads of the lines that are not within a comment.
fn heads(text: &str) -> Vec<Head<'_>> {
    const COMMENTS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];
    let mut heads = Vec::new();
    let mut open_comment = None;
    let mut at = 0;
    for line in text.split('\n') {
        if open_comment.is_none() {
            if let Some(head) = head(&text[at..], line.len()) {
                heads.push(head);
            }
            open_comment = COMMENTS.iter().find(|(open, _)| line.trim_start().starts_with(open));
        }
        if open_comment.is_some_and(|(_, close)| line.contains(close)) {
            open_comment = None;
        }
        at += line.len() + 1;
    }
    heads
}

/// The sign that starts every other one, if it touches its right sides and so may run into them.
fn short_sign(heads: &[Head]) -> Option<&'static str> {
    let short = heads.iter().map(|head| head.sign).min_by_key(|sign| sign.len())?;
    let longer = || heads.iter().map(|head| head.sign).filter(|&sign| sign != short);
    let starts_all = longer().next().is_some()
        && longer().all(|sign| sign.starts_with(short) && !ARROWS.contains(&sign));
    let bodies = || heads.iter().filter(|head| head.sign == short).map(Head::body);
    let touches = bodies().any(|body| body.starts_with(|c| !is_space(c)));
    let is_spaced = bodies().any(|body| {
        body.starts_with(is_space) && body.trim_start().starts_with(|next| next != '|')
    });
    (starts_all && touches && !is_spaced).then_some(short)
}

/// An arrow counts for more, so that a title such as "Grammar:" does not outvote the rule under it.
fn commonest_sign(heads: &[Head]) -> Option<&'static str> {
    let weight = |sign: &&str| {
        let count = heads.iter().filter(|head| head.sign == *sign).count();
        count * if ARROWS.contains(sign) { 9 } else { 2 }
    };
    let used: FxHashSet<&str> = heads.iter().map(|head| head.sign).collect();
    ARROWS.into_iter().chain(SIGNS).rev().filter(|sign| used.contains(sign)).max_by_key(weight)
}

/// The name and the sign that start a line, after any number or comment. The sign may be on the
/// next line.
fn head(text: &str, line_length: usize) -> Option<Head<'_>> {
    let mut line = text[..line_length].trim_start_matches(is_space);
    if let Some(comment) = line.strip_prefix("(*") {
        line = comment.split_once("*)")?.1;
    } else if line.starts_with('[') {
        line = line.split_once(']')?.1;
    }
    line = line.trim_start_matches(|c: char| {
        c.is_ascii_digit() || is_space(c) || matches!(c, '(' | ')' | '.' | '•')
    });
    let length = match line.chars().next()? {
        c if OPENING.contains(&c) => line
            .char_indices()
            .find(|&(_, c)| CLOSING.contains(&c))
            .map(|(at, c)| at + c.len_utf8())?,
        c if is_name_char(c) => {
            let is_inside = |c| is_name_char(c) || PRIMES.contains(&c) || c == '-' || c == ' ';
            line[..line.find(|c| !is_inside(c)).unwrap_or(line.len())]
                .trim_end_matches(['-', ' '])
                .len()
        }
        _ => return None,
    };
    let rest = text[line_length - line.len() + length..].trim_start_matches(is_space);
    let sign = sign(rest)?;
    let name = &line[..length];
    if !ARROWS.contains(&sign)
        && let Some(inner) = labelled(name, &line[length..])
    {
        return Some(inner);
    }
    (sign != ":" || !name.contains(' ') || name.starts_with('<')).then_some(Head {
        name,
        sign,
        rest: &rest[sign.len()..],
    })
}

/// The name and the arrow in `r1: S -> a` or `P = { S -> a }`, given the label and what follows it.
fn labelled<'a>(label: &str, rest: &'a str) -> Option<Head<'a>> {
    const LABELS: [&str; 7] = ["g", "p", "r", "grammar", "rule", "rules", "productions"];
    let label = label.trim_end_matches(char::is_numeric);
    LABELS.iter().find(|known| known.eq_ignore_ascii_case(label))?;
    let ((before, body), arrow) =
        ["->", "→"].into_iter().find_map(|arrow| Some((rest.split_once(arrow)?, arrow)))?;
    let before = before.trim_end();
    let lead = before.trim_end_matches(|c| is_name_char(c) || PRIMES.contains(&c));
    let is_first = lead.trim() == ":" || lead.trim_end().ends_with('{');
    (is_first && lead.len() < before.len()).then_some(Head {
        name: &before[lead.len()..],
        sign: arrow,
        rest: body,
    })
}
