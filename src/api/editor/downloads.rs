//! Results as files. The stem of a file's name says which result it is, and its extension says the
//! format. The page shows a picture, a table, a parser or a comparison by asking for its file.

use serde::Serialize;

use super::form::{FormHost, Reading};
use super::{Job, MOST_LR_STATES, marking};
use crate::analysis::lr::LrTable;
use crate::api::diagram::{self, Kind};
use crate::api::parse::{self, Input};
use crate::api::search::monitored;
use crate::api::{
    Format, Loaded, Output, check, compare, generate, load, net, report, rewrite, sets, table,
};
use crate::grammar::{Diagnostic, Error};
use crate::parse::Method;
use crate::render::format::{BYTE_ORDER_MARK, html};
use crate::render::page::MOST_ROWS;
use crate::render::views::View;

#[derive(Serialize)]
pub(super) struct Download {
    file: &'static str,
    title: &'static str,
}

/// The sections with controls of their own offer their own files.
pub(super) const MENU: [Download; 19] = [
    Download { file: "grammar.txt", title: "Grammar" },
    Download { file: "report.html", title: "Report (HTML)" },
    Download { file: "check.md", title: "Verdict and conflicts (Markdown)" },
    Download { file: "check.tex", title: "Verdict and conflicts (LaTeX)" },
    Download { file: "network.svg", title: "Machines (SVG)" },
    Download { file: "network.dot", title: "Machines (DOT)" },
    Download { file: "network.tex", title: "Machines (TikZ)" },
    Download { file: "pcfg.svg", title: "PCFG (SVG)" },
    Download { file: "pcfg.tex", title: "PCFG (TikZ)" },
    Download { file: "railroad.svg", title: "Railroad diagrams (SVG)" },
    Download { file: "sets.csv", title: "Sets (CSV)" },
    Download { file: "sets.tex", title: "Sets (LaTeX)" },
    Download { file: "guides.csv", title: "Guide sets (CSV)" },
    Download { file: "guides.tex", title: "Guide sets (LaTeX)" },
    Download { file: "table.csv", title: "LL(1) table (CSV)" },
    Download { file: "table.tex", title: "LL(1) table (LaTeX)" },
    Download { file: "tree.svg", title: "Tree (SVG)" },
    Download { file: "trace.md", title: "Trace and tree (Markdown)" },
    Download { file: "trace.tex", title: "Trace and tree (LaTeX)" },
];

pub(super) fn download(job: &mut Job) -> Result<String, Error> {
    if job.query.file == "grammar.txt" {
        return Ok(job.query.reading.grammar.clone());
    }
    let (stem, extension) = job.query.file.split_once('.').ok_or_else(no_such_file)?;
    let format = match extension {
        "txt" => Format::Text,
        "md" => Format::Markdown,
        "tex" => Format::Latex,
        "csv" => Format::Csv,
        "html" => Format::Html,
        "dot" => Format::Dot,
        "svg" => Format::Svg,
        _ => return Err(no_such_file()),
    };
    job.host.names_fields = false;
    let text = match stem {
        "comparison" => comparison(job, format)?,
        _ => contents(job, &job.load()?, stem, format)?,
    };
    Ok(if format == Format::Csv { format!("{BYTE_ORDER_MARK}{text}") } else { text })
}

fn no_such_file() -> Error {
    Diagnostic::new("usage", "there is no such download").into()
}

fn contents(job: &Job, grammar: &Loaded, stem: &str, format: Format) -> Result<String, Error> {
    let Job { query, host, .. } = job;
    let search = query.search();
    match stem {
        "report" => {
            let parsed = query.steps(grammar, host);
            let parsed = parsed.as_ref().map(Result::as_ref);
            report::with_parse(grammar, &search, parsed, host)?.render(format)
        }
        "check" => {
            let request = check::Request { search, ..check::Request::default() };
            check::run(grammar, &request, host)?.render(format)
        }
        "sets" => sets::run(grammar, &sets::Request::default(), host)?.render(format),
        "guides" => net::run(grammar, &net::Request::default(), host)?.render(format),
        "table" => table::run(grammar, &table::Request::default(), host)?.render(format),
        "tree" | "trace" => {
            let request = parse::Request { trace: true, tree: true, ..query.parse_request() };
            parse::run(grammar, &request, Input::text(&query.input), host)?.render(format)
        }
        "parser" => {
            let language = Some(query.language.clone()).filter(|name| !name.is_empty());
            let request = generate::Request { language, search, greedy: query.is_greedy() };
            generate::run(grammar, &request, host)?.render(format)
        }
        "rewritten" => rewrite::run(grammar, &query.rewrite.request(), host)?.render(format),
        "marks" => marking::marks(grammar, &query.cells, host)?.render(format),
        _ => match stem.strip_suffix("-table").and_then(Method::named) {
            Some(method) => parse_table(job, grammar, method, format),
            None => picture(job, grammar, stem, format),
        },
    }
}

fn comparison(job: &Job, format: Format) -> Result<String, Error> {
    // The two may have one name, and each must keep its extension.
    let load_as = |whose: &str, reading: &Reading| {
        let mut file = reading.file(job.usual);
        file.name = format!("{whose} {}", file.name);
        load(file, &FormHost { opened: &reading.siblings, ..job.host })
    };
    let reference = load_as("the pinned", &job.query.pinned)?;
    let edited = load_as("your", &job.query.reading)?;
    compare::run(&reference, &edited, &compare::Request::default(), &job.host)?.render(format)
}

/// As HTML it goes into the page, so it keeps to the page's limits.
fn parse_table(
    job: &Job,
    grammar: &Loaded,
    method: Method,
    format: Format,
) -> Result<String, Error> {
    let Some(bottom_up) = method.bottom_up().filter(|_| format == Format::Html) else {
        return table::run(grammar, &table::Request { method }, &job.host)?.render(format);
    };
    let build = |budget: &_| LrTable::within(grammar.analysis(), bottom_up, MOST_LR_STATES, budget);
    let view = table::lr_view(monitored(&job.host, build)??);
    Ok(html::fragment(&view.document(), MOST_ROWS))
}

fn picture(job: &Job, grammar: &Loaded, stem: &str, format: Format) -> Result<String, Error> {
    let name = if stem == "network" { "net" } else { stem };
    let &(_, kind) = Kind::NAMES.iter().find(|(own, _)| *own == name).ok_or_else(no_such_file)?;
    let mut request = diagram::Request { kind, format, bare: job.query.bare, rules: Vec::new() };
    if job.query.filtered {
        let all = grammar.analysis().grammar();
        let rules = job.query.rules_to_draw(all);
        if rules.is_empty() {
            return Err(Diagnostic::new("usage", "the option Show rules matches no rule").into());
        }
        request.rules = rules.into_iter().map(|rule| all.name(rule).to_owned()).collect();
    }
    diagram::run(grammar, &request, &job.host)?.render(format)
}
