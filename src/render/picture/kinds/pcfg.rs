//! The parser control-flow graph: the network with every arc solid, and a dashed call arc from
//! each state that calls a rule to that rule's initial state.

use rustc_hash::FxHashMap;

use super::machine::Subject;
use super::{Detail, MOST_TOKENS};
use crate::analysis::Analysis;
use crate::analysis::explain::textbook::TextbookGuides;
use crate::grammar::{Error, RuleId};
use crate::render::picture::{Arrangement, Edge, Graph, Shape, Stroke};
use crate::render::{Names, Text, count};

/// The calls for which the textbook's guide set is written out.
const MOST_NOTES: usize = 8;

/// A call of a rule that is not among `rules` is a dashed dart to the name of its initial state.
pub(crate) fn pcfg(
    analysis: &Analysis,
    names: &Names,
    rules: &[RuleId],
    detail: Detail,
) -> Result<Graph, Error> {
    let subject = Subject { analysis, names, detail };
    let textbook = match detail {
        Detail::Full => TextbookGuides::new(analysis)?,
        Detail::Bare => TextbookGuides::default(),
    };
    let mut builder = Builder {
        subject,
        textbook,
        graph: Graph::new("Parser control-flow graph", Arrangement::Flow),
        initial_nodes: rules.iter().map(|&rule| (rule, None)).collect(),
        calls: Vec::new(),
        differences: Vec::new(),
    };
    let mut rows = Vec::new();
    for &rule in rules {
        let first = builder.graph.nodes.len();
        if builder.initial_nodes[&rule].is_none() {
            builder.add_machine(rule);
            rows.push(first..builder.graph.nodes.len());
        }
    }
    let Builder { mut graph, initial_nodes, calls, differences, .. } = builder;
    for (callee, edge) in calls {
        graph.edges.extend(initial_nodes[&callee].map(|to| Edge { to, ..edge }));
    }
    graph.arrangement = Arrangement::Rows(rows);
    graph.notes = notes(differences);
    Ok(graph)
}

fn notes(mut differences: Vec<Text>) -> Vec<Text> {
    if differences.is_empty() {
        return differences;
    }
    let left_out = differences.len().saturating_sub(MOST_NOTES);
    differences.truncate(MOST_NOTES);
    if left_out > 0 {
        differences
            .push(format!("It enlarges the sets of {} too.", count(left_out, "other call")).into());
    }
    let lead = "* The textbook's fourth clause adds tokens of other callers.";
    differences.insert(0, lead.into());
    differences
}

struct Builder<'a> {
    subject: Subject<'a>,
    textbook: TextbookGuides,
    graph: Graph,
    /// For each rule that is to be drawn, the node of its initial state once it has one.
    initial_nodes: FxHashMap<RuleId, Option<usize>>,
    /// The call arcs, which wait for the nodes of their callees.
    calls: Vec<(RuleId, Edge)>,
    /// A sentence for each call whose guide set is another in the textbook.
    differences: Vec<Text>,
}

impl Builder<'_> {
    fn add_machine(&mut self, rule: RuleId) {
        let names = self.subject.names;
        let first = self.graph.nodes.len();
        self.initial_nodes.insert(rule, Some(first));
        self.subject.add_states(&mut self.graph, rule, vec![names.symbol(rule).into()]);
        for arrow in
            names.network.states(rule).flat_map(|it| self.subject.arrows(it)).collect::<Vec<_>>()
        {
            let mut edge = self.subject.edge(&mut self.graph, first, &arrow);
            let arc = arrow.steps[0].arc();
            let callee = arc.and_then(|arc| names.network.arc(arc).callee());
            let (Some(arc), Some(callee)) = (arc, callee) else {
                self.subject.mark_conflict(&mut edge, &arrow);
                self.graph.edges.push(edge);
                continue;
            };
            let lines = self.subject.set(&arrow.guide);
            let mut call = Edge { lines, stroke: Stroke::Dashed, ..edge.clone() };
            self.graph.edges.push(edge);
            if let (Some(larger), Some(last)) = (self.textbook.of(arc), call.lines.last_mut()) {
                last.push("*");
                let set = names.short_set(larger, MOST_TOKENS);
                let start = Text::from(format!("For the call of {} at ", names.symbol(callee)));
                let sentence =
                    start.then(names.state(arrow.state)).then(format!(" it gives {set}."));
                self.differences.push(sentence);
            }
            self.subject.mark_conflict(&mut call, &arrow);
            self.add_call(callee, call);
        }
    }

    fn add_call(&mut self, callee: RuleId, call: Edge) {
        if self.initial_nodes.contains_key(&callee) {
            self.calls.push((callee, call));
        } else {
            let names = self.subject.names;
            let to = self.graph.add(Shape::Bare, vec![names.state(names.network.initial(callee))]);
            self.graph.edges.push(Edge { to, ..call });
        }
    }
}
