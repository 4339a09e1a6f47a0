//! What each kind of picture shows.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{Edge, Graph, Shape};
use crate::analysis::lr::LrTable;
use crate::analysis::{Analysis, Move, TokenSet, call_components, callees};
use crate::grammar::{RuleId, Symbol, visible};
use crate::network::StateId;
use crate::parse::Label;
use crate::render::views::items;
use crate::render::{Names, Text, TreeLine};

/// Members of a set in a label, and the columns after which a label goes on in the next line.
const MOST_TOKENS: usize = 30;
const LABEL_WIDTH: usize = 26;
/// More shifts than this between two states are drawn as one arc.
const MOST_PARALLEL_SHIFTS: usize = 2;
/// A longer name would make every circle of its machine large, so only the title has it.
const LONGEST_SUBSCRIPT: usize = 3;

fn wrapped(list: &str) -> Vec<Text> {
    let mut lines: Vec<String> = Vec::new();
    for piece in list.split_inclusive(", ") {
        match lines.last_mut().filter(|line| line.width() + piece.width() <= LABEL_WIDTH) {
            Some(line) => line.push_str(piece),
            None => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

/// A symbol with a shape of its own needs no quotes, unless it would not show.
pub(super) fn unquoted(names: &Names, symbol: Symbol) -> String {
    let name = names.grammar.name(symbol);
    if name.trim().len() < name.len() || name == "ε" {
        names.symbol(symbol)
    } else {
        visible(name).into_owned()
    }
}

/// The moves of a state that share one arrow.
fn arrows(analysis: &Analysis, state: StateId) -> Vec<Vec<Move>> {
    let network = analysis.network();
    let mut shifts: FxHashMap<StateId, Vec<Move>> = FxHashMap::default();
    for arc in network.arcs(state).filter(|arc| arc.callee().is_none()) {
        shifts.entry(arc.to).or_default().push(Move::Shift(arc.id));
    }
    let most = if analysis.grammar().lexicon.by_character { 1 } else { MOST_PARALLEL_SHIFTS };
    let arrows = analysis.moves(state).filter_map(|(step, _)| match step {
        Move::Shift(arc) => match &shifts[&network.arc(arc).to] {
            parallel if parallel.len() > most => (parallel[0] == step).then(|| parallel.clone()),
            _ => Some(vec![step]),
        },
        _ => Some(vec![step]),
    });
    arrows.collect()
}

fn guide(analysis: &Analysis, state: StateId, steps: &[Move]) -> TokenSet {
    steps.iter().flat_map(|&step| analysis.guide(state, step).iter()).collect()
}

/// What the stepper knows a move by.
pub(crate) fn move_key(state: StateId, step: Move) -> String {
    step.arc().map_or_else(|| format!("r{}", state.index()), |arc| format!("a{}", arc.index()))
}

pub(crate) fn state_key(state: StateId) -> String {
    format!("s{}", state.index())
}

fn call_label(rule: String, set: Vec<Text>) -> Vec<Text> {
    match &set[..] {
        [only] if rule.width() + only.plain().width() < LABEL_WIDTH * 2 / 3 => {
            vec![format!("{rule} {}", only.plain()).into()]
        }
        _ => [vec![rule.into()], set].concat(),
    }
}

/// A machine. A call is dashed, with its guide set after its rule; a shift is its own guide set;
/// a return is a loose arrow to its guide set.
pub(crate) fn machine(analysis: &Analysis, names: &Names, rule: RuleId) -> Graph {
    let network = names.network;
    let mut graph = Graph::titled(names.symbol(rule));
    for state in network.states(rule) {
        let is_short = graph.title.width() <= LONGEST_SUBSCRIPT;
        let label =
            if is_short { names.state(state) } else { network.number(state).to_string().into() };
        let node = graph.add(Shape::State { is_final: network.is_final(state) }, vec![label]);
        graph.nodes[node].is_marked = analysis.conflict_at(state).is_some();
        graph.nodes[node].key = state_key(state);
    }
    let entry = graph.add(Shape::Bare, Vec::new());
    graph.link(entry, 0);
    let node = |state: StateId| state.index() - network.initial(rule).index();
    for state in network.states(rule) {
        for steps in arrows(analysis, state) {
            let guide = guide(analysis, state, &steps);
            let shared =
                analysis.conflict_at(state).map(|conflict| guide.intersection(&conflict.tokens));
            let shared = shared.filter(|shared| !shared.is_empty());
            let set = wrapped(&names.short_set(&guide, MOST_TOKENS));
            let (to, mut lines) = match steps[0].arc().map(|arc| network.arc(arc)) {
                None => (graph.add(Shape::Bare, set), Vec::new()),
                Some(arc) if arc.callee().is_some() => {
                    (node(arc.to), call_label(names.symbol(arc.symbol), set))
                }
                // A lone comma is lost against its arc.
                Some(arc) if steps.len() == 1 && names.grammar.name(arc.symbol) != "," => {
                    (node(arc.to), vec![unquoted(names, arc.symbol).into()])
                }
                Some(arc) => (node(arc.to), wrapped(&names.list(&guide, MOST_TOKENS))),
            };
            lines.extend(
                shared
                    .iter()
                    .flat_map(|shared| wrapped(&format!("conflict: {}", names.list(shared, 4)))),
            );
            let keys =
                steps.iter().map(|&step| move_key(state, step)).collect::<Vec<_>>().join(" ");
            let is_dashed = matches!(steps[0], Move::Call(_));
            graph.edges.push(Edge {
                from: node(state),
                to,
                lines,
                is_dashed,
                is_marked: shared.is_some(),
                keys,
                is_exit: false,
            });
        }
    }
    graph
}

/// The dual of a machine: its symbols are the nodes, and its states the ways between them.
pub(crate) fn syntax(analysis: &Analysis, names: &Names, rule: RuleId) -> Graph {
    let network = names.network;
    let mut graph = Graph::titled(names.symbol(rule));
    let [entry, exit] = [(); 2].map(|()| graph.add(Shape::Junction, Vec::new()));
    let local = |state: StateId| state.index() - network.initial(rule).index();
    let mut entering = vec![Vec::new(); network.states(rule).len()];
    entering[0].push(entry);
    let mut nodes = FxHashMap::default();
    let mut leaving = Vec::new();
    for state in network.states(rule) {
        let is_in_conflict = |steps: &[Move]| {
            analysis
                .conflict_at(state)
                .is_some_and(|c| guide(analysis, state, steps).intersects(&c.tokens))
        };
        let is_by_character = names.grammar.lexicon.by_character;
        let groups = if is_by_character {
            arrows(analysis, state)
        } else {
            analysis.moves(state).map(|(step, _)| vec![step]).collect()
        };
        let targets = groups.into_iter().map(|steps| {
            let Some(arc) = steps[0].arc().map(|arc| network.arc(arc)) else {
                return (exit, is_in_conflict(&steps));
            };
            let text = if steps.len() == 1 {
                unquoted(names, arc.symbol)
            } else {
                names.list(&guide(analysis, state, &steps), MOST_TOKENS)
            };
            let node = *nodes.entry((arc.symbol, text.clone(), arc.to)).or_insert_with(|| {
                let node = graph.add(
                    if arc.callee().is_some() { Shape::Nonterminal } else { Shape::Terminal },
                    vec![text.into()],
                );
                entering[local(arc.to)].push(node);
                node
            });
            (node, is_in_conflict(&steps))
        });
        leaving.push(targets.collect::<Vec<_>>());
    }
    for (mut sources, targets) in entering.into_iter().zip(leaving) {
        // Without a junction, many ways in and many ways out would multiply.
        if sources.len() * targets.len() > sources.len() + targets.len() {
            let junction = graph.add(Shape::Junction, Vec::new());
            sources.iter().for_each(|&from| graph.link(from, junction));
            sources = vec![junction];
        }
        for (&from, &(to, is_marked)) in
            sources.iter().flat_map(|from| targets.iter().map(move |to| (from, to)))
        {
            let lines = Vec::from_iter(is_marked.then(|| "conflict".into()));
            graph.edges.push(Edge {
                from,
                to,
                lines,
                is_marked,
                is_exit: to == exit,
                ..Edge::default()
            });
        }
    }
    graph
}

/// The calls that `rules` make. Those on a cycle are dashed, and left-recursive ones are marked.
pub(crate) fn calls(analysis: &Analysis, names: &Names, rules: &[RuleId]) -> Graph {
    let network = names.network;
    let mut group_of = vec![0; names.grammar.rules.len()];
    for (group, members) in call_components(network).iter().enumerate() {
        members.iter().for_each(|rule| group_of[rule.index()] = group);
    }
    let is_recursive = |from: RuleId, to: RuleId| group_of[from.index()] == group_of[to.index()];
    let mut graph = Graph::titled("Calls; recursive ones are dashed".to_owned());
    let mut nodes = FxHashMap::default();
    let mut node = |graph: &mut Graph, rule: RuleId| {
        *nodes.entry(rule).or_insert_with(|| {
            graph.add(Shape::Nonterminal, vec![unquoted(names, rule.into()).into()])
        })
    };
    for &rule in rules {
        let from = node(&mut graph, rule);
        let on_cycle = network
            .machine_arcs(rule)
            .filter(|&arc| analysis.left_corners.is_on_cycle(network, arc));
        let left: BTreeSet<RuleId> = on_cycle.filter_map(|arc| arc.callee()).collect();
        for callee in BTreeSet::from_iter(callees(network, rule)) {
            let (to, is_marked) = (node(&mut graph, callee), left.contains(&callee));
            let lines = Vec::from_iter(is_marked.then(|| "left-recursive".into()));
            graph.edges.push(Edge {
                from,
                to,
                lines,
                is_dashed: is_recursive(rule, callee),
                is_marked,
                ..Edge::default()
            });
        }
    }
    graph
}

/// The macro-states of a pilot, base above closure.
pub(crate) fn pilot(table: &LrTable) -> Graph {
    let names = Names::new(table.analysis.network());
    let mut graph = Graph::titled("Pilot; final states are in parentheses".to_owned());
    for (index, state) in table.states.iter().enumerate() {
        let first = table.conflicts.partition_point(|conflict| conflict.state < index);
        let conflicts =
            table.conflicts[first..].iter().take_while(|conflict| conflict.state == index);
        let kinds: String =
            conflicts.map(|conflict| format!(" {}!", conflict.kind.name())).collect();
        let items = state.items(&table.cores).map(|(core, lookahead)| {
            let [open, close] = if table.cores[core].is_final { ["(", ") "] } else { ["", " "] };
            Text::from(open)
                .then(items::item(table, &names, core))
                .then(close)
                .then(names.short_set(lookahead, 12))
        });
        let lines = [format!("I{index}{kinds}").into()].into_iter().chain(items).collect();
        graph.add(Shape::MacroState { base: state.base.len() }, lines);
        graph.nodes[index].is_marked = !kinds.is_empty();
        let mut moves = state.moves.clone();
        let arrow = |&(symbol, to): &(Symbol, usize)| (matches!(symbol, Symbol::Rule(_)), to);
        moves.sort_by_key(arrow);
        for same in moves.chunk_by(|a, b| arrow(a) == arrow(b)) {
            let label = match same {
                &[(symbol, _)] => unquoted(&names, symbol),
                _ => same
                    .iter()
                    .map(|&(symbol, _)| names.symbol(symbol))
                    .collect::<Vec<_>>()
                    .join(", "),
            };
            let ((is_dashed, to), lines) = (arrow(&same[0]), wrapped(&label));
            graph.edges.push(Edge { from: index, to, lines, is_dashed, ..Edge::default() });
        }
    }
    let entry = graph.add(Shape::Bare, Vec::new());
    graph.link(entry, 0);
    graph
}

pub(crate) fn tree(title: String, lines: &[TreeLine]) -> Graph {
    let mut graph = Graph { is_tree: true, ..Graph::titled(title) };
    let mut above: Vec<usize> = Vec::new();
    for line in lines {
        let shape = if matches!(line.label, Label::Token(_)) && line.text != "ε" {
            Shape::Terminal
        } else {
            Shape::Bare
        };
        let node = graph.add(shape, vec![line.text.as_str().into()]);
        graph.nodes[node].is_marked = matches!(line.label, Label::Error | Label::Missing(_));
        above.truncate(line.depth);
        above.last().into_iter().for_each(|&parent| graph.link(parent, node));
        above.push(node);
    }
    graph
}
