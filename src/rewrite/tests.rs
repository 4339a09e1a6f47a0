//! Every step against the naive languages of random grammars, and worked textbook cases.

use std::collections::BTreeSet;

use super::*;
use crate::analysis::bnf::is_plain;
use crate::grammar::Grammar;
use crate::testing::{analysis, analyze, naive, random_text};

/// The longest sentences that are compared.
const LENGTH: usize = 5;

/// How many random grammars each property gets. `EBNET_GRAMMARS` asks for more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("EBNET_GRAMMARS").map_or(usual, |count| count.parse().unwrap())
}

fn sentences(grammar: &Grammar) -> BTreeSet<String> {
    let all = naive::sentences(grammar, LENGTH);
    all.iter().flat_map(|sentence| crate::testing::spellings(grammar, sentence)).collect()
}

fn request(flags: &str) -> Request {
    let has = |flag| flags.split(' ').any(|word| word == flag);
    Request {
        drop_useless: has("useless"),
        inline: flags
            .split(' ')
            .filter_map(|it| it.strip_prefix("inline="))
            .map(Into::into)
            .collect(),
        left_recursion: has("recursion"),
        left_factor: has("factor"),
        fix: has("fix"),
        bnf: has("bnf"),
        to: flags.split(' ').find_map(|word| word.strip_prefix("to=")).map(Into::into),
    }
}

/// Rewrites, reads the text afresh, and checks that the sentences are the same.
fn checked(text: &str, flags: &str) -> (Rewritten, Arc<Analysis>) {
    let before = analyze(text.parse().unwrap());
    let result = rewrite_in(&before, &request(flags), &fix::ROUNDS[..1], &Budget::unlimited())
        .unwrap_or_else(|it| panic!("{it}: {flags}\n{text}"));
    let after = Arc::new(analyze(result.text.parse().unwrap()));
    let rules = crate::network::as_rules(after.grammar()).unwrap();
    let original = crate::network::as_rules(before.grammar()).unwrap();
    assert_eq!(sentences(&original), sentences(&rules), "{flags}\n{text}\n{}", result.text);
    (result, after)
}

/// Checks `holds` of the result for each random grammar that has a terminal.
fn for_random_grammars(
    count: u64,
    flags: &str,
    mut holds: impl FnMut(&str, &Rewritten, &Arc<Analysis>) -> bool,
) {
    for text in seeds(count).map(random_text).filter(|text| text.contains('\'')) {
        let (result, after) = checked(&text, flags);
        assert!(holds(&text, &result, &after), "{flags}\n{text}\n{}", result.text);
    }
}

fn is_quickly_fixed(analysis: &Analysis) -> bool {
    quick_fix_within(analysis, &Budget::unlimited())
}

fn has_left_recursion(analysis: &Analysis) -> bool {
    analysis.grammar().rules().any(|rule| analysis.left_corners.is_recursive(rule))
}

#[test]
fn no_left_recursion_is_left() {
    for_random_grammars(120, "recursion", |_, _, after| !has_left_recursion(after));
}

#[test]
fn tail_rules_are_plain_and_not_left_recursive() {
    for_random_grammars(90, "recursion bnf", |_, _, after| {
        !has_left_recursion(after) && is_plain(after.grammar())
    });
}

#[test]
fn no_two_factored_alternatives_begin_alike() {
    for_random_grammars(90, "factor", |_, _, after| {
        after.grammar().rules.iter().all(|rule| {
            let plain = rule.alternatives.iter().filter_map(crate::analysis::bnf::plain_symbols);
            let firsts: Vec<_> = plain.filter_map(|symbols| symbols.first().copied()).collect();
            firsts.len() == BTreeSet::from_iter(&firsts).len()
        })
    });
}

#[test]
fn no_useless_rule_is_left_unless_the_language_is_empty() {
    for_random_grammars(90, "useless", |_, _, after| {
        let grammar = after.grammar();
        after.unreachable().count() == 0
            && (naive::is_productive(grammar) || grammar.rules.len() == 1)
    });
}

#[test]
fn inlining_and_expanding_keep_the_language() {
    for_random_grammars(50, "inline=S", |_, _, _| true);
    for_random_grammars(50, "inline=S bnf", |_, _, after| is_plain(after.grammar()));
    for text in seeds(80).map(random_text).filter(|text| text.contains("\nB")) {
        checked(&text, "inline=A inline=B");
    }
}

#[test]
fn a_claimed_fix_is_ll1_and_a_quick_success_is_a_fix() {
    let (mut fixed, mut unfixed) = (0, 0);
    for_random_grammars(60, "fix", |text, result, after| {
        let before = analysis(text);
        fixed += usize::from(result.is_ll1 && !before.is_ll1());
        unfixed += usize::from(!result.is_ll1);
        result.is_ll1 == after.is_ll1()
            && after.left_recursive().count() == 0
            && (result.is_ll1 || !is_quickly_fixed(&before))
            && (!before.is_ll1() || result.text == text)
    });
    assert!(fixed >= 10 && unfixed >= 3, "{fixed} fixed and {unfixed} not");
}

#[test]
fn a_fix_in_bnf_has_an_ll1_table_whenever_its_network_is_ll1() {
    let mut fixed = 0;
    for_random_grammars(40, "fix bnf", |text, result, after| {
        let has_ll1_table = Classical::new(after).unwrap().is_ll1();
        let is_network_ll1 = checked(text, "fix").1.is_ll1();
        fixed += usize::from(is_network_ll1 && !analysis(text).is_ll1());
        is_plain(after.grammar())
            && result.is_ll1 == has_ll1_table
            && (has_ll1_table || !is_network_ll1)
    });
    assert!(fixed >= 5, "only {fixed} grammars needed a fix and got one");
}

#[test]
fn a_cancelled_fix_does_not_search() {
    struct Cancelled;
    impl crate::grammar::Monitor for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let cancelled = Budget::unlimited().watched_by(Some(Arc::new(Cancelled)));
    let labels = analysis(include_str!("../../networks/labels.ebnf"));
    assert!(!quick_fix_within(&labels, &cancelled));
    assert!(!rewrite_within(&labels, &request("fix"), &cancelled).unwrap().is_ll1);
}

#[test]
fn all_the_steps_together_keep_the_language() {
    for_random_grammars(30, "useless inline=S recursion factor fix bnf", |_, _, after| {
        is_plain(after.grammar())
    });
}

#[test]
fn every_notation_reads_back_with_no_flag_and_no_loss() {
    for writer in write::WRITERS {
        for text in seeds(30).map(random_text).filter(|text| text.contains('\'')) {
            // A grammar with a class is read character by character, which ISO EBNF cannot say.
            let has_class = text.contains("/[");
            if has_class && writer.name == "iso" {
                continue;
            }
            let (result, _) = checked(&text, &format!("to={}", writer.name));
            // The others keep its language, but may warn that they skip white space or need a flag.
            assert!(has_class || result.warnings.is_empty(), "{text}\n{}", result.text);
        }
    }
}

#[test]
fn machines_become_rules_of_the_same_language() {
    for text in seeds(50).map(random_text) {
        checked(&checked(&text, "to=mnet").0.text, "");
    }
}

#[test]
fn the_quick_try_finds_easy_fixes_and_no_false_one() {
    let labels = analysis(include_str!("../../networks/labels.ebnf"));
    assert!(
        is_quickly_fixed(&labels)
            && rewrite_within(
                &labels,
                &Request { fix: true, ..Request::default() },
                &Budget::unlimited()
            )
            .unwrap()
            .is_ll1
    );
    assert!(!is_quickly_fixed(&analysis(include_str!("../../networks/dangling-else.ebnf"))));
}

#[test]
fn a_repaired_rule_needs_no_machine_to_merge_its_prefixes() {
    let (result, _) = checked("S -> '{' L [';'] '}'\nL -> 'x' | L ';' 'x'", "fix");
    assert_eq!(result.text, "S -> '{' 'x' S_rest\nS_rest -> ';' ('x' S_rest | '}') | '}'\n");
}

#[test]
fn an_empty_language_stays_empty() {
    assert_eq!(checked("S -> S 'a'", "fix").0.text, "S -> 'a' S\n");
    assert_eq!(checked("S -> S", "fix").0.text, "S -> S\n");
}
