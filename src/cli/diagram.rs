//! `ebnet diagram`

use super::args::{GrammarArgs, MachineArgs, choice};
use super::output::{self, OutputArgs};
use super::{Outcome, Status};
use crate::api::diagram::{self, Kind};

#[derive(clap::Args)]
#[command(mut_arg("format", |arg| arg.help("dot, svg or latex; only svg for railroad diagrams")))]
#[command(after_help = "\
Examples:
  ebnet diagram grammar.ebnf -o net.svg
  ebnet diagram grammar.ebnf --kind railroad --rule statement -o statement.svg
  ebnet diagram grammar.ebnf --kind pcfg -o pcfg.svg
  ebnet diagram grammar.ebnf -o machines.tex                     TikZ
  ebnet diagram grammar.ebnf --bare --fragment -o question.tex   For \\input in an exam
  ebnet diagram grammar.ebnf | dot -Tpdf > net.pdf")]
pub(super) struct Args {
    /// The machines, their dual syntax diagrams, railroad diagrams, the call graph, the ELR(1)
    /// pilot, the parser control-flow graph or the compact pilot
    #[arg(long, default_value = "net", value_parser = choice(Kind::NAMES))]
    kind: Kind,
    /// Draw no sets and no verdicts, as a question shows it
    #[arg(long)]
    bare: bool,
    #[command(flatten)]
    machines: MachineArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let format = args.output.choose(args.kind.formats())?;
    let grammar = args.grammar.load_as(args.machines.form.machines)?;
    let request = diagram::Request {
        kind: args.kind,
        rules: args.machines.rules.clone(),
        format,
        bare: args.bare,
    };
    let diagram = diagram::run(&grammar, &request, &args.grammar.host())?;
    output::warn(diagram.notes());
    args.output.show(&diagram, format)?;
    Ok(Status::Yes)
}
