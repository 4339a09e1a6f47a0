//! Finds the rules among the lines of a typed file: numbers, titles, continuations, terminators.

use rustc_hash::FxHashSet;

use super::{Line, Sheet};
use crate::grammar::Span;
use crate::notation::detect::survey::ARROWS;
use crate::notation::draft::{Word, syntax_error};
use crate::notation::readers::native::missing_arrow;
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::prose::report_skipped;
use crate::notation::syntax::token::{Kind, Token, extent, lines};

/// The most tokens in a label such as `(1)` or `1.2.` before a rule.
pub(super) const LABEL: usize = 4;

/// What the whole file tells about each of its lines.
struct Facts {
    /// The names that stand somewhere after the start of a line.
    used: FxHashSet<Word>,
    is_quoted: bool,
    has_bars: bool,
    /// Most rules end with `;` or `.`.
    is_terminated: bool,
}

impl Sheet<'_> {
    pub(super) fn lay_out(&mut self, tokens: &[Token]) {
        let heads = (0..tokens.len())
            .filter(|&at| tokens[at].starts_line() && self.is_own_head(&tokens[at..]));
        let is_quoted = tokens.iter().any(Token::is_literal);
        // The full stop of a sentence under the rules ends none of them.
        let ends_sentence = |end: usize| {
            let line =
                &tokens[tokens[..end].iter().rposition(Token::starts_line).unwrap_or(0)..end];
            matches!(line, [first, _, .., last] if first.indent == Some(0) && matches!(first.kind, Kind::Name(_)) && self.is_stray(last, &["."]))
                && !line.iter().any(|token| token.is('|') || self.is_own_sign(token))
        };
        let (ended, open): (Vec<usize>, Vec<usize>) = heads
            .skip(1)
            .chain([tokens.len()])
            .filter(|&at| is_quoted || !ends_sentence(at))
            .partition(|&at| at > 0 && self.is_stray(&tokens[at - 1], &[";", "."]));
        let in_rules = lines(tokens)
            .filter(|line| line[0].is('|') || line.iter().any(|token| self.is_own_sign(token)));
        let facts = Facts {
            used: in_rules.flat_map(|line| &line[1..]).filter_map(Token::name).collect(),
            is_quoted,
            has_bars: tokens.iter().any(|token| token.is('|')),
            is_terminated: ended.len() > open.len(),
        };
        let (mut at, mut others, mut margin, mut depth) = (0, Vec::new(), None, 0);
        let mut is_numbered = false;
        for line in lines(tokens) {
            let ahead = &tokens[at..];
            at += line.len();
            let is_open = margin.is_some() && self.is_unfinished(&facts, depth);
            let label = (0..line.len().min(LABEL + 1)).find(|&skip| {
                self.starts_rule(&ahead[skip..], &facts, is_open) && self.is_label(&line[..skip])
            });
            if let Some(skip) = label {
                is_numbered |= skip > 0;
                if line[..skip].iter().any(|token| {
                    token
                        .name()
                        .is_some_and(|word| !self.draft.words[word].contains(char::is_numeric))
                }) {
                    others.push(&line[..skip]);
                }
                self.rules.push(Line {
                    head: [ahead[skip].clone(), ahead[skip + 1].clone()],
                    body: Vec::new(),
                    terminator: None,
                });
                (margin, depth) = (line[0].indent, 0);
                self.append(line.get(skip + 2..).unwrap_or_default(), &facts, &mut depth);
                continue;
            }
            let number = (1..line.len().min(LABEL)).find(|&skip| {
                is_numbered
                    && (line[skip].is('|') || self.is_own_sign(&line[skip]))
                    && self.is_number(&line[..skip])
            });
            let line = &line[number.unwrap_or(0)..];
            let is_indented = margin.is_some() && line[0].indent > margin;
            let Some(last) = self.rules.last() else {
                others.push(line);
                continue;
            };
            if last.head[1].span == line[0].span {
                self.append(&line[1..], &facts, &mut depth);
            } else if self.is_own_sign(&line[0]) && !is_open {
                self.append(
                    &[Token { kind: Kind::Mark('|'), ..line[0].clone() }],
                    &facts,
                    &mut depth,
                );
                self.append(&line[1..], &facts, &mut depth);
            } else if line[0].is('|')
                || depth > 0 && margin.is_some() && line.iter().any(|token| token.nesting() != 0)
                || is_open && (is_indented || !last.body.is_empty() || facts.is_quoted)
                || line.len() == 1 && self.is_stray(&line[0], &[";", "."])
            {
                self.append(line, &facts, &mut depth);
            } else if !self.has_ended(&facts)
                && (is_indented
                    || facts.is_quoted
                        && margin.is_some()
                        && line[0].name().is_none()
                        && !matches!(line[0].kind, Kind::Stray(_)))
                && !line.iter().any(|token| self.is_arrow(token))
            {
                self.continue_line(line, &facts, &mut depth);
            } else {
                others.push(line);
                margin = None;
            }
        }
        self.names = self.rules.iter().filter_map(|rule| rule.head[0].name()).collect();
        self.take_trailing_numbers();
        self.take_terminators();
        self.explain(&others, &facts);
    }

    pub(super) fn is_stray(&self, token: &Token, among: &[&str]) -> bool {
        matches!(token.kind, Kind::Stray(word) if among.contains(&&self.draft.words[word]))
    }

    pub(super) fn is_arrow(&self, token: &Token) -> bool {
        matches!(token.kind, Kind::Define(word) if ARROWS.contains(&&self.draft.words[word]))
    }

    fn is_own_sign(&self, token: &Token) -> bool {
        self.is_arrow(token)
            || matches!(token.kind, Kind::Define(word) if &self.draft.words[word] == self.sign)
    }

    fn is_own_head(&self, tokens: &[Token]) -> bool {
        is_head(tokens) && self.is_own_sign(&tokens[1])
    }

    /// A name and another sign than the file's start a rule only if some rule uses that name.
    fn starts_rule(&self, tokens: &[Token], facts: &Facts, is_open: bool) -> bool {
        if !is_head(tokens) || tokens[1].starts_line() && !tokens[0].starts_line() {
            return false;
        }
        let is_known = tokens[0].name().is_some_and(|name| facts.used.contains(&name))
            || matches!(tokens[0].kind, Kind::Angled(_));
        let is_aligned =
            self.rules.last().is_none_or(|last| tokens[0].indent <= last.head[0].indent);
        let is_set = tokens.get(2).is_some_and(|token| token.is('{'));
        match self.is_own_sign(&tokens[1]) {
            true => {
                let ends_last_rule = is_open && !is_aligned && tokens[1].starts_line();
                !ends_last_rule && !self.is_number(&tokens[..1])
            }
            false => {
                is_known
                    && !is_open
                    && is_aligned
                    && !is_set
                    && !tokens
                        .iter()
                        .take(LABEL + 1)
                        .take_while(|token| token.span == tokens[0].span || !token.starts_line())
                        .any(|token| self.is_arrow(token))
            }
        }
    }

    pub(super) fn is_number(&self, tokens: &[Token]) -> bool {
        let is_digits = |token: &Token| matches!(token.kind, Kind::Name(word) if self.draft.words[word].starts_with(char::is_numeric));
        tokens.iter().any(is_digits)
            && tokens
                .iter()
                .all(|token| is_digits(token) || token.name().is_none() && !token.is('|'))
    }

    /// Nothing, a number, a bullet, `a)` or `R1:`.
    fn is_label(&self, tokens: &[Token]) -> bool {
        let Some(last) = tokens.last() else { return true };
        let closes = last.is(')')
            || last.is(']')
            || last.defines() && !self.is_own_sign(last)
            || self.is_stray(last, &["."]);
        let is_bullet = tokens.len() == 1
            && (last.is('*')
                || self.is_stray(last, &["-", "•", "◦", "–", "·", "▪", "●", ">", "\u{F0B7}"]));
        self.is_number(tokens)
            || is_bullet
            || closes && !tokens[0].is('|') && !tokens.iter().any(|token| self.is_own_sign(token))
    }

    fn has_ended(&self, facts: &Facts) -> bool {
        facts.is_terminated
            && self
                .rules
                .last()
                .and_then(|rule| rule.body.last())
                .is_some_and(|last| self.is_stray(last, &[";", "."]))
    }

    /// Whether the last rule must go on.
    fn is_unfinished(&self, facts: &Facts, depth: i32) -> bool {
        let Some(rule) = self.rules.last() else { return false };
        !self.has_ended(facts)
            && (facts.is_terminated
                || depth > 0 && facts.is_quoted
                || rule.body.last().is_none_or(|last| last.is('|')))
    }

    /// Adds an indented line to the last rule.
    fn continue_line(&mut self, line: &[Token], facts: &Facts, depth: &mut i32) {
        let starts_below = self
            .rules
            .last()
            .and_then(|rule| rule.body.first())
            .is_some_and(|first| first.indent == line[0].indent);
        let is_first = !self
            .draft
            .warnings
            .iter()
            .rev()
            .take(8)
            .any(|warning| warning.message.starts_with("this line"));
        if starts_below && !facts.has_bars && *depth <= 0 {
            self.append(&[Token { kind: Kind::Mark('|'), ..line[0].clone() }], facts, depth);
            if is_first {
                self.doubt(
                    line[0].span,
                    "this line, and each like it, is read as an alternative of its own",
                    "join it to the line above if it continues that",
                );
            }
        } else if !facts.is_quoted && *depth <= 0 && is_first {
            self.doubt(
                line[0].span,
                "this line, and each like it, is read as continuing the alternative above",
                "start it with '|' if it is an alternative of its own",
            );
        }
        self.append(line, facts, depth);
    }

    /// Adds tokens to the last rule, or to a new one where `; A ->` starts one among them.
    fn append(&mut self, tokens: &[Token], facts: &Facts, depth: &mut i32) {
        let mut rest = tokens;
        while let Some(token) = rest.first() {
            let starts = self.is_own_head(rest)
                && self.rules.last().and_then(|rule| rule.body.last()).is_some_and(|last| {
                    let is_apart = token.span.start > last.span.end + 1 && !last.is('|')
                        || self.text[last.span.end as usize..].starts_with('\t');
                    self.is_stray(last, &[";", ".", ","])
                        && (facts.is_quoted || self.is_arrow(&rest[1]) || facts.is_terminated)
                        || is_apart && self.is_arrow(&rest[1])
                });
            if starts {
                let separator = self
                    .rules
                    .last()
                    .and_then(|rule| rule.body.last())
                    .is_some_and(|last| self.is_stray(last, &[";", ".", ","]));
                if let Some(rule) = self.rules.last_mut().filter(|_| separator) {
                    rule.terminator = rule.body.pop().map(|last| last.span);
                }
                self.rules.push(Line {
                    head: [token.clone(), rest[1].clone()],
                    body: Vec::new(),
                    terminator: None,
                });
                (rest, *depth) = (&rest[2..], 0);
            } else {
                *depth += token.nesting();
                self.rules.last_mut().into_iter().for_each(|rule| rule.body.push(token.clone()));
                rest = &rest[1..];
            }
        }
    }

    /// Drops the `(1)`, `[2]`, `... (3)` or `(rule 4)` with which every line ends.
    fn take_trailing_numbers(&mut self) {
        let is_numbered = |rule: &Line| {
            !rule.body.is_empty() && lines(&rule.body).all(|line| self.unnumbered(line).is_some())
        };
        if !self.rules.iter().all(is_numbered)
            || self.rules.iter().flat_map(|rule| lines(&rule.body)).count() < 2
        {
            return;
        }
        for at in 0..self.rules.len() {
            let kept = lines(&self.rules[at].body).filter_map(|line| self.unnumbered(line));
            self.rules[at].body = kept.flatten().cloned().collect();
        }
    }

    /// A line without its final number, if it has one.
    fn unnumbered<'t>(&self, line: &'t [Token]) -> Option<&'t [Token]> {
        let [rest @ .., number, close] = line else { return None };
        let is_rule = |word: Word| self.draft.words[word].eq_ignore_ascii_case("rule");
        let has_word = rest.last()?.name().is_some_and(is_rule);
        let (open, rest) = rest[..rest.len() - usize::from(has_word)].split_last()?;
        let is_leader = |token: &&Token| token.kind == Kind::Dots;
        let end = rest.len() - rest.iter().rev().take_while(is_leader).count();
        let is_apart = |last: &Token| open.span.start > last.span.end + 1;
        let is_label = open.is('(') && close.is(')') && (open.spaced || end < rest.len())
            || open.is('[') && close.is(']') && rest.last().is_none_or(is_apart);
        (is_label && self.is_number(std::slice::from_ref(number))).then_some(&rest[..end])
    }

    /// A final `;` or `.` ends its rule if nearly all rules have one, or if terminals are quoted.
    fn take_terminators(&mut self) {
        let ends = |rule: &Line, signs: &[&str]| {
            rule.terminator.is_some()
                || rule.body.last().is_some_and(|last| self.is_stray(last, signs))
        };
        let count = |signs: &[&str]| self.rules.iter().filter(|rule| ends(rule, signs)).count();
        let total = self.rules.len();
        let quotes_signs = self.tokens().any(|token| matches!(token.kind, Kind::Literal(word) if !self.draft.words[word].contains(char::is_alphanumeric)));
        let is_list = total > 1
            && self.rules[..total - 1].iter().all(|rule| {
                ends(rule, &[","])
                    && rule.body.len() + usize::from(rule.terminator.is_some()) > 1
                    && (rule.terminator.is_some()
                        || quotes_signs
                        || !rule.body[rule.body.len() - 1].spaced)
            });
        let most = if count(&[";"]) >= count(&["."]) { ";" } else { "." };
        let is_quoted = self.tokens().any(Token::is_literal);
        let ended_names = self.rules.iter().filter(|rule| ends(rule, &[most]));
        let ended_names: FxHashSet<_> = ended_names.map(|rule| rule.head[0].name()).collect();
        let signs: &[&str] = match count(&[most]) {
            _ if is_list => &[",", ";", "."],
            _ if quotes_signs => &[";", "."],
            // Statements end with it, and the rules for other names do not.
            _ if !is_quoted && most == ";" && ended_names.len() * 2 <= self.names.len() => &[],
            ended if ended == total || ended * 4 >= total * 3 || is_quoted && ended * 2 > total => {
                &[most]
            }
            _ => &[],
        };
        let is_kept = signs.is_empty() && most == ";" && ended_names.len() * 2 > self.names.len();
        let kept = self
            .rules
            .iter()
            .filter(|rule| is_kept && ends(rule, &[most]))
            .find_map(|rule| Some(rule.body.last()?.span));
        let is_doubtful = !is_quoted
            && !is_list
            && (total <= 2 && most == ";" && ARROWS.contains(&self.sign) || count(signs) < total);
        let ended: Vec<bool> =
            self.rules.iter().map(|rule| rule.terminator.is_none() && ends(rule, signs)).collect();
        let mut first = None;
        for (rule, _) in self.rules.iter_mut().zip(ended).filter(|(_, ended)| *ended) {
            rule.terminator = rule.body.pop().map(|last| last.span);
            first = first.or(rule.terminator);
        }
        if let Some(span) = kept.or(first.filter(|_| is_doubtful)) {
            let taken = if kept.is_some() { "a terminal" } else { "the end" };
            self.doubt(
                span,
                format!(
                    "a final '{most}' may end its rule or be a terminal; it is read as {taken}"
                ),
                format!("quote it, as '{most}', where it is a terminal"),
            );
        }
    }

    fn says_start(&self, line: &[Token]) -> bool {
        const KEYS: [&str; 4] = ["start", "axiom", "initial", "goal"];
        let words = line.iter().filter(|token| !self.is_rule(token)).filter_map(Token::name);
        words
            .map(|word| self.draft.words[word].to_lowercase())
            .any(|word| KEYS.iter().any(|key| word.starts_with(key)))
    }

    /// The `S` of `G[S]:` or of `G = (V, T, P, S)`, unless its rule comes first anyway.
    fn axiom_in_title(&self, line: &[Token]) -> Option<Word> {
        let is_g = |token: &Token| token.name().is_some_and(|word| &self.draft.words[word] == "G");
        let name = match line {
            [g, open, name, close, ..] if is_g(g) && open.nesting() > 0 && close.nesting() < 0 => {
                name
            }
            [first, .., name, close]
                if close.is(')')
                    && (is_g(first) || line.len() == 3 && self.is_stray(first, &[","])) =>
            {
                name
            }
            _ => return None,
        };
        name.name().filter(|_| self.is_rule(name) && self.rules[0].head[0].name() != name.name())
    }

    /// Takes the axiom from a line that names it, refuses a broken rule, and reports the rest.
    fn explain(&mut self, others: &[&[Token]], facts: &Facts) {
        let mut skipped: Vec<Span> = Vec::new();
        let lone_names =
            others.iter().filter(|line| line.len() == 1 && self.is_rule(&line[0])).count();
        let is_said = others.iter().any(|line| self.says_start(line));
        for line in others {
            let rules: FxHashSet<Word> =
                line.iter().filter(|token| self.is_rule(token)).filter_map(Token::name).collect();
            let arrow = line.iter().position(|token| self.is_arrow(token));
            let name = line[0].name().filter(|name| {
                facts.used.contains(name)
                    || self.rules.is_empty()
                    || self.names.contains(name)
                    || matches!(line[0].kind, Kind::Angled(_))
            });
            let is_rule_text = line.iter().any(|token| token.is('|') || token.is_literal());
            let axiom = rules.iter().next().filter(|_| {
                rules.len() == 1 && (self.says_start(line) || line.len() == 1 && lone_names == 1)
            });
            let in_title = || self.axiom_in_title(line).filter(|_| !is_said);
            match (axiom.copied().or_else(in_title), arrow, name) {
                (Some(axiom), ..) if self.draft.start.is_none() => {
                    self.draft.start = Some((axiom, extent(line)));
                    let message = format!(
                        "this line is no rule; it is read as naming the axiom, {}",
                        &self.draft.words[axiom]
                    );
                    self.draft.warn(
                        "skipped-line",
                        extent(line),
                        message,
                        format!("%start {} says so without a warning", &self.draft.words[axiom]),
                    );
                }
                (_, Some(arrow), _) if arrow <= LABEL => {
                    let hint = "a context-free rule has one name on its left; write a name of several words as <two words>";
                    self.draft.errors.push(syntax_error(
                        extent(&line[..arrow.max(1)]),
                        "expected one name before the arrow",
                        hint,
                    ));
                }
                (_, None, Some(name)) if is_rule_text => {
                    self.draft.errors.push(missing_arrow(&self.draft.words[name], line[0].span))
                }
                _ => skipped.push(extent(line)),
            }
        }
        report_skipped(&mut self.draft, self.text, &skipped);
    }
}
