use regex_automata::dfa::{Automaton as _, dense};
use regex_automata::{Anchored, Input, MatchKind};

use super::*;
use crate::notation::ReadOptions;
use crate::testing;

fn lex(grammar: &str, text: &str) -> Vec<String> {
    show(&testing::grammar(grammar), text)
}

fn show(grammar: &Grammar, text: &str) -> Vec<String> {
    let mut tokens = Lexer::new(grammar).unwrap().tokens(text);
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

fn antlr(rules: &str) -> Grammar {
    let text = format!("lexer grammar L; {rules}");
    Grammar::read("L.g4", text.as_bytes(), &ReadOptions::default()).unwrap()
}

#[test]
fn modes_nest_and_each_has_its_own_tokens() {
    let grammar = antlr(
        "ID : [a-z]+ ; Q : '\"' -> pushMode(S) ; L : '{' -> pushMode(DEFAULT_MODE) ;
         R : '}' { if (!_modeStack.isEmpty()) popMode(); } ; WS : ' ' -> skip ;
         mode S; E : '\"' -> type(Q), popMode ; IN : '{' -> type(L), pushMode(0) ; T : ~[\"{]+ ;",
    );
    assert_eq!(
        show(&grammar, r#"} "a }{ b "c" }" d"#).join("|"),
        r#"R:}|Q:"|T:a }|L:{|ID:b|Q:"|T:c|Q:"|R:}|Q:"|ID:d"#
    );
}

#[test]
fn more_joins_texts_and_a_channel_outlasts_it() {
    let grammar = antlr("A : 'a' -> more ; H : 'h' -> channel(HIDDEN), more ; B : 'b' ;");
    assert_eq!(show(&grammar, "aab hab ba"), ["B:aab", "?: ", "?: ", "B:b"]);
}

#[test]
fn an_empty_token_changes_the_mode_but_never_in_a_circle() {
    let grammar = antlr("A : 'a' -> pushMode(M) ; mode M; B : 'b' ; E : -> popMode ;");
    assert_eq!(show(&grammar, "aba"), ["A:a", "B:b", "E:", "A:a"]);
    let circle = antlr("A : 'a' ; E : -> skip, pushMode(M) ; mode M; F : -> skip, pushMode(0) ;");
    assert_eq!(show(&circle, "!!"), ["?:!!"]);
}

#[test]
fn a_token_that_wants_more_after_a_comment_fails_in_linear_work() {
    let mut grammar =
        antlr("C : '/*' (C | .)*? '*/' ; AT : (C | ' ') '@' ; X : 'x' ; SPACE : ' ' -> skip ;");
    grammar.limits.steps = 100;
    let tokens = show(&grammar, &format!("/**/@{}", "/* a /* b */ */ x ".repeat(1000)));
    assert_eq!(tokens[..3], ["AT:/**/@", "C:/* a /* b */ */", "X:x"]);
    assert_eq!(tokens.len(), 2001);
}

#[test]
fn comments_nest_to_any_depth_and_unclosed_ones_take_linear_work() {
    // The limit on steps is then linear in the text, so quadratic work would be refused.
    let mut grammar = antlr("C : '/*' (C | .)*? '*/' ; X : . ;");
    grammar.limits.steps = 100;
    let lexer = Lexer::new(&grammar).unwrap();
    let depth = 5000;
    let lengths = |text: String| -> Vec<usize> {
        let tokens = lexer.tokens(&text);
        tokens[..tokens.len() - 1].iter().map(|token| token.span.range().len()).collect()
    };
    let open = "/* ".repeat(depth);
    assert_eq!(lengths(format!("{open}{}x", " */".repeat(depth))), [6 * depth, 1]);
    assert_eq!(lengths(open.clone()), vec![1; 3 * depth]);
    // As in ANTLR, the openings that have no close are plain text within the comment.
    assert_eq!(lengths(format!("{open}{}x", " */".repeat(depth / 2))), [9 * depth / 2, 1]);
}

#[test]
fn a_nesting_with_too_many_readings_is_refused() {
    let mut grammar = antlr("C : '(' (C | .)* ')' ;");
    grammar.limits.steps = 1000;
    let text = "(".repeat(300) + &")".repeat(300);
    let refusal = Lexer::new(&grammar).unwrap().terminals(&text).unwrap_err().to_string();
    assert!(refusal.contains("token C: the ways to read its nesting pass the limit"), "{refusal}");
}

#[test]
fn only_the_states_that_a_text_needs_count_towards_the_limit() {
    let mut grammar = testing::grammar("%token T /[ab]*a[ab]{40}/\nS -> T");
    grammar.limits.states = 500;
    assert_eq!(show(&grammar, &"a".repeat(41)).len(), 1);
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..1000).map(|_| random.char('a'..='b')).collect();
    let refusal = Lexer::new(&grammar).unwrap().terminals(&text).unwrap_err().to_string();
    assert!(refusal.contains("token T: the lexer passes the limit of 500 states"), "{refusal}");
}

#[test]
fn the_fast_path_gives_the_tokens_of_the_careful_one() {
    let mut random = fastrand::Rng::with_seed(5);
    let pieces =
        ["a", "c", " ", "[ace-gik]*", "[^a]*", "[^é ]+", "(é|k)+", "[ k]+", ".*?e", "c?", "(i|$)"];
    let letters = ['a', 'c', 'e', 'i', 'k', ' ', 'é', '\0', '文'];
    for _ in 0..80 {
        let mut text = String::from("S -> 'a' | 'k' | 'ii'\n");
        for head in ["%token A", "%skip", "%token B"] {
            let first = ["c", " ", "[ae]", "[^c]", "é"][random.usize(..5)];
            let [second, third] = [(); 2].map(|()| pieces[random.usize(..pieces.len())]);
            text += &format!("{head} /{first}{second}{third}/\n");
        }
        let lexer = Lexer::new(&testing::grammar(&text)).unwrap();
        let mut input = String::new();
        for _ in 0..60 {
            let longest = if random.bool() { 1 } else { 40 };
            let letter = letters[random.usize(..letters.len())];
            input.extend(std::iter::repeat_n(letter, random.usize(1..=longest)));
        }
        let mut expected = Vec::new();
        let mut careful = careful::Careful::new(&lexer, &input, lexer.limits);
        let mut at = 0;
        while at < input.len() {
            let (code, span) = careful.token(at);
            if code != states::SKIP {
                expected.push(Token { terminal: TerminalId::new(code as usize), span });
            }
            at = span.end as usize;
        }
        // The first scan builds its own states, and the second finds them.
        for _ in 0..2 {
            let tokens = lexer.tokens(&input);
            assert_eq!(tokens[..tokens.len() - 1], expected, "{text}");
        }
    }
}

#[test]
fn a_line_end_can_be_read_only_if_a_pattern_holds_it() {
    let can_read = |rules| Lexer::new(&antlr(rules)).unwrap().can_read(b'\n');
    assert!(!can_read("A : [a-z]+ ;"));
    assert!(can_read("A : 'a' ~'b' ;"));
}
