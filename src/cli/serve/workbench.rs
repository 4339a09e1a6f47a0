//! What the editor asks for: results, a fixed grammar, and files to download.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Value, json};

use super::examples::EXAMPLES;
use crate::analysis::Analysis;
use crate::cli::args::{FORMS, SYMBOLS, analyze};
use crate::cli::diagram::{self, Kind};
use crate::cli::layouts::Layouts;
use crate::cli::report::{self, Parsed, Plan};
use crate::cli::{check, output, parse};
use crate::grammar::Budget;
use crate::grammar::{Diagnostic, Error, Limits, RuleId, Source};
use crate::network::Form;
use crate::notation::{self, ReadOptions};
use crate::parse::{Detail, Method, ParseOptions, Parser};
use crate::render::narration::Narrator;
use crate::render::views::check::CheckView;
use crate::render::views::net::NetView;
use crate::render::views::parse::ParseView;
use crate::render::{diagnostics, page};
use crate::rewrite::{Request, Rewritten, rewrite};

/// The editor's limits, which keep each answer quick.
const MOST_STATES: usize = 20_000;
const MOST_STEPS: usize = 100_000;
const MOST_LR_STATES: usize = 2000;
const MOST_RULES_DRAWN: usize = 40;
const MOST_CONFLICTS: usize = 30;
const MOST_WARNINGS: usize = 100;
const LARGEST_K: usize = 4;

const DOWNLOADS: [(&str, &str); 9] = [
    ("grammar.txt", "Grammar"),
    ("report.html", "Report (HTML)"),
    ("network.svg", "Machines (SVG)"),
    ("network.dot", "Machines (DOT)"),
    ("network.tex", "Machines (TikZ)"),
    ("railroad.svg", "Railroad diagrams (SVG)"),
    ("guides.csv", "Guide sets (CSV)"),
    ("tree.svg", "Tree (SVG)"),
    ("trace.tex", "Trace and tree (LaTeX)"),
];

/// The fields of the editor's form. An empty one is not set.
#[derive(Debug, Default, serde::Deserialize)]
#[serde(default)]
pub(super) struct Query {
    grammar: String,
    input: String,
    method: String,
    k: String,
    greedy: String,
    notation: String,
    symbols: String,
    machines: String,
    start: String,
    /// Part of the names of the rules to draw.
    filter: String,
    /// The sections that are open.
    open: Vec<String>,
    /// One of the names in [`DOWNLOADS`]; never a path.
    file: String,
}

impl Query {
    fn k(&self) -> Option<usize> {
        self.k.parse().ok().filter(|k| (1..=LARGEST_K).contains(k))
    }

    fn form(&self) -> Form {
        FORMS.iter().find(|form| form.0 == self.machines).map_or(Form::Minimal, |form| form.1)
    }

    fn check<'a>(&self, analysis: &'a Arc<Analysis>) -> CheckView<'a> {
        check::view(analysis, self.k(), &self.budget())
    }

    fn budget(&self) -> Budget {
        Budget::of(if self.k() > Some(1) { Budget::THOROUGH / 4 } else { Budget::QUICK })
    }

    fn parse(&self, analysis: &Arc<Analysis>, detail: Detail) -> Parsed {
        let options = ParseOptions {
            method: Method::named(&self.method),
            k: self.k(),
            greedy: !self.greedy.is_empty(),
            trees: 1,
        };
        let parser = Parser::within(analysis.clone(), &options, &self.budget())?;
        let parse = parser.parse_source(Source::new("input", self.input.as_str()), detail)?;
        Ok((parser, parse))
    }

    /// An empty box is an input only for a grammar that has the empty sentence.
    fn steps(&self, analysis: &Arc<Analysis>) -> Option<Parsed> {
        (!self.input.is_empty() || analysis.is_nullable(analysis.grammar().axiom()))
            .then(|| self.parse(analysis, Detail::Steps))
    }
}

pub(super) struct Workbench {
    options: ReadOptions,
    /// The files that the starting grammar drew on.
    siblings: BTreeMap<String, Vec<u8>>,
    layouts: Layouts,
}

impl Workbench {
    pub fn new(mut options: ReadOptions, siblings: BTreeMap<String, Vec<u8>>) -> Self {
        let (usual, limits) = (Limits::default(), &mut options.limits);
        limits.states = if limits.states == usual.states { MOST_STATES } else { limits.states };
        limits.steps = if limits.steps == usual.steps { MOST_STEPS } else { limits.steps };
        Self { options, siblings, layouts: Layouts::for_page() }
    }

    pub fn page(&self, given: Option<String>) -> String {
        let (notation, start) = (
            self.options.notation.as_deref().unwrap_or(""),
            self.options.start.as_deref().unwrap_or(""),
        );
        let symbols = SYMBOLS.iter().find(|unit| Some(unit.1) == self.options.symbols);
        let symbols = symbols.map_or("", |unit| unit.0);
        page::editor(&json!({
            "examples": EXAMPLES.map(|[name, grammar, input]| json!({"name": name, "grammar": grammar, "input": input})),
            "given": given.map(|grammar| json!({"grammar": grammar, "notation": notation, "symbols": symbols, "start": start})),
            "methods": Method::NAMES.map(|(name, _)| name),
            "notations": notation::names(),
            "downloads": DOWNLOADS.map(|(file, title)| json!({"file": file, "title": title})),
        }))
    }

    fn read(&self, query: &Query, form: Form) -> Result<Arc<Analysis>, Error> {
        let set = |field: &str| Some(field.trim().to_owned()).filter(|value| !value.is_empty());
        let options = ReadOptions {
            notation: set(&query.notation),
            symbols: SYMBOLS.iter().find(|unit| unit.0 == query.symbols).map(|unit| unit.1),
            start: set(&query.start),
            ..self.options.clone()
        };
        analyze(
            notation::read("grammar", query.grammar.as_bytes(), &options, &|name| {
                self.siblings.get(name).cloned()
            })?,
            form,
        )
    }

    pub fn analyze(&mut self, query: &Query) -> Result<String, Error> {
        let analysis = match self.read(query, query.form()) {
            Ok(analysis) => analysis,
            Err(error) => return Ok(json!({"errors": diagnostics::json(error.source.as_deref(), &error.diagnostics), "warnings": []}).to_string()),
        };
        let grammar = analysis.grammar();
        let view = CheckView { most_conflicts: MOST_CONFLICTS, ..query.check(&analysis) };
        let filter = query.filter.trim().to_lowercase();
        let rules =
            grammar.rules().filter(|&rule| grammar.name(rule).to_lowercase().contains(&filter));
        let wants = |id: &str| query.open.iter().any(|open| open == id);
        let plan = Plan {
            rules: rules.take(MOST_RULES_DRAWN).collect(),
            most_lr_states: MOST_LR_STATES,
            is_live: true,
            wants: &wants,
        };
        let html =
            report::results(&analysis, &view, query.steps(&analysis), &plan, &mut self.layouts)
                .html();
        let warnings = diagnostics::json(
            Some(&grammar.source),
            &view.warnings[..view.warnings.len().min(MOST_WARNINGS)],
        );
        let has_clash = view.review.classical.as_ref().is_some_and(|(_, all)| !all.is_empty());
        let is_at_fault = has_clash || !analysis.is_ll1();
        Ok(json!({"html": html, "errors": [], "warnings": warnings, "atFault": is_at_fault})
            .to_string())
    }

    pub fn fix(&mut self, query: &Query) -> Result<String, Error> {
        let analysis = self.read(query, Form::Minimal)?;
        // Where the network is LL(1), only the productions are left to fix.
        let request = Request { fix: true, bnf: analysis.is_ll1(), ..Request::default() };
        let Rewritten { text, steps, is_ll1, .. } = rewrite(&analysis, &request)?;
        let verdict = match (is_ll1, steps.is_empty()) {
            (true, _) => "Fixed: the result is LL(1).",
            (false, true) => "Not fixed: no rewrite helped.",
            (false, false) => "Not fixed: this is the best result.",
        };
        let steps = steps.iter().zip(1..).map(|(step, number)| format!("{number}. {}", step.text));
        Ok(json!({"grammar": text, "steps": Value::from_iter([verdict.to_owned()].into_iter().chain(steps))}).to_string())
    }

    pub fn download(&mut self, query: &Query) -> Result<String, Error> {
        if query.file == "grammar.txt" {
            return Ok(query.grammar.clone());
        }
        let analysis = self.read(query, query.form())?;
        let rules: Vec<RuleId> = analysis.grammar().rules().collect();
        match query.file.as_str() {
            "report.html" => {
                Ok(report::whole_report(&analysis, &query.check(&analysis), query.steps(&analysis)))
            }
            "network.svg" => diagram::draw(&analysis, Kind::Net, &rules, "svg"),
            "network.dot" => diagram::draw(&analysis, Kind::Net, &rules, "dot"),
            "network.tex" => diagram::draw(&analysis, Kind::Net, &rules, "latex"),
            "railroad.svg" => diagram::draw(&analysis, Kind::Railroad, &rules, "svg"),
            "guides.csv" => Ok(format!(
                "\u{FEFF}{}",
                output::render(
                    &NetView { analysis: &analysis, rules, long: Default::default() },
                    "csv"
                )
            )),
            file @ ("tree.svg" | "trace.tex") => {
                let (parser, parse) = query.parse(&analysis, Detail::Trace)?;
                let view = ParseView {
                    narrator: Narrator::new(&parser, &parse),
                    trees: parse.trees().to_vec(),
                    shows_derivation: false,
                };
                Ok(if file == "tree.svg" {
                    parse::tree_picture(&view, "svg")
                } else {
                    output::render(&view, "latex")
                })
            }
            _ => Err(Diagnostic::new("usage", "there is no such download").into()),
        }
    }
}
