use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::lexer::scanner::Scanner;
use crate::notation::ReadOptions;
use crate::testing;

/// Checks that sweeps give the tokens of the plain loop, and returns how many bytes they covered.
fn swept_bytes(grammar: &Grammar, text: &str) -> usize {
    let lexer = Lexer::new(grammar).unwrap();
    let mut sweeping = Scanner::new(&lexer, text, lexer.limits);
    let mut terminals = Vec::new();
    while sweeping.scan_more(&mut terminals) {}
    terminals.push(lexer.end);
    let tokens = lexer.tokens(text);
    let context = grammar.source.text();
    assert!(tokens.iter().map(|token| token.terminal).eq(terminals), "{context}");
    let last = tokens.len() - 1;
    for indices in [vec![last], vec![0, last / 2, last / 2 + 1, last - 1, last]] {
        let expected = indices.iter().map(|&index| (index, tokens[index])).collect();
        assert_eq!(lexer.tokens_at(text, indices.into_iter().collect()), expected, "{context}");
    }
    sweeping.swept
}

/// Mostly the common words, with a rare one every few blocks.
fn random_text(random: &mut fastrand::Rng, common: &[&str], rare: &[&str], bytes: usize) -> String {
    let mut text = String::new();
    while text.len() < bytes {
        let words = if random.u32(..6000) == 0 { rare } else { common };
        text += words[random.usize(..words.len())];
    }
    text
}

#[test]
fn sweeps_give_the_plain_tokens_of_random_lexers() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["a", "b", "[ab]", "a*", "[ac]*", "c?", "(b|ca)", "d[^d]*d", "é+", "(ab)+"];
    let mut swept = 0;
    for _ in 0..40 {
        let [p, q, r] = [(); 3].map(|()| [(); 2].map(|()| pieces[random.usize(..pieces.len())]));
        let grammar = testing::grammar(&format!(
            "%token P /[ab]{}/\n%token Q /c{}/\n%skip / +|e{}/\n%token R /[a-eé]/\nS -> P Q R",
            p[0],
            q[0],
            r.concat()
        ));
        let common = [&["a", "b", "c", " "][..], &["a", "b", "c", " ", "e", "d", "é"]];
        let common = common[usize::from(random.u32(..4) == 0)];
        let text = random_text(&mut random, common, &["?", "d", "e", "é", "文"], 20_000);
        swept += swept_bytes(&grammar, &text);
    }
    assert!(swept > 100_000, "{swept}");
}

#[test]
fn sweeps_give_the_plain_tokens_among_modes_nesting_and_backing_up() {
    let rules = r#"lexer grammar L;
        IF : 'if' ; ID : [a-z]+ ; N : [0-9]+ ('.' [0-9]+)? ; DOTS : '..' ; S : '"' ~["]* '"' ;
        C : '/*' (C | .)*? '*/' -> skip ; SLASH : '/' ; WS : [ \n]+ -> skip ;
        H : '#' -> channel(HIDDEN) ; M : '@' -> more ; IN : '<' -> pushMode(TAG) ;
        mode TAG; OUT : '>' -> popMode ; WORD : ~[ >]+ ; GAP : ' ' ;"#;
    let grammar = Grammar::read("L.g4", rules.as_bytes(), &ReadOptions::default()).unwrap();
    let common = ["if", "iffy ", " ", "\n", "12 ", "1.5 ", "\"a b\"", "\"\""];
    let rare = ["1..2", "/* /* */ */", "/", "#", "@", "<", ">", "\"", "?"];
    let mut random = fastrand::Rng::with_seed(2);
    let text = random_text(&mut random, &common, &rare, 600_000);
    assert!(swept_bytes(&grammar, &text) > text.len() / 3);
}
