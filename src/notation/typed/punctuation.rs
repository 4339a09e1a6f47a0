//! The signs and words that mean one thing in some typed files and another in others: the
//! spellings of the empty string, `$`, `/`, commas, dots and minus.

use rustc_hash::FxHashSet;

use super::{Sheet, Style, stands_alone};
use crate::grammar::Span;
use crate::notation::draft::{Word, only_char};
use crate::notation::native::EMPTY_WORDS;
use crate::notation::token::{Kind, Token};

/// What some courses write for the empty string, and others use as a terminal.
const MAYBE_EMPTY: [&str; 10] = ["@", "^", "$", "~", "&", "e", "null", "nil", "NULL", "_"];

impl Sheet<'_> {
    pub(super) fn settle_punctuation(&mut self, comments: &[Span]) {
        self.read_empty();
        self.read_names();
        self.read_slashes();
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

    fn bare_text(&self, token: &Token) -> Option<&str> {
        match token.kind {
            Kind::Name(word) | Kind::Angled(word) | Kind::Stray(word) if !self.is_rule(token) => {
                Some(&self.draft.words[word])
            }
            _ => None,
        }
    }

    fn is_empty_word(&self, token: &Token) -> bool {
        let is_declared = || self.draft.declarations.iter().any(|it| it.token == token.name());
        self.bare_text(token).is_some_and(|text| {
            let is_angled = matches!(token.kind, Kind::Angled(_))
                && ["null", "nothing", "void", "empty string"].contains(&text);
            let mut known = EMPTY_WORDS.iter().chain(&["empty", "#", "∈", "€", "𝜆", "ℇ"]);
            (is_angled || known.any(|word| word.eq_ignore_ascii_case(text)))
                && (token.name().is_none() || !is_declared())
        })
    }

    fn read_empty(&mut self) {
        // In relation -> = | # | <, as in Wirth's languages, the # is one sign among others.
        let lists_signs = |body: &[Token]| {
            body.len() > 3
                && body.iter().take(40).all(|token| {
                    matches!(token.kind, Kind::Stray(_) | Kind::Define(_) | Kind::Mark(_))
                })
        };
        self.rewrite(|sheet, body, at| {
            let is_sign = sheet.is_stray(&body[at], &["#"]) && lists_signs(body);
            (stands_alone(body, at) && !is_sign && sheet.is_empty_word(&body[at]))
                .then_some(Kind::Empty)
        });
        let has_empty = self.rules.iter().any(|rule| rule.body.is_empty())
            || self.tokens().any(|token| token.kind == Kind::Empty);
        let recursive: FxHashSet<Word> = self
            .rules
            .iter()
            .filter_map(|rule| {
                let name = rule.head[0].name()?;
                let text = &self.draft.words[name];
                rule.body
                    .iter()
                    .any(|token| {
                        token.name().is_some_and(|word| self.draft.words[word].contains(text))
                    })
                    .then_some(name)
            })
            .collect();
        // Terminals are named in the order of the alphabet, so an e without a d is suspect.
        let lacks_d = self
            .tokens()
            .filter_map(|token| self.bare_text(token))
            .all(|text| text == "id" || !text.contains('d'));
        let suspect = self.rules.iter().filter(|_| !has_empty).find_map(|rule| {
            let name = rule.head[0].name().filter(|name| recursive.contains(name))?;
            let mut alone = (0..rule.body.len())
                .filter(|&at| stands_alone(&rule.body, at))
                .map(|at| &rule.body[at]);
            alone.find_map(|token| {
                let text = self.bare_text(token).filter(|text| MAYBE_EMPTY.contains(text))?;
                (token.name().is_none()
                    || self.draft.words[name].ends_with('\'')
                    || text == "e" && lacks_d)
                    .then(|| (token.span, text.to_owned()))
            })
        });
        if let Some((span, text)) = suspect {
            self.doubt(
                span,
                format!("'{text}' may be the empty string or a terminal; it is read as a terminal"),
                "write ε for the empty string, or quote the terminal",
            );
        }
    }

    /// Where rule names stand in angle brackets, `if` is a keyword even beside a rule `<if>`.
    fn read_names(&mut self) {
        if !self.is_angled {
            return;
        }
        let bracketed: FxHashSet<Word> = self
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
        let has_choice =
            self.tokens().any(|token| token.is('|')) || self.names.len() < self.rules.len();
        if has_choice || self.style == Some(Style::Bnf) {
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
            self.doubt(
                span,
                "'/' may part alternatives or be a terminal; it is read as '|'",
                "--notation bnf reads it as a terminal",
            );
        }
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
            at > 0
                && body[at - 1].ends_operand()
                && body.get(at + 1).is_some_and(super::evidence::starts_operand)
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
        if let Some(&span) = comments.iter().find(is_symbols) {
            self.doubt(
                span,
                "this is read as a comment, but holds only symbols",
                "quote its first sign if that is a terminal",
            );
        }
    }

    /// In a line `| <or> | <xor>` of rule `<or>`, the second bar is C's operator: the other
    /// reading has a rule that derives just itself.
    fn read_bars(&mut self) {
        let mut first = None;
        for rule in &mut self.rules {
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
