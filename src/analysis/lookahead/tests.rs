use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;
use crate::analysis::Move;
use crate::analysis::bnf::{Classical, is_plain};
use crate::grammar::{RuleId, Symbol};
use crate::network::StateId;
use crate::testing::naive::{self, Bound, Strings, concat};
use crate::testing::{self, analysis, analyze};

/// The textbook definitions, on whole sets of strings of length k.
struct Textbook<'a> {
    analysis: &'a Analysis,
    bound: Bound,
    rules: Vec<Strings>,
    states: Vec<Strings>,
    /// Each rule with each set of strings that one chain of callers puts after it.
    contexts: BTreeSet<(RuleId, Strings)>,
}

impl<'a> Textbook<'a> {
    fn new(analysis: &'a Analysis, k: usize) -> Self {
        let grammar = analysis.grammar();
        let network = analysis.network();
        let bound = Bound::Cut(k);
        let rules = naive::languages(grammar, bound);
        let states = vec![Strings::new(); network.state_count()];
        let mut book = Self { analysis, bound, rules, states, contexts: BTreeSet::new() };
        loop {
            let from =
                |state| analysis.moves(state).flat_map(|(step, _)| book.of_move(step)).collect();
            let states: Vec<Strings> = network.all_states().map(from).collect();
            if std::mem::replace(&mut book.states, states) == book.states {
                break;
            }
        }
        let mut pending = vec![(grammar.axiom(), Strings::from([vec![grammar.end()]]))];
        while let Some((rule, after)) = pending.pop() {
            if book.contexts.insert((rule, after.clone())) {
                pending.extend(network.machine_arcs(rule).filter_map(|arc| {
                    Some((arc.callee()?, concat(&book.states[arc.to.index()], &after, bound)))
                }));
            }
        }
        book
    }

    fn of_move(&self, step: Move) -> Strings {
        let Some(arc) = step.arc().map(|arc| self.analysis.network().arc(arc)) else {
            return Strings::from([Vec::new()]);
        };
        concat(&self.of_symbol(arc.symbol), &self.states[arc.to.index()], self.bound)
    }

    fn of_symbol(&self, symbol: Symbol) -> Strings {
        match symbol {
            Symbol::Terminal(terminal) => Strings::from([vec![terminal]]),
            Symbol::Rule(rule) => self.rules[rule.index()].clone(),
        }
    }

    fn contexts(&self, rule: RuleId) -> impl Iterator<Item = &Strings> {
        self.contexts.iter().filter(move |context| context.0 == rule).map(|context| &context.1)
    }

    fn follow(&self, rule: RuleId) -> Strings {
        self.contexts(rule).flatten().cloned().collect()
    }

    /// Lookahead sees nothing past the end marker.
    fn visible(&self, strings: Strings) -> Strings {
        let end = self.analysis.grammar().end();
        let visible = |string: Vec<_>| {
            string.split_inclusive(|&token| token == end).next().unwrap_or(&[]).to_vec()
        };
        strings.into_iter().map(visible).collect()
    }

    fn decides(&self, state: StateId, after: &Strings) -> bool {
        let moves = self.analysis.moves(state);
        let all: Vec<_> = moves
            .flat_map(|(m, _)| self.visible(concat(&self.of_move(m), after, self.bound)))
            .collect();
        all.len() == BTreeSet::from_iter(&all).len()
    }
}

fn search(analysis: &Analysis, k: usize) -> Lookahead {
    let budget = &Budget::of(100_000);
    let mut lookahead = Lookahead::new(analysis, k, budget, &|_| false);
    lookahead.add_full(analysis, &Contexts::new(analysis), budget);
    lookahead
}

fn reduced_grammars(count: u64) -> impl Iterator<Item = Analysis> {
    testing::random_grammars(count).filter(naive::is_productive).map(analyze)
}

#[test]
fn the_least_k_of_each_state_is_the_textbook_s() {
    let mut settled = 0;
    for analysis in reduced_grammars(500).filter(|a| a.left_recursive().next().is_none()) {
        let books = [2, 3].map(|k| (k, Textbook::new(&analysis, k)));
        let lookahead = search(&analysis, 3);
        let text = analysis.grammar().source.text();
        for (index, Conflict { state, .. }) in analysis.conflicts().iter().enumerate() {
            let rule = analysis.network().rule_of(*state);
            let strong = books.iter().find(|(_, book)| book.decides(*state, &book.follow(rule)));
            let full =
                books.iter().find(|(_, b)| b.contexts(rule).all(|after| b.decides(*state, after)));
            let found = lookahead.needs[index].tokens().filter(|&k| k <= 3);
            assert_eq!(found, strong.map(|book| book.0), "{text}");
            let expected = full.map_or(FullNeed::MoreThan(3), |book| FullNeed::Tokens(book.0));
            assert_eq!(lookahead.full_needs[index], expected, "{text}");
            settled += usize::from(full.is_some());
        }
    }
    assert!(settled > 20, "{settled}");
}

#[test]
fn the_least_k_of_the_productions_is_the_textbook_s() {
    let mut above_the_network = 0;
    let plain =
        testing::random_grammars(3000).filter(is_plain).filter(naive::is_productive).map(analyze);
    for analysis in plain.filter(|a| a.left_recursive().next().is_none()).map(Arc::new) {
        let classical = Classical::new(&analysis).unwrap();
        let decides = |book: &Textbook, rule, after: &Strings| {
            let predicted =
                classical.productions_of(rule).iter().flat_map(|&index| {
                    let symbols = classical.productions[index].symbols.iter().rev();
                    book.visible(symbols.fold(after.clone(), |rest, &s| {
                        concat(&book.of_symbol(s), &rest, book.bound)
                    }))
                });
            let all: Vec<_> = predicted.collect();
            all.len() == BTreeSet::from_iter(&all).len()
        };
        let books = [1, 2, 3].map(|k| (k, Textbook::new(&analysis, k)));
        let least = |holds: &dyn Fn(&Textbook, RuleId) -> bool| {
            let rules = analysis.grammar().rules();
            books.iter().find(|(_, book)| rules.clone().all(|rule| holds(book, rule))).map(|b| b.0)
        };
        let strong = least(&|book, rule| decides(book, rule, &book.follow(rule)));
        let full = least(&|book, rule| book.contexts(rule).all(|after| decides(book, rule, after)));
        let found =
            classical.lookahead(&classical.clashes(), 3, true, &Budget::of(100_000)).unwrap();
        let text = analysis.grammar().source.text();
        assert_eq!((found.least_strong_k(), found.least_k()), (strong, full), "{text}");
        above_the_network += usize::from(strong > search(&analysis, 3).least_strong_k());
    }
    assert!(above_the_network > 20, "{above_the_network}");
}

#[test]
fn the_long_sets_are_the_textbook_s_even_under_left_recursion() {
    for analysis in reduced_grammars(150) {
        let book = Textbook::new(&analysis, 2);
        let mut sets = LongSets::new(&analysis, &Budget::unlimited());
        for rule in analysis.grammar().rules() {
            let first = book.visible(book.rules[rule.index()].clone());
            assert!(sets.first(rule, 2).unwrap().strings.iter().eq(&first));
            assert!(
                sets.follow(rule, 2).unwrap().strings.iter().eq(&book.visible(book.follow(rule)))
            );
        }
    }
}

#[test]
fn contexts_can_need_less_than_strong_lookahead() {
    let lookahead = search(&analysis("S -> a A a a | b A b a\nA -> b | ε"), 4);
    assert_eq!((lookahead.least_k(), lookahead.least_strong_k()), (Some(2), Some(3)));
}

#[test]
fn a_repetition_is_scanned_whether_it_is_a_loop_or_a_tail_call() {
    for mods in ["mod*", "mod mods | ε", "(one)*\none -> mod [bang]"] {
        let text = format!(
            "s -> decl | def\ndecl -> mods name semi\ndef -> mods name body\nmods -> {mods}"
        );
        assert!(matches!(search(&analysis(&text), 2).needs[..], [Need::Scan(_)]), "{mods}");
    }
}

#[test]
fn a_spent_budget_is_not_reported_as_an_answer() {
    let analysis = analysis("S -> A | B\nA -> x x a\nB -> x x b");
    assert!(Lookahead::new(&analysis, 3, &Budget::of(5), &|_| false).is_undecided());
    assert!(!search(&analysis, 2).is_undecided());
    assert_eq!(search(&analysis, 2).strong_k(), Some(3));
}

#[test]
fn one_long_search_tells_its_progress() {
    let analysis = analysis("s -> one end | two stop\none -> l one r | x\ntwo -> l two r | x");
    #[derive(Default)]
    struct Shares(std::sync::Mutex<Vec<f64>>);
    impl crate::grammar::Monitor for Shares {
        fn progress(&self, share: f64) {
            self.0.lock().unwrap().push(share);
        }
    }
    let shares = std::sync::Arc::new(Shares::default());
    let budget = Budget::of(60_000).watched_by(Some(shares.clone()));
    Lookahead::new(&analysis, 50, &budget, &|_| false);
    let shares = shares.0.lock().unwrap();
    assert!(shares.len() > 3 && shares.is_sorted());
}

#[test]
fn asking_whether_the_input_may_end_costs_no_more_than_the_residual() {
    for (text, accepts) in [
        ("S -> ((A S)? 'a' A | 'c')* | ε | A EOF\nA -> S A | ε", true),
        ("S -> 'a' A\nA -> A A EOF | EOF A A | EOF 'b'", false),
    ] {
        let analysis = analysis(text);
        let mut residuals = residuals::Residuals::new(&analysis, Budget::unlimited());
        let start = residuals.start();
        let after_a =
            residuals.step(start, analysis.grammar().terminals().next().unwrap()).unwrap();
        let before = residuals.budget.spent();
        assert_eq!(residuals.accepts(after_a), accepts);
        assert!(residuals.budget.spent() - before < 50, "{text}");
    }
}
