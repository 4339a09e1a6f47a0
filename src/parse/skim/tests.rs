use super::*;
use crate::analysis::TokenSet;
use crate::grammar::Budget;
use crate::lexer::Lexer;
use crate::parse::prefixes::{Prefixes, Stacks};
use crate::parse::recovery::find_errors;
use crate::testing::{self, analysis, analyze, spell};

#[test]
fn a_skim_accepts_or_stops_on_the_stack_of_the_plain_recognizer() {
    const MARGIN: usize = 2;
    let mut random = fastrand::Rng::with_seed(1);
    let (mut accepted, mut stopped) = (0, 0);
    for analysis in testing::random_grammars(400).map(analyze) {
        let grammar = analysis.grammar();
        let Ok(decisions) = Decisions::new(&analysis, None, true, &Budget::unlimited()) else {
            continue;
        };
        let lexer = Lexer::new(grammar).unwrap();
        let terminals: Vec<TerminalId> = grammar.terminals().collect();
        let mut plain = Stacks::new(&analysis, &decisions);
        // A random walk that takes back each token which the plain recognizer cannot read.
        let mut input = Vec::new();
        let mut prefixes = vec![plain.start()];
        for _ in 0..40 {
            let read = prefixes.len() - 1;
            let is_sentence = read == input.len() && plain.accepts(prefixes[read]);
            let text = spell(grammar, &input);
            let context = format!("{text:?} with\n{}", grammar.source.text());
            match lexer.scan(&text, |window| plain.skim(prefixes[0], 0, MARGIN, window)).unwrap() {
                Skimmed::Accepted => {
                    assert!(is_sentence, "{context}");
                    accepted += 1;
                }
                Skimmed::UpTo(prefix, position) => {
                    assert!(!is_sentence && position + MARGIN <= read, "{context}");
                    assert_eq!(prefix, prefixes[position], "{context}");
                    stopped += 1;
                }
                Skimmed::NotFar => assert!(!is_sentence && read < 2 * MARGIN, "{context}"),
            }
            input.truncate(read);
            let Some(&token) = random.choice(&terminals) else { break };
            input.push(token);
            prefixes.extend(plain.step(prefixes[read], token));
        }
    }
    assert!(accepted > 500 && stopped > 500, "{accepted} {stopped}");
}

/// The recognizer of stacks, with no skimming.
struct Plain<'a>(Stacks<'a>);

impl Prefixes for Plain<'_> {
    type Prefix = u32;

    fn start(&mut self) -> u32 {
        self.0.start()
    }

    fn step(&mut self, prefix: u32, token: TerminalId) -> Option<u32> {
        self.0.step(prefix, token)
    }

    fn accepts(&mut self, prefix: u32) -> bool {
        self.0.accepts(prefix)
    }

    fn expected(&mut self, prefix: u32) -> TokenSet {
        self.0.expected(prefix)
    }

    fn work(&self) -> u64 {
        self.0.work()
    }
}

#[test]
fn skimming_changes_no_mistake_and_no_repair_of_a_long_input() {
    let analysis = analysis("S -> (L ';')*\nL -> '(' L* ')' | '[' L* ']' | 'a'");
    let job = Budget::unlimited();
    let decisions = Decisions::new(&analysis, None, false, &job).unwrap();
    let lexer = Lexer::new(analysis.grammar()).unwrap();
    let end = analysis.grammar().end();
    let mut random = fastrand::Rng::with_seed(2);
    // A lost bracket shows only some hundred tokens later.
    let sentence = format!("({});", "[a(aa)[]]".repeat(40)).repeat(25);
    for _ in 0..8 {
        let mut text = sentence.clone();
        text.remove(sentence.len() / 25 * random.usize(1..25));
        text.insert(random.usize(..=text.len()), random.choice(['(', ']', ';', '?']).unwrap());
        text.pop();
        let stacks = || Stacks::new(&analysis, &decisions);
        let skimmed = lexer.scan(&text, |window| find_errors(stacks(), window, end, &job)).unwrap();
        let plain =
            lexer.scan(&text, |window| find_errors(Plain(stacks()), window, end, &job)).unwrap();
        assert!(plain.len() >= 2);
        assert_eq!(skimmed, plain);
    }
}
