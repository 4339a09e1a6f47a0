//! Where a bottom-up parser cannot tell what to do, and a shortest input that leads there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::items::CoreId;
use super::{LrTable, MacroState};
use crate::analysis::explain::examples::Phrase;
use crate::analysis::{Overlap, TokenSet};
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

/// A place with its lookahead.
type Item<'a> = (CoreId, &'a TokenSet);

pub(super) fn find(table: &LrTable) -> Vec<LrConflict> {
    let mut conflicts = Vec::new();
    let mut overlap = Overlap::default();
    for (index, state) in table.states.iter().enumerate() {
        let reductions: Vec<Item> = table.reductions(index).collect();
        let is_reduced = |&token: &_| reductions.iter().any(|item| item.1.contains(token));
        let tokens = state.shifts().map(|(token, _)| token).filter(is_reduced).collect();
        if let Some(mut found) = conflict(Kind::ShiftReduce, index, tokens, &reductions) {
            let mut others = shifting(table, state, &found.tokens);
            others.retain(|core| !found.items.contains(core));
            found.items.extend(others);
            conflicts.push(found);
        }
        let mut note_shared = |kind, items: &[Item]| {
            if items.len() > 1 {
                let tokens = overlap.among(items.iter().map(|item| item.1));
                conflicts.extend(conflict(kind, index, tokens, items));
            }
        };
        note_shared(Kind::ReduceReduce, &reductions);
        // Only the states of a machine can have several arcs into them.
        if table.productions.is_none() {
            let converge = |a: &ItemArc, b: &ItemArc| (a.symbol, a.to) == (b.symbol, b.to);
            for arcs in item_arcs(table, state).chunk_by(converge).filter(|arcs| arcs.len() > 1) {
                let items: Vec<Item> = arcs.iter().map(|arc| (arc.from, arc.lookahead)).collect();
                note_shared(Kind::Convergence(arcs[0].symbol), &items);
            }
        }
    }
    conflicts
}

/// The conflict on `tokens`, if there are any, among those of `items` that have one of them.
fn conflict(kind: Kind, state: usize, tokens: TokenSet, items: &[Item]) -> Option<LrConflict> {
    if tokens.is_empty() {
        return None;
    }
    let items = items.iter().filter(|item| item.1.intersects(&tokens)).map(|item| item.0).collect();
    Some(LrConflict { kind, state, tokens, items })
}

/// The items with an arc on one of `tokens`.
fn shifting(table: &LrTable, state: &MacroState, tokens: &TokenSet) -> Vec<CoreId> {
    let is_shift = |&(symbol, _): &(Symbol, CoreId)| match symbol {
        Symbol::Terminal(token) => tokens.contains(token),
        Symbol::Rule(_) => false,
    };
    let cores = state.items(&table.cores).map(|(core, _)| core);
    cores.filter(|&core| table.cores[core].arcs.iter().any(is_shift)).collect()
}

/// An arc that leaves an item of a macro-state.
pub(super) struct ItemArc<'a> {
    pub from: CoreId,
    pub lookahead: &'a TokenSet,
    pub symbol: Symbol,
    pub to: CoreId,
}

/// The arcs of all the items, ordered by symbol and target.
pub(super) fn item_arcs<'a>(table: &'a LrTable, state: &'a MacroState) -> Vec<ItemArc<'a>> {
    let mut arcs = Vec::new();
    for (from, lookahead) in state.items(&table.cores) {
        for &(symbol, to) in &table.cores[from].arcs {
            arcs.push(ItemArc { from, lookahead, symbol, to });
        }
    }
    arcs.sort_by_key(|arc| (arc.symbol, arc.to));
    arcs
}

/// The state before, and the symbol read since; `None` for the first state.
type LastMove = Option<(usize, Symbol)>;

impl LrTable {
    /// For each conflict, a shortest input that leads to its state, if any input does.
    pub fn conflict_inputs(&self) -> Vec<Option<Phrase>> {
        if self.conflicts.is_empty() {
            return Vec::new();
        }
        let ways = self.shortest_ways();
        let input = |conflict: &LrConflict| {
            let path = std::iter::successors(ways[conflict.state]?, |&(from, _)| ways[from]?);
            let mut symbols: Vec<Symbol> = path.map(|(_, symbol)| symbol).collect();
            symbols.reverse();
            Some(Phrase::shortest(&self.analysis, &symbols))
        };
        self.conflicts.iter().map(input).collect()
    }

    /// For each state that some input reaches, the last move on a shortest one, by Dijkstra's
    /// algorithm. A move costs the shortest string of its symbol.
    fn shortest_ways(&self) -> Vec<Option<LastMove>> {
        let network = self.analysis.network();
        let mut ways = vec![None; self.states.len()];
        let mut queue = BinaryHeap::from([Reverse((0u64, 0, LastMove::None))]);
        while let Some(Reverse((length, state, last_move))) = queue.pop() {
            if ways[state].is_some() {
                continue;
            }
            ways[state] = Some(last_move);
            for &(symbol, to) in &self.states[state].moves {
                if ways[to].is_none()
                    && let Some(cost) = self.analysis.shortest.of_symbol(network, symbol)
                {
                    queue.push(Reverse((length.saturating_add(cost), to, Some((state, symbol)))));
                }
            }
        }
        ways
    }
}
