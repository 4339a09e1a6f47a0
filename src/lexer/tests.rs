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
fn a_lazy_repetition_shortens_only_the_matches_that_cross_it() {
    let grammar = "%token N /[0-9]+|[0-9]+\\.[0-9]+|#.*?#/\n%token Q /\"[a-z]*?\"|\"\"\".*?\"\"\"/\nS -> N | Q";
    assert_eq!(lex(grammar, "1.5 #x##y#"), ["N:1.5", "N:#x#", "N:#y#"]);
    assert_eq!(lex(grammar, r#""a" """a""""#), [r#"Q:"a""#, r#"Q:"""a""""#]);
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
            let ends =
                peers.iter().map(|peer| peer.try_search_fwd(&input).unwrap().map(|m| m.offset()));
            let (index, end) = ends.enumerate().rev().max_by_key(|&(_, end)| end).unwrap();
            expected.push(format!("T{index}:{}", &text[at..end.unwrap()]));
            at = end.unwrap();
        }
        assert_eq!(lex(&grammar, &text), expected, "{grammar}");
    }
}
