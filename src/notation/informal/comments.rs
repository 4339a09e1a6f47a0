//! The comments of a typed file. Every sign that opens one is a terminal in some grammar.

use super::alphabet::{has_syllable, is_keyword};
use super::sheet::Sheet;
use crate::grammar::{Doubt, Span};
use crate::notation::detect::rule_heads::{ARROWS, RuleHeads, sign};
use crate::notation::syntax::scan::{Scanner, is_name_char, is_space};
use crate::notation::syntax::token::{Kind, Token};

/// A comment that follows a token on its line, and so may be more symbols.
pub(super) struct Comment {
    opener: &'static str,
    span: Span,
}

/// Recognizes comments while a file is scanned.
pub(super) struct Comments<'a> {
    heads: &'a RuleHeads<'a>,
    /// Where the last `*)` and the last `*/` stand. No comment opens after its last closer.
    last_closers: [Option<usize>; 2],
    /// The file quotes its terminals and brackets its names, so a bare word is neither.
    has_no_bare_words: bool,
    pub within_rules: Vec<Comment>,
}

impl<'a> Comments<'a> {
    pub fn new(text: &str, heads: &'a RuleHeads) -> Self {
        Self {
            heads,
            last_closers: [text.rfind("*)"), text.rfind("*/")],
            has_no_bare_words: heads.is_angled
                && (text.matches('"').count() > 1 || text.contains(" '")),
            within_rules: Vec::new(),
        }
    }

    /// Skips the comment that starts at `c`, if one does.
    pub fn skip(&mut self, s: &mut Scanner, c: char) -> bool {
        let Some(opener) = self.opener(s, c) else { return false };
        if !s.starts_line() && is_named_terminal(s, opener) {
            return false;
        }
        match opener {
            "(*" => s.block_comment(opener, "*)"),
            "/*" => s.block_comment(opener, "*/"),
            _ => s.line_comment(opener),
        };
        // Nobody puts symbols after the empty string.
        let follows_empty = s.tokens.last().is_some_and(|last| last.kind == Kind::Empty);
        if !s.starts_line() && !follows_empty {
            self.within_rules.push(Comment { opener, span: s.span() });
        }
        true
    }

    fn opener(&self, s: &Scanner, c: char) -> Option<&'static str> {
        let is_closed = |closer: Option<usize>| closer.is_some_and(|at| at > s.at + 1);
        let [pascal_closer, c_closer] = self.last_closers;
        match c {
            '#' if opens_hash_comment(s) => Some("#"),
            '/' if opens_slash_comment(s) => Some("//"),
            '/' if s.rest().starts_with("/*") && is_closed(c_closer) => Some("/*"),
            '(' if is_closed(pascal_closer) && self.opens_pascal_comment(s) => Some("(*"),
            '-' if self.opens_dash_comment(s) => Some("--"),
            ';' if self.opens_semicolon_comment(s) => Some(";"),
            '%' if self.opens_percent_comment(s) => Some("%"),
            _ => None,
        }
    }

    /// In `T -> F (* F)*` the bracket opens a group.
    fn opens_pascal_comment(&self, s: &Scanner) -> bool {
        let Some(after) = s.rest().strip_prefix("(*") else { return false };
        !after.trim_start().starts_with(['|', ')'])
            && (s.starts_line()
                || !ARROWS.contains(&self.heads.sign)
                || s.near().contains(" *)")
                || !s.near().contains(')'))
    }

    fn opens_dash_comment(&self, s: &Scanner) -> bool {
        if !s.rest().starts_with("--") {
            return false;
        }
        let after = s.near().trim_start_matches('-');
        if s.starts_line() {
            return !after.starts_with('>');
        }
        let is_long = !s.is_glued() && after.split_whitespace().count() > 1;
        (is_long || follows_wide_gap(s)) && self.is_remark(s, after)
    }

    fn opens_percent_comment(&self, s: &Scanner) -> bool {
        if s.starts_line() {
            return has_spaced_text(s, '%');
        }
        follows_wide_gap(s) && self.is_remark(s, s.near().trim_start_matches('%'))
    }

    fn opens_semicolon_comment(&self, s: &Scanner) -> bool {
        let before = &s.text[..s.at];
        if s.starts_line() {
            return (before.is_empty() || before.ends_with('\n')) && has_spaced_text(s, ';');
        }
        let after = s.near().trim_start_matches(';');
        if self.has_no_bare_words && !s.is_glued() && starts_with_prose(after) {
            return true;
        }
        follows_wide_gap(s)
            && self.is_remark(s, after)
            && !after.contains(':')
            && !after.split_whitespace().any(|word| self.heads.names.contains(word))
    }

    /// Whether the text `after` an opener has a real word and no operator, and follows a symbol.
    fn is_remark(&self, s: &Scanner, after: &str) -> bool {
        let is_word = |word: &str| {
            word.len() > 3
                && word.chars().all(char::is_alphabetic)
                && !self.heads.names.contains(word)
        };
        s.tokens.last().is_some_and(Token::ends_operand)
            && after.strip_prefix(' ').is_some_and(|text| text.starts_with(char::is_alphabetic))
            && !after.contains(['|', '<', '>', '=', '→', ';', '{', '}'])
            && after.split_whitespace().any(is_word)
    }
}

fn follows_wide_gap(s: &Scanner) -> bool {
    let before = &s.text[..s.at];
    before.ends_with("  ") || before.ends_with('\t')
}

/// Whether text starts with a bare word, and is neither a rule nor a keyword before symbols.
fn starts_with_prose(text: &str) -> bool {
    let text = text.trim_start();
    let rest = text.trim_start_matches(char::is_alphabetic);
    let word = &text[..text.len() - rest.len()];
    let rest = rest.trim_start();
    let goes_on = rest.starts_with(char::is_alphabetic);
    !word.is_empty()
        && sign(rest).is_none()
        && (goes_on || !is_keyword(word) && !text.contains(['|', '<', '"']))
}

/// Whether the run of `c` here ends its alternative, so that it can be a symbol and no comment.
fn is_alone(s: &Scanner, c: char) -> bool {
    let after = s.near().trim_start_matches(c).trim_start();
    after.chars().next().is_none_or(|next| "|;,.".contains(next))
}

fn has_spaced_text(s: &Scanner, c: char) -> bool {
    s.near().trim_start_matches(c).starts_with(is_space) && !is_alone(s, c)
}

fn opens_hash_comment(s: &Scanner) -> bool {
    let code = s.rest().strip_prefix("#x");
    if code.is_some_and(|code| code.starts_with(|c: char| c.is_ascii_hexdigit())) {
        return false;
    }
    let follows_symbol = s.tokens.last().is_some_and(|last| !last.defines() && !last.is('|'));
    s.starts_line()
        || !s.is_glued() && !is_alone(s, '#') && (follows_symbol || has_spaced_text(s, '#'))
}

fn opens_slash_comment(s: &Scanner) -> bool {
    s.rest().starts_with("//")
        && (s.starts_line() || has_spaced_text(s, '/') || !is_alone(s, '/') && !s.is_glued())
}

/// Whether the user has named an opener as a symbol: as a whole, or each of its signs where they
/// touch what follows, as in `(*a)`.
fn is_named_terminal(s: &Scanner, opener: &str) -> bool {
    let options = &s.draft.options;
    options.settles(opener)
        || opener.chars().all(|c| options.settles(&c.to_string()))
            && !s.rest()[opener.len()..].starts_with(is_space)
}

impl Sheet<'_> {
    /// A comment within a rule is in doubt if it holds nothing but symbols. Where no terminal is
    /// quoted, so is any comment whose opener is a common terminal.
    pub(super) fn doubt_comments(&mut self, comments: &[Comment]) {
        let is_bare = !self.has_quotes();
        let is_open_question = is_bare && self.style.is_none();
        let mut doubted = Vec::new();
        for &Comment { opener, span } in comments {
            let is_common = is_open_question && ["#", ";", "--", "%"].contains(&opener);
            if doubted.contains(&opener) || !is_common && !self.holds_only_symbols(span, is_bare) {
                continue;
            }
            doubted.push(opener);
            let doubt =
                Doubt::between(&format!("'{opener}'"), "the start of a comment", "a terminal")
                    .selected_by_terminals(self.signs_of(opener, span));
            self.draft.warnings.push(doubt.at(span));
        }
    }

    /// The terminals that an opener would be: one if a space follows it, and else each sign.
    fn signs_of(&self, opener: &str, comment: Span) -> Vec<String> {
        if self.text[comment.range()].trim_start_matches(opener).starts_with(is_space) {
            return vec![opener.to_owned()];
        }
        opener.chars().map(String::from).collect()
    }

    /// Whether a comment has no word but those that may be symbols of the grammar. `is_bare` says
    /// that terminals have no quotes, so that any word of the rules is one.
    fn holds_only_symbols(&self, comment: Span, is_bare: bool) -> bool {
        let text = &self.text[comment.range()];
        let words = || text.split(|c| !is_name_char(c)).filter(|word| !word.is_empty());
        let is_glued =
            |word: &str| !has_syllable(word) && word.chars().any(|c| self.has_rule(&c.to_string()));
        let is_used = |word: &str| is_bare && self.draft.words.find(word).is_some();
        let is_symbol =
            |word: &str| word.len() == 1 || self.has_rule(word) || is_used(word) || is_glued(word);
        let is_number = words().all(|word| word.starts_with(char::is_numeric));
        !is_number && words().all(is_symbol)
    }
}
