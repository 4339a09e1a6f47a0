//! Compares a grammar with what its printed text reads back as.
//!
//! Readers guess, and notations lack things, so no text is trusted until it has been read.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Symbol, TerminalKind};
use crate::network::{Network, StateId};

/// The symbols on the arcs between two states. Characters are pooled, because the classes of a
/// grammar may be cut into other pieces when it is read again.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Label<'a> {
    rules: BTreeSet<&'a str>,
    terminals: BTreeSet<&'a str>,
    has_end: bool,
    characters: Vec<(char, char)>,
}

/// Whether a rule may end at `state`, and its arcs in an order that does not depend on the file.
fn moves(network: &Network, state: StateId) -> (bool, Vec<(Label<'_>, StateId)>) {
    let grammar = network.grammar();
    let mut is_final = network.is_final(state);
    let mut labels: BTreeMap<StateId, Label> = BTreeMap::new();
    for arc in network.arcs(state) {
        // A reader drops the end marker where it ends the axiom.
        if arc.symbol == grammar.end().into()
            && network.rule_of(state) == grammar.axiom()
            && network.only_returns(arc.to)
        {
            is_final = true;
            continue;
        }
        let label = labels.entry(arc.to).or_default();
        let name = grammar.name(arc.symbol);
        let Symbol::Terminal(terminal) = arc.symbol else {
            label.rules.insert(name);
            continue;
        };
        match (&grammar[terminal].kind, name.parse::<char>()) {
            (TerminalKind::Class(class), _) => {
                label.characters.extend(class.iter().map(|range| (range.start(), range.end())));
            }
            (TerminalKind::End, _) => label.has_end = true,
            (_, Ok(only)) => label.characters.push((only, only)),
            _ => {
                label.terminals.insert(name);
            }
        }
    }
    let merged = labels.into_iter().map(|(to, mut label)| {
        let ranges = label.characters.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high));
        label.characters =
            ClassUnicode::new(ranges).iter().map(|it| (it.start(), it.end())).collect();
        (label, to)
    });
    let mut arcs: Vec<_> = merged.collect();
    arcs.sort();
    (is_final, arcs)
}

/// Whether the two have the same axiom, and the same minimal machine for each name.
pub(super) fn same_rules(meant: &Network, read: &Network) -> bool {
    let first = meant.grammar();
    let second = read.grammar();
    let named: FxHashMap<&str, _> = second.rules().map(|rule| (second.name(rule), rule)).collect();
    let pairs = first.rules().map(|rule| {
        named.get(first.name(rule)).map(|&other| (meant.initial(rule), read.initial(other)))
    });
    let Some(mut pending) = pairs.collect::<Option<Vec<_>>>() else { return false };
    let mut seen = FxHashSet::default();
    while let Some((state, other)) = pending.pop() {
        if !seen.insert((state, other)) {
            continue;
        }
        let (is_final, arcs) = moves(meant, state);
        let (is_other_final, other_arcs) = moves(read, other);
        if is_final != is_other_final || arcs.len() != other_arcs.len() {
            return false;
        }
        for ((label, to), (other_label, other_to)) in arcs.into_iter().zip(other_arcs) {
            if label != other_label {
                return false;
            }
            pending.push((to, other_to));
        }
    }
    first.rules.len() == second.rules.len()
        && first.name(first.axiom()) == second.name(second.axiom())
}
