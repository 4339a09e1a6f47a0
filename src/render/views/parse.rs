//! The outcome of a parse, with its trace, trees and derivation.

use serde_json::{Value, json};

use super::{View, array, ll1_table, tree, with_member};
use crate::grammar::{Diagnostic, Place, TerminalKind, quote};
use crate::parse::{
    Action, Cause, Engine, Label, MOST_ERRORS, Parser, SyntaxError, Trace, Tree, TreeCount,
    derivation,
};
use crate::render::narration::Narrator;
use crate::render::{Block, Document, Table, Text, clip, count};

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

    /// The errors, each with the edit that let the parse go on.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let (narrator, parse) = (&self.narrator, self.narrator.parse);
        let describe = |(index, error): (usize, &SyntaxError)| {
            let stops = (index + 1 == MOST_ERRORS)
                .then(|| format!("the search stops at {MOST_ERRORS} errors"));
            let diagnostic = Diagnostic::new("syntax", narrator.message(error))
                .at(parse.tokens[error.token].span);
            let hint = self.misunderstanding(error).or_else(|| self.repair(error));
            Diagnostic { hint: hint.or(stops), ..diagnostic }
        };
        parse.errors().iter().enumerate().map(describe).collect()
    }

    /// Why no token matches text that a beginner takes for granted.
    fn misunderstanding(&self, error: &SyntaxError) -> Option<String> {
        let (parse, lexicon) = (self.narrator.parse, &self.narrator.names.grammar.lexicon);
        let (None, text) = parse.token(error.token) else { return None };
        let hint = match text {
            "$" | "⊣" if error.token + 2 == parse.tokens.len() => "leave out the end marker",
            _ if !text.bytes().all(|byte| b" \t\r\n".contains(&byte)) => return None,
            _ if lexicon.by_character => {
                "read character by character, white space must be in the rules or a %skip"
            }
            _ if lexicon.keeps_white_space => return None,
            _ => "a grammar that says what to skip must name white space too, as in %skip /\\s+/",
        };
        Some(hint.to_owned())
    }

    fn repair(&self, error: &SyntaxError) -> Option<String> {
        let (narrator, repair) = (&self.narrator, error.repair.as_ref()?);
        let assumed: Vec<String> =
            repair.assumed.iter().map(|&token| narrator.names.in_prose(token)).collect();
        let skipped = match repair.skipped {
            1 => quote(&clip(narrator.parse.token(repair.at).1, INPUT_WIDTH)),
            some => count(some, "token"),
        };
        let edit = match (repair.skipped, assumed.join(" ")) {
            (0, assumed) => format!("with {assumed} inserted"),
            (_, assumed) if assumed.is_empty() => format!("without {skipped}"),
            (_, assumed) => format!("with {assumed} in place of {skipped}"),
        };
        let Place { line, column } = narrator.parse.place(repair.at);
        let place = if repair.at == error.token {
            "here".to_owned()
        } else {
            format!("at {line}:{column}")
        };
        Some(format!("the parse goes on {edit} {place}"))
    }

    fn trace_table(&self, trace: &Trace) -> Table {
        let narrator = &self.narrator;
        if matches!(narrator.parser.engine, Engine::Table(_)) {
            return self.configurations(trace);
        }
        let last = if matches!(narrator.parser.engine, Engine::Deterministic(_)) {
            "Guide set"
        } else {
            "Note"
        };
        let mut table = Table::new(["Step", "Stack", "Input", "Move", last]);
        for (index, step) in trace.steps.iter().enumerate() {
            let action = Text::from(narrator.action(trace, step))
                .marked(matches!(step.action, Action::Error(_)));
            let (stack, input) =
                (narrator.stack(trace, step, STACK_WIDTH), narrator.remaining(step, INPUT_WIDTH));
            table.row([
                (index + 1).to_string().into(),
                stack,
                input.into(),
                action,
                narrator.evidence(trace, step).into(),
            ]);
        }
        table.without_empty_end()
    }

    /// The (input, stack, output) configurations of the table-driven parser.
    fn configurations(&self, trace: &Trace) -> Table {
        const OUTPUT_SHOWN: usize = 12;
        let (narrator, output) = (&self.narrator, &self.narrator.parse.run.output);
        let mut table = Table::new(["Step", "Input", "Stack", "Output", "Move"]);
        let mut used: usize = 0;
        for (index, step) in trace.steps.iter().enumerate() {
            let start = used.saturating_sub(OUTPUT_SHOWN);
            let so_far =
                format!("{}{}", if start > 0 { "… " } else { "" }, numbers(&output[start..used]));
            let (input, stack) =
                (narrator.remaining(step, INPUT_WIDTH), narrator.stack(trace, step, STACK_WIDTH));
            table.row([
                (index + 1).to_string().into(),
                input.into(),
                stack,
                so_far.into(),
                Text::from(narrator.action(trace, step)),
            ]);
            used += usize::from(matches!(step.action, Action::Expand(_)));
        }
        table
    }

    fn vector_table(&self, vector: &[Vec<(crate::network::StateId, u32)>]) -> Table {
        let narrator = &self.narrator;
        let mut table = Table::new(["Set", "After", "Item", "Note"]);
        for (index, items) in vector.iter().enumerate() {
            table.start_group();
            for (at, &(state, origin)) in items.iter().enumerate() {
                let set = if at == 0 { format!("E[{index}]") } else { String::new() };
                let read = index
                    .checked_sub(1)
                    .filter(|_| at == 0)
                    .map(|token| narrator.token(token.min(narrator.parse.tokens.len() - 1)));
                let item =
                    Text::from("⟨").then(narrator.names.state(state)).then(format!(", {origin}⟩"));
                let note = if narrator.names.network.is_final(state) { "final" } else { "" };
                table.row([set.into(), read.unwrap_or_default().into(), item, note.into()]);
            }
        }
        table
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

    fn error_json(&self, error: &SyntaxError) -> Value {
        let (names, parse) = (&self.narrator.names, self.narrator.parse);
        let (Place { line, column }, (terminal, text)) =
            (parse.place(error.token), parse.token(error.token));
        let named = terminal
            .filter(|&terminal| !matches!(names.grammar[terminal].kind, TerminalKind::Class(_)));
        let found = named.map_or_else(|| text.into(), |terminal| names.json(terminal));
        let mut entry = json!({"line": line, "column": column, "found": found, "expected": names.json_list(error.expected.iter())});
        if let Some(cause) = error.cause {
            entry["cause"] = match cause {
                Cause::EmptyCell(_) => "empty-cell",
                Cause::Mismatch(_) => "mismatched-terminal",
                Cause::LeftoverInput => "leftover-input",
            }
            .into();
        }
        entry
    }

    fn trace_json(&self, trace: &Trace) -> String {
        let (narrator, names) = (&self.narrator, &self.narrator.names);
        array(trace.steps.iter().map(|step| {
            let entries = trace.entries(step.stack).take(MOST_IN_JSON);
            let mut stack: Vec<String> =
                entries.map(|entry| narrator.entry(entry).plain().to_owned()).collect();
            stack.reverse();
            let mut entry =
                json!({"stack": stack, "depth": step.stack.height, "position": step.position});
            entry["token"] = narrator
                .next_terminal(step)
                .map_or_else(|| narrator.token(step.position as usize).into(), |t| names.json(t));
            entry["move"] = Narrator::kind(step.action).into();
            if let Action::Take(own, _) = step.action {
                entry["symbol"] =
                    own.arc().map(|arc| names.json(names.network.arc(arc).symbol)).into();
            }
            if let Some(guide) = narrator.guide(trace, step) {
                entry["guide"] = names.json_list(guide.iter());
            }
            entry["text"] = narrator.action(trace, step).into();
            entry
        }))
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
