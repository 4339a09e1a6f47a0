//! Precedence as a file states it, before names are told apart.

use super::token::{Kind, Token, extent};
use crate::grammar::{Associativity, Span};
use crate::notation::draft::{Atom, Draft, Marked, Node, Role, Word};

#[derive(Default)]
pub(in crate::notation) struct Stated {
    /// A later one binds tighter.
    pub levels: Vec<StatedLevel>,
    pub overrides: Vec<Override>,
    pub has_no_default: bool,
    /// The bar or colon before each alternative that has ANTLR's `<assoc=right>`.
    pub right_associative: Vec<Span>,
}

pub(in crate::notation) struct StatedLevel {
    pub associativity: Associativity,
    pub members: Vec<Node>,
    pub span: Span,
}

/// A `%prec` with its name.
pub(in crate::notation) struct Override {
    /// The last bar or arrow before it, by which its alternative is found.
    pub after: Span,
    pub member: Node,
    pub span: Span,
}

impl Stated {
    /// Every mention of a terminal or of a level's name.
    pub fn mentions(&mut self) -> impl Iterator<Item = &mut Node> {
        let members = self.levels.iter_mut().flat_map(|level| &mut level.members);
        members.chain(self.overrides.iter_mut().map(|it| &mut it.member))
    }

    /// Notes the `%prec` at `directive`. `before` holds the tokens of the rules up to there.
    pub fn add_override(&mut self, before: &[Token], directive: Span, name: &Token) {
        let separator = before.iter().rfind(|token| token.is('|') || token.defines());
        if let (Some(separator), Some(atom)) = (separator, name.atom()) {
            let member = Node::atom(atom, name.span);
            let span = directive.to(name.span);
            self.overrides.push(Override { after: separator.span, member, span });
        }
    }
}

/// Whether `text` starts with a directive about precedence, in a file where `%` may also start a
/// comment such as `%left recursion`. A bare word in lower case is taken for prose.
pub(in crate::notation) fn starts_directive(text: &str) -> bool {
    let mut words = text.lines().next().unwrap_or("").split_whitespace();
    let is_symbol = |word: &str| !word.starts_with(char::is_lowercase);
    match words.next() {
        Some("%prec") => words.next().is_some_and(is_symbol),
        Some(directive) if Associativity::of_directive(directive).is_some() => {
            let members: Vec<&str> = words.take_while(|word| *word != "#").collect();
            !members.is_empty() && members.into_iter().all(is_symbol)
        }
        _ => false,
    }
}

/// Adds the level that a line such as `%left '+' '-'` declares. False if the line is malformed.
pub(in crate::notation) fn declare_level(
    draft: &mut Draft,
    associativity: Associativity,
    line: &[Token],
) -> bool {
    let mut members = Vec::new();
    // A bare sign such as `<=` is scanned as several tokens.
    let is_one_sign = |a: &Token, b: &Token| !b.spaced && a.atom().is_none() && b.atom().is_none();
    for tokens in line[1..].chunk_by(is_one_sign) {
        let Some(word) = spelling(draft, tokens) else { return false };
        draft.mark(extent(tokens), Role::Terminal);
        members.push(Node::atom(Atom::Literal(word), extent(tokens)));
    }
    draft.precedence.levels.push(StatedLevel { associativity, members, span: extent(line) });
    line.len() > 1
}

fn spelling(draft: &mut Draft, tokens: &[Token]) -> Option<Word> {
    let mut text = String::new();
    for token in tokens {
        match token.kind {
            Kind::Mark(sign) => text.push(sign),
            Kind::Name(word)
            | Kind::Angled(word)
            | Kind::Literal(word)
            | Kind::Caseless(word)
            | Kind::Stray(word)
            | Kind::Define(word) => text += &draft.words[word],
            _ => return None,
        }
    }
    Some(draft.words.intern(&text))
}

/// Notes and removes each `%prec NAME` among the tokens of the rules.
pub(in crate::notation) fn take_overrides(draft: &mut Draft, tokens: &mut Vec<Token>) {
    let Some(prec) = draft.words.find("%prec") else { return };
    let mut rest = std::mem::take(tokens).into_iter().peekable();
    while let Some(token) = rest.next() {
        let is_name = |next: &Token| next.atom().is_some() && !next.starts_line();
        if token.kind != Kind::Directive(prec) {
            tokens.push(token);
        } else if let Some(name) = rest.next_if(is_name) {
            draft.mark(name.span, Marked::As(Role::Terminal));
            draft.precedence.add_override(tokens, token.span, &name);
        } else {
            draft.error(token.span, "this %prec is malformed", "write %prec NAME");
        }
    }
}
