//! A machine with its guide sets, and the parts of it that other kinds share.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{Detail, LABEL_WIDTH, MOST_TOKENS, move_key, on_arc, state_key, wrapped};
use crate::analysis::{Analysis, Move, TokenSet};
use crate::grammar::RuleId;
use crate::network::StateId;
use crate::render::picture::{Arrangement, Edge, Graph, Shape, Stroke};
use crate::render::{Names, Text};

/// More shifts than this between two states are drawn as one arc.
const MOST_PARALLEL_SHIFTS: usize = 2;
/// A longer name would make every circle of its machine large, so only the title has it.
const LONGEST_SUBSCRIPT: usize = 3;

/// A machine. A call is dashed, with its guide set after its rule; a shift is its own guide set;
/// a return is a loose arrow to its guide set. A bare machine has only solid arcs and symbols.
pub(crate) fn machine(analysis: &Analysis, names: &Names, rule: RuleId, detail: Detail) -> Graph {
    let subject = Subject { analysis, names, detail };
    let mut graph = Graph::new(names.symbol(rule), Arrangement::Flow);
    subject.add_states(&mut graph, rule, Vec::new());
    for state in names.network.states(rule) {
        for arrow in subject.arrows(state) {
            let mut edge = subject.edge(&mut graph, 0, &arrow);
            if arrow.is_call() && detail == Detail::Full {
                edge.stroke = Stroke::Dashed;
                edge.lines = call_label(edge.lines[0].plain(), subject.set(&arrow.guide));
            }
            subject.mark_conflict(&mut edge, &arrow);
            graph.edges.push(edge);
        }
    }
    graph
}

fn call_label(rule: &str, set: Vec<Text>) -> Vec<Text> {
    match &set[..] {
        [only] if rule.width() + only.plain().width() < LABEL_WIDTH * 2 / 3 => {
            vec![format!("{rule} {}", only.plain()).into()]
        }
        _ => [vec![rule.into()], set].concat(),
    }
}

/// The moves of a state that are drawn as one: a call, a return, or shifts with one target.
pub(super) struct Arrow {
    pub state: StateId,
    pub steps: Vec<Move>,
    pub guide: TokenSet,
}

impl Arrow {
    fn is_call(&self) -> bool {
        matches!(self.steps[0], Move::Call(_))
    }
}

/// The analyzed network, and how much of the analysis is to be shown.
pub(super) struct Subject<'a> {
    pub analysis: &'a Analysis,
    pub names: &'a Names<'a>,
    pub detail: Detail,
}

impl Subject<'_> {
    /// The index of a state in its own machine.
    pub fn local(&self, state: StateId) -> usize {
        let network = self.names.network;
        state.index() - network.initial(network.rule_of(state)).index()
    }

    pub fn arrows(&self, state: StateId) -> Vec<Arrow> {
        let is_by_character = self.names.grammar.lexicon.by_character;
        self.arrows_joining(state, if is_by_character { 1 } else { MOST_PARALLEL_SHIFTS })
    }

    /// Shifts with one target share an arrow if there are more than `most`.
    pub fn arrows_joining(&self, state: StateId, most: usize) -> Vec<Arrow> {
        let network = self.names.network;
        let mut shifts: FxHashMap<StateId, Vec<Move>> = FxHashMap::default();
        for arc in network.arcs(state).filter(|arc| arc.callee().is_none()) {
            shifts.entry(arc.to).or_default().push(Move::Shift(arc.id));
        }
        let mut arrows = Vec::new();
        for (step, _) in self.analysis.moves(state) {
            let steps = match step {
                Move::Shift(arc) if shifts[&network.arc(arc).to].len() > most => {
                    &shifts[&network.arc(arc).to]
                }
                _ => std::slice::from_ref(&step),
            };
            if steps[0] == step {
                let guides = steps.iter().flat_map(|&step| self.analysis.guide(state, step).iter());
                arrows.push(Arrow { state, steps: steps.to_vec(), guide: guides.collect() });
            }
        }
        arrows
    }

    /// The lines of a set; none in a bare picture.
    pub fn set(&self, set: &TokenSet) -> Vec<Text> {
        match self.detail {
            Detail::Full => wrapped(&self.names.short_set(set, MOST_TOKENS)),
            Detail::Bare => Vec::new(),
        }
    }

    /// Adds the states of a machine, and an arrow from `entry` to the first.
    pub fn add_states(&self, graph: &mut Graph, rule: RuleId, entry: Vec<Text>) {
        let network = self.names.network;
        let first = graph.nodes.len();
        let is_short = self.names.symbol(rule).width() <= LONGEST_SUBSCRIPT;
        for state in network.states(rule) {
            let label = if is_short {
                self.names.state(state)
            } else {
                network.number(state).to_string().into()
            };
            let node = graph.add(Shape::State { is_final: network.is_final(state) }, vec![label]);
            graph.nodes[node].is_marked =
                self.detail == Detail::Full && self.analysis.conflict_at(state).is_some();
            graph.nodes[node].key = state_key(state);
        }
        let entry = graph.add(Shape::Bare, entry);
        graph.link(entry, first);
    }

    /// A solid edge with the symbols of `arrow`, in a machine whose nodes start at `first`.
    /// For a return, this adds the node that it points at.
    pub fn edge(&self, graph: &mut Graph, first: usize, arrow: &Arrow) -> Edge {
        let keys: Vec<String> = arrow.steps.iter().map(|&it| move_key(arrow.state, it)).collect();
        let from = first + self.local(arrow.state);
        let edge = Edge { from, keys: keys.join(" "), ..Edge::default() };
        let Some(arc) = arrow.steps[0].arc().map(|arc| self.names.network.arc(arc)) else {
            return Edge { to: graph.add(Shape::Bare, self.set(&arrow.guide)), ..edge };
        };
        let lines = match arrow.steps.len() {
            1 => vec![on_arc(self.names, arc.symbol).into()],
            _ => wrapped(&self.names.list(&arrow.guide, MOST_TOKENS)),
        };
        Edge { to: first + self.local(arc.to), lines, ..edge }
    }

    /// The tokens that an arrow shares with another of its state, if they are to be shown.
    pub fn shared_tokens(&self, arrow: &Arrow) -> Option<TokenSet> {
        let shared = arrow.guide.intersection(&self.analysis.conflict_at(arrow.state)?.tokens);
        (self.detail == Detail::Full && !shared.is_empty()).then_some(shared)
    }

    pub fn mark_conflict(&self, edge: &mut Edge, arrow: &Arrow) {
        if let Some(shared) = self.shared_tokens(arrow) {
            edge.is_marked = true;
            edge.lines.extend(wrapped(&format!("conflict: {}", self.names.list(&shared, 4))));
        }
    }
}
