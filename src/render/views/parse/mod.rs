//! The outcome of a parse, with its trace, trees and derivation.

mod errors;
mod trace;

use serde_json::{Value, json};

use super::{View, array, ll1_table, tree, with_member};
use crate::grammar::Place;
use crate::parse::{Engine, Label, Parser, Tree, TreeCount, derivation};
use crate::render::narration::Narrator;
use crate::render::{Block, Document, clip, count};

/// Columns for the stack and the input in a row of a trace, and their entries in JSON.
const STACK_WIDTH: usize = 48;
const INPUT_WIDTH: usize = 32;
const MOST_IN_JSON: usize = 64;
/// Symbols on either side of the rule that a derivation expands.
const FORM_REACH: usize = 30;

pub(crate) struct ParseView<'a> {
    pub narrator: Narrator<'a>,
    /// The trees to show.
    pub trees: Vec<Tree>,
    pub shows_derivation: bool,
}

/// The recognizer in a few words.
pub(crate) fn method(parser: &Parser) -> String {
    match &parser.engine {
        Engine::Deterministic(decisions) => {
            let mut manners = Vec::new();
            manners.extend(
                (decisions.most_tokens > 0)
                    .then(|| format!("looking {} tokens ahead", decisions.most_tokens)),
            );
            manners.extend(
                (decisions.scanning > 0)
                    .then(|| format!("scanning ahead in {}", count(decisions.scanning, "state"))),
            );
            manners.extend(
                (decisions.greedy > 0)
                    .then(|| format!("settling {} greedily", count(decisions.greedy, "conflict"))),
            );
            ["the deterministic recognizer".to_owned()]
                .into_iter()
                .chain(manners)
                .collect::<Vec<_>>()
                .join(", ")
        }
        Engine::Backtrack => "the backtracking recognizer".to_owned(),
        Engine::Earley(None) => "Earley's recognizer".to_owned(),
        Engine::Earley(Some(obstacle)) => {
            format!("Earley's recognizer (used because {})", obstacle.message)
        }
        Engine::Table(classical) => match classical.clashes().len() {
            0 => "the LL(1) table".to_owned(),
            some => format!("the LL(1) table, settling {} greedily", count(some, "conflict")),
        },
        Engine::ShiftReduce(table) => match table.conflicts.len() {
            0 => format!("the {} parser", table.method.class()),
            some => format!(
                "the {} parser, settling {} greedily",
                table.method.class(),
                count(some, "conflict")
            ),
        },
    }
}

impl ParseView<'_> {
    pub fn verdict(&self) -> String {
        let (parse, method) = (self.narrator.parse, method(self.narrator.parser));
        match parse.errors().first().map(|first| parse.place(first.token)) {
            None => format!("accepted by {method}"),
            Some(Place { line, column }) => match parse.errors().len() {
                1 => format!("rejected at {line}:{column} by {method}"),
                some => format!(
                    "rejected with {some} errors, the first at {line}:{column}, by {method}"
                ),
            },
        }
    }

    /// The verdict, and the number of trees if there are several.
    pub fn summary(&self) -> Document {
        let parse = self.narrator.parse;
        let mut document = Document::default();
        document.verdict(parse.is_accepted(), self.verdict());
        if let Some(count) = parse.run.tree_count.filter(|&count| count != TreeCount::Exactly(1)) {
            document
                .paragraph(format!("The input is ambiguous: it has {} trees.", tree_count(count)));
        }
        document
    }

    fn is_rightmost(&self) -> bool {
        self.narrator.parser.method().bottom_up().is_some()
    }

    /// The trees whose derivations are shown.
    fn derived(&self) -> &[Tree] {
        let parse = self.narrator.parse;
        if self.shows_derivation && parse.is_accepted() { parse.trees() } else { &[] }
    }

    /// Each sentential form, with `…` where it is cut.
    fn forms(&self, tree: &Tree, reach: usize) -> impl Iterator<Item = Vec<String>> {
        let (narrator, parse) = (&self.narrator, self.narrator.parse);
        let word = move |label: &Label| match *label {
            Label::Token(index) => parse
                .token(index as usize)
                .0
                .map_or(String::new(), |token| narrator.names.grammar.name(token).to_owned()),
            other => narrator.label(other),
        };
        derivation(tree, self.is_rightmost(), reach).map(move |form| {
            let [before, after] = form.is_cut.map(|is_cut| is_cut.then(|| "…".to_owned()));
            before.into_iter().chain(form.labels.iter().map(word)).chain(after).collect()
        })
    }
}

fn numbers(productions: &[u32]) -> String {
    let numbers: Vec<String> = productions.iter().map(|index| (index + 1).to_string()).collect();
    if numbers.is_empty() { "ε".to_owned() } else { numbers.join(" ") }
}

fn tree_count(count: TreeCount) -> String {
    match count {
        TreeCount::Exactly(count) => count.to_string(),
        TreeCount::AtLeast(count) => format!("at least {count}"),
        TreeCount::Infinite => "infinitely many".to_owned(),
    }
}

impl View for ParseView<'_> {
    fn document(&self) -> Document {
        let (narrator, run) = (&self.narrator, &self.narrator.parse.run);
        let mut document = self.summary();
        let classical = narrator.parser.productions().filter(|_| run.trace.is_some());
        classical
            .iter()
            .for_each(|classical| document.append(ll1_table::productions(classical, false)));
        run.trace.iter().for_each(|trace| document.table(self.trace_table(trace)));
        run.vector.iter().for_each(|vector| document.table(self.vector_table(vector)));
        for (index, own) in self.trees.iter().enumerate() {
            document.heading(if self.trees.len() > 1 {
                format!("Tree {}", index + 1)
            } else {
                "Tree".to_owned()
            });
            document.blocks.push(Block::Tree(tree::lines(own, &|label| narrator.label(label))));
        }
        for (own, number) in self.derived().iter().zip(1..) {
            let side = if self.is_rightmost() { "Rightmost" } else { "Leftmost" };
            let which =
                if self.derived().len() > 1 { format!(" of tree {number}") } else { String::new() };
            document.heading(format!("{side} derivation{which}"));
            let lines = self.forms(own, FORM_REACH).enumerate().map(|(index, words)| {
                let words: Vec<String> = words.iter().map(|word| clip(word, 40)).collect();
                let form = if words.is_empty() { "ε".to_owned() } else { words.join(" ") };
                format!("{} {form}", if index == 0 { " " } else { "⇒" })
            });
            document.lines(lines.collect());
        }
        if classical.is_some() && narrator.parse.is_accepted() {
            document.paragraph(format!("Productions used: {}", numbers(&run.output)));
        }
        document
    }

    fn json(&self) -> String {
        let (names, parse) = (&self.narrator.names, self.narrator.parse);
        let errors = Value::from_iter(parse.errors().iter().map(|error| self.error_json(error)));
        let mut head = json!({"accepted": parse.is_accepted(), "errors": errors, "method": self.narrator.parser.method().name()});
        match parse.run.tree_count {
            Some(TreeCount::Exactly(count)) if count < 1 << 53 => {
                head["tree_count"] = (count as u64).into()
            }
            Some(count) => head["tree_count"] = tree_count(count).into(),
            None => {}
        }
        if self.narrator.parser.productions().is_some() {
            head["productions"] = parse.run.output.iter().map(|index| index + 1).collect();
        }
        let mut out = head.to_string();
        if let Some(trace) = &parse.run.trace {
            out = with_member(out, "trace", &self.trace_json(trace));
        }
        if let Some(vector) = &parse.run.vector {
            let item = |&(state, origin)| json!({"state": names.network.state_name(state), "origin": origin});
            let sets = vector.iter().zip(0..).map(|(items, set)| json!({"set": set, "items": Value::from_iter(items.iter().map(item))}));
            out = with_member(out, "trace", &array(sets));
        }
        if self.shows_derivation {
            let forms = |own| array(self.forms(own, MOST_IN_JSON).map(Value::from));
            let first = self.derived().first().map_or("[]".to_owned(), forms);
            out = with_member(out, "derivation", &first);
            if self.derived().len() > 1 {
                out = with_member(out, "derivations", &array(self.derived().iter().map(forms)));
            }
        }
        if !self.trees.is_empty() {
            let token = |index: u32| {
                let ((terminal, text), Place { line, column }) =
                    (parse.token(index as usize), parse.place(index as usize));
                json!({"token": terminal.map_or_else(|| text.into(), |t| names.json(t)), "text": text, "line": line, "column": column})
            };
            out = with_member(
                out,
                "trees",
                &array(self.trees.iter().map(|own| tree::json(names, own, &token))),
            );
        }
        out
    }
}
