//! Compares a grammar with what its printed text reads back as.
//!
//! Readers guess, and notations lack things, so no text is trusted until it has been read.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, Symbol, TerminalKind};
use crate::network::{Network, StateId};
use crate::notation::write::{is_either_case, regex_text};

/// The largest count in a pattern that is compared by writing it out.
const WRITTEN_OUT: u32 = 16;

/// The symbols on the arcs between two states. Characters are pooled, because the classes of a
/// grammar may be cut into other pieces when it is read again.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Label<'a> {
    names: BTreeSet<(bool, &'a str)>,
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
        let (label, name) = (labels.entry(arc.to).or_default(), grammar.name(arc.symbol));
        let Symbol::Terminal(terminal) = arc.symbol else {
            label.names.insert((true, name));
            continue;
        };
        match (&grammar[terminal].kind, name.parse::<char>()) {
            (TerminalKind::Class(class), _) => {
                label.characters.extend(class.iter().map(|range| (range.start(), range.end())));
            }
            (TerminalKind::End, _) => label.names.extend([(false, "")]),
            (_, Ok(only)) => label.characters.push((only, only)),
            _ => label.names.extend([(false, name)]),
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
    let (first, second) = (meant.grammar(), read.grammar());
    let named: FxHashMap<&str, _> = second.rules().map(|rule| (second.name(rule), rule)).collect();
    let pairs = first.rules().map(|rule| {
        named.get(first.name(rule)).map(|&other| (meant.initial(rule), read.initial(other)))
    });
    let Some(mut pending) = pairs.collect::<Option<Vec<_>>>() else { return false };
    let mut seen = FxHashSet::default();
    while let Some((a, b)) = pending.pop() {
        if !seen.insert((a, b)) {
            continue;
        }
        let (a, b) = (moves(meant, a), moves(read, b));
        if a.0 != b.0 || !a.1.iter().map(|arc| &arc.0).eq(b.1.iter().map(|arc| &arc.0)) {
            return false;
        }
        pending.extend(a.1.iter().zip(&b.1).map(|(x, y)| (x.1, y.1)));
    }
    first.rules.len() == second.rules.len()
        && first.name(first.axiom()) == second.name(second.axiom())
}

/// What `read` lacks of the way in which `meant` cuts text into tokens, each as a phrase.
pub(super) fn lexical_losses(meant: &Grammar, read: &Grammar) -> Vec<String> {
    let mut losses = Vec::new();
    let (wanted, found) = (tokens(meant), tokens(read));
    let kept: FxHashSet<_> = found.iter().collect();
    let lost: Vec<_> = wanted.iter().filter(|it| !kept.contains(it)).map(|it| it.0).collect();
    if !lost.is_empty() {
        let more =
            if lost.len() > 6 { format!(" and {} more", lost.len() - 6) } else { String::new() };
        let noun = if lost.len() == 1 { "pattern" } else { "patterns" };
        losses.push(format!("the {noun} of {}{more}", lost[..lost.len().min(6)].join(", ")));
    } else if wanted != found {
        losses.push("which token wins where two match the same text".to_owned());
    }
    if skipped(meant) != skipped(read) {
        losses.push(match skipped(meant).is_empty() {
            true => "that white space is never skipped".to_owned(),
            false => "what is skipped between tokens".to_owned(),
        });
    }
    if meant.lexicon.ignores_case != read.lexicon.ignores_case && !meant.lexicon.by_character {
        losses.push("that case is ignored".to_owned());
    }
    losses
}

/// Each token with its pattern. Keywords come first by name, since they never overlap.
fn tokens(grammar: &Grammar) -> Vec<(&str, String)> {
    let patterns = grammar.lexicon.patterns.iter();
    let mut named: Vec<_> =
        patterns.filter_map(|it| Some((grammar.name(it.token?), &it.hir))).collect();
    let keywords = named.iter().take_while(|(name, hir)| is_either_case(hir, name)).count();
    named[..keywords].sort_by_key(|(name, _)| *name);
    let mut seen = FxHashSet::default();
    let texts = named.into_iter().map(|(name, hir)| (name, normal_text(hir)));
    texts.filter(|token| seen.insert(token.clone())).collect()
}

fn skipped(grammar: &Grammar) -> BTreeSet<String> {
    let skips = grammar.lexicon.patterns.iter().filter(|pattern| pattern.token.is_none());
    let mut texts: BTreeSet<String> = skips.map(|pattern| normal_text(&pattern.hir)).collect();
    if texts.is_empty() && !grammar.lexicon.keeps_white_space {
        texts.insert(r"\s".to_owned());
    }
    texts
}

/// A text that patterns share if they differ only in groups and in how counts are written.
fn normal_text(hir: &Hir) -> String {
    regex_text(&normal(&normal(hir, 2), 0))
}

/// `depth` bounds the counts within counts that are written out.
fn normal(hir: &Hir, depth: u32) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(|part| normal(part, depth)).collect();
    match hir.kind() {
        HirKind::Capture(capture) => normal(&capture.sub, depth),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        &HirKind::Repetition(Repetition { min, max, greedy, ref sub }) => {
            let count = max.unwrap_or(min);
            let writes_out = depth > 0 && (2..=WRITTEN_OUT).contains(&count);
            let body = normal(sub, depth - u32::from(writes_out));
            let repeat = |min, max| {
                Hir::repetition(Repetition { min, max, greedy, sub: Box::new(body.clone()) })
            };
            let copy = |at: u32| match max {
                None if at + 1 == min => repeat(1, None),
                _ => repeat(u32::from(at < min), Some(1)),
            };
            if writes_out { Hir::concat((0..count).map(copy).collect()) } else { repeat(min, max) }
        }
        _ => hir.clone(),
    }
}
