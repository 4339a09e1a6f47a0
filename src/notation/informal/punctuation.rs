//! The signs and words that mean one thing in some typed files and another in others: `$`, `/`,
//! `∪`, bars, commas, dots and minus.

use rustc_hash::FxHashSet;

use super::evidence::{is_postfix, starts_operand};
use super::{Sheet, Style, stands_alone};
use crate::grammar::{Remedy, Span, advice};
use crate::notation::draft::only_char;
use crate::notation::syntax::token::{Kind, Token};

impl Sheet<'_> {
    pub(super) fn settle_punctuation(&mut self, comments: &[Span]) {
        self.drop_continuation_marks();
        self.read_empty();
        self.read_names();
        self.read_slashes();
        self.read_unions();
        self.read_spaced_ranges();
        self.read_dots();
        self.doubt_comments(comments);
        self.read_bars();
        let (sign, mut arrow) = (self.sign, None);
        for body in self.rules.iter_mut().map(|rule| &mut rule.body) {
            for at in 0..body.len() {
                let is_last = at > 0
                    && !body[at - 1].is('|')
                    && body.get(at + 1).is_none_or(|next| next.is('|'));
                match body[at].kind {
                    Kind::Stray(word)
                        if is_last && ["$", "$$"].contains(&&self.draft.words[word]) =>
                    {
                        body[at].kind = Kind::End
                    }
                    Kind::Define(word) => {
                        arrow = arrow.or((&self.draft.words[word] == sign && sign.len() > 1)
                            .then_some(body[at].span));
                        body[at].kind = Kind::Stray(word);
                    }
                    _ => {}
                }
            }
        }
        if let Some(span) = arrow {
            self.doubt(
                span,
                format!("this '{sign}' is read as a terminal"),
                "if it starts a rule, give that rule a line of its own",
            );
        }
    }

    /// Gives each token for which `test` holds a new kind.
    pub(super) fn rewrite(
        &mut self,
        test: impl Fn(&Self, &[Token], usize) -> Option<Kind>,
    ) -> Option<Span> {
        let mut first = None;
        for rule in 0..self.rules.len() {
            for at in 0..self.rules[rule].body.len() {
                if let Some(kind) = test(self, &self.rules[rule].body, at) {
                    let token = &mut self.rules[rule].body[at];
                    (token.kind, first) = (kind, first.or(Some(token.span)));
                }
            }
        }
        first
    }

    /// A backslash that ends a line within a rule joins the lines, as in a shell.
    fn drop_continuation_marks(&mut self) {
        let mut first = None;
        for rule in 0..self.rules.len() {
            let body = &self.rules[rule].body;
            let joins = |at: usize| {
                self.is_stray(&body[at], &["\\"])
                    && body.get(at + 1).is_some_and(Token::starts_line)
                    && !stands_alone(body, at)
            };
            let Some(at) = (0..body.len()).find(|&at| joins(at)) else { continue };
            first = first.or(Some(body[at].span));
            let kept = (0..body.len()).filter(|&at| !joins(at)).map(|at| body[at].clone());
            self.rules[rule].body = kept.collect();
        }
        if let Some(span) = first {
            let message =
                "this '\\' may join two lines or be a terminal; it is read as joining them";
            self.doubt(span, message, "quote it if it is a terminal");
        }
    }

    /// An alternative `0 - 9` or `a - z` is hardly a subtraction.
    fn read_spaced_ranges(&mut self) {
        const RANGES: [[&str; 2]; 4] = [["0", "9"], ["1", "9"], ["a", "z"], ["A", "Z"]];
        let first = self.rewrite(|sheet, body, at| {
            let [low, dash, high, rest @ ..] = &body[at.checked_sub(1)?..] else { return None };
            let is_whole =
                (at == 1 || body[at - 2].is('|')) && rest.first().is_none_or(|it| it.is('|'));
            let ends = [sheet.bare_text(low)?, sheet.bare_text(high)?];
            (is_whole && sheet.is_stray(dash, &["-"]) && RANGES.contains(&ends))
                .then_some(Kind::Dots)
        });
        if let Some(span) = first {
            let message = "this '-' may mark a range or be a terminal; it is read as a range";
            self.doubt(span, message, "write .. for a range, or quote the terminal");
        }
    }

    /// Where rule names stand in angle brackets, `if` is a keyword even beside a rule `<if>`.
    fn read_names(&mut self) {
        if !self.is_angled {
            return;
        }
        let bracketed: FxHashSet<_> = self
            .tokens()
            .filter(|token| matches!(token.kind, Kind::Angled(_)))
            .filter_map(Token::name)
            .collect();
        let axiom = self.rules.first().and_then(|rule| rule.head[0].name());
        self.rewrite(|sheet, body, at| match body[at].kind {
            Kind::Name(word)
                if sheet.names.contains(&word)
                    && (bracketed.contains(&word)
                        || Some(word) == axiom && !bracketed.is_empty()) =>
            {
                Some(Kind::Stray(word))
            }
            _ => None,
        });
    }

    /// A file with no bar and one rule for each name may part its alternatives with slashes.
    fn read_slashes(&mut self) {
        let is_slash = |sheet: &Self, body: &[Token], at: usize| {
            sheet.is_stray(&body[at], &["/"])
                && at > 0
                && at + 1 < body.len()
                && !body[at - 1].is('|')
        };
        if self.has_choice() || self.style == Some(Style::Bnf) {
            return;
        }
        let Some(span) =
            self.rewrite(|sheet, body, at| is_slash(sheet, body, at).then_some(Kind::Mark('|')))
        else {
            return;
        };
        self.read_empty();
        if ["<-", "←"].contains(&self.sign) {
            self.draft.ordered_choice(span);
        } else {
            self.doubt_choice(span, '/');
        }
    }

    /// `∪` is a choice if it stands in a repeated group, as in `(a ∪ b)*`, or nothing else is one.
    fn read_unions(&mut self) {
        if self.style == Some(Style::Bnf) || self.draft.words.find("∪").is_none() {
            return;
        }
        let is_repeated = self.rules.iter().any(|rule| {
            let mut is_pending = false;
            rule.body.windows(2).any(|pair| {
                is_pending = self.is_stray(&pair[0], &["∪"]) || is_pending && !pair[0].is('|');
                is_pending && pair[0].is(')') && is_postfix(&pair[1]) && !pair[1].spaced
            })
        });
        if !is_repeated && self.has_choice() {
            return;
        }
        let first = self.rewrite(|sheet, body, at| {
            sheet.is_stray(&body[at], &["∪"]).then_some(Kind::Mark('|'))
        });
        self.read_empty();
        if let Some(span) = first.filter(|_| !is_repeated) {
            self.doubt_choice(span, '∪');
        }
    }

    fn has_choice(&self) -> bool {
        self.tokens().any(|token| token.is('|')) || self.names.len() < self.rules.len()
    }

    fn doubt_choice(&mut self, span: Span, sign: char) {
        let message = format!("'{sign}' may part alternatives or be a terminal; it is read as '|'");
        self.doubt(span, message, advice![Remedy::Notation("bnf"), " reads it as a terminal"]);
    }

    /// Dots stand for what lies between two characters, repeat what they touch, or are a terminal.
    fn read_dots(&mut self) {
        let spellings = ["..", "...", "…"];
        let words = spellings.map(|text| self.draft.words.intern(text));
        self.rewrite(|sheet, body, at| {
            let character = |token: &Token| match token.kind {
                Kind::Literal(word) => only_char(&sheet.draft.words[word]),
                _ => sheet.bare_text(token).and_then(only_char).filter(char::is_ascii_alphanumeric),
            };
            if body[at].kind != Kind::Dots {
                return None;
            }
            let (before, after) = (
                body[..at].iter().rfind(|token| !token.is('|')),
                body[at + 1..].iter().find(|token| !token.is('|')),
            );
            match (before.and_then(character), after.and_then(character)) {
                (Some(low), Some(high)) if low < high => None,
                _ if at > 0 && stands_alone(body, at) && after.is_some() => None,
                _ if at > 0
                    && !body[at].spaced
                    && (body[at - 1].is('}')
                        || body[at - 1].is(']')
                        || matches!(body[at - 1].kind, Kind::Angled(_)))
                    && after.is_none_or(|_| body[at + 1].spaced || body[at + 1].nesting() < 0) =>
                {
                    Some(Kind::Counted(1, None))
                }
                _ => Some(Kind::Stray(
                    words[spellings
                        .iter()
                        .position(|&text| text == &sheet.text[body[at].span.range()])
                        .unwrap_or(1)],
                )),
            }
        });
    }

    /// Commas join symbols and a minus takes away, in a file that quotes its terminals.
    pub(super) fn read_iso_signs(&mut self) {
        let is_between = |body: &[Token], at: usize| {
            at > 0 && body[at - 1].ends_operand() && body.get(at + 1).is_some_and(starts_operand)
        };
        let is_symbol = |token: &Token| token.atom().is_some();
        if !self
            .rules
            .iter()
            .any(|rule| rule.body.windows(2).any(|pair| pair.iter().all(is_symbol)))
        {
            self.rewrite(|sheet, body, at| {
                (sheet.is_stray(&body[at], &[","]) && is_between(body, at))
                    .then_some(Kind::Mark(','))
            });
        }
        if ["=", "::=", ":", ":="].contains(&self.sign) {
            self.rewrite(|sheet, body, at| {
                (sheet.is_stray(&body[at], &["-"]) && is_between(body, at))
                    .then_some(Kind::Mark('-'))
            });
        }
    }

    /// In `S -> a # S`, the comment may have been meant as symbols.
    fn doubt_comments(&mut self, comments: &[Span]) {
        let is_symbols = |span: &&Span| {
            let words = || self.text[span.range()].split_whitespace().skip(1);
            let is_rule = |word: &str| {
                self.draft
                    .words
                    .find(word.trim_matches(['<', '>']))
                    .is_some_and(|word| self.names.contains(&word))
            };
            words().any(|word| word == "|" || is_rule(word) || word.starts_with(char::is_lowercase))
                && words().all(|word| word.len() == 1 || is_rule(word))
        };
        const HINT: &str = "quote its first sign if that is a terminal";
        let is_quoted = self.tokens().any(Token::is_literal);
        let is_remark =
            |span: &&Span| !is_quoted && self.text[span.range()].starts_with([';', '-']);
        if let Some(&span) = comments.iter().find(is_symbols) {
            self.doubt(span, "this is read as a comment, but holds only symbols", HINT);
        } else if let Some(&span) = comments.iter().find(is_remark) {
            self.doubt(span, "this may be a comment or symbols; it is read as a comment", HINT);
        }
    }

    /// In a line `| <or> | <xor>` of rule `<or>`, the second bar is C's operator: the other
    /// reading has a rule that derives just itself.
    fn read_bars(&mut self) {
        let mut first = None;
        for rule in &mut self.rules {
            // Nobody writes two empty alternatives: <vertical bar> ::= | names the sign.
            if let [bar] = rule.body.as_mut_slice()
                && bar.is('|')
            {
                bar.kind = Kind::Stray(self.draft.words.intern("|"));
            }
            for at in 2..rule.body.len().saturating_sub(1) {
                let [lead, own, bar, next] = &rule.body[at - 2..at + 2] else { continue };
                let is_line = lead.is('|')
                    && lead.starts_line()
                    && rule.body.get(at + 2).is_none_or(Token::starts_line);
                if is_line
                    && self.is_angled
                    && own.kind == rule.head[0].kind
                    && bar.is('|')
                    && !bar.starts_line()
                    && next.name().is_some()
                {
                    first = first.or(Some(bar.span));
                    rule.body[at].kind = Kind::Stray(self.draft.words.intern("|"));
                }
            }
        }
        if let Some(span) = first {
            self.doubt(
                span,
                "this '|' may part alternatives or be a terminal; it is read as a terminal",
                "quote it if it is a terminal, or start a new line with it",
            );
        }
    }
}
