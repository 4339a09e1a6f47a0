use std::collections::BTreeSet;

use super::*;
use crate::grammar::{Symbol, TerminalId};
use crate::network::StateId;
use crate::testing::naive::{self, Bound};
use crate::testing::{self, analysis, analyze, spell};

fn parser(analysis: &Arc<Analysis>, method: Method, greedy: bool, trees: usize) -> Option<Parser> {
    let options = ParseOptions { method: Some(method), greedy, trees, k: None };
    Parser::within(analysis.clone(), &options, &Budget::of(20_000)).ok()
}

fn analyses(count: u64) -> impl Iterator<Item = Arc<Analysis>> {
    testing::random_grammars(count).map(analyze).map(Arc::new)
}

fn traced(parser: &Parser, text: &str) -> Parse {
    parser.parse_source(Source::new("input", text), Detail::Trace).unwrap()
}

/// Whether each node's children spell a path through its machine, and the leaves the input.
fn is_tree_of(analysis: &Analysis, tree: &Tree, input: &[TerminalId]) -> bool {
    let (network, ends) = (analysis.network(), tree.ends());
    let end = analysis.grammar().end();
    let symbol = |index: usize| match tree.nodes[index].label {
        Label::Rule(rule) => Symbol::Rule(rule),
        Label::Token(token) => Symbol::Terminal(*input.get(token as usize).unwrap_or(&end)),
        other => panic!("{other:?}"),
    };
    let follows_machine = |index| {
        let Symbol::Rule(rule) = symbol(index) else { return true };
        let end = Tree::children(&ends, index).try_fold(network.initial(rule), |state, child| {
            network.arcs(state).find(|arc| arc.symbol == symbol(child)).map(|arc| arc.to)
        });
        end.is_some_and(|end| network.is_final(end))
    };
    symbol(0) == analysis.grammar().axiom().into()
        && (0..ends.len()).all(follows_machine)
        && has_each_token_once(tree, input.len())
}

/// Whether the leaves are the first `count` tokens in order, and then only end markers.
fn has_each_token_once(tree: &Tree, count: usize) -> bool {
    let leaves = tree.nodes.iter().filter_map(|node| match node.label {
        Label::Token(index) => Some(index as usize),
        _ => None,
    });
    let leaves: Vec<usize> = leaves.collect();
    leaves.len() >= count && leaves.iter().enumerate().all(|(at, &index)| index == at.min(count))
}

/// The inputs that a parser has stopped in. What comes long after a mistake tests nothing new.
#[derive(Default)]
struct Mistakes(BTreeSet<Vec<TerminalId>>);

impl Mistakes {
    fn note(&mut self, input: &[TerminalId], at: usize) {
        if at < input.len() {
            self.0.insert(input[..=at].to_vec());
        }
    }

    /// Whether `input` has a known mistake, and two or more tokens after it.
    fn is_far_past_one(&self, input: &[TerminalId]) -> bool {
        (0..input.len().saturating_sub(1)).any(|length| self.0.contains(&input[..length]))
    }
}

#[test]
fn every_method_accepts_the_enumerated_language_and_expects_what_can_come() {
    let mut uses = [0; Method::NAMES.len()];
    for analysis in analyses(220) {
        let grammar = analysis.grammar();
        let (language, starts) =
            (naive::sentences(grammar, 4), naive::languages(grammar, Bound::Cut(4)));
        let is_productive = naive::is_productive(grammar);
        for (name, method) in Method::NAMES {
            // A table of an unproductive grammar may reduce for ever, which ends at the step limit.
            let is_risky =
                !is_productive && matches!(method, Method::Lr0 | Method::Slr | Method::Lalr);
            let Some(parser) = parser(&analysis, method, false, 1).filter(|_| !is_risky) else {
                continue;
            };
            uses[method as usize] += 1;
            let mut mistakes = Mistakes::default();
            for input in
                testing::all_strings(grammar, if method == Method::Backtrack { 3 } else { 4 })
            {
                if mistakes.is_far_past_one(&input) {
                    assert!(!language.contains(&input));
                    continue;
                }
                let text = spell(grammar, &input);
                let parse = parser.parse(text.as_str()).unwrap();
                let context = format!("{name} on {text:?} with\n{}", grammar.source.text());
                assert_eq!(parse.is_accepted(), language.contains(&input), "{context}");
                let Some(error) = parse.errors().first() else {
                    assert!(is_tree_of(parser.analysis(), &parse.trees()[0], &input), "{context}");
                    continue;
                };
                mistakes.note(&input, error.token);
                if is_productive && error.token < 4 {
                    let longer =
                        starts[0].iter().filter(|start| start.starts_with(&input[..error.token]));
                    let next =
                        longer.map(|start| *start.get(error.token).unwrap_or(&grammar.end()));
                    // A rule may want the end marker and then more, which no input has.
                    let next =
                        next.filter(|&token| token != grammar.end() || error.token < input.len());
                    assert_eq!(
                        BTreeSet::from_iter(error.expected.iter()),
                        next.collect(),
                        "{context}"
                    );
                    assert!(
                        !error.expected.contains(parse.tokens()[error.token].terminal),
                        "{context}"
                    );
                }
            }
        }
    }
    assert!(uses.iter().all(|&count| count >= 20), "{uses:?}");
}

/// The trees of `input` of at most each of some heights, counted from their definition.
fn count_trees<const N: usize>(
    analysis: &Analysis,
    input: &[TerminalId],
    heights: [usize; N],
) -> [u128; N] {
    let network = analysis.network();
    let size = input.len() + 1;
    // The ways from a state to the end of its rule over the tokens `from..to`.
    let slot = |state: StateId, from: usize, to: usize| (state.index() * size + from) * size + to;
    let mut counts = vec![0u128; network.state_count() * size * size];
    let mut totals = Vec::new();
    for _ in 0..=heights[N - 1] {
        let lower = counts.clone();
        let ways = |symbol, from: usize, to: usize| match symbol {
            Symbol::Rule(rule) => lower[slot(network.initial(rule), from, to)],
            Symbol::Terminal(end) if end == analysis.grammar().end() => {
                u128::from(from == input.len())
            }
            Symbol::Terminal(terminal) => u128::from(input[from..to] == [terminal]),
        };
        for state in network.all_states() {
            for (from, to) in (0..size).flat_map(|to| (0..=to).map(move |from| (from, to))) {
                let mut total = u128::from(network.is_final(state) && from == to);
                for arc in network.arcs(state) {
                    for middle in from..=to {
                        let rest = lower[slot(arc.to, middle, to)];
                        if rest > 0 {
                            total = total.saturating_add(
                                ways(arc.symbol, from, middle).saturating_mul(rest),
                            );
                        }
                    }
                }
                counts[slot(state, from, to)] = total;
            }
        }
        totals.push(counts[slot(network.start(), 0, input.len())]);
        if counts == lower {
            break;
        }
    }
    heights.map(|height| totals[height.min(totals.len() - 1)])
}

#[test]
fn earley_counts_and_lists_the_trees_that_the_definition_gives() {
    let mut ambiguous = 0;
    for analysis in analyses(120) {
        let parser = parser(&analysis, Method::Earley, false, 5).unwrap();
        for input in naive::sentences(analysis.grammar(), 3) {
            let text = spell(analysis.grammar(), &input);
            let [low, high] = count_trees(&analysis, &input, [30, 45]);
            let expected = if low == high && high < u128::MAX {
                TreeCount::Exactly(low)
            } else {
                TreeCount::Infinite
            };
            for parse in [parser.parse(text.as_str()).unwrap(), traced(&parser, &text)] {
                assert_eq!(
                    parse.run.tree_count,
                    Some(expected),
                    "{text:?} with\n{}",
                    analysis.grammar().source.text()
                );
                let trees = parse.trees();
                assert_eq!(trees.len() as u128, high.min(5));
                assert!(
                    trees
                        .iter()
                        .enumerate()
                        .all(|(i, t)| is_tree_of(&analysis, t, &input) && !trees[..i].contains(t))
                );
            }
            ambiguous += usize::from(high > 1);
        }
    }
    assert!(ambiguous > 100);
}

#[test]
fn a_recovered_tree_holds_every_token_once() {
    for analysis in analyses(200) {
        let Some(parser) = parser(&analysis, Method::Deterministic, false, 1) else { continue };
        let gap = if analysis.grammar().lexicon.by_character { "" } else { " " };
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..20 {
            let text: String = (0..random.usize(0..16))
                .map(|_| format!("{}{gap}", random.char('a'..='d')))
                .collect();
            let parse = traced(&parser, &text);
            let context = format!("{text:?} with\n{}", analysis.grammar().source.text());
            assert!(has_each_token_once(&parse.trees()[0], parse.tokens().len() - 1), "{context}");
            let steps = &parse.run.trace.as_ref().unwrap().steps;
            let stops = steps.iter().filter(|step| matches!(step.action, Action::Error(_)));
            assert_eq!(stops.count(), parse.errors().len(), "{context}");
        }
    }
}

#[test]
fn greedy_gives_an_else_to_the_nearest_if_from_the_top_and_from_the_bottom() {
    let analysis = Arc::new(analysis("S -> 'if' S ['else' S] | 'x'"));
    for method in [Method::Deterministic, Method::Elr] {
        let parse = parser(&analysis, method, true, 1).unwrap().parse("if if x else x").unwrap();
        let depth_of = |token| {
            parse.trees()[0].nodes.iter().find(|n| n.label == Label::Token(token)).unwrap().depth
        };
        assert_eq!(depth_of(3), depth_of(1));
    }
}

#[test]
fn greedy_takes_the_earlier_alternative_rather_than_the_earlier_mention() {
    let analysis = Arc::new(analysis("S -> 'x' B | A | B\nA -> 'a'\nB -> 'a'"));
    let parse = parser(&analysis, Method::Deterministic, true, 1).unwrap().parse("a").unwrap();
    assert_eq!(parse.trees()[0].nodes[1].label, Label::Rule(analysis.grammar().rule("A").unwrap()));
}

#[test]
fn deep_nesting_is_parsed_and_dropped_on_a_small_stack() {
    // Recursion would need a frame for each level, and there are less than two bytes for each.
    let thread = std::thread::Builder::new().stack_size(DEPTH * 2 - 1);
    thread.spawn(parse_deep_nesting).unwrap().join().unwrap();
}

const DEPTH: usize = 100_000;

fn parse_deep_nesting() {
    let analysis = Arc::new(analysis("S -> '(' S ')' | ε"));
    let text = "(".repeat(DEPTH) + &")".repeat(DEPTH);
    assert!(
        parser(&analysis, Method::Deterministic, false, 0)
            .unwrap()
            .parse(text.as_str())
            .unwrap()
            .is_accepted()
    );
    let parse = parser(&analysis, Method::Deterministic, false, 1).unwrap().parse(text).unwrap();
    assert_eq!(parse.trees()[0].nodes().iter().map(|node| node.depth).max(), Some(DEPTH as u32));
}

#[test]
fn earley_is_linear_on_right_recursion_that_lookahead_does_not_settle() {
    let mut grammar = testing::grammar("S -> A 'a' 'b'\nA -> 'a' A | ε");
    // Only the allowance for each token is left, which quadratic work would pass.
    grammar.limits.steps = 1;
    let parser = parser(&Arc::new(analyze(grammar)), Method::Earley, false, 1).unwrap();
    let parse = parser.parse("a".repeat(5000) + "b").unwrap();
    assert_eq!(parse.run.tree_count, Some(TreeCount::Exactly(1)));
}

#[test]
fn an_exponential_empty_tree_is_recognized_but_not_built() {
    let rules: String = (0..60).map(|i| format!("A{i} -> A{0} A{0}\n", i + 1)).collect();
    let mut grammar = testing::grammar(&(rules + "A60 -> ε"));
    grammar.limits.steps = 1000;
    let analysis = Arc::new(analyze(grammar));
    for method in [Method::Deterministic, Method::Earley] {
        assert!(parser(&analysis, method, false, 0).unwrap().parse("").unwrap().is_accepted());
        let refusal = parser(&analysis, method, false, 1).unwrap().parse("").unwrap_err();
        assert_eq!(refusal.to_string(), "the parse passes the limit of 1000 steps");
    }
}

#[test]
fn the_end_of_the_input_can_stand_inside_a_rule() {
    let analysis = Arc::new(analysis("file -> line+\nline -> 'a' (';' | ⊣)"));
    for (name, method) in Method::NAMES.into_iter().filter(|entry| entry.1 != Method::Lr0) {
        for trees in [0, 1] {
            let parser = parser(&analysis, method, false, trees).unwrap();
            let verdicts =
                ["a", "a;", "a;a", "a a", ""].map(|text| parser.parse(text).unwrap().is_accepted());
            assert_eq!(verdicts, [true, true, true, false, false], "{name}");
        }
    }
}

#[test]
fn earley_s_steps_lead_up_to_an_error() {
    let analysis = Arc::new(analysis("E -> E '+' 'n' | 'n'"));
    let parser = parser(&analysis, Method::Earley, false, 1).unwrap();
    let parse = parser.parse_source(Source::new("input", "n + +"), Detail::Steps).unwrap();
    let trace = parse.run.trace.unwrap();
    // E[0] has one pair, E[1] has two and E[2] has one.
    let steps: Vec<_> = trace.steps.iter().map(|step| (step.position, step.action)).collect();
    let pairs = [(0, 0), (1, 1), (1, 2), (2, 3)].map(|(set, pair)| (set, Action::AddPair(pair)));
    assert_eq!(steps, [&pairs[..], &[(2, Action::Error(0))]].concat());
    assert_eq!((trace.over(1), trace.out(1)), (3, 4));
}

#[test]
fn two_trees_are_cut_down_to_where_they_differ() {
    let analysis = Arc::new(analysis("S -> 'x' S 'y' | E\nE -> E '+' E | 'n'"));
    let parse =
        parser(&analysis, Method::Earley, false, 2).unwrap().parse("x x n+n+n y y").unwrap();
    let parts = Tree::differing_parts([&parse.trees()[0], &parse.trees()[1]]);
    assert_ne!(parts[0], parts[1]);
    for part in parts {
        let sum = Label::Rule(analysis.grammar().rule("E").unwrap());
        assert_eq!((part.nodes[0], part.nodes.len()), (Node { label: sum, depth: 0 }, 10));
    }
}

#[test]
fn every_sentence_that_is_called_ambiguous_has_two_trees() {
    let mut claims = 0;
    for analysis in analyses(300) {
        let review =
            crate::analysis::explain::review::Review::new(&analysis, None, &Budget::of(10_000));
        for sentence in
            review.explanations.iter().flat_map(|own| &own.ambiguous).filter(|own| own.len() <= 5)
        {
            let input = sentence.split(|&token| token == analysis.grammar().end()).next().unwrap();
            let [trees] = count_trees(&analysis, input, [25]);
            assert!(trees > 1, "{}", analysis.grammar().source.text());
            claims += 1;
        }
    }
    assert!(claims > 100, "{claims}");
}

#[test]
fn a_rule_that_matches_the_end_for_ever_rejects_at_once() {
    let mut grammar = testing::grammar("S -> 'a' A\nA -> EOF A");
    grammar.limits.steps = 10_000;
    let analysis = Arc::new(analyze(grammar));
    for (name, method) in Method::NAMES {
        let parse = parser(&analysis, method, false, 1).unwrap().parse("a").unwrap();
        assert_eq!(parse.errors()[0].token, 1, "{name}");
    }
}

#[test]
fn earley_counts_trees_that_differ_in_their_end_markers() {
    let analysis = Arc::new(analysis("S -> A | S ';' A\nA -> 'a' | 'a' EOF"));
    let parse = parser(&analysis, Method::Earley, false, 5).unwrap().parse("a ; a").unwrap();
    assert_eq!((parse.run.tree_count, parse.trees().len()), (Some(TreeCount::Exactly(2)), 2));
}

#[test]
fn a_cancelled_parser_stops() {
    let analysis = Arc::new(analysis("S -> 'a' S | 'a' S 'b' | ε"));
    for method in [Method::Earley, Method::Backtrack, Method::Elr] {
        let options =
            ParseOptions { method: Some(method), greedy: true, ..ParseOptions::default() };
        let parse = |budget| Parser::within(analysis.clone(), &options, &budget)?.parse("a a b");
        assert!(
            parse(Budget::unlimited()).is_ok() && parse(testing::cancelled()).is_err(),
            "{method:?}"
        );
    }
}

#[test]
fn tokens_are_found_again_where_the_lexer_has_dropped_its_states() {
    let mut grammar = testing::grammar("%token W /[ab]*a[ab]{6}/\nS -> W 'd'");
    grammar.limits.states = 60;
    let parser = parser(&Arc::new(analyze(grammar)), Method::Lalr, false, 0).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let word: String = (0..150).map(|_| random.char('a'..='b')).collect();
    // The longer word keeps within the limit only with the states that the shorter one has left.
    assert!(parser.parse(format!("{word}aaaaaaa d")).is_err());
    assert!(parser.parse(format!("{}aaaaaaa d", &word[..45])).unwrap().is_accepted());
    let parse = parser.parse(format!("{word}aaaaaaa d d")).unwrap();
    assert_eq!((parse.errors()[0].token, parse.place(2).column), (2, 161));
    assert_eq!(parse.token(0).1.len(), 157);
}
