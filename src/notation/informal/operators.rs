//! Weighs the evidence of a whole file, and makes each `* + ? ( ) [ ] { }` an operator or a
//! terminal.

use rustc_hash::FxHashSet;

use super::evidence::{Clue, Sign, is_postfix, signs};
use super::{Sheet, Style};
use crate::grammar::{Diagnostic, Remedy, Span, advice};
use crate::notation::draft::{Draft, Word, ambiguous_reading};
use crate::notation::syntax::expression::{BRACKETS, at_heads, is_head};
use crate::notation::syntax::literal::closers;
use crate::notation::syntax::token::{Kind, Token};

/// How the signs of a file were read.
#[derive(Default)]
pub(super) struct Reading {
    /// The file quotes its terminals.
    pub is_quoted: bool,
    /// `--notation bnf` reads it the same way.
    pub is_bnf: bool,
    pub has_operators: bool,
    /// The signs that were taken as terminals.
    pub terminals: String,
}

/// What the signs of a file say, taken together.
struct Balance {
    /// Something speaks for EBNF, and something for plain BNF.
    ebnf: bool,
    bnf: bool,
    /// The file quotes something, and has punctuation that can only be terminals.
    has_quotes: bool,
    has_strays: bool,
    /// Outside all brackets, some `*`, `+` or `?` has no operand.
    has_prefixes: bool,
    /// Brackets have names such as `LPAREN`.
    names_brackets: bool,
    /// The file writes `::=`, with which brackets are often operators and often not.
    is_backus: bool,
    /// SQL's BNF repeats with dots, and groups with braces.
    repeats_by_dots: bool,
    quoted_marks: FxHashSet<char>,
    clues: FxHashSet<(char, Clue)>,
}

impl Balance {
    fn has(&self, mark: char, clue: Clue) -> bool {
        self.clues.contains(&(mark, clue))
    }

    /// Whether a sign is an operator, and whether that is a guess.
    fn judge(&self, sign: &Sign, holds_list: bool) -> (bool, bool) {
        let Self { ebnf, bnf, .. } = *self;
        let mark = sign.mark;
        let is_usual = |mark| self.has(mark, Clue::Idiom) || self.has(mark, Clue::List);
        let has_idiom = is_usual('[') || is_usual('{');
        match sign.clue {
            // A bracket that the file quotes elsewhere has lost its partner, which is an error.
            Clue::Terminal if self.quoted_marks.contains(&mark) && !sign.is_inner => (true, false),
            Clue::Terminal => (false, self.has_quotes && !sign.is_inner),
            _ if self.quoted_marks.contains(&mark) => (true, false),
            // One file has both a+ and +a.
            Clue::Operator if sign.at == sign.end && !sign.follows_group && !self.has_quotes => {
                (true, self.has_prefixes)
            }
            Clue::Operator | Clue::Braces | Clue::List => (true, false),
            _ if self.repeats_by_dots && "[{".contains(mark) => (true, false),
            _ if mark != '(' && sign.end > sign.at && self.has('{', Clue::Braces) && bnf => {
                (false, false)
            }
            Clue::Idiom => (true, !ebnf && (bnf || !self.has_strays || sign.end == sign.at + 2)),
            Clue::Recursive => (false, !bnf || ebnf),
            Clue::Between if self.has('{', Clue::Braces) && !self.has_quotes => (false, false),
            Clue::Between => (ebnf && self.has(mark, Clue::Operator) && !self.has_strays, ebnf),
            Clue::Needless if mark == '(' && self.names_brackets && ebnf => (true, false),
            Clue::Needless if self.has('{', Clue::Braces) => (false, false),
            Clue::Needless => {
                (ebnf && !self.has_strays && sign.end > sign.at + 2 && mark == '(', ebnf)
            }
            Clue::Open(likely) if mark == '(' || sign.end == sign.at => match (ebnf, bnf) {
                (false, true) => (false, false),
                (true, false) if likely || self.has_quotes || self.has(mark, Clue::Operator) => {
                    (true, !likely && !self.has_quotes)
                }
                _ => (likely, true),
            },
            Clue::Open(_) if self.has(mark, Clue::Operator) || is_usual(mark) => {
                (true, bnf || !ebnf)
            }
            Clue::Open(_)
                if [Clue::Terminal, Clue::Needless, Clue::Recursive]
                    .iter()
                    .any(|&clue| self.has(mark, clue)) =>
            {
                (false, ebnf || has_idiom)
            }
            Clue::Open(_) if ebnf || has_idiom => (true, bnf || !ebnf),
            Clue::Open(_) if bnf => (false, self.is_backus && !holds_list),
            Clue::Open(_) => (!(self.has_strays || holds_list && mark == '{'), true),
        }
    }
}

fn doubt(mark: char, span: Span, is_operator: bool) -> Diagnostic {
    let (choices, taken) = match (mark, is_operator) {
        ('(', _) => (
            "'(' and ')' may group or be terminals".to_owned(),
            if is_operator { "a group" } else { "terminals" },
        ),
        ('[', _) => (
            "'[' and ']' may mark an option or be terminals".to_owned(),
            if is_operator { "an option" } else { "terminals" },
        ),
        ('{', _) => (
            "'{' and '}' may mark a repetition or be terminals".to_owned(),
            if is_operator { "a repetition" } else { "terminals" },
        ),
        (_, true) => (format!("'{mark}' may be an operator or a terminal"), "an operator"),
        (_, false) => (format!("'{mark}' may be an operator or a terminal"), "a terminal"),
    };
    let hint = advice![
        Remedy::Notation("ebnf"),
        " reads such signs as operators and ",
        Remedy::Notation("bnf"),
        " as terminals; a sign in quotes is always a terminal"
    ];
    ambiguous_reading(span, format!("{choices}; read here as {taken}"), hint)
}

/// The warnings for operators that a native file spaces between two operands.
pub(super) fn spaced_operators(tokens: &[Token]) -> Vec<Diagnostic> {
    let mut settled = FxHashSet::default();
    let is_bare = |token: &Token| matches!(token.kind, Kind::Name(_));
    let windows = bodies(tokens).flat_map(|body| body.windows(3));
    let doubts = windows.filter_map(|window| match window {
        [before, Token { kind: Kind::Mark(mark @ ('*' | '+')), spaced: true, span, .. }, after]
            if is_bare(before) && (is_bare(after) || after.is('(')) && settled.insert(*mark) =>
        {
            Some(doubt(*mark, *span, true))
        }
        _ => None,
    });
    doubts.collect()
}

/// The warning for `( E )` in a file that quotes its terminals, but no parenthesis.
pub(in crate::notation) fn needless_group(draft: &Draft, tokens: &[Token]) -> Option<Diagnostic> {
    bodies(tokens).find_map(|body| needless_group_in(draft, body))
}

fn needless_group_in(draft: &Draft, body: &[Token]) -> Option<Diagnostic> {
    let at = (0..body.len()).find(|&at| match &body[at..] {
        [open, inner, close, rest @ ..] => {
            open.is('(')
                && matches!(inner.kind, Kind::Name(_))
                && close.is(')')
                && !rest.first().is_some_and(is_postfix)
        }
        _ => false,
    })?;
    draft.words.find("(").is_none().then(|| doubt('(', body[at].span, true))
}

fn bodies(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    at_heads(tokens).filter(|rule| is_head(rule)).map(|rule| &rule[2..])
}

impl Sheet<'_> {
    pub(super) fn settle_operators(&mut self) -> Reading {
        let count = |sheet: &Self, test: &dyn Fn(&Kind) -> bool| {
            sheet.tokens().filter(|token| test(&token.kind)).count()
        };
        let is_plain_terminal = |word: Word| !"()[]{}|".contains(&self.draft.words[word]);
        let quotes =
            count(self, &|kind| matches!(*kind, Kind::Literal(word) if is_plain_terminal(word)));
        let quotes_signs = self.tokens().any(|token| matches!(token.kind, Kind::Literal(word) if is_plain_terminal(word) && !self.draft.words[word].contains(char::is_alphanumeric)));
        let others = self
            .tokens()
            .filter(|token| {
                matches!(token.kind, Kind::Stray(_)) && !self.is_stray(token, &[",", "-"])
            })
            .count();
        if quotes > 0 && others * 4 <= quotes && (quotes_signs || !self.is_angled) {
            self.read_iso_signs();
        }
        let is_punctuation = |sheet: &Self, kind: &Kind| matches!(*kind, Kind::Stray(word) if !sheet.draft.words[word].starts_with(char::is_alphanumeric));
        // An unclosed quote is a mistake, and no sign of a file that leaves its terminals bare.
        let is_unclosed = |sheet: &Self, word: Word| {
            quotes > 0 && sheet.draft.words[word].starts_with(|c| closers(c).is_some())
        };
        let strays = count(self, &|kind| {
            is_punctuation(self, kind)
                && !matches!(*kind, Kind::Stray(word) if is_unclosed(self, word))
        });
        let is_rule = |token: &Token| self.is_rule(token);
        let signs: Vec<Sign> = self
            .rules
            .iter()
            .enumerate()
            .flat_map(|(at, rule)| signs(at, rule.head[0].name(), &rule.body, &is_rule))
            .collect();
        let balance = self.balance(&signs, strays > 0);
        let looks_plain = !quotes_signs
            && signs.iter().any(|sign| {
                sign.clue == Clue::Between || sign.clue == Clue::Needless && self.is_angled
            });
        let is_quoted =
            quotes > 0 && (strays == 0 && !looks_plain || quotes_signs && strays * 4 <= quotes);
        let mut reading = Reading { is_quoted, is_bnf: true, ..Reading::default() };
        if is_quoted && (self.style != Some(Style::Bnf) || self.is_angled) {
            reading.has_operators = !signs.is_empty();
            if self.style.is_none() && !balance.names_brackets {
                let found =
                    self.rules.iter().find_map(|rule| needless_group_in(&self.draft, &rule.body));
                self.draft.warnings.extend(found);
            }
            self.make_groups(&signs);
            self.rewrite(|sheet, body, at| match body[at].kind {
                Kind::Stray(word) if sheet.draft.words[word].starts_with(char::is_alphanumeric) => {
                    Some(Kind::Literal(word))
                }
                _ => None,
            });
            return reading;
        }
        self.decide(&signs, &balance, &mut reading);
        self.make_groups(&signs);
        let first =
            self.tokens().find(|token| is_punctuation(self, &token.kind)).map(|token| token.span);
        self.rewrite(|sheet, body, at| match body[at].kind {
            Kind::Stray(word) if !is_unclosed(sheet, word) => Some(Kind::Literal(word)),
            _ => None,
        });
        if let Some(span) = first.filter(|_| quotes > 0 && self.style.is_none()) {
            let message = format!(
                "{} is not quoted, as other terminals are; it is read as a terminal",
                &self.text[span.range()]
            );
            self.doubt(span, message, "quote it, or remove it");
        }
        reading
    }

    fn balance(&self, signs: &[Sign], has_strays: bool) -> Balance {
        let words = &self.draft.words;
        let quoted: FxHashSet<&str> = self
            .tokens()
            .filter_map(|token| {
                if let Kind::Literal(word) = token.kind { Some(&words[word]) } else { None }
            })
            .collect();
        let bare: FxHashSet<Word> =
            self.tokens().filter(|token| !self.is_rule(token)).filter_map(Token::name).collect();
        let names_brackets = bare.iter().any(|&word| words[word].to_lowercase().contains("par"));
        let speaks_for_bnf = |sign: &Sign| match sign.clue {
            Clue::Terminal => !sign.is_inner,
            Clue::Needless => !(names_brackets && sign.mark == '('),
            clue => clue == Clue::Between,
        };
        let repeats_by_dots = self.tokens().any(|token| token.kind == Kind::Counted(1, None));
        Balance {
            ebnf: !quoted.is_empty()
                || repeats_by_dots
                || signs.iter().any(|sign| matches!(sign.clue, Clue::Operator | Clue::Braces)),
            bnf: signs.iter().any(speaks_for_bnf),
            has_quotes: !quoted.is_empty(),
            has_strays,
            has_prefixes: signs.iter().any(|sign| {
                sign.clue == Clue::Terminal && !sign.is_inner && "*+?".contains(sign.mark)
            }),
            names_brackets: names_brackets
                || self.draft.declarations.iter().any(|it| it.token.is_some()),
            repeats_by_dots,
            is_backus: self.sign == "::=",
            quoted_marks: "*+?([{"
                .chars()
                .filter(|mark| quoted.contains(mark.to_string().as_str()))
                .collect(),
            clues: signs.iter().map(|sign| (sign.mark, sign.clue)).collect(),
        }
    }

    fn decide(&mut self, signs: &[Sign], balance: &Balance, reading: &mut Reading) {
        let lists: FxHashSet<Word> = self
            .rules
            .iter()
            .filter_map(|rule| {
                rule.head[0]
                    .name()
                    .filter(|&name| rule.body.iter().any(|token| token.name() == Some(name)))
            })
            .collect();
        let (mut warned, mut terminals) = (FxHashSet::default(), FxHashSet::default());
        let mut group_end = None;
        for sign in signs {
            let body = &self.rules[sign.rule].body;
            let holds_list = body
                .get(sign.at + 1)
                .and_then(Token::name)
                .is_some_and(|name| lists.contains(&name));
            let is_of_braces = sign.clue == Clue::Braces || group_end == Some((sign.rule, sign.at));
            let (is_operator, is_guess) = match self.style {
                Some(Style::Bnf) => (is_of_braces && self.is_angled, false),
                Some(Style::Ebnf) => (
                    sign.clue != Clue::Terminal
                        || sign.at == sign.end && !"*+?".contains(sign.mark),
                    false,
                ),
                None => balance.judge(sign, holds_list),
            };
            if is_guess
                && warned.insert(sign.mark)
                && !(sign.mark == '(' && matches!(sign.clue, Clue::Open(_)))
            {
                self.draft.warnings.push(doubt(sign.mark, sign.span, is_operator));
            }
            if is_operator {
                (reading.has_operators, reading.is_bnf) = (true, reading.is_bnf && is_of_braces);
                if sign.mark == '{' && balance.repeats_by_dots {
                    self.make_group(sign);
                }
            }
            group_end = (sign.clue == Clue::Braces).then_some((sign.rule, sign.end + 1));
            for at in [sign.at, sign.end].into_iter().filter(|_| !is_operator) {
                let token = &mut self.rules[sign.rule].body[at];
                if let Kind::Mark(mark) = token.kind {
                    terminals.insert(mark);
                    token.kind = Kind::Literal(self.draft.words.intern(&mark.to_string()));
                }
            }
        }
        reading.terminals = "+*?()[]{}".chars().filter(|mark| terminals.contains(mark)).collect();
    }

    /// Natively, `{x}+` is a repetition of a repetition. Elsewhere its braces only group.
    fn make_groups(&mut self, signs: &[Sign]) {
        if !self.is_angled && ["->", "→"].contains(&self.sign) {
            return;
        }
        for sign in signs.iter().filter(|sign| sign.clue == Clue::Braces) {
            self.make_group(sign);
        }
        self.group_by_brackets(signs);
    }

    /// Square brackets only group in `[a | b]+`, and everywhere in a file that writes `[a]?`, as
    /// the CSS specification does.
    fn group_by_brackets(&mut self, signs: &[Sign]) {
        let is_pair =
            |sign: &&Sign| sign.end > sign.at && self.rules[sign.rule].body[sign.at].is('[');
        let pairs: Vec<(&Sign, Option<char>)> = signs
            .iter()
            .filter(is_pair)
            .map(|sign| {
                let next = self.rules[sign.rule].body.get(sign.end + 1);
                (sign, "*+?".chars().find(|&mark| next.is_some_and(|next| next.is(mark))))
            })
            .collect();
        let count = |postfix| pairs.iter().filter(|pair| pair.1 == postfix).count();
        let always_group = count(Some('?')) > 0 && count(None) * 2 < pairs.len();
        if let Some((sign, _)) = pairs.iter().find(|pair| always_group && pair.1.is_none()) {
            self.doubt(
                sign.span,
                "'[' and ']' may mark an option or only group; read here as a group",
                "write ( ) for a group and ( )? for an option",
            );
        }
        for (sign, _) in pairs.iter().filter(|pair| always_group || pair.1 == Some('+')) {
            self.make_group(sign);
        }
    }

    fn make_group(&mut self, sign: &Sign) {
        let (body, (open, close)) = (&mut self.rules[sign.rule].body, BRACKETS[0]);
        if body[sign.at].nesting() > 0 {
            (body[sign.at].kind, body[sign.end].kind) = (Kind::Mark(open), Kind::Mark(close));
        }
    }
}
