//! Which rules of a draft call which.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::ExprKind;
use crate::notation::draft::{Atom, Definition, Node, Word};

pub(in crate::notation) type Names = FxHashSet<Word>;

/// The alternatives of each name, from all its definitions.
pub(in crate::notation) type Bodies<'a> = FxHashMap<Word, Vec<&'a Node>>;

pub(in crate::notation) fn bodies(definitions: &[Definition]) -> Bodies<'_> {
    let mut bodies = Bodies::default();
    for definition in definitions {
        bodies.entry(definition.name).or_default().extend(&definition.alternatives);
    }
    bodies
}

/// The names that these rules define.
pub(in crate::notation) fn defined(rules: &[Definition]) -> Names {
    rules.iter().map(|rule| rule.name).collect()
}

/// The names that a rule mentions, in order.
pub(in crate::notation) fn calls(rule: &Definition) -> Vec<Word> {
    let mut calls = Vec::new();
    rule.atoms(|atom, _| calls.extend(atom.name()));
    calls
}

/// The atom that is the whole body of a rule.
pub(in crate::notation) fn only_atom(rule: &Definition) -> Option<&Atom> {
    match rule.alternatives.as_slice() {
        [Node { kind: ExprKind::Symbol(atom), .. }] => Some(atom),
        _ => None,
    }
}

/// The names that `roots` lead to, themselves included.
pub(in crate::notation) fn reachable(
    rules: &[Definition],
    roots: impl IntoIterator<Item = Word>,
) -> Names {
    search(arcs(rules), roots)
}

/// The names that lead to `targets`, themselves included.
pub(super) fn reaching(rules: &[Definition], targets: impl IntoIterator<Item = Word>) -> Names {
    search(arcs(rules).map(|(caller, callee)| (callee, caller)), targets)
}

/// Removes each of the `helpers` that no other rule leads to.
pub(in crate::notation) fn drop_unused(rules: &mut Vec<Definition>, helpers: &Names) {
    let others = rules.iter().map(|rule| rule.name).filter(|name| !helpers.contains(name));
    let kept = reachable(rules, others);
    rules.retain(|rule| kept.contains(&rule.name));
}

fn arcs(rules: &[Definition]) -> impl Iterator<Item = (Word, Word)> {
    rules.iter().flat_map(|rule| calls(rule).into_iter().map(|callee| (rule.name, callee)))
}

fn search(
    arcs: impl Iterator<Item = (Word, Word)>,
    roots: impl IntoIterator<Item = Word>,
) -> Names {
    // Node 0 stands above all the roots, and node `n + 1` is word `n`.
    let mut graph = DiGraph::<(), ()>::new();
    let top = graph.add_node(());
    let node = |word: Word| NodeIndex::new(word.index() + 1);
    graph.extend_with_edges(roots.into_iter().map(|root| (top, node(root))));
    graph.extend_with_edges(arcs.map(|(from, to)| (node(from), node(to))));
    Dfs::new(&graph, top).iter(&graph).skip(1).map(|node| Word::new(node.index() - 1)).collect()
}

/// The end of an alternative at which a rule calls itself.
pub(super) enum Side {
    Left,
    Right,
}

/// If an alternative of rule `name` starts or ends with a call of that rule, the rest of it.
/// Such recursion is only a loop.
pub(super) fn loop_body(name: Word, alternative: &Node) -> Option<(Side, &[Node])> {
    let is_call =
        |node: &Node| matches!(node.kind, ExprKind::Symbol(Atom::Name(word)) if word == name);
    let ExprKind::Sequence(items) = &alternative.kind else { return None };
    match items.as_slice() {
        [first, rest @ ..] if is_call(first) => Some((Side::Left, rest)),
        [rest @ .., last] if is_call(last) => Some((Side::Right, rest)),
        _ => None,
    }
}

/// The rules whose terminals all pass `test`, and that call only such rules, with no recursion
/// but loops. Each is a regular expression once its calls are inlined.
///
/// This is Kahn's topological sort. A rule waits for each call that it makes, and for ever for a
/// terminal that fails, so the rules on a cycle and those above them are never released.
pub(super) fn regular_rules(bodies: &Bodies, test: impl Fn(&Atom) -> bool) -> Names {
    let mut callers: FxHashMap<Word, Vec<Word>> = FxHashMap::default();
    let mut waits: FxHashMap<Word, usize> = FxHashMap::default();
    for (&name, alternatives) in bodies {
        let count = waits.entry(name).or_default();
        for &alternative in alternatives {
            let whole = std::slice::from_ref(alternative);
            for item in loop_body(name, alternative).map_or(whole, |(_, rest)| rest) {
                item.atoms(&mut |atom, _| match atom {
                    Atom::Name(callee) if bodies.contains_key(callee) => {
                        callers.entry(*callee).or_default().push(name);
                        *count += 1;
                    }
                    _ if !test(atom) => *count += 1,
                    _ => {}
                });
            }
        }
    }
    let mut ready: Vec<Word> = bodies.keys().copied().filter(|name| waits[name] == 0).collect();
    let mut regular = Names::default();
    while let Some(name) = ready.pop() {
        regular.insert(name);
        for caller in callers.remove(&name).unwrap_or_default() {
            let count = waits.get_mut(&caller).expect("every caller is a rule");
            *count -= 1;
            if *count == 0 {
                ready.push(caller);
            }
        }
    }
    regular
}
