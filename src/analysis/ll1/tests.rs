use std::collections::BTreeSet;

use crate::analysis::*;
use crate::grammar::TerminalId;
use crate::network::Form;
use crate::testing::naive::{self, Bound};
use crate::testing::{self, analysis, analyze};

type Set = BTreeSet<TerminalId>;

/// The equations as the textbook gives them, swept until nothing changes.
struct Swept {
    nullable: Vec<bool>,
    ini: Vec<Set>,
    follow: Vec<Set>,
}

fn sweep(network: &Network) -> Swept {
    let grammar = network.grammar();
    let mut nullable: Vec<bool> = network.all_states().map(|q| network.is_final(q)).collect();
    let mut ini = vec![Set::new(); nullable.len()];
    let mut follow = vec![Set::new(); grammar.rules.len()];
    let mut reached = BTreeSet::from([grammar.axiom()]);
    follow[grammar.axiom().index()].insert(grammar.end());
    loop {
        let before = (nullable.clone(), ini.clone(), follow.clone(), reached.clone());
        for arc in network.all_arcs() {
            let q = arc.from.index();
            let r = arc.to.index();
            let caller = network.rule_of(arc.from);
            let callee = match arc.symbol {
                Symbol::Terminal(terminal) => {
                    ini[q].insert(terminal);
                    continue;
                }
                Symbol::Rule(callee) => callee,
            };
            let entry = network.initial(callee).index();
            nullable[q] |= nullable[entry] && nullable[r];
            ini[q].extend(&before.1[entry]);
            if nullable[entry] {
                ini[q].extend(&before.1[r]);
            }
            if reached.contains(&caller) {
                reached.insert(callee);
                follow[callee.index()].extend(&ini[r]);
                if nullable[r] {
                    follow[callee.index()].extend(&before.2[caller.index()]);
                }
            }
        }
        if before == (nullable.clone(), ini.clone(), follow.clone(), reached.clone()) {
            return Swept { nullable, ini, follow };
        }
    }
}

#[test]
fn every_guide_set_and_conflict_follows_the_equations() {
    for analysis in testing::random_grammars(600).map(analyze) {
        let network = analysis.network();
        let Swept { nullable, ini, follow } = sweep(network);
        for state in network.all_states() {
            let rule = network.rule_of(state);
            let mut seen = Set::new();
            let mut shared = Set::new();
            for (step, guide) in analysis.moves(state) {
                let expected = match step.arc().map(|arc| network.arc(arc)) {
                    None => follow[rule.index()].clone(),
                    Some(Transition { symbol: Symbol::Terminal(a), .. }) => Set::from([a]),
                    Some(Transition { symbol: Symbol::Rule(callee), to, .. }) => {
                        let entry = network.initial(callee).index();
                        let mut set = ini[entry].clone();
                        if nullable[entry] {
                            set.extend(&ini[to.index()]);
                        }
                        if nullable[entry] && nullable[to.index()] {
                            set.extend(&follow[rule.index()]);
                        }
                        set
                    }
                };
                assert_eq!(Set::from_iter(guide.iter()), expected);
                shared.extend(&seen & &expected);
                seen.extend(expected);
            }
            shared.retain(|_| analysis.is_reachable(rule));
            let found = analysis.conflict_at(state).into_iter().flat_map(|c| c.tokens.iter());
            assert_eq!(Set::from_iter(found), shared, "{}", analysis.grammar().source.text());
        }
    }
}

#[test]
fn first_nullable_and_productive_agree_with_the_languages() {
    for analysis in testing::random_grammars(400).map(analyze) {
        let grammar = analysis.grammar();
        let starts = naive::languages(grammar, Bound::Cut(1));
        for (rule, starts) in grammar.rules().zip(&starts) {
            assert_eq!(analysis.is_productive(rule), !starts.is_empty());
            assert_eq!(analysis.is_nullable(rule), starts.contains(&Vec::new()));
            if analysis.unproductive().next().is_none() {
                assert!(analysis.first(rule).iter().eq(starts.iter().flatten().copied()));
            }
        }
    }
}

#[test]
fn both_forms_of_machine_give_one_verdict() {
    for grammar in testing::random_grammars(300) {
        let exam = Network::new(grammar.clone(), Form::NonReentrant).unwrap();
        assert_eq!(Analysis::new(exam).unwrap().is_ll1(), analyze(grammar).is_ll1());
    }
}

#[test]
fn a_cycle_names_the_nullable_rules_that_hide_it() {
    let analysis = analysis("chain -> gap link | 'z'\nlink -> chain 'y'\ngap -> 'sp'*");
    let grammar = analysis.grammar();
    let cycles = analysis.left_recursive_cycles();
    let steps = cycles.concat().into_iter().map(|step| {
        let behind: Vec<_> = step.behind.iter().map(|&rule| grammar.name(rule)).collect();
        (grammar.name(analysis.network().arc(step.call).symbol), behind)
    });
    assert_eq!(steps.collect::<Vec<_>>(), [("link", vec!["gap"]), ("chain", vec![])]);
}

#[test]
fn a_long_chain_of_rules_needs_no_deep_stack() {
    let rules = (0..20_000).map(|i| format!("r{i} -> r{} 't{i}'\n", i + 1));
    let analysis = analysis(&(rules.collect::<String>() + "r20000 -> 'last'"));
    assert!(analysis.is_ll1());
    let first = analysis.first(analysis.grammar().axiom());
    assert_eq!(testing::spell(analysis.grammar(), &Vec::from_iter(first.iter())), "last");
}
