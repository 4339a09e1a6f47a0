//! Character classes as terminals: overlapping classes are cut into disjoint pieces.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::grammar::Diagnostic;

/// The most memberships of a run of characters in a class. Real grammars have a few thousand.
const MEMBERSHIPS: usize = 4_000_000;

/// Holds every character that has another case.
static CASED: LazyLock<ClassUnicode> =
    LazyLock::new(|| match regex_syntax::parse(r"\p{Cased}").map(Hir::into_kind) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => range('\0', char::MAX),
    });

pub(in crate::notation) fn range(low: char, high: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(low, high)])
}

/// A character in both of its cases.
pub(in crate::notation) fn either_case(c: char) -> ClassUnicode {
    with_both_cases(&range(c, c))
}

/// A class with the other case of each member. ASCII stays ASCII, so that `k` is not the Kelvin sign.
pub(in crate::notation) fn with_both_cases(class: &ClassUnicode) -> ClassUnicode {
    let ascii = range('\0', '\x7F');
    let mut within = class.clone();
    within.intersect(&ascii);
    within.case_fold_simple();
    within.intersect(&ascii);
    let mut beyond = class.clone();
    beyond.difference(&ascii);
    if !beyond.ranges().is_empty() {
        within.union(&beyond);
        // Folding takes a step for each member, and a negated class has a million.
        beyond.intersect(&CASED);
        beyond.case_fold_simple();
        beyond.difference(&ascii);
        within.union(&beyond);
    }
    within
}

/// A pattern for `text` in either case.
pub(in crate::notation) fn caseless(text: &str) -> Hir {
    Hir::concat(text.chars().map(|c| Hir::class(Class::Unicode(either_case(c)))).collect())
}

pub(in crate::notation) fn contains(class: &ClassUnicode, c: char) -> bool {
    class.iter().any(|range| (range.start()..=range.end()).contains(&c))
}

/// The character of a class that has just one.
pub(in crate::notation) fn only_member(class: &ClassUnicode) -> Option<char> {
    match class.ranges() {
        [range] if range.start() == range.end() => Some(range.start()),
        _ => None,
    }
}

/// The distinct classes of a grammar.
#[derive(Default)]
pub(in crate::notation) struct Classes {
    ids: FxHashMap<Vec<(char, char)>, usize>,
    classes: Vec<ClassUnicode>,
}

/// The coarsest disjoint pieces of which each class is a union.
pub(in crate::notation) struct Partition {
    /// In the order of their first characters.
    pub pieces: Vec<ClassUnicode>,
    /// The pieces of each class.
    pub members: Vec<Vec<usize>>,
}

impl Classes {
    /// The number of this class, the same each time.
    pub fn add(&mut self, class: &ClassUnicode) -> usize {
        let key = class.iter().map(|range| (range.start(), range.end())).collect();
        *self.ids.entry(key).or_insert_with(|| {
            self.classes.push(class.clone());
            self.classes.len() - 1
        })
    }

    /// Cuts the alphabet at both ends of every range. No class then divides the run of characters
    /// between two cuts, and the runs that the same classes hold make one piece.
    pub fn partition(&self) -> Result<Partition, Diagnostic> {
        let cuts = self.cuts();
        let mut members = vec![Vec::new(); self.classes.len()];
        let mut pieces: Vec<Vec<ClassUnicodeRange>> = Vec::new();
        let mut piece_of = FxHashMap::default();
        for (run, owners) in self.owners(&cuts)?.into_iter().enumerate() {
            if owners.is_empty() {
                continue;
            }
            let piece = *piece_of.entry(owners).or_insert_with_key(|owners| {
                for &class in owners {
                    members[class as usize].push(pieces.len());
                }
                pieces.push(Vec::new());
                pieces.len() - 1
            });
            let last = cuts.get(run + 1).and_then(|&next| ('\0'..next).next_back());
            pieces[piece].push(ClassUnicodeRange::new(cuts[run], last.unwrap_or(char::MAX)));
        }
        Ok(Partition { pieces: pieces.into_iter().map(ClassUnicode::new).collect(), members })
    }

    /// The first character of each run, in order.
    fn cuts(&self) -> Vec<char> {
        let mut cuts = Vec::new();
        for range in self.classes.iter().flat_map(ClassUnicode::iter) {
            cuts.push(range.start());
            if let Some(next) = (range.end()..=char::MAX).nth(1) {
                cuts.push(next);
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }

    /// For each run, the classes that hold it.
    fn owners(&self, cuts: &[char]) -> Result<Vec<Vec<u32>>, Diagnostic> {
        let mut owners = vec![Vec::new(); cuts.len()];
        let mut memberships = 0;
        for (id, class) in self.classes.iter().enumerate() {
            for range in class.iter() {
                let first = cuts.partition_point(|&cut| cut < range.start());
                let end = cuts.partition_point(|&cut| cut <= range.end());
                memberships += end - first;
                for run in &mut owners[first..end] {
                    run.push(id as u32);
                }
            }
            if memberships > MEMBERSHIPS {
                return Err(Diagnostic::limit(format!(
                    "the character classes overlap in more than the limit of {MEMBERSHIPS} pieces"
                )));
            }
        }
        Ok(owners)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_cased_characters_have_another_case() {
        let mut others = CASED.clone();
        others.negate();
        for &run in others.ranges() {
            // A run alone cannot hide that its members fold to those of another.
            let run = ClassUnicode::new([run]);
            let mut folded = run.clone();
            folded.case_fold_simple();
            assert_eq!(folded, run);
        }
    }

    #[test]
    fn characters_share_a_piece_exactly_when_the_same_classes_hold_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut classes = Classes::default();
            for _ in 0..4 {
                let mut class = range(random.char('a'..='m'), random.char('a'..='m'));
                if random.bool() {
                    class.negate();
                }
                classes.add(&class);
            }
            let Partition { pieces, members } = classes.partition().unwrap();
            let piece = |c| pieces.iter().position(|piece| contains(piece, c));
            let owners =
                |c| classes.classes.iter().map(|class| contains(class, c)).collect::<Vec<_>>();
            for (a, b) in ('`'..='n').flat_map(|a| ('`'..='n').map(move |b| (a, b))) {
                assert_eq!(piece(a) == piece(b), owners(a) == owners(b));
            }
            for (class, members) in classes.classes.iter().zip(members) {
                assert_eq!(
                    &ClassUnicode::new(members.iter().flat_map(|&at| pieces[at].iter().copied())),
                    class
                );
            }
        }
    }
}
