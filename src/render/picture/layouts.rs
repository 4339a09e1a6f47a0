//! Layouts from Graphviz where the front end has it, and from layout-rs otherwise.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Graph, Layout, bends, graphviz, lay_out};

/// The largest graphs that each can lay out in a few seconds, and that a page waits for.
const LARGEST_FOR_GRAPHVIZ: Extent = Extent { size: 1200, bends: 6000 };
const LARGEST_BUILT_IN: Extent = Extent { size: 300, bends: 2000 };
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

/// Remembers layouts by the shape of their graphs, so that an edit redraws only what it changes.
pub(crate) struct Layouts {
    known: FxHashMap<String, Layout>,
    largest: Extent,
}

impl Default for Layouts {
    fn default() -> Self {
        Self::up_to(LARGEST_FOR_GRAPHVIZ)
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
        let requests: Vec<String> = graphs.iter().map(graphviz::request).collect();
        let mut new: BTreeMap<&str, &Graph> = BTreeMap::new();
        for (graph, request) in graphs.iter().zip(&requests) {
            if !self.known.contains_key(request) && self.largest.excess(graph).is_none() {
                new.entry(request).or_insert(graph);
            }
        }
        if !new.is_empty() {
            let output = run_graphviz(&new.keys().copied().collect::<String>());
            self.remember(new, &output.unwrap_or_default());
        }
        let layout = |(graph, request): (&Graph, &String)| {
            self.known.get(request).cloned().ok_or_else(|| self.refusal(graph))
        };
        graphs.iter().zip(&requests).map(layout).collect()
    }

    /// A graph that Graphviz has not placed gets the built-in layout, if it is small enough.
    fn remember(&mut self, new: BTreeMap<&str, &Graph>, graphviz_output: &str) {
        let mut answers = graphviz::answers(graphviz_output);
        for (request, graph) in new {
            let layout = match answers.next().and_then(|answer| graphviz::read(graph, answer)) {
                Some(layout) => layout,
                None if LARGEST_BUILT_IN.excess(graph).is_none() => lay_out(graph),
                None => continue,
            };
            self.known.insert(request.to_owned(), layout);
        }
    }

    fn refusal(&self, graph: &Graph) -> String {
        self.largest.excess(graph).unwrap_or_else(|| {
            LARGEST_BUILT_IN.excess(graph).unwrap_or_default() + " without Graphviz"
        })
    }
}
