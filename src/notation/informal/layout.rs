//! Finds the rules among the lines of a typed file.
//!
//! Each line starts a rule, continues the last one, or is something else, such as a title.

use rustc_hash::FxHashSet;

use super::labels::{LABEL, LONG_LABEL};
use super::sheet::{Sheet, TypedRule};
use crate::grammar::Doubt;
use crate::notation::draft::{Role, Word};
use crate::notation::syntax::expression::is_head;
use crate::notation::syntax::token::{Kind, Token, extent, lines};

/// What is known while the lines are sorted: first of the whole file, then of the last rule.
struct Layout<'t> {
    /// The names that stand somewhere after the start of a line.
    used: FxHashSet<Word>,
    is_quoted: bool,
    has_bars: bool,
    /// Most rules end with `;` or `.`.
    is_terminated: bool,
    /// Some rule has had a label.
    is_numbered: bool,
    /// Whether an indented line has been taken as an alternative, and as part of one.
    has_guessed: [bool; 2],
    /// The indentation of the last rule, unless another kind of line has come since.
    margin: Option<u16>,
    /// The brackets that are open in the last rule.
    depth: i32,
    /// The lines that belong to no rule.
    others: Vec<&'t [Token]>,
}

impl Sheet<'_> {
    pub(super) fn lay_out(&mut self, tokens: &[Token]) {
        let mut layout = self.survey_lines(tokens);
        let mut at = 0;
        for line in lines(tokens) {
            let ahead = &tokens[at..];
            at += line.len();
            let is_open = layout.margin.is_some() && self.is_unfinished(&layout);
            let label = (0..line.len().min(LONG_LABEL + 1)).find(|&length| {
                self.starts_rule(&ahead[length..], &layout, is_open)
                    && self.is_label(&line[..length])
            });
            match label {
                Some(length) => {
                    self.doubt_lone_name(&ahead[length..], &layout);
                    self.take_label(&line[..length], &mut layout);
                    self.rules.push(TypedRule::new(&ahead[length..]));
                    layout.margin = line[0].indent;
                    layout.depth = 0;
                    self.append(line.get(length + 2..).unwrap_or_default(), &mut layout);
                }
                None => {
                    let line = self.without_number(line, &layout);
                    self.place_line(line, is_open, &mut layout);
                }
            }
        }
        self.names = self.rules.iter().filter_map(TypedRule::name).collect();
        self.take_trailing_numbers();
        self.take_terminators();
        self.explain_other_lines(&layout.others, &layout.used);
    }

    fn survey_lines<'t>(&self, tokens: &[Token]) -> Layout<'t> {
        let is_quoted = tokens.iter().any(Token::is_literal);
        let in_rules = lines(tokens)
            .filter(|line| line[0].is('|') || line.iter().any(|token| self.is_own_sign(token)));
        Layout {
            used: in_rules.flat_map(|line| &line[1..]).filter_map(Token::name).collect(),
            is_quoted,
            has_bars: tokens.iter().any(|token| token.is('|')),
            is_terminated: self.most_rules_are_terminated(tokens, is_quoted),
            is_numbered: false,
            has_guessed: [false; 2],
            margin: None,
            depth: 0,
            others: Vec::new(),
        }
    }

    fn most_rules_are_terminated(&self, tokens: &[Token], is_quoted: bool) -> bool {
        let heads = (0..tokens.len())
            .filter(|&at| tokens[at].starts_line() && self.is_own_head(&tokens[at..]));
        let mut lead = 0;
        for end in heads.skip(1).chain([tokens.len()]) {
            let before = &tokens[..end];
            if is_quoted || !self.ends_with_sentence(before) {
                let is_ended = before.last().is_some_and(|last| self.is_stray(last, &[";", "."]));
                lead += if is_ended { 1 } else { -1 };
            }
        }
        lead > 0
    }

    /// The full stop of a sentence under the rules ends none of them.
    fn ends_with_sentence(&self, tokens: &[Token]) -> bool {
        let line = &tokens[tokens.iter().rposition(Token::starts_line).unwrap_or(0)..];
        let [first, _, .., last] = line else { return false };
        first.indent == Some(0)
            && matches!(first.kind, Kind::Name(_))
            && self.is_stray(last, &["."])
            && !line.iter().any(|token| token.is('|') || self.is_own_sign(token))
    }

    fn is_own_head(&self, tokens: &[Token]) -> bool {
        is_head(tokens) && self.is_own_sign(&tokens[1])
    }

    /// `is_open` says that the last rule must go on.
    fn starts_rule(&self, tokens: &[Token], layout: &Layout, is_open: bool) -> bool {
        if !is_head(tokens) || tokens[1].starts_line() && !tokens[0].starts_line() {
            return false;
        }
        let is_aligned =
            self.rules.last().is_none_or(|last| tokens[0].indent <= last.head[0].indent);
        if self.is_own_sign(&tokens[1]) {
            let ends_last_rule = is_open && !is_aligned && tokens[1].starts_line();
            return !ends_last_rule && !self.is_number(&tokens[..1]);
        }
        // With another sign than the file's, it is a rule only if some rule uses its name.
        let is_known = tokens[0].name().is_some_and(|name| layout.used.contains(&name))
            || matches!(tokens[0].kind, Kind::Angled(_));
        let is_set = tokens.get(2).is_some_and(|token| token.is('{'));
        let mut near = tokens[1..].iter().take(LABEL).take_while(|token| !token.starts_line());
        let is_label = near.any(|token| self.is_arrow(token));
        is_known && !is_open && is_aligned && !is_set && !is_label
    }

    /// A name above an arrow starts a rule. If it is indented, it may as well end the last one.
    fn doubt_lone_name(&mut self, head: &[Token], layout: &Layout) {
        let is_indented = layout.margin.is_some() && head[0].indent > layout.margin;
        if is_indented && head[1].starts_line() && !self.has_ended(layout) {
            let doubt = Doubt::between("this name", "the start of a rule", "the end of the last");
            let hint = "put it on the line of its arrow, or on the line above";
            self.doubt_arrangement(doubt.at(head[0].span).with_hint(hint));
        }
    }

    /// A label with a word in it may be more than a label, so it is reported.
    fn take_label<'t>(&mut self, label: &'t [Token], layout: &mut Layout<'t>) {
        if label.is_empty() {
            return;
        }
        layout.is_numbered = true;
        let mut words = label.iter().filter_map(Token::name);
        if words.any(|word| !self.draft.words[word].contains(char::is_numeric)) {
            layout.others.push(label);
        } else {
            self.draft.mark(extent(label), Role::Layout);
        }
    }

    /// Where rules are numbered, so may be the lines that give further alternatives.
    fn without_number<'t>(&mut self, line: &'t [Token], layout: &Layout) -> &'t [Token] {
        let length = (1..line.len().min(LABEL)).find(|&length| {
            layout.is_numbered
                && (line[length].is('|') || self.is_own_sign(&line[length]))
                && self.is_number(&line[..length])
        });
        let Some(length) = length else { return line };
        self.draft.mark(extent(&line[..length]), Role::Layout);
        &line[length..]
    }

    /// Adds a line that starts no rule to the last rule, or to the other lines.
    fn place_line<'t>(&mut self, line: &'t [Token], is_open: bool, layout: &mut Layout<'t>) {
        let Some(last) = self.rules.last() else { return layout.others.push(line) };
        let first = &line[0];
        let follows_rule = layout.margin.is_some();
        let is_indented = follows_rule && first.indent > layout.margin;
        let must_continue = first.is('|')
            || layout.depth > 0 && follows_rule && line.iter().any(|token| token.nesting() != 0)
            || is_open && (is_indented || !last.body.is_empty() || layout.is_quoted)
            || line.len() == 1 && self.is_stray(first, &[";", "."]);
        let starts_like_body = first.name().is_none() && !matches!(first.kind, Kind::Stray(_));
        let may_continue = (is_indented || layout.is_quoted && follows_rule && starts_like_body)
            && !self.has_ended(layout)
            && !line.iter().any(|token| self.is_arrow(token));

        if last.head[1].span == first.span {
            self.append(&line[1..], layout);
        } else if self.is_own_sign(first) && !is_open {
            self.append(&[Token { kind: Kind::Mark('|'), ..first.clone() }], layout);
            self.append(&line[1..], layout);
        } else if must_continue {
            self.append(line, layout);
        } else if may_continue {
            self.continue_rule(line, layout);
        } else {
            layout.others.push(line);
            layout.margin = None;
        }
    }

    fn last_token(&self) -> Option<&Token> {
        self.rules.last()?.body.last()
    }

    fn has_ended(&self, layout: &Layout) -> bool {
        layout.is_terminated && self.last_token().is_some_and(|it| self.is_stray(it, &[";", "."]))
    }

    /// Whether the last rule must go on.
    fn is_unfinished(&self, layout: &Layout) -> bool {
        !self.has_ended(layout)
            && (layout.is_terminated
                || layout.depth > 0 && layout.is_quoted
                || self.last_token().is_none_or(|last| last.is('|')))
    }

    /// Adds an indented line to the last rule. In a file without bars, lines that stand under one
    /// another below the name are its alternatives, as in the C standard.
    fn continue_rule(&mut self, line: &[Token], layout: &mut Layout) {
        const ROLES: [&str; 2] = ["an alternative of its own", "part of the alternative above"];
        let first = self.rules.last().and_then(|rule| rule.body.first());
        let starts_below = first.is_some_and(|first| first.indent == line[0].indent);
        let is_alternative = starts_below && !layout.has_bars && layout.depth <= 0;
        if is_alternative {
            self.append(&[Token { kind: Kind::Mark('|'), ..line[0].clone() }], layout);
        }
        let role = usize::from(!is_alternative);
        let is_guess = is_alternative || !layout.is_quoted && layout.depth <= 0;
        if is_guess && !std::mem::replace(&mut layout.has_guessed[role], true) {
            let doubt = Doubt::between("this line", ROLES[role], ROLES[1 - role]).at(line[0].span);
            self.doubt_arrangement(doubt.with_hint(
                "start each alternative with '|', or keep it on one line; such lines are all read alike",
            ));
        }
        self.append(line, layout);
    }

    /// Adds tokens to the last rule, or to a new one where `; A ->` starts one among them.
    fn append(&mut self, mut tokens: &[Token], layout: &mut Layout) {
        const SEPARATORS: [&str; 3] = [";", ".", ","];
        while let Some(token) = tokens.first() {
            let last = self.last_token().filter(|_| self.is_own_head(tokens));
            let is_separated = last.is_some_and(|last| self.is_stray(last, &SEPARATORS));
            let starts_rule = last.is_some_and(|last| {
                let has_arrow = self.is_arrow(&tokens[1]);
                is_separated && (has_arrow || layout.is_quoted || layout.is_terminated)
                    || has_arrow && self.stand_apart(last, token)
            });
            let Some(rule) = self.rules.last_mut() else { return };
            if starts_rule {
                rule.terminator = rule.body.pop_if(|_| is_separated).map(|last| last.span);
                self.rules.push(TypedRule::new(tokens));
                layout.depth = 0;
                tokens = &tokens[2..];
            } else {
                layout.depth += token.nesting();
                rule.body.push(token.clone());
                tokens = &tokens[1..];
            }
        }
    }

    /// Whether a tab or a wide space parts two tokens, as it parts two columns.
    fn stand_apart(&self, left: &Token, right: &Token) -> bool {
        let gap = self.text.get(left.span.end as usize..right.span.start as usize).unwrap_or("");
        gap.starts_with('\t') || gap.len() > 1 && !left.is('|')
    }
}
