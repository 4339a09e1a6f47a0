//! The tokens of ISO 14977, and those that its users borrow from elsewhere.

use std::rc::Rc;

use crate::grammar::{Doubt, Remedy};
use crate::notation::draft::Draft;
use crate::notation::lower::characters::range;
use crate::notation::readers::comments;
use crate::notation::syntax::literal::{Escapes, closers, looks_like_class};
use crate::notation::syntax::scan::{Scanner, is_name_char};
use crate::notation::syntax::token::{Kind, Token};

/// The standard's other spellings of its signs, and a typesetter's.
const SPELLINGS: [(&str, char); 9] = [
    ("(/", '['),
    ("/)", ']'),
    ("(:", '{'),
    (":)", '}'),
    ("/", '|'),
    ("!", '|'),
    (".", ';'),
    ("−", '-'),
    ("–", '-'),
];

/// With `exact`, a backslash stands for itself if the file can be read so.
pub(super) fn scan(draft: &mut Draft, text: &str, exact: bool) -> Vec<Token> {
    let faults = |escapes_quotes| {
        let tokens = Tokenizer::new(exact, escapes_quotes).run(&mut Draft::default(), text);
        tokens.iter().filter(|it| matches!(it.kind, Kind::Invalid(_) | Kind::Stray(_))).count()
    };
    // `"\", "n"` is two terminals, and `"\""` can only be one. The file is read in the way that works.
    let escapes_quotes =
        (text.contains("\\\"") || text.contains("\\'")) && faults(true) < faults(false);
    Tokenizer::new(exact, escapes_quotes).run(draft, text)
}

struct Tokenizer {
    exact: bool,
    /// A backslash can keep a quote from ending its terminal.
    escapes_quotes: bool,
    /// Each kind of borrowing gets one doubt.
    has_escape: bool,
    has_range: bool,
}

impl Tokenizer {
    fn new(exact: bool, escapes_quotes: bool) -> Self {
        Self { exact, escapes_quotes, has_escape: false, has_range: false }
    }

    fn run(mut self, draft: &mut Draft, text: &str) -> Vec<Token> {
        Scanner::new(text, draft).run(|s, c| self.token(s, c))
    }

    fn token(&mut self, s: &mut Scanner, c: char) -> Option<Kind> {
        if comments::nested(s, "(*", "*)") || s.block_comment("/*", "*/") {
            return s.comment_as_prose();
        }
        if line_comment(s) {
            return None;
        }
        let follows_operand = s.tokens.last().is_some_and(Token::ends_operand);
        Some(match c {
            '0'..='9' if is_count(s.rest()) => {
                let count = s.number()?;
                s.take_while(|c| c != '*');
                s.at += 1;
                Kind::Times(count, Some(count))
            }
            _ if is_name_char(c) => match s.name(&['-']) {
                "ε" => Kind::Empty,
                _ => Kind::Name(s.word()),
            },
            _ if closers(c).is_some() => self.terminal(s, c),
            '?' if !follows_operand || !s.is_glued() && s.near()[1..].contains('?') => {
                special_sequence(s)
            }
            '<' => s.angled(),
            '{' if follows_operand => s.counts().unwrap_or_else(|| s.mark(c, "{")),
            '[' if looks_like_class(s.near()) => {
                let class = s.class(Escapes::Lenient);
                self.doubt_range(
                    s,
                    "these brackets are a class of characters",
                    "they mark an option",
                );
                class
            }
            _ if s.eat_any(&["::=", ":=", "="]) => Kind::Define(s.word()),
            _ if s.eat_any(&["...", "..", "…"]) => {
                self.doubt_range(s, "these dots are a range", "they leave something else out");
                Kind::Dots
            }
            _ => match SPELLINGS.into_iter().find(|(spelling, _)| s.eat(spelling)) {
                Some((_, mark)) => Kind::Mark(mark),
                None => s.mark(c, "|()[]{},;-*+?"),
            },
        })
    }

    /// Reads a terminal both with and without escapes, and takes one of the two.
    fn terminal(&mut self, s: &mut Scanner, quote: char) -> Kind {
        let plain = s.quoted(quote, Escapes::None);
        let plain_end = s.at;
        let has_backslash = s.taken().contains('\\');
        s.at = s.start;
        let escaped = s.quoted(quote, Escapes::Lenient);
        if !has_backslash || escaped == plain {
            return escaped;
        }
        let is_forced = self.escapes_quotes;
        if !is_forced && (self.exact || s.at != plain_end) {
            s.at = plain_end;
            return plain;
        }
        if !std::mem::replace(&mut self.has_escape, true) {
            let mut doubt = Doubt::new("a backslash starts an escape", "it stands for itself");
            if !is_forced {
                doubt = doubt.selected_by(Remedy::Notation("iso"));
            }
            let mut doubt = doubt
                .at(s.span())
                .with_message("ISO 14977 has no escapes, but this backslash is read as one");
            if is_forced {
                doubt = doubt.with_hint("put a quote between quotes of the other kind, as in '\"'");
            }
            s.draft.warnings.push(doubt);
        }
        escaped
    }

    fn doubt_range(&mut self, s: &mut Scanner, taken: &str, other: &str) {
        if !std::mem::replace(&mut self.has_range, true) {
            let doubt = Doubt::new(taken, other)
                .at(s.span())
                .with_message("ISO 14977 has no ranges, but this is read as one")
                .with_hint("list the characters, or write ? U+0061 to U+007A ?");
            s.draft.warnings.push(doubt);
        }
    }
}

/// Skips a comment after `#` or `//`. The standard has none, so one that hides the end of a rule
/// gets a doubt. In `(/ "a" //)` the signs are a bar and the end of an option.
fn line_comment(s: &mut Scanner) -> bool {
    if s.rest().starts_with("//)") || !s.line_comment("//") && !s.line_comment("#") {
        return false;
    }
    let is_within_rule = !s.starts_line() && s.tokens.last().is_some_and(|last| !last.is(';'));
    if is_within_rule && s.taken().trim_end().ends_with(';') {
        let doubt = Doubt::new("the rest of this line is a comment", "it ends the rule")
            .at(s.span())
            .with_message("ISO 14977 has no such comments, but this is read as one")
            .with_hint("write a comment between (* and *), and a terminal in quotes");
        s.draft.warnings.push(doubt);
    }
    true
}

/// Whether `text` starts as `3 * x` does.
fn is_count(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start().starts_with('*')
}

fn special_sequence(s: &mut Scanner) -> Kind {
    s.at += 1;
    let words: Vec<&str> = s.take_while(|c| c != '?').split_whitespace().collect();
    if !s.eat("?") {
        s.at = s.start + 1;
        return s.invalid(
            "this special sequence is never closed",
            "end it with '?', or quote '?' if it is a terminal",
        );
    }
    code_points(s, &words)
        .unwrap_or_else(|| Kind::Prose(s.intern(&format!("? {} ?", words.join(" ")))))
}

/// The standard leaves the meaning of a special sequence to its users. Ours are `? U+000D U+000A ?`
/// for a terminal and `? U+0061 to U+007A ?` for a range.
fn code_points(s: &mut Scanner, words: &[&str]) -> Option<Kind> {
    let character =
        |word: &&str| char::from_u32(u32::from_str_radix(word.strip_prefix("U+")?, 16).ok()?);
    if let [low, "to", high] = words {
        let low = character(low)?;
        let high = character(high)?;
        return (low <= high).then(|| Kind::Class(Rc::new(range(low, high))));
    }
    let text: String = words.iter().map(character).collect::<Option<_>>()?;
    (!text.is_empty()).then(|| Kind::Literal(s.intern(&text)))
}
