//! Counts what runs into what in built-in layouts, from the drawn curves alone.

use std::sync::Arc;

use super::geometry::{Point, Rect, point};
use super::kinds::{self, Detail};
use super::{Graph, Layout, Shape, Stroke, text_size};
use crate::analysis::Analysis;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::Grammar;
use crate::notation::ReadOptions;
use crate::render::Names;
use crate::testing::{analysis, analyze, random_text};

/// A pilot with more macro-states is no exam's.
const MOST_MACRO_STATES: usize = 30;

#[derive(Debug, Default, PartialEq)]
struct Overlaps {
    /// Pairs of nodes or labels that overlap.
    boxes: usize,
    arcs_through_labels: usize,
    arcs_through_nodes: usize,
    /// Arcs that do not start or end at their nodes.
    loose_arcs: usize,
    /// Pairs of arrowheads that touch and do not coincide.
    crowded_heads: usize,
}

/// How deep `at` is inside a node; negative outside it.
fn depth(graph: &Graph, layout: &Layout, node: usize, at: Point) -> f64 {
    let half = graph.nodes[node].size() * 0.5;
    let away = at - layout.nodes[node];
    match graph.nodes[node].shape {
        Shape::State { .. } => half.x - away.length(),
        _ => (half.x - away.x.abs()).min(half.y - away.y.abs()),
    }
}

/// Whether some point of the line is inside `rect` and passes `is_inside`, by steps of two pixels.
fn enters(line: &[Point], rect: Rect, is_inside: impl Fn(Point) -> bool) -> bool {
    let mut near = line.windows(2).filter(|pair| Rect::spanning(pair[0], pair[1]).overlaps(rect));
    near.any(|pair| {
        let steps = ((pair[1] - pair[0]).length() / 2.0).ceil().max(1.0);
        let at = |step: u32| pair[0] + (pair[1] - pair[0]) * (f64::from(step) / steps);
        (0..=steps as u32).map(at).any(|at| rect.overlaps(Rect::spanning(at, at)) && is_inside(at))
    })
}

fn overlaps(graph: &Graph, layout: &Layout) -> Overlaps {
    let mut found = Overlaps::default();
    let boxes = layout.boxes(graph);
    for (index, rect) in boxes.iter().enumerate() {
        found.boxes += boxes[..index].iter().filter(|other| other.overlaps(*rect)).count();
    }
    let mut tips: Vec<Point> = Vec::new();
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        let line = route.curve.flattened();
        let bounds = line.iter().map(|&at| Rect::spanning(at, at)).reduce(Rect::union).unwrap();
        for (index, &rect) in boxes.iter().enumerate().filter(|(_, it)| it.overlaps(bounds)) {
            if index < graph.nodes.len() {
                let is_inside = |at| depth(graph, layout, index, at) > 1.0;
                found.arcs_through_nodes += usize::from(enters(&line, rect, is_inside));
            } else {
                found.arcs_through_labels += usize::from(enters(&line, rect, |_| true));
            }
        }
        let mut end = route.curve.end();
        if graph.has_arrowhead(edge) {
            end = route.arrowhead(0.0).unwrap()[0];
            let is_crowded = |other: &&Point| (0.5..5.0).contains(&(**other - end).length());
            found.crowded_heads += tips.iter().filter(is_crowded).count();
            tips.push(end);
        }
        let misses = |node, at| depth(graph, layout, node, at).abs() > 2.0;
        found.loose_arcs += usize::from(misses(edge.from, line[0]) || misses(edge.to, end));
    }
    found
}

/// The pairs of edges whose curves cross. Those that only join or part do not count.
fn crossings(layout: &Layout) -> usize {
    let side = |line: &[Point], at: Point| {
        let (along, towards) = ((line[1] - line[0]).unit(), at - line[0]);
        along.x * towards.y - along.y * towards.x
    };
    let separates = |a: &[Point], b: &[Point]| side(a, b[0]) * side(a, b[1]) < -1e-6;
    let lines: Vec<Vec<Point>> = layout.routes.iter().map(|it| it.curve.flattened()).collect();
    let mut count = 0;
    for (index, one) in lines.iter().enumerate() {
        for other in &lines[..index] {
            let cuts = |a| other.windows(2).any(|b| separates(a, b) && separates(b, a));
            count += usize::from(one.windows(2).any(cuts));
        }
    }
    count
}

fn every_kind(analysis: Analysis, detail: Detail) -> Vec<Graph> {
    let analysis = Arc::new(analysis);
    let names = Names::new(analysis.network());
    let rules: Vec<_> = analysis.grammar().rules().collect();
    let mut graphs = vec![
        kinds::calls(&analysis, &names, &rules, detail),
        kinds::pcfg(&analysis, &names, &rules, detail).unwrap(),
        kinds::pcfg(&analysis, &names, &rules[..1], detail).unwrap(),
    ];
    for &rule in &rules {
        graphs.push(kinds::machine(&analysis, &names, rule, detail));
        graphs.push(kinds::syntax(&analysis, &names, rule, detail));
    }
    let pilot = LrTable::new(&analysis, LrMethod::Elr).unwrap();
    if pilot.states.len() <= MOST_MACRO_STATES {
        graphs.push(kinds::pilot(&pilot, detail));
        graphs.extend(pilot.compact().map(|compact| kinds::compact_pilot(&compact, detail)));
    }
    graphs
}

fn assert_clean(graphs: &[Graph], source: &str) {
    for graph in graphs {
        let found = overlaps(graph, &Layout::built_in(graph));
        let what = format!("{} as {:?}", graph.title, graph.arrangement);
        assert_eq!(found, Overlaps::default(), "{what} of\n{source}");
    }
}

fn pilot(text: &str, method: LrMethod) -> Graph {
    kinds::pilot(&LrTable::new(&Arc::new(analysis(text)), method).unwrap(), Detail::Full)
}

fn plain(lines: &[crate::render::Text]) -> String {
    lines.iter().map(|line| line.plain()).collect::<Vec<_>>().join(" / ")
}

const EXPRESSIONS: &str = include_str!("../../../networks/expressions.ebnf");

#[test]
fn the_count_sees_each_kind_of_overlap() {
    let graph = pilot("S -> a b", LrMethod::Elr);
    let clean = Layout::built_in(&graph);
    let after = |change: &dyn Fn(&mut Layout)| {
        let mut layout = clean.clone();
        change(&mut layout);
        overlaps(&graph, &layout)
    };
    let half_a_label = point(0.0, text_size(&graph.edges[0].lines).y / 2.0);
    assert_eq!(after(&|it| it.routes[0].label = it.routes[1].label).boxes, 1);
    let lowered = after(&|it| it.routes[0].label = it.routes[0].label + half_a_label);
    assert_eq!(lowered.arcs_through_labels, 1);
    let moved = after(&|it| it.nodes[2] = it.nodes[2] - point(20.0, 0.0));
    assert_eq!((moved.arcs_through_nodes, moved.loose_arcs), (1, 1));
    let doubled = after(&|it| {
        it.routes[1].curve = it.routes[0].curve.clone();
        it.routes[1].curve.shift(point(0.0, 3.0));
    });
    assert_eq!(doubled.crowded_heads, 1);
}

#[test]
fn nothing_overlaps_in_the_example_networks() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/networks")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.to_str().unwrap();
        let bytes = std::fs::read(&path).unwrap();
        let grammar = Grammar::read(name, &bytes, &ReadOptions::default()).unwrap();
        assert_clean(&every_kind(analyze(grammar), Detail::Full), name);
    }
    assert_clean(&[pilot(EXPRESSIONS, LrMethod::Lalr)], "the LALR(1) automaton");
}

#[test]
fn nothing_overlaps_in_random_networks() {
    for seed in 0..60 {
        let text = random_text(seed);
        let detail = if seed % 4 == 3 { Detail::Bare } else { Detail::Full };
        assert_clean(&every_kind(analysis(&text), detail), &text);
    }
}

#[test]
fn no_arcs_cross_in_the_machines_of_pl0() {
    let analysis = analysis(include_str!("../../../networks/pl0.ebnf"));
    let names = Names::new(analysis.network());
    for rule in analysis.grammar().rules() {
        let graph = kinds::machine(&analysis, &names, rule, Detail::Full);
        assert_eq!(crossings(&Layout::built_in(&graph)), 0, "{}", graph.title);
    }
}

#[test]
fn the_pilot_of_expressions_fits_on_a_slide() {
    let layout = Layout::built_in(&pilot(EXPRESSIONS, LrMethod::Elr));
    assert!(layout.size.x <= 1600.0 && layout.size.y <= 830.0, "{:?}", layout.size);
    assert!((1..=20).contains(&crossings(&layout)), "{}", crossings(&layout));
}

#[test]
fn a_convergence_conflict_marks_its_double_arc() {
    let graph = pilot("S -> a b c | b c | a S", LrMethod::Elr);
    let special = graph.edges.iter().filter(|edge| edge.stroke == Stroke::Double);
    let special: Vec<_> = special.map(|edge| (plain(&edge.lines), edge.is_marked)).collect();
    assert_eq!(special, [("b / convergence: ⊣".to_owned(), true)]);
}

#[test]
fn the_pilot_says_which_states_it_has_renumbered() {
    let graph = pilot("S -> a* b", LrMethod::Elr);
    assert_eq!(
        plain(&graph.notes[1..]),
        "Machine S was made non-reentrant: 0_S is a new initial state, \
         1_S is the network's 0_S, 2_S is 1_S."
    );
    assert_eq!(pilot("S -> a b*", LrMethod::Elr).notes.len(), 1);
}

#[test]
fn the_pcfg_has_a_call_arc_for_each_call_and_notes_the_textbook_s_sets() {
    let analysis = analysis("S -> a (A b | d) | c A d\nA -> B\nB -> x | ε");
    let names = Names::new(analysis.network());
    let rules: Vec<_> = analysis.grammar().rules().collect();
    let graph = kinds::pcfg(&analysis, &names, &rules, Detail::Full).unwrap();
    let name = |node: usize| plain(&graph.nodes[node].lines);
    let calls = graph.edges.iter().filter(|edge| edge.stroke == Stroke::Dashed);
    let calls = calls.map(|it| format!("{} {} {}", name(it.from), name(it.to), plain(&it.lines)));
    assert_eq!(
        calls.collect::<Vec<_>>(),
        ["1_S 0_A {b, x}*", "2_S 0_A {d, x}*", "0_A 0_B {b, d, x}"]
    );
    assert_eq!(graph.notes[1].plain(), "For the call of A at 1_S it gives {b, d, x}.");
}

#[test]
fn a_bare_picture_has_no_set_and_no_verdict() {
    for graph in every_kind(analysis("S -> S a | a b c | b c | a S | ε"), Detail::Bare) {
        let nodes = graph.nodes.iter().map(|node| (&node.lines, node.is_marked));
        for (lines, is_marked) in
            nodes.chain(graph.edges.iter().map(|it| (&it.lines, it.is_marked)))
        {
            assert!(!is_marked && !plain(lines).contains(['{', ':']), "{}", graph.title);
        }
        assert!(graph.nodes.iter().flat_map(|it| &it.items).all(|it| it.lookahead.is_empty()));
        assert!(graph.edges.iter().all(|edge| edge.stroke != Stroke::Double));
    }
}
