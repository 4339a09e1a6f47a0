//! Where a bottom-up parser cannot tell what to do, and a shortest input that leads there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::items::CoreId;
use super::{LrTable, MacroState};
use crate::analysis::explain::examples::Phrase;
use crate::analysis::{TokenSet, Union};
use crate::grammar::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A final item's lookahead labels an outgoing arc.
    ShiftReduce,
    /// Two final items share a lookahead.
    ReduceReduce,
    /// Two items with one lookahead move on this symbol to the same state.
    Convergence(Symbol),
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::ShiftReduce => "shift-reduce",
            Self::ReduceReduce => "reduce-reduce",
            Self::Convergence(_) => "convergence",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LrConflict {
    pub kind: Kind,
    pub state: usize,
    pub tokens: TokenSet,
    /// The items that reduce or converge, and then those that shift.
    pub items: Vec<CoreId>,
}

pub(super) fn find(table: &LrTable) -> Vec<LrConflict> {
    let mut conflicts = Vec::new();
    for (index, state) in table.states.iter().enumerate() {
        let mut note = |kind, tokens: TokenSet, items: &[(CoreId, &TokenSet)]| {
            if !tokens.is_empty() {
                let items =
                    items.iter().filter(|item| item.1.intersects(&tokens)).map(|item| item.0);
                let mut items: Vec<CoreId> = items.collect();
                if kind == Kind::ShiftReduce {
                    let mut others = shifting(table, state, &tokens);
                    others.retain(|core| !items.contains(core));
                    items.extend(others);
                }
                conflicts.push(LrConflict { kind, state: index, items, tokens });
            }
        };
        let reductions: Vec<_> = table.reductions(index).collect();
        if !reductions.is_empty() {
            let shifted = state.shifts().map(|(token, _)| token);
            let reduced =
                shifted.filter(|&token| reductions.iter().any(|item| item.1.contains(token)));
            note(Kind::ShiftReduce, reduced.collect(), &reductions);
            note(Kind::ReduceReduce, shared(&reductions), &reductions);
        }
        if table.productions.is_none() {
            for same in arcs(table, state).chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1)
            {
                let items: Vec<_> = same.iter().map(|&(_, item)| item).collect();
                note(Kind::Convergence(same[0].0.0), shared(&items), &items);
            }
        }
    }
    conflicts
}

/// The items with an arc on one of `tokens`.
fn shifting(table: &LrTable, state: &MacroState, tokens: &TokenSet) -> Vec<CoreId> {
    let is_shift = |&(symbol, _): &(Symbol, CoreId)| matches!(symbol, Symbol::Terminal(token) if tokens.contains(token));
    let cores = state.items(&table.cores).map(|(core, _)| core);
    cores.filter(|&core| table.cores[core].arcs.iter().any(is_shift)).collect()
}

type ItemArc<'a> = ((Symbol, CoreId), (CoreId, &'a TokenSet));

/// The arcs of all the items, ordered by symbol and target.
fn arcs<'a>(table: &'a LrTable, state: &'a MacroState) -> Vec<ItemArc<'a>> {
    let items = state.items(&table.cores);
    let mut arcs: Vec<_> = items
        .flat_map(|item| table.cores[item.0].arcs.iter().map(move |&arc| (arc, item)))
        .collect();
    arcs.sort_by_key(|&(arc, _)| arc);
    arcs
}

fn shared(items: &[(CoreId, &TokenSet)]) -> TokenSet {
    let (mut seen, mut shared) = (Union::default(), Union::default());
    items
        .iter()
        .filter(|_| items.len() > 1)
        .for_each(|item| seen.add_noting_shared(item.1, &mut shared));
    shared.take()
}

impl LrTable {
    /// The first state in which two items move on one symbol, against the single-transition property.
    pub fn multiple_transition(&self) -> Option<(usize, Symbol)> {
        self.states.iter().enumerate().find_map(|(index, state)| {
            let arcs = arcs(self, state);
            arcs.windows(2).find(|pair| pair[0].0.0 == pair[1].0.0).map(|pair| (index, pair[0].0.0))
        })
    }

    /// For each conflict, a shortest input that leads to its state, if any input does.
    pub fn conflict_inputs(&self) -> Vec<Option<Phrase>> {
        let (analysis, network) = (&*self.analysis, self.analysis.network());
        let mut links: Vec<Option<Option<(usize, Symbol)>>> = vec![None; self.states.len()];
        let mut queue =
            BinaryHeap::from_iter(self.conflicts.first().map(|_| Reverse((0u64, 0, None))));
        while let Some(Reverse((length, state, link))) = queue.pop() {
            if links[state].is_some() {
                continue;
            }
            links[state] = Some(link);
            for &(symbol, to) in
                self.states[state].moves.iter().filter(|(_, to)| links[*to].is_none())
            {
                let own = analysis.shortest.of_symbol(network, symbol);
                queue.extend(
                    own.map(|own| Reverse((length.saturating_add(own), to, Some((state, symbol))))),
                );
            }
        }
        let input = |conflict: &LrConflict| {
            let path = std::iter::successors(links[conflict.state]?, |&(from, _)| links[from]?);
            let mut symbols: Vec<Symbol> = path.map(|(_, symbol)| symbol).collect();
            symbols.reverse();
            Some(Phrase::shortest(analysis, &symbols))
        };
        self.conflicts.iter().map(input).collect()
    }
}
