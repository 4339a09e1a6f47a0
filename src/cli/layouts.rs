//! Layouts from Graphviz where it is on the PATH, and from layout-rs otherwise.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::render::picture::{Graph, Layout, bends, graphviz, lay_out};

/// The largest graphs that each can lay out in a few seconds, and that a page waits for.
const LARGEST_FOR_GRAPHVIZ: Extent = Extent { size: 1200, bends: 6000 };
const LARGEST_BUILT_IN: Extent = Extent { size: 300, bends: 2000 };
const LARGEST_ON_A_PAGE: Extent = Extent { size: 300, bends: 1000 };
const GRAPHVIZ_PATIENCE: Duration = Duration::from_secs(30);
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
pub(super) struct Layouts {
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

    /// A layout for each graph, or why it has none.
    pub fn of(&mut self, graphs: &[Graph]) -> Vec<Result<Layout, String>> {
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        let requests: Vec<String> = graphs.iter().map(graphviz::request).collect();
        let is_new = |(graph, request): &(&Graph, &String)| {
            !self.known.contains_key(*request) && self.largest.excess(graph).is_none()
        };
        let mut new: Vec<(&Graph, &String)> = graphs.iter().zip(&requests).filter(is_new).collect();
        new.sort_by_key(|&(_, request)| request);
        new.dedup_by_key(|&mut (_, request)| request);
        let output = (!new.is_empty())
            .then(|| run_graphviz(new.iter().map(|(_, request)| request.as_str()).collect()))
            .flatten();
        let mut answers = output.iter().flat_map(|output| graphviz::answers(output));
        for (graph, request) in new {
            let layout = answers.next().and_then(|answer| graphviz::read(graph, answer));
            let layout =
                layout.or_else(|| LARGEST_BUILT_IN.excess(graph).is_none().then(|| lay_out(graph)));
            self.known.extend(layout.map(|layout| (request.clone(), layout)));
        }
        let found = graphs.iter().zip(&requests).map(|(graph, request)| {
            self.known.get(request).cloned().ok_or_else(|| {
                let without = || Some(LARGEST_BUILT_IN.excess(graph)? + " without Graphviz");
                self.largest.excess(graph).or_else(without).unwrap_or_default()
            })
        });
        found.collect()
    }
}

/// `None` if Graphviz is missing or takes too long.
fn run_graphviz(request: String) -> Option<String> {
    let mut command = Command::new("dot");
    let mut child = command
        .arg("-Tplain")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let (mut input, mut output) = child.stdin.take().zip(child.stdout.take())?;
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || input.write_all(request.as_bytes()));
    std::thread::spawn(move || {
        let mut text = String::new();
        sender.send(output.read_to_string(&mut text).map(|_| text))
    });
    let answer = receiver.recv_timeout(GRAPHVIZ_PATIENCE);
    let _ = child.kill().and_then(|()| child.wait());
    answer.ok()?.ok()
}
