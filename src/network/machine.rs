//! One deterministic machine, before it joins the network.

use std::ops::Range;

use crate::grammar::{DrawnState, Symbol};

#[derive(Clone, Debug)]
pub(super) struct MachineState {
    pub number: u32,
    pub is_final: bool,
    pub arcs: Range<u32>,
}

/// The first state is the initial one.
#[derive(Debug, Default)]
pub(super) struct Machine {
    pub states: Vec<MachineState>,
    arcs: Vec<(Symbol, u32)>,
    is_drawn: bool,
}

impl Machine {
    pub fn drawn(states: &[DrawnState]) -> Self {
        let mut machine = Self { is_drawn: true, ..Self::default() };
        for state in states {
            let arcs = state.arcs.iter().map(|arc| (arc.symbol, arc.to as u32));
            machine.push(state.number, state.is_final, arcs);
        }
        machine
    }

    /// Numbers the states that `start` reaches breadth-first, taking arcs in the order given.
    pub fn breadth_first<Arcs: Iterator<Item = (Symbol, u32)>>(
        state_count: usize,
        arc_count: usize,
        start: u32,
        describe: impl Fn(usize) -> (bool, Arcs),
    ) -> Self {
        let (states, arcs) = (Vec::with_capacity(state_count), Vec::with_capacity(arc_count));
        let mut machine = Self { states, arcs, is_drawn: false };
        let mut numbers = vec![None; state_count];
        numbers[start as usize] = Some(0);
        let mut order = Vec::with_capacity(state_count);
        order.push(start);
        while let Some(&state) = order.get(machine.states.len()) {
            let (is_final, arcs) = describe(state as usize);
            let arcs = arcs.map(|(symbol, to)| {
                let number = *numbers[to as usize].get_or_insert_with(|| {
                    order.push(to);
                    order.len() as u32 - 1
                });
                (symbol, number)
            });
            machine.push(machine.states.len() as u32, is_final, arcs);
        }
        machine
    }

    pub fn arcs_of(&self, state: usize) -> &[(Symbol, u32)] {
        let arcs = &self.states[state].arcs;
        &self.arcs[arcs.start as usize..arcs.end as usize]
    }

    /// Where an arc enters the initial state, puts a fresh one with the same arcs in front.
    pub fn non_reentrant(self) -> Self {
        if self.arcs.iter().all(|&(_, to)| to != 0) {
            return self;
        }
        let count = self.states.len();
        let describe = |state: usize| {
            let original = state.saturating_sub(1);
            let arcs = self.arcs_of(original).iter().map(|&(symbol, to)| (symbol, to + 1));
            (self.states[original].is_final, arcs)
        };
        if !self.is_drawn {
            return Self::breadth_first(count + 1, self.arcs.len(), 0, describe);
        }
        // The user's states keep their numbers.
        let taken: rustc_hash::FxHashSet<u32> = self.states.iter().map(|s| s.number).collect();
        let fresh = (0..).find(|number| !taken.contains(number));
        let numbers = fresh.into_iter().chain(self.states.iter().map(|state| state.number));
        let mut machine = Self::default();
        for (state, number) in numbers.enumerate() {
            let (is_final, arcs) = describe(state);
            machine.push(number, is_final, arcs);
        }
        machine
    }

    fn push(&mut self, number: u32, is_final: bool, arcs: impl Iterator<Item = (Symbol, u32)>) {
        let first = self.arcs.len() as u32;
        self.arcs.extend(arcs);
        self.states.push(MachineState { number, is_final, arcs: first..self.arcs.len() as u32 });
    }
}
