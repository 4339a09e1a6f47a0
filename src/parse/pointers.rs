//! The items on the ELR parser's stack, each with a pointer to the item that it came from.
//!
//! A stack element is a macro-state whose base is told apart by where it came from (Crespi Reghizzi,
//! Breveglieri and Morzenti, *Formal Languages and Compilation*). Two items that converge in one
//! machine state stay two, each with its own lookaheads. The pointers from a final item lead to
//! the initial state of its machine, and the symbols that they pass are the handle.

use rustc_hash::FxHashMap;

use super::shift_reduce::COMPLETE;
use super::trace::{Action, Entry, Stack, Step, Trace};
use crate::analysis::TokenSet;
use crate::analysis::lr::{CoreId, LrTable};
use crate::grammar::{Symbol, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StackItem {
    pub core: CoreId,
    pub lookahead: TokenSet,
    /// The index of an item in the element beneath; `None` where a machine begins.
    pub pointer: Option<usize>,
}

/// A macro-state and its base. The closure is the macro-state's own.
type Element = (usize, Vec<StackItem>);

/// The elements of every stack of a trace. Equal ones are kept once.
#[derive(Debug, Default)]
pub(crate) struct Pointers {
    elements: Vec<Element>,
    /// The element on top of each stack.
    tops: FxHashMap<Stack, usize>,
}

impl Pointers {
    /// Each step's stack is an earlier one with one more entry, so its top follows from theirs.
    pub(super) fn new(table: &LrTable, trace: &Trace) -> Self {
        let mut pointers = Self::default();
        let mut known: FxHashMap<Element, usize> = FxHashMap::default();
        let mut successors = FxHashMap::default();
        for step in &trace.steps {
            let Some((Entry::Shifted(symbol, state), below)) = trace.split(step.stack) else {
                continue;
            };
            if state == COMPLETE {
                continue;
            }
            let arrival = pointers.top(below).zip(symbol);
            let top = *successors.entry(arrival).or_insert_with(|| {
                let base = match arrival {
                    Some((beneath, symbol)) => pointers.moved(table, beneath, symbol),
                    None => first_base(table),
                };
                *known.entry((state as usize, base)).or_insert_with_key(|element| {
                    pointers.elements.push(element.clone());
                    pointers.elements.len() - 1
                })
            });
            pointers.tops.insert(step.stack, top);
        }
        pointers
    }

    /// The element on top of `stack`. The completed axiom has none.
    pub fn top(&self, stack: Stack) -> Option<usize> {
        self.tops.get(&stack).copied()
    }

    /// The base of an element, and then its closure.
    pub fn items(&self, table: &LrTable, element: usize) -> Vec<StackItem> {
        let (state, base) = &self.elements[element];
        let state = &table.states[*state];
        let closure = state.items(&table.cores).skip(state.base.len());
        base.iter().cloned().chain(closure.map(without_pointer)).collect()
    }

    /// The items of `element` that move on `symbol`. In a convergence conflict the earlier item
    /// keeps the lookahead, as it does in the parser.
    fn moved(&self, table: &LrTable, element: usize, symbol: Symbol) -> Vec<StackItem> {
        let mut base: Vec<StackItem> = Vec::new();
        for (index, item) in self.items(table, element).into_iter().enumerate() {
            let arcs = &table.cores[item.core].arcs;
            let Some(&(_, core)) = arcs.iter().find(|arc| arc.0 == symbol) else { continue };
            let mut lookahead = item.lookahead;
            for earlier in base.iter().filter(|earlier| earlier.core == core) {
                lookahead = lookahead.without(&earlier.lookahead);
            }
            if !lookahead.is_empty() {
                base.push(StackItem { core, lookahead, pointer: Some(index) });
            }
        }
        base.sort_by_key(|item| item.core);
        base
    }

    /// For a reduction on `token`: the index of the final item in the top element, and then of the
    /// item that the pointers lead to in each element beneath. Empty for any other step.
    pub fn chain(
        &self,
        table: &LrTable,
        trace: &Trace,
        step: &Step,
        token: TerminalId,
    ) -> Vec<usize> {
        let mut chain = Vec::new();
        let Action::Reduce(core, _) = step.action else { return chain };
        let items_of = |stack| self.top(stack).map_or(Vec::new(), |top| self.items(table, top));
        let mut stack = step.stack;
        let reduces = |item: &StackItem| item.core == core && item.lookahead.contains(token);
        let mut next = items_of(stack).iter().position(reduces);
        while let Some(index) = next {
            chain.push(index);
            // The closure follows the base, and has no pointers.
            let item = self.top(stack).and_then(|top| self.elements[top].1.get(index));
            next = item.and_then(|item| item.pointer);
            stack = trace.split(stack).map_or(stack, |(_, below)| below);
        }
        chain
    }
}

fn without_pointer((core, lookahead): (CoreId, &TokenSet)) -> StackItem {
    StackItem { core, lookahead: lookahead.clone(), pointer: None }
}

fn first_base(table: &LrTable) -> Vec<StackItem> {
    table.states[0].base.iter().map(|(core, on)| without_pointer((*core, on))).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::sync::Arc;

    use super::*;
    use crate::grammar::Source;
    use crate::parse::{Detail, Engine, Method, ParseOptions, Parser};
    use crate::testing::{self, analyze, spell};

    fn spread<'a>(
        items: impl Iterator<Item = (CoreId, &'a TokenSet)>,
    ) -> Vec<(CoreId, TerminalId)> {
        let mut all: Vec<_> =
            items.flat_map(|(core, on)| on.iter().map(move |t| (core, t))).collect();
        all.sort_unstable();
        all
    }

    #[test]
    fn an_element_is_its_macro_state_and_the_pointers_span_the_handle() {
        let (mut reductions, mut split_items) = (0, 0);
        let converging = testing::grammar("S -> A 'x' | 'a' A 'y'\nA -> 'a'? 'b'");
        for grammar in testing::random_grammars(200).chain([converging]) {
            let analysis = Arc::new(analyze(grammar));
            let options =
                ParseOptions { method: Some(Method::Elr), greedy: true, ..ParseOptions::default() };
            let parser = Parser::new(analysis.clone(), &options).unwrap();
            let Engine::ShiftReduce(table) = &parser.engine else { unreachable!() };
            for input in testing::all_strings(analysis.grammar(), 3) {
                let source = Source::new("input", spell(analysis.grammar(), &input));
                // A greedy parser may refuse to reduce for ever.
                let Ok(parse) = parser.parse_source(source, Detail::Trace) else { continue };
                let trace = parse.run.trace.as_ref().unwrap();
                let pointers = parse.run.pointers.as_ref().unwrap();
                for step in &trace.steps {
                    let Some(top) = pointers.top(step.stack) else { continue };
                    let items = pointers.items(table, top);
                    let state = &table.states[pointers.elements[top].0];
                    assert_eq!(
                        spread(items.iter().map(|item| (item.core, &item.lookahead))),
                        spread(state.items(&table.cores))
                    );
                    let cores: BTreeSet<CoreId> = items.iter().map(|item| item.core).collect();
                    split_items += items.len() - cores.len();
                    if let Action::Reduce(_, length) = step.action {
                        let token = parse.tokens()[step.position as usize].terminal;
                        assert_eq!(
                            pointers.chain(table, trace, step, token).len(),
                            length as usize + 1
                        );
                        reductions += 1;
                    }
                }
            }
        }
        assert!(reductions > 1000 && split_items > 0, "{reductions} {split_items}");
    }
}
