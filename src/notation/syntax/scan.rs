//! The scanner that all notations share.
//!
//! A notation supplies one function that reads a token with the helpers here.

use rustc_hash::FxHashSet;

use super::token::{Kind, Token};
use crate::grammar::{Advice, Span};
use crate::notation::draft::{Draft, Role, Word, syntax_error};

/// A guess at the number of tokens, which spares copying them as their list grows.
const BYTES_PER_TOKEN: usize = 3;
const MOST_RESERVED: usize = 1 << 16;

/// The whole characters within the first `bytes` of a text.
pub(in crate::notation) fn prefix(text: &str, bytes: usize) -> &str {
    &text[..(0..=text.len().min(bytes)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// White space, with the invisible characters that word processors and web pages leave behind.
#[inline]
pub(in crate::notation) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{1A}')
}

/// A letter, digit, underscore or combining mark of any script.
#[inline]
pub(in crate::notation) fn is_name_char(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { is_other_name_char(c) }
}

fn is_other_name_char(c: char) -> bool {
    c.is_alphanumeric() || regex_syntax::is_word_character(c) && !is_space(c)
}

pub(in crate::notation) const PRIMES: [char; 6] = ['\'', '’', '′', '″', '´', '‘'];

pub(in crate::notation) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    /// Where the current token began.
    pub start: usize,
    pub draft: &'a mut Draft,
    /// For a text that was rewritten before scanning, where each byte came from.
    pub origins: Option<&'a [Span]>,
    /// The tokens so far.
    pub tokens: Vec<Token>,
    /// What the current text is, if it turns out to be no token. Each token starts as a comment.
    pub skipping: Role,
    indent: Option<u16>,
    line_end: usize,
    has_named_signs: bool,
    /// The words that start a line and have a prime, without it.
    primed: Option<FxHashSet<&'a str>>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, draft: &'a mut Draft) -> Self {
        Self {
            text,
            at: 0,
            start: 0,
            has_named_signs: draft.options.names_any(),
            draft,
            origins: None,
            tokens: Vec::new(),
            skipping: Role::Comment,
            indent: Some(0),
            line_end: 0,
            primed: None,
        }
    }

    /// A scanner for one of the files in a source.
    pub fn within(text: &'a str, file: Span, draft: &'a mut Draft) -> Self {
        Self {
            at: file.start.min(file.end) as usize,
            ..Self::new(&text[..file.end as usize], draft)
        }
    }

    /// Calls `token` at each character that is not white space. It gives `None` for a comment.
    pub fn run(mut self, mut token: impl FnMut(&mut Self, char) -> Option<Kind>) -> Vec<Token> {
        self.tokens.reserve((self.rest().len() / BYTES_PER_TOKEN).min(MOST_RESERVED));
        let mut spaced = true;
        let mut in_margin = true;
        while let Some(c) = self.peek() {
            if is_space(c) {
                self.at += c.len_utf8();
                spaced = true;
                if c == '\n' {
                    self.indent = Some(0);
                    in_margin = true;
                } else if in_margin {
                    let width = if c == '\t' { 8 } else { 1 };
                    self.indent = self.indent.map(|indent| indent.saturating_add(width));
                }
                continue;
            }
            if self.line_end <= self.at {
                self.line_end = self.rest().find('\n').map_or(self.text.len(), |end| self.at + end);
            }
            self.start = self.at;
            in_margin = false;
            self.skipping = Role::Comment;
            let marks_before = self.draft.marks.len();
            let kind = token(&mut self, c);
            if self.draft.classifies {
                self.mark_token(kind.as_ref(), marks_before);
            }
            match kind {
                Some(kind) => {
                    let indent = self.indent.take();
                    self.tokens.push(Token { kind, span: self.span(), indent, spaced });
                    spaced = false;
                }
                // After a comment of several lines, the next token starts its line.
                None if self.at > self.line_end => {
                    self.indent = Some(0);
                    spaced = true;
                }
                None => spaced = true,
            }
        }
        self.tokens
    }

    /// Classifies the text just taken. What the reader marked within it stays on top.
    fn mark_token(&mut self, kind: Option<&Kind>, marks_before: usize) {
        self.draft.mark(self.span(), kind.map_or(self.skipping.into(), Kind::marked));
        self.draft.marks[marks_before..].rotate_right(1);
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// What is left of the line on which the current token began.
    pub fn line(&self) -> &'a str {
        &self.text[self.at..self.line_end.max(self.at)]
    }

    /// The start of [`Self::line`]. Guesses look no further, so that a huge line costs no more.
    pub fn near(&self) -> &'a str {
        prefix(self.line(), 400)
    }

    pub fn peek(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.at)? {
            byte if byte.is_ascii() => Some(char::from(byte)),
            _ => self.rest().chars().next(),
        }
    }

    pub fn starts_line(&self) -> bool {
        self.indent.is_some()
    }

    /// Whether the current token is an early argument of a directive.
    pub fn in_directive(&self) -> bool {
        let first = self.tokens.iter().rev().take(2).find(|token| token.starts_line());
        !self.starts_line() && first.is_some_and(|token| matches!(token.kind, Kind::Directive(_)))
    }

    /// The longest sign here of which the user has said what it is.
    #[inline]
    pub fn named_sign(&self) -> Option<&'a str> {
        if !self.has_named_signs {
            return None;
        }
        self.draft.options.named_prefix(self.rest()).filter(|sign| !sign.starts_with(is_name_char))
    }

    /// Whether the current token touches the one before it.
    pub fn is_glued(&self) -> bool {
        self.text[..self.start].ends_with(|c| !is_space(c))
    }

    /// The text of the current token so far.
    pub fn taken(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    pub fn span(&self) -> Span {
        match self.origins {
            Some(origins) => origins[self.start].to(origins[self.at.max(self.start + 1) - 1]),
            None => Span::new(self.start, self.at),
        }
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub fn eat_any(&mut self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.eat(prefix))
    }

    pub fn take(&mut self, bytes: usize) -> &'a str {
        self.at += bytes;
        &self.text[self.at - bytes..self.at]
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest().find(|c| !test(c)).unwrap_or(self.rest().len()))
    }

    pub fn intern(&mut self, text: &str) -> Word {
        self.draft.words.intern(text)
    }

    /// The text of the current token so far, interned.
    pub fn word(&mut self) -> Word {
        self.intern(self.taken())
    }

    pub fn invalid(&self, message: impl Into<String>, hint: impl Into<Advice>) -> Kind {
        Kind::Invalid(Box::new(syntax_error(self.span(), message, hint)))
    }

    /// Takes `c` as an operator if it is one of `marks`.
    pub fn mark(&mut self, c: char, marks: &str) -> Kind {
        self.at += c.len_utf8();
        if marks.contains(c) { Kind::Mark(c) } else { Kind::Stray(self.word()) }
    }

    pub fn line_comment(&mut self, open: &str) -> bool {
        let found = self.eat(open);
        if found {
            self.take_while(|c| c != '\n');
        }
        found
    }

    /// Skips a comment if one starts here. Pascal's comments nest where they balance.
    pub fn block_comment(&mut self, open: &str, close: &str) -> bool {
        if !self.eat(open) {
            return false;
        }
        let opening = self.span();
        let mut pending = 1;
        while pending > 0 {
            let Some(end) = self.rest().find(close) else {
                self.draft.error(
                    opening,
                    "this comment is never closed",
                    format!("end it with {close}"),
                );
                self.at = self.text.len();
                break;
            };
            let inside = self.take(end + close.len());
            pending += if open == "(*" { inside[..end].matches("(* ").count() } else { 0 };
            pending -= 1;
        }
        true
    }

    pub fn c_comment(&mut self) -> bool {
        self.line_comment("//") || self.block_comment("/*", "*/")
    }

    /// Turns the comment just skipped into prose if it is the whole body of a rule.
    pub fn comment_as_prose(&mut self) -> Option<Kind> {
        let Kind::Define(sign) = self.tokens.last()?.kind else { return None };
        let comment = self.taken().split_whitespace().collect::<Vec<_>>().join(" ");
        let says_empty = ["empty", "nothing", "eps", "ε", "lambda"]
            .iter()
            .any(|word| comment.to_lowercase().contains(word));
        let after = self.rest().trim_start();
        let next_line = after.split('\n').next().unwrap_or("");
        let ends = after.is_empty()
            || after.starts_with(['.', ';'])
            || self.line().trim().is_empty()
                && next_line.contains(&self.draft.words[sign])
                && !after.starts_with(['|', '\'', '"']);
        (ends && !says_empty && comment[1..].starts_with('*'))
            .then(|| Kind::Prose(self.intern(&comment)))
    }

    /// Takes a name, in which any of `joiners` may stand between two letters.
    pub fn name(&mut self, joiners: &[char]) -> &'a str {
        let start = self.at;
        loop {
            // Most names are ASCII, which needs no decoding.
            self.at += self.rest().bytes().take_while(u8::is_ascii_alphanumeric).count();
            if self.peek() == Some(' ') {
                return &self.text[start..self.at];
            }
            self.take_while(is_name_char);
            match self.rest().strip_prefix(joiners) {
                Some(after) if after.starts_with(is_name_char) => {
                    self.at = self.text.len() - after.len()
                }
                _ => return &self.text[start..self.at],
            }
        }
    }

    /// Takes a name with its primes, which all become `'`.
    pub fn primed_name(&mut self, joiners: &[char]) -> Word {
        let stem = self.name(joiners);
        if !self.rest().starts_with(PRIMES) || self.quote_follows(stem) {
            return self.intern(stem);
        }
        let primes = self.take_while(|c| PRIMES.contains(&c));
        let count = primes.chars().count() + primes.matches('″').count();
        self.intern(&format!("{stem}{}", "'".repeat(count)))
    }

    /// Tells `term'+'term` from `E'+T'`: punctuation is quoted, and no rule has that primed name.
    fn quote_follows(&mut self, stem: &str) -> bool {
        let mut pieces = self.near().split(PRIMES).skip(1);
        let (Some(inside), Some(_)) = (pieces.next(), pieces.next()) else { return false };
        if inside.is_empty() || inside.contains(|c| is_name_char(c) || is_space(c)) {
            return false;
        }
        let text = self.text;
        let primed = self.primed.get_or_insert_with(|| {
            let heads = text.lines().filter_map(|line| line.split_once(PRIMES));
            heads.map(|(head, _)| head.trim_start_matches(|c: char| !c.is_alphabetic())).collect()
        });
        !primed.contains(stem)
    }

    /// Takes the digits of a count. One too large for any limit becomes the largest number.
    pub fn number(&mut self) -> Option<u32> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    /// Takes the `{4}`, `{2,}` or `{2,3}` of regular expressions, if it touches its operand.
    pub fn counts(&mut self) -> Option<Kind> {
        let (inside, _) = prefix(self.line(), 24).strip_prefix('{')?.split_once('}')?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let count = |text: &str| text.trim().parse().ok().filter(|_| !text.contains('+'));
        let kind = match (count(min).filter(|_| self.is_glued())?, max) {
            (1, "") => Kind::Mark('+'),
            (min, "") => Kind::Counted(min, None),
            // Braces around a lone 0 or 1 repeat a binary digit.
            (0 | 1, _) if inside.len() == 1 => return None,
            (min, _) => Kind::Counted(min, Some(count(max)?)),
        };
        self.at += inside.len() + 2;
        Some(kind)
    }

    /// Skips a bracketed piece of program text, with its strings and comments.
    pub fn code(&mut self, open: char, close: char) {
        self.skipping = Role::Code;
        let mut depth = 0_usize;
        while let Some(c) = self.peek() {
            self.code_piece();
            depth = depth + usize::from(c == open) - usize::from(c == close);
            if depth == 0 {
                return;
            }
        }
        let opening = Span::new(self.start, self.start + 1);
        self.draft.error(
            opening,
            format!("this '{open}' is never closed"),
            format!("add a '{close}'"),
        );
    }

    /// Skips the code between Yacc's `%{` and `%}`, if that starts here.
    pub fn prologue(&mut self) -> bool {
        if !self.eat("%{") {
            return false;
        }
        self.skipping = Role::Code;
        let opening = self.span();
        while !self.eat("%}") {
            if !self.code_piece() {
                self.draft.error(opening, "this '%{' is never closed", "add a '%}'");
                break;
            }
        }
        true
    }

    /// Takes a comment, a string or one character of an action, unless the text has ended.
    fn code_piece(&mut self) -> bool {
        let Some(c) = self.peek() else { return false };
        if c == '/' && self.c_comment() {
            return true;
        }
        self.at += c.len_utf8();
        if c == '\\' {
            self.at += self.peek().map_or(0, char::len_utf8);
        } else if ['"', '\'', '`'].contains(&c) {
            self.skip_code_string(c);
        }
        true
    }

    /// A quote with no partner on its line, like a Rust lifetime, opens no string.
    fn skip_code_string(&mut self, quote: char) {
        let mut escaped = false;
        for (at, c) in self.rest().char_indices().take(2000).take_while(|&(_, c)| c != '\n') {
            if c == quote && !escaped {
                self.at += at + 1;
                return;
            }
            escaped = c == '\\' && !escaped;
        }
    }
}
