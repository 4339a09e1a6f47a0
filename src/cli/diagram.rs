//! `ebnet diagram`

use std::sync::Arc;

use super::args::{GrammarArgs, MachineArgs, choice};
use super::layouts::Layouts;
use super::output::OutputArgs;
use super::{Outcome, Status, table};
use crate::analysis::Analysis;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::{Diagnostic, Error, RuleId};
use crate::network::as_rules;
use crate::render::Names;
use crate::render::picture::{Graph, dot, kinds, railroad, svg, tikz};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Net,
    Syntax,
    Railroad,
    Calls,
    Pilot,
}

const KINDS: [(&str, Kind); 5] = [
    ("net", Kind::Net),
    ("syntax", Kind::Syntax),
    ("railroad", Kind::Railroad),
    ("calls", Kind::Calls),
    ("pilot", Kind::Pilot),
];

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("dot, svg or latex; only svg for railroad diagrams")))]
#[command(after_help = "\
Examples:
  ebnet diagram grammar.ebnf -o net.svg
  ebnet diagram grammar.ebnf --kind railroad --rule statement -o statement.svg
  ebnet diagram grammar.ebnf -o machines.tex    TikZ
  ebnet diagram grammar.ebnf | dot -Tpdf > net.pdf")]
pub(super) struct Args {
    /// The machines, their dual syntax diagrams, railroad diagrams, the call graph or the ELR(1) pilot
    #[arg(long, default_value = "net", value_parser = choice(KINDS))]
    kind: Kind,
    #[command(flatten)]
    machines: MachineArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(if args.kind == Kind::Railroad {
        &["svg"]
    } else {
        &["dot", "svg", "latex"]
    })?;
    let analysis = args.grammar.load_as(args.machines.form.machines)?;
    let rules = args.machines.chosen(analysis.grammar())?;
    args.output.deliver(format, &draw(&analysis, args.kind, &rules, format)?)?;
    Ok(Status::Yes)
}

/// The text of a picture file. A railroad diagram is always SVG.
pub(super) fn draw(
    analysis: &Arc<Analysis>,
    kind: Kind,
    rules: &[RuleId],
    format: &str,
) -> Result<String, Error> {
    let names = Names::new(analysis.network());
    let graphs: Vec<Graph> = match kind {
        Kind::Net => rules.iter().map(|&rule| kinds::machine(analysis, &names, rule)).collect(),
        Kind::Syntax => rules.iter().map(|&rule| kinds::syntax(analysis, &names, rule)).collect(),
        Kind::Calls => vec![kinds::calls(analysis, &names, rules)],
        Kind::Pilot => {
            let table = LrTable::new(analysis, LrMethod::Elr)?;
            table::note_mended_machines(&table);
            vec![kinds::pilot(&table)]
        }
        Kind::Railroad => {
            let grammar = as_rules(analysis.grammar())?;
            return Ok(svg::file(
                &rules
                    .iter()
                    .map(|&rule| railroad::draw(&names, &grammar[rule]))
                    .collect::<Vec<_>>(),
            ));
        }
    };
    if format == "dot" {
        return Ok(dot::write(&graphs, matches!(kind, Kind::Net | Kind::Syntax)));
    }
    let layouts = Layouts::default().of(&graphs);
    let pictures = graphs.into_iter().zip(layouts).map(|(graph, layout)| {
        let name = graph.title.split(';').next().unwrap_or_default();
        let refuse = |reason| {
            Diagnostic::limit(format!("{name}: {reason}"))
                .with_hint("--rule picks rules, and DOT has no such limit")
        };
        layout.map_err(refuse).map(|layout| (graph, layout))
    });
    let pictures = pictures.collect::<Result<Vec<_>, _>>()?;
    Ok(match format {
        "latex" => tikz::file(&pictures),
        _ => svg::file(
            &pictures.iter().map(|(graph, layout)| svg::draw(graph, layout)).collect::<Vec<_>>(),
        ),
    })
}
