//! The difference of two regular expressions, as a regular expression.
//!
//! Both sides become one automaton, in which each has a final state of its own. The subset
//! construction runs them together, and a subset is final if only the left side accepts in it.
//! After minimization, state elimination writes the result back as an expression.

use std::collections::BTreeMap;

use regex_syntax::hir::ClassUnicode;

use super::characters::{Classes, Partition, either_case, only_member, range};
use crate::automata::{
    ACCEPT, ArcOrder, Determinizer, Dfa, Minimizer, Nfa, PathGraph, Paths, START,
};
use crate::grammar::{Expr, ExprKind, Limits, Span};
use crate::notation::draft::{Atom, Node, Word, Words, only_char};

/// The most states of the deterministic automaton, and the most arcs of the other.
const MOST_STATES: usize = 1000;
const MOST_ARCS: usize = 1_000_000;
/// How many arcs, looked at once, cost one unit of the budget.
const ARCS_PER_UNIT: usize = 64;

/// What the inlined `left` matches and `right` does not. `None` where that costs more than the
/// budget, or depends on the text of a terminal that is only named.
pub(in crate::notation) fn subtract(
    sides: [&Node; 2],
    span: Span,
    words: &mut Words,
    by_character: bool,
    budget: &mut usize,
) -> Option<Node> {
    let mut alphabet = Alphabet::new(sides, words, by_character)?;
    let nfa = both_sides(sides, &mut alphabet, words, budget)?;
    let right_accept = ACCEPT + 1;
    let mut overlaps = false;
    let mut determinizer = Determinizer::default();
    let mut paid_arcs = 0;
    let subsets = determinizer.run(&nfa, ArcOrder::FirstMention, |subset| {
        let cost = subset.arc_count - paid_arcs + subset.steps / ARCS_PER_UNIT;
        paid_arcs = subset.arc_count;
        if spend(budget, cost).is_none() || subset.state_count > MOST_STATES {
            return Err(());
        }
        overlaps |= subset.accepts() && subset.contains(right_accept);
        Ok(subset.accepts() && !subset.contains(right_accept))
    });
    let subsets = subsets.ok()?;
    if !overlaps {
        return (!alphabet.has_names).then(|| sides[0].clone());
    }
    let mut minimal = Dfa::default();
    Minimizer::default().minimize(subsets, nfa.symbols(), &mut minimal);
    write_back(&minimal, |letters| alphabet.any_of(letters, words, span), span, budget)
}

fn spend(budget: &mut usize, units: usize) -> Option<()> {
    *budget = budget.checked_sub(units)?;
    Some(())
}

/// The automaton that accepts the left side in [`ACCEPT`], and the right side in the next state.
fn both_sides(
    [left, right]: [&Node; 2],
    alphabet: &mut Alphabet,
    words: &Words,
    budget: &mut usize,
) -> Option<Nfa<Letter>> {
    let mut nfa = Nfa::new();
    nfa.reset(MOST_ARCS.min(budget.saturating_mul(ARCS_PER_UNIT)));
    for letter in 0..alphabet.partition.pieces.len() + alphabet.wholes.len() {
        nfa.label(letter);
    }
    let right_accept = nfa.add_states(1);
    let mut is_built = true;
    for (side, end) in [(left, ACCEPT), (right, right_accept)] {
        let spelled = alphabet.spell(side, words, budget)?;
        is_built &= nfa.connect(&spelled, START, end).is_ok();
    }
    let cost = nfa.state_count() + nfa.arc_count() / ARCS_PER_UNIT;
    *budget = budget.saturating_sub(cost);
    (is_built && *budget > 0).then_some(nfa)
}

/// A symbol of the automaton: a piece of the character classes or, after those, a whole terminal.
type Letter = usize;

struct Alphabet {
    by_character: bool,
    classes: Classes,
    partition: Partition,
    /// The terminals that are not made of characters.
    wholes: Vec<(Word, Atom)>,
    /// Whether a terminal is only named or described, so that its text is unknown.
    has_names: bool,
}

/// How the automaton reads an atom.
enum Reading {
    /// One character from each class in turn.
    Characters(Vec<ClassUnicode>),
    Whole(Word),
}

fn reading(atom: &Atom, words: &Words, by_character: bool) -> Option<Reading> {
    let is_spelled = |word: Word| by_character || only_char(&words[word]).is_some();
    Some(match *atom {
        Atom::Class(ref class) => Reading::Characters(vec![(**class).clone()]),
        Atom::Literal(word) if is_spelled(word) => {
            Reading::Characters(words[word].chars().map(|c| range(c, c)).collect())
        }
        Atom::Caseless(word) if is_spelled(word) => {
            Reading::Characters(words[word].chars().map(either_case).collect())
        }
        Atom::Literal(word) | Atom::Caseless(word) | Atom::Name(word) | Atom::Prose(word) => {
            Reading::Whole(word)
        }
        _ => return None,
    })
}

impl Alphabet {
    fn new(sides: [&Node; 2], words: &Words, by_character: bool) -> Option<Self> {
        let mut atoms = Vec::new();
        for side in sides {
            side.atoms(&mut |atom, _| atoms.push(atom));
        }
        let mut classes = Classes::default();
        let mut wholes: Vec<(Word, Atom)> = Vec::new();
        for &atom in &atoms {
            match reading(atom, words, by_character)? {
                Reading::Characters(characters) => {
                    for class in &characters {
                        classes.add(class);
                    }
                }
                Reading::Whole(word) if wholes.iter().any(|known| known.0 == word) => {}
                Reading::Whole(word) => wholes.push((word, atom.clone())),
            }
        }
        let has_names = atoms.iter().any(|atom| matches!(atom, Atom::Name(_) | Atom::Prose(_)));
        let partition = classes.partition().ok()?;
        Some(Self { by_character, classes, partition, wholes, has_names })
    }

    /// The same expression over letters.
    fn spell(&mut self, node: &Node, words: &Words, budget: &mut usize) -> Option<Expr<Letter>> {
        let mut parts = Vec::new();
        for child in node.children() {
            parts.push(self.spell(child, words, budget)?);
        }
        let kind = match node.kind {
            ExprKind::Empty | ExprKind::Sequence(_) => ExprKind::Sequence(parts),
            ExprKind::Choice(_) => ExprKind::Choice(parts),
            ExprKind::Repeat { min, max, .. } => {
                ExprKind::Repeat { body: Box::new(parts.pop()?), min, max }
            }
            ExprKind::Symbol(ref atom) => self.spell_atom(atom, words, budget)?,
        };
        Some(Expr { kind, span: node.span })
    }

    fn spell_atom(
        &mut self,
        atom: &Atom,
        words: &Words,
        budget: &mut usize,
    ) -> Option<ExprKind<Letter>> {
        let unplaced = |kind| Expr { kind, span: Span::default() };
        match reading(atom, words, self.by_character)? {
            Reading::Whole(word) => {
                let index = self.wholes.iter().position(|known| known.0 == word)?;
                Some(ExprKind::Symbol(self.partition.pieces.len() + index))
            }
            Reading::Characters(classes) => {
                let mut items = Vec::new();
                for class in &classes {
                    let pieces = &self.partition.members[self.classes.add(class)];
                    spend(budget, pieces.len() / 16)?;
                    let options = pieces.iter().map(|&piece| unplaced(ExprKind::Symbol(piece)));
                    items.push(unplaced(ExprKind::Choice(options.collect())));
                }
                Some(ExprKind::Sequence(items))
            }
        }
    }

    /// The expression that matches any one of `letters`.
    fn any_of(&self, letters: &[Letter], words: &mut Words, span: Span) -> Node {
        let piece_count = self.partition.pieces.len();
        let pieces = letters.iter().filter_map(|&letter| self.partition.pieces.get(letter));
        let mut options = Vec::new();
        if self.by_character || pieces.clone().any(|piece| only_member(piece).is_none()) {
            let class = ClassUnicode::new(pieces.flat_map(ClassUnicode::iter).copied());
            if !class.ranges().is_empty() {
                options.push(Node::class(class, span));
            }
        } else {
            for character in pieces.filter_map(only_member) {
                options.push(Node::atom(Atom::Literal(words.intern(&character.to_string())), span));
            }
        }
        for whole in letters.iter().filter_map(|letter| letter.checked_sub(piece_count)) {
            options.push(Node::atom(self.wholes[whole].1.clone(), span));
        }
        Node::choice(options, span)
    }
}

/// An expression that knows how large it is, so that its growth can be charged and bounded.
#[derive(Clone)]
struct Measured {
    node: Node,
    size: usize,
    depth: usize,
}

impl Paths for Measured {
    type Path = Self;

    fn with(known: Option<Self>, path: Self) -> Self {
        match known {
            Some(known) => Self::join(Joint::Choice, vec![known, path]),
            None => path,
        }
    }
}

#[derive(Clone, Copy)]
enum Joint {
    Sequence,
    Choice,
}

impl Measured {
    fn star(self) -> Self {
        let span = self.node.span;
        Self { node: self.node.repeat(0, None, span), size: self.size + 1, depth: self.depth + 1 }
    }

    /// One flat sequence or choice of `parts`, which must not be empty.
    fn join(joint: Joint, parts: Vec<Self>) -> Self {
        let span = parts[0].node.span;
        let size = parts.iter().map(|part| part.size).sum();
        let mut items = Vec::new();
        let mut depth = 0;
        for part in parts {
            match (joint, part.node.kind) {
                (Joint::Sequence, ExprKind::Empty) => {}
                (Joint::Sequence, ExprKind::Sequence(inner))
                | (Joint::Choice, ExprKind::Choice(inner)) => {
                    items.extend(inner);
                    depth = depth.max(part.depth);
                }
                (_, kind) => {
                    items.push(Node { kind, span });
                    depth = depth.max(part.depth + 1);
                }
            }
        }
        let node = match joint {
            Joint::Sequence => Node::sequence(items, span),
            Joint::Choice => Node::choice(items, span),
        };
        Self { node, size, depth }
    }
}

fn write_back(
    dfa: &Dfa<Letter>,
    mut any_of: impl FnMut(&[Letter]) -> Node,
    span: Span,
    budget: &mut usize,
) -> Option<Node> {
    let empty = Measured { node: Node::sequence(Vec::new(), span), size: 1, depth: 1 };
    let mut graph = PathGraph::<Measured>::new(dfa.state_count());
    graph.add(graph.entry(), empty.clone(), 0);
    for from in dfa.states() {
        let mut letters_to: BTreeMap<usize, Vec<Letter>> = BTreeMap::new();
        for &(letter, to) in dfa.arcs_of(from) {
            letters_to.entry(to).or_default().push(letter);
        }
        for (to, letters) in letters_to {
            graph.add(from, Measured { node: any_of(&letters), size: 1, depth: 2 }, to);
        }
        if dfa.is_final(from) {
            graph.add(from, empty.clone(), graph.exit());
        }
    }
    while let Some(state) = graph.cheapest(|it| graph.entering(it).len() * graph.leaving(it).len())
    {
        graph.eliminate(state, |route| {
            let mut parts = vec![route.before.clone()];
            if let Some(turn) = route.turn {
                parts.push(turn.clone().star());
            }
            parts.push(route.after.clone());
            let path = Measured::join(Joint::Sequence, parts);
            spend(budget, 1 + path.size / 4)?;
            (path.depth < Limits::NESTING).then_some([path])
        })?;
    }
    Some(graph.into_result().map_or_else(|| Node::choice(Vec::new(), span), |path| path.node))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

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
        let mut random = fastrand::Rng::with_seed(3);
        let mut words = Words::default();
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
