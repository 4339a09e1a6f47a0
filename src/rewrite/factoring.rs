//! Factoring of terms: what several options begin or end with is written once.
//!
//! The options of a choice are grouped by their first item, or by their last. Each group becomes
//! its longest common part beside the choice of the remainders, which is factored in turn.

use rustc_hash::FxHashMap;

use super::term::{Shape, Term};

/// Common parts within common parts. Each adds a pair of brackets.
const DEEPEST: usize = 60;

/// The term with the common prefixes of each choice in it written once.
pub(super) fn factor_prefixes(term: &Term) -> Term {
    let term = term.with_parts(term.parts().iter().map(factor_prefixes).collect());
    match term.shape() {
        Shape::Choice(_) => at_front(&term, DEEPEST),
        _ => term,
    }
}

/// The options of `term`, with their common prefixes and then their common endings written once.
pub(super) fn factor_both_ends(term: &Term) -> Term {
    at_both_ends(term, DEEPEST)
}

fn at_front(term: &Term, depth: usize) -> Term {
    factor(term, End::Front, depth, at_front)
}

fn at_both_ends(term: &Term, depth: usize) -> Term {
    let term = factor(term, End::Front, depth, at_both_ends);
    factor(&term, End::Back, depth, at_both_ends)
}

/// Factors at one end, and leaves each choice of remainders to `factor_inner`.
fn factor(term: &Term, end: End, depth: usize, factor_inner: fn(&Term, usize) -> Term) -> Term {
    let options = term.options();
    if options.len() < 2 || depth == 0 {
        return term.clone();
    }
    let mut factored = Vec::new();
    for mut group in end.groups(options) {
        if group.len() == 1 {
            factored.append(&mut group);
            continue;
        }
        let length = end.common_length(&group);
        let (common, _) = end.cut(&group[0], length);
        let remainders = Term::choice(group.iter().map(|option| end.cut(option, length).1));
        let remainders = factor_inner(&remainders, depth - 1);
        factored.push(match end {
            End::Front => common.then(remainders),
            End::Back => remainders.then(common),
        });
    }
    Term::choice(factored)
}

#[derive(Clone, Copy)]
enum End {
    Front,
    Back,
}

impl End {
    /// The item that stands `distance` places from this end.
    fn item(self, option: &Term, distance: usize) -> Option<&Term> {
        match self {
            Self::Front => option.items().get(distance),
            Self::Back => option.items().iter().nth_back(distance),
        }
    }

    /// The options that have the same item at this end, in the order of each group's first.
    fn groups(self, options: Vec<Term>) -> Vec<Vec<Term>> {
        let mut groups: Vec<Vec<Term>> = Vec::new();
        let mut group_of = FxHashMap::default();
        for option in options {
            let group = *group_of.entry(self.item(&option, 0).cloned()).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(option);
        }
        groups
    }

    fn common_length(self, group: &[Term]) -> usize {
        let is_common = |&distance: &usize| {
            let first = self.item(&group[0], distance);
            first.is_some() && group.iter().all(|option| self.item(option, distance) == first)
        };
        (0..).take_while(is_common).count()
    }

    /// The `length` items at this end, and the remainder.
    fn cut(self, option: &Term, length: usize) -> (Term, Term) {
        let items = option.items();
        let (near, far) = match self {
            Self::Front => (&items[..length], &items[length..]),
            Self::Back => (&items[items.len() - length..], &items[..items.len() - length]),
        };
        (Term::of_items(near), Term::of_items(far))
    }
}
