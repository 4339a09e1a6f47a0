//! Whether two grammars have the same language.
//!
//! That is undecidable, so there are three answers: a sentence that only one grammar has, a proof,
//! or the length up to which there is no difference. Most wrong answers to an exercise differ in a
//! short sentence, so a short search comes first, then the proofs, and then a longer search.

mod alphabet;
#[cfg(test)]
mod tests;
mod walk;

use crate::analysis::Analysis;
use crate::analysis::equivalence::{self, Proof};
use crate::analysis::explain::sentences;
use crate::grammar::{Budget, Error, TerminalId};
use crate::parse::{Tree, trees_of};
pub(crate) use alphabet::sample_character;
pub(crate) use walk::Rejection;
use walk::{Ending, Walker};

/// The work of a comparison, and what it gets more for each state of the two grammars.
const USUAL_WORK: u64 = 20_000_000;
const WORK_PER_STATE: u64 = 20_000;
const MOST_USUAL_WORK: u64 = 100_000_000;
/// The random sentences of each length, and those lengths beyond the shortest sentence's.
const RANDOM_SENTENCES: usize = 200;
const RANDOM_LENGTHS: [u64; 3] = [12, 30, 80];
/// The longest sentence whose tree is built. That can take cubic time.
const LONGEST_WITH_TREE: usize = 300;

pub(crate) struct Comparison {
    /// The two grammars over common terminals, to which the sentences and trees refer.
    pub sides: [Analysis; 2],
    pub verdict: Verdict,
}

pub(crate) enum Verdict {
    Same(Proof),
    /// For each grammar, a sentence that only it has. There is at least one.
    Different([Option<Witness>; 2]),
    /// They agree on every string that is shorter than this.
    Undecided {
        agree_below: u64,
    },
}

impl Verdict {
    /// Whether the languages are the same, if that is known.
    pub fn answer(&self) -> Option<bool> {
        match self {
            Self::Same(_) => Some(true),
            Self::Different(_) => Some(false),
            Self::Undecided { .. } => None,
        }
    }
}

/// A sentence of one grammar that the other does not have.
pub(crate) struct Witness {
    pub sentence: Vec<TerminalId>,
    /// Whether it is certain that no shorter one exists.
    pub is_shortest: bool,
    pub tree: Option<Tree>,
    pub rejection: Rejection,
}

/// The work that comparing these grammars gets by default.
pub(crate) fn usual_work(sides: [&Analysis; 2]) -> u64 {
    let states: usize = sides.iter().map(|side| side.network().state_count()).sum();
    (USUAL_WORK + states as u64 * WORK_PER_STATE).min(MOST_USUAL_WORK)
}

pub(crate) fn compare(sides: [&Analysis; 2], budget: &mut Budget) -> Result<Comparison, Error> {
    let sides = alphabet::align(sides, budget)?;
    let verdict = judge(sides.each_ref(), budget);
    Ok(Comparison { sides, verdict })
}

fn judge(sides: [&Analysis; 2], budget: &mut Budget) -> Verdict {
    if equivalence::is_renaming(sides, budget) {
        return Verdict::Same(Proof::Renaming);
    }
    let measured = sides.map(sentences::input_lengths);
    let lengths = [0, 1].map(|side| measured[side].as_ref().unwrap_or(&sides[side].shortest));
    let mut search =
        Search { sides, walker: Walker::new(sides, lengths), findings: Default::default() };
    let whole = budget.left();
    search.walk(None, whole / 400, budget);
    search.walk(Some(1), whole / 40, budget);
    if !search.has_found() {
        let proof = budget.within(whole / 3 * 2, |budget| equivalence::prove(sides, budget));
        if let Some(proof) = proof {
            return Verdict::Same(proof);
        }
    }
    // Once the verdict is certain, the other direction is worth less work.
    let share = if search.has_found() { whole / 100 } else { whole / 40 };
    search.walk(Some(2), share, budget);
    search.draw(share, budget);
    search.walk(None, if search.has_found() { share * 2 } else { budget.left() / 2 }, budget);
    search.into_verdict()
}

/// What is known of the sentences that only one grammar has.
#[derive(Default)]
struct Finding {
    /// The shortest that was found.
    sentence: Option<Vec<TerminalId>>,
    /// There is none shorter than this. `u64::MAX` if there is none at all.
    none_below: u64,
}

impl Finding {
    fn offer(&mut self, sentence: Vec<TerminalId>) {
        if self.sentence.as_ref().is_none_or(|known| sentence.len() < known.len()) {
            self.sentence = Some(sentence);
        }
    }

    /// Whether more searching can change nothing.
    fn is_settled(&self) -> bool {
        self.none_below >= self.sentence.as_ref().map_or(u64::MAX, |it| it.len() as u64)
    }
}

struct Search<'a> {
    sides: [&'a Analysis; 2],
    walker: Walker<'a>,
    findings: [Finding; 2],
}

impl Search<'_> {
    fn has_found(&self) -> bool {
        self.findings.iter().any(|finding| finding.sentence.is_some())
    }

    /// Walks in each direction that is not settled, with `quota` for each.
    fn walk(&mut self, skim: Option<u8>, quota: u64, budget: &mut Budget) {
        for (side, finding) in self.findings.iter_mut().enumerate() {
            if finding.is_settled() {
                continue;
            }
            let ending = budget.within(quota, |budget| self.walker.search(side, skim, budget));
            if skim.is_none() {
                finding.none_below = finding.none_below.max(match &ending {
                    Ending::Found(sentence) => sentence.len() as u64,
                    Ending::Exhausted => u64::MAX,
                    Ending::StoppedAt(length) => (*length).min(u64::MAX - 1),
                });
            }
            if let Ending::Found(sentence) = ending {
                finding.offer(sentence);
            }
        }
    }

    /// Tries random sentences in each direction in which none is known.
    fn draw(&mut self, quota: u64, budget: &mut Budget) {
        for (side, finding) in self.findings.iter_mut().enumerate() {
            let own = self.sides[side];
            let least = own.shortest.length(own.network().start()).unwrap_or(0);
            for spare in RANDOM_LENGTHS {
                if finding.is_settled() || finding.sentence.is_some() || least > quota / 1000 {
                    break;
                }
                let longest = Some(least + spare);
                let mut drawn = sentences::random(own, RANDOM_SENTENCES, longest, 1, budget).list;
                drawn.sort_by_key(Vec::len);
                budget.within(quota / RANDOM_LENGTHS.len() as u64, |budget| {
                    for sentence in drawn {
                        match self.walker.rejection(1 - side, &sentence, budget) {
                            Ok(None) => {}
                            Ok(Some(_)) => return finding.offer(sentence),
                            Err(_) => return,
                        }
                    }
                });
            }
        }
    }

    fn into_verdict(mut self) -> Verdict {
        let witnesses = [0, 1].map(|side| self.witness(side));
        let agree_below = self.findings[0].none_below.min(self.findings[1].none_below);
        match witnesses {
            // The walks have been through the whole product of two finite automata.
            [None, None] if agree_below == u64::MAX => Verdict::Same(Proof::Regular),
            [None, None] => Verdict::Undecided { agree_below },
            witnesses => Verdict::Different(witnesses),
        }
    }

    fn witness(&mut self, side: usize) -> Option<Witness> {
        let finding = &self.findings[side];
        let sentence = finding.sentence.clone()?;
        // The search has paid for these same steps.
        let rejection =
            self.walker.rejection(1 - side, &sentence, &mut Budget::unlimited()).ok()??;
        let mut tree = None;
        if sentence.len() <= LONGEST_WITH_TREE {
            tree = trees_of(self.sides[side], &sentence, 1).pop();
        }
        Some(Witness { is_shortest: finding.is_settled(), sentence, tree, rejection })
    }
}
