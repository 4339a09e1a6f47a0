//! Undoes what PDF viewers, equation editors, web pages and Markdown do to a grammar's text.
//!
//! Quoted terminals are left as they are.

use std::ops::Range;

use super::cleaned::Cleaned;
use crate::grammar::Span;
use crate::notation::detect::rule_heads::{RuleHeads, sign};
use crate::notation::syntax::literal::closers;
use crate::notation::syntax::scan::{is_name_char, is_space, prefix};

const ENTITIES: [(&str, &str); 8] = [
    ("&gt;", ">"),
    ("&lt;", "<"),
    ("&amp;", "&"),
    ("&rarr;", "→"),
    ("&epsilon;", "ε"),
    ("&lambda;", "λ"),
    ("&nbsp;", " "),
    ("&#39;", "'"),
];
/// What is left of an arrow that has lost its font or its shaft.
const LOST_ARROWS: [char; 4] = ['à', '®', 'Æ', '>'];
/// What some people type for an arrow.
const DASHES: [char; 5] = ['-', '–', '—', '−', '~'];
/// Cyrillic letters, and the Latin ones that look the same.
const TWINS: [&str; 2] = ["АВЕКМНОРСТХасеорху", "ABEKMHOPCTXaceopxy"];
const LIGATURES: [&str; 5] = ["ff", "fi", "fl", "ffi", "ffl"];
/// How far a closing quote or star is looked for.
const NEAR: usize = 200;

/// The damage that only the whole file can tell from signs that are meant.
struct Damage {
    has_entities: bool,
    has_no_arrows: bool,
    /// Most lines have a dash after their name, and few have an arrow.
    has_dashes: bool,
    /// Latin and Cyrillic letters are mixed, and no Cyrillic one looks Cyrillic.
    has_twins: bool,
    /// The quotes that end the name of some rule, and so are primes.
    primes: Vec<char>,
}

/// A piece of the text to replace.
struct Edit {
    range: Range<usize>,
    new: String,
}

/// The text without the damage, or `earlier` if it has none. `earlier` is what LaTeX printed.
pub(super) fn clean(text: &str, earlier: Option<Cleaned>) -> Option<Cleaned> {
    let text = earlier.as_ref().map_or(text, |cleaned| &cleaned.text);
    let damage = Damage::of(text);
    let mut edits = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        damage.mend(line, |at, length, new| {
            edits.push(Edit { range: start + at..start + at + length, new })
        });
        start += line.len();
    }
    if edits.is_empty() {
        return earlier;
    }
    let origin = |range: &Range<usize>| match &earlier {
        Some(earlier) => earlier.origins[range.start].to(earlier.origins[range.end - 1]),
        None => Span::new(range.start, range.end),
    };
    let comments = earlier.as_ref().map_or(Vec::new(), |earlier| earlier.comments.clone());
    let mut cleaned = Cleaned { comments, ..Cleaned::default() };
    let mut edits = edits.iter().peekable();
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let edit = edits.next_if(|edit| edit.range.start == at);
        let range = edit.map_or(at..at + c.len_utf8(), |edit| edit.range.clone());
        cleaned.push(edit.map_or(&text[range.clone()], |edit| &edit.new), origin(&range));
        at = range.end;
    }
    Some(cleaned)
}

/// The line from its first word on, without a number or a bullet.
fn unlabelled(line: &str) -> &str {
    line.trim_start_matches(|c: char| c.is_ascii_digit() || is_space(c) || "().•*-".contains(c))
}

/// What follows the name that starts a line.
fn after_name(line: &str) -> Option<&str> {
    let line = unlabelled(line);
    let after = match line.strip_prefix('<') {
        Some(inside) => inside.split_once('>')?.1,
        None => line.trim_start_matches(|c| is_name_char(c) || "'’′".contains(c)),
    };
    (after.len() < line.len()).then_some(after)
}

impl Damage {
    fn of(text: &str) -> Self {
        let mut primes = Vec::new();
        let mut may_lack_arrows = false;
        let mut dashed = 0;
        for after in text.lines().filter_map(after_name) {
            let rest = after.trim_start_matches(['`', '"', '”']).trim_start();
            let quote = after.chars().next().filter(|c| "`\"”".contains(*c));
            if let Some(quote) = quote.filter(|c| sign(rest).is_some() && !primes.contains(c)) {
                primes.push(quote);
            }
            dashed += usize::from(dash(rest) > 0);
            may_lack_arrows |= rest.starts_with(LOST_ARROWS);
        }
        let has_entities = ["-&gt;", "&rarr;", "&gt; ::="].iter().any(|mark| text.contains(mark));
        let is_cyrillic = |c: &char| ('\u{400}'..='\u{4FF}').contains(c) && !"єЄ".contains(*c);
        let rules = || text.lines().filter(|line| line.contains(['→', '>', '=', '|']));
        Self {
            has_entities,
            has_no_arrows: may_lack_arrows && ["", ":"].contains(&RuleHeads::of(text).sign),
            has_dashes: !has_entities
                && dashed * 2 > text.lines().filter(|line| !line.trim().is_empty()).count()
                && dashed > RuleHeads::of(text).rules * 2,
            has_twins: text.chars().any(|c| is_cyrillic(&c))
                && rules().any(|line| line.contains(|c: char| c.is_ascii_uppercase()))
                && rules().flat_map(str::chars).filter(is_cyrillic).all(|c| TWINS[0].contains(c)),
            primes,
        }
    }

    /// Calls `edit` with the place, the length and the new text of each change, from left to right.
    fn mend(&self, line: &str, mut edit: impl FnMut(usize, usize, String)) {
        let mut at = 0;
        let mut end = line.len();
        if let Some(code) = code_span(line) {
            at = line.len() - unlabelled(line).len() + 1;
            end = at + code.len();
            edit(at - 1, 1, String::new());
        }
        let arrow = after_name(line).map(str::trim_start);
        while let Some(c) = line[at..end].chars().next() {
            let (before, rest) = (&line[..at], &line[at..end]);
            let is_arrow = arrow.is_some_and(|arrow| arrow.len() == line.len() - at);
            let (length, new) = match c {
                _ if is_arrow && self.has_no_arrows && LOST_ARROWS.contains(&c) => {
                    (c.len_utf8(), Some("→".to_owned()))
                }
                _ if is_arrow && self.has_dashes && dash(rest) > 0 => {
                    (dash(rest), Some("→".to_owned()))
                }
                _ if c.is_ascii_alphanumeric() => (1, None),
                _ => self.piece(c, before, rest),
            };
            if let Some(new) = new {
                edit(at, length, new);
            }
            at += length;
        }
        if end < line.len() {
            edit(end, 1, String::new());
        }
    }

    /// The length of what `rest` starts with, and its new text if it needs one.
    fn piece(&self, c: char, before: &str, rest: &str) -> (usize, Option<String>) {
        let after = &rest[c.len_utf8()..];
        let follows_name = || before.ends_with(|c| is_name_char(c) || self.primes.contains(&c));
        let new = match c {
            ' ' if after.starts_with('′') && follows_name() => Some(String::new()),
            '&' if self.has_entities => {
                let found = ENTITIES.iter().find(|(name, _)| rest.starts_with(name));
                return found.map_or((1, None), |(name, new)| (name.len(), Some((*new).into())));
            }
            '*' if !follows_name() => {
                return bold(rest).map_or((1, None), |word| (word.len() + 4, Some(word.into())));
            }
            _ if self.primes.contains(&c) && follows_name() => {
                Some(if c == '`' { "'" } else { "''" }.to_owned())
            }
            _ if closers(c).is_some() && !follows_name() => {
                let ends = closers(c).unwrap_or_default();
                let close = prefix(after, NEAR).char_indices().find(|(_, c)| ends.contains(c));
                return (c.len_utf8() + close.map_or(0, |(at, c)| at + c.len_utf8()), None);
            }
            _ if c.is_ascii() => None,
            'ﬀ'..='ﬄ' => Some(LIGATURES[c as usize - 'ﬀ' as usize].to_owned()),
            _ => plain(c).or_else(|| twin(c).filter(|_| self.has_twins)).map(String::from),
        };
        (c.len_utf8(), new)
    }
}

/// The length of the `-`, `--` or `~>` that `text` starts with, if that is no known arrow.
fn dash(text: &str) -> usize {
    let Some(rest) = text.strip_prefix(DASHES).filter(|_| sign(text).is_none()) else { return 0 };
    let longer = ["- ", ">"].iter().any(|more| rest.starts_with(more));
    text.len() - rest.len() + usize::from(longer)
}

/// The rule within a line such as ``- `S -> a` ``.
fn code_span(line: &str) -> Option<&str> {
    let code = unlabelled(line).strip_prefix('`')?.trim_end().strip_suffix('`')?;
    sign(after_name(code)?.trim_start()).filter(|_| !code.contains('`')).map(|_| code)
}

/// The word of the `**word**` that `text` starts with.
fn bold(text: &str) -> Option<&str> {
    let (word, after) = prefix(text, NEAR).strip_prefix("**")?.split_once("**")?;
    let is_word =
        word.starts_with(is_name_char) && word.chars().all(|c| is_name_char(c) || "'-".contains(c));
    (is_word && !after.starts_with(is_name_char)).then_some(word)
}

/// The plain form of a full-width or mathematical character, or of a look-alike of `'` or `|`.
pub(crate) fn plain(c: char) -> Option<char> {
    let code = u32::from(c);
    match c {
        '！'..='～' => char::from_u32(code - 0xFEE0),
        // Thirteen styles of the Latin alphabet, each with its capitals first.
        '\u{1D400}'..='\u{1D6A3}' => {
            ('A'..='Z').chain('a'..='z').nth((code - 0x1D400) as usize % 52)
        }
        '\u{1D7CE}'..='\u{1D7FF}' => char::from_digit((code - 0x1D7CE) % 10, 10),
        'ℎ' => Some('h'),
        'ʹ' | 'ʼ' => Some('\''),
        'ǀ' | '⎮' | '⏐' | '┃' | '❘' | '￨' => Some('|'),
        _ => None,
    }
}

fn twin(c: char) -> Option<char> {
    TWINS[0].chars().zip(TWINS[1].chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}
