//! `ebnet net`

use rustc_hash::FxHashMap;

use super::args::{GrammarArgs, LookaheadArgs, MachineArgs};
use super::output::OutputArgs;
use super::{Outcome, Status};
use crate::analysis::lookahead::{LongSets, Lookahead};
use crate::grammar::Error;
use crate::render::views::net::{LongGuides, NetView};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ebnet net grammar.ebnf
  ebnet net grammar.ebnf --machines non-reentrant    As exams draw them
  ebnet net grammar.ebnf -k 2 -o guides.tex")]
pub(super) struct Args {
    #[command(flatten)]
    machines: MachineArgs,
    #[command(flatten)]
    lookahead: LookaheadArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let analysis = args.grammar.load_as(args.machines.form.machines)?;
    let rules = args.machines.chosen(analysis.grammar())?;
    let mut long = FxHashMap::default();
    if let Some(most) = args.lookahead.k.filter(|&k| k > 1) {
        let lookahead =
            args.lookahead.search(|budget| Lookahead::new(&analysis, most, budget, &|_| false));
        let mut sets = LongSets::new(&analysis);
        for (conflict, need) in analysis.conflicts().iter().zip(&lookahead.needs) {
            let (state, needed) = (conflict.state, need.tokens().filter(|&k| k <= most));
            let k = needed.unwrap_or(most);
            let guides =
                analysis.moves(state).map(|(step, _)| Ok((step, sets.guide(state, step, k)?)));
            long.insert(
                state,
                LongGuides {
                    k,
                    is_decided: needed.is_some(),
                    guides: guides.collect::<Result<_, Error>>()?,
                },
            );
        }
    }
    args.output.show(&NetView { analysis: &analysis, rules, long })?;
    Ok(Status::Yes)
}
