//! Proofs by induction on the length of strings.
//!
//! To *branch* on a goal is to check it for ε, and to reduce it to its derivatives by each letter.
//! If those hold for the strings shorter than n, the goal holds for the strings of length n. So a
//! goal that is branched on may be used as a hypothesis anywhere. Branching alone would make ever
//! longer words, and the [plans](super::plans) cut them down until the goals repeat.
//!
//! The invariant is that each of the [`Facts`] is being branched on, or has a finished derivation
//! from those that are. When a step fails, all the facts that were added since are taken back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::goal::{Facts, Goal};
use super::greibach::Greibach;
use super::plans::Plan;
use super::samples::Samples;
use super::system::{System, Word};
use crate::grammar::{Budget, OutOfBudget};

/// How far one search may go.
#[derive(Clone, Copy)]
struct Reach {
    /// Goals within goals.
    depth: usize,
    longest_word: usize,
    /// Whether goals beyond the depth are put off rather than given up. That suits deterministic
    /// grammars, whose proofs are deep but need no second thoughts.
    puts_off: bool,
    /// Whether facts may replace parts of a goal, and a goal that is split already may be split
    /// again. Some proofs need that, and others lose their way in it.
    takes_detours: bool,
}

impl Reach {
    const fn wide(depth: usize, longest_word: usize) -> Self {
        Self { depth, longest_word, puts_off: false, takes_detours: true }
    }
}

const FOR_EQUATIONS: Reach =
    Reach { depth: 40, longest_word: 100, puts_off: true, takes_detours: false };
/// The searches for inclusions, each with the divisor that gives its share of the work left.
const ROUNDS: [(Reach, u64); 6] = [
    (DIRECT, 8),
    (Reach::wide(8, 6), 24),
    (Reach::wide(14, 8), 12),
    (DIRECT, 2),
    (Reach::wide(24, 10), 3),
    (Reach::wide(40, 14), 1),
];
/// Many levels of precedence make a proof deep, but need no detour.
const DIRECT: Reach = Reach { depth: 100, longest_word: 24, puts_off: false, takes_detours: false };
/// Less work than this proves nothing, so a small budget goes to the first attempts alone.
const LEAST_QUOTA: u64 = 40_000;
/// The most plans of one kind that are followed for a goal.
const PLANS_TRIED: usize = 3;
/// The most words on the right of a goal that is cut or branched on.
const MOST_WORDS: usize = 32;

/// Proves the roots equal with equations between words, as long as derivatives are single words.
pub(super) fn prove_equation(system: &System, budget: &mut Budget) -> Result<bool, OutOfBudget> {
    let mut prover = Prover::new(Greibach::new(system, budget)?, budget);
    let [first, second] = prover.roots();
    Ok(prover.attempt(Goal::equation(first, second), FOR_EQUATIONS, budget.left(), budget))
}

/// Proves each root included in the other, in any of several forms of one system.
pub(super) fn prove_inclusions(forms: &[&System], budget: &mut Budget) -> bool {
    let mut provers = Vec::new();
    for form in forms {
        if let Ok(form) = budget.within(budget.left() / 8, |budget| Greibach::new(form, budget)) {
            provers.push(Prover::new(form, budget));
        }
    }
    let mut open_sides = vec![0, 1];
    for (reach, divisor) in ROUNDS {
        let attempts = (provers.len() * open_sides.len()).max(1) as u64;
        let quota = (budget.left() / divisor / attempts).max(LEAST_QUOTA);
        for prover in &mut provers {
            let roots = prover.roots();
            open_sides.retain(|&side| {
                let goal = Goal::inclusion(roots[side].clone(), vec![roots[1 - side].clone()]);
                !prover.attempt(goal, reach, quota, budget)
            });
        }
    }
    open_sides.is_empty()
}

pub(super) struct Prover {
    pub form: Greibach,
    pub samples: Samples,
    pub facts: Facts,
    pub budget: Budget,
    reach: Reach,
    /// Whether a goal holds on its samples.
    plausible: FxHashMap<Goal, bool>,
    /// The goals that plans have led through since the last branching. One from before that may
    /// come up again, and is then reduced again, with more facts.
    chain: Vec<Goal>,
    /// The goals that this attempt has failed at.
    failed: FxHashSet<Goal>,
    /// Facts that are still to be branched on.
    put_off: Vec<Goal>,
}

/// How many facts there were at some point, and how many were put off.
#[derive(Clone, Copy)]
struct Mark(usize, usize);

impl Prover {
    fn new(form: Greibach, budget: &Budget) -> Self {
        Self {
            form,
            samples: Samples::new(),
            facts: Facts::default(),
            budget: budget.aside(0),
            reach: FOR_EQUATIONS,
            plausible: FxHashMap::default(),
            chain: Vec::new(),
            failed: FxHashSet::default(),
            put_off: Vec::new(),
        }
    }

    fn roots(&self) -> [Word; 2] {
        self.form.system.roots[0].map(|root| vec![root])
    }

    /// One search, on at most `quota` of `budget`. The facts of a proof stay for later ones.
    fn attempt(&mut self, goal: Goal, reach: Reach, quota: u64, budget: &mut Budget) -> bool {
        self.reach = reach;
        self.chain.clear();
        self.failed.clear();
        self.budget = budget.aside(quota.min(budget.left()));
        let mark = self.mark();
        let is_proved = self.prove_with_all_put_off(&goal) == Ok(true);
        if !is_proved {
            self.go_back(mark);
        }
        // A refusal shows in the next quota, which is then 0.
        budget.spend(self.budget.spent() as usize).ok();
        is_proved
    }

    fn prove_with_all_put_off(&mut self, goal: &Goal) -> Result<bool, OutOfBudget> {
        if !self.prove(goal, 0)? {
            return Ok(false);
        }
        while let Some(goal) = self.put_off.pop() {
            if !self.prove_derivatives(&goal, 0)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn mark(&self) -> Mark {
        Mark(self.facts.count(), self.put_off.len())
    }

    fn go_back(&mut self, Mark(facts, put_off): Mark) {
        self.facts.truncate(facts);
        self.put_off.truncate(put_off);
    }

    /// If this fails, the caller goes back to its mark.
    fn prove(&mut self, goal: &Goal, depth: usize) -> Result<bool, OutOfBudget> {
        self.budget.spend(8 + goal.size())?;
        if self.facts.imply(goal) {
            return Ok(true);
        }
        if goal.left.is_empty() && !goal.is_equation {
            return Ok(goal.right.iter().any(|word| self.form.is_nullable(word)));
        }
        let most_depth = if self.reach.puts_off { self.reach.depth * 4 } else { self.reach.depth };
        if depth > most_depth || self.is_barred(goal) || !self.is_plausible(goal)? {
            return Ok(false);
        }
        self.chain.push(goal.clone());
        let is_proved = self.reduce(goal, depth + 1)?;
        self.chain.pop();
        if !is_proved {
            self.failed.insert(goal.clone());
        }
        Ok(is_proved)
    }

    fn is_barred(&self, goal: &Goal) -> bool {
        self.failed.contains(goal) || self.chain.contains(goal)
    }

    fn reduce(&mut self, goal: &Goal, depth: usize) -> Result<bool, OutOfBudget> {
        let narrowings = self.narrowings(goal)?;
        if self.follow_best(goal, narrowings, depth)? {
            return Ok(true);
        }
        if goal.right.len() > MOST_WORDS || goal.longest_word() > self.reach.longest_word * 2 {
            return Ok(false);
        }
        let cuts =
            if goal.is_equation { self.equation_cuts(goal)? } else { self.inclusion_cuts(goal)? };
        if self.follow_best(goal, cuts, depth)? {
            return Ok(true);
        }
        let splits = if goal.is_equation {
            self.equation_splits(goal)?
        } else if self.reach.takes_detours {
            [self.inclusion_splits(goal)?, self.replacements(goal)?].concat()
        } else {
            // A goal that some split gives back is split already.
            let splits = self.inclusion_splits(goal)?;
            if splits.iter().any(|plan| plan.contains(goal)) { Vec::new() } else { splits }
        };
        if self.follow_best(goal, splits, depth)? {
            return Ok(true);
        }
        if goal.longest_word() > self.reach.longest_word {
            return Ok(false);
        }
        self.facts.add(goal);
        if self.reach.puts_off && depth > self.reach.depth {
            self.put_off.push(goal.clone());
            return Ok(true);
        }
        self.prove_derivatives(goal, depth)
    }

    /// Tries the plausible plans that leave the least to prove.
    fn follow_best(
        &mut self,
        goal: &Goal,
        mut plans: Vec<Plan>,
        depth: usize,
    ) -> Result<bool, OutOfBudget> {
        for plan in &mut plans {
            self.budget.spend(plan.len() * 4)?;
            plan.retain(|part| !self.facts.imply(part));
        }
        plans.sort_by_cached_key(|plan| plan.iter().map(|it| it.size().pow(2)).sum::<usize>());
        plans.dedup();
        let mut tried = 0;
        for plan in plans {
            if !self.is_promising(&plan)? {
                continue;
            }
            let mark = self.mark();
            if self.prove_all(&plan, depth)? {
                self.facts.add(goal);
                return Ok(true);
            }
            self.go_back(mark);
            tried += 1;
            if tried == PLANS_TRIED {
                break;
            }
        }
        Ok(false)
    }

    fn is_promising(&mut self, goals: &[Goal]) -> Result<bool, OutOfBudget> {
        if goals.iter().any(|goal| self.is_barred(goal) && !self.facts.imply(goal)) {
            return Ok(false);
        }
        for goal in goals {
            if !self.is_plausible(goal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn prove_all(&mut self, goals: &[Goal], depth: usize) -> Result<bool, OutOfBudget> {
        for goal in goals {
            if !self.prove(goal, depth)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step of the induction. `goal` is among the facts already.
    fn prove_derivatives(&mut self, goal: &Goal, depth: usize) -> Result<bool, OutOfBudget> {
        let mut parts = Vec::new();
        for (left, right) in goal.inclusions() {
            if self.form.is_nullable(left) && !right.iter().any(|it| self.form.is_nullable(it)) {
                return Ok(false);
            }
        }
        let lefts = self.form.expand(std::slice::from_ref(&goal.left), &mut self.budget)?;
        let rights = self.form.expand(&goal.right, &mut self.budget)?;
        let mut letters: Vec<_> = lefts.iter().chain(&rights).map(|word| word[0]).collect();
        letters.sort_unstable();
        letters.dedup();
        for letter in letters {
            let [lefts, rights] = [&lefts, &rights].map(|words| after_letter(words, letter));
            self.budget.spend(8 + lefts.len() * rights.len() * 8)?;
            match (&lefts[..], &rights[..]) {
                ([left], [right]) if goal.is_equation => {
                    parts.push(Goal::equation(left.clone(), right.clone()));
                    continue;
                }
                _ => {
                    parts.extend(lefts.iter().map(|it| Goal::inclusion(it.clone(), rights.clone())))
                }
            }
            if goal.is_equation {
                parts.extend(rights.iter().map(|it| Goal::inclusion(it.clone(), lefts.clone())));
            }
        }
        // Small goals first, since they are what the larger ones are cut into.
        parts.sort_by_key(Goal::size);
        let chain = std::mem::take(&mut self.chain);
        let is_proved = self.is_promising(&parts)? && self.prove_all(&parts, depth)?;
        self.chain = chain;
        Ok(is_proved)
    }

    fn is_plausible(&mut self, goal: &Goal) -> Result<bool, OutOfBudget> {
        if let Some(&known) = self.plausible.get(goal) {
            return Ok(known);
        }
        let mut holds = true;
        for (left, right) in goal.inclusions() {
            holds = holds && self.holds_on_samples(left, right)?;
        }
        self.budget.spend(8 + goal.size())?;
        self.plausible.insert(goal.clone(), holds);
        Ok(holds)
    }

    fn holds_on_samples(&mut self, left: &Word, right: &[Word]) -> Result<bool, OutOfBudget> {
        if right.iter().all(|word| self.form.length(word) > self.form.length(left)) {
            return Ok(false);
        }
        for sample in self.samples.of(&self.form, left, &mut self.budget)?.iter() {
            self.budget.spend(1)?;
            if !right
                .iter()
                .any(|it| self.samples.derives(&self.form, it, sample, &mut self.budget))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// What follows `letter` in those of the sorted `words` that begin with it.
fn after_letter(words: &[Word], letter: usize) -> Vec<Word> {
    let words = &words[words.partition_point(|word| word[0] < letter)..];
    words.iter().take_while(|word| word[0] == letter).map(|word| word[1..].to_vec()).collect()
}
