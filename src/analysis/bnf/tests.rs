use super::*;
use crate::analysis::rounds::Rounds;
use crate::grammar::Budget;
use crate::testing::{self, analysis, analyze, naive};

fn classical(analysis: Analysis) -> Classical {
    Classical::new(&Arc::new(analysis)).unwrap()
}

/// Each row as `token:production` entries.
fn table(text: &str) -> Vec<String> {
    let classical = classical(analysis(text));
    let grammar = classical.grammar();
    let row = |rule| {
        let cells = classical.row(rule).into_iter().flat_map(|(token, productions)| {
            productions
                .into_iter()
                .map(move |index| format!(" {}:{}", grammar.name(token), index + 1))
        });
        grammar.name(rule).to_owned() + &cells.collect::<String>()
    };
    classical.rules().into_iter().map(row).collect()
}

#[test]
fn worked_tables() {
    let five_rules =
        "A -> B C c | e D B\nB -> ε | b C D E\nC -> D a B | c a\nD -> ε | d D\nE -> e A f | c";
    assert_eq!(
        table(five_rules),
        [
            "A a:1 b:1 c:1 d:1 e:2",
            "B a:3 b:4 c:3 d:3 e:3 f:3 ⊣:3",
            "C a:5 c:6 d:5",
            "D a:7 b:7 c:7 d:8 e:7 f:7 ⊣:7",
            "E c:10 e:9"
        ]
    );
    assert_eq!(table("S -> d S A | b A c\nA -> d A | c"), ["S b:2 d:1", "A c:4 d:3"]);
    assert_eq!(table("S -> ε | T S\nT -> '(' S ')'"), ["S (:2 ):1 ⊣:1", "T (:3"]);
}

#[test]
fn productions_are_numbered_as_written_with_helpers_after_their_rule() {
    assert_eq!(table("S -> a A\nA -> c\nS -> b"), ["S a:1 b:3", "A c:2"]);
    assert_eq!(table("S -> a A*\nA -> c"), ["S a:1", "S_list c:2 ⊣:3", "A c:4"]);
}

#[test]
fn expansion_keeps_the_language() {
    for grammar in testing::random_grammars(200) {
        let expanded = expand(&grammar).unwrap().grammar;
        assert!(is_plain(&expanded));
        assert_eq!(naive::sentences(&expanded, 4), naive::sentences(&grammar, 4));
    }
}

#[test]
fn the_rounds_end_at_the_network_s_sets_and_each_member_has_a_reason() {
    for classical in testing::random_grammars(200).map(analyze).map(classical) {
        let analysis = &classical.analysis;
        let grammar = classical.grammar();
        let rounds = Rounds::of_productions(&classical, &Budget::unlimited()).unwrap();
        for rule in grammar.rules() {
            assert_eq!(rounds.nullable.last().unwrap()[rule.index()], analysis.is_nullable(rule));
            assert_eq!(&rounds.first.last().unwrap()[rule.index()], analysis.first(rule));
            assert_eq!(&rounds.follow.last().unwrap()[rule.index()], analysis.follow(rule));
            for token in grammar.terminals().chain([grammar.end()]) {
                assert_eq!(
                    why::in_first(&classical, rule, token).is_some(),
                    analysis.first(rule).contains(token)
                );
                assert_eq!(
                    why::in_follow(&classical, rule, token).is_some(),
                    analysis.follow(rule).contains(token)
                );
            }
        }
    }
}
