//! How often one mistake gives exactly one error.

mod common;

use ebnet::{Analysis, Form, Grammar, Network, ParseOptions, Parser};

fn parser(grammar: &str, trees: usize) -> Parser {
    let network = Network::new(grammar.parse::<Grammar>().unwrap(), Form::Minimal).unwrap();
    let mut options = ParseOptions::default();
    options.trees = trees;
    Parser::new(Analysis::new(network).unwrap(), &options).unwrap()
}

/// Deletes every `stride`th token of `sample`, replaces it, and inserts one before it. The new tokens are drawn
/// evenly from the kinds in the sample. Returns how many of the edits are rejected, and how many of
/// those with one error.
fn measure(grammar: &str, sample: &str, stride: usize) -> (usize, usize) {
    let parse = parser(grammar, 1).parse(sample).unwrap();
    let parser = parser(grammar, 0);
    assert!(parse.is_accepted());
    let count = parse.trees()[0]
        .nodes()
        .iter()
        .filter(|node| matches!(node.label, ebnet::Label::Token(_)))
        .count();
    let tokens: Vec<&str> = (0..count).map(|index| parse.token(index).1).collect();
    let kinds: std::collections::BTreeMap<_, _> =
        (0..count).map(|index| parse.token(index)).collect();
    let kinds: Vec<&str> = kinds.into_values().collect();
    let mut random = fastrand::Rng::with_seed(4);
    let (mut rejected, mut single) = (0, 0);
    for at in (0..count).step_by(stride) {
        for (removed, adds) in [(1, false), (1, true), (0, true)] {
            let mut edited = tokens.clone();
            edited.splice(at..at + removed, adds.then(|| kinds[random.usize(..kinds.len())]));
            let errors = parser.parse(edited.join(" ")).unwrap().errors().len();
            rejected += usize::from(errors > 0);
            single += usize::from(errors == 1);
        }
    }
    (rejected, single)
}

#[test]
fn the_documented_share_of_single_mistakes_gives_one_error() {
    let docs = std::fs::read_to_string(common::root().join("docs/performance.md")).unwrap();
    let (json, pl0) = (include_str!("../networks/json.ebnf"), include_str!("../networks/pl0.ebnf"));
    let samples = [
        ("`sample.json`", json, include_str!("data/sample.json"), 1),
        ("`sample.pl0`", pl0, include_str!("data/sample.pl0"), 1),
        ("12 KB of generated JSON", json, &common::workloads::json(12_000), 13),
        ("8 KB of generated PL/0", pl0, &common::workloads::pl0(8000), 13),
    ];
    let rows = samples.map(|(name, grammar, sample, stride)| {
        let (rejected, single) = measure(grammar, sample, stride);
        assert!(single * 10 >= rejected * 9, "{name}: {single} of {rejected}");
        format!(
            "| {name} | {rejected} | {single} ({:.1}%) |",
            100.0 * single as f64 / rejected as f64
        )
    });
    assert!(rows.iter().all(|row| docs.contains(row)), "\n{}", rows.join("\n"));
}

#[test]
fn separate_mistakes_are_each_reported_once() {
    let parse = parser(include_str!("../networks/json.ebnf"), 1)
        .parse("{\"a\": [1 2, 3],\n \"b\": §§ true,\n \"c\" null, \"d\": [[[1, , , ]]]}")
        .unwrap();
    let places: Vec<_> = parse
        .errors()
        .iter()
        .map(|error| parse.place(error.token))
        .map(|at| (at.line, at.column))
        .collect();
    assert_eq!(places, [(1, 10), (2, 7), (3, 6), (3, 23)]);
}

#[test]
fn a_mistake_inside_the_lookahead_is_placed_exactly() {
    let parser = parser("S -> 'a' A 'a' 'a' | 'b' A 'b' 'a'\nA -> 'b' | ε", 1);
    // Strong LL(3) would take `b b a` as the context that starts with `b`.
    let parse = parser.parse("a b b a").unwrap();
    let [error] = parse.errors() else { panic!("{:?}", parse.errors()) };
    let expected: Vec<_> =
        error.expected.iter().map(|token| parser.analysis().grammar().name(token)).collect();
    assert_eq!((error.token, expected), (2, vec!["a"]));
}
