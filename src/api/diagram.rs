//! Pictures of the machines, of syntax diagrams, of the call graph, of the pilot and of the PCFG.

use std::io::{self, Write};

use serde::Serialize;

use super::host::stop_if_cancelled;
use super::output::write_file;
use super::{Format, Host, Loaded, Messages, Output, table};
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::{Diagnostic, Error, Remedy, RuleId, advice};
use crate::network::as_rules;
use crate::render::Names;
use crate::render::picture::kinds::Detail;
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
    /// The parser control-flow graph: the machines in rows, with call arcs between them.
    Pcfg,
    /// The pilot with the macro-states merged that have the same machine states.
    CompactPilot,
}

impl Kind {
    /// Each kind with the name by which users choose it.
    pub(crate) const NAMES: [(&str, Self); 7] = [
        ("net", Self::Net),
        ("syntax", Self::Syntax),
        ("railroad", Self::Railroad),
        ("calls", Self::Calls),
        ("pilot", Self::Pilot),
        ("pcfg", Self::Pcfg),
        ("compact-pilot", Self::CompactPilot),
    ];

    /// The formats that it can be drawn in.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::Railroad => &[Format::Svg],
            _ => &[Format::Dot, Format::Svg, Format::Latex, Format::LatexFragment],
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
    /// Draw no sets and no verdicts, as a question shows the picture.
    pub bare: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self { kind: Kind::Net, rules: Vec::new(), format: Format::Svg, bare: false }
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
/// A rule is unknown, the kind has no such format, the picture is too large to lay out, a compact
/// pilot is asked of a pilot with a multiple transition, or the host has cancelled the job.
pub fn run(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Diagram, Error> {
    let &Request { kind, format, .. } = request;
    if !kind.formats().contains(&format) {
        return Err(Diagnostic::new("usage", format.unsupported().to_string()).into());
    }
    let analysis = grammar.analysis();
    let names = Names::new(analysis.network());
    let rules = grammar.rules_named(&request.rules)?;
    let file = |graphs| picture_file(graphs, request, host);
    let detail = if request.bare { Detail::Bare } else { Detail::Full };
    let mut notes = Vec::new();
    let text = match kind {
        Kind::Net => {
            file(rules.iter().map(|&it| kinds::machine(analysis, &names, it, detail)).collect())?
        }
        Kind::Syntax => {
            file(rules.iter().map(|&it| kinds::syntax(analysis, &names, it, detail)).collect())?
        }
        Kind::Railroad => railroads(&names, &rules)?,
        Kind::Calls => file(vec![kinds::calls(analysis, &names, &rules, detail)])?,
        Kind::Pcfg => file(vec![kinds::pcfg(analysis, &names, &rules, detail)?])?,
        Kind::Pilot | Kind::CompactPilot => {
            let pilot = table::lr_table(analysis, LrMethod::Elr, host)?;
            notes = table::mended_machines(&pilot);
            if kind == Kind::Pilot {
                file(vec![kinds::pilot(&pilot, detail)])?
            } else {
                let compact = pilot.compact().ok_or_else(|| no_compact_pilot(&pilot))?;
                file(vec![kinds::compact_pilot(&compact, detail)])?
            }
        }
    };
    stop_if_cancelled(host)?;
    Ok(Diagram { format, text, notes: grammar.as_warnings(notes) })
}

/// Names the first multiple transition of a pilot that has one.
fn no_compact_pilot(pilot: &LrTable) -> Diagnostic {
    let names = Names::new(pilot.analysis.network());
    let message = "there is no compact pilot: the pilot lacks the single-transition property (STP)";
    let refusal = Diagnostic::new("no-compact-pilot", message);
    let Some(first) = pilot.multiple_transitions().into_iter().next() else { return refusal };
    let [one, other] = [0, 1].map(|index| names.state(first.arcs[index].0));
    refusal.with_hint(format!(
        "in I{}, both {} and {} have an arc on {}; the full pilot shows it as a double arc",
        first.from,
        one.plain(),
        other.plain(),
        names.symbol(first.symbol)
    ))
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
    if let Some(extent) = request.format.latex() {
        return Ok(tikz::file(&pictures, extent));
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
