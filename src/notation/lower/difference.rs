//! The difference of two regular expressions, as a regular expression.
//!
//! Both sides become one automaton. The subset construction runs them together, equivalent states
//! are merged, and state elimination writes the result back as an expression.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::characters::{Classes, either_case, only_member, range};
use crate::grammar::{ExprKind, Limits, Span};
use crate::notation::draft::{Atom, Node, Word, Words, only_char};

/// The most states of the deterministic automaton.
const STATES: usize = 1000;

/// What the inlined `left` matches and `right` does not. `None` where that costs more than the
/// budget, or depends on the text of a terminal that is only named.
pub(in crate::notation) fn subtract(
    [left, right]: [&Node; 2],
    span: Span,
    words: &mut Words,
    by_character: bool,
    budget: &mut usize,
) -> Option<Node> {
    // States 1 and 2 are final for the two sides.
    let mut nfa = Nfa {
        words,
        by_character,
        budget,
        arcs: vec![Vec::new(); 3],
        classes: Classes::default(),
        wholes: Vec::new(),
    };
    nfa.add(left, 0, 1)?;
    nfa.add(right, 0, 2)?;
    let partition = nfa.classes.partition().ok()?;
    let (states, overlaps) = nfa.determinize(&partition.members, partition.pieces.len())?;
    let Nfa { wholes, .. } = nfa;
    let mut is_named = false;
    for side in [left, right] {
        side.atoms(&mut |atom, _| is_named |= matches!(atom, Atom::Name(_) | Atom::Prose(_)));
    }
    if !overlaps {
        return (!is_named).then(|| left.clone());
    }
    let label = |letters: &[usize]| {
        let pieces = letters.iter().filter_map(|&letter| partition.pieces.get(letter));
        let mut items = Vec::new();
        if by_character || pieces.clone().any(|piece| only_member(piece).is_none()) {
            let class = ClassUnicode::new(pieces.flat_map(ClassUnicode::iter).copied());
            items.extend((!class.ranges().is_empty()).then(|| Node::class(class, span)));
        } else {
            let spelled = pieces.filter_map(only_member).map(|c| words.intern(&c.to_string()));
            items.extend(spelled.map(|word| Node::atom(Atom::Literal(word), span)));
        }
        let named = letters.iter().filter_map(|letter| letter.checked_sub(partition.pieces.len()));
        items.extend(named.map(|at| Node::atom(wholes[at].1.clone(), span)));
        Node::choice(items, span)
    };
    eliminate(&minimize(states), label, span, budget)
}

#[derive(Clone, Copy)]
enum Label {
    Empty,
    Class(usize),
    Whole(usize),
}

struct Nfa<'a> {
    words: &'a Words,
    by_character: bool,
    budget: &'a mut usize,
    arcs: Vec<Vec<(Label, usize)>>,
    classes: Classes,
    /// The terminals that are not made of characters.
    wholes: Vec<(Word, Atom)>,
}

/// Whether a state is final, and its successor on each letter.
type State = (bool, BTreeMap<usize, usize>);

impl Nfa<'_> {
    fn state(&mut self) -> Option<usize> {
        *self.budget = self.budget.checked_sub(1)?;
        self.arcs.push(Vec::new());
        Some(self.arcs.len() - 1)
    }

    /// Adds paths for `node`. None of them enters `from` or leaves `to`.
    fn add(&mut self, node: &Node, mut from: usize, to: usize) -> Option<()> {
        match &node.kind {
            ExprKind::Empty => {}
            ExprKind::Choice(items) => {
                return items.iter().try_for_each(|item| self.add(item, from, to));
            }
            ExprKind::Sequence(items) => {
                from = items.iter().try_fold(from, |at, item| self.then(at, item))?
            }
            ExprKind::Repeat { body, min, max } => {
                from = (0..*min).try_fold(from, |at, _| self.then(at, body))?;
                for _ in *min..max.unwrap_or(*min) {
                    self.arcs[from].push((Label::Empty, to));
                    from = self.then(from, body)?;
                }
                if max.is_none() {
                    from = self.step(from, Label::Empty)?;
                    let end = self.then(from, body)?;
                    self.arcs[end].push((Label::Empty, from));
                }
            }
            ExprKind::Symbol(atom) => {
                from = self
                    .labels(atom)?
                    .into_iter()
                    .try_fold(from, |at, label| self.step(at, label))?
            }
        }
        self.arcs[from].push((Label::Empty, to));
        Some(())
    }

    fn then(&mut self, from: usize, node: &Node) -> Option<usize> {
        let to = self.state()?;
        self.add(node, from, to).map(|()| to)
    }

    fn step(&mut self, from: usize, label: Label) -> Option<usize> {
        self.state().inspect(|&to| self.arcs[from].push((label, to)))
    }

    fn labels(&mut self, atom: &Atom) -> Option<Vec<Label>> {
        Some(match *atom {
            Atom::Class(ref class) => vec![Label::Class(self.classes.add(class))],
            Atom::Literal(word) | Atom::Caseless(word)
                if self.by_character || only_char(&self.words[word]).is_some() =>
            {
                let class = |c| {
                    if matches!(atom, Atom::Caseless(_)) { either_case(c) } else { range(c, c) }
                };
                self.words[word]
                    .chars()
                    .map(|c| Label::Class(self.classes.add(&class(c))))
                    .collect()
            }
            Atom::Literal(word) | Atom::Caseless(word) | Atom::Name(word) | Atom::Prose(word) => {
                let known = self.wholes.iter().position(|whole| whole.0 == word);
                vec![Label::Whole(known.unwrap_or_else(|| {
                    self.wholes.push((word, atom.clone()));
                    self.wholes.len() - 1
                }))]
            }
            _ => return None,
        })
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut closed = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if closed.insert(state) {
                let empty = self.arcs[state].iter().filter(|arc| matches!(arc.0, Label::Empty));
                pending.extend(empty.map(|arc| arc.1));
            }
        }
        closed
    }

    /// The automaton of the difference, and whether the two sides share a string.
    fn determinize(&mut self, members: &[Vec<usize>], pieces: usize) -> Option<(Vec<State>, bool)> {
        let mut subsets = vec![self.closure(vec![0])];
        let mut ids = FxHashMap::default();
        let (mut states, mut overlaps) = (Vec::new(), false);
        while let Some(subset) = subsets.get(states.len()) {
            let is_final = subset.contains(&1) && !subset.contains(&2);
            overlaps |= subset.contains(&1) && subset.contains(&2);
            let mut moves: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for &(label, to) in subset.iter().flat_map(|&state| &self.arcs[state]) {
                let letters = match label {
                    Label::Empty => &[],
                    Label::Class(class) => members[class].as_slice(),
                    Label::Whole(whole) => &[pieces + whole],
                };
                letters.iter().for_each(|&letter| moves.entry(letter).or_default().push(to));
            }
            let mut arcs = BTreeMap::new();
            for (letter, targets) in moves {
                let target = self.closure(targets);
                *self.budget = self
                    .budget
                    .checked_sub(1 + target.len() / 64)
                    .filter(|_| subsets.len() <= STATES)?;
                let id = ids.entry(target).or_insert_with_key(|target| {
                    subsets.push(target.clone());
                    subsets.len() - 1
                });
                arcs.insert(letter, *id);
            }
            states.push((is_final, arcs));
        }
        Some((states, overlaps))
    }
}

/// Moore's refinement. The initial state stays first.
fn minimize(states: Vec<State>) -> Vec<State> {
    let mut merged: Vec<State> = Vec::new();
    let mut block = vec![0; states.len()];
    loop {
        let (mut ids, mut refined) = (FxHashMap::default(), Vec::new());
        let renamed = states.iter().map(|(is_final, arcs)| {
            let arcs = arcs.iter().map(|(&letter, &to)| (letter, block[to]));
            *ids.entry((*is_final, arcs.collect())).or_insert_with_key(|state: &State| {
                refined.push(state.clone());
                refined.len() - 1
            })
        });
        block = renamed.collect();
        if refined.len() == merged.len() {
            return refined;
        }
        merged = refined;
    }
}

/// An expression with its size and depth.
#[derive(Clone)]
struct Path(Node, usize, usize);

fn eliminate(
    states: &[State],
    mut label: impl FnMut(&[usize]) -> Node,
    span: Span,
    budget: &mut usize,
) -> Option<Node> {
    let (entry, exit) = (states.len(), states.len() + 1);
    let mut out = vec![BTreeMap::<usize, Path>::new(); states.len() + 2];
    let mut into = vec![BTreeSet::new(); states.len() + 2];
    let empty = Path(Node::sequence(Vec::new(), span), 1, 1);
    out[entry].insert(0, empty.clone());
    for (from, (is_final, arcs)) in states.iter().enumerate() {
        let mut letters: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        arcs.iter().for_each(|(&letter, &to)| letters.entry(to).or_default().push(letter));
        out[from].extend(letters.iter().map(|(&to, letters)| (to, Path(label(letters), 1, 2))));
        out[from].extend(is_final.then(|| (exit, empty.clone())));
    }
    for (from, arcs) in out.iter().enumerate() {
        arcs.keys().for_each(|&to| _ = into[to].insert(from));
    }
    let mut left: BTreeSet<usize> = (0..states.len()).collect();
    while let Some(&state) =
        left.iter().rev().min_by_key(|&&state| into[state].len() * out[state].len())
    {
        left.remove(&state);
        let mut leaving = std::mem::take(&mut out[state]);
        let around = leaving
            .remove(&state)
            .map(|Path(node, size, depth)| Path(node.repeat(0, None, span), size + 1, depth + 1));
        leaving.keys().for_each(|&to| _ = into[to].remove(&state));
        for from in std::mem::take(&mut into[state]) {
            let Some(entering) = out[from].remove(&state) else { continue };
            for (&to, onward) in &leaving {
                let parts = [Some(&entering), around.as_ref(), Some(onward)];
                let mut path = join(parts.into_iter().flatten().cloned(), true, span);
                *budget =
                    budget.checked_sub(1 + path.1 / 4).filter(|_| path.2 < Limits::NESTING)?;
                if let Some(other) = out[from].remove(&to) {
                    path = join([other, path].into_iter(), false, span);
                }
                out[from].insert(to, path);
                into[to].insert(from);
            }
        }
    }
    Some(out[entry].remove(&exit).map_or_else(|| Node::choice(Vec::new(), span), |path| path.0))
}

/// A flat sequence or choice of the parts.
fn join(parts: impl Iterator<Item = Path>, is_sequence: bool, span: Span) -> Path {
    let (mut items, mut total, mut deepest) = (Vec::new(), 0, 0);
    for Path(node, size, depth) in parts {
        total += size;
        match (node.kind, is_sequence) {
            (ExprKind::Empty, true) => {}
            (ExprKind::Sequence(inner), true) | (ExprKind::Choice(inner), false) => {
                items.extend(inner);
                deepest = deepest.max(depth);
            }
            (kind, _) => {
                items.push(Node { kind, span });
                deepest = deepest.max(depth + 1);
            }
        }
    }
    let node = if is_sequence { Node::sequence(items, span) } else { Node::choice(items, span) };
    Path(node, total, deepest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_node(random: &mut fastrand::Rng, words: &mut Words, depth: usize) -> Node {
        let span = Span::default();
        let kind = if depth == 0 { random.u8(..2) } else { random.u8(1..6) };
        if kind < 2 {
            let word = words.intern(["a", "b", "ab", "cb"][random.usize(..4)]);
            return if kind == 0 {
                Node::class(range('a', 'c'), span)
            } else {
                Node::atom(Atom::Literal(word), span)
            };
        }
        let mut items: Vec<_> = (0..2).map(|_| random_node(random, words, depth - 1)).collect();
        match kind {
            2 => Node::sequence(items, span),
            3 => Node::choice(items, span),
            _ => items.remove(0).repeat(random.u32(..2), random.bool().then_some(2), span),
        }
    }

    /// The offsets at which a match of `node` that starts at one of `starts` can end.
    fn ends(node: &Node, words: &Words, text: &str, starts: &BTreeSet<usize>) -> BTreeSet<usize> {
        let step = |test: &dyn Fn(&str) -> Option<usize>| {
            starts.iter().filter_map(|&at| Some(at + test(&text[at..])?)).collect()
        };
        match &node.kind {
            ExprKind::Empty => starts.clone(),
            ExprKind::Symbol(Atom::Class(class)) => step(&|rest| {
                rest.starts_with(|c| crate::notation::lower::characters::contains(class, c))
                    .then_some(1)
            }),
            ExprKind::Symbol(Atom::Literal(word)) => {
                step(&|rest| rest.starts_with(&words[*word]).then(|| words[*word].len()))
            }
            ExprKind::Symbol(_) => unreachable!(),
            ExprKind::Sequence(items) => {
                items.iter().fold(starts.clone(), |at, item| ends(item, words, text, &at))
            }
            ExprKind::Choice(items) => {
                items.iter().flat_map(|item| ends(item, words, text, starts)).collect()
            }
            ExprKind::Repeat { body, min, max } => {
                let rounds = std::iter::successors(Some(starts.clone()), |at| {
                    (!at.is_empty()).then(|| ends(body, words, text, at))
                });
                rounds.take(max.unwrap_or(5) as usize + 1).skip(*min as usize).flatten().collect()
            }
        }
    }

    #[test]
    fn a_difference_matches_what_only_its_left_side_does() {
        let (mut random, mut words) = (fastrand::Rng::with_seed(3), Words::default());
        let mut texts = vec![String::new()];
        for at in 0..40 {
            texts.extend(['a', 'b', 'c'].map(|c| format!("{}{c}", texts[at])));
        }
        for _ in 0..150 {
            let [left, right] = [0, 1].map(|_| random_node(&mut random, &mut words, 3));
            let result =
                subtract([&left, &right], Span::default(), &mut words, true, &mut 100_000).unwrap();
            for text in &texts {
                let matches = |node| ends(node, &words, text, &[0].into()).contains(&text.len());
                assert_eq!(matches(&result), matches(&left) && !matches(&right), "{text}");
            }
        }
    }
}
