//! A form of a small network that does not depend on the names of its rules and terminals.
//!
//! A minimal deterministic machine is unique, so it has one spelling once its symbols are ordered.
//! With at most four rules and four terminals, every order can be tried and the least one kept.

use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::network::Network;

/// Equal for two networks exactly if a renaming turns one into the other, whichever their axioms.
pub(super) fn of(network: &Network) -> Vec<u8> {
    let grammar = network.grammar();
    let mut spellings = Vec::new();
    for terminals in permutations(grammar.terminals().len()) {
        for rules in permutations(grammar.rules().len()) {
            let mut machines = vec![Vec::new(); rules.len()];
            for rule in grammar.rules() {
                machines[rules[rule.index()]] =
                    machine(network, rule, &|it| terminals[it.index()], &|it| rules[it.index()]);
            }
            spellings.push(machines.join(&u8::MAX));
        }
    }
    spellings.into_iter().min().unwrap_or_default()
}

/// The states breadth-first, each with its arcs in the order of their renumbered symbols.
pub(super) fn machine(
    network: &Network,
    rule: RuleId,
    terminal_number: &dyn Fn(TerminalId) -> usize,
    rule_number: &dyn Fn(RuleId) -> usize,
) -> Vec<u8> {
    let number = |symbol| match symbol {
        Symbol::Terminal(terminal) => 2 * terminal_number(terminal) as u8,
        Symbol::Rule(rule) => 2 * rule_number(rule) as u8 + 1,
    };
    let mut spelling = Vec::new();
    let mut order = vec![network.initial(rule)];
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        let mut arcs: Vec<_> =
            network.arcs(state).map(|arc| (number(arc.symbol), arc.to)).collect();
        arcs.sort_unstable();
        spelling.extend([u8::from(network.is_final(state)), arcs.len() as u8]);
        for (symbol, to) in arcs {
            let place = order.iter().position(|&known| known == to).unwrap_or(order.len());
            if place == order.len() {
                order.push(to);
            }
            spelling.extend([symbol, place as u8]);
        }
        next += 1;
    }
    spelling
}

/// Every order of the numbers below `count`.
fn permutations(count: usize) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::new()];
    for number in 0..count {
        let mut longer = Vec::new();
        for order in &orders {
            for place in 0..=number {
                longer.push([&order[..place], &[number], &order[place..]].concat());
            }
        }
        orders = longer;
    }
    orders
}
