//! The subset construction, followed by minimization: a rule to its machine.

use std::iter::repeat_n;

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::minimize::{Labelled, Minimizer, refill};
use super::nfa::{ACCEPT, Nfa, START};
use crate::grammar::{Grammar, Rule};

/// For each state that the limit allows: arcs before and after the subset construction, and steps
/// of work in the whole network. They bound time and memory where states alone would not.
const ARCS_PER_STATE: usize = 20;
const WORK_PER_STATE: usize = 400;

pub(super) struct Builder {
    nfa: Nfa,
    most_states: usize,
    source_bytes: usize,
    work_left: usize,
    arcs_left: usize,
    subsets: Subsets,
    minimizer: Minimizer,
    scratch: Scratch,
}

/// Buffers that serve one rule after another: most machines are so small that allocating anew
/// would cost more than building them.
#[derive(Default)]
struct Scratch {
    members: Vec<u32>,
    bounds: Vec<usize>,
    /// Most subsets have one member, and need no hashing.
    of_single: Vec<Option<u32>>,
    seen_in: Vec<u32>,
    pending: Vec<u32>,
    moves: Vec<(u32, u32)>,
}

/// A deterministic automaton that may still have equivalent and dead states.
#[derive(Default)]
struct Subsets {
    is_final: Vec<bool>,
    /// Ordered by source, then by label.
    arcs: Vec<Labelled>,
}

impl Builder {
    pub fn new(grammar: &Grammar) -> Self {
        let (most_states, source_bytes) = (grammar.limits.states, grammar.source.text().len());
        let allowance =
            |each: usize| most_states.saturating_mul(each).saturating_add(source_bytes * 8);
        let (work_left, arcs_left) = (allowance(WORK_PER_STATE), allowance(ARCS_PER_STATE));
        let (nfa, subsets, minimizer, scratch) = Default::default();
        Self { nfa, most_states, source_bytes, work_left, arcs_left, subsets, minimizer, scratch }
    }

    /// The error says which limit was passed.
    pub fn minimal_machine(&mut self, rule: &Rule) -> Result<Machine, String> {
        self.nfa.load(rule, self.arcs_left).map_err(|_| self.too_large())?;
        self.determinize()?;
        self.subsets.drop_dead_ends();
        let subsets = &self.subsets;
        let colours: Vec<u32> = subsets.is_final.iter().map(|&is| u32::from(is)).collect();
        let class_of = self.minimizer.equivalent_states(&colours, &subsets.arcs);
        let mut member = vec![0; colours.len()];
        for (state, &class) in class_of.iter().enumerate() {
            member[class as usize] = state as u32;
        }
        let machine =
            Machine::breadth_first(colours.len(), subsets.arcs.len(), class_of[0], |class| {
                let state = member[class];
                let first = subsets.arcs.partition_point(|arc| arc.from < state);
                let arcs = subsets.arcs[first..].iter().take_while(move |arc| arc.from == state);
                let arcs = arcs
                    .map(|arc| (self.nfa.symbols[arc.label as usize], class_of[arc.to as usize]));
                (subsets.is_final[state as usize], arcs)
            });
        if machine.states.len() > self.most_states {
            Err(self.too_many_states())
        } else {
            Ok(machine)
        }
    }

    fn too_many_states(&self) -> String {
        format!("its machine passes the limit of {} states", self.most_states)
    }

    fn too_large(&self) -> String {
        format!(
            "building its machine takes more than the limit of {} states allows",
            self.most_states
        )
    }

    /// A subset is named by the states that its last symbol led to, before any empty move.
    fn determinize(&mut self) -> Result<(), String> {
        let (nfa, subsets) = (&self.nfa, &mut self.subsets);
        let Scratch { members, bounds, of_single, seen_in, pending, moves } = &mut self.scratch;
        subsets.is_final.clear();
        subsets.arcs.clear();
        refill(members, [START]);
        refill(bounds, [0, 1]);
        refill(of_single, repeat_n(None, nfa.state_count()));
        refill(seen_in, repeat_n(u32::MAX, nfa.state_count()));
        let mut of_several: FxHashMap<Vec<u32>, Option<u32>> = FxHashMap::default();
        while subsets.is_final.len() + 1 < bounds.len() {
            let from = subsets.is_final.len() as u32;
            pending.extend_from_slice(&members[bounds[from as usize]..bounds[from as usize + 1]]);
            moves.clear();
            let mut work = 0;
            while let Some(state) = pending.pop() {
                work += 1;
                if std::mem::replace(&mut seen_in[state as usize], from) == from {
                    continue;
                }
                for arc in nfa.arcs(state) {
                    match arc.label {
                        Some(label) => moves.push((label, arc.to)),
                        None => pending.push(arc.to),
                    }
                }
            }
            subsets.is_final.push(seen_in[ACCEPT as usize] == from);
            work += moves.len() * 2;
            moves.sort_unstable();
            moves.dedup();
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                let targets = group.iter().map(|&(_, to)| to);
                let known = match group {
                    [(_, only)] => &mut of_single[*only as usize],
                    _ => of_several.entry(targets.clone().collect()).or_default(),
                };
                let to = *known.get_or_insert_with(|| {
                    members.extend(targets);
                    bounds.push(members.len());
                    bounds.len() as u32 - 2
                });
                subsets.arcs.push(Labelled { from, label: group[0].0, to });
            }
            // Minimization can still merge the states that the rule spells out one by one.
            if bounds.len() - 1
                > self.most_states.saturating_add(nfa.state_count().min(self.source_bytes))
            {
                return Err(self.too_many_states());
            }
            if work > self.work_left || subsets.arcs.len() > self.arcs_left {
                return Err(self.too_large());
            }
            self.work_left -= work;
        }
        self.work_left = self.work_left.saturating_sub(nfa.state_count());
        self.arcs_left -= subsets.arcs.len();
        Ok(())
    }
}

impl Subsets {
    /// Removes the arcs into states that reach no final state. Only an empty class makes any.
    fn drop_dead_ends(&mut self) {
        let mut alive = self.is_final.clone();
        // Arcs mostly lead to later states, so one backward pass usually settles everything.
        for arc in self.arcs.iter().rev() {
            alive[arc.from as usize] |= alive[arc.to as usize];
        }
        if alive.iter().all(|&is| is) {
            return;
        }
        let mut sources = vec![Vec::new(); alive.len()];
        self.arcs.iter().for_each(|arc| sources[arc.to as usize].push(arc.from as usize));
        let mut pending: Vec<usize> = (0..alive.len()).filter(|&state| alive[state]).collect();
        while let Some(state) = pending.pop() {
            let sources = sources[state].iter();
            pending.extend(sources.filter(|&&from| !std::mem::replace(&mut alive[from], true)));
        }
        self.arcs.retain(|arc| alive[arc.to as usize]);
    }
}
