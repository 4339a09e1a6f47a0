//! Trees as bracketed text, and random operator rules with sentences of theirs.

use ebnet::{Analysis, Form, Grammar, Label, Method, Network, ParseOptions, Parser, ReadOptions};
use fastrand::Rng;

pub fn parser(name: &str, text: &str, method: Option<Method>) -> Parser {
    let grammar = Grammar::read(name, text.as_bytes(), &ReadOptions::default());
    let grammar = grammar.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let analysis = Analysis::new(Network::new(grammar, Form::Minimal).unwrap()).unwrap();
    let mut options = ParseOptions::default();
    options.method = method;
    options.trees = 2;
    Parser::new(analysis, &options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Up to two trees with each rule's children in square brackets, or `error`.
pub fn bracketed(parser: &Parser, input: &str) -> String {
    let parse = parser.parse(input).unwrap();
    if !parse.is_accepted() {
        return "error".to_owned();
    }
    let mut trees = Vec::new();
    for tree in parse.trees() {
        let mut text = String::new();
        let mut open = 0;
        for node in tree.nodes() {
            text += &"]".repeat(open - node.depth as usize);
            open = node.depth as usize;
            if let Label::Token(index) = node.label {
                text += parse.token(index as usize).1;
            } else {
                text.push('[');
                open += 1;
            }
        }
        trees.push(text + &"]".repeat(open));
    }
    trees.join(" or ")
}

/// The alternatives of a rule `e`, a character for each symbol. A prefix may share its sign with a
/// binary operator.
pub fn operator_rule(random: &mut Rng) -> Vec<&'static str> {
    let mut all = vec!["e*e", "e^e", "e=e", "-e", "e-e", "~e", "e!", "e?e:e", "e(e)", "(e)"];
    random.shuffle(&mut all);
    all.truncate(random.usize(1..=7));
    for always in ["e+e", "n"] {
        all.insert(random.usize(..=all.len()), always);
    }
    all
}

/// An alternative as Yacc, ANTLR and the native notation write it.
pub fn written(alternative: &str) -> String {
    let symbol = |c| if c == 'e' { "e".to_owned() } else { format!("'{c}'") };
    alternative.chars().map(symbol).collect::<Vec<_>>().join(" ")
}

/// A string that the alternatives derive, if precedence is ignored.
pub fn sentence(alternatives: &[&str], random: &mut Rng) -> String {
    let mut text = "e".to_owned();
    for _ in 0..random.usize(2..8) {
        let places: Vec<usize> = text.match_indices('e').map(|(at, _)| at).collect();
        let Some(at) = random.choice(places) else { break };
        text.replace_range(at..=at, alternatives[random.usize(..alternatives.len())]);
    }
    text.replace('e', "n")
}

/// Declarations that give each of `members` one of a few levels.
pub fn declarations(members: &[&str], directives: &[&str], random: &mut Rng) -> String {
    let mut levels = vec![Vec::new(); random.usize(1..=6)];
    for member in members {
        let level = random.usize(..levels.len());
        levels[level].push(*member);
    }
    let mut lines = String::new();
    for level in levels.iter().filter(|level| !level.is_empty()) {
        lines += &format!("{} {}\n", directives[random.usize(..directives.len())], level.join(" "));
    }
    lines
}

/// Declarations for every operator of [`operator_rule`], and for the name `U`.
pub fn operator_declarations(random: &mut Rng) -> String {
    let signs = "'+' '*' '^' '=' '-' '~' '!' '?' ':' '(' U";
    let directives = ["%left", "%left", "%right", "%right", "%nonassoc"];
    declarations(&signs.split(' ').collect::<Vec<_>>(), &directives, random)
}

/// The alternative as it is written, with `%prec U` on the unary minus.
pub fn with_prec(alternative: &str) -> String {
    written(alternative) + if alternative == "-e" { " %prec U" } else { "" }
}
