//! Text to tokens, by the longest match.
//!
//! At equal length a terminal that matches its own spelling beats a pattern, and then the earlier
//! pattern wins.

mod automaton;
mod scanner;

use std::collections::VecDeque;

use crate::grammar::{Diagnostic, Error, Grammar, Span, TerminalId};
pub(crate) use automaton::{Automaton, DEAD, Match, START};
pub(crate) use scanner::Scanner;

/// The terminal of characters that no token matches. It is in no set.
pub(crate) const UNMATCHED: TerminalId = TerminalId::new(u32::MAX as usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    pub automaton: Automaton,
    tables: scanner::Tables,
    end: TerminalId,
}

impl Lexer {
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let automaton = Automaton::new(grammar).map_err(|refusal| grammar.error(refusal))?;
        let tables = scanner::Tables::new(&automaton, grammar.end());
        Ok(Self { automaton, tables, end: grammar.end() })
    }

    pub fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(&self.tables, text)
    }

    /// All the tokens, and then the end marker, which stands right after the last of them.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut scanner = self.scan(text);
        let tokens = std::iter::repeat_with(|| scanner.next_token());
        let mut tokens: Vec<Token> =
            tokens.take_while(|token| token.terminal != self.end).collect();
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token { terminal: self.end, span: Span { start: end, end } });
        tokens
    }

    /// Whether any token or skipped text can begin with `byte`.
    pub fn can_start_with(&self, byte: u8) -> bool {
        self.automaton.next(START, byte) != DEAD
    }

    /// Whether any token or skipped text can hold `byte`.
    pub fn can_read(&self, byte: u8) -> bool {
        (0..self.automaton.state_count() as u32)
            .any(|state| self.automaton.next(state, byte) != DEAD)
    }

    /// A warning for each declared token that loses all its texts to others.
    pub fn shadowed_tokens(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        let mut is_settled = vec![false; self.end.index() + 1];
        for own in self.automaton.matches.iter().flatten() {
            if let Match::Token(token) = own {
                is_settled[token.index()] = true;
            }
        }
        let shadowed = grammar.lexicon.patterns.iter().filter_map(|pattern| {
            let token = pattern.token?;
            if std::mem::replace(&mut is_settled[token.index()], true) {
                return None;
            }
            let message = format!("token {} never matches", grammar.name(token));
            let hint = "a literal or an earlier pattern takes each of its texts";
            Some(Diagnostic::new("shadowed-token", message).at(pattern.span).with_hint(hint))
        });
        shadowed.collect()
    }

    /// For each terminal, a shortest text that is read as it, in letters and digits if possible.
    pub fn samples(&self) -> Vec<Option<String>> {
        let automaton = &self.automaton;
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.sort_by_key(|b| {
            (!b.is_ascii_lowercase(), !b.is_ascii_alphanumeric(), !matches!(b, b' '..=b'~'))
        });
        let mut samples = vec![None; self.end.index()];
        let mut links: Vec<Option<(u32, u8)>> = vec![None; automaton.state_count()];
        let mut pending = VecDeque::from([START]);
        while let Some(state) = pending.pop_front() {
            if let Match::Token(token) = automaton.matches[state as usize][0]
                && samples[token.index()].is_none()
            {
                let path =
                    std::iter::successors(links[state as usize], |link| links[link.0 as usize]);
                let mut text: Vec<u8> = path.map(|(_, byte)| byte).collect();
                text.reverse();
                samples[token.index()] = String::from_utf8(text).ok();
            }
            for &byte in &bytes {
                let next = automaton.next(state, byte);
                if next > START && links[next as usize].is_none() {
                    links[next as usize] = Some((state, byte));
                    pending.push_back(next);
                }
            }
        }
        samples
    }
}

#[cfg(test)]
mod tests {
    use regex_automata::dfa::{Automaton as _, dense};
    use regex_automata::{Anchored, Input, MatchKind};

    use super::*;
    use crate::testing;

    fn lex(grammar: &str, text: &str) -> Vec<String> {
        let grammar = testing::grammar(grammar);
        let mut tokens = Lexer::new(&grammar).unwrap().tokens(text);
        tokens.pop();
        let show = |Token { terminal, span }| {
            let name = if terminal == UNMATCHED { "?" } else { grammar.name(terminal) };
            format!("{name}:{}", &text[span.range()])
        };
        tokens.into_iter().map(show).collect()
    }

    #[test]
    fn length_wins_then_a_literal_then_the_earlier_pattern() {
        let grammar = "%token ID /[a-z]+/\n%token HEX /[a-f0-9]+/\nS -> 'if' | ID | HEX";
        assert_eq!(
            lex(grammar, "if iffy abc abc1 é§ x"),
            ["if:if", "ID:iffy", "ID:abc", "HEX:abc1", "?:é§", "ID:x"]
        );
    }

    #[test]
    fn a_lazy_comment_ends_at_its_first_close() {
        let grammar = "%skip /<!.*?!>/\nS -> 'a' | '<'";
        assert_eq!(lex(grammar, "<!x!>a<!y!>"), ["a:a"]);
    }

    #[test]
    fn default_white_space_leaves_a_line_end_that_is_a_terminal() {
        assert_eq!(lex("%token NL /\\n/\nS -> 'a' NL", "a \n\n"), ["a:a", "NL:\n", "NL:\n"]);
    }

    #[test]
    fn tokens_are_those_of_trying_each_pattern_on_its_own() {
        let mut random = fastrand::Rng::with_seed(3);
        let pieces = ["a", "b", "c", "[ab]", "a*", "[ac]*", "(ab)+", "(a|ab|abc)", "c?", "(b|ca)"];
        for _ in 0..60 {
            let mut piece = || pieces[random.usize(..pieces.len())];
            let patterns = [(); 3].map(|()| [piece(), piece(), "[bc]"].concat());
            let [p, q, r] = &patterns;
            let grammar = format!(
                "%token T0 /{p}/\n%token T1 /{q}/\n%token T2 /{r}/\n%token T3 /[abc]/\nS -> T0"
            );
            let peers: Vec<_> = [p, q, r, "[abc]"]
                .map(|pattern| {
                    let all = dense::Config::new().match_kind(MatchKind::All);
                    dense::Builder::new().configure(all).build(pattern).unwrap()
                })
                .into();
            let text: String =
                (0..300).map(|at| if at < 150 { 'a' } else { random.char('a'..='c') }).collect();
            let (mut expected, mut at) = (Vec::new(), 0);
            while at < text.len() {
                let input = Input::new(&text).range(at..).anchored(Anchored::Yes);
                let ends = peers
                    .iter()
                    .map(|peer| peer.try_search_fwd(&input).unwrap().map(|m| m.offset()));
                let (index, end) = ends.enumerate().rev().max_by_key(|&(_, end)| end).unwrap();
                expected.push(format!("T{index}:{}", &text[at..end.unwrap()]));
                at = end.unwrap();
            }
            assert_eq!(lex(&grammar, &text), expected, "{grammar}");
        }
    }
}
