//! Makes each `* + ? ( ) [ ] { }` an operator or a terminal, and the other punctuation terminals.

use rustc_hash::FxHashSet;

use super::native_doubts::{needless_group_in, operator_doubt};
use super::sheet::{Sheet, Style};
use super::sign_clues::{Clue, ClueFinder, Sign};
use super::sign_evidence::Evidence;
use crate::grammar::{Doubt, Remedy};
use crate::notation::syntax::literal::closers;
use crate::notation::syntax::token::{Kind, Token};

/// How the signs of a file were read.
#[derive(Default)]
pub(super) struct Reading {
    /// The file quotes its terminals.
    pub is_quoted: bool,
    /// The notation `bnf` reads it the same way.
    pub is_bnf: bool,
    pub has_operators: bool,
    /// The operators and brackets that were taken as terminals.
    pub terminals: Vec<char>,
}

/// How a file writes its terminals, in counts of tokens.
#[derive(Default)]
struct Quoting {
    /// Quoted terminals, but for brackets and bars, which even a plain file has to quote.
    quoted: usize,
    /// Those among them that are punctuation.
    quoted_signs: usize,
    /// Bare punctuation that the user has not named.
    bare_signs: usize,
    /// Those among them that are operators in ISO 14977.
    commas_and_dashes: usize,
}

impl Sheet<'_> {
    pub(super) fn settle_operators(&mut self) -> Reading {
        let Quoting { quoted, quoted_signs, bare_signs, commas_and_dashes } = self.quoting();
        if quoted > 0
            && (bare_signs - commas_and_dashes) * 4 <= quoted
            && (quoted_signs > 0 || !self.is_angled)
        {
            self.read_iso_signs();
        }
        let signs = self.signs();
        let has_strays = self.tokens().any(|token| self.is_bare_sign(token));
        let evidence = Evidence::of(self, &signs, has_strays);
        let is_quoted = self.quotes_its_terminals(&signs);
        let reading = if is_quoted && (self.style != Some(Style::Bnf) || self.is_angled) {
            self.read_quoted(&signs, &evidence)
        } else {
            Reading { is_quoted, ..self.read_unquoted(&signs, &evidence) }
        };
        self.make_groups(&signs);
        reading
    }

    fn signs(&self) -> Vec<Sign> {
        let is_rule = |token: &Token| self.is_rule(token);
        let mut signs = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            signs.extend(ClueFinder::new(index, rule.name(), &rule.body, &is_rule).signs());
        }
        signs
    }

    fn is_bare_sign(&self, token: &Token) -> bool {
        matches!(token.kind, Kind::Stray(word) if !self.draft.words[word].starts_with(char::is_alphanumeric))
    }

    /// Beside quoted terminals, a lone quote is a mistake and no terminal.
    fn is_lone_quote(&self, token: &Token) -> bool {
        let text = self.bare_text(token).unwrap_or("");
        text.starts_with(|c| closers(c).is_some()) && !self.is_settled(text)
    }

    /// Whether a token is bare punctuation that nothing has said to be a terminal.
    fn is_unexplained(&self, token: &Token) -> bool {
        let is_escaped =
            self.text[token.span.range()].starts_with('\\') && token.span.range().len() > 1;
        self.is_bare_sign(token)
            && !self.is_lone_quote(token)
            && !is_escaped
            && !self.is_settled(self.bare_text(token).unwrap_or(""))
    }

    fn quoting(&self) -> Quoting {
        let mut counts = Quoting::default();
        for token in self.tokens() {
            if let Kind::Literal(word) = token.kind
                && !"()[]{}|".contains(&self.draft.words[word])
            {
                counts.quoted += 1;
                let is_sign = !self.draft.words[word].contains(char::is_alphanumeric);
                counts.quoted_signs += usize::from(is_sign);
            } else if self.is_unexplained(token) {
                counts.bare_signs += 1;
                counts.commas_and_dashes += usize::from(self.is_stray(token, &[",", "-"]));
            }
        }
        counts
    }

    /// Some files quote just their keywords, and leave the punctuation bare.
    fn quotes_its_terminals(&self, signs: &[Sign]) -> bool {
        let Quoting { quoted, quoted_signs, bare_signs, .. } = self.quoting();
        if quoted_signs > 0 {
            return bare_signs * 4 <= quoted;
        }
        let looks_plain = |sign: &Sign| {
            sign.clue == Clue::Between || sign.clue == Clue::Needless && self.is_angled
        };
        let has_bare_terminal =
            self.tokens().any(|it| self.is_bare_sign(it) && !self.is_lone_quote(it));
        quoted > 0 && !has_bare_terminal && !signs.iter().any(looks_plain)
    }

    /// Where terminals are quoted, a bare sign is an operator or a mistake.
    fn read_quoted(&mut self, signs: &[Sign], evidence: &Evidence) -> Reading {
        if self.style.is_none() && !evidence.names_brackets {
            let mut bodies = self.rules.iter().map(|rule| &rule.body);
            let found = bodies.find_map(|body| needless_group_in(&self.draft, body));
            self.draft.warnings.extend(found);
        }
        let named: Vec<&Sign> = signs.iter().filter(|sign| self.is_named(sign)).collect();
        let terminals = self.make_terminals(&named);
        self.rewrite(|sheet, body, at| match body[at].kind {
            Kind::Stray(word)
                if !sheet.is_unexplained(&body[at]) && !sheet.is_lone_quote(&body[at]) =>
            {
                Some(Kind::Literal(word))
            }
            _ => None,
        });
        Reading {
            is_quoted: true,
            is_bnf: true,
            has_operators: named.len() < signs.len(),
            terminals,
        }
    }

    fn read_unquoted(&mut self, signs: &[Sign], evidence: &Evidence) -> Reading {
        let of_braces = self.grouping_braces(signs);
        let is_of_braces = |sign: &Sign| of_braces.contains(&(sign.rule, sign.at));
        let (operators, terminals): (Vec<&Sign>, Vec<&Sign>) =
            signs.iter().partition(|sign| match self.style {
                _ if self.is_named(sign) => false,
                Some(Style::Bnf) => self.is_angled && is_of_braces(sign),
                // A bracket without its partner is then a mistake.
                Some(Style::Ebnf) => {
                    sign.clue != Clue::Terminal || !sign.is_pair() && sign.partner().is_some()
                }
                None => evidence.is_operator(sign),
            });
        if self.style.is_none() {
            self.doubt_signs(evidence, &operators, &terminals);
        }
        self.read_bare_signs();
        for sign in operators.iter().filter(|sign| sign.mark == '{' && evidence.repeats_by_dots) {
            self.make_group(sign);
        }
        Reading {
            is_quoted: false,
            is_bnf: operators.iter().all(|sign| is_of_braces(sign)),
            has_operators: !operators.is_empty(),
            terminals: self.make_terminals(&terminals),
        }
    }

    /// The places of the `{` and the `*` of each `{<item>}*`.
    fn grouping_braces(&self, signs: &[Sign]) -> FxHashSet<(usize, usize)> {
        let braces = signs.iter().filter(|sign| sign.clue == Clue::Braces);
        braces.flat_map(|sign| [(sign.rule, sign.at), (sign.rule, sign.end + 1)]).collect()
    }

    /// Whether the user has named a sign, or its partner, as a terminal.
    fn is_named(&self, sign: &Sign) -> bool {
        let mut marks = [sign.mark].into_iter().chain(sign.partner());
        marks.any(|mark| self.is_settled(&mark.to_string()))
    }

    /// Raises one doubt for each kind of sign and each reading that is not sure.
    fn doubt_signs(&mut self, evidence: &Evidence, operators: &[&Sign], terminals: &[&Sign]) {
        for (signs, is_operator) in [(operators, true), (terminals, false)] {
            let mut doubted = FxHashSet::default();
            for sign in signs {
                // Such parentheses go with the operator after them, which has the doubt.
                let has_postfix = sign.mark == '('
                    && matches!(sign.clue, Clue::MaybeOperator | Clue::MaybeTerminal);
                if has_postfix
                    || self.is_named(sign)
                    || evidence.is_sure(sign, is_operator, !operators.is_empty())
                    || !doubted.insert(sign.mark)
                {
                    continue;
                }
                let mut doubt = operator_doubt(sign.mark, is_operator);
                if is_operator {
                    doubt = as_terminal(doubt, sign, evidence);
                } else {
                    doubt = as_operator(doubt, sign, terminals);
                }
                self.draft.warnings.push(doubt.at(sign.span));
            }
        }
    }

    /// Makes the other punctuation terminals. Beside quoted terminals that is in doubt.
    fn read_bare_signs(&mut self) {
        let has_quotes = self.quoting().quoted > 0;
        let first = self.tokens().find(|token| has_quotes && self.is_unexplained(token));
        if let Some(token) = first {
            let sign = self.bare_text(token).unwrap_or("");
            let doubt = Doubt::between(&format!("the unquoted {sign}"), "a terminal", "a mistake");
            self.doubt_arrangement(doubt.at(token.span).with_hint("quote it, or remove it"));
        }
        self.rewrite(|sheet, body, at| match body[at].kind {
            Kind::Stray(word) if !has_quotes || !sheet.is_lone_quote(&body[at]) => {
                Some(Kind::Literal(word))
            }
            _ => None,
        });
    }

    /// Returns the kinds of sign that became terminals.
    fn make_terminals(&mut self, signs: &[&Sign]) -> Vec<char> {
        let mut marks = FxHashSet::default();
        for sign in signs {
            for at in [sign.at, sign.end] {
                let token = &mut self.rules[sign.rule].body[at];
                if let Kind::Mark(mark) = token.kind {
                    marks.insert(mark);
                    token.kind = Kind::Literal(self.draft.words.intern(&mark.to_string()));
                }
            }
        }
        "+*?()[]{}".chars().filter(|mark| marks.contains(mark)).collect()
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
        let mut pairs = Vec::new();
        for sign in signs.iter().filter(|sign| sign.is_pair()) {
            let body = &self.rules[sign.rule].body;
            if body[sign.at].is('[') {
                let next = body.get(sign.end + 1);
                pairs.push((sign, "*+?".chars().find(|&c| next.is_some_and(|next| next.is(c)))));
            }
        }
        let count = |postfix| pairs.iter().filter(|pair| pair.1 == postfix).count();
        let always_group = count(Some('?')) > 0 && count(None) * 2 < pairs.len();
        if let Some((sign, _)) = pairs.iter().find(|pair| always_group && pair.1.is_none()) {
            let doubt = Doubt::between("'[ ]'", "a group", "an option").at(sign.span);
            self.doubt_arrangement(doubt.with_hint("write ( ) for a group and ( )? for an option"));
        }
        for (sign, _) in pairs.iter().filter(|pair| always_group || pair.1 == Some('+')) {
            self.make_group(sign);
        }
    }

    fn make_group(&mut self, sign: &Sign) {
        let body = &mut self.rules[sign.rule].body;
        if sign.is_pair() && body[sign.at].nesting() > 0 {
            body[sign.at].kind = Kind::Mark('(');
            body[sign.end].kind = Kind::Mark(')');
        }
    }
}

/// Says how to make an operator a terminal: with all the others, unless the file proves to be EBNF.
fn as_terminal(doubt: Doubt, sign: &Sign, evidence: &Evidence) -> Doubt {
    let doubt = doubt.confirmed_by(Remedy::Notation("ebnf"));
    if evidence.proves_ebnf {
        return doubt.selected_by_terminals([sign.mark].into_iter().chain(sign.partner()));
    }
    doubt.selected_by(Remedy::Notation("bnf"))
}

/// Says how to make a terminal an operator, while the other kinds of sign stay terminals.
fn as_operator(doubt: Doubt, sign: &Sign, terminals: &[&Sign]) -> Doubt {
    let doubt = doubt.confirmed_by(Remedy::Terminal(sign.mark.to_string()));
    if sign.clue == Clue::Terminal {
        return doubt;
    }
    let others = terminals.iter().map(|other| other.mark).filter(|&mark| mark != sign.mark);
    doubt.selected_by(Remedy::Notation("ebnf")).selected_by_terminals(others)
}
