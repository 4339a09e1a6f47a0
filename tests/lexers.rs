//! Lexers with modes, commands and nesting: against ANTLR, on real languages, and through each job.

use std::fmt::Write;

use ebnet::{Analysis, Form, Grammar, Network, ParseOptions, Parser, ReadOptions};
use fastrand::Rng;

mod common;
use common::{Folder, antlr, ebnet, on, run};

const LETTERS: [char; 5] = ['a', 'b', '(', ')', 'é'];
const MODES: [&str; 3] = ["M0", "M1", "M2"];

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// An expression that matches no empty string. It may call the `rules`, but not before a character.
fn expression(random: &mut Rng, rules: &[&str], depth: usize) -> String {
    let mut items = vec![match random.usize(..8) {
        0 => ".".to_owned(),
        1 => format!("~[{}]", pick(random, &LETTERS)),
        2 => format!("[a{}]", pick(random, &LETTERS[1..])),
        _ => format!("'{}'", pick(random, &LETTERS)),
    }];
    for _ in 0..random.usize(..=depth) {
        let option = |random: &mut Rng| match random.usize(..3) {
            0 if !rules.is_empty() => pick(random, rules).to_owned(),
            _ => expression(random, rules, depth - 1),
        };
        let options: Vec<String> = (0..random.usize(1..=2)).map(|_| option(random)).collect();
        let repeat = pick(random, &["", "", "?", "*", "+", "*?", "*?", "+?", "??"]);
        items.push(format!("({}){repeat}", options.join(" | ")));
    }
    if depth > 0 && random.bool() {
        items.push(expression(random, &[], 0));
    }
    items.join(" ")
}

fn commands(random: &mut Rng) -> String {
    let mode = pick(random, &MODES);
    let mut commands = Vec::new();
    match random.usize(..12) {
        0 => commands.push("skip".to_owned()),
        1 | 2 => commands.push("more".to_owned()),
        3 => commands.push("type(T00)".to_owned()),
        4 => commands.push("channel(HIDDEN)".to_owned()),
        5 => commands.extend(["channel(HIDDEN)".to_owned(), "more".to_owned()]),
        _ => {}
    }
    match random.usize(..8) {
        0 | 1 => commands.push(format!("pushMode({mode})")),
        2 => commands.push(format!("mode({mode})")),
        3 => commands.push("popMode".to_owned()),
        _ => {}
    }
    if commands.is_empty() { String::new() } else { format!(" -> {}", commands.join(", ")) }
}

/// A lexer grammar on one line.
fn random_lexer(random: &mut Rng) -> String {
    let mut text = "lexer grammar L; T00 : 'bb' ; PAD : '_'+ -> skip, mode(M0) ;".to_owned();
    let nested = ["'(' (N | .)*? ')'", "'(a' (N | .)*? 'a)'", "'(' (N | ~[)])* ')'"];
    write!(text, " fragment N : {} ;", pick(random, &nested)).unwrap();
    write!(text, " fragment F : {} ;", expression(random, &["F", "N"], 1)).unwrap();
    for (number, mode) in MODES.iter().enumerate() {
        write!(text, " mode {mode};").unwrap();
        for rule in 1..=random.usize(1..=4) {
            let name = format!("T{number}{rule}");
            let body = match random.usize(..6) {
                0 => "N".to_owned(),
                1 => [(); 2].map(|()| expression(random, &[&name], 1)).join(" | "),
                2 => expression(random, &[], 2),
                _ => expression(random, &["F", "N", &name], 2),
            };
            write!(text, " {name} : ({body}){} ;", commands(random)).unwrap();
        }
        match random.usize(..4) {
            0 if number > 0 => write!(text, " E{number} : -> popMode ;").unwrap(),
            0 | 1 => {}
            _ => write!(text, " A{number} : .{} ;", commands(random)).unwrap(),
        }
    }
    text
}

/// The padding puts the letters across byte 64, where a scan remembers its failures.
fn random_text(random: &mut Rng) -> String {
    let letters: String = (0..random.usize(1..16)).map(|_| pick(random, &LETTERS)).collect();
    "_".repeat(random.usize(52..64)) + &letters
}

fn parser(grammar: &str) -> Parser {
    let grammar = Grammar::read("L.g4", grammar.as_bytes(), &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{error} in {grammar}"));
    let analysis = Analysis::new(Network::new(grammar, Form::Minimal).unwrap()).unwrap();
    let mut options = ParseOptions::default();
    options.trees = 1;
    Parser::new(analysis, &options).unwrap()
}

/// The tokens as `Tokens.java` writes them.
fn tokens(parser: &Parser, text: &str) -> String {
    let parse = parser.parse(text).unwrap();
    let grammar = parser.analysis().grammar();
    let mut line = String::new();
    for index in 0.. {
        match parse.token(index) {
            (None, _) => return line + "?",
            (Some(token), _) if token == grammar.end() => break,
            (Some(token), text) => write!(line, "{}:{text} ", grammar.name(token)).unwrap(),
        }
    }
    line
}

#[test]
#[ignore = "needs java and ANTLR"]
fn tokens_are_those_of_antlr() {
    let mut random = Rng::with_seed(1);
    let mut cases = Vec::new();
    for _ in 0..400 {
        let grammar = random_lexer(&mut random);
        let texts: Vec<String> = (0..30).map(|_| random_text(&mut random)).collect();
        cases.push((grammar, texts));
    }
    let lines = cases.iter().map(|(grammar, texts)| format!("{grammar}\t{}\n", texts.join("\t")));
    let peer = run(&mut antlr::program("Tokens.java"), lines.collect::<String>().as_bytes());
    assert_eq!(peer.status, 0, "{}", peer.err);
    let mut answers = peer.out.lines();
    let mut whole_count = 0;
    for (grammar, texts) in &cases {
        let parser = parser(grammar);
        for text in texts {
            let expected = answers.next().unwrap();
            let found = tokens(&parser, text);
            match expected.strip_suffix('!') {
                Some(before) => assert!(found.starts_with(before), "{text}: {found}\n{grammar}"),
                None => assert_eq!(found, expected, "{text}\n{grammar}"),
            }
            whole_count += usize::from(!expected.ends_with(['!', '?']));
        }
    }
    assert!(whole_count > 4000, "only {whole_count} texts were read to their ends");
}

#[test]
#[ignore = "needs ../shared"]
fn real_texts_are_accepted_and_their_mistakes_pinpointed() {
    let shared = common::root().join("../shared/languages");
    let folder = Folder::new();
    for (grammar, sample, right, wrong) in [
        ("xml/XMLParser.g4", "xml/books.xml", "<book id=", "<book id=="),
        ("xml/XMLParser.g4", "xml/books.xml", "</price", "</price<"),
        ("toml/TomlParser.g4", "toml/hard.toml", "test_string = ", "test_string = ="),
        ("toml/TomlParser.g4", "toml/hard.toml", "[the.hard.", "[the.hard.."),
    ] {
        let [grammar, sample] = [grammar, sample].map(|it| shared.join(it).display().to_string());
        let accepted = ebnet(&["parse", &grammar, &sample]);
        assert_eq!(accepted.status, 0, "{accepted:?}");

        let text = std::fs::read_to_string(&sample).unwrap();
        let before = &text[..text.find(right).unwrap() + right.len()];
        let place = (before.lines().count(), before.lines().last().unwrap().chars().count() + 1);
        let edited = folder.write("edited", text.replacen(right, wrong, 1));
        let result = ebnet(&["parse", &grammar, &edited, "--format", "json"]).json();
        let error = &result["errors"][0];
        assert!(error["line"] == place.0 && error["column"] == place.1, "{place:?}: {error}");
    }
}

const STRINGS: &str = "lexer grammar L;
ID : [a-z]+ ;
OPEN : '\"' -> more, pushMode(INSIDE) ;
mode INSIDE;
STRING : '\"' -> popMode ;
TEXT : ~[\"\\n] -> more ;
";

#[test]
fn a_literal_stands_for_the_token_of_a_mode() {
    let folder = Folder::new();
    let lexer = "lexer grammar L; OPEN : '<' -> pushMode(TAG) ; TEXT : ~'<'+ ;
        mode TAG; CLOSE : '>' -> popMode ; NAME : [a-z]+ ;";
    folder.write("L.g4", lexer);
    let rules = "parser grammar P; options { tokenVocab = L; } s : ('<' NAME '>' | TEXT)* EOF ;";
    let grammar = folder.write("P.g4", rules);
    let accepted = ebnet(&["parse", &grammar, "-e", "a > b<c>d"]);
    assert_eq!((accepted.status, accepted.err.as_str()), (0, ""));
    let rejected = ebnet(&["parse", &grammar, "-e", "<a!>b<>", "--format", "json"]).json();
    let columns: Vec<_> =
        rejected["errors"].as_array().unwrap().iter().map(|it| &it["column"]).collect();
    assert_eq!(columns, [3, 7]);
}

#[test]
fn a_spelled_token_has_the_text_that_more_puts_before_it() {
    let spelled = on(STRINGS, "sentences --notation antlr --spell -n 3", &[]);
    assert_eq!(spelled.out, "\na\n\"\"\n");
}

#[test]
fn generate_refuses_by_name_and_rewrite_says_what_is_lost() {
    for (grammar, feature) in [
        (STRINGS, "lexer modes"),
        ("lexer grammar L; A : 'a' -> more ; B : 'b' ;", "tokens that `more` joins"),
        ("lexer grammar L; A : '(' A* ')' ;", "tokens that contain themselves"),
    ] {
        let refused = on(grammar, "generate --notation antlr --lang c", &[]);
        assert_eq!((refused.status, refused.out.as_str()), (2, ""));
        assert!(refused.err.contains(&format!("cannot have {feature}")), "{refused:?}");
        for notation in ["ebnf", "w3c", "iso"] {
            let rewritten = on(grammar, "rewrite --notation antlr --to", &[notation]);
            assert!(rewritten.err.contains(&format!("cannot hold {feature}")), "{rewritten:?}");
        }
    }
}
