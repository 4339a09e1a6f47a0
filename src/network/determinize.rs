//! The subset construction, followed by minimization: a rule to its machine.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::minimize::{Labelled, equivalent_states};
use super::nfa::{ACCEPT, Nfa, START};
use crate::grammar::{Grammar, Rule};

/// For each state that the limit allows: arcs before and after the subset construction, and steps
/// of work in the whole network. They bound time and memory where states alone would not.
const ARCS_PER_STATE: usize = 20;
const WORK_PER_STATE: usize = 400;

pub(super) struct Builder {
    nfa: Nfa,
    most_states: usize,
    work_left: usize,
    arcs_left: usize,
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
        let most_states = grammar.limits.states;
        let allowance = |each: usize| {
            most_states.saturating_mul(each).saturating_add(grammar.source.text().len() * 8)
        };
        let (work_left, arcs_left) = (allowance(WORK_PER_STATE), allowance(ARCS_PER_STATE));
        Self { nfa: Nfa::default(), most_states, work_left, arcs_left }
    }

    /// The error says which limit was passed.
    pub fn minimal_machine(&mut self, rule: &Rule) -> Result<Machine, String> {
        self.nfa.load(rule, self.arcs_left).map_err(|_| self.too_large())?;
        let mut subsets = self.determinize()?;
        subsets.drop_dead_ends();
        let colours: Vec<u32> = subsets.is_final.iter().map(|&is| u32::from(is)).collect();
        let class_of = equivalent_states(&colours, &subsets.arcs);
        let mut member = vec![0; colours.len()];
        for (state, &class) in class_of.iter().enumerate() {
            member[class as usize] = state as u32;
        }
        Ok(Machine::breadth_first(colours.len(), class_of[0], |class| {
            let state = member[class];
            let first = subsets.arcs.partition_point(|arc| arc.from < state);
            let arcs = subsets.arcs[first..].iter().take_while(move |arc| arc.from == state);
            let arcs =
                arcs.map(|arc| (self.nfa.symbols[arc.label as usize], class_of[arc.to as usize]));
            (subsets.is_final[state as usize], arcs)
        }))
    }

    fn too_large(&self) -> String {
        format!(
            "building its machine takes more than the limit of {} states allows",
            self.most_states
        )
    }

    /// A subset is named by the states that its last symbol led to, before any empty move.
    fn determinize(&mut self) -> Result<Subsets, String> {
        let nfa = &self.nfa;
        let mut subsets = Subsets::default();
        let mut members = vec![START];
        let mut bounds = vec![0, 1];
        // Most subsets have one member, and need no hashing.
        let mut of_single = vec![None; nfa.state_count()];
        let mut of_several: FxHashMap<Vec<u32>, Option<u32>> = FxHashMap::default();
        let mut seen_in = vec![u32::MAX; nfa.state_count()];
        let (mut pending, mut moves) = (Vec::new(), Vec::new());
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
            if bounds.len() - 1 > self.most_states {
                return Err(format!("its machine passes the limit of {} states", self.most_states));
            }
            if work > self.work_left || subsets.arcs.len() > self.arcs_left {
                return Err(self.too_large());
            }
            self.work_left -= work;
        }
        self.work_left = self.work_left.saturating_sub(nfa.state_count());
        self.arcs_left -= subsets.arcs.len();
        Ok(subsets)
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
