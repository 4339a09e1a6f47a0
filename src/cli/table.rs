//! `ebnet table`

use super::Outcome;
use super::args::{GrammarArgs, choice};
use super::output::{self, OutputArgs};
use crate::analysis::bnf::Classical;
use crate::analysis::lr::{LrMethod, LrTable};
use crate::grammar::{Diagnostic, RuleId, Symbol};
use crate::render::views::ll1_table::Ll1TableView;
use crate::render::views::lr_table::LrTableView;

/// Clap reads an `Option` in a field as "may be absent".
type Bottom = Option<LrMethod>;

const METHODS: [(&str, Bottom); 6] = [
    ("ll1", None),
    ("elr", Some(LrMethod::Elr)),
    ("lr0", Some(LrMethod::Lr0)),
    ("slr", Some(LrMethod::Slr)),
    ("lalr", Some(LrMethod::Lalr)),
    ("lr1", Some(LrMethod::Lr1)),
];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet table grammar.ebnf                  The classical LL(1) table
  ebnet table grammar.ebnf --method elr     The pilot of the network
  ebnet table grammar.ebnf --method lalr -o table.csv")]
pub(super) struct Args {
    /// The kind of table
    #[arg(long, default_value = "ll1", ignore_case = true, value_parser = choice(METHODS))]
    method: Bottom,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn view(table: &LrTable) -> LrTableView<'_> {
    let multiple_transition =
        table.productions.is_none().then(|| table.multiple_transition()).flatten();
    LrTableView { table, inputs: table.conflict_inputs(), multiple_transition }
}

/// Says which of the machines that the user drew have been given a fresh initial state.
pub(super) fn note_mended_machines(table: &LrTable) {
    let (network, grammar) = (table.analysis.network(), table.analysis.grammar());
    let is_mended = |&rule: &RuleId| {
        grammar[rule].drawn.as_ref().is_some_and(|drawn| drawn.len() < network.states(rule).len())
    };
    let notes = grammar.rules().filter(is_mended).map(|rule| {
        let (name, fresh) = (grammar.name(rule), network.state_name(network.initial(rule)));
        let message = format!("machine {name} is reentrant, so the pilot puts the fresh initial state {fresh} in front");
        Diagnostic::new("reentrant-machine", message).at(grammar[rule].span)
    });
    output::warn(&grammar.source, &notes.collect::<Vec<_>>());
}

/// Books write `S' → S` into the grammar, and their tables then have one state less than ours.
fn note_own_start_rule(classical: &Classical) {
    let (grammar, axiom) = (classical.grammar(), classical.grammar().axiom());
    if let &[only] = classical.productions_of(axiom)
        && let [Symbol::Rule(rule)] = classical.productions[only].symbols[..]
        && grammar.name(axiom).strip_suffix('\'') == Some(grammar.name(rule))
    {
        let (outer, inner) = (grammar.name(axiom), grammar.name(rule));
        let message =
            format!("another start rule is added above {outer}, which makes one more state");
        let note = Diagnostic::new("augmented-twice", message).at(grammar[axiom].span);
        output::warn(
            &grammar.source,
            &[note.with_hint(format!("remove {outer} -> {inner} for the table of a textbook"))],
        );
    }
}

pub(super) fn run(args: &Args) -> Outcome {
    let analysis = args.grammar.load()?;
    let Some(method) = args.method else {
        let classical = Classical::new(&analysis)?;
        let view = Ll1TableView { clashes: classical.clashes(), classical: &classical };
        args.output.show(&view)?;
        return Ok(view.is_ll1().into());
    };
    let table = LrTable::new(&analysis, method)?;
    note_mended_machines(&table);
    table.productions.as_deref().into_iter().for_each(note_own_start_rule);
    args.output.show(&view(&table))?;
    Ok(table.conflicts.is_empty().into())
}
