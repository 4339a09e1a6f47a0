//! The expression parser that all notations share.
//!
//! From loose to tight: `|`, sequence, `-`, a count or `~` before, postfix operators, ranges.
//! A notation that lacks an operator never produces its token.

use std::borrow::Cow;

use super::literal::closers;
use super::token::{Kind, Token, extent};
use crate::grammar::{Advice, Diagnostic, ExprKind, Limits, Remedy, Span};
use crate::notation::draft::{
    Atom, Definition, Draft, Marked, Node, Role, only_char, syntax_error,
};
use crate::notation::lower::characters::range;

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The most characters that the dots of `a | b | ... | z` stand for one by one, and not as a class.
const ELIDED: usize = 64;

/// The brackets, opening and closing.
pub(in crate::notation) const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

/// Cuts tokens before each name that an arrow follows. The first piece may have no such head.
pub(in crate::notation) fn at_heads(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    let mut rest = tokens;
    std::iter::from_fn(move || {
        let end = (1..rest.len()).find(|&at| is_head(&rest[at..])).unwrap_or(rest.len());
        rest.split_off(..end).filter(|piece| !piece.is_empty())
    })
}

pub(in crate::notation) fn is_head(tokens: &[Token]) -> bool {
    matches!(tokens, [name, arrow, ..] if arrow.defines() && name.name().is_some())
}

/// Parses a name, an arrow, a body and perhaps a `;`, or reports the first mistake in them.
pub(in crate::notation) fn definition(draft: &mut Draft, tokens: &[Token]) -> Option<Definition> {
    let first = tokens.first()?;
    let Some(name) = first.name().filter(|_| is_head(tokens)) else {
        match &first.kind {
            Kind::Invalid(error) => draft.errors.push((**error).clone()),
            _ => draft.error(
                first.span,
                "expected a rule here",
                "a rule starts with its name and then the sign that defines it",
            ),
        }
        return None;
    };
    draft.mark(first.span, Marked::Head(name));
    if draft.options.is_empty_sign(&draft.words[name]) {
        let message =
            format!("{} has a rule, so it cannot be the empty string", &draft.words[name]);
        draft.error(first.span, message, "name another sign, or rename the rule");
    }
    let end = tokens.len() - tokens.iter().rev().take_while(|token| token.is(';')).count();
    let rule = draft.words[name].to_owned();
    let alternatives = alternatives(draft, &rule, tokens[1].span, &tokens[2..end])?;
    Some(Definition {
        name,
        name_span: first.span,
        span: extent(tokens),
        alternatives,
        drawn: None,
    })
}

/// Adds the rules among `tokens` to the draft.
pub(in crate::notation) fn add_rules(draft: &mut Draft, tokens: &[Token]) {
    for piece in at_heads(tokens) {
        let rule = definition(draft, piece);
        draft.rules.extend(rule);
    }
}

/// Parses the body of `rule`, which follows the token at `before`.
pub(in crate::notation) fn alternatives(
    draft: &mut Draft,
    rule: &str,
    before: Span,
    tokens: &[Token],
) -> Option<Vec<Node>> {
    let tokens = &*with_named_signs(draft, tokens);
    mark_body(draft, tokens);
    let mut parser = Parser {
        draft,
        rule,
        tokens,
        last: before,
        depth: 0,
        height: 0,
        stack: Vec::with_capacity(16),
    };
    let parsed = parser.choice().and_then(|()| match parser.tokens.first() {
        None => Ok(parser.stack.split_off(0)),
        Some(token) => Err(parser.unexpected(token)),
    });
    parsed.map_err(|error| draft.errors.push(*error)).ok()
}

/// Makes each bare word or sign that the user has named the empty string or a terminal.
fn with_named_signs<'t>(draft: &Draft, tokens: &'t [Token]) -> Cow<'t, [Token]> {
    let options = &draft.options;
    if !options.names_any() {
        return Cow::Borrowed(tokens);
    }
    let is_declared = |word| draft.declarations.iter().any(|it| it.token == Some(word));
    let mut tokens = tokens.to_vec();
    for token in &mut tokens {
        let (Kind::Name(word) | Kind::Angled(word) | Kind::Stray(word)) = token.kind else {
            continue;
        };
        let text = &draft.words[word];
        // A name in angle brackets stays a name: `<if>` may be a rule beside the keyword `if`.
        let is_angled = matches!(token.kind, Kind::Angled(_));
        if options.is_empty_sign(text) || is_angled && options.is_empty_sign(&format!("<{text}>")) {
            token.kind = Kind::Empty;
        } else if options.is_terminal(text) && !is_angled && !is_declared(word) {
            token.kind = Kind::Literal(word);
        }
    }
    Cow::Owned(tokens)
}

/// Classifies the tokens of a rule's body, which by now are what they will be read as.
fn mark_body(draft: &mut Draft, tokens: &[Token]) {
    if !draft.classifies {
        return;
    }
    for token in tokens {
        match token.kind.marked() {
            Marked::Word(name) => draft.mark(token.span, Marked::Symbol(name)),
            Marked::As(Role::Skipped) => {}
            other => draft.mark(token.span, other),
        }
    }
}

struct Parser<'a> {
    draft: &'a mut Draft,
    rule: &'a str,
    tokens: &'a [Token],
    /// The token taken last.
    last: Span,
    /// The brackets that are open.
    depth: usize,
    /// The greatest nesting within the operand that is being read.
    height: usize,
    /// The parts of the open sequences and choices, so that each gets a list of just its size.
    stack: Vec<Node>,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<&'a Token> {
        let token = self.tokens.split_off_first()?;
        self.last = token.span;
        Some(token)
    }

    fn peek(&self) -> Option<&'a Kind> {
        self.tokens.first().map(|token| &token.kind)
    }

    fn eat(&mut self, mark: char) -> bool {
        self.tokens.first().is_some_and(|token| token.is(mark)) && self.next().is_some()
    }

    /// Leaves the alternatives on the stack.
    fn choice(&mut self) -> Parsed<()> {
        let first = self.sequence()?;
        self.stack.push(first);
        while self.eat('|') {
            // In "A" | "B" | ... | "Z" the dots stand for the characters between their neighbours.
            if let [dots, bar, ..] = self.tokens
                && dots.kind == Kind::Dots
            {
                self.tokens = &self.tokens[1 + usize::from(bar.is('|'))..];
                let high = self.sequence()?;
                let (low, last) = self.ends(&self.stack[self.stack.len() - 1], &high)?;
                if (low..last).count() > ELIDED {
                    self.stack.push(Node::class(range(low, last), dots.span));
                } else {
                    let between =
                        (low..last).skip(1).map(|c| self.draft.words.intern(&c.to_string()));
                    self.stack
                        .extend(between.map(|word| Node::atom(Atom::Literal(word), dots.span)));
                }
                self.stack.push(high);
            } else {
                let next = self.sequence()?;
                self.stack.push(next);
            }
        }
        Ok(())
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let ends = |parser: &Self| {
            matches!(parser.peek(), None | Some(Kind::Mark('|' | ')' | ']' | '}' | ';')))
        };
        if ends(self) {
            return Ok(Node::sequence(Vec::new(), self.last));
        }
        let start = self.tokens[0].span;
        let base = self.stack.len();
        loop {
            let item = match self.lone_word() {
                Some(word) => word,
                None => self.difference()?,
            };
            self.eat(',');
            if ends(self) && self.stack.len() == base {
                return Ok(item);
            }
            self.stack.push(item);
            if ends(self) {
                return Ok(Node::sequence(self.stack.split_off(base), start.to(self.last)));
            }
        }
    }

    /// Takes a name or a literal to which no operator applies, as most operands are.
    fn lone_word(&mut self) -> Option<Node> {
        let (token, rest) = self.tokens.split_first()?;
        let atom = match token.kind {
            Kind::Name(word) | Kind::Angled(word) => Atom::Name(word),
            Kind::Literal(word) => Atom::Literal(word),
            _ => return None,
        };
        if let Some(
            Kind::Mark('*' | '+' | '?' | '-') | Kind::Counted(..) | Kind::Lazy | Kind::Dots,
        ) = rest.first().map(|next| &next.kind)
        {
            return None;
        }
        self.next();
        Some(Node::atom(atom, token.span))
    }

    fn difference(&mut self) -> Parsed<Node> {
        let outer = std::mem::take(&mut self.height);
        let mut node = self.operand()?;
        while self.eat('-') {
            let is_bare =
                matches!(self.peek(), None | Some(Kind::Mark('|' | ')' | ']' | '}' | ',')));
            let span = node.span.to(self.last);
            node = match node.kind {
                // ISO 14977 writes "one or more" as a repetition except the empty string.
                ExprKind::Repeat { body, min: 0, max } if is_bare => body.repeat(1, max, span),
                _ => {
                    let sides = Box::new([node, self.operand()?]);
                    // Nobody takes one character from another: 'a'-'z' is a range.
                    let is_range = sides
                        .iter()
                        .all(|side| matches!(side.kind, ExprKind::Symbol(Atom::Literal(_))));
                    let class = self.range(&sides[0], &sides[1]).ok().filter(|_| is_range);
                    class.unwrap_or_else(|| Node::atom(Atom::Except(sides), span.to(self.last)))
                }
            };
            self.nest()?;
        }
        self.height = self.height.max(outer);
        Ok(node)
    }

    fn operand(&mut self) -> Parsed<Node> {
        let start = self.tokens.first().map_or(self.last, |token| token.span);
        let count = match self.peek() {
            Some(&Kind::Times(min, max)) => self.next().map(|_| (min, max)),
            _ => None,
        };
        let negated = self.eat('~');
        let mut node = self.primary()?;
        if self.peek() == Some(&Kind::Dots) && self.next().is_some() {
            self.eat('|');
            let high = self.primary()?;
            node = self.range(&node, &high)?;
        }
        if negated {
            node = Node::atom(Atom::Not(Box::new(node)), start.to(self.last));
        }
        let mut is_bracketed = matches!(node.kind, ExprKind::Choice(_) | ExprKind::Sequence(_));
        loop {
            let bounds = match self.peek() {
                Some(Kind::Mark('*')) => Some((0, None)),
                Some(Kind::Mark('+')) => Some((1, None)),
                Some(Kind::Mark('?')) => Some((0, Some(1))),
                Some(&Kind::Counted(min, max)) => Some((min, max)),
                Some(Kind::Lazy) => None,
                _ => break,
            };
            self.next();
            // A group and its first operator are one level.
            if !std::mem::take(&mut is_bracketed) {
                self.nest()?;
            }
            node = match bounds {
                Some(bounds) => self.repeat(node, bounds, start)?,
                None => Node::atom(Atom::Lazy(Box::new(node)), start.to(self.last)),
            };
        }
        match count {
            Some(bounds) => self.repeat(node, bounds, start),
            None => Ok(node),
        }
    }

    fn repeat(&self, body: Node, (min, max): (u32, Option<u32>), start: Span) -> Parsed<Node> {
        let (span, limit) = (start.to(self.last), self.draft.limits.repeat);
        if max.unwrap_or(0).max(min) > limit.max(1) {
            let message =
                format!("a repetition count in rule {} is above the limit of {limit}", self.rule);
            return Err(Diagnostic::limit(message)
                .at(span)
                .with_hint(Advice::raise(Remedy::MoreRepeats))
                .into());
        }
        if max.is_some_and(|max| max < min) {
            return Err(syntax_error(
                span,
                "this repetition's least count is above its greatest",
                "swap the two counts",
            )
            .into());
        }
        Ok(body.repeat(min, max, span))
    }

    fn nest(&mut self) -> Parsed<()> {
        self.height += 1;
        self.check_nesting(self.height)
    }

    fn check_nesting(&self, levels: usize) -> Parsed<()> {
        if levels <= Limits::NESTING {
            return Ok(());
        }
        let message = format!(
            "rule {} is nested deeper than the limit of {} levels",
            self.rule,
            Limits::NESTING
        );
        Err(Diagnostic::limit(message)
            .at(self.last)
            .with_hint("move an inner part to a rule of its own")
            .into())
    }

    fn primary(&mut self) -> Parsed<Node> {
        let Some(token) = self.next() else {
            return Err(syntax_error(
                self.last,
                "the rule ends where a symbol should follow",
                "add the symbol, or remove this operator",
            )
            .into());
        };
        if let Some(atom) = token.atom() {
            return Ok(Node::atom(atom, token.span));
        }
        match BRACKETS.iter().find(|(open, _)| token.is(*open)) {
            Some(&(open, close)) => self.group(open, close),
            None if token.kind == Kind::Empty => Ok(Node::sequence(Vec::new(), token.span)),
            None => Err(self.unexpected(token)),
        }
    }

    fn group(&mut self, open: char, close: char) -> Parsed<Node> {
        let start = self.last;
        self.depth += 1;
        self.check_nesting(self.depth)?;
        let base = self.stack.len();
        self.choice()?;
        self.depth -= 1;
        if !self.eat(close) {
            return Err(self.unclosed(start, open, close));
        }
        self.nest()?;
        let span = start.to(self.last);
        let node = match self.stack.len() - base {
            1 => self.stack.remove(base),
            _ => Node::choice(self.stack.split_off(base), span),
        };
        Ok(match open {
            '[' => node.repeat(0, Some(1), span),
            '{' => node.repeat(0, None, span),
            _ if node.children().is_empty() => node,
            _ => Node { span, ..node },
        })
    }

    fn unclosed(&self, start: Span, open: char, close: char) -> Box<Diagnostic> {
        let hint = format!("add a '{close}', or quote '{open}' if it is a terminal");
        Box::new(match self.peek() {
            Some(Kind::Mark(other @ (')' | ']' | '}'))) => syntax_error(
                self.tokens[0].span,
                format!("this '{other}' does not match the '{open}' before it"),
                hint,
            ),
            _ => syntax_error(start, format!("this '{open}' is never closed"), hint),
        })
    }

    fn range(&self, low: &Node, high: &Node) -> Parsed<Node> {
        self.ends(low, high)
            .map(|(first, last)| Node::class(range(first, last), low.span.to(high.span)))
    }

    fn ends(&self, low: &Node, high: &Node) -> Parsed<(char, char)> {
        let end = |node: &Node| match node.kind {
            ExprKind::Symbol(Atom::Literal(word) | Atom::Name(word)) => {
                only_char(&self.draft.words[word])
            }
            _ => None,
        };
        let span = low.span.to(high.span);
        match (end(low), end(high)) {
            (Some(low), Some(high)) if low <= high => Ok((low, high)),
            _ => Err(syntax_error(
                span,
                "a range runs from one character to a later one",
                "write it like 'a'..'z'",
            )
            .into()),
        }
    }

    fn unexpected(&self, token: &Token) -> Box<Diagnostic> {
        let words = &self.draft.words;
        let quote = |text: &str| format!("quote it, as '{text}', if it is a terminal");
        let (message, hint) = match &token.kind {
            Kind::Invalid(error) => return error.clone(),
            Kind::Mark(';') => (
                format!("rule {} goes on after its end", self.rule),
                "start the next rule with its name, or quote this if it is a terminal".to_owned(),
            ),
            Kind::Mark(mark @ (')' | ']' | '}')) => {
                (format!("this '{mark}' closes nothing"), quote(&mark.to_string()))
            }
            Kind::Mark(mark) => {
                (format!("this '{mark}' has nothing to apply to"), quote(&mark.to_string()))
            }
            Kind::Define(word) => (
                format!("this '{}' does not follow the name of a rule", &words[*word]),
                quote(&words[*word]),
            ),
            Kind::Stray(word) if words[*word].starts_with(|c| closers(c).is_some()) => (
                "this quote is never closed".to_owned(),
                "end the terminal on the same line".to_owned(),
            ),
            Kind::Stray(word) => {
                (format!("'{}' has no meaning in a rule", &words[*word]), quote(&words[*word]))
            }
            Kind::Directive(word) => {
                (format!("{} cannot stand in a rule", &words[*word]), quote(&words[*word]))
            }
            Kind::Dots => (
                "these dots do not stand between two characters".to_owned(),
                "write a range like 'a'..'z', or spell out what is left out".to_owned(),
            ),
            _ => ("expected a symbol here".to_owned(), "quote this if it is a terminal".to_owned()),
        };
        Box::new(syntax_error(token.span, message, hint))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::draft::Word;

    fn parser<'a>(draft: &'a mut Draft, tokens: &'a [Token]) -> Parser<'a> {
        let last = Span::default();
        Parser { draft, rule: "S", tokens, last, depth: 0, height: 0, stack: Vec::new() }
    }

    #[test]
    fn a_lone_word_is_read_as_any_other_operand() {
        let mut draft = Draft::default();
        let word: Word = draft.words.intern("a");
        let mut kinds = vec![Kind::Name(word), Kind::Angled(word), Kind::Literal(word)];
        kinds.extend([Kind::Caseless(word), Kind::Stray(word), Kind::Empty, Kind::End, Kind::Any]);
        kinds.extend([Kind::Dots, Kind::Lazy, Kind::Times(1, None), Kind::Counted(1, None)]);
        kinds.extend(('!'..='~').filter(char::is_ascii_punctuation).map(Kind::Mark));
        let token = |kind: &Kind, at: usize| Token {
            kind: kind.clone(),
            span: Span::new(at, at + 1),
            indent: None,
            spaced: true,
        };
        for first in &kinds {
            for second in &kinds {
                let tokens = [token(first, 0), token(second, 1), token(&kinds[0], 2)];
                let mut quick = parser(&mut draft, &tokens);
                let Some(node) = quick.lone_word() else { continue };
                let found = format!("{:?}", (Some(node), quick.last, quick.tokens.len()));
                let mut plain = parser(&mut draft, &tokens);
                let expected = (plain.difference().ok(), plain.last, plain.tokens.len());
                assert_eq!(found, format!("{expected:?}"));
            }
        }
    }
}
