//! The signs that are part of the notation in some typed files and terminals in others: `$`, `/`,
//! `∪`, `\`, bars, commas, dots and minus.
//!
//! Where such a sign is read as notation, and the file quotes nothing, it may be a terminal after
//! all, and so is in doubt.

use rustc_hash::FxHashSet;

use super::sheet::{Sheet, Style, ends_alternative, stands_alone};
use super::sign_clues::{is_postfix, starts_operand};
use crate::grammar::{Doubt, Remedy};
use crate::notation::draft::{Role, only_char};
use crate::notation::syntax::token::{Kind, Token};

/// The ranges that are hardly anything else.
const USUAL_RANGES: [&str; 6] = ["0-9", "1-9", "a-z", "A-Z", "a-f", "A-F"];

impl Sheet<'_> {
    pub(super) fn settle_punctuation(&mut self) {
        self.obey_options();
        self.doubt_wrappers();
        self.drop_continuation_marks();
        self.read_escapes();
        self.read_keywords();
        self.read_slashes();
        self.read_unions();
        self.read_sure_empty();
        self.read_spaced_ranges();
        self.read_dots();
        self.doubt_classes();
        self.read_bars();
        self.read_end_markers();
        self.read_arrows();
    }

    /// Reads the signs that the user has named. An operator or a bracket that is named as a
    /// terminal stays for now, since it still tells something about the others.
    fn obey_options(&mut self) {
        let options = &self.draft.options;
        if options.empty.is_empty() && options.terminal.is_empty() {
            return;
        }
        for token in self.rules.iter_mut().flat_map(|rule| &mut rule.body) {
            let text = match token.kind {
                Kind::Name(word) | Kind::Stray(word) => &self.draft.words[word],
                _ => &self.text[token.span.range()],
            };
            if options.is_empty_sign(text) {
                token.kind = Kind::Empty;
            } else if options.is_terminal(text) && (token.is('|') || token.kind == Kind::Dots) {
                token.kind = Kind::Stray(self.draft.words.intern(&self.text[token.span.range()]));
            }
        }
    }

    /// Brackets around every right side may only show where it begins and ends.
    fn doubt_wrappers(&mut self) {
        let text = self.text;
        let ends = |body: &[Token]| {
            let [first, _, .., last] = body else { return None };
            Some([first, last].map(|token| &text[token.span.range()]))
        };
        let Some(pair @ [open, close]) = self.rules.first().and_then(|rule| ends(&rule.body))
        else {
            return;
        };
        let is_pair = [["(", ")"], ["[", "]"], ["{", "}"], ["<", ">"]].contains(&pair);
        let wraps_all = self.rules.iter().all(|rule| ends(&rule.body) == Some(pair));
        if is_pair
            && wraps_all
            && self.names.len() > 1
            && !self.has_quotes()
            && !self.is_settled(open)
        {
            let taken = format!("'{open}' and '{close}' belong to the rules");
            let doubt = Doubt::new(taken, "they only enclose each right side");
            let warning = doubt.at(self.rules[0].body[0].span);
            self.doubt_arrangement(warning.with_hint("remove them if they only enclose"));
        }
    }

    /// A backslash that ends a line within a rule joins the lines, as in a shell.
    fn drop_continuation_marks(&mut self) {
        let mut marks = Vec::new();
        for body in self.rules.iter().map(|rule| &rule.body) {
            for at in 1..body.len() {
                let is_last = body[at].starts_line() && !stands_alone(body, at - 1);
                if is_last && self.is_stray(&body[at - 1], &["\\"]) {
                    marks.push(body[at - 1].span);
                }
            }
        }
        for rule in &mut self.rules {
            rule.body.retain(|token| marks.binary_search(&token.span).is_err());
        }
        self.doubt_sign(marks.first().copied(), "\\", "a mark that joins two lines");
        for span in marks {
            self.draft.mark(span, Role::Layout);
        }
    }

    /// `\|` and `\*` are the terminals `|` and `*`. But a Markdown table escapes every bar.
    fn read_escapes(&mut self) {
        if !self.has_choice() && !self.is_settled("|") {
            let first = self.rewrite(|sheet, body, at| {
                sheet.is_stray(&body[at], &["\\|"]).then_some(Kind::Mark('|'))
            });
            if let Some(span) = first {
                let doubt = Doubt::between("'\\|'", "a choice", "the terminal '|'");
                self.doubt_arrangement(doubt.selected_by(Remedy::Terminal("|".into())).at(span));
            }
        }
        let mut glued = None;
        for token in self.rules.iter_mut().flat_map(|rule| &mut rule.body) {
            let Kind::Stray(word) = token.kind else { continue };
            let escaped = self.draft.words[word].strip_prefix('\\').and_then(only_char);
            let Some(mark) = escaped.filter(|&c| "|()[]{}*+?".contains(c)) else { continue };
            token.kind = Kind::Stray(self.draft.words.intern(&mark.to_string()));
            if !token.spaced || !self.text[token.span.end as usize..].starts_with([' ', '\n']) {
                glued = glued.or(Some(token.span));
            }
        }
        self.doubt_sign(glued, "\\", "an escape");
    }

    /// Where rule names stand in angle brackets, `if` is a keyword even beside a rule `<if>`.
    fn read_keywords(&mut self) {
        if !self.is_angled {
            return;
        }
        let angled = self.tokens().filter(|token| matches!(token.kind, Kind::Angled(_)));
        let mut bracketed: FxHashSet<_> = angled.filter_map(Token::name).collect();
        if !bracketed.is_empty() {
            bracketed.extend(self.rules[0].name());
        }
        self.rewrite(|sheet, body, at| match body[at].kind {
            Kind::Name(word) if sheet.names.contains(&word) && bracketed.contains(&word) => {
                Some(Kind::Stray(word))
            }
            _ => None,
        });
    }

    /// Whether the file has a bar, or two rules for one name.
    pub(super) fn has_choice(&self) -> bool {
        self.tokens().any(|token| token.is('|')) || self.names.len() < self.rules.len()
    }

    /// A file with no other choice may part its alternatives with slashes.
    fn read_slashes(&mut self) {
        if self.has_choice() || self.style == Some(Style::Bnf) {
            return;
        }
        let first = self.rewrite(|sheet, body, at| {
            let is_between = at > 0 && at + 1 < body.len() && !body[at - 1].is('|');
            (is_between && sheet.is_stray(&body[at], &["/"])).then_some(Kind::Mark('|'))
        });
        match first {
            Some(span) if ["<-", "←"].contains(&self.sign) => self.draft.ordered_choice(span),
            _ => self.doubt_sign(first, "/", "a choice"),
        }
    }

    /// `∪` is a choice if it stands in a repeated group, as in `(a ∪ b)*`, or nothing else is one.
    fn read_unions(&mut self) {
        if self.style == Some(Style::Bnf) || self.draft.words.find("∪").is_none() {
            return;
        }
        let is_repeated = self.rules.iter().flat_map(|rule| rule.alternatives()).any(|symbols| {
            let union = symbols.iter().position(|token| self.is_stray(token, &["∪"]));
            let repeats =
                |pair: &[Token]| pair[0].is(')') && is_postfix(&pair[1]) && !pair[1].spaced;
            union.is_some_and(|at| symbols[at..].windows(2).any(repeats))
        });
        if !is_repeated && self.has_choice() {
            return;
        }
        let first = self.rewrite(|sheet, body, at| {
            sheet.is_stray(&body[at], &["∪"]).then_some(Kind::Mark('|'))
        });
        if !is_repeated {
            self.doubt_sign(first, "∪", "a choice");
        }
    }

    /// An alternative `0 - 9` or `a - z` is hardly a subtraction.
    fn read_spaced_ranges(&mut self) {
        let first = self.rewrite(|sheet, body, at| {
            let [low, dash, high, ..] = &body[at.checked_sub(1)?..] else { return None };
            let is_whole = (at == 1 || body[at - 2].is('|')) && ends_alternative(body, at + 1);
            if !is_whole || !sheet.is_stray(dash, &["-"]) {
                return None;
            }
            let range = format!("{}-{}", sheet.bare_text(low)?, sheet.bare_text(high)?);
            USUAL_RANGES[..4].contains(&range.as_str()).then_some(Kind::Dots)
        });
        self.doubt_sign(first, "-", "a range");
    }

    /// Dots stand for what lies between two characters, repeat what they touch, or are a terminal.
    fn read_dots(&mut self) {
        let spellings = ["...", "..", "…"];
        let words = spellings.map(|text| self.draft.words.intern(text));
        self.rewrite(|sheet, body, at| {
            if body[at].kind != Kind::Dots || sheet.leaves_out(body, at) {
                return None;
            }
            let written = &sheet.text[body[at].span.range()];
            let spelling = spellings.iter().position(|&text| text == written).unwrap_or(0);
            let is_repetition = repeats_by_dots(body, at);
            Some(if is_repetition { Kind::Counted(1, None) } else { Kind::Stray(words[spelling]) })
        });
        let unusual = self.rules.iter().flat_map(|rule| rule.body.windows(3)).find(|near| {
            let ends = self.bare_text(&near[0]).zip(self.bare_text(&near[2]));
            near[1].kind == Kind::Dots
                && ends
                    .is_some_and(|(low, high)| !USUAL_RANGES.contains(&&*format!("{low}-{high}")))
        });
        if let Some(span) = unusual.map(|near| near[1].span) {
            self.doubt_sign(Some(span), &self.text[span.range()], "a range");
        }
    }

    /// Whether the dots at `at` stand between two characters, or between two alternatives.
    fn leaves_out(&self, body: &[Token], at: usize) -> bool {
        let character = |token: &Token| match token.kind {
            Kind::Literal(word) => only_char(&self.draft.words[word]),
            _ => self.bare_text(token).and_then(only_char).filter(char::is_ascii_alphanumeric),
        };
        let before = body[..at].iter().rfind(|token| !token.is('|'));
        let after = body[at + 1..].iter().find(|token| !token.is('|'));
        let ends = before.and_then(character).zip(after.and_then(character));
        ends.is_some_and(|(low, high)| low < high)
            || at > 0 && after.is_some() && stands_alone(body, at)
    }

    /// Without quotes, `[a-b]` and `[^a]` may be brackets around symbols.
    fn doubt_classes(&mut self) {
        let is_usual = |token: &Token| {
            USUAL_RANGES.iter().any(|range| self.text[token.span.range()].contains(range))
        };
        let classes = || self.tokens().filter(|token| matches!(token.kind, Kind::Class(_)));
        let Some(span) = classes().next().map(|token| token.span) else { return };
        if !self.has_quotes()
            && !classes().any(is_usual)
            && self.text[span.range()].starts_with('[')
        {
            let doubt = Doubt::between(&self.text[span.range()], "a class", "several terminals");
            self.doubt_arrangement(doubt.selected_by_terminals(["[", "]"]).at(span));
        }
    }

    /// Finds the bars that are terminals, because the other reading makes no sense.
    fn read_bars(&mut self) {
        let bar = Kind::Stray(self.draft.words.intern("|"));
        let mut first = None;
        for rule in &mut self.rules {
            // Nobody writes two empty alternatives: <vertical bar> ::= | names the sign.
            if matches!(rule.body.as_slice(), [only] if only.is('|')) {
                rule.body[0].kind = bar.clone();
            }
            for at in 2..rule.body.len() {
                if self.is_angled && is_or_operator(&rule.body[at - 2..], &rule.head[0]) {
                    first = first.or(Some(rule.body[at].span));
                    rule.body[at].kind = bar.clone();
                }
            }
        }
        if let Some(span) = first {
            let doubt = Doubt::between("this '|'", "a terminal", "a choice").at(span);
            let hint = "quote it if it is a terminal, or start a new line with it";
            self.doubt_arrangement(doubt.with_hint(hint));
        }
    }

    /// A `$` that ends an alternative is the end of the input, unless another stands among symbols.
    /// That is sure only in `S -> E $`, the one alternative of a rule that none calls.
    fn read_end_markers(&mut self) {
        const MARKERS: [&str; 2] = ["$", "$$"];
        let is_inner =
            |pair: &[Token]| self.is_stray(&pair[0], &MARKERS) && starts_operand(&pair[1]);
        if self.rules.iter().any(|rule| rule.body.windows(2).any(is_inner)) {
            return;
        }
        self.rewrite(|sheet, body, at| {
            let is_last = at > 0 && !body[at - 1].is('|') && ends_alternative(body, at);
            (is_last && sheet.is_stray(&body[at], &MARKERS)).then_some(Kind::End)
        });
        let is_marker = |token: &Token| {
            token.kind == Kind::End && MARKERS.contains(&&self.text[token.span.range()])
        };
        let Some(first) = self.tokens().find(|token| is_marker(token)) else { return };
        let axiom = self.rules[0].name();
        let ends_just_axiom = self.rules.iter().all(|rule| {
            let mut ends = rule.alternatives().map(|symbols| symbols.last().is_some_and(is_marker));
            ends.all(|is_ended| is_ended == (rule.name() == axiom))
        });
        let name = axiom.map_or("", |axiom| &self.draft.words[axiom]);
        let may_call_axiom = |token: &Token| {
            token.name().is_some_and(|word| {
                Some(word) == axiom || !self.is_rule(token) && self.draft.words[word].contains(name)
            })
        };
        if !ends_just_axiom || self.tokens().any(may_call_axiom) {
            let span = first.span;
            self.doubt_sign(Some(span), &self.text[span.range()], "the end of the input");
        }
    }

    /// Within a body, a sign that defines rules is a terminal.
    fn read_arrows(&mut self) {
        let sign = self.sign;
        let is_own = |token: &&Token| matches!(token.kind, Kind::Define(word) if &self.draft.words[word] == sign);
        let own = self.tokens().find(is_own).map(|token| token.span);
        self.rewrite(|_, body, at| match body[at].kind {
            Kind::Define(word) => Some(Kind::Stray(word)),
            _ => None,
        });
        if let Some(span) = own.filter(|_| sign.len() > 1 && !self.is_settled(sign)) {
            let subject = format!("this '{sign}'");
            let doubt =
                Doubt::between(&subject, "a terminal", "the arrow of another rule").at(span);
            let hint = "if it starts a rule, give that rule a line of its own";
            self.doubt_arrangement(doubt.with_hint(hint));
        }
    }

    /// Commas join symbols and a minus takes away, in a file that quotes its terminals.
    pub(super) fn read_iso_signs(&mut self) {
        let are_symbols = |pair: &[Token]| pair.iter().all(|token| token.atom().is_some());
        if !self.rules.iter().any(|rule| rule.body.windows(2).any(are_symbols)) {
            self.read_as_infix(',');
        }
        if ["=", "::=", ":", ":="].contains(&self.sign) {
            self.read_as_infix('-');
        }
    }

    fn read_as_infix(&mut self, mark: char) {
        let sign = mark.to_string();
        self.rewrite(|sheet, body, at| {
            let is_between = at > 0
                && body[at - 1].ends_operand()
                && body.get(at + 1).is_some_and(starts_operand);
            (is_between && sheet.is_stray(&body[at], &[&sign])).then_some(Kind::Mark(mark))
        });
    }
}

/// Whether the dots at `at` repeat what they touch, as in SQL's `{ , <column> }...`.
fn repeats_by_dots(body: &[Token], at: usize) -> bool {
    let Some(before) = body[..at].last().filter(|_| !body[at].spaced) else { return false };
    (before.is('}') || before.is(']') || matches!(before.kind, Kind::Angled(_)))
        && body.get(at + 1).is_none_or(|next| next.spaced || next.nesting() < 0 || next.is('|'))
}

/// Whether `tokens` start with a line `| <or> | <xor>` of the rule `<or>`. Its second bar is C's
/// operator, since a choice would make the rule derive just itself.
fn is_or_operator(tokens: &[Token], rule: &Token) -> bool {
    let [lead, own, bar, next, rest @ ..] = tokens else { return false };
    lead.is('|')
        && lead.starts_line()
        && own.kind == rule.kind
        && bar.is('|')
        && !bar.starts_line()
        && next.name().is_some()
        && rest.first().is_none_or(Token::starts_line)
}
