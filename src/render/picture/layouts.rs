//! Chooses who lays out each graph, and refuses those that are too large.
//!
//! Graphviz gets the machines and the call graph, where the front end has it. It cannot make rows,
//! tracks or few columns, so every other arrangement is always built in.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Arrangement, Graph, Layout, graphviz, layered, rows};

/// The largest graphs that are laid out in a few seconds, and that a page waits for.
const LARGEST: Extent = Extent { size: 1200, bends: 6000 };
const LARGEST_ON_A_PAGE: Extent = Extent { size: 300, bends: 1000 };
const MOST_REMEMBERED: usize = 2000;

#[derive(Clone, Copy)]
struct Extent {
    /// Nodes and edges.
    size: usize,
    bends: usize,
}

impl Extent {
    /// Why `graph` does not fit, if it does not.
    fn excess(self, graph: &Graph) -> Option<String> {
        let past = |count: usize, what: &str, limit: usize| {
            (count > limit)
                .then(|| format!("the picture has {count} {what}, past the limit of {limit}"))
        };
        past(graph.size(), "nodes and arrows", self.size)
            .or_else(|| past(bends(graph), "bends in its arrows", self.bends))
    }
}

fn bends(graph: &Graph) -> usize {
    match &graph.arrangement {
        Arrangement::Rows(ranges) => {
            ranges.iter().map(|row| layered::bends(&rows::machine(graph, row).0)).sum()
        }
        _ => layered::bends(graph),
    }
}

/// All that the layout of a graph depends on.
fn shape(graph: &Graph) -> String {
    let looks: Vec<_> = graph.edges.iter().map(|edge| (edge.stroke, edge.is_marked)).collect();
    let shapes: Vec<_> = graph.nodes.iter().map(|node| node.shape).collect();
    format!("{}{:?}{looks:?}{shapes:?}", graphviz::request(graph), graph.arrangement)
}

/// Remembers layouts by the shape of their graphs, so that an edit redraws only what it changes.
pub(crate) struct Layouts {
    known: FxHashMap<String, Layout>,
    largest: Extent,
}

impl Default for Layouts {
    fn default() -> Self {
        Self::up_to(LARGEST)
    }
}

impl Layouts {
    /// For a page, which has many pictures and should not wait for a huge one.
    pub fn for_page() -> Self {
        Self::up_to(LARGEST_ON_A_PAGE)
    }

    fn up_to(largest: Extent) -> Self {
        Self { known: FxHashMap::default(), largest }
    }

    /// A layout for each graph, or why it has none. `run_graphviz` is called at most once, with
    /// all the graphs that are new.
    pub fn of(
        &mut self,
        graphs: &[Graph],
        run_graphviz: impl FnOnce(&str) -> Option<String>,
    ) -> Vec<Result<Layout, String>> {
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        let shapes: Vec<String> = graphs.iter().map(shape).collect();
        let mut new: BTreeMap<&str, &Graph> = BTreeMap::new();
        for (graph, shape) in graphs.iter().zip(&shapes) {
            if !self.known.contains_key(shape) && self.largest.excess(graph).is_none() {
                new.entry(shape).or_insert(graph);
            }
        }
        let is_for_graphviz = |graph: &Graph| graph.arrangement == Arrangement::Flow;
        let asked = new.values().copied().filter(|graph| is_for_graphviz(graph));
        let requests: String = asked.map(graphviz::request).collect();
        let output = if requests.is_empty() { None } else { run_graphviz(&requests) };
        let mut answers = graphviz::answers(output.as_deref().unwrap_or_default());
        for (shape, graph) in new {
            let answer = if is_for_graphviz(graph) { answers.next() } else { None };
            let placed = answer.and_then(|answer| graphviz::read(graph, answer));
            self.known.insert(shape.to_owned(), placed.unwrap_or_else(|| Layout::built_in(graph)));
        }
        let layout = |(graph, shape): (&Graph, &String)| match self.known.get(shape) {
            Some(layout) => Ok(layout.clone()),
            None => Err(self.largest.excess(graph).unwrap_or_default()),
        };
        graphs.iter().zip(&shapes).map(layout).collect()
    }
}
