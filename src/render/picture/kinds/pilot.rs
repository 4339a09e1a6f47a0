//! The pilot, the compact pilot, and the LR automata, which are drawn like it.

use std::collections::BTreeMap;

use super::{Detail, filled, macro_state_key, on_arc, wrapped};
use crate::analysis::TokenSet;
use crate::analysis::lr::pilot::{CompactPilot, Renumbering};
use crate::analysis::lr::{Kind, LrConflict, LrMethod, LrTable};
use crate::grammar::Symbol;
use crate::render::picture::{Arrangement, Edge, Graph, Item, Shape, Stroke};
use crate::render::views::items::item;
use crate::render::{Names, Text, count};

const MOST_LOOKAHEADS: usize = 12;
/// The machines, and the states of each, whose new numbers are written out.
const MOST_RENUMBERED: usize = 8;
/// The macro-states that the heading of a merged one names.
const MOST_MEMBERS: usize = 4;

/// The macro-states of any LR table, base above closure. Each has the key [`macro_state_key`].
pub(crate) fn pilot(table: &LrTable, detail: Detail) -> Graph {
    let names = Names::new(table.analysis.network());
    let is_pilot = table.method == LrMethod::Elr;
    let title =
        if is_pilot { "Pilot".to_owned() } else { format!("{} automaton", table.method.class()) };
    let mut graph = Graph::new(title, Arrangement::Compact);
    let has_verdicts = detail == Detail::Full;
    let conflicts = if has_verdicts { &table.conflicts[..] } else { &[] };
    let multiple = if has_verdicts && is_pilot { table.multiple_transitions() } else { Vec::new() };
    let multiple: Vec<(usize, Symbol)> = multiple.iter().map(|it| (it.from, it.symbol)).collect();
    let drawer = Drawer { table, names: &names, detail, conflicts, multiple: &multiple };
    for state in 0..table.states.len() {
        drawer.add_macro_state(&mut graph, state);
        drawer.add_arcs(&mut graph, state);
    }
    let entry = graph.add(Shape::Bare, Vec::new());
    graph.link(entry, 0);

    let finals = if is_pilot { "final states" } else { "complete items" };
    graph.notes.push(format!("Closures are shaded, and {finals} are circled.").into());
    if !multiple.is_empty() {
        graph.notes.push("A double arc is a multiple transition.".into());
    }
    for machine in table.renumbered.iter().take(MOST_RENUMBERED) {
        graph.notes.push(renumbering(&names, machine));
    }
    if let Some(others @ 1..) = table.renumbered.len().checked_sub(MOST_RENUMBERED) {
        graph
            .notes
            .push(format!("The same was done to {}.", count(others, "other machine")).into());
    }
    graph
}

/// Each macro-state is named `K`, with those of the full pilot that it merges.
pub(crate) fn compact_pilot(compact: &CompactPilot, detail: Detail) -> Graph {
    let mut graph = pilot(&compact.table, detail);
    graph.title = "Compact pilot".to_owned();
    for (index, (node, members)) in graph.nodes.iter_mut().zip(&compact.members).enumerate() {
        let mut named: Vec<String> =
            members.iter().take(MOST_MEMBERS).map(|member| format!("I{member}")).collect();
        if members.len() > MOST_MEMBERS {
            named.push("…".to_owned());
        }
        node.lines[0] = format!("K{index} = {}", named.join(" ")).into();
    }
    graph
}

fn renumbering(names: &Names, machine: &Renumbering) -> Text {
    let rule = names.symbol(machine.rule);
    let mut note = Text::from(format!("Machine {rule} was made non-reentrant: "));
    note.append(&names.state(machine.states[0].0));
    note.push(" is a new initial state");
    let moved =
        machine.states[1..].iter().filter(|&&(state, old)| names.network.number(state) != old);
    for (index, &(state, old)) in moved.enumerate() {
        if index == MOST_RENUMBERED {
            note.push(", and so on");
            break;
        }
        note.push(", ");
        note.append(&names.state(state));
        note.push(&format!(" {} {old}", if index == 0 { "is the network's" } else { "is" }));
        note.push_lowered(&rule);
    }
    note.then(".")
}

struct Drawer<'a> {
    table: &'a LrTable,
    names: &'a Names<'a>,
    detail: Detail,
    /// Ordered by macro-state.
    conflicts: &'a [LrConflict],
    /// The source and the symbol of each multiple transition, in order.
    multiple: &'a [(usize, Symbol)],
}

impl Drawer<'_> {
    fn conflicts_at(&self, state: usize) -> impl Iterator<Item = &LrConflict> {
        let first = self.conflicts.partition_point(|conflict| conflict.state < state);
        self.conflicts[first..].iter().take_while(move |conflict| conflict.state == state)
    }

    fn conflict_lines(&self, conflict: &LrConflict) -> Vec<Text> {
        wrapped(&format!("{}: {}", conflict.kind.name(), self.names.list(&conflict.tokens, 4)))
    }

    /// With spaces alone between the tokens, as in the textbook.
    fn lookahead(&self, set: &TokenSet) -> Vec<Text> {
        if self.detail == Detail::Bare || !self.table.method.has_lookaheads() {
            return Vec::new();
        }
        let name = |token| self.names.terminal(token).to_owned();
        let members = self.names.members(set, MOST_LOOKAHEADS, name);
        let mut words: Vec<String> = members.iter().map(|member| format!("{member} ")).collect();
        if words.len() > MOST_LOOKAHEADS && words.len() < set.len() {
            words[MOST_LOOKAHEADS].insert_str(0, "… ");
        }
        filled(words.iter().map(String::as_str))
    }

    fn add_macro_state(&self, graph: &mut Graph, index: usize) {
        let state = &self.table.states[index];
        graph.add(Shape::MacroState, vec![format!("I{index}").into()]);
        let node = &mut graph.nodes[index];
        node.key = macro_state_key(index);
        for conflict in self.conflicts_at(index) {
            if !matches!(conflict.kind, Kind::Convergence(_)) {
                node.is_marked = true;
                node.lines.extend(self.conflict_lines(conflict));
            }
        }
        for (row, (core, lookahead)) in state.items(&self.table.cores).enumerate() {
            node.items.push(Item {
                place: item(self.table, self.names, core),
                lookahead: self.lookahead(lookahead),
                is_final: self.table.cores[core].is_final,
                is_closure: row >= state.base.len(),
            });
        }
    }

    /// Moves with one target and one look share an arc.
    fn add_arcs(&self, graph: &mut Graph, from: usize) {
        let mut arcs: BTreeMap<_, Vec<Symbol>> = BTreeMap::new();
        let convergence =
            |symbol| self.conflicts_at(from).find(|it| it.kind == Kind::Convergence(symbol));
        for &(symbol, to) in &self.table.states[from].moves {
            let is_multiple = self.multiple.binary_search(&(from, symbol)).is_ok();
            let stroke = if is_multiple { Stroke::Double } else { Stroke::Solid };
            let converging = convergence(symbol).map(|_| symbol);
            arcs.entry((to, stroke, converging)).or_default().push(symbol);
        }
        for ((to, stroke, converging), symbols) in arcs {
            let mut lines = match symbols[..] {
                [only] => vec![on_arc(self.names, only).into()],
                _ => {
                    let words: Vec<_> = symbols.iter().map(|&it| self.names.symbol(it)).collect();
                    wrapped(&words.join(", "))
                }
            };
            let conflict = converging.and_then(convergence);
            if let Some(conflict) = conflict {
                lines.extend(self.conflict_lines(conflict));
            }
            let is_marked = conflict.is_some();
            graph.edges.push(Edge { from, to, lines, stroke, is_marked, ..Edge::default() });
        }
    }
}
