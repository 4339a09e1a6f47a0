use std::collections::BTreeSet;

use super::*;
use crate::grammar::Budget;
use crate::testing::{self, analysis, analyze, naive};

type Stack = Vec<StateId>;

/// The nondeterministic recognizer, by brute force on stacks of bounded height.
struct Oracle<'a>(&'a Analysis, usize);

impl Oracle<'_> {
    /// The stack after `step`; a call leaves the state that it returns to.
    fn apply(&self, stack: &Stack, step: Move) -> Stack {
        let network = self.0.network();
        let mut stack = stack[..stack.len() - 1].to_vec();
        if let Some(arc) = step.arc().map(|arc| network.arc(arc)) {
            stack.push(arc.to);
            stack.extend(arc.callee().map(|callee| network.initial(callee)));
        }
        stack
    }

    fn moves(&self, stack: &Stack) -> Vec<Move> {
        stack.last().into_iter().flat_map(|&top| self.0.moves(top)).map(|(step, _)| step).collect()
    }

    fn close(&self, mut pending: Vec<Stack>) -> BTreeSet<Stack> {
        let mut stacks = BTreeSet::new();
        while let Some(stack) = pending.pop() {
            if stack.len() <= self.1 && stacks.insert(stack.clone()) {
                let silent =
                    self.moves(&stack).into_iter().filter(|m| !matches!(m, Move::Shift(_)));
                pending.extend(silent.map(|step| self.apply(&stack, step)));
            }
        }
        stacks
    }

    fn shifts(&self, step: Move, token: TerminalId) -> bool {
        matches!(step, Move::Shift(arc) if self.0.network().arc(arc).symbol == token.into())
    }

    fn read(&self, stack: Stack, tokens: &[TerminalId]) -> BTreeSet<Stack> {
        tokens.iter().fold(self.close(vec![stack]), |stacks, &token| {
            let shifted = stacks.iter().flat_map(|stack| {
                let shifts = self.moves(stack).into_iter().filter(|&step| self.shifts(step, token));
                shifts.map(|step| self.apply(stack, step)).collect::<Vec<_>>()
            });
            self.close(shifted.collect())
        })
    }

    fn finishes(&self, stack: &Stack, step: Move, rest: &[TerminalId]) -> bool {
        let rest = match (step, rest) {
            (Move::Shift(_), [token, rest @ ..]) if self.shifts(step, *token) => rest,
            (Move::Shift(_), _) => return false,
            _ => rest,
        };
        self.read(self.apply(stack, step), rest).contains(&Vec::new())
    }
}

/// An example leaves out the end markers that its strings end in.
fn with_end_markers(
    analysis: &Analysis,
    tokens: &[TerminalId],
) -> impl Iterator<Item = Vec<TerminalId>> {
    let most = if analysis.mentions_end() { 8 } else { 0 };
    (0..=most).map(move |count| [tokens, &vec![analysis.grammar().end(); count]].concat())
}

#[test]
fn each_example_has_a_shortest_prefix_and_sentences_that_take_their_moves() {
    let mut checked = 0;
    for analysis in testing::random_grammars(500).map(analyze) {
        let grammar = analysis.grammar();
        let oracle = Oracle(&analysis, 4);
        let oracles = || (4..=12).map(|height| Oracle(&analysis, height));
        let found = examples(&analysis, &Contexts::new(&analysis), &Budget::unlimited());
        for (conflict, example) in analysis.conflicts().iter().zip(found) {
            let Some(Example { prefix, token, rests, calls, .. }) = example else {
                assert!(!naive::is_productive(grammar), "{}", grammar.source.text());
                continue;
            };
            assert_ne!(rests[0].0, rests[1].0);
            assert!(conflict.tokens.contains(token));
            // The oracle's stacks are too low for long sentences.
            let longest = rests[0].1.length.max(rests[1].1.length) + prefix.length;
            if calls.len() > 2 || longest > 6 || analysis.network().state_count() > 14 {
                continue;
            }
            let mut stack: Stack =
                calls.iter().rev().map(|&c| analysis.network().arc(c).to).collect();
            stack.push(conflict.state);
            let reaches = |oracle: Oracle| {
                let read = |prefix: Vec<_>| oracle.read(vec![analysis.network().start()], &prefix);
                with_end_markers(&analysis, &prefix.head)
                    .map(read)
                    .any(|stacks| stacks.contains(&stack))
            };
            assert!(oracles().any(reaches), "{}", grammar.source.text());
            for (step, rest) in rests {
                assert_eq!(*rest.head.first().unwrap_or(&grammar.end()), token);
                let finishes = |oracle: Oracle| {
                    with_end_markers(&analysis, &rest.head)
                        .any(|rest| oracle.finishes(&stack, step, &rest))
                };
                assert!(oracles().any(finishes), "{}", grammar.source.text());
            }
            let goes_on = |stack: &Stack, step: Move| match step {
                Move::Shift(_) => oracle.shifts(step, token),
                _ if token == grammar.end() => oracle.finishes(stack, step, &[]),
                _ => !oracle.read(oracle.apply(stack, step), &[token]).is_empty(),
            };
            let shorter = testing::all_strings(grammar, prefix.head.len().min(3)).into_iter();
            for other in shorter
                .filter(|other| other.len() < prefix.head.len() && naive::is_productive(grammar))
            {
                let stacks = oracle.read(vec![analysis.network().start()], &other);
                let mut at_fault =
                    stacks.iter().filter(|stack| stack.last() == Some(&conflict.state));
                let has_choice = |stack: &Stack| {
                    oracle.moves(stack).into_iter().filter(|&step| goes_on(stack, step)).count() > 1
                };
                assert!(!at_fault.any(has_choice), "{}", grammar.source.text());
            }
            checked += 1;
        }
    }
    assert!(checked > 100, "{checked}");
}

fn first_example(analysis: &Analysis) -> Example {
    examples(analysis, &Contexts::new(analysis), &Budget::unlimited()).remove(0).unwrap()
}

#[test]
fn the_prefix_is_the_shortest_after_which_the_token_can_follow() {
    let analysis = analysis("S -> A 'x' | 'p' 'p' 'p' A 'a' | 'q' 'q' B 'a'\nB -> A\nA -> 'a' | ε");
    assert_eq!(testing::spell(analysis.grammar(), &first_example(&analysis).prefix.head), "q q");
}

#[test]
fn an_exponential_prefix_is_measured_and_abbreviated() {
    let doubling: String = (0..50).map(|i| format!("D{i} -> D{0} D{0}\n", i + 1)).collect();
    let analysis = analysis(&format!("S -> D0 (A | 'a')\nA -> 'a'\n{doubling}D50 -> 'd'"));
    let prefix = first_example(&analysis).prefix;
    assert_eq!((prefix.length, prefix.is_whole()), (1 << 50, false));
}

#[test]
fn ambiguity_is_found_where_it_needs_a_particular_context() {
    for (text, expected) in [
        ("E -> E '+' E | 'n'", Some("n + n + n")),
        ("S -> 'if' S ['else' S] | 'x'", Some("if if x else x")),
        ("E -> E '+' 'n' | 'n'", None),
    ] {
        let analysis = analysis(text);
        let contexts = Contexts::new(&analysis);
        let examples = examples(&analysis, &contexts, &Budget::unlimited());
        let found =
            ambiguous_sentences(&analysis, &contexts, &examples, &Budget::of(Budget::QUICK));
        let found = found[0].as_ref().map(|tokens| testing::spell(analysis.grammar(), tokens));
        assert_eq!(found.as_deref(), expected);
    }
}

#[test]
fn the_search_for_ambiguity_keeps_to_its_budget_where_rules_mention_the_end() {
    /// Keeps each share of the budget that it is told of.
    #[derive(Default)]
    struct Checkpoints(std::sync::Mutex<Vec<f64>>);
    impl crate::grammar::Monitor for Checkpoints {
        fn progress(&self, share: f64) {
            self.0.lock().unwrap().push(share);
        }
    }
    let analysis = analysis("S -> ((A S)? 'a' A | 'c')* | ε | A EOF\nA -> S A | ε");
    let contexts = Contexts::new(&analysis);
    let examples = examples(&analysis, &contexts, &Budget::unlimited());
    let shares = std::sync::Arc::new(Checkpoints::default());
    let budget = Budget::of(Budget::QUICK).watched_by(Some(shares.clone()));
    let found = ambiguous_sentences(&analysis, &contexts, &examples, &budget);
    assert!(found.iter().flatten().count() > 0);
    // No step does much work before it looks at the budget again.
    let shares = shares.0.lock().unwrap();
    assert!(shares.windows(2).all(|pair| pair[1] - pair[0] < 0.05), "{shares:?}");
}
