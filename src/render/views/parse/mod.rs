//! The outcome of a parse, with its trace, trees and derivation.

mod errors;
mod trace;

use std::io::{self, Write};

use super::{View, productions, tree};
use crate::analysis::lookahead::decisions::Decisions;
use crate::grammar::Place;
use crate::parse::{Engine, Label, Parser, Tree, TreeCount, derivation};
use crate::render::narration::Narrator;
use crate::render::picture::{Graph, kinds};
use crate::render::{Document, TreeBlock, clip, count, json};
use trace::{Configurations, EarleyVector, Steps};

/// Columns for the stack and for the input in a row of a trace.
const STACK_WIDTH: usize = 48;
const INPUT_WIDTH: usize = 32;
/// Symbols on either side of the rule that a derivation expands.
const FORM_REACH: usize = 30;

pub(crate) struct ParseView<'a> {
    pub narrator: Narrator<'a>,
    /// The trees to show.
    pub trees: &'a [Tree],
    pub shows_derivation: bool,
}

/// The recognizer in a few words.
pub(crate) fn method(parser: &Parser) -> String {
    match &parser.engine {
        Engine::Deterministic(decisions) => deterministic_method(decisions),
        Engine::Backtrack => "the backtracking recognizer".to_owned(),
        Engine::Earley(None) => "Earley's recognizer".to_owned(),
        Engine::Earley(Some(obstacle)) => {
            format!("Earley's recognizer (used because {})", obstacle.message)
        }
        Engine::Table(classical) => {
            format!("the LL(1) table{}", settling(classical.clashes().len()))
        }
        Engine::ShiftReduce(table) => {
            let precedence = if table.settled.is_empty() { "" } else { " with precedence" };
            let class = table.method.class();
            format!("the {class} parser{precedence}{}", settling(table.conflicts.len()))
        }
    }
}

fn deterministic_method(decisions: &Decisions) -> String {
    let mut words = "the deterministic recognizer".to_owned();
    if decisions.most_tokens > 0 {
        words += &format!(", looking {} tokens ahead", decisions.most_tokens);
    }
    if decisions.scanning > 0 {
        words += &format!(", scanning ahead in {}", count(decisions.scanning, "state"));
    }
    words + &settling(decisions.greedy)
}

fn settling(conflicts: usize) -> String {
    match conflicts {
        0 => String::new(),
        some => format!(", settling {} greedily", count(some, "conflict")),
    }
}

impl ParseView<'_> {
    pub fn verdict(&self) -> String {
        let parse = self.narrator.parse;
        let method = method(self.narrator.parser);
        let Some(first) = parse.errors().first() else { return format!("accepted by {method}") };
        let Place { line, column } = parse.place(first.token);
        match parse.errors().len() {
            1 => format!("rejected at {line}:{column} by {method}"),
            some => {
                format!("rejected with {some} errors, the first at {line}:{column}, by {method}")
            }
        }
    }

    /// The verdict, and the number of trees if there are several.
    pub fn summary(&self) -> Document<'static> {
        let parse = self.narrator.parse;
        let mut document = Document::default();
        document.verdict(parse.is_accepted(), self.verdict());
        if let Some(count) = parse.run.tree_count
            && count != TreeCount::Exactly(1)
        {
            document
                .paragraph(format!("The input is ambiguous: it has {} trees.", tree_count(count)));
        }
        document
    }

    /// A picture of each tree that is shown.
    pub fn graphs(&self) -> Vec<Graph> {
        let mut graphs = Vec::new();
        for (tree, number) in self.trees.iter().zip(1..) {
            let title = if self.trees.len() > 1 { format!("Tree {number}") } else { String::new() };
            graphs.push(kinds::tree(title, &self.block(tree).lines().collect::<Vec<_>>()));
        }
        graphs
    }

    fn block<'v>(&'v self, tree: &'v Tree) -> TreeBlock<'v> {
        TreeBlock { tree, text: Box::new(|label| self.narrator.label(label)) }
    }

    fn is_rightmost(&self) -> bool {
        self.narrator.parser.method().bottom_up().is_some()
    }

    /// The trees whose derivations are shown.
    pub fn derived(&self) -> &[Tree] {
        let parse = self.narrator.parse;
        if self.shows_derivation && parse.is_accepted() { parse.trees() } else { &[] }
    }

    /// Each sentential form, with `…` where it is cut.
    pub fn forms(&self, tree: &Tree, reach: usize) -> impl Iterator<Item = Vec<String>> {
        derivation(tree, self.is_rightmost(), reach).map(|form| {
            let mut words: Vec<String> = form.labels.iter().map(|&it| self.word(it)).collect();
            let [is_cut_before, is_cut_after] = form.is_cut;
            if is_cut_before {
                words.insert(0, "…".to_owned());
            }
            if is_cut_after {
                words.push("…".to_owned());
            }
            words
        })
    }

    /// A derivation names a token by its terminal, not by its text.
    fn word(&self, label: Label) -> String {
        let Label::Token(index) = label else { return self.narrator.label(label) };
        let (terminal, _) = self.narrator.parse.token(index as usize);
        terminal.map_or("", |terminal| self.narrator.names.grammar.name(terminal)).to_owned()
    }

    fn add_trace<'v>(&'v self, document: &mut Document<'v>) {
        let narrator = &self.narrator;
        if let Some(vector) = &narrator.parse.run.vector {
            document.table(EarleyVector { narrator, vector });
        } else if let Some(trace) = &narrator.parse.run.trace {
            if let Some(classical) = narrator.parser.productions() {
                document.append(productions::numbered(classical));
            }
            match narrator.parser.engine {
                Engine::Table(_) => document.table(Configurations { narrator, trace }),
                _ => document.table(Steps::new(narrator, trace)),
            }
        }
    }

    fn add_derivations(&self, document: &mut Document) {
        let side = if self.is_rightmost() { "Rightmost" } else { "Leftmost" };
        for (tree, number) in self.derived().iter().zip(1..) {
            if self.derived().len() > 1 {
                document.heading(format!("{side} derivation of tree {number}"));
            } else {
                document.heading(format!("{side} derivation"));
            }
            let mut lines = Vec::new();
            for words in self.forms(tree, FORM_REACH) {
                let words: Vec<String> = words.iter().map(|word| clip(word, 40)).collect();
                let form = if words.is_empty() { "ε".to_owned() } else { words.join(" ") };
                lines.push(format!("{} {form}", if lines.is_empty() { " " } else { "⇒" }));
            }
            document.lines(lines);
        }
    }
}

/// The first two trees of an ambiguous input, side by side.
pub(crate) fn ambiguity(narrator: &Narrator) -> Document<'static> {
    let mut document = Document::default();
    if let [first, second, ..] = narrator.parse.trees() {
        document.heading("Two trees of the input");
        tree::add_pair(&mut document, [first, second], &|label| narrator.label(label));
    }
    document
}

/// Productions by their numbers, from 1.
fn numbers(productions: &[u32]) -> String {
    let numbers: Vec<String> = productions.iter().map(|index| (index + 1).to_string()).collect();
    if numbers.is_empty() { "ε".to_owned() } else { numbers.join(" ") }
}

pub(crate) fn tree_count(count: TreeCount) -> String {
    match count {
        TreeCount::Exactly(count) => count.to_string(),
        TreeCount::AtLeast(count) => format!("at least {count}"),
        TreeCount::Infinite => "infinitely many".to_owned(),
    }
}

impl View for ParseView<'_> {
    fn document(&self) -> Document<'_> {
        let mut document = self.summary();
        self.add_trace(&mut document);
        for (tree, number) in self.trees.iter().zip(1..) {
            if self.trees.len() > 1 {
                document.heading(format!("Tree {number}"));
            } else {
                document.heading("Tree");
            }
            document.tree(self.block(tree));
        }
        self.add_derivations(&mut document);
        let parse = self.narrator.parse;
        let has_productions = self.narrator.parser.productions().is_some();
        if has_productions && parse.run.trace.is_some() && parse.is_accepted() {
            document.paragraph(format!("Productions used: {}", numbers(&parse.run.output)));
        }
        document
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        json::parse::write(self, out)
    }
}
