//! Pictures of the machines, of syntax diagrams, of the call graph and of the pilot.

use std::io::{self, Write};

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::output::write_file;
use super::{Format, Host, Loaded, Messages, Output, table};
use crate::analysis::lr::LrMethod;
use crate::grammar::{Diagnostic, Error, Remedy, RuleId, advice};
use crate::network::as_rules;
use crate::render::Names;
use crate::render::picture::{Graph, Layout, Layouts, dot, kinds, railroad, svg, tikz};

/// What a picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The machines, with their guide sets.
    #[default]
    Net,
    /// Their duals, with the symbols in the nodes.
    Syntax,
    /// The rules as they are written, as railroad diagrams.
    Railroad,
    /// Which rule calls which.
    Calls,
    /// The ELR(1) pilot.
    Pilot,
}

impl Kind {
    /// Each kind with the name by which users choose it.
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("net", Self::Net),
        ("syntax", Self::Syntax),
        ("railroad", Self::Railroad),
        ("calls", Self::Calls),
        ("pilot", Self::Pilot),
    ];

    /// The formats that it can be drawn in.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::Railroad => &[Format::Svg],
            _ => &[Format::Dot, Format::Svg, Format::Latex],
        }
    }
}

/// What to draw.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The kind of picture.
    pub kind: Kind,
    /// The names of the rules; none stands for all.
    pub rules: Vec<String>,
    /// One of [`Kind::formats`]; SVG by default. It is part of the request because all but DOT need
    /// a layout.
    pub format: Format,
}

impl Default for Request {
    fn default() -> Self {
        Self { kind: Kind::Net, rules: Vec::new(), format: Format::Svg }
    }
}

/// A picture file, in the format that was asked for.
#[derive(Debug, Serialize)]
pub struct Diagram {
    #[serde(skip)]
    format: Format,
    text: String,
    notes: Messages,
}

/// Draws a picture, with the host's Graphviz if it has one.
///
/// # Errors
/// A rule is unknown, the kind has no such format, the picture is too large to lay out, or the host
/// has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Diagram, Error> {
    let &Request { kind, format, .. } = request;
    if !kind.formats().contains(&format) {
        return Err(Diagnostic::new("usage", format.unsupported().to_string()).into());
    }
    let analysis = grammar.analysis();
    let names = Names::new(analysis.network());
    let rules = grammar.rules_named(&request.rules)?;
    let file = |graphs| picture_file(graphs, request, host);
    let mut notes = Vec::new();
    let text = match kind {
        Kind::Net => file(rules.iter().map(|&it| kinds::machine(analysis, &names, it)).collect())?,
        Kind::Syntax => {
            file(rules.iter().map(|&it| kinds::syntax(analysis, &names, it)).collect())?
        }
        Kind::Railroad => railroads(&names, &rules)?,
        Kind::Calls => file(vec![kinds::calls(analysis, &names, &rules)])?,
        Kind::Pilot => {
            let pilot = table::lr_table(analysis, LrMethod::Elr, host)?;
            notes = table::mended_machines(&pilot);
            file(vec![kinds::pilot(&pilot)])?
        }
    };
    stop_if_cancelled(host)?;
    Ok(Diagram { format, text, notes: grammar.as_warnings(notes) })
}

fn railroads(names: &Names, rules: &[RuleId]) -> Result<String, Error> {
    let written = as_rules(names.grammar)?;
    let drawings: Vec<_> =
        rules.iter().map(|&rule| railroad::draw(names, &written[rule])).collect();
    Ok(svg::file(&drawings))
}

fn picture_file(graphs: Vec<Graph>, request: &Request, host: &dyn Host) -> Result<String, Error> {
    if request.format == Format::Dot {
        return Ok(dot::write(&graphs, matches!(request.kind, Kind::Net | Kind::Syntax)));
    }
    let pictures = laid_out(graphs, host)?;
    if request.format == Format::Latex {
        return Ok(tikz::file(&pictures));
    }
    let drawings: Vec<_> =
        pictures.iter().map(|(graph, layout)| svg::draw(graph, layout)).collect();
    Ok(svg::file(&drawings))
}

fn laid_out(graphs: Vec<Graph>, host: &dyn Host) -> Result<Vec<(Graph, Layout)>, Diagnostic> {
    let layouts = Layouts::default().of(&graphs, |requests| host.graphviz(requests));
    let mut pictures = Vec::new();
    for (graph, layout) in graphs.into_iter().zip(layouts) {
        let layout = layout.map_err(|reason| {
            let name = graph.title.split(';').next().unwrap_or_default();
            Diagnostic::limit(format!("{name}: {reason}"))
                .with_hint(advice![Remedy::ChooseRules, " picks rules, and DOT has no such limit"])
        })?;
        pictures.push((graph, layout));
    }
    Ok(pictures)
}

impl Diagram {
    /// The contents of the file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Why the picture has a state that the user may not expect.
    pub fn notes(&self) -> &Messages {
        &self.notes
    }
}

impl Output for Diagram {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        write_file(self, self.format, &self.text, format, out)
    }
}
