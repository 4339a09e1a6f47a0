//! The live editor: its page, and the answers to what that page asks.
//!
//! The page posts its form as JSON to a route. How the request travels is the front end's business:
//! over HTTP, or as a message to a worker.
//!
//! ```
//! use ebnet::ReadOptions;
//! use ebnet::api::DefaultHost;
//! use ebnet::api::editor::Editor;
//!
//! let mut editor = Editor::new(ReadOptions::default());
//! let answer = editor.answer("/fix", br#"{"grammar": "S -> S 'a' | 'b'"}"#, &DefaultHost);
//! assert_eq!((answer.status, answer.content_type), (200, "application/json"));
//! assert!(answer.body.contains("S -> 'b' 'a'*"));
//! ```

mod examples;
mod form;

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::Serialize;

use super::diagram::{self, Kind};
use super::host::stop_if_cancelled;
use super::parse::{self, Input, Parsed};
use super::sections::{Plan, Sections};
use super::{
    Format, GrammarFile, Host, Loaded, Message, Messages, Output, SYMBOLS, check, load, net,
    report, rewrite,
};
use crate::grammar::{Diagnostic, Error, Grammar, Limits, RuleId};
use crate::notation::{self, ReadOptions};
use crate::parse::Method;
use crate::render::format::BYTE_ORDER_MARK;
use crate::render::picture::Layouts;
use crate::render::{json, page};
use examples::{EXAMPLES, Example};
use form::{FormHost, Query};

/// The most bytes in the body of a request.
pub const LARGEST_REQUEST: usize = 2 << 20;

/// The editor's limits, which keep each answer quick.
const MOST_STATES: usize = 20_000;
const MOST_STEPS: usize = 100_000;
const MOST_LR_STATES: usize = 2000;
const MOST_RULES_DRAWN: usize = 40;
const MOST_CONFLICTS: usize = 30;
const MOST_WARNINGS: usize = 100;

#[derive(Serialize)]
struct Download {
    file: &'static str,
    title: &'static str,
}

const DOWNLOADS: [Download; 11] = [
    Download { file: "grammar.txt", title: "Grammar" },
    Download { file: "report.html", title: "Report (HTML)" },
    Download { file: "network.svg", title: "Machines (SVG)" },
    Download { file: "network.dot", title: "Machines (DOT)" },
    Download { file: "network.tex", title: "Machines (TikZ)" },
    Download { file: "pcfg.svg", title: "PCFG (SVG)" },
    Download { file: "pcfg.tex", title: "PCFG (TikZ)" },
    Download { file: "railroad.svg", title: "Railroad diagrams (SVG)" },
    Download { file: "guides.csv", title: "Guide sets (CSV)" },
    Download { file: "tree.svg", title: "Tree (SVG)" },
    Download { file: "trace.tex", title: "Trace and tree (LaTeX)" },
];

/// What lasts from one request to the next.
pub struct Editor {
    options: ReadOptions,
    /// The text that the page starts from.
    given: Option<String>,
    /// The files that this text drew on.
    siblings: BTreeMap<String, Vec<u8>>,
    layouts: Layouts,
}

/// The answer to one request, in the terms of HTTP.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// 200; or 400 for a body that is not the form, 404 for an unknown route, 413 for a body past
    /// [`LARGEST_REQUEST`], and 422 for a job that could not be done.
    pub status: u16,
    /// The media type of the body. A refusal is plain text.
    pub content_type: &'static str,
    /// The result, or the reason why there is none.
    pub body: String,
}

impl Answer {
    pub(crate) fn refusal(status: u16, reason: impl ToString) -> Self {
        Self { status, content_type: "text/plain; charset=utf-8", body: reason.to_string() }
    }

    pub(crate) fn too_large() -> Self {
        Self::refusal(413, "the text passes the editor's limit of 2 MiB")
    }
}

/// What `editor.js` starts from.
#[derive(Serialize)]
struct Setup<'a> {
    examples: &'a [Example],
    given: Option<Given<'a>>,
    methods: Vec<&'a str>,
    notations: Vec<&'a str>,
    downloads: &'a [Download],
}

#[derive(Serialize)]
struct Given<'a> {
    grammar: &'a str,
    notation: &'a str,
    symbols: &'a str,
    start: &'a str,
}

/// The answer of `/analyze`. A grammar with errors has no results.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Analyzed<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    html: Option<String>,
    errors: Vec<Message<'a>>,
    warnings: Vec<Message<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_fault: Option<bool>,
}

/// The answer of `/fix`.
#[derive(Serialize)]
struct Fixed<'a> {
    grammar: &'a str,
    steps: Vec<String>,
}

type Job = fn(&mut Editor, &Query, &dyn Host) -> Result<String, Error>;

impl Editor {
    /// An editor that starts from the user's last text, or from an example. Limits that are left at
    /// their defaults are lowered, so that an answer keeps up with typing.
    pub fn new(mut options: ReadOptions) -> Self {
        if options.limits.states == Limits::default().states {
            options.limits.states = MOST_STATES;
        }
        if options.limits.steps == Limits::default().steps {
            options.limits.steps = MOST_STEPS;
        }
        Self { options, given: None, siblings: BTreeMap::new(), layouts: Layouts::for_page() }
    }

    /// An editor that starts from `file`. It keeps the files that this one draws on, and never asks
    /// a host for another.
    ///
    /// # Errors
    /// The file is no text. Its other mistakes are for the page to show.
    pub fn with_file(file: GrammarFile, host: &dyn Host) -> Result<Self, Error> {
        let siblings = RefCell::new(BTreeMap::new());
        let keep_sibling = |name: &str| {
            let bytes = host.sibling(name)?;
            siblings.borrow_mut().insert(name.to_owned(), bytes.clone());
            Some(bytes)
        };
        let _ = notation::read(&file.name, &file.bytes, &file.options, &keep_sibling);
        let given = Some(notation::decode(file.bytes)?.text);
        Ok(Self { given, siblings: siblings.into_inner(), ..Self::new(file.options) })
    }

    /// The HTML page, with its style and its script.
    pub fn page(&self) -> String {
        let options = &self.options;
        let symbols = SYMBOLS.iter().find(|&&(_, unit)| Some(unit) == options.symbols);
        page::editor(&Setup {
            examples: &EXAMPLES,
            given: self.given.as_deref().map(|grammar| Given {
                grammar,
                notation: options.notation.as_deref().unwrap_or(""),
                symbols: symbols.map_or("", |&(name, _)| name),
                start: options.start.as_deref().unwrap_or(""),
            }),
            methods: Method::NAMES.iter().map(|&(name, _)| name).collect(),
            notations: notation::names(),
            downloads: &DOWNLOADS,
        })
    }

    /// Answers the form in `body`, posted to `/analyze`, `/fix` or `/download`.
    pub fn answer(&mut self, route: &str, body: &[u8], host: &dyn Host) -> Answer {
        let (content_type, job): (_, Job) = match route {
            "/analyze" => ("application/json", Self::analyze),
            "/fix" => ("application/json", Self::fix),
            "/download" => ("application/octet-stream", Self::download),
            _ => return Answer::refusal(404, "there is nothing here"),
        };
        if body.len() > LARGEST_REQUEST {
            return Answer::too_large();
        }
        let query = match serde_json::from_slice(body) {
            Ok(query) => query,
            Err(mistake) => return Answer::refusal(400, mistake),
        };
        match job(self, &query, host) {
            Ok(body) => Answer { status: 200, content_type, body },
            Err(error) => {
                Answer::refusal(422, Messages::of_error(&error, self.form_host(host).wording()))
            }
        }
    }

    fn form_host<'a>(&'a self, outer: &'a dyn Host) -> FormHost<'a> {
        FormHost { outer, siblings: &self.siblings, names_fields: true }
    }

    fn analyze(&mut self, query: &Query, outer: &dyn Host) -> Result<String, Error> {
        let host = &FormHost { outer, siblings: &self.siblings, names_fields: true };
        let grammar = match load(query.grammar_file(&self.options), host) {
            Ok(grammar) => grammar,
            Err(error) => {
                stop_if_cancelled(host)?;
                let errors = Messages::of_error(&error, host.wording());
                let answer = Analyzed { errors: errors.iter().collect(), ..Analyzed::default() };
                return Ok(json::to_string(&answer));
            }
        };
        let parsed = steps(&grammar, query, host);
        let parsed = parsed.as_ref().map(Result::as_ref);
        let lexer = parsed.and_then(Result::ok).map(|parsed| &parsed.parser().lexer);
        let mut check = check::view(&grammar, &query.search(), lexer, host)?;
        check.most_conflicts = MOST_CONFLICTS;

        let plan = Plan {
            rules: rules_to_draw(check.analysis.grammar(), &query.filter),
            most_lr_states: MOST_LR_STATES,
            is_live: true,
            wants: &|id| query.open.iter().any(|open| open == id),
        };
        let results = Sections::gather(&check, parsed, &plan, &mut self.layouts, host)?;
        let has_clash = check.review.classical.as_ref().is_some_and(|(_, all)| !all.is_empty());
        Ok(json::to_string(&Analyzed {
            html: Some(results.html()),
            errors: Vec::new(),
            warnings: check.warnings.iter().take(MOST_WARNINGS).collect(),
            at_fault: Some(has_clash || !check.analysis.is_ll1()),
        }))
    }

    fn fix(&mut self, query: &Query, outer: &dyn Host) -> Result<String, Error> {
        let host = &self.form_host(outer);
        let grammar = load(query.grammar_file(&self.options), host)?;
        // Where the network is LL(1), only the productions are left to fix.
        let bnf = grammar.analysis().is_ll1();
        let request = rewrite::Request { fix: true, bnf, ..rewrite::Request::default() };
        let result = rewrite::run(&grammar, &request, host)?;
        Ok(json::to_string(&Fixed { grammar: result.text(), steps: result.view.short_account() }))
    }

    fn download(&mut self, query: &Query, outer: &dyn Host) -> Result<String, Error> {
        if query.file == "grammar.txt" {
            return Ok(query.grammar.clone());
        }
        let host = &FormHost { names_fields: false, ..self.form_host(outer) };
        let grammar = &load(query.grammar_file(&self.options), host)?;
        let draw = |kind, format| {
            let request = diagram::Request { kind, format, ..diagram::Request::default() };
            diagram::run(grammar, &request, host)?.render(format)
        };
        let trace = |format| {
            let request = parse::Request { trace: true, tree: true, ..query.parse_request() };
            parse::run(grammar, &request, Input::text(&query.input), host)?.render(format)
        };
        match query.file.as_str() {
            "report.html" => {
                let parsed = steps(grammar, query, host);
                let parsed = parsed.as_ref().map(Result::as_ref);
                Ok(report::with_parse(grammar, &query.search(), parsed, host)?.html)
            }
            "network.svg" => draw(Kind::Net, Format::Svg),
            "network.dot" => draw(Kind::Net, Format::Dot),
            "network.tex" => draw(Kind::Net, Format::Latex),
            "pcfg.svg" => draw(Kind::Pcfg, Format::Svg),
            "pcfg.tex" => draw(Kind::Pcfg, Format::Latex),
            "railroad.svg" => draw(Kind::Railroad, Format::Svg),
            "guides.csv" => {
                let guides = net::run(grammar, &net::Request::default(), host)?;
                Ok(format!("{BYTE_ORDER_MARK}{}", guides.render(Format::Csv)?))
            }
            "tree.svg" => trace(Format::Svg),
            "trace.tex" => trace(Format::Latex),
            _ => Err(Diagnostic::new("usage", "there is no such download").into()),
        }
    }
}

/// The parse for the stepper. An empty box is an input only where the empty string is a sentence.
fn steps(grammar: &Loaded, query: &Query, host: &dyn Host) -> Option<Result<Parsed, Error>> {
    let analysis = grammar.analysis();
    if query.input.is_empty() && !analysis.is_nullable(analysis.grammar().axiom()) {
        return None;
    }
    let request = parse::Request { steps: true, ..query.parse_request() };
    Some(parse::run(grammar, &request, Input::text(&query.input), host))
}

/// The first rules whose names hold `filter`, in either case.
fn rules_to_draw(grammar: &Grammar, filter: &str) -> Vec<RuleId> {
    let filter = filter.trim().to_lowercase();
    let is_wanted = |&rule: &RuleId| grammar.name(rule).to_lowercase().contains(&filter);
    grammar.rules().filter(is_wanted).take(MOST_RULES_DRAWN).collect()
}
