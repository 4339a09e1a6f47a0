//! Comparisons against enumeration and Earley's recognizer, and on answers such as students give.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::grammar::{Grammar, TerminalKind};
use crate::parse::{Method, ParseOptions, Parser};
use crate::rewrite;
use crate::testing::{analysis, analyze, naive, random_text};

/// Enough for most random pairs, and quick in a debug build.
const TEST_WORK: u64 = 300_000;

fn compared(texts: [&str; 2], work: u64) -> Comparison {
    let sides = texts.map(|text| analyze(text.parse().unwrap_or_else(|it| panic!("{it}\n{text}"))));
    let comparison = compare(sides.each_ref(), &mut Budget::of(work)).unwrap();
    if let Verdict::Different(witnesses) = &comparison.verdict {
        for (side, witness) in witnesses.iter().enumerate() {
            let Some(witness) = witness else { continue };
            let text = input_text(&comparison, &witness.sentence, texts);
            let accepts = texts.map(|grammar| earley_accepts(grammar, &text));
            assert!(accepts[side] && !accepts[1 - side], "{text}\n{}\n{}", texts[0], texts[1]);
            assert!(witness.tree.is_some());
        }
    }
    comparison
}

fn input_text(comparison: &Comparison, sentence: &[TerminalId], texts: [&str; 2]) -> String {
    let grammar = comparison.sides[0].grammar();
    let spell = |&token: &TerminalId| match &grammar[token].kind {
        TerminalKind::Class(class) => sample_character(class).to_string(),
        _ => grammar.name(token).to_owned(),
    };
    let by_character = texts.iter().any(|it| it.parse::<Grammar>().unwrap().lexicon.by_character);
    sentence.iter().map(spell).collect::<Vec<_>>().join(if by_character { "" } else { " " })
}

/// Runs the grammar as it was written, with its own lexer.
fn earley_accepts(grammar: &str, text: &str) -> bool {
    let options = ParseOptions { method: Some(Method::Earley), ..ParseOptions::default() };
    let parser = Parser::new(analyze(grammar.parse().unwrap()), &options).unwrap();
    parser.parse(text).unwrap().is_accepted()
}

/// The inputs of the sentences that have at most `limit` terminals, end markers included. Each
/// terminal of a random grammar is one character, or a class of a few.
fn enumerated(text: &str, limit: usize) -> BTreeSet<String> {
    let grammar: Grammar = text.parse().unwrap();
    let members = |token: TerminalId| match &grammar[token].kind {
        TerminalKind::Class(class) => class.iter().flat_map(|it| it.start()..=it.end()).collect(),
        _ => grammar.name(token).chars().collect::<Vec<_>>(),
    };
    let mut inputs = BTreeSet::new();
    for mut sentence in naive::sentences(&grammar, limit) {
        while sentence.pop_if(|last| *last == grammar.end()).is_some() {}
        if sentence.contains(&grammar.end()) {
            continue;
        }
        let mut texts = vec![String::new()];
        for token in sentence {
            let longer = |member| texts.iter().map(move |text| format!("{text}{member}"));
            texts = members(token).into_iter().flat_map(longer).collect();
        }
        inputs.extend(texts);
    }
    inputs
}

/// Checks a verdict against enumeration, and the prover alone too, which no search then shields.
fn checked_answer(texts: [&str; 2]) -> Option<bool> {
    let comparison = compared(texts, TEST_WORK);
    let context = format!("{}\n{}", texts[0], texts[1]);
    let [first, second] = texts.map(|text| enumerated(text, 5));
    let mut differences = [&first - &second, &second - &first];
    if context.contains("EOF") {
        // The other grammar may need more end markers than the enumeration allows.
        for (side, only) in differences.iter_mut().enumerate() {
            only.retain(|input| !earley_accepts(texts[1 - side], input));
        }
    }
    for (side, only) in differences.iter().enumerate() {
        let Some(least) = only.iter().map(String::len).min() else { continue };
        match &comparison.verdict {
            Verdict::Same(proof) => panic!("{proof:?} is false for\n{context}"),
            Verdict::Undecided { agree_below } => assert!(*agree_below <= least as u64),
            Verdict::Different(witnesses) => {
                let claimed = witnesses[side].as_ref().filter(|it| it.is_shortest);
                assert!(claimed.is_none_or(|it| it.sentence.len() <= least), "{context}");
            }
        }
    }
    let answer = comparison.verdict.answer();
    if answer == Some(false) {
        let proof = equivalence::prove(comparison.sides.each_ref(), &mut Budget::of(TEST_WORK / 3));
        assert_eq!(proof, None, "{context}");
    }
    answer
}

/// How many seeds a property gets. `EBNET_GRAMMARS` asks for more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("EBNET_GRAMMARS").map_or(usual, |count| count.parse().unwrap())
}

/// One terminal is replaced by another symbol, dropped, doubled or made optional.
fn mutated(text: &str, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let places = [" 'a'", " 'b'", " 'c'"].iter().flat_map(|it| text.match_indices(it));
    let places: Vec<usize> = places.map(|(at, _)| at + 1).collect();
    let Some(&at) = random.choice(&places) else { return text.to_owned() };
    let old = &text[at..at + 3];
    let new =
        ["'a'", "'b'", "S", "(ε)", "(_ _)", "(_)?", "(_ EOF)", "(_ | EOF)"][random.usize(..8)];
    format!("{}{}{}", &text[..at], new.replace('_', old), &text[at + 3..])
}

fn rewritten(text: &str, request: &rewrite::Request) -> String {
    rewrite::rewrite_within(&analysis(text), request, &Budget::unlimited()).unwrap().text
}

fn tally(name: &str, answers: impl Iterator<Item = Option<bool>>) -> [usize; 3] {
    let answers: Vec<_> = answers.collect();
    let counts = [Some(true), Some(false), None]
        .map(|answer| answers.iter().filter(|&&it| it == answer).count());
    println!("{name}: {counts:?} the same, different and undecided");
    counts
}

#[test]
fn mutants_and_unrelated_grammars_agree_with_enumeration() {
    let mutants = seeds(40).map(|seed| {
        let text = random_text(seed);
        checked_answer([&text, &mutated(&text, seed)])
    });
    let [same, different, undecided] = tally("mutants", mutants);
    assert!(same > 0 && undecided * 10 < same + different);
    let unrelated = seeds(20).map(|it| checked_answer([&random_text(it), &random_text(it + 7777)]));
    let [_, different, undecided] = tally("unrelated", unrelated);
    assert!(undecided * 10 < different);
}

#[test]
fn rewrites_are_never_different_and_mostly_proved_the_same() {
    let requests = [
        rewrite::Request { left_recursion: true, bnf: true, ..Default::default() },
        rewrite::Request { left_factor: true, drop_useless: true, ..Default::default() },
    ];
    let answers = seeds(30).map(|seed| {
        let text = random_text(seed);
        let result = rewritten(&text, &requests[seed as usize % 2]);
        checked_answer([&text, &mutated(&result, seed)]);
        checked_answer([&text, &result])
    });
    let [same, different, undecided] = tally("rewrites", answers);
    assert!(different == 0 && undecided * 5 < same);
}

#[test]
fn the_results_of_a_fix_are_proved_the_same() {
    let request = rewrite::Request { fix: true, ..Default::default() };
    let is_fixable = |text: &String| {
        let before = analysis(text);
        !before.is_ll1() && rewrite::quick_fix_within(&before, &Budget::unlimited())
    };
    let texts = seeds(60).map(random_text).filter(is_fixable);
    let answers = texts.map(|text| checked_answer([&text, &rewritten(&text, &request)]));
    let [same, different, undecided] = tally("fixes", answers);
    assert!(different == 0 && undecided * 10 < same);
}

#[test]
fn any_two_ll1_grammars_are_decided() {
    let is_ll1 = |text: &str| analysis(text).is_ll1();
    let mut answers = Vec::new();
    for (seed, text) in seeds(150).map(|it| (it, random_text(it))).filter(|it| is_ll1(&it.1)) {
        let inline = ["S", "A"].into_iter().filter(|name| text.contains(&format!("{name} ->")));
        let inline = inline.map(str::to_owned).collect();
        let request =
            rewrite::Request { inline, left_factor: true, bnf: true, ..Default::default() };
        let other = rewritten(&text, &request);
        for other in [mutated(&other, seed), other].iter().filter(|other| is_ll1(other)) {
            let answer = compared([&text, other], USUAL_WORK / 20).verdict.answer();
            assert!(answer.is_some(), "{text}\n{other}");
            answers.push(answer);
        }
    }
    assert!(tally("LL(1)", answers.into_iter())[0] >= 20);
}

/// A line of `answers.txt` in the native notation.
fn native(line: &str) -> String {
    let rules: Vec<Vec<&str>> = line.split(" ; ").map(|rule| rule.split(' ').collect()).collect();
    let is_bare =
        |it: &str| ["->", "|", "ε"].contains(&it) || rules.iter().any(|rule| rule[0] == it);
    let quoted =
        |&symbol: &&str| if is_bare(symbol) { symbol.into() } else { format!("'{symbol}'") };
    rules.iter().map(|rule| rule.iter().map(quoted).collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// Checks each answer of a file against its label, and returns those that are undecided.
fn undecided_answers(file: &str) -> Vec<&str> {
    let mut reference = String::new();
    let mut outcomes: BTreeMap<String, usize> = BTreeMap::new();
    let mut undecided = Vec::new();
    let lines = file.lines();
    for (label, line) in lines.filter_map(|line| line.split_once(' ')).filter(|it| it.0 != "#") {
        if label == "exercise" {
            reference = native(line);
            continue;
        }
        // A difference takes little work to find, and the rest would go on the other direction.
        let work = if label == "same" { USUAL_WORK } else { USUAL_WORK / 20 };
        let verdict = compared([&reference, &native(line)], work).verdict;
        assert_ne!(verdict.answer(), Some(label != "same"), "{line}");
        let outcome = match verdict {
            Verdict::Same(proof) => format!("{proof:?}"),
            Verdict::Different(_) => "different".to_owned(),
            Verdict::Undecided { .. } => {
                undecided.push(line);
                "undecided".to_owned()
            }
        };
        *outcomes.entry(outcome).or_default() += 1;
    }
    println!("{outcomes:?}");
    undecided
}

#[test]
fn answers_such_as_students_give_are_decided() {
    let undecided = undecided_answers(include_str!("../../../tests/data/compare/answers.txt"));
    assert!(undecided.is_empty(), "{undecided:#?}");
}

#[test]
#[ignore = "each undecided answer takes the whole budget, which is slow in a debug build"]
fn most_harder_answers_are_decided() {
    let undecided = undecided_answers(include_str!("../../../tests/data/compare/harder.txt"));
    assert!(undecided.len() <= 1, "{undecided:#?}");
}

#[test]
fn classes_end_markers_and_machines_are_compared_by_their_sentences() {
    let anbn = include_str!("../../../networks/anbn.mnet");
    for (first, second, expected) in [
        ("s -> /[a-z]/ /[a-z0-9]/*", "s -> (/[a-m]/ | /[n-y]/ | 'z') (/[0-9]/ | /[a-z]/)*", true),
        ("s -> /[a-z]/+", "s -> (/[a-m]/ | /[o-z]/)+", false),
        ("s -> /[^a]/ 'b'", "s -> /[b-z]/ 'b'", false),
        ("s -> /[ab]/ /[c]/ s?", "s -> ('ac' | 'bc')+", true),
        ("S -> A 'b'?\nA -> 'a' EOF", "S -> 'a'", true),
        ("S -> L+\nL -> 'x' (';' | EOF)", "S -> 'x' (';' 'x')* ';'?", true),
        ("S -> '(' S (')' | EOF) | 'x'", "S -> '(' S ')'? | 'x'", true),
        ("S -> '(' S (')' | EOF) | 'x'", "S -> '(' S ')' | 'x'", false),
        ("S -> S 'a'", "S -> 'b' S", true),
        ("S -> S 'a'", "S -> ε", false),
        ("S -> 'a' | B 'b'\nB -> 'c' B\nC -> 'd'", "S -> 'a'", true),
        (anbn, "S -> 'a' 'a' S 'b' 'b' | 'a' 'b' | ε", true),
        (anbn, "S -> 'a' S 'b' | 'a' 'b'", false),
    ] {
        let answer = compared([first, second], TEST_WORK * 3).verdict.answer();
        assert_eq!(answer, Some(expected), "{first}\n{second}");
    }
}

#[test]
fn terminals_are_matched_by_their_whole_spelling() {
    for (first, second, expected) in
        [("S -> 'ab'", "S -> 'a' 'b'", false), ("%token N /[0-9]/\nS -> N+", "S -> 'N' S?", true)]
    {
        let sides = [first, second].map(analysis);
        let comparison = compare(sides.each_ref(), &mut Budget::of(TEST_WORK)).unwrap();
        assert_eq!(comparison.verdict.answer(), Some(expected), "{first}");
    }
}

#[test]
fn a_difference_thirty_calls_deep_in_a_hundred_rules_is_found() {
    let grammar = |changed: usize| {
        let rule = |at: usize| {
            let leaf = if at == changed { "'x' 'x'?" } else { "'x'" };
            let [next, back] = [(at + 1) % 100, at / 2];
            format!("r{at} -> '(' r{next} ')' | '[' r{back} ']' | '<' r{at} r{back} '>' | {leaf}\n")
        };
        (0..100).map(rule).collect::<String>()
    };
    let comparison = compared([&grammar(100), &grammar(30)], USUAL_WORK / 5);
    let Verdict::Different([None, Some(witness)]) = comparison.verdict else { panic!() };
    assert_eq!(witness.sentence.len(), 62);
}
