use std::sync::Arc;

use super::*;
use crate::lexer::Lexer;
use crate::parse::earley;
use crate::parse::outcome::TreeCount;
use crate::parse::{Method, ParseOptions, Parser};
use crate::testing::{self, analysis, analyze, spell};

fn lean(analysis: &Analysis, lexer: &Lexer, text: &str) -> Option<Run> {
    lexer.scan(text, |window| run(analysis, window, &Budget::unlimited())).unwrap()
}

/// Runs both recognizers, and returns what they agree on.
fn agreed(analysis: &Analysis, lexer: &Lexer, text: &str) -> Run {
    let tokens = lexer.terminals(text).unwrap();
    let chart = earley::run(analysis, None, &tokens, 0, &Budget::unlimited()).unwrap();
    let lean = lean(analysis, lexer, text).unwrap();
    assert_eq!(
        (&lean.errors, lean.tree_count),
        (&chart.errors, chart.tree_count),
        "{text:?} with\n{}",
        analysis.grammar().source.text()
    );
    lean
}

#[test]
fn verdicts_expected_tokens_and_counts_are_those_of_the_chart() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut rejected, mut exact, mut infinite, mut long) = (0, 0, 0, 0);
    for analysis in testing::random_grammars(300).map(analyze) {
        let grammar = analysis.grammar();
        let lexer = Lexer::new(grammar).unwrap();
        let terminals: Vec<TerminalId> = grammar.terminals().collect();
        // A random walk that takes back each token which no sentence goes on with.
        for _ in 0..2 {
            let mut input = Vec::new();
            for _ in 0..16 {
                let run = agreed(&analysis, &lexer, &spell(grammar, &input));
                match run.tree_count {
                    Some(TreeCount::Exactly(2..)) => exact += 1,
                    Some(TreeCount::Infinite) => infinite += 1,
                    Some(_) => {}
                    None => rejected += 1,
                }
                long += usize::from(input.len() > 10);
                input.truncate(run.errors.first().map_or(usize::MAX, |error| error.token));
                input.extend(random.choice(&terminals));
            }
        }
    }
    let counts = [rejected, exact, infinite, long];
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

/// With only the allowance for each token, which quadratic work would pass.
fn count_in_linear_work(grammar: &str, text: &str) -> Option<TreeCount> {
    let mut grammar = testing::grammar(grammar);
    grammar.limits.steps = 100;
    let lexer = Lexer::new(&grammar).unwrap();
    lean(&analyze(grammar), &lexer, text)?.tree_count
}

#[test]
fn right_recursion_takes_linear_work() {
    let text = "a ".repeat(5000) + "b";
    for list in ["A -> 'a' A | ε", "A -> B\nB -> 'a' A | ε"] {
        let count = count_in_linear_work(&format!("S -> A 'a' 'b'\n{list}"), &text);
        assert_eq!(count, Some(TreeCount::Exactly(1)));
    }
}

#[test]
fn a_run_that_two_lists_can_share_takes_linear_work() {
    let count =
        count_in_linear_work("S -> 'x' W W 'x'\nW -> 'a'*", &format!("x {}x", "a ".repeat(5000)));
    assert_eq!(count, Some(TreeCount::Exactly(5001)));
}

#[test]
fn what_has_been_read_is_forgotten() {
    let analysis = analysis("S -> (A | B)*\nA -> 'a' S 'c'\nB -> 'a' S 'b'");
    let grammar = analysis.grammar();
    let lexer = Lexer::new(grammar).unwrap();
    let tokens = lexer.terminals(&"a a a c b a b c ".repeat(500)).unwrap();
    let mut recognizer = Recognizer::new(&analysis, Budget::unlimited());
    for (position, &token) in (1..).zip(&tokens[..tokens.len() - 1]) {
        recognizer.read(token).unwrap();
        recognizer.advance(position).unwrap();
        assert!(!recognizer.items.is_empty() && recognizer.contexts.size() < 20);
    }
}

#[test]
fn too_much_work_is_left_to_the_chart() {
    // Each of these calls follows the list on its own, where the chart has one item for all.
    let calls: Vec<String> = (0..400).map(|index| format!("A{index}")).collect();
    let rules: String = calls.iter().map(|call| format!("{call} -> L '{call}!'\n")).collect();
    let mut grammar =
        testing::grammar(&format!("S -> 'x' ({})\n{rules}L -> 'a'+", calls.join(" | ")));
    grammar.limits.steps = 1000;
    let analysis = Arc::new(analyze(grammar));
    let options = ParseOptions { method: Some(Method::Earley), ..ParseOptions::default() };
    let parser = Parser::new(analysis.clone(), &options).unwrap();
    let text = format!("x {}A7!", "a ".repeat(600));
    assert!(lean(&analysis, &parser.lexer, &text).is_none());
    assert!(parser.parse(text).unwrap().is_accepted());
}

#[test]
fn a_cancelled_run_gives_up() {
    let analysis = analysis("S -> S S | 'a'");
    let lexer = Lexer::new(analysis.grammar()).unwrap();
    let run = lexer.scan("a a", |window| run(&analysis, window, &testing::cancelled()));
    assert!(run.unwrap().is_none());
}
